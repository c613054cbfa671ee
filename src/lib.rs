//! An incremental checker, compiler and runner for modular Prolog with Ciao-style assertions.

mod analysis;
mod api;
mod arithmetic;
mod base;
mod builtins;
mod cache;
mod cli;
mod diagnostics;
mod emit;
mod engine;
mod escaping;
mod explain;
#[cfg(feature = "internals")]
#[doc(hidden)]
pub mod fuzzing;
mod instrument;
mod interface;
mod ir;
mod library;
mod link;
mod lsp;
#[cfg(test)]
mod model_tests;
mod object;
mod parse;
mod pipeline;
mod project;
mod repl;
mod report;
mod resolve;
mod specialize;
mod syntax;
mod testing;
mod types;
mod watch;

pub use api::{
    Condition, ConditionKind, Diagnostic, Error, Mode, Options, Outcome, Project, Report, Run,
    Runtime, Severity, Status,
};
/// For the binary only. No part of the stable API.
#[doc(hidden)]
pub use cli::main as command_line;
