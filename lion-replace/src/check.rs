//! Holding a replacement against the rule that it is to replace.

use lion_core::shape::Outline;
use lion_runtime::check::{Lint, World, check, miscount};
use lion_runtime::lower::Lowered;
use lion_runtime::origins::{Given, Input};
use lion_runtime::syntax::{Report, Severity, decode};
use lion_runtime::value::{Kinds, Text};
use lion_shapes::{Plan, Root, Schema};

use crate::{Description, Parameter};

impl Description {
    /// Every mistake in `program`, in written order. What does not fit the data is an error even in a
    /// rule that is not strict, since no one reads the warnings of a running service in time.
    pub(crate) fn check(&self, program: &Lowered) -> Vec<Report> {
        let given = &self.given_to(program);
        let world = self.world(given);
        let mut general = check(program, &world);
        general.extend(miscount(program, self.name, self.parameters.len()));
        let misfits = self.misfits(program, given, &world, &mut general);

        let as_error = |mut report: Report| {
            report.severity = Severity::Error;
            report
        };
        if self.is_strict {
            general = general.into_iter().map(as_error).collect();
        }
        let mut reports = general;
        reports.extend(misfits.into_iter().map(as_error));
        reports.retain(|report| {
            report
                .lint
                .is_none_or(|lint| !self.allowed.contains(&lint.name()))
        });
        reports.sort_by_key(|report| report.span);
        reports
    }

    fn world(&self, given: &Given) -> World {
        let mut world = World::default();
        let natives = given.natives.iter();
        world.bindings = natives
            .map(|name| (name.clone(), Kinds::FUNCTION))
            .collect();
        let mut arguments = Vec::new();
        for (input, parameter) in given.inputs.iter().zip(&self.parameters) {
            match input {
                Input::Argument => arguments.push(parameter.plain_kinds()),
                Input::Binding(name) => {
                    world.bindings.push((name.clone(), parameter.plain_kinds()))
                }
            }
        }
        world.arguments = given.calls.then_some(arguments);
        world
    }

    /// What `program` demands of the parameters, the natives and the result in vain.
    fn misfits(
        &self,
        program: &Lowered,
        given: &Given,
        world: &World,
        general: &mut Vec<Report>,
    ) -> Vec<Report> {
        let root = |(index, input): (usize, &Input)| match input {
            Input::Argument => Root::Argument(index),
            Input::Binding(name) => Root::Global(name.clone()),
        };
        let mut roots: Vec<Root> = given.inputs.iter().enumerate().map(root).collect();
        let mut outlines: Vec<&Outline<'_>> =
            self.parameters.iter().map(|own| own.outline).collect();
        for native in &self.natives {
            roots.push(Root::Native(Text::constant(native.name)));
            outlines.push(native.signature);
        }
        roots.push(Root::Result);
        outlines.push(self.result);

        let mut schemas: Vec<Option<Schema>> =
            self.parameters.iter().map(Parameter::schema).collect();
        schemas.resize_with(roots.len(), || None);
        let schemas: Vec<Option<&Schema>> = schemas.iter().map(Option::as_ref).collect();

        let mut plan = Plan::of(program, world, &roots, general);
        // Every gap is about the data, and a schema may yet rule it out.
        let is_gap = |report: &mut Report| report.lint == Some(Lint::TableGap);
        let mut misfits: Vec<Report> = general.extract_if(.., is_gap).collect();
        plan.settle(&schemas, &mut misfits);
        misfits.extend(plan.unmet(&outlines));
        misfits
    }
}

impl Parameter {
    /// Its type if that is all there is to know. Anything more is left to its outline.
    fn plain_kinds(&self) -> Kinds {
        let kinds = self.outline.kinds;
        let is_plain = [Kinds::NUMBER, Kinds::BOOL, Kinds::STRING].contains(&kinds);
        if is_plain && self.outline.variants.is_empty() {
            kinds
        } else {
            Kinds::ANY
        }
    }

    /// The build has read the same bytes, and would have failed if they held no schema.
    fn schema(&self) -> Option<Schema> {
        Schema::parse(&decode(self.schema?).0).ok()
    }
}
