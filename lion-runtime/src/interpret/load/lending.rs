//! Loading a rule so that it reads its inputs [in place](crate::interpret::loans).
//!
//! A *place* is an input, a path from a place, an item of one, or what `filter` or `find` picks from
//! one. A place that is looked into is lent. One that is used as a value is copied then.

use std::collections::{HashMap, HashSet};

use super::{Homes, Layout, Loader, route};
use crate::interpret::Native;
use crate::interpret::loans::{INPUTS, WHOLE};
use crate::interpret::node::{Home, Lender, Lent, LentEach, Node, Operands, Step};
use lion_core::function::host::MAX_PARAMETERS;
use lion_core::value::{Text, Value};
use lion_front::tree::{Each, Expr, Kind, Module, Purpose, Statement, Var};
use lion_library::{Looking, Role};

/// Finding a loan walks past the later ones, so a place is copied once this many are open.
const MAX_LOANS: usize = 24;
/// How many functions may be loaded once more, for the loans that a call passes them.
const MAX_VERSIONS: usize = 32;

/// Loads the scope of a loan, given its level.
type Scope<'s, L> = &'s mut dyn FnMut(&mut L, usize) -> Node;

#[derive(Default)]
pub(super) struct Lending {
    natives: Vec<Native>,
    /// The variables that gain from a loan.
    looked_into: HashSet<Var>,
    /// The number of each route that is copied, but for [`WHOLE`].
    copies: HashMap<Vec<Text>, usize>,
    versions: HashMap<Version, usize>,
}

/// A lifted function, the levels of those of its parameters and captures that are lent, and how many
/// loans are open.
#[derive(PartialEq, Eq, Hash)]
struct Version(usize, Vec<Option<usize>>, usize);

impl Lending {
    pub(super) fn new(module: &Module, natives: &[Native]) -> Self {
        let mut looked_into = HashSet::new();
        let functions = module.functions.iter().map(|own| &own.lambda.body);
        for body in functions.chain([&module.main]) {
            body.walk(&mut |expr| {
                looked_into.extend(parts_looked_into(expr).into_iter().filter_map(variable));
            });
        }
        Self {
            natives: natives.to_vec(),
            looked_into,
            ..Self::default()
        }
    }

    pub(super) fn native_value(&self, index: usize) -> Value {
        self.natives[index].function.clone()
    }
}

/// The parts of `expr` of which it may need less than a copy.
fn parts_looked_into(expr: &Expr) -> Vec<&Expr> {
    let bound = expr
        .own_statements()
        .filter_map(|statement| match statement {
            Statement::Let(_, value) => Some(value),
            _ => None,
        });
    match &expr.kind {
        Kind::Path(path) => vec![&path.target],
        Kind::Each(each) => vec![&each.list],
        Kind::Pattern(pattern) => vec![&pattern.target],
        Kind::Direct(_, arguments) => arguments.iter().collect(),
        Kind::Call(call) if matches!(call.callee.kind, Kind::Native(_)) => {
            call.arguments.iter().collect()
        }
        Kind::Apply(builtin, arguments) => match builtin.role {
            Role::Membership { list, .. } => arguments.get(list).into_iter().collect(),
            Role::Item | Role::Length | Role::TypeTest(_) => arguments.iter().take(1).collect(),
            _ if builtin.looks_at == Looking::Surface => arguments.iter().collect(),
            _ => Vec::new(),
        },
        _ => bound.collect(),
    }
}

fn variable(expr: &Expr) -> Option<Var> {
    match expr.kind {
        Kind::Local(var) | Kind::Move(var) => Some(var),
        _ => None,
    }
}

fn lent(lent: Lent) -> Node {
    Node::Lent(Box::new(lent))
}

fn after(steps: Vec<Step>, node: Node) -> Node {
    if steps.is_empty() {
        return node;
    }
    Node::Block(Box::new((steps, node)))
}

impl Loader<'_> {
    /// The whole rule, which starts with a loan of all its inputs.
    pub(super) fn rule(&mut self) -> Node {
        self.layout.loans = INPUTS + 1;
        self.inputs_from(0)
    }

    fn inputs_from(&mut self, first: usize) -> Node {
        let module = self.module;
        let mut steps = Vec::new();
        for (index, var) in module.inputs.iter().enumerate().skip(first) {
            let input = Lender::Input(index);
            if self.gains_from_loan(*var) {
                let rest = self.open(input, &mut |this, level| {
                    this.layout.homes.insert(*var, Home::Lent(level));
                    this.inputs_from(index + 1)
                });
                return after(steps, rest);
            }
            let copy = self.open(input, &mut |_, level| Node::Read(Home::Lent(level)));
            steps.push(self.bind(*var, copy));
        }
        after(steps, self.node(&module.main))
    }

    /// The node for `expr`, if it can do with loans where it would otherwise copy.
    pub(super) fn in_place(&mut self, expr: &Expr) -> Option<Node> {
        Some(match &expr.kind {
            Kind::Path(path) if self.is_place(&path.target) => {
                let copies = &mut self.lending.copies;
                let next = WHOLE + 1 + copies.len();
                let number = *copies.entry(path.keys.clone()).or_insert(next);
                self.lend(&path.target, &mut |_, from| {
                    let route = route(path, expr);
                    lent(Lent::Copy {
                        from,
                        route,
                        number,
                    })
                })
            }
            Kind::Each(each) if self.lends_items(each) => self
                .lend(&each.list, &mut |this, list| {
                    lent(Lent::Each(this.lent_each(each, expr, list)))
                }),
            Kind::Pattern(pattern) if self.is_place(&pattern.target) => self
                .lend(&pattern.target, &mut |this, target| {
                    lent(Lent::Pattern(target, this.field_tests(pattern)))
                }),
            Kind::Block(statements, result) => self.block(statements, result),
            Kind::Call(call) if call.arguments.len() <= MAX_PARAMETERS => {
                let Kind::Native(index) = call.callee.kind else {
                    return None;
                };
                let name = self.lending.natives[index].name.clone();
                self.pass(&call.arguments, &|_, _| true, &mut |_, homes| {
                    lent(Lent::Native(
                        name.clone(),
                        homes.to_vec(),
                        expr.site.clone(),
                    ))
                })
            }
            Kind::Direct(function, arguments) if self.takes_loans(*function, arguments) => {
                let parameters = &self.module.functions[*function].lambda.parameters;
                let gains = |this: &Self, index: usize| this.gains_from_loan(parameters[index]);
                self.pass(arguments, &gains, &mut |this, homes| {
                    this.call_version(*function, homes, expr)
                })
            }
            _ => return None,
        })
    }

    /// Makes `var` another name for the loan that `value` reads, if it reads one.
    pub(super) fn shares_loan(&mut self, var: Var, value: &Expr) -> bool {
        let level = self.level_of(value).filter(|_| self.is_constant(var));
        self.layout
            .homes
            .extend(level.map(|level| (var, Home::Lent(level))));
        level.is_some()
    }

    fn level_of(&self, expr: &Expr) -> Option<usize> {
        match self.layout.homes.get(&variable(expr)?)? {
            Home::Lent(level) => Some(*level),
            _ => None,
        }
    }

    fn is_constant(&self, var: Var) -> bool {
        !self.variables[var].is_assigned && !self.module.cells.contains(&var)
    }

    fn gains_from_loan(&self, var: Var) -> bool {
        self.is_constant(var)
            && self.lending.looked_into.contains(&var)
            && self.layout.loans < MAX_LOANS
    }

    fn lends_items(&self, each: &Each) -> bool {
        self.is_constant(each.item) && self.is_place(&each.list)
    }

    fn is_place(&self, mut expr: &Expr) -> bool {
        for _ in self.layout.loans..MAX_LOANS {
            expr = match &expr.kind {
                Kind::Path(path) => &path.target,
                Kind::Each(each)
                    if matches!(each.purpose, Purpose::Filter | Purpose::Find)
                        && self.is_constant(each.item) =>
                {
                    &each.list
                }
                _ => break,
            };
        }
        self.level_of(expr).is_some()
    }

    /// Loads `scope` with a loan of `place`.
    fn lend(&mut self, place: &Expr, scope: Scope<'_, Self>) -> Node {
        match &place.kind {
            Kind::Path(path) => self.lend(&path.target, &mut |this, from| {
                this.open(Lender::Route(from, route(path, place)), scope)
            }),
            Kind::Each(each) => self.lend(&each.list, &mut |this, list| {
                let search = this.scoped(|this| this.lent_each(each, place, list));
                this.open(Lender::Search(search), scope)
            }),
            _ => scope(
                self,
                self.level_of(place).expect("a place starts at a loan"),
            ),
        }
    }

    fn open(&mut self, lender: Lender, scope: Scope<'_, Self>) -> Node {
        let level = self.layout.loans;
        self.layout.loans += 1;
        let scope = self.nested(|this| scope(this, level));
        self.layout.loans -= 1;
        lent(Lent::Lend(level, lender, scope))
    }

    fn lent_each(&mut self, each: &Each, expr: &Expr, list: usize) -> LentEach {
        let item = self.layout.loans;
        let each = self.each(each, expr, |this| {
            this.layout.homes.insert(each.item, Home::Lent(item));
            this.layout.loans += 1;
            let body = this.node(&each.body);
            this.layout.loans -= 1;
            body
        });
        LentEach { list, item, each }
    }

    /// What follows the binding of a place runs inside its loan.
    fn block(&mut self, statements: &[Statement], result: &Expr) -> Node {
        let mut steps = Vec::new();
        for (index, statement) in statements.iter().enumerate() {
            if let Statement::Let(var, value) = statement
                && variable(value).is_none()
                && self.gains_from_loan(*var)
                && self.is_place(value)
            {
                let rest = self.lend(value, &mut |this, level| {
                    this.layout.homes.insert(*var, Home::Lent(level));
                    this.block(&statements[index + 1..], result)
                });
                return after(steps, rest);
            }
            steps.extend(self.steps(std::slice::from_ref(statement)));
        }
        after(steps, self.node(result))
    }

    /// Loads `call` with the home of each argument: a loan if it is a place that `gains` from one, and
    /// else a slot of its own.
    fn pass(
        &mut self,
        arguments: &[Expr],
        gains: &dyn Fn(&Self, usize) -> bool,
        call: &mut dyn FnMut(&mut Self, &[Home]) -> Node,
    ) -> Node {
        let mut waiting: Vec<(usize, &Expr)> = arguments.iter().enumerate().collect();
        waiting.sort_by_key(|(_, argument)| matches!(argument.kind, Kind::Move(_)));
        let homes = &mut vec![Home::Lent(INPUTS); arguments.len()];
        self.pass_each(&waiting, homes, gains, call)
    }

    fn pass_each(
        &mut self,
        waiting: &[(usize, &Expr)],
        homes: &mut [Home],
        gains: &dyn Fn(&Self, usize) -> bool,
        call: &mut dyn FnMut(&mut Self, &[Home]) -> Node,
    ) -> Node {
        let [(index, argument), rest @ ..] = waiting else {
            return call(self, homes);
        };
        if gains(self, *index) && self.is_place(argument) {
            return self.lend(argument, &mut |this, level| {
                homes[*index] = Home::Lent(level);
                this.pass_each(rest, homes, gains, call)
            });
        }
        let value = self.node(argument);
        let slot = self.nameless_slot();
        homes[*index] = Home::Slot(slot);
        let rest = self.pass_each(rest, homes, gains, call);
        after(vec![Step::Let(slot, value)], rest)
    }

    /// A function that may start again finds all its parameters in slots, so it takes no loans.
    fn takes_loans(&self, function: usize, arguments: &[Expr]) -> bool {
        let function = &self.module.functions[function];
        let is_lent = |var: &Var| matches!(self.home(*var), Home::Lent(_));
        let restarts = &mut |expr: &Expr| match &expr.kind {
            Kind::Call(call) => call.is_tail,
            kind => matches!(kind, Kind::Recur(_)),
        };
        !function.is_recursive
            && arguments.len() <= MAX_PARAMETERS
            && self.lending.versions.len() < MAX_VERSIONS
            && (arguments.iter().any(|argument| self.is_place(argument))
                || function.captures.iter().any(is_lent))
            && !function.lambda.body.any(restarts)
    }

    /// Calls the version of `function` that reads the loans among `arguments` and its captures.
    fn call_version(&mut self, function: usize, arguments: &[Home], expr: &Expr) -> Node {
        let captures = &self.module.functions[function].captures;
        let captured: Vec<Home> = captures.iter().map(|var| self.home(*var)).collect();
        let mut levels = Vec::new();
        let mut operands = Vec::new();
        for (index, home) in arguments.iter().chain(&captured).enumerate() {
            levels.push(match *home {
                Home::Lent(level) => Some(level),
                _ => None,
            });
            operands.extend(match *home {
                Home::Lent(_) => None,
                Home::Slot(slot) if index < arguments.len() => Some(Node::Move(slot)),
                home => Some(Node::Read(home)),
            });
        }
        let procedure = self.version(Version(function, levels, self.layout.loans));
        let operands = Operands(operands.into_iter().enumerate().collect());
        Node::Direct(Box::new((procedure, operands, expr.site.clone())))
    }

    fn version(&mut self, version: Version) -> usize {
        if let Some(known) = self.lending.versions.get(&version) {
            return *known;
        }
        let Version(function, ref levels, loans) = version;
        let function = &self.module.functions[function];
        let lambda = &function.lambda;
        let all = lambda.parameters.iter().chain(&function.captures);
        let homes: Homes = all
            .zip(levels)
            .filter_map(|(var, level)| Some((*var, Home::Lent((*level)?))))
            .collect();
        let in_slots = |vars: &[Var]| -> Vec<Var> {
            let others = vars.iter().filter(|var| !homes.contains_key(var));
            others.copied().collect()
        };
        let parameters = in_slots(&lambda.parameters);
        let passed = in_slots(&function.captures);
        let layout = Layout {
            homes,
            loans,
            ..Layout::default()
        };
        let index = self.reserve(1);
        self.lending.versions.insert(version, index);
        let body = &|this: &mut Self| this.node(&lambda.body);
        self.procedure(
            index,
            lambda.signature.clone(),
            (&parameters, &passed),
            layout,
            body,
        );
        index
    }
}
