//! `time/…`. A time is a number of milliseconds since 1970 in UTC. There is no clock.

#[cfg(feature = "time")]
mod calendar;
#[cfg(not(feature = "time"))]
#[path = "no_calendar.rs"]
mod calendar;
#[cfg(feature = "time")]
mod iso;
#[cfg(feature = "time")]
mod zone;

use super::{Builtin, unusable, whole};
use lion_core::error::{Error, Result};
use lion_core::unboxed::Buffer;
use lion_core::value::print::excerpt;
use lion_core::value::{Number, Object};

const IS_ON: bool = cfg!(feature = "time");

/// In milliseconds.
const SECOND: i64 = 1000;
const MINUTE: i64 = 60 * SECOND;
const HOUR: i64 = 60 * MINUTE;
const DAY: i64 = 24 * HOUR;

builtins! { time:
    /// The time of an ISO 8601 calendar date, or date and time. It may have a space for `T`, no
    /// seconds, and an offset such as `Z`, `+01:00`, `+0100` or `+01`. Without an offset it is in
    /// `zone` (default UTC). Any other text is an error.
    /// Example: `["time/read", "1970-01-02 01:00+01"]` gives `86400000`.
    "time/read".needing("time", IS_ON) => fn read(text: &str, zone: Option<&str>) -> Result<f64> { calendar::read(text, zone) }

    /// The time of an RFC 3339 timestamp or of a date at midnight UTC, or `null` for any other text.
    /// Example: `["time/parse", "1970-01-02T01:00:00+01:00"]` gives `86400000`.
    "time/parse".needing("time", IS_ON) => fn parse(text: &str) -> Result<Option<Number>> { calendar::parse(text) }

    /// The time as an RFC 3339 timestamp in `zone` (default UTC), with milliseconds.
    /// Example: `["time/format", 86400000]` gives `"1970-01-02T00:00:00.000Z"`.
    "time/format".needing("time", IS_ON) => fn format(time: f64, zone: Option<&str>) -> Result<Buffer> { calendar::format(time, zone) }

    /// The parts of the time in `zone` (default UTC). `weekday` runs from 1 for Monday to 7 for Sunday.
    /// Example: `["time/parts", 0]` gives `{"year":1970,"month":1,"day":1,"hour":0,"minute":0,"second":0,"millisecond":0,"weekday":4}`.
    "time/parts".needing("time", IS_ON) => fn parts(time: f64, zone: Option<&str>) -> Result<Object> { calendar::parts(time, zone) }

    /// The time `amount` units later. `unit` is `"seconds"`, `"minutes"`, `"hours"`, `"days"`,
    /// `"weeks"`, `"months"` or `"years"`. Days and longer units follow the calendar of `zone`
    /// (default UTC). Months and years must be whole, and stop at the end of a shorter month.
    /// Example: `["time/add", 0, 2, "minutes"]` gives `120000`.
    #[inline(always)]
    "time/add" => fn add(time: f64, amount: f64, unit: &str, zone: Option<&str>) -> Result<f64> {
        match (TimeUnit::named(&add::ENTRY, unit)?, zone) {
            (TimeUnit::Months(months), _) => calendar::add_months(time, whole(&add::ENTRY, "amount", amount)?.saturating_mul(months), zone),
            (TimeUnit::Fixed(length), None) => Ok(time + amount * length as f64),
            (TimeUnit::Fixed(length), Some(zone)) => calendar::add_in_zone(time, amount, length, zone),
        }
    }

    /// `a` minus `b`, in milliseconds or in `unit`, with any fraction. Months and years are the
    /// completed ones: as many as `time/add` can add to the earlier time without passing the later.
    /// Example: `["time/diff", 129600000, 0, "days"]` gives `1.5`.
    #[inline(always)]
    "time/diff" => fn diff(a: f64, b: f64, unit: Option<&str>) -> Result<f64> {
        match unit.map_or(Ok(TimeUnit::Fixed(1)), |unit| TimeUnit::named(&diff::ENTRY, unit))? {
            TimeUnit::Fixed(length) => Ok((a - b) / length as f64),
            TimeUnit::Months(months) => Ok((calendar::months_between(a, b)? / months) as f64),
        }
    }
}

/// Whether the last parameter of `builtin` is a time zone.
pub(super) fn ends_in_zone(builtin: &Builtin) -> bool {
    [&read::ENTRY, &format::ENTRY, &parts::ENTRY, &add::ENTRY].contains(&builtin)
}

#[derive(Clone, Copy)]
enum TimeUnit {
    /// This many milliseconds, in UTC.
    Fixed(i64),
    Months(i64),
}

impl TimeUnit {
    #[inline(always)]
    fn named(builtin: &Builtin, name: &str) -> Result<Self> {
        Ok(match name {
            "seconds" => Self::Fixed(SECOND),
            "minutes" => Self::Fixed(MINUTE),
            "hours" => Self::Fixed(HOUR),
            "days" => Self::Fixed(DAY),
            "weeks" => Self::Fixed(7 * DAY),
            "months" => Self::Months(1),
            "years" => Self::Months(12),
            _ => return Err(unknown_unit(builtin, name)),
        })
    }
}

#[cold]
fn unknown_unit(builtin: &Builtin, name: &str) -> Error {
    const UNITS: &str = r#""seconds", "minutes", "hours", "days", "weeks", "months" or "years""#;
    unusable(
        builtin,
        format_args!("the unit {} is not {UNITS}", excerpt(name)),
    )
}
