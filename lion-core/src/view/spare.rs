//! The owner of what is read from host objects.

use std::cell::{OnceCell, RefCell};
use std::mem::ManuallyDrop;

use typed_arena::Arena;

use super::{Ref, rarely};
use crate::limits::Charge;
use crate::value::{HostObject, Number, Repr, Value};

/// Owns the fields that host objects compute, so that reading them can borrow like any other read.
///
/// Each function and loop turn has its own, unless what it reads outlives it.
#[derive(Default)]
pub struct Spare(ManuallyDrop<OnceCell<Box<Kept>>>);

struct Kept {
    values: Arena<Value>,
    charge: RefCell<Charge>,
}

/// A field of a host object.
enum Computed<'a> {
    Number(Number),
    Other(&'a Value),
}

static BOOLEANS: [Value; 2] = [Value(Repr::Bool(false)), Value(Repr::Bool(true))];

/// Written out so that an empty one, as nearly all are, goes without a call.
impl Drop for Spare {
    #[inline(always)]
    fn drop(&mut self) {
        #[cold]
        #[allow(clippy::boxed_local)]
        fn release(_kept: Box<Kept>) {}

        if let Some(kept) = self.0.take() {
            release(kept);
        }
    }
}

impl Spare {
    /// Lends `value` for as long as this lives.
    #[cold]
    pub(super) fn keep(&self, value: Value) -> &Value {
        let kept = self.0.get_or_init(|| {
            Box::new(Kept {
                values: Arena::with_capacity(1),
                charge: RefCell::default(),
            })
        });
        kept.charge.borrow_mut().add(size_of::<Value>());
        kept.values.alloc(value)
    }

    /// The optimiser sees that it gives just two variants, and so leaves the code for JSON and
    /// structs out of all that follows a read of a `Value`.
    #[inline(always)]
    pub(super) fn field(&self, host: &dyn HostObject, key: &str) -> Option<Ref<'_>> {
        Some(match rarely(move || self.computed(host, key))? {
            Computed::Number(number) => Ref::Number(number),
            Computed::Other(value) => Ref::Value(value),
        })
    }

    fn computed(&self, host: &dyn HostObject, key: &str) -> Option<Computed<'_>> {
        Some(match host.field(key)? {
            Value(Repr::Number(number)) => Computed::Number(number),
            Value(Repr::Bool(truth)) => Computed::Other(&BOOLEANS[usize::from(truth)]),
            other => Computed::Other(self.keep(other)),
        })
    }
}
