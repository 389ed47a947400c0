//! The builtins. Each is an ordinary typed Rust function, declared once with `builtins!`.
//!
//! Emitted code calls the function directly. The [`Builtin`] entry derived from its signature and
//! doc comment serves the interpreter, the checker, the emitter and the library reference.

#[macro_use]
mod declare;

pub mod aggregate;
pub mod array;
pub mod boolean;
pub mod callback;
pub mod console;
pub mod control;
mod decimal;
pub mod exact;
mod feature;
pub mod form;
pub mod func;
pub mod hash;
pub mod index;
pub mod keyed;
pub mod method;
pub mod net;
pub mod normalize;
pub mod number;
pub mod object;
pub mod regex;
pub mod short;
mod sorting;
pub mod string;
pub mod table;
pub mod time;
pub mod twin;
pub mod value;
pub mod version;

use std::collections::HashMap;
use std::sync::LazyLock;

pub use decimal::Decimal;
pub use feature::{FEATURES, features};
pub use lion_core::builtin::{
    Builtin, Effect, Fold, Looking, Operation, Purpose, Reach, Relation, Role,
};
pub use regex::Match;
pub use twin::exact_twin;

use lion_core::error::{Error, ErrorKind, Result};
use lion_core::value::Number;

/// Every builtin that a program can name.
pub fn all() -> impl Iterator<Item = &'static Builtin> {
    let modules = [
        number::ALL,
        exact::ALL,
        boolean::ALL,
        string::ALL,
        regex::ALL,
        hash::ALL,
        normalize::ALL,
        array::ALL,
        callback::ALL,
        keyed::ALL,
        object::ALL,
        method::ALL,
        func::ALL,
        value::ALL,
        aggregate::ALL,
        time::ALL,
        version::ALL,
        net::ALL,
        console::ALL,
    ];
    modules.into_iter().flatten().copied()
}

/// The builtin called `name`.
pub fn find(name: &str) -> Option<&'static Builtin> {
    static BY_NAME: LazyLock<HashMap<&str, &Builtin>> =
        LazyLock::new(|| all().map(|builtin| (builtin.name, builtin)).collect());
    name.contains('/').then(|| BY_NAME.get(name).copied())?
}

/// The error for an argument of the right type that `builtin` cannot use.
#[cold]
fn unusable(builtin: &Builtin, why: impl std::fmt::Display) -> Error {
    Error::new(ErrorKind::Range, format!("{}: {why}", builtin.name))
}

/// The error for an argument, `what`, that `builtin` can only use with a cargo feature that is off.
#[cfg(not(feature = "zones"))]
#[cold]
fn lacking(builtin: &Builtin, what: &str, feature: &str) -> Error {
    let name = builtin.name;
    Error::new(
        ErrorKind::Unsupported,
        format!("{name}: {what} needs the cargo feature `{feature}` of lion-lang"),
    )
}

/// An index or a length as a double. A signed integer converts in one instruction.
#[inline(always)]
pub fn as_double(count: usize) -> f64 {
    count as isize as f64
}

/// An index or a count. Infinities are allowed, and saturate.
#[inline(always)]
fn whole(builtin: &Builtin, parameter: &str, number: f64) -> Result<i64> {
    match Number::double(number).as_i32() {
        Some(integer) => Ok(integer.into()),
        None => huge_or_broken(builtin, parameter, number),
    }
}

#[cold]
fn huge_or_broken(builtin: &Builtin, parameter: &str, number: f64) -> Result<i64> {
    if number.trunc() == number {
        return Ok(number as i64);
    }
    let found = Number::double(number);
    Err(unusable(
        builtin,
        format_args!("`{parameter}` must be a whole number, but is {found}"),
    ))
}

/// The range that `slice` takes from `length` items. Negative places count from the end.
#[inline(always)]
fn slice_range(
    builtin: &Builtin,
    length: usize,
    start: f64,
    end: Option<f64>,
) -> Result<std::ops::Range<usize>> {
    let place = |place: i64| match usize::try_from(place) {
        Ok(place) => place.min(length),
        Err(_) if place < 0 => (length as i64 + place).max(0) as usize,
        Err(_) => length,
    };
    let start = place(whole(builtin, "start", start)?);
    let end = match end {
        Some(end) => place(whole(builtin, "end", end)?),
        None => length,
    };
    Ok(start..end.max(start))
}

/// The source of this crate, which the `lion` command carries to build binaries with.
#[cfg(feature = "sources")]
pub static SOURCES: (&str, include_dir::Dir<'_>) = (
    include_str!("../Cargo.toml"),
    include_dir::include_dir!("$CARGO_MANIFEST_DIR/src"),
);
