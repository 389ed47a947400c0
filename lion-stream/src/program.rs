//! A program as something to apply to records, whichever back end runs it.

use lion_runtime::check::World;
use lion_runtime::error::Result;
use lion_runtime::interpret::Unit;
use lion_runtime::lower::Lowered;
use lion_runtime::optimize;
use lion_runtime::syntax::Span;
use lion_runtime::tree::{self, Ending, Expr, Kind, Name, Site, Statement, Var, Variables};
use lion_runtime::value::{Kinds, Text, Value};
use lion_runtime::view::Ref;

use crate::reads::{Reads, reads_of};

type Apply = Box<dyn Fn(Ref<'_>, &[Value]) -> Result<Value> + Send + Sync>;
type Evaluate = Box<dyn Fn(&[Value]) -> Result<Value> + Send + Sync>;

/// A rule that is ready to run. Each call is a fresh run, and takes one value for each bound name.
pub struct Rule {
    /// What it reads of a record.
    pub reads: Reads,
    /// Answers a record.
    pub apply: Apply,
    /// Gives the program's value. `None` if the program is known to take records.
    pub value: Option<Evaluate>,
}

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
        let Closed {
            main,
            supplied,
            inputs,
            mut variables,
        } = self.close(program, true);
        reads_of(
            &optimize::closed(main, supplied, &inputs, &mut variables).main,
            inputs[self.bound.len()],
        )
    }

    /// `program` on the interpreter.
    pub fn interpret(&self, program: &Lowered, passes: Passes) -> Rule {
        let load = |takes_record| {
            let Closed {
                main,
                supplied,
                inputs,
                mut variables,
            } = self.close(program, takes_record);
            let (module, reads) = if passes == Passes::All {
                let optimized = optimize::closed(main, supplied, &inputs, &mut variables);
                let reads = inputs
                    .get(self.bound.len())
                    .map(|record| reads_of(&optimized.main, *record).unwrap_or_default());
                (optimized.finish(inputs, &variables), reads)
            } else {
                let define = |(name, value)| {
                    Kind::Define(Name::plain(&name), Box::new(Site::NONE.expr(value)))
                };
                let definitions = supplied
                    .into_iter()
                    .map(|pair| Statement::Do(Site::NONE.expr(define(pair))));
                (
                    optimize::plain(main.after(definitions.collect()), inputs, &variables),
                    None,
                )
            };
            (
                Unit::new(module, &variables, program.sources.clone()),
                reads.unwrap_or(Reads::Whole),
            )
        };
        let (unit, reads) = load(true);
        Rule {
            reads,
            apply: Box::new(move |record, bound| {
                unit.run(
                    None,
                    &mut bound
                        .iter()
                        .cloned()
                        .chain([record.to_value()])
                        .collect::<Vec<_>>(),
                )
            }),
            value: (!self.takes_records(program)).then(|| {
                let (unit, _) = load(false);
                Box::new(move |bound: &[Value]| unit.run(None, &mut bound.to_vec())) as Evaluate
            }),
        }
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
