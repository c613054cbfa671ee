//! Which folders to watch, and which of their events matter.
//!
//! Folders are watched one by one, never with all that is under them, so that caches, version
//! control and ignored trees cost neither watches nor wake-ups.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use rustc_hash::{FxHashMap, FxHashSet};

use crate::driver::pipeline::Workspace;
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
#[derive(Default)]
pub struct RelevantPaths {
    /// The folders to watch.
    folders: BTreeSet<PathBuf>,
    /// Folders in which any new source file or subfolder matters.
    trees: FxHashSet<PathBuf>,
    /// The files and folders that matter by name, whether or not they exist.
    entries: FxHashSet<PathBuf>,
}

impl RelevantPaths {
    pub fn of(workspace: &Workspace) -> RelevantPaths {
        let mut relevant = RelevantPaths::default();
        let mut real_folders = FxHashMap::default();
        let project = workspace.project();
        for folder in &workspace.discovery().folders {
            relevant.add(&folder.join(".gitignore"), &mut real_folders);
            relevant.trees.extend(fs::canonicalize(folder));
        }
        for target in project.targets.iter().map(PathBuf::as_path).chain([project.root.path()]) {
            for folder in target.ancestors() {
                relevant.add(&folder.join(CONFIG_FILE), &mut real_folders);
            }
        }
        for path in workspace.paths_read() {
            let path = project.root.absolute(path.as_str());
            relevant.add(&path, &mut real_folders);
            if path.is_symlink()
                && let Ok(target) = fs::canonicalize(&path)
            {
                relevant.add(&target, &mut real_folders);
            }
        }
        relevant
    }

    /// Adds a path and each folder above it, since a change to any of them can change what the path
    /// leads to.
    fn add(&mut self, path: &Path, real_folders: &mut FxHashMap<PathBuf, Option<PathBuf>>) {
        for step in path.ancestors() {
            let (Some(folder), Some(name)) = (step.parent(), step.file_name()) else { return };
            let was_seen = real_folders.contains_key(folder);
            let real = real_folders
                .entry(folder.to_owned())
                .or_insert_with(|| fs::canonicalize(folder).ok().filter(|real| real.is_dir()));
            if let Some(real) = real {
                self.entries.insert(real.join(name));
                self.folders.insert(real.clone());
            }
            if was_seen {
                return;
            }
        }
    }

    pub fn folders(&self) -> &BTreeSet<PathBuf> {
        &self.folders
    }

    /// What an event at `path` may have changed, or `None` if the path does not matter.
    pub fn classify(&self, path: &Path) -> Option<Change> {
        let is_visible = !path.file_name()?.as_encoded_bytes().starts_with(b".");
        let is_in_tree = is_visible && path.parent().is_some_and(|up| self.trees.contains(up));
        let is_source = path.extension().is_some_and(|extension| extension == "pl")
            || path.ends_with(CONFIG_FILE);
        if self.folders.contains(path) {
            Some(Change::Folder)
        } else {
            let matters = self.entries.contains(path) || is_in_tree && (is_source || path.is_dir());
            matters.then_some(Change::File)
        }
    }
}
