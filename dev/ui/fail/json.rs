#![deny(warnings)]

use lion::{Error, include_lion};

fn main() -> Result<(), Error> {
    include_lion!("rules/trailing-comma.json")?;
    include_lion!("rules/comment.json")?;
    include_lion!("rules/single-quotes.json")?;
    include_lion!("rules/huge-number.json")?;
    include_lion!("rules/unclosed.json")?;
    include_lion!("rules/latin-1.json")?;
    include_lion!("rules/bom.json")?;
    include_lion!("rules/crlf.json")?;
    include_lion!("rules/utf-16.json")?;
    Ok(())
}
