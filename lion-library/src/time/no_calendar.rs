//! What stands in for the calendar while the feature `time` is off.

use crate::lacking;
use lion_core::error::Result;
use lion_core::unboxed::Buffer;
use lion_core::value::{Number, Object};

pub(super) fn read(_: &str, _: Option<&str>) -> Result<f64> {
    Err(super::read::ENTRY.unsupported())
}

pub(super) fn parse(_: &str) -> Result<Option<Number>> {
    Err(super::parse::ENTRY.unsupported())
}

pub(super) fn format(_: f64, _: Option<&str>) -> Result<Buffer> {
    Err(super::format::ENTRY.unsupported())
}

pub(super) fn parts(_: f64, _: Option<&str>) -> Result<Object> {
    Err(super::parts::ENTRY.unsupported())
}

pub(super) fn add_months(_: f64, _: i64, _: Option<&str>) -> Result<f64> {
    Err(lacking(&super::add::ENTRY, "a month or a year", "time"))
}

pub(super) fn add_in_zone(_: f64, _: f64, _: i64, _: &str) -> Result<f64> {
    Err(lacking(&super::add::ENTRY, "a time zone", "zones"))
}

pub(super) fn months_between(_: f64, _: f64) -> Result<i64> {
    Err(lacking(&super::diff::ENTRY, "a month or a year", "time"))
}
