//! The arguments of a run. They use clap's builder, so that a binary needs no macros to compile.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::{Arg, ArgAction, ArgMatches, Args, Command, FromArgMatches, value_parser};
use lion_runtime::limits::Limits;
use lion_runtime::lower::is_bindable;
use lion_runtime::value::{Text, Value};

use crate::input::Layout;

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
    /// Whether to print the records whose result holds, rather than the results.
    pub filters: bool,
    /// Whether to go on after a bad record.
    pub keeps_going: bool,
    /// How many threads answer records.
    pub threads: NonZeroUsize,
    /// The limits for each record.
    pub budget: Budget,
    /// Whether to name each record on standard error before it is answered.
    pub announces: bool,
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
            ),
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
            filters: matches.get_flag("filter"),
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

/// The limits for one run of a rule.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Budget {
    /// The most steps.
    pub steps: Option<u64>,
    /// The most bytes.
    pub memory: Option<u64>,
}

impl Budget {
    fn arguments() -> [Arg; 2] {
        let option = |name, value| Arg::new(name).long(name).value_name(value);
        [
            option("max-steps", "N")
                .value_parser(value_parser!(u64))
                .help("Fail a record after N steps"),
            option("max-memory", "SIZE")
                .value_parser(size)
                .help("Fail a record that holds more than SIZE, such as 256M"),
        ]
    }

    fn read(matches: &ArgMatches) -> Self {
        Self {
            steps: matches.get_one("max-steps").copied(),
            memory: matches.get_one("max-memory").copied(),
        }
    }

    /// Whether there is any limit.
    pub fn is_set(self) -> bool {
        self != Self::default()
    }

    /// Runs `work` with a fresh budget.
    #[inline]
    pub fn run<T>(self, work: impl FnOnce() -> T) -> T {
        if !self.is_set() {
            return work();
        }
        let limits = self
            .steps
            .into_iter()
            .fold(Limits::new(), Limits::max_steps);
        let bytes = self
            .memory
            .map(|bytes| usize::try_from(bytes).unwrap_or(usize::MAX));
        bytes.into_iter().fold(limits, Limits::max_memory).run(work)
    }
}

fn size(text: &str) -> Result<u64, &'static str> {
    let (digits, unit) = text.split_at(
        text.find(|c: char| !c.is_ascii_digit())
            .unwrap_or(text.len()),
    );
    let shift = match unit.trim_start().to_ascii_uppercase().as_str() {
        "" | "B" => Some(0),
        "K" | "KB" | "KIB" => Some(10),
        "M" | "MB" | "MIB" => Some(20),
        "G" | "GB" | "GIB" => Some(30),
        _ => None,
    };
    let bytes = digits
        .parse::<u64>()
        .ok()
        .zip(shift)
        .and_then(|(count, shift)| count.checked_mul(1 << shift));
    bytes.ok_or("expected a whole number of bytes, or of K, M or G, such as 256M")
}

/// A name and its value.
#[derive(Clone, Debug)]
pub struct Binding {
    /// The name.
    pub name: Text,
    /// The value.
    pub value: Value,
    /// The value as it was written.
    pub json: String,
}

impl Binding {
    pub(crate) fn new(key: &str, json: &str) -> Result<Self, String> {
        let value = json
            .parse()
            .map_err(|error| format!("{error}; a string is written as '{key}=\"text\"'"))?;
        Ok(Self {
            name: name(key)?,
            value,
            json: json.trim_start_matches('\u{FEFF}').into(),
        })
    }
}

/// The globals that the command line gives a program.
#[derive(Clone, Debug, Default)]
pub struct Bindings {
    /// The name for the record.
    pub each: Option<Text>,
    /// The other names, which differ, and their values.
    pub bound: Vec<Binding>,
}

impl Bindings {
    fn arguments() -> [Arg; 2] {
        let each = Arg::new("each")
            .long("each")
            .value_name("NAME")
            .value_parser(name);
        let bind = Arg::new("bind")
            .short('b')
            .long("bind")
            .value_name("NAME=JSON")
            .action(ArgAction::Append);
        [
            each.help("Run the whole program for each record, with the record bound to NAME"),
            bind.value_parser(binding).help("Bind NAME to a JSON value"),
        ]
    }

    fn read(matches: &ArgMatches) -> Self {
        let mut bound: Vec<Binding> = Vec::new();
        for binding in matches.get_many::<Binding>("bind").into_iter().flatten() {
            bound.retain(|other| other.name != binding.name);
            bound.push(binding.clone());
        }
        Self {
            each: matches.get_one("each").cloned(),
            bound,
        }
    }

    /// The values alone.
    pub fn values(&self) -> Vec<Value> {
        self.bound
            .iter()
            .map(|binding| binding.value.clone())
            .collect()
    }
}

fn name(text: &str) -> Result<Text, String> {
    if is_bindable(text) {
        Ok(text.into())
    } else {
        Err(format!("the name {text:?} cannot be bound"))
    }
}

fn binding(text: &str) -> Result<Binding, String> {
    let (key, json) = text
        .split_once('=')
        .ok_or("expected NAME=JSON, such as rate=0.2")?;
    Binding::new(key, json)
}
