//! Lets an accumulator grow at its front.
//!
//! ```text
//! ["lambda", ["total", "x"], ["array/concat", ["array/make", "x"], "total"]]
//!
//! ["lambda", ["total", "x"], [join-arrays, ["array/make", "x"], "total"]]
//! ```
//!
//! A builtin that joins extends its first argument and only borrows the others, so it would copy
//! `total` on every turn. Its joining version extends whichever is longest. That must own them all,
//! so it is only used where a later argument may hold what an earlier turn made.

use std::collections::HashSet;

use lion_core::value::{Kinds, Text};
use lion_library::{self as library, Builtin, Role, control};

use crate::tree::{Expr, Kind, Lifted, Module, Site, Statement, Var, Variables};

pub(super) fn allow_prepending(module: &mut Module, variables: &Variables) {
    let mut finder = Finder {
        variables,
        totals: HashSet::new(),
        written: HashSet::new(),
        functions: Vec::new(),
        waiting: Vec::new(),
    };
    finder.note_writes(&module.main);
    for (index, function) in module.functions.iter().enumerate() {
        finder.note_writes(&function.lambda.body);
        finder.functions.push(Callee::of(function));
        finder.waiting.push(index);
        if function.is_recursive {
            finder.totals.extend(&function.lambda.parameters);
        }
    }
    finder.visit(&mut module.main);
    while let Some(index) = finder.waiting.pop() {
        finder.functions[index].is_waiting = false;
        finder.visit(&mut module.functions[index].lambda.body);
    }
}

/// What is known about a lifted function.
struct Callee {
    parameters: Vec<Var>,
    captures: Vec<Var>,
    is_recursive: bool,
    /// Whether it is in [`Finder::waiting`].
    is_waiting: bool,
    /// Whether any call has given it a total.
    takes_totals: bool,
}

impl Callee {
    fn of(function: &Lifted) -> Self {
        Self {
            parameters: function.lambda.parameters.clone(),
            captures: function.captures.clone(),
            is_recursive: function.is_recursive,
            is_waiting: true,
            takes_totals: false,
        }
    }
}

struct Finder<'a> {
    variables: &'a Variables,
    /// The variables that may hold what an earlier turn made, or a part of it.
    totals: HashSet<Var>,
    /// The globals that the program writes.
    written: HashSet<Text>,
    functions: Vec<Callee>,
    /// The lifted functions to visit, for the first time or because they turned out to take totals.
    waiting: Vec<usize>,
}

impl Finder<'_> {
    fn note_writes(&mut self, body: &Expr) {
        body.walk(&mut |expr| {
            if let Kind::Define(name, _) | Kind::SetGlobal(name, _) = &expr.kind {
                self.written.insert(name.key.clone());
            }
        });
    }

    /// Rewrites the joins in `expr`, and tells whether its value may hold what an earlier turn made.
    fn visit(&mut self, expr: &mut Expr) -> bool {
        self.note_parameters(expr);
        // A `let` comes before all that reads it, so each is known as soon as its value is visited.
        let mut lets = let_variables(expr).into_iter();
        let mut parts = Vec::new();
        expr.children_mut(&mut |child| {
            let is_total = self.visit(child);
            if let Some(Some(var)) = lets.next()
                && is_total
            {
                self.totals.insert(var);
            }
            parts.push(is_total);
        });
        let has_total = parts.contains(&true);
        let joins_later_total = |first: usize| parts.iter().skip(first + 1).any(|part| *part);
        match &mut expr.kind {
            Kind::Local(var) => self.totals.contains(var) || self.variables[*var].is_assigned,
            Kind::Global(name) => self.written.contains(&name.key),
            Kind::Apply(builtin, _) => {
                let passes_on = passes_on(builtin);
                if let Some(version) = control::joining_version(builtin)
                    && joins_later_total(0)
                {
                    *builtin = version;
                }
                has_total && passes_on
            }
            Kind::Call(call) => {
                let builtin = call.callee.own_global();
                let builtin = builtin.and_then(|name| library::find(&name.text));
                if builtin.and_then(control::joining_version).is_some() && joins_later_total(1) {
                    let callee = call.callee.take();
                    call.callee = Site::NONE.apply(&control::joining_callee::ENTRY, [callee]);
                }
                match builtin {
                    Some(builtin) => has_total && passes_on(builtin),
                    None => !matches!(call.callee.kind, Kind::Native(_)),
                }
            }
            Kind::Direct(index, _) => self.direct(*index, has_total),
            Kind::Block(..) => parts.last() == Some(&true),
            _ => has_total,
        }
    }

    /// Notes the total of a loop, and the parameters of closures, which any loop may call.
    fn note_parameters(&mut self, expr: &Expr) {
        self.totals.extend(expr.own_parameters());
        if let Kind::Each(each) = &expr.kind
            && each.purpose.has_total()
        {
            self.totals.insert(each.total);
        }
    }

    /// Whether the result of the lifted function at `index` may hold a total.
    fn direct(&mut self, index: usize, is_given_total: bool) -> bool {
        let function = &mut self.functions[index];
        let captures_total = function
            .captures
            .iter()
            .any(|var| self.totals.contains(var));
        if (is_given_total || captures_total) && !function.takes_totals {
            function.takes_totals = true;
            self.totals.extend(&function.parameters);
            if !std::mem::replace(&mut function.is_waiting, true) {
                self.waiting.push(index);
            }
        }
        is_given_total || captures_total || function.is_recursive
    }
}

/// For the parts of `expr` in order, the variable that each is the value of.
fn let_variables(expr: &Expr) -> Vec<Option<Var>> {
    let mut vars = Vec::new();
    let mut add = |statements: &[Statement], other_parts: usize| {
        for statement in statements {
            match statement {
                Statement::Let(var, _) => vars.push(Some(*var)),
                _ => statement.children(&mut |_| vars.push(None)),
            }
        }
        vars.extend(std::iter::repeat_n(None, other_parts));
    };
    match &expr.kind {
        Kind::Block(statements, _) => add(statements, 0),
        // A clause has a test and a value.
        Kind::Cond(clauses, _) => clauses.iter().for_each(|clause| add(&clause.setup, 2)),
        _ => {}
    }
    vars
}

/// Whether the result of `builtin` may share its memory with an argument, or with a part of one.
fn passes_on(builtin: &Builtin) -> bool {
    matches!(builtin.role, Role::Concat) || builtin.outcome.kinds.overlaps(Kinds::CONTAINER)
}
