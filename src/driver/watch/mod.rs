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

use self::paths::{Change, RelevantPaths};
use crate::driver::pipeline::{Interrupt, Workspace};
use crate::driver::project::ProjectError;

/// How long no event must have come before a round starts. One save causes several events.
const DEBOUNCE: Duration = Duration::from_millis(20);
/// The longest that events can put a round off, so that a file that never stops changing does not
/// prevent it.
const MAX_DELAY: Duration = Duration::from_millis(500);

/// A callback that is run, from any thread, when [`Watch::poll`] has something to report.
pub type Wake = Arc<dyn Fn() + Send + Sync>;

pub struct Watch {
    watcher: Option<RecommendedWatcher>,
    watched: BTreeSet<PathBuf>,
    relevant: Arc<RwLock<RelevantPaths>>,
    interrupt: Interrupt,
    sender: Sender<Change>,
    receiver: Receiver<Change>,
    wake: Wake,
}

impl Watch {
    /// Starts watching. From now on, a change interrupts the workspace's builds.
    pub fn start(workspace: &Workspace, wake: Wake) -> Result<Watch, ProjectError> {
        let (sender, receiver) = mpsc::channel();
        let mut watch = Watch {
            watcher: None,
            watched: BTreeSet::new(),
            relevant: Arc::default(),
            interrupt: workspace.interrupt().clone(),
            sender,
            receiver,
            wake,
        };
        watch.update_watches(workspace)?;
        Ok(watch)
    }

    /// Watches what the last build read, and the places where it found nothing.
    pub fn update_watches(&mut self, workspace: &Workspace) -> Result<(), ProjectError> {
        let relevant = RelevantPaths::of(workspace);
        let folders = relevant.folders().clone();
        *self.relevant.write().unwrap() = relevant;
        if self.watcher.is_none() {
            self.watched.clear();
            self.watcher = Some(self.new_watcher().map_err(cannot_watch)?);
        }
        let watcher = self.watcher.as_mut().expect("it was just made");
        for folder in self.watched.difference(&folders) {
            let _ = watcher.unwatch(folder);
        }
        for folder in folders.difference(&self.watched) {
            // Other errors mean a folder that has just gone, or that may not be listed.
            if let Err(error) = watcher.watch(folder, RecursiveMode::NonRecursive)
                && matches!(error.kind, ErrorKind::MaxFilesWatch)
            {
                return Err(cannot_watch(error));
            }
        }
        if !folders.is_subset(&self.watched) {
            // Something may have changed there before it was watched.
            let _ = self.sender.send(Change::File);
            (self.wake)();
        }
        self.watched = folders;
        Ok(())
    }

    /// Blocks until it is worth refreshing the workspace.
    pub fn wait(&mut self, workspace: &Workspace) -> Result<(), ProjectError> {
        self.update_watches(workspace)?;
        self.debounce(self.receiver.recv().ok());
        self.interrupt.clear();
        // Without a watcher, nothing could interrupt the next build.
        if self.watcher.is_none() { self.update_watches(workspace) } else { Ok(()) }
    }

    /// Tells whether it is worth refreshing the workspace. It returns at once if no event has come,
    /// and otherwise waits for the burst of events to end.
    pub fn poll(&mut self) -> bool {
        let first = self.receiver.try_recv().ok();
        self.debounce(first);
        first.is_some()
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
        let (relevant, interrupt) = (self.relevant.clone(), self.interrupt.clone());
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
                interrupt.raise();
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
