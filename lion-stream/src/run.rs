//! A whole run: on this thread, or on many with the results in order.

use std::ops::ControlFlow;
use std::process::ExitCode;
use std::sync::mpsc::{self, Receiver, SyncSender};
use std::sync::{Arc, Mutex};
use std::thread;
use std::time::{Duration, Instant};

use lion_runtime::console;
use lion_runtime::value::Value;

use crate::input::{BLOCK, Chunk, Files, Layout};
use crate::output::{self, OUTLET, Output, Piece};
use crate::progress::Progress;
use crate::record::Parser;
use crate::work::{Emit, Job, print_line};
use crate::{Options, Rule, messages};

/// How long a chunk should take at most, so that a slow rule still spreads and answers promptly.
const CHUNK_TIME: Duration = Duration::from_millis(20);
/// How far the workers may get ahead of the writer. These bound the memory.
const CHUNKS_AHEAD_PER_THREAD: usize = 8;
const PIECES_AHEAD: usize = 4;
/// As much as a main thread has.
const STACK_BYTES: usize = 8 << 20;

/// Runs `rule` with the `bound` values as `options` say. The process should end with the result,
/// since threads may still be waiting for input.
pub fn run(rule: Rule, bound: Vec<Value>, options: Options) -> ExitCode {
    console::set_sink(output::log);
    let files = Files::new(&options.inputs, options.layout);
    let mut output = Output::new(options.keeps_going, Progress::new(&options.inputs, &files.read));
    let job = Job { rule, bound, options };
    if print_value(&job, &mut output).is_continue() {
        output::skip_repeated_logs();
        if job.options.threads.get() == 1 {
            let (mut files, mut worker) = (files, Worker::default());
            while let Some(input) = files.next(worker.size, &mut worker.chunk)
                && worker.answer(&job, input, &mut |piece| output.write(piece)).is_continue()
            {}
        } else {
            let _ = spread(Arc::new(job), files, &mut output);
        }
    }
    output.finish()
}

/// Prints the program's value and ends the run, unless it takes records.
fn print_value(job: &Job, output: &mut Output) -> ControlFlow<()> {
    let Some(evaluate) = &job.rule.value else { return ControlFlow::Continue(()) };
    let (mut line, options) = (String::new(), &job.options);
    let printed = options.budget.run(|| {
        let value = evaluate(&job.bound)?;
        (!value.is_function()).then(|| print_line(&mut line, &value)).transpose()
    });
    match printed {
        Ok(None) => return ControlFlow::Continue(()),
        Ok(Some(is_finite)) => {
            output.write(Piece::Results(line))?;
            if !is_finite {
                output.write(Piece::NotFinite(String::new()))?;
            }
            if !options.inputs.is_empty() || options.filters || options.layout == Layout::Array {
                messages::say("warning: no input was read, since the program's value is no function; see --each");
            }
        }
        Err(error) => output.abandon(&error.to_string()),
    }
    ControlFlow::Break(())
}

struct Worker {
    chunk: Chunk,
    parser: Parser,
    /// How many bytes to ask for next.
    size: usize,
}

impl Default for Worker {
    fn default() -> Self {
        Self { chunk: Chunk::default(), parser: Parser::default(), size: 1 }
    }
}

impl Worker {
    fn answer(&mut self, job: &Job, input: Result<Arc<str>, String>, emit: Emit<'_>) -> ControlFlow<()> {
        let name = match input {
            Ok(name) => name,
            Err(message) => return [Piece::Failure(message), Piece::Done(0)].into_iter().try_for_each(emit),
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

/// The input, and the queue in which each chunk takes its place while the input is still locked.
type Shared = Mutex<(Files, SyncSender<Receiver<Piece>>)>;

fn spread(job: Arc<Job>, files: Files, output: &mut Output) -> ControlFlow<()> {
    let threads = job.options.threads.get();
    let (queue, chunks) = mpsc::sync_channel(CHUNKS_AHEAD_PER_THREAD * threads);
    let shared = Arc::new(Mutex::new((files, queue)));
    let mut workers = Vec::new();
    for _ in 0..threads {
        let (job, shared) = (Arc::clone(&job), Arc::clone(&shared));
        match thread::Builder::new().stack_size(STACK_BYTES).spawn(move || work(&job, &shared)) {
            Ok(worker) => workers.push(worker),
            Err(cause) if workers.is_empty() => output.abandon(&format!("cannot start a thread: {cause}; try -j 1")),
            Err(_) => {}
        }
    }
    drop(shared);
    let mut is_whole = true;
    for pieces in chunks {
        is_whole = false;
        for piece in pieces {
            is_whole = matches!(piece, Piece::Done(_));
            output.write(piece)?;
        }
        if !is_whole {
            break;
        }
    }
    if !is_whole || workers.into_iter().any(|worker| worker.join().is_err()) {
        output.abandon("a thread failed, so results are missing");
    }
    ControlFlow::Continue(())
}

fn work(job: &Job, shared: &Shared) -> Option<()> {
    let mut worker = Worker::default();
    loop {
        let (outlet, pieces) = mpsc::sync_channel(PIECES_AHEAD);
        let input = {
            let (files, queue) = &mut *shared.lock().ok()?;
            let input = files.next(worker.size, &mut worker.chunk)?;
            queue.send(pieces).ok()?;
            input
        };
        OUTLET.set(Some(outlet.clone()));
        let mut emit = |piece| outlet.send(piece).map_or(ControlFlow::Break(()), ControlFlow::Continue);
        let flow = worker.answer(job, input, &mut emit);
        // The writer moves on when the last sender goes, which must not wait for more input.
        OUTLET.set(None);
        flow.continue_value()?;
    }
}
