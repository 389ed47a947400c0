//! Builtins on traced values. Those that only move values about are followed by their role, so that
//! each value keeps its origin. The other pure ones are run.

use super::code::LineColumn;
use super::reads::length_of;
use super::replay::{Replay, Replayed, Stop, truth};
use super::traced::{Origin, Traced, TracedKey};
use lion_core::builtin::{Effect, Looking, Purpose, Relation, Role};
use lion_core::env::Run;
use lion_core::error::ErrorKind;
use lion_core::limits::meter;
use lion_core::value::{Kinds, Value};
use lion_library::Builtin;

impl<'a> Replay<'a> {
    pub(super) fn builtin(
        &mut self,
        place: LineColumn,
        builtin: &'static Builtin,
        given: &[Traced<'a>],
    ) -> Replayed<Traced<'a>> {
        let arguments = &given[..given.len().min(builtin.most().unwrap_or(usize::MAX))];
        if arguments.len() < builtin.fewest() {
            return Err(Stop::Failed);
        }
        self.suspect_arguments(place, Some(builtin), arguments)?;
        let is_refused = |(index, argument): (usize, &Traced<'_>)| {
            let kinds = argument.kinds().zip(builtin.parameter(index));
            kinds.is_some_and(|(found, parameter)| !found.overlaps(parameter.kinds))
        };
        if arguments.iter().enumerate().any(is_refused) {
            return Err(Stop::Failed);
        }
        self.by_role(place, builtin, arguments)
    }

    fn by_role(
        &mut self,
        place: LineColumn,
        builtin: &'static Builtin,
        arguments: &[Traced<'a>],
    ) -> Replayed<Traced<'a>> {
        let or_unknown = |holds: Option<bool>| Ok(holds.map_or(Traced::Unknown, truth));
        let are_arrays = arguments.iter().all(|list| list.length().is_some());
        match (builtin.role, arguments) {
            (Role::Read(reach), [whole, key, default @ ..]) => {
                self.read(place, reach, *whole, *key, default.first().copied())
            }
            (Role::Item, [list, rest @ ..]) => self.item(*list, rest),
            (Role::Keyed(step), [list, _]) => {
                let keys = self.each_item(place, Purpose::Map, arguments)?;
                self.builtin(place, step, &[*list, keys])
            }
            (Role::Length, [list]) if are_arrays => Ok(length_of(*list)),
            (Role::MakeArray, _) => Ok(Traced::Array(self.store.parts(arguments.to_vec()))),
            (Role::Concat, [_, ..]) if are_arrays => {
                let mut items = Vec::new();
                for list in arguments {
                    items.extend(self.store.items(*list)?);
                }
                Ok(Traced::Array(self.store.parts(items)))
            }
            (Role::TypeTest(wanted), [value]) => {
                or_unknown(value.kinds().map(|kinds| kinds.overlaps(wanted)))
            }
            (Role::Negation, [value]) => or_unknown(value.truth().map(|holds| !holds)),
            (Role::Comparison(Relation::Equal), [a, b])
                if a.kinds().zip(b.kinds()).is_some_and(|(a, b)| a != b) =>
            {
                Ok(truth(false))
            }
            (Role::Check(wanted, _), [value]) => match value.kinds() {
                Some(kinds) if !kinds.overlaps(wanted) => Err(Stop::Failed),
                kinds => or_unknown(kinds.map(|_| true)),
            },
            (Role::Loop(purpose), _) => self.each_item(place, purpose, arguments),
            (Role::Sort, [list, before]) => self.sort(place, *list, *before),
            (Role::Partial { first }, [callee, ..]) => {
                let parts = [&[*callee], &arguments[first..]].concat();
                Ok(Traced::Partial(self.store.parts(parts)))
            }
            (Role::Call { first }, [callee, ..]) => self.call(place, *callee, &arguments[first..]),
            (Role::Catch, [thunk, handler]) => self.catch(place, *thunk, *handler),
            (Role::Match, [test, value]) if test.kinds() == Some(Kinds::FUNCTION) => {
                self.attempt(|this| this.call(place, *test, &[*value]))
            }
            (Role::Identity, [value]) => Ok(*value),
            _ => match builtin.effect(arguments.len()) {
                Effect::Pure => self.pure(builtin, arguments),
                Effect::Reads | Effect::Writes => Ok(Traced::Unknown),
                Effect::Unknown if arguments.first().is_some_and(|on| on.is_host_object()) => {
                    self.run_host()
                }
                Effect::Unknown => Err(Stop::Lost),
            },
        }
    }

    fn pure(
        &mut self,
        builtin: &'static Builtin,
        arguments: &[Traced<'a>],
    ) -> Replayed<Traced<'a>> {
        if let [list, rest @ ..] = arguments
            && let Some(length) = list.length()
            && matches!(builtin.looks_at, Looking::SomeItems | Looking::Surface)
        {
            return self.on_indexes(builtin, *list, length, rest);
        }
        let Some(values) = self.store.lend_all(arguments)? else {
            return Ok(Traced::Unknown);
        };
        let result = self.store.keep(apply(builtin, values)?);
        Ok(match arguments {
            [text] if text.kinds() == Some(Kinds::STRING) && result.kinds() == Kinds::NULL => {
                self.store.traced(result, Origin::Unread(builtin, *text))
            }
            _ => self.store.recall(result),
        })
    }

    /// Runs a builtin that does not look into the items of `list`, with their indexes in their place.
    fn on_indexes(
        &mut self,
        builtin: &Builtin,
        list: Traced<'a>,
        length: usize,
        rest: &[Traced<'a>],
    ) -> Replayed<Traced<'a>> {
        let Some(mut values) = self.store.lend_all(rest)? else {
            return Ok(Traced::Unknown);
        };
        meter::work(length)?;
        values.insert(0, Value::array(0..length));
        let result = apply(builtin, values)?;
        if builtin.looks_at == Looking::Surface {
            return Ok(Traced::plain(self.store.keep(result)));
        }
        let item = |index: &Value| {
            self.store
                .part(list, TracedKey::Index(index.as_f64()? as usize))
        };
        let items = result
            .as_array()
            .and_then(|all| all.iter().map(item).collect());
        Ok(Traced::Array(self.store.parts(items.ok_or(Stop::Lost)?)))
    }
}

fn apply(builtin: &Builtin, mut arguments: Vec<Value>) -> Replayed<Value> {
    builtin
        .call(&Run::default(), &mut arguments)
        .map_err(|error| match error.kind() {
            ErrorKind::Limit => Stop::Lost,
            _ => Stop::Failed,
        })
}
