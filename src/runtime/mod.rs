//! The second layer: links objects into a program, and runs goals in it.
//!
//! Other layers see only what this file exports: the signatures of the built-ins, what a plan makes
//! of a property, sessions that run goals, and safe handles to the terms of a session.

#![allow(unsafe_code, reason = "the engine manages its own memory; see docs/engine.md")]

mod builtins;
mod engine;
mod link;

pub use builtins::standard::{Console, ProgramState};
pub use builtins::{builtin_arguments, is_builtin_in, is_pure, signature, signatures, walk_in};
pub use engine::plan::{Obstacle, Source, Sources, StandIn, VersionKey, Walk};
#[cfg(test)]
pub use engine::table::BuiltinScope;
pub use engine::table::{Effect, Role, Shape, Signature, Solutions};
pub use link::{
    AnswerLength, Bindings, Debugger, Heap, HeapNode, HeapTerm, Outcome, ProgramText, Query,
    SavedTerm, Session, SessionSettings, Stats, TraceAction, TraceConsole,
};
