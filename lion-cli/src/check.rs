//! `lion check`.

use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Result, bail, ensure};
use lion_runtime::check::World;
use lion_runtime::error::Position;
use lion_runtime::syntax::{Diagnostic, Report};
use lion_runtime::value::Value;
use lion_shapes::{Sample, Schema};
use lion_stream::{Bindings, Layout, messages};

use crate::checking::Checking;
use crate::{counted, load, print, status, wrong_usage};

#[derive(clap::Args)]
pub(crate) struct CheckCommand {
    /// The rule files
    #[arg(required = true)]
    rules: Vec<PathBuf>,
    /// Who reads the report
    #[arg(long, default_value = "human")]
    format: Format,
    /// List the paths that each rule reads in a record
    #[arg(long)]
    reads: bool,
    /// Check the rule against the shape of the records in this file
    #[arg(long, value_name = "FILE", conflicts_with = "schema")]
    sample: Option<PathBuf>,
    /// Take the items of the sample's top-level array as the records
    #[arg(long, requires = "sample")]
    array: bool,
    #[command(flatten)]
    bindings: Bindings,
    #[command(flatten)]
    checking: Checking,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Format {
    /// Excerpts on standard error
    Human,
    /// One object a line on standard output
    Json,
}

impl CheckCommand {
    pub(crate) fn run(self) -> Result<ExitCode> {
        let names = self.bindings.names().map_err(wrong_usage)?;
        // The file may be meant for a Rust function of any number of parameters and natives.
        let world = World {
            arguments: None,
            supplies_declared: true,
            ..names.world()
        };
        let schema = match &self.sample {
            Some(path) => Some(self.infer(path)?),
            None => self.checking.schema()?,
        };
        let mut errors = 0;
        let mut warnings = 0;
        for path in &self.rules {
            let program = load::file(path);
            let reports = self
                .checking
                .reports(&program, &names, &world, schema.as_ref());
            match self.format {
                Format::Human => load::show(&program.sources, &reports),
                Format::Json => reports.iter().try_for_each(|report| {
                    print(to_json(path, &program.diagnostic(report.clone())))
                })?,
            }
            if self.reads && !reports.iter().any(Report::is_error) {
                self.print_reads(
                    path,
                    names
                        .reads(&program)
                        .map(|reads| reads.paths())
                        .unwrap_or_default(),
                )?;
            }
            errors += reports.iter().filter(|report| report.is_error()).count();
            warnings += reports.iter().filter(|report| !report.is_error()).count();
        }
        if self.format == Format::Human && errors + warnings > 0 {
            messages::say(format_args!(
                "{}, {}",
                counted(errors, "error"),
                counted(warnings, "warning")
            ));
        }
        Ok(status(
            errors == 0 && (warnings == 0 || !self.checking.deny_warnings),
        ))
    }

    /// The shape of the records in the file at `path`.
    fn infer(&self, path: &Path) -> Result<Schema> {
        let layout = if self.array {
            Layout::Array
        } else {
            Layout::Values
        };
        let mut sample = Sample::default();
        let mut records = 0;
        let mut first_fault = None;
        load::records(path, layout, |record| match record {
            Ok(record) => {
                sample.add(record.value);
                records += 1;
                ControlFlow::Continue(())
            }
            Err(fault) => {
                first_fault = Some(fault);
                ControlFlow::Break(())
            }
        })?;
        if let Some(fault) = first_fault {
            bail!("{}:{fault}", path.display());
        }
        ensure!(records > 0, "{} holds no records", path.display());
        Ok(sample.finish())
    }

    fn print_reads(&self, path: &Path, paths: Vec<String>) -> Result<()> {
        let file = path.display().to_string();
        match self.format {
            Format::Json => print(Value::object([
                ("file", Value::from(file)),
                ("reads", paths.into()),
            ])),
            Format::Human if self.rules.len() == 1 => paths.iter().try_for_each(print),
            Format::Human => paths
                .iter()
                .try_for_each(|path| print(format_args!("{file}: {path}"))),
        }
    }
}

fn to_json(path: &Path, diagnostic: &Diagnostic) -> Value {
    let position = diagnostic.position();
    let file = position
        .and_then(Position::file)
        .map_or_else(|| path.display().to_string(), String::from);
    Value::object([
        ("file", Value::from(file)),
        ("line", position.map(Position::line).into()),
        ("column", position.map(Position::column).into()),
        ("pointer", diagnostic.pointer().into()),
        ("severity", diagnostic.severity().to_string().into()),
        ("name", diagnostic.name().into()),
        ("message", diagnostic.message().into()),
        ("help", diagnostic.help().into()),
    ])
}
