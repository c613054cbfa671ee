//! The loaded modules and their predicates.

mod definition;
mod gate;
mod instantiate;
mod inventory;
mod names;
mod own_keys;
mod procedure;

use std::cell::OnceCell;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

pub use definition::{Definition, SharedClause};
pub use procedure::{Procedure, ProcedureId};

use crate::base::ir::{Automaton, Callee, Import, PredKey};
use crate::base::object::{Linkage, Object, Predicate};
use crate::base::{ModuleId, Name};
use crate::runtime::engine::table::BuiltinTable;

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
    providers: OnceCell<Vec<ModuleId>>,
    /// The modules that this one imports, directly or not.
    libraries: OnceCell<FxHashSet<ModuleIndex>>,
    /// The modules whose meta-predicates this one imports, directly or not.
    closure_takers: OnceCell<FxHashSet<ModuleIndex>>,
}

pub struct Program {
    pub builtins: &'static BuiltinTable,
    modules: Vec<Module>,
    by_id: FxHashMap<ModuleId, ModuleIndex>,
    /// The files without a module directive, which see one another.
    plain_files: Vec<ModuleIndex>,
    procedures: Vec<Procedure>,
    by_callee: FxHashMap<Callee, ProcedureId>,
    directory: own_keys::PredicateDirectory,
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
            multifile: Default::default(),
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
            .map(|object| Module {
                object,
                predicates: OnceCell::new(),
                exports: OnceCell::new(),
                providers: OnceCell::new(),
                libraries: OnceCell::new(),
                closure_takers: OnceCell::new(),
            })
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
            directory: Default::default(),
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

    pub fn name(&self, module: ModuleIndex) -> Name {
        let linkage = self.linkage(module);
        if linkage.is_plain_file { "user".into() } else { linkage.module.name() }
    }
}
