//! Self tail calls of a lifted function, as a `loop`.

use lion_runtime::tree::{Expr, Kind, Lambda, Site, Var};
use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::atom::{Atom, Type};
use super::expr::Want;
use super::function::Version;
use super::{Emitter, Guess};

impl Emitter<'_> {
    /// The body of `version`, given its parameters and all the `arguments` that it was called with.
    pub(super) fn tail_loop(
        &mut self,
        version: &Version,
        lambda: &Lambda,
        parameters: Vec<(Var, Ident, Type)>,
        arguments: &TokenStream,
    ) {
        let mut looped = parameters.clone();
        let mut unboxed = Vec::new();
        for (var, name, kind) in &mut looped {
            *kind = match self.guess(Guess::Looped(self.frame.function, *var)) {
                Type::Double if version.is_hopeful && matches!(kind, Type::Ref | Type::Value) => {
                    unboxed.push((name.clone(), self.borrow(&kind.atom(quote!(#name), 0))));
                    Type::Double
                }
                Type::Never => *kind,
                guessed => kind.join(guessed),
            };
        }
        if !unboxed.is_empty() {
            let hand_on = self.hand_on(
                Version {
                    is_hopeful: false,
                    ..version.clone()
                },
                arguments,
            );
            let (names, given): (Vec<Ident>, Vec<TokenStream>) = unboxed.into_iter().unzip();
            self.push(
                quote!(let (#(Some(#names),)*) = (#(#given.as_plain_f64(),)*) else #hand_on;),
            );
        }
        for ((_, name, kind), (.., given)) in looped.iter().zip(parameters) {
            let value = if *kind == Type::Value {
                self.own(given.atom(quote!(#name), 0))
            } else {
                quote!(#name)
            };
            self.push(quote!(let mut #name = #value;));
        }
        self.frame.looped.clone_from(&looped);
        let (statements, _) = self.repeated_block(|this| {
            looped
                .iter()
                .for_each(|(var, name, kind)| this.declare(*var, kind.atom(quote!(#name), 1)));
            this.expr(&lambda.body, Want::Result)
        });
        self.push(quote!('tail: loop { #statements }));
    }

    /// A self tail call. A parameter that is passed on unchanged keeps its type, even if it borrows.
    pub(super) fn recur(&mut self, arguments: &[Expr], site: &Site) -> Atom {
        let mut changed = Vec::new();
        for (argument, (var, name, kind)) in arguments.iter().zip(self.frame.looped.clone()) {
            let is_same = matches!(argument.kind, Kind::Local(same) | Kind::Move(same) if same == var)
                && !self.variables[var].is_assigned;
            if !is_same {
                let atom = self.kept_operand(argument);
                self.widen(Guess::Looped(self.frame.function, var), atom.kind());
                changed.push((name, atom, kind));
            }
        }
        let (names, values): (Vec<Ident>, Vec<TokenStream>) = changed
            .into_iter()
            .map(|(name, atom, kind)| (name, self.convert(atom, kind)))
            .unzip();
        self.push(quote!((#(#names,)*) = (#(#values,)*);));
        self.count_step(site);
        self.push(quote!(continue 'tail;));
        Atom::Never
    }
}
