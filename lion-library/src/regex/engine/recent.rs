//! The patterns that this thread used last, each with its cache. They count as held memory.

use std::cell::RefCell;
use std::collections::HashMap;
use std::hash::BuildHasher;
use std::sync::Arc;

use regex_automata::meta::Cache;

use super::compile::{Compiled, PatternSource};
use crate::Builtin;
use lion_core::error::Result;
use lion_core::limits::{Charge, meter};

const MAX_BYTES: usize = 32 << 20;
/// Under a memory limit, the patterns beside the last one may take this fraction of it.
const SHARE_OF_LIMIT: usize = 2;
const CACHED_BYTES_PER_STEP: usize = 32;

struct RecentPattern {
    compiled: Arc<Compiled>,
    cache: Cache,
    cache_bytes: usize,
    bytes: usize,
    last_use: u64,
    charge: Charge,
}

#[derive(Default)]
struct Recent {
    /// By the hash of the source, which a borrowed source can give without being copied.
    entries: HashMap<u64, Box<RecentPattern>>,
    bytes: usize,
    uses: u64,
}

thread_local! {
    static RECENT: RefCell<Recent> = RefCell::default();
}

/// Lends the compiled pattern and its cache to `search`, which must not run Lion code.
pub fn lend<T>(
    builtin: &Builtin,
    source: PatternSource<'_>,
    search: impl FnOnce(&Arc<Compiled>, &mut Cache) -> Result<T>,
) -> Result<T> {
    meter::scan(source.pattern.len() + source.flags.len())?;
    RECENT.with_borrow_mut(|recent| {
        let key = recent.entries.hasher().hash_one(source);
        let mut entry = match recent.take(key) {
            Some(entry) if entry.compiled.source() == source => entry,
            _ => RecentPattern::new(source.compile(builtin)?),
        };
        let result = search(&entry.compiled, &mut entry.cache);
        let grown = entry.weigh();
        recent.keep(key, entry);
        meter::work(grown / CACHED_BYTES_PER_STEP).and(result)
    })
}

impl RecentPattern {
    fn new(compiled: Compiled) -> Box<Self> {
        let mut entry = Box::new(Self {
            cache: compiled.regex.create_cache(),
            compiled: Arc::new(compiled),
            cache_bytes: 0,
            bytes: 0,
            last_use: 0,
            charge: Charge::default(),
        });
        entry.weigh();
        entry
    }

    /// Charges what it holds now, and gives the bytes that its cache has grown by.
    fn weigh(&mut self) -> usize {
        let before = self.cache_bytes;
        // A cache that was cleared keeps its memory.
        self.cache_bytes = before.max(self.cache.memory_usage());
        // The engine counts what its tables hold, and they have room for up to twice that.
        let bytes = self.compiled.bytes() + self.cache_bytes + self.cache_bytes.min(1 << 20);
        self.charge.set(bytes);
        self.bytes = bytes;
        self.cache_bytes - before
    }
}

impl Recent {
    fn take(&mut self, key: u64) -> Option<Box<RecentPattern>> {
        let entry = self.entries.remove(&key)?;
        self.bytes -= entry.bytes;
        Some(entry)
    }

    fn keep(&mut self, key: u64, mut entry: Box<RecentPattern>) {
        let share = meter::memory_limit().map(|limit| limit / SHARE_OF_LIMIT);
        let most = share.map_or(MAX_BYTES, |share| share.min(MAX_BYTES));
        while self.bytes + entry.bytes > most
            && let Some(oldest) = self.oldest()
        {
            self.take(oldest);
        }
        self.uses += 1;
        entry.last_use = self.uses;
        self.bytes += entry.bytes;
        self.entries.insert(key, entry);
    }

    fn oldest(&self) -> Option<u64> {
        let oldest = self.entries.iter().min_by_key(|(_, entry)| entry.last_use);
        oldest.map(|(key, _)| *key)
    }
}
