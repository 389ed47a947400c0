//! The builtins that forms and passes are rewritten to. Programs cannot name or rebind them.

use super::sorting::in_order;
use super::{Effect, aggregate, array, number, regex};
use lion_core::env::Run;
use lion_core::error::{Error, ErrorKind, Result};
use lion_core::function::{Function, Promise};
use lion_core::limits::{meter, stack};
use lion_core::unboxed::{Items, Map};
use lion_core::value::compare::order_scalars;
use lion_core::value::print::{describe, excerpt};
use lion_core::value::{Array, Kinds, Number, Object, Text, Value};
use lion_core::view::path::Spare;
use lion_core::view::{Key, List, Ref, Shape, rarely};

/// Starts the names that `gensym` makes. No one writes it by accident.
pub const SYMBOL: char = '\u{1}';

builtins! { form:
    /// `not`.
    #[borrows(Computes)]
    "not".with_role(Role::Negation).looking(Looking::Surface) => fn not(value: Ref<'_>) -> bool { !value.is_truthy() }

    /// `in`, and the test of a `case` clause.
    #[inline(always)]
    #[borrows(Computes)]
    "in".with_role(Role::Membership { item: 0, list: 1 }) => fn is_in(item: Ref<'_>, list: List<'_>) -> Result<bool> { array::includes(list, item) }

    /// `unquote-splicing` in a template.
    "unquote-splicing" => fn spliced(list: Array) -> Array { list }

    /// `delay`, given its body as a function.
    "delay" => fn delay<'a>(run: &'a Run<'a>, thunk: Value) -> Function { Function::promise(Promise::new(run, thunk)) }

    /// `gensym`.
    "gensym".using_env().with_effect(Effect::Writes) => fn gensym<'a>(run: &'a Run<'a>) -> Text {
        format!("{SYMBOL}symbol{}", run.env().next_symbol()).into()
    }

    /// Checks the handler of a `match` arm.
    "match".with_role(Role::Check(Kinds::FUNCTION, "a function")) => fn check_handler(handler: Ref<'_>) -> Result<bool> {
        expect(handler.kinds() == Kinds::FUNCTION, "match: a handler must be a function", handler)
    }

    /// Checks a computed predicate of a `match` arm, to its leaves.
    "match".with_role(Role::Check(Kinds::FUNCTION.or(Kinds::OBJECT), "a function or an object of them")) => fn check_pattern(pattern: Ref<'_>) -> Result<bool> {
        meter::step()?;
        match pattern.shape() {
            Shape::Record(record) => record.entries().try_fold(true, |_, (key, leaf)| {
                meter::scan(key.len())?;
                stack::guard(|| check_pattern(leaf))
            }),
            shape => expect(matches!(shape, Shape::Function(_)), "match: a predicate must be a function or an object of them", pattern),
        }
    }

    /// Tests `value` against a checked pattern.
    "match".with_role(Role::Match) => fn matches<'a>(run: &'a Run<'a>, pattern: Ref<'_>, value: Ref<'_>) -> Result<bool> {
        meter::step()?;
        let Shape::Record(record) = pattern.shape() else {
            let answer = lion_core::function::call(run, pattern, &mut [value.to_value()]);
            return answer.map(|answer| answer.as_bool() == Some(true)).or_else(|error| error.catchable().map(|_| false));
        };
        let member = |key: &str| value.member(&Text::new(key), &Spare::default()).map(Ref::to_value);
        let fields: Option<Vec<Value>> = record.entries().map(|(key, _)| member(key)).collect();
        let Some(fields) = fields.filter(|_| value.kinds() == Kinds::OBJECT) else { return Ok(false) };
        record.entries().zip(&fields).try_fold(true, |all, ((_, leaf), field)| Ok(all & stack::guard(|| matches(run, leaf, Ref::Value(field)))?))
    }

    /// Checks that a value fits an array target of `length` names, or more if it has a rest name.
    #[borrows(Computes)]
    "let".with_role(Role::Check(Kinds::ARRAY, "an array")).looking(Looking::Surface) => fn check_items(value: Ref<'_>, length: f64, has_rest: bool) -> Result<bool> {
        let length = length as usize;
        match value.as_list().map(List::len) {
            Some(found) if found == length || (has_rest && found > length) => Ok(true),
            _ => Err(rarely(move || unfit_items(value, length, has_rest))),
        }
    }

    /// Checks that a value fits an object target.
    #[inline(always)]
    #[borrows(Computes)]
    "let".with_role(Role::Check(Kinds::OBJECT, "an object")).looking(Looking::Surface) => fn check_object(value: Ref<'_>) -> Result<bool> {
        expect(value.kinds() == Kinds::OBJECT, "cannot destructure: the value must be an object", value)
    }

    /// The value under a key of an object target.
    "let".with_role(Role::Read(Reach::Target)) => fn member(object: Ref<'_>, key: Key<'_>) -> Result<Value> {
        object.member(&key.to_text(), &Spare::default()).map(Ref::to_value).ok_or_else(|| no_key(&key))
    }

    /// The entry of `results` at the place of `key` among the sorted scalars `keys`, else `otherwise`.
    "cond" => fn lookup<'a>(key: Ref<'_>, keys: List<'_>, results: List<'a>, otherwise: Ref<'a>) -> Result<Ref<'a>> {
        meter::scan(key.as_str().map_or(0, str::len))?;
        let key = key.shape();
        let mut range = 0..keys.len();
        while !range.is_empty() {
            let middle = range.start + range.len() / 2;
            match order_scalars(keys.get(middle).unwrap_or(Ref::Undefined).shape(), key) {
                std::cmp::Ordering::Less => range.start = middle + 1,
                std::cmp::Ordering::Greater => range.end = middle,
                std::cmp::Ordering::Equal => return Ok(results.get(middle).unwrap_or(otherwise)),
            }
        }
        Ok(otherwise)
    }

    /// One step of `aggregate/sum`, as a stage of a loop.
    "aggregate/sum" => fn add_item(total: f64, item: Ref<'_>, index: f64) -> Result<f64> {
        Ok(total + aggregate::number_at(&aggregate::sum::ENTRY, index as usize, item)?.to_f64())
    }

    /// One step of `aggregate/min`, which starts from `null`.
    #[inline(always)]
    "aggregate/min" => fn min_item(least: Ref<'_>, item: Ref<'_>, index: f64) -> Result<Number> {
        let item = aggregate::number_at(&aggregate::min::ENTRY, index as usize, item)?;
        Ok(least.as_number().map_or(item, |least| number::min(least, item)))
    }

    /// One step of `aggregate/max`, which starts from `null`.
    #[inline(always)]
    "aggregate/max" => fn max_item(most: Ref<'_>, item: Ref<'_>, index: f64) -> Result<Number> {
        let item = aggregate::number_at(&aggregate::max::ENTRY, index as usize, item)?;
        Ok(most.as_number().map_or(item, |most| number::max(most, item)))
    }

    /// `array/sortBy`, given the key of each item.
    #[inline(always)]
    #[borrows(Picks)]
    "array/sortBy".looking(Looking::SomeItems) => fn sort_by_keys<'a>(list: List<'a>, keys: List<'_>; sorted: &mut Items<Ref<'a>>) -> Result<()> {
        in_order(sorted, list, keys)
    }

    /// `array/groupBy`, given the key of each item.
    #[inline(always)]
    #[borrows(Picks)]
    "array/groupBy".looking(Looking::GroupedItems) => fn group_by_keys<'a>(list: List<'a>, keys: List<'_>) -> Result<Map<Items<Ref<'a>>>> {
        meter::work(list.len())?;
        let mut groups = Map::<Items<_>>::new();
        for (index, (item, key)) in list.iter().zip(keys.iter()).enumerate() {
            let key = Key::of(key).ok_or_else(|| rarely(move || unfit_key(index, key)))?;
            groups.entry(&key)?.push(item)?;
        }
        Ok(groups)
    }

    /// The length of an `array/range` that a loop counts through. It fails where making it would.
    "array/range" => fn range_length(start: f64, end: f64) -> Result<f64> {
        let length = array::range_length(start, end)?;
        Array::permit(length).map(|()| length as f64)
    }

    /// A call whose arguments were too many to evaluate in one function.
    "call" => fn call_with<'a>(run: &'a Run<'a>, callee: Ref<'_>, arguments: Array) -> Result<Value> {
        lion_core::function::call(run, callee, &mut arguments.to_vec())
    }

    /// An object whose values were too many to evaluate in one function.
    "object" => fn object_of(keys: List<'_>, values: Array) -> Object {
        Object::from_distinct(keys.iter().filter_map(Ref::as_key).zip(values.iter().cloned()).collect())
    }

    /// A constant regular expression. A bad one fails in its turn, when it is searched for.
    "string/match" => fn compile_pattern(pattern: &str, flags: &str) -> Result<Value> {
        Ok(regex::constant(pattern, flags))
    }
}

fn unfit_items(value: Ref<'_>, length: usize, has_rest: bool) -> Error {
    let found = match value.as_list() {
        Some(list) => format!("an array of {}", list.len()),
        None => describe(value),
    };
    let bound = if has_rest { "at least " } else { "" };
    let message =
        format!("cannot destructure: expected an array of {bound}{length}, found {found}");
    Error::new(ErrorKind::Type, message)
}

fn unfit_key(index: usize, key: Ref<'_>) -> Error {
    let found = describe(key);
    let message = format!(
        "array/groupBy: the key of item {index}: expected a string or a number, found {found}"
    );
    Error::new(ErrorKind::Type, message)
}

/// The error of an object target whose value lacks `key`.
#[cold]
pub fn no_key(key: &str) -> Error {
    Error::new(
        ErrorKind::Missing,
        format!("cannot destructure: there is no key {}", excerpt(key)),
    )
}

#[inline(always)]
fn expect(holds: bool, rule: &str, found: Ref<'_>) -> Result<bool> {
    fn refuse(rule: &str, found: Ref<'_>) -> Error {
        Error::new(
            ErrorKind::Type,
            format!("{rule}, but is {}", describe(found)),
        )
    }
    if holds {
        Ok(true)
    } else {
        Err(rarely(move || refuse(rule, found)))
    }
}
