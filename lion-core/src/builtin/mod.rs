//! The table entry of a builtin.

pub mod answer;
pub mod borrowing;
pub mod parameter;
mod role;

use answer::Outcome;
use borrowing::{Borrowing, MAX_BORROWED};
use parameter::{Parameter, Passing, Presence};
pub use role::{Edit, Listed, Looking, Operation, Purpose, Reach, Relation, Role};

use crate::env::Run;
use crate::error::{Error, ErrorKind, Result};
use crate::function::{Function, arity_message};
use crate::value::print::describe;
use crate::value::{Kinds, Value};
use crate::view::Ref;

type Adapter = fn(&Run<'_>, &mut [Value]) -> Result<Value>;

/// Everything that is known about a builtin.
pub struct Builtin {
    /// Its name in Lion.
    pub name: &'static str,
    /// The module and name of its Rust function.
    pub path: [&'static str; 2],
    /// Its doc comment.
    pub doc: &'static str,
    /// Whether its Rust function takes the [`Run`] before the parameters.
    pub takes_run: bool,
    /// Whether it takes a spare there instead, to own what it reads from host objects.
    pub takes_spare: bool,
    /// Its parameters in Lion.
    pub parameters: &'static [Parameter],
    /// Its result.
    pub outcome: Outcome,
    /// Present if this binary function takes any number of arguments, from left to right.
    pub fold: Option<Fold>,
    /// The cargo feature that it needs, if that is off.
    pub missing_feature: Option<&'static str>,
    /// What kind of function it is, which gives it its checks and fast paths.
    pub role: Role,
    /// How much of its first argument it looks at.
    pub looks_at: Looking,
    /// What it works out with doubles, if that is a sum or a product.
    pub operation: Option<Operation>,
    /// Whether it needs the run's environment, even in a program that has no globals.
    pub needs_env: bool,
    /// How to call it on borrowed data, if it looks into arrays or objects and that is needed.
    pub borrowing: Option<Borrowing>,
    effect: Effect,
    adapter: Adapter,
}

/// What a folding builtin does with fewer than two arguments.
#[derive(Clone, Copy)]
pub enum Fold {
    /// No argument gives this value, and one argument is combined with it.
    Neutral(fn() -> Value),
    /// One argument is needed, and is combined with itself.
    Idempotent,
}

/// The most that running something can do. Each level includes those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Effect {
    /// Give a value or fail, depending only on what it is given.
    Pure,
    /// Read a global or an assigned variable.
    Reads,
    /// Log or assign a variable, but leave the globals alone.
    Writes,
    /// Run code that is not in view.
    Unknown,
}

impl Builtin {
    /// An entry with what a Rust signature tells. The other methods add to it.
    pub const fn new(
        name: &'static str,
        path: [&'static str; 2],
        doc: &'static str,
        parameters: &'static [Parameter],
        outcome: Outcome,
        adapter: Adapter,
    ) -> Self {
        let (context, parameters) = match parameters {
            [first, rest @ ..] if matches!(first.passing, Passing::Run | Passing::Spare) => {
                (Some(first.passing), rest)
            }
            all => (None, all),
        };
        let takes_run = matches!(context, Some(Passing::Run));
        let effect = if takes_run {
            Effect::Unknown
        } else {
            Effect::Pure
        };
        Self {
            name,
            path,
            doc,
            takes_run,
            takes_spare: matches!(context, Some(Passing::Spare)),
            parameters,
            outcome,
            fold: None,
            missing_feature: None,
            role: Role::Plain,
            looks_at: Looking::Whole,
            operation: None,
            needs_env: false,
            borrowing: None,
            effect,
            adapter,
        }
    }

    /// Says what kind of function it is.
    pub const fn with_role(self, role: Role) -> Self {
        Self { role, ..self }
    }

    /// Says how much of its first argument it looks at.
    pub const fn looking(self, looks_at: Looking) -> Self {
        Self { looks_at, ..self }
    }

    /// Says that it gives the sum or the product of its numbers.
    pub const fn computing(self, operation: Operation) -> Self {
        Self {
            operation: Some(operation),
            ..self
        }
    }

    /// Says that it needs the run's environment.
    pub const fn using_env(self) -> Self {
        Self {
            needs_env: true,
            ..self
        }
    }

    /// Says how to call it on borrowed data.
    pub const fn with_borrowing(self, borrowing: Option<Borrowing>) -> Self {
        assert!(borrowing.is_none() || self.parameters.len() <= MAX_BORROWED);
        Self { borrowing, ..self }
    }

    /// Lets a binary function take any number of arguments.
    pub const fn folding(self, fold: Fold) -> Self {
        Self {
            fold: Some(fold),
            ..self
        }
    }

    /// Corrects the effect, which is otherwise unknown if it takes the [`Run`] and pure if not.
    pub const fn with_effect(self, effect: Effect) -> Self {
        Self { effect, ..self }
    }

    /// Names the cargo feature that it needs.
    pub const fn needing(self, feature: &'static str, is_on: bool) -> Self {
        Self {
            missing_feature: if is_on { None } else { Some(feature) },
            ..self
        }
    }

    /// The effect of a call with `given` arguments. A callback that is left out has none.
    pub fn effect(&self, given: usize) -> Effect {
        match self.parameters.get(given) {
            Some(Parameter {
                passing: Passing::Function,
                presence: Presence::Optional,
                ..
            }) => Effect::Pure,
            _ => self.effect,
        }
    }

    /// Whether no argument can have the wrong type.
    pub fn takes_anything(&self) -> bool {
        self.parameters
            .iter()
            .all(|parameter| parameter.kinds == Kinds::ANY)
    }

    /// The fewest arguments that it takes.
    pub fn fewest(&self) -> usize {
        match self.fold {
            Some(Fold::Neutral(_)) => 0,
            Some(Fold::Idempotent) => 1,
            None => self
                .parameters
                .iter()
                .filter(|parameter| parameter.presence == Presence::Required)
                .count(),
        }
    }

    /// The most arguments that it takes, if there is a bound.
    pub fn most(&self) -> Option<usize> {
        let has_rest = self
            .parameters
            .last()
            .is_some_and(|last| last.presence == Presence::Rest);
        (self.fold.is_none() && !has_rest).then_some(self.parameters.len())
    }

    /// Whether a direct call may have `given` arguments.
    pub fn accepts(&self, given: usize) -> bool {
        given >= self.fewest() && self.most().is_none_or(|most| given <= most)
    }

    /// The parameter that takes the argument at `index`.
    pub fn parameter(&self, index: usize) -> Option<&'static Parameter> {
        self.parameters
            .get(index)
            .or(self.parameters.last().filter(|_| self.most().is_none()))
    }

    /// Calls it indirectly, which ignores surplus arguments.
    #[inline]
    pub fn call(&self, run: &Run<'_>, arguments: &mut [Value]) -> Result<Value> {
        match self.fold {
            Some(fold) if arguments.len() != 2 => self.call_folding(fold, run, arguments),
            _ => (self.adapter)(run, arguments),
        }
    }

    /// Calls it as written by name, which refuses surplus arguments.
    pub fn call_directly(&self, run: &Run<'_>, arguments: &mut [Value]) -> Result<Value> {
        if self.accepts(arguments.len()) {
            self.call(run, arguments)
        } else {
            Err(self.wrong_count(arguments.len()))
        }
    }

    /// Fails if `callee`, written as this builtin's name with too many arguments, still is this builtin.
    pub fn refuse_surplus(&'static self, callee: Ref<'_>, given: usize) -> Result<()> {
        let is_this = callee
            .as_function()
            .is_some_and(|callee| callee.is(&Function::builtin(self)));
        if is_this {
            Err(self.wrong_count(given))
        } else {
            Ok(())
        }
    }

    fn call_folding(&self, fold: Fold, run: &Run<'_>, arguments: &mut [Value]) -> Result<Value> {
        let kinds = self.parameters[0].kinds;
        if let Some(index) = arguments
            .iter()
            .position(|argument| !Ref::Value(argument).kinds().overlaps(kinds))
        {
            return Err(self.mismatch(index, Ref::Value(&arguments[index])));
        }
        let combine = |a: Value, b: Value| (self.adapter)(run, &mut [a, b]);
        match (arguments, fold) {
            ([], Fold::Neutral(neutral)) => Ok(neutral()),
            ([], Fold::Idempotent) => Err(self.wrong_count(0)),
            ([only], Fold::Neutral(neutral)) => combine(std::mem::take(only), neutral()),
            ([only], Fold::Idempotent) => combine(only.clone(), only.clone()),
            ([first, rest @ ..], _) => rest
                .iter_mut()
                .map(std::mem::take)
                .try_fold(std::mem::take(first), combine),
        }
    }

    /// The error for a call with `given` arguments.
    #[cold]
    pub fn wrong_count(&self, given: usize) -> Error {
        let (bound, wanted) = match self.most() {
            Some(most) if most == self.fewest() => ("", most),
            Some(most) if given > most => ("at most ", most),
            _ => ("at least ", self.fewest()),
        };
        Error::new(
            ErrorKind::Arity,
            arity_message(self.name, bound, wanted, given),
        )
    }

    /// The error for the argument at `index`, which has the wrong type.
    #[cold]
    pub fn mismatch(&self, index: usize, found: Ref<'_>) -> Error {
        let refusal = self
            .parameter(index)
            .and_then(|parameter| (parameter.refusal)(found));
        match refusal {
            Some(error) => error.about(format_args!("{}: argument {}", self.name, index + 1)),
            None => Error::new(
                ErrorKind::Type,
                self.mismatch_message(index, &describe(found)),
            ),
        }
    }

    /// Words the mistake of giving `found` as the argument at `index`.
    pub fn mismatch_message(&self, index: usize, found: &str) -> String {
        let expected = self
            .parameter(index)
            .map_or(Kinds::ANY, |parameter| parameter.kinds);
        format!(
            "{}: argument {}: expected {expected}, found {found}",
            self.name,
            index + 1
        )
    }

    /// The error for calling it while its cargo feature is off.
    pub fn unsupported(&self) -> Error {
        let feature = self.missing_feature.unwrap_or_default();
        Error::new(
            ErrorKind::Unsupported,
            format!(
                "{}: this needs the cargo feature `{feature}` of lion-lang",
                self.name
            ),
        )
    }

    /// How a call is written, as in `["array/at", list, index, default?]`.
    pub fn usage(&self) -> String {
        let mut usage = format!("[\"{}\"", self.name);
        for parameter in self.parameters {
            let mark = match parameter.presence {
                Presence::Required => "",
                Presence::Optional => "?",
                Presence::Rest => "…",
            };
            usage += &format!(", {}{mark}", parameter.name.trim_start_matches('_'));
        }
        usage + if self.fold.is_some() { ", …]" } else { "]" }
    }
}

impl PartialEq for Builtin {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
    }
}
