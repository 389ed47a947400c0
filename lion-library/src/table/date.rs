//! The dates in decision tables, which work without the feature `time`.

use std::fmt;

const LENGTH: usize = "2025-03-31".len();
const LAST_YEAR: u32 = 9999;

/// A day of the Gregorian calendar.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Date {
    year: u32,
    month: u32,
    day: u32,
}

impl Date {
    fn new(year: u32, month: u32, day: u32) -> Option<Self> {
        let is_leap =
            year.is_multiple_of(4) && (!year.is_multiple_of(100) || year.is_multiple_of(400));
        let days = match month {
            2 => 28 + u32::from(is_leap),
            4 | 6 | 9 | 11 => 30,
            1..=12 => 31,
            _ => return None,
        };
        (year <= LAST_YEAR && (1..=days).contains(&day)).then_some(Self { year, month, day })
    }

    /// Reads `YYYY-MM-DD`.
    pub fn parse(text: &str) -> Option<Self> {
        let bytes: &[u8; LENGTH] = text.as_bytes().try_into().ok()?;
        let [year @ .., b'-', _, _, b'-', _, _] = bytes else {
            return None;
        };
        let number = |digits: &[u8]| {
            let append = |sum, digit: &u8| Some(sum * 10 + char::from(*digit).to_digit(10)?);
            digits.iter().try_fold(0, append)
        };
        Self::new(number(year)?, number(&bytes[5..7])?, number(&bytes[8..])?)
    }

    /// Reads a date, or the date that a time of day follows.
    pub(super) fn starting(text: &str) -> Option<Self> {
        let (date, time) = text.split_at_checked(LENGTH)?;
        match time.as_bytes() {
            [] | [b'T' | b' ', b'0'..=b'2', b'0'..=b'9', b':', ..] => Self::parse(date),
            _ => None,
        }
    }

    /// The number `YYYYMMDD`, which orders dates.
    pub fn key(self) -> u32 {
        (self.year * 100 + self.month) * 100 + self.day
    }

    /// The date that has this [key](Self::key).
    pub fn from_key(key: u32) -> Option<Self> {
        Self::new(key / 10_000, key / 100 % 100, key % 100)
    }

    /// The day after.
    pub fn next(self) -> Option<Self> {
        Self::new(self.year, self.month, self.day + 1)
            .or_else(|| Self::new(self.year, self.month + 1, 1))
            .or_else(|| Self::new(self.year + 1, 1, 1))
    }

    /// The day before.
    pub fn previous(self) -> Option<Self> {
        let last_of = |month| {
            (28..=31)
                .rev()
                .find_map(|day| Self::new(self.year, month, day))
        };
        Self::new(self.year, self.month, self.day - 1)
            .or_else(|| last_of(self.month - 1))
            .or_else(|| Self::new(self.year.checked_sub(1)?, 12, 31))
    }
}

impl fmt::Display for Date {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:04}-{:02}-{:02}", self.year, self.month, self.day)
    }
}
