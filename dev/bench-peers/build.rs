//! Imports the JSONLogic workloads, for `src/imported.rs`, and writes the tables of `src/tables.rs`.

#[path = "src/peers/jsonlogic.rs"]
mod jsonlogic;

use std::error::Error;
use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::{env, fs};

use lion_bench_build::tariff;
use lion_import::{Dialect, import};

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=build.rs");
    let out = PathBuf::from(env::var("OUT_DIR")?);
    write_imported(&out)?;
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
        let signature = "(order: &lion::Value) -> Result<lion::Value, lion::Error>";
        writeln!(functions, "pub fn {name}{signature} {{ {program} }}")?;
    }
    let file = out.join("imported.rs");
    fs::write(file, format!("lion::rules! {{ {functions} }}"))?;
    Ok(())
}
