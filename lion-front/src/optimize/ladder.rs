//! Dispatches a long ladder of tests of one value against constants by binary search.
//!
//! The ladder's first clause stays as it is. It raises any error that reading the value or its type
//! can cause, so the search that replaces the other clauses cannot fail.

use std::cmp::Ordering;

use crate::tree::{Clause, Expr, Kind, Path, Reading, Site, Statement, Var, Variables};
use lion_core::value::compare::order_scalars;
use lion_core::value::{Array, Kinds, Text, Value};
use lion_core::view::Ref;
use lion_library::{Builtin, array, form, number, string, value};

/// Below this many constants, testing them in turn is as fast.
const LONG: usize = 12;

/// Each use of a named constant is sorted on its own, so a small program can hold very many.
const MAX_CONSTANTS: usize = 4_000_000;

fn has_too_many_constants(main: &Expr) -> bool {
    let weight = |value: &Value| 1 + value.as_str().map_or(0, str::len) / 64;
    let mut total = 0;
    main.any(&mut |expr| {
        let items = expr
            .as_const()
            .map(|value| value.as_array().unwrap_or(std::slice::from_ref(value)));
        total += items.unwrap_or_default().iter().map(weight).sum::<usize>();
        total > MAX_CONSTANTS
    })
}

pub(super) fn dispatch(main: &mut Expr, variables: &mut Variables) {
    if has_too_many_constants(main) {
        return;
    }
    main.rewrite(&mut |expr| {
        if let Kind::Cond(clauses, _) = &mut expr.kind
            && clauses.len() > LONG
        {
            *clauses = regroup(std::mem::take(clauses), &expr.site, variables);
        }
    });
    main.rewrite(&mut |expr| {
        let site = expr.site.clone();
        if let Some((item, keys)) = membership(expr).filter(|(_, keys)| keys.len() > LONG) {
            *expr = lookup(
                &site,
                item.clone(),
                keys.iter().map(|key| (key.clone(), true.into())).collect(),
                false.into(),
            );
        }
    });
}

/// The value that a ladder tests: a variable or a global, and reads of constant keys from it.
#[derive(PartialEq)]
struct Subject {
    root: Root,
    reads: Vec<(Vec<Text>, Reading)>,
}

#[derive(PartialEq)]
enum Root {
    Local(Var),
    Global(crate::tree::Name),
}

impl Subject {
    fn of(expr: &Expr) -> Option<Self> {
        match &expr.kind {
            Kind::Local(var) => Some(Self {
                root: Root::Local(*var),
                reads: Vec::new(),
            }),
            Kind::Global(name) => Some(Self {
                root: Root::Global(name.clone()),
                reads: Vec::new(),
            }),
            Kind::Path(path) => {
                let mut subject = lion_core::limits::stack::guard(|| Self::of(&path.target))?;
                subject
                    .reads
                    .push((path.keys.clone(), path.reading.clone()));
                Some(subject)
            }
            _ => None,
        }
    }

    /// This with `outer` in the place of the variable `var` that it starts from.
    fn through(self, var: Var, mut outer: Self) -> Option<Self> {
        outer.reads.extend(self.reads);
        (self.root == Root::Local(var)).then_some(outer)
    }

    fn expr(&self, site: &Site) -> Expr {
        let root = match &self.root {
            Root::Local(var) => Kind::Local(*var),
            Root::Global(name) => Kind::Global(name.clone()),
        };
        let read = |target, (keys, reading): &(Vec<Text>, Reading)| {
            site.expr(Kind::Path(Box::new(Path {
                target,
                keys: keys.clone(),
                reading: reading.clone(),
            })))
        };
        self.reads.iter().fold(site.expr(root), read)
    }
}

/// One test of a ladder.
struct Rung {
    subject: Subject,
    builtin: &'static Builtin,
    constants: Vec<Value>,
    /// For a threshold, how the next constant must compare with this one. `None` for equality.
    direction: Option<Ordering>,
    /// Whether an error counts as false.
    is_attempt: bool,
}

impl Rung {
    fn of(setup: &[Statement], test: &Expr) -> Option<Self> {
        let through = |rung: Self, var: Var, outer: Subject| {
            Some(Self {
                subject: rung.subject.through(var, outer)?,
                ..rung
            })
        };
        match (setup, &test.kind) {
            ([Statement::Let(var, value)], _) => {
                through(Self::of(&[], test)?, *var, Subject::of(value)?)
            }
            ([], Kind::Pattern(pattern)) => {
                let [(key, var, test)] = pattern.fields.as_slice() else {
                    return None;
                };
                let mut outer = Subject::of(&pattern.target)?;
                outer.reads.push((vec![key.clone()], Reading::Members));
                let rung = lion_core::limits::stack::guard(|| Self::of(&[], test))?;
                through(rung, *var, outer)
            }
            ([], Kind::Attempt(inner)) => Self::of(&[], inner)
                .filter(|rung| rung.direction.is_some())
                .map(|rung| Self {
                    is_attempt: true,
                    ..rung
                }),
            ([], Kind::Apply(builtin, arguments)) => match membership(test) {
                Some((item, keys)) => Some(Self {
                    subject: Subject::of(item)?,
                    builtin,
                    constants: keys.to_vec(),
                    direction: None,
                    is_attempt: false,
                }),
                None => Self::comparison(builtin, arguments),
            },
            _ => None,
        }
    }

    fn comparison(builtin: &'static Builtin, arguments: &[Expr]) -> Option<Self> {
        let [a, b] = arguments else { return None };
        let (subject, constant) = if let Some(constant) = b.as_const() {
            (a, constant)
        } else {
            (b, a.as_const()?)
        };
        let rising = if b.as_const().is_some() {
            Ordering::Greater
        } else {
            Ordering::Less
        };
        let direction = if [&number::less_than::ENTRY, &number::at_most::ENTRY].contains(&builtin) {
            Some(rising)
        } else if [&number::greater_than::ENTRY, &number::at_least::ENTRY].contains(&builtin) {
            Some(rising.reverse())
        } else {
            [
                &number::equals::ENTRY,
                &string::equals::ENTRY,
                &value::equals::ENTRY,
            ]
            .contains(&builtin)
            .then_some(None)?
        };
        let fits = is_key(constant)
            && Ref::Value(constant)
                .kinds()
                .overlaps(builtin.parameters[0].kinds);
        fits.then_some(Self {
            subject: Subject::of(subject)?,
            builtin,
            constants: vec![constant.clone()],
            direction,
            is_attempt: false,
        })
    }

    fn follows(&self, previous: &Self) -> bool {
        let is_in_order =
            |direction| compare(&self.constants[0], &previous.constants[0]) == direction;
        let form = |rung: &Self| (rung.builtin, rung.direction, rung.is_attempt);
        self.subject == previous.subject
            && form(self) == form(previous)
            && self.direction.is_none_or(is_in_order)
    }
}

/// Whether being equal to `constant` is the same as sorting with it.
fn is_key(constant: &Value) -> bool {
    let scalars = Kinds::NULL
        .or(Kinds::BOOL)
        .or(Kinds::NUMBER)
        .or(Kinds::STRING);
    Ref::Value(constant).kinds().overlaps(scalars) && !constant.as_f64().is_some_and(f64::is_nan)
}

fn compare(a: &Value, b: &Value) -> Ordering {
    order_scalars(Ref::Value(a).shape(), Ref::Value(b).shape())
}

/// The item and the list, if `test` looks for one among constant scalars.
fn membership(test: &Expr) -> Option<(&Expr, &[Value])> {
    let (item, list) = match (
        test.arguments_of(&form::is_in::ENTRY),
        test.arguments_of(&array::includes::ENTRY),
    ) {
        (Some([item, list]), _) | (_, Some([list, item])) => (item, list.as_const()?.as_array()?),
        _ => return None,
    };
    list.iter().all(is_key).then_some((item, list))
}

/// The result for the first entry whose key is `subject`.
fn lookup(site: &Site, subject: Expr, mut entries: Vec<(Value, Value)>, otherwise: Value) -> Expr {
    entries.sort_by(|(a, _), (b, _)| compare(a, b));
    entries.dedup_by(|(a, _), (b, _)| a == b);
    let (keys, results) = entries.into_iter().unzip();
    site.apply(
        &form::lookup::ENTRY,
        [
            subject,
            site.constant(Array::new(keys)),
            site.constant(Array::new(results)),
            site.constant(otherwise),
        ],
    )
}

fn regroup(clauses: Vec<Clause>, site: &Site, variables: &mut Variables) -> Vec<Clause> {
    let mut regrouped = Vec::new();
    let mut run = Vec::new();
    for clause in clauses {
        let is_own = |var: &Var| {
            clause
                .setup
                .iter()
                .any(|statement| statement.bindings().contains(var))
        };
        let rung = Rung::of(&clause.setup, &clause.test)
            .filter(|_| clause.setup.is_empty() || !clause.then.uses().iter().any(is_own));
        if !matches!((&rung, run.last()), (Some(rung), Some((previous, _))) if rung.follows(previous))
        {
            regrouped.extend(search(std::mem::take(&mut run), site, variables));
        }
        match rung {
            Some(rung) => run.push((rung, clause)),
            None => regrouped.push(clause),
        }
    }
    regrouped.extend(search(run, site, variables));
    regrouped
}

fn search(mut run: Vec<(Rung, Clause)>, site: &Site, variables: &mut Variables) -> Vec<Clause> {
    if run.len() <= LONG {
        return run.into_iter().map(|(_, clause)| clause).collect();
    }
    let (first_rung, first) = run.remove(0);
    if first_rung.direction.is_some() {
        // Once a threshold holds, all later ones do, so their own tests can steer the search.
        let mut tests: Vec<Expr> = run
            .iter_mut()
            .map(|(_, clause)| clause.test.take().after(std::mem::take(&mut clause.setup)))
            .collect();
        let mut arms: Vec<Expr> = run.into_iter().map(|(_, clause)| clause.then).collect();
        let any = tests[arms.len() - 1].take();
        return vec![
            first,
            Clause::new(any, halve(&mut arms, 0, &mut |last| tests[last].take())),
        ];
    }
    let entries = run.iter().zip(0..).flat_map(|((rung, _), arm)| {
        rung.constants
            .iter()
            .map(move |key| (key.clone(), Value::from(arm)))
    });
    let var = variables.add(&"arm".into(), crate::syntax::Span::NONE);
    let setup = vec![Statement::Let(
        var,
        lookup(
            site,
            first_rung.subject.expr(site),
            entries.collect(),
            (-1).into(),
        ),
    )];
    let mut arms: Vec<Expr> = run.into_iter().map(|(_, clause)| clause.then).collect();
    let then = match arms.iter().map(|arm| arm.as_const().cloned()).collect() {
        Some(results) => site.apply(
            &array::at::ENTRY,
            [site.constant(Array::new(results)), site.local(var)],
        ),
        None => halve(&mut arms, 0, &mut |last| {
            site.apply(
                &number::at_most::ENTRY,
                [site.local(var), site.constant(last)],
            )
        }),
    };
    vec![
        first,
        Clause {
            setup,
            ..Clause::new(
                site.apply(
                    &number::at_least::ENTRY,
                    [site.local(var), site.constant(0)],
                ),
                then,
            )
        },
    ]
}

/// Chooses among `arms`, numbered from `first`, by tests of whether the choice is at most some arm.
fn halve(arms: &mut [Expr], first: usize, is_at_most: &mut dyn FnMut(usize) -> Expr) -> Expr {
    if let [only] = arms {
        return only.take();
    }
    let (low, high) = arms.split_at_mut(arms.len() / 2);
    let middle = first + low.len();
    Site::NONE.cond(
        [Clause::new(
            is_at_most(middle - 1),
            halve(low, first, is_at_most),
        )],
        halve(high, middle, is_at_most),
    )
}
