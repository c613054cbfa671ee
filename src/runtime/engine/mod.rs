//! The engine: a register machine that compiles and runs objects.
//!
//! Its unsafe code rests on a few rules, which "Unsafe code" in `docs/engine.md` lists. The one
//! that callers have to keep is on [`Cell`].

mod checks;
mod code;
mod collector;
mod compile;
pub mod control;
pub mod database;
mod errors;
mod evaluate;
mod guard;
mod large_integers;
pub mod locations;
mod machine;
mod memo;
mod memory;
pub mod plan;
pub mod profile;
mod program;
mod run;
mod stack;
pub mod table;
mod terms;
pub mod trace;

pub use errors::{Raise, Result};
pub use machine::{Host, Machine, MachineOptions, Stats};
pub use run::StopReason;
pub use terms::{Atom, Cell, Compound, HiddenParts, ListEnd, MAX_ARITY, Stored, View};
