use std::io::{Read, Write};
use std::net::{SocketAddr, TcpStream};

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
