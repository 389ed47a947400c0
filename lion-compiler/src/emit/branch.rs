//! `cond` and `match`, as Rust `match` expressions.

use lion_runtime::tree::{Clause, Expr};
use proc_macro2::TokenStream;
use quote::quote;

use super::Emitter;
use super::atom::{Atom, Type};
use super::expr::Want;
use super::scope::OnError;

/// A longer ladder is written flat, since rustc recurses on nesting.
const MAX_NESTED: usize = 32;

/// The statements of a branch, and its value.
type Arm = (TokenStream, Atom);

impl Emitter<'_> {
    pub(super) fn cond(&mut self, clauses: &[Clause], otherwise: &Expr, want: Want<'_>) -> Atom {
        let mut tests = Vec::new();
        let mut arms = Vec::new();
        for clause in clauses {
            let test = |this: &mut Self| {
                this.statements(&clause.setup);
                let holds = this.expr(&clause.test, Want::Truth);
                this.truth(&holds)
            };
            // The first test always runs, so what it binds can outlive the branches.
            tests.push(if tests.is_empty() {
                (TokenStream::new(), test(self))
            } else {
                self.block(test)
            });
            arms.push(self.block(|this| this.expr(&clause.then, want)));
        }
        arms.push(self.block(|this| this.expr(otherwise, want)));
        self.join(tests, arms, want)
    }

    pub(super) fn assume(&mut self, both: &[Expr; 2], want: Want<'_>) -> Atom {
        let arms = both
            .iter()
            .map(|version| self.block(|this| this.expr(version, want)))
            .collect();
        self.join(vec![(TokenStream::new(), quote!(link.holds()))], arms, want)
    }

    /// Writes the branches, with one more arm than tests, and gives their value in one type.
    fn join(
        &mut self,
        tests: Vec<(TokenStream, TokenStream)>,
        arms: Vec<Arm>,
        want: Want<'_>,
    ) -> Atom {
        let depth = self.frame.depth;
        let atoms = || arms.iter().map(|(_, atom)| atom);
        let is_local = |atom: &Atom| atom.depth() > depth || matches!(atom, Atom::Owned(..));
        let kind = match atoms().map(Atom::kind).fold(Type::Never, Type::join) {
            _ if matches!(want, Want::Nothing | Want::Items(_)) => Type::Never,
            Type::Value if matches!(want, Want::Owned) => Type::Value,
            // The host's data is not copied just because another branch makes a value.
            Type::Value
                if atoms().any(|atom| matches!(atom, Atom::Ref(..)) && !is_local(atom))
                    || !atoms().any(is_local) =>
            {
                Type::Ref
            }
            kind => kind,
        };
        let diverges = atoms().all(|atom| matches!(atom, Atom::Never));
        let held = (kind == Type::Ref && atoms().any(is_local)).then(|| self.tables.name("held"));
        let borrows_from = if held.is_some() {
            depth
        } else {
            atoms().map(Atom::depth).max().unwrap_or(0)
        };
        let mut arms: Vec<TokenStream> = arms
            .into_iter()
            .map(|(statements, atom)| {
                let value = match &held {
                    _ if kind == Type::Never => return quote!({ #statements }),
                    Some(held) if is_local(&atom) => {
                        let value = self.own(atom);
                        quote!(Ref::Value(#held.insert(#value)))
                    }
                    _ => self.convert(atom, kind),
                };
                if statements.is_empty() {
                    value
                } else {
                    quote!({ #statements #value })
                }
            })
            .collect();
        let otherwise = arms.pop().unwrap_or_default();
        let branches = tests.into_iter().zip(arms);
        let code = if branches.len() <= MAX_NESTED {
            branches
                .rev()
                .fold(otherwise, |rest, ((before, test), arm)| {
                    let choice = quote!(match #test { true => #arm, false => #rest });
                    if before.is_empty() {
                        choice
                    } else {
                        quote!({ #before #choice })
                    }
                })
        } else {
            let label = self.label("cond");
            let branches = branches.map(
                |((before, test), arm)| quote!({ #before match #test { true => break #label (#arm), false => {} } }),
            );
            quote!(#label: { #(#branches)* #otherwise })
        };
        if let Some(held) = held {
            self.push(quote!(let mut #held = None;));
        }
        match kind {
            Type::Never => {
                self.push(quote!(#code;));
                if diverges {
                    Atom::Never
                } else {
                    Atom::Const(().into())
                }
            }
            Type::Ref => self.borrowed("chosen", code, borrows_from),
            _ => self.temporary(kind, "chosen", code),
        }
    }

    /// Whether a `match` predicate gives `true`. A failure leaves the block without making an error.
    pub(super) fn predicate(&mut self, test: &Expr) -> Atom {
        let label = self.label("predicate");
        let (statements, answer) = self.handling(OnError::Deny(label.clone()), |this| {
            this.block(|this| match this.expr(test, Want::Any) {
                Atom::Bool(answer) => answer,
                other => {
                    let answer = this.borrow(&other);
                    quote!(#answer.as_bool() == Some(true))
                }
            })
        });
        self.temporary(
            Type::Bool,
            "matches",
            quote!(#label: { #statements #answer }),
        )
    }
}
