//! What a stage reads of other files: answered through salsa, and noted for the disk cache.

use std::cell::RefCell;
use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;
use serde::{Deserialize, Serialize};

use super::back::summary;
use super::db::{Db, file};
use super::files::{File, is_embedded};
use super::front::{contracts, exports, header, resolved};
use super::lookup::find;
use super::packed::Packed;
use crate::base::ir::{Callee, PredKey};
use crate::base::{ModuleId, Name};
use crate::checker::analysis::{Imports, Summary};
use crate::checker::types::Contracts;
use crate::driver::cache::Digest;
use crate::front::parse::{Files, PathSpec, SourceText};
use crate::front::resolve::Program;

#[derive(Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Question {
    Find {
        from: Name,
        spec: PathSpec,
    },
    Text(Name),
    /// All that parsing asked, as one question.
    OwnContext,
    Exports(Name),
    Contracts(Name),
    Summary(Name),
}

impl Question {
    fn answer(self, db: &dyn Db, asker: File) -> Digest {
        match self {
            Question::Find { from, spec } => Digest::of(&find(db, from, spec)),
            Question::Text(path) => file(db, path).contents(db).digest,
            Question::OwnContext => header(db, asker).context,
            Question::Exports(path) => exports(db, file(db, path)).digest(),
            Question::Contracts(path) => contracts(db, file(db, path)).digest(),
            Question::Summary(path) => {
                visible_summary(db, asker, path).map(Packed::digest).unwrap_or_default()
            }
        }
    }

    /// The cache's version stands for all that the standard library answers.
    fn is_about_standard_library(self) -> bool {
        match self {
            Question::Find { .. } | Question::OwnContext => false,
            Question::Text(path)
            | Question::Exports(path)
            | Question::Contracts(path)
            | Question::Summary(path) => is_embedded(path),
        }
    }
}

/// Within an import cycle no module sees another's summary, so that no query depends on itself
/// and no result on which module came first.
fn visible_summary(db: &dyn Db, asker: File, path: Name) -> Option<&Packed<Summary>> {
    let module = file(db, path);
    let share_cycle = || asker.cycle(db).is_some_and(|cycle| module.cycle(db) == Some(cycle));
    (!is_embedded(path) && module != asker && !share_cycle()).then(|| summary(db, module))
}

/// Questions in the order in which they were first asked, each with a hash of its answer.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Reads(IndexMap<Question, Digest, FxBuildHasher>);

impl Reads {
    /// Stops at the first answer that differs, since later questions may rest on it: a module that
    /// is no longer imported must not be asked for its summary.
    pub fn still_hold(&self, db: &dyn Db, asker: File) -> bool {
        self.0.iter().all(|(question, &answer)| question.answer(db, asker) == answer)
    }

    pub fn joined(parts: &[&Reads]) -> Reads {
        Reads(parts.iter().flat_map(|part| &part.0).map(|(&key, &value)| (key, value)).collect())
    }
}

pub struct Traced<T> {
    pub value: T,
    pub reads: Reads,
}

/// The other files, as one stage of one module sees them.
pub struct Reader<'db> {
    db: &'db dyn Db,
    module: File,
    reads: RefCell<Reads>,
}

impl<'db> Reader<'db> {
    pub fn new(db: &'db dyn Db, module: File) -> Reader<'db> {
        Reader { db, module, reads: RefCell::default() }
    }

    pub fn note(&self, question: Question) {
        if !question.is_about_standard_library() && !self.reads.borrow().0.contains_key(&question) {
            self.db.shared().interrupt.unwind_if_raised();
            let answer = question.answer(self.db, self.module);
            self.reads.borrow_mut().0.insert(question, answer);
        }
    }

    pub fn finish<T>(self, value: T) -> Traced<T> {
        Traced { value, reads: self.reads.into_inner() }
    }
}

impl Files for Reader<'_> {
    fn find(&self, from: Name, spec: PathSpec) -> Option<Name> {
        self.note(Question::Find { from, spec });
        find(self.db, from, spec)
    }

    fn text(&self, path: Name) -> Option<SourceText> {
        self.note(Question::Text(path));
        let contents = file(self.db, path).contents(self.db);
        contents.failure.is_none().then(|| contents.text.clone())
    }
}

impl Imports for Reader<'_> {
    fn contracts(&self, module: ModuleId) -> Option<Arc<Contracts>> {
        self.note(Question::Contracts(module.path()));
        Some(contracts(self.db, file(self.db, module.path())).get().clone())
    }

    fn summary(&self, module: ModuleId) -> Option<Arc<Summary>> {
        self.note(Question::Summary(module.path()));
        visible_summary(self.db, self.module, module.path()).map(|packed| packed.get().clone())
    }

    fn standard(&self, module: ModuleId) -> Option<Arc<Program>> {
        let program = || resolved::get(self.db, file(self.db, module.path())).value.program.clone();
        module.is_standard().then(program)
    }

    fn lookup(&self, module: ModuleId, key: PredKey) -> Option<Callee> {
        let scope_owner = file(self.db, module.path());
        assert!(module.is_standard() || scope_owner == self.module, "scopes of others are private");
        Some(resolved::get(self.db, scope_owner).value.scope.lookup(key)?.callee)
    }
}
