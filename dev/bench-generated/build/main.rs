//! Writes the chosen rules, their twins in Rust, and the function that gives their sides.

// The library uses the parts that this script does not.
#[allow(dead_code)]
#[path = "../src/table.rs"]
mod table;
mod twin;

use std::path::{Path, PathBuf};
use std::{env, fs, io};

use lion_bench_timing::selection;
use table::Table;

fn main() -> io::Result<()> {
    let folder = PathBuf::from(env::var_os("OUT_DIR").expect("cargo sets OUT_DIR"));
    let mut tables = Table::all();
    if env::var_os("CARGO_FEATURE_LARGE").is_none() {
        tables.retain(|table| table.rows.len() < 1000);
    }
    let chosen = selection::rules(&tables.iter().map(Table::name).collect::<Vec<_>>());
    tables.retain(|table| chosen.contains(&table.name()));
    selection::configure_sides();

    let mut code = String::new();
    let mut entries = String::new();
    for table in &tables {
        let name = table.name();
        let file = folder.join(format!("{name}.json"));
        fs::write(&file, table.to_lion())?;
        code += &module(table, &file);
        entries += &format!("({name:?}, {name}::sides),");
    }
    code += &format!("const COMPILED: &[(&str, Sides)] = &[{entries}];\n");
    fs::write(folder.join("compiled.rs"), code)
}

fn module(table: &Table, file: &Path) -> String {
    format!(
        "mod {} {{\nuse super::*;\ncompile!({:?}, {});\n{}}}\n",
        table.name(),
        file.display().to_string(),
        twin::result_type(table.kind),
        twin::function(table),
    )
}
