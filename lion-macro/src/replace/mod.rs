//! `#[replaceable(NAME)]`: the constant that describes a rule, and the rule's way to the interpreter.

mod layout;

use std::path::Path;

use lion_compiler::{RustInput, dispatch, origins};
use proc_macro2::{Ident, Span, TokenStream};
use quote::{quote, quote_spanned};
use syn::spanned::Spanned;
use syn::{ReturnType, Type};

use crate::item::Item;
use crate::parameters::{ContextParameter, Typed};
use crate::program::{Program, crate_root, included};
use crate::shapes::TypePosition;
use crate::signature;

impl Item {
    /// The constant beside the rule. A rule with mistakes has one too, so that its uses add no errors.
    pub(crate) fn declare_handle(&self, support: &TokenStream) -> Option<TokenStream> {
        let name = &self.handle.as_ref()?.segments.last()?.ident;
        let visibility = &self.visibility;
        let replace = quote!(#support::replace);
        let description = self.program.as_ref().ok();
        let description = description
            .and_then(|program| self.describe(program, support))
            .unwrap_or_else(|| quote!(#support::unreachable()));
        let conditions = self
            .attributes
            .iter()
            .filter(|own| own.path().is_ident("cfg"));
        let doc = format!("Replaces and explains the rule `{}`.", self.name);
        Some(quote! {
            #(#conditions)*
            #[doc = #doc]
            #visibility const #name: #replace::Replaceable = #replace::Replaceable::new(
                || {
                    static LION_STATE: #replace::State = #replace::State::new();
                    &LION_STATE
                },
                || #description,
            );
        })
    }

    /// The statement that leaves the rule early, if the interpreter is to answer the call.
    pub(crate) fn divert(
        &self,
        inputs: &[RustInput],
        result: &Type,
        support: &TokenStream,
    ) -> Option<TokenStream> {
        let written = self.handle.as_ref()?;
        let is_method = self.context.as_ref().is_some_and(ContextParameter::is_self);
        let handle = match written.get_ident() {
            Some(name) if is_method => quote!(Self::#name),
            _ => quote!(#written),
        };
        let inputs = inputs.iter().map(|input| origins::view(input, support));
        let natives = dispatch(&self.natives, self.context().as_ref(), support);
        let answer = Ident::new("answer", Span::mixed_site());
        let finish = quote_spanned!(result.span()=> finish::<#result, _>);
        Some(quote! {
            if #handle.is_diverted() {
                let #answer = #handle.interpret(&[#(#inputs),*], &#natives);
                if let #support::prelude::Some(#answer) = #answer {
                    return #support::#finish(#answer);
                }
            }
        })
    }

    /// An expression of type `Description`.
    fn describe(&self, program: &Program, support: &TokenStream) -> Option<TokenStream> {
        let name = self.name.to_string();
        let source = source(program, support)?;
        let parameters = self.parameters.iter();
        let parameters: Vec<TokenStream> = parameters
            .map(|typed| self.describe_parameter(typed, support))
            .collect::<Option<_>>()?;
        let natives = self.natives.iter().map(|native| {
            let name = native.name.as_str();
            let outline = match self.nameable_native(native, TypePosition::Beside, support) {
                Some(function) => quote! {
                    #support::checking::outline_of::<#support::replace::Deepest, _>(&|| {
                        (&(&#support::checking::type_of(&#function)).lion_signature()).lion_described()
                    })
                },
                None => quote!(&#support::checking::Outline::ANY),
            };
            let function = native.value(self.context.is_some(), support);
            quote!(#support::replace::Native { name: #name, signature: #outline, function: #function })
        });
        let output = match &self.result {
            ReturnType::Type(_, result) => signature::output(result),
            ReturnType::Default => None,
        };
        let result = self.outline(output, support);
        let is_strict = self.levels.is_strict;
        let allowed = self.levels.allowed.iter().map(|lint| lint.name());
        Some(quote!({
            #[allow(unused_imports)]
            use #support::checking::{Undescribed as _, WithNeither as _, WithOutline as _, WithSignature as _};
            #[allow(clippy::needless_borrow)]
            #support::replace::Description {
                name: #name,
                source: #source,
                parameters: #support::vec![#(#parameters),*],
                natives: #support::vec![#(#natives),*],
                result: #result,
                is_strict: #is_strict,
                allowed: &[#(#allowed),*],
            }
        }))
    }

    fn describe_parameter(&self, typed: &Typed, support: &TokenStream) -> Option<TokenStream> {
        let name = typed.lion_name();
        let name = name.as_str();
        let outline = self.outline(Some(&typed.ty), support);
        let schema = match self.schemas.iter().find(|(own, _)| *own == typed.name) {
            Some((_, path)) => {
                let file = Some(crate_root().join(path.value())).filter(|file| file.is_file())?;
                let bytes = included(&file, path.span(), support).ok()?;
                quote!(#support::prelude::Some(#bytes))
            }
            None => quote!(#support::prelude::None),
        };
        Some(
            quote!(#support::replace::Parameter { name: #name, outline: #outline, schema: #schema }),
        )
    }

    fn outline(&self, ty: Option<&Type>, support: &TokenStream) -> TokenStream {
        match ty.and_then(|ty| self.nameable_type(ty, TypePosition::Beside)) {
            Some(ty) => quote!(#support::checking::Of::<#ty, #support::replace::Deepest>::OUTLINE),
            None => quote!(&#support::checking::Outline::ANY),
        }
    }
}

/// An expression of type `Source`.
fn source(program: &Program, support: &TokenStream) -> Option<TokenStream> {
    let sources = &program.lowered.sources;
    let (own, imported) = sources.0.split_first()?;
    let name = own.name.as_str();
    let (text, folder) = match &own.text {
        Some(text) => (text.clone(), Path::new(name).parent()?.to_str()?),
        None => (layout::text_of(program.lowered.syntax()?, sources), ""),
    };
    let mut files = Vec::new();
    for file in imported {
        let name = file.name.as_str();
        let bytes = included(file.path.as_ref()?, program.span, support).ok()?;
        files.push(quote!((#name, #bytes)));
    }
    Some(quote! {
        #support::replace::Source { name: #name, text: #text, folder: #folder, files: &[#(#files),*] }
    })
}
