//! The forms that bind and assign names.

use super::Lowerer;
use super::forms::Read;
use crate::syntax::{Form, Report, Span, Syntax};
use crate::tree::{Expr, Item, Kind, Lambda, Name, Site, Statement, Var, arrange, schedule};
use lion_core::function::Signature;
use lion_core::value::{Text, Value};
use lion_library::{array, form};

pub(super) fn lambda(this: &mut Lowerer<'_>, parts: &[Syntax], site: &Site) -> Read {
    this.named_lambda(&Text::EMPTY, parts, site)
}

pub(super) fn define(this: &mut Lowerer<'_>, parts: &[Syntax], site: &Site) -> Read {
    let (target, rest) = parts.split_first().ok_or(site.span)?;
    let head = target.as_list().and_then(<[Syntax]>::split_first);
    let name = this.definable(head.map_or(target, |(name, _)| name))?;
    this.file.define(name);
    let value = match (head, rest) {
        (Some((_, parameters)), [_, ..]) => this.function(name, parameters, rest, site),
        (None, [value]) => Ok(this.named(name, value)),
        (None, [documentation, value]) if documentation.as_text().is_some() => {
            Ok(this.named(name, value))
        }
        _ => Err(site.span),
    };
    // The name is defined even so, or each of its uses would be reported too.
    let value = value.unwrap_or_else(|span| this.misshapen("define", span));
    Ok(site.expr(Kind::Define(Name::plain(name), Box::new(value))))
}

pub(super) fn define_native(this: &mut Lowerer<'_>, parts: &[Syntax], site: &Site) -> Read {
    let [declared] = parts else {
        return Err(site.span);
    };
    let mut require = |name: &Syntax, span: Span| {
        let name = this.definable(name)?;
        this.file.bound.insert(name.clone());
        Ok(this.site(span).expr(Kind::Require(Name::plain(name))))
    };
    let Some(names) = declared.as_list() else {
        return require(declared, site.span);
    };
    let statements = names
        .iter()
        .map(|name| require(name, name.span).map(Statement::Do))
        .collect::<Result<_, Span>>()?;
    Ok(site.constant(Value::NULL).after(statements))
}

pub(super) fn set(this: &mut Lowerer<'_>, parts: &[Syntax], site: &Site) -> Read {
    let [name, value] = parts else {
        return Err(site.span);
    };
    let name = this.definable(name)?;
    let value = Box::new(this.expr(value));
    Ok(site.expr(match this.scope.find(name) {
        Some(var) => {
            this.variables[var].is_assigned = true;
            Kind::Set(var, value)
        }
        None => Kind::SetGlobal(this.global(name), value),
    }))
}

pub(super) fn delay(this: &mut Lowerer<'_>, parts: &[Syntax], site: &Site) -> Read {
    let [_] = parts else { return Err(site.span) };
    Ok(site.apply(
        &form::delay::ENTRY,
        [this.function(&Text::EMPTY, &[], parts, site)?],
    ))
}

pub(super) fn parallel(this: &mut Lowerer<'_>, parts: &[Syntax], site: &Site) -> Read {
    let (bindings, body) = bindings(parts, site)?;
    let values: Vec<Expr> = bindings
        .iter()
        .map(|binding| this.initial(binding))
        .collect();
    this.scoped(|this| {
        let first = this.variables.temporary();
        let mut statements = Vec::new();
        for (binding, value) in bindings.iter().zip(values) {
            this.target(binding.target, first)?
                .assign(value, &mut statements);
        }
        Ok(this.let_body(body, site).after(statements))
    })
}

pub(super) fn sequential(this: &mut Lowerer<'_>, parts: &[Syntax], site: &Site) -> Read {
    let (bindings, body) = bindings(parts, site)?;
    this.scoped(|this| {
        let mut statements = Vec::new();
        for binding in &bindings {
            let value = this.initial(binding);
            let first = this.variables.temporary();
            this.target(binding.target, first)?
                .assign(value, &mut statements);
        }
        Ok(this.let_body(body, site).after(statements))
    })
}

pub(super) fn recursive(this: &mut Lowerer<'_>, parts: &[Syntax], site: &Site) -> Read {
    let (bindings, body) = bindings(parts, site)?;
    this.scoped(|this| {
        let first = this.variables.temporary();
        let mut statements = Vec::new();
        let targets: Vec<Target> = bindings
            .iter()
            .map(|binding| this.target(binding.target, first))
            .collect::<Result<_, _>>()?;
        for (binding, target) in bindings.iter().zip(targets) {
            target.assign(this.initial(binding), &mut statements);
        }
        let body = this.let_body(body, site);
        Ok(this.ordered(statements, body))
    })
}

struct Binding<'s> {
    target: &'s Syntax,
    value: Option<&'s Syntax>,
}

fn bindings<'s>(
    parts: &'s [Syntax],
    site: &Site,
) -> Result<(Vec<Binding<'s>>, &'s [Syntax]), Span> {
    let [list, body @ ..] = parts else {
        return Err(site.span);
    };
    let binding = |binding: &'s Syntax| match binding.as_list() {
        Some([target, value]) => Ok(Binding {
            target,
            value: Some(value),
        }),
        None if binding.as_text().is_some() => Ok(Binding {
            target: binding,
            value: None,
        }),
        _ => Err(binding.span),
    };
    let bindings = list
        .as_list()
        .ok_or(list.span)?
        .iter()
        .map(binding)
        .collect::<Result<_, _>>()?;
    Ok((bindings, body))
}

/// A variable for a whole value, and the statements that take it apart.
struct Target(Var, Vec<Statement>);

impl Target {
    fn assign(self, value: Expr, statements: &mut Vec<Statement>) {
        statements.push(Statement::Let(self.0, value));
        statements.extend(self.1);
    }
}

fn rest_name(syntax: &Syntax) -> Option<Text> {
    syntax.as_text()?.strip_prefix('&').map(Text::new)
}

/// The place of the only rest name among `names`.
fn rest_place(names: &[Syntax]) -> Result<Option<usize>, Span> {
    let mut places = names
        .iter()
        .enumerate()
        .filter(|(_, name)| rest_name(name).is_some());
    let first = places.next().map(|(place, _)| place);
    places
        .next()
        .map_or(Ok(first), |(_, second)| Err(second.span))
}

impl Lowerer<'_> {
    /// A value that is bound to `name`. A lambda takes the name, for errors to show.
    fn named(&mut self, name: &Text, value: &Syntax) -> Expr {
        match self.as_form(value, "lambda") {
            Some(parts) => self
                .named_lambda(name, parts, &self.site(value.span))
                .unwrap_or_else(|span| self.misshapen("lambda", span)),
            None => self.expr(value),
        }
    }

    fn let_body(&mut self, body: &[Syntax], site: &Site) -> Expr {
        if body.is_empty() {
            self.null(site.span)
        } else {
            self.body(body, site.span)
        }
    }

    fn initial(&mut self, binding: &Binding<'_>) -> Expr {
        let name = binding.target.as_text().cloned().unwrap_or(Text::EMPTY);
        match binding.value {
            Some(value) => self.named(&name, value),
            None => self.null(binding.target.span),
        }
    }

    pub(super) fn named_lambda(&mut self, name: &Text, parts: &[Syntax], site: &Site) -> Read {
        let [parameters, body @ ..] = parts else {
            return Err(site.span);
        };
        match &parameters.form {
            _ if body.is_empty() => Err(site.span),
            Form::List(parameters) => self.function(name, parameters, body, site),
            Form::Text(all) if all.is_empty() => Err(parameters.span),
            Form::Text(all) => {
                let rest = format!("&{}", all.strip_prefix('&').unwrap_or(all));
                self.function(
                    name,
                    &[Syntax {
                        form: Form::Text(rest.into()),
                        span: parameters.span,
                    }],
                    body,
                    site,
                )
            }
            _ => Err(parameters.span),
        }
    }

    pub(super) fn function(
        &mut self,
        name: &Text,
        parameters: &[Syntax],
        body: &[Syntax],
        site: &Site,
    ) -> Read {
        let rest = rest_place(parameters)?;
        let signature = Signature {
            name: name.clone(),
            required: parameters.len() - usize::from(rest.is_some()),
            rest,
        };
        let var = self.variables.temporary();
        let outer = std::mem::replace(
            &mut self.callers,
            (!name.is_empty()).then(|| [name.clone()].into()),
        );
        let lambda = self.scoped(|this| {
            let parameters = parameters
                .iter()
                .map(|parameter| this.parameter(parameter, var))
                .collect::<Result<_, _>>()?;
            Ok(Lambda {
                signature,
                parameters,
                body: this.body(body, site.span),
            })
        });
        self.callers = outer;
        lambda.map(|lambda| site.lambda(var, lambda))
    }

    fn parameter(&mut self, syntax: &Syntax, first: Var) -> Result<Var, Span> {
        if rest_name(syntax).is_some_and(|name| name.is_empty()) {
            self.report(
                Report::error(syntax.span, "`&` needs a name")
                    .help(r#"write it and the name as one string, as in "&rest""#),
            );
            return Ok(self.variables.temporary());
        }
        let name = rest_name(syntax)
            .or_else(|| syntax.as_text().cloned())
            .ok_or(syntax.span)?;
        Ok(self.bind_among(&name, syntax.span, first))
    }

    /// The parameters and body, if `syntax` is a lambda that `given` arguments turn into a `let`.
    pub(super) fn plain_lambda<'s>(
        &self,
        syntax: &'s Syntax,
        given: usize,
    ) -> Option<(&'s [Syntax], &'s [Syntax])> {
        let (parameters, body) = self.as_form(syntax, "lambda")?.split_first()?;
        let parameters = parameters.as_list()?;
        let are_plain = parameters
            .iter()
            .all(|name| name.as_text().is_some() && rest_name(name).is_none());
        (are_plain && parameters.len() <= given && !body.is_empty()).then_some((parameters, body))
    }

    /// The call of a [`Lowerer::plain_lambda`], which keeps its body in tail position.
    pub(super) fn let_parameters(
        &mut self,
        span: Span,
        parameters: &[Syntax],
        arguments: Vec<Expr>,
        body: &[Syntax],
    ) -> Expr {
        self.scoped(|this| {
            let first = this.variables.temporary();
            let vars: Vec<Var> = parameters
                .iter()
                .filter_map(|name| this.parameter(name, first).ok())
                .collect();
            vars.iter()
                .for_each(|var| this.variables[*var].is_parameter = true);
            let bind = |(index, argument)| match vars.get(index) {
                Some(var) => Statement::Let(*var, argument),
                None => Statement::Do(argument),
            };
            let statements = arguments.into_iter().enumerate().map(bind).collect();
            this.body(body, span).after(statements)
        })
    }

    /// Binds the names in a target of `let`.
    fn target(&mut self, syntax: &Syntax, first: Var) -> Result<Target, Span> {
        if let Some(name) = syntax.as_text() {
            return Ok(Target(
                self.bind_among(name, syntax.span, first),
                Vec::new(),
            ));
        }
        let whole = self.variables.temporary();
        let site = self.site(syntax.span);
        let read = |builtin, arguments: Vec<Expr>| {
            site.apply(builtin, [vec![site.local(whole)], arguments].concat())
        };
        let mut steps = Vec::new();
        let inner = |this: &mut Self, part: &Syntax| {
            this.nested(part.span, |this| this.target(part, first))
                .unwrap_or(Err(part.span))
        };
        match &syntax.form {
            Form::List(items) => {
                let rest = rest_place(items)?;
                let length = site.constant(items.len() - usize::from(rest.is_some()));
                steps.push(Statement::Do(read(
                    &form::check_items::ENTRY,
                    vec![length, site.constant(rest.is_some())],
                )));
                for (index, item) in items.iter().enumerate() {
                    let from_end = index as f64 - items.len() as f64;
                    if rest == Some(index) {
                        let end = (index + 1 < items.len()).then(|| site.constant(from_end + 1.0));
                        let value = read(
                            &array::slice::ENTRY,
                            [site.constant(index)].into_iter().chain(end).collect(),
                        );
                        steps.push(Statement::Let(self.parameter(item, first)?, value));
                    } else {
                        let place = if rest.is_some_and(|rest| rest < index) {
                            from_end
                        } else {
                            index as f64
                        };
                        inner(self, item)?.assign(
                            read(&array::at::ENTRY, vec![site.constant(place)]),
                            &mut steps,
                        );
                    }
                }
            }
            Form::Object(members) => {
                steps.push(Statement::Do(read(&form::check_object::ENTRY, Vec::new())));
                for member in members {
                    let value = read(
                        &form::member::ENTRY,
                        vec![site.constant(member.key.clone())],
                    );
                    inner(self, &member.value)?.assign(value, &mut steps);
                }
            }
            _ => return Err(syntax.span),
        }
        Ok(Target(whole, steps))
    }

    /// The statements of a `letrec`, ordered so that only names which may be read too early need cells.
    fn ordered(&mut self, statements: Vec<Statement>, body: Expr) -> Expr {
        let split = |statement| match statement {
            Statement::Let(var, value) => Some((Some(var), value)),
            Statement::Do(check) => Some((None, check)),
            Statement::Declare(_) | Statement::Functions(_) => None,
        };
        let mut parts: Vec<(Option<Var>, Expr)> = statements
            .into_iter()
            .filter_map(split)
            .chain([(None, body)])
            .collect();
        let item = |(defines, value): &(Option<Var>, Expr)| Item {
            defines: *defines,
            is_function: defines.is_some_and(|var| !self.variables[var].is_assigned)
                && value.as_lambda().is_some(),
            uses: value.uses(),
        };
        let (steps, early) = schedule(&parts.iter().map(item).collect::<Vec<_>>());
        let mut ordered = Vec::new();
        for (defines, value) in &mut parts {
            if let Some(var) = defines.take_if(|var| early.contains(var)) {
                self.variables[var].is_assigned = true;
                ordered.push(Statement::Declare(var));
                *value = Site::NONE.expr(Kind::Set(var, Box::new(value.take())));
            }
        }
        ordered.extend(arrange(steps, parts));
        Expr::from_statements(ordered)
    }
}
