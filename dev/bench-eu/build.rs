//! Compiles the rules only if `LION_EU_RULES` names their folder.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

use lion_bench_timing::selection;

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-env-changed=LION_EU_RULES");
    selection::configure_sides();
    let code = match env::var_os("LION_EU_RULES") {
        Some(folder) => {
            let file = Path::new(&folder).join("in-lion.json");
            assert!(
                file.is_absolute() && file.is_file(),
                "LION_EU_RULES must be the absolute path of a folder that holds in-lion.json"
            );
            format!("compile!({:?});", file.display().to_string())
        }
        None => "compile!();".to_owned(),
    };
    let output = PathBuf::from(env::var_os("OUT_DIR").expect("cargo sets OUT_DIR"));
    fs::write(output.join("compiled.rs"), code)
}
