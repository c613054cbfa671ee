//! Waits until a workspace's files have changed.
//!
//! Events only say when to look. What changed is found by comparing the disk with the database, so
//! it does not matter how an editor saves, or which events the system drops or merges.

mod paths;

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::sync::mpsc::{self, Receiver, Sender};
use std::sync::{Arc, RwLock};
use std::time::{Duration, Instant};

use notify::{Config, ErrorKind, Event, EventKindMask, RecommendedWatcher, RecursiveMode, Watcher};

use self::paths::Change;
pub use self::paths::RelevantPaths;
use crate::driver::project::ProjectError;

/// How long no event must have come before a round starts. One save causes several events.
const DEBOUNCE: Duration = Duration::from_millis(20);
/// The longest that events can put a round off, so that a file that never stops changing does not
/// prevent it.
const MAX_DELAY: Duration = Duration::from_millis(500);
/// How often a project that cannot be loaded is tried again. A configuration that is refused does
/// not tell which paths to watch, such as a library folder that is missing.
pub const RETRY_INTERVAL: Duration = Duration::from_millis(500);

/// A callback that is run, from any thread, after each event that [`Watch::wait`] will report.
pub type Wake = Arc<dyn Fn() + Send + Sync>;

pub struct Watch {
    watcher: Option<RecommendedWatcher>,
    watched: BTreeSet<PathBuf>,
    relevant: Arc<RwLock<RelevantPaths>>,
    sender: Sender<Change>,
    receiver: Receiver<Change>,
    wake: Wake,
}

impl Watch {
    /// Makes a watch with nothing to watch yet.
    pub fn new(wake: Wake) -> Watch {
        let (sender, receiver) = mpsc::channel();
        let (watched, relevant) = Default::default();
        Watch { watcher: None, watched, relevant, sender, receiver, wake }
    }

    /// Watches these paths from now on. If some are new, the next [`Watch::wait`] reports a change
    /// without a wake-up, since there may have been one before they were watched.
    pub fn set_paths(&mut self, relevant: RelevantPaths) -> Result<(), ProjectError> {
        if !relevant.is_subset(&self.relevant.read().unwrap()) {
            let _ = self.sender.send(Change::File);
        }
        *self.relevant.write().unwrap() = relevant;
        self.watch_folders()
    }

    /// Waits for an event, for at most `timeout`, and then for its burst to end. Tells whether one
    /// came, so that it is worth refreshing the workspace.
    pub fn wait(&mut self, timeout: Duration) -> Result<bool, ProjectError> {
        let Ok(first) = self.receiver.recv_timeout(timeout) else { return Ok(false) };
        self.debounce(Some(first));
        self.watch_folders().map(|()| true)
    }

    fn watch_folders(&mut self) -> Result<(), ProjectError> {
        if self.watcher.is_none() {
            self.watched.clear();
            self.watcher = Some(self.new_watcher().map_err(cannot_watch)?);
        }
        let watcher = self.watcher.as_mut().expect("it was just made");
        let folders = self.relevant.read().unwrap().folders().clone();
        for folder in self.watched.extract_if(.., |folder| !folders.contains(folder)) {
            let _ = watcher.unwatch(&folder);
        }
        for folder in folders {
            // A folder that has become a link would share its watch with the link's target.
            let is_real = || folder.canonicalize().is_ok_and(|real| real == folder);
            if self.watched.contains(&folder) || !is_real() {
                continue;
            }
            // Other errors mean a folder that has just gone, or that may not be listed.
            if let Err(error) = watcher.watch(&folder, RecursiveMode::NonRecursive)
                && matches!(error.kind, ErrorKind::MaxFilesWatch)
            {
                return Err(cannot_watch(error));
            }
            self.watched.insert(folder);
        }
        Ok(())
    }

    fn debounce(&mut self, mut next: Option<Change>) {
        let deadline = Instant::now() + MAX_DELAY;
        while let Some(change) = next {
            if change == Change::Folder {
                // A watch ends with its folder, even if another of the same name is there now.
                self.watcher = None;
            }
            next = match Instant::now() < deadline {
                true => self.receiver.recv_timeout(DEBOUNCE).ok(),
                false => None,
            };
        }
    }

    fn new_watcher(&self) -> notify::Result<RecommendedWatcher> {
        let relevant = self.relevant.clone();
        let (sender, wake) = (self.sender.clone(), self.wake.clone());
        let handle = move |event: notify::Result<Event>| {
            let change = match event {
                Ok(event) if !event.need_rescan() => {
                    let relevant = relevant.read().unwrap();
                    event.paths.iter().filter_map(|path| relevant.classify(path)).max()
                }
                _ => Some(Change::Folder),
            };
            if let Some(change) = change {
                let _ = sender.send(change);
                wake();
            }
        };
        RecommendedWatcher::new(handle, Config::default().with_event_kinds(EventKindMask::CORE))
    }
}

fn cannot_watch(error: notify::Error) -> ProjectError {
    ProjectError(format!("cannot watch for changes: {error}"))
}
