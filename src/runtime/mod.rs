//! The second layer: links objects into a program, and runs goals in it.
//!
//! Other layers see only what this file exports: the signatures of the built-ins, sessions that
//! run goals, and safe handles to the terms of a session.

mod builtins;
mod engine;
mod link;

pub use builtins::standard::{Console, State};
pub use builtins::{Effect, Role, Scope, Shape, Signature, Solutions, signature, signatures};
pub use link::{Heap, HeapNode, HeapTerm, Outcome, Query, SavedTerm, Session, Settings, Stats};
