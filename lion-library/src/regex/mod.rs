//! `string/…` with regular expressions, in the syntax of the `regex` crate.

#[cfg(feature = "regex")]
mod engine;
mod found;

pub use found::{Match, MatchOrNull};

use super::Builtin;
use lion_core::builtin::parameter::{Borrowed, Parameter, Passing};
use lion_core::error::{Error, Result};
use lion_core::limits::{Limits, meter};
use lion_core::unboxed::Items;
use lion_core::value::{Kinds, Value};
use lion_core::view::Ref;

const IS_ON: bool = cfg!(feature = "regex");

builtins! { regex:
    /// Whether `pattern` matches anywhere in `text`. `flags` holds any of `i` (ignore case), `m`
    /// (`^` and `$` match at lines) and `s` (`.` matches a line break).
    /// Example: `["string/matches?", "SAVE10", "^save\\d+$", "i"]` gives `true`.
    "string/matches?".needing("regex", IS_ON) => fn matches(text: &str, pattern: RegexText<'_>, flags: Option<&str>) -> Result<bool> {
        engine::is_match(&matches::ENTRY, text, pattern, flags)
    }

    /// The first match as `{match, index, groups, named}`, or `null`. A group that took no part is `null`.
    /// Example: `["string/match", "a-12", "(?<n>\\d+)"]` gives `{"match":"12","index":2,"groups":["12"],"named":{"n":"12"}}`.
    "string/match".needing("regex", IS_ON) => fn first_match<'a>(text: &'a str, pattern: RegexText<'_>, flags: Option<&str>) -> Result<MatchOrNull<'a>> {
        engine::first_match(&first_match::ENTRY, text, pattern, flags).map(MatchOrNull)
    }

    /// Every match that does not overlap an earlier one.
    /// Example: `["array/length", ["string/matchAll", "1 22 333", "\\d+"]]` gives `3`.
    "string/matchAll".needing("regex", IS_ON) => fn all_matches<'a>(text: &'a str, pattern: RegexText<'_>, flags: Option<&str>; all: &mut Items<Match<'a>>) -> Result<()> {
        engine::all_matches(&all_matches::ENTRY, text, pattern, flags, all)
    }
}

/// The text of a pattern, or what [`constant`] made of a constant one.
#[derive(Clone, Copy)]
#[cfg_attr(not(feature = "regex"), allow(dead_code))]
pub struct RegexText<'a>(Ref<'a>);

impl<'a> Borrowed<'a> for RegexText<'a> {
    const PARAMETER: Parameter = Parameter::required(Passing::Regex, Kinds::STRING);

    #[inline]
    fn of(data: Ref<'a>) -> Option<Self> {
        (data.as_str().is_some() || engine::is_constant(data)).then_some(Self(data))
    }
}

/// Whether `builtin` takes a text, a pattern and flags.
pub fn takes_pattern(builtin: &Builtin) -> bool {
    builtin
        .parameters
        .iter()
        .any(|parameter| parameter.passing == Passing::Regex)
}

/// A constant pattern, as a value that only these builtins understand. Its first search compiles it.
pub fn constant(pattern: &str, flags: &str) -> Value {
    engine::constant(pattern, flags)
}

/// Compiles a pattern for `builtin`, and gives it as [`constant`] does.
pub fn compile(builtin: &Builtin, pattern: &str, flags: &str) -> Result<Value> {
    engine::validate(builtin, pattern, flags).map(|()| constant(pattern, flags))
}

/// Finds the mistakes in one program's patterns, with a bounded effort for all of them.
#[derive(Default)]
pub struct Validator {
    steps: u64,
}

impl Validator {
    /// Once these are spent, patterns are only read, and no longer compiled.
    const STEPS: u64 = 500_000;

    /// What a search with this pattern must fail with.
    pub fn mistake(&mut self, builtin: &Builtin, pattern: &str, flags: &str) -> Option<Error> {
        let first_step = meter::steps_taken();
        let limits = Limits::new().max_steps(Self::STEPS.saturating_sub(self.steps));
        let mut verdict = limits.run(|| engine::validate(builtin, pattern, flags));
        self.steps += meter::steps_taken() - first_step;
        if verdict.as_ref().is_err_and(|error| error.limit().is_some()) {
            verdict = engine::validate_syntax(builtin, pattern, flags);
        }
        verdict.err().filter(|error| error.limit().is_none())
    }
}

#[cfg(not(feature = "regex"))]
mod engine {
    use super::{Builtin, Items, Match, Ref, RegexText, Result, Value};

    pub(super) fn is_constant(_: Ref<'_>) -> bool {
        false
    }

    pub(super) fn constant(pattern: &str, _: &str) -> Value {
        pattern.into()
    }

    pub(super) fn validate(builtin: &Builtin, _: &str, _: &str) -> Result<()> {
        Err(builtin.unsupported())
    }

    pub(super) use validate as validate_syntax;

    pub(super) fn is_match(
        builtin: &Builtin,
        _: &str,
        _: RegexText<'_>,
        _: Option<&str>,
    ) -> Result<bool> {
        Err(builtin.unsupported())
    }

    pub(super) fn first_match<'a>(
        builtin: &Builtin,
        _: &'a str,
        _: RegexText<'_>,
        _: Option<&str>,
    ) -> Result<Option<Match<'a>>> {
        Err(builtin.unsupported())
    }

    pub(super) fn all_matches<'a>(
        builtin: &Builtin,
        _: &'a str,
        _: RegexText<'_>,
        _: Option<&str>,
        _: &mut Items<Match<'a>>,
    ) -> Result<()> {
        Err(builtin.unsupported())
    }
}
