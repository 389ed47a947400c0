//! Holding a rule against its schemas and its Rust types.

mod constants;
mod outer;
mod tables;
mod types;
mod verdicts;

use lion_compiler::Native;
use lion_runtime::check::World;
use lion_runtime::syntax::Report;
use lion_runtime::value::Kinds;
use lion_shapes::{Plan, Root, Schema};
use proc_macro2::TokenStream;
use quote::quote;
use syn::{Error, Result, ReturnType, Type};

use crate::item::Item;
use crate::json::mistake;
use crate::program::{self, Program};
use crate::signature;
pub(crate) use types::TypePosition;

/// What tells the shape of the data at a root.
enum Teller {
    Schema(Schema),
    /// A Rust type, as a constant can name it.
    Type(TokenStream),
    /// An expression for a native.
    Native(TokenStream),
}

impl Item {
    /// Adds to `reports` what the macro can tell, and gives the items with which rustc tells the rest.
    pub(crate) fn check_shapes(
        &self,
        program: &Program,
        world: &World,
        reports: &mut Vec<Report>,
        support: &TokenStream,
    ) -> Result<TokenStream> {
        let (roots, tellers): (Vec<Root>, Vec<Teller>) =
            self.tellers(world, support)?.into_iter().unzip();
        let schemas: Vec<Option<&Schema>> = tellers
            .iter()
            .map(|teller| match teller {
                Teller::Schema(schema) => Some(schema),
                Teller::Type(_) | Teller::Native(_) => None,
            })
            .collect();
        let mut plan = Plan::of(&program.lowered, world, &roots, reports);
        plan.settle(&schemas, reports);
        plan.needs.retain(|need| !self.levels.allows(&need.report));

        let mut items = constants::write(&plan, &tellers, program, self.levels.is_strict, support);
        for (_, path) in &self.schemas {
            items.extend(program::tracking(
                &program::crate_root().join(path.value()),
                path.span(),
                support,
            )?);
        }
        Ok(items)
    }

    fn tellers(&self, world: &World, support: &TokenStream) -> Result<Vec<(Root, Teller)>> {
        let is_parameter =
            |name: &syn::Ident| self.parameters.iter().any(|typed| typed.name == *name);
        if let Some((name, _)) = self.schemas.iter().find(|(name, _)| !is_parameter(name)) {
            let message = format!("`{}` has no parameter `{name}`", self.name);
            return Err(mistake(
                name.span(),
                &message,
                "a schema describes one parameter of the rule",
            ));
        }
        let mut tellers = Vec::new();
        for (index, typed) in self.parameters.iter().enumerate() {
            let root = match world.arguments {
                Some(_) => Root::Argument(index),
                None => Root::Global(typed.lion_name()),
            };
            let teller = match self.schemas.iter().find(|(name, _)| *name == typed.name) {
                Some((_, path)) => Some(Teller::Schema(schema_at(path)?)),
                None => self.teller_of(&typed.ty),
            };
            tellers.extend(teller.map(|teller| (root, teller)));
        }
        for native in &self.natives {
            let function = self.nameable_native(native, TypePosition::Inside, support);
            let root = Root::Native(native.name.clone());
            tellers.extend(function.map(|function| (root, Teller::Native(function))));
        }
        if let ReturnType::Type(_, result) = &self.result {
            let teller = signature::output(result).and_then(|output| self.teller_of(output));
            tellers.extend(teller.map(|teller| (Root::Result, teller)));
        }
        Ok(tellers)
    }

    /// Rustc is only asked about a type whose name does not say it all.
    fn teller_of(&self, ty: &Type) -> Option<Teller> {
        let kinds = signature::kinds(ty);
        if [Kinds::NUMBER, Kinds::BOOL, Kinds::STRING].contains(&kinds) {
            return Some(Teller::Schema(Schema::of_kinds(kinds)));
        }
        if types::is_untyped(ty) {
            return None;
        }
        self.nameable_type(ty, TypePosition::Inside)
            .map(Teller::Type)
    }

    pub(crate) fn nameable_type(&self, ty: &Type, place: TypePosition) -> Option<TokenStream> {
        types::nameable(quote!(#ty), &self.generics, place)
    }

    /// An expression that has the type of `native` once it has its context. It must never run.
    pub(crate) fn nameable_native(
        &self,
        native: &Native,
        place: TypePosition,
        support: &TokenStream,
    ) -> Option<TokenStream> {
        let context = match &self.context {
            Some(context) => Some(self.nameable_type(&context.ty, place)?),
            None => None,
        };
        let context = context.map(|ty| quote!(#support::unreachable::<#ty>()));
        let native = Native {
            name: native.name.clone(),
            path: types::nameable(native.path.clone(), &self.generics, place)?,
        };
        Some(native.function(context.as_ref(), support))
    }
}

fn schema_at(path: &syn::LitStr) -> Result<Schema> {
    let full = program::crate_root().join(path.value());
    Schema::read(&full).map_err(|message| {
        // The whole path would differ from one checkout to the next.
        let message = message.replacen(&full.display().to_string(), &path.value(), 1);
        let help = "the path starts from the folder of the crate's Cargo.toml";
        Error::new(path.span(), format!("{message}\nhelp: {help}"))
    })
}
