//! zen-engine: a graph of one decision table, compiled so that it has its index, on prebuilt `Variable`s.

use std::pin::pin;
use std::task::{Context, Poll, Waker};

use lion_bench_build::tariff::{INPUTS, Row, cell};
use lion_bench_timing::Side;
use serde_json::{Value, json};
use zen_engine::model::GraphContent;
use zen_engine::{Decision, Variable};

use crate::tables::{Parcel, ZEN_ENGINE};

pub fn table(rows: &[Row], parcels: &[Parcel]) -> Side {
    let graph: GraphContent = serde_json::from_value(graph(rows)).expect("the graph is valid");
    let mut decision = Decision::from(graph);
    decision.compile();
    let variable = |parcel: &Parcel| {
        let Parcel {
            zone,
            service,
            customer,
            weight,
            value,
        } = parcel;
        Variable::from(
            json!({"zone": zone, "service": service, "customer": customer, "weight": weight, "value": value}),
        )
    };
    let inputs = Vec::from_iter(parcels.iter().map(variable)).leak();
    // A table waits for nothing, so one poll ends it, and no executor is timed.
    let look_up = move |input: &Variable| {
        let mut context = Context::from_waker(Waker::noop());
        match pin!(decision.evaluate(input.clone())).poll(&mut context) {
            Poll::Ready(response) => response.expect("the zen port runs").result,
            Poll::Pending => panic!("the zen port waits"),
        }
    };
    Side::new(ZEN_ENGINE, inputs, look_up, |result| {
        Value::from(result)["fee"].take()
    })
}

fn graph(rows: &[Row]) -> Value {
    let quoted = |text: &str| format!("'{text}'");
    let rule = |row: &Row| {
        let customers = Vec::from_iter(row.customers.iter().copied().map(quoted));
        json!({
            "zone": quoted(&row.zone),
            "service": quoted(row.service),
            "customer": customers.join(", "),
            "weight": cell(&row.weight),
            "value": cell(&row.value),
            "fee": row.fee.to_string(),
        })
    };
    let column = |name: &str| json!({"id": name, "field": name});
    json!({
        "nodes": [
            {"id": "in", "name": "in", "type": "inputNode"},
            {"id": "table", "name": "table", "type": "decisionTableNode", "content": {
                "hitPolicy": "first",
                "inputs": INPUTS.map(column),
                "outputs": [column("fee")],
                "rules": Vec::from_iter(rows.iter().map(rule)),
            }},
            {"id": "out", "name": "out", "type": "outputNode"},
        ],
        "edges": [
            {"id": "first", "sourceId": "in", "targetId": "table"},
            {"id": "second", "sourceId": "table", "targetId": "out"},
        ],
    })
}
