//! What a Rust type in a rule's signature tells about its values, judging by how it is written.

use lion_compiler::{RustInput, located};
use lion_runtime::value::Kinds;
use proc_macro2::{Ident, Span, TokenStream};
use quote::{quote, quote_spanned};
use syn::spanned::Spanned;
use syn::{GenericArgument, PathArguments, Type};

/// The types that become an `f64` without loss.
const DOUBLES: [&str; 7] = ["f64", "i8", "i16", "i32", "u8", "u16", "u32"];
const OTHER_NUMBERS: [&str; 5] = ["f32", "i64", "u64", "isize", "usize"];
/// The types that a rule sees through, or sees as arrays.
const HOLDERS: [&str; 6] = ["Vec", "VecDeque", "Option", "Box", "Rc", "Arc"];

/// The last name in the type's path, and its first type argument.
pub(crate) fn head(ty: &Type) -> Option<(&Ident, Option<&Type>)> {
    match ty {
        Type::Group(group) => head(&group.elem),
        Type::Path(path) => {
            let last = path.path.segments.last()?;
            let PathArguments::AngleBracketed(arguments) = &last.arguments else {
                return Some((&last.ident, None));
            };
            let first = arguments.args.iter().find_map(|argument| {
                if let GenericArgument::Type(ty) = argument {
                    Some(ty)
                } else {
                    None
                }
            });
            Some((&last.ident, first))
        }
        _ => None,
    }
}

/// The `T` of a `Result<T, _>`.
pub(crate) fn output(result: &Type) -> Option<&Type> {
    head(result).filter(|(name, _)| *name == "Result")?.1
}

/// What a value of the type may be. A type that is not recognised may be anything.
pub(crate) fn kinds(ty: &Type) -> Kinds {
    match (ty, head(ty).map(|(name, inner)| (name.to_string(), inner))) {
        (
            Type::Reference(syn::TypeReference { elem, .. })
            | Type::Group(syn::TypeGroup { elem, .. }),
            _,
        ) => kinds(elem),
        (Type::Slice(_) | Type::Array(_), _) => Kinds::ARRAY,
        (_, Some((name, inner))) => match (name.as_str(), inner) {
            (name, None) if DOUBLES.contains(&name) || OTHER_NUMBERS.contains(&name) => {
                Kinds::NUMBER
            }
            // One that no number holds is the string of its digits.
            ("i128" | "u128", None) => Kinds::NUMBER.or(Kinds::STRING),
            ("bool", None) => Kinds::BOOL,
            ("str" | "String", None) => Kinds::STRING,
            ("Vec" | "VecDeque", Some(_)) => Kinds::ARRAY,
            ("HashMap" | "BTreeMap", Some(_)) => Kinds::OBJECT,
            ("Option", Some(inner)) => kinds(inner).or(Kinds::NULL).or(Kinds::UNDEFINED),
            ("Box" | "Rc" | "Arc" | "Cow", Some(inner)) => kinds(inner),
            _ => Kinds::ANY,
        },
        _ => Kinds::ANY,
    }
}

/// The type that `ty` is, points at or lists, if that may be a derived one without generics.
pub(crate) fn record_type(ty: &Type) -> Option<&Type> {
    match ty {
        Type::Reference(syn::TypeReference { elem, .. })
        | Type::Slice(syn::TypeSlice { elem, .. })
        | Type::Group(syn::TypeGroup { elem, .. }) => record_type(elem),
        _ => match head(ty)? {
            (name, Some(inner)) if HOLDERS.iter().any(|holder| name == holder) => {
                record_type(inner)
            }
            (_, Some(_)) => None,
            (name, None) => (name != "Value" && kinds(ty) == Kinds::ANY).then_some(ty),
        },
    }
}

/// The parameter `name` in the form that emitted code starts from.
pub(crate) fn input(name: &Ident, ty: &Type, support: &TokenStream) -> RustInput {
    match head(ty) {
        Some((scalar, None)) if DOUBLES.iter().any(|double| scalar == double) => {
            RustInput::Double(quote!(#support::double(#name)))
        }
        Some((scalar, None)) if scalar == "bool" => RustInput::Bool(quote!(#name)),
        _ => RustInput::Ref(view(ty.span(), &quote!(#name), support)),
    }
}

/// Borrows `value` as data. A complaint about its type appears at `span`.
pub(crate) fn view(span: Span, value: &TokenStream, support: &TokenStream) -> TokenStream {
    let support = located(support, span);
    let spare = spare_name(span);
    // The parentheses keep the whole call at `span`, though the path comes from a macro.
    quote_spanned!(span=> (#support::input)(&(#value), &#spare))
}

/// Declares the owner of the inputs that [`view`] has to convert.
pub(crate) fn spare(support: &TokenStream) -> TokenStream {
    let spare = spare_name(Span::call_site());
    quote!(let #spare = <#support::Spare as #support::prelude::Default>::default();)
}

fn spare_name(span: Span) -> Ident {
    Ident::new("_lion_inputs", Span::mixed_site().located_at(span))
}
