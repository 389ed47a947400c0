//! Reviewing payments: the service's own types, its database, and a rule that reads both.

use std::sync::{Mutex, PoisonError};

use chrono::{DateTime, Utc};
use rusqlite::Connection;
use rust_decimal::Decimal;
use serde::{Deserialize, Serialize};
use uuid::Uuid;

#[derive(Deserialize, lion::Data)]
pub struct Payment {
    customer: Uuid,
    at: DateTime<Utc>,
    amount: Decimal,
    method: Method,
}

#[derive(Deserialize, lion::Data)]
#[serde(tag = "kind", rename_all = "lowercase")]
enum Method {
    Card { country: String },
    Transfer { iban: String },
}

#[derive(Serialize, lion::Data)]
pub struct Verdict {
    action: Action,
    reason: Option<String>,
}

#[derive(Serialize, lion::Data)]
#[serde(rename_all = "lowercase")]
enum Action {
    Accept,
    Hold,
    Decline,
}

pub struct Reviewer {
    database: Mutex<Connection>,
}

impl Reviewer {
    /// A reviewer with a database in memory, in which one customer is blocked from 2025 on.
    pub fn new() -> rusqlite::Result<Self> {
        let database = Connection::open_in_memory()?;
        database.execute_batch(
            "CREATE TABLE blocks (customer TEXT NOT NULL, since INTEGER NOT NULL);
             INSERT INTO blocks VALUES ('00000000-0000-0000-0000-000000000bad', unixepoch('2025-01-01'));",
        )?;
        Ok(Self {
            database: Mutex::new(database),
        })
    }

    /// It borrows the very `payment` that the rule was given.
    fn is_blocked(&self, payment: &Payment) -> rusqlite::Result<bool> {
        let database = self.database.lock().unwrap_or_else(PoisonError::into_inner);
        let mut blocks =
            database.prepare_cached("SELECT 1 FROM blocks WHERE customer = ?1 AND since <= ?2")?;
        blocks.exists((payment.customer.to_string(), payment.at.timestamp()))
    }

    lion::rules! {
        #[strict]
        #[natives("blocked?" = Self::is_blocked)]
        #[replaceable(REVIEW)]
        pub fn review(&self, payment: &Payment) -> Result<Verdict, lion::Error> = "rules/review.json";
    }
}
