//! One entry from the host into Lion.

use std::cell::{Cell, OnceCell, RefCell};
use std::mem::ManuallyDrop;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use super::{Env, Global, Link, Names};
use crate::function::natives::Natives;
use crate::function::{Parked, Running, WeakCell};
use crate::value::{Contents, Value};

/// Tells which run made a cell.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct RunId(u64);

/// One entry from the host into Lion. When it ends, it frees the cycles that it made, or leaves
/// them to its environment if they may still be in use.
///
/// It starts as a few constant words, so that a rule which needs none of this pays nothing.
pub struct Run<'env> {
    env: Option<&'env Env>,
    /// Dropped by hand, so that a run without any ends without a call.
    state: ManuallyDrop<OnceCell<Box<RunState>>>,
    pub(crate) running: Cell<Running>,
    pub(crate) natives: Option<&'env dyn Natives>,
}

impl Default for Run<'_> {
    #[inline(always)]
    fn default() -> Self {
        Self::new(None)
    }
}

struct RunState {
    id: RunId,
    own_env: OnceCell<Env>,
    watched: RefCell<Vec<WeakCell>>,
    /// Whether a value that reaches a cell was put where it outlives the run.
    outlived: Cell<bool>,
    parked: Cell<Option<Parked>>,
}

impl<'env> Run<'env> {
    /// A run in `env`. A default one has a fresh environment.
    #[inline(always)]
    pub fn within(env: &'env Env) -> Self {
        Self::new(Some(env))
    }

    /// A run with a fresh environment, in which [`Run::call_native`] reaches `natives`.
    #[inline(always)]
    pub fn with_natives(natives: &'env dyn Natives) -> Self {
        let mut run = Self::default();
        run.natives = Some(natives);
        run
    }

    #[inline(always)]
    fn new(env: Option<&'env Env>) -> Self {
        Self {
            env,
            state: ManuallyDrop::default(),
            running: Cell::new(Running::NOTHING),
            natives: None,
        }
    }

    /// The slots for a compiled program's globals, which must not be empty.
    #[inline]
    pub fn link(&self, globals: &'static [Global]) -> Arc<Link> {
        self.env().link(&Names::Compiled(globals))
    }

    /// The environment, which a default run makes on first use.
    pub fn env(&self) -> &Env {
        self.env
            .unwrap_or_else(|| self.state().own_env.get_or_init(Env::new))
    }

    pub(super) fn is_in(&self, env: &Env) -> bool {
        self.env
            .or_else(|| self.state.get()?.own_env.get())
            .is_some_and(|own| own.is(env))
    }

    fn state(&self) -> &RunState {
        static NEXT: AtomicU64 = AtomicU64::new(0);
        self.state.get_or_init(|| {
            let id = RunId(NEXT.fetch_add(1, Ordering::Relaxed));
            Box::new(RunState {
                id,
                own_env: OnceCell::new(),
                watched: RefCell::default(),
                outlived: Cell::new(false),
                parked: Cell::new(None),
            })
        })
    }

    pub(crate) fn id(&self) -> RunId {
        self.state().id
    }

    pub(crate) fn watch(&self, cell: WeakCell) {
        cell.add_to(&mut self.state().watched.borrow_mut());
    }

    pub(crate) fn park(&self, call: Parked) {
        self.state().parked.set(Some(call));
    }

    pub(crate) fn take_parked(&self) -> Option<Parked> {
        self.state.get()?.parked.take()
    }

    /// Notes that `value` may be used after this run.
    #[inline]
    pub(crate) fn outlives(&self, value: &Value) {
        if value.contents().has(Contents::CELL) {
            self.state().outlived.set(true);
        }
    }
}

impl RunState {
    #[cold]
    #[allow(clippy::boxed_local)]
    fn end(self: Box<Self>, env: Option<&Env>) {
        let watched = self.watched.take();
        if !self.outlived.get() {
            watched.into_iter().for_each(WeakCell::clear);
        } else if !watched.is_empty() {
            env.unwrap_or_else(|| self.own_env.get_or_init(Env::new))
                .adopt(watched);
        }
    }
}

impl Drop for Run<'_> {
    #[inline(always)]
    fn drop(&mut self) {
        if let Some(state) = self.state.take() {
            state.end(self.env);
        }
    }
}
