//! The strings of a program that its environment may bind.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use super::globals::PRIVATE;
use crate::builtin::Builtin;
use crate::value::Text;

/// A string of a program that may be bound in its environment.
#[derive(Clone)]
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
    Loaded(Arc<[Global]>, Writer),
}

impl Names {
    /// The names of an interpreted program, with an identity that no other program has.
    pub fn loaded(globals: Vec<Global>) -> Self {
        Self::Loaded(globals.into(), Writer::next_interpreted())
    }

    /// Tells this program from every other in the process.
    #[inline]
    pub(super) fn writer(&self) -> Writer {
        match self {
            Self::Compiled(globals) => Writer::compiled(globals),
            Self::Loaded(_, writer) => *writer,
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

/// Who gave a global its value: the host, or one program of all those in the process.
///
/// It is one word, so that a slot can hold it atomically. The address of a compiled program's table
/// is even and not 0, so the host has 0 and interpreted programs have the odd numbers.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Writer(pub(super) u64);

impl Writer {
    pub(super) const HOST: Self = Self(0);

    #[inline]
    fn compiled(globals: &'static [Global]) -> Self {
        Self(globals.as_ptr().addr() as u64)
    }

    fn next_interpreted() -> Self {
        static NEXT_ODD: AtomicU64 = AtomicU64::new(1);
        Self(NEXT_ODD.fetch_add(2, Ordering::Relaxed))
    }
}
