//! The facts from which `base::resolution` tells what a name means in an emitted module.

use std::collections::BTreeMap;

use super::unit::Unit;
use crate::base::ModuleId;
use crate::base::ir::{Callee, PredId, PredKey};
use crate::base::object::Object;
use crate::base::resolution::{self, Namespace, admits};
use crate::runtime;

impl Namespace for Unit<'_> {
    type Predicate = Callee;

    fn callee(predicate: &Callee) -> Callee {
        *predicate
    }

    fn module(&self) -> ModuleId {
        self.id()
    }

    fn own(&self, key: PredKey) -> Option<Callee> {
        self.defined_in(self.id(), key)
    }

    fn imported(&self, key: PredKey) -> impl Iterator<Item = (ModuleId, Callee)> {
        let imports = self.object.linkage.imports.iter().rev();
        imports
            .filter(move |import| admits(&import.only, key))
            .filter_map(move |import| Some((import.module, self.names.export(import.module, key)?)))
            .filter(move |(_, callee)| !callee.is_everyday() || !self.names.asserted.contains(&key))
    }

    fn builtin(&self, key: PredKey) -> Option<Callee> {
        runtime::is_builtin_in(key, self.id()).then_some(Callee::Builtin(key))
    }

    fn all(&self) -> Vec<Callee> {
        let imported = self.object.linkage.imports.iter().flat_map(|import| {
            let exports = self.names.objects.get(&import.module).map(|it| &it.linkage.exports);
            exports.into_iter().flatten().copied().filter(|it| admits(&import.only, it.key()))
        });
        let builtins = runtime::signatures()
            .filter_map(|row| self.builtin(PredKey::new(row.name, row.args.len())));
        predicates_of(self.object).chain(imported).chain(builtins).collect()
    }

    fn in_plain_files(&self, key: PredKey) -> Option<Callee> {
        self.visible_plain_files().find_map(|file| self.defined_in(file.linkage.module, key))
    }
}

fn predicates_of(object: &Object) -> impl Iterator<Item = Callee> {
    object.predicates.iter().filter_map(|predicate| predicate.callee(object.linkage.module))
}

impl Unit<'_> {
    pub fn look_up(&self, key: PredKey) -> Option<Callee> {
        resolution::look_up(self, None, key)
    }

    /// What each name means in this module.
    pub fn scope(&self) -> BTreeMap<PredKey, Callee> {
        let all = self.all().into_iter().chain(self.visible_plain_files().flat_map(predicates_of));
        all.filter_map(|callee| Some((callee.key(), self.look_up(callee.key())?))).collect()
    }

    /// Resolves a late-bound callee to the visible plain file that defines it, or else to an everyday
    /// predicate, if there is one. Any other callee stays as it is.
    pub fn resolve_late_call(&self, callee: Callee) -> Callee {
        match callee {
            Callee::Late(key) => (self.in_plain_files(key))
                .or_else(|| self.look_up(key).filter(|found| found.is_everyday()))
                .unwrap_or(callee),
            _ => callee,
        }
    }

    fn defined_in(&self, module: ModuleId, key: PredKey) -> Option<Callee> {
        self.names.predicate(PredId { module, key })?.callee(module)
    }

    /// The files whose predicates this one sees without importing them. Files without a `module`
    /// directive see one another, and a module sees none of them.
    fn visible_plain_files(&self) -> impl Iterator<Item = &Object> {
        self.names.plain_files.iter().copied().filter(|_| self.object.linkage.is_plain_file)
    }
}
