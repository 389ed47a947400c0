//! The Rust functions that a rule may call.
//!
//! Each is wrapped outside the scope of the emitted names, which could hide a part of its path.

use lion_runtime::tree::{Expr, Site};
use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::atom::Atom;
use super::shape::Shape;
use super::{Emitter, ident};

/// How a native is used.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Use {
    Call(usize),
    Value(usize),
}

impl Use {
    /// Every other emitted name ends in a number.
    fn wrapper(self) -> Ident {
        ident(&match self {
            Self::Call(index) => format!("lion_native_{index}_call"),
            Self::Value(index) => format!("lion_native_{index}_value"),
        })
    }
}

impl Emitter<'_> {
    pub(super) fn native_value(&mut self, index: usize) -> Atom {
        let wrapper = self.wrapper(Use::Value(index));
        self.temporary(
            Shape::Value,
            &self.options.natives[index].name,
            quote!(#wrapper()),
        )
    }

    pub(super) fn call_native(&mut self, index: usize, arguments: &[Expr], site: &Site) -> Atom {
        let wrapper = self.wrapper(Use::Call(index));
        let atoms = self.operands(arguments);
        let arguments: Vec<TokenStream> = atoms.iter().map(|atom| self.borrow(atom)).collect();
        let value = self.attempt(quote!(#wrapper(run, &[#(#arguments),*])), site);
        self.temporary(Shape::Value, &self.options.natives[index].name, value)
    }

    fn wrapper(&mut self, used: Use) -> Ident {
        self.tables.natives.insert(used);
        used.wrapper()
    }

    /// The wrappers that the code calls.
    pub(super) fn wrappers(&self, support: &TokenStream) -> TokenStream {
        let item = |used: &Use| {
            let (Use::Call(index) | Use::Value(index)) = *used;
            let native = &self.options.natives[index];
            let name = native.name.as_str();
            let wrapper = used.wrapper();
            let given = ["lion_run", "lion_arguments"].map(ident);
            let [run, arguments] = &given;
            let value = native.value(self.options.has_context, support);
            let call = if self.options.has_context {
                quote!(#run.call_native(#name, #arguments))
            } else {
                native.call(None, &given, support)
            };
            let support = crate::located(support, native.span());
            match used {
                // It is made once, since a function equals only itself.
                Use::Value(_) => quote! {
                    fn #wrapper() -> #support::Value {
                        static LION_FUNCTION: #support::LazyLock<#support::Value> = #support::LazyLock::new(|| #value);
                        <#support::Value as #support::prelude::Clone>::clone(&LION_FUNCTION)
                    }
                },
                Use::Call(_) => quote! {
                    #[inline(always)]
                    fn #wrapper(
                        #run: &#support::Run<'_>,
                        #arguments: &[#support::Ref<'_>],
                    ) -> #support::Result<#support::Value> {
                        #call
                    }
                },
            }
        };
        self.tables.natives.iter().map(item).collect()
    }
}
