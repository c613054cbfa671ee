//! Resolved clauses: the form that the analysis reads, the instrumenter rewrites and the engine
//! compiles. Names are bound to predicates, and hidden functors carry their owner.

mod automaton;
mod goal;
mod predicate;
mod rows;
mod term;

pub use automaton::{Automaton, AutomatonState, Kinds, StateId, Transition};
pub use goal::{
    AttemptStep, Call, Clause, ClausePlace, ConditionPlace, Goal, GuardGoal, Memoization,
    PointIndex, Violation, ViolationKind,
};
pub use predicate::{Callee, Entry, Import, MetaArg, PredId, PredKey};
pub use rows::{Piece, Pieces, Rows};
pub use term::{Closure, Symbol, Term, Var};
