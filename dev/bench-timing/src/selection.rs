//! Lets a build script choose which rules and sides are compiled at all.

/// The names among `known` that `LION_BENCH_ONLY` lists, or all of them.
pub fn rules(known: &[String]) -> Vec<String> {
    listed_in("LION_BENCH_ONLY", known)
}

/// Sets `cfg(side = "…")` for the `known` sides that `LION_BENCH_SIDES` lists, or for all.
pub fn configure_sides(known: &[&str]) {
    let known: Vec<String> = known.iter().map(|side| side.to_string()).collect();
    println!("cargo::rustc-check-cfg=cfg(side, values(any()))");
    for side in listed_in("LION_BENCH_SIDES", &known) {
        println!("cargo::rustc-cfg=side={side:?}");
    }
}

fn listed_in(variable: &str, known: &[String]) -> Vec<String> {
    println!("cargo::rerun-if-env-changed={variable}");
    let list = std::env::var(variable).unwrap_or_default();
    if list.is_empty() {
        return known.to_vec();
    }
    let names: Vec<String> = list.split(',').map(str::to_owned).collect();
    for name in &names {
        assert!(
            known.contains(name),
            "{variable} lists {name:?}, which is none of {known:?}"
        );
    }
    names
}
