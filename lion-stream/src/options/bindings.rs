//! `--each` and `--bind`.

use clap::{Arg, ArgAction, ArgMatches};
use lion_runtime::lower::is_bindable;
use lion_runtime::value::{Text, Value};

/// A name and its value.
#[derive(Clone, Debug)]
pub struct HostBinding {
    /// The name.
    pub name: Text,
    /// The value.
    pub value: Value,
    /// The value as it was written.
    pub json: String,
}

impl HostBinding {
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
    pub bound: Vec<HostBinding>,
}

impl Bindings {
    pub(super) fn arguments() -> [Arg; 2] {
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

    pub(super) fn read(matches: &ArgMatches) -> Self {
        let mut bound: Vec<HostBinding> = Vec::new();
        for binding in matches
            .get_many::<HostBinding>("bind")
            .into_iter()
            .flatten()
        {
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

fn binding(text: &str) -> Result<HostBinding, String> {
    let (key, json) = text
        .split_once('=')
        .ok_or("expected NAME=JSON, such as rate=0.2")?;
    HostBinding::new(key, json)
}
