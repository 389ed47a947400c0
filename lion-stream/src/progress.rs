//! Shows how far a long run has come, on a terminal.

use std::io::IsTerminal;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

use crate::messages;

const DELAY: Duration = Duration::from_millis(500);
const INTERVAL: Duration = Duration::from_millis(100);

pub(crate) struct Progress {
    total: u64,
    read: Arc<AtomicU64>,
    records: u64,
    due: Instant,
}

impl Progress {
    /// `None` unless all inputs are files, a terminal shows messages, and results go elsewhere.
    pub(crate) fn new(inputs: &[PathBuf], read: &Arc<AtomicU64>) -> Option<Self> {
        if inputs.is_empty() || !std::io::stderr().is_terminal() || std::io::stdout().is_terminal()
        {
            return None;
        }
        let size = |path: &PathBuf| {
            path.metadata()
                .ok()
                .filter(|file| file.is_file())
                .map(|file| file.len())
        };
        let total = inputs
            .iter()
            .map(size)
            .sum::<Option<u64>>()
            .filter(|total| *total > 0)?;
        Some(Self {
            total,
            read: Arc::clone(read),
            records: 0,
            due: Instant::now() + DELAY,
        })
    }

    pub(crate) fn advance(&mut self, records: u64) {
        self.records += records;
        if Instant::now() >= self.due {
            self.due = Instant::now() + INTERVAL;
            let percent = self.read.load(Ordering::Relaxed).min(self.total) * 100 / self.total;
            messages::status(&format!(
                "{percent}% of {:.1} MB read, {} records",
                self.total as f64 / 1e6,
                self.records
            ));
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        messages::status("");
    }
}
