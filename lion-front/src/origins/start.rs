//! Where a failed run started, and what can still be known of its globals then.

use super::code::{Global, ReplayCode, Writes};
use super::fault::Fault;
use super::replay::{Replay, Replayed, Stop};
use super::store::{Arenas, Store};
use super::traced::{Origin, Traced, TracedScope};
use lion_core::env::Env;
use lion_core::function::Function;
use lion_core::value::{Kinds, Value};
use lion_core::view::Ref;

/// The place of the host's own call.
const NOWHERE: (u32, u32) = (0, 0);

#[derive(Clone, Copy)]
pub(super) enum Start<'s> {
    /// The program ran with these spliced values and inputs.
    Run(&'s [Ref<'s>]),
    /// The host called the function that the program gave, with these arguments.
    Call(&'s Value, &'s [Value]),
}

impl Start<'_> {
    /// The note for `fault`.
    pub(super) fn retrace(
        self,
        code: &ReplayCode,
        env: Option<&Env>,
        fault: &Fault<'_>,
    ) -> Option<String> {
        let bound = |global: &Global| env?.get(&global.key);
        let bound: Vec<Option<Value>> = code.globals.iter().map(bound).collect();
        let arenas = Arenas::default();
        let mut replay = Replay::new(code, Store::new(&arenas));
        let ending = match self {
            Self::Run(inputs) => replay.whole_run(&bound, inputs, fault),
            Self::Call(callee, arguments) => replay.later_call(&bound, callee, arguments, fault),
        };
        match (ending, fault) {
            (Ok(result), Fault::Result(absence)) => replay.suspect_part(result, absence).ok()?,
            (Err(Stop::Lost), _) => return None,
            _ => {}
        }
        replay.note
    }
}

impl<'a> Replay<'a> {
    fn whole_run(
        &mut self,
        bound: &'a [Option<Value>],
        inputs: &[Ref<'a>],
        fault: &'a Fault<'a>,
    ) -> Replayed<Traced<'a>> {
        let code = self.code;
        for (slot, (global, value)) in code.globals.iter().zip(bound).enumerate() {
            // The run may have overwritten what it started with, but cannot have unbound a name.
            self.globals[slot] = value.as_ref().map(|value| match global.writes {
                Writes::Never => self.binding(global, Ref::Value(value)),
                _ => Traced::Unknown,
            });
        }
        for slot in &code.natives {
            self.globals[*slot] = Some(Traced::Native);
        }
        let (splices, inputs) = inputs
            .split_at_checked(code.splices.len())
            .ok_or(Stop::Lost)?;
        let mut scope: TracedScope<'a> = None;
        for ((var, name), data) in code.splices.iter().zip(splices) {
            let value = self.store.traced(*data, Origin::Input(name));
            scope = self.bind(*var, value, scope);
        }
        let mut arguments = Vec::new();
        for (slot, data) in code.inputs.iter().zip(inputs) {
            match *slot {
                Some(slot) => self.globals[slot] = Some(self.binding(&code.globals[slot], *data)),
                None => arguments.push(self.store.traced(*data, Origin::Input(""))),
            }
        }

        self.fault = Some(fault);
        let value = self.eval(&code.main, scope)?;
        if code.calls && value.kinds().is_none_or(|kinds| kinds == Kinds::FUNCTION) {
            self.call(NOWHERE, value, &arguments)
        } else {
            Ok(value)
        }
    }

    fn later_call(
        &mut self,
        bound: &'a [Option<Value>],
        callee: &Value,
        arguments: &'a [Value],
        fault: &'a Fault<'a>,
    ) -> Replayed<Traced<'a>> {
        let function = self.earlier_run(bound)?;
        // Earlier calls and the host may have changed things since.
        for binding in &self.changing {
            binding.value.set(Traced::Unknown);
        }
        let callee = callee.as_function().ok_or(Stop::Lost)?;
        for (slot, (global, value)) in self.code.globals.iter().zip(bound).enumerate() {
            let defined = self.globals[slot].filter(|defined| defined.kinds().is_some());
            self.globals[slot] = value.as_ref().map(|value| match (global.writes, defined) {
                (Writes::InFunction, _) => Traced::Unknown,
                (Writes::AtTop, Some(defined)) if callee.program_wrote(&global.key) => defined,
                _ => self.binding(global, Ref::Value(value)),
            });
        }

        let traced = |argument| self.store.traced(Ref::Value(argument), Origin::Input(""));
        let arguments: Vec<Traced<'a>> = arguments.iter().map(traced).collect();
        self.fault = Some(fault);
        self.call(NOWHERE, function, &arguments)
    }

    /// The value of a run whose spliced values and bindings are gone.
    fn earlier_run(&mut self, bound: &[Option<Value>]) -> Replayed<Traced<'a>> {
        let code = self.code;
        for (known, value) in self.globals.iter_mut().zip(bound) {
            *known = value.as_ref().map(|value| {
                let is_native = value.as_function().is_some_and(Function::is_host);
                if is_native {
                    Traced::Native
                } else {
                    Traced::Unknown
                }
            });
        }
        let mut scope: TracedScope<'a> = None;
        for (var, _) in &code.splices {
            scope = self.bind(*var, Traced::Unknown, scope);
        }
        self.eval(&code.main, scope)
    }

    fn binding(&mut self, global: &'a Global, data: Ref<'a>) -> Traced<'a> {
        self.store.traced(data, Origin::Input(&global.text))
    }
}
