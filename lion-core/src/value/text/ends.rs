//! Adding text at either end of a long string.

use std::sync::Arc;

use super::{Buffer, INLINE, Text, TextRange, TextStorage};
use crate::error::Result;
use crate::limits::{Charge, meter};
use crate::value::array::growth::{Deferred, Growing, Growth, Ticket};

/// What goes before and after a string.
#[derive(Clone, Default)]
pub(in crate::value) struct Ends {
    front: String,
    back: String,
}

impl Text {
    /// Appends `more`. Over a loop, this takes time in proportion to `more` alone.
    #[inline]
    pub fn concat(self, more: &str) -> Result<Self> {
        if self.is_inline() && self.len() + more.len() <= INLINE {
            Ok(Self::inline(&self, more))
        } else {
            self.concat_long(more)
        }
    }

    fn concat_long(mut self, more: &str) -> Result<Self> {
        if more.is_empty() {
            return Ok(self);
        }
        let total = self.length() + more.len();
        if let Some(buffer) = self.own_buffer() {
            meter::reserve(total.saturating_sub(buffer.string.capacity()), total)?;
            meter::scan(more.len())?;
            buffer.append(more);
            return Ok(self);
        }
        if self.redeem_ticket() {
            return self.grow(more, |ends| ends.back.push_str(more));
        }
        meter::reserve(total, total)?;
        meter::scan(total)?;
        Ok(Self::of_parts(&[&self, more]))
    }

    /// Like [`Text::concat`], but it adds to the front of `more` if that is the longer one.
    #[inline]
    pub fn join(self, more: Self) -> Result<Self> {
        if self.length() < more.length() && more.redeem_ticket() {
            more.grow(&self, |ends| ends.front.insert_str(0, &self))
        } else {
            self.concat(&more)
        }
    }

    /// `add` puts `piece` among the additions.
    fn grow(self, piece: &str, add: impl FnOnce(&mut Ends)) -> Result<Self> {
        meter::reserve(piece.len(), self.length() + piece.len())?;
        meter::scan(piece.len())?;
        let mut growth = match self.deferred() {
            Some(deferred) => deferred.resume(self.is_only_owner())?,
            None => Growth::on(self.clone()),
        };
        drop(self);
        add(&mut growth.additions);
        growth.finish(|deferred| Self::grown(String::new(), TextRange::Deferred(deferred)))
    }

    fn of_parts(parts: &[&str]) -> Self {
        Self::grown(parts.concat(), TextRange::Plain)
    }

    fn grown(string: String, layout: TextRange) -> Self {
        Self(TextStorage::Shared(Arc::new(Buffer {
            charge: Charge::new(Buffer::bytes(&string)),
            string,
            layout,
            ticket: Ticket::issued(),
        })))
    }

    #[inline]
    fn buffer(&self) -> Option<&Arc<Buffer>> {
        match &self.0 {
            TextStorage::Shared(buffer) => Some(buffer),
            _ => None,
        }
    }

    #[inline]
    fn deferred(&self) -> Option<&Deferred<Self>> {
        match &self.buffer()?.layout {
            TextRange::Deferred(deferred) => Some(deferred),
            _ => None,
        }
    }

    /// The buffer, if it can be changed in place.
    fn own_buffer(&mut self) -> Option<&mut Buffer> {
        let TextStorage::Shared(buffer) = &mut self.0 else {
            return None;
        };
        Arc::get_mut(buffer).filter(|buffer| !matches!(buffer.layout, TextRange::Deferred(_)))
    }

    #[inline]
    fn redeem_ticket(&self) -> bool {
        self.length() >= Self::LARGE && self.buffer().is_some_and(|buffer| buffer.ticket.redeem())
    }
}

impl Buffer {
    fn append(&mut self, more: &str) {
        self.string.push_str(more);
        self.ticket = Ticket::issued();
        self.charge.set(Self::bytes(&self.string));
    }

    /// Overwrites the end of the padding, and makes room for later calls if there is too little.
    fn prepend(&mut self, front: &str) {
        let mut padding = match self.layout {
            TextRange::Padded(padding) => padding,
            _ => 0,
        };
        if front.len() > padding {
            let room = front.len() + (self.string.len() - padding) / 2;
            self.string.replace_range(..padding, &" ".repeat(room));
            padding = room;
        }
        let start = padding - front.len();
        self.string.replace_range(start..padding, front);
        self.layout = TextRange::Padded(start);
    }
}

impl Growing for Text {
    type Additions = Ends;

    const LARGE: usize = 1024;

    #[inline]
    fn length(&self) -> usize {
        self.deferred()
            .map_or_else(|| self.len(), |deferred| deferred.length)
    }

    fn added_length(ends: &Ends) -> usize {
        ends.front.len() + ends.back.len()
    }

    fn bytes(length: usize) -> usize {
        length
    }

    fn steps(length: usize) -> usize {
        length / super::BYTES_PER_STEP
    }

    fn is_only_owner(&self) -> bool {
        self.buffer()
            .is_some_and(|buffer| Arc::strong_count(buffer) == 1)
    }

    fn with_additions(mut self, Ends { front, back }: Ends) -> Self {
        let Some(buffer) = self.own_buffer() else {
            return Self::of_parts(&[&front, &self, &back]);
        };
        if !front.is_empty() {
            buffer.prepend(&front);
        }
        buffer.append(&back);
        self
    }
}
