//! Imports the JSONLogic workloads, for `src/imported.rs`.

#[path = "src/peers/jsonlogic.rs"]
mod jsonlogic;

use std::error::Error;
use std::fmt::Write;
use std::path::PathBuf;
use std::{env, fs};

use lion_import::{Dialect, import};

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=build.rs");
    let mut functions = String::new();
    for (name, rule) in [
        ("pricing", jsonlogic::pricing()),
        ("screening", jsonlogic::screening()),
        ("routing", jsonlogic::routing()),
    ] {
        let imported = import(&rule.to_string(), Dialect::JsonLogic);
        let program = imported.map_err(|report| report.message)?.program;
        let signature = "(order: &lion::Value) -> Result<lion::Value, lion::Error>";
        writeln!(functions, "pub fn {name}{signature} {{ {program} }}")?;
    }
    let file = PathBuf::from(env::var("OUT_DIR")?).join("imported.rs");
    fs::write(file, format!("lion::rules! {{ {functions} }}"))?;
    Ok(())
}
