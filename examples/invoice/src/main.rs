//! Invoices whose totals are exact to the cent: `cargo run -p lion-example-invoice`.

use lion::{Error, Value};

lion::rules! {
    /// An order's net amount, VAT and total.
    #[strict]
    fn invoice(order: &Value) -> Result<Value, Error> = "invoice.json";
}

fn invoices() -> Result<Vec<Value>, Error> {
    let orders = include_str!("../orders.jsonl").lines();
    orders.map(|order| invoice(&order.parse()?)).collect()
}

fn main() -> Result<(), Error> {
    for invoice in invoices()? {
        println!("{invoice}");
    }
    Ok(())
}

#[test]
fn totals_are_in_cents_and_a_refund_cancels_its_invoice() {
    main().unwrap();
    let printed: Vec<String> = invoices().unwrap().iter().map(Value::to_string).collect();
    assert_eq!(
        printed,
        [
            r#"{"id":1,"net":9.5,"vat":2,"total":11.5}"#,
            r#"{"id":2,"net":54.27,"vat":10.31,"total":64.58}"#,
            r#"{"id":3,"net":3.3,"vat":0,"total":3.3}"#,
            r#"{"id":4,"net":-9.5,"vat":-2,"total":-11.5}"#,
        ]
    );
}
