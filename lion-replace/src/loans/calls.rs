//! Calling builtins, natives and lifted functions with arguments that are lent.

use super::source::LoanPart;
use lion_core::builtin::Builtin;
use lion_core::builtin::borrowing::{BorrowedArguments, Computing, MAX_BORROWED, Picking};
use lion_core::error::Result;
use lion_core::function::host::MAX_PARAMETERS;
use lion_core::function::with_slots;
use lion_core::limits::{meter, stack};
use lion_core::value::{Text, Value};
use lion_core::view::Ref;
use lion_core::view::path::Spare;
use lion_runtime::interpret::Frame;
use lion_runtime::interpret::loan::{Lent, Loan, copy};
use lion_runtime::interpret::node::{Node, Procedure};
use lion_runtime::tree::Site;

/// Arguments in the order in which they run, each with its place in the call.
pub(crate) type Arguments = Vec<(usize, PassedArgument)>;

pub(crate) enum PassedArgument {
    Value(Node),
    Lent(LoanPart),
}

/// Runs `work` on the data of `arguments`, of which there are at most `ROOM`.
#[inline(always)]
pub(super) fn with_arguments<'a, const ROOM: usize>(
    frame: &mut Frame<'a>,
    arguments: &[(usize, PassedArgument)],
    work: impl FnOnce(&mut Frame<'a>, &[Ref<'_>], &Spare) -> Result<Value>,
) -> Result<Value> {
    let spare = Spare::default();
    with_slots(arguments.len(), |values| {
        let mut all = [Ref::Undefined; ROOM];
        for ((place, argument), value) in arguments.iter().zip(values) {
            all[*place] = match argument {
                PassedArgument::Lent(source) => source.read(frame, &spare)?,
                PassedArgument::Value(node) => {
                    frame.put(node, value)?;
                    Ref::Value(value)
                }
            };
        }
        work(frame, &all[..arguments.len()], &spare)
    })
}

/// A call of a builtin.
pub(crate) struct Apply {
    pub(crate) builtin: &'static Builtin,
    pub(crate) arguments: Arguments,
    pub(crate) site: Site,
}

/// A call of a builtin that makes a new value.
pub(crate) struct Compute(pub(crate) Computing, pub(crate) Apply);

impl Lent for Compute {
    fn eval(&self, frame: &mut Frame<'_>) -> Result<Value> {
        let Self(computing, apply) = self;
        with_arguments::<MAX_BORROWED>(frame, &apply.arguments, |frame, all, spare| {
            let arguments = BorrowedArguments::new(apply.builtin, all, spare);
            frame.at(&apply.site, computing(arguments))
        })
    }
}

/// A call of a builtin that gives parts of its arguments. As a node, it copies those.
pub(crate) struct Pick(pub(crate) Picking, pub(crate) Apply);

impl Pick {
    /// Runs `scope` on what the builtin picks.
    #[inline(never)]
    pub(super) fn show<'a>(
        &self,
        frame: &mut Frame<'a>,
        scope: &dyn Fn(&mut Frame<'a>, Ref<'_>) -> Result<Value>,
    ) -> Result<Value> {
        let Self(picking, apply) = self;
        with_arguments::<MAX_PARAMETERS>(frame, &apply.arguments, |frame, all, spare| {
            let arguments = BorrowedArguments::new(apply.builtin, all, spare);
            // The errors of the scope are kept apart, since they have their own sites.
            let mut outcome = Ok(Value::NULL);
            let picked = picking(arguments, &mut |picked| outcome = scope(frame, picked));
            frame.at(&apply.site, picked).and(outcome)
        })
    }
}

impl Lent for Pick {
    fn eval(&self, frame: &mut Frame<'_>) -> Result<Value> {
        self.show(frame, &|_, picked| Ok(copy(picked)))
    }
}

pub(crate) struct NativeCall {
    pub(crate) name: Text,
    pub(crate) arguments: Arguments,
    pub(crate) site: Site,
}

impl Lent for NativeCall {
    fn eval(&self, frame: &mut Frame<'_>) -> Result<Value> {
        with_arguments::<MAX_PARAMETERS>(frame, &self.arguments, |frame, arguments, _| {
            let call = |()| frame.context.run.call_native(&self.name, arguments);
            frame.at(&self.site, meter::step().and_then(call))
        })
    }
}

/// A call of a lifted function.
pub(crate) struct DirectCall {
    pub(crate) procedure: usize,
    /// The place of an argument is its slot or its level in the procedure.
    pub(crate) arguments: Arguments,
    pub(crate) site: Site,
}

impl Lent for DirectCall {
    fn eval(&self, frame: &mut Frame<'_>) -> Result<Value> {
        let procedure = frame.context.unit.procedure(self.procedure);
        with_slots(procedure.slots, |slots| {
            self.pass(frame, procedure, &self.arguments, slots, None)
        })
    }
}

impl DirectCall {
    /// Adds the `waiting` arguments to the `slots` and `loans` of `procedure`, and calls it. It sees no
    /// other loans, so finding one takes no longer in a deep recursion.
    fn pass(
        &self,
        frame: &mut Frame<'_>,
        procedure: &Procedure,
        mut waiting: &[(usize, PassedArgument)],
        slots: &mut [Value],
        loans: Option<&Loan<'_>>,
    ) -> Result<Value> {
        while let [(place, argument), rest @ ..] = waiting {
            match argument {
                PassedArgument::Value(node) => frame.put(node, &mut slots[*place])?,
                PassedArgument::Lent(source) => {
                    return source.with_data(frame, |frame, data, copies| {
                        let loan = Loan {
                            level: *place,
                            data,
                            earlier: loans,
                            copies,
                        };
                        self.pass(frame, procedure, rest, slots, Some(&loan))
                    });
                }
            }
            waiting = rest;
        }
        let mut callee = Frame::new(frame.context, None, slots);
        callee.loans = loans;
        let call = |()| stack::call(|| procedure.run(&mut callee));
        frame.at(&self.site, meter::step().and_then(call))
    }
}
