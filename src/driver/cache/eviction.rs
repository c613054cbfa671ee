//! Keeps the cache from growing without bound.

use std::cmp::Reverse;
use std::fs::{self, File, Metadata};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{TEMPORARY_PREFIX, version_folders};

const HOUR: Duration = Duration::from_secs(60 * 60);
pub const DAY: Duration = HOUR.saturating_mul(24);

const MAX_AGE: Duration = DAY.saturating_mul(30);
const MAX_AGE_OF_OTHER_VERSIONS: Duration = DAY.saturating_mul(7);
const MAX_FAMILY_SIZE: usize = 16;
const MAX_BYTES: u64 = 2 << 30;

/// A file whose length counts builds: each build that writes adds a byte, and a sweep empties it.
const BUILD_COUNT_FILE: &str = "builds";
const BUILDS_PER_SWEEP: u64 = 16;

pub fn age(metadata: &Metadata) -> Duration {
    metadata.modified().ok().and_then(|time| time.elapsed().ok()).unwrap_or_default()
}

/// Counts a build, and evicts old entries every `BUILDS_PER_SWEEP` builds or after an idle day.
/// `used` names the entries of the build that just ended, which stay in any case.
pub fn sweep_if_due(top: &Path, folder: &Path, used: &FxHashSet<String>) -> io::Result<()> {
    let mut counter =
        File::options().append(true).create(true).open(folder.join(BUILD_COUNT_FILE))?;
    let metadata = counter.metadata()?;
    if (1..BUILDS_PER_SWEEP).contains(&metadata.len()) && age(&metadata) < DAY {
        return counter.write_all(b".");
    }
    counter.set_len(0)?;
    counter.write_all(b".")?;
    for version in version_folders(top)? {
        if version != folder && age(&fs::metadata(&version)?) > MAX_AGE_OF_OTHER_VERSIONS {
            let _ = fs::remove_dir_all(version);
        }
    }
    sweep(folder, used)
}

/// An entry with its attachments.
struct Entry {
    files: Vec<PathBuf>,
    bytes: u64,
    age: Duration,
}

fn sweep(folder: &Path, used: &FxHashSet<String>) -> io::Result<()> {
    let mut entries: FxHashMap<String, Entry> = FxHashMap::default();
    for file in fs::read_dir(folder)?.flatten() {
        let name = file.file_name().to_string_lossy().into_owned();
        let entry_name = name.split('.').next().unwrap_or_default();
        if used.contains(entry_name) {
            continue;
        }
        let Ok(metadata) = file.metadata() else { continue };
        if name.starts_with(TEMPORARY_PREFIX) {
            // A temporary file was left by a run that was killed, unless it is still being written.
            if age(&metadata) > HOUR {
                let _ = fs::remove_file(file.path());
            }
        } else if entry_name.contains('-') {
            let empty = Entry { files: Vec::new(), bytes: 0, age: Duration::MAX };
            let entry = entries.entry(entry_name.to_owned()).or_insert(empty);
            entry.files.push(file.path());
            entry.bytes += metadata.len();
            entry.age = entry.age.min(age(&metadata));
        }
    }

    let mut entries: Vec<_> = entries.iter().collect();
    entries.sort_by_key(|(_, entry)| Reverse(entry.age));
    let mut family_sizes: FxHashMap<&str, usize> = FxHashMap::default();
    let mut bytes = 0;
    while let Some((name, entry)) = entries.pop() {
        let family_size =
            family_sizes.entry(name.split('-').next().unwrap_or_default()).or_default();
        if entry.age < MAX_AGE && *family_size < MAX_FAMILY_SIZE && bytes < MAX_BYTES {
            *family_size += 1;
            bytes += entry.bytes;
        } else {
            entry.files.iter().for_each(|file| drop(fs::remove_file(file)));
        }
    }
    Ok(())
}
