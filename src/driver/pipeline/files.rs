//! Files as salsa inputs. This is the only part of the pipeline that reads source from disk.
//!
//! A path becomes an input when a query first asks for it, even if nothing is there: that is how
//! an import that was not found is noticed when it appears.

use std::fs::{self, Metadata};
use std::io::Read;
use std::os::unix::fs::MetadataExt;
use std::path::Path;
use std::sync::{Mutex, RwLock};
use std::time::{Duration, SystemTime};

use rustc_hash::FxHashMap;
use salsa::{Durability, Setter};

use super::db::{Database, Db};
use super::links::real_path;
use crate::base::{ModuleId, Name};
use crate::driver::cache::Digest;
use crate::driver::project::{RealFolders, Root, describe_io_error};
use crate::front::parse::{self, SourceText};

#[salsa::input]
pub struct File {
    #[returns(copy)]
    pub path: Name,
    /// The path under which the file is known, which differs behind a link. `None` if it is absent.
    #[returns(copy)]
    pub identity: Option<Name>,
    pub contents: Contents,
    /// The first module of the import cycle that the file lies in. Each build sets it.
    #[default]
    #[returns(copy)]
    pub cycle: Option<Name>,
}

#[derive(Clone)]
pub struct Contents {
    pub text: SourceText,
    pub digest: Digest,
    /// Why the file cannot be read, in which case the text is empty.
    pub failure: Option<String>,
    /// Whether the text is an editor's, and so not worth a place in the disk cache.
    pub is_unsaved: bool,
}

impl Contents {
    fn new(text: SourceText, digest: Digest) -> Contents {
        Contents { text, digest, failure: None, is_unsaved: false }
    }

    fn unreadable(reason: String) -> Contents {
        // It parses as a binary file does, whose importers report none of the names that they miss.
        let empty = Contents::new(SourceText::new("\0"), Digest::of(&("unreadable", &reason)));
        Contents { failure: Some(reason), ..empty }
    }
}

/// Where a project's files come from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Origin {
    Disk,
    /// Only overlays and the standard library exist.
    #[cfg(any(debug_assertions, test, feature = "internals"))]
    Memory,
}

pub struct FileTable {
    origin: Origin,
    known: RwLock<FxHashMap<Name, (File, Option<Stamp>)>>,
    overlays: Mutex<FxHashMap<Name, Contents>>,
    folders: RwLock<RealFolders>,
}

/// What the disk or an overlay holds for one path at one moment.
struct Snapshot {
    identity: Option<Name>,
    contents: Contents,
    stamp: Option<Stamp>,
}

impl FileTable {
    pub fn new(origin: Origin) -> FileTable {
        FileTable {
            origin,
            known: RwLock::default(),
            overlays: Mutex::default(),
            folders: RwLock::default(),
        }
    }

    pub fn get(&self, db: &dyn Db, path: Name) -> File {
        if let Some(&(file, _)) = self.known.read().unwrap().get(&path) {
            return file;
        }
        let Snapshot { identity, contents, stamp } = self.load(&db.shared().root, path);
        let durability = if is_embedded(path) { Durability::HIGH } else { Durability::LOW };
        let create = || File::builder(path, identity, contents).durability(durability).new(db);
        self.known.write().unwrap().entry(path).or_insert_with(|| (create(), stamp)).0
    }

    /// Every path outside the standard library that a query has asked for.
    pub fn paths(&self) -> Vec<Name> {
        self.known.read().unwrap().keys().copied().filter(|&path| !is_embedded(path)).collect()
    }

    /// The texts that stand in for files.
    pub fn overlays(&self) -> Vec<(Name, SourceText)> {
        self.overlays.lock().unwrap().iter().map(|(&path, it)| (path, it.text.clone())).collect()
    }

    fn load(&self, root: &Root, path: Name) -> Snapshot {
        let present = |contents, stamp| Snapshot { identity: Some(path), contents, stamp };
        if let Some(text) = parse::standard_text(path) {
            // The cache's version covers this text.
            return present(Contents::new(text, Digest::default()), None);
        }
        let overlay = self.overlay(root, path);
        let found = match overlay {
            Some((identity, contents)) if identity == path => return present(contents, None),
            _ => self.probe(root, path),
        };
        match found {
            Some((identity, metadata)) if identity == path => {
                present(read(&root.absolute(path.as_str()), &metadata), Stamp::of(&metadata))
            }
            elsewhere => Snapshot {
                identity: overlay.map(|it| it.0).or(elsewhere.map(|it| it.0)),
                contents: Contents::unreadable(
                    match path.as_str().contains(char::REPLACEMENT_CHARACTER) {
                        true => "its name is not UTF-8".into(),
                        false => "there is no such file".into(),
                    },
                ),
                stamp: None,
            },
        }
    }

    /// The overlay of the file that `path` leads to, with the path under which that file is known.
    fn overlay(&self, root: &Root, path: Name) -> Option<(Name, Contents)> {
        let overlays = self.overlays.lock().unwrap();
        if let Some(contents) = overlays.get(&path) {
            return Some((path, contents.clone()));
        }
        if overlays.is_empty() || self.origin != Origin::Disk {
            return None;
        }
        let real = real_path(&root.absolute(path.as_str()));
        let contents = overlays.get(&root.relative(&real))?.clone();
        Some((if real.starts_with(root.path()) { root.relative(&real) } else { path }, contents))
    }

    fn probe(&self, root: &Root, path: Name) -> Option<(Name, Metadata)> {
        if self.origin != Origin::Disk {
            return None;
        }
        let absolute = root.absolute(path.as_str());
        let own = fs::symlink_metadata(&absolute).ok()?;
        let is_link = own.is_symlink();
        let metadata = if is_link { fs::metadata(&absolute).ok()? } else { own };
        let identify = || self.folders.read().unwrap().identify(root, &absolute, is_link);
        metadata.is_file().then(|| (identify(), metadata))
    }
}

pub fn is_embedded(path: Name) -> bool {
    path.as_str().starts_with(ModuleId::EMBEDDED)
}

fn read(path: &Path, metadata: &Metadata) -> Contents {
    let length = metadata.len();
    if length > parse::MAX_SOURCE_BYTES {
        return Contents::new(SourceText::too_large(length), Digest::of(&("too large", length)));
    }
    let mut bytes = Vec::with_capacity(length as usize + 1);
    let limit = parse::MAX_SOURCE_BYTES + 1;
    match fs::File::open(path).and_then(|file| file.take(limit).read_to_end(&mut bytes)) {
        Ok(_) => {
            let digest = Digest::of_bytes(&bytes);
            Contents::new(SourceText::decode(bytes), digest)
        }
        Err(error) => Contents::unreadable(describe_io_error(&error)),
    }
}

/// Brings every input up to date with the disk. Tells whether any changed.
pub fn refresh(db: &mut Database) -> bool {
    let shared = db.shared();
    let table = &shared.files;
    *table.folders.write().unwrap() = RealFolders::default();
    let is_current = |path: Name, stamp: Option<Stamp>| {
        let now = stamp.and_then(|_| table.probe(&shared.root, path));
        now.is_some_and(|(identity, metadata)| identity == path && Stamp::of(&metadata) == stamp)
    };
    let known = table.known.read().unwrap();
    let doubtful =
        known.iter().filter(|&(&path, &(_, stamp))| !is_embedded(path) && !is_current(path, stamp));
    let doubtful: Vec<Name> = doubtful.map(|(&path, _)| path).collect();
    drop(known);
    doubtful.into_iter().filter(|&path| reload(db, path)).count() > 0
}

/// Puts text in place of what the disk has at `path`, or with `None` takes it away again.
pub fn set_overlay(db: &mut Database, path: Name, text: Option<&str>) {
    let mut overlays = db.shared().files.overlays.lock().unwrap();
    let old = match text {
        Some(text) => {
            let contents = Contents::new(SourceText::new(text), Digest::of_bytes(text.as_bytes()));
            overlays.insert(path, Contents { is_unsaved: true, ..contents })
        }
        None => overlays.remove(&path),
    };
    drop(overlays);
    let shared = db.shared();
    if let (None, Some((_, metadata))) = (old, shared.files.probe(&shared.root, path)) {
        // Links may lead to the same file, and without their stamps the next refresh loads them.
        for (_, stamp) in shared.files.known.write().unwrap().values_mut() {
            stamp.take_if(|stamp| stamp.inode == metadata.ino());
        }
    }
    reload(db, path);
}

fn reload(db: &mut Database, path: Name) -> bool {
    let shared = db.shared();
    let mut known = shared.files.known.write().unwrap();
    let Some((file, stamp)) = known.get_mut(&path) else { return false };
    let state = shared.files.load(&shared.root, path);
    *stamp = state.stamp;
    let file = *file;
    drop(known);

    let moved = file.identity(db) != state.identity;
    if moved {
        file.set_identity(db).to(state.identity);
    }
    let edited = file.contents(db).digest != state.contents.digest;
    if edited {
        file.set_contents(db).to(state.contents);
    }
    moved || edited
}

/// A file's metadata, by which a refresh tells that it need not read the file again. It includes
/// the `ctime`, which, unlike the `mtime`, no program can set back.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Stamp {
    inode: u64,
    length: u64,
    modified: (i64, i64),
    changed: SystemTime,
}

impl Stamp {
    /// The longest tick of any file system's clock. Two changes within a tick bear the same time.
    const COARSEST_TICK: Duration = Duration::from_secs(2);
    /// The longest tick of the file systems that record fractions of a second.
    const FINE_TICK: Duration = Duration::from_millis(50);

    /// Stamps a file, unless it changed so lately that a further change could get the same stamp.
    fn of(metadata: &Metadata) -> Option<Stamp> {
        let nanoseconds = metadata.ctime_nsec().try_into().ok()?;
        let changed =
            SystemTime::UNIX_EPOCH + Duration::new(metadata.ctime().try_into().ok()?, nanoseconds);
        let tick = if nanoseconds == 0 { Stamp::COARSEST_TICK } else { Stamp::FINE_TICK };
        (changed.elapsed().ok()? > tick).then(|| Stamp {
            inode: metadata.ino(),
            length: metadata.len(),
            modified: (metadata.mtime(), metadata.mtime_nsec()),
            changed,
        })
    }
}
