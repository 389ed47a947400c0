//! Running paths and object patterns.

use super::loan::copy;
use super::node::{FieldTests, KeyPath, Node};
use super::walk::Frame;
use lion_core::error::Result;
use lion_core::value::{Kinds, Value};
use lion_core::view::Ref;
use lion_core::view::path::Spare;
use lion_front::tree::Reading;
use lion_library::{form, object};

impl Frame<'_> {
    #[inline(never)]
    pub(super) fn path(&mut self, target: &Node, route: &KeyPath) -> Result<Value> {
        let target = self.eval(target)?;
        self.follow(Ref::Value(&target), route, &Spare::default())
            .map(Ref::to_value)
    }

    /// What is at the end of `route` from `target`.
    #[inline(always)]
    pub fn follow<'d>(
        &self,
        target: Ref<'d>,
        route: &KeyPath,
        spare: &'d Spare,
    ) -> Result<Ref<'d>> {
        let KeyPath {
            keys,
            reading,
            site,
        } = route;
        let read = match reading {
            Reading::Members => Ref::member,
            Reading::Peek => Ref::peek,
            _ => Ref::field,
        };
        let found = keys
            .iter()
            .try_fold(target, |value, key| read(value, key, spare));
        let error = match (found, reading) {
            (Some(found), _) => return Ok(found),
            (None, Reading::GetPath(text)) => object::no_path(target, text),
            (None, Reading::Target) => form::no_key(&keys[0]),
            (None, Reading::Get) if target.as_container().is_none() => {
                object::get::ENTRY.mismatch(0, target)
            }
            (None, _) => return Ok(Ref::Undefined),
        };
        Err(self.locate(site, error))
    }

    #[inline(never)]
    pub(super) fn pattern(&mut self, target: &Node, pattern: &FieldTests) -> Result<bool> {
        let target = self.eval(target)?;
        self.test_fields(Ref::Value(&target), pattern)
    }

    fn test_fields(&mut self, target: Ref<'_>, pattern: &FieldTests) -> Result<bool> {
        for (key, slot, _) in &pattern.fields {
            match target.member(key, &Spare::default()) {
                Some(field) => self.slots[*slot] = copy(field),
                None => return Ok(false),
            }
        }
        self.passes_tests(target, pattern)
    }

    /// The rest of a pattern, once the fields of `target` are bound.
    pub fn passes_tests(&mut self, target: Ref<'_>, pattern: &FieldTests) -> Result<bool> {
        let mut all = target.kinds() == Kinds::OBJECT;
        for (.., test) in &pattern.fields {
            all &= (all || !pattern.is_lazy) && self.test(test)?;
        }
        Ok(all)
    }
}
