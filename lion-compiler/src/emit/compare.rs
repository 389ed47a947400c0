//! Tests whose answer follows from the shapes of their operands, or from plain Rust comparisons.

use lion_runtime::builtin::{Builtin, Relation, Role};
use lion_runtime::value::{Kinds, Value};
use lion_runtime::view::{self, Ref};
use proc_macro2::TokenStream;
use quote::quote;

use super::atom::Atom;
use super::block::connected;
use super::escape::shape_beside;
use super::shape::Shape;
use super::{Emitter, constant};

impl Emitter<'_> {
    /// The answer of `builtin`, if it is a test that needs no call for these operands.
    pub(super) fn compared(&mut self, builtin: &Builtin, atoms: &[Atom]) -> Option<Atom> {
        let is_equality =
            matches!(builtin.role, Role::Comparison(Relation::Equal)) && builtin.takes_anything();
        let compares_numbers = builtin
            .parameter(0)
            .is_some_and(|first| first.kinds.overlaps(Kinds::NUMBER));
        match (builtin.role, atoms) {
            (Role::TypeTest(wanted), [only]) => {
                Some(Atom::Const(kinds(only)?.overlaps(wanted).into()))
            }
            (Role::Comparison(relation), [a, b]) if compares_numbers && are_decimals(a, b) => {
                let operator = match relation {
                    Relation::Equal => quote!(==),
                    Relation::Less => quote!(<),
                    Relation::Greater => quote!(>),
                    Relation::AtMost => quote!(<=),
                    Relation::AtLeast => quote!(>=),
                };
                let [a, b] = [a, b].map(|atom| self.convert(atom.clone(), &Shape::Decimal));
                Some(self.test("holds", quote!((#a #operator #b))))
            }
            (_, [item, Atom::Const(other)] | [Atom::Const(other), item]) if is_equality => {
                self.is_among(item, std::slice::from_ref(other))
            }
            (Role::Membership { item, list }, _) => match &atoms[list] {
                Atom::Const(list) => self.is_among(&atoms[item], list.as_array()?),
                _ => None,
            },
            _ => None,
        }
    }

    fn is_among(&mut self, item: &Atom, constants: &[Value]) -> Option<Atom> {
        let data = self.inspected(item);
        let texts: Option<Vec<&str>> = constants.iter().map(Value::as_str).collect();
        let test = match texts.as_deref() {
            Some([]) => quote!(false),
            Some(texts @ [_, _, ..]) => {
                quote!(match #data.as_str() { Some(#(#texts)|*) => true, _ => false })
            }
            _ => connected(
                constants
                    .iter()
                    .map(|constant| equals(&data, constant))
                    .collect::<Option<_>>()?,
                false,
            ),
        };
        Some(self.test("is_equal", test))
    }
}

fn are_decimals(a: &Atom, b: &Atom) -> bool {
    shape_beside(a, &b.shape()) == Shape::Decimal && shape_beside(b, &a.shape()) == Shape::Decimal
}

/// The type of `atom`, if its shape tells that.
fn kinds(atom: &Atom) -> Option<Kinds> {
    match atom.shape() {
        Shape::Bool => Some(Kinds::BOOL),
        Shape::Double | Shape::Decimal => Some(Kinds::NUMBER),
        Shape::Str(_) | Shape::Buffer => Some(Kinds::STRING),
        Shape::Window(_) | Shape::Pair(_) | Shape::List(_) => Some(Kinds::ARRAY),
        Shape::Map(_) | Shape::Match(_) | Shape::Record(_) => Some(Kinds::OBJECT),
        Shape::Never | Shape::Ref(_) | Shape::Value | Shape::Or(..) => None,
    }
}

/// Whether `data` equals `constant`, if that takes no walk through either.
fn equals(data: &TokenStream, constant: &Value) -> Option<TokenStream> {
    Some(match Ref::Value(constant).shape() {
        view::Shape::Null => quote!(#data.kinds() == rt::Kinds::NULL),
        view::Shape::Bool(truth) => quote!(#data.as_bool() == Some(#truth)),
        view::Shape::Str(text) => quote!(#data.as_str() == Some(#text)),
        view::Shape::Number(number) => {
            let method = if number.is_small() {
                quote!(as_rough_number)
            } else {
                quote!(as_number)
            };
            let number = constant::number(number);
            quote!(#data.#method() == Some(#number))
        }
        view::Shape::List(list) if list.is_empty() => quote!(#data.is_empty_array()),
        view::Shape::Record(record) if record.entries().next().is_none() => {
            quote!(#data.is_empty_object())
        }
        _ => return None,
    })
}
