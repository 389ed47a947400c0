//! `lion run`.

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Result;
use lion_stream::{Bindings, Options, Passes};

use crate::checking::Checking;
use crate::{explain, load, wrong_usage};

#[derive(clap::Args)]
pub(crate) struct RunCommand {
    /// The rule file
    #[arg(required_unless_present = "expression")]
    rules: Option<PathBuf>,
    /// Take the program from TEXT, and every file as input
    #[arg(short, long, value_name = "TEXT", allow_hyphen_values = true)]
    expression: Option<String>,
    #[command(flatten)]
    bindings: Bindings,
    #[command(flatten)]
    options: Options,
    #[command(flatten)]
    checking: Checking,
    /// Show on standard error which branches each record takes, and the values tested
    #[arg(long)]
    explain: bool,
}

impl RunCommand {
    pub(crate) fn run(self) -> Result<ExitCode> {
        let Self {
            rules,
            expression,
            bindings,
            mut options,
            checking,
            explain,
        } = self;
        let names = bindings.names().map_err(wrong_usage)?;
        let program = match expression {
            Some(text) => {
                options.inputs.splice(..0, rules);
                load::text("<expression>", text)
            }
            None => load::file(&rules.unwrap_or_default()),
        };
        checking.verify(&program, &names, options.slurps)?;
        options.announces = explain;
        let rule = if explain {
            explain::explaining(&names, &program)
        } else {
            names.interpret(&program, Passes::All)
        };
        Ok(lion_stream::run(rule, bindings.values(), options))
    }
}
