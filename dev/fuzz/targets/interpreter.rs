#![no_main]

use lion_differential::targets::interpreter;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| lion_fuzz::with_program(bytes, || interpreter(bytes)));
