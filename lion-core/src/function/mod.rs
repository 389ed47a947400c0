//! Everything that can be called.

pub mod borrow;
mod cell;
mod closure;
pub mod host;
pub mod natives;
mod slots;
mod tail;

use std::sync::Arc;

pub(crate) use cell::WeakCell;
pub use cell::{Cell, Promise};
pub use closure::{Bodies, Compiled, Procedures, Signature, This, closures};
pub use host::HostFunction;
pub use slots::with_slots;
pub use tail::Chain;
pub(crate) use tail::{Parked, Running};

use crate::builtin::Builtin;
use crate::env::{Env, Run, boundary};
use crate::error::{Error, ErrorKind, Explain, Result};
use crate::limits::{Charge, meter, stack};
use crate::value::print::describe;
use crate::value::{Contents, Repr, Text, Value};
use crate::view::Ref;

/// A function value. The callee may take the arguments that it is given.
#[derive(Clone)]
pub struct Function(Callable);

#[derive(Clone)]
enum Callable {
    Builtin(&'static Builtin),
    Closure(Arc<closure::Group>, u32),
    Shared(Arc<SharedFunction>),
}

struct SharedFunction {
    form: FunctionKind,
    contents: Contents,
    _charge: Charge,
}

type Host = Box<dyn Fn(&Run<'_>, &[Value]) -> Result<Value> + Send + Sync>;

enum FunctionKind {
    /// What to call, its first arguments, and how many named parameters that leaves open.
    Partial(Value, Vec<Value>, usize),
    Host(Host),
    Promise(Promise),
    /// A function in the host's hands, which keeps its environment alive, and the program whose
    /// result it was.
    Exported(Function, Env, Option<Arc<dyn Explain>>),
}

impl Function {
    fn shared(form: FunctionKind, contents: Contents, values: usize) -> Self {
        let _charge = Charge::new(size_of::<SharedFunction>() + values * size_of::<Value>());
        Self(Callable::Shared(Arc::new(SharedFunction {
            form,
            contents,
            _charge,
        })))
    }

    /// A builtin as a value.
    #[inline]
    pub const fn builtin(builtin: &'static Builtin) -> Self {
        Self(Callable::Builtin(builtin))
    }

    /// A function that calls `callee` with `first` before its own arguments.
    pub fn partial(callee: Value, first: Vec<Value>) -> Self {
        let contents = Contents::of(&first).and(callee.contents());
        let count = first.len();
        let open = callee
            .as_function()
            .map_or(0, Self::open_parameters)
            .saturating_sub(count);
        Self::shared(FunctionKind::Partial(callee, first, open), contents, count)
    }

    pub(crate) fn host<S>(
        name: &str,
        function: impl HostFunction<S> + Send + Sync + 'static,
    ) -> Self {
        let name = Text::new(name);
        let call = move |run: &Run<'_>, arguments: &[Value]| {
            host::with_views(arguments, |views| {
                host::call_host(run, &name, &function, views)
            })
        };
        Self::shared(FunctionKind::Host(Box::new(call)), Contents::DATA, 0)
    }

    /// The native `name` of whichever run calls it.
    pub fn native(name: &str) -> Self {
        let name = Text::new(name);
        let call = move |run: &Run<'_>, arguments: &[Value]| {
            host::with_views(arguments, |views| run.call_native(&name, views))
        };
        Self::shared(FunctionKind::Host(Box::new(call)), Contents::DATA, 0)
    }

    /// A promise as a function of no arguments.
    pub fn promise(promise: Promise) -> Self {
        Self::shared(FunctionKind::Promise(promise), Contents::CELL, 0)
    }

    pub(crate) fn exported(self, env: &Env) -> Self {
        Self::shared(
            FunctionKind::Exported(self, env.clone(), None),
            Contents::EXPORTED,
            0,
        )
    }

    /// Calls the function, within the limits in force.
    pub fn call(&self, run: &Run<'_>, arguments: &mut [Value]) -> Result<Value> {
        self.enter(run, Chain::ON_TRAMPOLINE, arguments)
            .or_else(|error| tail::trampoline(run, error))
    }

    /// Runs the function as the last of `chain`. An error may stand for a parked tail call.
    #[inline]
    fn enter(&self, run: &Run<'_>, chain: Chain, arguments: &mut [Value]) -> Result<Value> {
        meter::step()?;
        let is_builtin = matches!(self.0, Callable::Builtin(_));
        let caller = run.running.replace(Running { chain, is_builtin });
        let result = stack::call(|| match &self.0 {
            Callable::Builtin(builtin) => builtin.call(run, arguments),
            Callable::Closure(group, index) => This::new(group, *index).call(run, arguments),
            Callable::Shared(shared) => shared.form.call(run, arguments),
        });
        run.running.set(caller);
        result
    }

    /// How many named parameters are still open, if this is a lambda.
    pub fn open_parameters(&self) -> usize {
        let function = self.unwrapped();
        match (&function.0, function.form()) {
            (Callable::Closure(group, index), _) => This::new(group, *index).signature().required,
            (_, Some(FunctionKind::Partial(.., open))) => *open,
            _ => 0,
        }
    }

    fn form(&self) -> Option<&FunctionKind> {
        match &self.0 {
            Callable::Shared(shared) => Some(&shared.form),
            _ => None,
        }
    }

    pub(crate) fn as_exported(&self) -> Option<(&Self, &Env)> {
        match self.form()? {
            FunctionKind::Exported(function, env, _) => Some((function, env)),
            _ => None,
        }
    }

    /// The program that gave this to the host, and the environment that it ran in.
    pub(crate) fn giver(&self) -> Option<(&dyn Explain, &Env)> {
        match self.form()? {
            FunctionKind::Exported(_, env, giver) => Some((giver.as_deref()?, env)),
            _ => None,
        }
    }

    fn unwrapped(&self) -> &Self {
        self.as_exported().map_or(self, |(function, _)| function)
    }

    /// The builtin, if this is one.
    #[inline]
    pub fn as_builtin(&self) -> Option<&'static Builtin> {
        match self.0 {
            Callable::Builtin(builtin) => Some(builtin),
            _ => None,
        }
    }

    /// Whether `delay` made this.
    pub fn is_promise(&self) -> bool {
        matches!(self.unwrapped().form(), Some(FunctionKind::Promise(_)))
    }

    /// Whether this is a Rust function of the host.
    pub fn is_host(&self) -> bool {
        matches!(self.unwrapped().form(), Some(FunctionKind::Host(_)))
    }

    /// Whether this is a lambda whose program was the last to write the global `key`.
    pub fn program_wrote(&self, key: &str) -> bool {
        let Callable::Closure(group, _) = &self.unwrapped().0 else {
            return false;
        };
        group.link.as_ref().is_some_and(|link| link.wrote(key))
    }

    /// Whether the two are one function.
    pub fn is(&self, other: &Self) -> bool {
        match (&self.unwrapped().0, &other.unwrapped().0) {
            (Callable::Builtin(a), Callable::Builtin(b)) => a == b,
            (Callable::Closure(a, i), Callable::Closure(b, j)) => Arc::ptr_eq(a, b) && i == j,
            (Callable::Shared(a), Callable::Shared(b)) => Arc::ptr_eq(a, b),
            _ => false,
        }
    }

    #[inline]
    pub(crate) fn contents(&self) -> Contents {
        match &self.0 {
            Callable::Builtin(_) => Contents::DATA,
            Callable::Closure(group, _) => group.contents,
            Callable::Shared(shared) => shared.contents,
        }
    }
}

impl Value {
    /// Names the program that just gave this, if it is a function that was exported for this result
    /// alone.
    #[inline]
    #[must_use]
    #[doc(hidden)]
    pub fn given_by(mut self, program: impl FnOnce() -> Arc<dyn Explain>) -> Self {
        if let Repr::Function(Function(Callable::Shared(shared))) = &mut self.0
            && let Some(shared) = Arc::get_mut(shared)
            && let FunctionKind::Exported(_, _, giver) = &mut shared.form
        {
            *giver = Some(program());
        }
        self
    }
}

impl FunctionKind {
    fn call(&self, run: &Run<'_>, arguments: &mut [Value]) -> Result<Value> {
        match self {
            Self::Partial(callee, first, _) => {
                let Some(callee) = callee.as_function() else {
                    return Ok(callee.clone());
                };
                meter::work(first.len() + arguments.len())?;
                with_slots(first.len() + arguments.len(), |all| {
                    let given = first
                        .iter()
                        .cloned()
                        .chain(arguments.iter_mut().map(std::mem::take));
                    all.iter_mut()
                        .zip(given)
                        .for_each(|(slot, value)| slot.overwrite(value));
                    callee.tail_call(run, run.chain(), all)
                })
            }
            Self::Host(function) => function(run, arguments),
            Self::Promise(promise) => promise.force(run),
            Self::Exported(function, env, _) => boundary::visit(run, env, function, arguments),
        }
    }
}

impl Drop for SharedFunction {
    fn drop(&mut self) {
        let empty = FunctionKind::Partial(Value::NULL, Vec::new(), 0);
        stack::release(&mut Some(std::mem::replace(&mut self.form, empty)));
    }
}

/// Calls a value that may not be a function.
#[inline]
pub fn call(run: &Run<'_>, callee: Ref<'_>, arguments: &mut [Value]) -> Result<Value> {
    match callee.as_function() {
        Some(function) => function.call(run, arguments),
        None => Err(not_callable(callee)),
    }
}

/// Like [`call`], as the last thing that the running closure does. See [`Function::tail_call`].
#[inline]
pub fn tail_call(run: &Run<'_>, callee: Ref<'_>, arguments: &mut [Value]) -> Result<Value> {
    run.chain().call(run, callee, arguments)
}

#[cold]
fn not_callable(callee: Ref<'_>) -> Error {
    let hint = if callee.as_str().is_some() {
        "no function has that name"
    } else {
        "it is not a function"
    };
    Error::new(
        ErrorKind::Type,
        format!("cannot call {}: {hint}", describe(callee)),
    )
}

/// Words the mistake of giving `name` `given` arguments, where it takes `bound` `wanted`.
pub fn arity_message(name: &str, bound: &str, wanted: usize, given: usize) -> String {
    let plural = if wanted == 1 { "" } else { "s" };
    format!("{name}: expected {bound}{wanted} argument{plural}, found {given}")
}
