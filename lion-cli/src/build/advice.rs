//! What to do about the usual failures of a build for another platform.

/// The cure for the failure that cargo told of in `log`, if it is known.
pub(super) fn advice(log: &str) -> Option<String> {
    let after = |start: &str| Some(log.split_once(start)?.1);
    let quoted_after = |start: &str| after(start)?.split(['`', '"']).next();
    if let Some(target) = quoted_after("`rustup target add ") {
        return Some(format!(
            "Rust's library for this target is missing; install it with `rustup target add {target}`"
        ));
    }
    if log.contains("cc-rs") {
        let compiler = quoted_after("failed to find tool \"")
            .map(|tool| format!(" (`{tool}` was not found)"))
            .unwrap_or_default();
        return Some(format!(
            "the stack that grows needs a working C compiler for the target{compiler}; install one, \
             such as gcc-aarch64-linux-gnu, musl-tools or mingw-w64, or name one in the variable TARGET_CC"
        ));
    }
    let has_no_linker = log.contains("linker `") || log.contains("linking with `");
    has_no_linker.then(|| {
        "it needs a linker for the target; install one, and name it as `linker` under \
         `[target.TRIPLE]` in .cargo/config.toml"
            .into()
    })
}
