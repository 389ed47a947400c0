//! The nodes that read the host's data in place. A *level* is the number by which they find a loan.

use std::sync::Arc;

use super::builtins::{Computing, Picking};
use super::copies::Copying;
use crate::interpret::node::{Each, FieldTests, Node, Route};
use crate::interpret::quick::{Double, Peek, Truth};
use lion_core::value::Text;
use lion_front::tree::{Purpose, Site};
use lion_library::Builtin;

#[repr(u8)]
pub(in crate::interpret) enum Lent {
    /// Shortcuts, each with the node to run when it does not apply.
    Peek(Peek, Node),
    Double(Double, Node),
    Truth(Truth, Node),
    Copy(Source, Copying),
    /// Builds the answer of the rule from a source.
    Answer(Source),
    /// Whether a source holds as a condition.
    Holds(Source),
    /// Runs the node with one more loan, at this level. The branches of a choice share the node.
    Lend(usize, Lender, Arc<Node>),
    /// A loop over a source, which lends each item in turn at this level.
    Each(Source, usize, Each),
    /// A pattern, and the level of each of its fields that is lent.
    Pattern(Source, FieldTests, Vec<Option<usize>>),
    Compute(Computing, Apply),
    /// Copies what a builtin picks.
    Pick(Picking, Apply),
    Native(Text, Arguments, Site),
    /// Calls the procedure at this index. The place of an argument is its slot or its level there.
    Direct(usize, Arguments, Site),
}

/// What gives the data for a new loan.
pub(in crate::interpret) enum Lender {
    Source(Source),
    Value(Node),
    Pick(Picking, Apply),
    Search(Search),
    Gather(Gather),
    Sort(Sort),
}

/// The loan at `level`, or a part of it.
pub(in crate::interpret) struct Source {
    pub(in crate::interpret) level: usize,
    pub(in crate::interpret) route: Option<Route>,
}

/// Arguments in the order in which they run, each with its place in the call.
pub(in crate::interpret) type Arguments = Vec<(usize, Argument)>;

pub(in crate::interpret) enum Argument {
    Value(Node),
    Lent(Source),
}

pub(in crate::interpret) struct Apply {
    pub(in crate::interpret) builtin: &'static Builtin,
    pub(in crate::interpret) arguments: Arguments,
    pub(in crate::interpret) site: Site,
}

/// A `filter`, a `find`, or a `reduce` whose result is always its seed or an item.
pub(in crate::interpret) struct Search {
    /// Its arguments are the list and the seed.
    pub(in crate::interpret) apply: Apply,
    pub(in crate::interpret) purpose: Purpose,
    /// The levels of the item, and of the total of a `reduce`.
    pub(in crate::interpret) levels: [usize; 2],
    pub(in crate::interpret) index_slot: usize,
    /// Whether the item is taken.
    pub(in crate::interpret) test: Node,
}

/// A `map` or a `flat-map` that gives the same part of each item.
pub(in crate::interpret) struct Gather {
    pub(in crate::interpret) builtin: &'static Builtin,
    pub(in crate::interpret) purpose: Purpose,
    pub(in crate::interpret) list: Source,
    pub(in crate::interpret) part: Route,
    pub(in crate::interpret) site: Site,
}

pub(in crate::interpret) struct Sort {
    pub(in crate::interpret) builtin: &'static Builtin,
    pub(in crate::interpret) list: Source,
    /// The levels of the two items.
    pub(in crate::interpret) levels: [usize; 2],
    pub(in crate::interpret) before: Node,
    pub(in crate::interpret) site: Site,
}
