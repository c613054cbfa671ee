//! The disk cache: checksummed files under content hashes. It knows nothing of what they mean.
//!
//! No failure here is an error. What cannot be read is built again, and what cannot be written
//! is left out, so a read-only tree works and a damaged cache heals.

mod digest;
mod eviction;

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Mutex, OnceLock};
use std::time::SystemTime;

pub use digest::{Digest, decode, encode};
use rustc_hash::FxHashSet;

pub const DEFAULT_FOLDER: &str = ".ciaobuild";

const VERSION_PREFIX: &str = "ciaobuild-";
const TEMPORARY_PREFIX: &str = "tmp.";
const IGNORE_FILE: &str = ".gitignore";

/// The version of the cache's format. It differs between any two binaries built from different
/// source, whatever their version numbers.
const VERSION: &str = concat!(env!("CARGO_PKG_VERSION"), "-", env!("CIAOBUILD_SOURCE_HASH"));

/// The name of an entry.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Key {
    /// The hash that is shared by the entries that supersede one another. Only the latest few of a
    /// family are kept.
    pub family: Digest,
    pub contents: Digest,
    /// If it is set, the key names an attachment: a further file that is evicted together with the
    /// entry.
    pub attachment: Option<Digest>,
}

impl Key {
    pub fn attach(self, attachment: Digest) -> Key {
        Key { attachment: Some(attachment), ..self }
    }

    fn entry_name(self) -> String {
        format!("{:.8}-{}", self.family, self.contents)
    }

    fn file_name(self) -> String {
        match self.attachment {
            None => self.entry_name(),
            Some(attachment) => format!("{}.{attachment}", self.entry_name()),
        }
    }

    /// The checksum that ends a file. It covers the file's name too, so that a file under another's
    /// name counts as damaged.
    fn checksum(self, payload: &[u8]) -> Digest {
        Digest::of_parts(&[VERSION.as_bytes(), self.file_name().as_bytes(), payload])
    }
}

pub struct Cache {
    /// The cache folder, which holds a subfolder for each version of ciaobuild.
    top: PathBuf,
    /// The subfolder of `top` that this version uses.
    folder: PathBuf,
    is_writable: OnceLock<bool>,
    was_written: AtomicBool,
    damaged: AtomicUsize,
    /// The names of the entries that the current build has read or written.
    used: Mutex<FxHashSet<String>>,
}

impl Cache {
    /// Opens the cache in `top`. Nothing is created before the first write.
    pub fn new(top: PathBuf) -> Cache {
        Cache {
            folder: top.join(format!("{VERSION_PREFIX}{VERSION}")),
            top,
            is_writable: OnceLock::new(),
            was_written: AtomicBool::new(false),
            damaged: AtomicUsize::new(0),
            used: Mutex::default(),
        }
    }

    pub fn read(&self, key: Key) -> Option<Vec<u8>> {
        let mut bytes = self.read_file(key).ok()?;
        let checksum = bytes.split_off(bytes.len().saturating_sub(Digest::LENGTH));
        if checksum != key.checksum(&bytes).as_bytes() {
            self.damaged.fetch_add(1, Ordering::Relaxed);
            return None;
        }
        self.used.lock().unwrap().insert(key.entry_name());
        Some(bytes)
    }

    fn read_file(&self, key: Key) -> io::Result<Vec<u8>> {
        let mut file = File::open(self.folder.join(key.file_name()))?;
        let metadata = file.metadata()?;
        if eviction::age(&metadata) > eviction::DAY {
            // Eviction goes by this time. A read-only cache evicts nothing.
            let _ = file.set_modified(SystemTime::now());
        }
        let mut bytes = vec![0; metadata.len() as usize];
        file.read_exact(&mut bytes)?;
        Ok(bytes)
    }

    /// Writes an entry atomically: readers see the old entry or the new one, never a part.
    pub fn write(&self, key: Key, mut payload: Vec<u8>) {
        if !self.is_writable() {
            return;
        }
        payload.extend_from_slice(key.checksum(&payload).as_bytes());
        let path = self.folder.join(key.file_name());
        // The cache may have been removed since it was last written.
        let written = self.replace(&path, &payload).or_else(|_| {
            self.create()?;
            self.replace(&path, &payload)
        });
        if written.is_ok() {
            self.was_written.store(true, Ordering::Relaxed);
            self.used.lock().unwrap().insert(key.entry_name());
        }
    }

    pub fn remove(&self, key: Key) {
        let _ = fs::remove_file(self.folder.join(key.file_name()));
    }

    pub fn is_writable(&self) -> bool {
        *self.is_writable.get_or_init(|| self.create().is_ok())
    }

    /// Ends a build: evicts old entries if that is due, and tells how many were found damaged.
    pub fn finish_build(&self) -> usize {
        let used = std::mem::take(&mut *self.used.lock().unwrap());
        if self.was_written.swap(false, Ordering::Relaxed) {
            let _ = eviction::sweep_if_due(&self.top, &self.folder, &used);
        }
        self.damaged.swap(0, Ordering::Relaxed)
    }

    fn create(&self) -> io::Result<()> {
        fs::create_dir_all(&self.folder)?;
        // A folder that the user named may hold other things, which git must still see.
        let ours = if self.top.ends_with(DEFAULT_FOLDER) { &self.top } else { &self.folder };
        let ignore = ours.join(IGNORE_FILE);
        if fs::read(&ignore).is_ok_and(|text| text == b"*\n") {
            return Ok(());
        }
        self.replace(&ignore, b"*\n")
    }

    fn replace(&self, path: &Path, bytes: &[u8]) -> io::Result<()> {
        let mut file = tempfile::Builder::new()
            .prefix(TEMPORARY_PREFIX)
            .make_in(&self.folder, |path| File::create_new(path))?;
        file.write_all(bytes)?;
        file.persist(path)?;
        Ok(())
    }
}

/// Removes the entries of every version from `top`, and nothing else. Tells if there were any.
pub fn clean(top: &Path) -> io::Result<bool> {
    if !top.exists() {
        return Ok(false);
    }
    if top.ends_with(DEFAULT_FOLDER) {
        return fs::remove_dir_all(top).map(|()| true);
    }
    let versions = version_folders(top)?;
    versions.iter().try_for_each(fs::remove_dir_all)?;
    // Fails, as it should, if the folder holds anything else.
    let _ = fs::remove_dir(top);
    Ok(!versions.is_empty())
}

fn version_folders(top: &Path) -> io::Result<Vec<PathBuf>> {
    let is_version = |name: &str| {
        let hash = name.strip_prefix(VERSION_PREFIX).and_then(|rest| rest.rsplit_once('-'));
        hash.is_some_and(|(_, hash)| hash.len() == 16 && u64::from_str_radix(hash, 16).is_ok())
    };
    let entries = fs::read_dir(top)?.flatten();
    let versions = entries.filter(|entry| entry.file_name().to_str().is_some_and(is_version));
    Ok(versions.map(|entry| entry.path()).collect())
}
