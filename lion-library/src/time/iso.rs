//! Reads ISO 8601 calendar dates and times, in the extended or the basic format.

use chrono::{NaiveDate, NaiveTime};

use super::{DAY, HOUR, MINUTE, SECOND};

/// A date and time as it is written.
pub(super) struct Written {
    /// In milliseconds since 1970 on the writer's clock.
    pub(super) local: i64,
    /// How far that clock is ahead of UTC, if the text says.
    pub(super) offset: Option<i64>,
}

#[inline]
pub(super) fn read(text: &str) -> Option<Written> {
    let mut rest = Rest(text.as_bytes());
    let mut written = Written {
        local: rest.date()?,
        offset: None,
    };
    if rest.skips(b"Tt ") {
        written.local += rest.time_of_day()?;
        if !rest.0.is_empty() {
            written.offset = Some(rest.offset()?);
        }
    }
    rest.0.is_empty().then_some(written)
}

/// The text that is still to be read.
struct Rest<'a>(&'a [u8]);

impl Rest<'_> {
    fn date(&mut self) -> Option<i64> {
        let year = self.pair()? * 100 + self.pair()?;
        let is_extended = self.skips(b"-");
        let month = self.pair()?;
        if self.skips(b"-") != is_extended {
            return None;
        }
        let date = NaiveDate::from_ymd_opt(year as i32, month as u32, self.pair()? as u32)?;
        Some(date.and_time(NaiveTime::MIN).and_utc().timestamp_millis())
    }

    /// Hours, then perhaps minutes and seconds. The last of them may have a fraction.
    fn time_of_day(&mut self) -> Option<i64> {
        let hours = self.pair()?;
        let mut time = hours * HOUR;
        let mut last_unit = HOUR;
        let is_extended = self.0.starts_with(b":");
        // The 60th second is a leap second.
        for (unit, most) in [(MINUTE, 59), (SECOND, 60)] {
            let follows = if is_extended {
                self.skips(b":")
            } else {
                self.digit().is_some()
            };
            if !follows {
                break;
            }
            time += self.pair().filter(|count| *count <= most)? * unit;
            last_unit = unit;
        }
        if self.skips(b".,") {
            time += self.fraction_of(last_unit)?;
        }
        (hours < 24 || time == DAY).then_some(time)
    }

    /// Digits after a decimal mark, in whole milliseconds.
    fn fraction_of(&mut self, unit: i64) -> Option<i64> {
        const BILLION: i64 = 1_000_000_000;
        self.digit()?;
        let mut billionths = 0;
        let mut weight = BILLION;
        while let Some(digit) = self.digit() {
            weight /= 10;
            billionths += digit * weight;
            self.0 = &self.0[1..];
        }
        Some(billionths * unit / BILLION)
    }

    fn offset(&mut self) -> Option<i64> {
        if self.skips(b"Zz") {
            return Some(0);
        }
        let sign = if let Some(rest) = self.0.strip_prefix("−".as_bytes()) {
            self.0 = rest;
            -1
        } else if self.skips(b"-") {
            -1
        } else {
            self.skips(b"+").then_some(1)?
        };
        let hours = self.pair().filter(|hours| *hours < 24)?;
        let has_minutes = self.skips(b":") || !self.0.is_empty();
        let minutes = if has_minutes { self.pair()? } else { 0 };
        (minutes < 60).then_some(sign * (hours * HOUR + minutes * MINUTE))
    }

    /// The next digit, which stays unread.
    #[inline(always)]
    fn digit(&self) -> Option<i64> {
        let byte = self.0.first().filter(|byte| byte.is_ascii_digit())?;
        Some(i64::from(byte - b'0'))
    }

    /// Reads two digits.
    #[inline(always)]
    fn pair(&mut self) -> Option<i64> {
        let [tens @ b'0'..=b'9', ones @ b'0'..=b'9', rest @ ..] = self.0 else {
            return None;
        };
        self.0 = rest;
        Some(i64::from((tens - b'0') * 10 + (ones - b'0')))
    }

    /// Reads the next byte if it is one of `marks`.
    #[inline(always)]
    fn skips(&mut self, marks: &[u8]) -> bool {
        match self.0 {
            [first, rest @ ..] if marks.iter().any(|mark| mark == first) => {
                self.0 = rest;
                true
            }
            _ => false,
        }
    }
}
