//! An incremental checker, compiler and runner for modular Prolog with Ciao-style assertions.

#![deny(unsafe_code)]

// The layers, lowest first. Each uses only those before it, which `cargo xtask tidy` checks.
// The blank lines keep rustfmt from sorting them.
mod base;

mod runtime;

mod front;

mod checker;

mod driver;

mod tools;

mod api;

mod cli;

/// For the project's own tests and fuzzers. No part of the stable API.
#[cfg(any(test, debug_assertions, feature = "internals"))]
#[doc(hidden)]
pub mod dev;

pub use api::{
    Condition, ConditionKind, Diagnostic, Edit, Error, Mend, Mode, Options, Outcome, Project,
    Report, Run, Runtime, Severity, Status,
};
/// For the binary only. No part of the stable API.
#[doc(hidden)]
pub use cli::main as command_line;
