#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| lion_differential::targets::interpreter(bytes));
