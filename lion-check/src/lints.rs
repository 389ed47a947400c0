//! What is legal but suspect.

use std::collections::HashSet;

use super::foreign;
use super::infer::Checker;
use lion_core::builtin::parameter::Passing;
use lion_core::source::Lint;
use lion_core::value::Kinds;
use lion_core::value::print::excerpt;
use lion_front::lower::Lowered;
use lion_front::syntax::{Report, Span};
use lion_front::tree::{Expr, Kind, Statement, Var};
use lion_library::Builtin;
use lion_library::form::SYMBOL;

/// Names that say that they hold a key, alone or as their last word.
const KEY_WORDS: [&str; 8] = ["key", "k", "index", "i", "j", "path", "field", "property"];

/// Whether the argument at `index` is a key or a path of keys.
pub(super) fn takes_key(builtin: &Builtin, index: usize) -> bool {
    let follows_container = || index == 1 && builtin.parameters[0].kinds == Kinds::CONTAINER;
    builtin.parameter(index).is_some_and(|parameter| {
        parameter.passing == Passing::Key
            || (parameter.kinds == Kinds::STRING && follows_container())
    })
}

impl<'p> Checker<'_, 'p> {
    pub(super) fn suspect_misspelling(&mut self, expr: &'p Expr) {
        let Some(text) = self.unbound(expr).filter(|_| !self.lowered.is_incomplete) else {
            return;
        };
        if let Some(near) = self.one_edit_away(text, false) {
            let text = excerpt(text);
            let near = excerpt(near);
            let help = format!("did you mean {near}? For the text, write [\"quote\", {text}]");
            let message = format!("{text} is one edit away from the name {near}");
            self.warn(Lint::NearName, expr.site.span, message, help);
        }
    }

    pub(super) fn suspect_misspelt_head(&mut self, text: &str, span: Span) {
        // A host may well supply a `len`, but hardly an `==`.
        if let Some(help) = foreign::help(text).filter(|_| !text.contains(char::is_alphabetic)) {
            let message = format!("{} is no function of Lion", excerpt(text));
            self.warn(Lint::NearName, span, message, help);
        } else if let Some(near) = self.one_edit_away(text, true) {
            let text = excerpt(text);
            let near = excerpt(near);
            let help = format!(
                "did you mean {near}? If the host supplies it, write [\"define-native\", {text}]"
            );
            let message = format!("{text} is one edit away from the name {near}");
            self.warn(Lint::NearName, span, message, help);
        }
    }

    pub(super) fn suspect_captured_key(&mut self, key: &'p Expr) {
        let Some(name) = self.name_in(key).filter(|name| !name.starts_with(SYMBOL)) else {
            return;
        };
        let is_word = |word: &str| {
            KEY_WORDS
                .iter()
                .any(|known| known.eq_ignore_ascii_case(word))
        };
        if !name.rsplit(['-', '_']).next().is_some_and(is_word) && !name.ends_with("Key") {
            let name = excerpt(name);
            let help = format!(
                "for the key itself, write [\"quote\", {name}]; if its value is meant, end the name in `key`"
            );
            let message = format!("the key {name} is captured by a binding of that name");
            self.warn(Lint::CapturedKey, key.site.span, message, help);
        }
    }
}

/// The names that `let` binds and nothing reads. A parameter may be there only to hold a place.
pub(super) fn unused_locals(lowered: &Lowered) -> Vec<Report> {
    // The reads may be in a part that has a mistake.
    if lowered.reports.iter().any(Report::is_error) {
        return Vec::new();
    }
    let mut bound = Vec::new();
    let mut read = HashSet::new();
    lowered.main.walk(&mut |expr| {
        bound.extend(expr.own_statements().flat_map(Statement::bindings));
        read.extend(
            expr.own_uses()
                .filter(|_| !matches!(expr.kind, Kind::Set(..))),
        );
    });
    let reported: HashSet<Span> = lowered.reports.iter().map(|report| report.span).collect();
    let report = |var: Var| {
        let variable = &lowered.variables[var];
        let is_excused = variable.is_parameter
            || variable.name.is_empty()
            || variable.name.starts_with(['_', SYMBOL]);
        (!is_excused && !read.contains(&var) && !reported.contains(&variable.span)).then(|| {
            Report::warning(
                variable.span,
                format!("the local {} is never read", excerpt(&variable.name)),
            )
            .lint(Lint::UnusedLocal)
            .help("remove it, or start its name with `_`")
        })
    };
    bound.into_iter().filter_map(report).collect()
}
