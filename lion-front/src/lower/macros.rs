//! Macros and build-time expressions, run on the interpreter with no I/O and no host bindings.

use std::cell::OnceCell;
use std::collections::{BTreeSet, HashMap, HashSet};
use std::rc::Rc;

use super::Lowerer;
use super::cost;
use super::forms::Read;
use super::import::Exports;
use crate::syntax::{Form, Origins, Report, Span, Syntax, Unquoting};
use crate::tree::{Expr, Kind, Site, Var};
use lion_core::env::Env;
use lion_core::error::{Error, Result};
use lion_core::limits::{Limit, meter};
use lion_core::value::{Text, Value};
use lion_library::{self as library, console};

/// A macro of this file or of an imported one.
pub(super) struct Macro {
    name: Text,
    function: Value,
    needs: Needs,
    /// The file that defined it, once that has been read to its end.
    pub(super) home: OnceCell<std::rc::Weak<Exports>>,
}

/// The result of an imported macro is being read. The names that the macro itself wrote mean what
/// they mean in its own file, whatever the importer calls them.
pub(super) struct Expansion {
    home: Rc<Exports>,
    given: HashSet<Text>,
}

/// The globals that some code mentions.
#[derive(Clone, Default)]
struct Needs {
    keys: Vec<Text>,
    /// `eval` can reach any.
    is_open: bool,
}

impl Needs {
    fn of(expr: &Expr) -> Self {
        let mut needs = Self::default();
        expr.walk(&mut |part| match &part.kind {
            Kind::Global(name) | Kind::SetGlobal(name, _) => needs.keys.push(name.key.clone()),
            Kind::Eval(_) => needs.is_open = true,
            _ => {}
        });
        needs
    }
}

/// Where one file's macros run. An earlier definition is evaluated here only once it is needed.
#[derive(Default)]
pub(super) struct Sandbox {
    env: OnceCell<Env>,
    evaluated: HashSet<usize>,
    needs: HashMap<usize, Needs>,
}

impl Sandbox {
    /// `made` counts the program's sandboxes, whose macros must never make the same name.
    fn env(&self, made: &mut u32) -> &Env {
        self.env.get_or_init(|| {
            *made += 1;
            let env = Env::with_symbols(*made);
            for builtin in [&console::log::ENTRY, &console::log_json::ENTRY] {
                env.set_fn(builtin.name, || {
                    std::result::Result::<(), _>::Err("there is no console at build time")
                });
            }
            env
        })
    }
}

pub(super) fn unquote(this: &mut Lowerer<'_>, parts: &[Syntax], site: &Site) -> Read {
    let [part] = parts else { return Err(site.span) };
    Ok(this
        .computed_code(part, site.span)
        .map_or_else(Lowerer::stand_in, |code| this.expr(&code)))
}

impl Lowerer<'_> {
    pub(super) fn define_macro(
        &mut self,
        parts: &[Syntax],
        site: &Site,
    ) -> std::result::Result<(), Span> {
        let [head, body @ ..] = parts else {
            return Err(site.span);
        };
        let signature = head.as_list().and_then(<[Syntax]>::split_first);
        let name = signature.map_or(head, |(name, _)| name);
        let name = self.definable(name)?.clone();
        let first = self.variables.temporary();
        let lambda = match (signature, body) {
            (Some((_, parameters)), [_, ..]) => self.function(&name, parameters, body, site)?,
            (None, [value]) => {
                let parts = self.as_form(value, "lambda").ok_or(value.span)?;
                self.named_lambda(&name, parts, &self.site(value.span))?
            }
            _ => return Err(head.span),
        };
        let needs = Needs::of(&lambda);
        let function = self
            .is_self_contained(&lambda, first)
            .then(|| self.run(lambda))
            .flatten()
            .unwrap_or_default();
        self.file.bound.insert(name.clone());
        self.file.macros.insert(
            name.as_str().into(),
            Rc::new(Macro {
                name,
                function,
                needs,
                home: OnceCell::new(),
            }),
        );
        Ok(())
    }

    /// The file of the imported macro that wrote `name`.
    pub(super) fn macro_home(&self, name: &Text) -> Option<&Exports> {
        let wrote = |expansion: &&Expansion| !expansion.given.contains(name);
        self.expansions
            .iter()
            .rev()
            .find(wrote)
            .map(|expansion| &*expansion.home)
    }

    pub(super) fn find_macro(&self, name: &Text) -> Option<Rc<Macro>> {
        let found = self
            .macro_home(name)
            .and_then(|home| home.macros.get(name.as_str()))
            .or_else(|| self.file.macros.get(name.as_str()));
        found.filter(|_| self.scope.find(name).is_none()).cloned()
    }

    /// Calls a macro, and gives its result to `read`.
    pub(super) fn expand<T>(
        &mut self,
        called: &Macro,
        parts: &[Syntax],
        span: Span,
        read: impl FnOnce(&mut Self, &Syntax) -> T,
    ) -> Option<T> {
        let home = called.home.get().and_then(std::rc::Weak::upgrade);
        if home.is_none() {
            self.provide(&called.needs)?;
        }
        // A macro that is no function has been reported where it was defined.
        if self.is_stopped || !called.function.is_function() {
            return None;
        }
        let mut origins = Origins::new();
        let arguments: Vec<Value> = parts
            .iter()
            .map(|part| part.to_value(&mut origins))
            .collect();
        let result = called.function.call(&arguments);
        let value = self.checked(result, span, &format!("the macro `{}` failed", called.name))?;
        let mut code = self.code(&value, &origins, span)?;
        restore_strings(&mut code, parts, span);
        let Some(home) = home else {
            return self.nested(span, |this| read(this, &code));
        };
        let mut given = HashSet::new();
        parts
            .iter()
            .for_each(|part| part.walk(&mut |part| given.extend(part.as_text().cloned())));
        self.expansions.push(Expansion { home, given });
        let result = self.nested(span, |this| read(this, &code));
        self.expansions.pop();
        result
    }

    /// Readies this file's macros for use by importers, which cannot evaluate its definitions.
    pub(super) fn finish_macros(&mut self) {
        let own: Vec<Rc<Macro>> = self
            .file
            .macros
            .values()
            .filter(|own| own.home.get().is_none())
            .cloned()
            .collect();
        for own in own {
            self.provide(&own.needs);
        }
    }

    pub(super) fn is_splicing(&self, syntax: &Syntax) -> bool {
        matches!(self.as_form(syntax, "unquote-splicing"), Some([_]))
    }

    /// Computes an `unquote-splicing` outside a template, and gives its items to `read`.
    pub(super) fn splice(
        &mut self,
        syntax: &Syntax,
        read: impl FnOnce(&mut Self, &[Syntax]),
    ) -> Option<()> {
        let value = self.compute(syntax.as_list()?.last()?)?;
        let list =
            library::form::spliced::ENTRY.call(&lion_core::env::Run::default(), &mut [value]);
        let list = self.checked(list, syntax.span, "this failed at build time")?;
        let code = self.code(&list, &Origins::new(), syntax.span)?;
        self.nested(syntax.span, |this| {
            read(this, code.as_list().unwrap_or_default())
        })
    }

    /// Counts `parts` against the limit on what rewriting may make.
    pub(super) fn spend(&mut self, parts: usize, span: Span) {
        if parts > self.room && !self.is_stopped {
            self.report(Report::failure(
                span,
                &Error::breach(Limit::Size, "the program grows past the limit on its size"),
            ));
        }
        self.room = self.room.saturating_sub(parts);
        self.held.add(parts * cost::BYTES_PER_NAME);
        if !self.is_stopped && self.affordable(meter::reserve(0, 0)).is_none() {
            self.room = 0;
        }
    }

    pub(super) fn code(
        &mut self,
        value: &Value,
        origins: &Origins<'_>,
        span: Span,
    ) -> Option<Syntax> {
        let room = self.room;
        let code = Unquoting {
            origins,
            room: &mut self.room,
            splices: self.splices,
        }
        .syntax(value, span);
        self.held.add((room - self.room) * cost::BYTES_PER_PART);
        self.checked(code, span, "this cannot be expanded")
    }

    /// Evaluates `syntax` now, and gives its value as code at `span`.
    pub(super) fn computed_code(&mut self, syntax: &Syntax, span: Span) -> Option<Syntax> {
        let value = self.compute(syntax)?;
        self.code(&value, &Origins::new(), span)
    }

    fn compute(&mut self, syntax: &Syntax) -> Option<Value> {
        let first = self.variables.temporary();
        let expr = self.expr(syntax);
        if !self.is_self_contained(&expr, first) {
            return None;
        }
        self.provide(&Needs::of(&expr))?;
        self.run(expr)
    }

    /// Whether `expr` has no mistakes and uses no variable from before `first`.
    fn is_self_contained(&mut self, expr: &Expr, first: Var) -> bool {
        let mut outer = None;
        expr.walk(&mut |part| {
            outer = outer.or(part
                .own_uses()
                .find(|var| *var < first)
                .map(|var| (var, part.site.span)))
        });
        if let Some((var, span)) = outer {
            let name = &self.variables[var].name;
            let what = if name.is_empty() {
                "a spliced value".into()
            } else {
                format!("`{name}`")
            };
            self.report(
                Report::error(span, format!("{what} has no value at build time"))
                    .help("only earlier definitions are in view here"),
            );
        }
        outer.is_none() && !expr.any(&mut super::is_stand_in)
    }

    /// Evaluates the earlier definitions that `needs` reaches, in their written order.
    fn provide(&mut self, needs: &Needs) -> Option<()> {
        if self.is_stopped {
            return None;
        }
        let mut waiting = vec![needs.clone()];
        let mut reached = BTreeSet::new();
        let mut is_open = false;
        while let Some(needs) = waiting.pop() {
            let all = (needs.is_open && !is_open).then(|| {
                self.file
                    .definitions
                    .keys()
                    .chain(self.loaded.definitions.keys())
            });
            is_open |= needs.is_open;
            let mut work = 0;
            for key in needs.keys.iter().chain(all.into_iter().flatten()) {
                let definitions = self
                    .file
                    .definitions
                    .get(key)
                    .or_else(|| self.loaded.definitions.get(key));
                work += 1 + key.len() / 64 + definitions.map_or(0, Vec::len);
                if work > super::BUILD_STEPS as usize {
                    break;
                }
                for &index in definitions
                    .into_iter()
                    .flatten()
                    .filter(|index| reached.insert(**index))
                {
                    waiting.push(
                        self.file
                            .sandbox
                            .needs
                            .entry(index)
                            .or_insert_with(|| Needs::of(&self.statements[index]))
                            .clone(),
                    );
                }
            }
            self.checked(meter::work(work), Span::NONE, "macros cannot be expanded")?;
        }
        for index in reached {
            if self.file.sandbox.evaluated.insert(index) {
                let definition = self.statements[index].clone();
                let reported = self.reports.len();
                // What only `eval` might need may well depend on the host.
                if self.run(definition).is_none() && (!is_open || self.is_stopped) {
                    return None;
                }
                self.reports.truncate(reported);
            }
        }
        Some(())
    }

    fn run(&mut self, mut expr: Expr) -> Option<Value> {
        if self.is_stopped {
            return None;
        }
        super::short::resolve_open(&mut expr, &mut self.variables);
        self.affordable(cost::pay_for_nesting(&expr))?;
        let span = expr.site.span;
        let result = (self.evaluate)(
            expr,
            &self.variables,
            self.file.sandbox.env(&mut self.loaded.sandboxes),
        );
        self.checked(result, span, "this failed at build time")
    }

    fn checked<T>(&mut self, result: Result<T>, span: Span, context: &str) -> Option<T> {
        result
            .map_err(|error| {
                let mut report = Report::failure(span, &error);
                report.message = format!("{context}: {}", report.message);
                self.report(report)
            })
            .ok()
    }
}

/// Strings have no identity to find their origin by, so one that a macro was given is found by its text.
fn restore_strings(code: &mut Syntax, given: &[Syntax], call: Span) {
    let spans: HashMap<&Text, Span> = given
        .iter()
        .filter_map(|part| Some((part.as_text()?, part.span)))
        .collect();
    let mut waiting = vec![code];
    while let Some(part) = waiting.pop().filter(|_| !spans.is_empty()) {
        match &mut part.form {
            _ if part.span != call => {}
            Form::Text(text) => part.span = spans.get(text).copied().unwrap_or(call),
            Form::List(items) => waiting.extend(items),
            Form::Object(members) => {
                waiting.extend(members.iter_mut().map(|member| &mut member.value))
            }
            _ => {}
        }
    }
}
