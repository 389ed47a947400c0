//! The only values that change in place, and so the only way to a reference cycle.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};

use crate::env::{Run, RunId};
use crate::error::{Error, ErrorKind, Result};
use crate::limits::{Charge, stack};
use crate::value::{Contents, Repr, Value};
use crate::view::Ref;

/// A variable that is both assigned and captured, or a `letrec` name that may be read too early.
#[derive(Clone)]
pub struct Cell(Arc<SharedCell>);

struct SharedCell {
    value: Mutex<Option<Value>>,
    born: RunId,
    watched: AtomicBool,
    _charge: Charge,
}

impl Cell {
    /// A cell that holds `value`, or nothing yet.
    pub fn new(run: &Run<'_>, value: Option<Value>) -> Self {
        let _charge = Charge::new(size_of::<SharedCell>());
        Self(Arc::new(SharedCell {
            value: Mutex::new(value),
            born: run.id(),
            watched: AtomicBool::new(false),
            _charge,
        }))
    }

    /// The cell that a closure or frame holds as `value`.
    #[inline]
    pub fn of(value: &Value) -> &Self {
        match &value.0 {
            Repr::Cell(cell) => cell,
            _ => unreachable!("a variable is a cell wherever it is used, or nowhere"),
        }
    }

    /// The cell in the form that closures and frames hold.
    pub fn to_value(&self) -> Value {
        Value(Repr::Cell(self.clone()))
    }

    /// The value of the variable `name`.
    pub fn get(&self, name: &str) -> Result<Value> {
        let value = self.0.lock().clone();
        value.ok_or_else(|| {
            Error::new(
                ErrorKind::Unbound,
                format!("`{name}` is read before it has a value"),
            )
        })
    }

    /// Assigns the variable.
    pub fn set(&self, run: &Run<'_>, value: Value) {
        self.watch(run, &value);
        // Dropped after the lock is released, since dropping can run host code.
        let old = self.0.lock().replace(value);
        drop(old);
    }

    /// A cycle can only close when a cell is given a value that reaches a cell. Such a cell is noted,
    /// and emptied when its run or its environment ends.
    fn watch(&self, run: &Run<'_>, value: &Value) {
        if !value.contents().has(Contents::CELL) {
            return;
        }
        if self.0.born != run.id() {
            run.outlives(value);
        }
        if !self.0.watched.swap(true, Ordering::Relaxed) {
            run.watch(WeakCell(Arc::downgrade(&self.0)));
        }
    }
}

impl SharedCell {
    fn lock(&self) -> MutexGuard<'_, Option<Value>> {
        self.value.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn clear(&self) {
        let value = self.lock().take();
        stack::release(&mut Some(value));
    }
}

impl Drop for SharedCell {
    fn drop(&mut self) {
        self.clear();
    }
}

/// A cell that may be part of a cycle.
pub(crate) struct WeakCell(Weak<SharedCell>);

impl WeakCell {
    /// Adds this to `list`, which sheds freed cells before it grows.
    pub(crate) fn add_to(self, list: &mut Vec<Self>) {
        if list.len() == list.capacity() {
            list.retain(|cell| cell.0.strong_count() > 0);
            list.reserve(list.len());
        }
        list.push(self);
    }

    /// Breaks any cycle through the cell.
    pub(crate) fn clear(self) {
        if let Some(cell) = self.0.upgrade() {
            cell.clear();
        }
    }
}

/// What `delay` makes: a function of no arguments that runs its body once.
pub struct Promise {
    thunk: Cell,
    result: Cell,
}

impl Promise {
    /// A promise of what `thunk` gives.
    pub fn new(run: &Run<'_>, thunk: Value) -> Self {
        Self {
            thunk: Cell::new(run, Some(thunk)),
            result: Cell::new(run, None),
        }
    }

    /// No lock is held while the body runs. If it is forced twice at once, the first result stays.
    pub(super) fn force(&self, run: &Run<'_>) -> Result<Value> {
        let thunk = self.thunk.0.lock().clone();
        let Some(thunk) = thunk else {
            return self.result.get("delay");
        };
        let value = super::call(run, Ref::Value(&thunk), &mut [])?;
        self.result.watch(run, &value);
        let first = self
            .result
            .0
            .lock()
            .get_or_insert_with(|| value.clone())
            .clone();
        self.thunk.0.clear();
        Ok(first)
    }
}
