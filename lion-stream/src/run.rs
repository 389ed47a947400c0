//! A whole run: on this thread, or on many with the results in order.

use std::ops::ControlFlow;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::process::ExitCode;
use std::sync::{Arc, Mutex, mpsc};
use std::thread;
use std::time::{Duration, Instant};
use std::{hint, iter};

use lion_runtime::console;
use lion_runtime::value::Value;

use crate::input::line::Pace;
use crate::input::{BLOCK, Chunk, Files};
use crate::order::{ChunkNumber, Order};
use crate::output::{self, OUTLET, OrderedOutput, Piece};
use crate::progress::Progress;
use crate::record::Parser;
use crate::work::{Emit, Job};
use crate::{Options, Runnable, single};

/// How long a chunk should take at most, so that a slow rule still spreads and answers promptly.
const CHUNK_TIME: Duration = Duration::from_millis(20);
/// As much as a main thread has.
const STACK_BYTES: usize = 8 << 20;
/// The address space that a thread may take for its stack, its allocator and its records.
const THREAD_BYTES: usize = 128 << 20;

/// Runs `rule` with the `bound` values as `options` say. The process should end with the result,
/// since threads may still be waiting for input.
pub fn run(rule: Runnable, bound: Vec<Value>, options: Options) -> ExitCode {
    console::set_sink(output::log);
    let pace = if options.keeps_going {
        Pace::Careful
    } else {
        Pace::Eager
    };
    let files = Files::new(&options.inputs, options.layout, pace);
    let progress = Progress::new(&options.inputs, &files.read);
    let mut output = OrderedOutput::new(options.keeps_going, progress);
    let job = Job {
        rule,
        bound,
        options,
    };
    if single::print_value(&job, &mut output).is_continue() {
        output::skip_repeated_logs();
        if job.options.slurps {
            _ = single::slurp(&job, files, &mut output);
        } else if job.options.threads.get() == 1 {
            _ = work_alone(&job, files, &mut output);
        } else {
            output = spread(job, files, output);
        }
    }
    output.finish()
}

fn work_alone(job: &Job, mut files: Files, output: &mut OrderedOutput) -> ControlFlow<()> {
    let mut worker = Worker::default();
    while let Some(input) = files.next(worker.size, &mut worker.chunk) {
        worker.answer(job, input, &mut |piece| output.write(piece))?;
    }
    ControlFlow::Continue(())
}

struct Worker {
    chunk: Chunk,
    parser: Parser,
    /// How many bytes to ask for next.
    size: usize,
}

impl Default for Worker {
    fn default() -> Self {
        Self {
            chunk: Chunk::default(),
            parser: Parser::default(),
            size: 1,
        }
    }
}

impl Worker {
    fn answer(
        &mut self,
        job: &Job,
        input: Result<Arc<str>, String>,
        emit: Emit<'_>,
    ) -> ControlFlow<()> {
        let name = match input {
            Ok(name) => name,
            Err(message) => {
                return [Piece::Failure(message), Piece::Done(String::new(), 0)]
                    .into_iter()
                    .try_for_each(emit);
            }
        };
        let start = Instant::now();
        job.answer(&name, &self.chunk, &mut self.parser, emit)?;
        if start.elapsed() > CHUNK_TIME {
            self.size = self.size.div_ceil(4);
        } else if !self.chunk.spans.is_empty() {
            self.size = (2 * self.size).min(BLOCK);
        }
        ControlFlow::Continue(())
    }
}

/// What the threads of a run share.
struct Team {
    job: Job,
    /// The input, and the turn of its next chunk.
    input: Mutex<(Files, ChunkNumber)>,
    order: Arc<Order>,
}

fn spread(job: Job, files: Files, output: OrderedOutput) -> OrderedOutput {
    let threads = affordable(job.options.threads.get()).max(1);
    let team = Arc::new(Team {
        job,
        input: Mutex::new((files, 0)),
        order: Arc::new(Order::new(output, threads)),
    });
    let (report, reports) = mpsc::channel();
    let start = |report: mpsc::Sender<thread::Result<()>>| {
        let team = Arc::clone(&team);
        let work = move || report.send(catch_unwind(AssertUnwindSafe(|| team.work())));
        thread::Builder::new().stack_size(STACK_BYTES).spawn(work)
    };
    // If the system has no more threads to give, fewer do the work.
    let started = iter::repeat_n(report, threads)
        .map_while(|report| start(report).ok())
        .count();
    if started == 0 {
        team.work();
    }
    // A run that has stopped does not wait for the other threads, which may wait for input for ever.
    let stop = reports
        .iter()
        .find(|end| end.is_err() || team.order.has_stopped());
    let mut output = team.order.close().expect("it is closed once");
    if let Some(Err(_)) = stop {
        output.abandon("a thread failed, so results are missing");
    }
    output
}

/// How many of the `wanted` threads there is room for, under a limit such as `ulimit -v`. With more,
/// one record's deep recursion could leave the others without memory.
fn affordable(wanted: usize) -> usize {
    let reserve = |_| {
        let mut share = Vec::<u8>::new();
        share.try_reserve_exact(THREAD_BYTES).ok().map(|()| share)
    };
    // The shares are never touched, and so could be optimised away.
    hint::black_box((0..wanted).map_while(reserve).collect::<Vec<_>>()).len()
}

impl Team {
    /// Answers chunks until the input ends or one fails.
    fn work(&self) {
        let mut worker = Worker::default();
        while let Some((input, turn)) = self.next(&mut worker) {
            OUTLET.set(Some((Arc::clone(&self.order), turn)));
            if worker
                .answer(&self.job, input, &mut |piece| self.order.put(turn, piece))
                .is_break()
            {
                return;
            }
        }
    }

    fn next(&self, worker: &mut Worker) -> Option<(Result<Arc<str>, String>, ChunkNumber)> {
        let (files, turn) = &mut *self.input.lock().ok()?;
        Some((
            files.next(worker.size, &mut worker.chunk)?,
            std::mem::replace(turn, *turn + 1),
        ))
    }
}
