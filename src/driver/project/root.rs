//! Paths relative to the project root, which are the only ones that builds and caches hold.

use std::fs;
use std::path::{Component, Path, PathBuf};
use std::sync::Mutex;

use rustc_hash::FxHashMap;

use crate::base::Name;

/// A folder that relative paths start from, as an absolute path without links.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Root(PathBuf);

impl Root {
    pub fn new(folder: PathBuf) -> Root {
        Root(folder)
    }

    pub fn path(&self) -> &Path {
        &self.0
    }

    pub fn absolute(&self, path: impl AsRef<Path>) -> PathBuf {
        let mut absolute = self.0.clone();
        for component in path.as_ref().components() {
            match component {
                Component::CurDir => {}
                Component::ParentDir => drop(absolute.pop()),
                other => absolute.push(other),
            }
        }
        absolute
    }

    /// The path from the root to `absolute`, with `/` between its parts. It is empty for the root
    /// itself.
    pub fn relative(&self, absolute: &Path) -> Name {
        if let Some(inside) = absolute.strip_prefix(&self.0).ok().and_then(Path::to_str) {
            return Name::new(inside);
        }
        let shared =
            self.0.iter().zip(absolute).take_while(|(ours, theirs)| ours == theirs).count();
        let up = self.0.iter().skip(shared).map(|_| "..".into());
        let down = absolute.iter().skip(shared).map(|part| part.to_string_lossy());
        Name::new(&up.chain(down).collect::<Vec<_>>().join("/"))
    }

    /// The shortest spelling of `path` as seen from `folder`.
    pub fn join(&self, folder: &str, path: &str) -> Name {
        self.relative(&self.absolute(Path::new(folder).join(path)))
    }

    pub fn contains(&self, folder: Name, path: Name) -> bool {
        self.absolute(path.as_str()).starts_with(self.absolute(folder.as_str()))
    }
}

/// The folder of a relative path; empty for a file in the root.
pub fn folder_of(path: Name) -> &'static str {
    path.as_str().rsplit_once('/').map_or("", |(folder, _)| folder)
}

/// Gives a file one name however links lead to it. Remembers where each folder really is.
#[derive(Default)]
pub struct RealFolders(Mutex<FxHashMap<PathBuf, Option<PathBuf>>>);

impl RealFolders {
    /// The name of a file, relative to the root and with links resolved. A link that leaves the
    /// project is kept as it is spelled, so that the name stays the same when the project moves.
    pub fn identify(&self, root: &Root, path: &Path, is_link: bool) -> Name {
        let real = match (is_link, path.parent(), path.file_name()) {
            (false, Some(folder), Some(name)) => self.real(folder).map(|real| real.join(name)),
            _ => fs::canonicalize(path).ok(),
        };
        root.relative(real.as_deref().filter(|real| real.starts_with(root.path())).unwrap_or(path))
    }

    /// The path of a folder with its links resolved.
    pub(super) fn real(&self, folder: &Path) -> Option<PathBuf> {
        let mut known = self.0.lock().unwrap();
        if let Some(real) = known.get(folder) {
            return real.clone();
        }
        known.entry(folder.to_owned()).or_insert(fs::canonicalize(folder).ok()).clone()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_path_has_one_spelling() {
        let root = Root::new("/home/me/app".into());
        assert_eq!(root.join("src", "./util.pl"), "src/util.pl");
        assert_eq!(root.join("src", "../../app/lib/a.pl"), "lib/a.pl");
        assert_eq!(root.join("", "../application/a.pl"), "../application/a.pl");
        assert_eq!(root.join("src", "/usr/lib/a.pl"), "../../../usr/lib/a.pl");
        assert_eq!(root.join("src", ".."), "");
    }
}
