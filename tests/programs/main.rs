//! Whole Prolog programs, run through the binary.

#[path = "../common/mod.rs"]
mod common;

mod cases;
mod dead_code;
mod emit;
mod emit_syntax;
mod endless_properties;
mod growth;
mod guard;
mod invariants;
mod loops;
mod remembered;
mod resolver;
mod run_reports;
mod samples;
#[cfg(any(debug_assertions, feature = "internals"))]
mod soak;
