//! Hash tables that are quick in a macro.
//!
//! Cargo does not optimise macros, and there the standard hash would be half of the walk's time.

use std::collections::{HashMap, HashSet};
use std::hash::{BuildHasher, Hasher, RandomState};

/// A map whose hash takes one multiplication for each number.
pub type QuickMap<K, V> = HashMap<K, V, QuickHasher>;
/// A set whose hash takes one multiplication for each number.
pub type QuickSet<T> = HashSet<T, QuickHasher>;

/// 2⁶⁴ over the golden ratio, whose multiples spread evenly.
const MULTIPLIER: u128 = 0x9e37_79b9_7f4a_7c15;

/// A hasher, and the seed of others. That is random, so that no rule can choose keys that collide.
#[derive(Clone, Copy)]
pub struct QuickHasher(u64);

impl Default for QuickHasher {
    fn default() -> Self {
        Self(RandomState::new().hash_one(()))
    }
}

impl BuildHasher for QuickHasher {
    type Hasher = Self;

    fn build_hasher(&self) -> Self {
        *self
    }
}

impl Hasher for QuickHasher {
    fn finish(&self) -> u64 {
        self.0
    }

    fn write(&mut self, mut bytes: &[u8]) {
        while let [byte, rest @ ..] = bytes {
            self.write_u8(*byte);
            bytes = rest;
        }
    }

    fn write_u64(&mut self, number: u64) {
        let product = (self.0 ^ number) as u128 * MULTIPLIER;
        self.0 = product as u64 ^ (product >> 64) as u64;
    }

    fn write_u8(&mut self, number: u8) {
        self.write_u64(number as u64);
    }

    fn write_u32(&mut self, number: u32) {
        self.write_u64(number as u64);
    }

    fn write_usize(&mut self, number: usize) {
        self.write_u64(number as u64);
    }
}
