use std::io::{Read, Write};
use std::net::{SocketAddr, TcpStream};
use std::sync::atomic::{AtomicBool, Ordering};

use super::{MAX_BODY_BYTES, TcpListener, service};

/// The status and the body of the reply, as in `200 true`.
fn ask(address: SocketAddr, request: &str, body: &str) -> String {
    let headers = format!(
        "Connection: close\r\nContent-Type: application/json\r\nContent-Length: {}",
        body.len()
    );
    let mut stream = TcpStream::connect(address).unwrap();
    let mut reply = String::new();
    stream
        .write_all(
            format!("{request} HTTP/1.1\r\nHost: {address}\r\n{headers}\r\n\r\n{body}").as_bytes(),
        )
        .unwrap();
    stream.read_to_string(&mut reply).unwrap();
    format!(
        "{} {}",
        reply.split(' ').nth(1).unwrap(),
        reply.split_once("\r\n\r\n").unwrap().1
    )
}

/// Serves on a free loopback port for as long as `client` runs.
async fn serve(client: fn(SocketAddr)) {
    let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
    let address = listener.local_addr().unwrap();
    tokio::spawn(axum::serve(listener, service().unwrap()).into_future());
    tokio::task::spawn_blocking(move || client(address))
        .await
        .unwrap();
}

#[tokio::test]
async fn the_compiled_rule_prices_orders_and_explains_bad_ones() {
    serve(|address| {
        let price = |order| ask(address, "POST /price", order);
        assert_eq!(
            price(r#"{"lines": [{"price": 12.5, "count": 2}]}"#),
            r#"200 {"net":25,"shipping":4.9}"#
        );
        let refusal = price(r#"{"lines": [{"price": "12", "count": 2}]}"#);
        assert!(
            refusal.starts_with("422") && refusal.contains("price.json:3:"),
            "{refusal}"
        );
    })
    .await;
}

#[tokio::test]
async fn the_screening_rule_is_replaced_and_held_to_limits() {
    serve(|address| {
        let load = |rule: &str| ask(address, "PUT /screen", rule);
        let screen = || ask(address, "POST /screen", r#"{"country": "DE"}"#);
        assert_eq!(screen(), "200 true");

        let slow_pattern = format!("(?i){}", r"[\\S]".repeat(500));
        let slow_search = format!(r#"["string/matches?", "a", "{slow_pattern}"]"#);
        let large_search = format!(r#"["string/match", "a", "{}"]"#, "(a?)".repeat(400));
        for (rule, limit) in [
            (
                r#"["letrec", [["f", ["lambda", [], ["f"]]]], ["f"]]"#,
                "1000000 steps",
            ),
            (r#"["string/padEnd", "", 1e9, "x"]"#, "memory limit"),
            (&slow_search, "1000000 steps"),
            (&large_search, "memory limit"),
        ] {
            assert_eq!(load(rule), r#"200 "loaded""#);
            let refusal = screen();
            assert!(
                refusal.starts_with("422") && refusal.contains(limit),
                "{refusal}"
            );
        }

        assert_eq!(
            load(r#"["object/get", "order", "country"]"#),
            r#"200 "loaded""#
        );
        assert!(load(r#"["if"]"#).contains("malformed `if`"));
        assert!(load(&" ".repeat(MAX_BODY_BYTES + 1)).starts_with("413"));
        assert_eq!(screen(), r#"200 "DE""#);
    })
    .await;
}

const ACCEPTED: &str = r#"200 {"action":"accept","reason":null}"#;
const HELD: &str = r#"200 {"action":"hold","reason":"foreign card"}"#;

fn payment(customer: &str, year: u32, method: &str) -> String {
    format!(
        r#"{{"customer": "00000000-0000-0000-0000-000000000{customer}", "at": "{year}-03-01T12:00:00Z",
            "amount": "19.99", "method": {method}}}"#
    )
}

/// One test, since a replacement holds for the whole process.
#[tokio::test]
async fn payments_are_reviewed_and_explained_while_the_rule_is_replaced() {
    serve(|address| {
        the_rule_reads_the_payment_and_asks_the_database(address);
        a_decision_is_explained(address);
        no_request_fails_while_the_rule_changes(address);
        a_misspelt_field_is_refused(address);
    })
    .await;
}

fn foreign_card() -> String {
    payment("001", 2025, r#"{"kind": "card", "country": "FR"}"#)
}

fn the_rule_reads_the_payment_and_asks_the_database(address: SocketAddr) {
    let review = |payment: String| ask(address, "POST /review", &payment);
    let transfer = r#"{"kind": "transfer", "iban": "NL02ABNA0123456789"}"#;
    assert_eq!(review(foreign_card()), HELD);
    assert_eq!(review(payment("bad", 2024, transfer)), ACCEPTED);
    assert!(review(payment("bad", 2025, transfer)).contains("blocked customer"));
}

fn a_decision_is_explained(address: SocketAddr) {
    let reply = ask(address, "POST /review/explain", &foreign_card());
    let reply: serde_json::Value = reply.strip_prefix("200 ").unwrap().parse().unwrap();
    assert_eq!(reply["verdict"]["action"], "hold");
    let amount_test = &reply["why"]["steps"][1];
    assert_eq!(amount_test["file"], "rules/review.json");
    assert_eq!(amount_test["line"], 4);
    assert_eq!(amount_test["holds"], false);
    assert_eq!(amount_test["values"][0]["value"], 19.99);
}

fn no_request_fails_while_the_rule_changes(address: SocketAddr) {
    let review = || ask(address, "POST /review", &foreign_card());
    let compiled = include_str!("../rules/review.json");
    let french = compiled.replace("NL", "FR");
    let is_done = AtomicBool::new(false);
    let keep_asking = || {
        while !is_done.load(Ordering::Relaxed) {
            let reply = review();
            assert!(reply == ACCEPTED || reply == HELD, "{reply}");
        }
    };
    let keep_replacing = || {
        for (text, verdict) in [(french.as_str(), ACCEPTED), (compiled, HELD)].repeat(10) {
            assert_eq!(ask(address, "PUT /review", text), r#"200 "loaded""#);
            assert_eq!(review(), verdict);
        }
    };
    std::thread::scope(|scope| {
        for _ in 0..3 {
            scope.spawn(keep_asking);
        }
        let outcome = scope.spawn(keep_replacing).join();
        is_done.store(true, Ordering::Relaxed);
        outcome.unwrap();
    });
}

fn a_misspelt_field_is_refused(address: SocketAddr) {
    let review = || ask(address, "POST /review", &foreign_card());
    ask(address, "PUT /review", r#"{"action": "accept"}"#);
    let misspelt = include_str!("../rules/review.json").replace("amount\"]", "amuont\"]");
    let refusal = ask(address, "PUT /review", &misspelt);
    assert!(
        refusal.starts_with("422") && refusal.contains(r#"did you mean \"amount\""#),
        "{refusal}"
    );
    assert_eq!(review(), ACCEPTED);

    assert_eq!(ask(address, "DELETE /review", ""), "200 ");
    assert_eq!(review(), HELD);
}
