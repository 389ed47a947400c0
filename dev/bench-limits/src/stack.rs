//! A loop of calls at every depth across the ends of several stack segments.

use std::sync::{Arc, Mutex};
use std::thread;
use std::time::Duration;

use anyhow::{Context, Result, anyhow};
use cpu_time::ThreadTime;
use lion_runtime::env::Env;
use lion_runtime::program::Program;

const DEPTH: usize = 12_000;
const CALLS: usize = 300;
/// The best of these counts for each depth.
const ROUNDS: usize = 5;
const THREAD_STACK: usize = 512 << 10;

const PROGRAM: &str = r#"["begin",
    ["define", ["leaf", "i"], "i"],
    ["define", "turns", ["array/range", 1, "calls"]],
    ["define", ["down", "n"],
        ["when", "n",
            ["start"],
            ["array/every?", "turns", "leaf"],
            ["stop", "n"],
            ["not", ["down", ["number/subtract", "n", 1]]]]],
    ["down", "depth"]]"#;

pub fn report() -> Result<()> {
    let small = thread::Builder::new().stack_size(THREAD_STACK);
    let times = small.spawn(time_at_each_depth)?.join();
    let mut times = times.map_err(|_| anyhow!("the thread panicked"))??;
    times.sort();
    let usual = times[times.len() / 2].as_secs_f64();
    let slowest = times.last().context("no depths")?.as_secs_f64();
    println!(
        "a call takes {:.0} ns at the median of {DEPTH} depths, and {:.2} times that at the slowest",
        usual * 1e9 / CALLS as f64,
        slowest / usual
    );
    Ok(())
}

fn time_at_each_depth() -> Result<Vec<Duration>> {
    let now = || ThreadTime::now().as_duration();
    let started = Arc::new(Mutex::new(Duration::ZERO));
    let best = Arc::new(Mutex::new(vec![Duration::MAX; DEPTH]));

    let env = Env::new();
    env.set("depth", DEPTH);
    env.set("calls", CALLS + 1);
    env.set_fn("start", {
        let started = Arc::clone(&started);
        move || *started.lock().unwrap() = now()
    });
    env.set_fn("stop", {
        let best = Arc::clone(&best);
        move |depth: usize| {
            let time = now() - *started.lock().unwrap();
            let best = &mut best.lock().unwrap()[depth - 1];
            *best = time.min(*best);
        }
    });
    let program = Program::parse(PROGRAM)?;
    for _ in 0..ROUNDS {
        program.run(&env)?;
    }
    Ok(best.lock().unwrap().clone())
}
