//! Makes a fuzz target fail on time and memory too.

use std::time::Duration;

use cpu_time::ProcessTime;
use lion_differential::targets;
use peak_alloc::PeakAlloc;

#[global_allocator]
static HEAP: PeakAlloc = PeakAlloc;

/// The most that some work may take. The time is CPU time, which a busy machine does not stretch.
struct Bound {
    time: Duration,
    bytes: usize,
}

/// The promise of `docs/limits.md`, for the memory limit of `lion_differential::limits`.
const ONE_RUN: Bound = Bound {
    time: Duration::from_secs(1),
    bytes: 2 * (4 << 20),
};

/// A comparison loads and runs a program many times, and holds several forms of it.
const A_COMPARISON: Bound = Bound {
    time: Duration::from_secs(10),
    bytes: 128 << 20,
};

impl Bound {
    fn hold<T>(&self, work: impl FnOnce() -> T) -> T {
        let idle = HEAP.current_usage();
        HEAP.reset_peak_usage();
        let start = ProcessTime::now();
        let result = work();
        let time = start.elapsed();
        let bytes = HEAP.peak_usage().saturating_sub(idle);
        assert!(time <= self.time, "it took {time:?}");
        assert!(bytes <= self.bytes, "it held {bytes} bytes");
        result
    }
}

/// Runs a target that only reads data.
pub fn with_data(target: impl FnOnce()) {
    ONE_RUN.hold(target);
}

/// Runs `program` once under limits, and then the target that compares its runs.
pub fn with_program(program: &[u8], target: impl FnOnce()) {
    if ONE_RUN.hold(|| targets::under_limits(program)) {
        A_COMPARISON.hold(target);
    }
}
