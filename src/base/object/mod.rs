//! The instrumented object: all that the engine needs to run one module.
//!
//! It holds resolved clauses rather than bytecode. The engine compiles a predicate at its first
//! call, with the same compiler that serves `assertz/1` and `call/1`.

use serde::{Deserialize, Serialize};

use crate::base::ir::{Automaton, Callee, Clause, Entry, Import, MetaArg, PredKey};
use crate::base::{ModuleId, Name};

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Object {
    pub linkage: Linkage,
    pub predicates: Vec<Predicate>,
    /// Clauses without arguments, to run in order once the imports are initialized.
    pub initialization: Vec<Clause>,
    pub types: Automaton,
}

/// What a module's names mean at run time.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Linkage {
    pub module: ModuleId,
    /// The path of each of its files, by `SourceIndex`.
    pub sources: Vec<Name>,
    /// Whether it is a file without a `module` directive. Such files see one another.
    pub is_plain_file: bool,
    /// With those that it exports again.
    pub exports: Vec<Callee>,
    /// A name means the module's own predicate, else that of the last import that has it, else a
    /// built-in that is in scope.
    pub imports: Vec<Import>,
    /// Operators for `read` and `write` at run time: priority, type and name.
    pub runtime_operators: Vec<(u16, Name, Name)>,
    /// Flags that the module's text sets and that hold at run time, with their values.
    pub runtime_flags: Vec<(Name, Name)>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Predicate {
    pub key: PredKey,
    pub traits: Traits,
    pub clauses: Vec<Clause>,
    /// The checks of each entry, as one clause whose arguments are the variables from 0 on and
    /// which calls [`Entry::Body`]. An entry that is not listed goes straight to the clauses.
    pub wrappers: Vec<(Entry, Clause)>,
}

/// What directives say of a predicate.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Traits {
    /// Declared `dynamic` or `data`.
    pub dynamic: bool,
    /// This module's share of a global predicate. Each clause runs in its own module.
    pub multifile: bool,
    /// Declared `impl_defined`, or left without clauses: a call is an existence error.
    pub missing: bool,
    /// Made by the compiler from a goal or an abstraction. No name reaches it, only a closure
    /// or a call that was resolved to it.
    pub auxiliary: bool,
    /// It adds the name of its caller's module to the arguments of a goal built at run time.
    pub asks_caller: bool,
    pub meta: Option<Box<[MetaArg]>>,
}
