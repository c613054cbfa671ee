//! A thread that interrupts the running goal when its time is up, or when a watched file changes.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::sync::{Arc, Mutex};
use std::thread;
use std::time::{Duration, Instant};

use crate::driver::pipeline::Interrupt;

const TICK: Duration = Duration::from_millis(5);

pub struct Watchdog {
    /// The flag that machines poll.
    pub flag: Arc<AtomicBool>,
    deadline: Arc<Mutex<Option<Instant>>>,
    cancellation: Interrupt,
    /// Why the thread could not be started. No test may run then, since nothing would stop it.
    pub start_failure: Option<String>,
    /// The thread ends when this sender is dropped.
    _alive: Sender<()>,
}

impl Watchdog {
    pub fn start(cancellation: Interrupt) -> Watchdog {
        let (alive, dropped) = mpsc::channel();
        let mut watchdog = Watchdog {
            flag: Arc::default(),
            deadline: Arc::default(),
            cancellation: cancellation.clone(),
            start_failure: None,
            _alive: alive,
        };
        let (flag, deadline) = (watchdog.flag.clone(), watchdog.deadline.clone());
        let started = thread::Builder::new().spawn(move || {
            while dropped.recv_timeout(TICK) == Err(RecvTimeoutError::Timeout) {
                // The lock stays held, so that an old deadline cannot stop the next goal.
                let deadline = deadline.lock().unwrap();
                if cancellation.is_raised() || deadline.is_some_and(|at| Instant::now() >= at) {
                    flag.store(true, Ordering::Relaxed);
                }
            }
        });
        watchdog.start_failure =
            started.err().map(|error| format!("cannot start a thread to time the test: {error}"));
        watchdog
    }

    /// Sets the deadline to `time` from now, or removes it, and clears the flag.
    pub fn allow(&self, time: Option<Duration>) {
        let mut deadline = self.deadline.lock().unwrap();
        *deadline = time.and_then(|time| Instant::now().checked_add(time));
        self.flag.store(false, Ordering::Relaxed);
    }

    pub fn is_cancelled(&self) -> bool {
        self.cancellation.is_raised()
    }
}
