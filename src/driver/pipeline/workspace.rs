//! A project with its live database: what every command works through.

use std::path::PathBuf;
use std::sync::Arc;

use rayon::ThreadPool;
use salsa::Setter;

use super::build::{self, Build, Progress, Want};
use super::db::{Database, Db, Observer, file, settings};
use super::files::{self, Origin};
use super::front::header;
use super::inspection::Inspection;
use super::rules::{UNREADABLE_PATH, all_rules};
use super::sandbox::ProjectCopy;
use super::threads::{self, Interrupt, Interrupted};
use crate::base::{CheckOptions, Name, Span};
use crate::checker::explain::{Advice, advise};
use crate::driver::project::{CacheChoice, Discovery, Project, ProjectError, Request};
use crate::front::parse::{FileKind, SourceText};

/// A callback that is told the name and the module of each stage before it runs. A test can hold a
/// stage with it.
pub type StageHook = Arc<dyn Fn(&'static str, Name) + Send + Sync>;

/// A project and its salsa database.
///
/// Use a workspace on a thread with a large stack, since it hands out terms as deep as the source's.
pub struct Workspace {
    request: Request,
    project: Project,
    discovery: Discovery,
    db: Database,
    pool: Arc<ThreadPool>,
    progress: Arc<Progress>,
}

impl Workspace {
    pub fn open(request: Request) -> Result<Workspace, ProjectError> {
        let project = Project::load(&request, all_rules())?;
        let db = Database::new(&project, Origin::Disk, Interrupt::default(), None);
        Workspace::new(request, project, db)
    }

    /// Opens a workspace for an editor, which must go on while the configuration is wrong. A wrong
    /// configuration is ignored, and its error is returned beside the workspace.
    pub fn open_leniently(
        request: Request,
        interrupt: Interrupt,
        on_stage: Option<StageHook>,
    ) -> Result<(Workspace, Option<ProjectError>), ProjectError> {
        let (project, error) = load_leniently(&request)?;
        let observer = on_stage.map(|hook| Observer {
            on_event: Box::new(|_| {}),
            on_stage: Box::new(move |stage, module| hook(stage, module)),
        });
        let db = Database::new(&project, Origin::Disk, interrupt, observer);
        Ok((Workspace::new(request, project, db)?, error))
    }

    /// Makes a workspace that never touches the disk. [`Workspace::set_sources`] gives it its files.
    #[cfg(any(debug_assertions, test, feature = "internals"))]
    pub fn in_memory() -> Workspace {
        let request = Request {
            root: Some("/memory".into()),
            cache: CacheChoice::Off,
            jobs: Some(1),
            ..Request::default()
        };
        let project = Project::unconfigured(&request).expect("it names no path");
        let db = Database::new(&project, Origin::Memory, Interrupt::default(), None);
        Workspace::new(request, project, db).expect("a thread can be started")
    }

    pub(super) fn new(
        request: Request,
        project: Project,
        db: Database,
    ) -> Result<Workspace, ProjectError> {
        Ok(Workspace {
            pool: threads::pool(request.jobs)?.into(),
            discovery: Discovery::of(&project),
            request,
            project,
            db,
            progress: Arc::new(|_, _| {}),
        })
    }

    /// Replaces all of the project's files, by pairs of a path and a text.
    #[cfg(any(debug_assertions, test, feature = "internals"))]
    pub fn set_sources(&mut self, sources: &[(&str, &str)]) {
        let paths = sources.iter().map(|&(path, _)| Name::new(path)).collect();
        let old = std::mem::replace(&mut self.discovery.found, paths);
        for &gone in old.difference(&self.discovery.found) {
            files::set_overlay(&mut self.db, gone, None);
        }
        sources.iter().for_each(|&(path, text)| self.set_overlay(path.into(), Some(text)));
    }

    pub fn set_options(&mut self, options: CheckOptions) {
        self.project.options = options;
        let settings = settings(&self.db);
        if settings.options(&self.db) != options {
            settings.set_options(&mut self.db).to(options);
        }
    }

    /// Puts an editor's text in place of the file's, or with `None` goes back to the file. Other
    /// paths that lead to the file follow at the next refresh.
    pub fn set_overlay(&mut self, path: Name, text: Option<&str>) {
        files::set_overlay(&mut self.db, path, text);
    }

    pub fn set_progress(&mut self, progress: Arc<Progress>) {
        self.progress = progress;
    }

    /// Reads the configuration, the trees and the files again. Tells whether a build could now
    /// give another result.
    pub fn refresh(&mut self) -> Result<bool, ProjectError> {
        Ok(self.switch_to(Project::load(&self.request, all_rules())?))
    }

    /// Refreshes an editor's workspace. A wrong configuration is ignored, and its error is returned.
    pub fn refresh_leniently(&mut self) -> Result<Option<ProjectError>, ProjectError> {
        let (project, error) = load_leniently(&self.request)?;
        self.switch_to(project);
        Ok(error)
    }

    /// Reads again the files that builds have read, but neither the configuration nor the trees.
    /// Tells whether any changed.
    pub fn refresh_files(&mut self) -> bool {
        files::refresh(&mut self.db)
    }

    fn switch_to(&mut self, project: Project) -> bool {
        let discovery = Discovery::of(&project);
        let has_changed = project != self.project || !discovery.has_same_files(&self.discovery);
        if project.root != self.project.root {
            let interrupt = self.interrupt().clone();
            self.db = Database::new(&project, Origin::Disk, interrupt, None);
        } else if project.search != self.project.search {
            settings(&self.db).set_search(&mut self.db).to(project.search.clone());
        }
        self.set_options(project.options);
        (self.project, self.discovery) = (project, discovery);
        self.refresh_files() || has_changed
    }

    /// Builds the files and trees of the request, and all that they import.
    pub fn build(&mut self, want: Want) -> Result<Build, Interrupted> {
        let files: Vec<Name> = self.discovery.named.union(&self.discovery.found).copied().collect();
        let mut build = self.build_files(&files, want)?;
        build.failures.extend(self.discovery.unreadable.iter().map(|(folder, reason)| {
            let message = format!("cannot list this folder: {reason}");
            (*folder, UNREADABLE_PATH.at(Span::default(), message))
        }));
        Ok(build)
    }

    /// Builds these files, and all that they import.
    pub fn build_files(&mut self, files: &[Name], want: Want) -> Result<Build, Interrupted> {
        let mut build = build::build(&mut self.db, &self.pool, files, want, &*self.progress)?;
        let bundled = super::bundles::foreign_modules(&self.db, &build.modules);
        for module in &mut build.modules {
            let path = module.id.path();
            let is_asked_for = || self.discovery.found.contains(&path) || files.contains(&path);
            module.is_foreign =
                !is_asked_for() && (bundled.contains(&path) || self.project.is_foreign(path));
        }
        Ok(build)
    }

    /// The modules that a build of these files would hold, each as its own file followed by those
    /// that it includes. Only headers are read, and nothing is analysed.
    pub fn module_sources(&self, files: &[Name]) -> Vec<Vec<Name>> {
        build::module_sources(&self.db, &self.pool, files)
    }

    /// Whether a file has a `module` directive.
    pub fn is_module(&self, path: Name) -> bool {
        header(&self.db, file(&self.db, path)).kind == FileKind::Module
    }

    /// The stages of a module. Those past name resolution need a build that held the module,
    /// with no change since.
    pub fn inspect(&self, path: Name) -> Inspection<'_> {
        Inspection::new(&self.db, file(&self.db, path))
    }

    /// What to change in a module, which the last build held. Advice must not break the modules in
    /// `folder`, nor those that are open in an editor.
    pub fn advice(&self, path: Name, folder: Option<PathBuf>) -> Advice {
        let module = self.inspect(path);
        let mut sandbox = ProjectCopy::new(self, folder, &module.parsed().sources);
        module.with_subject(|subject| advise(subject, &mut sandbox))
    }

    /// A workspace with the same texts and no disk cache, and the files that it has in `folder` or
    /// as overlays.
    pub(super) fn copy(&self, folder: Option<PathBuf>) -> (Workspace, Vec<Name>) {
        let root = Some(self.project.root.path().to_owned());
        let request = Request {
            paths: Vec::from_iter(folder),
            root,
            cache: CacheChoice::Off,
            ..self.request.clone()
        };
        let mut project = load_leniently(&request).map_or_else(|_| self.project.clone(), |it| it.0);
        project.cache = None;
        let db = Database::new(&project, Origin::Disk, self.interrupt().clone(), None);
        let (discovery, pool) = (Discovery::of(&project), self.pool.clone());
        let mut files = discovery.found.clone();
        let mut copy =
            Workspace { request, project, discovery, db, pool, progress: Arc::new(|_, _| {}) };
        for (path, text) in self.db.shared().files.overlays() {
            copy.set_overlay(path, Some(text.as_str()));
            files.insert(path);
        }
        (copy, Vec::from_iter(files))
    }

    pub(super) fn imports_of(&self, path: Name) -> Vec<Name> {
        header(&self.db, file(&self.db, path)).dependencies.clone()
    }

    /// The text of a file, which is empty if there is no such file.
    pub fn text(&self, path: Name) -> SourceText {
        file(&self.db, path).contents(&self.db).text.clone()
    }

    /// The first file that the request names.
    pub fn named_file(&self) -> Option<Name> {
        self.discovery.named.first().copied()
    }

    #[cfg(test)]
    pub(super) fn db(&self) -> &Database {
        &self.db
    }

    pub fn request(&self) -> &Request {
        &self.request
    }

    pub fn project(&self) -> &Project {
        &self.project
    }

    pub fn cache(&self) -> Option<&crate::driver::cache::Cache> {
        self.db.shared().cache.as_ref()
    }

    pub fn discovery(&self) -> &Discovery {
        &self.discovery
    }

    /// Every path that a build has looked at, whether or not there was a file.
    pub fn paths_read(&self) -> Vec<Name> {
        self.db.shared().files.paths()
    }

    /// The workspace's interrupt. While it is raised, builds end early with [`Interrupted`].
    pub fn interrupt(&self) -> &Interrupt {
        &self.db.shared().interrupt
    }
}

/// Loads a project, without its configuration if that is wrong. The configuration's error is then
/// returned beside it.
fn load_leniently(request: &Request) -> Result<(Project, Option<ProjectError>), ProjectError> {
    match Project::load(request, all_rules()) {
        Ok(project) => Ok((project, None)),
        Err(error) => Ok((Project::unconfigured(request)?, Some(error))),
    }
}
