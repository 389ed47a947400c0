//! What emitted code needs for exact decimals.

pub use lion_library::Decimal;
