//! The core tree to the interpreter's nodes.

mod general;
mod lending;
mod statements;

use std::cell::{Cell, RefCell};
use std::collections::HashMap;
use std::sync::Arc;

use super::node::{Deep, Home, Node, Procedure, Rare};
use super::shortcuts::Shortcuts;
pub use general::{choice, route};
pub use lending::Lending;
pub(super) use lending::NoLoans;
use lion_core::function::Signature;
use lion_core::limits::stack;
use lion_core::value::{Kept, Text};
use lion_front::tree::{Expr, Lambda, Module, Name, Var, Variables, global_index};

/// How many levels of nodes run between two checks of the stack.
const LEVELS_BETWEEN_CHECKS: usize = 12;
/// The most slots that are moved into a wider frame and back.
const MAX_SHARED_SLOTS: usize = 8;
pub(super) const BYTES_PER_NODE: usize = 128;

/// How the value of an expression is used.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Usage {
    /// As it is, so a test must give a boolean.
    Value,
    /// It only counts as a condition.
    Condition,
}

/// Where each variable in scope is.
pub type Homes = HashMap<Var, Home>;

/// Where each `Once` keeps its value, which its node and the shortcuts share.
#[derive(Default)]
pub(super) struct Onces(RefCell<HashMap<*const Expr, Arc<Kept>>>);

impl Onces {
    pub(super) fn kept_by(&self, once: &Expr) -> Arc<Kept> {
        Arc::clone(self.0.borrow_mut().entry(once).or_default())
    }
}

/// The frame of the procedure that is being loaded. Slots are reused once their scope has ended.
#[derive(Default)]
pub struct FrameLayout<Loans> {
    /// Where the variables are.
    pub homes: Homes,
    /// What the [`Lending`] keeps about the procedure.
    pub loans: Loans,
    used: usize,
    most: usize,
    depth: usize,
    /// Set inside the fallback of a shortcut, which needs none of its own.
    is_fallback: bool,
    /// Set inside a fast path.
    is_guarded: bool,
    /// Whether a tail call may start the procedure again.
    pub restarts: bool,
    /// Whether any parameter must be put in a cell.
    has_cells: bool,
}

impl<Loans: Default> FrameLayout<Loans> {
    /// The layout of a procedure whose variables from outside are at these `homes`.
    pub fn new(homes: Homes, loans: Loans) -> Self {
        Self {
            homes,
            loans,
            ..Self::default()
        }
    }
}

/// Makes the procedures of a program.
#[allow(missing_docs)]
pub struct NodeLoader<'a, L: Lending<'a>> {
    pub module: &'a Module,
    pub variables: &'a Variables,
    pub layout: FrameLayout<L::Layout>,
    pub lending: L,
    procedures: Vec<Option<Procedure>>,
    onces: Onces,
    nodes: usize,
}

impl<'a, L: Lending<'a>> NodeLoader<'a, L> {
    pub(super) fn new(module: &'a Module, variables: &'a Variables, lending: L) -> Self {
        Self {
            module,
            variables,
            layout: FrameLayout::default(),
            lending,
            procedures: Vec::new(),
            onces: Onces::default(),
            nodes: 0,
        }
    }

    /// The procedures, and how many nodes they have. `main` loads the one that is given the `inputs`.
    pub(super) fn all(
        mut self,
        inputs: &[Var],
        main: &dyn Fn(&mut Self) -> Node,
    ) -> (Vec<Procedure>, usize) {
        let functions = &self.module.functions;
        self.reserve(functions.len() + 1);
        for (index, function) in functions.iter().enumerate() {
            self.lambda(index, &function.lambda, &function.captures, Homes::new());
        }
        let signature = Signature {
            name: Text::EMPTY,
            required: 0,
            rest: None,
        };
        self.procedure(
            functions.len(),
            signature,
            (&[], inputs),
            FrameLayout::default(),
            main,
        );
        (self.procedures.into_iter().flatten().collect(), self.nodes)
    }

    /// Makes room for `count` procedures, and gives the index of the first.
    pub fn reserve(&mut self, count: usize) -> usize {
        let first = self.procedures.len();
        self.procedures.resize_with(first + count, || None);
        first
    }

    fn lambda(&mut self, index: usize, lambda: &Lambda, passed: &[Var], outer: Homes) -> Homes {
        self.procedure(
            index,
            lambda.signature.clone(),
            (&lambda.parameters, passed),
            FrameLayout::new(outer, L::Layout::default()),
            &|this| this.node(&lambda.body),
        )
    }

    /// Loads the procedure at `index`. The `passed` variables follow the parameters, and arrive in
    /// their cells if they have any.
    pub fn procedure(
        &mut self,
        index: usize,
        signature: Signature,
        (parameters, passed): (&[Var], &[Var]),
        layout: FrameLayout<L::Layout>,
        body: &dyn Fn(&mut Self) -> Node,
    ) -> Homes {
        let outer = std::mem::replace(&mut self.layout, layout);
        parameters
            .iter()
            .chain(passed)
            .for_each(|var| _ = self.slot(*var));
        let cells: Vec<usize> = (0..parameters.len())
            .filter(|slot| self.module.cells.contains(&parameters[*slot]))
            .collect();
        self.layout.has_cells = !cells.is_empty();
        let body = body(self);
        let FrameLayout {
            most: slots,
            homes,
            restarts,
            ..
        } = std::mem::replace(&mut self.layout, outer);
        self.procedures[index] = Some(Procedure {
            signature,
            parameters: parameters.len() + passed.len(),
            slots,
            is_plain: cells.is_empty() && !restarts,
            cells,
            body,
        });
        homes
    }

    /// A new slot, which becomes the home of `var`.
    pub fn slot(&mut self, var: Var) -> usize {
        let slot = self.nameless_slot();
        self.layout.homes.insert(var, Home::Slot(slot));
        slot
    }

    /// A new slot.
    pub fn nameless_slot(&mut self) -> usize {
        let layout = &mut self.layout;
        layout.used += 1;
        layout.most = layout.most.max(layout.used);
        layout.used - 1
    }

    /// Runs `load`, whose slots are then free again.
    pub fn scoped<T>(&mut self, load: impl FnOnce(&mut Self) -> T) -> T {
        let used = self.layout.used;
        let loaded = load(self);
        self.layout.used = used;
        loaded
    }

    /// Loads code that seldom runs. It makes room for its own variables, so that a call need not.
    fn seldom(&mut self, load: impl FnOnce(&mut Self) -> Node) -> Node {
        let shared = self.layout.used;
        if shared > MAX_SHARED_SLOTS {
            return load(self);
        }
        let most = std::mem::replace(&mut self.layout.most, shared);
        let node = load(self);
        let slots = std::mem::replace(&mut self.layout.most, most);
        if slots == shared {
            return node;
        }
        rare(Rare::Widened {
            shared,
            slots,
            node,
        })
    }

    /// Where `var` is.
    pub fn home(&self, var: Var) -> Home {
        self.layout.homes[&var]
    }

    fn global(&self, name: &Name) -> usize {
        global_index(&self.module.globals, name)
    }

    /// The node for `expr`.
    pub fn node(&mut self, expr: &Expr) -> Node {
        self.nested(|this| this.with_shortcut(expr, Usage::Value))
    }

    /// A node whose value only counts as a condition.
    pub fn condition(&mut self, expr: &Expr) -> Node {
        self.nested(|this| this.with_shortcut(expr, Usage::Condition))
    }

    /// Loads a node that runs one level deeper on the stack.
    pub fn nested(&mut self, load: impl FnOnce(&mut Self) -> Node) -> Node {
        self.nodes += 1;
        self.layout.depth += 1;
        let node = stack::guard(|| self.scoped(load));
        self.layout.depth -= 1;
        let is_leaf = matches!(
            node,
            Node::Const(_) | Node::Read(_) | Node::Move(_) | Node::Global(_)
        );
        if self.layout.depth % LEVELS_BETWEEN_CHECKS == LEVELS_BETWEEN_CHECKS - 1 && !is_leaf {
            rare(Rare::Deep(Deep(node)))
        } else {
            node
        }
    }

    fn with_shortcut(&mut self, expr: &Expr, usage: Usage) -> Node {
        let shortcuts = Shortcuts {
            module: self.module,
            homes: &self.layout.homes,
            onces: &self.onces,
            is_guarded: self.layout.is_guarded,
            reads_loans: Cell::new(false),
        };
        let shortcut = match usage {
            _ if self.layout.is_fallback => None,
            Usage::Value => shortcuts.find(expr),
            Usage::Condition => shortcuts.find_condition(expr),
        };
        let Some(shortcut) = shortcut else {
            if usage == Usage::Condition
                && let Some(test) = L::condition(self, expr)
            {
                return test;
            }
            return self.general(expr);
        };
        let reads_loans = shortcuts.reads_loans.get();
        self.layout.is_fallback = true;
        let fallback = self.seldom(|this| this.general(expr));
        self.layout.is_fallback = false;
        if reads_loans {
            L::shortcut(shortcut, fallback)
        } else {
            shortcut.or(fallback)
        }
    }
}

fn rare(rare: Rare) -> Node {
    Node::Rare(Box::new(rare))
}
