//! Calling builtins, natives and lifted functions with arguments that are lent.

use super::Loan;
use super::builtins::{Computing, Given, MAX_ARGUMENTS, Picking};
use super::copies::copy;
use super::node::{Apply, Argument};
use crate::interpret::node::Procedure;
use crate::interpret::walk::Frame;
use lion_core::error::Result;
use lion_core::function::host::MAX_PARAMETERS;
use lion_core::function::with_slots;
use lion_core::limits::{meter, stack};
use lion_core::value::{Text, Value};
use lion_core::view::Ref;
use lion_core::view::path::Spare;
use lion_front::tree::Site;

impl Frame<'_> {
    /// Runs `work` on the data of `arguments`, of which there are at most `ROOM`.
    #[inline(always)]
    pub(super) fn with_arguments<const ROOM: usize>(
        &mut self,
        arguments: &[(usize, Argument)],
        work: impl FnOnce(&mut Self, &[Ref<'_>], &Spare) -> Result<Value>,
    ) -> Result<Value> {
        let spare = Spare::default();
        with_slots(arguments.len(), |values| {
            let mut all = [Ref::Undefined; ROOM];
            for ((place, argument), value) in arguments.iter().zip(values) {
                all[*place] = match argument {
                    Argument::Lent(source) => self.source(source, &spare)?,
                    Argument::Value(node) => {
                        self.put(node, value)?;
                        Ref::Value(value)
                    }
                };
            }
            work(self, &all[..arguments.len()], &spare)
        })
    }

    #[inline(never)]
    pub(super) fn compute(&mut self, computing: Computing, apply: &Apply) -> Result<Value> {
        self.with_arguments::<MAX_ARGUMENTS>(&apply.arguments, |frame, arguments, spare| {
            let given = Given {
                builtin: apply.builtin,
                arguments,
                spare,
            };
            frame.at(&apply.site, computing(&given))
        })
    }

    /// Runs `scope` on what the builtin picks.
    #[inline(never)]
    pub(super) fn pick(
        &mut self,
        picking: Picking,
        apply: &Apply,
        scope: &dyn Fn(&mut Self, Ref<'_>) -> Result<Value>,
    ) -> Result<Value> {
        self.with_arguments::<MAX_PARAMETERS>(&apply.arguments, |frame, arguments, spare| {
            let given = Given {
                builtin: apply.builtin,
                arguments,
                spare,
            };
            // The errors of the scope are kept apart, since they have their own sites.
            let mut outcome = Ok(Value::NULL);
            let picked = picking(&given, &mut |picked| outcome = scope(frame, picked));
            frame.at(&apply.site, picked).and(outcome)
        })
    }

    pub(super) fn copy_pick(&mut self, picking: Picking, apply: &Apply) -> Result<Value> {
        self.pick(picking, apply, &|_, picked| Ok(copy(picked)))
    }

    #[inline(never)]
    pub(super) fn native(
        &mut self,
        name: &Text,
        arguments: &[(usize, Argument)],
        site: &Site,
    ) -> Result<Value> {
        self.with_arguments::<MAX_PARAMETERS>(arguments, |frame, arguments, _| {
            let call = |()| frame.context.run.call_native(name, arguments);
            frame.at(site, meter::step().and_then(call))
        })
    }

    #[inline(never)]
    pub(super) fn direct_with_loans(
        &mut self,
        procedure: usize,
        arguments: &[(usize, Argument)],
        site: &Site,
    ) -> Result<Value> {
        let procedure = &self.context.unit.procedures[procedure];
        with_slots(procedure.slots, |slots| {
            self.pass(procedure, arguments, site, slots, None)
        })
    }

    /// Adds the `waiting` arguments to the `slots` and `loans` of `procedure`, and calls it. It sees no
    /// other loans, so finding one takes no longer in a deep recursion.
    fn pass(
        &mut self,
        procedure: &Procedure,
        mut waiting: &[(usize, Argument)],
        site: &Site,
        slots: &mut [Value],
        loans: Option<&Loan<'_>>,
    ) -> Result<Value> {
        while let [(place, argument), rest @ ..] = waiting {
            match argument {
                Argument::Value(node) => self.put(node, &mut slots[*place])?,
                Argument::Lent(source) => {
                    return self.with_source(source, |frame, data, copies| {
                        let loan = Loan {
                            level: *place,
                            data,
                            earlier: loans,
                            copies,
                        };
                        frame.pass(procedure, rest, site, slots, Some(&loan))
                    });
                }
            }
            waiting = rest;
        }
        let mut callee = Frame::new(self.context, None, slots);
        callee.loans = loans;
        let call = |()| stack::call(|| procedure.run(&mut callee));
        self.at(site, meter::step().and_then(call))
    }
}
