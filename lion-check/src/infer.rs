//! The walk, in the order of evaluation, that gives each expression a type.

use std::collections::{HashMap, HashSet};

use super::World;
use super::survey::ProgramSurvey;
use super::types::{Callee, Holder, Maker, Returned, Type};
use lion_core::error::spelling::Speller;
use lion_core::limits::stack;
use lion_core::source::Lint;
use lion_core::value::Kinds;
use lion_front::lower::Lowered;
use lion_front::syntax::Report;
use lion_front::tree::{Clause, Expr, Kind, Lambda, Statement, Var};
use lion_library::Role;
use lion_library::regex::Validator;

/// What one walk learns.
#[derive(Default)]
pub(super) struct Facts<'p> {
    /// What is written to each holder.
    pub(super) held: HashMap<Holder<'p>, Type<'p>>,
    /// The holders whose value a test has looked at. Later code may only run for other types than
    /// the one they are known to hold, so that type is no longer held against it.
    pub(super) tested: HashSet<Holder<'p>>,
    /// The keys whose absence the program tests for. `None` stands for computed keys.
    pub(super) sought_keys: HashSet<Option<&'p str>>,
}

/// Where the walk is.
#[derive(Clone, Copy, Default)]
pub(super) struct Whereabouts {
    /// In a lambda, which may run at any later time.
    pub(super) is_deferred: bool,
    /// Where a failure may be caught.
    pub(super) is_caught: bool,
    /// In a branch that a constant test rules out.
    pub(super) is_dead: bool,
    /// In a list that lacks its `quote`, which has been reported.
    pub(super) is_in_list: bool,
}

pub(super) struct Checker<'c, 'p> {
    pub(super) lowered: &'p Lowered,
    pub(super) world: &'p World,
    pub(super) survey: &'c ProgramSurvey<'p>,
    pub(super) bindings: HashMap<&'p str, Kinds>,
    /// The facts of the first walk, during the second.
    pub(super) earlier: Option<Facts<'p>>,
    pub(super) facts: Facts<'p>,
    /// The keys that are certain to be defined by now.
    pub(super) settled: HashSet<&'p str>,
    /// The names that a misspelt `define` was meant to bind.
    pub(super) excused: HashSet<&'p str>,
    /// The named variables in scope, innermost last.
    pub(super) scope: Vec<Var>,
    pub(super) context: Whereabouts,
    pub(super) speller: Speller,
    /// The regular expressions and flags that are known to be valid.
    pub(super) patterns: HashSet<(&'p str, &'p str)>,
    pub(super) compilations: usize,
    pub(super) validator: Validator,
    /// How many calls have been tried with their constant arguments.
    pub(super) trials: usize,
    pub(super) reports: Vec<Report>,
    /// The value of each variable that a rewrite made.
    pub(super) temporaries: HashMap<Var, &'p Expr>,
    /// The holder that each variable is a copy of.
    origins: HashMap<Var, Holder<'p>>,
    /// Where the variables start in `scope` whose types only hold in the host's own call.
    first_call: Option<usize>,
    entry_result: Option<Kinds>,
    has_passed_eval: bool,
}

impl<'c, 'p> Checker<'c, 'p> {
    pub(super) fn new(
        lowered: &'p Lowered,
        world: &'p World,
        survey: &'c ProgramSurvey<'p>,
        earlier: Option<Facts<'p>>,
    ) -> Self {
        Self {
            lowered,
            world,
            survey,
            bindings: world
                .bindings
                .iter()
                .map(|(name, kinds)| (name.as_str(), *kinds))
                .collect(),
            speller: if earlier.is_some() {
                Speller::FRESH
            } else {
                Speller::SPENT
            },
            earlier,
            facts: Facts::default(),
            settled: HashSet::new(),
            excused: HashSet::new(),
            scope: Vec::new(),
            context: Whereabouts::default(),
            patterns: HashSet::new(),
            compilations: 0,
            validator: Validator::default(),
            trials: 0,
            reports: Vec::new(),
            temporaries: HashMap::new(),
            origins: HashMap::new(),
            first_call: None,
            entry_result: None,
            has_passed_eval: false,
        }
    }

    /// Walks the program, and gives what its result may be.
    pub(super) fn program(&mut self) -> Kinds {
        let main = &self.lowered.main;
        let mut top = Vec::new();
        match &main.kind {
            Kind::Block(statements, _)
                if statements
                    .iter()
                    .all(|step| matches!(step, Statement::Do(_))) =>
            {
                main.children(&mut |expr| top.push(expr));
            }
            _ => top.push(main),
        }
        let key_of = |expr: &&'p Expr| match &expr.kind {
            Kind::Define(name, _) => Some(name.key.as_str()),
            _ => None,
        };
        let is_inert = |expr: &Expr| match &expr.kind {
            Kind::Define(_, value) => value.as_lambda().is_some() || value.as_const().is_some(),
            _ => expr.as_const().is_some(),
        };
        let mut last = Type::ANY;
        for run in top.chunk_by(|a, b| is_inert(a) && is_inert(b)) {
            // Nothing is called between these definitions, so each lambda finds them all.
            self.settled
                .extend(run.iter().filter(|expr| is_inert(expr)).filter_map(key_of));
            run.iter().for_each(|expr| last = self.infer(expr));
            self.settled.extend(run.iter().filter_map(key_of));
        }
        match self.world.arguments {
            _ if self.survey.has_eval => Kinds::ANY,
            Some(_) if last.may_be(Kinds::FUNCTION) => self.entry_result.unwrap_or(Kinds::ANY),
            _ => last.kinds,
        }
    }

    pub(super) fn infer(&mut self, expr: &'p Expr) -> Type<'p> {
        stack::guard(|| match &expr.kind {
            Kind::Const(value) => Type::constant(value),
            Kind::Local(var) => self.local(*var),
            Kind::Global(name) => {
                self.suspect_misspelling(expr);
                self.global(name, expr.site.span)
            }
            Kind::Builtin(builtin) => self.builtin(builtin, expr.site.span),
            Kind::Block(statements, result) => self.scoped(|this| {
                statements
                    .iter()
                    .for_each(|statement| this.statement(statement));
                this.infer(result)
            }),
            Kind::Cond(clauses, otherwise) => self.cond(clauses, otherwise),
            Kind::Call(call) => self.call(call, expr),
            Kind::Apply(builtin, arguments) => self.form(builtin, arguments, expr),
            // Only a rewrite makes one, for code that is meant to fail.
            Kind::Attempt(_) => Type::of(Kinds::BOOL),
            Kind::Set(_, value) => self.infer(value),
            Kind::Define(name, value) => self.write(name, value),
            Kind::SetGlobal(name, value) => self.assign(name, value, expr.site.span),
            Kind::Require(name) => self.require(name, expr.site.span),
            other => {
                expr.children(&mut |part| _ = self.infer(part));
                match other {
                    Kind::Object(..) => return Type::of(Kinds::OBJECT).made_by(Maker::Literal),
                    Kind::Pattern(pattern) => self.note_test(&pattern.target),
                    _ => self.has_passed_eval |= matches!(other, Kind::Eval(_)),
                }
                Type::ANY
            }
        })
    }

    fn statement(&mut self, statement: &'p Statement) {
        match statement {
            Statement::Let(var, value) => {
                let found = self.infer(value);
                if let Some(origin) = self.origin(value) {
                    self.origins.insert(*var, origin);
                }
                if self.lowered.variables[*var].name.is_empty() {
                    self.temporaries.insert(*var, value);
                }
                self.bind(*var, found);
            }
            Statement::Declare(var) => self.bind(*var, Type::ANY),
            Statement::Functions(group) => {
                for (var, lambda) in &group.members {
                    let known = self
                        .earlier
                        .as_ref()
                        .and_then(|facts| facts.held.get(&Holder::Local(*var)).copied());
                    self.bind(
                        *var,
                        known.unwrap_or(Type::function(Callee::Lambda(
                            &lambda.signature,
                            Returned::ANY,
                        ))),
                    );
                }
                for (var, lambda) in &group.members {
                    let found = self.lambda(lambda);
                    self.facts.held.insert(Holder::Local(*var), found);
                }
            }
            Statement::Do(expr) => _ = self.infer(expr),
        }
    }

    fn lambda(&mut self, lambda: &'p Lambda) -> Type<'p> {
        self.leave_first_call();
        let entry = self
            .survey
            .entry
            .filter(|entry| std::ptr::eq(entry.lambda, lambda));
        let arguments = entry
            .and(self.world.arguments.as_deref())
            .unwrap_or_default();
        let is_shared = entry.is_some_and(|entry| entry.is_shared) && !arguments.is_empty();
        let context = Whereabouts {
            is_deferred: true,
            is_caught: self.survey.caught.holds(lambda),
            ..self.context
        };
        let result = self.within(context, |this| {
            this.first_call = is_shared.then_some(this.scope.len());
            for (index, var) in lambda.parameters.iter().enumerate() {
                let kinds = match lambda.signature.rest {
                    Some(rest) if index == rest => Kinds::ARRAY,
                    Some(rest) if index > rest => Kinds::ANY,
                    _ => arguments.get(index).copied().unwrap_or(Kinds::ANY),
                };
                this.bind(*var, Type::of(kinds));
            }
            let Type { kinds, source, .. } = this.infer(&lambda.body);
            Returned { kinds, source }
        });
        self.first_call = None;
        self.entry_result = entry.map(|_| result.kinds).or(self.entry_result);
        Type::function(Callee::Lambda(
            &lambda.signature,
            if is_shared { Returned::ANY } else { result },
        ))
    }

    /// Past this point the code may run only in the program's own calls of its last function.
    fn leave_first_call(&mut self) {
        let bound = self
            .first_call
            .take()
            .and_then(|start| self.scope.get(start..))
            .unwrap_or_default();
        self.facts
            .tested
            .extend(bound.iter().map(|var| Holder::Local(*var)));
    }

    fn cond(&mut self, clauses: &'p [Clause], otherwise: &'p Expr) -> Type<'p> {
        let mut rest = self.context;
        let mut branches = Vec::new();
        for clause in clauses {
            let truth = self.within(rest, |this| {
                clause
                    .setup
                    .iter()
                    .for_each(|statement| this.statement(statement));
                let test = this.infer(&clause.test);
                this.suspect_clause(clause, test);
                this.note_test(&clause.test);
                this.leave_first_call();
                let truth = constant_truth(clause);
                this.context.is_dead |= truth == Some(false);
                branches.push(this.infer(&clause.then));
                truth
            });
            rest.is_dead |= truth == Some(true);
        }
        let last = self.within(rest, |this| this.infer(otherwise));
        branches.into_iter().fold(last, Type::or)
    }

    fn bind(&mut self, var: Var, found: Type<'p>) {
        self.facts.held.insert(Holder::Local(var), found);
        if !self.lowered.variables[var].name.is_empty() {
            self.scope.push(var);
        }
    }

    fn local(&self, var: Var) -> Type<'p> {
        let is_tested = |holder: &Holder<'p>| self.facts.tested.contains(holder);
        let holder = Holder::Local(var);
        match self.facts.held.get(&holder) {
            _ if self.lowered.variables[var].is_assigned => Type::ANY,
            Some(held) if held.kinds == Kinds::FUNCTION => *held,
            Some(held) if !is_tested(&holder) && !self.origins.get(&var).is_some_and(is_tested) => {
                *held
            }
            Some(held) => Type::ANY.made_by(held.source),
            None => Type::ANY,
        }
    }

    /// The holder whose value `expr` gives, through any copies.
    fn origin(&self, expr: &'p Expr) -> Option<Holder<'p>> {
        match Holder::read_by(expr)? {
            Holder::Local(var) => Some(
                self.origins
                    .get(&var)
                    .copied()
                    .unwrap_or(Holder::Local(var)),
            ),
            Holder::Global(_) if self.unbound(expr).is_some() => None,
            global => Some(global),
        }
    }

    /// Notes that a test looks at the value of `expr`.
    pub(super) fn note_test(&mut self, expr: &'p Expr) {
        let origin = self.origin(expr);
        self.facts.tested.extend(origin);
    }

    fn scoped<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        self.within(self.context, work)
    }

    /// Runs `work` in `context`, then takes what it bound out of scope.
    pub(super) fn within<T>(
        &mut self,
        context: Whereabouts,
        work: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let outer = std::mem::replace(&mut self.context, context);
        let bound = self.scope.len();
        let result = work(self);
        self.context = outer;
        self.scope.truncate(bound);
        result
    }

    /// Whether an `eval`, which can define anything, may have run by the time this code does.
    pub(super) fn follows_eval(&self) -> bool {
        self.has_passed_eval || (self.survey.has_eval && self.context.is_deferred)
    }

    /// Reports a failure that does not depend on what any global holds.
    pub(super) fn fail_outright(&mut self, mut report: Report) {
        if self.context.is_caught || self.context.is_dead {
            report = report.lint(Lint::AlwaysFails);
        }
        self.report(report);
    }

    /// Reports a failure. It is only a warning where it may be meant, or may not happen.
    pub(super) fn fail(&mut self, mut report: Report) {
        if self.follows_eval() {
            report = report.lint(Lint::AlwaysFails);
        }
        self.fail_outright(report);
    }

    pub(super) fn report(&mut self, report: Report) {
        self.reports
            .extend(self.earlier.is_some().then_some(report));
    }
}

/// Whether the clause's test always holds or never does, as in `["and", false, …]`.
fn constant_truth(clause: &Clause) -> Option<bool> {
    let (test, is_negated) = match &clause.test.kind {
        Kind::Apply(builtin, arguments) if matches!(builtin.role, Role::Negation) => {
            (arguments.first()?, true)
        }
        _ => (&clause.test, false),
    };
    let value = match (&test.kind, clause.setup.as_slice()) {
        (Kind::Local(tested), [Statement::Let(var, value)]) if tested == var => value,
        _ => test,
    };
    Some(value.as_const()?.is_truthy() != is_negated)
}
