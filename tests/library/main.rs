//! The standard library and the built-ins behind it, through the `ciaobuild` binary.

#[path = "../common/mod.rs"]
mod common;

mod cases;
mod everyday;
mod everyday_routes;
mod large_terms;
mod modules;
mod pipes;
mod streams;
