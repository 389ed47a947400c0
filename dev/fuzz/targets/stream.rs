#![no_main]

use lion_differential::targets::stream;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let first_line = bytes.split_inclusive(|byte| *byte == b'\n').next();
    lion_fuzz::with_program(first_line.unwrap_or_default(), || stream(bytes));
});
