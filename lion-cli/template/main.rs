//! A Lion rule as a program. `build.rs` compiles the files under `rules/` to what is included here.

include!(concat!(env!("OUT_DIR"), "/rule.rs"));
