//! Marks the last read of each variable, so that it can hand over its value instead of sharing it.
//!
//! That is what lets `array/concat`, `string/concat` and `object/set` extend an accumulator in place:
//!
//! ```text
//! ["array/concat", "total", ["array/make", ["array/length", "total"]]]
//!
//! ["array/concat", [move "total"], ["array/make", ["array/length", "total"]]]
//! ```
//!
//! It walks the program backwards, so the first read that it meets is the last. A variable that is
//! itself an operand counts as read when its call happens, after the other operands.

use std::collections::{HashMap, HashSet};

use crate::tree::{Expr, Kind, Lambda, Module, Purpose, Statement, Var, Variables};
use lion_core::limits::stack;

pub(super) fn mark(module: &mut Module, variables: &Variables) {
    let captures = module
        .functions
        .iter()
        .map(|function| function.captures.clone())
        .collect();
    let mut marker = Marker {
        variables,
        captures,
        live: HashSet::new(),
        trail: Vec::new(),
        movable: HashSet::new(),
    };
    marker.region(&mut module.main, &[]);
    module
        .functions
        .iter_mut()
        .for_each(|function| marker.lambda(&mut function.lambda));
}

struct Marker<'a> {
    variables: &'a Variables,
    /// What each lifted function captures.
    captures: Vec<Vec<Var>>,
    /// The variables that are read later, and the order in which they became so.
    live: HashSet<Var>,
    trail: Vec<Var>,
    /// The variables of the innermost function or loop body. Others may be read again.
    movable: HashSet<Var>,
}

impl Marker<'_> {
    fn lambda(&mut self, lambda: &mut Lambda) {
        self.branch(|this| this.region(&mut lambda.body, &lambda.parameters));
    }

    /// Code that may run any number of times, with `own` variables each time.
    fn region(&mut self, body: &mut Expr, own: &[Var]) {
        let outer = std::mem::replace(&mut self.movable, own.iter().copied().collect());
        self.expr(body);
        self.movable = outer;
    }

    /// Walks one of several paths, and gives the variables that only it makes live.
    fn branch(&mut self, walk: impl FnOnce(&mut Self)) -> Vec<Var> {
        let start = self.trail.len();
        walk(self);
        let own = self.trail.split_off(start);
        own.iter().for_each(|var| _ = self.live.remove(var));
        own
    }

    fn read(&mut self, vars: impl IntoIterator<Item = Var>) {
        self.trail
            .extend(vars.into_iter().filter(|var| self.live.insert(*var)));
    }

    /// An expression whose value is kept.
    fn expr(&mut self, expr: &mut Expr) {
        self.movable
            .extend(expr.own_statements().flat_map(Statement::bindings));
        if let Kind::Local(var) = expr.kind
            && self.movable.contains(&var)
            && !self.live.contains(&var)
            && !self.variables[var].is_assigned
        {
            expr.kind = Kind::Move(var);
        }
        self.read(expr.own_uses());
        stack::guard(|| match &mut expr.kind {
            Kind::Block(statements, result) => {
                self.expr(result);
                self.statements(statements);
            }
            Kind::Cond(clauses, otherwise) => {
                let reads: Vec<Vec<Var>> = clauses
                    .iter_mut()
                    .map(|clause| self.branch(|this| this.expr(&mut clause.then)))
                    .collect();
                self.expr(otherwise);
                for (clause, reads) in clauses.iter_mut().zip(reads).rev() {
                    self.read(reads);
                    self.operands([(&mut clause.test, false)]);
                    self.statements(&mut clause.setup);
                }
            }
            Kind::Assume(both) => {
                let [fast, general] = &mut **both;
                let reads = self.branch(|this| this.expr(fast));
                self.expr(general);
                self.read(reads);
            }
            Kind::Apply(builtin, arguments) => {
                let keeps = |index| {
                    builtin
                        .parameter(index)
                        .is_some_and(|parameter| parameter.passing.is_owned())
                };
                self.operands(
                    arguments
                        .iter_mut()
                        .enumerate()
                        .map(|(index, argument)| (argument, keeps(index))),
                );
            }
            Kind::Object(_, operands) | Kind::Recur(operands) => {
                self.operands(operands.iter_mut().map(|operand| (operand, true)))
            }
            Kind::Direct(function, arguments) => {
                self.read(self.captures[*function].clone());
                self.operands(arguments.iter_mut().map(|argument| (argument, true)));
            }
            Kind::Call(call) => {
                let keeps = !matches!(call.callee.kind, Kind::Native(_));
                self.operands(
                    [(&mut call.callee, false)]
                        .into_iter()
                        .chain(call.arguments.iter_mut().map(|argument| (argument, keeps))),
                );
            }
            Kind::Pattern(pattern) => {
                self.read(pattern.target.own_uses());
                pattern
                    .fields
                    .iter_mut()
                    .rev()
                    .for_each(|(.., test)| self.region(test, &[]));
                self.operands([(&mut pattern.target, false)]);
            }
            Kind::Each(each) => {
                self.region(&mut each.body, &[each.total, each.item]);
                self.operands([
                    (&mut each.list, false),
                    (&mut each.seed, each.purpose == Purpose::Reduce),
                ]);
            }
            Kind::Sort(sort) => {
                self.region(&mut sort.before, &[]);
                self.operands([(&mut sort.list, false)]);
            }
            Kind::Catch(catch) => {
                // The body may stop anywhere, so all that the handler reads must outlast it.
                self.expr(&mut catch.handler);
                self.expr(&mut catch.body);
            }
            Kind::Path(path) => self.operands([(&mut path.target, false)]),
            Kind::Eval(eval) => self.operands([(&mut eval.code, false)]),
            Kind::Once(inner) => self.region(inner, &[]),
            _ => expr.children_mut(&mut |child| self.expr(child)),
        });
    }

    /// Each operand in order, and whether its value is kept.
    fn operands<'e>(&mut self, operands: impl IntoIterator<Item = (&'e mut Expr, bool)>) {
        let (plain, computed): (Vec<_>, Vec<_>) = operands
            .into_iter()
            .partition(|(operand, _)| matches!(operand.kind, Kind::Local(_)));
        let mut counts: HashMap<Var, usize> = HashMap::new();
        plain
            .iter()
            .flat_map(|(operand, _)| operand.own_uses())
            .for_each(|var| *counts.entry(var).or_default() += 1);
        for (operand, is_kept) in plain {
            if is_kept && operand.own_uses().all(|var| counts[&var] == 1) {
                self.expr(operand);
            } else {
                self.read(operand.own_uses());
            }
        }
        computed
            .into_iter()
            .rev()
            .for_each(|(operand, _)| self.expr(operand));
    }

    fn statements(&mut self, statements: &mut [Statement]) {
        for statement in statements.iter_mut().rev() {
            match statement {
                Statement::Let(_, value) | Statement::Do(value) => self.expr(value),
                Statement::Declare(_) => {}
                Statement::Functions(group) => {
                    self.read(group.captures.iter().copied());
                    group
                        .members
                        .iter_mut()
                        .for_each(|(_, lambda)| self.lambda(lambda));
                }
            }
        }
    }
}
