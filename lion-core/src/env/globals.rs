//! The slots of an environment. No lock here is held while host or Lion code runs.

use std::collections::HashMap;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, PoisonError, RwLock, RwLockReadGuard};

use super::names::Writer;
use crate::limits::Charge;
use crate::value::{Text, Value};

/// Starts the key of a name that is private to an imported file.
pub(super) const PRIVATE: char = '\0';

#[derive(Default)]
pub(super) struct Globals {
    table: RwLock<NameTable>,
    /// Grows when a name is first bound or gets a new writer, but not on every write.
    version: AtomicU64,
}

/// Names are never removed, so a link can catch up by reading the end of `slots`.
#[derive(Default)]
pub(super) struct NameTable {
    pub(super) slots: Vec<Arc<BoundName>>,
    index: HashMap<Text, usize>,
}

/// One bound name.
pub(super) struct BoundName {
    pub(super) key: Text,
    value: RwLock<Value>,
    /// The last [`Writer`].
    writer: AtomicU64,
    _charge: Charge,
}

impl NameTable {
    pub(super) fn find(&self, key: &str) -> Option<&Arc<BoundName>> {
        self.index.get(key).map(|index| &self.slots[*index])
    }
}

impl Globals {
    #[inline(always)]
    pub(super) fn version(&self) -> u64 {
        self.version.load(Ordering::Acquire)
    }

    pub(super) fn table(&self) -> RwLockReadGuard<'_, NameTable> {
        self.table.read().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn find(&self, key: &str) -> Option<Arc<BoundName>> {
        self.table().find(key).cloned()
    }

    pub(super) fn names(&self) -> Vec<String> {
        let table = self.table();
        table
            .slots
            .iter()
            .filter(|slot| !slot.key.starts_with(PRIVATE))
            .map(|slot| slot.key.to_string())
            .collect()
    }

    /// Binds `key`. If that changes the version, it gives the version just before the change.
    pub(super) fn define(&self, key: &Text, value: Value, writer: Writer) -> Option<u64> {
        let mut table = self.table.write().unwrap_or_else(PoisonError::into_inner);
        if let Some(slot) = table.find(key).cloned() {
            drop(table);
            return self.write(&slot, value, writer);
        }
        let _charge = Charge::new(2 * size_of::<BoundName>());
        let slot = BoundName {
            key: key.clone(),
            value: RwLock::new(value),
            writer: AtomicU64::new(writer.0),
            _charge,
        };
        let index = table.slots.len();
        table.slots.push(Arc::new(slot));
        table.index.insert(key.clone(), index);
        Some(self.version.fetch_add(1, Ordering::Release))
    }

    /// Assigns `slot`. If that changes the version, it gives the version just before the change.
    pub(super) fn write(&self, slot: &BoundName, value: Value, writer: Writer) -> Option<u64> {
        let mut held = slot.value.write().unwrap_or_else(PoisonError::into_inner);
        let old = std::mem::replace(&mut *held, value);
        // Under the lock, so that whoever reads the new value also sees the new version.
        let outdated = (slot.writer() != writer).then(|| {
            slot.writer.store(writer.0, Ordering::Relaxed);
            self.version.fetch_add(1, Ordering::Release)
        });
        drop(held);
        drop(old);
        outdated
    }

    pub(super) fn clear(&self) {
        let table =
            std::mem::take(&mut *self.table.write().unwrap_or_else(PoisonError::into_inner));
        for slot in &table.slots {
            self.write(slot, Value::NULL, slot.writer());
        }
    }
}

impl BoundName {
    #[inline(never)]
    pub(super) fn read(&self) -> Value {
        self.value
            .read()
            .unwrap_or_else(PoisonError::into_inner)
            .clone()
    }

    pub(super) fn writer(&self) -> Writer {
        Writer(self.writer.load(Ordering::Relaxed))
    }
}
