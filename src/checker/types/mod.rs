//! Regular types as tree automata, and how they are read from a module's clauses.
//!
//! Every type is closed under instantiation: a variable fits only where `any` stands. So once a
//! term has a type it keeps it, whatever is bound later.

mod budget;
mod build;
mod columns;
mod contracts;
mod describe;
mod difference;
mod fold;
mod grammar;
mod inclusion;
mod instantiate;
mod naming;
mod portable;
mod print;
mod set_operations;
mod store;
#[cfg(test)]
mod tests;
mod widen;

pub use budget::Cancellation;
pub use build::{Draft, DraftArg};
pub use contracts::{Contracts, contracts};
pub use describe::MAX_DESCRIPTION_WIDTH;
pub use difference::Misfit;
pub use grammar::{TypeExpr, builtin_type, grammar_of, type_of_goal};
pub use portable::AutomatonBuilder;
pub use print::{TypePrinter, kind_name, variable_name};
pub use store::{Coverage, Functor, FunctorId, TypeId, TypeRule, Types};
