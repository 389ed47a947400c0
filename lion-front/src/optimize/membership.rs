//! Looks for a value in a long constant list by binary search.
//!
//! ```text
//! ["in", x, ["quote", ["m", "b", "a", …]]]      [lookup, x, ["a", "b", "m", …], [true, …], false]
//! ```

use crate::tree::{Expr, Kind};
use lion_core::limits::meter;
use lion_core::ordering;
use lion_core::value::compare::order_scalars;
use lion_core::value::{Array, Kinds, Value};
use lion_core::view::Ref;
use lion_library::{Role, form};

/// Below this many constants, testing them in turn is as fast.
const LONG: usize = 12;

/// Each use of a named list is sorted on its own, so a small program can ask for very much work.
const MAX_WEIGHT: usize = 4_000_000;
/// Under a memory limit, the sorted copies may take about a fifth of what is left.
const BYTES_LEFT_PER_KEY: usize = 256;

pub(super) fn search_long_lists(main: &mut Expr) {
    let mut room = MAX_WEIGHT.min(meter::memory_left() / BYTES_LEFT_PER_KEY);
    main.rewrite(&mut |expr| {
        let Kind::Apply(builtin, arguments) = &mut expr.kind else {
            return;
        };
        let (Role::Membership { item, list }, 2) = (builtin.role, arguments.len()) else {
            return;
        };
        let keys = arguments[list].as_const().and_then(Value::as_array);
        let Some(keys) = keys.filter(|keys| keys.len() > LONG && room > 0) else {
            return;
        };
        room = room.saturating_sub(keys.iter().map(weight).sum());
        if !keys.iter().all(is_key) {
            return;
        }
        let mut keys = keys.to_vec();
        ordering::sort_by(&mut keys, |a, b| {
            order_scalars(Ref::Value(a).shape(), Ref::Value(b).shape())
        });
        let site = &expr.site;
        let results = site.constant(Array::new(vec![true.into(); keys.len()]));
        let keys = site.constant(Array::new(keys));
        let arguments = [arguments[item].take(), keys, results, site.constant(false)];
        *expr = site.apply(&form::lookup::ENTRY, arguments);
    });
}

fn weight(key: &Value) -> usize {
    1 + key.as_str().map_or(0, str::len) / 64
}

/// Whether being equal to `constant` is the same as sorting with it.
fn is_key(constant: &Value) -> bool {
    let scalars = Kinds::NULL
        .or(Kinds::BOOL)
        .or(Kinds::NUMBER)
        .or(Kinds::STRING);
    Ref::Value(constant).kinds().overlaps(scalars) && !constant.as_f64().is_some_and(f64::is_nan)
}
