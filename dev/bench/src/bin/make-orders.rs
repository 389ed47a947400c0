//! `make-orders COUNT` writes synthetic orders to standard output as JSON Lines.

use std::io::{self, BufWriter, ErrorKind, Write};
use std::process::ExitCode;

use lion_bench_support::orders;

fn main() -> ExitCode {
    let arguments: Vec<_> = std::env::args_os().skip(1).collect();
    let count = match arguments.as_slice() {
        [count] => count.to_str().and_then(|count| count.parse().ok()),
        _ => None,
    };
    let Some(count) = count else {
        eprintln!("usage: make-orders COUNT, where COUNT is a whole number of orders");
        return ExitCode::from(2);
    };
    match write(count) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            eprintln!("make-orders: cannot write to standard output: {error}");
            ExitCode::FAILURE
        }
        _ => ExitCode::SUCCESS,
    }
}

fn write(count: usize) -> io::Result<()> {
    let mut output = BufWriter::new(io::stdout().lock());
    orders::lines(count).try_for_each(|line| writeln!(output, "{line}"))?;
    output.flush()
}
