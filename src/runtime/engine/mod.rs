//! The engine: a register machine that compiles and runs objects.

mod checks;
mod code;
mod collector;
mod compile;
pub mod control;
pub mod database;
mod errors;
mod evaluate;
mod large_integers;
mod machine;
mod memory;
mod program;
mod run;
mod stack;
mod terms;

pub use checks::violation::report as report_violation;
pub use errors::{Raise, Result};
pub use machine::{Machine, Options, Stats};
pub use run::Ending;
pub use terms::{Atom, Cell, Compound, ListEnd, MAX_ARITY, Sealed, Stored, View};
