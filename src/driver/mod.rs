//! The fifth layer: finds a project's files, and takes them through the stages incrementally.

pub mod cache;
pub mod pipeline;
pub mod project;
pub mod watch;
