//! Measures built binaries beside hand-written Rust and jq, and prints Markdown tables.
//!
//! Run `cargo bench -p lion-cli --bench stream`, with jq installed. It needs 1.3 GB under
//! `target/stream` while it runs.

mod process;

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result};
use process::{Cost, compare, measure, summary};

const ORDERS: usize = 200_000;
const ROUNDS: usize = 15;
/// For what takes seconds: jq and the rebuilds.
const SLOW_ROUNDS: usize = 3;

/// Each rule, and a constant in it that the rebuilds edit.
const RULES: [(&str, &str); 2] = [("pricing", "0.05"), ("screening", "0.8")];
const SIDES: [&str; 5] = [
    "hand-written serde_json",
    "jq",
    "binary, `-j 1`",
    "binary, `-j 2`",
    "`lion run -j 1`",
];

struct Bench {
    root: PathBuf,
    work: PathBuf,
    lion: PathBuf,
}

fn main() -> Result<()> {
    // `cargo test --all-targets` starts this too, without the flag.
    if !std::env::args_os().any(|argument| argument == "--bench") {
        return Ok(());
    }
    let root = Path::new(env!("CARGO_MANIFEST_DIR"))
        .parent()
        .context("no workspace")?
        .to_owned();
    let lion = env!("CARGO_BIN_EXE_lion").into();
    let bench = Bench {
        work: root.join("target/stream"),
        root,
        lion,
    };
    fs::create_dir_all(&bench.work)?;
    let [orders, tenfold] = bench.write_orders()?;
    let tables = RULES
        .iter()
        .map(|(rule, constant)| bench.tables(rule, constant, &orders, &tenfold));
    let tables: Result<Vec<String>> = tables.collect();
    [orders, tenfold].iter().try_for_each(fs::remove_file)?;
    println!("{}", tables?.join("\n"));
    Ok(())
}

fn release_build(folder: &Path) -> Command {
    let mut cargo = Command::new(env!("CARGO"));
    cargo
        .args(["build", "--release", "--quiet", "--target-dir", "target"])
        .current_dir(folder);
    cargo
}

impl Bench {
    fn write_orders(&self) -> Result<[PathBuf; 2]> {
        let [orders, tenfold] = ["orders.jsonl", "tenfold.jsonl"].map(|name| self.work.join(name));
        let mut file = BufWriter::new(File::create(&orders)?);
        lion_bench_support::orders::lines(ORDERS).try_for_each(|line| writeln!(file, "{line}"))?;
        file.into_inner()?.sync_all()?;
        let mut file = File::create(&tenfold)?;
        (0..10).try_for_each(|_| io::copy(&mut File::open(&orders)?, &mut file).map(drop))?;
        // Writing back in the background would slow whichever side ran first.
        file.sync_all()?;
        Ok([orders, tenfold])
    }

    /// Builds both programs for `rule`, with `constant` replaced by `edited`.
    fn build(&self, rule: &str, constant: &str, edited: &str) -> Result<[Cost; 2]> {
        let (sources, project) = (
            self.root.join("dev/bench-stream/by-hand"),
            self.work.join("by-hand"),
        );
        let edit = |from: PathBuf, to: PathBuf| {
            fs::write(to, fs::read_to_string(from)?.replace(constant, edited))
        };
        if !project.join("Cargo.lock").exists() {
            fs::create_dir_all(project.join("src"))?;
            fs::copy(sources.join("manifest.toml"), project.join("Cargo.toml"))?;
            // Both sides get the same serde_json.
            fs::copy(self.root.join("Cargo.lock"), project.join("Cargo.lock"))?;
        }
        edit(sources.join("main.rs"), project.join("src/main.rs"))?;
        edit(
            sources.join(format!("{rule}.rs")),
            project.join("src/rule.rs"),
        )?;
        edit(
            self.root.join(format!("tests/data/workloads/{rule}.json")),
            self.work.join("rule.json"),
        )?;
        let mut lion = Command::new(&self.lion);
        lion.args(["build", "rule.json", "-o", "built"])
            .current_dir(&self.work)
            .env("CARGO_TERM_QUIET", "true");
        lion.env("LION_CACHE_DIR", self.work.join("cache"));
        Ok([
            measure(&mut release_build(&project), Stdio::null())?,
            measure(&mut lion, Stdio::null())?,
        ])
    }

    /// The command for each of the [`SIDES`].
    fn sides(&self, rule: &str, input: &Path) -> [Command; 5] {
        let command = |program: &Path, arguments: &[&str]| {
            let mut command = Command::new(program);
            command.args(arguments).arg(input).current_dir(&self.work);
            command
        };
        let filter = self.root.join(format!("dev/bench-stream/jq/{rule}.jq"));
        [
            command(&self.work.join("by-hand/target/release/by-hand"), &[]),
            command(Path::new("jq"), &["-c", "-f", &filter.to_string_lossy()]),
            command(&self.work.join("built"), &["-j", "1"]),
            command(&self.work.join("built"), &["-j", "2"]),
            command(&self.lion, &["run", "rule.json", "-j", "1"]),
        ]
    }

    fn tables(&self, rule: &str, constant: &str, orders: &Path, tenfold: &Path) -> Result<String> {
        self.build(rule, constant, &format!("{constant}9"))?;
        // The last edit puts the rule back as it was.
        let edits = (0..SLOW_ROUNDS)
            .rev()
            .map(|round| constant.to_owned() + &"1".repeat(round));
        let builds: Vec<[Cost; 2]> = edits
            .map(|edited| self.build(rule, constant, &edited))
            .collect::<Result<_>>()?;
        let [rebuild_by_hand, rebuild] = [0, 1]
            .map(|side| summary(&builds.iter().map(|pair| pair[side]).collect::<Vec<_>>()).seconds);

        let answers = |side: usize| self.work.join(format!("answers-{side}.jsonl"));
        let mut costs: [Vec<Cost>; 5] = Default::default();
        for round in 0..ROUNDS {
            for (side, command) in self.sides(rule, orders).iter_mut().enumerate() {
                if costs[side].len() < SLOW_ROUNDS || summary(&costs[side]).seconds < 1.0 {
                    costs[side].push(measure(command, File::create(answers(side))?)?);
                }
                if round == 0 {
                    compare(&answers(0), &answers(side), ORDERS)
                        .with_context(|| format!("{rule}: {}", SIDES[side]))?;
                }
            }
        }
        let costs = costs.map(|costs| summary(&costs));
        let large = measure(&mut self.sides(rule, tenfold)[3], Stdio::null())?.megabytes;

        let mut text = format!(
            "| `{rule}`, {ORDERS} orders | Time | CPU time | Peak memory |\n|---|--:|--:|--:|\n"
        );
        for (
            side,
            Cost {
                seconds,
                cpu_seconds,
                megabytes,
            },
        ) in SIDES.iter().zip(costs)
        {
            text +=
                &format!("| {side} | {seconds:.3} s | {cpu_seconds:.3} s | {megabytes:.1} MB |\n");
        }
        let [by_hand, jq, one, two, _] = costs.map(|cost| cost.seconds);
        let (small, builds) = (
            costs[3].megabytes,
            format!("{rebuild:.2} s against {rebuild_by_hand:.2} s"),
        );
        text += &format!("\n| `{rule}` | Measured | Target | Met |\n|---|--:|--:|---|\n");
        for (what, measured, target, is_met) in [
            (
                "`-j 1` over hand-written",
                format!("{:.2}×", one / by_hand),
                "at most 1.1×",
                one <= 1.1 * by_hand,
            ),
            (
                "jq over `-j 1`",
                format!("{:.1}×", jq / one),
                "at least 10×",
                jq >= 10.0 * one,
            ),
            (
                "`-j 1` over `-j 2`",
                format!("{:.2}×", one / two),
                "at least 1.6×",
                one >= 1.6 * two,
            ),
            (
                "peak memory, `-j 2`",
                format!("{small:.1} MB"),
                "under 50 MB",
                small < 50.0,
            ),
            (
                "at ten times the input",
                format!("{large:.1} MB"),
                "within 1 MB of that",
                large < small + 1.0,
            ),
            (
                "rebuild after an edit",
                builds,
                "at most 2×",
                rebuild <= 2.0 * rebuild_by_hand,
            ),
        ] {
            text += &format!(
                "| {what} | {measured} | {target} | {} |\n",
                if is_met { "yes" } else { "no" }
            );
        }
        Ok(text)
    }
}
