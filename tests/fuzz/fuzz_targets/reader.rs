//! Runs `ciaobuild::dev::fuzzing::reader`.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| ciaobuild::dev::fuzzing::reader(bytes));
