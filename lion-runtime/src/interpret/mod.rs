//! The interpreter: it resolves every name once, into a tree of nodes, and walks that.

mod eval;
pub mod load;
pub mod loan;
mod loops;
pub mod node;
mod quick;
mod rare;
mod reads;
mod shortcuts;
mod walk;

use std::sync::{Arc, Weak};

pub use eval::{EvalScope, eval};
pub use quick::{Double, Peek, Truth, View};
pub use shortcuts::Shortcut;
pub use walk::Frame;

use load::{Lending, NoLoans, NodeLoader};
use node::{Node, Procedure};
use walk::{Build, Context};

use lion_core::env::{Env, Link, Names, Run};
use lion_core::error::{Error, Result};
use lion_core::function::{Procedures, Signature, This, with_slots};
use lion_core::limits::{Charge, meter, stack};
use lion_core::value::Value;
use lion_front::optimize;
use lion_front::syntax::Sources;
use lion_front::tree::{Expr, Kind, Module, Site, Var, Variables};

/// What even the smallest unit takes, with its names and its link to an environment.
const BYTES_PER_UNIT: usize = 2048;

/// A program that is ready to run.
pub struct Unit {
    /// The lifted functions, then the program itself, then the lambdas.
    procedures: Vec<Procedure>,
    main: usize,
    /// The expression that gives the program's value.
    result: Site,
    names: Names,
    sources: Arc<Sources>,
    /// The closures that it makes keep it alive through this.
    own: Weak<Self>,
    nodes: usize,
    _charge: Charge,
}

impl Unit {
    /// Loads `module`. Errors take their positions from `sources`.
    pub fn new(module: Module, variables: &Variables, sources: Arc<Sources>) -> Arc<Self> {
        Self::lending(
            &module,
            variables,
            sources,
            NoLoans,
            &module.inputs,
            &|loader| loader.node(&module.main),
        )
    }

    /// Like [`Unit::new`], where `lending` decides which data is lent. `main` loads the program
    /// itself, whose frame starts with the `inputs`.
    pub fn lending<'a, L: Lending<'a>>(
        module: &'a Module,
        variables: &'a Variables,
        sources: Arc<Sources>,
        lending: L,
        inputs: &[Var],
        main: &dyn Fn(&mut NodeLoader<'a, L>) -> Node,
    ) -> Arc<Self> {
        let (procedures, nodes) = NodeLoader::new(module, variables, lending).all(inputs, main);
        let main = module.functions.len();
        let result = last_of(&module.main).site.clone();
        let names = Names::loaded(module.globals.clone());
        Arc::new_cyclic(|own| Self {
            own: own.clone(),
            procedures,
            main,
            result,
            names,
            sources,
            nodes,
            _charge: Charge::new(BYTES_PER_UNIT + nodes * load::BYTES_PER_NODE),
        })
    }

    fn shared(&self) -> Arc<Self> {
        self.own.upgrade().expect("a unit that is running is alive")
    }

    /// Runs the program in `env`, or in a fresh environment, with one value for each input.
    pub fn run(&self, env: Option<&Env>, inputs: &mut [Value]) -> Result<Value> {
        let run = env.map_or_else(Run::default, Run::within);
        let link = (!self.names.globals().is_empty()).then(|| run.env().link(&self.names));
        run.export(self.start(&run, link.as_ref(), inputs)?)
    }

    /// Like [`Unit::run`], within `run`. The program's node is run by `start`, which can add loans to
    /// its frame, and its answer may go to `build`.
    #[inline]
    pub fn run_by(
        &self,
        run: &Run<'_>,
        build: Build<'_>,
        start: impl FnOnce(&mut Frame<'_>, &Node) -> Result<Value>,
    ) -> Result<Value> {
        let link = (!self.names.globals().is_empty()).then(|| run.env().link(&self.names));
        let context = Context {
            run,
            link: link.as_ref(),
            unit: self,
            build: Some(&build),
        };
        let main = &self.procedures[self.main];
        meter::pace(self.nodes);
        meter::step()?;
        let value = with_slots(main.slots, |slots| {
            let mut frame = Frame::new(&context, None, slots);
            stack::call(|| start(&mut frame, &main.body))
        })?;
        run.export(value)
    }

    /// The function at `index`.
    #[inline]
    pub fn procedure(&self, index: usize) -> &Procedure {
        &self.procedures[index]
    }

    /// Gives `error` the position of the expression that the program ends in.
    pub fn locate_at_end(&self, error: Error) -> Error {
        self.locate(&self.result, error)
    }

    #[cold]
    fn locate(&self, site: &Site, error: Error) -> Error {
        let error = error.at(|| self.sources.position(site.span));
        site.callers().iter().fold(error, Error::within)
    }

    /// Runs the program within `run`, without the environment remembering it.
    fn run_once(&self, run: &Run<'_>, inputs: &mut [Value]) -> Result<Value> {
        let link = (!self.names.globals().is_empty()).then(|| run.env().link_once(&self.names));
        self.start(run, link.as_ref(), inputs)
    }

    fn start(
        &self,
        run: &Run<'_>,
        link: Option<&Arc<Link>>,
        inputs: &mut [Value],
    ) -> Result<Value> {
        meter::pace(self.nodes);
        meter::step()?;
        stack::call(|| {
            self.procedures[self.main].call(
                &Context {
                    run,
                    link,
                    unit: self,
                    build: None,
                },
                None,
                inputs,
            )
        })
    }
}

/// What follows the statements of `expr`.
fn last_of(mut expr: &Expr) -> &Expr {
    while let Kind::Block(_, result) = &expr.kind {
        expr = result;
    }
    expr
}

impl Procedures for Unit {
    fn signature(&self, index: usize) -> &Signature {
        &self.procedures[index].signature
    }

    fn call(
        &self,
        index: usize,
        run: &Run<'_>,
        link: Option<&Arc<Link>>,
        this: This<'_>,
        arguments: &mut [Value],
    ) -> Result<Value> {
        meter::pace(self.nodes);
        let context = Context {
            run,
            link,
            unit: self,
            build: None,
        };
        self.procedures[index].call(&context, Some(this), arguments)
    }
}

/// Runs a part of a program that is still being read.
pub(crate) fn run_once(expr: Expr, variables: &Variables, env: &Env) -> Result<Value> {
    let unit = Unit::new(
        optimize::plain(expr, Vec::new(), variables),
        variables,
        Arc::default(),
    );
    let run = Run::within(env);
    run.export(unit.run_once(&run, &mut [])?)
}

impl Procedure {
    #[inline]
    fn call(
        &self,
        context: &Context<'_>,
        this: Option<This<'_>>,
        arguments: &mut [Value],
    ) -> Result<Value> {
        if self.slots == self.parameters {
            return self.run(&mut Frame::new(
                context,
                this,
                &mut arguments[..self.parameters],
            ));
        }
        with_slots(self.slots, |slots| {
            for (slot, argument) in slots.iter_mut().zip(&mut arguments[..self.parameters]) {
                slot.overwrite(std::mem::take(argument));
            }
            self.run(&mut Frame::new(context, this, slots))
        })
    }
}
