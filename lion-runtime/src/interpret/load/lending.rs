//! The places where loading lets [loans](crate::interpret::loan) in.

use super::NodeLoader;
use crate::interpret::node::{BlockStep, Home, Node};
use crate::interpret::shortcuts::Shortcut;
use lion_front::tree::{Expr, Group, Var};

/// Decides which data is lent. Each method's default is for a program without loans.
pub trait Lending<'a>: Sized {
    /// What it keeps about the procedure that is being loaded.
    type Layout: Default;

    /// The node for `expr`, if it is not the general one.
    fn node(_: &mut NodeLoader<'a, Self>, _expr: &Expr) -> Option<Node> {
        None
    }

    /// Like [`Lending::node`], for an expression that only counts as a condition.
    fn condition(_: &mut NodeLoader<'a, Self>, _expr: &Expr) -> Option<Node> {
        None
    }

    /// The node for a shortcut that reads loans.
    fn shortcut(_: Shortcut, fallback: Node) -> Node {
        fallback
    }

    /// Makes `var` another name for the loan that `value` reads, and tells whether there is one.
    fn shares_loan(_: &mut NodeLoader<'a, Self>, _var: Var, _value: &Expr) -> bool {
        false
    }

    /// Where the closures of a group take `var` from. What must run first is added to the steps.
    fn captured(
        loader: &mut NodeLoader<'a, Self>,
        var: Var,
        _: &Group,
        _: &mut Vec<BlockStep>,
    ) -> Home {
        loader.home(var)
    }
}

/// For a program that owns all its data.
pub(in crate::interpret) struct NoLoans;

impl Lending<'_> for NoLoans {
    type Layout = ();
}
