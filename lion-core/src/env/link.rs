//! One program's global names, resolved to one environment's slots.

use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering};
use std::sync::{Arc, OnceLock};

use super::Run;
use super::globals::{Globals, PRIVATE, Slot};
use crate::builtin::Builtin;
use crate::error::{Error, ErrorKind, Result};
use crate::function::Function;
use crate::value::{Text, Value};

/// A string of a program that may be bound in its environment.
pub struct Global {
    /// Its name in the environment.
    pub key: Text,
    /// The string as written.
    pub text: Text,
    /// What it means while unbound, if not itself.
    pub builtin: Option<&'static Builtin>,
    /// What the program's fast paths take for granted about it.
    pub assumption: Assumption,
}

/// What a fast path takes for granted about a [`Global`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Assumption {
    /// Nothing.
    None,
    /// It is unbound, and so a builtin or text.
    Unbound,
    /// It holds what this program's only definition of it gives.
    Own,
}

impl Global {
    /// The key of `text` as a definition of the imported file `file`.
    pub fn private_key(file: &str, text: &str) -> Text {
        format!("{PRIVATE}{file}{PRIVATE}{text}").into()
    }
}

/// A program's globals, sorted by key.
#[derive(Clone)]
pub enum Names {
    /// Those of emitted code.
    Compiled(&'static [Global]),
    /// Those of an interpreted program, and its identity.
    Loaded(Arc<[Global]>, u64),
}

impl Names {
    /// The names of an interpreted program, with an identity that no other program has.
    pub fn loaded(globals: Vec<Global>) -> Self {
        // Odd, where the address of a compiled table is even.
        static NEXT: AtomicU64 = AtomicU64::new(1);
        Self::Loaded(globals.into(), NEXT.fetch_add(2, Ordering::Relaxed))
    }

    /// Tells this program from every other in the process.
    #[inline]
    pub(super) fn id(&self) -> u64 {
        match self {
            Self::Compiled(globals) => globals.as_ptr().addr() as u64,
            Self::Loaded(_, id) => *id,
        }
    }

    /// The globals, sorted by key.
    #[inline(always)]
    pub fn globals(&self) -> &[Global] {
        match self {
            Self::Compiled(globals) => globals,
            Self::Loaded(globals, _) => globals,
        }
    }
}

/// Gives a program its globals by index. Unbound strings get no slot, so text costs an
/// environment nothing.
pub struct Link {
    names: Names,
    globals: Arc<Globals>,
    slots: Box<[OnceLock<Arc<Slot>>]>,
    /// How many of the environment's slots have been looked at, and at which version.
    seen: AtomicUsize,
    seen_version: AtomicU64,
    /// The version at which the assumptions were checked, above the bits of a [`Standing`].
    verdict: AtomicU64,
    /// The global that last broke its assumption, and most likely still does.
    suspect: AtomicUsize,
}

impl Link {
    pub(super) fn new(names: Names, globals: Arc<Globals>) -> Self {
        let slots = names.globals().iter().map(|_| OnceLock::new()).collect();
        let seen = AtomicUsize::new(0);
        let seen_version = AtomicU64::new(0);
        let verdict = AtomicU64::new(u64::MAX);
        Self {
            names,
            globals,
            slots,
            seen,
            seen_version,
            verdict,
            suspect: AtomicUsize::new(0),
        }
    }

    #[inline(always)]
    fn slot(&self, index: usize) -> Option<&Arc<Slot>> {
        if self.seen_version.load(Ordering::Acquire) != self.globals.version() {
            self.catch_up();
        }
        self.slots[index].get()
    }

    /// Finds the names bound since the last time, by searching from the shorter side.
    #[cold]
    fn catch_up(&self) {
        let version = self.globals.version();
        let table = self.globals.table();
        let names = self.names.globals();
        let new = table
            .slots
            .get(self.seen.load(Ordering::Acquire)..)
            .unwrap_or_default();
        let found = |index: usize, slot: &Arc<Slot>| {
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
        let ended = match self.slots[index].get() {
            Some(slot) => self.globals.write(slot, value, self.names.id()),
            None => self
                .globals
                .define(&self.names.globals()[index].key, value, self.names.id()),
        };
        if let Some(version) = ended {
            self.carry_verdict(version, index);
        }
    }

    /// Keeps a good verdict across the program's own definition of a global, which ended `version`.
    /// Checking everything again after each would take quadratic time.
    fn carry_verdict(&self, version: u64, index: usize) {
        let verdict = |version: u64, standing: Standing| version << 2 | standing as u64;
        for before in [Standing::Untouched, Standing::Holds] {
            let after = match self.names.globals()[index].assumption {
                Assumption::Own => before,
                Assumption::None => Standing::Holds,
                Assumption::Unbound => return,
            };
            let old = verdict(version, before);
            let new = verdict(version + 1, after);
            _ = self
                .verdict
                .compare_exchange(old, new, Ordering::Release, Ordering::Relaxed);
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
        let verdict = self.verdict.load(Ordering::Acquire);
        match verdict ^ (version << 2) {
            0 => Standing::Untouched,
            1 => Standing::Holds,
            2 => Standing::Broken,
            _ => self.verify(version),
        }
    }

    #[cold]
    fn verify(&self, version: u64) -> Standing {
        let mut standing = Standing::Untouched;
        let globals = self.names.globals();
        let suspect = self.suspect.load(Ordering::Relaxed);
        for index in (suspect..globals.len()).chain(0..suspect) {
            match (globals[index].assumption, self.slot(index)) {
                (Assumption::None | Assumption::Unbound, None) => {}
                (Assumption::Own, Some(slot)) if slot.writer() == self.names.id() => {}
                (Assumption::None, Some(_)) => standing = Standing::Holds,
                _ => {
                    self.suspect.store(index, Ordering::Relaxed);
                    standing = Standing::Broken;
                    break;
                }
            }
        }
        self.verdict
            .store(version << 2 | standing as u64, Ordering::Release);
        standing
    }
}

/// How a program's assumptions stand.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Standing {
    /// They hold, and every other string of the program is unbound as well.
    Untouched,
    /// They hold.
    Holds,
    /// At least one does not.
    Broken,
}

fn unsupplied(name: &str) -> Error {
    Error::new(
        ErrorKind::Unbound,
        format!("the host does not supply `{name}`, which `define-native` asks for"),
    )
}

fn unassignable(name: &str) -> String {
    format!("`set!` cannot assign `{name}`, which is not bound")
}
