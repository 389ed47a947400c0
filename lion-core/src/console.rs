//! Where `console/log` and `console/log-json` write: standard output, unless replaced.

use std::cell::RefCell;
use std::io::Write;
use std::sync::{Arc, PoisonError, RwLock};

use crate::error::{Error, Result};
use crate::limits::{Charge, meter};

type Sink = Arc<dyn Fn(&str) + Send + Sync>;

static SINK: RwLock<Option<Sink>> = RwLock::new(None);

thread_local! {
    static CAPTURED: RefCell<Option<Captured>> = const { RefCell::new(None) };
}

#[derive(Default)]
struct Captured {
    entries: Vec<String>,
    charge: Charge,
}

/// Sends every entry, from any thread, to `sink` instead of standard output.
pub fn set_sink(sink: impl Fn(&str) + Send + Sync + 'static) {
    let sink: Sink = Arc::new(sink);
    let old = SINK
        .write()
        .unwrap_or_else(PoisonError::into_inner)
        .replace(sink);
    drop(old);
}

/// Runs `work` and returns what it logged on this thread, one entry per call, instead of sending
/// it to the sink. The entries count towards a memory limit.
pub fn capture<T>(work: impl FnOnce() -> T) -> (T, Vec<String>) {
    struct Restore(Option<Captured>);
    impl Drop for Restore {
        fn drop(&mut self) {
            CAPTURED.set(self.0.take());
        }
    }

    let _outer = Restore(CAPTURED.replace(Some(Captured::default())));
    let result = work();
    (result, CAPTURED.take().unwrap_or_default().entries)
}

/// Logs one entry.
pub fn write(entry: &str) -> Result<()> {
    meter::scan(entry.len())?;
    let captured = CAPTURED.with_borrow_mut(|captured| {
        captured.as_mut().map(|captured| {
            captured.charge.add(entry.len() + size_of::<String>());
            captured.entries.push(entry.to_owned());
        })
    });
    if captured.is_some() {
        return Ok(());
    }
    // The lock is released before the sink runs, so a sink may run Lion or replace itself.
    let sink = SINK.read().unwrap_or_else(PoisonError::into_inner).clone();
    match sink {
        Some(sink) => sink(entry),
        None => writeln!(std::io::stdout().lock(), "{entry}")
            .map_err(|cause| Error::from_host("the console", cause.into()))?,
    }
    Ok(())
}
