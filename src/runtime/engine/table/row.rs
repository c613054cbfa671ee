//! A row of the table, and the ways in which a built-in can be written.
//!
//! A built-in's arguments arrive dereferenced. No collection runs during a built-in, so its cells
//! stay valid until it returns. A built-in that fails need not undo its bindings.

use super::Signature;
use crate::base::ir::{Kinds, PredKey};
use crate::runtime::engine::{Cell, Machine, Result};

pub struct Builtin {
    pub signature: Signature,
    pub code: Implementation,
}

impl Builtin {
    pub fn key(&self) -> PredKey {
        PredKey::new(self.signature.name, self.signature.args.len())
    }
}

/// All the answers of a call. Each holds one term for each argument.
pub type Rows = Vec<Vec<Cell>>;

/// How a built-in is implemented.
#[derive(Clone, Copy)]
pub enum Implementation {
    /// A function that gives at most one answer.
    Once(fn(&mut Machine, &[Cell]) -> Result<bool>),
    /// A function that gives one answer, or fails, each time it runs. If it sets the cursor, it
    /// runs again on backtracking, with that cursor and with its arguments as they first were.
    Retry(fn(&mut Machine, &[Cell], &mut RetryState) -> Result<bool>),
    /// A function that computes all answers at once. Each in turn is unified with the arguments.
    Rows(fn(&mut Machine, &[Cell]) -> Result<Rows>),
    /// A built-in that the compiler turns into instructions.
    Inline(Inline),
    /// A built-in that the machine runs as a predicate of its own.
    Control(Control),
}

/// The built-ins that the compiler turns into instructions.
#[derive(Clone, Copy)]
pub enum Inline {
    True,
    Fail,
    Unify,
    /// `\=/2`.
    Differs,
    /// A type test, such as `atom/1`.
    Kind(Kinds),
    Is,
    /// An arithmetic comparison, such as `</2`.
    Compare(Comparison),
    /// A comparison in the standard order of terms, such as `@</2`.
    Precedes(Comparison),
    /// `compare/3`.
    Order,
    /// `arg/3`.
    Argument,
}

#[derive(Clone, Copy)]
pub enum Comparison {
    Less,
    AtMost,
    Equal,
    Unequal,
    AtLeast,
    Greater,
}

/// The built-ins that the machine runs as predicates of its own.
#[derive(Clone, Copy)]
pub enum Control {
    Between,
    Repeat,
    Intercept,
    SendSignal,
    /// `'$cleanup_point'/1`.
    CleanupPoint,
    /// `garbage_collect/0`.
    Collect,
    Search(Search),
}

/// A search of the database. Each kind may take a clause's reference as a further, last argument.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Search {
    /// `clause/2`, which takes a head and a body.
    Clause,
    /// `current_fact/1`, which takes a head.
    Fact,
    /// `retract/1`, which takes a clause and erases it.
    Retract,
}

/// The state that a [`Implementation::Retry`] built-in keeps from one answer to the next.
#[derive(Clone, Copy, Debug, Default)]
pub struct RetryState {
    /// What the previous run left in `next`, or `None` in the first run.
    pub at: Option<[usize; 4]>,
    /// The state for the next run. It starts as `None`, which means that no answer is left. Each
    /// number must fit in 60 bits.
    pub next: Option<[usize; 4]>,
}
