//! Short names, decimals, times and the like.

mod short_names;
