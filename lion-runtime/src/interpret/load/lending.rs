//! Loading a rule so that it reads its inputs [in place](crate::interpret::loans).
//!
//! A *place* is an input, a path from a place, an item of one, or what `filter`, `find`, a sort or
//! a slice picks from one. A place that is looked into is lent. One that is used as a value is copied then.

use std::collections::{HashMap, HashSet};

use super::Loader;
use super::general::route;
use super::passing::Version;
use crate::interpret::Native;
use crate::interpret::loans::{INPUTS, WHOLE};
use crate::interpret::node::{Home, Lender, Lent, LentApply, LentEach, LentSort, Node, Step};
use lion_core::function::host::MAX_PARAMETERS;
use lion_core::value::{Text, Value};
use lion_front::tree::{Each, Expr, Kind, Module, Purpose, Sort, Statement, Var};
use lion_library::{Builtin, Looking, Role};

/// Finding a loan walks past the later ones, so a place is copied once this many are open.
const MAX_LOANS: usize = 24;

/// Loads the scope of a loan, given its level.
type Scope<'s, L> = &'s mut dyn FnMut(&mut L, usize) -> Node;

#[derive(Default)]
pub(super) struct Lending {
    natives: Vec<Native>,
    /// The variables that gain from a loan.
    looked_into: HashSet<Var>,
    /// The number of each route that is copied, but for [`WHOLE`].
    copies: HashMap<Vec<Text>, usize>,
    pub(super) versions: HashMap<Version, usize>,
}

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
        Kind::Sort(sort) => vec![&sort.list],
        Kind::Pattern(pattern) => vec![&pattern.target],
        Kind::Direct(_, arguments) => arguments.iter().collect(),
        Kind::Call(call) if matches!(call.callee.kind, Kind::Native(_)) => {
            call.arguments.iter().collect()
        }
        Kind::Apply(builtin, arguments) => match builtin.role {
            Role::Membership { list, .. } => arguments.get(list).into_iter().collect(),
            _ if builtin.looks_at == Looking::Whole => Vec::new(),
            _ => arguments.iter().take(1).collect(),
        },
        _ => bound.collect(),
    }
}

/// Whether the call gives nothing but items of its first argument. A third could be a default.
fn picks(builtin: &Builtin, arguments: &[Expr]) -> bool {
    builtin.accepts(arguments.len())
        && match builtin.looks_at {
            Looking::SomeItems => true,
            Looking::OneItem => arguments.len() < 3,
            Looking::Whole | Looking::Surface => false,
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

pub(super) fn after(steps: Vec<Step>, node: Node) -> Node {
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
            Kind::Apply(builtin, arguments)
                if builtin.looks_at == Looking::Surface
                    && builtin.accepts(arguments.len())
                    && self.is_place(&arguments[0]) =>
            {
                self.lend(&arguments[0], &mut |this, first| {
                    lent(Lent::Glance(
                        this.lent_apply(builtin, arguments, expr, first),
                    ))
                })
            }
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

    pub(super) fn is_place(&self, mut expr: &Expr) -> bool {
        for _ in self.layout.loans..MAX_LOANS {
            expr = match &expr.kind {
                Kind::Path(path) => &path.target,
                Kind::Each(each)
                    if matches!(each.purpose, Purpose::Filter | Purpose::Find)
                        && self.is_constant(each.item) =>
                {
                    &each.list
                }
                Kind::Sort(sort) if sort.items.iter().all(|item| self.is_constant(*item)) => {
                    &sort.list
                }
                Kind::Apply(builtin, arguments) if picks(builtin, arguments) => &arguments[0],
                _ => break,
            };
        }
        self.level_of(expr).is_some()
    }

    /// Loads `scope` with a loan of `place`.
    pub(super) fn lend(&mut self, place: &Expr, scope: Scope<'_, Self>) -> Node {
        match &place.kind {
            Kind::Path(path) => self.lend(&path.target, &mut |this, from| {
                this.open(Lender::Route(from, route(path, place)), scope)
            }),
            Kind::Each(each) => self.lend(&each.list, &mut |this, list| {
                let search = this.scoped(|this| this.lent_each(each, place, list));
                this.open(Lender::Search(search), scope)
            }),
            Kind::Sort(sort) => self.lend(&sort.list, &mut |this, list| {
                let sort = this.lent_sort(sort, place, list);
                this.open(Lender::Sort(sort), scope)
            }),
            Kind::Apply(builtin, arguments) => self.lend(&arguments[0], &mut |this, first| {
                let pick = this.lent_apply(builtin, arguments, place, first);
                this.open(Lender::Pick(pick), scope)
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

    fn lent_sort(&mut self, sort: &Sort, expr: &Expr, list: usize) -> LentSort {
        let items = [self.layout.loans, self.layout.loans + 1];
        let homes = sort.items.into_iter().zip(items.map(Home::Lent));
        self.layout.homes.extend(homes);
        self.layout.loans += items.len();
        let before = self.condition(&sort.before);
        self.layout.loans -= items.len();
        LentSort {
            builtin: sort.builtin,
            list,
            items,
            before,
            site: expr.site.clone(),
        }
    }

    fn lent_apply(
        &mut self,
        builtin: &'static Builtin,
        arguments: &[Expr],
        expr: &Expr,
        first: usize,
    ) -> LentApply {
        LentApply {
            builtin,
            first,
            others: self.operands(&arguments[1..]),
            site: expr.site.clone(),
        }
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
}
