//! The checker: finds what must fail if it is reached, and what is legal but suspect.
//!
//! It walks the unoptimised tree twice. The first walk only learns what each definition holds, so
//! that the second can judge a use that stands before it.

mod calls;
mod caught;
mod foreign;
mod forms;
mod infer;
mod lints;
mod names;
mod recursion;
mod signature;
mod slips;
mod spelling;
mod survey;
mod tables;
mod trial;
mod types;

use std::collections::HashSet;

use infer::Checker;
use survey::ProgramSurvey;
pub use tables::gap;

pub use lion_core::source::Lint;
pub use signature::miscount;

use lion_core::env::Env;
use lion_core::ordering;
use lion_core::value::{Kinds, Text};
use lion_core::view::Ref;
use lion_front::lower::{Lowered, short};
use lion_front::syntax::{Report, Span};

/// What is known of the globals that a program will run with.
#[derive(Clone, Default)]
pub struct World {
    /// Whether other globals than these may be bound, as in a block.
    pub is_open: bool,
    /// Whether the host is taken to supply each name that `define-native` declares.
    pub supplies_declared: bool,
    /// The names that the host binds, and what their values may be.
    pub bindings: Vec<(Text, Kinds)>,
    /// What the arguments may be, if the function that the program ends in will be called.
    pub arguments: Option<Vec<Kinds>>,
}

impl World {
    /// The names that `env` has now, and no others.
    pub fn of(env: &Env) -> Self {
        let binding = |name: String| Some((Text::new(&name), Ref::Value(&env.get(&name)?).kinds()));
        Self {
            bindings: env.names().into_iter().filter_map(binding).collect(),
            ..Self::default()
        }
    }

    /// Whether the host is known to bind `key`.
    fn binds(&self, key: &str) -> bool {
        self.bindings.iter().any(|(name, _)| name.as_str() == key)
    }
}

/// What the checker makes of a program.
pub struct Findings {
    /// Every mistake, those from reading the program included, in written order.
    pub reports: Vec<Report>,
    /// What the program may give, after the call with [`World::arguments`] if there is one.
    pub result: Kinds,
}

/// Every mistake in the program, those from reading it included, in written order.
pub fn check(lowered: &Lowered, world: &World) -> Vec<Report> {
    examine(lowered, world).reports
}

/// Like [`check`], with the type of the result.
pub fn examine(lowered: &Lowered, world: &World) -> Findings {
    let resolved = with_short_names_resolved(lowered, world);
    let mut findings = examine_resolved(resolved.as_ref().unwrap_or(lowered), world);
    if world.is_open && findings.reports.iter().any(Report::is_error) {
        let certain = errors_whatever_is_bound(lowered, world);
        for report in &mut findings.reports {
            if report.is_error() && !certain.contains(&report.span) {
                *report = report.clone().lint(Lint::AlwaysFails);
            }
        }
    }
    findings
}

/// The program with the meaning of each short name that the host is not known to bind, if it has any.
pub fn with_short_names_resolved(lowered: &Lowered, world: &World) -> Option<Lowered> {
    lowered.with_short_names_resolved(&|key| short::NAMES.contains(&key) && world.binds(key))
}

/// Where the errors are that remain if the host binds every name that it may: the short names, and
/// those of the builtins outside the library's own namespaces.
fn errors_whatever_is_bound(lowered: &Lowered, world: &World) -> HashSet<Span> {
    let mut world = world.clone();
    let unreserved =
        lion_library::all().filter(|builtin| !names::is_in_library_namespace(builtin.name));
    world
        .bindings
        .extend(unreserved.map(|builtin| (Text::new(builtin.name), Kinds::ANY)));
    let plain = lowered.with_short_names_resolved(&|_| true);
    error_spans(&examine_resolved(plain.as_ref().unwrap_or(lowered), &world).reports)
}

fn error_spans(reports: &[Report]) -> HashSet<Span> {
    let errors = reports.iter().filter(|report| report.is_error());
    errors.map(|report| report.span).collect()
}

fn examine_resolved(lowered: &Lowered, world: &World) -> Findings {
    let survey = ProgramSurvey::of(lowered);
    let mut first = Checker::new(lowered, world, &survey, None);
    first.program();
    let mut second = Checker::new(lowered, world, &survey, Some(first.facts));
    let result = second.program();

    let mut reports = [
        lowered.reports.clone(),
        second.reports,
        lints::unused_locals(lowered),
        tables::warnings(lowered),
        recursion::shared_definitions(&lowered.main),
    ]
    .concat();
    // A macro can repeat what it was given, and the mistakes in it.
    let mut seen = HashSet::new();
    reports.retain(|report| seen.insert((report.span, report.message.clone())));
    let errors = error_spans(&reports);
    reports.retain(|report| report.is_error() || !errors.contains(&report.span));
    ordering::sort_by_key(&mut reports, |report| report.span);
    Findings { reports, result }
}

/// The source of this crate, which the `lion` command carries to build binaries with.
#[cfg(feature = "sources")]
pub static SOURCES: (&str, include_dir::Dir<'_>) = (
    include_str!("../Cargo.toml"),
    include_dir::include_dir!("$CARGO_MANIFEST_DIR/src"),
);
