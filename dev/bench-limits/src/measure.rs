//! Measures one program in a process of its own, whose peak memory is then that of the program.

use std::io::{self, Write};
use std::process::{self, Command, Stdio};
use std::time::Duration;
use std::{env, fs, thread};

use anyhow::{Context, Result, ensure};
use cpu_time::ProcessTime;
use lion_runtime::console;
use lion_runtime::env::Env;
use lion_runtime::limits::{CancelToken, Limit, Limits};
use lion_runtime::program::Program;

pub const STEPS: u64 = 1_000_000;
pub const MEMORY: usize = 16 << 20;
const TIMEOUT: Duration = Duration::from_millis(500);

/// Where a program that nothing stops is given up on.
const PATIENCE: Duration = Duration::from_secs(3);
const MOST_GROWTH: usize = 1 << 30;
const WATCH_INTERVAL: Duration = Duration::from_millis(5);

#[derive(Clone, Copy)]
pub enum Task {
    Check,
    /// Loading, running and printing.
    Run,
}

pub struct Usage {
    pub time: Duration,
    /// The peak of resident memory, less that of the idle process.
    pub growth: usize,
    pub outcome: String,
}

impl Task {
    pub fn name(self) -> &'static str {
        match self {
            Self::Check => "check",
            Self::Run => "run",
        }
    }

    /// Has a new process [`Task::perform`] this.
    pub fn measure(self, program: &str) -> Result<Usage> {
        let mut child = Command::new(env::current_exe()?)
            .arg(format!("--{}", self.name()))
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()?;
        let input = child.stdin.take();
        input.context("no pipe")?.write_all(program.as_bytes())?;
        let output = child.wait_with_output()?;
        ensure!(output.status.success(), "it ended with {}", output.status);
        let line = String::from_utf8(output.stdout)?;
        let mut fields = line.trim_end().splitn(3, ' ');
        let mut field = || fields.next().context("a figure is missing");
        Ok(Usage {
            time: Duration::from_micros(field()?.parse()?),
            growth: field()?.parse()?,
            outcome: field()?.to_owned(),
        })
    }

    /// Does this to the program on standard input, and prints what it took.
    pub fn perform(self) -> Result<()> {
        let text = io::read_to_string(io::stdin())?;
        let start = Start {
            idle: resident("VmRSS:")?,
            time: ProcessTime::now(),
        };
        let timeout = CancelToken::new();
        let limits = Limits::new()
            .max_steps(STEPS)
            .max_memory(MEMORY)
            .cancel_with(&timeout);
        thread::spawn(move || start.watch(&timeout));
        let (outcome, _) = limits.run(|| console::capture(|| self.outcome(&text)));
        start.finish(&outcome)
    }

    fn outcome(self, text: &str) -> String {
        let brief = |message: &str| message.escape_debug().take(60).collect::<String>();
        if let Self::Check = self {
            let findings = Program::check(text, &Env::new());
            let first = findings.first().map(|finding| brief(finding.message()));
            return format!("{} findings {}", findings.len(), first.unwrap_or_default());
        }
        let run = || Program::parse(text)?.run(&Env::new())?.to_json();
        match run() {
            Ok(_) => "a result".to_owned(),
            Err(error) => match error.limit() {
                Some(Limit::Cancelled) => "Timeout".to_owned(),
                Some(limit) => format!("{limit:?}"),
                None => brief(&error.to_string()),
            },
        }
    }
}

#[derive(Clone, Copy)]
struct Start {
    idle: usize,
    time: ProcessTime,
}

impl Start {
    /// A timeout in CPU time, so that a busy machine cannot flatter the figures. A run looks at its
    /// token when it looks at the clock.
    fn watch(self, timeout: &CancelToken) -> Result<()> {
        while self.time.elapsed() < PATIENCE && self.growth()? < MOST_GROWTH {
            if self.time.elapsed() >= TIMEOUT {
                timeout.cancel();
            }
            thread::sleep(WATCH_INTERVAL);
        }
        self.finish("NOT STOPPED")
    }

    fn growth(self) -> Result<usize> {
        Ok(resident("VmHWM:")?.saturating_sub(self.idle))
    }

    fn finish(self, outcome: &str) -> Result<()> {
        let time = self.time.elapsed().as_micros();
        println!("{time} {} {outcome}", self.growth()?);
        process::exit(0)
    }
}

fn resident(field: &str) -> Result<usize> {
    let status = fs::read_to_string("/proc/self/status")?;
    let line = status.lines().find_map(|line| line.strip_prefix(field));
    let kibibytes = line.context("no memory figure")?.trim_end_matches("kB");
    Ok(kibibytes.trim().parse::<usize>()? << 10)
}
