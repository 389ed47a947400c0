//! Constant folding, by running the builtin itself. What fails or is costly is left for run time.

use super::Simplifier;
use crate::tree::Expr;
use lion_core::env::Run;
use lion_core::limits::{Limits, MAX_NESTING, stack};
use lion_core::value::{Object, Repr, Text, Value};
use lion_library::{Builtin, Effect, Role, array};

/// The most steps for one call, and the most values in its result.
const EFFORT: usize = 500;

fn constants(exprs: &[Expr]) -> Option<Vec<Value>> {
    exprs.iter().map(|expr| expr.as_const().cloned()).collect()
}

impl Simplifier<'_> {
    pub(super) fn fold(&mut self, builtin: &Builtin, arguments: &[Expr]) -> Option<Value> {
        if builtin.effect(arguments.len()) != Effect::Pure || self.fold_room == 0 {
            return None;
        }
        let mut arguments = constants(arguments)?;
        let limits = Limits::new().max_steps(EFFORT as u64).max_memory(1 << 20);
        if matches!(builtin.role, Role::MakeArray) {
            return self.within(usize::MAX, array::make(arguments).into());
        }
        let result = limits.run(|| builtin.call(&Run::default(), &mut arguments));
        self.fold_room = self
            .fold_room
            .saturating_sub(if result.is_ok() { 1 } else { EFFORT });
        self.within(EFFORT, result.ok()?)
    }

    pub(super) fn fold_object(&mut self, keys: &[Text], values: &[Expr]) -> Option<Value> {
        self.within(
            usize::MAX,
            Object::from_distinct(keys.iter().cloned().zip(constants(values)?).collect()).into(),
        )
    }

    /// `value`, if it is data that takes at most `most` parts to write out.
    fn within(&mut self, most: usize, value: Value) -> Option<Value> {
        let allowed = most.min(self.fold_room);
        let mut left = allowed;
        let fits = is_data(&value, &mut left, 0);
        self.fold_room -= allowed - left;
        fits.then_some(value)
    }
}

fn is_data(value: &Value, left: &mut usize, depth: usize) -> bool {
    let cost = 1 + value.as_str().map_or(0, |text| text.len() / 16);
    let fits = cost <= *left && depth < MAX_NESTING;
    *left = left.saturating_sub(cost);
    fits && stack::guard(|| match &value.0 {
        Repr::Array(array) => array.iter().all(|item| is_data(item, left, depth + 1)),
        Repr::Object(object) => object.entries().iter().all(|(key, value)| {
            is_data(&key.clone().into(), left, 0) && is_data(value, left, depth + 1)
        }),
        Repr::Function(_) | Repr::Host(_) | Repr::Cell(_) => false,
        _ => true,
    })
}
