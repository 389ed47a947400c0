//! Warnings, which stay warnings here. Trybuild only records what a failing build says.
#![deny(warnings)]
#![forbid(deprecated)]

use lion::{Data, Error};

#[derive(Data)]
pub struct Order {
    blocked: bool,
    items: Vec<Item>,
}

#[derive(Data)]
struct Item {
    price: f64,
}

lion::rules! {
    pub fn against_a_type(order: &Order) -> Result<String, Error> {
        ["if", ["get", "order.blokced"], "deny", "allow"]
    }

    pub fn in_a_file(order: &Order) -> Result<f64, Error> = "rules/total.json";

    pub fn without_types(x: f64) -> Result<f64, Error> {
        ["cond", ["<", "x", 20], ["else", 0]]
    }

    #[allow(lion::unknown_key, clippy::all, lion::unused_local)]
    pub fn allowed(order: &Order) -> Result<bool, Error> {
        ["let", [["unused", 1]], ["get", "order.blokced"]]
    }
}

fn main() {
    let _ = lion::lion! { ["array/sort", [], "value/compare"] };
    let _ = lion::lion! { #![allow(lion::sort_order)] ["array/sort", [], "value/compare"] };
}

const _: () = panic!("the one error");
