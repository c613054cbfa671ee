//! The sixth layer: what is made of a build, with one folder for each kind of output.

pub mod emit;
pub mod lsp;
pub mod repl;
pub mod report;
pub mod testing;
