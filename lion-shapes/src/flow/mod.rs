//! Follows data through a program, as a run would that had routes in place of values.
//!
//! ```text
//! ["array/map", ["get", "order.items"], ["lambda", ["i"], ["*", ["get", "i.price"], 2]]]
//! ```
//!
//! Here `i` is `order.items[]`. So the program demands that `order.items` exists and is an array,
//! and that `order.items[].price` exists and is a number. A function is walked again for each call,
//! so a helper is checked against what each caller gives it.

mod branches;
mod calls;
mod compare;
mod deliver;
mod demands;
mod guards;
mod lists;
mod outputs;
mod reads;
pub(crate) mod tables;
mod tags;
mod value;

use std::rc::Rc;

use crate::{Plan, QuickMap, QuickSet, Root, RouteId};
use demands::Ledger;
use guards::{GuardSet, Guards};
use lion_check::{Lint, World};
use lion_core::limits::stack;
use lion_core::value::Kinds;
use lion_core::view::Ref;
use lion_front::lower::Lowered;
use lion_front::syntax::{Report, Span};
use lion_front::tree::{Ending, Expr, Kind, Lambda, Name, Statement, Var, ending};
use outputs::Outputs;
use tables::Lookups;
use tags::Instances;
use value::{Atom, Compound, Flow};

/// The steps that a walk may take, and how many more it gets for each expression of the program.
const BASE_FUEL: usize = 100_000;
const FUEL_PER_EXPRESSION: usize = 20;
const MAX_FUEL: usize = 1_500_000;
const BYTES_A_STEP: usize = 32;

/// The variables of one call, and the index of the frame that its function was made in.
#[derive(Default)]
struct CallVariables<'p> {
    variables: QuickMap<Var, Flow<'p>>,
    outer: Option<usize>,
}

/// What comes of a failure here.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Failing {
    /// The program fails.
    Fatal,
    /// A `func/catch` handles it.
    Caught,
    /// A `match` tries its next arm.
    NoMatch,
}

struct FlowWalk<'p> {
    program: &'p Lowered,
    is_open: bool,
    plan: Plan,
    ledger: Ledger,
    lookups: Lookups,
    outputs: Outputs<'p>,
    /// What each global holds by now. One that is absent is bound nowhere.
    globals: QuickMap<&'p str, Flow<'p>>,
    /// The globals that only one `define` ever writes.
    written_once: QuickSet<&'p str>,
    frames: Vec<CallVariables<'p>>,
    frame: usize,
    compounds: Vec<Rc<Compound<'p>>>,
    instances: Instances,
    guard_sets: Vec<GuardSet>,
    /// What is known of the data where the walk is.
    guards: Guards,
    /// Where the values were made that a test has told apart from others.
    tested: QuickSet<Span>,
    /// The lambdas that are being walked, outermost first.
    active: Vec<&'p Lambda>,
    failing: Failing,
    fuel: usize,
    /// The fuel that is kept for the code in view, and not spent on following calls.
    reserve: usize,
}

pub(crate) fn follow(
    program: &Lowered,
    world: &World,
    roots: &[Root],
    reports: &mut Vec<Report>,
) -> Plan {
    let fuel = MAX_FUEL.min(BASE_FUEL + FUEL_PER_EXPRESSION * program.main.size());
    let mut walk = FlowWalk {
        program,
        is_open: world.is_open,
        plan: Plan::default(),
        ledger: Ledger::default(),
        lookups: Lookups::of(program),
        outputs: Outputs::of(program),
        globals: QuickMap::default(),
        written_once: QuickSet::default(),
        frames: vec![CallVariables::default()],
        frame: 0,
        compounds: Vec::new(),
        instances: Instances::default(),
        guard_sets: vec![GuardSet::new()],
        guards: Guards::NONE,
        tested: QuickSet::default(),
        active: Vec::new(),
        failing: Failing::Fatal,
        fuel,
        reserve: fuel / 3,
    };
    let arguments = walk.enter(world, roots);
    let mut result = walk.expr(&program.main);
    if let Some(arguments) = arguments {
        result = walk.for_each_case(&result, result.span, &mut |this, case| match case.atom {
            Atom::Constant(_) | Atom::Data(_) => Flow::any_of([*case], case.span),
            _ => this.call_case(case, &arguments, case.span),
        });
    }
    if let Some(index) = roots.iter().position(|root| *root == Root::Result) {
        walk.deliver(&result, RouteId(index), Lint::UnfitResult);
    }
    walk.finish(reports)
}

impl<'p> FlowWalk<'p> {
    /// Binds the globals, and gives the arguments if the program's value is to be called.
    fn enter(&mut self, world: &'p World, roots: &'p [Root]) -> Option<Vec<Flow<'p>>> {
        let unknown = Flow::unknown(Span::NONE);
        for (name, _) in &world.bindings {
            self.globals.insert(name, unknown.clone());
        }
        let mut arguments = world
            .arguments
            .as_ref()
            .map(|all| vec![unknown.clone(); all.len()]);
        for (index, root) in roots.iter().enumerate() {
            let data = self
                .instances
                .renewed(&Flow::of(Atom::Data(RouteId(index)), Span::NONE));
            let label = match root {
                Root::Argument(position) => {
                    let arguments = arguments.get_or_insert_default();
                    arguments.resize(arguments.len().max(position + 1), unknown.clone());
                    arguments[*position] = data;
                    self.parameter_name(*position)
                }
                Root::Global(name) => {
                    self.globals.insert(name, data);
                    name.to_string()
                }
                Root::Native(name) => {
                    self.globals
                        .insert(name, Flow::of(Atom::Native(RouteId(index)), Span::NONE));
                    name.to_string()
                }
                Root::Result => "result".into(),
            };
            self.plan.add_root(&label);
        }
        self.program.main.walk(&mut |expr| match &expr.kind {
            Kind::Define(name, _) if !self.globals.contains_key(name.key.as_str()) => {
                self.written_once.insert(&name.key);
                self.globals.insert(&name.key, unknown.clone());
            }
            Kind::Define(name, _) | Kind::SetGlobal(name, _) => {
                self.written_once.remove(name.key.as_str());
                self.globals.insert(&name.key, unknown.clone());
            }
            Kind::Require(name) => _ = self.globals.entry(&name.key).or_insert(unknown.clone()),
            Kind::Eval(_) => self.is_open = true,
            _ => {}
        });
        arguments
    }

    fn parameter_name(&self, position: usize) -> String {
        let written = match ending(&self.program.main) {
            Ending::Lambda(lambda) => lambda.parameters.get(position),
            Ending::Computed | Ending::Other => None,
        };
        written.map_or_else(
            || format!("argument {}", position + 1),
            |var| self.program.variables[*var].name.to_string(),
        )
    }

    fn spend(&mut self, steps: usize) {
        self.fuel = self.fuel.saturating_sub(steps);
    }

    /// Counts the work of copying or hashing `text`.
    fn spend_on(&mut self, text: &str) {
        self.spend(text.len() / BYTES_A_STEP);
    }

    /// Whether the walk is over. What it knows is then incomplete, so it demands nothing more.
    fn is_spent(&self) -> bool {
        self.fuel == 0
    }

    fn expr(&mut self, expr: &'p Expr) -> Flow<'p> {
        let span = expr.site.span;
        self.spend(1);
        self.spend_on(expr.own_global().map_or("", |name| &name.key));
        if self.is_spent() {
            return Flow::unknown(span);
        }
        let flow = stack::guard(|| match &expr.kind {
            Kind::Const(value) => Flow::of(Atom::Constant(Ref::Value(value)), span),
            Kind::Local(var) => self.local(*var),
            Kind::Global(name) => self.global(name, span),
            Kind::Builtin(builtin) => Flow::of(Atom::Builtin(builtin), span),
            Kind::Object(keys, values) => {
                self.computed_row(keys, values, span).unwrap_or_else(|| {
                    let values = self.exprs(values);
                    self.compound(Compound::Object(keys, values), span)
                })
            }
            Kind::Block(statements, result) => self.given(Guards::NONE, &mut |this| {
                this.statements(statements);
                this.expr(result)
            }),
            Kind::Cond(clauses, otherwise) => self.cond(clauses, otherwise, span),
            Kind::Pattern(pattern) => self.pattern(pattern, span),
            Kind::Call(call) => {
                let callee = self.expr(&call.callee);
                let arguments = self.exprs(&call.arguments);
                self.call(&callee, &arguments, span)
            }
            Kind::Apply(builtin, arguments) => {
                if let Some(table) = self.lookups.tables.looked_up_by(expr).cloned() {
                    self.look_up(&table);
                    self.excuse_null(&table);
                    if let Some(rows) = self.listed_rows(&table) {
                        return rows;
                    }
                }
                let arguments = self.exprs(arguments);
                self.builtin(builtin, &arguments, span)
            }
            Kind::Define(name, value) => {
                let value = self.expr(value);
                if self.written_once.contains(name.key.as_str()) {
                    self.globals.insert(&name.key, value.clone());
                }
                value
            }
            _ => {
                expr.children(&mut |part| _ = self.expr(part));
                Flow::unknown(span)
            }
        });
        // A rewrite's own variable is shown where its value was written.
        let is_temporary =
            matches!(expr.kind, Kind::Local(var) if self.program.variables[var].name.is_empty());
        if span == Span::NONE || (is_temporary && flow.span != Span::NONE) {
            flow
        } else {
            Flow { span, ..flow }
        }
    }

    fn exprs(&mut self, exprs: &'p [Expr]) -> Vec<Flow<'p>> {
        exprs.iter().map(|expr| self.expr(expr)).collect()
    }

    fn statements(&mut self, statements: &'p [Statement]) {
        for statement in statements {
            match statement {
                Statement::Let(var, value) => {
                    let value = self.expr(value);
                    self.pass(&value);
                    self.bind(*var, value);
                }
                Statement::Do(step) => {
                    let value = self.expr(step);
                    self.pass(&value);
                }
                Statement::Functions(group) => {
                    for (var, lambda) in &group.members {
                        let closure = Atom::Closure(lambda, self.frame);
                        self.bind(*var, Flow::of(closure, lambda.body.site.span));
                    }
                }
                Statement::Declare(_) => {}
            }
        }
    }

    fn bind(&mut self, var: Var, value: Flow<'p>) {
        if !self.program.variables[var].is_assigned {
            self.frames[self.frame].variables.insert(var, value);
        }
    }

    fn local(&mut self, var: Var) -> Flow<'p> {
        let mut frame = Some(self.frame);
        while let Some(index) = frame {
            if let Some(value) = self.frames[index].variables.get(&var) {
                return value.clone();
            }
            frame = self.frames[index].outer;
            self.spend(1);
        }
        Flow::unknown(Span::NONE)
    }

    fn global(&self, name: &'p Name, span: Span) -> Flow<'p> {
        if let Some(value) = self.globals.get(name.key.as_str()) {
            return value.clone();
        }
        let atom = match lion_library::find(&name.text) {
            Some(builtin) => Atom::Builtin(builtin),
            None if self.is_open => Atom::Computed(Kinds::ANY),
            None => Atom::Constant(Ref::Str(&name.text)),
        };
        Flow::of(atom, span)
    }
}
