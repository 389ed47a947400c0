//! An HTTP service with one compiled rule, and one that is replaced while it runs.
//!
//! ```sh
//! cargo run -p lion-example-service
//! curl 127.0.0.1:3000/price --json '{"lines": [{"price": 12.5, "count": 2}]}'
//! curl 127.0.0.1:3000/screen -X PUT -d '["in", ["object/get", "order", "country"], ["quote", ["DE", "FR"]]]'
//! curl 127.0.0.1:3000/screen --json '{"country": "DE"}'
//! ```
//!
//! Anyone who can reach it can replace the rule, so it listens on loopback only.

#[cfg(test)]
mod tests;

use std::sync::{Arc, PoisonError, RwLock};
use std::time::Duration;

use axum::extract::{DefaultBodyLimit, State};
use axum::http::StatusCode;
use axum::routing::post;
use axum::{Json, Router};
use lion::{Env, Error, Limits, Program, console};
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
    fn price(order: &Value) -> Result<Value, Error> = "rules/price.json";
}

/// The screening rule in force.
type Screening = Arc<RwLock<Program>>;
type Reply = (StatusCode, Json<Value>);

#[tokio::main(flavor = "current_thread")]
async fn main() -> Result<(), Box<dyn std::error::Error>> {
    let listener = TcpListener::bind("127.0.0.1:3000").await?;
    println!("listening on http://{}", listener.local_addr()?);
    Ok(axum::serve(listener, service()?).await?)
}

fn service() -> Result<Router, Error> {
    let accept_all = Program::parse("true")?;
    Ok(Router::new()
        .route(
            "/price",
            post(|Json(order): Json<Value>| limited(move || price(&order))),
        )
        .route("/screen", post(screen).put(replace))
        .layer(DefaultBodyLimit::max(MAX_BODY_BYTES))
        .with_state(Screening::new(accept_all.into())))
}

async fn screen(State(screening): State<Screening>, Json(order): Json<Value>) -> Reply {
    let program = screening
        .read()
        .unwrap_or_else(PoisonError::into_inner)
        .clone();
    limited(move || {
        // An environment for each request, so that nothing one defines can reach the next.
        let env = Env::new();
        env.set("order", order);
        program.run(&env)?.to()
    })
    .await
}

/// A rule that does not load leaves the old one in force.
async fn replace(State(screening): State<Screening>, text: String) -> Reply {
    limited(move || {
        let program = Program::parse(&text)?;
        *screening.write().unwrap_or_else(PoisonError::into_inner) = program;
        Ok(json!("loaded"))
    })
    .await
}

/// Runs `work` under limits, off the thread that serves connections, and drops what it logs.
async fn limited(work: impl FnOnce() -> Result<Value, Error> + Send + 'static) -> Reply {
    let limits = Limits::new()
        .max_steps(MAX_STEPS)
        .max_memory(MAX_MEMORY)
        .timeout(TIMEOUT);
    let (status, body) =
        match tokio::task::spawn_blocking(move || limits.run(|| console::capture(work).0)).await {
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
