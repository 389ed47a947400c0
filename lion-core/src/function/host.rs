//! Ordinary Rust functions as Lion functions, with arity and conversions taken from their types.

use super::arity_message;
use super::natives::Offer;
use crate::env::Run;
use crate::error::{Cause, Error, ErrorKind, Result};
use crate::limits::meter;
use crate::value::{Contents, Kinds, Value};
use crate::view::output::unfit;
use crate::view::{Data, Output, Ref};

/// The most arguments that a host function can take.
pub const MAX_PARAMETERS: usize = 8;

/// A Rust function or closure that Lion can call.
///
/// It takes up to eight parameters, each a `&str`, a `&Value`, a `&[Value]`, any [`Output`] type, or a
/// reference to a derived type without generics, which borrows the rule's own input if it can.
/// Trailing `Option` parameters may be left out, and surplus arguments are ignored. It returns any
/// [`Data`] type, or a `Result` of one; the error becomes the `source` of the Lion error.
#[diagnostic::on_unimplemented(
    message = "Lion cannot call this function",
    label = "if it is `async`, await it before the rule, and pass the rule its result as a parameter",
    note = "each of its (at most 8) parameters must be `&str`, `&lion::Value`, `&[lion::Value]`, an owned type that a rule can return, or a reference to a derived type without generics",
    note = "its result must be a type that a rule can read, or a `Result` of one",
    note = "a first parameter such as `&Db` comes from the rule's `&self`, or from its parameter that is marked `#[context]`",
    note = "a type of another crate, such as a `Uuid`, needs a newtype with `#[derive(lion::Data)]`"
)]
pub trait HostFunction<Signature> {
    /// Converts the arguments and calls the function.
    #[doc(hidden)]
    fn invoke(&self, name: &str, arguments: &[Ref<'_>]) -> Result<Value>;
}

/// The type of a host function's parameter.
pub trait HostParameter {
    /// The type, borrowing for `'a`.
    type Of<'a>;

    /// What it borrows, if the argument has to be copied.
    type Held;

    /// Converts an argument. `held` can own a copy for the parameter to borrow.
    fn convert<'a>(argument: Ref<'a>, held: &'a mut Option<Self::Held>) -> Result<Self::Of<'a>>;
}

impl<T: Output> HostParameter for T {
    type Of<'a> = T;
    type Held = ();

    #[inline(always)]
    fn convert<'a>(argument: Ref<'a>, _: &'a mut Option<()>) -> Result<T> {
        T::build(argument)
    }
}

impl HostParameter for &str {
    type Of<'a> = &'a str;
    type Held = ();

    #[inline(always)]
    fn convert<'a>(argument: Ref<'a>, _: &'a mut Option<()>) -> Result<&'a str> {
        argument
            .as_str()
            .ok_or_else(|| unfit(Kinds::STRING, argument))
    }
}

impl HostParameter for &Value {
    type Of<'a> = &'a Value;
    type Held = Value;

    #[inline]
    fn convert<'a>(argument: Ref<'a>, held: &'a mut Option<Value>) -> Result<&'a Value> {
        Ok(match argument {
            Ref::Value(value) => value,
            other => held.insert(other.to_value()),
        })
    }
}

impl HostParameter for &[Value] {
    type Of<'a> = &'a [Value];
    type Held = Value;

    fn convert<'a>(argument: Ref<'a>, held: &'a mut Option<Value>) -> Result<&'a [Value]> {
        <&Value>::convert(argument, held)?
            .as_array()
            .ok_or_else(|| unfit(Kinds::ARRAY, argument))
    }
}

/// The type of a host function's result.
pub trait Returned {
    /// Converts the result of the function `name`.
    fn into_value(self, name: &str) -> Result<Value>;
}

impl<T: Data> Returned for T {
    #[inline(always)]
    fn into_value(self, _: &str) -> Result<Value> {
        Ok(self.converted_copy())
    }
}

impl<T: Data, E: Into<Cause>> Returned for std::result::Result<T, E> {
    #[inline(always)]
    fn into_value(self, name: &str) -> Result<Value> {
        self.map_err(|cause| Error::from_host(name, cause.into()))?
            .into_value(name)
    }
}

#[inline(always)]
fn argument<'a, P: HostParameter>(
    name: &str,
    arguments: &[Ref<'a>],
    index: usize,
    held: &'a mut Option<P::Held>,
) -> Result<P::Of<'a>> {
    P::convert(
        arguments.get(index).copied().unwrap_or(Ref::Undefined),
        held,
    )
    .map_err(|error| refused(name, index, arguments.len(), error))
}

#[cold]
fn refused(name: &str, index: usize, given: usize, error: Error) -> Error {
    if index < given {
        return error.about(format_args!("{name}: argument {}", index + 1));
    }
    Error::new(
        ErrorKind::Arity,
        arity_message(name, "at least ", index + 1, given),
    )
}

macro_rules! host_functions {
    ($(($($parameter:ident $index:tt),*))*) => {$(
        // The first bound lets Rust infer the parameter types; the second lets them borrow.
        #[diagnostic::do_not_recommend]
        impl<Function, Out: Returned, $($parameter: HostParameter),*> HostFunction<fn($($parameter),*) -> Out> for Function
        where
            Function: Fn($($parameter),*) -> Out + for<'a> Fn($($parameter::Of<'a>),*) -> Out,
        {
            #[inline(always)]
            #[allow(unused_variables, unused_mut, non_snake_case, clippy::let_unit_value)]
            fn invoke(&self, name: &str, arguments: &[Ref<'_>]) -> Result<Value> {
                #[inline(always)]
                #[allow(clippy::too_many_arguments)]
                fn apply<Out, $($parameter),*>(function: impl Fn($($parameter),*) -> Out, $($parameter: $parameter),*) -> Out {
                    function($($parameter),*)
                }
                let mut held = ($({ let _ = $index; None },)*);
                $(let $parameter = argument::<$parameter>(name, arguments, $index, &mut held.$index)?;)*
                apply::<Out, $($parameter::Of<'_>),*>(self, $($parameter),*).into_value(name)
            }
        }

        #[diagnostic::do_not_recommend]
        impl<'c, Context: ?Sized, Function, Out: Returned, $($parameter: HostParameter),*>
            HostFunction<fn($($parameter),*) -> Out> for Offer<'c, Context, Function>
        where
            Function: Fn(&'c Context, $($parameter),*) -> Out + for<'a> Fn(&'c Context, $($parameter::Of<'a>),*) -> Out,
        {
            #[inline(always)]
            #[allow(unused_variables, unused_mut, non_snake_case, clippy::let_unit_value)]
            fn invoke(&self, name: &str, arguments: &[Ref<'_>]) -> Result<Value> {
                #[inline(always)]
                #[allow(clippy::too_many_arguments)]
                fn apply<Context, Out, $($parameter),*>(
                    function: impl Fn(Context, $($parameter),*) -> Out,
                    context: Context,
                    $($parameter: $parameter),*
                ) -> Out {
                    function(context, $($parameter),*)
                }
                let mut held = ($({ let _ = $index; None },)*);
                $(let $parameter = argument::<$parameter>(name, arguments, $index, &mut held.$index)?;)*
                apply::<&'c Context, Out, $($parameter::Of<'_>),*>(self.1, self.0, $($parameter),*).into_value(name)
            }
        }
    )*};
}

host_functions! {
    ()
    (A 0)
    (A 0, B 1)
    (A 0, B 1, C 2)
    (A 0, B 1, C 2, D 3)
    (A 0, B 1, C 2, D 3, E 4)
    (A 0, B 1, C 2, D 3, E 4, F 5)
    (A 0, B 1, C 2, D 3, E 4, F 5, G 6)
    (A 0, B 1, C 2, D 3, E 4, F 5, G 6, H 7)
}

/// Calls `function` directly, with its arguments read in place.
#[inline(always)]
pub fn call_host<S>(
    run: &Run<'_>,
    name: &str,
    function: &impl HostFunction<S>,
    arguments: &[Ref<'_>],
) -> Result<Value> {
    let is_plain = |argument: &Ref<'_>| match argument {
        Ref::Value(value) => value.contents() == Contents::DATA && !meter::limits_memory(),
        _ => true,
    };
    if arguments.iter().all(is_plain) {
        return Ok(run.import(function.invoke(name, arguments)?));
    }
    call_exporting(run, arguments, &|arguments| {
        function.invoke(name, arguments)
    })
}

#[cold]
fn call_exporting(
    run: &Run<'_>,
    arguments: &[Ref<'_>],
    invoke: &dyn Fn(&[Ref<'_>]) -> Result<Value>,
) -> Result<Value> {
    let export = |argument: &Ref<'_>| match argument {
        Ref::Value(value) => run.export((*value).clone()).map(Some),
        _ => Ok(None),
    };
    let exported: Vec<Option<Value>> = arguments.iter().map(export).collect::<Result<_>>()?;
    let views: Vec<Ref<'_>> = (exported.iter().zip(arguments))
        .map(|(exported, argument)| exported.as_ref().map_or(*argument, Ref::Value))
        .collect();
    Ok(run.import(invoke(&views)?))
}

/// Lends as many of `arguments` as a host function can take.
#[inline(always)]
pub(super) fn with_views<T>(arguments: &[Value], call: impl FnOnce(&[Ref<'_>]) -> T) -> T {
    let views: [Ref<'_>; MAX_PARAMETERS] =
        std::array::from_fn(|index| arguments.get(index).map_or(Ref::Undefined, Ref::Value));
    call(&views[..arguments.len().min(MAX_PARAMETERS)])
}
