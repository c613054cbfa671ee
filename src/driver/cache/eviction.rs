//! Keeps the cache from growing without bound. It removes only regular files that the cache wrote,
//! as their names or contents show, and folders that this leaves empty.

use std::cmp::Reverse;
use std::io;
use std::time::Duration;

use rustc_hash::{FxHashMap, FxHashSet};

use super::folder::{Folder, OpenFile};
use super::names::{self, BUILD_COUNT_FILE, IGNORE_ALL, IGNORE_FILE};

const HOUR: Duration = Duration::from_secs(60 * 60);
pub const DAY: Duration = HOUR.saturating_mul(24);

const MAX_AGE: Duration = DAY.saturating_mul(30);
const MAX_AGE_OF_OTHER_VERSIONS: Duration = DAY.saturating_mul(7);
const MAX_FAMILY_SIZE: usize = 16;
pub const MAX_BYTES: u64 = 2 << 30;

const BUILDS_PER_SWEEP: usize = 16;

/// Counts a build, and evicts old entries every `BUILDS_PER_SWEEP` builds or after an idle day.
/// `used` names the entries of the build that just ended, which stay in any case.
pub fn sweep_if_due(top: &Folder, folder: &Folder, used: &FxHashSet<String>) -> io::Result<()> {
    match build_count(folder) {
        Some(count) if (1..BUILDS_PER_SWEEP).contains(&count.bytes.len()) && count.age < DAY => {
            return folder.replace(BUILD_COUNT_FILE, &vec![b'.'; count.bytes.len() + 1]);
        }
        // Something else has the counter's name, so every build sweeps.
        None if folder.has(BUILD_COUNT_FILE) => {}
        _ => folder.replace(BUILD_COUNT_FILE, b".")?,
    }
    for (name, version) in version_folders(top)? {
        if name != names::version_folder() && version.age()? > MAX_AGE_OF_OTHER_VERSIONS {
            let _ = remove_version(top, &name, &version);
        }
    }
    sweep(folder, used)
}

fn build_count(folder: &Folder) -> Option<OpenFile> {
    // Runs that counted at the same time may have gone past `BUILDS_PER_SWEEP`.
    let file = folder.read(BUILD_COUNT_FILE, 1 << 10).ok()?;
    file.bytes.iter().all(|&byte| byte == b'.').then_some(file)
}

/// Whether a folder has the `.gitignore` that the cache writes.
pub fn ignores_all(folder: &Folder) -> bool {
    folder.read(IGNORE_FILE, IGNORE_ALL.len() as u64).is_ok_and(|file| file.bytes == IGNORE_ALL)
}

/// The subfolder of each version, with its name.
pub fn version_folders(top: &Folder) -> io::Result<impl Iterator<Item = (String, Folder)>> {
    let names = top.names()?.into_iter().filter(|name| names::is_version_folder(name));
    Ok(names.filter_map(|name| top.subfolder(&name).ok().map(|folder| (name, folder))))
}

/// Removes the cache's files from a version's subfolder, and then the subfolder if it is empty.
/// Tells whether it is gone.
pub fn remove_version(top: &Folder, name: &str, folder: &Folder) -> io::Result<bool> {
    let is_counter = |name: &str| name == BUILD_COUNT_FILE && build_count(folder).is_some();
    remove_own_files(folder, |name| names::entry_of(name).is_some() || is_counter(name))?;
    Ok(top.remove_if_empty(name))
}

/// Removes temporary files and those that `is_own` accepts. The cache's `.gitignore` goes too if
/// nothing else is left, since a user's file beside it would otherwise turn up in git.
pub fn remove_own_files(folder: &Folder, is_own: impl Fn(&str) -> bool) -> io::Result<()> {
    for name in folder.names()? {
        if names::is_temporary(&name) || is_own(&name) {
            folder.remove_file(&name)?;
        }
    }
    if folder.names()? == [IGNORE_FILE] && ignores_all(folder) {
        folder.remove_file(IGNORE_FILE)?;
    }
    Ok(())
}

/// An entry with its attachments.
struct Entry<'a> {
    files: Vec<&'a str>,
    bytes: u64,
    age: Duration,
}

fn sweep(folder: &Folder, used: &FxHashSet<String>) -> io::Result<()> {
    let files = folder.names()?;
    let mut entries: FxHashMap<&str, Entry> = FxHashMap::default();
    for name in &files {
        // A temporary file was left by a run that was killed, unless it is still being written.
        if names::is_temporary(name) && folder.file_status(name).is_some_and(|it| it.age > HOUR) {
            let _ = folder.remove_file(name);
        } else if let Some(entry_name) = names::entry_of(name).filter(|&it| !used.contains(it))
            && let Some(status) = folder.file_status(name)
        {
            let empty = Entry { files: Vec::new(), bytes: 0, age: Duration::MAX };
            let entry = entries.entry(entry_name).or_insert(empty);
            entry.files.push(name);
            entry.bytes = entry.bytes.saturating_add(status.bytes);
            entry.age = entry.age.min(status.age);
        }
    }

    let mut entries: Vec<_> = entries.iter().collect();
    entries.sort_by_key(|(_, entry)| Reverse(entry.age));
    let mut family_sizes: FxHashMap<&str, usize> = FxHashMap::default();
    let mut bytes: u64 = 0;
    while let Some((name, entry)) = entries.pop() {
        let family_size = family_sizes.entry(names::family_of(name)).or_default();
        if entry.age < MAX_AGE && *family_size < MAX_FAMILY_SIZE && bytes < MAX_BYTES {
            *family_size += 1;
            bytes = bytes.saturating_add(entry.bytes);
        } else {
            entry.files.iter().for_each(|file| drop(folder.remove_file(file)));
        }
    }
    Ok(())
}
