//! `lion build` and `lion expand`.

mod advice;
mod cargo;
mod features;
mod layout;
mod owned;
mod project;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, Result, ensure};
pub(crate) use cargo::cache_folder;
use lion_runtime::lower::Lowered;
use lion_stream::generate::{self, Fixed};
use lion_stream::{Bindings, Budget, messages};
use proc_macro2::TokenStream;

use crate::checking::Checking;
use crate::{load, print, wrong_usage};

/// A rule, and what is fixed in its binary.
#[derive(clap::Args)]
pub(crate) struct RuleToBuild {
    /// The rule file
    rules: PathBuf,
    #[command(flatten)]
    bindings: Bindings,
    /// Let the binary take --max-steps and --max-memory; giving either here sets its default
    #[arg(long)]
    limits: bool,
    #[command(flatten)]
    budget: Budget,
    #[command(flatten)]
    checking: Checking,
}

#[derive(clap::Args)]
pub(crate) struct Build {
    /// Where to put the binary
    #[arg(
        short,
        long,
        value_name = "OUT",
        required_unless_present = "emit_crate"
    )]
    output: Option<PathBuf>,
    /// Leave a cargo project for the binary in a new folder
    #[arg(long, value_name = "DIR")]
    emit_crate: Option<PathBuf>,
    #[command(flatten)]
    source: RuleToBuild,
}

impl RuleToBuild {
    pub(crate) fn expand(self) -> Result<ExitCode> {
        let (_, code) = self.compile()?;
        print(layout::formatted(code)?.trim_end())?;
        Ok(ExitCode::SUCCESS)
    }

    fn fixed(&self) -> Fixed {
        Fixed {
            bindings: self.bindings.clone(),
            is_metered: self.limits || self.budget.needs_meter(),
            budget: self.budget,
        }
    }

    fn compile(&self) -> Result<(Lowered, TokenStream)> {
        let names = self.bindings.names().map_err(wrong_usage)?;
        let program = load::file(&self.rules);
        self.checking.verify(&program, &names, false)?;
        let code = generate::binary(&program, &names, &self.fixed());
        Ok((program, code))
    }
}

impl Build {
    pub(crate) fn run(self) -> Result<ExitCode> {
        let (program, code) = self.source.compile()?;
        if let Some(output) = &self.output {
            check_destination(output, &program)?;
        }
        if let Some(folder) = &self.emit_crate {
            owned::emit(folder, &self.source, &program)?;
            messages::say(format_args!("Wrote the crate {}", folder.display()));
        }
        if let Some(mut output) = self.output {
            let binary = cargo::build(&code.to_string(), &features::needed(&program))?;
            // Only cargo knows the target, which its configuration may have chosen.
            if let (None, Some(suffix)) = (output.extension(), binary.path.extension()) {
                output.set_extension(suffix);
                check_destination(&output, &program)?;
            }
            binary
                .copy_to(&output)
                .with_context(|| format!("cannot write {}", output.display()))?;
            messages::say(format_args!("Built {}", output.display()));
        }
        Ok(ExitCode::SUCCESS)
    }
}

/// Refuses an output that cannot or must not be replaced.
fn check_destination(output: &Path, program: &Lowered) -> Result<()> {
    ensure!(
        !output.is_dir(),
        "{} is a folder; give -o the name of a file",
        output.display()
    );
    let name = output.display();
    ensure!(
        folder_of(output).is_dir(),
        "cannot write {name}: there is no folder {}",
        folder_of(output).display()
    );
    if let Ok(existing) = fs::canonicalize(output) {
        let mut sources = program
            .sources
            .0
            .iter()
            .filter_map(|source| source.path.as_ref()?.canonicalize().ok());
        ensure!(
            sources.all(|source| source != existing),
            "{name} is a file of the rule; give -o another name"
        );
        ensure!(
            existing.is_file(),
            "{name} is not a regular file; give -o another name"
        );
    }
    Ok(())
}

fn folder_of(file: &Path) -> &Path {
    file.parent()
        .filter(|folder| !folder.as_os_str().is_empty())
        .unwrap_or(Path::new("."))
}
