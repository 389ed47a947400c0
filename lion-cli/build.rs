//! Finds the lock file and the workspace's manifest, whose versions built binaries use too.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn main() -> io::Result<()> {
    let out = PathBuf::from(env::var_os("OUT_DIR").ok_or(io::ErrorKind::NotFound)?);
    // A package has a lock file of its own, and its manifest inherits nothing.
    let is_packaged = !fs::read_to_string("Cargo.toml")?.contains("workspace = true");
    for name in ["Cargo.toml", "Cargo.lock"] {
        let path = Path::new(if is_packaged { "." } else { ".." }).join(name);
        if path.exists() {
            println!("cargo::rerun-if-changed={}", path.display());
        }
        fs::write(out.join(name), fs::read(path).unwrap_or_default())?;
    }
    Ok(())
}
