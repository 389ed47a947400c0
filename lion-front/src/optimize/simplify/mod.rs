//! Partial evaluation: inlines small functions and `func/partial`, folds constants, reads written
//! objects, and turns builtins with a known callback into loops.
//!
//! ```text
//! ["let", [["vat", ["lambda", ["x"], ["*", "x", ["/", 21, 100]]]]], ["vat", "net"]]   →   ["*", "net", 0.21]
//! ```
//!
//! It builds a new tree with new variables. An *atom* is an expression that costs nothing and
//! never changes, so it can stand in for the variable that it is bound to.

mod builtins;
mod callbacks;
mod calls;
mod fold;
mod literals;
mod unroll;

use std::collections::HashMap;
use std::rc::Rc;
use std::sync::Arc;

use calls::Known;

use crate::tree::{
    Catch, Clause, Each, Eval, Expr, Group, Kind, Lambda, Pattern, Site, Sort, Statement, Var,
    Variables,
};
use lion_core::limits::stack;
use lion_core::value::Text;

/// Each inlined expression carries its chain of callers, so it can take over a kilobyte.
const MAX_INLINED: usize = 100_000;

pub(super) fn simplify(main: &Expr, variables: &mut Variables) -> Expr {
    let mut simplifier = Simplifier::new(variables, main.size());
    simplifier.count_uses(main);
    simplifier.closed(main)
}

pub(super) struct Simplifier<'a> {
    pub(super) variables: &'a mut Variables,
    /// The atom for each variable of the tree that is being read. Any other stands for itself.
    atoms: HashMap<Var, Kind>,
    /// The new variables that hold known functions or literals.
    known: HashMap<Var, Rc<Known>>,
    uses: HashMap<Var, usize>,
    /// The named functions that the present code is being inlined into.
    inlined_into: Option<Arc<[Text]>>,
    inline_depth: usize,
    /// How many more expressions inlining and unrolling may copy.
    inline_room: usize,
    unroll_room: usize,
    /// How many more values folding may make.
    fold_room: usize,
    are_globals_stable: bool,
}

impl<'a> Simplifier<'a> {
    pub(super) fn new(variables: &'a mut Variables, size: usize) -> Self {
        Self {
            variables,
            atoms: HashMap::new(),
            known: HashMap::new(),
            uses: HashMap::new(),
            inlined_into: None,
            inline_depth: 0,
            inline_room: (6 * size + 4000).min(MAX_INLINED),
            unroll_room: (size + 2000).min(MAX_INLINED),
            fold_room: 8 * size + 200_000,
            are_globals_stable: false,
        }
    }

    /// For code that is only kept if it cannot change a global, which makes reading one an atom.
    pub(super) fn with_stable_globals(self) -> Self {
        Self {
            are_globals_stable: true,
            ..self
        }
    }

    fn count_uses(&mut self, expr: &Expr) {
        expr.uses()
            .into_iter()
            .for_each(|var| *self.uses.entry(var).or_default() += 1);
    }

    /// Simplifies copies of definitions that live on, so only the defined names stay known.
    pub(super) fn preamble(&mut self, definitions: &[Statement]) -> Vec<Statement> {
        let mut simplified = Vec::new();
        definitions
            .iter()
            .for_each(|definition| definition.children(&mut |expr| self.count_uses(expr)));
        self.statements(definitions, &mut simplified);
        let defined = definitions.iter().flat_map(Statement::bindings);
        self.atoms = defined
            .filter_map(|var| Some((var, self.atoms.get(&var)?.clone())))
            .collect();
        simplified
    }

    /// Simplifies a part of a tree that lives on, so its variables must go back to standing for themselves.
    pub(super) fn region(&mut self, expr: &Expr) -> Expr {
        self.count_uses(expr);
        let simplified = self.closed(expr);
        expr.walk(&mut |part| {
            for var in part.own_parameters().chain(part.own_bindings()) {
                self.atoms.remove(&var);
                self.uses.remove(&var);
            }
        });
        simplified
    }

    /// Simplifies `expr` with its statements kept inside it.
    pub(super) fn closed(&mut self, expr: &Expr) -> Expr {
        let mut statements = Vec::new();
        self.expr(expr, &mut statements).after(statements)
    }

    /// Simplifies `expr`. What must run before the result is added to `out`.
    fn expr(&mut self, expr: &Expr, out: &mut Vec<Statement>) -> Expr {
        let site = self.site(&expr.site);
        stack::guard(|| match &expr.kind {
            Kind::Local(var) => {
                site.expr(self.atoms.get(var).cloned().unwrap_or(Kind::Local(*var)))
            }
            Kind::Block(statements, result) => {
                self.statements(statements, out);
                self.expr(result, out)
            }
            Kind::Object(keys, values) => {
                let values = self.operands(values, out);
                self.fold_object(keys, &values).map_or_else(
                    || site.expr(Kind::Object(keys.clone(), values)),
                    |object| site.constant(object),
                )
            }
            Kind::Cond(clauses, otherwise) => self.cond(clauses, otherwise, &site, out),
            Kind::Call(call) => self.call(call, &site, out),
            Kind::Apply(builtin, arguments) => {
                let arguments = self.operands(arguments, out);
                self.builtin(builtin, arguments, &site, out)
            }
            Kind::Attempt(inner) => builtins::attempt(self.closed(inner), self),
            Kind::Set(var, value) => site.expr(Kind::Set(
                self.renamed(*var),
                Box::new(self.expr(value, out)),
            )),
            Kind::Define(name, value) => {
                site.expr(Kind::Define(name.clone(), Box::new(self.expr(value, out))))
            }
            Kind::SetGlobal(name, value) => site.expr(Kind::SetGlobal(
                name.clone(),
                Box::new(self.expr(value, out)),
            )),
            Kind::Eval(eval) => {
                let locals = eval
                    .locals
                    .iter()
                    .map(|(name, var)| (name.clone(), self.renamed(*var)))
                    .collect();
                site.expr(Kind::Eval(Box::new(Eval {
                    code: self.expr(&eval.code, out),
                    locals,
                    imported: Arc::clone(&eval.imported),
                })))
            }
            Kind::Pattern(pattern) => {
                let target = self.expr(&pattern.target, out);
                let fields = pattern
                    .fields
                    .iter()
                    .map(|(key, var, test)| (key.clone(), self.fresh(*var), self.closed(test)))
                    .collect();
                site.expr(Kind::Pattern(Box::new(Pattern {
                    target,
                    fields,
                    is_lazy: false,
                })))
            }
            Kind::Each(each) => {
                let list = self.expr(&each.list, out);
                let seed = self.closed(&each.seed);
                let [total, item, index] =
                    [each.total, each.item, each.index].map(|var| self.fresh(var));
                site.expr(Kind::Each(Box::new(Each {
                    list,
                    seed,
                    total,
                    item,
                    index,
                    body: self.closed(&each.body),
                    ..**each
                })))
            }
            Kind::Sort(sort) => {
                let list = self.expr(&sort.list, out);
                let items = sort.items.map(|var| self.fresh(var));
                let before = self.closed(&sort.before);
                site.expr(Kind::Sort(Box::new(Sort {
                    list,
                    items,
                    before,
                    ..**sort
                })))
            }
            Kind::Catch(catch) => {
                let body = self.closed(&catch.body);
                let failure = self.fresh(catch.failure);
                let handler = self.closed(&catch.handler);
                site.expr(Kind::Catch(Box::new(Catch {
                    body,
                    failure,
                    handler,
                })))
            }
            // So far only a table's index is kept, and that uses no variable.
            leaf @ (Kind::Const(_)
            | Kind::Once(_)
            | Kind::Global(_)
            | Kind::Builtin(_)
            | Kind::Require(_)
            | Kind::Native(_)) => site.expr(leaf.clone()),
            Kind::Path(_) | Kind::Assume(_) | Kind::Direct(..) | Kind::Recur(_) | Kind::Move(_) => {
                unreachable!("only later passes make these")
            }
        })
    }

    /// Only the first operand's statements can move out, since nothing runs before it.
    fn operands(&mut self, operands: &[Expr], out: &mut Vec<Statement>) -> Vec<Expr> {
        operands
            .iter()
            .enumerate()
            .map(|(index, operand)| {
                if index == 0 {
                    self.expr(operand, out)
                } else {
                    self.closed(operand)
                }
            })
            .collect()
    }

    fn statements(&mut self, statements: &[Statement], out: &mut Vec<Statement>) {
        for statement in statements {
            match statement {
                Statement::Let(var, value) => {
                    let value = self.expr(value, out);
                    self.bind(*var, value, out);
                }
                Statement::Declare(var) => out.push(Statement::Declare(self.fresh(*var))),
                Statement::Functions(group) => out.push(self.functions(group)),
                Statement::Do(effect) => {
                    let effect = self.expr(effect, out);
                    out.extend((!self.is_atom(&effect)).then_some(Statement::Do(effect)));
                }
            }
        }
    }

    fn functions(&mut self, group: &Group) -> Statement {
        if let Some((group, own_calls)) = callbacks::capture(group, self.variables) {
            self.uses
                .entry(group.members[0].0)
                .and_modify(|uses| *uses = uses.saturating_sub(own_calls));
            return self.functions(&group);
        }
        let vars: Vec<Var> = group
            .members
            .iter()
            .map(|(var, _)| self.fresh(*var))
            .collect();
        for (var, (_, lambda)) in vars.iter().zip(&group.members) {
            self.known
                .insert(*var, Rc::new(Known::Opaque(lambda.signature.required)));
        }
        // A lambda runs later, under its own callers.
        let inlined_into = self.inlined_into.take();
        let mut members = Vec::new();
        for (var, (_, lambda)) in vars.into_iter().zip(&group.members) {
            let parameters = lambda
                .parameters
                .iter()
                .map(|parameter| self.fresh(*parameter))
                .collect();
            let mut lambda = Lambda {
                signature: lambda.signature.clone(),
                parameters,
                body: self.closed(&lambda.body),
            };
            if !group.is_recursive {
                self.offer_for_inlining(var, &mut lambda);
            }
            members.push((var, lambda));
        }
        self.inlined_into = inlined_into;
        Statement::functions(members, group.is_recursive)
    }

    fn cond(
        &mut self,
        clauses: &[Clause],
        otherwise: &Expr,
        site: &Site,
        out: &mut Vec<Statement>,
    ) -> Expr {
        let mut kept: Vec<Clause> = Vec::new();
        for clause in clauses {
            let mut setup = Vec::new();
            // The first test always runs.
            let before = if kept.is_empty() {
                &mut *out
            } else {
                &mut setup
            };
            self.statements(&clause.setup, before);
            let test = self.expr(&clause.test, before);
            let then = match test.as_const().map(lion_core::value::Value::is_truthy) {
                Some(true) if kept.is_empty() => return self.expr(&clause.then, out),
                Some(true) => return site.cond(kept, self.closed(&clause.then).after(setup)),
                Some(false) if setup.is_empty() => continue,
                Some(false) => site.constant(()),
                None => self.closed(&clause.then),
            };
            kept.push(Clause {
                setup,
                test,
                then,
                written: clause.written,
            });
        }
        if kept.is_empty() {
            self.expr(otherwise, out)
        } else {
            site.cond(kept, self.closed(otherwise))
        }
    }

    fn bind(&mut self, var: Var, value: Expr, out: &mut Vec<Statement>) {
        if self.variables[var].is_assigned {
            return out.push(Statement::Let(self.fresh(var), value));
        }
        if !self.is_atom(&value) {
            let var = self.fresh(var);
            return self.name(var, value, out);
        }
        if let Kind::Local(same) = value.kind {
            let more = self.uses.get(&var).map_or(0, |uses| uses.saturating_sub(1));
            *self.uses.entry(same).or_default() += more;
        }
        self.atoms.insert(var, value.kind.clone());
    }

    /// `value` as an atom, with the statements for that added to `out`.
    fn atom(&mut self, mut value: Expr, out: &mut Vec<Statement>) -> Expr {
        if let Kind::Block(statements, result) = &mut value.kind {
            out.append(statements);
            value = result.take();
        }
        if self.is_atom(&value) {
            return value;
        }
        let var = self.variables.temporary();
        let atom = value.site.local(var);
        self.name(var, value, out);
        atom
    }

    /// Binds the new variable `var`, and remembers the parts of a literal.
    fn name(&mut self, var: Var, mut value: Expr, out: &mut Vec<Statement>) {
        if let Some(known) = stack::guard(|| self.name_parts(&mut value, out)) {
            self.known.insert(var, Rc::new(known));
        }
        out.push(Statement::Let(var, value));
    }

    fn is_atom(&self, expr: &Expr) -> bool {
        match &expr.kind {
            Kind::Const(_) | Kind::Builtin(_) | Kind::Native(_) => true,
            Kind::Local(var) => !self.variables[*var].is_assigned,
            Kind::Global(_) => self.are_globals_stable,
            _ => false,
        }
    }

    fn fresh(&mut self, var: Var) -> Var {
        let fresh = self.variables.copy(var);
        self.atoms.insert(var, Kind::Local(fresh));
        if let Some(&uses) = self.uses.get(&var) {
            self.uses.insert(fresh, uses);
        }
        fresh
    }

    fn renamed(&self, assigned: Var) -> Var {
        match self.atoms.get(&assigned) {
            Some(Kind::Local(var)) => *var,
            _ => assigned,
        }
    }

    fn site(&self, site: &Site) -> Site {
        let callers = match (&site.callers, &self.inlined_into) {
            (Some(inner), Some(outer)) => {
                Some(inner.iter().chain(outer.iter()).take(64).cloned().collect())
            }
            (inner, outer) => inner.as_ref().or(outer.as_ref()).cloned(),
        };
        Site {
            span: site.span,
            callers,
        }
    }
}
