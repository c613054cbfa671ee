//! Which folders to watch, and which of their events matter.
//!
//! Folders are watched one by one, never with all that is under them, so that caches, version
//! control and ignored trees cost neither watches nor wake-ups.

use std::collections::BTreeSet;
use std::fs;
use std::path::{self, Path, PathBuf};

use rustc_hash::{FxHashMap, FxHashSet};

use crate::driver::pipeline::{Workspace, follow_links};
use crate::driver::project::CONFIG_FILE;

/// What an event may have changed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Change {
    /// A file or a subfolder that may matter to the build.
    File,
    /// A watched folder itself, so that its watch may have ended.
    Folder,
}

/// The paths at which a change may affect a workspace. Folders are held as real paths, since events
/// name them so.
#[derive(Default, PartialEq)]
pub struct RelevantPaths {
    /// The folders to watch.
    folders: BTreeSet<PathBuf>,
    /// Folders in which any new source file, subfolder or link matters.
    trees: FxHashSet<PathBuf>,
    /// The files, folders and links that matter by name, whether or not they exist.
    entries: FxHashSet<PathBuf>,
    /// The real path of each folder from which a path was added, so that it is resolved only once.
    real_folders: FxHashMap<PathBuf, PathBuf>,
}

impl RelevantPaths {
    /// What the workspace's builds have read, and the places where they found nothing.
    pub fn of(workspace: &Workspace) -> RelevantPaths {
        let mut relevant = RelevantPaths::default();
        let (request, project) = (workspace.request(), workspace.project());
        workspace.discovery().folders.iter().for_each(|folder| relevant.add_tree(folder));
        for target in project.targets.iter().map(PathBuf::as_path).chain([project.root.path()]) {
            relevant.add_with_configs(target);
        }
        // The project holds these with their links resolved, and a link may be pointed elsewhere.
        let given = request.paths.iter().chain(&request.lib_paths);
        given.for_each(|path| relevant.add(path));
        let searched =
            project.search.libraries.iter().chain(project.search.aliases.values().flatten());
        for path in searched.chain(&workspace.paths_read()) {
            relevant.add(&project.root.absolute(path.as_str()));
        }
        relevant
    }

    /// Adds a path, and each folder and link on the way to it, since a change to any of them can
    /// change what the path leads to.
    pub fn add(&mut self, path: &Path) {
        let Ok(path) = path::absolute(path) else { return };
        let RelevantPaths { folders, entries, real_folders, .. } = self;
        let visit = &mut |entry: &Path| {
            if entries.insert(entry.to_owned()) {
                let folder = entry.parent().filter(|it| !folders.contains(*it) && it.is_dir());
                folders.extend(folder.map(Path::to_owned));
            }
        };
        let (Some(folder), Some(name)) = (path.parent(), path.components().next_back()) else {
            return;
        };
        let real = real_folders
            .entry(folder.to_owned())
            .or_insert_with(|| follow_links(PathBuf::new(), folder, visit));
        follow_links(real.clone(), name.as_ref(), visit);
    }

    /// Adds a path, and each place where a configuration file for it could be.
    pub fn add_with_configs(&mut self, path: &Path) {
        self.add(path);
        path.ancestors().for_each(|folder| self.add(&folder.join(CONFIG_FILE)));
    }

    fn add_tree(&mut self, folder: &Path) {
        self.add(&folder.join(".gitignore"));
        self.trees.extend(fs::canonicalize(folder));
        // A link that leads nowhere yet, or to what was found under another name, is read by no
        // build.
        let entries = fs::read_dir(folder).into_iter().flatten().flatten();
        for link in entries.filter(|entry| entry.file_type().is_ok_and(|it| it.is_symlink())) {
            let link = link.path();
            if is_visible(&link) && (is_source(&link) || !link.is_file()) {
                self.add(&link);
            }
        }
    }

    pub fn extend(&mut self, other: &RelevantPaths) {
        self.folders.extend(other.folders.iter().cloned());
        self.trees.extend(other.trees.iter().cloned());
        self.entries.extend(other.entries.iter().cloned());
    }

    /// Whether every event that matters here also matters to `other`.
    pub(super) fn is_subset(&self, other: &RelevantPaths) -> bool {
        self.folders.is_subset(&other.folders)
            && self.trees.is_subset(&other.trees)
            && self.entries.is_subset(&other.entries)
    }

    pub(super) fn folders(&self) -> &BTreeSet<PathBuf> {
        &self.folders
    }

    /// What an event at `path` may have changed, or `None` if the path does not matter.
    pub(super) fn classify(&self, path: &Path) -> Option<Change> {
        if self.folders.contains(path) {
            return Some(Change::Folder);
        }
        let is_in_tree =
            is_visible(path) && path.parent().is_some_and(|up| self.trees.contains(up));
        let matters = self.entries.contains(path)
            || is_in_tree && (is_source(path) || path.is_dir() || path.is_symlink());
        matters.then_some(Change::File)
    }
}

fn is_visible(path: &Path) -> bool {
    path.file_name().is_some_and(|name| !name.as_encoded_bytes().starts_with(b"."))
}

fn is_source(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension == "pl") || path.ends_with(CONFIG_FILE)
}
