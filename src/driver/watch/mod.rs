//! Waits until a workspace's files have changed.
//!
//! Events only say when to look. What changed is found by comparing the disk with the database, so
//! it does not matter how an editor saves, or which events the system drops or merges.

mod interest;

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::sync::mpsc::{self, Receiver, Sender};
use std::sync::{Arc, RwLock};
use std::time::{Duration, Instant};

use notify::{Config, ErrorKind, Event, EventKindMask, RecommendedWatcher, RecursiveMode, Watcher};

use self::interest::{Concern, Interest};
use crate::driver::pipeline::{Interrupt, Workspace};
use crate::driver::project::ProjectError;

/// A save is several events. A round starts once none has come for this long.
const DEBOUNCE: Duration = Duration::from_millis(20);
/// A file that never stops changing does not put rounds off for longer than this.
const MAX_DELAY: Duration = Duration::from_millis(500);

/// Called, from any thread, when there is something for [`Watch::settle`].
pub type Wake = Arc<dyn Fn() + Send + Sync>;

pub struct Watch {
    watcher: Option<RecommendedWatcher>,
    watched: BTreeSet<PathBuf>,
    interest: Arc<RwLock<Interest>>,
    interrupt: Interrupt,
    sender: Sender<Concern>,
    receiver: Receiver<Concern>,
    wake: Wake,
}

impl Watch {
    /// From now on, a change interrupts the workspace's builds.
    pub fn start(workspace: &Workspace, wake: Wake) -> Result<Watch, ProjectError> {
        let (sender, receiver) = mpsc::channel();
        let mut watch = Watch {
            watcher: None,
            watched: BTreeSet::new(),
            interest: Arc::default(),
            interrupt: workspace.interrupt().clone(),
            sender,
            receiver,
            wake,
        };
        watch.follow(workspace)?;
        Ok(watch)
    }

    /// Watches what the last build read, and the places where it found nothing.
    pub fn follow(&mut self, workspace: &Workspace) -> Result<(), ProjectError> {
        let interest = Interest::of(workspace);
        let folders = interest.folders().clone();
        *self.interest.write().unwrap() = interest;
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
            let _ = self.sender.send(Concern::File);
            (self.wake)();
        }
        self.watched = folders;
        Ok(())
    }

    /// Blocks until it is worth refreshing the workspace.
    pub fn wait(&mut self, workspace: &Workspace) -> Result<(), ProjectError> {
        self.follow(workspace)?;
        self.debounce(self.receiver.recv().ok());
        self.interrupt.clear();
        // Without a watcher, nothing could interrupt the next build.
        if self.watcher.is_none() { self.follow(workspace) } else { Ok(()) }
    }

    /// Tells whether it is worth refreshing the workspace, waiting only for a save to end.
    pub fn settle(&mut self) -> bool {
        let first = self.receiver.try_recv().ok();
        self.debounce(first);
        first.is_some()
    }

    fn debounce(&mut self, mut next: Option<Concern>) {
        let deadline = Instant::now() + MAX_DELAY;
        while let Some(concern) = next {
            if concern == Concern::Folder {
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
        let (interest, interrupt) = (self.interest.clone(), self.interrupt.clone());
        let (sender, wake) = (self.sender.clone(), self.wake.clone());
        let handle = move |event: notify::Result<Event>| {
            let concern = match event {
                Ok(event) if !event.need_rescan() => {
                    let interest = interest.read().unwrap();
                    event.paths.iter().filter_map(|path| interest.concern(path)).max()
                }
                _ => Some(Concern::Folder),
            };
            if let Some(concern) = concern {
                interrupt.raise();
                let _ = sender.send(concern);
                wake();
            }
        };
        RecommendedWatcher::new(handle, Config::default().with_event_kinds(EventKindMask::CORE))
    }
}

fn cannot_watch(error: notify::Error) -> ProjectError {
    ProjectError(format!("cannot watch for changes: {error}"))
}
