//! What emitted code needs for exact decimals.
