//! `time/…`. A time is a number of milliseconds since 1970 in UTC. There is no clock.

use super::{Builtin, unusable};
use lion_core::error::Result;
use lion_core::value::print::excerpt;
use lion_core::value::{Number, Object, Text};

const IS_ON: bool = cfg!(feature = "time");

builtins! { time:
    /// The time of an RFC 3339 timestamp or of a date at midnight UTC, or `null` for any other text.
    /// Example: `["time/parse", "1970-01-02T01:00:00+01:00"]` gives `86400000`.
    "time/parse".needing("time", IS_ON) => fn parse(text: &str) -> Result<Option<Number>> { calendar::parse(text) }

    /// The time as an RFC 3339 timestamp in UTC, with milliseconds.
    /// Example: `["time/format", 86400000]` gives `"1970-01-02T00:00:00.000Z"`.
    "time/format".needing("time", IS_ON) => fn format(time: f64) -> Result<Text> { calendar::format(time) }

    /// The parts of the time in UTC. `weekday` runs from 1 for Monday to 7 for Sunday.
    /// Example: `["time/parts", 0]` gives `{"year":1970,"month":1,"day":1,"hour":0,"minute":0,"second":0,"millisecond":0,"weekday":4}`.
    "time/parts".needing("time", IS_ON) => fn parts(time: f64) -> Result<Object> { calendar::parts(time) }

    /// The time `amount` units later. `unit` is `"seconds"`, `"minutes"`, `"hours"` or `"days"`.
    /// Example: `["time/add", 0, 2, "minutes"]` gives `120000`.
    "time/add" => fn add(time: f64, amount: f64, unit: &str) -> Result<f64> { Ok(time + amount * milliseconds(&add::ENTRY, unit)?) }

    /// `a` minus `b`, in milliseconds or in `unit`, with any fraction.
    /// Example: `["time/diff", 129600000, 0, "days"]` gives `1.5`.
    "time/diff" => fn diff(a: f64, b: f64, unit: Option<&str>) -> Result<f64> {
        Ok((a - b) / unit.map_or(Ok(1.0), |unit| milliseconds(&diff::ENTRY, unit))?)
    }
}

#[inline]
fn milliseconds(builtin: &Builtin, unit: &str) -> Result<f64> {
    match unit {
        "seconds" => Ok(1e3),
        "minutes" => Ok(60e3),
        "hours" => Ok(3_600e3),
        "days" => Ok(86_400e3),
        _ => Err(unusable(
            builtin,
            format_args!(
                r#"the unit {} is not "seconds", "minutes", "hours" or "days""#,
                excerpt(unit)
            ),
        )),
    }
}

#[cfg(feature = "time")]
mod calendar {
    use chrono::{DateTime, Datelike, SecondsFormat, Timelike, Utc};

    use super::{Builtin, Number, Object, Result, Text, unusable};

    const DATE_LENGTH: usize = "2026-01-31".len();

    pub(super) fn parse(text: &str) -> Result<Option<Number>> {
        lion_core::limits::meter::scan(text.len())?;
        // A date goes through the same strict parser, since chrono's date parser allows `2026-1-1`.
        let time = match text.len() {
            DATE_LENGTH => DateTime::parse_from_rfc3339(&format!("{text}T00:00:00Z")),
            _ => DateTime::parse_from_rfc3339(text),
        };
        // Chrono also takes U+2212 as the sign of an offset, which RFC 3339 does not.
        Ok(time
            .ok()
            .filter(|_| text.is_ascii())
            .map(|time| Number::from_i64(time.timestamp_millis())))
    }

    pub(super) fn format(time: f64) -> Result<Text> {
        Ok(date(&super::format::ENTRY, time)?
            .to_rfc3339_opts(SecondsFormat::Millis, true)
            .into())
    }

    pub(super) fn parts(time: f64) -> Result<Object> {
        let date = date(&super::parts::ENTRY, time)?;
        let parts = [
            ("year", date.year().unsigned_abs()),
            ("month", date.month()),
            ("day", date.day()),
            ("hour", date.hour()),
            ("minute", date.minute()),
            ("second", date.second()),
            ("millisecond", date.timestamp_subsec_millis()),
            ("weekday", date.weekday().number_from_monday()),
        ];
        Ok(Object::from_distinct(
            parts
                .map(|(key, part)| (Text::constant(key), part.into()))
                .into(),
        ))
    }

    /// RFC 3339 has four digits for the year.
    fn date(builtin: &Builtin, time: f64) -> Result<DateTime<Utc>> {
        let date = DateTime::from_timestamp_millis(time.floor() as i64)
            .filter(|date| time.is_finite() && (0..=9999).contains(&date.year()));
        date.ok_or_else(|| {
            unusable(
                builtin,
                format_args!(
                    "{} is not a time in the years 0 to 9999",
                    Number::double(time)
                ),
            )
        })
    }
}

#[cfg(not(feature = "time"))]
mod calendar {
    use super::{Number, Object, Result, Text};

    pub(super) fn parse(_: &str) -> Result<Option<Number>> {
        Err(super::parse::ENTRY.unsupported())
    }

    pub(super) fn format(_: f64) -> Result<Text> {
        Err(super::format::ENTRY.unsupported())
    }

    pub(super) fn parts(_: f64) -> Result<Object> {
        Err(super::parts::ENTRY.unsupported())
    }
}
