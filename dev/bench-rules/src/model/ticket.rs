//! A request to a help desk.

use lion::Data;
use lion_bench_timing::Random;
use serde::Serialize;

use super::{NAMES, Sample};

#[derive(Data, Serialize)]
pub struct Ticket {
    pub id: u32,
    pub sender: String,
    pub subject: String,
    pub body: String,
    pub agent: String,
    /// The statuses that it has had, the latest last. Never empty.
    pub history: Vec<String>,
    /// JSON text from another system, which is sometimes cut short.
    pub webhook: String,
}

#[derive(Data, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Queue {
    Partners,
    Incidents,
    Billing,
    General,
}

impl Sample for Ticket {
    fn sample(random: &mut Random) -> Self {
        let statuses = ["new", "triaged", "assigned", "waiting", "solved", "closed"];
        let mut webhook = format!(
            r#"{{"event":"ticket.updated","delivery":{{"attempts":{},"signed":true}}}}"#,
            random.between(0, 5)
        );
        if random.chance(5) {
            webhook.truncate(30);
        }
        Self {
            id: random.between(1, 99_999),
            sender: random.text(&[
                "ada@mail.example",
                "purchasing@partner.example",
                "j.vanderberg@university.example",
                "mei.lin@shop.example",
                "anonymous",
            ]),
            subject: random.text(&[
                "URGENT: cannot sign in",
                "Question about my last Invoice ",
                "  Refund for a damaged café table",
                "Is there an outage in Europe?",
                "How do I change my address",
                "Thanks",
            ]),
            body: random.list(1, 5, sentence).join(" "),
            agent: random.text(&NAMES),
            history: random.list(1, 5, |random| random.text(&statuses)),
            webhook,
        }
    }
}

fn sentence(random: &mut Random) -> String {
    if random.chance(40) {
        format!("This is about ORD-{}.", random.between(10_000, 999_999))
    } else {
        random.text(&[
            "The parcel has not arrived yet.",
            "I was charged twice for the same thing.",
            "Please call me back as soon as you can.",
        ])
    }
}
