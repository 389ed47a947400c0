//! What a decision table needs besides its [index](crate::index). Programs cannot name these builtins.

mod date;

pub use date::Date;

use lion_core::error::{Error, ErrorKind, Result};
use lion_core::value::print::{describe, excerpt};
use lion_core::value::{Kinds, Number};
use lion_core::view::{List, Ref, rarely};

const MISSING: Kinds = Kinds::NULL.or(Kinds::UNDEFINED);

builtins! { table:
    /// Checks the input of a column of numbers.
    #[inline(always)]
    "table" => fn check_number(input: Ref<'_>, heading: &str) -> Result<bool> {
        expect(input.as_f64().is_some_and(|number| !number.is_nan()), "a number", input, heading)
    }

    /// Checks the input of a column of texts.
    #[inline(always)]
    "table" => fn check_text(input: Ref<'_>, heading: &str) -> Result<bool> {
        expect(input.kinds() == Kinds::STRING, "a string", input, heading)
    }

    /// Checks the input of a column of `true` and `false`.
    #[inline(always)]
    "table" => fn check_boolean(input: Ref<'_>, heading: &str) -> Result<bool> {
        expect(input.kinds() == Kinds::BOOL, "a boolean", input, heading)
    }

    /// The [key](Date::key) of the input of a column of dates, or `null` if it is missing.
    "table" => fn date_key(input: Ref<'_>, heading: &str) -> Result<Option<Number>> {
        let date = input.as_str().and_then(Date::starting);
        expect(date.is_some(), "a date such as \"2025-03-31\"", input, heading)?;
        Ok(date.map(|date| Number::double(date.key().into())))
    }

    /// The one row that matched, or `null`. Only rows too many to compare ahead of time can overlap here.
    #[inline(always)]
    "table/unique" => fn only<'a>(matched: List<'a>) -> Result<Ref<'a>> {
        match matched.len() {
            0 | 1 => Ok(matched.get(0).unwrap_or(Ref::Null)),
            count => Err(overlap(count)),
        }
    }
}

#[inline(always)]
fn expect(fits: bool, wanted: &str, input: Ref<'_>, heading: &str) -> Result<bool> {
    if fits || input.kinds().overlaps(MISSING) {
        Ok(true)
    } else {
        Err(rarely(move || unfit(wanted, input, heading)))
    }
}

fn unfit(wanted: &str, input: Ref<'_>, heading: &str) -> Error {
    let heading = excerpt(heading);
    let found = describe(input);
    let message = format!("table: the input {heading} must be {wanted}, but is {found}");
    Error::new(ErrorKind::Type, message)
}

#[cold]
fn overlap(count: usize) -> Error {
    let message = format!("table/unique: {count} rows match this input");
    Error::new(ErrorKind::Range, message)
}
