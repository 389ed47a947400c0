//! The interpreter's own tree, in which every name is an index.

use std::sync::Arc;

use super::loans::node::Lent;
use super::quick::{Double, Peek, Truth};
use lion_core::function::Signature;
use lion_core::limits::stack;
use lion_core::value::{Kept, Object, Text, Value};
use lion_front::tree::{Name, Purpose, Reading, Site};
use lion_library::Builtin;

/// A function. Its frame starts with the parameters, and for a lifted one, what it captured.
pub(super) struct Procedure {
    pub(super) signature: Signature,
    pub(super) parameters: usize,
    pub(super) slots: usize,
    /// The parameters that must be put in cells.
    pub(super) cells: Vec<usize>,
    /// Whether it has no such parameters, and never starts again.
    pub(super) is_plain: bool,
    pub(super) body: Node,
}

/// Where a variable is.
#[derive(Clone, Copy)]
pub(super) enum Home {
    Slot(usize),
    Captured(usize),
    Sibling(usize),
    /// In the [`Loan`](super::loans::Loan) at this level.
    Lent(usize),
}

#[repr(u8)]
pub(super) enum Node {
    Const(Value),
    /// A variable, or its cell itself.
    Read(Home),
    Move(usize),
    ReadCell(Box<(Home, Text, Site)>),
    Global(usize),
    /// Shortcuts, each with the node to run when it does not apply.
    Peek(Box<(Peek, Node)>),
    Double(Box<(Double, Node)>),
    Truth(Box<(Truth, Node)>),
    Block(Box<(Vec<Step>, Node)>),
    Cond(Box<(Vec<Branch>, Node)>),
    /// A `Cond` whose first tests share some of their reads.
    Ladder(Box<(Vec<Branch>, Node)>),
    Assume(Box<[Node; 2]>),
    Apply(Box<(&'static Builtin, Operands, Site)>),
    Call(Box<Call>),
    Direct(Box<(usize, Operands, Site)>),
    Recur(Box<(Operands, Site)>),
    /// An object with the same keys, and the values.
    Object(Box<(Object, Operands)>),
    Path(Box<(Node, Route)>),
    /// The list, and the loop over it.
    Each(Box<(Node, Each)>),
    /// The target, and the tests of it.
    Pattern(Box<(Node, FieldTests)>),
    Rare(Box<Rare>),
    Lent(Box<Lent>),
}

/// Nodes that are kept out of the main loop, so that its stack frame stays small.
pub(super) enum Rare {
    Set(usize, Node),
    SetCell(Home, Node),
    Define(usize, Node),
    SetGlobal(usize, Node, Site),
    Require(usize, Site),
    Eval(Node, Vec<(Text, Home)>, Arc<[Name]>, Site),
    Attempt(Node),
    /// The body, the slot for the failure, and the handler.
    Catch(Node, usize, Node),
    Sort(Sort),
    Once(Arc<Kept>, Node),
    /// Runs in a frame of more `slots`, which starts with the `shared` ones of this.
    Widened {
        shared: usize,
        slots: usize,
        node: Node,
    },
    /// The body of a procedure, which runs again after each self tail call.
    Restarting(Node),
    /// Deep nesting checks the stack here.
    Deep(Deep),
}

/// A read of constant keys.
pub(super) struct Route {
    pub(super) keys: Vec<Text>,
    pub(super) reading: Reading,
    pub(super) site: Site,
}

pub(super) struct Deep(pub(super) Node);

impl Drop for Deep {
    fn drop(&mut self) {
        stack::guard(|| self.0 = Node::Const(Value::NULL));
    }
}

/// Operands in the order in which they run, each with its place in the call. Moves come last.
pub(super) struct Operands(pub(super) Vec<(usize, Node)>);

pub(super) enum Step {
    Let(usize, Node),
    /// A new cell, with a value or without.
    Cell(usize, Option<Node>),
    /// Closures of the procedures from `first` on, one for each slot.
    Functions {
        first: usize,
        slots: Vec<usize>,
        captures: Vec<Home>,
    },
    Do(Node),
}

pub(super) struct Branch {
    pub(super) setup: Vec<Step>,
    pub(super) test: Node,
    pub(super) then: Node,
}

pub(super) struct Call {
    pub(super) callee: Node,
    pub(super) arguments: Operands,
    pub(super) surplus_for: Option<&'static Builtin>,
    pub(super) is_tail: bool,
    pub(super) site: Site,
}

pub(super) struct Each {
    pub(super) builtin: &'static Builtin,
    pub(super) purpose: Purpose,
    pub(super) seed: Node,
    /// The slots of the total, the item and the index.
    pub(super) slots: [usize; 3],
    pub(super) body: Node,
    pub(super) site: Site,
}

pub(super) struct Sort {
    pub(super) builtin: &'static Builtin,
    pub(super) list: Node,
    /// The slots of the two items.
    pub(super) slots: [usize; 2],
    pub(super) before: Node,
    pub(super) site: Site,
}

/// An object pattern.
pub(super) struct FieldTests {
    pub(super) fields: Vec<(Text, usize, Node)>,
    pub(super) is_lazy: bool,
}
