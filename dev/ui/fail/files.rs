#![deny(warnings)]

use lion::{Error, Value, include_lion};

lion::rules! {
    fn mistakes(order: f64, name: &str) -> Result<Value, Error> = "rules/mistakes.json";
    fn area(width: f64) -> Result<String, Error> = "rules/area.json";
}

fn main() -> Result<(), Error> {
    println!("{} {}", mistakes(1.0, "a")?, area(1.0)?);
    include_lion!("rules/malformed.json")?;
    include_lion!("rules/importer.json")?;
    include_lion!("rules/failing-macro.json")?;
    Ok(())
}
