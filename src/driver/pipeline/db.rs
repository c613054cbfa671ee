//! The salsa database, and the state that its queries share.

use std::sync::{Arc, Mutex, OnceLock};

use rustc_hash::{FxHashMap, FxHashSet};

use super::files::{File, FileTable, Origin};
use super::record::Record;
use super::threads::Interrupt;
use crate::base::{CheckOptions, Name};
use crate::driver::cache::Cache;
use crate::driver::project::{Project, Root, SearchPaths};

#[salsa::db]
pub trait Db: salsa::Database {
    fn shared(&self) -> &Shared;
}

#[salsa::db]
#[derive(Clone)]
pub struct Database {
    storage: salsa::Storage<Self>,
    shared: Arc<Shared>,
}

pub struct Shared {
    pub root: Root,
    pub files: FileTable,
    pub cache: Option<Cache>,
    pub interrupt: Interrupt,
    /// The modules that were compiled, until a build reports that.
    pub rebuilt: Mutex<FxHashSet<Name>>,
    /// Records with news that are not on disk yet.
    pub unsaved: Mutex<FxHashMap<File, Arc<Record>>>,
    settings: OnceLock<Settings>,
}

#[salsa::input]
pub struct Settings {
    #[returns(copy)]
    pub options: CheckOptions,
    pub search: SearchPaths,
}

pub type EventLog = Box<dyn Fn(salsa::Event) + Send + Sync>;

impl Database {
    pub fn new(
        project: &Project,
        origin: Origin,
        interrupt: Interrupt,
        log: Option<EventLog>,
    ) -> Database {
        let shared = Shared {
            root: project.root.clone(),
            files: FileTable::new(origin),
            cache: project.cache_folder.clone().map(Cache::new),
            interrupt,
            rebuilt: Mutex::default(),
            unsaved: Mutex::default(),
            settings: OnceLock::new(),
        };
        let db = Database { storage: salsa::Storage::new(log), shared: Arc::new(shared) };
        db.shared
            .settings
            .get_or_init(|| Settings::new(&db, project.options, project.search.clone()));
        db
    }
}

#[salsa::db]
impl salsa::Database for Database {}

#[salsa::db]
impl Db for Database {
    fn shared(&self) -> &Shared {
        &self.shared
    }
}

pub fn settings(db: &dyn Db) -> Settings {
    *db.shared().settings.get().expect("settings are made with the database")
}

pub fn options(db: &dyn Db) -> CheckOptions {
    settings(db).options(db)
}

/// The input for a path, whether or not there is a file.
pub fn file(db: &dyn Db, path: Name) -> File {
    db.shared().files.get(db, path)
}
