//! The node for each kind of expression, where no shortcut or loan applies.

use std::mem::take;
use std::sync::Arc;

use super::{Lending, NodeLoader, rare};
use crate::interpret::node::{
    Branch, CallNode, Each, FieldTests, Home, KeyPath, Node, Operands, Rare, Sort,
};
use crate::interpret::quick::{Fields, Truth};
use lion_core::function::Function;
use lion_core::ordering;
use lion_core::value::{Kinds, Object, Value};
use lion_front::tree::{self, Expr, Kind};
use lion_library::{Role, control};

impl<'a, L: Lending<'a>> NodeLoader<'a, L> {
    pub(super) fn general(&mut self, expr: &Expr) -> Node {
        if let Some(node) = L::node(self, expr) {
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
                let blanks = keys.iter().map(|key| (key.clone(), Value::NULL));
                let model = Object::from_distinct(blanks.collect());
                Node::Object(Box::new((model, self.operands(values))))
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
                choice(branches.collect(), self.node(otherwise))
            }
            Kind::Assume(both) => self.assume(both),
            // The arguments are owned here anyway, and this version shares one if the others are empty.
            Kind::Apply(builtin, arguments)
                if matches!(builtin.role, Role::Concat)
                    && builtin.outcome.kinds == Kinds::ARRAY =>
            {
                let join = &control::join_arrays::ENTRY;
                Node::Apply(Box::new((join, self.operands(arguments), site)))
            }
            Kind::Apply(builtin, arguments) => {
                Node::Apply(Box::new((builtin, self.operands(arguments), site)))
            }
            Kind::Call(call) => {
                self.layout.restarts |= call.is_tail;
                let callee = self.node(&call.callee);
                let arguments = self.operands(&call.arguments);
                Node::Call(Box::new(CallNode {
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
                Node::Pattern(Box::new((target, self.field_tests(pattern, |_| {}))))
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
            Kind::Native(_) => unreachable!("only a rule has natives, and its lending loads them"),
        }
    }

    fn assume(&mut self, [fast, general]: &[Expr; 2]) -> Node {
        self.layout.is_guarded = true;
        let fast = self.node(fast);
        self.layout.is_guarded = false;
        // Where only the general version of a whole body starts again, the fast one needs no loop.
        let may_loop = self.layout.depth == 1 && !self.layout.restarts && !self.layout.has_cells;
        let mut general = self.seldom(|this| this.node(general));
        if may_loop && take(&mut self.layout.restarts) {
            general = rare(Rare::Restarting(general));
        }
        Node::Assume(Box::new([fast, general]))
    }

    /// The loop `expr`, but for its list. `body` is called once the variables have slots.
    pub fn each(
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

    /// The tests of `pattern`. `rehome` can give the variables other homes than their slots.
    pub fn field_tests(
        &mut self,
        pattern: &tree::Pattern,
        rehome: impl FnOnce(&mut Self),
    ) -> FieldTests {
        let fields = pattern.fields.iter();
        let slots: Vec<usize> = fields.clone().map(|(_, var, _)| self.slot(*var)).collect();
        rehome(self);
        let tests = fields
            .zip(slots)
            .map(|((key, _, test), slot)| (key.clone(), slot, self.node(test)));
        FieldTests {
            fields: tests.collect(),
            is_lazy: pattern.is_lazy,
        }
    }

    /// The nodes of a call's arguments.
    pub fn operands(&mut self, operands: &[Expr]) -> Operands {
        let mut nodes: Vec<(usize, Node)> = operands
            .iter()
            .map(|operand| self.node(operand))
            .enumerate()
            .collect();
        ordering::sort_by_key(&mut nodes, |(index, _)| {
            matches!(operands[*index].kind, Kind::Move(_))
        });
        Operands(nodes)
    }
}

/// The node that takes the first of `branches` whose test holds.
pub fn choice(mut branches: Vec<Branch>, otherwise: Node) -> Node {
    if branches.is_empty() {
        return otherwise;
    }
    let tests = branches
        .iter_mut()
        .map_while(|branch| match &mut branch.test {
            Node::Truth(both) if branch.setup.is_empty() => match &mut both.0 {
                Truth::Fields(fields) => Some(fields),
                _ => None,
            },
            _ => None,
        });
    if Fields::share_reads(tests) {
        Node::Ladder(Box::new((branches, otherwise)))
    } else {
        Node::Cond(Box::new((branches, otherwise)))
    }
}

/// The keys that `expr`, which is `path`, reads.
pub fn route(path: &tree::Path, expr: &Expr) -> KeyPath {
    KeyPath {
        keys: path.keys.clone(),
        reading: path.reading.clone(),
        site: expr.site.clone(),
    }
}
