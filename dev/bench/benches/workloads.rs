//! The six workloads in Lion beside the same logic written by hand. `dev/bench-peers` adds other engines.

use lion_bench_support::{Bench, by_hand, by_lion, harness, report};

fn main() -> Result<(), harness::Error> {
    let mut bench = Bench::from_args();
    by_hand::register(&mut bench);
    by_lion::register(&mut bench);
    print!("{}", report::markdown(&bench.run()?));
    Ok(())
}
