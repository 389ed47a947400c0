//! Readies a program for records: its names, what it reads, and its run on the interpreter.
//!
//! A built binary has all this done beforehand, and leaves the module out.

use std::sync::Arc;

use lion_runtime::check::World;
use lion_runtime::explain::{self, Branches};
use lion_runtime::interpret::Unit;
use lion_runtime::lower::Lowered;
use lion_runtime::optimize;
use lion_runtime::origins::{Given, Input, Outline, Script};
use lion_runtime::syntax::Span;
use lion_runtime::tree::{self, Ending, Expr, Kind, Name, Site, Statement, Var, Variables};
use lion_runtime::value::{Kinds, Text, Value};
use lion_runtime::view::Ref;

use crate::runnable::Evaluate;
use crate::{Bindings, Reads, Runnable};

/// The globals that a program is given.
#[derive(Clone, Debug, Default)]
pub struct Names {
    /// The name of the record, if that is a global rather than an argument.
    pub each: Option<Text>,
    /// The other names.
    pub bound: Vec<Text>,
}

/// Whether the interpreter gets an optimised program.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Passes {
    /// All of them.
    All,
    /// None, for a program that is watched as it runs.
    None,
}

/// A program with its inputs: the bound values, and last the record, if it takes one.
struct Closed {
    main: Expr,
    supplied: Vec<(Text, Kind)>,
    inputs: Vec<Var>,
    variables: Variables,
}

impl Bindings {
    /// The names alone.
    ///
    /// # Errors
    /// If the name for the record is also given a value.
    pub fn names(&self) -> Result<Names, String> {
        let bound: Vec<Text> = self
            .bound
            .iter()
            .map(|binding| binding.name.clone())
            .collect();
        match &self.each {
            Some(each) if bound.contains(each) => {
                Err(format!("`{each}` is given to both --each and --bind"))
            }
            each => Ok(Names {
                each: each.clone(),
                bound,
            }),
        }
    }
}

impl Names {
    /// What the checker may assume of a run with these names.
    pub fn world(&self) -> World {
        let bindings = self
            .bound
            .iter()
            .chain(&self.each)
            .map(|name| (name.clone(), Kinds::ANY))
            .collect();
        World {
            bindings,
            arguments: self.each.is_none().then(|| vec![Kinds::ANY]),
            ..World::default()
        }
    }

    /// Whether `program` is known to take records without being run.
    pub fn takes_records(&self, program: &Lowered) -> bool {
        self.each.is_some() || matches!(tree::ending(&program.main), Ending::Lambda(_))
    }

    /// What `program` reads of a record. `None` if it does not look at it at all.
    pub fn reads(&self, program: &Lowered) -> Option<Reads> {
        let mut closed = self.close(program, true);
        // An index hands the whole record to its slow path, which reads no more than was written.
        let optimized = optimize::closed_unindexed(
            closed.main,
            closed.supplied,
            &closed.inputs,
            &mut closed.variables,
        );
        lion_reads::of_record(&optimized.main, closed.inputs[self.bound.len()])
    }

    /// `program` on the interpreter.
    pub fn interpret(&self, program: &Lowered, passes: Passes) -> Runnable {
        self.runnable(program, program, passes)
    }

    /// `program` on the interpreter, in the version that explains itself, and its branches.
    pub fn instrument(&self, program: &Lowered) -> (Runnable, Branches) {
        let mut instrumented = program.clone();
        let branches = explain::instrument(&mut instrumented);
        (
            self.runnable(program, &instrumented, Passes::None),
            branches,
        )
    }

    /// Runs `code`, which is `program` or does the same.
    fn runnable(&self, program: &Lowered, code: &Lowered, passes: Passes) -> Runnable {
        let unit = self.close(code, true).load(code, passes);
        let apply = move |record: Ref<'_>, bound: &[Value]| {
            let mut inputs: Vec<Value> = bound.iter().cloned().chain([record.to_value()]).collect();
            unit.run(None, &mut inputs)
        };
        let value = (!self.takes_records(program)).then(|| {
            let unit = self.close(code, false).load(code, passes);
            let script = self.script(program, false);
            Box::new(move |bound: &[Value]| {
                unit.run(None, &mut bound.to_vec()).map_err(|error| {
                    let inputs: Vec<Ref<'_>> = bound.iter().map(Ref::Value).collect();
                    script.explain(error, None, &inputs)
                })
            }) as Evaluate
        });
        let reads = match passes {
            Passes::All => self.reads(program).unwrap_or_default(),
            Passes::None => Reads::Whole,
        };
        Runnable {
            reads,
            apply: Box::new(apply),
            value,
            script: self.script(program, true),
        }
    }

    fn script(&self, program: &Lowered, takes_record: bool) -> Arc<Script> {
        let bound = self.bound.iter().cloned().map(Input::Binding);
        let record = self.each.clone().map_or(Input::Argument, Input::Binding);
        let given = Given {
            inputs: bound.chain(takes_record.then_some(record)).collect(),
            calls: takes_record && self.each.is_none(),
            natives: Vec::new(),
        };
        let program = program.clone();
        Script::new(move || Some(Outline::of(&program, &given)))
    }

    fn close(&self, program: &Lowered, takes_record: bool) -> Closed {
        let mut main = program.main.clone();
        let mut variables = program.variables.clone();
        let mut inputs: Vec<Var> = self
            .bound
            .iter()
            .map(|name| variables.add(name, Span::NONE))
            .collect();
        if takes_record {
            let record = variables.temporary();
            inputs.push(record);
            if self.each.is_none() {
                main = tree::calling(main, &[record], &mut variables);
            }
        }
        let names = self.bound.iter().chain(&self.each).cloned();
        Closed {
            main,
            supplied: names
                .zip(inputs.iter().map(|var| Kind::Local(*var)))
                .collect(),
            inputs,
            variables,
        }
    }
}

impl Closed {
    fn load(mut self, program: &Lowered, passes: Passes) -> Arc<Unit> {
        let module = match passes {
            Passes::All => {
                optimize::closed(self.main, self.supplied, &self.inputs, &mut self.variables)
                    .finish(self.inputs, &mut self.variables)
            }
            Passes::None => {
                let define = |(name, value)| {
                    let value = Box::new(Site::NONE.expr(value));
                    Statement::Do(Site::NONE.expr(Kind::Define(Name::plain(&name), value)))
                };
                let definitions = self.supplied.into_iter().map(define).collect();
                optimize::plain(self.main.after(definitions), self.inputs, &self.variables)
            }
        };
        Unit::new(module, &self.variables, program.sources.clone())
    }
}
