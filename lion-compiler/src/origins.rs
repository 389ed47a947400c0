//! The code around a program that names the data at fault, if its run fails.

use lion_runtime::lower::Lowered;
use lion_runtime::origins::Outline;
use proc_macro2::{Ident, Span, TokenStream};
use quote::quote;

use crate::{Rule, RustInput};

/// A Rust expression of type `Arc<Script>`, for `program` as `rule`.
pub fn script(program: &Lowered, rule: &Rule, support: &TokenStream) -> TokenStream {
    let Outline { text, builtins } = Outline::of(program, &rule.given());
    let entries = builtins.iter().map(|builtin| {
        let [module, name] = builtin.path.map(|part| Ident::new(part, Span::call_site()));
        quote!(#module::#name)
    });
    quote!(#support::script!(#text #(, #entries)*))
}

/// `call`, which runs a rule on `inputs` where the support module is `rt`, with a note on its error.
pub(crate) fn around_rule(
    call: &TokenStream,
    script: &TokenStream,
    inputs: &[RustInput],
) -> TokenStream {
    let inputs = inputs.iter().map(|input| view(input, &quote!(rt)));
    quote! {
        static SCRIPT: rt::LazyScript = rt::LazyScript::new(|| #script);
        #call.map_err(move |error| rt::explain(&SCRIPT, error, None, &[#(#inputs),*]))
    }
}

/// `code`, which runs a block in `env`, with a note on its error and on those of a function that it gives.
pub(crate) fn around_block(
    code: &TokenStream,
    script: &TokenStream,
    env: &TokenStream,
    splices: &[RustInput],
    support: &TokenStream,
) -> TokenStream {
    let script = quote!({
        static SCRIPT: #support::LazyScript = #support::LazyScript::new(|| #script);
        &SCRIPT
    });
    let splices = splices.iter().map(|splice| view(splice, support));
    quote!(#support::end_block(#code, #script, #env, || [#(#splices),*]))
}

/// `input` as a `Ref`.
pub fn view(input: &RustInput, support: &TokenStream) -> TokenStream {
    match input {
        RustInput::Double(double) => {
            quote!(#support::Ref::Number(#support::Number::double(#double)))
        }
        RustInput::Bool(truth) => quote!(#support::Ref::Bool(#truth)),
        RustInput::Ref(data) => data.clone(),
    }
}
