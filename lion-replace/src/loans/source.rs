//! Reading a loan or a part of one, and the nodes that do no more than that.

use lion_core::error::Result;
use lion_core::limits::{meter, stack};
use lion_core::value::{Text, Value};
use lion_core::view::path::Spare;
use lion_core::view::{Copier, Ref};
use lion_runtime::interpret::Frame;
use lion_runtime::interpret::loan::{Copies, Lent, copy, is_cheap_to_copy};
use lion_runtime::interpret::node::KeyPath;

/// The loan at `level`, or a part of it.
pub(crate) struct LoanPart {
    pub(crate) level: usize,
    pub(crate) route: Option<KeyPath>,
}

impl LoanPart {
    pub(crate) fn whole(level: usize) -> Self {
        Self { level, route: None }
    }

    #[inline(always)]
    pub(super) fn read<'a: 'd, 'd>(&self, frame: &Frame<'a>, spare: &'d Spare) -> Result<Ref<'d>> {
        let data = frame.loan(self.level).data;
        match &self.route {
            Some(route) => part(frame, data, route, spare),
            None => Ok(*data),
        }
    }

    /// Runs `work` on the data, and on its copies. A whole loan shares those that it has.
    #[inline(always)]
    pub(super) fn with_data<'a>(
        &self,
        frame: &mut Frame<'a>,
        work: impl FnOnce(&mut Frame<'a>, &Ref<'_>, &Copies) -> Result<Value>,
    ) -> Result<Value> {
        let spare = Spare::default();
        let new_copies = Copies::default();
        let from = frame.loan(self.level);
        let field = match &self.route {
            Some(route) => fields(from.data, &route.keys),
            None => None,
        };
        let unusual: Ref<'_>;
        let (data, copies) = match (&field, &self.route) {
            (Some(field), _) => (field, &new_copies),
            (None, None) => (from.data, from.copies),
            (None, Some(route)) => {
                unusual = unusual_part(frame, from.data, route, &spare)?;
                (&unusual, &new_copies)
            }
        };
        work(frame, data, copies)
    }
}

/// Like [`Frame::follow`], but quicker on structs.
#[inline(always)]
pub(super) fn part<'d>(
    frame: &Frame<'_>,
    data: &Ref<'d>,
    route: &KeyPath,
    spare: &'d Spare,
) -> Result<Ref<'d>> {
    match fields(data, &route.keys) {
        Some(part) => Ok(part),
        None => unusual_part(frame, data, route, spare),
    }
}

/// What structs and maps have under `keys`, if it can be read in place.
#[inline(always)]
fn fields<'d>(data: &Ref<'d>, keys: &[Text]) -> Option<Ref<'d>> {
    let (last, keys) = keys.split_last()?;
    let Ref::Record(mut record) = *data else {
        return None;
    };
    for key in keys {
        let Some(Ref::Record(inner)) = record.field(key) else {
            return None;
        };
        record = inner;
    }
    record.field(last)
}

#[inline(never)]
fn unusual_part<'d>(
    frame: &Frame<'_>,
    data: &Ref<'d>,
    route: &KeyPath,
    spare: &'d Spare,
) -> Result<Ref<'d>> {
    frame.follow(*data, route, spare)
}

/// Copies a source that is used as a value.
pub(crate) struct Copied(pub(crate) LoanPart, pub(crate) Copying);

/// How to copy a loan or a part of one.
#[derive(Clone)]
pub(crate) struct Copying {
    /// The copies of one loan that have the same number are the same. One without is not needed
    /// again, so its owner can change it in place.
    pub(crate) number: Option<usize>,
    /// Without it, all of the data is copied.
    pub(crate) copier: Option<Copier>,
}

impl Lent for Copied {
    fn eval(&self, frame: &mut Frame<'_>) -> Result<Value> {
        let Self(source, copying) = self;
        let spare = Spare::default();
        let part = source.read(frame, &spare)?;
        if is_cheap_to_copy(part) {
            return Ok(part.to_value());
        }
        let make = || match &copying.copier {
            Some(copier) => meter::counting_bytes(|| copier(part)),
            None => copy(part),
        };
        Ok(match copying.number {
            Some(number) => frame.loan(source.level).copies.once(number, &make),
            None => make(),
        })
    }
}

/// Whether a source holds as a condition.
pub(crate) struct Holds(pub(crate) LoanPart);

impl Lent for Holds {
    fn eval(&self, frame: &mut Frame<'_>) -> Result<Value> {
        Ok(self.0.read(frame, &Spare::default())?.is_truthy().into())
    }
}

/// Builds the answer of the rule from a source, with no value in between.
pub(crate) struct Answer(pub(crate) LoanPart);

impl Lent for Answer {
    /// Gives `null` once the answer is built, or else the value to build it from.
    fn eval(&self, frame: &mut Frame<'_>) -> Result<Value> {
        let spare = Spare::default();
        let part = self.0.read(frame, &spare)?;
        if !is_from_host(part) {
            return Ok(copy(part));
        }
        let build = frame.context.build.expect("only a rule has an answer");
        meter::counting_bytes(|| build(part));
        Ok(Value::NULL)
    }
}

/// False if `data` may hold what the rule has made. That must be exported, which weighs it: a value
/// that shares its parts can be far larger as a Rust type.
fn is_from_host(data: Ref<'_>) -> bool {
    match data {
        Ref::Value(value) => value.is_inline(),
        Ref::Record(record) => record.as_any().is_some(),
        Ref::List(list) => stack::guard(|| {
            (0..list.count()).all(|index| list.item(index).is_none_or(is_from_host))
        }),
        _ => true,
    }
}
