//! `lion test`.

use std::ops::ControlFlow;
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Context, Result, bail, ensure};
use lion_runtime::value::Value;
use lion_runtime::view::Ref;
use lion_stream::{Bindings, Budget, Fault, Layout, Passes, Reads, Record, Runnable, messages};

use crate::checking::Checking;
use crate::coverage::Coverage;
use crate::difference::{brief, differences};
use crate::{load, print, status, wrong_usage};

const KEYS: [&str; 4] = ["name", "input", "expected", "fails"];

#[derive(clap::Args)]
pub(crate) struct TestCommand {
    /// The rule file
    rules: PathBuf,
    /// The cases, as JSON Lines, or - for standard input
    cases: PathBuf,
    #[command(flatten)]
    bindings: Bindings,
    #[command(flatten)]
    budget: Budget,
    #[command(flatten)]
    checking: Checking,
}

enum Expected<'a> {
    Value(&'a Value),
    /// An error whose message holds this.
    Failure(&'a str),
}

impl TestCommand {
    pub(crate) fn run(self) -> Result<ExitCode> {
        let names = self.bindings.names().map_err(wrong_usage)?;
        let program = load::file(&self.rules);
        self.checking.verify(&program, &names, false)?;
        let rule = names.interpret(&program, Passes::All);
        let coverage = Coverage::of(&program, &names);
        let file = self.cases.display();
        let mut passed = 0;
        let mut failed = 0;
        let mut written = Ok(());
        load::records(&self.cases, Layout::Values, |record| {
            if let Ok(record) = &record
                && let Some(fault) = record.rounded_integer(&Reads::Whole)
            {
                messages::warning(format_args!("{file}:{fault}"));
            }
            match self.complaint(&rule, coverage.as_ref(), record) {
                None => passed += 1,
                Some(complaint) => {
                    failed += 1;
                    written = print(format_args!("FAILED {file}:{complaint}"));
                }
            }
            if written.is_ok() {
                ControlFlow::Continue(())
            } else {
                ControlFlow::Break(())
            }
        })?;
        written?;
        ensure!(passed + failed > 0, "{file} holds no cases");
        coverage.iter().for_each(Coverage::report);
        print(format_args!("{passed} passed, {failed} failed"))?;
        Ok(status(failed == 0))
    }

    /// The case's place and what is wrong, unless it passes.
    fn complaint(
        &self,
        rule: &Runnable,
        coverage: Option<&Coverage>,
        record: Result<Record<'_>, Fault>,
    ) -> Option<String> {
        let record = match record {
            Ok(record) => record,
            Err(fault) => return Some(fault.to_string()),
        };
        let case = record.value.to_value();
        let lines = self
            .judge(rule, coverage, &case)
            .unwrap_or_else(|malformed| vec![malformed.to_string()]);
        let name = case
            .get("name")
            .map(|name| format!(" {name}"))
            .unwrap_or_default();
        (!lines.is_empty())
            .then(|| format!("{}{name}\n  {}", record.location().line, lines.join("\n  ")))
    }

    fn judge(
        &self,
        rule: &Runnable,
        coverage: Option<&Coverage>,
        case: &Value,
    ) -> Result<Vec<String>> {
        let expected = expectation(case)?;
        let bound = self.bindings.values();
        // What is compared is what a run would print.
        let result = self.budget.run(|| {
            let result = match (case.get("input"), &rule.value) {
                (Some(input), _) => (rule.apply)(Ref::Value(input), &bound)
                    .map_err(|error| rule.explain(error, Ref::Value(input), &bound)),
                (None, Some(evaluate)) => evaluate(&bound),
                (None, None) => bail!(r#"the case has no "input""#),
            };
            Ok(result.and_then(|value| value.to_json()))
        })?;
        if let Some(coverage) = coverage {
            let follow = || coverage.follow(case.get("input"), &bound);
            // A case that kept within the limits is known to end, and they must not cut it short now.
            match &result {
                Err(error) if error.limit().is_some() => self.budget.run(follow),
                _ => follow(),
            }
        }
        Ok(match (expected, result) {
            (Expected::Value(expected), Ok(json)) => differences(expected, &json.parse()?),
            (Expected::Value(expected), Err(error)) => {
                vec![format!(
                    "expected {}, but it failed: {error}",
                    brief(expected)
                )]
            }
            (Expected::Failure(_), Ok(json)) => {
                vec![format!("expected a failure, got {}", brief(&json.parse()?))]
            }
            (Expected::Failure(part), Err(error)) if error.message().contains(part) => Vec::new(),
            (Expected::Failure(part), Err(error)) => {
                vec![format!("expected a failure with {part:?}, got: {error}")]
            }
        })
    }
}

fn expectation(case: &Value) -> Result<Expected<'_>> {
    ensure!(
        case.as_array().is_none(),
        "cases stand one after another, as in JSON Lines, and not in an array"
    );
    let mut entries = case
        .entries()
        .context(r#"a case is an object such as {"input": 1, "expected": 2}"#)?;
    if let Some((key, _)) = entries.find(|(key, _)| !KEYS.contains(key)) {
        bail!(
            "a case has no key {key:?}; the keys are {}",
            KEYS.join(", ")
        );
    }
    match (
        case.get("expected"),
        case.get("fails")
            .filter(|fails| fails.as_bool() != Some(false)),
    ) {
        (Some(value), None) => Ok(Expected::Value(value)),
        (None, Some(fails)) => {
            let part = fails.as_str().or(fails.as_bool().map(|_| ""));
            part.map(Expected::Failure)
                .context(r#""fails" is true or a part of the error's message"#)
        }
        _ => bail!(r#"a case needs either "expected" or "fails""#),
    }
}
