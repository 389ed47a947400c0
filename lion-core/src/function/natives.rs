//! Natives that borrow from the call of their rule, and so can only be reached through its run.

use super::host::HostFunction;
use crate::env::Run;
use crate::error::{Error, ErrorKind, Result};
use crate::value::Value;
use crate::view::Ref;

/// Calls the native with the given name. `None` if there is no such native.
pub trait Natives: Fn(&Run<'_>, &str, &[Ref<'_>]) -> Option<Result<Value>> {}

impl<F: Fn(&Run<'_>, &str, &[Ref<'_>]) -> Option<Result<Value>>> Natives for F {}

/// Gives a closure the signature of [`Natives`].
#[inline(always)]
pub fn natives<F: Fn(&Run<'_>, &str, &[Ref<'_>]) -> Option<Result<Value>>>(closure: F) -> F {
    closure
}

impl Run<'_> {
    /// Calls one of the natives that this run was given.
    #[inline]
    pub fn call_native(&self, name: &str, arguments: &[Ref<'_>]) -> Result<Value> {
        let result = self.natives.and_then(|call| call(self, name, arguments));
        result.unwrap_or_else(|| Err(out_of_reach(name)))
    }
}

#[cold]
fn out_of_reach(name: &str) -> Error {
    Error::new(
        ErrorKind::Host,
        format!("{name}: only its rule can call this native, and only while it runs"),
    )
}

/// A native, and a context that it may take as its first parameter.
///
/// `(&Offer(context, function)).lion_native()` is a host function either way: method lookup tries
/// [`TakesContext`] before [`TakesNoContext`].
pub struct Offer<'a, Context: ?Sized, Function>(pub &'a Context, pub &'a Function);

/// See [`Offer`].
pub trait TakesContext<Signature> {
    /// The function with its context.
    fn lion_native(&self) -> Self;
}

impl<Context: ?Sized, Function, Signature> TakesContext<Signature> for Offer<'_, Context, Function>
where
    Self: HostFunction<Signature>,
{
    #[inline(always)]
    fn lion_native(&self) -> Self {
        Self(self.0, self.1)
    }
}

/// See [`Offer`].
pub trait TakesNoContext<'a, Function> {
    /// The function alone.
    fn lion_native(&self) -> &'a Function;
}

impl<'a, Context: ?Sized, Function> TakesNoContext<'a, Function> for &Offer<'a, Context, Function> {
    #[inline(always)]
    fn lion_native(&self) -> &'a Function {
        self.1
    }
}
