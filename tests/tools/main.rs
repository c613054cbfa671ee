//! The test runner, the top level, and the examples of the manual.

#[path = "../common/mod.rs"]
mod common;

mod debugger;
mod generated;
mod manual;
mod repl;
mod strict;
mod terminal;
mod written;
