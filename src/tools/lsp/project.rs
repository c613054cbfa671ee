//! One project as the editor has it: its open documents, and the diagnostics published for it.

use std::collections::{BTreeMap, BTreeSet};
use std::panic;

use lsp_types::notification::PublishDiagnostics;
use lsp_types::{Diagnostic, Location, PublishDiagnosticsParams, Uri};

use super::positions::LineIndex;
use super::server::show_error;
use super::uris::uri_of;
use super::{diagnostics, notify};
use crate::base::{ModuleId, Name};
use crate::checker::explain::Mend;
use crate::driver::pipeline::{Build, Interrupted, Want, Workspace, attempt};
use crate::driver::project::ProjectError;
use crate::driver::watch::{Wake, Watch};
use crate::front::parse::FileKind;
use crate::tools::report::Report;

pub struct Document {
    pub uri: Uri,
    pub version: i32,
}

pub struct OpenProject {
    pub workspace: Workspace,
    watch: Option<Watch>,
    /// The error in the configuration that was last shown, so that it is shown only once.
    config_error: Option<ProjectError>,
    documents: BTreeMap<Name, Document>,
    /// Documents whose present version has had no diagnostics yet.
    awaiting_diagnostics: BTreeSet<Name>,
    /// Edited documents that have not been checked on their own yet, ahead of the whole project.
    edited: BTreeSet<Name>,
    is_stale: bool,
    /// For each file, the module that it is or belongs to, as of the last whole build.
    owners: BTreeMap<Name, Name>,
    published: BTreeMap<Name, Vec<Diagnostic>>,
    /// The suggested assertions of each module, kept until anything changes.
    pub quick_fixes: BTreeMap<Name, Vec<Mend>>,
}

impl OpenProject {
    pub fn new(
        workspace: Workspace,
        config_error: Option<ProjectError>,
        wake: Wake,
    ) -> OpenProject {
        config_error.iter().for_each(|error| show_error(error.to_string()));
        OpenProject {
            // Without a watcher, saves still refresh it.
            watch: Watch::start(&workspace, wake).ok(),
            workspace,
            config_error,
            documents: BTreeMap::new(),
            awaiting_diagnostics: BTreeSet::new(),
            edited: BTreeSet::new(),
            is_stale: true,
            owners: BTreeMap::new(),
            published: BTreeMap::new(),
            quick_fixes: BTreeMap::new(),
        }
    }

    pub fn edit(&mut self, path: Name, document: Document, text: &str) {
        self.workspace.set_overlay(path, Some(text));
        self.documents.insert(path, document);
        self.awaiting_diagnostics.insert(path);
        self.edited.insert(path);
        self.invalidate();
    }

    pub fn close(&mut self, path: Name) {
        self.workspace.set_overlay(path, None);
        // The whole build publishes under the file's own URI, which the editor may spell otherwise.
        self.publish(path, Vec::new());
        self.documents.remove(&path);
        self.edited.remove(&path);
        self.invalidate();
    }

    pub fn poll_disk(&mut self) {
        if self.watch.as_mut().is_some_and(Watch::poll) {
            self.refresh();
            self.update_watches();
        }
    }

    pub fn refresh(&mut self) {
        match self.workspace.refresh() {
            Ok(has_changed) => {
                self.config_error = None;
                if has_changed {
                    self.invalidate();
                }
            }
            Err(error) if self.config_error.as_ref() == Some(&error) => {}
            Err(error) => show_error(self.config_error.insert(error).to_string()),
        }
    }

    fn update_watches(&mut self) {
        if self.watch.as_mut().is_some_and(|watch| watch.update_watches(&self.workspace).is_err()) {
            self.watch = None;
        }
    }

    fn invalidate(&mut self) {
        self.is_stale = true;
        self.quick_fixes.clear();
    }

    pub fn has_work(&self) -> bool {
        self.is_stale
    }

    pub fn has_edits(&self) -> bool {
        !self.edited.is_empty()
    }

    /// Takes one step towards fresh diagnostics. A step that is interrupted is taken again later.
    pub fn work(&mut self) {
        let _ = match self.edited.first() {
            Some(&path) => self.check_document(path),
            None => self.check_all(),
        };
    }

    /// Checks one document and publishes its diagnostics. That needs only its imports, so the
    /// editor does not wait for its importers.
    fn check_document(&mut self, path: Name) -> Result<(), Interrupted> {
        let module = self.module_of(path);
        // Until the whole build has run, a file without a header may yet turn out to be an include.
        let has_header = || self.workspace.inspect(module).parsed().kind == FileKind::Module;
        if self.owners.contains_key(&path) || attempt(has_header).unwrap_or(false) {
            let build = self.workspace.build_files(&[module], Want::Findings)?;
            let found = self.diagnostics(&build).remove(&path);
            self.publish(path, found.unwrap_or_default());
        }
        self.edited.remove(&path);
        Ok(())
    }

    fn check_all(&mut self) -> Result<(), Interrupted> {
        let build = self.try_build_all()?;
        let mut found = self.diagnostics(&build);
        for &path in self.published.keys().chain(&self.awaiting_diagnostics) {
            found.entry(path).or_default();
        }
        found.into_iter().for_each(|(path, diagnostics)| self.publish(path, diagnostics));
        self.is_stale = false;
        self.update_watches();
        Ok(())
    }

    fn try_build_all(&mut self) -> Result<Build, Interrupted> {
        let files = self.workspace.discovery().found.iter().chain(self.documents.keys());
        let files: BTreeSet<Name> = files.copied().collect();
        let build = self.workspace.build_files(&Vec::from_iter(files), Want::Findings)?;
        let parts = build.modules.iter().flat_map(|module| {
            module.result.sources.iter().map(|&source| (source, module.id.path()))
        });
        let wholes = build.modules.iter().map(|module| (module.id.path(), module.id.path()));
        self.owners = parts.chain(wholes).collect();
        Ok(build)
    }

    /// Builds the whole project for a request. An interrupt unwinds, and the server then starts the
    /// request again.
    pub fn build_all(&mut self) -> Build {
        self.try_build_all().unwrap_or_else(|it| panic::resume_unwind(Box::new(it)))
    }

    /// Builds one module and its imports for a request. An interrupt unwinds, and the server then
    /// starts the request again.
    pub fn build_module(&mut self, module: Name) -> Build {
        let build = self.workspace.build_files(&[module], Want::Findings);
        build.unwrap_or_else(|it| panic::resume_unwind(Box::new(it)))
    }

    pub fn module_of(&self, path: Name) -> Name {
        self.owners.get(&path).copied().unwrap_or(path)
    }

    fn diagnostics(&self, build: &Build) -> BTreeMap<Name, Vec<Diagnostic>> {
        diagnostics::by_file(self, &Report::new(&self.workspace, build))
    }

    fn publish(&mut self, path: Name, diagnostics: Vec<Diagnostic>) {
        let earlier = self.published.remove(&path).unwrap_or_default();
        let must_publish = self.awaiting_diagnostics.remove(&path) || earlier != diagnostics;
        if !diagnostics.is_empty() {
            self.published.insert(path, diagnostics.clone());
        }
        if let Some(uri) = self.uri(path).filter(|_| must_publish) {
            let version = self.documents.get(&path).map(|document| document.version);
            notify::<PublishDiagnostics>(PublishDiagnosticsParams { uri, diagnostics, version });
        }
    }

    /// The URI of a file, as the editor spells it if the file is open. A file of the standard
    /// library has none.
    pub fn uri(&self, path: Name) -> Option<Uri> {
        match self.documents.get(&path) {
            Some(document) => Some(document.uri.clone()),
            None if path.as_str().starts_with(ModuleId::EMBEDDED) => None,
            None => uri_of(&self.workspace.project().root.absolute(path.as_str())),
        }
    }

    pub fn lines(&self, path: Name) -> LineIndex {
        LineIndex::new(self.workspace.text(path))
    }

    pub fn location(&self, path: Name, bytes: std::ops::Range<usize>) -> Option<Location> {
        Some(Location::new(self.uri(path)?, self.lines(path).range(bytes)))
    }
}
