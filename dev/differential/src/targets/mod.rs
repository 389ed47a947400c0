//! The bodies of the fuzz targets. Each takes any bytes, and panics if it finds a fault.

mod compiler;
mod reader;
mod stream;

pub use compiler::compiler;
pub use reader::reader;
pub use stream::stream;

use lion_runtime::console;
use lion_runtime::program::Program;

use crate::{Choices, Sample, compare, inputs, limits};

/// Checks, loads and runs a program, each under limits, for the fuzzer to measure. False if it is too
/// costly to load, which the other targets do with no limits.
pub fn under_limits(bytes: &[u8]) -> bool {
    let text = program(bytes);
    let input = &inputs(0, 1)[0];
    limits().run(|| Program::check(&text, &input.env()));
    let program = match limits().run(|| Program::parse(&text)) {
        Ok(program) => program,
        Err(error) => return error.limit().is_none(),
    };
    let run = || compare::applied(program.run(&input.env())?, input)?.to_json();
    _ = limits().run(|| console::capture(run));
    true
}

/// Optimised and plain runs end within their limits, and agree.
pub fn interpreter(bytes: &[u8]) {
    let text = program(bytes);
    if let Err(difference) = compare::interpreted(&text, &inputs(0, 1)) {
        panic!("{text}\n{difference}");
    }
}

/// Text stands for itself. Other bytes steer the generator, since few changes to text leave it JSON.
fn program(bytes: &[u8]) -> String {
    str::from_utf8(bytes).map_or_else(
        |_| Sample::new(&mut Choices::guided(bytes)).text,
        str::to_owned,
    )
}
