//! `lion run --explain`: rewrites a program so that each written branch logs what it tested.

use lion_runtime::builtin::Role;
use lion_runtime::library::{self, array, console};
use lion_runtime::lower::Lowered;
use lion_runtime::syntax::{Sources, Span};
use lion_runtime::tree::{Clause, Expr, Kind, Pattern, Site, Statement, Var, Variables};
use lion_runtime::value::{Array, Kinds, Text, Value};

use crate::difference::{brief, shortened};

pub(crate) fn instrument(program: &mut Lowered) {
    let Lowered {
        main,
        variables,
        sources,
        ..
    } = program;
    main.rewrite(&mut |expr| {
        let Kind::Cond(clauses, otherwise) = &mut expr.kind else {
            return;
        };
        if clauses.iter().all(|clause| clause.written.is_none()) {
            return;
        }
        for clause in clauses {
            Watcher {
                variables,
                sources,
                operands: Vec::new(),
            }
            .watch(clause);
        }
        let line = format!(
            "  {}: taken: the fallback",
            place(sources, otherwise.site.span)
        );
        **otherwise = otherwise.take().after(vec![log(Site::NONE.constant(line))]);
    });
}

fn place(sources: &Sources, span: Span) -> String {
    sources
        .position(span)
        .map(|position| position.to_string())
        .unwrap_or_default()
}

fn log(line: Expr) -> Statement {
    Statement::Do(Site::NONE.apply(&console::log::ENTRY, [line]))
}

/// A value that a test looks at.
struct Operand {
    text: String,
    /// The keys that a pattern reads in it. Empty if it is tested itself.
    paths: Vec<Vec<Text>>,
}

struct Watcher<'a> {
    variables: &'a mut Variables,
    sources: &'a Sources,
    /// Each with a variable that holds `[]` until the test reaches it, and then `[value]`.
    operands: Vec<(Var, Operand)>,
}

impl Watcher<'_> {
    fn watch(mut self, clause: &mut Clause) {
        let Some(written) = clause.written else {
            return;
        };
        let at = place(self.sources, written);
        let text = self.text(&clause.test);
        self.find_operands(&mut clause.test);
        let (vars, operands): (Vec<Var>, Vec<Operand>) = self.operands.into_iter().unzip();
        let describe = Value::function("explain", move |result: &Value, seen: &[Value]| {
            let verdict = if result.is_truthy() {
                "taken"
            } else {
                "not taken"
            };
            let values: Vec<String> = operands
                .iter()
                .zip(seen)
                .flat_map(|(operand, seen)| operand.lines(seen))
                .collect();
            let result = result
                .as_bool()
                .is_none()
                .then(|| format!(" is {}", brief(result)));
            format!(
                "  {at}: {verdict}: {text}{}{}",
                result.unwrap_or_default(),
                values.concat()
            )
        });

        let site = Site::NONE;
        let result = self.variables.temporary();
        let seen = site.apply(
            &array::make::ENTRY,
            vars.iter().map(|var| site.local(*var)).collect::<Vec<_>>(),
        );
        let mut statements: Vec<_> = vars
            .iter()
            .map(|var| Statement::Let(*var, site.constant(Array::EMPTY)))
            .collect();
        statements.push(Statement::Let(result, clause.test.take()));
        statements.push(log(
            site.call(site.constant(describe), [site.local(result), seen])
        ));
        clause.test = site.local(result).after(statements);
    }

    fn text(&self, expr: &Expr) -> String {
        shortened(self.sources.excerpt(expr.site.span).unwrap_or_default())
    }

    /// Looks through `and`, `or` and their kin, down to the operands of the comparisons.
    fn find_operands(&mut self, test: &mut Expr) {
        match &mut test.kind {
            Kind::Pattern(pattern) => {
                let paths = leaves(pattern);
                self.keep(&mut pattern.target, paths);
            }
            Kind::Apply(builtin, arguments) if matches!(builtin.role, Role::Match) => {
                arguments
                    .iter_mut()
                    .skip(1)
                    .for_each(|subject| self.keep(subject, Vec::new()));
            }
            Kind::Apply(_, arguments) => arguments
                .iter_mut()
                .for_each(|argument| self.operand(argument)),
            Kind::Call(call) => call
                .arguments
                .iter_mut()
                .for_each(|argument| self.operand(argument)),
            Kind::Cond(clauses, last) if clauses.iter().all(|clause| clause.written.is_none()) => {
                for statement in clauses.iter_mut().flat_map(|clause| &mut clause.setup) {
                    statement.children_mut(&mut |part| self.operand(part));
                }
                self.operand(last);
            }
            _ => {}
        }
    }

    fn operand(&mut self, expr: &mut Expr) {
        let is_test = match &expr.kind {
            Kind::Const(_) => return,
            Kind::Apply(builtin, _) => builtin.outcome.kinds == Kinds::BOOL,
            Kind::Cond(clauses, _) => clauses.iter().all(|clause| clause.written.is_none()),
            Kind::Call(call) => (call
                .callee
                .own_global()
                .and_then(|name| library::find(&name.text)))
            .is_some_and(|builtin| builtin.outcome.kinds == Kinds::BOOL),
            _ => false,
        };
        if is_test {
            self.find_operands(expr)
        } else {
            self.keep(expr, Vec::new())
        }
    }

    /// Makes `expr` leave its value in a new variable.
    fn keep(&mut self, expr: &mut Expr, paths: Vec<Vec<Text>>) {
        let site = Site::NONE;
        let value = self.variables.temporary();
        let kept = self.variables.temporary();
        self.variables[kept].is_assigned = true;
        self.operands.push((
            kept,
            Operand {
                text: self.text(expr),
                paths,
            },
        ));
        let set = site.expr(Kind::Set(
            kept,
            Box::new(site.apply(&array::make::ENTRY, [site.local(value)])),
        ));
        *expr = site
            .local(value)
            .after(vec![Statement::Let(value, expr.take()), Statement::Do(set)]);
    }
}

fn leaves(pattern: &Pattern) -> Vec<Vec<Text>> {
    let under = |(key, _, test): &(Text, Var, Expr)| {
        let inner = if let Kind::Pattern(inner) = &test.kind {
            leaves(inner)
        } else {
            vec![Vec::new()]
        };
        inner
            .into_iter()
            .map(|path| [vec![key.clone()], path].concat())
            .collect::<Vec<_>>()
    };
    pattern.fields.iter().flat_map(under).collect()
}

impl Operand {
    fn lines(&self, seen: &Value) -> Vec<String> {
        let Some([value]) = seen.as_array() else {
            return Vec::new();
        };
        let line = |text: &str, value: String| format!("\n    {text} = {value}");
        if self.paths.is_empty() || value.entries().is_none() {
            // A string that stands for itself is a constant to the reader.
            let shown =
                Some(brief(value)).filter(|shown| *shown != self.text && !value.is_function());
            return shown
                .map(|shown| line(&self.text, shown))
                .into_iter()
                .collect();
        }
        let field = |path: &Vec<Text>| {
            let found = path.iter().try_fold(value, |parent, key| parent.get(key));
            line(
                &path.join("."),
                found.map_or_else(|| "(missing)".into(), brief),
            )
        };
        self.paths.iter().map(field).collect()
    }
}
