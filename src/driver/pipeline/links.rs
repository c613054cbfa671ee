//! Resolves the links in a path, also where the path or a link's target does not exist.

use std::fs;
use std::path::{Component, Path, PathBuf};

use crate::driver::project::MAX_LINKS;

/// An absolute path with its links resolved. What does not exist is kept as it is spelled.
pub fn real_path(path: &Path) -> PathBuf {
    follow_links(PathBuf::new(), path, &mut |_| {})
}

/// Resolves `path` from `folder`, which has no links. `visit` is given each folder entry on the
/// way, links included: the result stays the same as long as none of those changes.
pub fn follow_links(folder: PathBuf, path: &Path, visit: &mut dyn FnMut(&Path)) -> PathBuf {
    let (mut real, mut rest, mut links) = (folder, path.to_owned(), 0);
    'path: loop {
        let mut components = rest.components();
        while let Some(component) = components.next() {
            match component {
                Component::CurDir => {}
                Component::ParentDir => drop(real.pop()),
                Component::RootDir | Component::Prefix(_) => real.push(component),
                Component::Normal(name) => {
                    real.push(name);
                    visit(&real);
                    if let Some(target) = fs::read_link(&real).ok().filter(|_| links < MAX_LINKS) {
                        real.pop();
                        (rest, links) = (target.join(components.as_path()), links + 1);
                        continue 'path;
                    }
                }
            }
        }
        return real;
    }
}

#[test]
fn chains_are_followed_to_a_missing_target_and_loops_end() {
    let folder = tempfile::TempDir::new().unwrap();
    let top = folder.path().canonicalize().unwrap();
    for (link, target) in [("a", "b"), ("b", "gone/../c"), ("loop", "loop/x")] {
        std::os::unix::fs::symlink(target, top.join(link)).unwrap();
    }
    let mut visited = Vec::new();
    let real = follow_links(top.clone(), "a/f.pl".as_ref(), &mut |it| visited.push(it.to_owned()));
    assert_eq!(real, top.join("c/f.pl"));
    assert_eq!(visited, ["a", "b", "gone", "c", "c/f.pl"].map(|it| top.join(it)));
    assert!(real_path(&top.join("loop")).starts_with(top.join("loop/x")));
}
