//! Whole Prolog programs, run through the binary.

#[path = "../common/mod.rs"]
mod common;

mod cases;
mod emit;
mod emit_syntax;
mod growth;
mod samples;
#[cfg(any(debug_assertions, feature = "internals"))]
mod soak;
