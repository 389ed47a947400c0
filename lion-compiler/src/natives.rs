//! The Rust functions that a rule names, as the host wrote them.

use lion_runtime::value::Text;
use proc_macro2::{Ident, Span, TokenStream};
use quote::{quote, quote_spanned};

/// A Rust function that a rule may call.
#[derive(Clone)]
pub struct Native {
    /// Its name in Lion.
    pub name: Text,
    /// Its path in Rust.
    pub path: TokenStream,
}

impl Native {
    /// Where Rust should complain about an unfit function.
    pub(crate) fn span(&self) -> Span {
        let last = self.path.clone().into_iter().last();
        last.map_or_else(Span::call_site, |token| token.span())
    }

    /// A Rust expression for it as a host function, which has been given `context` if it takes that.
    pub fn function(&self, context: Option<&TokenStream>, support: &TokenStream) -> TokenStream {
        let path = &self.path;
        let Some(context) = context else {
            return path.clone();
        };
        quote_spanned! {self.span()=> {
            #[allow(unused_imports)]
            use #support::{TakesContext as _, TakesNoContext as _};
            (&#support::Offer(#context, &#path)).lion_native()
        }}
    }

    /// A Rust expression for it as a `Value`. In a rule that `has_context`, only its run can call that.
    pub fn value(&self, has_context: bool, support: &TokenStream) -> TokenStream {
        let Self { name, path } = self;
        let name = name.as_str();
        if has_context {
            let function = quote!(#support::Function::native(#name));
            return quote!(<#support::Value as #support::prelude::From<_>>::from(#function));
        }
        let support = crate::located(support, self.span());
        quote_spanned!(self.span()=> (#support::Value::function)(#name, #path))
    }

    /// Calls it within `run`, with the slice of `Ref`s in `arguments`.
    pub(crate) fn call(
        &self,
        context: Option<&TokenStream>,
        [run, arguments]: &[Ident; 2],
        support: &TokenStream,
    ) -> TokenStream {
        let name = self.name.as_str();
        let support = crate::located(support, self.span());
        let function = self.function(context, &support);
        // The parentheses keep the whole call at the span, though the path comes from a macro.
        quote_spanned!(self.span()=> (#support::call_host)(#run, #name, &#function, #arguments))
    }
}

/// A Rust closure that calls any of `natives` by its name.
pub fn dispatch(
    natives: &[Native],
    context: Option<&TokenStream>,
    support: &TokenStream,
) -> TokenStream {
    let own = |name: &str| Ident::new(name, Span::mixed_site());
    let given = ["_run", "_arguments"].map(own);
    let [run, arguments] = &given;
    let name = own("name");
    // Of two with one name, the later counts.
    let arms = natives.iter().rev().map(|native| {
        let name = native.name.as_str();
        let call = native.call(context, &given, support);
        quote!(#name => #support::prelude::Some(#call),)
    });
    quote! {
        #support::natives(|#run, #name, #arguments| {
            #[allow(unreachable_patterns, clippy::match_single_binding)]
            match #name { #(#arms)* _ => #support::prelude::None }
        })
    }
}
