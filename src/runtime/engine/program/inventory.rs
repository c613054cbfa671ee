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

    /// A module of the user's that defines a predicate and does not export it.
    pub fn private_to(&self, key: PredKey) -> Option<ModuleId> {
        let program = &self.program;
        let is_private = |&module: &_| {
            program.scope(module).own(key).is_some() && program.offered(module, key).is_none()
        };
        let definers = program.all().filter(is_private).map(|it| program.linkage(it).module);
        definers.into_iter().find(|module| !module.is_standard())
    }

    pub fn is_plain_file(&self, module: ModuleId) -> bool {
        self.program.linkage(self.program.index(module)).is_plain_file
    }

    /// Whether the compiler made the predicate from a goal in another one.
    pub fn is_auxiliary(&self, callee: Callee) -> bool {
        self.program.definitions(callee).iter().any(|(_, found)| found.traits.auxiliary)
    }
}
