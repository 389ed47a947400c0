#![no_main]

use lion_differential::targets::reader;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| lion_fuzz::with_data(|| reader(bytes)));
