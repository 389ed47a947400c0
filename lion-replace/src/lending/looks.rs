//! Finding the variables of which a program may need less than a copy.

use std::collections::HashMap;

use super::builtins::{borrowing_of, takes_loan};
use super::places::variable;
use lion_core::builtin::Role;
use lion_core::builtin::borrowing::Borrowing;
use lion_runtime::tree::{Expr, Kind, Module, Purpose, Statement, Var};

/// How often each variable is used, and how many of those uses only look into it.
#[derive(Default)]
pub(super) struct Looks {
    uses: HashMap<Var, usize>,
    looks: HashMap<Var, usize>,
}

impl Looks {
    pub(super) fn of(module: &Module) -> Self {
        let mut found = Self::default();
        let mut looked_into: Vec<&Expr> = Vec::new();
        let mut values: HashMap<Var, Vec<&Expr>> = HashMap::new();
        let functions = module.functions.iter().map(|own| &own.lambda.body);
        for body in functions.chain([&module.main]) {
            body.walk(&mut |expr| {
                for var in expr.own_uses() {
                    *found.uses.entry(var).or_default() += 1;
                }
                looked_into.extend(parts_looked_into(expr));
                for (var, value) in bindings(expr, module) {
                    values.entry(var).or_default().push(value);
                }
            });
        }
        // A parameter that is handed on to the next turn stays where it is.
        for function in &module.functions {
            function.lambda.body.walk(&mut |expr| {
                let Kind::Recur(arguments) = &expr.kind else {
                    return;
                };
                let passed = function.lambda.parameters.iter().zip(arguments);
                for (var, _) in passed.filter(|(var, value)| variable(value) == Some(**var)) {
                    found.uses.entry(*var).and_modify(|count| *count -= 1);
                }
            });
        }
        // To look into a variable is to look into what it is bound to, and likewise for a join.
        while let Some(expr) = looked_into.pop() {
            for tail in expr.tails() {
                if let Some(var) = variable(tail) {
                    *found.looks.entry(var).or_default() += 1;
                    looked_into.extend(values.remove(&var).into_iter().flatten());
                } else if let Kind::Apply(builtin, arguments) = &tail.kind
                    && let Some(Borrowing::Joins(_)) = borrowing_of(builtin, arguments.len())
                {
                    looked_into.extend(arguments);
                }
            }
        }
        found
    }

    pub(super) fn is_looked_into(&self, var: Var) -> bool {
        self.looks.contains_key(&var)
    }

    pub(super) fn is_only_looked_into(&self, var: Var) -> bool {
        self.looks.get(&var) == self.uses.get(&var)
    }
}

fn parts_looked_into(expr: &Expr) -> Vec<&Expr> {
    match &expr.kind {
        Kind::Path(path) => vec![&path.target],
        Kind::Each(each) if each.purpose == Purpose::Find => vec![&each.list, &each.seed],
        Kind::Each(each) => vec![&each.list],
        Kind::Sort(sort) => vec![&sort.list],
        Kind::Pattern(pattern) => vec![&pattern.target],
        Kind::Cond(clauses, _) => clauses.iter().map(|clause| &clause.test).collect(),
        Kind::Call(call) if matches!(call.callee.kind, Kind::Native(_)) => {
            call.arguments.iter().collect()
        }
        // What is compared is nearly always a scalar, which is quicker to read from a slot.
        Kind::Apply(builtin, _) if matches!(builtin.role, Role::Comparison(_)) => Vec::new(),
        Kind::Apply(builtin, arguments) => match borrowing_of(builtin, arguments.len()) {
            None | Some(Borrowing::Joins(_)) => Vec::new(),
            Some(_) => {
                let lent = (0..arguments.len()).filter(|index| takes_loan(builtin, *index));
                lent.map(|index| &arguments[index]).collect()
            }
        },
        _ => Vec::new(),
    }
}

/// The variables that `expr` gives a value, each with that.
fn bindings<'e>(expr: &'e Expr, module: &Module) -> Vec<(Var, &'e Expr)> {
    let bound = |statement: &'e Statement| match statement {
        Statement::Let(var, value) => Some((*var, value)),
        _ => None,
    };
    let passed = |function: usize, arguments: &'e [Expr]| {
        let parameters = module.functions[function].lambda.parameters.iter();
        parameters.copied().zip(arguments).collect()
    };
    match &expr.kind {
        Kind::Direct(function, arguments) => passed(*function, arguments),
        Kind::Each(each) if each.purpose == Purpose::Reduce => vec![(each.total, &each.seed)],
        _ => expr.own_statements().filter_map(bound).collect(),
    }
}
