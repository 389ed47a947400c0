//! Short names, decimals, times and the like.

#[path = "../../examples/invoice/main.rs"]
mod invoice;

mod calendar;
mod decimals;
mod exactness;
mod short_names;
mod texts;
