//! Indexes, which answer many tests of a few values, the *subjects*, at once.
//!
//! A pass turns tests into [`Row`]s and has them [described](describe) as a constant. On first use
//! that is [loaded](load()), and a lookup then finds the class of each subject and, from the classes,
//! the answer. An index never fails. Where a test might, it gives no answer, and the tests run as
//! they were written.
//!
//! Programs cannot name these builtins.

mod column;
mod diagram;
pub mod flat;
mod numbers;
mod scan;
mod set;
mod sieve;
mod table;
#[cfg(test)]
mod tests;
mod texts;

pub use scan::StepKind;
pub use set::{Rank, Set};
pub use table::{Gather, MAX_SUBJECTS, Row, describe};

use column::{Class, Column};
use diagram::Diagram;
use sieve::Sieve;
use table::IndexTable;

use lion_core::builtin::answer::Answer;
use lion_core::builtin::parameter::{Parameter, Passing, Presence};
use lion_core::builtin::{Builtin, Effect};
use lion_core::env::Run;
use lion_core::error::Result;
use lion_core::value::{Array, HostObject, Kinds, Repr, Value};
use lion_core::view::path::Spare;
use lion_core::view::{List, Ref};

/// The most memory that an index takes beyond its rows.
const BYTES_PER_ROW: usize = 1024;

const FEW_SUBJECTS: usize = 6;

struct Index {
    columns: Vec<Column>,
    plan: Strategy,
}

enum Strategy {
    Diagram(Diagram),
    Sieve(Sieve),
}

impl HostObject for Index {}

impl Index {
    fn new(mut table: IndexTable) -> Self {
        let room = BYTES_PER_ROW * table.rows.len();
        let plan = match Diagram::new(&table, room) {
            Some(diagram) => Strategy::Diagram(diagram),
            None => Strategy::Sieve(Sieve::new(&mut table, room)),
        };
        Self {
            columns: table.columns,
            plan,
        }
    }

    #[inline(always)]
    fn of(index: Ref<'_>) -> Option<&Self> {
        match index {
            Ref::Value(index) => index.as_host(),
            _ => None,
        }
    }

    #[inline(always)]
    fn with_classes<'s, T>(
        &self,
        subjects: impl Subjects<'s>,
        look_up: impl FnOnce(&[Class]) -> T,
    ) -> T {
        let subjects = subjects.into_iter();
        let count = subjects.len();
        if count > FEW_SUBJECTS {
            return self.with_many_classes(subjects, look_up);
        }
        // Written out, since in a loop the optimiser would lose the type of each subject.
        let mut pairs = (self.columns[..count].iter(), subjects);
        let classes: [Class; FEW_SUBJECTS] = [
            next_class(&mut pairs),
            next_class(&mut pairs),
            next_class(&mut pairs),
            next_class(&mut pairs),
            next_class(&mut pairs),
            next_class(&mut pairs),
        ];
        look_up(&classes[..count])
    }

    #[inline(never)]
    fn with_many_classes<'s, T>(
        &self,
        subjects: impl Iterator<Item = Ref<'s>>,
        look_up: impl FnOnce(&[Class]) -> T,
    ) -> T {
        let mut classes = [0; MAX_SUBJECTS];
        for ((class, column), subject) in classes.iter_mut().zip(&self.columns).zip(subjects) {
            *class = column.class(subject);
        }
        look_up(&classes[..self.columns.len()])
    }
}

#[inline(always)]
fn next_class<'s>(
    (columns, subjects): &mut (std::slice::Iter<'_, Column>, impl Iterator<Item = Ref<'s>>),
) -> Class {
    match (columns.next(), subjects.next()) {
        (Some(column), Some(subject)) => column.class(subject),
        _ => 0,
    }
}

/// One value for each column of an index.
pub trait Subjects<'s>: IntoIterator<Item = Ref<'s>, IntoIter: ExactSizeIterator> {}

impl<'s, T: IntoIterator<Item = Ref<'s>, IntoIter: ExactSizeIterator>> Subjects<'s> for T {}

/// What `outcome` adds to a sum. No outcome spoils it.
#[inline(always)]
fn points(outcome: Option<&Value>) -> f64 {
    outcome.and_then(Value::as_f64).unwrap_or(f64::NAN)
}

/// The answer of an index that [gathers](Gather) a sum, or NaN if it has none.
#[inline(always)]
pub fn sum<'s>(index: Ref<'_>, subjects: impl Subjects<'s>) -> f64 {
    let Some(index) = Index::of(index) else {
        return f64::NAN;
    };
    index.with_classes(
        subjects,
        #[inline(always)]
        |classes| match &index.plan {
            Strategy::Diagram(diagram) => points(Some(diagram.answer(classes))),
            Strategy::Sieve(sieve) => sieve.sum(classes),
        },
    )
}

/// The answer of an index that [gathers](Gather) a list, or `null` if it has none.
#[inline(always)]
pub fn list<'s>(index: Ref<'_>, subjects: impl Subjects<'s>) -> Result<Value> {
    let Some(index) = Index::of(index) else {
        return Ok(Value::NULL);
    };
    index.with_classes(
        subjects,
        #[inline(always)]
        |classes| match &index.plan {
            Strategy::Diagram(diagram) => Ok(diagram.answer(classes).clone()),
            Strategy::Sieve(sieve) => sieve.list(classes),
        },
    )
}

/// Runs tests that are kept as data. `functions` is an array of the builtins that they call, and
/// the first of the `arguments` is a script of [`StepKind`]s. The others are its inputs.
#[cold]
pub fn run_tests<'s>(
    functions: Ref<'_>,
    arguments: impl IntoIterator<Item = Ref<'s>>,
) -> Result<Value> {
    let mut arguments = arguments.into_iter().map(Ref::to_value);
    let script = arguments.next().unwrap_or_default();
    scan::run(&script, &functions.to_value(), arguments.collect())
}

/// Writes the entries of functions that borrow any number of arguments, which `builtins!` cannot.
macro_rules! entries {
    ($($function:ident -> $result:ty;)*) => {$(
        #[doc = concat!("The table entry of [`", stringify!($function), "()`].")]
        pub mod $function {
            use super::*;

            const ANY: Parameter = Parameter::required(Passing::Ref, Kinds::ANY);

            /// The entry.
            pub static ENTRY: Builtin = Builtin::new(
                "index",
                ["index", stringify!($function)],
                "",
                &[ANY.named("index"), Parameter { presence: Presence::Rest, ..ANY.named("subjects") }],
                <$result as Answer>::OUTCOME,
                |_, values| {
                    let mut values = values.iter().map(Ref::Value);
                    super::$function(values.next().unwrap_or(Ref::Null), values).into_value()
                },
            );
        }
    )*};
}

entries! {
    sum -> f64;
    list -> Result<Value>;
    run_tests -> Result<Value>;
}

builtins! { index:
    /// The index for a description.
    "index" => fn load(description: Value) -> Value {
        IndexTable::read(&description).map_or(Value::NULL, |table| Value::host(Index::new(table)))
    }

    /// Whether it is an array or an object whose fields can be read without running the host's code.
    #[inline(always)]
    #[borrows(Computes)]
    "index".looking(Looking::Surface) => fn is_plain(subject: Ref<'_>) -> bool {
        subject.kinds().overlaps(Kinds::CONTAINER) && !matches!(subject, Ref::Value(Value(Repr::Host(_))))
    }

    /// What plain objects and arrays have under `keys`, else `undefined`.
    "index" => fn peek(target: Ref<'_>, keys: List<'_>) -> Value {
        let spare = Spare::default();
        let found = keys.iter().try_fold(target, |here, key| here.peek(&key.as_key()?, &spare));
        found.map_or(Value::UNDEFINED, Ref::to_value)
    }

    /// Adds `numbers` to `total` one by one, since another order could round differently. The zeros
    /// that an index leaves out would have made -0 a plain 0.
    "index" => fn add_all(total: f64, numbers: List<'_>) -> f64 {
        numbers.iter().filter_map(Ref::as_f64).fold(total + 0.0, |total, number| total + number)
    }

    /// Marks the tests that give a number when an index has no answer.
    "index" => fn tested_number(number: f64) -> f64 { number }

    /// Marks the tests that give an array when an index has no answer.
    "index" => fn tested_list(list: Array) -> Array { list }

    /// Fails as `function` does when it is given `operand` after `place` harmless arguments.
    "index".with_effect(Effect::Pure) => fn refuse_operand<'a>(run: &'a Run<'a>, function: Ref<'_>, harmless: Value, place: f64, operand: Value) -> Result<Value> {
        let mut arguments = vec![harmless; place as usize];
        arguments.push(operand);
        lion_core::function::call(run, function, &mut arguments)
    }
}
