//! The arguments of a run. They use clap's builder, so that a binary needs no macros to compile.

mod bindings;
mod budget;

use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::{Arg, ArgAction, ArgMatches, Args, Command, FromArgMatches, value_parser};

use crate::input::Layout;
pub use bindings::{Bindings, HostBinding};
pub use budget::Budget;

const MAX_THREADS: usize = 1024;

/// Implements clap's traits from the methods `arguments` and `read`.
macro_rules! arguments {
    ($($type:ty),*) => {$(
        impl FromArgMatches for $type {
            fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
                Ok(Self::read(matches))
            }

            fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
                *self = Self::read(matches);
                Ok(())
            }
        }

        impl Args for $type {
            fn augment_args(command: Command) -> Command {
                command.args(Self::arguments())
            }

            fn augment_args_for_update(command: Command) -> Command {
                Self::augment_args(command)
            }
        }
    )*};
}

arguments!(Options, Bindings, Budget);

/// How to run a rule over its input.
#[derive(Clone, Debug)]
pub struct Options {
    /// The files to read. `-`, or none at all, is standard input.
    pub inputs: Vec<PathBuf>,
    /// How their records are laid out.
    pub layout: Layout,
    /// Whether the rule is given all records at once, as an array.
    pub slurps: bool,
    /// What goes to standard output.
    pub printing: Printing,
    /// Whether to go on after a bad record.
    pub keeps_going: bool,
    /// How many threads answer records.
    pub threads: NonZeroUsize,
    /// The limits for each record.
    pub budget: Budget,
    /// Whether to name each record on standard error before it is answered.
    pub announces: bool,
}

/// What a run prints.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Printing {
    /// Each result, as JSON.
    Json,
    /// Each result: a string as it is, and any other as JSON.
    Raw,
    /// The records whose result holds.
    Records,
}

impl Options {
    fn arguments() -> impl Iterator<Item = Arg> {
        let flag = |name, help| {
            Arg::new(name)
                .long(name)
                .action(ArgAction::SetTrue)
                .help(help)
        };
        let inputs = Arg::new("inputs")
            .value_name("INPUT")
            .action(ArgAction::Append);
        let jobs = Arg::new("jobs")
            .short('j')
            .long("jobs")
            .value_name("N")
            .value_parser(threads);
        let own = [
            inputs
                .value_parser(value_parser!(PathBuf))
                .help("Files of JSON records [default: standard input, or -]"),
            flag(
                "array",
                "Take the items of a top-level array as the records",
            ),
            flag(
                "filter",
                "Print the records whose result is true, byte for byte",
            )
            .conflicts_with_all(["slurp", "raw-output"]),
            flag("slurp", "Run the rule once, on an array of all records").short('s'),
            flag(
                "raw-output",
                "Print a result that is a string without quotes or escapes",
            )
            .short('r'),
            flag(
                "keep-going",
                "Report a bad record, go on, and fail at the end",
            ),
            jobs.help("Answer records on N threads, in order [default: all cores]"),
        ];
        own.into_iter().chain(Budget::arguments())
    }

    fn read(matches: &ArgMatches) -> Self {
        let cores = || std::thread::available_parallelism().unwrap_or(NonZeroUsize::MIN);
        Self {
            inputs: matches
                .get_many("inputs")
                .into_iter()
                .flatten()
                .cloned()
                .collect(),
            layout: if matches.get_flag("array") {
                Layout::Array
            } else {
                Layout::Values
            },
            slurps: matches.get_flag("slurp"),
            printing: if matches.get_flag("filter") {
                Printing::Records
            } else if matches.get_flag("raw-output") {
                Printing::Raw
            } else {
                Printing::Json
            },
            keeps_going: matches.get_flag("keep-going"),
            threads: matches.get_one("jobs").copied().unwrap_or_else(cores),
            budget: Budget::read(matches),
            announces: false,
        }
    }
}

fn threads(text: &str) -> Result<NonZeroUsize, String> {
    let count = text
        .parse()
        .ok()
        .filter(|count: &NonZeroUsize| count.get() <= MAX_THREADS);
    count.ok_or_else(|| format!("expected a number from 1 to {MAX_THREADS}"))
}
