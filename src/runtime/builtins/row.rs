//! A row of the table, and the ways in which a built-in can be written.
//!
//! Arguments arrive resolved. No collection runs during a built-in, so its cells stay valid until
//! it returns. One that fails need not undo its bindings.

use super::Signature;
use crate::base::ir::{Kinds, PredKey};
use crate::runtime::engine::{Cell, Machine, Result};

pub struct Builtin {
    pub signature: Signature,
    pub code: Code,
}

impl Builtin {
    pub fn key(&self) -> PredKey {
        PredKey::new(self.signature.name, self.signature.args.len())
    }
}

pub type Rows = Vec<Vec<Cell>>;

#[derive(Clone, Copy)]
pub enum Code {
    /// At most one answer.
    Once(fn(&mut Machine, &[Cell]) -> Result<bool>),
    /// One answer, or one failed attempt, for each run. If it sets the cursor, it runs again on
    /// backtracking, with that cursor and with its arguments as they first were.
    Retry(fn(&mut Machine, &[Cell], &mut Cursor) -> Result<bool>),
    /// All answers at once, each a row that is unified with the arguments in its turn.
    Rows(fn(&mut Machine, &[Cell]) -> Result<Rows>),
    /// The compiler has instructions for it.
    Inline(Inline),
    /// The machine runs it as a predicate of its own.
    Control(Control),
}

#[derive(Clone, Copy)]
pub enum Inline {
    True,
    Fail,
    Unify,
    Differs,
    Kind(Kinds),
    Is,
    /// By arithmetic value.
    Compare(Comparison),
    /// In the standard order.
    Precedes(Comparison),
    Order,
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

#[derive(Clone, Copy)]
pub enum Control {
    Between,
    Repeat,
    Intercept,
    SendSignal,
    Collect,
    Search(Search),
}

/// A search of the database. One more argument than these take is a clause's reference.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Search {
    /// A head and a body.
    Clause,
    /// A head.
    Fact,
    /// A clause, to erase.
    Retract,
}

/// Where a built-in with several answers stands.
#[derive(Clone, Copy, Debug, Default)]
pub struct Cursor {
    /// What the last run left in `next`. `None` in the first run.
    pub at: Option<[usize; 4]>,
    /// Starts as `None`, which means that no answer is left. Each number must fit in 60 bits.
    pub next: Option<[usize; 4]>,
}

/// Declares a table. A row is the name, the arguments as `Role Requires -> Yields`, the scope, the
/// effect, the solutions and the code:
///
/// ```text
/// "atom_length"(Read Atom -> Atom, Bind Any -> Natural) Everywhere Logical AtMostOne = Once(length);
/// ```
macro_rules! builtins {
    ($visibility:vis static $table:ident; $(
        $name:literal ($($role:ident $(($($meta:tt)+))? $requires:ident -> $yields:ident),*)
        $scope:ident $effect:ident $solutions:ident = $kind:ident $(($code:expr))?;
    )*) => {
        $visibility static $table: &[$crate::runtime::builtins::Builtin] = &[$($crate::runtime::builtins::Builtin {
            signature: $crate::runtime::builtins::Signature {
                name: $name,
                args: &[$($crate::runtime::builtins::Arg {
                    requires: $crate::runtime::builtins::Shape::$requires,
                    yields: $crate::runtime::builtins::Shape::$yields,
                    role: $crate::runtime::builtins::Role::$role $(($crate::base::ir::MetaArg::$($meta)+))?,
                }),*],
                scope: $crate::runtime::builtins::Scope::$scope,
                effect: $crate::runtime::builtins::Effect::$effect,
                solutions: $crate::runtime::builtins::Solutions::$solutions,
            },
            code: $crate::runtime::builtins::Code::$kind $(($code))?,
        }),*];
    };
}

pub(crate) use builtins;
