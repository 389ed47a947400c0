//! Works out what each lambda captures, which variables need cells, and which calls are tail calls.
//!
//! A function that is only ever called by name needs no closure. It is lifted to the top level,
//! each call passes it what it captured, and its self tail calls become jumps:
//!
//! ```text
//! ["letrec", [["up", ["lambda", ["n"], ["if", ["<", "n", "top"], ["up", ["+", "n", 1]], "n"]]]],
//!   ["up", 0]]
//!
//! lifted up("n", "top"): ["if", ["<", "n", "top"], [recur, ["+", "n", 1]], "n"]
//! [direct up, 0, "top"]
//! ```

use std::collections::{BTreeSet, HashMap, HashSet};

use super::accumulators;
use crate::tree::{Expr, Group, Kind, Lambda, Lifted, Module, Statement, Var, Variables};

/// Past this, one closure is cheaper than passing every capture to every call.
const MAX_LIFTED_CAPTURES: usize = 24;

pub(super) fn close(
    mut main: Expr,
    inputs: Vec<Var>,
    variables: &Variables,
    lifts: bool,
) -> Module {
    let calls = lifts.then(|| call_counts(&main));
    let cells = inputs
        .iter()
        .copied()
        .filter(|var| variables[*var].is_assigned)
        .collect();
    let mut closer = Closer {
        variables,
        calls,
        lifted: HashMap::new(),
        functions: Vec::new(),
        cells,
    };
    closer.expr(&mut main);
    let mut module = Module {
        main,
        inputs,
        functions: closer.functions,
        cells: closer.cells,
        globals: Vec::new(),
    };
    accumulators::allow_prepending(&mut module, variables);
    module
}

/// How many arguments each variable is called with. `None` if that varies, or it has another use.
fn call_counts(main: &Expr) -> HashMap<Var, Option<usize>> {
    fn visit(expr: &Expr, counts: &mut HashMap<Var, Option<usize>>) {
        counts.extend(expr.own_uses().map(|var| (var, None)));
        if let Kind::Call(call) = &expr.kind
            && let Kind::Local(callee) = call.callee.kind
        {
            let given = Some(call.arguments.len());
            counts
                .entry(callee)
                .and_modify(|count| *count = count.filter(|count| Some(*count) == given))
                .or_insert(given);
            return lion_core::limits::stack::guard(|| {
                call.arguments
                    .iter()
                    .for_each(|argument| visit(argument, counts))
            });
        }
        expr.children(&mut |child| visit(child, counts));
    }
    let mut counts = HashMap::new();
    visit(main, &mut counts);
    counts
}

struct Closer<'a> {
    variables: &'a Variables,
    /// `None` if nothing is to be lifted.
    calls: Option<HashMap<Var, Option<usize>>>,
    lifted: HashMap<Var, usize>,
    functions: Vec<Lifted>,
    cells: HashSet<Var>,
}

impl Closer<'_> {
    fn expr(&mut self, expr: &mut Expr) {
        if matches!(expr.kind, Kind::Eval(_)) {
            self.cells.extend(expr.own_uses());
        }
        for statements in expr.own_blocks_mut() {
            statements
                .iter_mut()
                .for_each(|statement| self.statement(statement));
        }
        expr.children_mut(&mut |child| self.expr(child));
        for statements in expr.own_blocks_mut() {
            statements.retain_mut(|statement| self.finish(statement));
        }
        if let Kind::Call(call) = &mut expr.kind
            && let Kind::Local(callee) = call.callee.kind
            && let Some(&function) = self.lifted.get(&callee)
        {
            expr.kind = Kind::Direct(function, std::mem::take(&mut call.arguments));
        }
    }

    /// Decides about a statement's functions before anything that can call them is visited.
    fn statement(&mut self, statement: &mut Statement) {
        match statement {
            Statement::Declare(var) => _ = self.cells.insert(*var),
            Statement::Functions(group) => {
                group.captures = self.captures(group);
                self.cells.extend(
                    group
                        .captures
                        .iter()
                        .filter(|var| self.variables[**var].is_assigned),
                );
                if self.is_liftable(group) {
                    for (var, lambda) in &group.members {
                        self.lifted.insert(*var, self.functions.len());
                        // A placeholder: `finish` moves the lambda here, once its body has been visited.
                        let lambda = Lambda {
                            signature: lambda.signature.clone(),
                            parameters: Vec::new(),
                            body: crate::tree::Site::NONE.constant(()),
                        };
                        self.functions.push(Lifted {
                            var: *var,
                            lambda,
                            captures: group.captures.clone(),
                            is_recursive: group.is_recursive,
                        });
                    }
                }
            }
            _ => {}
        }
    }

    /// Marks the tail calls of a statement's functions. False if they have been lifted out of it.
    fn finish(&mut self, statement: &mut Statement) -> bool {
        let Statement::Functions(group) = statement else {
            return true;
        };
        for (var, lambda) in &mut group.members {
            mark_tail_calls(lambda, self.lifted.get(var).copied());
        }
        for (var, lambda) in group
            .members
            .extract_if(.., |(var, _)| self.lifted.contains_key(var))
        {
            self.functions[self.lifted[&var]].lambda = lambda;
        }
        !group.members.is_empty()
    }

    fn captures(&self, group: &Group) -> Vec<Var> {
        let mut used = BTreeSet::new();
        let mut bound = HashSet::new();
        for (var, lambda) in &group.members {
            bound.insert(*var);
            bound.extend(&lambda.parameters);
            lambda.body.walk(&mut |part| {
                used.extend(part.own_uses());
                bound.extend(part.own_bindings().into_iter().chain(part.own_parameters()));
            });
        }
        let mut captures = BTreeSet::new();
        for var in used.into_iter().filter(|var| !bound.contains(var)) {
            match self.lifted.get(&var) {
                Some(function) => captures.extend(&self.functions[*function].captures),
                None => _ = captures.insert(var),
            }
        }
        captures.into_iter().collect()
    }

    fn is_liftable(&self, group: &Group) -> bool {
        let Some(calls) = &self.calls else {
            return false;
        };
        let is_only_called = |(var, lambda): &(Var, Lambda)| {
            lambda.signature.rest.is_none()
                && calls
                    .get(var)
                    .is_none_or(|count| *count == Some(lambda.signature.required))
        };
        group.captures.len() <= MAX_LIFTED_CAPTURES && group.members.iter().all(is_only_called)
    }
}

fn mark_tail_calls(lambda: &mut Lambda, lifted: Option<usize>) {
    let own_callers = usize::from(!lambda.signature.name.is_empty());
    lambda.body.tails_mut(&mut |tail| match &mut tail.kind {
        // A jump would drop the inlined function that this call is in from an error's callers.
        _ if tail.site.callers().len() > own_callers => {}
        Kind::Direct(function, arguments) if Some(*function) == lifted => {
            tail.kind = Kind::Recur(std::mem::take(arguments))
        }
        Kind::Call(call) => {
            call.is_tail = lifted.is_none() && !matches!(call.callee.kind, Kind::Native(_))
        }
        _ => {}
    });
}
