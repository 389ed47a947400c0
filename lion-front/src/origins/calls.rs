//! Calls, and the builtins that make them.

use super::code::{Lambda, LineColumn};
use super::replay::{Replay, Replayed, Stop, Tried, truth};
use super::traced::{Origin, Traced, TracedKey, TracedScope};
use lion_core::builtin::Purpose;
use lion_core::function::Function;
use lion_core::limits::meter;
use lion_core::value::Kinds;
use lion_core::view::Ref;
use lion_library::callback::Sorting;

impl<'a> Replay<'a> {
    pub(super) fn call(
        &mut self,
        place: LineColumn,
        callee: Traced<'a>,
        arguments: &[Traced<'a>],
    ) -> Replayed<Traced<'a>> {
        self.step(|this| match callee {
            Traced::Lambda(lambda, scope) => this.enter(lambda, scope, arguments),
            Traced::Builtin(builtin) => this.builtin(place, builtin, arguments),
            Traced::Partial([value, ..]) if is_no_function(*value) => Ok(*value),
            Traced::Partial([callee, first @ ..]) => {
                meter::work(first.len())?;
                this.call(place, *callee, &[first, arguments].concat())
            }
            _ if is_native(callee) => {
                this.suspect_arguments(place, None, arguments)?;
                this.run_host()
            }
            _ if is_no_function(callee) => Err(Stop::Failed),
            // It may be any code, this program's included.
            _ => Err(Stop::Lost),
        })
    }

    /// The host may call the program back. An error in such a call has had its turn for a note.
    pub(super) fn run_host(&self) -> Replayed<Traced<'a>> {
        if self.functions_write {
            Err(Stop::Lost)
        } else {
            Ok(Traced::Unknown)
        }
    }

    fn enter(
        &mut self,
        lambda: &'a Lambda,
        mut scope: TracedScope<'a>,
        arguments: &[Traced<'a>],
    ) -> Replayed<Traced<'a>> {
        let spare = arguments.len().checked_sub(lambda.required());
        let spare = spare.ok_or(Stop::Failed)?;
        let mut arguments = arguments.to_vec();
        if let Some(rest) = lambda.rest {
            let items = arguments.drain(rest..rest + spare).collect();
            arguments.insert(rest, Traced::Array(self.store.parts(items)));
        }
        meter::work(arguments.len())?;
        for ((var, name), argument) in lambda.parameters.iter().zip(arguments) {
            let named = match argument {
                Traced::Data(data, Some(Origin::Input(""))) => {
                    self.store.traced(data, Origin::Input(name))
                }
                other => other,
            };
            scope = self.bind(*var, named, scope);
        }
        self.eval(&lambda.body, scope)
    }

    pub(super) fn catch(
        &mut self,
        place: LineColumn,
        thunk: Traced<'a>,
        handler: Traced<'a>,
    ) -> Replayed<Traced<'a>> {
        let handle = |this: &mut Self| this.call(place, handler, &[Traced::Unknown]);
        match self.catching(|this| this.call(place, thunk, &[]))? {
            Tried::Gave(value) => Ok(value),
            Tried::Failed => handle(self),
            Tried::Either => self.perhaps(handle),
        }
    }

    /// A loop over `arguments[0]`, which is an array or unknown.
    pub(super) fn each_item(
        &mut self,
        place: LineColumn,
        purpose: Purpose,
        arguments: &[Traced<'a>],
    ) -> Replayed<Traced<'a>> {
        let list = arguments[0];
        let function = arguments[purpose.callback()];
        let before_item = usize::from(purpose.has_total());
        let takes_index = open_parameters(function)? > before_item + 1;
        let turn = |this: &mut Self, all: [Traced<'a>; 3]| {
            let given = &all[1 - before_item..2 + usize::from(takes_index)];
            this.call(place, function, given)
        };
        let Some(length) = list.length() else {
            return self.perhaps(|this| turn(this, [Traced::Unknown; 3]));
        };

        let mut total = arguments[1];
        let mut kept = Vec::new();
        let mut is_known = true;
        for index in 0..length {
            let item = self
                .store
                .part(list, TracedKey::Index(index))
                .ok_or(Stop::Lost)?;
            let all = [total, item, Traced::plain(Ref::Integer(index as i64))];
            let may_have_stopped = !is_known && purpose.stops_at().is_some();
            let answer = if may_have_stopped {
                self.perhaps(|this| turn(this, all))?
            } else {
                turn(self, all)?
            };
            match (purpose, answer.truth()) {
                (Purpose::Reduce, _) => total = answer,
                (Purpose::Map, _) => kept.push(answer),
                (_, None) => is_known = false,
                (Purpose::FlatMap, _) if answer.length().is_none() => kept.push(answer),
                (Purpose::FlatMap, _) => kept.extend(self.store.items(answer)?),
                (Purpose::Filter, Some(true)) => kept.push(item),
                (Purpose::Find, Some(true)) => return Ok(item),
                (_, Some(holds)) if purpose.stops_at() == Some(holds) => return Ok(truth(holds)),
                _ => {}
            }
            meter::reserve(size_of_val(kept.as_slice()), 0)?;
        }
        Ok(match purpose {
            _ if !is_known => Traced::Unknown,
            Purpose::Map | Purpose::FlatMap | Purpose::Filter => {
                Traced::Array(self.store.parts(kept))
            }
            Purpose::Reduce => total,
            Purpose::Some | Purpose::Every => truth(purpose == Purpose::Every),
            Purpose::Find => *arguments.get(2).unwrap_or(&Traced::plain(Ref::Undefined)),
        })
    }

    pub(super) fn sort(
        &mut self,
        place: LineColumn,
        list: Traced<'a>,
        before: Traced<'a>,
    ) -> Replayed<Traced<'a>> {
        let any_pair = |this: &mut Self| this.call(place, before, &[Traced::Unknown; 2]);
        if list.length().is_none() {
            return self.perhaps(any_pair);
        }
        let items = self.store.items(list)?;
        let mut sorting = Sorting::of(items.len())?;
        while let Some([a, b]) = sorting.next_pair() {
            match self.call(place, before, &[items[a], items[b]])?.truth() {
                Some(is_ahead) => sorting.answer(is_ahead),
                None => return self.perhaps(any_pair),
            }
        }
        let sorted = sorting.finish().map(|index| items[index]).collect();
        Ok(Traced::Array(self.store.parts(sorted)))
    }
}

fn is_no_function(value: Traced<'_>) -> bool {
    value.kinds().is_some_and(|kinds| kinds != Kinds::FUNCTION)
}

fn is_native(callee: Traced<'_>) -> bool {
    let given = callee.data().and_then(Ref::as_function);
    matches!(callee, Traced::Native) || given.is_some_and(Function::is_host)
}

/// As [`Function::open_parameters`], of the functions that can be followed.
fn open_parameters(mut function: Traced<'_>) -> Replayed<usize> {
    let mut filled = 0;
    while let Traced::Partial([callee, first @ ..]) = function {
        meter::step()?;
        filled += first.len();
        function = *callee;
    }
    Ok(match function {
        Traced::Lambda(lambda, _) => lambda.required().saturating_sub(filled),
        _ => 0,
    })
}
