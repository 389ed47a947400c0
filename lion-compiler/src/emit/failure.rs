//! Where errors go: out of the function, or to a `match` predicate, a `func/catch` or a fused loop.

use lion_runtime::tree::{Catch, Expr, Site};
use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::Emitter;
use super::atom::Atom;
use super::expr::Want;
use super::shape::Shape;

#[derive(Clone, Default)]
pub(super) enum OnError {
    #[default]
    Return,
    /// Take this jump without making an error, since nothing would look at it.
    Drop(TokenStream),
    /// Leave the block with this label, with the error as its value.
    Break(TokenStream),
    /// Keep the error in this variable and leave this block, as in a fused loop.
    Defer(Ident, TokenStream),
}

impl Emitter<'_> {
    pub(super) fn handling<T>(
        &mut self,
        on_error: OnError,
        write: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let outer = std::mem::replace(&mut self.frame.on_error, on_error);
        let result = write(self);
        self.frame.on_error = outer;
        result
    }

    /// Leaves with `error`, which is located already and is no limit.
    fn fail(&self, error: TokenStream) -> TokenStream {
        match &self.frame.on_error {
            OnError::Return => quote!(return Err(#error)),
            OnError::Drop(jump) => jump.clone(),
            OnError::Break(label) => quote!(break #label #error),
            OnError::Defer(pending, label) => quote!({ #pending = Some(#error); break #label }),
        }
    }

    /// Leaves with the error that `make` writes for the run-time form of `site`, if anything will look at it.
    pub(super) fn fail_at(
        &mut self,
        site: &Site,
        make: impl FnOnce(TokenStream) -> TokenStream,
    ) -> TokenStream {
        if let OnError::Drop(jump) = &self.frame.on_error {
            return jump.clone();
        }
        let site = self.site(site);
        self.fail(make(site))
    }

    /// The value in `result`, whose error is located already.
    pub(super) fn unwrap(&self, result: TokenStream) -> TokenStream {
        let leave = match &self.frame.on_error {
            OnError::Return => return quote!(#result?),
            OnError::Drop(jump) => quote!({ rt::swallow(error)?; #jump }),
            OnError::Break(_) | OnError::Defer(..) => self.fail(quote!(error)),
        };
        quote!(match #result { Ok(value) => value, Err(error) => #leave })
    }

    /// The value in `result`, whose error belongs to `site`.
    pub(super) fn attempt(&mut self, result: TokenStream, site: &Site) -> TokenStream {
        let site = self.site(site);
        self.unwrap(quote!(#site.at(#result)))
    }

    /// Runs `check`, which can only fail with a limit, and so always ends the function.
    pub(super) fn limited(&mut self, check: TokenStream, site: &Site) {
        let site = self.site(site);
        self.push(quote!(#site.at(#check)?;));
    }

    pub(super) fn count_step(&mut self, site: &Site) {
        if self.options.is_metered {
            self.limited(quote!(rt::step()), site);
        }
    }

    /// Whether a `match` predicate gives `true`.
    pub(super) fn predicate(&mut self, test: &Expr) -> Atom {
        let label = self.label("predicate");
        let (mut statements, answer) =
            self.handling(OnError::Drop(quote!(break #label false)), |this| {
                this.block(|this| match this.expr(test, Want::Any) {
                    answer if answer.shape() == Shape::Bool => this.truth(&answer),
                    other => {
                        let answer = this.borrow(&other);
                        quote!(#answer.as_bool() == Some(true))
                    }
                })
            });
        let answer = statements.unnamed(answer);
        self.test("matches", quote!(#label: { #statements #answer }))
    }

    pub(super) fn catch(&mut self, catch: &Catch, site: &Site, want: Want<'_>) -> Atom {
        // What becomes of the value afterwards is not the handler's business.
        let want = if want.acts() { Want::Any } else { want };
        let whole = self.label("catch");
        let attempt = self.label("attempt");
        let looks_at_failure = self.may_use(&catch.handler, catch.failure);
        let on_error = if looks_at_failure {
            OnError::Break(attempt.clone())
        } else {
            OnError::Drop(quote!(break #attempt))
        };
        let body = self.handling(on_error, |this| {
            this.block(|this| this.expr(&catch.body, want))
        });
        let error = self.tables.name("error");
        let handler = self.block(|this| {
            if looks_at_failure {
                let failure = this.temporary(
                    Shape::Value,
                    "failure",
                    quote!(rt::func::failure(run, #error)?),
                );
                this.declare(catch.failure, failure);
            }
            this.expr(&catch.handler, want)
        });
        self.merge(vec![body, handler], site, want, |_, arms| {
            let [body, handler] = arms.as_slice() else {
                unreachable!("there were two arms")
            };
            let attempt = quote!(#attempt: { break #whole (#body) });
            let binding = looks_at_failure.then(|| quote!(let #error: rt::Error =));
            quote!(#whole: { #binding #attempt; #handler })
        })
    }
}
