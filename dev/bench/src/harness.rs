//! Checks every side's answers, then times the sides in turn.
//!
//! Many short rounds spread the machine's drift evenly over the sides, so their ratios hold even
//! when their times move.

use std::fmt;
use std::hint::black_box;
use std::time::{Duration, Instant};

use lion_bench_timing::answers::first_difference;
use serde_json::Value;

use crate::{Workload, by_hand, inputs};

const ROUNDS: usize = 101;
/// The other sides push a side's data out of the caches, and one pass does not bring it all back.
const WARM_UPS: u32 = 3;
/// A batch this long hardly notices cold caches.
const LONG_BATCH: Duration = Duration::from_millis(20);
/// A batch shorter than this is repeated to make one sample.
const SAMPLE_TIME: Duration = Duration::from_millis(1);
/// A side that would take longer than this in all sits out some rounds...
const SIDE_TIME: Duration = Duration::from_millis(500);
/// ...but still gives this many samples.
const MIN_SAMPLES: usize = 7;

/// The sides to measure.
#[derive(Default)]
pub struct Bench {
    filters: Vec<String>,
    tolerance: f64,
    sides: Vec<Side>,
    wrong_answers: Vec<String>,
}

/// One side's result on one workload.
#[derive(Clone, Debug, PartialEq)]
pub struct Timing {
    /// What was run.
    pub workload: Workload,
    /// Who ran it.
    pub side: &'static str,
    /// The median time of one call, in nanoseconds.
    pub nanos: f64,
    /// The steps that `loan` really took, if its time is scaled up from a shorter run.
    pub scaled_from: Option<f64>,
}

/// Why nothing was timed.
#[derive(Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// One line for each side that gave a wrong answer.
    WrongAnswers(Vec<String>),
    /// No side matches these filters.
    NothingSelected(Vec<String>),
}

struct Side {
    workload: Workload,
    name: &'static str,
    scaled_from: Option<f64>,
    /// How many calls one batch stands for.
    calls: f64,
    batch: Box<dyn FnMut()>,
}

impl Bench {
    /// Keeps the sides that match every filter, in any case.
    ///
    /// A filter is a comma-separated list of texts, one of which must occur in the name of the
    /// workload or of the side: `["fib,loan", "lion,hand"]`.
    pub fn filtered(filters: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        let filters = filters
            .into_iter()
            .map(|filter| filter.as_ref().to_lowercase())
            .collect();
        Self {
            filters,
            ..Self::default()
        }
    }

    /// Takes [filters](Self::filtered) from the command line, skipping flags such as `--bench`.
    pub fn from_args() -> Self {
        let arguments = std::env::args_os()
            .skip(1)
            .map(|text| text.to_string_lossy().into_owned());
        Self::filtered(arguments.filter(|text| !text.starts_with('-')))
    }

    /// Adds a side that runs `call` on each input. Dropping the answer is timed; `to_json` is not.
    ///
    /// All inputs are checked, and [some](inputs::timed) are timed.
    /// The loop over the inputs is compiled for this `call` alone, with no dynamic dispatch in it.
    pub fn side<I, O>(
        &mut self,
        workload: Workload,
        name: &'static str,
        inputs: &'static [I],
        mut call: impl FnMut(&'static I) -> O + 'static,
        mut to_json: impl FnMut(O) -> Value,
    ) {
        if !self.selects(workload, name) {
            return;
        }
        let answers: Vec<_> = inputs.iter().map(|input| to_json(call(input))).collect();
        let inputs = inputs::timed(inputs);
        self.batch(workload, name, &answers, inputs.len(), move || {
            for input in inputs {
                // By reference, so that no side pays for moving its answer.
                black_box(&call(black_box(input)));
            }
        });
    }

    /// Like [`side`](Self::side), but two threads make the calls on the same inputs, for long enough
    /// that starting a thread does not show. The time is wall time over all calls.
    pub fn on_two_threads<I: Sync, O>(
        &mut self,
        workload: Workload,
        name: &'static str,
        inputs: &'static [I],
        call: impl Fn(&'static I) -> O + Copy + Send + 'static,
        to_json: impl FnMut(O) -> Value,
    ) {
        const PASSES: usize = 1000;
        let answers: Vec<_> = inputs.iter().map(call).map(to_json).collect();
        let timed = inputs::timed(inputs);
        let work = move || {
            (0..PASSES)
                .flat_map(|_| timed)
                .for_each(|input| _ = black_box(&call(black_box(input))))
        };
        self.batch(
            workload,
            name,
            &answers,
            2 * PASSES * timed.len(),
            move || {
                std::thread::scope(|scope| {
                    scope.spawn(work);
                    work();
                });
            },
        );
    }

    /// Adds a side that brings its own loop of `calls` calls, and the `answers` that it gives.
    ///
    /// The loop must pass its inputs and answers through [`black_box`].
    pub fn batch(
        &mut self,
        workload: Workload,
        name: &'static str,
        answers: &[Value],
        calls: usize,
        batch: impl FnMut() + 'static,
    ) {
        if self.selects(workload, name) {
            let side = Side {
                workload,
                name,
                scaled_from: None,
                calls: calls as f64,
                batch: Box::new(batch),
            };
            self.add(side, &workload.expected(), answers);
        }
    }

    /// Adds a side of `loan`, run for `steps` and scaled to [`inputs::LOAN_TIMED`].
    ///
    /// Its answer is checked both at [`inputs::LOAN_CHECKED`] and at `steps`.
    pub fn loan(
        &mut self,
        name: &'static str,
        steps: f64,
        mut call: impl FnMut(f64) -> f64 + 'static,
    ) {
        let workload = Workload::Loan;
        if !self.selects(workload, name) {
            return;
        }
        let mut expected = workload.expected();
        expected.push(by_hand::compute::loan(steps).into());
        let answers = [call(inputs::LOAN_CHECKED).into(), call(steps).into()];
        let side = Side {
            workload,
            name,
            scaled_from: (steps != inputs::LOAN_TIMED).then_some(steps),
            calls: steps / inputs::LOAN_TIMED,
            batch: Box::new(move || {
                black_box(call(black_box(steps)));
            }),
        };
        self.add(side, &expected, &answers);
    }

    /// Lets the numbers of the sides that `register` adds be off by a relative `tolerance`.
    ///
    /// This is for engines that compute in decimal. All other sides must give the exact double.
    pub fn with_tolerance(&mut self, tolerance: f64, register: impl FnOnce(&mut Self)) {
        let outer = std::mem::replace(&mut self.tolerance, tolerance);
        register(self);
        self.tolerance = outer;
    }

    /// Confirms that there are sides, and that all gave the right answers.
    pub fn check(&self) -> Result<(), Error> {
        if self.sides.is_empty() {
            Err(Error::NothingSelected(self.filters.clone()))
        } else if self.wrong_answers.is_empty() {
            Ok(())
        } else {
            Err(Error::WrongAnswers(self.wrong_answers.clone()))
        }
    }

    /// [Checks](Self::check) the sides and times them, giving results in the order of adding.
    pub fn run(self) -> Result<Vec<Timing>, Error> {
        self.check()?;
        let mut samplers: Vec<_> = self.sides.into_iter().map(Sampler::new).collect();
        for round in 0..ROUNDS {
            for sampler in &mut samplers {
                sampler.take_turn(round);
            }
        }
        Ok(samplers.into_iter().map(Sampler::median).collect())
    }

    fn selects(&self, workload: Workload, name: &str) -> bool {
        let name = name.to_lowercase();
        let occurs = |text: &str| workload.name().contains(text) || name.contains(text);
        self.filters
            .iter()
            .all(|filter| filter.split(',').any(occurs))
    }

    fn add(&mut self, side: Side, expected: &[Value], answers: &[Value]) {
        if let Some(difference) = first_difference(expected, answers, self.tolerance) {
            let workload = side.workload.name();
            self.wrong_answers
                .push(format!("{workload} by {}: {difference}", side.name));
        }
        self.sides.push(side);
    }
}

struct Sampler {
    side: Side,
    /// Untimed batches before each sample.
    warm_ups: u32,
    /// Batches in one sample.
    repeats: u32,
    /// Rounds from one sample to the next.
    stride: usize,
    samples: Vec<f64>,
}

impl Sampler {
    fn new(mut side: Side) -> Self {
        let cold_time = side.time(1);
        let warm_ups = if cold_time < LONG_BATCH { WARM_UPS } else { 0 };
        let batch_time = (0..warm_ups)
            .map(|_| side.time(1))
            .fold(cold_time, Duration::min)
            .max(Duration::from_nanos(10));
        let repeats = SAMPLE_TIME.div_duration_f64(batch_time).ceil() as u32;
        let affordable = SIDE_TIME.div_duration_f64(batch_time * (warm_ups + repeats)) as usize;
        let stride = ROUNDS / affordable.clamp(MIN_SAMPLES, ROUNDS);
        Self {
            side,
            warm_ups,
            repeats,
            stride,
            samples: Vec::new(),
        }
    }

    fn take_turn(&mut self, round: usize) {
        if !round.is_multiple_of(self.stride) {
            return;
        }
        self.side.time(self.warm_ups);
        let nanos = self.side.time(self.repeats).as_nanos() as f64;
        self.samples
            .push(nanos / (f64::from(self.repeats) * self.side.calls));
    }

    fn median(mut self) -> Timing {
        self.samples.sort_by(f64::total_cmp);
        Timing {
            workload: self.side.workload,
            side: self.side.name,
            nanos: self.samples[self.samples.len() / 2],
            scaled_from: self.side.scaled_from,
        }
    }
}

impl Side {
    fn time(&mut self, repeats: u32) -> Duration {
        let start = Instant::now();
        for _ in 0..repeats {
            (self.batch)();
        }
        start.elapsed()
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::WrongAnswers(lines) => write!(f, "wrong answers:\n{}", lines.join("\n")),
            Self::NothingSelected(filters) => write!(f, "no workload or side matches {filters:?}"),
        }
    }
}

impl std::error::Error for Error {}
