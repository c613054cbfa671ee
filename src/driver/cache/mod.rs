//! The disk cache: checksummed files under content hashes. It knows nothing of what they mean.
//!
//! No failure here is an error. What cannot be read is built again, and what cannot be written
//! is left out, so a read-only tree works and a damaged cache heals.
//!
//! A file holds a payload, a checksum and a signature. The checksum shows damage. The signature
//! shows that this user wrote the file, which matters because an entry holds proofs and code.

mod digest;
mod eviction;
mod folder;
mod location;
mod names;
mod secret;

use std::io;
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, OnceLock};
use std::time::SystemTime;

pub use digest::{Digest, decode, encode};
pub use location::{Cleaned, Location};
pub use names::Key;
use rustc_hash::FxHashSet;
pub use secret::{NoSecret, state_folder};

use self::folder::{Folder, OpenFile};
use self::secret::Secret;

/// The version of the cache's format. It differs between any two binaries built from different
/// source, whatever their version numbers.
const VERSION: &str = concat!(env!("CARGO_PKG_VERSION"), "-", env!("CIAOBUILD_SOURCE_HASH"));

pub struct Cache {
    location: Location,
    /// This version's subfolder, from when the current build first opened it.
    folder: Mutex<Option<Arc<Folder>>>,
    trust: OnceLock<Result<Trust, NoSecret>>,
    is_writable: OnceLock<bool>,
    was_written: AtomicBool,
    damaged: AtomicUsize,
    has_met_unsigned: AtomicBool,
    has_told_of_disuse: AtomicBool,
    /// The names of the entries that the current build has read or written.
    used: Mutex<FxHashSet<String>>,
}

/// Which intact entries are believed.
enum Trust {
    /// Every entry is. None is signed, since a new record takes over results from the old one,
    /// which anyone may have written.
    All,
    SignedWith(Secret),
}

/// Why a build got less from the cache than its user may expect.
pub enum CacheWarning<'a> {
    /// A folder of the cache is this link, so the cache is not used.
    Link(PathBuf),
    /// There is no key, so the default cache is not used.
    NoSecret(&'a NoSecret),
    /// The cache in this folder held entries that lack the user's signature.
    Unsigned(PathBuf),
}

impl Cache {
    /// Makes a cache. Nothing is created in its folder before the first write.
    pub fn new(location: Location) -> Cache {
        Cache {
            location,
            folder: Mutex::default(),
            trust: OnceLock::new(),
            is_writable: OnceLock::new(),
            was_written: AtomicBool::new(false),
            damaged: AtomicUsize::new(0),
            has_met_unsigned: AtomicBool::new(false),
            has_told_of_disuse: AtomicBool::new(false),
            used: Mutex::default(),
        }
    }

    pub fn read(&self, key: Key) -> Option<Vec<u8>> {
        let (trust, name) = (self.trust()?, key.file_name());
        let OpenFile { file, age, mut bytes } =
            self.folder()?.read(&name, eviction::MAX_BYTES).ok()?;
        let signature = bytes.split_off(bytes.len().saturating_sub(Digest::LENGTH));
        let checksum = bytes.split_off(bytes.len().saturating_sub(Digest::LENGTH));
        let hash = hash_file(&name, &bytes);
        if checksum != Digest::from(hash).as_bytes() {
            self.damaged.fetch_add(1, Ordering::Relaxed);
            return None;
        }
        if matches!(trust, Trust::SignedWith(secret) if signature != secret.sign(&hash).as_bytes())
        {
            self.has_met_unsigned.store(true, Ordering::Relaxed);
            return None;
        }
        if age > eviction::DAY {
            // Eviction goes by this time. A read-only cache evicts nothing.
            let _ = file.set_modified(SystemTime::now());
        }
        self.used.lock().unwrap().insert(key.entry_name());
        Some(bytes)
    }

    /// Writes an entry atomically: readers see the old entry or the new one, never a part.
    pub fn write(&self, key: Key, mut payload: Vec<u8>) {
        let Some(trust) = self.trust().filter(|_| self.is_writable()) else { return };
        let name = key.file_name();
        let hash = hash_file(&name, &payload);
        let signature = match trust {
            Trust::All => Digest::default(),
            Trust::SignedWith(secret) => secret.sign(&hash),
        };
        payload.extend([Digest::from(hash).as_bytes(), signature.as_bytes()].concat());
        let write_in = |folder: Arc<Folder>| folder.replace(&name, &payload).is_ok();
        // The cache may have been removed since it was last written.
        if self.folder().is_some_and(write_in) || self.create().is_ok_and(write_in) {
            self.was_written.store(true, Ordering::Relaxed);
            self.used.lock().unwrap().insert(key.entry_name());
        }
    }

    pub fn remove(&self, key: Key) {
        if let Some(folder) = self.trust().and_then(|_| self.folder()) {
            let _ = folder.remove_file(&key.file_name());
        }
    }

    pub fn is_writable(&self) -> bool {
        *self.is_writable.get_or_init(|| self.trust().is_some() && self.create().is_ok())
    }

    /// Ends a build: evicts old entries if that is due, and tells how many were found damaged.
    pub fn finish_build(&self) -> usize {
        let used = std::mem::take(&mut *self.used.lock().unwrap());
        let folder = self.folder.lock().unwrap().take();
        if self.was_written.swap(false, Ordering::Relaxed)
            && let (Ok(top), Some(folder)) = (self.location.open(), folder)
        {
            let _ = eviction::sweep_if_due(&top, &folder, &used);
        }
        self.damaged.swap(0, Ordering::Relaxed)
    }

    /// What the user should know of the builds since the last call. A reason for which the cache is
    /// not used at all is given only once.
    pub fn take_warning(&self) -> Option<CacheWarning<'_>> {
        if self.has_met_unsigned.swap(false, Ordering::Relaxed) {
            return Some(CacheWarning::Unsigned(self.location.path()));
        }
        let warning = match self.trust.get()? {
            Err(reason) => CacheWarning::NoSecret(reason),
            Ok(_) => CacheWarning::Link(self.location.link_in_the_way()?),
        };
        (!self.has_told_of_disuse.swap(true, Ordering::Relaxed)).then_some(warning)
    }

    fn trust(&self) -> Option<&Trust> {
        let trust = self.trust.get_or_init(|| match &self.location {
            Location::InProject(root) => Secret::load(root).map(Trust::SignedWith),
            Location::Named(_) => Ok(Trust::All),
        });
        trust.as_ref().ok()
    }

    /// This version's subfolder, if it exists.
    fn folder(&self) -> Option<Arc<Folder>> {
        let mut folder = self.folder.lock().unwrap();
        if folder.is_none() {
            let opened = self.location.open().ok()?.subfolder(&names::version_folder()).ok()?;
            *folder = Some(Arc::new(opened));
        }
        folder.clone()
    }

    fn create(&self) -> io::Result<Arc<Folder>> {
        let folder = Arc::new(self.location.create_version_folder()?);
        Ok(self.folder.lock().unwrap().insert(folder).clone())
    }
}

/// The hash that a file's checksum and signature are made of. It covers the version and the file's
/// name too, so that a file in the place of another counts as damaged.
fn hash_file(name: &str, payload: &[u8]) -> blake3::Hash {
    let mut hasher = blake3::Hasher::new();
    hasher.update(&encode(&(VERSION, name))).update(payload).finalize()
}
