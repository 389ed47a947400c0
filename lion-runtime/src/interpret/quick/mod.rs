//! Shortcuts for the reads, arithmetic and tests that most rules consist of.
//!
//! A shortcut borrows instead of cloning and keeps numbers and booleans unboxed. It has no effects,
//! so at anything unusual it gives `None`, and the general node runs instead and reports any error.

#![allow(missing_docs, reason = "a shortcut is named after what it stands for")]

mod cursor;
mod double;
mod fields;
mod truth;

use std::sync::Arc;

use cursor::Cursor;
pub use double::Double;
pub(super) use double::MAX_LOOKUP_SUBJECTS;
pub(super) use fields::{Criterion, Fields, SharedReads};
pub(super) use truth::Pairing;
pub use truth::Truth;

use super::walk::Frame;
use lion_core::value::{Kept, Repr, Text, Value};
use lion_core::view::Ref;

/// What a shortcut can read.
#[derive(Clone, Copy)]
pub struct View<'v, 'f, C: Cursor<'v> + 'f> {
    frame: &'v Frame<'v>,
    /// The field or item that the innermost pattern or loop is at.
    focus: C::Focus<'f>,
    /// The total of the innermost `reduce`.
    total: f64,
}

impl<'v> View<'v, 'v, &'v Value> {
    /// A view for a shortcut that reads no loans.
    #[inline(always)]
    pub(super) fn of(frame: &'v Frame<'v>) -> Self {
        Self::at(frame, const { &Value::UNDEFINED })
    }
}

impl<'v> View<'v, 'v, Ref<'v>> {
    /// A view for a shortcut that reads loans.
    #[inline(always)]
    pub fn lent(frame: &'v Frame<'v>) -> Self {
        Self::at(frame, &Ref::Undefined)
    }
}

impl<'v, 'f, C: Cursor<'v>> View<'v, 'f, C> {
    #[inline(always)]
    fn at(frame: &'v Frame<'v>, focus: C::Focus<'f>) -> Self {
        Self {
            frame,
            focus,
            total: 0.0,
        }
    }

    #[inline(always)]
    fn with_focus<'g>(self, focus: C::Focus<'g>) -> View<'v, 'g, C> {
        View {
            frame: self.frame,
            focus,
            total: self.total,
        }
    }
}

/// A key, and its tag.
#[derive(PartialEq)]
pub struct TaggedKey(Text, u8);

impl TaggedKey {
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
pub struct Literal {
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
    fn text(&self, frame: &Frame<'_>) -> Option<&Text> {
        match &self.get(frame)?.0 {
            Repr::Text(text) => Some(text),
            _ => None,
        }
    }
}

/// A value that is already somewhere.
#[repr(u8)]
pub enum Peek {
    Const(Value),
    Slot(usize),
    Focus,
    Text(Literal),
    Captured(usize),
    /// The loan at this level.
    Lent(usize),
    /// What is computed once, after the general node has done that.
    Kept(Arc<Kept>),
    /// Keys of plain objects from a slot, or else from the focus, and whether a missing one gives `undefined`.
    Path(Option<usize>, Vec<TaggedKey>, bool),
    /// Like `Path`, from the loan at this level.
    LentPath(usize, Vec<TaggedKey>, bool),
    /// Like `Path`, from any other value.
    Below(Box<Peek>, Vec<TaggedKey>, bool),
    /// The item of an array at this index, which counts from the end if it is negative.
    Item(Box<Peek>, isize),
}

impl Peek {
    #[inline(always)]
    pub fn get<'v, C: Cursor<'v>>(&'v self, view: View<'v, '_, C>) -> Option<C> {
        C::peek(self, view)
    }

    /// What is neither in a slot or a loan, nor the focus, nor a path from those.
    fn get_further<'v, C: Cursor<'v>>(
        &'v self,
        frame: &'v Frame<'v>,
        focus: C::Focus<'_>,
    ) -> Option<C> {
        let view = View::<C>::at(frame, focus);
        match self {
            Self::Const(value) => Some(C::of(value)),
            Self::Text(literal) => literal.get(frame).map(C::of),
            Self::Kept(kept) => kept.get().map(C::of),
            Self::Captured(index) => Some(C::of(frame.this?.captured(*index))),
            Self::Below(target, keys, is_optional) => target.get(view)?.follow(keys, *is_optional),
            Self::Item(list, index) => {
                let (length, item_at) = list.get(view)?.items()?;
                let start = if *index < 0 { length } else { 0 };
                item_at(start.checked_add_signed(*index)?)
            }
            _ => None,
        }
    }
}
