use std::fs::File;

use lion::{Error, lion};

struct Order;

fn open(_: File) -> f64 {
    1.0
}

lion::rules! {
    fn parameter(order: &Order) -> Result<f64, Error> { ["object/get", "order", "total"] }

    fn output(text: &str) -> Result<Order, Error> { ["object/json-parse", "text"] }

    fn bare() -> f64 { 1 }

    fn error() -> Result<f64, Order> { 1 }

    #[natives(open)]
    fn unfit_native() -> Result<f64, Error> { ["open", 1] }

    #[natives(open)]
    fn unfit_callback(items: &[f64]) -> Result<Vec<f64>, Error> { ["array/map", "items", "open"] }

    #[natives(absent)]
    fn absent_native() -> Result<f64, Error> { ["absent", 1] }
}

#[derive(lion::Data)]
struct Page<T> {
    items: Vec<T>,
}

lion::rules! {
    fn argument(page: &Page<std::net::IpAddr>) -> Result<f64, Error> { ["get", "page.items.length"] }
}

fn main() {
    let order = Order;
    let _ = lion! { ["value/identity", #order] };
    let _ = lion! { in 5; ["value/identity", 1] };
}
