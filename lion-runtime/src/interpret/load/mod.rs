//! The core tree to the interpreter's nodes.

mod lending;
mod passing;

use std::cell::{Cell, RefCell};
use std::collections::HashMap;
use std::sync::Arc;

use super::Native;
use super::node::{
    Branch, Call, Deep, Each, FieldTests, Home, Node, Operands, Procedure, Rare, Route, Sort, Step,
};
use super::shortcuts::{Shortcut, Shortcuts};
use lending::Lending;
use lion_core::function::{Function, Signature};
use lion_core::limits::stack;
use lion_core::value::{Kept, Text, Value};
use lion_front::tree::{
    self, Expr, Group, Kind, Lambda, Module, Name, Statement, Var, Variables, global_index,
};

/// How many levels of nodes run between two checks of the stack.
const LEVELS_BETWEEN_CHECKS: usize = 12;
/// The most slots that are moved into a wider frame and back.
const MAX_SHARED_SLOTS: usize = 8;
pub(super) const BYTES_PER_NODE: usize = 128;

type FindShortcut = fn(&Shortcuts<'_>, &Expr) -> Option<Shortcut>;

pub(super) type Homes = HashMap<Var, Home>;

/// Where each `Once` keeps its value, which its node and the shortcuts share.
#[derive(Default)]
pub(super) struct Onces(RefCell<HashMap<*const Expr, Arc<Kept>>>);

impl Onces {
    pub(super) fn kept_by(&self, once: &Expr) -> Arc<Kept> {
        Arc::clone(self.0.borrow_mut().entry(once).or_default())
    }
}

/// The procedures, and how many nodes they have. Only a rule has `natives`, and it borrows its inputs.
pub(super) fn load(
    module: &Module,
    variables: &Variables,
    natives: Option<&[Native]>,
) -> (Vec<Procedure>, usize) {
    let mut loader = Loader {
        module,
        variables,
        procedures: Vec::new(),
        layout: Layout::default(),
        onces: Onces::default(),
        nodes: 0,
        lending: natives
            .map(|natives| Lending::new(module, natives))
            .unwrap_or_default(),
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
    if natives.is_some() {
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
    /// How many loans are open.
    loans: usize,
}

struct Loader<'a> {
    module: &'a Module,
    variables: &'a Variables,
    procedures: Vec<Option<Procedure>>,
    layout: Layout,
    onces: Onces,
    nodes: usize,
    lending: Lending,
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
        self.node_by(expr, |shortcuts, expr| shortcuts.find(expr))
    }

    /// A node whose value only counts as a condition.
    fn condition(&mut self, expr: &Expr) -> Node {
        self.node_by(expr, |shortcuts, expr| shortcuts.find_condition(expr))
    }

    fn node_by(&mut self, expr: &Expr, find: FindShortcut) -> Node {
        self.nested(|this| this.with_shortcut(expr, find))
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

    fn with_shortcut(&mut self, expr: &Expr, find: FindShortcut) -> Node {
        let shortcuts = Shortcuts {
            module: self.module,
            homes: &self.layout.homes,
            onces: &self.onces,
            is_guarded: self.layout.is_guarded,
            reads_loans: Cell::new(false),
        };
        let Some(shortcut) = (!self.layout.is_fallback)
            .then(|| find(&shortcuts, expr))
            .flatten()
        else {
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

    fn general(&mut self, expr: &Expr) -> Node {
        if self.layout.loans > 0
            && let Some(node) = self.in_place(expr)
        {
            return node;
        }
        let site = expr.site.clone();
        match &expr.kind {
            Kind::Const(value) => Node::Const(value.clone()),
            Kind::Builtin(builtin) => Node::Const(Value::from(Function::builtin(builtin))),
            Kind::Local(var) if self.module.cells.contains(var) => Node::ReadCell(Box::new((
                self.home(*var),
                self.variables[*var].name.clone(),
                site,
            ))),
            Kind::Local(var) | Kind::Move(var) => match (self.home(*var), &expr.kind) {
                (Home::Slot(slot), Kind::Move(_)) => Node::Move(slot),
                (home, _) => Node::Read(home),
            },
            Kind::Global(name) => Node::Global(self.global(name)),
            Kind::Object(keys, values) => {
                Node::Object(Box::new((keys.clone(), self.operands(values))))
            }
            Kind::Block(statements, result) => {
                Node::Block(Box::new((self.steps(statements), self.node(result))))
            }
            Kind::Cond(clauses, otherwise) => {
                let branches = clauses.iter().map(|clause| {
                    self.scoped(|this| Branch {
                        setup: this.steps(&clause.setup),
                        test: this.condition(&clause.test),
                        then: this.node(&clause.then),
                    })
                });
                Node::Cond(Box::new((branches.collect(), self.node(otherwise))))
            }
            Kind::Assume(both) => {
                self.layout.is_guarded = true;
                let fast = self.node(&both[0]);
                self.layout.is_guarded = false;
                Node::Assume(Box::new([fast, self.seldom(|this| this.node(&both[1]))]))
            }
            Kind::Apply(builtin, arguments) => {
                Node::Apply(Box::new((builtin, self.operands(arguments), site)))
            }
            Kind::Call(call) => {
                self.layout.restarts |= call.is_tail;
                let callee = self.node(&call.callee);
                let arguments = self.operands(&call.arguments);
                Node::Call(Box::new(Call {
                    callee,
                    arguments,
                    surplus_for: call.surplus_for,
                    is_tail: call.is_tail,
                    site,
                }))
            }
            Kind::Direct(function, arguments) => {
                let mut operands = self.operands(arguments);
                let captures = self.module.functions[*function]
                    .captures
                    .iter()
                    .map(|var| Node::Read(self.home(*var)));
                operands.0.extend((arguments.len()..).zip(captures));
                Node::Direct(Box::new((*function, operands, site)))
            }
            Kind::Recur(arguments) => {
                self.layout.restarts = true;
                Node::Recur(Box::new((self.operands(arguments), site)))
            }
            Kind::Path(path) => Node::Path(Box::new((self.node(&path.target), route(path, expr)))),
            Kind::Each(each) => {
                let list = self.node(&each.list);
                let each = self.each(each, expr, |this| this.node(&each.body));
                Node::Each(Box::new((list, each)))
            }
            Kind::Pattern(pattern) => {
                let target = self.node(&pattern.target);
                Node::Pattern(Box::new((target, self.field_tests(pattern))))
            }
            Kind::Set(var, value) => rare(match (self.home(*var), self.node(value)) {
                (Home::Slot(slot), value) if !self.module.cells.contains(var) => {
                    Rare::Set(slot, value)
                }
                (home, value) => Rare::SetCell(home, value),
            }),
            Kind::Define(name, value) => rare(Rare::Define(self.global(name), self.node(value))),
            Kind::SetGlobal(name, value) => {
                rare(Rare::SetGlobal(self.global(name), self.node(value), site))
            }
            Kind::Require(name) => rare(Rare::Require(self.global(name), site)),
            Kind::Eval(eval) => {
                let locals = eval
                    .locals
                    .iter()
                    .map(|(name, var)| (name.clone(), self.home(*var)))
                    .collect();
                rare(Rare::Eval(
                    self.node(&eval.code),
                    locals,
                    Arc::clone(&eval.imported),
                    site,
                ))
            }
            Kind::Sort(sort) => rare(Rare::Sort(Sort {
                builtin: sort.builtin,
                list: self.node(&sort.list),
                slots: sort.items.map(|var| self.slot(var)),
                before: self.node(&sort.before),
                site,
            })),
            Kind::Catch(catch) => {
                let body = self.node(&catch.body);
                let failure = self.slot(catch.failure);
                rare(Rare::Catch(body, failure, self.node(&catch.handler)))
            }
            Kind::Attempt(inner) => rare(Rare::Attempt(self.node(inner))),
            Kind::Once(inner) => rare(Rare::Once(self.onces.kept_by(expr), self.node(inner))),
            Kind::Native(index) => Node::Const(self.lending.native_value(*index)),
        }
    }

    fn each(
        &mut self,
        each: &tree::Each,
        expr: &Expr,
        body: impl FnOnce(&mut Self) -> Node,
    ) -> Each {
        Each {
            builtin: each.builtin,
            purpose: each.purpose,
            seed: self.node(&each.seed),
            slots: [each.total, each.item, each.index].map(|var| self.slot(var)),
            body: body(self),
            site: expr.site.clone(),
        }
    }

    fn field_tests(&mut self, pattern: &tree::Pattern) -> FieldTests {
        let fields = pattern.fields.iter();
        let slots: Vec<usize> = fields.clone().map(|(_, var, _)| self.slot(*var)).collect();
        let tests = fields
            .zip(slots)
            .map(|((key, _, test), slot)| (key.clone(), slot, self.node(test)));
        FieldTests {
            fields: tests.collect(),
            is_lazy: pattern.is_lazy,
        }
    }

    fn operands(&mut self, operands: &[Expr]) -> Operands {
        let mut nodes: Vec<(usize, Node)> = operands
            .iter()
            .map(|operand| self.node(operand))
            .enumerate()
            .collect();
        nodes.sort_by_key(|(index, _)| matches!(operands[*index].kind, Kind::Move(_)));
        Operands(nodes)
    }

    fn steps(&mut self, statements: &[Statement]) -> Vec<Step> {
        let step = |statement: &Statement| match statement {
            Statement::Let(var, value) if self.shares_loan(*var, value) => None,
            Statement::Let(var, value) => {
                let value = self.node(value);
                Some(self.bind(*var, value))
            }
            Statement::Declare(var) => Some(Step::Cell(self.slot(*var), None)),
            Statement::Functions(group) => Some(self.functions(group)),
            Statement::Do(effect) => Some(Step::Do(self.node(effect))),
        };
        statements.iter().filter_map(step).collect()
    }

    fn bind(&mut self, var: Var, value: Node) -> Step {
        let slot = self.slot(var);
        if self.module.cells.contains(&var) {
            Step::Cell(slot, Some(value))
        } else {
            Step::Let(slot, value)
        }
    }

    fn functions(&mut self, group: &Group) -> Step {
        let first = self.reserve(group.members.len());
        let captured = group
            .captures
            .iter()
            .enumerate()
            .map(|(index, var)| (*var, Home::Captured(index)));
        let siblings = group
            .members
            .iter()
            .enumerate()
            .map(|(index, (var, _))| (*var, Home::Sibling(index)));
        let mut homes: Homes = captured.chain(siblings).collect();
        for (index, (_, lambda)) in group.members.iter().enumerate() {
            homes = self.lambda(first + index, lambda, &[], homes);
        }
        let captures = group.captures.iter().map(|var| self.home(*var)).collect();
        Step::Functions {
            first,
            slots: group
                .members
                .iter()
                .map(|(var, _)| self.slot(*var))
                .collect(),
            captures,
        }
    }
}

fn route(path: &tree::Path, expr: &Expr) -> Route {
    Route {
        keys: path.keys.clone(),
        reading: path.reading.clone(),
        site: expr.site.clone(),
    }
}

fn rare(rare: Rare) -> Node {
    Node::Rare(Box::new(rare))
}
