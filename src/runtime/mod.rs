//! The second layer: links objects into a program, and runs goals in it.

pub mod builtins;
pub mod engine;
pub mod link;
