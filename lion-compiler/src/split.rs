//! Splits large bodies into functions, because rustc's time and memory grow much faster than a
//! function does.
//!
//! ```text
//! ["cond", a…, b…, c…]      part2 = ["cond", c…]
//!                           part1 = ["cond", b…, ["else", [part2]]]
//!                           ["cond", a…, ["else", [part1]]]
//! ```
//!
//! Where they can, the parts stand side by side. Nested, each would be searched for what it captures
//! once for every part around it.

use std::collections::HashSet;

use lion_runtime::function::Signature;
use lion_runtime::library::{Builtin, Role, array, form};
use lion_runtime::limits::stack;
use lion_runtime::optimize::surely_has;
use lion_runtime::tree::{Clause, Expr, Kind, Lambda, Site, Statement, Var, Variables};
use lion_runtime::value::{Text, Value};

/// A body is split above this many expressions, into parts of about that many.
const LARGE: usize = 800;
const PART: usize = 300;

pub(crate) fn split(main: &mut Expr, variables: &mut Variables) {
    Splitter {
        variables,
        functions: HashSet::new(),
    }
    .visit(main, None);
}

/// The function whose tail an expression is in.
#[derive(Clone, Copy)]
struct Tail<'a>(Var, &'a Text);

struct Splitter<'a> {
    variables: &'a mut Variables,
    functions: HashSet<Var>,
}

/// The size of `expr` without the lambdas in it, which are functions of their own.
pub(crate) fn weight(expr: &Expr) -> usize {
    stack::guard(|| match &expr.kind {
        Kind::Block(statements, result) => {
            statements.iter().map(statement_weight).sum::<usize>() + weight(result)
        }
        _ => {
            let mut total = 1;
            expr.children(&mut |child| total += weight(child));
            total
        }
    })
}

fn statement_weight(statement: &Statement) -> usize {
    match statement {
        Statement::Let(_, value) | Statement::Do(value) => 1 + weight(value),
        Statement::Declare(_) | Statement::Functions(_) => 2,
    }
}

fn clause_weight(clause: &Clause) -> usize {
    let setup: usize = clause.setup.iter().map(statement_weight).sum();
    setup + weight(&clause.test) + weight(&clause.then)
}

impl Splitter<'_> {
    fn visit(&mut self, expr: &mut Expr, tail: Option<Tail<'_>>) {
        stack::guard(|| {
            self.parts(
                expr,
                tail,
                &mut |this, part, tail| this.visit(part, tail),
                true,
            )
        });
        if weight(expr) <= LARGE {
            return;
        }
        let mut outline_large = |this: &mut Self, part: &mut Expr, tail: Option<Tail<'_>>| {
            if weight(part) > PART && !this.may_loop(part, tail) {
                *part = this.outline(part.take());
            }
        };
        self.parts(expr, tail, &mut outline_large, false);
        if weight(expr) > LARGE {
            self.chunk(expr, tail);
        }
    }

    /// Calls `visit` with each direct part and the tail that it is in, and with lambda bodies if asked.
    fn parts(
        &mut self,
        expr: &mut Expr,
        tail: Option<Tail<'_>>,
        visit: &mut dyn FnMut(&mut Self, &mut Expr, Option<Tail<'_>>),
        with_lambdas: bool,
    ) {
        for statement in expr.own_blocks_mut().into_iter().flatten() {
            match statement {
                Statement::Let(_, value) | Statement::Do(value) => visit(self, value, None),
                Statement::Functions(group) if with_lambdas => {
                    self.functions
                        .extend(group.members.iter().map(|(var, _)| *var));
                    group.members.iter_mut().for_each(|(var, lambda)| {
                        visit(
                            self,
                            &mut lambda.body,
                            Some(Tail(*var, &lambda.signature.name)),
                        )
                    });
                }
                _ => {}
            }
        }
        match &mut expr.kind {
            Kind::Block(_, result) => visit(self, result, tail),
            Kind::Assume(both) => both
                .iter_mut()
                .for_each(|version| visit(self, version, tail)),
            Kind::Cond(clauses, otherwise) => {
                for clause in clauses {
                    visit(self, &mut clause.test, None);
                    visit(self, &mut clause.then, tail);
                }
                visit(self, otherwise, tail);
            }
            _ => expr.children_mut(&mut |child| visit(self, child, None)),
        }
    }

    /// Whether `expr` may end in a self tail call, which must stay in its function.
    fn may_loop(&self, expr: &mut Expr, tail: Option<Tail<'_>>) -> bool {
        let Some(Tail(var, name)) = tail else {
            return false;
        };
        let mut may_loop = false;
        expr.tails_mut(&mut |last| {
            let Kind::Call(call) = &last.kind else { return };
            may_loop |= match &call.callee.kind {
                Kind::Local(callee) => *callee == var || !self.functions.contains(callee),
                Kind::Global(callee) => callee.text == *name,
                _ => false,
            };
        });
        may_loop
    }

    /// Splits an expression that is large because it has many parts.
    fn chunk(&mut self, expr: &mut Expr, tail: Option<Tail<'_>>) {
        let site = expr.site.clone();
        match &mut expr.kind {
            Kind::Block(statements, result) => {
                self.outline_effects(statements);
                if statements.iter().map(statement_weight).sum::<usize>() <= LARGE {
                    return;
                }
                while let Some(last) =
                    last_part(statements, statement_weight).filter(|_| !self.may_loop(result, tail))
                {
                    **result = self.outline(result.take().after(statements.split_off(last)));
                }
            }
            Kind::Cond(clauses, otherwise) => {
                let mut functions = Vec::new();
                while let Some(last) = last_part(clauses, clause_weight) {
                    let mut results = clauses[last..].iter_mut().map(|clause| &mut clause.then);
                    if self.may_loop(otherwise, tail)
                        || results.any(|result| self.may_loop(result, tail))
                    {
                        break;
                    }
                    let part = site.cond(clauses.split_off(last), otherwise.take());
                    **otherwise = self.call_of(part, &mut functions);
                }
                *expr = expr.take().after(functions);
            }
            Kind::Apply(builtin, operands) if folds_in_parts(builtin, operands) => {
                *expr = self.fold(builtin, std::mem::take(operands), &site);
            }
            Kind::Apply(builtin, arguments) if builtin.accepts(arguments.len()) => {
                let builtin = site.expr(Kind::Builtin(builtin));
                let arguments = self.array(std::mem::take(arguments), &site);
                *expr = site.apply(&form::call_with::ENTRY, [builtin, arguments]);
            }
            Kind::Call(call)
                if call.surplus_for.is_none()
                    && call
                        .callee
                        .own_global()
                        .is_some_and(|callee| tail.is_none_or(|tail| callee.text != *tail.1)) =>
            {
                let callee = call.callee.take();
                let arguments = self.array(std::mem::take(&mut call.arguments), &site);
                *expr = site.apply(&form::call_with::ENTRY, [callee, arguments]);
            }
            Kind::Object(keys, values) => {
                let keys = Value::array(std::mem::take(keys));
                let values = self.array(std::mem::take(values), &site);
                *expr = site.apply(&form::object_of::ENTRY, [site.constant(keys), values]);
            }
            _ => {}
        }
    }

    /// Moves long stretches of statements that bind nothing into functions.
    fn outline_effects(&mut self, statements: &mut Vec<Statement>) {
        let is_effect = |statement: &Statement| matches!(statement, Statement::Do(_));
        let mut rest = std::mem::take(statements).into_iter().peekable();
        while rest.peek().is_some() {
            let effects: Vec<Statement> = std::iter::from_fn(|| rest.next_if(is_effect)).collect();
            let mut parts = in_parts(effects, statement_weight).into_iter();
            statements.extend(parts.next().unwrap_or_default());
            for part in parts {
                let body = Site::NONE.constant(()).after(part);
                statements.push(Statement::Do(self.outline(body)));
            }
            statements.extend(rest.next());
        }
    }

    /// Folds `operands` a part at a time, each from the total so far.
    fn fold(&mut self, builtin: &'static Builtin, operands: Vec<Expr>, site: &Site) -> Expr {
        let mut statements = Vec::new();
        let mut total = None;
        for part in in_parts(operands, weight) {
            let part: Vec<Expr> = total.into_iter().chain(part).collect();
            let part = match <[Expr; 1]>::try_from(part) {
                Ok([only]) => only,
                Err(several) => site.apply(builtin, several),
            };
            let var = self.variables.temporary();
            statements.push(Statement::Let(var, self.outline(part)));
            total = Some(site.local(var));
        }
        statements.extend(total.map(Statement::Do));
        Expr::from_statements(statements)
    }

    /// An array of `items`, each part of which a function of its own makes.
    fn array(&mut self, items: Vec<Expr>, site: &Site) -> Expr {
        let parts = in_parts(items, weight).into_iter();
        let parts = parts.map(|part| self.outline(site.apply(&array::make::ENTRY, part)));
        site.apply(&array::concat::ENTRY, parts.collect::<Vec<_>>())
    }

    fn outline(&mut self, body: Expr) -> Expr {
        let mut functions = Vec::new();
        self.call_of(body, &mut functions).after(functions)
    }

    /// A call of a new function that gives `body`, and that is added to `functions`.
    fn call_of(&mut self, body: Expr, functions: &mut Vec<Statement>) -> Expr {
        let var = self.variables.add(&"part".into(), body.site.span);
        self.functions.insert(var);
        let lambda = Lambda {
            signature: Signature {
                name: Text::EMPTY,
                required: 0,
                rest: None,
            },
            parameters: Vec::new(),
            body,
        };
        functions.push(Statement::functions(vec![(var, lambda)], false));
        Site::NONE.call(Site::NONE.local(var), [])
    }
}

/// Whether `builtin` may take its first `operands` before the last are evaluated, since it cannot
/// refuse them.
fn folds_in_parts(builtin: &Builtin, operands: &[Expr]) -> bool {
    let is_total = !builtin.outcome.fallible || matches!(builtin.role, Role::Concat);
    let fits = |operand| surely_has(operand, builtin.parameters[0].kinds);
    builtin.fold.is_some() && is_total && operands.len() > 1 && operands.iter().all(fits)
}

/// `items` in order. All parts but the first are full.
fn in_parts<T>(mut items: Vec<T>, weight: fn(&T) -> usize) -> Vec<Vec<T>> {
    let mut parts = Vec::new();
    while !items.is_empty() {
        parts.push(items.split_off(last_part(&items, weight).unwrap_or(0)));
    }
    parts.reverse();
    parts
}

/// Where the last full part of `items` starts, if something comes before it.
fn last_part<T>(items: &[T], weight: impl Fn(&T) -> usize) -> Option<usize> {
    let mut total = 0;
    let is_full = |item: &T| {
        total += weight(item);
        total > PART
    };
    items.iter().rposition(is_full).filter(|start| *start > 0)
}
