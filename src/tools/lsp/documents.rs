//! What the editor has open, and the project to which each file belongs.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use lsp_types::Uri;

use super::uris::uri_of;
use crate::base::Name;
use crate::driver::pipeline::real_path;
use crate::driver::project::{CONFIG_FILE, Root};

/// The folder of a project, as a path without links.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct ProjectRoot {
    pub path: PathBuf,
    /// Whether the folder is searched for files. One that merely holds an open file is not, since
    /// it may be a home directory.
    pub is_tree: bool,
}

/// Where a path that the editor gave leads at present.
#[derive(Clone, PartialEq)]
pub struct FileLocation {
    /// The path as the editor spells it.
    pub spelled: PathBuf,
    /// The path with its links resolved, which is the same for all spellings of one file.
    pub real: PathBuf,
    pub root: ProjectRoot,
    /// The file's path in its project.
    pub name: Name,
}

impl FileLocation {
    /// Finds a file's project: the nearest folder with a configuration, else the nearest of the
    /// editor's `folders`, else the file's own folder.
    pub fn of(spelled: &Path, folders: &[PathBuf]) -> Option<FileLocation> {
        let folders: Vec<PathBuf> = folders.iter().flat_map(|it| it.canonicalize()).collect();
        let tree_above = |file: &Path| {
            let above = || file.ancestors().skip(1);
            let is_open = |up: &&Path| up.canonicalize().is_ok_and(|up| folders.contains(&up));
            let configured = above().find(|up| up.join(CONFIG_FILE).exists());
            configured.or_else(|| above().find(is_open)).map(Path::to_owned)
        };
        let in_real_folder = real_path(spelled.parent()?).join(spelled.file_name()?);
        // A link may lead out of the project, which then holds the file only as it is spelled.
        let tree =
            [&in_real_folder, spelled].into_iter().find_map(|it| Some((it, tree_above(it)?)));
        let is_tree = tree.is_some();
        let (file, folder) = tree.or_else(|| {
            let folder = in_real_folder.ancestors().skip(1).find(|up| up.is_dir())?;
            Some((&in_real_folder, folder.to_owned()))
        })?;
        let (root, real) = (Root::new(real_path(&folder)), real_path(spelled));
        let name = match real.starts_with(root.path()) {
            true => root.relative(&real),
            false => Root::new(folder).relative(file),
        };
        let root = ProjectRoot { path: root.path().to_owned(), is_tree };
        Some(FileLocation { spelled: spelled.to_owned(), real, root, name })
    }

    /// The project's folder as the editor spells it, if the file's path leads through it.
    pub fn spelled_root(&self) -> Option<&Path> {
        self.spelled.ancestors().skip(1).find(|up| real_path(up) == self.root.path)
    }
}

/// A file that the editor has open.
#[derive(Clone)]
pub struct Document {
    /// The URI exactly as the editor wrote it, which may not be a valid one.
    pub uri: Arc<str>,
    pub version: Option<i64>,
    pub text: Arc<str>,
    /// The number of the edit that gave this text. Unlike a version, it is never used twice.
    pub edit: u64,
    pub location: FileLocation,
}

/// The editor's state at one moment. Work on other threads sees nothing else of the editor.
#[derive(Clone, Default)]
pub struct EditorState {
    /// The open documents by their real paths. Of a file that is open under several URIs, this
    /// holds the document that was edited last.
    pub documents: BTreeMap<PathBuf, Document>,
    /// How the editor spells some folders, by their real paths.
    pub spellings: BTreeMap<PathBuf, PathBuf>,
    /// A number that grows whenever something may have changed on disk.
    pub disk_revision: u64,
}

impl EditorState {
    /// The open documents of one project.
    pub fn documents_in(&self, root: &ProjectRoot) -> impl Iterator<Item = &Document> {
        self.documents.values().filter(move |document| document.location.root == *root)
    }

    /// The URI of a file, spelled as the editor spells the file or the nearest folder above it.
    pub fn uri(&self, path: &Path) -> Option<Uri> {
        if let Some(document) = self.documents.get(&real_path(path)) {
            return document.uri.parse().ok().or_else(|| uri_of(&document.location.spelled));
        }
        let respell = |up| Some(self.spellings.get(up)?.join(path.strip_prefix(up).ok()?));
        uri_of(path.ancestors().skip(1).find_map(respell).as_deref().unwrap_or(path))
    }
}
