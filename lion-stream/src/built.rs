//! The `main` of a built binary.

use std::process::ExitCode;
use std::sync::Arc;

use clap::error::ErrorKind;
use clap::{Args, Command, FromArgMatches};
use lion_runtime::error::Result;
use lion_runtime::origins::Script;
use lion_runtime::syntax::read_constant;
use lion_runtime::value::Value;
use lion_runtime::view::Ref;

use crate::{Bindings, Budget, HostBinding, Options, Reads, Runnable};

type Evaluate = fn(&[Value]) -> Result<Value>;

/// A compiled rule, and what was fixed when it was built.
pub struct Built {
    /// What `--help` says first.
    pub about: &'static str,
    /// [`Runnable::reads`], as JSON.
    pub reads: &'static str,
    /// [`Runnable::apply`].
    pub apply: fn(Ref<'_>, &[Value]) -> Result<Value>,
    /// [`Runnable::value`].
    pub value: Option<Evaluate>,
    /// [`Runnable::script`].
    pub script: Arc<Script>,
    /// The name for the record.
    pub each: Option<&'static str>,
    /// The bound names, and their default values as JSON.
    pub bound: &'static [(&'static str, &'static str)],
    /// Whether the code counts its steps and bytes.
    pub is_metered: bool,
    /// The default limits.
    pub budget: Budget,
}

impl Built {
    /// Runs the rule as the process's arguments say.
    pub fn main(&self) -> ExitCode {
        let mut command = self.command();
        match self.configure(&mut command) {
            Ok((bound, options)) => {
                let reads = Reads::from_value(&read_constant(self.reads));
                let value = self.value;
                let rule = Runnable {
                    reads,
                    apply: Box::new(self.apply),
                    value: value.map(|value| Box::new(value) as _),
                    script: Arc::clone(&self.script),
                };
                crate::run(rule, bound, options)
            }
            Err(error) => error.exit(),
        }
    }

    fn command(&self) -> Command {
        let defaults: Vec<String> = self
            .bound
            .iter()
            .map(|(name, json)| format!("{name}={json}"))
            .collect();
        Bindings::augment_args(Options::augment_args(Command::new("rule")))
            .about(self.about)
            .after_help(self.limits_help())
            .mut_arg("each", |each| each.hide(true))
            .mut_arg("bind", |bind| {
                bind.hide(defaults.is_empty()).help(format!(
                    "Override a value [default: {}]",
                    defaults.join(" ")
                ))
            })
    }

    fn limits_help(&self) -> String {
        let defaults = [
            ("steps", self.budget.steps),
            ("memory", self.budget.memory),
            ("depth", self.budget.depth),
        ];
        let mut lines: Vec<String> = defaults
            .into_iter()
            .filter_map(|(limit, most)| Some(format!("The default is --max-{limit} {}.", most?)))
            .collect();
        if !self.is_metered {
            lines.push(
                "For --max-steps and --max-memory, build it with `lion build --limits`.".into(),
            );
        }
        lines.join("\n")
    }

    fn configure(
        &self,
        command: &mut Command,
    ) -> std::result::Result<(Vec<Value>, Options), clap::Error> {
        let matches = command.try_get_matches_from_mut(std::env::args_os())?;
        let mut options = Options::from_arg_matches(&matches)?;
        let given = Bindings::from_arg_matches(&matches)?;
        let mut refuse = |what: String, how: String| {
            command.error(
                ErrorKind::InvalidValue,
                format!("this binary was built without {what}; build it with `lion build {how}`"),
            )
        };
        if let Some(each) = given.each.filter(|each| Some(each.as_str()) != self.each) {
            return Err(refuse(
                format!("`{each}` as the name for the record"),
                format!("--each {each}"),
            ));
        }
        let mut bound: Vec<Value> = self
            .bound
            .iter()
            .map(|(_, json)| read_constant(json))
            .collect();
        for HostBinding { name, value, .. } in given.bound {
            let known = self
                .bound
                .iter()
                .position(|(known, _)| *known == name.as_str());
            bound[known.ok_or_else(|| {
                refuse(format!("the name `{name}`"), format!("-b {name}=JSON"))
            })?] = value;
        }
        if options.budget.needs_meter() && !self.is_metered {
            return Err(refuse("limits".into(), "--limits".into()));
        }
        options.budget = options.budget.or(self.budget);
        Ok((bound, options))
    }
}
