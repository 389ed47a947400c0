//! Which variable a string means.

use std::collections::HashMap;

use super::Lowerer;
use super::forms::is_keyword;
use crate::syntax::{Report, Span, Syntax};
use crate::tree::{Kind, Name, Var};
use lion_core::ordering;
use lion_core::source::Lint;
use lion_core::value::Text;
use lion_core::value::print::excerpt;

#[derive(Default)]
pub(super) struct Scope {
    innermost: HashMap<Text, Var>,
    /// Each bound name, with the variable that it hides.
    bound: Vec<(Text, Option<Var>)>,
}

impl Scope {
    pub(super) fn find(&self, name: &str) -> Option<Var> {
        self.innermost.get(name).copied()
    }

    pub(super) fn visible(&self) -> Vec<(Text, Var)> {
        let mut visible: Vec<_> = self
            .innermost
            .iter()
            .map(|(name, var)| (name.clone(), *var))
            .collect();
        ordering::sort_by_key(&mut visible, |(_, var)| *var);
        visible
    }
}

impl Lowerer<'_> {
    /// Runs `read`, then takes the names that it bound out of scope.
    pub(super) fn scoped<T>(&mut self, read: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.scope.bound.len();
        let result = read(self);
        for (name, hidden) in self.scope.bound.drain(outer..).rev() {
            match hidden {
                Some(var) => self.scope.innermost.insert(name, var),
                None => self.scope.innermost.remove(&name),
            };
        }
        result
    }

    pub(super) fn bind(&mut self, name: &Text, span: Span) -> Var {
        self.refuse_reserved(name, span);
        let var = self.variables.add(name, span);
        let hidden = self.scope.innermost.insert(name.clone(), var);
        self.scope.bound.push((name.clone(), hidden));
        var
    }

    /// Binds one of several names that come into scope together, after the variable `first`.
    pub(super) fn bind_among(&mut self, name: &Text, span: Span, first: Var) -> Var {
        if self.scope.find(name).is_some_and(|other| other > first) && !name.starts_with('_') {
            let message = format!("the name {} is repeated", excerpt(name));
            self.report(
                Report::warning(span, message)
                    .lint(Lint::RepeatedName)
                    .help("only the last one can be read; rename the others"),
            );
        }
        self.bind(name, span)
    }

    pub(super) fn refuse_reserved(&mut self, name: &str, span: Span) {
        if !is_bindable(name) {
            let help =
                r#"the seven keywords, "" and "__proto__" are reserved; choose another name"#;
            self.report(
                Report::error(span, format!("{} cannot be bound", excerpt(name))).help(help),
            );
        }
    }

    /// The name that `syntax` gives to a definition.
    pub(super) fn definable<'s>(&mut self, syntax: &'s Syntax) -> Result<&'s Text, Span> {
        let name = syntax.as_text().ok_or(syntax.span)?;
        self.refuse_reserved(name, syntax.span);
        Ok(name)
    }

    pub(super) fn resolve(&self, text: &Text) -> Kind {
        self.resolve_part(text, text)
    }

    /// What `text` means as a part of the string `written`.
    pub(super) fn resolve_part(&self, text: &Text, written: &Text) -> Kind {
        // Not even the host can bind these.
        if !is_bindable(text) {
            return Kind::Const(text.clone().into());
        }
        self.scope.find(text).map_or_else(
            || Kind::Global(self.global_part(text, written)),
            Kind::Local,
        )
    }

    pub(super) fn global(&self, text: &Text) -> Name {
        self.global_part(text, text)
    }

    fn global_part(&self, text: &Text, written: &Text) -> Name {
        self.macro_home(written)
            .and_then(|home| home.names.get(text.as_str()))
            .cloned()
            .unwrap_or_else(|| Name::plain(text))
    }
}

/// Whether `name` is not reserved.
pub fn is_bindable(name: &str) -> bool {
    !(is_keyword(name) || name.is_empty() || name == "__proto__")
}
