//! Loading a rule so that it reads its inputs [in place](crate::loans).
//!
//! A *place* is an input, a path from a place, an item of one, what a loop or a builtin picks from
//! one, or a choice among places. A place that is looked into is lent. One that is used as a value is
//! copied then, as far as the rest of the rule reads it:
//!
//! ```text
//! ["let", [["line", ["array/head", ["get", "order.lines"]]]],     `line` is a loan of the first line
//!   {"sku": ["get", "line.sku"], "line": "line"}]                 one field is copied, then the whole
//! ```

mod builtins;
mod copies;
mod lenders;
mod looks;
mod nodes;
mod passing;
mod places;
mod scopes;

use std::collections::{HashMap, HashSet};

use crate::loans::shortcuts;
use crate::loans::source::Answer;
use copies::Numbers;
use lenders::source;
use lion_core::value::{Text, Value};
use lion_core::view::Copier;
use lion_runtime::interpret::Shortcut;
use lion_runtime::interpret::load::{self, Lending};
use lion_runtime::interpret::loan::Lent;
use lion_runtime::interpret::node::{BlockStep, Home, Node};
use lion_runtime::tree::{Expr, Group, Kind, Module, Var};
use looks::Looks;
use passing::Version;
use places::{is_constant, is_place};
use scopes::after;

type Loader<'a> = load::NodeLoader<'a, Places<'a>>;

/// A Rust function that a rule may call.
#[derive(Clone)]
pub struct NamedNative {
    /// The name by which the rule's run calls it, with arguments that are borrowed.
    pub name: Text,
    /// The same as a value, which a closure can call.
    pub function: Value,
}

/// What it takes to load a rule.
#[derive(Clone, Copy)]
pub struct Borrower<'a> {
    /// The functions that it may call.
    pub natives: &'a [NamedNative],
    /// How to copy a value that these expressions all give, if they need less than all of it.
    pub copier: &'a dyn Fn(&[&Expr]) -> Option<Copier>,
    /// Whether its Rust type can hold an array or an object.
    pub answers_with_container: bool,
}

/// What is known of the places of a rule while it loads.
pub(crate) struct Places<'a> {
    borrower: Borrower<'a>,
    looks: Looks,
    numbers: Numbers,
    /// The variables of the loops that lend their items.
    items: HashSet<Var>,
    versions: HashMap<Version, usize>,
    /// How many times the joins that are lent could show one part, if each took the one before.
    repeats: usize,
}

/// The loans of the procedure that is being loaded.
#[derive(Default)]
pub(crate) struct Loans {
    /// Whether the procedure is given any. A closure never is.
    is_given: bool,
    /// How many are open.
    open: usize,
    /// Whether each parameter and capture is one.
    are_lent: Vec<bool>,
    /// Whether the procedure is given any, and may call itself.
    is_recursive: bool,
}

impl<'a> Places<'a> {
    pub(crate) fn new(module: &Module, borrower: Borrower<'a>) -> Self {
        Self {
            borrower,
            looks: Looks::of(module),
            numbers: Numbers::default(),
            items: HashSet::new(),
            versions: HashMap::new(),
            repeats: 1,
        }
    }
}

impl<'a> Lending<'a> for Places<'a> {
    type Layout = Loans;

    fn node(loader: &mut Loader<'a>, expr: &Expr) -> Option<Node> {
        if let Kind::Native(index) = expr.kind {
            let native = &loader.lending.borrower.natives[index];
            return Some(Node::Const(native.function.clone()));
        }
        loader
            .layout
            .loans
            .is_given
            .then(|| nodes::in_place(loader, expr))?
    }

    fn condition(loader: &mut Loader<'a>, expr: &Expr) -> Option<Node> {
        loader
            .layout
            .loans
            .is_given
            .then(|| nodes::lent_condition(loader, expr))?
    }

    fn shortcut(shortcut: Shortcut, fallback: Node) -> Node {
        shortcuts::node(shortcut, fallback)
    }

    fn shares_loan(loader: &mut Loader<'a>, var: Var, value: &Expr) -> bool {
        scopes::shares_loan(loader, var, value)
    }

    fn captured(
        loader: &mut Loader<'a>,
        var: Var,
        group: &Group,
        steps: &mut Vec<BlockStep>,
    ) -> Home {
        copies::captured(loader, var, group, steps)
    }
}

fn lent(node: impl Lent + 'static) -> Node {
    Node::Lent(Box::new(node))
}

/// The whole rule, which starts with a loan of each input.
pub(crate) fn rule(loader: &mut Loader<'_>) -> Node {
    let module = loader.module;
    loader.layout.loans.is_given = true;
    loader.layout.loans.open = module.inputs.len();
    let mut steps = Vec::new();
    for (level, var) in module.inputs.iter().enumerate() {
        if is_constant(loader, *var) {
            loader.layout.homes.insert(*var, Home::Lent(level));
        } else {
            steps.push(loader.bind(*var, Node::Read(Home::Lent(level))));
        }
    }
    after(steps, answer(loader, &module.main))
}

/// An answer that is a place goes straight into the rule's Rust type, with no value in between.
fn answer(loader: &mut Loader<'_>, main: &Expr) -> Node {
    if loader.lending.borrower.answers_with_container && is_place(loader, main) {
        return source(loader, main, &mut |_, source| lent(Answer(source)));
    }
    loader.node(main)
}
