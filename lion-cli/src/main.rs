//! The `lion` command.

mod build;
mod cases;
mod check;
mod checking;
mod coverage;
mod difference;
mod explain;
mod fmt;
mod import;
mod load;
mod repl;
mod run;

use std::io::{self, Write};
use std::process::ExitCode;

use anyhow::{Context, Result};
use clap::{CommandFactory, Parser, Subcommand};
use lion_stream::messages;

const EXAMPLES: &str = "\
Examples:
  lion check pricing.json
  lion run pricing.json orders.jsonl
  lion run -e '[\"object/get\", \"order\", \"id\"]' --each order orders.jsonl
  lion build pricing.json -o pricing && ./pricing orders.jsonl

The exit status is 0, 1 for a failed rule or input, or 2 for wrong usage.";

/// Checks, runs and tests rules written in JSON, and compiles them to native binaries.
#[derive(Parser)]
#[command(name = "lion", version, after_help = EXAMPLES)]
struct Lion {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Compile a rule to an optimised native binary, through cargo
    Build(build::Build),
    /// Run a rule at once, on the interpreter
    ///
    /// If the program's value is a function, it is applied to each JSON record of the input, and
    /// each result is printed on a line. Otherwise the value is printed.
    Run(run::RunCommand),
    /// Report errors and warnings without running anything
    Check(check::CheckCommand),
    /// Lay rule files out, changing only their white space
    Fmt(fmt::Fmt),
    /// Translate a JSONLogic or CertLogic rule, and print it as a Lion function of its data
    Import(import::Import),
    /// Print the Rust that a rule compiles to
    Expand(build::RuleToBuild),
    /// Run a rule on cases of input and expected output
    ///
    /// Each case is a JSON object such as {"name": "gold", "input": {"tier": "gold"}, "expected": 0.1}.
    /// In place of "expected", "fails" is true or a part of the error's message. The branches and
    /// table rows that no case takes are listed on standard error.
    Test(cases::TestCommand),
    /// Try expressions at a prompt
    Repl,
    /// Print the completion script for a shell
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

fn main() -> ExitCode {
    // Macros can log while a program is read.
    lion_runtime::console::set_sink(|entry| messages::say(entry));
    let result = match Lion::parse().command {
        Command::Build(build) => build.run(),
        Command::Run(run) => run.run(),
        Command::Check(check) => check.run(),
        Command::Fmt(fmt) => Ok(fmt.run()),
        Command::Import(import) => import.run(),
        Command::Expand(source) => source.expand(),
        Command::Test(test) => test.run(),
        Command::Repl => repl::run(),
        Command::Completions { shell } => completions(shell),
    };
    result.unwrap_or_else(|error| match error.downcast_ref::<clap::Error>() {
        Some(usage) => usage.exit(),
        None => {
            messages::error(format_args!("{error:#}"));
            ExitCode::FAILURE
        }
    })
}

fn completions(shell: clap_complete::Shell) -> Result<ExitCode> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Lion::command(), "lion", &mut script);
    print(String::from_utf8(script)?.trim_end())?;
    Ok(ExitCode::SUCCESS)
}

/// Writes a line to standard output.
fn print(line: impl std::fmt::Display) -> Result<()> {
    written(writeln!(io::stdout(), "{line}"))
}

/// Judges a write to standard output. A reader that has gone away changes no verdict.
fn written(result: io::Result<()>) -> Result<()> {
    match result {
        Err(cause) if cause.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        result => result.context("cannot write the results"),
    }
}

/// An error that ends the command with status 2.
fn wrong_usage(message: String) -> anyhow::Error {
    clap::Error::raw(clap::error::ErrorKind::ArgumentConflict, message + "\n").into()
}

fn status(has_passed: bool) -> ExitCode {
    if has_passed {
        ExitCode::SUCCESS
    } else {
        ExitCode::FAILURE
    }
}

/// `count` with `noun`, in the plural if need be.
fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
