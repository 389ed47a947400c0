//! Building Rust values from Lion data, with nothing truncated or dropped in silence.

use std::cell::Cell;
use std::fmt::Display;

use serde_json::Value as Json;

use super::path::{AnyObject, Spare};
use super::{Data, Record, Ref, Shape, rarely};
use crate::error::{Error, ErrorKind, Result};
use crate::limits::{Limit, MAX_NESTING, meter, stack};
use crate::value::print::{describe, excerpt};
use crate::value::{Kinds, Text};

/// The error for `found` where `expected` is needed.
#[inline(always)]
pub fn unfit(expected: impl Display, found: Ref<'_>) -> Error {
    fn error(expected: &dyn Display, found: Ref<'_>) -> Error {
        let message = format!("expected {expected}, found {}", describe(found));
        Error::new(ErrorKind::Type, message)
    }
    rarely(move || error(&expected, found))
}

#[inline(always)]
pub(super) fn text(data: Ref<'_>) -> Result<&str> {
    data.as_str().ok_or_else(move || unfit(Kinds::STRING, data))
}

#[inline(always)]
pub(super) fn integer<T: TryFrom<i64> + TryFrom<i128>>(data: Ref<'_>, name: &str) -> Result<T> {
    let integer = match data {
        Ref::Integer(integer) => T::try_from(integer).ok(),
        _ => match data.as_number() {
            Some(number) => match number.as_i32() {
                Some(small) => T::try_from(i64::from(small)).ok(),
                None => rarely(move || T::try_from(number.as_integer()?).ok()),
            },
            None => None,
        },
    };
    match integer {
        Some(integer) => Ok(integer),
        None => Err(rarely(move || {
            unfit(format_args!("a whole number that fits `{name}`"), data)
        })),
    }
}

#[inline]
pub(super) fn single(data: Ref<'_>) -> Result<f32> {
    let fits = data
        .as_f64()
        .filter(|double| (*double as f32).is_finite() || !double.is_finite());
    fits.map(narrowed)
        .ok_or_else(|| unfit("a number that fits `f32`", data))
}

/// The `f32` nearest to the digits of `double`. Only they can tell where it lies halfway between two.
#[inline]
fn narrowed(double: f64) -> f32 {
    const HALF: u64 = 1 << (f64::MANTISSA_DIGITS - f32::MANTISSA_DIGITS - 1);
    if double.to_bits() % (2 * HALF) != HALF {
        return double as f32;
    }
    rarely(move || double.to_string().parse().unwrap_or(double as f32))
}

#[inline(always)]
pub(super) fn items<T: Data>(data: Ref<'_>) -> Result<Vec<T>> {
    if stack::is_low() {
        return rarely(move || on_more_stack(items, data));
    }
    let Some(list) = data.as_list() else {
        return Err(unfit(Kinds::ARRAY, data));
    };
    meter::work(list.len())?;
    let _level = Level::enter(!list.is_empty())?;
    let mut items = Vec::with_capacity(list.len());
    for index in 0..list.len() {
        match T::build(list.get(index).unwrap_or(Ref::Undefined)) {
            Ok(item) => items.push(item),
            Err(error) => return Err(at_item(index, error)),
        }
    }
    Ok(items)
}

#[inline(always)]
pub(super) fn entries<K: Data, T: Data, M: Default + Extend<(K, T)>>(data: Ref<'_>) -> Result<M> {
    entries_by(data, |key| K::build(Ref::Str(key)))
}

#[inline(always)]
pub(super) fn entries_by<K, T: Data, M: Default + Extend<(K, T)>>(
    data: Ref<'_>,
    build_key: impl Fn(&str) -> Result<K>,
) -> Result<M> {
    let spare = Spare::default();
    let object = AnyObject::of(data).ok_or_else(move || unfit(Kinds::OBJECT, data))?;
    let mut map = M::default();
    object.record(&spare).try_each(|key, value| {
        meter::step()?;
        let owned_key = build_key(key).map_err(|error| under(key, error))?;
        map.extend([(owned_key, nested(value).map_err(|error| under(key, error))?)]);
        Ok(())
    })?;
    Ok(map)
}

/// Builds a part of a type that may be recursive.
#[inline]
pub(super) fn nested<T: Data>(data: Ref<'_>) -> Result<T> {
    if stack::is_low() {
        return rarely(move || on_more_stack(nested, data));
    }
    let _level = Level::enter(true)?;
    T::build(data)
}

fn on_more_stack<T>(build: fn(Ref<'_>) -> Result<T>, data: Ref<'_>) -> Result<T> {
    stack::grow_call(|| build(data))
}

thread_local!(static NESTING: Cell<usize> = const { Cell::new(0) });

/// One level of a value that is being built. Rust would drop a very deep one recursively, and overflow.
struct Level(usize);

impl Level {
    #[inline(always)]
    fn enter(has_parts: bool) -> Result<Self> {
        let level = Self(NESTING.replace(NESTING.get() + 1));
        if has_parts && level.0 >= MAX_NESTING {
            Err(too_deep())
        } else {
            Ok(level)
        }
    }
}

impl Drop for Level {
    #[inline(always)]
    fn drop(&mut self) {
        NESTING.set(self.0);
    }
}

#[cold]
fn too_deep() -> Error {
    let message = format!("a value nested more than {MAX_NESTING} deep cannot become a Rust value");
    Error::breach(Limit::Size, message)
}

/// `error`, said to be about the item at `index`.
#[cold]
pub fn at_item(index: usize, error: Error) -> Error {
    error.about(format_args!("item {index}"))
}

#[cold]
fn under(key: &str, error: Error) -> Error {
    error.about(format_args!("key {}", excerpt(key)))
}

/// Checks that a derived struct is being built from an object.
#[inline(always)]
pub fn expect_object(data: Ref<'_>) -> Result<()> {
    if data.kinds() == Kinds::OBJECT {
        Ok(())
    } else {
        Err(unfit(Kinds::OBJECT, data))
    }
}

/// One field of a derived struct. A missing key counts as `undefined`, which suits an `Option`.
#[inline(always)]
pub fn field<T>(data: Ref<'_>, key: &Text, build: impl FnOnce(Ref<'_>) -> Result<T>) -> Result<T> {
    match build(
        data.member(key, &Spare::default())
            .unwrap_or(Ref::Undefined),
    ) {
        Ok(field) => Ok(field),
        Err(error) => Err(under(key, error)),
    }
}

/// Whether a field with a default must take it.
#[inline(always)]
pub fn lacks(data: Ref<'_>, key: &Text) -> bool {
    data.member(key, &Spare::default())
        .is_none_or(|field| field.kinds() == Kinds::UNDEFINED)
}

/// Checks that a key is there, for a field that has no way to be missing.
#[inline(always)]
pub fn expect_key(data: Ref<'_>, key: &Text) -> Result<()> {
    if lacks(data, key) {
        let error = Error::new(ErrorKind::Type, "missing, but it is required");
        return Err(under(key, error));
    }
    Ok(())
}

/// The first of `keys` that `data` has, or else the first of all, for a field with several names.
/// Serde reads the first `read` of them, and takes only one of those.
pub fn given_key<'k>(data: Ref<'_>, keys: &'k [Text], read: usize) -> Result<&'k Text> {
    let mut given = keys.iter().enumerate().filter(|(_, key)| !lacks(data, key));
    match (given.next(), given.next()) {
        (Some((_, first)), Some((at, second))) if at < read => {
            let message = format!("it is the same field as {}", excerpt(first));
            Err(under(second, Error::new(ErrorKind::Type, message)))
        }
        (first, _) => Ok(first.map_or(&keys[0], |(_, key)| key)),
    }
}

/// The name of a variant without fields: a string, or the only key of an object, with `null` under it.
#[inline(always)]
pub fn unit_variant(data: Ref<'_>) -> Option<&str> {
    match data.as_str() {
        None => rarely(move || only_key(data, |content| content.kinds() == Kinds::NULL)),
        name => name,
    }
}

/// The name of a tuple variant without fields, which serde_json reads from text but not from a value.
pub fn empty_variant(data: Ref<'_>) -> Option<&str> {
    only_key(data, |content| content.is_empty_array())
}

fn only_key<'a>(data: Ref<'a>, fits: fn(Ref<'_>) -> bool) -> Option<&'a str> {
    let Shape::Record(record) = data.shape() else {
        return None;
    };
    let (key, content) = record.entries().next()?;
    let is_alone = AnyObject::of(data)?.record(&Spare::default()).len() == 1;
    (is_alone && fits(content)).then_some(key)
}

/// Checks that an object has no key but the `known` ones.
pub fn expect_only(data: Ref<'_>, known: &[&str]) -> Result<()> {
    let spare = Spare::default();
    let object = AnyObject::of(data).ok_or_else(|| unfit(Kinds::OBJECT, data))?;
    object.record(&spare).try_each(|key, value| {
        if known.contains(&key) || !value.has_json_form() {
            return Ok(());
        }
        let message = format!("unknown key {}, expected one of {known:?}", excerpt(key));
        Err(Error::new(ErrorKind::Type, message))
    })
}

/// A skipped field of type `T`. Method lookup finds [`WithDefault`] if `T` has a default and
/// [`NoDefault`] if not, so a struct that is only ever read needs none.
pub struct Skipped<T>(std::marker::PhantomData<T>);

impl<T> Skipped<T> {
    /// The only value.
    pub const NEW: Self = Self(std::marker::PhantomData);
}

/// See [`Skipped`].
pub trait WithDefault<T: Default> {
    /// The default.
    fn value(&self, _name: &str) -> Result<T> {
        Ok(T::default())
    }
}

impl<T: Default> WithDefault<T> for Skipped<T> {}

/// See [`Skipped`].
pub trait NoDefault<T> {
    /// An error.
    fn value(&self, name: &str) -> Result<T> {
        Err(Error::new(
            ErrorKind::Type,
            format!("the skipped field `{name}` has no default"),
        ))
    }
}

impl<T> NoDefault<T> for &Skipped<T> {}

#[inline]
pub(super) fn json(data: Ref<'_>) -> Result<Json> {
    let spare = Spare::default();
    Ok(match data.whole(&spare).shape() {
        Shape::Null | Shape::Undefined | Shape::Function(_) => Json::Null,
        Shape::Bool(truth) => Json::Bool(truth),
        Shape::Number(number) => number.to_json(),
        Shape::Str(text) => Json::from(text),
        Shape::List(_) => Json::Array(items(data)?),
        Shape::Record(record) => json_object(record)?,
        Shape::Host(host) => json_object(Record::Object(&host.snapshot()))?,
    })
}

fn json_object(record: Record<'_>) -> Result<Json> {
    let mut map = serde_json::Map::new();
    record.try_each(|key, value| {
        if value.has_json_form() {
            meter::step()?;
            let is_leaf = !value.kinds().overlaps(Kinds::CONTAINER);
            let member = if is_leaf { json(value) } else { nested(value) }?;
            map.insert(key.to_owned(), member);
        }
        Ok(())
    })?;
    Ok(Json::Object(map))
}
