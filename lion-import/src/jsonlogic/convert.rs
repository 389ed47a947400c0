//! JSONLogic's conversions, each left out where the type is certain.

use lion_core::value::Value;

use crate::code::{Code, form, numeric};
use crate::types::Types;

pub(super) fn number(code: Code) -> Code {
    if code.types.is(Types::NUMBER) {
        return code;
    }
    match code.as_constant().and_then(plain_number) {
        Some(number) => Code::constant(number),
        None => numeric("to-number", [code]),
    }
}

/// The number that a constant plainly stands for. The helper decides the rest.
fn plain_number(constant: &Value) -> Option<f64> {
    match constant.as_str() {
        Some(text) => text.parse::<i32>().ok().map(f64::from),
        None if constant.is_null() => Some(0.0),
        None => constant.as_bool().map(f64::from),
    }
}

/// A number without its fraction.
pub(super) fn integer(code: Code) -> Code {
    let number = number(code);
    match number.as_constant().and_then(Value::as_f64) {
        Some(constant) => Code::constant(constant.trunc()),
        None => numeric("truncate", [number]),
    }
}

pub(super) fn text(code: Code) -> Code {
    if code.types.is(Types::TEXT) {
        code
    } else if code.types.is(Types::NUMBER) {
        form("number/toString", [code]).typed(Types::TEXT)
    } else {
        form("to-text", [code]).typed(Types::TEXT)
    }
}

/// An array as it is, and anything else as an array of one.
pub(super) fn array(code: Code) -> Code {
    if code.types.is(Types::ARRAY) {
        code
    } else if code.types.may_be(Types::ARRAY) {
        form("to-array", [code]).typed(Types::ARRAY)
    } else {
        Code::array(vec![code])
    }
}

pub(super) fn numbers(code: Code) -> Code {
    array_by("to-number", Types::NUMBER, code)
}

pub(super) fn texts(code: Code) -> Code {
    array_by("to-text", Types::TEXT, code)
}

/// An array of `wanted` items, which `helper` makes of others.
fn array_by(helper: &str, wanted: Types, code: Code) -> Code {
    let list = array(code);
    if list.items.is(wanted) {
        return list;
    }
    form("array/map", [list, Code::name(helper)]).array_of(wanted)
}
