//! A module's stages, for the tools that look inside: `explain`, the editor and the test runner.

use std::sync::Arc;

use super::back::checked;
use super::db::{Db, file, options};
use super::files::File;
use super::front::{Resolution, exports, parsed, resolved};
use super::reads::{Reader, Traced};
use crate::base::ir::PredKey;
use crate::checker::analysis::Imports;
use crate::checker::explain::{self, Mend};
use crate::front::parse::ParsedModule;
use crate::front::resolve::{self, Program, Resolved, Scope, TestCase};

pub struct Inspection<'db> {
    db: &'db dyn Db,
    module: File,
    parsed: Arc<Traced<ParsedModule>>,
    resolved: Arc<Traced<Resolution>>,
}

impl<'db> Inspection<'db> {
    pub(super) fn new(db: &'db dyn Db, module: File) -> Inspection<'db> {
        Inspection {
            db,
            module,
            parsed: parsed::get(db, module),
            resolved: resolved::get(db, module),
        }
    }

    pub fn parsed(&self) -> &ParsedModule {
        &self.parsed.value
    }

    pub fn program(&self) -> &Program {
        &self.resolved.value.program
    }

    pub fn scope(&self) -> &Scope {
        &self.resolved.value.scope
    }

    /// Resolves the module together with its tests. `parsed` is this module's parse, to which the
    /// caller may have added imports for the tests.
    pub fn resolve_with_tests(&self, parsed: &ParsedModule) -> (Resolved, Vec<TestCase>) {
        let exports_of = |path| exports(self.db, file(self.db, path)).get().clone();
        resolve::resolve_with_tests(parsed, &exports_of)
    }

    /// The other modules, as this one's analysis sees them.
    pub fn imports(&self) -> impl Imports + use<'db> {
        Reader::new(self.db, self.module)
    }

    pub fn explain(&self, only: Option<PredKey>) -> String {
        explain::explain(self.program(), &Reader::new(self.db, self.module), options(self.db), only)
    }

    pub fn mends(&self) -> Vec<Mend> {
        explain::mends(self.program(), &Reader::new(self.db, self.module), options(self.db))
    }

    pub fn inferred_assertion(&self, predicate: PredKey) -> Option<String> {
        let stages = checked::get(self.db, self.module);
        explain::inferred_assertion(self.program(), &stages.value.analysis, predicate)
    }
}
