//! Lets a build script choose which rules and sides are compiled at all.

use crate::sides::{INTERPRETER, JSON, STRUCTS, VALUE};

/// The names among `known` that `LION_BENCH_ONLY` lists, or all of them.
pub fn rules(known: &[String]) -> Vec<String> {
    let Some(mut names) = listed_in("LION_BENCH_ONLY") else {
        return known.to_vec();
    };
    // Not an error, since one build can hold several benchmarks, each with its own rules.
    for name in names.extract_if(.., |name| !known.contains(name)) {
        println!("cargo::warning=LION_BENCH_ONLY lists {name:?}, which is no rule of this crate");
    }
    names
}

/// Sets `cfg(side = "…")` for the sides that `LION_BENCH_SIDES` lists, or for all.
pub fn configure_sides() {
    let known = [STRUCTS, VALUE, JSON, INTERPRETER].map(String::from);
    println!("cargo::rustc-check-cfg=cfg(side, values(any()))");
    for side in listed_in("LION_BENCH_SIDES").unwrap_or(known.to_vec()) {
        assert!(
            known.contains(&side),
            "LION_BENCH_SIDES lists {side:?}, which is none of {known:?}"
        );
        println!("cargo::rustc-cfg=side={side:?}");
    }
}

fn listed_in(variable: &str) -> Option<Vec<String>> {
    println!("cargo::rerun-if-env-changed={variable}");
    let list = std::env::var(variable)
        .ok()
        .filter(|list| !list.is_empty())?;
    Some(list.split(',').map(str::to_owned).collect())
}
