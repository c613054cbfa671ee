//! The loaded modules, and what a name means in each at run time.

mod definition;
mod gate;
mod instantiate;
mod procedure;

use std::cell::OnceCell;
use std::sync::Arc;

use rustc_hash::FxHashMap;

pub use definition::{Definition, SharedClause};
pub use procedure::{Procedure, ProcedureId};

use super::compile::form_meta;
use crate::base::ir::{Automaton, Callee, Entry, Import, PredId, PredKey};
use crate::base::object::{Linkage, Object, Predicate};
use crate::base::{ModuleId, Name};
use crate::runtime::engine::table::{BuiltinScope, BuiltinTable};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ModuleIndex(u32);

impl ModuleIndex {
    /// The engine's own module. It defines and imports nothing.
    pub const SYSTEM: ModuleIndex = ModuleIndex(0);
}

struct Module {
    object: Arc<Object>,
    predicates: OnceCell<FxHashMap<PredKey, usize>>,
    exports: OnceCell<FxHashMap<PredKey, Callee>>,
}

pub struct Program {
    pub builtins: &'static BuiltinTable,
    modules: Vec<Module>,
    by_id: FxHashMap<ModuleId, ModuleIndex>,
    /// The files without a module directive, which see one another.
    plain_files: Vec<ModuleIndex>,
    procedures: Vec<Procedure>,
    by_callee: FxHashMap<Callee, ProcedureId>,
}

impl Object {
    /// An object without predicates.
    pub fn bare(module: ModuleId, imports: Vec<Import>, is_plain_file: bool) -> Object {
        let linkage = Linkage {
            module,
            sources: Vec::new(),
            is_plain_file,
            exports: Vec::new(),
            imports,
            runtime_operators: Vec::new(),
            runtime_flags: Vec::new(),
        };
        Object {
            linkage,
            predicates: Vec::new(),
            initialization: Vec::new(),
            types: Automaton::default(),
        }
    }
}

impl Program {
    pub fn new(objects: &[Arc<Object>], builtins: &'static BuiltinTable) -> Program {
        let system = ModuleId::new("$engine".into(), "$engine".into());
        let system = Arc::new(Object::bare(system, Vec::new(), false));
        let modules: Vec<Module> = (std::iter::once(system).chain(objects.iter().cloned()))
            .map(|object| Module { object, predicates: OnceCell::new(), exports: OnceCell::new() })
            .collect();
        let linkages =
            || (0..).map(ModuleIndex).zip(modules.iter().map(|module| &module.object.linkage));
        Program {
            builtins,
            by_id: linkages().map(|(index, linkage)| (linkage.module, index)).collect(),
            plain_files: linkages()
                .filter(|(_, l)| l.is_plain_file)
                .map(|(index, _)| index)
                .collect(),
            modules,
            procedures: Vec::new(),
            by_callee: FxHashMap::default(),
        }
    }

    /// The index of a module. Panics if that module is not loaded.
    pub fn index(&self, module: ModuleId) -> ModuleIndex {
        self.by_id[&module]
    }

    /// Every module but the engine's own.
    pub fn all(&self) -> impl Iterator<Item = ModuleIndex> + use<> {
        (1..self.modules.len() as u32).map(ModuleIndex)
    }

    pub fn object(&self, module: ModuleIndex) -> &Arc<Object> {
        &self.modules[module.0 as usize].object
    }

    pub fn linkage(&self, module: ModuleIndex) -> &Linkage {
        &self.object(module).linkage
    }

    /// The index of a predicate among those of a module's object.
    fn position(&self, module: ModuleIndex, key: PredKey) -> Option<usize> {
        let predicates = &self.object(module).predicates;
        let index = || predicates.iter().enumerate().map(|(at, found)| (found.key, at)).collect();
        self.modules[module.0 as usize].predicates.get_or_init(index).get(&key).copied()
    }

    fn predicate(&self, module: ModuleIndex, key: PredKey) -> Option<&Predicate> {
        Some(&self.object(module).predicates[self.position(module, key)?])
    }

    fn definition(&self, module: ModuleIndex, key: PredKey) -> Option<Definition> {
        Some(Definition { index: self.position(module, key)?, object: self.object(module).clone() })
    }

    /// What `key` means in a module, and the entry that the module's calls take.
    pub fn look_up(&self, module: ModuleIndex, key: PredKey) -> Option<(Callee, Entry)> {
        let linkage = self.linkage(module);
        let callee = (self.own(module, key))
            .or_else(|| linkage.imports.iter().rev().find_map(|import| self.imported(import, key)))
            .or_else(|| builtin(self.builtins, key, linkage.module.is_standard()))
            .or_else(|| self.in_plain_files(key).filter(|_| linkage.is_plain_file))?;
        Some((callee, entry_from(linkage.module, callee)))
    }

    /// What `qualifier:key` means in a module. It is never more than the module could call anyway.
    pub fn look_up_qualified(
        &self,
        module: ModuleIndex,
        qualifier: &str,
        key: PredKey,
    ) -> Option<(Callee, Entry)> {
        if self.has_name(module, qualifier) {
            return self.look_up(module, key);
        }
        let callee = self.linkage(module).imports.iter().rev().find_map(|import| {
            let callee = self.imported(import, key)?;
            let is_its_home =
                matches!(callee, Callee::Defined(id) if id.module.name() == qualifier);
            (import.module.name() == qualifier || is_its_home).then_some(callee)
        })?;
        Some((callee, Entry::Outer))
    }

    /// Whether `name:Goal` refers to this module. Every plain file also goes by `user`.
    pub fn has_name(&self, module: ModuleIndex, name: &str) -> bool {
        let linkage = self.linkage(module);
        linkage.module.name() == name || (linkage.is_plain_file && name == "user")
    }

    fn own(&self, module: ModuleIndex, key: PredKey) -> Option<Callee> {
        let defined = Callee::Defined(PredId { module: self.linkage(module).module, key });
        match self.predicate(module, key) {
            Some(predicate) if predicate.traits.auxiliary => None,
            Some(predicate) if predicate.traits.multifile => Some(Callee::Multifile(key)),
            Some(_) => Some(defined),
            None => {
                let id = self.by_callee.get(&defined)?;
                self[*id].is_dynamic.then_some(defined)
            }
        }
    }

    fn in_plain_files(&self, key: PredKey) -> Option<Callee> {
        self.plain_files.iter().find_map(|&file| self.own(file, key))
    }

    fn imported(&self, import: &Import, key: PredKey) -> Option<Callee> {
        if import.only.as_ref().is_some_and(|only| !only.contains(&key)) {
            return None;
        }
        match self.by_id.get(&import.module) {
            Some(&file) if self.linkage(file).is_plain_file => self.own(file, key),
            Some(&module) => self.exported(module, key),
            None => self.in_plain_files(key).filter(|_| import.module.name() == "user"),
        }
    }

    fn exported(&self, module: ModuleIndex, key: PredKey) -> Option<Callee> {
        let index =
            || self.linkage(module).exports.iter().map(|&found| (found.key(), found)).collect();
        self.modules[module.0 as usize].exports.get_or_init(index).get(&key).copied()
    }

    /// The module's own predicates: those of its text, then those that it has asserted.
    pub fn own_keys(&self, module: ModuleIndex) -> Vec<PredKey> {
        let is_plain = self.linkage(module).is_plain_file;
        let homes = if is_plain { &self.plain_files[..] } else { &[module] };
        let written = homes.iter().flat_map(|&home| &self.object(home).predicates);
        let made = self.procedures.iter().filter(|procedure| procedure.is_asserted());
        let made = made.filter_map(|procedure| match procedure.callee {
            Callee::Defined(id) if homes.contains(&self.index(id.module)) => Some(id.key),
            _ => None,
        });
        let keys =
            written.filter(|found| !found.traits.auxiliary).map(|found| found.key).chain(made);
        keys.collect::<indexmap::IndexSet<_>>().into_iter().collect()
    }

    pub fn name(&self, module: ModuleIndex) -> Name {
        let linkage = self.linkage(module);
        if linkage.is_plain_file { "user".into() } else { linkage.module.name() }
    }
}

fn builtin(table: &BuiltinTable, key: PredKey, sees_all: bool) -> Option<Callee> {
    let is_visible = match table.signature(key) {
        Some(signature) => sees_all || signature.scope == BuiltinScope::Everywhere,
        None => form_meta(key).is_some(),
    };
    is_visible.then_some(Callee::Builtin(key))
}

/// The entry that a module's calls take: the inner one for its own predicates, and else the outer
/// one.
pub fn entry_from(caller: ModuleId, callee: Callee) -> Entry {
    match callee {
        Callee::Defined(id) if id.module == caller => Entry::Inner,
        _ => Entry::Outer,
    }
}
