//! The facts from which `base::resolution` tells what a name means in a loaded module.

use std::rc::Rc;

use super::{ModuleIndex, Procedure, Program};
use crate::base::ir::{Callee, Import, MetaArg, PredId, PredKey};
use crate::base::resolution::{self, ImportGraph, Namespace, admits};
use crate::base::{ModuleId, reach};

/// The predicates within the reach of one loaded module.
pub struct LoadedScope<'a> {
    program: &'a Program,
    module: ModuleIndex,
}

impl Namespace for LoadedScope<'_> {
    type Predicate = Callee;

    fn callee(predicate: &Callee) -> Callee {
        *predicate
    }

    fn module(&self) -> ModuleId {
        self.program.linkage(self.module).module
    }

    fn own(&self, key: PredKey) -> Option<Callee> {
        self.program.predicate(self.module, key)?.callee(self.module())
    }

    fn imported(&self, key: PredKey) -> impl Iterator<Item = (ModuleId, Callee)> {
        self.imports().filter_map(move |(import, module)| {
            let callee = self.program.offered(module, key).filter(|_| admits(&import.only, key))?;
            Some((import.module, callee))
        })
    }

    fn builtin(&self, key: PredKey) -> Option<Callee> {
        self.program.builtins.is_in_scope(key, self.module()).then_some(Callee::Builtin(key))
    }

    fn all(&self) -> Vec<Callee> {
        let own = self.program.object(self.module).predicates.iter();
        let imported = self.imports().flat_map(|(import, module)| {
            let exports = self.program.linkage(module).exports.iter().copied();
            exports.filter(|callee| admits(&import.only, callee.key()))
        });
        let builtins = self.program.builtins.keys().filter_map(|key| self.builtin(key));
        own.filter_map(|it| it.callee(self.module())).chain(imported).chain(builtins).collect()
    }

    fn asserted(&self, key: PredKey) -> Option<Callee> {
        let callee = Callee::Defined(PredId { module: self.module(), key });
        let id = self.program.by_callee.get(&callee)?;
        self.program[*id].is_asserted().then_some(callee)
    }

    fn in_plain_files(&self, key: PredKey) -> Option<Callee> {
        let in_file = |&file: &ModuleIndex| {
            let scope = self.program.scope(file);
            scope.own(key).or_else(|| scope.asserted(key))
        };
        let is_plain_file = self.program.linkage(self.module).is_plain_file;
        is_plain_file.then(|| self.program.plain_files.iter().find_map(in_file))?
    }
}

impl LoadedScope<'_> {
    /// The imports that are loaded, the last one first.
    fn imports(&self) -> impl Iterator<Item = (&Import, ModuleIndex)> {
        let imports = self.program.linkage(self.module).imports.iter().rev();
        imports.filter_map(|import| Some((import, *self.program.by_id.get(&import.module)?)))
    }
}

impl ImportGraph for Program {
    fn is_client(&self, client: ModuleId, provider: ModuleId) -> bool {
        self.providers(self.index(client)).contains(&provider)
    }

    fn relies_on(&self, module: ModuleId, library: ModuleId) -> bool {
        let (module, library) = (self.index(module), self.index(library));
        let imports_of = |importer| {
            let scope = self.scope(importer);
            let siblings = self.plain_files.iter().filter(|_| self.linkage(importer).is_plain_file);
            Vec::from_iter(scope.imports().map(|(_, import)| import).chain(siblings.copied()))
        };
        let all = || reach([module], imports_of).into_iter().collect();
        self.modules[module.0 as usize].libraries.get_or_init(all).contains(&library)
    }

    fn passes_closures(&self, module: ModuleId, library: ModuleId) -> bool {
        let (module, library) = (self.index(module), self.index(library));
        let definer = |callee: Callee| {
            let Callee::Defined(id) = callee else { return None };
            let definer = *self.by_id.get(&id.module)?;
            let kinds = self.predicate(definer, id.key)?.traits.meta.as_deref()?;
            kinds.iter().any(|kind| *kind != MetaArg::Plain).then_some(definer)
        };
        let definers = |importer| self.scope(importer).all().into_iter().filter_map(definer);
        let all = || reach([module], definers).into_iter().collect();
        self.modules[module.0 as usize].closure_takers.get_or_init(all).contains(&library)
    }

    fn is_plain_file(&self, module: ModuleId) -> bool {
        self.linkage(self.index(module)).is_plain_file
    }
}

impl Program {
    pub fn scope(&self, module: ModuleIndex) -> LoadedScope<'_> {
        LoadedScope { program: self, module }
    }

    /// What an unqualified name means in a module.
    pub fn look_up(&self, module: ModuleIndex, key: PredKey) -> Option<Callee> {
        resolution::look_up(&self.scope(module), None, key)
    }

    /// The modules that this one is a client of.
    fn providers(&self, module: ModuleIndex) -> &[ModuleId] {
        let providers = &self.modules[module.0 as usize].providers;
        providers.get_or_init(|| resolution::providers(&self.scope(module)))
    }

    /// The `meta_predicate` declaration by which a module passes arguments to a predicate. The
    /// modules that share a multifile predicate need not agree on it.
    pub fn declaration_in(
        &self,
        module: ModuleIndex,
        procedure: &Procedure,
    ) -> Option<Rc<[MetaArg]>> {
        match procedure.callee {
            Callee::Multifile(key)
                if let Some(kinds) = self.linkage(module).multifile.get(&key) =>
            {
                kinds.as_deref().map(Rc::from)
            }
            _ => procedure.meta.clone(),
        }
    }

    fn exported(&self, module: ModuleIndex, key: PredKey) -> Option<Callee> {
        let index =
            || self.linkage(module).exports.iter().map(|&found| (found.key(), found)).collect();
        self.modules[module.0 as usize].exports.get_or_init(index).get(&key).copied()
    }

    /// The predicate that a module offers to its importers: an export, or one that a plain file has
    /// asserted.
    pub fn offered(&self, module: ModuleIndex, key: PredKey) -> Option<Callee> {
        let asserted =
            || self.linkage(module).is_plain_file.then(|| self.scope(module).asserted(key))?;
        self.exported(module, key).or_else(asserted)
    }
}
