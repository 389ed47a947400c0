//! Keeping the Rust type of an input through recursion.
//!
//! A function that is not inlined gets a `Ref`, and would find each field by name. So a recursive
//! one has a second version for the type that the rule's signature names. Inside that version the
//! test for the type costs nothing.
//!
//! ```text
//! match lion_recognise_0(part) { Some(known) => cost_known(run, known), None => cost_ref(run, part) }
//! ```

use lion_runtime::tree::{Expr, Kind, Lifted, Var};
use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::calls::number_operands;
use super::shape::Shape;
use super::{Emitter, ident};

/// A parameter or capture of a function, and the input whose type it is expected to have.
#[derive(Clone, Copy)]
pub(super) struct Expected {
    pub(super) place: usize,
    input: usize,
}

impl Expected {
    /// The name of the function that gives the Rust value behind a `Ref`, if it has the type.
    pub(super) fn finder(self) -> Ident {
        ident(&format!("lion_recognise_{}", self.input))
    }
}

impl Emitter<'_> {
    /// What to expect in a call of the function at `index`, whose `arguments` have these `shapes`.
    pub(super) fn expected(
        &mut self,
        index: usize,
        arguments: &[Expr],
        shapes: &[Option<Shape>],
    ) -> Option<Expected> {
        let function = &self.module.functions[index];
        if !function.is_recursive || self.is_large {
            return None;
        }
        if !self.expected.contains_key(&index) {
            let (place, var) = first_record(function)?;
            let is_given = |input: &usize| {
                let input = self.module.inputs[*input];
                let argument = arguments.get(place);
                argument.map_or(input == var, |argument| self.may_use(argument, input))
            };
            let types = self.options.record_types.iter().enumerate();
            let mut named = types.filter_map(|(input, name)| name.as_ref().map(|_| input));
            let input = named.clone().find(is_given).or_else(|| named.next())?;
            self.expected.insert(index, Expected { place, input });
        }
        let expected = self.expected[&index];
        matches!(shapes[expected.place], Some(Shape::Ref(_))).then_some(expected)
    }

    /// The finders. They stand outside the emitted names, which could hide the host's types.
    pub(super) fn finders(&self, support: &TokenStream) -> TokenStream {
        let finder = |(input, name): (usize, &Option<TokenStream>)| {
            let mut all = self.expected.values();
            let finder = all.find(|expected| expected.input == input)?.finder();
            Some(quote! {
                #[inline(always)]
                #[allow(unused, deprecated, clippy::all, clippy::pedantic, clippy::nursery)]
                fn #finder(lion_data: #support::Ref<'_>) -> #support::Option<&impl #support::Data> {
                    use #support::recognise::{Recognisable as _, Unrecognisable as _};
                    (&#support::recognise::Wanted::<#name>::NEW).find(lion_data)
                }
            })
        };
        let types = self.options.record_types.iter().enumerate();
        types.filter_map(finder).collect()
    }
}

/// The first parameter or capture of `function` whose fields it reads, with its place.
fn first_record(function: &Lifted) -> Option<(usize, Var)> {
    let body = &function.lambda.body;
    let numbers = number_operands(body);
    let is_read = |var: Var| {
        body.any(&mut |expr| {
            let target = match &expr.kind {
                Kind::Path(path) => &path.target,
                Kind::Pattern(pattern) => &pattern.target,
                _ => return false,
            };
            matches!(target.kind, Kind::Local(same) | Kind::Move(same) if same == var)
        })
    };
    let vars = function.lambda.parameters.iter().chain(&function.captures);
    let mut places = vars.copied().enumerate();
    places.find(|(_, var)| is_read(*var) && !numbers.contains(var))
}
