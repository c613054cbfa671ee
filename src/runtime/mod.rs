//! The second layer: links objects into a program, and runs goals in it.
//!
//! Other layers see only what this file exports: the signatures of the built-ins, and sessions
//! that run goals.

pub mod builtins;
pub mod engine;
mod link;

pub use builtins::standard::{Console, State};
pub use builtins::{Effect, Role, Scope, Shape, Signature, Solutions, signature, signatures};
pub use link::{Outcome, Query, Session, Settings, Stats};
