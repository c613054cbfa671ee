//! Where a cache lies, how its folder is opened, and how it is removed.

use std::path::{Path, PathBuf};
use std::{fs, io};

use super::eviction;
use super::folder::Folder;
use super::names::{self, IGNORE_ALL, IGNORE_FILE};

const DEFAULT_FOLDER: &str = ".ciaobuild";

/// The cache folder, which holds a subfolder for each version of ciaobuild.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Location {
    /// The default folder, in the project that has this root. It may have come with the project, so
    /// only entries with the user's signature are believed.
    InProject(PathBuf),
    /// A folder that the user named on the command line, and so vouches for. Nothing that comes
    /// with a project may choose this.
    Named(PathBuf),
}

/// What [`Location::clean`] did.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cleaned {
    NoCache,
    Removed,
    /// The cache is gone, but its folders also hold something that ciaobuild did not write.
    RemovedOwnFiles,
}

impl Location {
    pub fn path(&self) -> PathBuf {
        match self {
            Location::InProject(root) => root.join(DEFAULT_FOLDER),
            Location::Named(folder) => folder.clone(),
        }
    }

    /// The folder around the cache folder, if the latter has the default name. A folder of that
    /// name is meant for the cache alone and may have come with a project, even if the user names
    /// it.
    fn project_root(&self) -> Option<&Path> {
        match self {
            Location::InProject(root) => Some(root),
            Location::Named(folder) => folder.parent().filter(|_| folder.ends_with(DEFAULT_FOLDER)),
        }
    }

    /// The link, if any, that stands in the place of a folder of this version's cache.
    pub fn link_in_the_way(&self) -> Option<PathBuf> {
        let top = self.project_root().map(|root| root.join(DEFAULT_FOLDER));
        let mut folders = top.into_iter().chain([self.path().join(names::version_folder())]);
        folders.find(|folder| folder.is_symlink())
    }

    pub(super) fn open(&self) -> io::Result<Folder> {
        match self.project_root() {
            Some(root) => Folder::open(root)?.subfolder(DEFAULT_FOLDER),
            None => Folder::open(&self.path()),
        }
    }

    /// Creates this version's subfolder as far as it is missing, and opens it.
    pub(super) fn create_version_folder(&self) -> io::Result<Folder> {
        if let Location::Named(folder) = self {
            fs::create_dir_all(self.project_root().unwrap_or(folder))?;
        }
        let top = match self.project_root() {
            Some(root) => Folder::open(root)?.create_subfolder(DEFAULT_FOLDER)?,
            None => self.open()?,
        };
        let folder = top.create_subfolder(&names::version_folder())?;
        // Any other folder that the user named may hold things that git must still see.
        if self.project_root().is_none() || !ignore_in_git(&top)? {
            ignore_in_git(&folder)?;
        }
        Ok(folder)
    }

    /// Removes the files of every version, and nothing else. A folder that the user named stays.
    pub fn clean(&self) -> io::Result<Cleaned> {
        let top = match self.open() {
            Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(Cleaned::NoCache),
            Err(_) if self.link_in_the_way().is_some() => return Ok(Cleaned::NoCache),
            top => top?,
        };
        let (mut was_there, mut is_gone) = (false, true);
        for (name, folder) in eviction::version_folders(&top)? {
            was_there = true;
            is_gone &= eviction::remove_version(&top, &name, &folder)?;
        }
        if self.project_root().is_some() {
            was_there |= eviction::ignores_all(&top);
            eviction::remove_own_files(&top, |_| false)?;
        }
        if let Location::InProject(root) = self {
            is_gone &= Folder::open(root)?.remove_if_empty(DEFAULT_FOLDER);
        }
        Ok(match (was_there, is_gone) {
            (false, _) => Cleaned::NoCache,
            (true, true) => Cleaned::Removed,
            (true, false) => Cleaned::RemovedOwnFiles,
        })
    }
}

/// Gives a folder a `.gitignore` if it has none. Tells whether git now ignores all of the folder.
fn ignore_in_git(folder: &Folder) -> io::Result<bool> {
    if folder.has(IGNORE_FILE) {
        return Ok(eviction::ignores_all(folder));
    }
    folder.replace(IGNORE_FILE, IGNORE_ALL).map(|()| true)
}
