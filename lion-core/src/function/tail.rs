//! Calls in tail position, in constant space.
//!
//! A tail call starts as an ordinary one, which is cheapest. Once a [`Chain`] of them is long, the
//! next is *parked* in the [`Run`] instead, and the chain unwinds to the [`Function::call`] that
//! began it. That *trampoline* makes the parked call, which starts a new chain.
//!
//! The chain unwinds with an error that nothing catches. So no caller tests its results for it, and
//! it gathers the position and the callers that a later, real error must show.

use std::collections::VecDeque;

use super::{Callable, Function, not_callable};
use crate::env::Run;
use crate::error::{Error, ErrorKind, Position, Result};
use crate::limits::meter;
use crate::value::{Text, Value};
use crate::view::Ref;

/// The most tail calls that are open in one chain.
const LONGEST_CHAIN: usize = 32;

/// A chain takes at most one in this many of the levels that the depth limit leaves.
const DEPTH_SHARE: usize = 16;

/// As many as an [`Error`] keeps.
const MAX_CALLERS: usize = 32;

/// The calls that are open only to pass on the result of the running function.
#[derive(Clone, Copy)]
pub struct Chain {
    /// How many there are, counting the call that began them.
    length: u32,
    /// Whether that call is a trampoline. A direct call of a lifted function is not.
    has_trampoline: bool,
}

impl Chain {
    /// What [`Function::call`] begins.
    pub(super) const ON_TRAMPOLINE: Self = Self {
        length: 1,
        has_trampoline: true,
    };

    /// What a direct call of a lifted function begins.
    pub const DIRECT: Self = Self {
        length: 1,
        has_trampoline: false,
    };

    /// The chain after one more tail call.
    #[inline]
    #[must_use]
    pub fn longer(self) -> Self {
        Self {
            length: self.length.saturating_add(1),
            ..self
        }
    }

    /// Whether it is time to unwind. A new chain never is, so every turn makes progress.
    #[inline]
    pub fn is_long(self) -> bool {
        let room = (meter::calls_left() / DEPTH_SHARE).clamp(1, LONGEST_CHAIN);
        self.length as usize > room
    }

    /// Makes a tail call of a value that may not be a function.
    #[inline]
    pub fn call(self, run: &Run<'_>, callee: Ref<'_>, arguments: &mut [Value]) -> Result<Value> {
        let function = callee.as_function().ok_or_else(|| not_callable(callee))?;
        function.tail_call(run, self, arguments)
    }

    /// The chain as lifted functions pass it, unboxed: its length, negated if it has no trampoline.
    #[inline]
    pub fn to_number(self) -> f64 {
        let length = f64::from(self.length);
        if self.has_trampoline { length } else { -length }
    }

    /// The opposite of [`Chain::to_number`].
    #[inline]
    pub fn from_number(number: f64) -> Self {
        Self {
            length: number.abs() as u32,
            has_trampoline: number > 0.0,
        }
    }
}

/// The innermost function value that is running.
#[derive(Clone, Copy)]
pub(crate) struct Running {
    pub(super) chain: Chain,
    pub(super) is_builtin: bool,
}

impl Running {
    /// None is.
    pub(crate) const NOTHING: Self = Self {
        chain: Chain::DIRECT,
        is_builtin: false,
    };
}

/// A tail call that waits for its chain to unwind.
pub(crate) struct Parked {
    function: Function,
    arguments: Vec<Value>,
}

impl Run<'_> {
    /// The chain of the closure that is running.
    #[inline]
    pub fn chain(&self) -> Chain {
        self.running.get().chain
    }
}

impl Function {
    /// Calls the function as the last thing that a function in `chain` does. The caller must
    /// return the result as it is, and may only add its position and callers to an error.
    #[inline]
    pub fn tail_call(&self, run: &Run<'_>, chain: Chain, arguments: &mut [Value]) -> Result<Value> {
        if !chain.has_trampoline {
            self.call(run, arguments)
        } else if chain.is_long() && !matches!(self.0, Callable::Builtin(_)) {
            Err(self.park(run, arguments))
        } else {
            self.enter(run, chain.longer(), arguments)
        }
    }

    /// Calls the function as the last thing that a builtin does, so that this is a tail call
    /// wherever the call of the builtin is one.
    pub fn call_last(&self, run: &Run<'_>, arguments: &mut [Value]) -> Result<Value> {
        let running = run.running.get();
        // Otherwise Lion code called the builtin directly, and goes on after it.
        let chain = if running.is_builtin {
            running.chain
        } else {
            Chain::DIRECT
        };
        self.tail_call(run, chain, arguments)
    }

    /// Gives the error that unwinds the chain. As a limit, it cannot be caught.
    #[cold]
    fn park(&self, run: &Run<'_>, arguments: &mut [Value]) -> Error {
        run.park(Parked {
            function: self.clone(),
            arguments: arguments.iter_mut().map(std::mem::take).collect(),
        });
        Error::new(ErrorKind::Limit, String::new())
    }
}

/// Makes parked calls until one gives a value or really fails. `error` came from the first call.
#[cold]
#[inline(never)]
pub(super) fn trampoline(run: &Run<'_>, mut error: Error) -> Result<Value> {
    let mut trail = Trail::default();
    while let Some(mut parked) = run.take_parked() {
        trail.record(&error);
        let Parked {
            function,
            arguments,
        } = &mut parked;
        match function.enter(run, Chain::ON_TRAMPOLINE, arguments) {
            Ok(value) => return Ok(value),
            Err(next) => error = next,
        }
    }
    Err(trail.add_to(error))
}

/// What the calls that have unwound would have added to an error.
#[derive(Default)]
struct Trail {
    position: Option<Position>,
    /// Innermost first.
    callers: VecDeque<Text>,
}

impl Trail {
    fn record(&mut self, unwinding: &Error) {
        if let Some(position) = unwinding.position() {
            self.position = Some(position.clone());
        }
        let newer: Vec<&str> = unwinding.callers().collect();
        for name in newer.into_iter().rev() {
            if self.callers.front().map(Text::as_str) != Some(name) {
                self.callers.truncate(MAX_CALLERS - 1);
                self.callers.push_front(Text::new(name));
            }
        }
    }

    fn add_to(self, error: Error) -> Error {
        let error = error.at(|| self.position);
        self.callers.iter().fold(error, Error::within)
    }
}
