//! The files that every binary's cargo project has: its manifest, and Lion's own crates.

use std::path::Path;
use std::{fs, io};

use anyhow::{Context, Result};
use include_dir::{Dir, DirEntry};
use toml::{Table, Value};

/// The versions that this command was released with. Cargo drops those that a binary does not need.
pub(super) const LOCK: &str = include_str!(concat!(env!("OUT_DIR"), "/Cargo.lock"));
const WORKSPACE: &str = include_str!(concat!(env!("OUT_DIR"), "/Cargo.toml"));

/// Writes the project of the package `name`. `build` is any further part of the manifest.
pub(super) fn write(folder: &Path, name: &str, features: &[&str], build: &str) -> Result<()> {
    let manifest = include_str!("../../template/manifest.toml")
        .replace("{name}", name)
        .replace("{build}", build)
        .replace("{features}", &format!("{features:?}"));
    write_file(&folder.join("Cargo.toml"), manifest)?;

    let lion = folder.join("lion");
    let workspace = WORKSPACE.parse()?;
    write_file(&lion.join("LICENSE-MIT"), include_str!("../../LICENSE-MIT"))?;
    write_file(
        &lion.join("LICENSE-APACHE"),
        include_str!("../../LICENSE-APACHE"),
    )?;
    let others = [
        ("lion-reads", &lion_reads::SOURCES),
        ("lion-compiler", &lion_compiler::SOURCES),
        ("lion-stream", &lion_stream::SOURCES),
    ];
    for (name, (manifest, sources)) in lion_runtime::CRATES.into_iter().chain(others) {
        write_file(
            &lion.join(name).join("Cargo.toml"),
            standalone(name, &manifest.parse()?, &workspace)?,
        )?;
        write_all(&lion.join(name).join("src"), sources)?;
    }
    Ok(())
}

/// Leaves a file that is already right untouched, so that cargo keeps what it built from it.
/// Tells whether it wrote.
pub(super) fn write_file(path: &Path, contents: impl AsRef<[u8]>) -> Result<bool> {
    if fs::read(path).is_ok_and(|old| old == contents.as_ref()) {
        return Ok(false);
    }
    let written = path
        .parent()
        .map_or(Ok(()), fs::create_dir_all)
        .and_then(|()| fs::write(path, contents));
    written
        .map(|()| true)
        .with_context(|| format!("cannot write {}", path.display()))
}

fn write_all(root: &Path, sources: &Dir<'_>) -> Result<()> {
    let folder = root.join(sources.path());
    remove_others(&folder, sources)
        .with_context(|| format!("cannot clean {}", folder.display()))?;
    sources.entries().iter().try_for_each(|entry| match entry {
        DirEntry::Dir(inner) => write_all(root, inner),
        DirEntry::File(file) => write_file(&root.join(file.path()), file.contents()).map(drop),
    })
}

/// Another build of the command may have left files in the cache that would clash with these.
fn remove_others(folder: &Path, sources: &Dir<'_>) -> io::Result<()> {
    for found in fs::read_dir(folder).into_iter().flatten() {
        let (path, is_folder) =
            found.and_then(|found| Ok((found.path(), found.file_type()?.is_dir())))?;
        if !sources
            .entries()
            .iter()
            .any(|entry| entry.path().file_name() == path.file_name())
        {
            if is_folder {
                fs::remove_dir_all(path)
            } else {
                fs::remove_file(path)
            }?;
        }
    }
    Ok(())
}

/// A crate's manifest, from the workspace or from its package, as one that needs neither.
fn standalone(name: &str, manifest: &Table, workspace: &Table) -> Result<String> {
    let workspace = table(workspace, "workspace");
    let mut package = table(&workspace, "package");
    let own = table(manifest, "package").into_iter();
    package.extend(own.filter(|(_, value)| value.is_str()));
    package
        .retain(|key, _| ["name", "version", "edition", "rust-version", "license"].contains(&key));

    let shared = table(&workspace, "dependencies");
    let mut standalone = dependencies(name, manifest, &shared)?;
    let mut targets = Table::new();
    for (target, settings) in table(manifest, "target") {
        let settings = settings.as_table().cloned().unwrap_or_default();
        targets.insert(target, dependencies(name, &settings, &shared)?.into());
    }
    standalone.insert("target".into(), targets.into());
    standalone.insert("package".into(), package.into());
    standalone.insert("features".into(), table(manifest, "features").into());
    Ok(standalone.to_string())
}

/// The dependencies in a `section` of the crate `name`, with what they inherit from the `shared` ones.
fn dependencies(name: &str, section: &Table, shared: &Table) -> Result<Table> {
    let mut dependencies = table(section, "dependencies");
    for (dependency, settings) in &mut dependencies {
        let Some(settings) = settings.as_table_mut() else {
            continue;
        };
        if settings.remove("workspace").is_some() {
            match shared
                .get(dependency)
                .with_context(|| format!("{name} inherits an unknown `{dependency}`"))?
            {
                Value::Table(inherited) => inherit(settings, inherited),
                version => _ = settings.insert("version".into(), version.clone()),
            }
        }
        if dependency.starts_with("lion-") {
            settings.insert("path".into(), format!("../{dependency}").into());
        }
    }
    Ok(Table::from_iter([(
        "dependencies".into(),
        dependencies.into(),
    )]))
}

/// The table under `key`, which is empty if there is none.
fn table(parent: &Table, key: &str) -> Table {
    let found = parent.get(key).and_then(Value::as_table);
    found.cloned().unwrap_or_default()
}

/// Lists of features add up, as in cargo.
fn inherit(settings: &mut Table, inherited: &Table) {
    for (key, value) in inherited {
        match (settings.get_mut(key), value) {
            (Some(Value::Array(own)), Value::Array(more)) => own.extend_from_slice(more),
            _ => _ = settings.insert(key.clone(), value.clone()),
        }
    }
}
