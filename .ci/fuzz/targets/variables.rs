//! Fuzzes the variable-file reader.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    satplan::fuzzing::variables(bytes);
});
