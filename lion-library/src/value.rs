//! `value/…`

use lion_core::env::Run;
use lion_core::error::Result;
use lion_core::value::compare::{equal, order};
use lion_core::value::{Kinds, Number, Value};
use lion_core::view::Ref;

const MISSING: Kinds = Kinds::NULL.or(Kinds::UNDEFINED);

builtins! { value:
    /// Whether it can be called. A promise from `delay` can.
    /// Example: `["value/function?", "number/add"]` gives `true`.
    "value/function?".with_role(Role::TypeTest(Kinds::FUNCTION)).looking(Looking::Surface) => fn is_function(value: Ref<'_>) -> bool { value.kinds() == Kinds::FUNCTION }

    /// Whether it is a number.
    /// Example: `["value/number?", "1"]` gives `false`.
    "value/number?".with_role(Role::TypeTest(Kinds::NUMBER)).looking(Looking::Surface) => fn is_number(value: Ref<'_>) -> bool { value.kinds() == Kinds::NUMBER }

    /// Whether it is a finite number without a fraction.
    /// Example: `["value/integer?", 2.0]` gives `true`.
    "value/integer?" => fn is_integer(value: Ref<'_>) -> bool { value.as_number().is_some_and(Number::is_whole) }

    /// Whether it is a string.
    /// Example: `["value/string?", "lion"]` gives `true`.
    "value/string?".with_role(Role::TypeTest(Kinds::STRING)).looking(Looking::Surface) => fn is_string(value: Ref<'_>) -> bool { value.kinds() == Kinds::STRING }

    /// Whether it is `true` or `false`.
    /// Example: `["value/boolean?", 0]` gives `false`.
    "value/boolean?".with_role(Role::TypeTest(Kinds::BOOL)).looking(Looking::Surface) => fn is_boolean(value: Ref<'_>) -> bool { value.kinds() == Kinds::BOOL }

    /// Whether it is an object, a host object or an array.
    /// Example: `["value/object?", []]` gives `true`.
    "value/object?".with_role(Role::TypeTest(Kinds::CONTAINER)).looking(Looking::Surface) => fn is_object(value: Ref<'_>) -> bool { value.kinds().overlaps(Kinds::CONTAINER) }

    /// Whether it is an array.
    /// Example: `["value/array?", {}]` gives `false`.
    "value/array?".with_role(Role::TypeTest(Kinds::ARRAY)).looking(Looking::Surface) => fn is_array(value: Ref<'_>) -> bool { value.kinds() == Kinds::ARRAY }

    /// Whether it is `null`.
    /// Example: `["value/null?", null]` gives `true`.
    "value/null?".with_role(Role::TypeTest(Kinds::NULL)).looking(Looking::Surface) => fn is_null(value: Ref<'_>) -> bool { value.kinds() == Kinds::NULL }

    /// Whether it is `undefined`.
    /// Example: `["value/undefined?", ["object/get", {}, "a"]]` gives `true`.
    "value/undefined?".with_role(Role::TypeTest(Kinds::UNDEFINED)).looking(Looking::Surface) => fn is_undefined(value: Ref<'_>) -> bool { value.kinds() == Kinds::UNDEFINED }

    /// Whether it is `null` or `undefined`.
    /// Example: `["value/missing?", ["object/get", {}, "a"]]` gives `true`.
    "value/missing?".with_role(Role::TypeTest(MISSING)).looking(Looking::Surface) => fn is_missing(value: Ref<'_>) -> bool { value.kinds().overlaps(MISSING) }

    /// Always false: there are no symbols.
    /// Example: `["value/symbol?", "a"]` gives `false`.
    "value/symbol?".with_role(Role::TypeTest(Kinds::NONE)).looking(Looking::Surface) => fn is_symbol(_value: Ref<'_>) -> bool { false }

    /// Always true, for a pattern that only asks for a key.
    /// Example: `["value/any?", null]` gives `true`.
    "value/any?".with_role(Role::TypeTest(Kinds::ANY)).looking(Looking::Surface) => fn is_any(_value: Ref<'_>) -> bool { true }

    /// The value itself.
    /// Example: `["value/identity", 1]` gives `1`.
    "value/identity".with_role(Role::Identity) => fn identity(value: Ref<'_>) -> Ref<'_> { value }

    /// Whether they are the same data, whatever the order of keys. A function or a host object
    /// equals only itself.
    /// Example: `["value/equals?", {"a": 1, "b": 2}, {"b": 2, "a": 1}]` gives `true`.
    #[borrows(Computes)]
    "value/equals?".with_role(Role::Comparison(Relation::Equal)) => fn equals(a: Ref<'_>, b: Ref<'_>) -> Result<bool> { equal(a, b) }

    /// -1, 0 or 1 as `a` sorts before, with or after `b`: `undefined`, `null`, booleans, numbers
    /// (NaN last), strings, arrays (item by item), objects (by sorted keys and their values).
    /// Example: `["value/compare", 10, "1"]` gives `-1`.
    "value/compare" => fn compare(a: Ref<'_>, b: Ref<'_>) -> Result<f64> { Ok(f64::from(order(a, b)? as i8)) }

    /// The value of a promise from `delay`, computed once. Any other value is given back.
    /// Example: `["value/force", ["delay", ["number/add", 1, 2]]]` gives `3`.
    "value/force" => fn force<'a>(run: &'a Run<'a>, promise: Value) -> Result<Value> {
        match promise.as_function() {
            Some(function) if function.is_promise() => function.call(run, &mut []),
            _ => Ok(promise),
        }
    }
}
