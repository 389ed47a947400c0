//! Syntax to the core tree. Every form is read here, once, for both back ends.
//!
//! A rewrite refers to variables and builtins directly, never by name, so it can neither capture a
//! user's name nor be changed by one.

mod binding;
mod branch;
mod cost;
mod exact;
mod files;
mod forms;
mod import;
mod macros;
mod matching;
mod scope;
pub mod short;
pub mod table;
mod template;

use std::borrow::Cow;
use std::collections::HashSet;
use std::sync::Arc;

pub use files::{CarriedFile, Imports, Root};
pub use forms::form_names;
use import::File;
use scope::Scope;
pub use scope::is_bindable;

use crate::syntax::{Diagnostic, Form, Member, Report, Sources, Span, Syntax};
use crate::tree::{Call, Expr, Kind, Name, Site, Statement, Var, Variables};
use lion_core::env::Env;
use lion_core::error::Result;
use lion_core::limits::{Charge, Limits, MAX_NESTING, meter, stack};
use lion_core::source::Lint;
use lion_core::value::print::excerpt;
use lion_core::value::{Array, Text, Value};
use lion_library as library;

/// What all macros and build-time expressions of one program may use together.
const BUILD_STEPS: u64 = 10_000_000;
const BUILD_MEMORY: usize = 256 << 20;
const BUILD_PARTS: usize = 1_000_000;

/// A program as a core tree. Parts with mistakes are stand-ins, so that it can still be checked.
#[derive(Clone)]
pub struct Lowered {
    /// The program, with the statements of its imports in line. Its [`short`] names are only marked.
    pub main: Expr,
    /// Its variables.
    pub variables: Variables,
    /// The variables of spliced values, or of the scope around an `eval`.
    pub inputs: Vec<Var>,
    /// The program's text and that of its imports.
    pub sources: Arc<Sources>,
    /// The mistakes found.
    pub reports: Vec<Report>,
    /// Whether an import or a macro failed, so that definitions may be missing.
    pub is_incomplete: bool,
    /// Its decision tables.
    pub tables: Vec<Arc<table::Table>>,
    /// The syntax of each source that is JSON.
    roots: Vec<Option<Arc<Syntax>>>,
}

impl Lowered {
    /// Fails with the first error, if there is one.
    pub fn ok(&self) -> Result<()> {
        let errors = || self.reports.iter().filter(|report| report.is_error());
        let first = errors()
            .find(|report| report.is_limit())
            .or_else(|| errors().next());
        first.map_or(Ok(()), |report| Err(report.to_error(&self.sources)))
    }

    /// The text in `span`. Tokens have none, and give their JSON.
    pub fn written_at(&self, span: Span) -> Option<Cow<'_, str>> {
        self.sources.excerpt(span).map(Cow::from).or_else(|| {
            let root = self.roots.get(span.file as usize)?.as_ref()?;
            Some(root.part_at(span)?.to_data().to_string().into())
        })
    }

    /// The syntax of the program's own source, if that could be read.
    pub fn syntax(&self) -> Option<&Syntax> {
        self.roots.first()?.as_deref()
    }

    /// The [`Lowered::diagnostic`] of each report. If they pass the memory limit, the last says so.
    pub fn diagnostics(&self, reports: Vec<Report>) -> Vec<Diagnostic> {
        const BYTES_PER_DIAGNOSTIC: usize = 1024;
        let mut diagnostics = Vec::new();
        let mut held = Charge::default();
        for report in reports {
            let is_limit = report.is_limit();
            let diagnostic = self.diagnostic(report);
            // A pointer repeats every key on its way, so all of them can far outgrow the program.
            held.add(BYTES_PER_DIAGNOSTIC + diagnostic.pointer().map_or(0, str::len));
            diagnostics.push(diagnostic);
            if let Err(error) = meter::reserve(0, 0)
                && !is_limit
            {
                diagnostics.push(self.diagnostic(Report::failure(Span::NONE, &error)));
                break;
            }
        }
        diagnostics
    }

    /// `report` with its position and JSON Pointer.
    pub fn diagnostic(&self, report: Report) -> Diagnostic {
        let root = self
            .roots
            .get(report.span.file as usize)
            .and_then(Option::as_ref);
        let position = self.sources.position(report.span);
        let pointer = root.map(|root| root.pointer(report.span));
        Diagnostic::new(report, position, pointer)
    }
}

/// Runs a macro or another part of a program that is still being read. The layer above supplies it.
pub type Evaluator = fn(Expr, &Variables, &Env) -> Result<Value>;

/// Reads and rewrites a program.
pub fn lower_with(root: Root, imports: &Imports, evaluate: Evaluator) -> Lowered {
    Lowerer::new(imports, evaluate).finish(|lowerer| lowerer.root(root))
}

/// Whether `expr` stands in for a part that has a mistake.
pub fn is_stand_in(expr: &Expr) -> bool {
    expr.site.span == Span::NONE
        && matches!(expr.kind, Kind::Apply(builtin, _) if matches!(builtin.role, library::Role::Raise))
}

/// What surrounds code that is given to `eval`.
pub struct Surroundings<'a> {
    /// The local names in scope.
    pub locals: &'a mut dyn Iterator<Item = &'a Text>,
    /// The names that mean a definition of an imported file.
    pub imported: &'a [Name],
    /// Whether the environment binds a name to a function.
    pub is_function: &'a dyn Fn(&str) -> bool,
}

/// Rewrites code that is given to `eval`. The locals become the inputs.
pub fn lower_code(code: &Syntax, around: Surroundings<'_>, evaluate: Evaluator) -> Lowered {
    Lowerer::new(&Imports::Forbidden, evaluate).finish(|lowerer| {
        for name in around.locals {
            let var = lowerer.bind(name, Span::NONE);
            lowerer.variables[var].is_assigned = true;
            lowerer.inputs.push(var);
        }
        lowerer.file.inherit(around.imported);
        code.walk(&mut |part| {
            let head = part.as_form().map(|(head, _)| head);
            lowerer.file.bound.extend(
                head.filter(|head| forms::find(head).is_some() && (around.is_function)(head))
                    .cloned(),
            );
        });
        let mut main = lowerer.program(code);
        short::resolve_open(&mut main, &mut lowerer.variables);
        main
    })
}

struct Lowerer<'a> {
    imports: &'a Imports,
    evaluate: Evaluator,
    sources: Sources,
    roots: Vec<Option<Arc<Syntax>>>,
    variables: Variables,
    inputs: Vec<Var>,
    splices: usize,
    reports: Vec<Report>,
    tables: Vec<Arc<table::Table>>,
    /// The top-level expressions of all files, in the order in which they run.
    statements: Vec<Expr>,
    file: File,
    loaded: import::Loaded,
    scope: Scope,
    callers: Option<Arc<[Text]>>,
    /// The imported macros whose results are being read.
    expansions: Vec<macros::Expansion>,
    depth: usize,
    /// How many more parts macros and imports may make.
    room: usize,
    /// What those parts and the reports take.
    held: Charge,
    /// Set once a limit is reached, after which nothing more is computed.
    is_stopped: bool,
    is_incomplete: bool,
}

impl<'a> Lowerer<'a> {
    fn new(imports: &'a Imports, evaluate: Evaluator) -> Self {
        Self {
            imports,
            evaluate,
            sources: Sources::default(),
            roots: Vec::new(),
            variables: Variables::default(),
            inputs: Vec::new(),
            splices: 0,
            reports: Vec::new(),
            tables: Vec::new(),
            statements: Vec::new(),
            file: File::default(),
            loaded: import::Loaded::default(),
            scope: Scope::default(),
            callers: None,
            expansions: Vec::new(),
            depth: 0,
            room: BUILD_PARTS,
            held: Charge::default(),
            is_stopped: false,
            is_incomplete: false,
        }
    }

    fn finish(mut self, work: impl FnOnce(&mut Self) -> Expr) -> Lowered {
        let main = work(&mut self);
        let Self {
            sources,
            roots,
            variables,
            inputs,
            reports,
            tables,
            is_incomplete,
            is_stopped,
            ..
        } = self;
        Lowered {
            main,
            variables,
            inputs,
            sources: Arc::new(sources),
            reports,
            is_incomplete: is_incomplete || is_stopped,
            tables,
            roots,
        }
    }

    /// The whole program, given the syntax of its own file.
    fn program(&mut self, syntax: &Syntax) -> Expr {
        let Some(_parts) = self.affordable(cost::of_parts(syntax)) else {
            return Self::stand_in();
        };
        Limits::new()
            .max_steps(BUILD_STEPS)
            .max_memory(BUILD_MEMORY)
            .run(|| self.whole_file(syntax, None));
        let main = Expr::from_top_level(std::mem::take(&mut self.statements));
        // A limit that is reported already would only be reported again.
        if !self.is_stopped {
            self.affordable(cost::pay_for_nesting(&main));
        }
        main
    }

    /// Reports a cost that passes the limits in force.
    fn affordable<T>(&mut self, paid: Result<T>) -> Option<T> {
        paid.map_err(|error| self.report(Report::failure(Span::NONE, &error)))
            .ok()
    }

    fn site(&self, span: Span) -> Site {
        Site {
            span,
            callers: self.callers.clone(),
        }
    }

    /// Notes a mistake, and gives an expression of no known type to stand in for it.
    fn report(&mut self, report: Report) -> Expr {
        self.is_stopped |= report.is_limit();
        self.held
            .add(report.message.len() * cost::COPIES_OF_A_MESSAGE);
        self.reports.push(report);
        Self::stand_in()
    }

    fn stand_in() -> Expr {
        Site::NONE.apply(
            &library::func::raise::ENTRY,
            [Site::NONE.constant("this part of the program has a mistake")],
        )
    }

    /// Reads something one level further in. Only macros can pass the limit, as the reader has its own.
    fn nested<T>(&mut self, span: Span, read: impl FnOnce(&mut Self) -> T) -> Option<T> {
        if self.depth > 2 * MAX_NESTING {
            if !std::mem::replace(&mut self.is_stopped, true) {
                let message = format!(
                    "macros and imports nest past the limit of {}",
                    2 * MAX_NESTING
                );
                self.report(
                    Report::error(span, message)
                        .help("a macro may be expanding to itself without end"),
                );
            }
            return None;
        }
        self.depth += 1;
        let result = stack::guard(|| read(self));
        self.depth -= 1;
        Some(result)
    }

    fn expr(&mut self, syntax: &Syntax) -> Expr {
        let site = self.site(syntax.span);
        let read = |this: &mut Self| match &syntax.form {
            Form::Scalar(value) => site.constant(value.clone()),
            Form::Text(text) => site.expr(this.exact_if_asked(this.resolve(text))),
            Form::Splice(index) => site.local(this.inputs[*index]),
            Form::Object(members) => this.object(members, &site, Self::expr),
            Form::List(items) => match items.split_first() {
                None => site.constant(Array::EMPTY),
                Some((head, rest)) => this.list(head, rest, site),
            },
        };
        self.nested(syntax.span, read)
            .unwrap_or_else(Self::stand_in)
    }

    fn list(&mut self, head: &Syntax, rest: &[Syntax], site: Site) -> Expr {
        if let Some(name) = head.as_text() {
            if let Some(found) = self.find_macro(name) {
                return self
                    .expand(&found, rest, site.span, Self::expr)
                    .unwrap_or_else(Self::stand_in);
            }
            if let Some(form) = self.find_form(name) {
                return (form.read)(self, rest, &site)
                    .unwrap_or_else(|span| self.malformed(form, span));
            }
        }
        if let Some((parameters, body)) = self
            .plain_lambda(head, rest.len())
            .filter(|_| !rest.iter().any(|part| self.is_splicing(part)))
        {
            let arguments = self.exprs(rest);
            return self.let_parameters(head.span, parameters, arguments, body);
        }
        let callee = self.expr(head);
        let arguments = self.exprs(rest);
        let callee = self.mark_short_name(callee, rest, arguments.len());
        let named = match &callee.kind {
            Kind::Global(name) => library::find(&name.text),
            Kind::Builtin(builtin) => Some(*builtin),
            _ => None,
        };
        let surplus_for =
            named.filter(|builtin| builtin.most().is_some_and(|most| arguments.len() > most));
        site.expr(Kind::Call(Box::new(Call {
            callee,
            arguments,
            surplus_for,
            is_tail: false,
        })))
    }

    /// Arguments or the expressions of a body, where `unquote-splicing` can give several.
    fn exprs(&mut self, parts: &[Syntax]) -> Vec<Expr> {
        let mut exprs = Vec::with_capacity(parts.len());
        for part in parts {
            if !self.is_splicing(part) {
                exprs.push(self.expr(part));
            } else if self
                .splice(part, |this, made| exprs.extend(this.exprs(made)))
                .is_none()
            {
                exprs.push(Self::stand_in());
            }
        }
        exprs
    }

    /// Expressions in sequence, with the value of the last.
    fn body(&mut self, parts: &[Syntax], span: Span) -> Expr {
        let mut exprs = self.exprs(parts);
        let result = exprs
            .pop()
            .unwrap_or_else(|| self.site(span).constant(Array::EMPTY));
        result.after(exprs.into_iter().map(Statement::Do).collect())
    }

    /// An object whose values are read by `read`.
    fn object(
        &mut self,
        members: &[Member],
        site: &Site,
        mut read: impl FnMut(&mut Self, &Syntax) -> Expr,
    ) -> Expr {
        let (keys, values) = self
            .distinct(members)
            .into_iter()
            .map(|member| (member.key.clone(), read(self, &member.value)))
            .unzip();
        site.expr(Kind::Object(keys, values))
    }

    /// As in data, a repeated key keeps its first place and takes its last value.
    fn distinct<'m>(&mut self, members: &'m [Member]) -> Vec<&'m Member> {
        let mut last = std::collections::HashMap::new();
        for member in members {
            if last.insert(&member.key, member).is_some() {
                let message = format!("the key {} is repeated", excerpt(&member.key));
                self.report(
                    Report::warning(member.key_span, message)
                        .lint(Lint::RepeatedName)
                        .help("only the last value counts; remove the others"),
                );
            }
        }
        let mut seen = HashSet::new();
        members
            .iter()
            .filter(|member| seen.insert(&member.key))
            .map(|member| last[&member.key])
            .collect()
    }

    fn null(&self, span: Span) -> Expr {
        self.site(span).constant(Value::NULL)
    }
}
