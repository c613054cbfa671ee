//! Names of predicates, and the ways into one.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::base::{ModuleId, Name};

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub struct PredKey {
    pub name: Name,
    pub arity: u32,
}

impl PredKey {
    pub fn new(name: impl Into<Name>, arity: usize) -> PredKey {
        PredKey { name: name.into(), arity: arity as u32 }
    }

    /// For matching on well-known predicates.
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

/// A predicate, by the module that defines it (never one that only exports it again).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub struct PredId {
    pub module: ModuleId,
    pub key: PredKey,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Callee {
    Defined(PredId),
    /// A row of the table of built-ins.
    Builtin(PredKey),
    /// The one global predicate of this name.
    Multifile(PredKey),
    /// Not known when compiling: looked up in the calling module at each call.
    Late(PredKey),
}

impl Callee {
    pub fn key(self) -> PredKey {
        match self {
            Callee::Defined(id) => id.key,
            Callee::Builtin(key) | Callee::Multifile(key) | Callee::Late(key) => key,
        }
    }
}

/// Which checks a call passes on its way to a predicate's clauses.
///
/// A goal resolved at run time takes `Inner` if it is resolved in the predicate's own module,
/// and `Outer` otherwise.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Entry {
    /// From another module: preconditions may be shallow.
    Outer,
    /// From another module that proved the calls condition.
    OuterProved,
    /// From the predicate's own module.
    Inner,
    /// From its own module, at a call that is proved to meet the calls condition.
    InnerProved,
    /// Straight to the clauses.
    Body,
}

/// One argument of a `meta_predicate` declaration. All but `Plain` arrive as closures.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum MetaArg {
    Plain,
    /// A goal that lacks so many arguments.
    Goal(u32),
    /// A goal under any number of `Var^`.
    Quantified,
    /// A clause or a clause's head.
    Clause,
    /// A predicate indicator.
    Indicator,
    /// A list, closed element by element.
    List(Box<MetaArg>),
}

/// A `use_module`, `reexport` or `ensure_loaded`. Of two imports of a name the later one wins.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Import {
    pub module: ModuleId,
    /// `None` for all of its exports.
    pub only: Option<Vec<PredKey>>,
}
