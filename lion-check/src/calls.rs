//! Calls: what is called, with how many arguments, and of which types.

use super::foreign;
use super::infer::{Checker, Whereabouts};
use super::lints::takes_key;
use super::names::is_in_library_namespace;
use super::types::{Callee, Type};
use lion_core::builtin::parameter::Passing;
use lion_core::function::{Signature, arity_message};
use lion_core::value::Kinds;
use lion_core::value::print::{describe, excerpt};
use lion_core::view::Ref;
use lion_front::lower::{form_names, short};
use lion_front::syntax::{Report, Span};
use lion_front::tree::{Call, Expr, Kind};
use lion_library::{self as library, Builtin, regex};

/// Compiling a pattern can take milliseconds, so only this many are tried.
const MAX_COMPILATIONS: usize = 256;

const LIST_HELP: &str =
    r#"for a list, write ["quote", […]], or ["array/make", …] to compute its items"#;

const GET_HELP: &str =
    r#"write ["get", "order.total", default?]; for a computed key, use "object/get""#;

impl<'p> Checker<'_, 'p> {
    pub(super) fn call(&mut self, call: &'p Call, whole: &'p Expr) -> Type<'p> {
        let span = whole.site.span;
        let head = &call.callee;
        let arguments = call.arguments.as_slice();
        if let Some(literal) = literal_head(call) {
            if !self.context.is_in_list {
                let found = self.describe(literal, Type::of(Kinds::OBJECT));
                let message = format!("this array is a call, but {found} is not a function");
                self.fail_outright(Report::error(span, message).help(LIST_HELP));
            }
            let context = Whereabouts {
                is_in_list: true,
                ..self.context
            };
            self.within(context, |this| {
                [head]
                    .into_iter()
                    .chain(arguments)
                    .for_each(|item| _ = this.infer(item))
            });
            return Type::ANY;
        }
        if let Some(name) = self.unbound(head) {
            return self.call_unbound(name, call);
        }
        let callee = self.infer(head);
        match callee.callee {
            Some(Callee::Builtin(builtin)) => {
                let is_surplus = call.surplus_for == Some(builtin);
                if is_surplus || arguments.len() < builtin.fewest() {
                    let help = format!("write {}", builtin.usage());
                    self.fail(
                        Report::failure(head.site.span, &builtin.wrong_count(arguments.len()))
                            .help(help),
                    );
                    // With an argument missing or added, the others are likely in the wrong places.
                    return self.pass(arguments, builtin.outcome.kinds);
                }
                self.apply(builtin, arguments, whole)
            }
            Some(Callee::Lambda(signature, result)) => {
                if arguments.len() < signature.required {
                    self.too_few(signature, call);
                }
                self.pass(arguments, result.kinds).made_by(result.source)
            }
            None => {
                if !callee.may_be(Kinds::FUNCTION) {
                    let message = format!(
                        "expected a function to call, found {}",
                        self.describe(head, callee)
                    );
                    self.fail(Report::error(head.site.span, message).help(LIST_HELP));
                }
                self.pass(arguments, Kinds::ANY)
            }
        }
    }

    fn too_few(&mut self, signature: &Signature, call: &Call) {
        let name = if signature.name.is_empty() {
            "lambda"
        } else {
            &signature.name
        };
        let bound = if signature.rest.is_some() {
            "at least "
        } else {
            ""
        };
        let message = arity_message(name, bound, signature.required, call.arguments.len());
        self.fail(
            Report::error(call.callee.site.span, message).help("every parameter needs an argument"),
        );
    }

    /// A call of a function that takes anything, and gives `result`.
    fn pass(&mut self, arguments: &'p [Expr], result: Kinds) -> Type<'p> {
        arguments
            .iter()
            .for_each(|argument| _ = self.infer(argument));
        if result.overlaps(Kinds::BOOL) {
            arguments
                .iter()
                .for_each(|argument| self.note_test(argument));
        }
        Type::of(result)
    }

    fn call_unbound(&mut self, name: &'p str, call: &'p Call) -> Type<'p> {
        // It may be a macro of the import that failed, and its arguments no code.
        if self.lowered.is_incomplete && !is_in_library_namespace(name) {
            return Type::ANY;
        }
        if !self.is_unknown(name) {
            self.suspect_misspelt_head(name, call.callee.site.span);
            return self.pass(&call.arguments, Kinds::ANY);
        }
        let near = self.nearest_head(name);
        if !self.context.is_in_list {
            self.unknown_function(name, near, call.callee.site.span, LIST_HELP);
        }
        // The parts of a misspelt form are not arguments, and would all look wrong.
        if let Some(form) = near.filter(|near| form_names().any(|form| form == *near)) {
            let target = call
                .arguments
                .first()
                .filter(|_| form.starts_with("define"));
            let target = target.map(|target| {
                if let Kind::Call(call) = &target.kind {
                    &call.callee
                } else {
                    target
                }
            });
            self.excused.extend(
                target
                    .and_then(Expr::own_global)
                    .map(|name| name.key.as_str()),
            );
            return Type::ANY;
        }
        self.pass(&call.arguments, Kinds::ANY)
    }

    /// Whether the unbound `name` can be no function. The library's namespaces are never open.
    pub(super) fn is_unknown(&self, name: &str) -> bool {
        !self.is_open() || (is_in_library_namespace(name) && !self.lowered.is_incomplete)
    }

    pub(super) fn unknown_function(
        &mut self,
        name: &str,
        near: Option<&str>,
        span: Span,
        otherwise: &str,
    ) {
        let help = match near {
            _ if self.survey.defined.contains(name) => {
                "this runs before its definition; move that up".into()
            }
            _ if form_names().any(|form| form == name) => {
                "it is a form, which is no value; wrap it in a lambda".into()
            }
            _ if name == "get" => GET_HELP.into(),
            _ if short::NAMES.contains(&name) => {
                "a short name only works at the head of an array; pass the long name, such as \"number/add\"".into()
            }
            Some(near) => format!("did you mean {}?", excerpt(near)),
            None if self.world.is_open => {
                format!(
                    "if the host supplies it, declare it: [\"define-native\", {}]",
                    excerpt(name)
                )
            }
            None if is_in_library_namespace(name) => "the library has no such function".into(),
            None => format!("nothing defines it; {otherwise}"),
        };
        let is_own = self.survey.defined.contains(name);
        let help = foreign::help(name).filter(|_| !is_own).unwrap_or(help);
        let report = Report::error(span, format!("unknown function {}", excerpt(name))).help(help);
        // No one misspells a builtin on purpose, and a predicate would hide the failure for good.
        let is_typo =
            is_in_library_namespace(name) && near.is_some_and(|near| library::find(near).is_some());
        let context = Whereabouts {
            is_caught: self.context.is_caught && !is_typo,
            ..self.context
        };
        self.within(context, |this| this.fail(report));
    }

    /// A call of `builtin` with enough arguments.
    pub(super) fn apply(
        &mut self,
        builtin: &'static Builtin,
        arguments: &'p [Expr],
        whole: &'p Expr,
    ) -> Type<'p> {
        let mut types = Vec::with_capacity(arguments.len());
        let mut is_well_typed = true;
        for (index, argument) in arguments.iter().enumerate() {
            let wanted = builtin
                .parameter(index)
                .map_or(Kinds::ANY, |parameter| parameter.kinds);
            let found = self.infer_quietly(argument);
            let unbound = self.unbound(argument);
            match unbound {
                Some(name) if wanted == Kinds::FUNCTION && self.is_unknown(name) => {
                    let near = self.nearest(name);
                    self.unknown_function(
                        name,
                        near,
                        argument.site.span,
                        "pass a lambda or the name of a function",
                    );
                }
                _ if !found.may_be(wanted) => {
                    let message = builtin.mismatch_message(index, &self.describe(argument, found));
                    let help = self.mismatch_help(builtin, index, argument);
                    self.fail(Report::error(argument.site.span, message).help(help));
                }
                // A decimal may be given as text, but not as any text.
                _ if found.text.is_some_and(|text| refuses(builtin, index, text)) => {
                    let text = Ref::Str(found.text.unwrap_or_default());
                    let help = self.mismatch_help(builtin, index, argument);
                    self.fail(
                        Report::failure(argument.site.span, &builtin.mismatch(index, text))
                            .help(help),
                    );
                    is_well_typed = false;
                }
                _ if takes_key(builtin, index) => self.suspect_captured_key(argument),
                _ => self.suspect_misspelling(argument),
            }
            if wanted == Kinds::ANY && builtin.outcome.kinds == Kinds::BOOL {
                self.note_test(argument);
            }
            is_well_typed &= found.may_be(wanted);
            types.push(found);
        }
        if self.earlier.is_some() {
            if regex::takes_pattern(builtin) {
                self.check_pattern(builtin, arguments, &types);
            } else if is_well_typed {
                self.try_constants(builtin, arguments, &types);
            }
        }
        let source = self.suspect_call(builtin, arguments, &types, whole);
        Type::of(builtin.outcome.kinds).made_by(source)
    }

    /// Like `infer`, but leaves it to the caller to doubt the spelling of a string.
    fn infer_quietly(&mut self, expr: &'p Expr) -> Type<'p> {
        match &expr.kind {
            Kind::Global(name) => self.global(name, expr.site.span),
            _ => self.infer(expr),
        }
    }

    fn mismatch_help(&mut self, builtin: &Builtin, index: usize, argument: &'p Expr) -> String {
        let Some(text) = self.unbound(argument) else {
            return match self.name_in(argument).filter(|_| takes_key(builtin, index)) {
                Some(name) => format!("for the key itself, write [\"quote\", {}]", excerpt(name)),
                None => format!("write {}", builtin.usage()),
            };
        };
        match self.nearest(text) {
            _ if self.survey.defined.contains(text) => {
                "this runs before its definition, so it is still text".into()
            }
            Some(near) => format!(
                "nothing binds it, so it is text; did you mean {}?",
                excerpt(near)
            ),
            None => "nothing binds it, so it is text".into(),
        }
    }

    fn check_pattern(&mut self, builtin: &Builtin, arguments: &[Expr], types: &[Type<'p>]) {
        let text = |index: usize| types.get(index).and_then(|found| found.text);
        let pattern = text(1).unwrap_or_default();
        let flags = text(2).unwrap_or_default();
        if self.patterns.contains(&(pattern, flags)) || self.compilations == MAX_COMPILATIONS {
            return;
        }
        self.compilations += 1;
        let Some(error) = self.validator.mistake(builtin, pattern, flags) else {
            self.patterns.insert((pattern, flags));
            return;
        };
        let (index, help) = match self.validator.mistake(builtin, "", flags) {
            None => (
                1,
                "patterns follow the `regex` crate, which has no look-around and no back-references",
            ),
            Some(_) => (
                2,
                "`i` ignores case, `m` makes `^` and `$` match at lines, and `s` lets `.` match a line break",
            ),
        };
        if let Some(argument) = arguments.get(index) {
            self.fail(Report::failure(argument.site.span, &error).help(help));
        }
    }

    /// The bound name that `expr` reads.
    pub(super) fn name_in(&self, expr: &'p Expr) -> Option<&'p str> {
        match &expr.kind {
            Kind::Local(var) => {
                Some(self.lowered.variables[*var].name.as_str()).filter(|name| !name.is_empty())
            }
            Kind::Global(name) if self.unbound(expr).is_none() => Some(&name.text),
            _ => None,
        }
    }

    pub(super) fn describe(&self, expr: &'p Expr, found: Type<'p>) -> String {
        match (expr.as_const(), self.name_in(expr), found.text) {
            (Some(value), ..) => describe(Ref::Value(value)),
            (_, Some(name), _) => format!("{}, which is {}", excerpt(name), found.kinds),
            (.., Some(text)) => describe(Ref::Str(text)),
            _ => found.kinds.to_string(),
        }
    }
}

fn refuses(builtin: &Builtin, index: usize, text: &str) -> bool {
    builtin.parameter(index).is_some_and(|parameter| {
        parameter.passing == Passing::Decimal && (parameter.refusal)(Ref::Str(text)).is_some()
    })
}

/// The literal that a list without `quote` starts with, as in `[1, 2]` or `[[1, 2], [3, 4]]`.
fn literal_head(mut call: &Call) -> Option<&Expr> {
    while let Kind::Call(inner) = &call.callee.kind {
        call = inner;
    }
    matches!(call.callee.kind, Kind::Const(_) | Kind::Object(..)).then_some(&call.callee)
}
