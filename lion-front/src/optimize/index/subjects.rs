//! The values that an index looks at, and the code that reads them early.
//!
//! That code cannot fail and runs no host code. It gives `undefined` where the written code might.

use std::collections::{BTreeMap, HashMap};
use std::hash::{Hash, Hasher};

use crate::tree::{
    Clause, Expr, Kind, Name, Path, Pattern, Reading, Site, Statement, Var, Variables,
};
use lion_core::value::{Kinds, Text, Value};
use lion_library::{Builtin, Role, index};

/// A subject: an index into [`Subjects`]. It comes after those that it is read from.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Subject(usize);

/// Where a subject comes from.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum SubjectOrigin {
    Local(Var),
    Global(Name),
    /// What a plain object or array has under a key.
    Field(Subject, Text),
    /// Whether a plain object has a key.
    Presence(Subject, Text),
    Computed(Computation),
}

/// A builtin that cannot fail once its operands have the right types.
#[derive(Clone, PartialEq)]
pub(super) struct Computation {
    pub(super) builtin: &'static Builtin,
    pub(super) operands: Vec<Operand>,
}

/// A constant must be a scalar that equals itself and nothing that differs from it.
#[derive(Clone, PartialEq)]
pub(super) enum Operand {
    Subject(Subject),
    Constant(Value),
}

impl Eq for Computation {}

impl Hash for Computation {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.builtin.name.hash(state);
        for operand in &self.operands {
            match operand {
                Operand::Subject(subject) => subject.hash(state),
                Operand::Constant(value) => {
                    (value.as_str(), value.as_f64().map(f64::to_bits)).hash(state)
                }
            }
        }
    }
}

impl SubjectOrigin {
    fn parts(&self) -> Vec<Subject> {
        match self {
            Self::Local(_) | Self::Global(_) => Vec::new(),
            Self::Field(parent, _) | Self::Presence(parent, _) => vec![*parent],
            Self::Computed(computation) => {
                let part = |operand: &Operand| match operand {
                    Operand::Subject(subject) => Some(*subject),
                    Operand::Constant(_) => None,
                };
                computation.operands.iter().filter_map(part).collect()
            }
        }
    }
}

/// The builtin that tests for just these types.
pub(super) fn type_test(kinds: Kinds) -> Option<&'static Builtin> {
    lion_library::all().find(|test| matches!(test.role, Role::TypeTest(own) if own == kinds))
}

/// All subjects of a program.
#[derive(Default)]
pub(super) struct Subjects {
    sources: Vec<SubjectOrigin>,
    known: HashMap<SubjectOrigin, Subject>,
}

impl Subjects {
    pub(super) fn add(&mut self, source: SubjectOrigin) -> Subject {
        *self.known.entry(source).or_insert_with_key(|source| {
            self.sources.push(source.clone());
            Subject(self.sources.len() - 1)
        })
    }

    pub(super) fn source(&self, subject: Subject) -> &SubjectOrigin {
        &self.sources[subject.0]
    }

    pub(super) fn is_variable(&self, subject: Subject) -> bool {
        matches!(
            self.source(subject),
            SubjectOrigin::Local(_) | SubjectOrigin::Global(_)
        )
    }

    /// An expression for each of `wanted`, after statements that read what several of them need.
    pub(super) fn read(
        &self,
        wanted: &[Subject],
        variables: &mut Variables,
    ) -> (Vec<Statement>, Vec<Expr>) {
        let mut uses: BTreeMap<Subject, usize> = BTreeMap::new();
        let mut waiting = wanted.to_vec();
        while let Some(subject) = waiting.pop() {
            let count = uses.entry(subject).or_default();
            *count += 1;
            let source = self.source(subject);
            if *count == 1 {
                waiting.extend(source.parts());
                // These test their parts before they use them.
                if !matches!(source, SubjectOrigin::Field(..)) {
                    waiting.extend(source.parts());
                }
            }
        }
        let mut reads = Reads {
            subjects: self,
            named: HashMap::new(),
            variables,
        };
        let mut statements = Vec::new();
        for (subject, count) in uses {
            if count > 1 && !matches!(self.source(subject), SubjectOrigin::Local(_)) {
                let var = reads.variables.temporary();
                statements.push(Statement::Let(var, reads.expr(subject)));
                reads.named.insert(subject, var);
            }
        }
        let exprs = wanted.iter().map(|subject| reads.expr(*subject));
        (statements, exprs.collect())
    }
}

struct Reads<'a> {
    subjects: &'a Subjects,
    named: HashMap<Subject, Var>,
    variables: &'a mut Variables,
}

impl Reads<'_> {
    fn expr(&mut self, subject: Subject) -> Expr {
        let site = Site::NONE;
        if let Some(var) = self.named.get(&subject) {
            return site.local(*var);
        }
        lion_core::limits::stack::guard(|| match self.subjects.source(subject) {
            SubjectOrigin::Local(var) => site.local(*var),
            SubjectOrigin::Global(name) => site.expr(Kind::Global(name.clone())),
            SubjectOrigin::Field(parent, key) => peek(self.expr(*parent), key),
            SubjectOrigin::Presence(parent, key) => {
                let field = (key.clone(), self.variables.temporary(), site.constant(true));
                let has = site.expr(Kind::Pattern(Box::new(Pattern {
                    target: self.expr(*parent),
                    fields: vec![field],
                    is_lazy: true,
                })));
                let is_plain = site.apply(&index::is_plain::ENTRY, [self.expr(*parent)]);
                site.cond([Clause::new(is_plain, has)], site.constant(false))
            }
            SubjectOrigin::Computed(computation) => self.computed(computation),
        })
    }

    fn computed(&mut self, computation: &Computation) -> Expr {
        let site = Site::NONE;
        let mut arguments = Vec::new();
        let mut guards = Vec::new();
        for (place, operand) in computation.operands.iter().enumerate() {
            arguments.push(match operand {
                Operand::Constant(value) => site.constant(value.clone()),
                Operand::Subject(subject) => {
                    let parameter = computation.builtin.parameter(place);
                    let kinds = parameter.map(|parameter| parameter.kinds);
                    let test = kinds
                        .filter(|kinds| *kinds != Kinds::ANY)
                        .and_then(type_test);
                    guards.extend(test.map(|test| site.apply(test, [self.expr(*subject)])));
                    self.expr(*subject)
                }
            });
        }
        let guarded = |inner, guard| {
            let otherwise = site.constant(Value::UNDEFINED);
            site.cond([Clause::new(guard, inner)], otherwise)
        };
        let call = site.apply(computation.builtin, arguments);
        guards.into_iter().fold(call, guarded)
    }
}

fn peek(mut target: Expr, key: &Text) -> Expr {
    if let Kind::Path(path) = &mut target.kind {
        path.keys.push(key.clone());
        return target;
    }
    Site::NONE.expr(Kind::Path(Box::new(Path {
        target,
        keys: vec![key.clone()],
        reading: Reading::Peek,
    })))
}
