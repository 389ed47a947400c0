//! Building a rule's result item by item, with no list in between.

use lion_core::error::{Error, Result};
use lion_core::limits::meter;
use lion_core::value::{ArrayBuilder, Value};
use lion_core::view::{Data, Ref};

use super::Site;

/// A longer list is not made room for in one go, since a loop may fail early.
const MAX_ROOM: usize = 1 << 12;

/// The items so far of an array that a rule returns as a `T`.
pub struct Answers<T> {
    /// Present if `T` is a list, and all items so far have fitted.
    built: Option<T>,
    /// For a type that is only built from a whole array.
    boxed: ArrayBuilder,
    /// The error for the first item that does not fit. An error of the rule itself comes before it.
    unfit: Option<Error>,
}

impl<T: Data> Answers<T> {
    /// An empty array that is likely to get `room` items.
    #[inline(always)]
    pub fn with_room(room: usize) -> Self {
        Self {
            built: T::empty_list(room.min(MAX_ROOM)),
            boxed: ArrayBuilder::default(),
            unfit: None,
        }
    }

    /// The optimiser knows this, though not what is in `built`.
    #[inline(always)]
    fn is_list() -> bool {
        T::empty_list(0).is_some()
    }

    /// Appends `item`. This only fails at a limit.
    #[inline(always)]
    pub fn push(&mut self, item: Ref<'_>) -> Result<()> {
        if !Self::is_list() {
            return self.boxed.push(item.to_value());
        }
        let Some(list) = &mut self.built else {
            return Ok(());
        };
        match list.build_item(item) {
            Ok(count) if count.is_multiple_of(MAX_ROOM) => {
                meter::work(MAX_ROOM)?;
                meter::reserve(0, count * size_of::<Value>())
            }
            Ok(_) => Ok(()),
            Err(error) => {
                self.unfit = Some(error);
                self.built = None;
                Ok(())
            }
        }
    }

    /// The result of the rule, whose errors belong to `site`.
    #[inline(always)]
    pub fn finish(self, site: &Site) -> Result<T> {
        match (self.built, self.unfit) {
            (_, Some(error)) => Err(site.unfit(error)),
            (Some(list), None) => Ok(list),
            (None, None) => site.answer_owned(self.boxed.finish().into()),
        }
    }
}
