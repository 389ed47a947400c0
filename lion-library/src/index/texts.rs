//! A hash table from the texts that a column names to their classes.

use std::collections::HashMap;

use super::column::Class;

/// The most bytes that a [`Packed`] holds.
const SHORT: usize = 16;
/// A sparse table rarely needs a second look, which the processor would not foresee.
const SLOTS_PER_TEXT: usize = 4;
/// Odd numbers with well mixed bits. The table takes the one that gives the fewest collisions.
const MULTIPLIERS: [u64; 6] = [
    0x9E37_79B9_7F4A_7C15,
    0xBF58_476D_1CE4_E5B9,
    0x94D0_49BB_1331_11EB,
    0xFF51_AFD7_ED55_8CCD,
    0xC4CE_B9FE_1A85_EC53,
    0xD6E8_FEB8_6659_FD93,
];

pub(super) struct Texts {
    /// The short texts, with linear probing. The length is a power of two.
    slots: Vec<TextSlot>,
    multiplier: u64,
    long: HashMap<String, Class>,
    longest: usize,
    /// The class of all other texts.
    other: Class,
}

/// An empty slot has the class of all other texts.
#[derive(Clone, Copy)]
struct TextSlot {
    text: Packed,
    class: Class,
}

/// A short text as words, which are equal only for equal texts.
#[derive(Clone, Copy, Default)]
struct Packed {
    head: u64,
    tail: u64,
    length: usize,
}

impl Packed {
    /// The two words overlap where the text is shorter than both.
    #[inline(always)]
    fn new(text: &str) -> Self {
        let bytes = text.as_bytes();
        let length = bytes.len();
        let [head, tail] =
            if let (Some(head), Some(tail)) = (bytes.first_chunk(), bytes.last_chunk()) {
                [u64::from_le_bytes(*head), u64::from_le_bytes(*tail)]
            } else if let (Some(head), Some(tail)) = (bytes.first_chunk(), bytes.last_chunk()) {
                [
                    u32::from_le_bytes(*head).into(),
                    u32::from_le_bytes(*tail).into(),
                ]
            } else if let (Some(head), Some(tail)) = (bytes.first_chunk(), bytes.last()) {
                [u16::from_le_bytes(*head).into(), u64::from(*tail)]
            } else {
                [bytes.first().copied().unwrap_or_default().into(), 0]
            };
        Self { head, tail, length }
    }

    #[inline(always)]
    fn is(self, other: Self) -> bool {
        self.head == other.head && self.tail == other.tail && self.length == other.length
    }

    /// Folds the halves of a wide product, so that every bit of the text reaches the low bits.
    #[inline(always)]
    fn hash(self, multiplier: u64) -> usize {
        let product = u128::from(self.head ^ self.tail.rotate_left(29)) * u128::from(multiplier);
        (product as u64 ^ (product >> 64) as u64) as usize
    }
}

impl Texts {
    pub(super) fn new<'t>(named: impl Iterator<Item = (&'t str, Class)>, other: Class) -> Self {
        let (short, long): (Vec<_>, Vec<_>) = named.partition(|(text, _)| text.len() <= SHORT);
        let size = (short.len() * SLOTS_PER_TEXT).next_power_of_two();
        let collisions = |multiplier: &u64| {
            let mut is_taken = vec![false; size];
            let collides = |(text, _): &&(&str, Class)| {
                let home = Packed::new(text).hash(*multiplier) % size;
                std::mem::replace(&mut is_taken[home], true)
            };
            short.iter().filter(collides).count()
        };
        let empty = TextSlot {
            text: Packed::default(),
            class: other,
        };
        let mut texts = Self {
            slots: vec![empty; size],
            multiplier: MULTIPLIERS.into_iter().min_by_key(collisions).unwrap_or(1),
            longest: long.iter().map(|(text, _)| text.len()).max().unwrap_or(0),
            long: long
                .into_iter()
                .map(|(text, class)| (text.to_owned(), class))
                .collect(),
            other,
        };
        for (text, class) in short {
            let text = Packed::new(text);
            let place = texts.place(text);
            texts.slots[place] = TextSlot { text, class };
        }
        texts
    }

    #[inline(always)]
    pub(super) fn class(&self, text: &str) -> Class {
        if text.len() <= SHORT {
            self.slots[self.place(Packed::new(text))].class
        } else {
            self.class_of_long(text)
        }
    }

    #[inline(never)]
    fn class_of_long(&self, text: &str) -> Class {
        let found = (text.len() <= self.longest).then(|| self.long.get(text));
        found.flatten().copied().unwrap_or(self.other)
    }

    /// The slot that has `text`, or the empty one where it would go.
    #[inline(always)]
    fn place(&self, text: Packed) -> usize {
        let mask = self.slots.len() - 1;
        let mut place = text.hash(self.multiplier) & mask;
        loop {
            let slot = &self.slots[place];
            if slot.text.is(text) || slot.class == self.other {
                return place;
            }
            place = (place + 1) & mask;
        }
    }
}
