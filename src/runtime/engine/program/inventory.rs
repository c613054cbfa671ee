//! What reports and the debugger ask about the loaded predicates.

use crate::base::ModuleId;
use crate::base::ir::{Callee, PredKey};
use crate::base::resolution::Namespace;
use crate::runtime::engine::Machine;

impl Machine {
    /// The predicates that a goal of the module can name.
    pub fn visible_in(&self, module: ModuleId) -> Vec<PredKey> {
        let module = self.program.index(module);
        let imported = self.program.scope(module).all().into_iter().map(Callee::key);
        imported.chain(self.program.own_keys(module, None)).collect()
    }

    /// Every predicate with a name, in any module.
    pub fn all_predicates(&self) -> Vec<Callee> {
        let program = &self.program;
        let named = program.all().flat_map(|module| {
            let keys = program.own_keys(module, None).into_iter();
            keys.filter_map(move |key| program.look_up(module, key))
        });
        named.chain(program.builtins.keys().map(Callee::Builtin)).collect()
    }

    /// A module of the user's that defines a predicate, and whether it exports it.
    pub fn definer(&self, key: PredKey) -> Option<(ModuleId, bool)> {
        self.program.all().find_map(|module| {
            let id = self.program.linkage(module).module;
            self.program.scope(module).own(key).filter(|_| !id.is_standard())?;
            Some((id, self.program.offered(module, key).is_some()))
        })
    }

    pub fn is_plain_file(&self, module: ModuleId) -> bool {
        self.program.linkage(self.program.index(module)).is_plain_file
    }

    /// Whether the compiler made the predicate from a goal in another one.
    pub fn is_auxiliary(&self, callee: Callee) -> bool {
        self.program.definitions(callee).iter().any(|(_, found)| found.traits.auxiliary)
    }
}
