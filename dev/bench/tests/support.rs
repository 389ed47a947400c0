//! The generator, the baselines, the answer check and the reports.

use lion_bench_support::Workload::{Fib, Loan, Routing, Screening};
use lion_bench_support::harness::{Error, Timing};
use lion_bench_support::report::{self, Bound, Target};
use lion_bench_support::{Bench, Workload, by_hand, inputs, orders, to_json};

fn timing(workload: Workload, side: &'static str, nanos: f64) -> Timing {
    Timing {
        workload,
        side,
        nanos,
        scaled_from: None,
    }
}

#[test]
fn the_first_order_is_fixed() {
    let first = concat!(
        r#"{"id":1,"placedAt":"2026-03-19T02:15:00Z","channel":"app","customer":{"#,
        r#""name":"customer-123646","email":"c519501@example.com","tier":"gold","ageDays":241,"#,
        r#""verified":true},"address":{"street":"808 Example Street","city":"München","#,
        r#""zip":"12302","country":"XA"},"items":[{"sku":"SKU-51093","#,
        r#""title":"Article number 7090","price":1.68,"qty":4}],"#,
        r#""payment":{"method":"card","risk":0.722},"note":"Leave at the door"}"#,
    );
    assert_eq!(orders::lines(1).collect::<Vec<_>>(), [first]);
}

#[test]
fn every_baseline_gives_the_recorded_answers() {
    for workload in Workload::RULES.into_iter().chain(Workload::COMPUTE) {
        let mut bench = Bench::filtered([workload.name()]);
        by_hand::register(&mut bench);
        assert_eq!(bench.check(), Ok(()));
    }
}

#[test]
fn wrong_answers_stop_the_run() {
    let mut bench = Bench::default();
    bench.side(Screening, "strict", inputs::json(), |_| "block", to_json);
    bench.side(
        Routing,
        "short",
        &inputs::json()[..1],
        by_hand::json::routing,
        to_json,
    );
    bench.loan("stuck", 1.0, |_| 1566.152135527475);
    let lines = [
        r#"screening by strict: answer 2: expected "allow", found "block""#,
        "routing by short: expected 1000 answers, found 1",
        "loan by stuck: answer 2: expected 4997.999999999999, found 1566.152135527475",
    ];
    assert_eq!(
        bench.run(),
        Err(Error::WrongAnswers(lines.map(String::from).into()))
    );
}

#[test]
fn filters_select_by_workload_and_side() {
    let check = |filters: &[&str]| {
        let mut bench = Bench::filtered(filters);
        bench.side(Fib, "Right", &[832_040], |&n| n, to_json);
        bench.side(Fib, "Wrong", &[0], |&n| n, to_json);
        bench.check()
    };
    assert_eq!(check(&["loan,fib", "right"]), Ok(()));
    assert!(matches!(check(&["fib"]), Err(Error::WrongAnswers(_))));
    assert!(matches!(
        check(&["loan", "right"]),
        Err(Error::NothingSelected(_))
    ));
}

#[test]
fn targets_are_judged_against_the_fastest_rival() {
    let timings = [
        timing(Fib, "a", 6.0),
        timing(Fib, "b", 9.0),
        timing(Fib, "c", 3.0),
    ];
    let table = |against, bound| {
        report::targets_table(
            &[Target {
                workloads: &[Fib],
                side: "a",
                against,
                bound,
            }],
            &timings,
        )
    };
    let slack = |nanos| Bound::AtMostOrWithin { ratio: 1.5, nanos };
    let row = "| fib | a | 6.00 ns | c | 3.00 ns | 2.00× | ≤ 1.5× | **misses** |\n";
    assert!(table(&["b", "c"], Bound::AtMost(1.5)).ends_with(row));
    assert!(table(&["c"], slack(3.0)).contains("holds"));
    assert!(table(&["c"], slack(2.0)).contains("misses"));
    assert!(table(&["b"], Bound::Faster(1.5)).contains("holds"));
    assert!(table(&["b"], Bound::Faster(2.0)).contains("misses"));
    assert_eq!(
        table(&["b", "d"], Bound::Reported),
        "Not measured in this run: 1 of 1 targets.\n"
    );
}

#[test]
fn times_are_sorted_and_scaling_is_stated() {
    let scaled = Timing {
        scaled_from: Some(500.0),
        ..timing(Loan, "<b&>", 2.5e9)
    };
    let timings = [
        timing(Fib, "<b&>", 999_900.0),
        scaled,
        timing(Fib, "a", 12_340.0),
    ];
    assert_eq!(
        report::times_table(&timings),
        "| Time per call | fib | loan |\n|---|--:|--:|\n| a | 12.3 µs | – |\n\
         | <b&> | 1.00 ms | 2.50 s (scaled from 500 steps) |\n"
    );
    let chart = report::chart(&timings);
    assert_eq!(chart.matches("<rect").count(), 3);
    assert!(chart.contains("&lt;b&amp;>") && chart.contains("2.50 s*"));
}
