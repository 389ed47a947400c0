//! Building a rule's result item by item, with no list in between.

use lion_core::error::{Error, Result};
use lion_core::limits::meter;
use lion_core::value::{ArrayBuilder, Value};
use lion_core::view::{Data, Ref, output};

use super::Site;

/// A longer list is not made room for in one go, since a loop may fail early.
const MAX_ROOM: usize = 1 << 12;

/// The items so far of an array that a rule returns as a `T`.
pub struct Answers<T> {
    items: Items<T>,
    count: usize,
    /// The error for the first item that does not fit. An error of the rule itself comes before it.
    unfit: Option<Error>,
}

enum Items<T> {
    Built(T),
    /// For a type that is only built from a whole array.
    Boxed(ArrayBuilder),
}

impl<T: Data> Answers<T> {
    /// An empty array that is likely to get `room` items.
    #[inline(always)]
    pub fn with_room(room: usize) -> Self {
        let built = T::empty_list(room.min(MAX_ROOM));
        Self {
            items: built.map_or_else(|| Items::Boxed(ArrayBuilder::default()), Items::Built),
            count: 0,
            unfit: None,
        }
    }

    /// Appends `item`. This only fails at a limit.
    #[inline(always)]
    pub fn push(&mut self, item: Ref<'_>) -> Result<()> {
        match &mut self.items {
            Items::Boxed(array) => return array.push(item.to_value()),
            Items::Built(list) => {
                if let Err(error) = list.build_item(item)
                    && self.unfit.is_none()
                {
                    self.unfit = Some(output::at_item(self.count, error));
                }
            }
        }
        self.count += 1;
        if self.count.is_multiple_of(MAX_ROOM) {
            meter::work(MAX_ROOM)?;
            meter::reserve(0, self.count * size_of::<Value>())?;
        }
        Ok(())
    }

    /// The result of the rule, whose errors belong to `site`.
    #[inline(always)]
    pub fn finish(self, site: &Site) -> Result<T> {
        match (self.items, self.unfit) {
            (_, Some(error)) => Err(site.unfit(error)),
            (Items::Built(list), None) => Ok(list),
            (Items::Boxed(array), None) => site.answer_owned(array.finish().into()),
        }
    }
}
