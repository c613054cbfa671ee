//! The predicates that a module can name. A scope points to each import's exports, and copies none.

use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashSet};

use crate::base::ir::{Callee, PredKey};
use crate::base::resolution::{Namespace, admits, look_up};
use crate::base::{ModuleId, Name};
use crate::front::interface::{Binding, Exports, builtin_binding};
use crate::front::parse::FileKind;
use crate::runtime;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Scope {
    pub(super) module: ModuleId,
    pub(super) is_plain_file: bool,
    pub(super) own: IndexMap<PredKey, Binding, FxBuildHasher>,
    /// The imports that were found, in the order of the text.
    pub(super) imports: Vec<Imported>,
    /// The imports that were not found: each module's name, and its import list if it has one.
    pub(super) missing: Vec<(Name, Option<Vec<PredKey>>)>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Imported {
    pub exports: Arc<Exports>,
    pub only: Option<Vec<PredKey>>,
    pub is_implicit: bool,
}

impl Imported {
    pub fn get(&self, key: PredKey) -> Option<&Binding> {
        self.exports.bindings.get(&key).filter(|_| admits(&self.only, key))
    }
}

impl Namespace for Scope {
    type Predicate = Binding;

    fn callee(predicate: &Binding) -> Callee {
        predicate.callee
    }

    fn module(&self) -> ModuleId {
        self.module
    }

    fn own(&self, key: PredKey) -> Option<Binding> {
        self.own.get(&key).cloned()
    }

    fn imported(&self, key: PredKey) -> impl Iterator<Item = (ModuleId, Binding)> {
        let imports = self.imports.iter().rev();
        imports.filter_map(move |import| Some((import.exports.module, import.get(key)?.clone())))
    }

    fn builtin(&self, key: PredKey) -> Option<Binding> {
        builtin_binding(key, self.module)
    }

    fn may_import_more(&self, key: PredKey) -> bool {
        let offering = self.imports.iter().rev().filter(|import| admits(&import.only, key));
        // A plain file cannot assert a name that it has, and an import hides those before it.
        let mut silent = offering.take_while(|import| import.get(key).is_none());
        silent.any(|import| import.exports.kind == FileKind::Plain)
    }

    fn is_linked(&self) -> bool {
        false
    }

    fn all(&self) -> Vec<Callee> {
        let builtins = builtin_keys().filter(|&key| runtime::is_builtin_in(key, self.module));
        self.bindings().map(|it| it.callee).chain(builtins.map(Callee::Builtin)).collect()
    }
}

fn builtin_keys() -> impl Iterator<Item = PredKey> {
    runtime::signatures().map(|row| PredKey::new(row.name, row.args.len()))
}

impl Scope {
    /// What an unqualified name means.
    pub fn lookup(&self, key: PredKey) -> Option<Binding> {
        look_up(self, None, key)
    }

    /// What `module:name` means.
    pub fn lookup_in(&self, module: Name, key: PredKey) -> Option<Binding> {
        look_up(self, Some(module.as_str()), key)
    }

    /// The module's own predicates, and then those of each import from the last to the first.
    pub(super) fn bindings(&self) -> impl Iterator<Item = &Binding> {
        let imported = self.imports.iter().rev().flat_map(|import| {
            import.exports.bindings.values().filter(|it| admits(&import.only, it.key()))
        });
        self.own.values().chain(imported)
    }

    /// Whether a binding is an everyday predicate that nothing asked for, but that came with a whole
    /// module such as `library(lists)`. The program may well mean a predicate of its own by the name.
    pub(super) fn is_incidental(&self, binding: &Binding) -> bool {
        let asks_for_it = |import: &Imported| {
            let module = import.exports.module;
            import.get(binding.key()).is_some()
                && (import.only.is_some() || module.is_everyday() && !module.is_supplement())
        };
        binding.callee.is_everyday() && !self.imports.iter().any(asks_for_it)
    }

    /// Whether a name that means nothing here may mean a plain file's predicate once the program
    /// is linked.
    pub fn reaches_plain_files(&self) -> bool {
        self.is_plain_file || self.imports.iter().any(|it| it.exports.kind == FileKind::Plain)
    }

    /// Whether an import that was not found, or not wholly understood, may provide the name.
    pub(super) fn may_provide(&self, module: Option<Name>, key: PredKey) -> bool {
        let is_open = |import: &Imported| {
            import.exports.is_open
                && admits(&import.only, key)
                && module.is_none_or(|name| import.exports.module.goes_by(name.as_str()))
        };
        let is_missing = |(name, only): &(Name, _)| {
            admits(only, key) && module.is_none_or(|module| module == *name)
        };
        self.imports.iter().any(is_open) || self.missing.iter().any(is_missing)
    }

    /// What each unqualified name means, the nearest first.
    pub fn visible(&self) -> Vec<Binding> {
        let mut seen = FxHashSet::default();
        let keys = self.bindings().map(Binding::key).chain(builtin_keys());
        keys.filter(|&key| seen.insert(key)).filter_map(|key| self.lookup(key)).collect()
    }
}
