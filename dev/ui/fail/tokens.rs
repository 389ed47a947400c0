#![deny(warnings)]

use lion::{Env, Error, include_lion, lion};

fn main() -> Result<(), Error> {
    let (env, price) = (Env::new(), (1, 2));
    lion!["number/add", 1, 2]?;
    lion! { "total": 1 }?;
    lion! { ["console/log", 1] ["console/log", 2] }?;
    lion! {}?;
    lion! { ["string/length", 'a'] }?;
    lion! { ["number/add", price, 1] }?;
    lion! { ["number/add", #price.0, 1] }?;
    lion! { ["number/add" 1, #price] }?;
    lion! { ("number/add", 1, 2) }?;
    lion! { {total: 1} }?;
    lion! { ["number/add", 1u8, 2] }?;
    lion! { ["number/add", 1e400, 2] }?;
    lion! { in &env ["number/add", 1, 2] }?;
    include_lion!(rules)?;
    Ok(())
}
