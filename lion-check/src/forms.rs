//! The calls that forms are rewritten to.

use super::infer::Checker;
use super::names::is_in_library_namespace;
use super::types::{Holder, Type};
use lion_core::value::Kinds;
use lion_core::value::print::excerpt;
use lion_core::view::Ref;
use lion_front::syntax::Report;
use lion_front::tree::{Expr, Kind};
use lion_library::{Builtin, Role};

impl<'p> Checker<'_, 'p> {
    /// A call that a form was rewritten to. Those that check a value get that form's words.
    pub(super) fn form(
        &mut self,
        builtin: &'static Builtin,
        arguments: &'p [Expr],
        whole: &'p Expr,
    ) -> Type<'p> {
        let Role::Check(wanted, needed) = builtin.role else {
            return self.apply(builtin, arguments, whole);
        };
        let Some(
            read @ Expr {
                kind: Kind::Local(var),
                ..
            },
        ) = arguments.first()
        else {
            return Type::ANY;
        };
        let found = self.infer(read);
        let value = self.temporaries.get(var).copied().unwrap_or(read);
        let name = self
            .unbound(value)
            .filter(|name| wanted.overlaps(Kinds::FUNCTION) && self.is_unknown(name));
        if found.may_be(wanted) && name.is_none() {
            return Type::ANY;
        }
        // The code that goes on to use the value would only repeat this report.
        self.facts.held.insert(Holder::Local(*var), Type::ANY);
        let near = name.and_then(|name| self.nearest(name));
        if let Some(name) = name.filter(|name| near.is_some() || is_in_library_namespace(name)) {
            self.unknown_function(name, near, read.site.span, "");
            return Type::ANY;
        }
        let literal = value
            .as_const()
            .filter(|value| !Ref::Value(value).kinds().overlaps(Kinds::CONTAINER));
        let shown = found
            .text
            .map(excerpt)
            .or(literal.map(ToString::to_string))
            .unwrap_or("value".into());
        let (subject, help) = match wanted {
            Kinds::FUNCTION => (
                "match: a handler",
                format!("to give it as the result, write [\"lambda\", [\"_\"], {shown}]"),
            ),
            Kinds::ARRAY | Kinds::OBJECT => (
                "cannot destructure: the value",
                "to bind the whole value, write a plain name".into(),
            ),
            _ => (
                "match: a predicate",
                format!(
                    "to compare with it, write [\"func/partial\", \"value/equals?\", {shown}], or use `case`"
                ),
            ),
        };
        let message = format!(
            "{subject} must be {needed}, but is {}",
            self.describe(value, found)
        );
        let fail = if value.as_const().is_some() {
            Self::fail_outright
        } else {
            Self::fail
        };
        fail(self, Report::error(read.site.span, message).help(help));
        Type::ANY
    }
}
