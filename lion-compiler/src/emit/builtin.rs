//! Direct calls of builtins, with each argument converted to its parameter's Rust type.

use lion_runtime::builtin::parameter::{Parameter, Passing, Presence};
use lion_runtime::builtin::{Builtin, Role};
use lion_runtime::tree::{Expr, Site};
use lion_runtime::view::Ref;
use proc_macro2::{Ident, Literal, TokenStream};
use quote::quote;

use super::atom::Atom;
use super::expr::Want;
use super::shape::{CALLER, Depth, STATIC, Shape};
use super::{Emitter, constant, tables};

/// The place of an argument, for the error if it has the wrong type.
#[derive(Clone, Copy)]
pub(super) struct ArgumentPlace<'a> {
    pub(super) builtin: &'a Builtin,
    pub(super) index: usize,
    pub(super) site: &'a Site,
}

impl Emitter<'_> {
    pub(super) fn apply(
        &mut self,
        builtin: &'static Builtin,
        arguments: &[Expr],
        expr: &Expr,
        want: Want<'_>,
    ) -> Atom {
        let site = &expr.site;
        if !builtin.accepts(arguments.len()) || (builtin.fold.is_some() && arguments.len() < 2) {
            let entry = tables::entry(builtin);
            let arguments = self.boxed_operands(arguments);
            let value = self.attempt(
                quote!(#entry.call_directly(run, &mut [#(#arguments),*])),
                site,
            );
            return self.temporary(Shape::Value, builtin.path[1], value);
        }
        match (builtin.role, arguments) {
            (Role::Negation, [only]) if builtin.takes_anything() => {
                let holds = self.expr(only, Want::Truth);
                let holds = self.truth(&holds);
                Atom::light(quote!(!#holds), Shape::Bool)
            }
            (Role::MakeArray, _) if !self.boxes_lists(want) => self.make_list(arguments),
            (Role::MakeArray, _) if self.boxes_in_line(arguments.len()) => {
                let items = self.boxed_operands(arguments);
                let count = Literal::usize_unsuffixed(items.len());
                let array = quote!(Value::from(rt::ArrayBuilder::with_room(#count)#(.with(#items))*.finish()));
                self.temporary(Shape::Value, "array", array)
            }
            (Role::Concat, _) if builtin.parameters[1].passing == Passing::Str => {
                self.concat_text(builtin, arguments, site)
            }
            (Role::Concat, _) if !self.boxes_lists(want) || arguments.iter().all(is_short_list) => {
                self.concat_lists(builtin, arguments, expr, want)
            }
            (Role::Edit(edit), _) if !self.boxes_lists(want) => {
                self.edit_object(builtin, edit, arguments, expr)
            }
            _ => {
                let found = self.read_map(builtin, arguments, site);
                if let Some(found) = found.or_else(|| self.look_up_flat(builtin, arguments, site)) {
                    return found;
                }
                let atoms = self.arguments_after(Vec::new(), builtin, arguments);
                let known = self
                    .compared(builtin, &atoms)
                    .or_else(|| self.item_of_pair(builtin, &atoms));
                known.unwrap_or_else(|| self.call_builtin(builtin, atoms, site))
            }
        }
    }

    /// `atoms`, which are the first of the `arguments`, and then the others.
    pub(super) fn arguments_after(
        &mut self,
        mut atoms: Vec<Atom>,
        builtin: &Builtin,
        arguments: &[Expr],
    ) -> Vec<Atom> {
        for (index, argument) in arguments.iter().enumerate().skip(atoms.len()) {
            let passing = builtin.parameter(index).map(|parameter| parameter.passing);
            let is_boxed = matches!(passing, Some(Passing::Value | Passing::Part));
            atoms.push(self.operand_for(argument, if is_boxed { Want::Boxed } else { Want::Any }));
        }
        atoms
    }

    pub(super) fn call_builtin(
        &mut self,
        builtin: &'static Builtin,
        atoms: Vec<Atom>,
        site: &Site,
    ) -> Atom {
        let hint = builtin.path[1];
        let outcome = builtin.outcome;
        let depth = borrowed_depth(builtin, &atoms);
        let are_plain = atoms
            .iter()
            .all(|atom| matches!(atom.shape(), Shape::Double | Shape::Bool));
        let is_arithmetic = are_plain && !outcome.fallible && atoms.len() <= 2;
        let consumed = atoms
            .first()
            .and_then(Atom::as_owned)
            .filter(|_| outcome.passing == Passing::Window)
            .cloned();
        if outcome.is_filled {
            let shape = Shape::of_result(outcome.passing, depth);
            let name = self.tables.name(hint);
            let rust_type = self.rust_type(&shape);
            let fill = self.invocation(builtin, atoms, Some(&name), site);
            self.push(quote!(let mut #name = <#rust_type>::new(); #fill;));
            return self.settle(Atom::new(name, shape, self.frame.depth));
        }
        let value = self.invocation(builtin, atoms, None, site);
        match (outcome.passing, consumed) {
            (Passing::Double | Passing::Bool, _) if is_arithmetic => {
                Atom::light(value, Shape::of_result(outcome.passing, STATIC))
            }
            (Passing::Bool, _) if !outcome.fallible => self.test(hint, value),
            (Passing::Number, _) if are_plain => {
                self.temporary(Shape::Double, hint, quote!(#value.to_f64()))
            }
            (Passing::Number, _) => {
                self.temporary(Shape::Ref(STATIC), hint, quote!(Ref::Number(#value)))
            }
            (Passing::NumberOrNull, _) => {
                let value =
                    quote!(match #value { Some(number) => Ref::Number(number), None => Ref::Null });
                self.temporary(Shape::Ref(STATIC), hint, value)
            }
            (Passing::Part, _) => self.temporary(Shape::Value, hint, quote!(Value::from(#value))),
            // The rest of a boxed array shares its items, and can grow in place once the whole is gone.
            (_, Some(array)) if array.shape == Shape::Value => {
                let items = self.attempt(quote!(#value.into_array()), site);
                let rest = self.temporary(Shape::Value, hint, quote!(Value::from(#items)));
                let array = array.tokens;
                self.push(quote!(rt::drop(#array);));
                rest
            }
            (passing, _) => {
                let unboxed = (passing == Passing::MatchOrNull).then(|| quote!(.unboxed()));
                let value = quote!(#value #unboxed);
                let result = self.temporary(Shape::of_result(passing, depth), hint, value);
                self.settle(result)
            }
        }
    }

    /// The Rust call, after the statements that check its arguments.
    fn invocation(
        &mut self,
        builtin: &'static Builtin,
        atoms: Vec<Atom>,
        filled: Option<&Ident>,
        site: &Site,
    ) -> TokenStream {
        let is_small = |atom: &Atom| matches!(atom, Atom::Const(value) if Ref::Value(value).as_number().is_some_and(|number| number.is_small()));
        let may_round = matches!(builtin.role, Role::Comparison(_)) && atoms.iter().any(is_small);
        let mut passed = Vec::new();
        for (index, atom) in atoms.into_iter().enumerate() {
            let place = ArgumentPlace {
                builtin,
                index,
                site,
            };
            passed.extend(
                builtin
                    .parameter(index)
                    .map(|parameter| match parameter.passing {
                        Passing::Number if may_round && matches!(atom.shape(), Shape::Ref(_)) => {
                            self.checked(&atom, parameter.name, &quote!(as_rough_number), place)
                        }
                        passing => self.argument(atom, passing, parameter.name, place),
                    }),
            );
        }
        let function = self.callee(builtin);
        let spare = builtin.takes_spare.then(|| self.spare());
        let context = builtin.takes_run.then(|| quote!(run)).or(spare);
        let filled = filled.map(|name| quote!(&mut #name));
        let mut call = |arguments: Vec<TokenStream>| {
            let arguments = context.iter().chain(&arguments).chain(&filled);
            let call = quote!(#function(#(#arguments),*));
            if builtin.outcome.fallible {
                self.attempt(call, site)
            } else {
                call
            }
        };
        let mut passed = passed.into_iter();
        if builtin.fold.is_some() {
            let first = passed.next().unwrap_or_default();
            return passed.fold(first, |total, next| call(vec![total, next]));
        }
        let argument = |parameter: &Parameter| match parameter.presence {
            Presence::Required => passed.next().unwrap_or_default(),
            Presence::Optional => tables::optional(passed.next()),
            Presence::Rest => {
                let rest = passed.by_ref();
                match parameter.passing {
                    Passing::Ref => quote!([#(#rest),*]),
                    _ => quote!(rt::vec![#(#rest),*]),
                }
            }
        };
        call(builtin.parameters.iter().map(argument).collect())
    }

    /// The Rust function of `builtin`. A large program calls all but arithmetic through a pointer,
    /// so that its body is not compiled again at every call.
    fn callee(&self, builtin: &Builtin) -> TokenStream {
        let function = tables::function(builtin);
        let parameters = builtin.parameters;
        let is_scalar = |parameter: &Parameter| {
            matches!(
                parameter.passing,
                Passing::Double | Passing::Number | Passing::Bool
            )
        };
        let is_variadic = parameters
            .iter()
            .any(|parameter| parameter.presence == Presence::Rest);
        if !self.is_large || is_variadic || parameters.iter().all(is_scalar) {
            return function;
        }
        let count = parameters.len()
            + usize::from(builtin.takes_run || builtin.takes_spare)
            + usize::from(builtin.outcome.is_filled);
        let holes = std::iter::repeat_n(quote!(_), count);
        // A cast would leave the type of the result open for too long.
        quote!(rt::black_box::<fn(#(#holes),*) -> _>(#function))
    }

    /// `atom` as the Rust type that `passing` names, after a check if its shape does not vouch for that.
    pub(super) fn argument(
        &mut self,
        atom: Atom,
        passing: Passing,
        hint: &str,
        place: ArgumentPlace<'_>,
    ) -> TokenStream {
        let shape = atom.shape();
        match (passing, &shape, &atom) {
            (Passing::Double, Shape::Double, _)
            | (Passing::Decimal, Shape::Decimal, _)
            | (Passing::Bool, Shape::Bool, _)
            | (Passing::Str, Shape::Str(_), _)
            | (Passing::Window, Shape::Window(_), _) => self.convert(atom, &shape),
            (Passing::Number, _, Atom::Const(value)) if Ref::Value(value).as_number().is_some() => {
                Ref::Value(value)
                    .as_number()
                    .map(constant::number)
                    .unwrap_or_default()
            }
            (Passing::Decimal, _, Atom::Const(value)) if constant::decimal(value).is_some() => {
                self.convert(atom, &Shape::Decimal)
            }
            (Passing::Number, Shape::Decimal, Atom::Code(code)) => {
                let decimal = &code.tokens;
                quote!(#decimal.to_number())
            }
            (Passing::Number, Shape::Double, _) => {
                let double = self.convert(atom, &shape);
                quote!(Number::double(#double))
            }
            (Passing::Str, Shape::Buffer, Atom::Code(code)) => {
                let buffer = &code.tokens;
                quote!(#buffer.as_str())
            }
            (Passing::Window, Shape::Or(_, own), Atom::Code(code))
                if matches!(**own, Shape::Window(_)) =>
            {
                let either = &code.tokens;
                self.or_mismatch(&quote!(#either.window()), &atom, hint, place)
            }
            (Passing::Ref, ..) => self.borrow(&atom),
            (Passing::Value, ..) => self.boxed(atom),
            (Passing::Part, ..) => {
                let value = self.boxed(atom);
                let fail = self.mismatch(&quote!(Ref::Value(&found)), place);
                let part = self.variable(
                    hint,
                    quote!(match rt::Part::of(#value) { Ok(part) => part, Err(found) => #fail }),
                );
                quote!(#part)
            }
            (Passing::Double, ..) => self.checked(&atom, hint, &quote!(as_f64), place),
            (Passing::Number, ..) => self.checked(&atom, hint, &quote!(as_number), place),
            (Passing::Bool, ..) => self.checked(&atom, hint, &quote!(as_bool), place),
            (Passing::Str, ..) => self.checked(&atom, hint, &quote!(as_str), place),
            (Passing::List, ..) => self.checked(&atom, hint, &quote!(as_list), place),
            _ => {
                let data = self.borrow(&atom);
                let converted = if self.is_large {
                    quote!(rt::Apart(#data).borrowed())
                } else {
                    quote!(rt::Borrowed::of(#data))
                };
                self.or_mismatch(&converted, &atom, hint, place)
            }
        }
    }

    /// What `method` of a `Ref` finds in `atom`.
    fn checked(
        &mut self,
        atom: &Atom,
        hint: &str,
        method: &TokenStream,
        place: ArgumentPlace<'_>,
    ) -> TokenStream {
        let data = self.inspected(atom);
        self.or_mismatch(&quote!(#data.#method()), atom, hint, place)
    }

    /// What is in `option`, which is `None` if `atom` has the wrong type.
    pub(super) fn or_mismatch(
        &mut self,
        option: &TokenStream,
        atom: &Atom,
        hint: &str,
        place: ArgumentPlace<'_>,
    ) -> TokenStream {
        let name = self.tables.name(hint);
        let found = self.borrow(atom);
        let fail = self.mismatch(&found, place);
        self.push(quote!(let Some(#name) = #option else { #fail };));
        quote!(#name)
    }

    fn mismatch(&mut self, found: &TokenStream, place: ArgumentPlace<'_>) -> TokenStream {
        self.fail_at(place.site, |site| {
            let entry = tables::entry(place.builtin);
            let index = Literal::usize_unsuffixed(place.index);
            quote!(#site.mismatch(&#entry, #index, #found))
        })
    }
}

/// The depth of what the result of `builtin` may borrow from.
fn borrowed_depth(builtin: &Builtin, atoms: &[Atom]) -> Depth {
    let lent = |(index, atom): (usize, &Atom)| {
        let is_window = |shape: &Shape| matches!(shape, Shape::Window(_));
        match (
            builtin.parameter(index).map(|parameter| parameter.passing),
            atom.shape(),
        ) {
            // These cannot be borrowed from.
            (
                Some(
                    Passing::Value
                    | Passing::Part
                    | Passing::Key
                    | Passing::Regex
                    | Passing::Decimal
                    | Passing::Double
                    | Passing::Number,
                ),
                _,
            ) => STATIC,
            (Some(Passing::Window), shape) if is_window(&shape) => shape.loan(),
            (Some(Passing::Window), Shape::Or(depth, own)) if is_window(&own) => {
                depth.max(own.loan())
            }
            _ => atom.depth(),
        }
    };
    let context = if builtin.takes_run || builtin.takes_spare {
        CALLER
    } else {
        STATIC
    };
    atoms.iter().enumerate().map(lent).fold(context, Depth::max)
}

/// Whether every branch of `expr` ends in an array that is written out.
fn is_short_list(expr: &Expr) -> bool {
    expr.tails().into_iter().all(Expr::is_written_array)
}
