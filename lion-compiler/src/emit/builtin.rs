//! Direct calls of builtins, with each argument converted to its parameter's Rust type.

use lion_runtime::builtin::parameter::{Parameter, Passing, Presence};
use lion_runtime::library::{Builtin, array, form, value};
use lion_runtime::tree::{Expr, Site};
use lion_runtime::value::Value;
use lion_runtime::view::{Ref, Shape};
use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::atom::{Atom, Type};
use super::expr::Want;
use super::{Emitter, constant, tables};

impl Emitter<'_> {
    pub(super) fn apply(
        &mut self,
        builtin: &'static Builtin,
        arguments: &[Expr],
        site: &Site,
    ) -> Atom {
        if !builtin.accepts(arguments.len()) || (builtin.fold.is_some() && arguments.len() < 2) {
            let entry = tables::entry(builtin);
            let arguments = self.owned_operands(arguments);
            let value = self.attempt(
                quote!(#entry.call_directly(run, &mut [#(#arguments),*])),
                site,
            );
            return self.temporary(Type::Value, builtin.path[1], value);
        }
        if let (true, [only]) = (*builtin == form::not::ENTRY, arguments) {
            let holds = self.expr(only, Want::Truth);
            let holds = self.truth(&holds);
            return Atom::Bool(quote!(!#holds));
        }
        let keeps = |index: usize| {
            builtin
                .parameter(index)
                .is_some_and(|parameter| parameter.passing.is_owned())
        };
        let operand = |(index, argument)| {
            if keeps(index) {
                self.kept_operand(argument)
            } else {
                self.operand(argument)
            }
        };
        let atoms: Vec<Atom> = arguments.iter().enumerate().map(operand).collect();
        self.compare_with_constants(builtin, &atoms)
            .unwrap_or_else(|| self.call_builtin(builtin, atoms, site))
    }

    pub(super) fn call_builtin(
        &mut self,
        builtin: &'static Builtin,
        atoms: Vec<Atom>,
        site: &Site,
    ) -> Atom {
        let depth = atoms.iter().enumerate().filter(|(index, _)| {
            builtin
                .parameter(*index)
                .is_some_and(|parameter| !parameter.passing.is_owned())
        });
        let depth = depth.map(|(_, atom)| atom.depth()).max().unwrap_or(0);
        let are_unboxed = atoms
            .iter()
            .all(|atom| matches!(atom.kind(), Type::Double | Type::Bool));
        // Rounding an integer cannot change how it compares with a small constant.
        let is_small = |atom: &Atom| matches!(atom, Atom::Const(value) if Ref::Value(value).as_number().is_some_and(|number| number.is_small()));
        let may_round = builtin.outcome.passing == Passing::Bool && atoms.iter().any(is_small);
        let given = atoms.len();
        let mut passed = Vec::new();
        for (index, atom) in atoms.into_iter().enumerate() {
            passed.extend(builtin.parameter(index).map(|parameter| {
                self.argument(atom, parameter, may_round, (builtin, index, site))
            }));
        }

        let function = tables::function(builtin);
        let mut call = |arguments: Vec<TokenStream>| {
            let run = builtin.takes_run.then(|| quote!(run,));
            let call = quote!(#function(#run #(#arguments),*));
            if builtin.outcome.fallible {
                self.attempt(call, site)
            } else {
                call
            }
        };
        let mut passed = passed.into_iter();
        let value = if builtin.fold.is_some() {
            let first = passed.next().unwrap_or_default();
            passed.fold(first, |total, next| call(vec![total, next]))
        } else {
            let argument = |parameter: &Parameter| match parameter.presence {
                Presence::Required => passed.next().unwrap_or_default(),
                Presence::Optional => tables::optional(passed.next()),
                Presence::Rest => {
                    let rest = passed.by_ref();
                    quote!(rt::vec![#(#rest),*])
                }
            };
            call(builtin.parameters.iter().map(argument).collect())
        };

        let hint = builtin.path[1];
        let is_arithmetic = are_unboxed && !builtin.outcome.fallible && given <= 2;
        match builtin.outcome.passing {
            Passing::Double if is_arithmetic => Atom::Double(value),
            Passing::Bool if is_arithmetic => Atom::Bool(value),
            Passing::Double => self.temporary(Type::Double, hint, value),
            Passing::Bool => self.temporary(Type::Bool, hint, value),
            Passing::Number if are_unboxed => {
                self.temporary(Type::Double, hint, quote!(#value.to_f64()))
            }
            Passing::Number => self.borrowed(hint, quote!(Ref::Number(#value)), 0),
            Passing::Ref => self.borrowed(hint, value, depth),
            Passing::Value => self.temporary(Type::Value, hint, value),
            _ => self.temporary(Type::Value, hint, quote!(Value::from(#value))),
        }
    }

    /// `atom` as the type of `parameter`, after a check if its type is not known.
    fn argument(
        &mut self,
        atom: Atom,
        parameter: &Parameter,
        may_round: bool,
        (builtin, index, site): (&Builtin, usize, &Site),
    ) -> TokenStream {
        let mismatch = |this: &mut Self, found: &TokenStream| {
            let site = this.site(site);
            let entry = tables::entry(builtin);
            let index = Literal::usize_unsuffixed(index);
            this.fail(quote!(#site.mismatch(&#entry, #index, #found)))
        };
        let method = match (parameter.passing, atom.kind(), &atom) {
            (Passing::Double, Type::Double, _) | (Passing::Bool, Type::Bool, _) => {
                return self.convert(atom.clone(), atom.kind());
            }
            (Passing::Number, Type::Double, _) => {
                let double = self.convert(atom, Type::Double);
                return quote!(Number::double(#double));
            }
            (Passing::Str, _, Atom::Const(value)) if value.as_str().is_some() => {
                let text = value.as_str();
                return quote!(#text);
            }
            (Passing::Ref | Passing::Run | Passing::Spare, ..) => return self.borrow(&atom),
            (Passing::Value, ..) => return self.own(atom),
            (Passing::Part, ..) => {
                let value = self.own(atom);
                let fail = mismatch(self, &quote!(Ref::Value(&found)));
                let name = self.variable(
                    parameter.name,
                    quote!(match rt::Part::of(#value) { Ok(part) => part, Err(found) => #fail }),
                );
                return quote!(#name);
            }
            (Passing::Double, ..) => quote!(as_f64()),
            (Passing::Number, ..) if may_round => quote!(as_f64().map(Number::double)),
            (Passing::Number, ..) => quote!(as_number()),
            (Passing::Bool, ..) => quote!(as_bool()),
            (Passing::Str, ..) => quote!(as_str()),
            (Passing::List, ..) => quote!(as_list()),
            (
                Passing::Key
                | Passing::Regex
                | Passing::Borrowed
                | Passing::Function
                | Passing::Decimal,
                ..,
            ) => {
                let name = self.tables.name(parameter.name);
                let found = self.borrow(&atom);
                let fail = mismatch(self, &found);
                self.push(quote!(let Some(#name) = rt::Borrowed::of(#found) else { #fail };));
                return quote!(#name);
            }
        };
        let name = self.tables.name(parameter.name);
        let found = self.borrow(&atom);
        let fail = mismatch(self, &found);
        let found = self.receiver(&found);
        self.push(quote!(let Some(#name) = #found.#method else { #fail };));
        quote!(#name)
    }

    /// Equality with constant scalars, as plain Rust comparisons.
    fn compare_with_constants(&mut self, builtin: &Builtin, atoms: &[Atom]) -> Option<Atom> {
        let (item, constants) = match atoms {
            [item, Atom::Const(other)] | [Atom::Const(other), item]
                if *builtin == value::equals::ENTRY =>
            {
                (item, std::slice::from_ref(other))
            }
            [item, Atom::Const(list)] if *builtin == form::is_in::ENTRY => (item, list.as_array()?),
            [Atom::Const(list), item] if *builtin == array::includes::ENTRY => {
                (item, list.as_array()?)
            }
            _ => return None,
        };
        let item = self.borrow(item);
        let item = self.receiver(&item);
        let tests: Vec<TokenStream> = constants
            .iter()
            .map(|constant| equals(&item, constant))
            .collect::<Option<_>>()?;
        Some(self.temporary(
            Type::Bool,
            "is_equal",
            if tests.is_empty() {
                quote!(false)
            } else {
                quote!(#(#tests)||*)
            },
        ))
    }
}

fn equals(item: &TokenStream, scalar: &Value) -> Option<TokenStream> {
    Some(match Ref::Value(scalar).shape() {
        Shape::Null => quote!(#item.kinds() == rt::Kinds::NULL),
        Shape::Bool(truth) => quote!(#item.as_bool() == Some(#truth)),
        Shape::Str(text) => quote!(#item.as_str() == Some(#text)),
        Shape::Number(number) if number.is_small() => {
            let double = constant::double(number.to_f64());
            quote!(#item.as_f64() == Some(#double))
        }
        Shape::Number(number) => {
            let number = constant::number(number);
            quote!(#item.as_number() == Some(#number))
        }
        _ => return None,
    })
}
