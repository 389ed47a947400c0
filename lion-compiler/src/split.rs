//! Splits large bodies into functions, because rustc's time and memory grow much faster than a
//! function does.

use std::collections::HashSet;

use lion_runtime::function::Signature;
use lion_runtime::library::{array, form};
use lion_runtime::limits::stack;
use lion_runtime::tree::{Expr, Kind, Lambda, Site, Statement, Var, Variables};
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
                while let Some(last) =
                    last_part(statements, statement_weight).filter(|_| !self.may_loop(result, tail))
                {
                    **result = self.outline(result.take().after(statements.split_off(last)));
                }
            }
            Kind::Cond(clauses, otherwise) => {
                let clause_weight = |clause: &lion_runtime::tree::Clause| {
                    clause.setup.iter().map(statement_weight).sum::<usize>()
                        + weight(&clause.test)
                        + weight(&clause.then)
                };
                while let Some(last) = last_part(clauses, clause_weight) {
                    if self.may_loop(otherwise, tail)
                        || clauses[last..]
                            .iter_mut()
                            .any(|clause| self.may_loop(&mut clause.then, tail))
                    {
                        break;
                    }
                    **otherwise =
                        self.outline(site.cond(clauses.split_off(last), otherwise.take()));
                }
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

    /// An array of `items`, each part of which a function of its own makes.
    fn array(&mut self, mut items: Vec<Expr>, site: &Site) -> Expr {
        let mut parts = Vec::new();
        while !items.is_empty() {
            let part = items.split_off(last_part(&items, weight).unwrap_or(0));
            parts.push(self.outline(site.apply(&array::make::ENTRY, part)));
        }
        parts.reverse();
        site.apply(&array::concat::ENTRY, parts)
    }

    fn outline(&mut self, body: Expr) -> Expr {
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
        Site::NONE
            .call(Site::NONE.local(var), [])
            .after(vec![Statement::functions(vec![(var, lambda)], false)])
    }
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
