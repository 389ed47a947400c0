//! The builtins that tail calls and accumulators are rewritten to. Programs cannot name them.
