//! Runs `ciaobuild::dev::fuzzing::cache_decoder`.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| ciaobuild::dev::fuzzing::cache_decoder(bytes));
