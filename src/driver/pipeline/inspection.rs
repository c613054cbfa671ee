//! A module's stages, for the tools that look inside: `explain`, the editor and the test runner.

use std::sync::Arc;

use super::back::checked;
use super::db::{Db, file, options};
use super::files::File;
use super::front::{Resolution, exports, parsed, resolved};
use super::reads::{Reader, Traced};
use crate::base::Name;
use crate::base::diagnostics::Diagnostic;
use crate::base::ir::PredKey;
use crate::checker::analysis::Imports;
use crate::checker::explain::{self, Advice, Subject};
use crate::front::interface::Exports;
use crate::front::parse::ParsedModule;
use crate::front::resolve::{self, Program, Reference, Resolved, Scope, TestCase};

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
        resolve::resolve_with_tests(parsed, &|path| self.exports_of(path))
    }

    pub fn references(&self) -> Vec<Reference> {
        resolve::references(self.parsed(), &|path| self.exports_of(path))
    }

    fn exports_of(&self, path: Name) -> Arc<Exports> {
        exports(self.db, file(self.db, path)).get().clone()
    }

    /// The other modules, as this one's analysis sees them.
    pub fn imports(&self) -> impl Imports + use<'db> {
        Reader::new(self.db, self.module)
    }

    /// The findings of parsing and of name resolution.
    pub(super) fn front_diagnostics(&self) -> impl Iterator<Item = &Diagnostic> {
        self.parsed().diagnostics.iter().chain(&self.resolved.value.diagnostics)
    }

    pub fn explain(&self, advice: &Advice, only: Option<PredKey>) -> String {
        self.with_subject(|subject| explain::explain(subject, options(self.db), advice, only))
    }

    pub fn inferred_assertion(&self, predicate: PredKey) -> Option<String> {
        self.with_subject(|subject| explain::inferred_assertion(subject, predicate))
    }

    pub(super) fn with_subject<T>(&self, work: impl FnOnce(&Subject) -> T) -> T {
        let (stages, imports) = (checked::get(self.db, self.module), self.imports());
        work(&Subject::new(self.parsed(), self.program(), self.scope(), &stages.value, &imports))
    }
}
