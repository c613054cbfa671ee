//! The predicates that a module can name. A scope points to each import's exports, and copies none.

use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashSet};

use crate::base::ir::{Callee, PredKey};
use crate::base::{ModuleId, Name};
use crate::front::interface::{Binding, Exports, builtin_binding};
use crate::runtime;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Scope {
    pub(super) module: ModuleId,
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

    /// Whether `name` qualifies this import. It may be the module's name or the file's.
    fn is_named(&self, name: Name) -> bool {
        let module = self.exports.module;
        module.name() == name || crate::front::parse::stem(module.path()) == name
    }
}

fn admits(only: &Option<Vec<PredKey>>, key: PredKey) -> bool {
    only.as_ref().is_none_or(|keys| keys.contains(&key))
}

impl Scope {
    /// The module's own predicate, else that of the last import that has it, else a built-in.
    pub fn lookup(&self, key: PredKey) -> Option<Binding> {
        let imported = || self.imports.iter().rev().find_map(|import| import.get(key));
        let found = self.own.get(&key).or_else(imported).cloned();
        found.or_else(|| builtin_binding(key, self.module.is_standard()))
    }

    /// What `module:name` means: never more than the module could name without the qualifier.
    pub fn lookup_in(&self, module: Name, key: PredKey) -> Option<Binding> {
        if module == self.module.name() {
            return self.lookup(key);
        }
        let is_definer = |binding: &Binding| match binding.callee {
            Callee::Defined(id) => id.module.name() == module,
            _ => false,
        };
        let providers = || self.imports.iter().rev().filter_map(|i| Some((i, i.get(key)?)));
        let named =
            providers().find(|(import, found)| import.is_named(module) || is_definer(found));
        if let Some((_, binding)) = named {
            return Some(binding.clone());
        }
        if module == "multifile" {
            return self.own.get(&key).filter(|own| own.callee == Callee::Multifile(key)).cloned();
        }
        // The standard library's predicates are not always in the module that has them on Ciao.
        let standard = providers().map(|(_, found)| found).find(|found| found.is_standard());
        let standard =
            standard.cloned().or_else(|| builtin_binding(key, self.module.is_standard()));
        standard.filter(|_| module == "user" || crate::front::parse::is_standard_module(module))
    }

    /// Whether an import that was not found, or not wholly understood, may provide the name.
    pub(super) fn may_provide(&self, module: Option<Name>, key: PredKey) -> bool {
        let is_open = |import: &Imported| {
            import.exports.is_open
                && admits(&import.only, key)
                && module.is_none_or(|name| import.is_named(name))
        };
        let is_missing = |(name, only): &(Name, _)| {
            admits(only, key) && module.is_none_or(|module| module == *name)
        };
        self.imports.iter().any(is_open) || self.missing.iter().any(is_missing)
    }

    /// What each unqualified name means, the nearest first.
    pub fn visible(&self) -> Vec<Binding> {
        let imported = self.imports.iter().rev().flat_map(|import| import.exports.bindings.keys());
        let builtins = runtime::signatures().map(|row| PredKey::new(row.name, row.args.len()));
        let mut seen = FxHashSet::default();
        let keys = self.own.keys().chain(imported).copied().chain(builtins);
        keys.filter(|&key| seen.insert(key)).filter_map(|key| self.lookup(key)).collect()
    }
}
