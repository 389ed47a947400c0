//! Short names, decimals, times and the like.
