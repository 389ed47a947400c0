//! The names of the sides that [targets](crate::report::targets) refer to.
//!
//! A name that ends in `_JSON` starts from a `&serde_json::Value`. The others start from values
//! that were built in the engine's own form before timing.

/// Hand-written Rust on structs and plain numbers.
pub const BY_HAND: &str = "Rust by hand";
/// Hand-written Rust in `v["key"]` and `json!` style.
pub const BY_HAND_JSON: &str = "Rust by hand, serde_json";
/// [`BY_HAND_JSON`] from two threads at once, which shows what the machine's second core adds.
pub const BY_HAND_TWO_THREADS: &str = "Rust by hand, serde_json, 2 threads";

/// `rules!` with derived structs in and out.
pub const RULES_STRUCTS: &str = "Lion rules!, structs";
/// `rules!` on `lion::Value`.
pub const RULES: &str = "Lion rules!";
/// `rules!` on `serde_json::Value`.
pub const RULES_JSON: &str = "Lion rules!, serde_json";
/// [`RULES`] called from two threads at once, as wall time per record.
pub const RULES_TWO_THREADS: &str = "Lion rules!, 2 threads";
/// A block with an `Env`.
pub const BLOCK: &str = "Lion block";
/// The interpreter on `lion::Value`.
pub const INTERPRETER: &str = "Lion interpreter";

/// LuaJIT through mlua, on tables.
pub const LUAJIT: &str = "LuaJIT";
/// LuaJIT through mlua, converting each record.
pub const LUAJIT_JSON: &str = "LuaJIT, serde_json";
/// datalogic-rs on `ParsedData`.
pub const DATALOGIC: &str = "datalogic-rs";
/// datalogic-rs, converting each record.
pub const DATALOGIC_JSON: &str = "datalogic-rs, serde_json";
/// zen-expression on `Variable`s.
pub const ZEN: &str = "zen-expression";
/// zen-expression, converting each record.
pub const ZEN_JSON: &str = "zen-expression, serde_json";
/// rhai on a prebuilt `Scope`.
pub const RHAI: &str = "rhai";
/// rhai, converting each record.
pub const RHAI_JSON: &str = "rhai, serde_json";
/// cel on a prebuilt `Context`.
pub const CEL: &str = "cel";
/// cel, converting each record.
pub const CEL_JSON: &str = "cel, serde_json";

/// Every peer on its own values.
pub const PEERS: &[&str] = &[LUAJIT, DATALOGIC, ZEN, RHAI, CEL];
/// Every peer from `serde_json::Value`.
pub const PEERS_JSON: &[&str] = &[LUAJIT_JSON, DATALOGIC_JSON, ZEN_JSON, RHAI_JSON, CEL_JSON];
