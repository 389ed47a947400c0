//! The thread's record of the steps so far.

use std::cell::RefCell;
use std::sync::Arc;

use crate::explanation::{Explanation, Seen, Step};
use crate::point::Point;
use crate::snapshot::Snapshot;
use lion_core::limits::Charge;
use lion_core::ordering;
use lion_core::value::Text;

const MAX_STEPS: usize = 10_000;
/// Few steps can be large too, since a test has any number of operands.
const MAX_BYTES: usize = 16 << 20;

thread_local! {
    static RECORDER: RefCell<Option<Recorder>> = const { RefCell::new(None) };
}

/// Runs `work`, and gives the steps of all [instrumented](crate::instrument()) code that it ran on
/// this thread. A `record` within it keeps its steps to itself.
///
/// While `work` runs, the steps count towards a memory limit.
pub fn record<T>(work: impl FnOnce() -> T) -> (T, Explanation) {
    struct Restore(Option<Recorder>);
    impl Drop for Restore {
        fn drop(&mut self) {
            RECORDER.set(self.0.take());
        }
    }

    let _outer = Restore(RECORDER.replace(Some(Recorder::default())));
    let result = work();
    (result, RECORDER.take().unwrap_or_default().finish())
}

/// Lets `note` write to the recorder, if there is one.
pub(crate) fn with_recorder<T>(note: impl FnOnce(&mut Recorder) -> Option<T>) -> Option<T> {
    RECORDER.with_borrow_mut(|recorder| note(recorder.as_mut()?))
}

/// A step is begun, told its values and ended. An error leaves it without an outcome.
#[derive(Default)]
pub(crate) struct Recorder {
    /// In the order in which they began, each with the time of its last news.
    steps: Vec<(u64, Step)>,
    time: u64,
    bytes: usize,
    charge: Charge,
    is_cut: bool,
}

impl Recorder {
    /// Gives the number of the new step, unless there is no room for it.
    pub(crate) fn begin(&mut self, point: &Arc<Point>) -> Option<usize> {
        self.is_cut |= self.steps.len() >= MAX_STEPS;
        self.hold(size_of::<Step>())?;
        self.time += 1;
        let step = Step {
            point: Arc::clone(point),
            outcome: None,
            values: Vec::new(),
        };
        self.steps.push((self.time, step));
        Some(self.steps.len() - 1)
    }

    /// Notes what the operand written as `text` gave. `None` is a missing key.
    pub(crate) fn see(
        &mut self,
        number: usize,
        text: &Text,
        value: Option<Snapshot>,
    ) -> Option<()> {
        /// A test that repeats an operand does so soon. Looking further back would be quadratic.
        const RECENT: usize = 16;
        let (value, bytes) = value.unzip();
        self.hold(size_of::<Seen>() + bytes.unwrap_or_default())?;
        let seen = Seen {
            text: text.clone(),
            value,
        };
        let values = &mut self.touch(number)?.values;
        if !values.iter().rev().take(RECENT).any(|old| *old == seen) {
            values.push(seen);
        }
        Some(())
    }

    /// A step that has begun always gets its outcome, or it would seem to have failed.
    pub(crate) fn end(&mut self, number: usize, (outcome, bytes): Snapshot) -> Option<()> {
        self.touch(number)?.outcome = Some(outcome);
        self.hold(bytes)
    }

    fn touch(&mut self, number: usize) -> Option<&mut Step> {
        let (time, step) = self.steps.get_mut(number)?;
        self.time += 1;
        *time = self.time;
        Some(step)
    }

    fn hold(&mut self, bytes: usize) -> Option<()> {
        self.is_cut |= self.bytes + bytes > MAX_BYTES;
        (!self.is_cut).then(|| {
            self.bytes += bytes;
            self.charge.set(self.bytes);
        })
    }

    fn finish(mut self) -> Explanation {
        ordering::sort_by_key(&mut self.steps, |(time, _)| *time);
        Explanation {
            steps: self.steps.into_iter().map(|(_, step)| step).collect(),
            is_cut: self.is_cut,
        }
    }
}
