//! The editor's documents and folders, as its notifications change them.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde::Deserialize;
use serde_json::Value;

use super::documents::{Document, EditorState, FileLocation, ProjectRoot};
use super::positions::offset_in_buffer;
use super::uris::path_of;
use crate::driver::pipeline::real_path;
use crate::driver::project::CONFIG_FILE;
use crate::driver::watch::RelevantPaths;

#[derive(Default)]
pub struct Editor {
    /// The workspace folders, as the editor spells them.
    folders: Vec<PathBuf>,
    /// The open documents that are files, by their URIs.
    pub documents: BTreeMap<Arc<str>, Document>,
    /// The folders in the workspace from which a file was opened or asked about, each with the
    /// location that a file in it has. Their projects are shown even with no document open.
    visited: BTreeMap<PathBuf, FileLocation>,
    /// How the editor spells the workspace folders and the projects' roots, by their real paths.
    spellings: BTreeMap<PathBuf, PathBuf>,
    edits: u64,
    disk_revision: u64,
}

/// The parameters of `didOpen`, `didChange` and `didClose`, with only what the server needs.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct DocumentParams {
    text_document: DocumentItem,
    #[serde(default)]
    content_changes: Vec<TextChange>,
}

#[derive(Deserialize)]
struct DocumentItem {
    uri: Arc<str>,
    version: Option<i64>,
    text: Option<String>,
}

#[derive(Deserialize)]
struct TextChange {
    range: Option<lsp_types::Range>,
    text: String,
}

impl Editor {
    pub fn initialize(&mut self, params: &Value) {
        self.folders = folders_in(&params["workspaceFolders"]).collect();
        self.folders.extend(params["rootUri"].as_str().and_then(path_of));
    }

    pub fn change_folders(&mut self, event: &Value) {
        for removed in folders_in(&event["removed"]) {
            self.folders.retain(|folder| real_path(folder) != real_path(&removed));
        }
        self.folders.extend(folders_in(&event["added"]));
    }

    /// Opens or changes a document. The server asks for whole texts, but takes ranges too.
    pub fn edit(&mut self, params: DocumentParams) -> Result<(), String> {
        let DocumentItem { uri, version, mut text } = params.text_document;
        let old = self.documents.get(&uri);
        let known = old.map(|it| it.location.clone());
        let Some(location) = known.or_else(|| self.locate(&uri)) else { return Ok(()) };
        let old_text = || old.map(|it| it.text.to_string()).ok_or(format!("{uri} has no text"));
        for change in params.content_changes {
            text = Some(match change.range {
                None => change.text,
                Some(range) => {
                    let mut text = text.map_or_else(old_text, Ok)?;
                    let [a, b] = [range.start, range.end].map(|it| offset_in_buffer(&text, it));
                    text.replace_range(a.min(b)..a.max(b), &change.text);
                    text
                }
            });
        }
        let text = text.map_or_else(old_text, Ok)?.into();
        self.edits += 1;
        let document = Document { uri: uri.clone(), version, text, edit: self.edits, location };
        self.documents.insert(uri, document);
        Ok(())
    }

    pub fn close(&mut self, params: DocumentParams) {
        self.documents.remove(&params.text_document.uri);
    }

    pub fn locate(&self, uri: &str) -> Option<FileLocation> {
        match self.documents.get(uri) {
            Some(document) => Some(document.location.clone()),
            None => FileLocation::of(&path_of(uri)?, &self.folders),
        }
    }

    /// Notes that the editor has used a file. Tells whether its folder is new.
    pub fn visit(&mut self, file: &FileLocation) -> bool {
        let before = self.visited.len();
        for folder in file.spelled.parent().into_iter().chain(file.spelled_root()) {
            if !self.visited.contains_key(folder) {
                self.visited.extend(self.locate_folder(folder).map(|it| (folder.to_owned(), it)));
            }
        }
        self.visited.len() > before
    }

    /// The location of a file in `folder`, if that is in the workspace.
    fn locate_folder(&self, folder: &Path) -> Option<FileLocation> {
        let real = real_path(folder);
        self.folders.iter().find(|it| folder.starts_with(it) || real.starts_with(real_path(it)))?;
        FileLocation::of(&folder.join(CONFIG_FILE), &self.folders)
    }

    pub fn note_disk_change(&mut self) {
        self.disk_revision += 1;
    }

    /// Finds out again where each document and folder leads, and to which project it belongs.
    pub fn relocate(&mut self) {
        for document in self.documents.values_mut() {
            if let Some(location) = FileLocation::of(&document.location.spelled, &self.folders) {
                document.location = location;
            }
        }
        let visited = std::mem::take(&mut self.visited).into_keys();
        self.visited =
            visited.filter_map(|it| Some((it.clone(), self.locate_folder(&it)?))).collect();
        for file in Vec::from_iter(self.documents.values().map(|it| it.location.clone())) {
            self.visit(&file);
        }
        let roots = self.locations().filter_map(FileLocation::spelled_root);
        let folders = roots.chain(self.folders.iter().map(PathBuf::as_path));
        self.spellings = folders.map(|folder| (real_path(folder), folder.to_owned())).collect();
    }

    fn locations(&self) -> impl Iterator<Item = &FileLocation> {
        self.visited.values().chain(self.documents.values().map(|it| &it.location))
    }

    /// The projects that get diagnostics.
    pub fn shown_projects(&self) -> BTreeSet<ProjectRoot> {
        let open = self.documents.values().map(|it| &it.location.root);
        let visited = self.visited.values().map(|it| &it.root).filter(|root| root.is_tree);
        open.chain(visited).cloned().collect()
    }

    /// The paths at which a change may give a document another file or another project.
    pub fn relevant_paths(&self) -> RelevantPaths {
        let mut relevant = RelevantPaths::default();
        for location in self.locations() {
            relevant.add_with_configs(&location.spelled);
            relevant.add_with_configs(&location.real);
        }
        self.folders.iter().for_each(|folder| relevant.add(folder));
        relevant
    }

    pub fn state(&self) -> EditorState {
        let mut documents = Vec::from_iter(self.documents.values());
        documents.sort_by_key(|document| document.edit);
        let by_path = documents.into_iter().map(|it| (it.location.real.clone(), it.clone()));
        let spellings = self.spellings.clone();
        EditorState { documents: by_path.collect(), spellings, disk_revision: self.disk_revision }
    }
}

fn folders_in(list: &Value) -> impl Iterator<Item = PathBuf> {
    list.as_array().into_iter().flatten().filter_map(|folder| path_of(folder["uri"].as_str()?))
}
