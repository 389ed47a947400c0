//! `lion import`.

use std::fs;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, Result, bail};
use lion_import::Dialect;
use lion_runtime::syntax::{Source, Sources, decode};

use crate::{load, print};

#[derive(clap::Args)]
pub(crate) struct Import {
    /// The file with the rule, or - for standard input
    file: PathBuf,
    /// The language that it is written in
    #[arg(long, value_name = "LANGUAGE")]
    from: Language,
}

#[derive(Clone, Copy, clap::ValueEnum)]
#[value(rename_all = "lower")]
enum Language {
    JsonLogic,
    CertLogic,
}

impl Import {
    pub(crate) fn run(self) -> Result<ExitCode> {
        let (name, text) = read(&self.file)?;
        let dialect = match self.from {
            Language::JsonLogic => Dialect::JsonLogic,
            Language::CertLogic => Dialect::CertLogic,
        };
        let imported = lion_import::import(&text, dialect);
        let sources = Sources(vec![Source::text(&name, None, text)]);
        match imported {
            Ok(imported) => {
                load::show(&sources, &imported.notes);
                print(imported.program.trim_end())?;
                Ok(ExitCode::SUCCESS)
            }
            Err(report) => {
                load::show(&sources, &[*report]);
                Ok(ExitCode::FAILURE)
            }
        }
    }
}

/// The name to show for `path`, and its text.
fn read(path: &Path) -> Result<(String, String)> {
    let mut bytes = Vec::new();
    let (name, read) = if path == Path::new("-") {
        ("<stdin>".into(), io::stdin().read_to_end(&mut bytes))
    } else {
        let read = fs::File::open(path).and_then(|mut file| file.read_to_end(&mut bytes));
        (path.display().to_string(), read)
    };
    read.with_context(|| format!("cannot read {name}"))?;
    let (text, fault) = decode(&bytes);
    if let Some((offset, cause)) = fault {
        let line = 1 + text[..offset].matches('\n').count();
        bail!("{name}:{line}: {cause}");
    }
    Ok((name, text))
}
