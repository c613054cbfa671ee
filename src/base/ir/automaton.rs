//! Regular types in the form that the engine runs: top-down tree automata.

use std::ops::{BitAnd, BitOr};

use serde::{Deserialize, Serialize};

use super::{Symbol, Term};

/// The regular types of one object, with a state for each type. A term is in a state if it has a
/// finite derivation from that state, so a term whose cycle the automaton would have to follow is
/// not.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Automaton {
    pub states: Vec<AutomatonState>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub struct StateId(pub u32);

/// One regular type: the union of the terms that `kinds`, `numbers` and `transitions` accept.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct AutomatonState {
    pub kinds: Kinds,
    /// The individual integers and floats that the state accepts.
    pub numbers: Vec<Term>,
    /// The functors that the state accepts, including atoms and list cells. If several transitions
    /// have the same symbol, it is enough that one matches.
    pub transitions: Vec<Transition>,
}

/// Accepts a term with the functor `symbol` if each argument is in its state in `args`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Transition {
    pub symbol: Symbol,
    pub args: Box<[StateId]>,
}

impl Automaton {
    pub fn state(&self, id: StateId) -> &AutomatonState {
        &self.states[id.0 as usize]
    }
}

/// A set of whole classes of terms, such as all atoms. A class includes its hidden terms.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize,
)]
pub struct Kinds(u16);

impl Kinds {
    pub const NONE: Kinds = Kinds(0);
    /// Unbound variables. Types are closed under instantiation, so a type with variables is `ANY`.
    /// Only a compatibility check (`::`) has this class in a smaller set.
    pub const VARIABLE: Kinds = Kinds(1);
    pub const NATURAL: Kinds = Kinds(2);
    pub const NEGATIVE: Kinds = Kinds(4);
    pub const FLOAT: Kinds = Kinds(8);
    pub const ATOM: Kinds = Kinds(16);
    /// Compound terms without variables.
    pub const GROUND_COMPOUND: Kinds = Kinds(32 | 128);
    /// All compound terms, closures among them.
    pub const COMPOUND: Kinds = Kinds(32 | 64).with(Kinds::CLOSURE);
    /// Closures. Only the analysis uses this class: no property tells a closure from another
    /// compound term.
    pub const CLOSURE: Kinds = Kinds(128 | 256);
    pub const INTEGER: Kinds = Kinds::NATURAL.with(Kinds::NEGATIVE);
    pub const NUMBER: Kinds = Kinds::INTEGER.with(Kinds::FLOAT);
    pub const ATOMIC: Kinds = Kinds::NUMBER.with(Kinds::ATOM);
    pub const CALLABLE: Kinds = Kinds::ATOM.with(Kinds::COMPOUND);
    pub const GROUND: Kinds = Kinds::ATOMIC.with(Kinds::GROUND_COMPOUND);
    pub const NONVAR: Kinds = Kinds::ATOMIC.with(Kinds::COMPOUND);
    pub const ANY: Kinds = Kinds::NONVAR.with(Kinds::VARIABLE);

    pub const fn with(self, other: Kinds) -> Kinds {
        Kinds(self.0 | other.0)
    }

    pub const fn without(self, other: Kinds) -> Kinds {
        Kinds(self.0 & !other.0)
    }

    pub const fn contains(self, other: Kinds) -> bool {
        self.0 & other.0 == other.0
    }

    /// Whether the two sets intersect.
    pub const fn intersects(self, other: Kinds) -> bool {
        self.0 & other.0 != 0
    }
}

impl BitOr for Kinds {
    type Output = Kinds;
    fn bitor(self, other: Kinds) -> Kinds {
        self.with(other)
    }
}

impl BitAnd for Kinds {
    type Output = Kinds;
    fn bitand(self, other: Kinds) -> Kinds {
        Kinds(self.0 & other.0)
    }
}
