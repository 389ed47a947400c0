//! A small index as Rust constants, whose subjects are classified by code.
//!
//! ```text
//! match (match country.as_str() { Some("DE") => Some(1), Some(_) => Some(0), None => None }, …) {
//!     (Some(class_1), Some(class_2)) => SUMS[follow(&EDGES, 0, &[class_1, class_2])],
//!     _ => the lookup in the loaded index, which knows every type,
//! }
//! ```

use lion_runtime::library::index::flat::{Classes, Flat};
use lion_runtime::library::{Builtin, index};
use lion_runtime::tree::{Expr, Kind, Site};
use proc_macro2::{Ident, Literal, TokenStream};
use quote::quote;

use super::atom::Atom;
use super::expr::Want;
use super::shape::Shape;
use super::{Emitter, constant};

impl Emitter<'_> {
    /// The answer of `builtin`, if that looks a sum up in a small index.
    pub(super) fn look_up_flat(
        &mut self,
        builtin: &'static Builtin,
        arguments: &[Expr],
        site: &Site,
    ) -> Option<Atom> {
        let (loaded, subjects) = arguments.split_first()?;
        let Kind::Once(load) = &loaded.kind else {
            return None;
        };
        if *builtin != index::sum::ENTRY || self.is_large {
            return None;
        }
        let description = load.arguments_of(&index::load::ENTRY)?.first()?;
        let flat = Flat::of(description.as_const()?)?;

        let subjects = self.operands(subjects);
        let classify =
            |(classes, subject): (&Classes, &Atom)| class_of(&self.borrow(subject), classes);
        let classes: Vec<TokenStream> = flat.columns.iter().zip(&subjects).map(classify).collect();
        let names: Vec<Ident> = classes.iter().map(|_| self.tables.name("class")).collect();
        let sum = self.sum_for(&flat, &names);
        let general = self.block(|this| {
            let atoms = [this.operand(loaded)].into_iter().chain(subjects);
            this.call_builtin(builtin, atoms.collect(), site)
        });
        let quick = self.block(|_| Atom::light(sum, Shape::Double));
        let patterns = [quote!((#(Some(#names),)*)), quote!(_)];
        Some(self.merge(
            vec![quick, general],
            site,
            Want::Any,
            |_, arms| quote!(match (#(#classes,)*) { #(#patterns => #arms,)* }),
        ))
    }

    /// What `flat` answers for the classes in these variables.
    fn sum_for(&mut self, flat: &Flat, classes: &[Ident]) -> TokenStream {
        let edges_name = self.tables.constant_name("edges");
        let sums_name = self.tables.constant_name("sums");
        let edges = flat.edges.iter().copied().map(Literal::u32_unsuffixed);
        let sums = flat.sums.iter().copied().map(constant::double);
        self.tables.add(quote! {
            const #edges_name: &[rt::u32] = &[#(#edges),*];
            const #sums_name: &[f64] = &[#(#sums),*];
        });
        let root = flat.root;
        quote!(#sums_name[rt::index::flat::follow(#edges_name, #root, &[#(#classes),*])])
    }
}

/// An `Option` of the class of `subject`, a `Ref`, which is `None` unless it has the usual type.
fn class_of(subject: &TokenStream, classes: &Classes) -> TokenStream {
    match classes {
        Classes::Texts(named, other) => {
            let arms = named
                .iter()
                .map(|(text, class)| quote!(Some(#text) => Some(#class),));
            quote!(match #subject.as_str() { #(#arms)* Some(_) => Some(#other), None => None })
        }
        Classes::Numbers(least, thresholds) => {
            let thresholds = thresholds.iter().copied().map(constant::double);
            quote!(rt::index::flat::class_of_number(#subject, #least, [#(#thresholds),*]))
        }
        Classes::Truths([of_false, of_true]) => {
            quote!(#subject.as_bool().map(|truth| if truth { #of_true } else { #of_false }))
        }
    }
}
