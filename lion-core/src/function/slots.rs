//! Room for the arguments and variables of one call.

use std::mem::ManuallyDrop;

use crate::limits::Charge;
use crate::value::Value;

/// Empties values that are not dropped otherwise, without a call for each.
struct Cleared<'a>(&'a mut [Value]);

impl Drop for Cleared<'_> {
    #[inline(always)]
    fn drop(&mut self) {
        self.0
            .iter_mut()
            .filter(|value| !value.is_inline())
            .for_each(|value| *value = Value::NULL);
    }
}

/// Lends `count` empty values, from the stack if they are few.
#[inline(always)]
pub fn with_slots<T>(count: usize, work: impl FnOnce(&mut [Value]) -> T) -> T {
    let mut three;
    let mut eight;
    let mut many;
    let slots = Cleared(match count {
        0..=3 => {
            three = const { ManuallyDrop::new([Value::NULL; 3]) };
            &mut three[..count]
        }
        4..=8 => {
            eight = const { ManuallyDrop::new([Value::NULL; 8]) };
            &mut eight[..count]
        }
        _ => {
            many = (
                vec![Value::NULL; count],
                Charge::new(count * size_of::<Value>()),
            );
            &mut many.0
        }
    });
    work(slots.0)
}
