//! Checks imported rules against the JSONLogic and CertLogic suites, from a folder that you supply.
//!
//! ```sh
//! LION_SUITES=/path/to/folder cargo run -p lion-import-suites
//! LION_SUITES=/path/to/folder LION_SUITES_COMPILE=all cargo run -p lion-import-suites
//! ```
//!
//! The first interprets the rules, and the second also compiles them. `LION_SUITES_COMPILE=timed`
//! compiles only those that `dev/bench-peers` times. The suites are no part of this project. The
//! folder holds:
//!
//! | Folder | Content |
//! |---|---|
//! | `jsonlogic-compat` | the suites of json-logic/compat-tables, with their `index.json` |
//! | `certlogic-spec` | the CertLogic test suite of ehn-dcc-development/eu-dcc-business-rules |
//! | `eu-dcc-rules` | `rules.jsonl` and `valueSets.json` as `dev/bench-eu` describes, each line with its `rule` |

pub mod suites;

use lion::{Error, Value};

/// A compiled rule.
pub type Rule = fn(&Value) -> Result<Value, Error>;

#[allow(unused_macros, reason = "by default nothing is compiled")]
macro_rules! compile {
    ($file:tt) => {{
        lion::rules! { fn rule(data: &Value) -> Result<Value, Error> = $file; }
        (include_str!($file), rule)
    }};
}

/// Each program that was compiled, with its function.
static COMPILED: &[(&str, Rule)] = include!(concat!(env!("OUT_DIR"), "/compiled.rs"));

/// The function that `program` was compiled to, if it was.
pub fn compiled(program: &str) -> Option<Rule> {
    let entry = COMPILED.iter().find(|(text, _)| *text == program);
    entry.map(|(_, rule)| *rule)
}
