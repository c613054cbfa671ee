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
use crate::base::{ModuleId, Name};
use crate::checker::analysis::{Imports, Summary};
use crate::checker::types::{Cancellation, Contracts};
use crate::driver::cache::Digest;
use crate::front::parse::{Files, PathSpec, SourceText};
use crate::front::resolve::{Program, Scope};

/// One thing that a stage may read of the world outside its own module's text.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Lookup {
    Find {
        from: Name,
        spec: PathSpec,
    },
    Text(Name),
    /// All that the module's parse read of other files, as one lookup.
    OwnContext,
    Exports(Name),
    Contracts(Name),
    Summary(Name),
    /// Whether the command shows warnings. Only a result that lacks some notes this.
    ShowsWarnings,
}

impl Lookup {
    fn answer(self, db: &dyn Db, asker: File) -> Digest {
        match self {
            Lookup::Find { from, spec } => Digest::of(&find(db, from, spec)),
            Lookup::Text(path) => file(db, path).contents(db).digest,
            Lookup::ShowsWarnings => Digest::of(&db.shared().shows_warnings),
            Lookup::OwnContext => header(db, asker).context,
            Lookup::Exports(path) => exports(db, file(db, path)).digest(),
            Lookup::Contracts(path) => contracts(db, file(db, path)).digest(),
            Lookup::Summary(path) => {
                visible_summary(db, asker, path).map(Packed::digest).unwrap_or_default()
            }
        }
    }

    /// Whether the answer comes from the standard library. Such a lookup need not be recorded,
    /// since the cache's version covers that library.
    fn is_about_standard_library(self) -> bool {
        match self {
            Lookup::Find { .. } | Lookup::OwnContext | Lookup::ShowsWarnings => false,
            Lookup::Text(path)
            | Lookup::Exports(path)
            | Lookup::Contracts(path)
            | Lookup::Summary(path) => is_embedded(path),
        }
    }
}

/// The summary of `path`, if `asker` may see it.
///
/// Within an import cycle no module sees another's summary, so that no query depends on itself
/// and no result on which module came first.
fn visible_summary(db: &dyn Db, asker: File, path: Name) -> Option<&Packed<Summary>> {
    let module = file(db, path);
    let share_cycle = || asker.cycle(db).is_some_and(|cycle| module.cycle(db) == Some(cycle));
    (!is_embedded(path) && module != asker && !share_cycle()).then(|| summary(db, module))
}

/// The lookups that a stage made, in order and each with a hash of its answer.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Reads(IndexMap<Lookup, Digest, FxBuildHasher>);

impl Reads {
    /// Whether every lookup still has its recorded answer. This stops at the first that differs,
    /// since later lookups may rest on it: a module that is no longer imported must not be asked
    /// for its summary.
    pub fn still_hold(&self, db: &dyn Db, asker: File) -> bool {
        self.0.iter().all(|(lookup, &answer)| lookup.answer(db, asker) == answer)
    }

    pub fn joined(parts: &[&Reads]) -> Reads {
        Reads(parts.iter().flat_map(|part| &part.0).map(|(&key, &value)| (key, value)).collect())
    }
}

/// A stage's result, with what was read to compute it.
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

    pub fn note(&self, lookup: Lookup) {
        if !lookup.is_about_standard_library() && !self.reads.borrow().0.contains_key(&lookup) {
            self.db.shared().interrupt.unwind_if_raised();
            let answer = lookup.answer(self.db, self.module);
            self.reads.borrow_mut().0.insert(lookup, answer);
        }
    }

    pub fn finish<T>(self, value: T) -> Traced<T> {
        Traced { value, reads: self.reads.into_inner() }
    }
}

impl Files for Reader<'_> {
    fn find(&self, from: Name, spec: PathSpec) -> Option<Name> {
        self.note(Lookup::Find { from, spec });
        find(self.db, from, spec)
    }

    fn text(&self, path: Name) -> Option<SourceText> {
        self.note(Lookup::Text(path));
        let contents = file(self.db, path).contents(self.db);
        contents.failure.is_none().then(|| contents.text.clone())
    }
}

impl Imports for Reader<'_> {
    fn contracts(&self, module: ModuleId) -> Option<Arc<Contracts>> {
        self.note(Lookup::Contracts(module.path()));
        Some(contracts(self.db, file(self.db, module.path())).get().clone())
    }

    fn summary(&self, module: ModuleId) -> Option<Arc<Summary>> {
        self.note(Lookup::Summary(module.path()));
        visible_summary(self.db, self.module, module.path()).map(|packed| packed.get().clone())
    }

    fn cancellation(&self) -> Cancellation {
        let interrupt = self.db.shared().interrupt.clone();
        Cancellation::new(move || interrupt.unwind_if_raised())
    }

    fn standard(&self, module: ModuleId) -> Option<Arc<Program>> {
        let program = || resolved::get(self.db, file(self.db, module.path())).value.program.clone();
        module.is_standard().then(program)
    }

    fn scope(&self, module: ModuleId) -> Option<Scope> {
        let owner = file(self.db, module.path());
        let scope = || resolved::get(self.db, owner).value.scope.clone();
        (module.is_standard() || owner == self.module).then(scope)
    }
}
