//! Finds the Prolog files in a project's trees.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};

use ignore::gitignore::Gitignore;
use rustc_hash::FxHashSet;
use walkdir::{DirEntry, WalkDir};

use super::{CONFIG_FILE, Project, RealFolders, describe_io_error};
use crate::base::Name;

/// How the files start that `build --emit` writes: a module, and the run-time module.
const EMITTED_STARTS: [&[u8]; 2] = [b"% Written by ciaobuild from ", b"% Written by ciaobuild: "];

/// What a walk over a project's files and trees found.
#[derive(Clone, Debug, Default)]
pub struct Discovery {
    /// Files that were asked for by name.
    pub named: BTreeSet<Name>,
    /// Files that were found in a tree. Some may be includes or packages.
    pub found: BTreeSet<Name>,
    /// The folders whose listing or `.gitignore` was read.
    pub folders: BTreeSet<PathBuf>,
    /// Folders that cannot be listed, and why.
    pub unreadable: Vec<(Name, String)>,
    /// Configuration files in subfolders of the root, which lie above some of the files to check.
    /// They are reported, and not read.
    pub nested_configs: BTreeSet<Name>,
}

impl Discovery {
    pub fn of(project: &Project) -> Discovery {
        let mut walk = Walk {
            project,
            identities: RealFolders::default(),
            visited: FxHashSet::default(),
            ignores: Vec::new(),
            discovery: Discovery::default(),
        };
        for target in &project.targets {
            target.ancestors().skip(1).for_each(|folder| walk.note_config(folder));
            if target.is_dir() {
                walk.tree(target);
            } else {
                let name = walk.identities.identify(&project.root, target, target.is_symlink());
                walk.discovery.named.insert(name);
            }
        }
        walk.discovery
    }

    pub fn has_same_files(&self, other: &Discovery) -> bool {
        (&self.named, &self.found, &self.unreadable, &self.nested_configs)
            == (&other.named, &other.found, &other.unreadable, &other.nested_configs)
    }
}

struct Walk<'a> {
    project: &'a Project,
    identities: RealFolders,
    /// The real paths of the folders entered so far, so that links lead into no folder twice.
    visited: FxHashSet<PathBuf>,
    /// The `.gitignore` files of the folders around the current entry, outermost first.
    ignores: Vec<Gitignore>,
    discovery: Discovery,
}

impl Walk<'_> {
    fn tree(&mut self, tree: &Path) {
        self.ignores.clear();
        let repository = tree.ancestors().find(|folder| folder.join(".git").exists());
        let top = repository.unwrap_or(self.project.root.path());
        let above: Vec<_> = tree.ancestors().skip(1).take_while(|up| up.starts_with(top)).collect();
        above.into_iter().rev().for_each(|folder| self.enter(folder));

        let mut entries = WalkDir::new(tree).follow_links(true).sort_by_file_name().into_iter();
        while let Some(entry) = entries.next() {
            match entry {
                Ok(entry) if entry.file_type().is_dir() => {
                    if self.wants_folder(&entry) {
                        self.enter(entry.path());
                        self.note_config(entry.path());
                    } else {
                        entries.skip_current_dir();
                    }
                }
                Ok(entry) => self.file(&entry),
                Err(error) => self.failure(&error),
            }
        }
    }

    fn wants_folder(&mut self, entry: &DirEntry) -> bool {
        let path = entry.path();
        let is_manifest = entry.file_name() == "Manifest" && path.join("Manifest.pl").exists();
        if entry.depth() > 0 && (is_manifest || self.is_left_out(path, true)) {
            return false;
        }
        let Ok(real) = fs::canonicalize(path) else { return false };
        let is_excluded = entry.depth() > 0 && real != path && self.links_to_excluded(path, true);
        !is_excluded && self.visited.insert(real)
    }

    fn enter(&mut self, folder: &Path) {
        self.discovery.folders.insert(folder.to_owned());
        let file = folder.join(".gitignore");
        if file.is_file() {
            // As in git, a line that is no pattern is passed over.
            self.ignores.push(Gitignore::new(file).0);
        }
    }

    fn note_config(&mut self, folder: &Path) {
        let (root, config) = (&self.project.root, folder.join(CONFIG_FILE));
        if folder != root.path() && folder.starts_with(root.path()) && config.is_file() {
            self.discovery.nested_configs.insert(root.relative(&config));
        }
    }

    fn file(&mut self, entry: &DirEntry) {
        let path = entry.path();
        let is_prolog = path.extension().is_some_and(|extension| extension == "pl");
        if !is_prolog || !entry.file_type().is_file() || self.is_left_out(path, false) {
            return;
        }
        let is_real = |folder: &Path| self.identities.real(folder).is_some_and(|it| it == folder);
        let has_link = entry.path_is_symlink() || !path.parent().is_some_and(is_real);
        if (has_link && self.links_to_excluded(path, false)) || is_emitted_file(path) {
            return;
        }
        let name = self.identities.identify(&self.project.root, path, entry.path_is_symlink());
        self.discovery.found.insert(name);
    }

    fn links_to_excluded(&self, path: &Path, is_folder: bool) -> bool {
        self.project.exclude.covers_through_links(&self.project.root, path, is_folder)
    }

    /// Records a folder that cannot be listed. Links that loop or lead nowhere are ignored, since
    /// editors leave such links as locks.
    fn failure(&mut self, error: &walkdir::Error) {
        if let (Some(path), Some(cause)) = (error.path(), error.io_error())
            && path.is_dir()
            && !self.is_left_out(path, true)
            && !self.links_to_excluded(path, true)
        {
            self.discovery
                .unreadable
                .push((self.project.root.relative(path), describe_io_error(cause)));
        }
    }

    fn is_left_out(&mut self, path: &Path, is_folder: bool) -> bool {
        if path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b".")) {
            return true;
        }
        if self.project.exclude.covers(&self.project.root, path, is_folder) {
            return true;
        }
        while self.ignores.pop_if(|ignore| !path.starts_with(ignore.path())).is_some() {}
        let mut matches = self.ignores.iter().rev().map(|ignore| ignore.matched(path, is_folder));
        matches.find(|found| !found.is_none()).is_some_and(|found| found.is_ignore())
    }
}

/// Whether a file that starts with these bytes was written by `build --emit`.
pub fn is_emitted(start: &[u8]) -> bool {
    EMITTED_STARTS.iter().any(|emitted| start.starts_with(emitted))
}

fn is_emitted_file(path: &Path) -> bool {
    let mut start = [0; EMITTED_STARTS[0].len()];
    File::open(path).is_ok_and(|mut file| file.read_exact(&mut start).is_ok()) && is_emitted(&start)
}
