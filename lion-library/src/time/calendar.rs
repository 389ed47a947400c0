//! Times as dates. A *local* time counts milliseconds as a time does, but on the clocks of a zone.

use std::fmt::Write;
use std::ops::Range;

use chrono::{DateTime, Datelike, Months, NaiveDateTime, Timelike};

use super::zone::Zone;
use super::{DAY, MINUTE, iso};
use crate::{Builtin, unusable};
use lion_core::error::{Error, Result};
use lion_core::limits::meter;
use lion_core::unboxed::Buffer;
use lion_core::value::print::excerpt;
use lion_core::value::{Number, Object, Text};

const DATE_LENGTH: usize = "2026-01-31".len();

/// The years 0 to 9999, since RFC 3339 has four digits for one.
const YEARS: Range<i64> = -719_528 * DAY..2_932_897 * DAY;

#[inline]
pub(super) fn read(text: &str, zone: Option<&str>) -> Result<f64> {
    meter::scan(text.len())?;
    let zone = Zone::named(&super::read::ENTRY, zone)?;
    let written = iso::read(text).ok_or_else(|| unreadable(text))?;
    let time = match written.offset {
        Some(offset) => written.local - offset,
        None => zone.time_of(written.local),
    };
    Ok(time as f64)
}

#[cold]
fn unreadable(text: &str) -> Error {
    const EXAMPLES: &str = r#""2026-01-31" or "2026-01-31T09:30+01:00""#;
    unusable(
        &super::read::ENTRY,
        format_args!(
            "{} is not an ISO 8601 date or time, such as {EXAMPLES}",
            excerpt(text)
        ),
    )
}

pub(super) fn parse(text: &str) -> Result<Option<Number>> {
    meter::scan(text.len())?;
    let time = if text.len() == DATE_LENGTH {
        // With these dashes, a text of this length can only be a date.
        let is_date = matches!(text.as_bytes(), [_, _, _, _, b'-', _, _, b'-', _, _]);
        iso::read(text).filter(|_| is_date).map(|date| date.local)
    } else {
        // Chrono also takes U+2212 as the sign of an offset, which RFC 3339 does not.
        let time = DateTime::parse_from_rfc3339(text).ok();
        time.filter(|_| text.is_ascii())
            .map(|time| time.timestamp_millis())
    };
    Ok(time.map(Number::from_i64))
}

pub(super) fn format(time: f64, zone: Option<&str>) -> Result<Buffer> {
    let builtin = &super::format::ENTRY;
    let zone = Zone::named(builtin, zone)?;
    // RFC 3339 cannot show the seconds that an offset had before standard time.
    let minutes = zone.offset_at(time.floor() as i64) / MINUTE;
    let date = date(builtin, time, minutes * MINUTE)?;
    let mut text = Buffer::new();
    _ = write!(
        text,
        "{:04}-{:02}-{:02}T{:02}:{:02}:{:02}.{:03}",
        date.year(),
        date.month(),
        date.day(),
        date.hour(),
        date.minute(),
        date.second(),
        date.and_utc().timestamp_subsec_millis()
    );
    let sign = if minutes < 0 { '-' } else { '+' };
    _ = match minutes.abs() {
        0 => text.write_char('Z'),
        size => write!(text, "{sign}{:02}:{:02}", size / 60, size % 60),
    };
    Ok(text)
}

pub(super) fn parts(time: f64, zone: Option<&str>) -> Result<Object> {
    let builtin = &super::parts::ENTRY;
    let offset = Zone::named(builtin, zone)?.offset_at(time.floor() as i64);
    let date = date(builtin, time, offset)?;
    let parts = [
        ("year", date.year().unsigned_abs()),
        ("month", date.month()),
        ("day", date.day()),
        ("hour", date.hour()),
        ("minute", date.minute()),
        ("second", date.second()),
        ("millisecond", date.and_utc().timestamp_subsec_millis()),
        ("weekday", date.weekday().number_from_monday()),
    ];
    let entries = parts.map(|(key, part)| (Text::constant(key), part.into()));
    Ok(Object::from_distinct(entries.into()))
}

pub(super) fn add_months(time: f64, months: i64, zone: Option<&str>) -> Result<f64> {
    let zone = Zone::named(&super::add::ENTRY, zone)?;
    on_calendar(time, &zone, |date| months_later(date, months))
}

/// Adds `amount` units of `length` milliseconds. Whole days are those of the zone's calendar.
pub(super) fn add_in_zone(time: f64, amount: f64, length: i64, zone: &str) -> Result<f64> {
    let zone = Zone::named(&super::add::ENTRY, Some(zone))?;
    if length < DAY {
        return Ok(time + amount * length as f64);
    }
    let days = amount * (length / DAY) as f64;
    let whole_days = chrono::TimeDelta::try_days(days as i64).filter(|_| days.is_finite());
    let later = on_calendar(time, &zone, |date| date.checked_add_signed(whole_days?))?;
    Ok(later + days.fract() * DAY as f64)
}

/// The time at which the clocks of `zone` show what `change` makes of the date at `time`.
fn on_calendar(
    time: f64,
    zone: &Zone,
    change: impl FnOnce(NaiveDateTime) -> Option<NaiveDateTime>,
) -> Result<f64> {
    let builtin = &super::add::ENTRY;
    let before = date(builtin, time, zone.offset_at(time.floor() as i64))?;
    let after = change(before);
    // Clocks show some times twice, so going by them could move a time that should stay.
    if after == Some(before) {
        return Ok(time);
    }
    let local = after
        .map(|date| date.and_utc().timestamp_millis())
        .filter(|local| YEARS.contains(local))
        .ok_or_else(|| unusable(builtin, "the result is not in the years 0 to 9999"))?;
    Ok(zone.time_of(local) as f64 + (time - time.floor()))
}

/// The completed months from `b` to `a`.
pub(super) fn months_between(a: f64, b: f64) -> Result<i64> {
    if a < b {
        return months_between(b, a).map(|months| -months);
    }
    let later = date(&super::diff::ENTRY, a, 0)?;
    let earlier = date(&super::diff::ENTRY, b, 0)?;
    let count = |date: NaiveDateTime| i64::from(date.year()) * 12 + i64::from(date.month());
    let months = count(later) - count(earlier);
    let is_complete = months_later(earlier, months).is_some_and(|end| end <= later);
    Ok(if is_complete { months } else { months - 1 })
}

fn months_later(date: NaiveDateTime, months: i64) -> Option<NaiveDateTime> {
    let size = Months::new(months.unsigned_abs().try_into().ok()?);
    if months < 0 {
        date.checked_sub_months(size)
    } else {
        date.checked_add_months(size)
    }
}

/// What clocks that are `offset` ahead of UTC show at `time`.
fn date(builtin: &Builtin, time: f64, offset: i64) -> Result<NaiveDateTime> {
    let local = (time.floor() as i64).saturating_add(offset);
    let date = DateTime::from_timestamp_millis(local)
        .filter(|_| time.is_finite() && YEARS.contains(&local));
    date.map(|date| date.naive_utc()).ok_or_else(|| {
        let time = Number::double(time);
        unusable(
            builtin,
            format_args!("{time} is not a time in the years 0 to 9999"),
        )
    })
}
