//! Short names, decimals, times and the like.

mod calendar;
mod decimals;
mod exactness;
mod short_names;
mod texts;
