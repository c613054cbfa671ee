//! The instrumented object: all that the engine needs to run one module.
//!
//! It holds resolved clauses rather than bytecode. The engine compiles a predicate at its first
//! call, with the same compiler that serves `assertz/1` and `call/1`.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::base::ir::{Automaton, Callee, Clause, Entry, Import, MetaArg, PredId, PredKey};
use crate::base::{ModuleId, Name};

/// The engine keeps a static predicate with more facts than this as a table, and does not compile it.
pub const MOST_COMPILED_FACTS: usize = 1000;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Object {
    pub linkage: Linkage,
    pub predicates: Vec<Predicate>,
    /// The initialization goals, as clauses without arguments. They run in order once the imports
    /// are initialized.
    pub initialization: Vec<Clause>,
    /// The regular types that the module's checks test.
    pub types: Automaton,
}

/// What a module's names mean at run time.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Linkage {
    pub module: ModuleId,
    /// The path of each of its files, by `SourceIndex`.
    pub sources: Vec<Name>,
    /// Whether the module is a file without a `module` directive. Such files see one another's
    /// predicates.
    pub is_plain_file: bool,
    /// The exported predicates, including reexported ones.
    pub exports: Vec<Callee>,
    /// The imports, in order. A name means the module's own predicate, else that of the last import
    /// that has it, else a built-in that is in scope.
    pub imports: Vec<Import>,
    /// The multifile predicates in the module's scope, each with the `meta_predicate` declaration
    /// that the module sees.
    pub multifile: BTreeMap<PredKey, Option<Box<[MetaArg]>>>,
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
    /// The wrapper of each entry: one clause that runs the entry's checks around a call to
    /// [`Entry::Body`]. Its arguments are the variables from 0 on. An entry that is not listed goes
    /// straight to the clauses.
    pub wrappers: Vec<(Entry, Clause)>,
}

/// What directives say of a predicate.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Traits {
    /// Whether the predicate is declared `dynamic` or `data`.
    pub dynamic: bool,
    /// Whether the clauses are this module's part of a multifile predicate. Each clause runs in the
    /// module that holds it.
    pub multifile: bool,
    /// Whether a call is an existence error, because the predicate is declared `impl_defined` or
    /// left without clauses.
    pub missing: bool,
    /// Whether the compiler made the predicate from a goal or a predicate abstraction. It cannot be
    /// looked up by name: only a closure or a call that was resolved to it reaches it.
    pub auxiliary: bool,
    /// Whether the predicate has an `addmodule` argument. When a goal built at run time calls it,
    /// it asks the engine for the name of the calling module and adds that to the arguments.
    pub asks_caller: bool,
    /// The predicate's `meta_predicate` declaration.
    pub meta: Option<Box<[MetaArg]>>,
}

impl Predicate {
    /// What the predicate's name means in the module that defines it. `None` if no name reaches it.
    pub fn callee(&self, module: ModuleId) -> Option<Callee> {
        (!self.traits.auxiliary).then_some(match self.traits.multifile {
            true => Callee::Multifile(self.key),
            false => Callee::Defined(PredId { module, key: self.key }),
        })
    }
}
