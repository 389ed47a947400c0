//! Constants. Scalars are Rust literals; arrays and objects are data, read on first use.

use std::fmt::Write;

use lion_runtime::limits::stack;
use lion_runtime::value::print::quote as quote_json;
use lion_runtime::value::{Number, Value};
use lion_runtime::view::{Ref, Shape};
use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::Emitter;

/// A longer string would be allocated when it becomes a value, unless it is one already.
const SHORT_TEXT: usize = 15;

pub(super) fn double(double: f64) -> TokenStream {
    let magnitude = match double.abs() {
        nan if nan.is_nan() => return quote!(f64::NAN),
        f64::INFINITY => quote!(f64::INFINITY),
        finite => format!("{finite:?}_f64").parse().unwrap_or_default(),
    };
    if double.is_sign_negative() {
        quote!(-#magnitude)
    } else {
        magnitude
    }
}

pub(super) fn number(number: Number) -> TokenStream {
    if let Some((mantissa, scale)) = number.decimal_parts().filter(|_| number.is_decimal()) {
        return quote!(Number::decimal(#mantissa, #scale));
    }
    match number.as_large_integer().map(Literal::i128_unsuffixed) {
        Some(integer) => quote!(const { Number::integer(#integer) }),
        None => {
            let double = double(number.to_f64());
            quote!(Number::double(#double))
        }
    }
}

/// `value` as an `rt::Decimal`, if it is a number that comes back from one unchanged.
pub(super) fn decimal(value: &Value) -> Option<TokenStream> {
    let number = Ref::Value(value).as_number()?;
    let (mantissa, scale) = number.decimal_parts()?;
    let again = Number::decimal(mantissa, scale);
    let is_same = again == number
        && again.is_double() == number.is_double()
        && again.to_f64().is_sign_negative() == number.to_f64().is_sign_negative();
    let mantissa = Literal::i128_unsuffixed(mantissa);
    let scale = Literal::u32_unsuffixed(scale);
    is_same.then(|| quote!(rt::Decimal::from_parts(#mantissa, #scale)))
}

/// `value` as text that [`lion_runtime::syntax::read_constant`] reads back exactly.
pub(super) fn encode(out: &mut String, value: Ref<'_>) -> std::fmt::Result {
    stack::guard(|| match value.shape() {
        Shape::Null => out.write_str("null"),
        Shape::Bool(truth) => write!(out, "{truth}"),
        Shape::Number(number) if number.is_decimal() => write!(out, "{number}d"),
        Shape::Number(number) => match number.to_f64() {
            0.0 => write!(out, "{}", number.to_f64()),
            // Plain digits would be read as an exact integer.
            large
                if large.is_finite()
                    && !number.is_small()
                    && number.as_large_integer().is_none() =>
            {
                write!(out, "{large:e}")
            }
            _ => write!(out, "{number}"),
        },
        Shape::Str(text) => quote_json(out, text),
        Shape::List(list) => {
            out.push('[');
            for (index, item) in list.iter().enumerate() {
                out.push_str(if index == 0 { "" } else { "," });
                encode(out, item)?;
            }
            out.write_char(']')
        }
        Shape::Record(record) => {
            out.push('{');
            for (index, (key, value)) in record.entries().enumerate() {
                out.push_str(if index == 0 { "" } else { "," });
                quote_json(out, key)?;
                out.push(':');
                encode(out, value)?;
            }
            out.write_char('}')
        }
        Shape::Undefined | Shape::Function(_) | Shape::Host(_) => out.write_str("undefined"),
    })
}

impl Emitter<'_> {
    pub(super) fn borrow_constant(&mut self, value: &Value) -> TokenStream {
        match Ref::Value(value).shape() {
            Shape::Undefined => quote!(Ref::Undefined),
            Shape::Null => quote!(Ref::Null),
            Shape::Bool(truth) => quote!(Ref::Bool(#truth)),
            Shape::Number(value) if value.is_double() => {
                let double = double(value.to_f64());
                quote!(Ref::double(#double))
            }
            Shape::Number(value) => {
                let number = number(value);
                quote!(Ref::Number(#number))
            }
            Shape::Str(text) if text.len() <= SHORT_TEXT => quote!(Ref::Str(#text)),
            Shape::Str(text) => quote!(Ref::Value(const { &rt::text(#text) })),
            Shape::List(list) if list.is_empty() => quote!(Ref::Value(rt::EMPTY_ARRAY)),
            _ => {
                let name = self.tables.data(value);
                quote!(Ref::Value(&#name))
            }
        }
    }

    pub(super) fn box_constant(&mut self, value: &Value) -> TokenStream {
        match Ref::Value(value).shape() {
            Shape::Str(text) => quote!(const { rt::text(#text) }),
            Shape::List(list) if list.is_empty() => quote!(Value::from(rt::Array::EMPTY)),
            Shape::Record(record) if record.entries().next().is_none() => {
                quote!(Value::from(rt::Object::EMPTY))
            }
            _ => {
                let value = self.borrow_constant(value);
                quote!(#value.to_value())
            }
        }
    }
}
