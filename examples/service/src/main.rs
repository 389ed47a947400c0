//! An HTTP service whose compiled rules read its own types, ask its database, and are replaced while
//! it runs.
//!
//! ```sh
//! cargo run -p lion-example-service
//! payment='{"customer": "00000000-0000-0000-0000-000000000001", "at": "2025-03-01T12:00:00Z",
//!           "amount": "19.99", "method": {"kind": "card", "country": "FR"}}'
//! curl 127.0.0.1:3000/review --json "$payment"
//! curl 127.0.0.1:3000/review/explain --json "$payment"
//! curl 127.0.0.1:3000/review -X PUT -d '{"action": "accept"}'
//! curl 127.0.0.1:3000/review -X DELETE
//! ```
//!
//! `/price` and `/screen` take any JSON. Anyone who can reach the service can replace a rule, so it
//! listens on loopback only.

mod payments;
#[cfg(test)]
mod tests;

use std::sync::Arc;
use std::time::Duration;

use axum::extract::{DefaultBodyLimit, State};
use axum::http::StatusCode;
use axum::routing::post;
use axum::{Json, Router};
use lion::{Error, Limits, Replaceable, console};
use payments::{Payment, Reviewer};
use serde_json::{Value, json};
use tokio::net::TcpListener;

// These are the limits that docs/limits.md recommends for a stranger's program.
const MAX_BODY_BYTES: usize = 100_000;
const MAX_STEPS: u64 = 1_000_000;
const MAX_MEMORY: usize = 16 << 20;
/// The tests look at the other limits, in a slow build on a machine that may be busy.
const TIMEOUT: Duration = Duration::from_millis(if cfg!(test) { 60_000 } else { 500 });

lion::rules! {
    #[limits]
    #[strict]
    fn price(order: &Value) -> Result<Value, Error> = "rules/price.json";

    #[replaceable(SCREEN)]
    fn screen(order: &Value) -> Result<Value, Error> { true }
}

type Reply = (StatusCode, Json<Value>);
type Failure = Box<dyn std::error::Error + Send + Sync>;

#[tokio::main(flavor = "current_thread")]
async fn main() -> Result<(), Failure> {
    let listener = TcpListener::bind("127.0.0.1:3000").await?;
    println!("listening on http://{}", listener.local_addr()?);
    Ok(axum::serve(listener, service()?).await?)
}

fn service() -> Result<Router, Failure> {
    let price = |Json(order): Json<Value>| limited(move || Ok(price(&order)?));
    let screen = |Json(order): Json<Value>| limited(move || Ok(screen(&order)?));
    let review = post(review)
        .put(|text| replace(Reviewer::REVIEW, text))
        .delete(async || Reviewer::REVIEW.revert());
    Ok(Router::new()
        .route("/price", post(price))
        .route("/screen", post(screen).put(|text| replace(SCREEN, text)))
        .route("/review", review)
        .route("/review/explain", post(explain))
        .layer(DefaultBodyLimit::max(MAX_BODY_BYTES))
        .with_state(Arc::new(Reviewer::new()?)))
}

async fn review(State(reviewer): State<Arc<Reviewer>>, Json(payment): Json<Payment>) -> Reply {
    limited(move || Ok(json!(reviewer.review(&payment)?))).await
}

async fn explain(State(reviewer): State<Arc<Reviewer>>, Json(payment): Json<Payment>) -> Reply {
    limited(move || {
        let (verdict, why) = Reviewer::REVIEW.explain(|| reviewer.review(&payment));
        Ok(json!({"verdict": verdict?, "why": why.to_value()}))
    })
    .await
}

/// A text that does not fit leaves the old rule in force.
async fn replace(rule: Replaceable, text: String) -> Reply {
    limited(move || {
        rule.replace(&text, &limits())?;
        Ok(json!("loaded"))
    })
    .await
}

fn limits() -> Limits {
    Limits::new()
        .max_steps(MAX_STEPS)
        .max_memory(MAX_MEMORY)
        .timeout(TIMEOUT)
}

/// Runs `work` under limits, off the thread that serves connections, and drops what it logs.
async fn limited(work: impl FnOnce() -> Result<Value, Failure> + Send + 'static) -> Reply {
    let work = move || limits().run(|| console::capture(work).0);
    let (status, body) = match tokio::task::spawn_blocking(work).await {
        Ok(Ok(result)) => (StatusCode::OK, result),
        Ok(Err(error)) => (
            StatusCode::UNPROCESSABLE_ENTITY,
            json!({"error": error.to_string()}),
        ),
        Err(_) => (
            StatusCode::INTERNAL_SERVER_ERROR,
            json!({"error": "the rule's thread failed"}),
        ),
    };
    (status, Json(body))
}
