//! Loading a rule so that it reads its inputs [in place](crate::interpret::loans).
//!
//! A *place* is an input, a path from a place, an item of one, what a loop or a builtin picks from
//! one, or a choice among places. A place that is looked into is lent. One that is used as a value is
//! copied then, as far as the rest of the rule reads it.

mod copies;
mod lenders;
mod looks;
mod passing;
mod places;
mod scopes;

use std::collections::{HashMap, HashSet};

use super::Loader;
use crate::interpret::Borrower;
use crate::interpret::loans::builtins::Borrowing;
use crate::interpret::loans::node::{Apply, Lent, Source};
use crate::interpret::node::{Home, Node};
use copies::Numbers;
use lion_core::function::host::MAX_PARAMETERS;
use lion_core::value::Value;
use lion_front::tree::{Each, Expr, Kind, Module, Pattern, Purpose, Var};
use lion_library::{Builtin, array};
use looks::Looks;
use passing::Version;
use places::takes_loan;
use scopes::after;

#[derive(Default)]
pub(super) struct Lending<'a> {
    borrower: Option<Borrower<'a>>,
    looks: Looks,
    numbers: Numbers,
    /// The variables of the loops that lend their items.
    items: HashSet<Var>,
    versions: HashMap<Version, usize>,
    /// How many times the joins that are lent could show one part, if each took the one before.
    repeats: usize,
}

impl<'a> Lending<'a> {
    pub(super) fn new(module: &Module, borrower: Borrower<'a>) -> Self {
        Self {
            borrower: Some(borrower),
            looks: Looks::of(module),
            repeats: 1,
            ..Self::default()
        }
    }

    fn borrower(&self) -> Borrower<'a> {
        self.borrower.expect("only a rule has loans and natives")
    }

    pub(super) fn native_value(&self, index: usize) -> Value {
        self.borrower().natives[index].function.clone()
    }
}

fn lent(lent: Lent) -> Node {
    Node::Lent(Box::new(lent))
}

impl Loader<'_> {
    /// The whole rule, which starts with a loan of each input.
    pub(super) fn rule(&mut self) -> Node {
        let module = self.module;
        self.layout.lends = true;
        self.layout.loans = module.inputs.len();
        let mut steps = Vec::new();
        for (level, var) in module.inputs.iter().enumerate() {
            if self.is_constant(*var) {
                self.layout.homes.insert(*var, Home::Lent(level));
            } else {
                steps.push(self.bind(*var, Node::Read(Home::Lent(level))));
            }
        }
        after(steps, self.answer(&module.main))
    }

    /// An answer that is a place goes straight into the rule's Rust type, with no value in between.
    fn answer(&mut self, main: &Expr) -> Node {
        if self.lending.borrower().answers_with_container && self.is_place(main) {
            return self.source(main, &mut |_, source| lent(Lent::Answer(source)));
        }
        self.node(main)
    }

    /// The node for `expr`, if it can do with loans where it would otherwise copy.
    pub(super) fn in_place(&mut self, expr: &Expr) -> Option<Node> {
        if let Some(node) = self.partial_copy(expr) {
            return Some(node);
        }
        let site = || expr.site.clone();
        Some(match &expr.kind {
            Kind::Path(path) if self.is_place(&path.target) => self.copy(expr, None),
            Kind::Move(_) if self.is_last_read_of_item(expr) => self.copy(expr, None),
            Kind::Each(each) => self.lent_each(each, expr)?,
            Kind::Pattern(pattern) if self.is_place(&pattern.target) => self
                .source(&pattern.target, &mut |this, target| {
                    this.lent_pattern(pattern, target)
                }),
            Kind::Apply(builtin, arguments) => self.lent_apply(builtin, arguments, expr)?,
            Kind::Block(statements, result) => {
                self.block(statements, &mut |this| this.node(result))
            }
            Kind::Cond(clauses, otherwise) => self.clauses(clauses, otherwise, &mut Self::node),
            Kind::Call(call) if call.arguments.len() <= MAX_PARAMETERS => {
                let Kind::Native(index) = call.callee.kind else {
                    return None;
                };
                self.pass(call.arguments.iter(), &|_| true, &mut |this, arguments| {
                    let name = this.lending.borrower().natives[index].name.clone();
                    lent(Lent::Native(name, arguments, site()))
                })
            }
            Kind::Direct(function, arguments) => self.direct(*function, arguments, expr)?,
            Kind::Recur(arguments) => {
                self.layout.restarts = true;
                Node::Recur(Box::new((self.operands_of_restart(arguments), site())))
            }
            _ => return None,
        })
    }

    fn lent_pattern(&mut self, pattern: &Pattern, target: Source) -> Node {
        let loans = self.layout.loans;
        let mut levels = Vec::new();
        let tests = self.field_tests(pattern, |this| {
            for (_, var, _) in &pattern.fields {
                let is_lent = this.gains_from_loan(*var) && this.has_room_for_loan();
                levels.push(is_lent.then_some(this.layout.loans));
                if is_lent {
                    this.layout
                        .homes
                        .insert(*var, Home::Lent(this.layout.loans));
                    this.layout.loans += 1;
                }
            }
        });
        self.layout.loans = loans;
        lent(Lent::Pattern(target, tests, levels))
    }

    fn lent_each(&mut self, each: &Each, expr: &Expr) -> Option<Node> {
        if !self.is_constant(each.item) || !self.is_place(&each.list) {
            return None;
        }
        // Of the items that such a loop keeps in turn, only the last is copied.
        if each.purpose == Purpose::Reduce && self.derivation(expr).is_some() {
            return Some(self.search(each, expr, &mut |this, lender| {
                let level = this.layout.loans;
                lent(Lent::Lend(
                    level,
                    lender,
                    Node::Read(Home::Lent(level)).into(),
                ))
            }));
        }
        self.lending.items.insert(each.item);
        Some(self.source(&each.list, &mut |this, list| {
            let level = this.layout.loans;
            let each = this.each(each, expr, |this| {
                this.with_loans([each.item], &|this| this.node(&each.body))
                    .1
            });
            lent(Lent::Each(list, level, each))
        }))
    }

    fn lent_apply(
        &mut self,
        builtin: &'static Builtin,
        arguments: &[Expr],
        expr: &Expr,
    ) -> Option<Node> {
        let is_lent = |index: usize| takes_loan(builtin, index) && self.is_place(&arguments[index]);
        let node: &dyn Fn(Apply) -> Lent = match self.borrowing(builtin, arguments)? {
            Borrowing::Computes(computing) => &move |apply| Lent::Compute(computing, apply),
            // A list is copied once, and then all its tails share its items.
            Borrowing::Picks(_) if *builtin == array::tail::ENTRY => return None,
            Borrowing::Picks(picking) => &move |apply| Lent::Pick(picking, apply),
            Borrowing::Joins(_) => return None,
        };
        if !(0..arguments.len()).any(is_lent) {
            return None;
        }
        Some(self.apply(builtin, arguments, expr, &mut |_, apply| lent(node(apply))))
    }

    /// The test of a place that a loop or a builtin picks, which needs no copy of it.
    pub(super) fn lent_condition(&mut self, expr: &Expr) -> Option<Node> {
        let is_picked = !self.is_source(expr) && self.derivation(expr).is_some();
        (is_picked && self.is_place(expr))
            .then(|| self.source(expr, &mut |_, source| lent(Lent::Holds(source))))
    }
}
