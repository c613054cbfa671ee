//! Runs `ciaobuild::dev::fuzzing::checker`.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| ciaobuild::dev::fuzzing::checker(bytes));
