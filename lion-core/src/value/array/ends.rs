//! Adding items at either end of an array.

use super::growth::{Growing, Growth, Ticket};
use super::{Array, ArrayItems, bytes};
use crate::error::Result;
use crate::limits::{Charge, meter};
use crate::value::{Contents, Value};
use crate::view::List;

/// Items that go before and after those of an array.
#[derive(Clone, Default)]
pub(in crate::value) struct Ends {
    front: Vec<Value>,
    back: Vec<Value>,
}

impl Array {
    /// Appends `more`. Over a loop, this takes time in proportion to `more` alone.
    pub fn concat(mut self, more: List<'_>) -> Result<Self> {
        if more.is_empty() {
            return Ok(self);
        }
        let total = self.length() + more.len();
        if let Some((items, start)) = self.own_items() {
            let missing = total.saturating_sub(items.values.capacity());
            meter::reserve(missing * size_of::<Value>(), bytes(total))?;
            meter::work(more.len())?;
            items.append(start, more.values());
            return Ok(self);
        }
        if !self.redeem_ticket() {
            let items = self.iter().cloned().chain(more.values());
            return Self::collect(total, items).map(Self::with_ticket);
        }
        Self::permit(more.len())?;
        self.grow(|ends| {
            let mut contents = Contents::DATA;
            for value in more.values() {
                // Each value may bring memory of its own.
                meter::reserve(0, 0)?;
                contents = contents.and(value.contents());
                ends.back.push(value);
            }
            Ok(contents)
        })
    }

    /// Like [`Array::concat`], but it adds to the front of `more` if that is the longer one.
    pub fn join(self, more: Self) -> Result<Self> {
        if self.items.get().is_none() {
            return Ok(more);
        }
        if self.length() >= more.length() || !more.redeem_ticket() {
            return self.concat(List::Values(&more));
        }
        Self::permit(self.len())?;
        more.grow(|ends| {
            ends.front.splice(..0, self.iter().cloned());
            Ok(self.contents())
        })
    }

    /// `add` makes additions, and gives what they contain.
    fn grow(self, add: impl FnOnce(&mut Ends) -> Result<Contents>) -> Result<Self> {
        let mut growth = match self.deferred() {
            Some(deferred) if self.start == 0 => deferred.resume(self.is_only_owner())?,
            Some(deferred) => Growth::on(deferred.settled().clone().skip(self.start)),
            None => Growth::on(self.clone()),
        };
        let contents = self.contents().and(add(&mut growth.additions)?);
        drop(self);
        growth.finish(|deferred| {
            Self::of(ArrayItems {
                values: Vec::new(),
                deferred: Some(deferred),
                contents,
                ticket: Ticket::issued(),
                charge: Charge::new(bytes(0)),
            })
        })
    }

    /// The items and the place of the first, if they can be changed in place.
    #[inline]
    fn own_items(&mut self) -> Option<(&mut ArrayItems, &mut usize)> {
        let items = self.items.get_mut()?;
        items.deferred.is_none().then_some((items, &mut self.start))
    }

    fn redeem_ticket(&self) -> bool {
        let redeem = |items: &ArrayItems| items.ticket.redeem();
        self.length() >= Self::LARGE && self.items.get().is_some_and(redeem)
    }

    fn with_ticket(mut self) -> Self {
        if self.length() >= Self::LARGE
            && let Some((items, _)) = self.own_items()
        {
            items.ticket = Ticket::issued();
        }
        self
    }
}

impl ArrayItems {
    #[inline]
    fn append(&mut self, start: &mut usize, more: impl Iterator<Item = Value>) {
        // A queue that is read with `tail` must not keep what it has given up.
        if *start > self.values.len() / 2 {
            self.values.drain(..std::mem::take(start));
        }
        for value in more {
            self.contents = self.contents.and(value.contents());
            self.values.push(value);
        }
        self.ticket = Ticket::issued();
        self.charge.set(bytes(self.values.capacity()));
    }

    /// Fills the places before `start`, and makes room for later calls if there are too few.
    fn prepend(&mut self, start: &mut usize, mut front: Vec<Value>) {
        if front.len() > *start {
            let room = front.len() + (self.values.len() - *start) / 2;
            let empty = std::iter::repeat_n(Value::NULL, room);
            self.values.splice(..*start, empty);
            *start = room;
        }
        self.contents = self.contents.and(Contents::of(&front));
        *start -= front.len();
        self.values[*start..][..front.len()].swap_with_slice(&mut front);
    }
}

impl Growing for Array {
    type Additions = Ends;

    const LARGE: usize = 24;

    #[inline]
    fn length(&self) -> usize {
        match self.deferred() {
            Some(deferred) => deferred.length - self.start,
            None => self.len(),
        }
    }

    fn added_length(ends: &Ends) -> usize {
        ends.front.len() + ends.back.len()
    }

    fn bytes(length: usize) -> usize {
        bytes(length)
    }

    fn steps(length: usize) -> usize {
        length
    }

    fn is_only_owner(&self) -> bool {
        self.items.is_only_one()
    }

    fn with_additions(mut self, Ends { front, back }: Ends) -> Self {
        let Some((items, start)) = self.own_items() else {
            let all = front.into_iter().chain(self.iter().cloned()).chain(back);
            return Self::new(all.collect()).with_ticket();
        };
        items.prepend(start, front);
        items.append(start, back.into_iter());
        self
    }
}
