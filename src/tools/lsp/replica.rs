//! A workspace that follows the editor.
//!
//! A database cannot be changed while a query runs in it. So that a slow analysis holds up nothing
//! else, a project has several workspaces, each used by one thread at a time. They share the disk
//! cache.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;
use std::panic;
use std::path::PathBuf;
use std::sync::Arc;

use lsp_types::{Location, Uri};

use super::documents::{EditorState, ProjectRoot};
use super::positions::LineIndex;
use crate::base::Name;
use crate::checker::explain::Advice;
use crate::driver::pipeline::{Build, Interrupt, StageHook, Want, Workspace};
use crate::driver::project::{ProjectError, Request};
use crate::front::parse::is_standard;

/// What every workspace of the server is opened with.
#[derive(Clone)]
pub struct WorkspaceTemplate {
    /// The flags of the command line.
    pub request: Request,
    pub on_stage: Option<StageHook>,
}

pub struct Replica {
    pub workspace: Workspace,
    pub root: ProjectRoot,
    /// The editor's state that the workspace has been brought to.
    pub state: Arc<EditorState>,
    /// What is wrong with the configuration, which is then ignored.
    pub config_error: Option<ProjectError>,
    /// What `explain` advises for each module, kept until anything changes.
    pub advice: BTreeMap<Name, Advice>,
}

/// The place of a replica, which is opened when it is first used.
#[derive(Default)]
pub struct ReplicaSlot {
    pub interrupt: Interrupt,
    replica: Option<Replica>,
}

/// How to open the replicas of one project.
#[derive(Clone)]
pub struct ReplicaSource {
    pub root: ProjectRoot,
    pub request: Request,
    on_stage: Option<StageHook>,
}

impl ReplicaSource {
    pub fn new(template: &WorkspaceTemplate, root: ProjectRoot) -> ReplicaSource {
        let request = Request {
            paths: if root.is_tree { vec![root.path.clone()] } else { Vec::new() },
            root: Some(root.path.clone()),
            ..template.request.clone()
        };
        ReplicaSource { root, request, on_stage: template.on_stage.clone() }
    }

    /// The source of replicas that build single modules, and so need not search the tree.
    pub fn without_discovery(&self) -> ReplicaSource {
        let request = Request { paths: Vec::new(), ..self.request.clone() };
        ReplicaSource { request, ..self.clone() }
    }
}

impl ReplicaSlot {
    /// The replica, brought to the editor's `state` and to what the disk holds now.
    pub fn up_to_date(
        &mut self,
        source: &ReplicaSource,
        state: &Arc<EditorState>,
    ) -> Result<&mut Replica, ProjectError> {
        let mut replica = match self.replica.take() {
            Some(replica) => replica,
            None => {
                let (request, hook) = (source.request.clone(), source.on_stage.clone());
                let (workspace, config_error) =
                    Workspace::open_leniently(request, self.interrupt.clone(), hook)?;
                let empty =
                    EditorState { disk_revision: state.disk_revision, ..Default::default() };
                let (root, advice) = (source.root.clone(), BTreeMap::new());
                Replica { workspace, root, state: Arc::new(empty), config_error, advice }
            }
        };
        replica.advance_to(state)?;
        Ok(self.replica.insert(replica))
    }
}

impl Replica {
    fn advance_to(&mut self, state: &Arc<EditorState>) -> Result<(), ProjectError> {
        let old = std::mem::replace(&mut self.state, state.clone());
        let mut has_changed = old.disk_revision != state.disk_revision;
        // The documents of other projects count too, since this one may import them.
        for real in old.documents.keys().chain(state.documents.keys()).collect::<BTreeSet<_>>() {
            let (before, now) = (old.documents.get(real), state.documents.get(real));
            if before.map(|it| it.edit) != now.map(|it| it.edit) {
                let path = self.workspace.project().root.relative(real);
                self.workspace.set_overlay(path, now.map(|it| &*it.text));
                has_changed = true;
            }
        }
        if old.disk_revision != state.disk_revision {
            self.config_error = self.workspace.refresh_leniently()?;
        } else {
            // A request may have read files that no build reads, and that are not watched.
            has_changed |= self.workspace.refresh_files();
        }
        if has_changed {
            self.advice.clear();
        }
        Ok(())
    }

    /// The files of the project's tree, and its open documents.
    pub fn files(&self) -> Vec<Name> {
        let open = self.state.documents_in(&self.root).map(|document| document.location.name);
        let found = self.workspace.discovery().found.iter().copied();
        Vec::from_iter(found.chain(open).collect::<BTreeSet<_>>())
    }

    /// Builds these files and their imports. An interrupt unwinds, which ends the job.
    pub fn build(&mut self, files: &[Name]) -> Build {
        let build = self.workspace.build_files(files, Want::Findings);
        build.unwrap_or_else(|it| panic::resume_unwind(Box::new(it)))
    }

    /// The module that a file is, or is included in.
    pub fn module_of(&self, path: Name) -> Name {
        if self.workspace.is_module(path) {
            return path;
        }
        let modules = self.workspace.module_sources(&self.files());
        let holders = modules.iter().filter(|sources| sources.contains(&path));
        holders.map(|sources| sources[0]).min_by_key(|&module| module != path).unwrap_or(path)
    }

    /// The absolute path of a file. A file of the standard library has none.
    pub fn absolute(&self, path: Name) -> Option<PathBuf> {
        let is_embedded = is_standard(path);
        (!is_embedded).then(|| self.workspace.project().root.absolute(path.as_str()))
    }

    pub fn uri(&self, path: Name) -> Option<Uri> {
        self.state.uri(&self.absolute(path)?)
    }

    pub fn lines(&self, path: Name) -> LineIndex {
        LineIndex::new(self.workspace.text(path))
    }

    pub fn location(&self, path: Name, bytes: Range<usize>) -> Option<Location> {
        Some(Location::new(self.uri(path)?, self.lines(path).range(bytes)))
    }
}
