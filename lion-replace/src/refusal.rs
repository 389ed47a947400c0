//! Why a replacement was not taken.

use std::fmt;

use lion_runtime::syntax::{Diagnostic, Severity};

/// Why [`Replaceable::replace`](crate::Replaceable::replace) did not take a text. It displays as
/// one line for each error.
#[derive(Clone, Debug)]
pub struct Refusal(pub(crate) Vec<Diagnostic>);

impl Refusal {
    /// The errors and warnings about the text, in written order. At least one is an error.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.0
    }
}

impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let errors = self
            .0
            .iter()
            .filter(|own| own.severity() == Severity::Error);
        let lines: Vec<String> = errors.map(Diagnostic::to_string).collect();
        f.write_str(&lines.join("\n"))
    }
}

impl std::error::Error for Refusal {}
