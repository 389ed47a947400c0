//! The core tree to the interpreter's nodes.

mod general;
mod lending;
mod statements;

use std::cell::{Cell, RefCell};
use std::collections::HashMap;
use std::sync::Arc;

use super::node::{Deep, Home, Node, Procedure, Rare};
use super::shortcuts::Shortcuts;
use super::{Borrower, CAN_LEND};
use lending::Lending;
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
enum Usage {
    Value,
    Condition,
}

pub(super) type Homes = HashMap<Var, Home>;

/// Where each `Once` keeps its value, which its node and the shortcuts share.
#[derive(Default)]
pub(super) struct Onces(RefCell<HashMap<*const Expr, Arc<Kept>>>);

impl Onces {
    pub(super) fn kept_by(&self, once: &Expr) -> Arc<Kept> {
        Arc::clone(self.0.borrow_mut().entry(once).or_default())
    }
}

/// The procedures, and how many nodes they have. Only a rule has a `borrower`.
pub(super) fn load(
    module: &Module,
    variables: &Variables,
    borrower: Option<Borrower<'_>>,
) -> (Vec<Procedure>, usize) {
    let mut loader = Loader {
        module,
        variables,
        procedures: Vec::new(),
        layout: Layout::default(),
        onces: Onces::default(),
        nodes: 0,
        lending: match borrower {
            Some(borrower) if CAN_LEND => Lending::new(module, borrower),
            _ => Lending::default(),
        },
    };
    let main = loader.reserve(module.functions.len() + 1) + module.functions.len();
    for (index, function) in module.functions.iter().enumerate() {
        loader.lambda(index, &function.lambda, &function.captures, HashMap::new());
    }
    let signature = Signature {
        name: Text::EMPTY,
        required: 0,
        rest: None,
    };
    let layout = Layout::default();
    if CAN_LEND && borrower.is_some() {
        loader.procedure(main, signature, (&[], &[]), layout, &Loader::rule);
    } else {
        let inputs = (&[][..], &module.inputs[..]);
        loader.procedure(main, signature, inputs, layout, &|this| {
            this.node(&module.main)
        });
    }
    (
        loader.procedures.into_iter().flatten().collect(),
        loader.nodes,
    )
}

/// The frame of the procedure that is being loaded. Slots are reused once their scope has ended.
#[derive(Default)]
struct Layout {
    homes: Homes,
    used: usize,
    most: usize,
    depth: usize,
    /// Set inside the fallback of a shortcut, which needs none of its own.
    is_fallback: bool,
    /// Set inside a fast path.
    is_guarded: bool,
    /// Whether a tail call may start the procedure again.
    restarts: bool,
    /// Whether any parameter must be put in a cell.
    has_cells: bool,
    /// Whether the procedure is given loans.
    lends: bool,
    /// How many loans are open.
    loans: usize,
    /// Whether each parameter and capture is a loan, if it `lends`.
    are_lent: Vec<bool>,
    /// Whether it `lends`, and may call itself.
    is_recursive: bool,
}

struct Loader<'a> {
    module: &'a Module,
    variables: &'a Variables,
    procedures: Vec<Option<Procedure>>,
    layout: Layout,
    onces: Onces,
    nodes: usize,
    lending: Lending<'a>,
}

impl Loader<'_> {
    fn reserve(&mut self, count: usize) -> usize {
        let first = self.procedures.len();
        self.procedures.resize_with(first + count, || None);
        first
    }

    fn lambda(&mut self, index: usize, lambda: &Lambda, passed: &[Var], outer: Homes) -> Homes {
        self.procedure(
            index,
            lambda.signature.clone(),
            (&lambda.parameters, passed),
            Layout {
                homes: outer,
                ..Layout::default()
            },
            &|this| this.node(&lambda.body),
        )
    }

    /// The `passed` variables follow the parameters, and arrive in their cells if they have any.
    fn procedure(
        &mut self,
        index: usize,
        signature: Signature,
        (parameters, passed): (&[Var], &[Var]),
        layout: Layout,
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
        let Layout {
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

    fn slot(&mut self, var: Var) -> usize {
        let slot = self.nameless_slot();
        self.layout.homes.insert(var, Home::Slot(slot));
        slot
    }

    fn nameless_slot(&mut self) -> usize {
        let layout = &mut self.layout;
        layout.used += 1;
        layout.most = layout.most.max(layout.used);
        layout.used - 1
    }

    fn scoped<T>(&mut self, load: impl FnOnce(&mut Self) -> T) -> T {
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

    fn home(&self, var: Var) -> Home {
        self.layout.homes[&var]
    }

    fn global(&self, name: &Name) -> usize {
        global_index(&self.module.globals, name)
    }

    fn node(&mut self, expr: &Expr) -> Node {
        self.nested(|this| this.with_shortcut(expr, Usage::Value))
    }

    /// A node whose value only counts as a condition.
    fn condition(&mut self, expr: &Expr) -> Node {
        self.nested(|this| this.with_shortcut(expr, Usage::Condition))
    }

    /// Loads a node that runs one level deeper on the stack.
    fn nested(&mut self, load: impl FnOnce(&mut Self) -> Node) -> Node {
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
            if CAN_LEND
                && self.layout.lends
                && usage == Usage::Condition
                && let Some(test) = self.lent_condition(expr)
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
            shortcut.lent_or(fallback)
        } else {
            shortcut.or(fallback)
        }
    }
}

fn rare(rare: Rare) -> Node {
    Node::Rare(Box::new(rare))
}
