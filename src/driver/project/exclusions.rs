//! What `exclude` in `ciaobuild.toml` leaves out.

use std::fs;
use std::path::{Path, PathBuf};

use ignore::gitignore::Gitignore;

use super::{MAX_LINKS, Root};

/// Patterns as in `.gitignore`, over paths relative to the root.
#[derive(Clone, Debug, Default)]
pub struct Exclusions {
    patterns: Vec<String>,
    matcher: Option<Gitignore>,
}

impl PartialEq for Exclusions {
    fn eq(&self, other: &Exclusions) -> bool {
        self.patterns == other.patterns
    }
}

impl Exclusions {
    pub fn new(patterns: Vec<String>, matcher: Gitignore) -> Exclusions {
        Exclusions { patterns, matcher: Some(matcher) }
    }

    /// Whether a pattern covers an absolute path as it is spelled.
    pub fn covers(&self, root: &Root, path: &Path, is_folder: bool) -> bool {
        let (Some(matcher), Ok(inside)) = (&self.matcher, path.strip_prefix(root.path())) else {
            return false;
        };
        !inside.as_os_str().is_empty()
            && matcher.matched_path_or_any_parents(inside, is_folder).is_ignore()
    }

    /// Whether a pattern covers an absolute path, or any spelling that its links lead through. The
    /// last spelling is not enough, since an excluded folder may itself be a link out of the root.
    pub fn covers_through_links(&self, root: &Root, path: &Path, is_folder: bool) -> bool {
        let spellings = std::iter::successors(Some(path.to_owned()), |it| follow_link(root, it));
        self.matcher.is_some()
            && spellings.take(MAX_LINKS + 1).any(|it| self.covers(root, &it, is_folder))
    }
}

/// The path with the first link in it replaced by that link's target, if it has a link.
fn follow_link(root: &Root, path: &Path) -> Option<PathBuf> {
    let prefixes: Vec<&Path> =
        path.ancestors().take_while(|prefix| !root.path().starts_with(prefix)).collect();
    let (link, target) =
        prefixes.iter().rev().find_map(|it| Some((it, fs::read_link(it).ok()?)))?;
    Some(root.absolute(link.parent()?.join(target).join(path.strip_prefix(link).ok()?)))
}
