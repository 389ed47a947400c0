//! The interpreter's own tree, in which every name is an index.

#![allow(missing_docs, reason = "most parts are named as in the core tree")]

use std::sync::Arc;

use super::loan::Lent;
use super::quick::{Double, Peek, Truth};
use lion_core::function::Signature;
use lion_core::limits::stack;
use lion_core::value::{Kept, Object, Text, Value};
use lion_front::tree::{Name, Purpose, Reading, Site};
use lion_library::Builtin;

/// A function. Its frame starts with the parameters, and for a lifted one, what it captured.
pub struct Procedure {
    pub signature: Signature,
    pub parameters: usize,
    pub slots: usize,
    /// The parameters that must be put in cells.
    pub cells: Vec<usize>,
    /// Whether it has no such parameters, and never starts again.
    pub is_plain: bool,
    pub body: Node,
}

/// Where a variable is.
#[derive(Clone, Copy)]
pub enum Home {
    Slot(usize),
    Captured(usize),
    Sibling(usize),
    /// In the [`Loan`](super::loan::Loan) at this level.
    Lent(usize),
}

#[repr(u8)]
pub enum Node {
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
    Block(Box<(Vec<BlockStep>, Node)>),
    Cond(Box<(Vec<Branch>, Node)>),
    /// A `Cond` whose first tests share some of their reads.
    Ladder(Box<(Vec<Branch>, Node)>),
    Assume(Box<[Node; 2]>),
    Apply(Box<(&'static Builtin, Operands, Site)>),
    Call(Box<CallNode>),
    Direct(Box<(usize, Operands, Site)>),
    Recur(Box<(Operands, Site)>),
    /// An object with the same keys, and the values.
    Object(Box<(Object, Operands)>),
    Path(Box<(Node, KeyPath)>),
    /// The list, and the loop over it.
    Each(Box<(Node, Each)>),
    /// The target, and the tests of it.
    Pattern(Box<(Node, FieldTests)>),
    Rare(Box<Rare>),
    Lent(Box<dyn Lent>),
    /// Like `Lent`, where [`Lent::double`] is worth asking.
    LentDouble(Box<dyn Lent>),
}

/// Nodes that are kept out of the main loop, so that its stack frame stays small.
pub enum Rare {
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
pub struct KeyPath {
    pub keys: Vec<Text>,
    pub reading: Reading,
    pub site: Site,
}

pub struct Deep(pub Node);

impl Drop for Deep {
    fn drop(&mut self) {
        stack::guard(|| self.0 = Node::Const(Value::NULL));
    }
}

/// Operands in the order in which they run, each with its place in the call. Moves come last.
pub struct Operands(pub Vec<(usize, Node)>);

pub enum BlockStep {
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

pub struct Branch {
    pub setup: Vec<BlockStep>,
    pub test: Node,
    pub then: Node,
}

pub struct CallNode {
    pub callee: Node,
    pub arguments: Operands,
    pub surplus_for: Option<&'static Builtin>,
    pub is_tail: bool,
    pub site: Site,
}

pub struct Each {
    pub builtin: &'static Builtin,
    pub purpose: Purpose,
    pub seed: Node,
    /// The slots of the total, the item and the index.
    pub slots: [usize; 3],
    pub body: Node,
    pub site: Site,
}

pub struct Sort {
    pub builtin: &'static Builtin,
    pub list: Node,
    /// The slots of the two items.
    pub slots: [usize; 2],
    pub before: Node,
    pub site: Site,
}

/// An object pattern.
pub struct FieldTests {
    pub fields: Vec<(Text, usize, Node)>,
    pub is_lazy: bool,
}
