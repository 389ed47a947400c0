//! The options that say how strictly a rule is checked, which several commands share.

use std::path::PathBuf;

use anyhow::{Error, Result, ensure};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use lion_runtime::check::{Lint, World};
use lion_runtime::lower::Lowered;
use lion_runtime::syntax::Report;
use lion_shapes::{Root, Schema};
use lion_stream::Names;

use crate::{counted, load};

#[derive(clap::Args)]
pub(crate) struct Checking {
    /// Check the rule against this JSON Schema of a record
    #[arg(long, value_name = "FILE")]
    schema: Option<PathBuf>,
    /// Fail on warnings too
    #[arg(long)]
    pub(crate) deny_warnings: bool,
    /// Leave out the warnings of this name
    #[arg(long, value_name = "NAME", value_parser = lint(), hide_possible_values = true)]
    pub(crate) allow: Vec<Lint>,
}

fn lint() -> impl TypedValueParser<Value = Lint> {
    PossibleValuesParser::new(Lint::ALL.iter().map(|lint| lint.name()))
        .try_map(|name| Lint::named(&name).ok_or("no warning has this name"))
}

impl Checking {
    /// The schema that is given for a record.
    pub(crate) fn schema(&self) -> Result<Option<Schema>> {
        let schema = self.schema.as_deref().map(Schema::read);
        schema.transpose().map_err(Error::msg)
    }

    /// The errors of `program`, and the warnings that are not allowed. `input` describes what the
    /// rule is applied to.
    pub(crate) fn reports(
        &self,
        program: &Lowered,
        names: &Names,
        world: &World,
        input: Option<&Schema>,
    ) -> Vec<Report> {
        let root = names.each.clone().map_or(Root::Argument(0), Root::Global);
        let schemas = input.map(|schema| (root, schema));
        let mut reports = lion_shapes::check(program, world, schemas.as_slice());
        reports.retain(|report| report.lint.is_none_or(|lint| !self.allow.contains(&lint)));
        reports
    }

    /// Shows what is wrong with a program that is about to run, and fails if it must not.
    pub(crate) fn verify(&self, program: &Lowered, names: &Names, slurps: bool) -> Result<()> {
        let record = self.schema()?;
        let input = if slurps {
            record.map(Schema::of_array)
        } else {
            record
        };
        let reports = self.reports(program, names, &names.world(), input.as_ref());
        let (errors, warnings): (Vec<_>, _) = reports.into_iter().partition(Report::is_error);
        load::show(&program.sources, &errors);
        ensure!(
            errors.is_empty(),
            "the rule has {}",
            counted(errors.len(), "error")
        );
        load::show(&program.sources, &warnings);
        ensure!(
            warnings.is_empty() || !self.deny_warnings,
            "the rule has {}, and --deny-warnings is given",
            counted(warnings.len(), "warning")
        );
        Ok(())
    }
}
