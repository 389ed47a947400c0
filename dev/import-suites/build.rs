//! Imports and compiles the suites' rules, only if `LION_SUITES_COMPILE` asks for it.

#[allow(dead_code, reason = "the answers are for the runner")]
#[path = "src/suites.rs"]
mod suites;

use std::collections::BTreeSet;
use std::error::Error;
use std::fmt::Write;
use std::path::PathBuf;
use std::{env, fs};

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-env-changed=LION_SUITES_COMPILE");
    let output = PathBuf::from(env::var("OUT_DIR")?);
    let mut entries = String::new();
    for (index, program) in programs()?.iter().enumerate() {
        let file = output.join(format!("rule-{index}.json"));
        fs::write(&file, program)?;
        writeln!(entries, "compile!({:?}),", file.display().to_string())?;
    }
    fs::write(output.join("compiled.rs"), format!("&[{entries}]"))?;
    Ok(())
}

fn programs() -> Result<BTreeSet<String>, Box<dyn Error>> {
    let Ok(selection) = env::var("LION_SUITES_COMPILE") else {
        return Ok(BTreeSet::new());
    };
    println!("cargo::rerun-if-env-changed=LION_SUITES");
    let is_wanted: fn(&suites::Case) -> bool = match selection.as_str() {
        "all" => |_| true,
        "timed" => suites::Case::is_timed,
        _ => return Err("LION_SUITES_COMPILE must be `all` or `timed`".into()),
    };
    let cases = suites::all()?.into_iter().flat_map(|suite| suite.cases);
    let imported = cases
        .filter(is_wanted)
        .filter_map(|case| case.import().ok());
    Ok(imported.collect())
}
