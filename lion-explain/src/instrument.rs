//! Rewrites a program so that its tests report what they see.
//!
//! ```text
//! ["if", [">", "total", 100], a, b]    ["if", ["let", [["step", [begin]],
//!                                                     ["holds", [">", ["begin", [operand, "step", "total"], "total"], 100]]],
//!                                               [end, "step", "holds"],
//!                                               "holds"],
//!                                        a,
//!                                        ["begin", [fallback], b]]
//! ```
//!
//! Nothing is evaluated twice or out of turn, and a call of the program's own function in tail
//! position stays there.

use std::sync::Arc;

use crate::point::{Branches, Point, Purpose};
use crate::probes::Probe;
use crate::snapshot::shortened;
use lion_core::limits::stack;
use lion_core::value::{Kinds, Text, Value};
use lion_front::lower::Lowered;
use lion_front::lower::table::{Table, Tables};
use lion_front::syntax::Span;
use lion_front::tree::{Clause, Expr, Kind, Pattern, Site, Statement, Var};
use lion_library::{self as library, Builtin, Role, form, short, value};

/// Makes `program` report to [`record`](crate::record), and otherwise do as it did. Call it after
/// checking and after making an outline for errors, and before any pass.
///
/// The result holds host objects as constants, so it is for the interpreter alone.
pub fn instrument(program: &mut Lowered) -> Branches {
    let mut main = program.main.take();
    let mut instrumenter = Instrumenter {
        tables: Tables::of(program),
        program,
        branches: Branches::default(),
    };
    instrumenter.visit(&mut main);
    let branches = instrumenter.branches;
    program.main = main;
    branches
}

struct Instrumenter<'a> {
    program: &'a mut Lowered,
    tables: Tables,
    branches: Branches,
}

/// A test that is being instrumented.
#[derive(Clone, Copy)]
struct Watched {
    /// Holds the number of its step.
    step: Var,
    span: Span,
}

impl Instrumenter<'_> {
    /// Finds the tests in code that is no test itself.
    fn visit(&mut self, expr: &mut Expr) {
        stack::guard(|| {
            if is_predicate(expr) {
                return self.watch_value(expr);
            }
            if let Some(table) = self.tables.looked_up_by(expr).cloned() {
                return self.watch_table(&table, expr);
            }
            let is_chain = is_chain(expr);
            match &mut expr.kind {
                Kind::Cond(clauses, last) if is_chain => {
                    let values = clauses.iter_mut().filter_map(given_value);
                    values.for_each(|value| self.watch_value(value));
                    self.visit(last);
                }
                Kind::Cond(clauses, otherwise) if clauses.iter().any(is_written) => {
                    clauses.iter_mut().for_each(|clause| self.clause(clause));
                    self.fallback(otherwise, &expr.site);
                }
                _ => expr.children_mut(&mut |child| self.visit(child)),
            }
        });
    }

    fn clause(&mut self, clause: &mut Clause) {
        let written = clause.written.unwrap_or(clause.test.site.span);
        let point = self.point(Purpose::Clause, written, Some(clause.test.site.span));
        self.branches.0.push(Arc::clone(&point));
        if let Some(value) = given_value(clause) {
            return self.watch(value, point);
        }
        for statement in &mut clause.setup {
            statement.children_mut(&mut |part| self.visit(part));
        }
        self.watch(&mut clause.test, point);
        self.visit(&mut clause.then);
    }

    fn fallback(&mut self, otherwise: &mut Expr, form: &Site) {
        let site = otherwise.site.clone();
        let point = self.point(Purpose::Fallback, site.span, None);
        // A fallback that no one wrote has the place of its form.
        if site.span != form.span {
            self.branches.0.push(Arc::clone(&point));
        }
        self.visit(otherwise);
        let report = Probe::Fallback(point).call(&site, []);
        *otherwise = otherwise.take().after(vec![Statement::Do(report)]);
    }

    fn watch_table(&mut self, table: &Table, lookup: &mut Expr) {
        let rows = table.rows.iter();
        let rows: Vec<_> = rows
            .map(|row| self.point(Purpose::Row(row.number), row.span, Some(row.span)))
            .collect();
        let no_row = self.point(Purpose::NoRow, table.span, None);
        self.branches.0.extend(rows.iter().cloned());
        self.branches
            .0
            .extend(table.has_otherwise.then(|| Arc::clone(&no_row)));

        let site = lookup.site.clone();
        let (headings, inputs): (Vec<Text>, Vec<Expr>) = table
            .inputs()
            .map(|(input, var)| (input.path.clone(), site.local(var)))
            .unzip();
        let probe = Probe::Table {
            rows,
            no_row,
            headings,
        };
        let places = table.places_matched(lookup);
        let report = probe.call(&site, [places].into_iter().chain(inputs));
        *lookup = lookup.take().after(vec![Statement::Do(report)]);
    }

    /// Makes a step of a test that chooses no branch.
    fn watch_value(&mut self, test: &mut Expr) {
        let span = test.site.span;
        if test.as_const().is_none() {
            self.watch(test, self.point(Purpose::Test, span, Some(span)));
        }
    }

    fn watch(&mut self, test: &mut Expr, point: Arc<Point>) {
        let site = test.site.clone();
        let step = self.program.variables.temporary();
        self.find_operands(
            test,
            Watched {
                step,
                span: site.span,
            },
        );
        let begin = Probe::Begin(Arc::clone(&point)).call(&site, []);
        self.show(test, Probe::End(point), step);
        *test = test.take().after(vec![Statement::Let(step, begin)]);
    }

    /// Makes `expr` show its value to `probe` before it gives it.
    fn show(&mut self, expr: &mut Expr, probe: Probe, step: Var) {
        let site = expr.site.clone();
        let value = self.program.variables.temporary();
        let report = probe.call(&site, [site.local(step), site.local(value)]);
        let statements = vec![Statement::Let(value, expr.take()), Statement::Do(report)];
        *expr = site.local(value).after(statements);
    }

    /// Looks through `and`, `or` and their kin, down to the operands of the comparisons.
    fn find_operands(&mut self, test: &mut Expr, watched: Watched) {
        let is_chain = is_chain(test);
        stack::guard(|| match &mut test.kind {
            Kind::Pattern(pattern) => {
                let probe = Probe::Target {
                    text: self.label(&pattern.target, watched),
                    paths: leaves(pattern),
                };
                self.show(&mut pattern.target, probe, watched.step);
            }
            Kind::Apply(builtin, arguments) => {
                let predicates = usize::from(matches!(builtin.role, Role::Match));
                for argument in arguments.iter_mut().skip(predicates) {
                    self.operand(argument, watched);
                }
            }
            Kind::Call(call) if short_name(&call.callee).is_none_or(|name| name != "get") => {
                self.visit(&mut call.callee);
                for argument in &mut call.arguments {
                    self.operand(argument, watched);
                }
            }
            Kind::Cond(clauses, last) if is_chain => {
                for value in clauses.iter_mut().filter_map(given_value) {
                    self.operand(value, watched);
                }
                self.operand(last, watched);
            }
            _ => self.visit(test),
        });
    }

    fn operand(&mut self, expr: &mut Expr, watched: Watched) {
        if is_predicate(expr) || is_chain(expr) {
            return self.find_operands(expr, watched);
        }
        self.visit(expr);
        if expr.as_const().is_none() && expr.as_lambda().is_none() {
            self.show(
                expr,
                Probe::Operand(self.label(expr, watched)),
                watched.step,
            );
        }
    }

    /// What an operand is shown as. Code from a CSV cell or a macro has one span for all its parts,
    /// whose text would pass the operand's value off as that of the whole.
    fn label(&self, operand: &Expr, watched: Watched) -> Text {
        let is_elsewhere = |span: Span| span != watched.span && span != Span::NONE;
        if operand.any(&mut |part| is_elsewhere(part.site.span)) {
            return self.text(operand.site.span);
        }
        let name = match &operand.kind {
            Kind::Local(var) => Some(&self.program.variables[*var].name),
            _ => operand.own_global().map(|name| &name.text),
        };
        match (path_read_by(operand), name.filter(|name| !name.is_empty())) {
            (Some(path), _) => shortened(&format!(r#"["get", {path}]"#)).into(),
            (None, Some(name)) => shortened(&Value::from(name.clone()).to_string()).into(),
            (None, None) => "an operand".into(),
        }
    }

    fn point(&self, purpose: Purpose, span: Span, text: Option<Span>) -> Arc<Point> {
        Arc::new(Point {
            purpose,
            span,
            position: self.program.sources.position(span),
            text: text.map(|text| self.text(text)),
            was_taken: false.into(),
        })
    }

    fn text(&self, span: Span) -> Text {
        shortened(&self.program.written_at(span).unwrap_or_default()).into()
    }
}

fn is_written(clause: &Clause) -> bool {
    clause.written.is_some()
}

/// The value of a clause that gives the very value that it tests, as those of `and` and `or` do.
fn given_value(clause: &mut Clause) -> Option<&mut Expr> {
    match (clause.setup.as_mut_slice(), &clause.then.kind) {
        ([Statement::Let(var, value)], Kind::Local(given)) if var == given => Some(value),
        _ => None,
    }
}

/// Whether `expr` is an `and` or an `or`. The other unwritten clauses have no setup.
fn is_chain(expr: &Expr) -> bool {
    let is_link = |clause: &Clause| !is_written(clause) && !clause.setup.is_empty();
    matches!(&expr.kind, Kind::Cond(clauses, _) if clauses.iter().all(is_link))
}

/// Whether `expr` is a written call of a builtin that gives a boolean.
fn is_predicate(expr: &Expr) -> bool {
    let gives_boolean = |builtin: &Builtin| builtin.outcome.kinds == Kinds::BOOL;
    match &expr.kind {
        // Rewrites apply other builtins too, which no reader would know.
        Kind::Apply(builtin, _) => [
            &form::not::ENTRY,
            &form::is_in::ENTRY,
            &value::equals::ENTRY,
        ]
        .contains(builtin),
        Kind::Call(call) => match call.callee.arguments_of(&short::mark::ENTRY) {
            Some([_, meaning]) => matches!(meaning.kind, Kind::Builtin(it) if gives_boolean(it)),
            _ => (call.callee.own_global())
                .and_then(|name| library::find(&name.text))
                .is_some_and(gives_boolean),
        },
        _ => false,
    }
}

fn short_name(callee: &Expr) -> Option<&str> {
    let head = callee.arguments_of(&short::mark::ENTRY)?.first()?;
    Some(head.own_global()?.text.as_str())
}

/// The path, if `expr` is a `get`.
fn path_read_by(expr: &Expr) -> Option<&Value> {
    let Kind::Call(call) = &expr.kind else {
        return None;
    };
    match call.callee.arguments_of(&short::mark::ENTRY)? {
        [_, _, path] => path.as_const(),
        _ => None,
    }
}

/// The keys on the way to each predicate of `pattern`.
fn leaves(pattern: &Pattern) -> Vec<Vec<Text>> {
    let mut paths = Vec::new();
    for (key, _, test) in &pattern.fields {
        let inner = match &test.kind {
            Kind::Pattern(inner) => stack::guard(|| leaves(inner)),
            _ => vec![Vec::new()],
        };
        let under_key = |path: Vec<Text>| [vec![key.clone()], path].concat();
        paths.extend(inner.into_iter().map(under_key));
    }
    paths
}
