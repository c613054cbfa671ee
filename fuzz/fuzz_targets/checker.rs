//! Runs `ciaobuild::fuzzing::checker`.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| ciaobuild::fuzzing::checker(bytes));
