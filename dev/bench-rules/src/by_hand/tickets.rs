//! Working with the text of a ticket.

use std::sync::LazyLock;

use regex::Regex;
use serde::Serialize;

use crate::model::{Queue, Ticket};

pub fn ticket_queue(ticket: &Ticket) -> Queue {
    let topic = ticket.subject.to_lowercase();
    if ticket.sender.ends_with("@partner.example") {
        Queue::Partners
    } else if topic.starts_with("urgent") || topic.contains("outage") {
        Queue::Incidents
    } else if topic.contains("invoice") || topic.contains("refund") {
        Queue::Billing
    } else {
        Queue::General
    }
}

pub fn sender_domain(ticket: &Ticket) -> Option<String> {
    let (_, domain) = ticket.sender.split_once('@')?;
    Some(domain.to_owned())
}

pub fn subject_slug(ticket: &Ticket) -> String {
    ticket.subject.trim().to_lowercase().replace(' ', "-")
}

pub fn agent_initials(ticket: &Ticket) -> String {
    let initials = ticket
        .agent
        .split(' ')
        .filter_map(|word| word.chars().next());
    initials.collect::<String>().to_uppercase()
}

pub fn order_references(ticket: &Ticket) -> Vec<String> {
    static REFERENCE: LazyLock<Regex> = LazyLock::new(|| Regex::new("ORD-[0-9]+").unwrap());
    let matches = REFERENCE.find_iter(&ticket.body);
    matches.map(|found| found.as_str().to_owned()).collect()
}

pub fn next_status(ticket: &Ticket) -> Option<String> {
    const STAGES: [&str; 5] = ["new", "triaged", "assigned", "solved", "closed"];
    let current = ticket.history.last()?;
    let index = STAGES.iter().position(|stage| stage == current)?;
    STAGES.get(index + 1).map(|&stage| stage.to_owned())
}

pub fn webhook_retries(ticket: &Ticket) -> i64 {
    serde_json::from_str::<serde_json::Value>(&ticket.webhook)
        .ok()
        .and_then(|webhook| webhook["delivery"]["attempts"].as_i64())
        .map_or(-1, |attempts| 5 - attempts)
}

pub fn log_line(ticket: &Ticket) -> String {
    #[derive(Serialize)]
    struct Line<'a> {
        ticket: u32,
        from: &'a str,
        history: &'a [String],
    }
    let line = Line {
        ticket: ticket.id,
        from: &ticket.sender,
        history: &ticket.history,
    };
    serde_json::to_string(&line).expect("numbers and strings have a JSON form")
}

pub fn was_reopened(ticket: &Ticket) -> bool {
    let mut since_solved = ticket.history.iter().skip_while(|step| *step != "solved");
    since_solved.any(|step| step != "solved" && step != "closed")
}

pub fn mailbox_name(ticket: &Ticket) -> String {
    let name = ticket.sender.split('@').next().unwrap_or_default();
    name.to_lowercase()
}

pub fn digit_count(ticket: &Ticket) -> usize {
    ticket.body.chars().filter(char::is_ascii_digit).count()
}
