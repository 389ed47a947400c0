//! One program's global names, resolved to one environment's slots.

use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering};
use std::sync::{Arc, OnceLock};

use super::Run;
use super::globals::{BoundName, Globals};
use super::names::{Assumption, Names};
use super::standing::{Standing, Verdict};
use crate::error::{Error, ErrorKind, Result};
use crate::function::Function;
use crate::value::Value;

/// Gives a program its globals by index. Unbound strings get no slot, so text costs an
/// environment nothing.
pub struct Link {
    names: Names,
    globals: Arc<Globals>,
    slots: Box<[OnceLock<Arc<BoundName>>]>,
    /// How many of the environment's slots have been looked at, and at which version.
    seen: AtomicUsize,
    seen_version: AtomicU64,
    verdict: Verdict,
    /// The global that last broke its assumption, and most likely still does.
    suspect: AtomicUsize,
}

impl Link {
    pub(super) fn new(names: Names, globals: Arc<Globals>) -> Self {
        Self {
            slots: names.globals().iter().map(|_| OnceLock::new()).collect(),
            names,
            globals,
            seen: AtomicUsize::new(0),
            seen_version: AtomicU64::new(0),
            verdict: Verdict::none(),
            suspect: AtomicUsize::new(0),
        }
    }

    #[inline(always)]
    fn slot(&self, index: usize) -> Option<&Arc<BoundName>> {
        if self.seen_version.load(Ordering::Acquire) != self.globals.version() {
            self.catch_up();
        }
        self.slots[index].get()
    }

    /// Finds the slots that were added since the last time. It looks up whichever are fewer, the new
    /// slots among the program's names, or the names among the slots.
    #[cold]
    fn catch_up(&self) {
        let version = self.globals.version();
        let table = self.globals.table();
        let names = self.names.globals();
        let new = table
            .slots
            .get(self.seen.load(Ordering::Acquire)..)
            .unwrap_or_default();
        let found = |index: usize, slot: &Arc<BoundName>| {
            self.slots[index].get_or_init(|| Arc::clone(slot));
        };
        if new.len() <= names.len() {
            for slot in new {
                if let Ok(index) =
                    names.binary_search_by(|global| global.key.as_str().cmp(&slot.key))
                {
                    found(index, slot);
                }
            }
        } else {
            for (index, global) in names.iter().enumerate() {
                if let Some(slot) = table.find(&global.key) {
                    found(index, slot);
                }
            }
        }
        self.seen.fetch_max(table.slots.len(), Ordering::Release);
        self.seen_version.fetch_max(version, Ordering::Release);
    }

    /// Whether a global is bound.
    #[inline(always)]
    pub fn is_bound(&self, index: usize) -> bool {
        self.slot(index).is_some()
    }

    /// The value of a global, if it is bound.
    #[inline(always)]
    pub fn bound(&self, index: usize) -> Option<Value> {
        self.slot(index).map(|slot| slot.read())
    }

    /// The value of a global: its binding, else the builtin of that name, else the string itself.
    #[inline]
    pub fn get(&self, index: usize) -> Value {
        if let Some(value) = self.bound(index) {
            return value;
        }
        let global = &self.names.globals()[index];
        global.builtin.map_or_else(
            || global.text.clone().into(),
            |builtin| Function::builtin(builtin).into(),
        )
    }

    /// Whether this program was the last to write the global `key`.
    pub(crate) fn wrote(&self, key: &str) -> bool {
        let slot = self.globals.find(key);
        slot.is_some_and(|slot| slot.writer() == self.names.writer())
    }

    /// `define-native`: fails unless the global is bound.
    pub fn require(&self, index: usize) -> Result<()> {
        self.slot(index)
            .map(drop)
            .ok_or_else(|| unsupplied(&self.names.globals()[index].text))
    }

    /// `define`.
    pub fn define(&self, run: &Run<'_>, index: usize, value: Value) {
        let value = run.import(value);
        run.outlives(&value);
        let outdated = match self.slots[index].get() {
            Some(slot) => self.globals.write(slot, value, self.names.writer()),
            None => {
                self.globals
                    .define(&self.names.globals()[index].key, value, self.names.writer())
            }
        };
        if let Some(version) = outdated {
            self.carry_verdict(version, index);
        }
    }

    /// The program's own definition of the global at `index` moved the globals on from `version`.
    /// If its assumptions held then, this works out how they stand now from that one global, since
    /// checking them all after each definition would take quadratic time.
    fn carry_verdict(&self, version: u64, index: usize) {
        for before in [Standing::Untouched, Standing::Holds] {
            let after = match self.names.globals()[index].assumption {
                Assumption::Own => before,
                Assumption::None => Standing::Holds,
                Assumption::Unbound => return,
            };
            self.verdict.carry(version, before, after);
        }
    }

    /// `set!` on a global.
    pub fn assign(&self, run: &Run<'_>, index: usize, value: Value) -> Result<()> {
        if self.slot(index).is_none() {
            return Err(Error::new(
                ErrorKind::Unbound,
                unassignable(&self.names.globals()[index].text),
            ));
        }
        self.define(run, index, value);
        Ok(())
    }

    /// Whether every assumption of the program's fast paths holds now.
    #[inline(always)]
    pub fn holds(&self) -> bool {
        self.standing() != Standing::Broken
    }

    /// How the assumptions of the program stand now.
    #[inline(always)]
    pub fn standing(&self) -> Standing {
        let version = self.globals.version();
        self.verdict
            .at(version)
            .unwrap_or_else(|| self.verify(version))
    }

    #[cold]
    fn verify(&self, version: u64) -> Standing {
        let mut standing = Standing::Untouched;
        let globals = self.names.globals();
        let suspect = self.suspect.load(Ordering::Relaxed);
        for index in (suspect..globals.len()).chain(0..suspect) {
            match (globals[index].assumption, self.slot(index)) {
                (Assumption::None | Assumption::Unbound, None) => {}
                (Assumption::Own, Some(slot)) if slot.writer() == self.names.writer() => {}
                (Assumption::None, Some(_)) => standing = Standing::Holds,
                _ => {
                    self.suspect.store(index, Ordering::Relaxed);
                    standing = Standing::Broken;
                    break;
                }
            }
        }
        self.verdict.set(version, standing);
        standing
    }
}

fn unsupplied(name: &str) -> Error {
    Error::new(
        ErrorKind::Unbound,
        format!("the host does not supply `{name}`, which `define-native` or a table asks for"),
    )
}

fn unassignable(name: &str) -> String {
    format!("`set!` cannot assign `{name}`, which is not bound")
}
