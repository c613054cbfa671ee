//! Names of predicates, their entries, and their meta-arguments and imports.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::base::{ModuleId, Name};

/// A predicate indicator, `Name/Arity`, without a module.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub struct PredKey {
    pub name: Name,
    pub arity: u32,
}

impl PredKey {
    pub fn new(name: impl Into<Name>, arity: usize) -> PredKey {
        PredKey { name: name.into(), arity: arity as u32 }
    }

    /// The name and arity as a tuple, to `match` against well-known predicates.
    pub fn parts(self) -> (&'static str, u32) {
        (self.name.as_str(), self.arity)
    }
}

impl fmt::Display for PredKey {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.name, self.arity)
    }
}

impl fmt::Debug for PredKey {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// A predicate with the module that defines it, which is never a module that only reexports it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub struct PredId {
    pub module: ModuleId,
    pub key: PredKey,
}

/// The predicate that a goal's name was resolved to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Callee {
    Defined(PredId),
    /// A row of the table of built-ins.
    Builtin(PredKey),
    /// A multifile predicate. All modules share one predicate of this name.
    Multifile(PredKey),
    /// A name that is unknown at compile time. It is looked up in the calling module at each call.
    Late(PredKey),
}

impl Callee {
    pub fn key(self) -> PredKey {
        match self {
            Callee::Defined(id) => id.key,
            Callee::Builtin(key) | Callee::Multifile(key) | Callee::Late(key) => key,
        }
    }

    /// Whether this is a built-in or a predicate of the standard library.
    pub fn is_standard(self) -> bool {
        match self {
            Callee::Builtin(_) => true,
            Callee::Defined(id) => id.module.is_standard(),
            Callee::Multifile(_) | Callee::Late(_) => false,
        }
    }

    /// Whether this is an everyday predicate, which a name means only if it means nothing else.
    pub fn is_everyday(self) -> bool {
        matches!(self, Callee::Defined(id) if id.module.is_everyday())
    }

    /// The entry that a goal of `caller` takes, before anything is proved of it.
    pub fn entry_from(self, caller: ModuleId) -> Entry {
        match self {
            Callee::Defined(id) if id.module == caller => Entry::Inner,
            _ => Entry::Outer,
        }
    }
}

/// An entry point of a predicate. It decides which checks run before the predicate's clauses.
///
/// A goal resolved at run time takes `Inner` if it is resolved in the predicate's own module,
/// and `Outer` otherwise.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Entry {
    /// A call from another module. Preconditions may be checked shallowly.
    Outer,
    /// A call from another module that is proved to meet the calls condition.
    OuterProved,
    /// A call from the predicate's own module.
    Inner,
    /// A call from the predicate's own module that is proved to meet the calls condition.
    InnerProved,
    /// A call that goes straight to the clauses, with no checks.
    Body,
}

/// One argument of a `meta_predicate` declaration. The predicate receives every kind but `Plain` as
/// a closure.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum MetaArg {
    Plain,
    /// A goal that is called with this many extra arguments: `pred(2)` is `Goal(2)`.
    Goal(u32),
    /// A goal under any number of `Var^`.
    Quantified,
    /// A clause or a clause's head.
    Clause,
    /// A predicate indicator.
    Indicator,
    /// A list whose elements are each a meta-argument of this kind.
    List(Box<MetaArg>),
}

/// A `use_module`, `reexport` or `ensure_loaded`. Of two imports of a name the later one wins.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Import {
    pub module: ModuleId,
    /// The import list. `None` imports all the module's exports.
    pub only: Option<Vec<PredKey>>,
}
