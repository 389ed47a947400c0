//! The bodies of the fuzz targets. Each takes any bytes, and panics if it finds a fault.

mod compiler;
mod reader;
mod stream;

pub use compiler::compiler;
pub use reader::reader;
pub use stream::stream;

use crate::{Choices, Sample, compare, inputs};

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
