//! Runs `ciaobuild::dev::fuzzing::assertions`.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| ciaobuild::dev::fuzzing::assertions(bytes));
