//! Finds a `define` that a recursive function reads after its recursion has written it again.
//!
//! ```text
//! ["define", ["f", "n"], ["define", "k", "n"], ["*", ["f", …], "k"]]     "k" is the innermost call's
//! ```

use std::collections::{HashMap, HashSet};

use super::types::Holder;
use lion_core::limits::stack;
use lion_core::source::Lint;
use lion_core::value::print::excerpt;
use lion_front::syntax::{Report, Span};
use lion_front::tree::{Expr, Kind, Lambda, Statement};

/// Nested functions are walked once for each around them, so the walks share this many steps.
const FUEL: usize = 1_000_000;

pub(super) fn shared_definitions(main: &Expr) -> Vec<Report> {
    let mut fuel = FUEL;
    let mut reports = Vec::new();
    let mut examine = |own, lambda: &Lambda| {
        let mut walk = Walk {
            own,
            turns: HashMap::new(),
            definitions: 0,
            overwritten: 0,
            fuel: &mut fuel,
            reports: &mut reports,
        };
        walk.visit(&lambda.body);
    };
    main.walk(&mut |expr| {
        if let Kind::Define(name, value) = &expr.kind
            && let Some(lambda) = value.as_lambda()
        {
            examine(Holder::Global(&name.key), lambda);
        }
        for statement in expr.own_statements() {
            if let Statement::Functions(group) = statement
                && group.is_recursive
            {
                for (var, lambda) in &group.members {
                    examine(Holder::Local(*var), lambda);
                }
            }
        }
    });
    reports
}

/// A walk through one function, in the order of evaluation.
struct Walk<'r, 'p> {
    /// What holds the function.
    own: Holder<'p>,
    /// For each key, how many definitions came before its last one, and where that is.
    turns: HashMap<&'p str, (usize, Span)>,
    definitions: usize,
    /// How many definitions came before the last recursive call on this path.
    overwritten: usize,
    fuel: &'r mut usize,
    reports: &'r mut Vec<Report>,
}

impl<'p> Walk<'_, 'p> {
    fn visit(&mut self, expr: &'p Expr) {
        if !self.spend(1) {
            return;
        }
        stack::guard(|| match &expr.kind {
            Kind::Define(name, value) => {
                self.visit(value);
                if *self.fuel > 0 && self.spend(value.size()) && differs_between_calls(value) {
                    self.turns
                        .insert(&name.key, (self.definitions, expr.site.span));
                    self.definitions += 1;
                }
            }
            // The function runs after its arguments.
            Kind::Call(call) if Holder::read_by(&call.callee) == Some(self.own) => {
                call.arguments
                    .iter()
                    .for_each(|argument| self.visit(argument));
                self.overwritten = self.definitions;
            }
            Kind::Cond(clauses, otherwise) => {
                let mut after_branches = 0;
                for clause in clauses {
                    for statement in &clause.setup {
                        statement.children(&mut |part| self.visit(part));
                    }
                    self.visit(&clause.test);
                    let after_test = self.overwritten;
                    self.visit(&clause.then);
                    after_branches = after_branches.max(self.overwritten);
                    self.overwritten = after_test;
                }
                self.visit(otherwise);
                self.overwritten = self.overwritten.max(after_branches);
            }
            _ if Holder::read_by(expr) == Some(self.own) => self.overwritten = self.definitions,
            Kind::Global(name) => self.read(&name.key, &name.text),
            _ => expr.children(&mut |part| self.visit(part)),
        });
    }

    /// Tells whether any fuel is left after these steps.
    fn spend(&mut self, steps: usize) -> bool {
        *self.fuel = self.fuel.saturating_sub(steps);
        *self.fuel > 0
    }

    fn read(&mut self, key: &str, name: &str) {
        let Some(&(_, span)) = self
            .turns
            .get(key)
            .filter(|(turn, _)| *turn < self.overwritten)
        else {
            return;
        };
        self.turns.remove(key);
        let name = excerpt(name);
        let message =
            format!("{name} is a global, so the recursive call overwrites it before it is read");
        let help = format!("give each call its own: [\"let\", [[{name}, …]], …]");
        self.reports.push(
            Report::warning(span, message)
                .lint(Lint::SharedDefinition)
                .help(help),
        );
    }
}

/// Whether `value` may depend on a variable of the function that it is in.
fn differs_between_calls(value: &Expr) -> bool {
    let mut own = HashSet::new();
    let mut reads_outside = false;
    value.walk(&mut |part| {
        own.extend(part.own_bindings());
        own.extend(part.own_parameters());
        reads_outside |= part.own_uses().any(|var| !own.contains(&var));
    });
    reads_outside
}
