//! The engine, through `ciaobuild run`.

#[path = "../common/mod.rs"]
mod common;

mod bodies;
mod endings;
mod error_reports;
mod failure_reports;
mod generated;
mod indexing;
mod large_clauses;
mod memory;
mod suites;
mod tracing;

use common::{Output, Project};

/// Runs `main.pl`, with a collection at every call.
fn run_stressed(project: &Project, flags: &[&str]) -> Output {
    let mut command = project.command(&[&["run", "main.pl"], flags].concat());
    Output::of(command.env("CIAOBUILD_GC_STRESS", "1"), "")
}
