//! One build: finds the modules that some files need, and compiles them in parallel.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, OnceLock};

use rayon::{ScopeFifo, ThreadPool};
use rustc_hash::{FxHashMap, FxHashSet};
use salsa::Setter;

use super::back::{self, ModuleResult};
use super::db::{Database, Db, file};
use super::files::{File, is_embedded};
use super::front::{Header, exports, header};
use super::loaded_together;
use super::record;
use super::rules::INTERNAL_ERROR;
use super::threads::{Abort, Interrupted, attempt};
use crate::base::Graph;
use crate::base::diagnostics::Diagnostic;
use crate::base::object::Object;
use crate::base::{ModuleId, Name, Span};
use crate::front::parse::{FileKind, PathSpec};

const CLASSIC: &str = "<ciaobuild>/packages/classic.pl";

/// What a build is to produce.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Want {
    /// Only diagnostics and the status of each condition.
    Findings,
    /// The findings, and the object of each module, standard modules included.
    Objects,
    /// The findings and objects, with the objects of the classic library for goals that a user
    /// types.
    ObjectsAndClassic,
}

#[derive(Default)]
pub struct Build {
    /// The modules, each after its imports where no cycle prevents that.
    pub modules: Vec<BuiltModule>,
    /// The files that could not be built at all, each with the reason.
    pub failures: Vec<(Name, Diagnostic)>,
    pub has_panicked: bool,
    /// How many entries of the disk cache were found damaged.
    pub damaged_entries: usize,
}

pub struct BuiltModule {
    pub id: ModuleId,
    pub result: Arc<ModuleResult>,
    /// The module's object, unless the build was for [`Want::Findings`].
    pub object: Option<Arc<Object>>,
    /// Whether the module was analysed and compiled again since the last build.
    pub was_rebuilt: bool,
    /// Whether the module is imported from outside the project. Such a module is not reported on.
    pub is_foreign: bool,
}

impl Build {
    /// The objects to link.
    pub fn objects(&self) -> Vec<Arc<Object>> {
        self.modules.iter().filter_map(|module| module.object.clone()).collect()
    }

    pub fn module_at(&self, path: Name) -> Option<&BuiltModule> {
        self.modules.iter().find(|module| module.id.path() == path)
    }
}

/// A callback that is told how many modules are done, and how many have been found.
pub type Progress = dyn Fn(usize, usize) + Send + Sync;

pub fn build(
    db: &mut Database,
    pool: &ThreadPool,
    files: &[Name],
    want: Want,
    progress: &Progress,
) -> Result<Build, Interrupted> {
    let jobs = Jobs::new(want, progress);
    let classic = match want {
        Want::ObjectsAndClassic => {
            jobs.run(db, CLASSIC.into(), |it| header(db, it).dependencies.clone())
        }
        _ => None,
    };
    let files = &[files, &classic.unwrap_or_default()].concat();
    let (found, graph) = scan(&jobs, db, pool, files);

    let mut modules = Vec::new();
    if !jobs.was_interrupted.load(Ordering::Relaxed) {
        mark_cycles(db, &graph);
        let schedule = Schedule::new(&jobs, &graph, &found);
        pool.in_place_scope_fifo(|scope| schedule.start(scope, db));
        modules = schedule.results.into_iter().filter_map(OnceLock::into_inner).collect();
        loaded_together::drop_false_warnings(&mut modules, &plain_loaders(&found), |path| {
            let keys = |it| exports(db, it).get().bindings.keys().copied().collect();
            jobs.run(db, path, keys).unwrap_or_default()
        });
    }
    record::save_all(db);
    if jobs.was_interrupted.into_inner() {
        return Err(Interrupted);
    }
    let mut rebuilt = db.shared().rebuilt.lock().unwrap();
    for module in &mut modules {
        module.was_rebuilt = rebuilt.remove(&module.id.path());
    }
    let failures = jobs.panics.into_inner().unwrap();
    Ok(Build {
        modules,
        has_panicked: !failures.is_empty(),
        failures,
        damaged_entries: db.shared().cache.as_ref().map_or(0, |cache| cache.finish_build()),
    })
}

/// The source files of each module that a build of `files` would hold, the module's own first.
pub fn module_sources(db: &Database, pool: &ThreadPool, files: &[Name]) -> Vec<Vec<Name>> {
    let (found, graph) = scan(&Jobs::new(Want::Findings, &|_, _| {}), db, pool, files);
    let modules = graph.nodes.iter().filter_map(|path| Some((path, found[path].as_ref()?)));
    modules.map(|(&path, it)| [&[path], &it.includes[..]].concat()).collect()
}

fn scan(jobs: &Jobs<'_>, db: &Database, pool: &ThreadPool, files: &[Name]) -> (Found, Graph<Name>) {
    let scan = Scan { jobs, found: Mutex::default() };
    pool.in_place_scope_fifo(|scope| scan.add(scope, db, files));
    let found = scan.found.into_inner().unwrap();
    let imports = |path| found[&path].as_ref().map(|it| it.imports.clone()).unwrap_or_default();
    let graph = Graph::new(&roots(files, &found), imports);
    (found, graph)
}

/// Runs the jobs of both phases of a build, and collects their panics and interruptions.
struct Jobs<'a> {
    want: Want,
    progress: &'a Progress,
    panics: Mutex<Vec<(Name, Diagnostic)>>,
    was_interrupted: AtomicBool,
}

impl Jobs<'_> {
    fn new(want: Want, progress: &Progress) -> Jobs<'_> {
        Jobs { want, progress, panics: Mutex::default(), was_interrupted: false.into() }
    }

    fn run<T>(&self, db: &Database, path: Name, job: impl FnOnce(File) -> T) -> Option<T> {
        let result = attempt(|| {
            db.shared().interrupt.unwind_if_raised();
            job(file(db, path))
        });
        match result {
            Ok(value) => return Some(value),
            Err(Abort::Interrupted) => self.was_interrupted.store(true, Ordering::Relaxed),
            Err(Abort::Secondary) => {}
            Err(Abort::Panic(message)) => {
                let message = format!("ciaobuild failed on this file: {message}");
                let diagnostic = INTERNAL_ERROR.at(Span::default(), message);
                self.panics.lock().unwrap().push((path, diagnostic));
            }
        }
        None
    }
}

/// The first phase: reads the header of each file, and of all that they import.
struct Scan<'a> {
    jobs: &'a Jobs<'a>,
    found: Mutex<Found>,
}

/// The files that the scan has reached. A file whose job panicked or was interrupted has `None`.
type Found = FxHashMap<Name, Option<Scanned>>;

struct Scanned {
    id: ModuleId,
    kind: FileKind,
    includes: Vec<Name>,
    lost_includes: Vec<PathSpec>,
    imports: Vec<Name>,
}

impl Scan<'_> {
    fn add<'s>(&'s self, scope: &ScopeFifo<'s>, db: &Database, paths: &[Name]) {
        let mut found = self.found.lock().unwrap();
        for &path in paths {
            found.entry(path).or_insert_with(|| {
                let db = db.clone();
                scope.spawn_fifo(move |scope| self.scan(scope, &db, path));
                None
            });
        }
        (self.jobs.progress)(0, found.len());
    }

    fn scan<'s>(&'s self, scope: &ScopeFifo<'s>, db: &Database, path: Name) {
        let Some(header) = self.jobs.run(db, path, |module| header(db, module)) else { return };
        let Header { id, kind, ref dependencies, .. } = *header;
        // The analysis asks for what it needs of the standard library.
        let is_wanted = |&path: &Name| self.jobs.want != Want::Findings || !is_embedded(path);
        let imports: Vec<Name> = dependencies.iter().copied().filter(is_wanted).collect();
        self.add(scope, db, &imports);
        let (includes, lost_includes) = (header.includes.clone(), header.lost_includes.clone());
        let scanned = Scanned { id, kind, includes, lost_includes, imports };
        self.found.lock().unwrap().insert(path, Some(scanned));
    }
}

/// The files that are modules of their own, rather than packages or parts of other files.
fn roots(files: &[Name], found: &Found) -> Vec<Name> {
    let scanned = || found.values().flatten();
    let included: FxHashSet<Name> = scanned().flat_map(|it| &it.includes).copied().collect();
    let is_part = |it: &Scanned| it.kind != FileKind::Module && included.contains(&it.id.path());
    let wholes = scanned().filter(|it| !is_part(it));
    let mut covered: FxHashSet<Name> = wholes.flat_map(|it| &it.includes).copied().collect();
    // Without its alias an include is not found, but read alone it would be full of false errors.
    let lost: FxHashSet<_> =
        scanned().flat_map(|it| it.lost_includes.iter().map(|spec| (it.id.path(), spec))).collect();
    let is_lost = |path: Name| lost.iter().any(|&(from, spec)| from != path && spec.may_mean(path));
    let is_root = |path: &Name| match &found[path] {
        Some(it) if it.kind == FileKind::Package => false,
        Some(it) if it.kind == FileKind::Plain && is_lost(*path) => false,
        Some(it) if is_part(it) && covered.contains(path) => false,
        // Of files that only include one another, the first stands for all.
        Some(it) => {
            covered.extend(&it.includes);
            true
        }
        None => false,
    };
    files.iter().copied().filter(is_root).collect()
}

/// For each plain file, the plain files that load it.
fn plain_loaders(found: &Found) -> FxHashMap<Name, Vec<Name>> {
    let is_plain = |it: &&Scanned| it.kind == FileKind::Plain;
    let mut loaders: FxHashMap<Name, Vec<Name>> = FxHashMap::default();
    for loader in found.values().flatten().filter(is_plain) {
        for loaded in loader.imports.iter().flat_map(|path| &found[path]).filter(is_plain) {
            loaders.entry(loaded.id.path()).or_default().push(loader.id.path());
        }
    }
    loaders
}

/// Tells each file which import cycle it lies in. Cycles are inputs because a query could find
/// them only by walking the whole graph.
fn mark_cycles(db: &mut Database, graph: &Graph<Name>) {
    for component in &graph.components {
        let members = component.members.iter().map(|&member| graph.nodes[member]);
        let cycle = members.clone().min().filter(|&first| members.len() > 1 && !is_embedded(first));
        for path in members {
            let module = file(db, path);
            if module.cycle(db) != cycle {
                module.set_cycle(db).to(cycle);
            }
        }
    }
}

/// The second phase: compiles the modules of each component once those that it imports are done.
/// The importers of a module whose job failed are never started.
struct Schedule<'a> {
    jobs: &'a Jobs<'a>,
    graph: &'a Graph<Name>,
    found: &'a Found,
    /// For each component, how many of the components that it imports are not done.
    imports_left: Vec<AtomicUsize>,
    /// For each component, how many of its modules are not done.
    members_left: Vec<AtomicUsize>,
    /// The module built for each node of the graph.
    results: Vec<OnceLock<BuiltModule>>,
    done: AtomicUsize,
}

impl<'a> Schedule<'a> {
    fn new(jobs: &'a Jobs<'a>, graph: &'a Graph<Name>, found: &'a Found) -> Schedule<'a> {
        Schedule {
            jobs,
            graph,
            found,
            imports_left: graph.components.iter().map(|it| it.successor_count.into()).collect(),
            members_left: graph.components.iter().map(|it| it.members.len().into()).collect(),
            results: graph.nodes.iter().map(|_| OnceLock::new()).collect(),
            done: AtomicUsize::new(0),
        }
    }

    fn start<'s>(&'s self, scope: &ScopeFifo<'s>, db: &Database) {
        let components = self.graph.components.iter().enumerate();
        for (leaf, _) in components.filter(|(_, component)| component.successor_count == 0) {
            self.spawn(scope, db, leaf);
        }
    }

    fn spawn<'s>(&'s self, scope: &ScopeFifo<'s>, db: &Database, component: usize) {
        let is_last = |left: &AtomicUsize| left.fetch_sub(1, Ordering::AcqRel) == 1;
        for &node in &self.graph.components[component].members {
            let db = db.clone();
            scope.spawn_fifo(move |scope| {
                if self.compile(&db, node).is_some() && is_last(&self.members_left[component]) {
                    let importers = self.graph.components[component].predecessors.iter();
                    let ready =
                        importers.filter(|&&importer| is_last(&self.imports_left[importer]));
                    ready.for_each(|&importer| self.spawn(scope, &db, importer));
                }
            });
        }
    }

    fn compile(&self, db: &Database, node: usize) -> Option<()> {
        let path = self.graph.nodes[node];
        let id = self.found[&path].as_ref()?.id;
        let built = self.jobs.run(db, path, |module| {
            let (result, object) = back::finish(db, module, self.jobs.want);
            record::save(db, module);
            BuiltModule { id, result, object, was_rebuilt: false, is_foreign: false }
        })?;
        (self.jobs.progress)(self.done.fetch_add(1, Ordering::Relaxed) + 1, self.results.len());
        self.results[node].set(built).ok()
    }
}
