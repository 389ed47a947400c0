//! Self tail calls of a lifted function, as a `loop`.

use lion_runtime::tree::{Expr, Kind, Lambda, Site, Var};
use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::Emitter;
use super::atom::Atom;
use super::escape::{Guess, Target};
use super::expr::Want;
use super::function::Version;
use super::shape::{CALLER, Shape};

impl Emitter<'_> {
    fn looped(&self, var: Var) -> Target {
        Target {
            guess: Guess::Looped(self.frame.function, var),
            depth: CALLER,
        }
    }

    /// The body of `version`, given its parameters and the `names` of all that it was called with.
    pub(super) fn tail_loop(
        &mut self,
        version: &Version,
        lambda: &Lambda,
        mut parameters: Vec<(Var, Ident, Shape)>,
        names: &[Ident],
    ) {
        let mut unboxed: Vec<Ident> = Vec::new();
        let mut given: Vec<TokenStream> = Vec::new();
        for (var, name, shape) in &mut parameters {
            let looped = self.guesses.shape(self.looped(*var));
            let data = self.borrow(&Atom::new(&*name, shape.clone(), CALLER));
            given.push(match (&*shape, &looped) {
                _ if !version.is_hopeful => continue,
                (Shape::Ref(_) | Shape::Value, Shape::Double) => quote!(#data.as_plain_f64()),
                (Shape::Ref(_), Shape::Window(_)) => quote!(rt::Window::over(#data)),
                _ => continue,
            });
            unboxed.push(name.clone());
            *shape = looped.with_depths(&|_| CALLER);
        }
        if !unboxed.is_empty() {
            let hand_on = self.hand_on(
                Version {
                    is_hopeful: false,
                    ..version.clone()
                },
                names,
            );
            self.push(quote!(let (#(Some(#unboxed),)*) = (#(#given,)*) else #hand_on;));
        }
        for (var, name, shape) in &mut parameters {
            let joined = shape.join(&self.guesses.shape(self.looped(*var)));
            let joined = if self.must_box(*var, &joined) {
                Shape::Value
            } else {
                joined
            };
            let value = self.convert(Atom::new(&*name, shape.clone(), CALLER), &joined);
            let annotation = self.rust_type(&joined);
            self.push(quote!(let mut #name: #annotation = #value;));
            *shape = joined;
        }
        self.frame.looped.clone_from(&parameters);
        let (mut statements, _) = self.repeated_block(|this| {
            for (var, name, shape) in parameters {
                this.declare(var, Atom::new(name, shape, this.frame.depth));
            }
            this.expr(&lambda.body, Want::Result)
        });
        for (label, names) in std::mem::take(&mut self.frame.restarts) {
            statements = quote!((#(#names,)*) = #label: { { #statements }; continue 'tail };);
        }
        self.push(quote!('tail: loop { #statements }));
    }

    /// A self tail call. A parameter that is passed on unchanged is left alone.
    pub(super) fn recur(&mut self, arguments: &[Expr], site: &Site) -> Atom {
        let mut changed = Vec::new();
        for (argument, (var, name, shape)) in arguments.iter().zip(self.frame.looped.clone()) {
            let is_same = matches!(argument.kind, Kind::Local(same) | Kind::Move(same) if same == var)
                && !self.variables[var].is_assigned;
            if !is_same {
                let atom = self.operand_for(
                    argument,
                    if shape == Shape::Value {
                        Want::Boxed
                    } else {
                        Want::Any
                    },
                );
                changed.push((var, name, shape, atom));
            }
        }
        let mut names = Vec::new();
        let mut values = Vec::new();
        let mut may_be_borrowed = false;
        for (var, name, shape, atom) in changed {
            // A list or a text that grew in place is there already.
            if !(atom.is_variable(&name) && atom.as_owned().is_some()) {
                let atom = self.offer(self.looped(var), atom);
                values.push(self.convert(atom, &shape));
                names.push(name);
                may_be_borrowed |= shape.lends_itself();
            }
        }
        self.count_step(site);
        if may_be_borrowed {
            let label = self.restart_label(names);
            return self.leave(quote!(break #label (#(#values,)*)));
        }
        self.push(quote!((#(#names,)*) = (#(#values,)*);));
        self.leave(quote!(continue 'tail))
    }

    /// The label to leave the body by, before `names` are assigned.
    fn restart_label(&mut self, names: Vec<Ident>) -> TokenStream {
        if let Some((label, _)) = self.frame.restarts.iter().find(|(_, own)| *own == names) {
            return label.clone();
        }
        let label = self.label("again");
        self.frame.restarts.push((label.clone(), names));
        label
    }
}
