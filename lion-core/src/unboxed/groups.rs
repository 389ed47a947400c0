//! Borrowed items, sorted into named groups.

use std::collections::HashMap;

use crate::error::Result;
use crate::limits::{Charge, meter};
use crate::value::{Object, Text, Value};
use crate::view::{Data, RecordData, Ref};

/// Up to this many groups, comparing keys in turn beats hashing them.
const FEW: usize = 16;

/// An object of arrays, in the order in which the keys first came.
#[derive(Default)]
pub struct Groups<'a> {
    groups: Vec<(Text, Vec<Ref<'a>>)>,
    /// The places of all groups but the first [`FEW`].
    places: Option<HashMap<Text, usize>>,
    charge: Charge,
}

impl<'a> Groups<'a> {
    /// Adds `item` to the group `key`, within the limits in force.
    #[inline]
    pub fn add(&mut self, key: Text, item: Ref<'a>) -> Result<()> {
        meter::scan(key.len())?;
        let first = self
            .groups
            .iter()
            .take(FEW)
            .position(|(other, _)| *other == key);
        let place = first
            .or_else(|| self.later_place(&key))
            .unwrap_or_else(|| self.open(key));
        let items = &mut self.groups[place].1;
        if items.len() == items.capacity() {
            let more = items.len().max(4);
            meter::reserve(more * size_of::<Ref<'_>>(), 0)?;
            items.reserve_exact(more);
            self.charge.add(more * size_of::<Ref<'_>>());
        }
        items.push(item);
        Ok(())
    }

    fn later_place(&self, key: &str) -> Option<usize> {
        self.places.as_ref()?.get(key).copied()
    }

    fn open(&mut self, key: Text) -> usize {
        let place = self.groups.len();
        if place >= FEW {
            self.places
                .get_or_insert_default()
                .insert(key.clone(), place);
        }
        self.charge.add(2 * size_of::<(Text, Vec<Ref<'_>>)>());
        self.groups.push((key, Vec::new()));
        place
    }
}

impl RecordData for Groups<'_> {
    #[inline]
    fn field(&self, key: &str) -> Option<Ref<'_>> {
        let first = self
            .groups
            .iter()
            .take(FEW)
            .position(|(other, _)| other.as_str() == key);
        let place = first.or_else(|| self.later_place(key))?;
        Some(self.groups[place].1.view())
    }

    #[inline]
    fn each_field<'a>(&'a self, visit: &mut dyn FnMut(&'a str, Ref<'a>)) {
        for (key, items) in &self.groups {
            visit(key, items.view());
        }
    }
}

#[diagnostic::do_not_recommend]
impl Data for Groups<'_> {
    #[inline(always)]
    fn view(&self) -> Ref<'_> {
        Ref::Record(self)
    }
}

#[doc(hidden)]
impl From<Groups<'_>> for Value {
    fn from(groups: Groups<'_>) -> Self {
        let entries = groups
            .groups
            .into_iter()
            .map(|(key, items)| (key, items.into()));
        Object::from_distinct(entries.collect()).into()
    }
}
