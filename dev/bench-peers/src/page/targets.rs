//! The targets, each held against the run.

use std::time::Duration;

use lion_bench_rules::service::{FOREIGN, PLAIN};
use lion_bench_support::Workload;
use lion_bench_support::report::Bound::{AtMost, AtMostOrWithin, Faster};
use lion_bench_support::report::{self, duration, three_figures};
use lion_bench_support::sides::{self as workload_sides, DATALOGIC, LUAJIT, ZEN};
use lion_bench_timing::Row;
use lion_bench_timing::sides::{BY_HAND, INTERPRETER, JSON, REPLACEABLE, REPLACED, STRUCTS, VALUE};

use super::verdict::{Comparison, Verdict, compare, mean, worst};
use crate::run::{Builds, INVOICE, Run};

/// The most that linear work may grow for ten times the size. Larger inputs outgrow the caches.
pub const LINEAR: f64 = 20.0;

pub fn headline(run: &Run) -> String {
    let all = compare(&all_rules(run), STRUCTS, &[BY_HAND]);
    let Some(worst) = worst(&all) else {
        return "No rule was measured on structs.".into();
    };
    format!(
        "Over all {} rules, with derived structs in and out, Lion takes **{}×** the time of hand-written Rust (geometric\n\
         mean). The worst case is **{}×**: {} takes {} against {}. The {} everyday rules alone give {}×.",
        all.len(),
        three_figures(mean(&all)),
        three_figures(worst.ratio()),
        worst.name,
        duration(worst.ours),
        duration(worst.base),
        run.everyday.len(),
        three_figures(mean(&compare(&run.everyday, STRUCTS, &[BY_HAND]))),
    )
}

pub fn table(run: &Run) -> String {
    let verdicts = [
        on_rules(run),
        on_services(run),
        on_growth(run),
        on_builds(run.builds.as_ref()),
        on_workloads(run),
    ];
    let lines: String = verdicts.iter().flatten().map(Verdict::markdown).collect();
    format!("| Work | Target | Measured | Result |\n|---|---|---|---|\n{lines}")
}

fn all_rules(run: &Run) -> Vec<Row> {
    [&run.everyday[..], &run.generated, &small_rules(run)].concat()
}

/// The three rules among the six workloads, with their sides named as those of the other rules.
fn small_rules(run: &Run) -> Vec<Row> {
    let mut rows = workload_rows(run, &Workload::RULES);
    for (side, _) in rows.iter_mut().flat_map(|row| &mut row.times) {
        *side = match *side {
            workload_sides::BY_HAND => BY_HAND,
            workload_sides::RULES_STRUCTS => STRUCTS,
            workload_sides::RULES => VALUE,
            workload_sides::RULES_JSON => JSON,
            workload_sides::INTERPRETER => INTERPRETER,
            other => other,
        };
    }
    rows
}

fn workload_rows(run: &Run, workloads: &[Workload]) -> Vec<Row> {
    let row = |workload: &Workload| {
        let timings = run
            .workloads
            .iter()
            .filter(|timing| timing.workload == *workload);
        Row {
            name: workload.name().into(),
            times: timings.map(|timing| (timing.side, timing.nanos)).collect(),
        }
    };
    workloads.iter().map(row).collect()
}

fn on_rules(run: &Run) -> Vec<Verdict> {
    let all = all_rules(run);
    let on_structs = compare(&all, STRUCTS, &[BY_HAND]);
    let against_peers = |side, input: &str| {
        Verdict::on_each(
            &format!("Generated rules on {input}, against the best peer"),
            Faster(2.0),
            &compare(&run.generated, side, &[LUAJIT, DATALOGIC]),
        )
    };
    let on_json = |rules: &str, rows: &[Row]| {
        Verdict::on_each(
            &format!("{rules} on `serde_json::Value`, against `lion::Value`"),
            AtMost(2.0),
            &compare(rows, JSON, &[VALUE]),
        )
    };
    let interpreted = compare(&all, INTERPRETER, &[DATALOGIC]);
    let invoice = Vec::from_iter(all.iter().filter(|row| row.name == INVOICE).cloned());
    vec![
        Verdict::on_mean(
            "All rules on structs, against Rust by hand",
            AtMost(1.3),
            &on_structs,
        ),
        Verdict::on_each(
            "Each of them",
            AtMostOrWithin {
                ratio: 2.0,
                nanos: 3.0,
            },
            &on_structs,
        ),
        Verdict::on_each(
            "An invoice in decimals, against `rust_decimal` by hand",
            AtMost(1.3),
            &compare(&invoice, STRUCTS, &[BY_HAND]),
        ),
        Verdict::on_each(
            "The same, against zen-expression",
            Faster(10.0),
            &compare(&invoice, STRUCTS, &[ZEN]),
        ),
        against_peers(STRUCTS, "structs"),
        against_peers(VALUE, "`lion::Value`"),
        against_peers(JSON, "`serde_json::Value`"),
        on_json("Each rule", &all),
        on_json("The EU rules", &run.eu),
        Verdict::on_mean(
            "The interpreter on the generated rules and three small ones, against datalogic-rs",
            Faster(1.5),
            &interpreted,
        ),
        Verdict::on_each("Each of them", Faster(1.0), &interpreted),
        Verdict::on_each(
            "Numeric recursion, against Rust by hand",
            AtMost(1.3),
            &compare(&run.recursion, STRUCTS, &[BY_HAND]),
        ),
    ]
}

fn on_services(run: &Run) -> Vec<Verdict> {
    let replaced = compare(&run.everyday, REPLACED, &[INTERPRETER]);
    let on_structs = |name: &str| {
        let row = run.service.iter().find(|row| row.name == name);
        row.and_then(|row| row.nanos(STRUCTS))
    };
    let foreign = on_structs(FOREIGN).zip(on_structs(PLAIN));
    let foreign = foreign.map(|(ours, base)| Comparison {
        name: FOREIGN.into(),
        ours,
        base,
    });
    let within = |nanos| AtMostOrWithin { ratio: 1.0, nanos };
    vec![
        Verdict::on_mean(
            "Everyday rules as replacements on structs, against the interpreter on `lion::Value`",
            AtMost(1.5),
            &replaced,
        ),
        Verdict::on_each("Each of them", AtMost(1.5), &replaced),
        Verdict::on_each(
            "A tiny compiled rule with `#[replaceable]`, against the same without",
            within(2.0),
            &compare(&run.service, REPLACEABLE, &[STRUCTS]),
        ),
        Verdict::on_each(
            "That rule on a struct with four serde fields that it does not read, against one without",
            within(0.5),
            foreign.as_slice(),
        ),
    ]
}

fn on_growth(run: &Run) -> Vec<Verdict> {
    let comparisons: Vec<Comparison> = run
        .growth
        .iter()
        .map(|growth| Comparison {
            name: format!("{}, {}", growth.work, growth.back_end),
            ours: growth.at_10n.as_secs_f64(),
            base: growth.at_n.as_secs_f64(),
        })
        .collect();
    let work = "Grouping, prepending, `set!` and other loops that accumulate, at 10n against n";
    vec![Verdict::on_each(work, AtMost(LINEAR), &comparisons)]
}

fn on_builds(builds: Option<&Builds>) -> Vec<Verdict> {
    let mut growth = Vec::new();
    let mut build = Verdict::unmeasured(
        "A release build of those 8,000 rows",
        "under a minute".into(),
    );
    if let Some(Builds {
        expansions: [tenth, full],
        release_build,
    }) = builds
    {
        growth.push(Comparison {
            name: format!("time, {:.1?}", full.time),
            ours: full.time.as_secs_f64(),
            base: tenth.time.as_secs_f64(),
        });
        growth.push(Comparison {
            name: format!("size, {} kB", full.bytes / 1000),
            ours: full.bytes as f64,
            base: tenth.bytes as f64,
        });
        build.measured = format!("{release_build:.1?}");
        build.met = Some(*release_build < Duration::from_secs(60));
    }
    let work = "Time and size of `lion expand` on a `cond` of 8,000 rows, against 800";
    vec![Verdict::on_each(work, AtMost(LINEAR), &growth), build]
}

fn on_workloads(run: &Run) -> Vec<Verdict> {
    let verdict = |target: report::Target| {
        let names: Vec<String> = target
            .workloads
            .iter()
            .map(|workload| format!("`{}`", workload.name()))
            .collect();
        let rival = match target.against {
            [only] => only,
            _ => "the best peer",
        };
        let work = format!("{}: {}, against {rival}", names.join(", "), target.side);
        let rows = workload_rows(run, target.workloads);
        Verdict::on_each(
            &work,
            target.bound,
            &compare(&rows, target.side, target.against),
        )
    };
    report::targets().into_iter().map(verdict).collect()
}
