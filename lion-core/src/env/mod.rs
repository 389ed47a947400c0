//! Environments: the global names of a program.
//!
//! Closures reach globals through a [`Link`], which does not keep the environment alive. Only
//! handles do, and functions that leave for the host are given one (see [`boundary`]). When the
//! last handle goes, every slot and watched cell is emptied, which frees all cycles.

pub mod boundary;
mod globals;
mod link;
mod names;
mod run;
mod standing;

use std::collections::BTreeMap;
use std::fmt;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, LazyLock, Mutex, PoisonError, RwLock};

use globals::Globals;
pub use link::Link;
use names::Writer;
pub use names::{Assumption, Global, Names};
pub use run::Run;
pub(crate) use run::RunId;
pub use standing::Standing;

use crate::function::{HostFunction, WeakCell};
use crate::limits::stack;
use crate::value::{Text, Value};

/// An environment that runs ever new programs must not remember them all.
const MAX_CACHED_LINKS: usize = 4096;

/// A set of global names: what the host binds and what programs define.
///
/// Clones share the same names, and any number of threads may use them at once.
#[derive(Clone, Default)]
pub struct Env(Arc<Home>);

#[derive(Default)]
struct Home {
    globals: Arc<Globals>,
    links: RwLock<BTreeMap<Writer, Arc<Link>>>,
    cells: Mutex<Vec<WeakCell>>,
    symbols: AtomicU64,
}

impl Env {
    /// An environment with no names but the library's.
    pub fn new() -> Self {
        Self::default()
    }

    /// The static global map, which blocks share unless they are given another environment.
    pub fn global() -> &'static Self {
        static GLOBAL: LazyLock<Env> = LazyLock::new(Env::new);
        &GLOBAL
    }

    /// Binds `name` to `value`, as data that is never evaluated.
    pub fn set(&self, name: &str, value: impl Into<Value>) {
        let value = Run::within(self).import(value.into());
        self.0.globals.define(&Text::new(name), value, Writer::HOST);
    }

    /// Binds `name` to a Rust function.
    pub fn set_fn<Signature>(
        &self,
        name: &str,
        function: impl HostFunction<Signature> + Send + Sync + 'static,
    ) {
        self.set(name, Value::function(name, function));
    }

    /// The value that the host or a program bound to `name`.
    pub fn get(&self, name: &str) -> Option<Value> {
        Some(boundary::attach(self.0.globals.find(name)?.read(), self))
    }

    /// The bound names, in the order in which they were first bound.
    pub fn names(&self) -> Vec<String> {
        self.0.globals.names()
    }

    /// The slots for one program's names, resolved on its first run here.
    #[doc(hidden)]
    pub fn link(&self, names: &Names) -> Arc<Link> {
        if let Some(link) = self
            .0
            .links
            .read()
            .unwrap_or_else(PoisonError::into_inner)
            .get(&names.writer())
        {
            return Arc::clone(link);
        }
        let link = self.link_once(names);
        let mut links = self.0.links.write().unwrap_or_else(PoisonError::into_inner);
        if links.len() >= MAX_CACHED_LINKS {
            links.clear();
        }
        links.insert(names.writer(), Arc::clone(&link));
        link
    }

    /// The slots for code that runs only once.
    #[doc(hidden)]
    pub fn link_once(&self, names: &Names) -> Arc<Link> {
        Arc::new(Link::new(names.clone(), Arc::clone(&self.0.globals)))
    }

    /// An environment whose `gensym` names differ from those of any other `series`.
    #[doc(hidden)]
    pub fn with_symbols(series: u32) -> Self {
        const SYMBOLS_PER_SERIES: u64 = 1 << 32;
        let env = Self::new();
        let first = u64::from(series) * SYMBOLS_PER_SERIES;
        env.0.symbols.store(first, Ordering::Relaxed);
        env
    }

    #[doc(hidden)]
    pub fn next_symbol(&self) -> u64 {
        self.0.symbols.fetch_add(1, Ordering::Relaxed)
    }

    fn adopt(&self, cells: Vec<WeakCell>) {
        let mut own = self.0.cells.lock().unwrap_or_else(PoisonError::into_inner);
        cells.into_iter().for_each(|cell| cell.add_to(&mut own));
    }

    fn is(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Drop for Home {
    fn drop(&mut self) {
        let cells = self.cells.get_mut().unwrap_or_else(PoisonError::into_inner);
        stack::guard(|| {
            self.globals.clear();
            cells.drain(..).for_each(WeakCell::clear);
        });
    }
}

impl fmt::Debug for Env {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Env").field(&self.names()).finish()
    }
}
