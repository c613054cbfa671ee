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

/// The state outside salsa that all clones of the database share.
pub struct Shared {
    pub root: Root,
    pub files: FileTable,
    pub cache: Option<Cache>,
    pub interrupt: Interrupt,
    pub shows_warnings: bool,
    /// The modules that were compiled since a build last reported them as rebuilt.
    pub rebuilt: Mutex<FxHashSet<Name>>,
    /// The cache records that have new results which are not on disk yet.
    pub unsaved: Mutex<FxHashMap<File, Arc<Record>>>,
    on_stage: Option<StageObserver>,
    settings: OnceLock<BuildSettings>,
}

impl Shared {
    /// Marks the start of a transient stage. This is where an interrupted build stops.
    pub fn enter_stage(&self, stage: &'static str, module: Name) {
        self.interrupt.unwind_if_raised();
        if let Some(observer) = &self.on_stage {
            observer(stage, module);
        }
    }
}

#[salsa::input]
pub struct BuildSettings {
    #[returns(copy)]
    pub options: CheckOptions,
    pub search: SearchPaths,
}

/// Lets a test see all the work that a build does.
pub struct Observer {
    pub on_event: Box<dyn Fn(salsa::Event) + Send + Sync>,
    /// Is told the name of each transient stage that runs, and its module. Salsa has no event for
    /// a stage that runs again because its result was released.
    pub on_stage: StageObserver,
}

type StageObserver = Box<dyn Fn(&'static str, Name) + Send + Sync>;

impl Database {
    pub fn new(
        project: &Project,
        origin: Origin,
        interrupt: Interrupt,
        observer: Option<Observer>,
    ) -> Database {
        let (on_event, on_stage) = observer.map(|it| (it.on_event, it.on_stage)).unzip();
        let shared = Shared {
            root: project.root.clone(),
            files: FileTable::new(origin),
            cache: project.cache.clone().map(Cache::new),
            interrupt,
            shows_warnings: project.shows_warnings,
            rebuilt: Mutex::default(),
            unsaved: Mutex::default(),
            on_stage,
            settings: OnceLock::new(),
        };
        let db = Database { storage: salsa::Storage::new(on_event), shared: Arc::new(shared) };
        db.shared
            .settings
            .get_or_init(|| BuildSettings::new(&db, project.options, project.search.clone()));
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

pub fn settings(db: &dyn Db) -> BuildSettings {
    *db.shared().settings.get().expect("settings are made with the database")
}

pub fn options(db: &dyn Db) -> CheckOptions {
    settings(db).options(db)
}

/// The input for a path, whether or not there is a file.
pub fn file(db: &dyn Db, path: Name) -> File {
    db.shared().files.get(db, path)
}
