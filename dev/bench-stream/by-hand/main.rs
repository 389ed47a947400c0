//! The baseline: one rule on serde_json, with borrowed structs of only the fields that it needs.
//! The benchmark makes a crate of this and one of the rules beside it.

mod rule;

use std::error::Error;
use std::fs::File;
use std::io::{BufRead, BufReader, BufWriter, Write};

fn main() -> Result<(), Box<dyn Error>> {
    let path = std::env::args_os().nth(1).ok_or("expected a file of orders")?;
    let mut input = BufReader::with_capacity(1 << 16, File::open(path)?);
    let mut output = BufWriter::with_capacity(1 << 16, std::io::stdout().lock());
    let mut line = String::new();
    while input.read_line(&mut line)? > 0 {
        serde_json::to_writer(&mut output, &rule::answer(&serde_json::from_str(&line)?))?;
        output.write_all(b"\n")?;
        line.clear();
    }
    Ok(output.flush()?)
}
