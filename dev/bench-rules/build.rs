//! Sets `cfg(rule = "rules/….json")` and `cfg(side = "…")` for what is to be compiled.

use lion_bench_timing::selection;

fn main() -> std::io::Result<()> {
    println!("cargo::rerun-if-changed=rules");
    let mut known = Vec::new();
    for entry in std::fs::read_dir("rules")? {
        let file = entry?.file_name();
        known.extend(
            file.to_string_lossy()
                .strip_suffix(".json")
                .map(String::from),
        );
    }
    println!("cargo::rustc-check-cfg=cfg(rule, values(any()))");
    println!("cargo::rustc-check-cfg=cfg(every_rule)");
    let chosen = selection::rules(&known);
    for name in &chosen {
        println!("cargo::rustc-cfg=rule=\"rules/{name}.json\"");
    }
    if chosen.len() == known.len() {
        println!("cargo::rustc-cfg=every_rule");
    }
    selection::configure_sides();
    Ok(())
}
