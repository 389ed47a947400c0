//! Shortcuts for the reads, arithmetic and tests that most rules consist of.
//!
//! A shortcut borrows instead of cloning and keeps numbers and booleans unboxed. It has no effects,
//! so at anything unusual it gives `None`, and the general node runs instead and reports any error.

mod double;
mod fields;
mod truth;

use std::sync::Arc;

pub(super) use double::{Double, MAX_LOOKUP_SUBJECTS};
pub(super) use fields::{Fields, Wanted};
pub(super) use truth::{Pairing, Truth};

use super::walk::Frame;
use lion_core::value::{Kept, Repr, Text, Value};

/// What a shortcut can read.
#[derive(Clone, Copy)]
pub(super) struct View<'v> {
    frame: &'v Frame<'v>,
    /// The field or item that the innermost pattern or loop is at.
    focus: &'v Value,
    /// The total of the innermost `reduce`.
    total: f64,
}

impl<'v> View<'v> {
    #[inline(always)]
    pub(super) fn of(frame: &'v Frame<'v>) -> Self {
        Self {
            frame,
            focus: const { &Value::UNDEFINED },
            total: 0.0,
        }
    }
}

/// A key, and its tag.
pub(super) struct Key(Text, u8);

impl Key {
    pub(super) fn new(key: &Text) -> Self {
        Self(key.clone(), key.tag())
    }

    /// `None` for anything but a plain object.
    #[inline(always)]
    fn find_in<'v>(&self, value: &'v Value) -> Option<Option<&'v Value>> {
        let object = value.as_object()?;
        Some(
            object
                .get_at_once(&self.0, self.1)
                .unwrap_or_else(|| object.search(&self.0)),
        )
    }
}

/// A string of the program: quoted, or itself for as long as the global at this index is unbound.
pub(super) struct Literal {
    pub(super) text: Value,
    pub(super) global: Option<usize>,
    /// Whether it is inside a fast path, which has checked the globals on entry.
    pub(super) is_guarded: bool,
}

impl Literal {
    #[inline(always)]
    fn get(&self, frame: &Frame<'_>) -> Option<&Value> {
        let is_text = (self.is_guarded && frame.is_untouched)
            || self.global.is_none_or(|global| frame.is_unbound(global));
        is_text.then_some(&self.text)
    }

    #[inline(always)]
    fn text(&self, view: View<'_>) -> Option<&Text> {
        match &self.get(view.frame)?.0 {
            Repr::Text(text) => Some(text),
            _ => None,
        }
    }
}

/// A value that is already somewhere.
#[repr(u8)]
pub(super) enum Peek {
    Const(Value),
    Slot(usize),
    Focus,
    Text(Literal),
    Captured(usize),
    /// What is computed once, after the general node has done that.
    Kept(Arc<Kept>),
    /// Keys of plain objects from a slot, or else from the focus, and whether a missing one gives `undefined`.
    Path(Option<usize>, Vec<Key>, bool),
    /// Like `Path`, from any other value.
    Below(Box<Peek>, Vec<Key>, bool),
    /// The item of an array at this index, which counts from the end if it is negative.
    Item(Box<Peek>, isize),
}

impl Peek {
    #[inline(always)]
    pub(super) fn get<'v>(&'v self, view: View<'v>) -> Option<&'v Value> {
        match self {
            Self::Focus => Some(view.focus),
            Self::Slot(slot) => view.frame.slots.get(*slot),
            Self::Path(slot, keys, is_optional) => follow(
                slot.map_or(Some(view.focus), |slot| view.frame.slots.get(slot))?,
                keys,
                *is_optional,
            ),
            _ => self.get_further(view.frame, view.focus),
        }
    }

    fn get_further<'v>(&'v self, frame: &'v Frame<'v>, focus: &'v Value) -> Option<&'v Value> {
        match self {
            Self::Const(value) => Some(value),
            Self::Text(literal) => literal.get(frame),
            Self::Kept(kept) => kept.get(),
            Self::Captured(index) => Some(frame.this?.captured(*index)),
            Self::Below(target, keys, is_optional) => follow(
                target.get(View {
                    frame,
                    focus,
                    total: 0.0,
                })?,
                keys,
                *is_optional,
            ),
            Self::Item(list, index) => {
                let items = list
                    .get(View {
                        frame,
                        focus,
                        total: 0.0,
                    })?
                    .as_array()?;
                items.get(if *index < 0 { items.len() } else { 0 }.checked_add_signed(*index)?)
            }
            _ => None,
        }
    }
}

/// It calls nothing while the keys are found at once, and so needs no stack frame.
#[inline(never)]
fn follow<'v>(mut value: &'v Value, mut keys: &[Key], is_optional: bool) -> Option<&'v Value> {
    while let [Key(key, tag), rest @ ..] = keys {
        let Some(Some(field)) = value.as_object()?.get_at_once(key, *tag) else {
            return search(value, keys, is_optional);
        };
        (value, keys) = (field, rest);
    }
    Some(value)
}

#[inline(never)]
fn search<'v>(mut value: &'v Value, keys: &[Key], is_optional: bool) -> Option<&'v Value> {
    for key in keys {
        value = match key.find_in(value)? {
            Some(field) => field,
            None => return is_optional.then_some(const { &Value::UNDEFINED }),
        };
    }
    Some(value)
}
