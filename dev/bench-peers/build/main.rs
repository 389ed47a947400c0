//! Imports the JSONLogic rules of `src/imported.rs`, and writes the tables of `src/tables.rs`.

#[path = "../src/peers/jsonlogic.rs"]
mod jsonlogic;
#[allow(dead_code, reason = "the answers are for the runner")]
#[path = "../../import-suites/src/suites.rs"]
mod suites;
mod types;

use std::error::Error;
use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::{env, fs};

use lion_bench_build::tariff;
use lion_import::{Dialect, import};

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=build");
    println!("cargo::rerun-if-env-changed=LION_SUITES_COMPILE");
    let out = PathBuf::from(env::var("OUT_DIR")?);
    write_imported(&out)?;
    write_suite(&out)?;
    write_tables(&out)
}

fn write_tables(out: &Path) -> Result<(), Box<dyn Error>> {
    let write = |size: usize| {
        let file = out.join(format!("tariff-{size}.csv"));
        fs::write(&file, tariff::csv(&tariff::rows(size))).map(|()| file.display().to_string())
    };
    let rules = tariff::rules(&[("small", &write(1000)?), ("large", &write(10_000)?)]);
    Ok(fs::write(out.join("tables.rs"), rules)?)
}

fn write_imported(out: &Path) -> Result<(), Box<dyn Error>> {
    let mut functions = String::new();
    for (name, rule) in [
        ("pricing", jsonlogic::pricing()),
        ("screening", jsonlogic::screening()),
        ("routing", jsonlogic::routing()),
    ] {
        let imported = import(&rule.to_string(), Dialect::JsonLogic);
        let program = imported.map_err(|report| report.message)?.program;
        for (suffix, input) in [("", "lion::Value"), ("_on_structs", "super::Order")] {
            let signature = format!("(order: &{input}) -> Result<lion::Value, lion::Error>");
            writeln!(
                functions,
                "pub fn {name}{suffix}{signature} {{ {program} }}"
            )?;
        }
    }
    let file = out.join("imported.rs");
    fs::write(file, format!("lion::rules! {{ {functions} }}"))?;
    Ok(())
}

/// Writes each timed case of the suite as a rule on the Rust types of its data.
fn write_suite(out: &Path) -> Result<(), Box<dyn Error>> {
    let all = match env::var_os("LION_SUITES_COMPILE") {
        Some(_) => suites::all()?,
        None => Vec::new(),
    };
    let cases = all.into_iter().flat_map(|suite| suite.cases);
    let mut entries = String::new();
    for case in cases.filter(suites::Case::is_timed) {
        let mut structs = types::Structs::default();
        let input = structs.type_of(&case.data);
        let program = case.import()?;
        let signature =
            format!("(data: &{input}) -> std::result::Result<lion::Value, lion::Error>");
        writeln!(
            entries,
            "|data| {{ {structs} lion::rules! {{ fn rule{signature} {{ {program} }} }} on_structs(rule, data) }},"
        )?;
    }
    Ok(fs::write(out.join("suite.rs"), format!("&[{entries}]"))?)
}
