//! `--emit-crate`: a cargo project that keeps the rule as JSON, and needs nothing outside itself
//! but the registry.

use std::fs;
use std::path::{Component, Path, PathBuf};

use anyhow::{Context, Result, ensure};
use lion_runtime::library::FEATURES;
use lion_runtime::lower::{Imports, Lowered, Root, lower};
use lion_stream::messages;
use quote::quote;

use super::layout::formatted;
use super::project::{self, write_file};
use super::{RuleToBuild, cargo, folder_of};

const BUILD_DEPENDENCIES: &str = r#"
[build-dependencies]
lion-runtime = { path = "lion/lion-runtime", features = {features} }
lion-stream = { path = "lion/lion-stream", features = ["generate"] }
"#;

const IMMOVABLE: &str =
    "the rule's files cannot be copied into a crate; import them by relative paths";

pub(super) fn emit(folder: &Path, source: &RuleToBuild, program: &Lowered) -> Result<()> {
    let rule = &source.rules;
    let is_empty =
        fs::read_dir(folder).map_or(!folder.exists(), |mut entries| entries.next().is_none());
    ensure!(
        is_empty,
        "{} already exists; --emit-crate overwrites nothing",
        folder.display()
    );
    // A trial, so that a refusal leaves nothing behind.
    let trial = tempfile::tempdir()?;
    let path = trial.path().join(copy_rules(trial.path(), rule, program)?);
    let copy = Root::File {
        name: rule.display().to_string(),
        path,
    };
    lion_runtime::console::capture(|| lower(copy, &Imports::Under(trial.path().into())))
        .0
        .ok()
        .context(IMMOVABLE)?;

    let copied = copy_rules(folder, rule, program)?;
    project::write(folder, &package_name(rule), &FEATURES, BUILD_DEPENDENCIES)?;
    for (name, contents) in [
        ("Cargo.lock", project::LOCK),
        (".gitignore", "/target\n"),
        ("README.md", include_str!("../../template/readme.md")),
        ("src/main.rs", include_str!("../../template/main.rs")),
        ("build.rs", &script(&copied, source)?),
    ] {
        write_file(&folder.join(name), contents)?;
    }
    if let Err(cause) = cargo::trim_lock_file(folder) {
        messages::warning(format_args!(
            "{cause:#}; run `cargo update --workspace` in the crate before a build with --locked"
        ));
    }
    Ok(())
}

/// Copies the program's files under `rules/` as they lie to each other. Gives the rule's new path.
fn copy_rules(folder: &Path, rule: &Path, program: &Lowered) -> Result<PathBuf> {
    let mut files = Vec::new();
    for source in &program.sources.0 {
        let path = source
            .path
            .as_ref()
            .and_then(|path| path.strip_prefix(rule.parent()?).ok());
        files.push((
            path.filter(|path| path.is_relative()).context(IMMOVABLE)?,
            source.text.as_deref(),
        ));
    }
    let climb = files.iter().map(|(path, _)| climb(path)).max().unwrap_or(0);
    let home = folder_of(rule).canonicalize()?;
    let names: Vec<_> = home
        .components()
        .filter(|part| matches!(part, Component::Normal(_)))
        .collect();
    let mut start = PathBuf::from("rules");
    start.extend(&names[names.len().checked_sub(climb).context(IMMOVABLE)?..]);
    for (path, text) in &files {
        write_file(&folder.join(&start).join(path), text.unwrap_or_default())?;
    }
    Ok(start.join(rule.file_name().unwrap_or_default()))
}

/// How many folders above its start `path` reaches on its way.
fn climb(path: &Path) -> usize {
    let heights = path.components().scan(0_isize, |height, part| {
        *height += isize::from(part == Component::ParentDir)
            - isize::from(matches!(part, Component::Normal(_)));
        Some(*height)
    });
    heights
        .max()
        .and_then(|height| height.try_into().ok())
        .unwrap_or(0)
}

/// The suffix keeps it apart from the dependencies and from the names that cargo reserves.
fn package_name(rule: &Path) -> String {
    let stem = rule
        .file_stem()
        .unwrap_or_default()
        .to_string_lossy()
        .to_ascii_lowercase();
    let words = stem
        .trim_start_matches(|c: char| !c.is_ascii_alphabetic())
        .split(|c: char| !c.is_ascii_alphanumeric());
    words
        .filter(|word| !word.is_empty())
        .chain(["rule"])
        .collect::<Vec<_>>()
        .join("-")
}

fn script(rule: &Path, source: &RuleToBuild) -> Result<String> {
    // Every platform reads `/`.
    let parts: Option<Vec<&str>> = rule.iter().map(|part| part.to_str()).collect();
    let rule = parts.context("the rule's path is not Unicode")?.join("/");
    let settings = source.fixed().settings();
    let allow = source.checking.allow.iter().map(|lint| lint.name());
    let deny_warnings = source.checking.deny_warnings;
    formatted(quote! {
        #![doc = " Compiles the rule to Rust whenever one of its files changes."]

        fn main() -> std::process::ExitCode {
            let script = lion_stream::generate::Script {
                rule: #rule, #settings, allow: &[#(#allow),*], deny_warnings: #deny_warnings
            };
            script.run()
        }
    })
}
