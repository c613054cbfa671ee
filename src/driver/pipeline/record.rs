//! What the disk cache holds of a module, and when it may be used.
//!
//! A record is found by the module's path, its source and the options. The rest of the key is
//! known only by building: each result in the record lists what was read to make it, with a hash
//! of each answer, and is used only if the same lookups get the same answers now. Repeating them
//! goes through salsa, so a result from disk has the same dependencies as a computed one.

use std::sync::{Arc, Mutex};

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::db::{Db, options};
use super::files::{File, is_embedded};
use super::packed::Bytes;
use super::reads::{Reads, Traced};
use crate::driver::cache::{self, Cache, Digest, Key};

/// How many results are kept for one stage of one source text. With more than one, undoing an edit
/// to an import costs nothing.
const RESULTS_KEPT: usize = 3;

#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum Stage {
    Header,
    Contracts,
    ModuleResult,
}

/// The cached results for one source text of one module, under one set of options.
pub struct Record {
    key: Key,
    /// The stored results of all stages, the latest first.
    results: Mutex<Vec<StoredResult>>,
}

#[derive(Clone, Serialize, Deserialize)]
struct StoredResult {
    stage: Stage,
    reads: Arc<Reads>,
    value: Bytes,
    attachment: Option<Digest>,
}

/// A stage's result, with the name of the file beside the record that holds its bulky part.
pub trait Cached: Serialize + DeserializeOwned {
    const STAGE: Stage;

    fn attachment(&self) -> Option<Digest> {
        None
    }
}

/// Takes a stage's result from the disk cache if its recorded reads still hold, and else computes
/// it.
pub fn cached<T: Cached>(db: &dyn Db, module: File, compute: impl FnOnce() -> Traced<T>) -> T {
    let Some(record) = record_of(db, module) else { return compute().value };
    let results = record.results.lock().unwrap().clone();
    let mut candidates = results.iter().filter(|result| result.stage == T::STAGE);
    let found = candidates.find(|result| result.reads.still_hold(db, module));
    if let Some(value) = found.and_then(|result| result.value.decode()) {
        return value;
    }
    let Traced { value, reads } = compute();
    let (reads, attachment) = (Arc::new(reads), value.attachment());
    let result = StoredResult { stage: T::STAGE, reads, value: Bytes::encode(&value), attachment };
    record.results.lock().unwrap().insert(0, result);
    db.shared().unsaved.lock().unwrap().insert(module, record.clone());
    value
}

/// Stores a value beside the module's record, and returns its name there.
pub fn attach(db: &dyn Db, module: File, value: &impl Serialize) -> Option<Digest> {
    let key = record_of(db, module)?.key;
    let cache = db.shared().cache.as_ref().filter(|cache| cache.is_writable())?;
    let bytes = cache::encode(value);
    let digest = Digest::of_bytes(&bytes);
    cache.write(key.attach(digest), bytes);
    Some(digest)
}

pub fn attached<T: DeserializeOwned>(db: &dyn Db, module: File, digest: Digest) -> Option<T> {
    let key = record_of(db, module)?.key.attach(digest);
    cache::decode(&db.shared().cache.as_ref()?.read(key)?)
}

/// The module's record, if it is cached at all. Standard modules are not: they are never analysed,
/// and parsing them is quicker than writing their records.
fn record_of(db: &dyn Db, module: File) -> Option<&Arc<Record>> {
    let is_worth_it = || !is_embedded(module.path(db)) && !module.contents(db).is_unsaved;
    (db.shared().cache.is_some() && is_worth_it()).then(|| record(db, module))
}

/// Reads the module's record from disk. Salsa need not see the disk change, since every result
/// that was ever stored under this key is correct for its recorded reads.
#[salsa::tracked(no_eq)]
fn record(db: &dyn Db, module: File) -> Arc<Record> {
    let (path, options) = (module.path(db), options(db));
    let key = Key {
        family: Digest::of(&(path, options)),
        contents: Digest::of(&(path, options, module.contents(db).digest)),
        attachment: None,
    };
    let bytes = db.shared().cache.as_ref().and_then(|cache| cache.read(key));
    let results = bytes.and_then(|bytes| cache::decode(&bytes)).unwrap_or_default();
    Arc::new(Record { key, results: Mutex::new(results) })
}

/// Writes the module's record, if it has new results.
pub fn save(db: &dyn Db, module: File) {
    let record = db.shared().unsaved.lock().unwrap().remove(&module);
    if let (Some(record), Some(cache)) = (record, &db.shared().cache) {
        record.write(cache);
    }
}

pub fn save_all(db: &dyn Db) {
    let modules: Vec<File> = db.shared().unsaved.lock().unwrap().keys().copied().collect();
    modules.into_iter().for_each(|module| save(db, module));
}

impl Record {
    fn write(&self, cache: &Cache) {
        let mut results = self.results.lock().unwrap();
        let mut counts = [0; 3];
        let is_old = |result: &mut StoredResult| {
            counts[result.stage as usize] += 1;
            counts[result.stage as usize] > RESULTS_KEPT
        };
        let old: Vec<StoredResult> = results.extract_if(.., is_old).collect();
        cache.write(self.key, cache::encode(&*results));
        for digest in old.iter().filter_map(|result| result.attachment) {
            if !results.iter().any(|kept| kept.attachment == Some(digest)) {
                cache.remove(self.key.attach(digest));
            }
        }
    }
}
