//! Threads for builds: large stacks, interruption, and panics as values.

use std::any::Any;
use std::num::NonZero;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;

use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::driver::project::ProjectError;

/// The stack of each thread: enough to recurse over the deepest term that the reader accepts. Only touched pages count.
const STACK_BYTES: usize = 256 << 20;

pub fn on_large_stack<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    thread::scope(|scope| {
        let thread = thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, work);
        let result = thread.expect("a thread can be started").join();
        result.unwrap_or_else(|payload| panic::resume_unwind(payload))
    })
}

pub fn pool(jobs: Option<usize>) -> Result<ThreadPool, ProjectError> {
    let jobs = jobs.unwrap_or_else(|| thread::available_parallelism().map_or(1, NonZero::get));
    let pool = ThreadPoolBuilder::new().num_threads(jobs).stack_size(STACK_BYTES).build();
    pool.map_err(|error| ProjectError(format!("cannot start {jobs} threads: {error}")))
}

/// Lets another thread stop a build. What the build had finished is kept.
#[derive(Clone, Debug, Default)]
pub struct Interrupt(Arc<AtomicBool>);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Interrupted;

impl Interrupt {
    pub fn raise(&self) {
        self.0.store(true, Ordering::SeqCst);
    }

    pub fn clear(&self) {
        self.0.store(false, Ordering::SeqCst);
    }

    pub fn is_raised(&self) -> bool {
        self.0.load(Ordering::SeqCst)
    }

    /// Leaves the running queries, as salsa's own cancellation does.
    pub(super) fn unwind_if_raised(&self) {
        if self.is_raised() {
            panic::resume_unwind(Box::new(Interrupted));
        }
    }
}

/// Why a job gave no result.
pub enum Abort {
    Interrupted,
    /// The job waited for another that was interrupted or panicked, and which says so itself.
    Secondary,
    Panic(String),
}

pub fn attempt<T>(job: impl FnOnce() -> T) -> Result<T, Abort> {
    panic::catch_unwind(AssertUnwindSafe(job)).map_err(|payload| {
        if payload.is::<Interrupted>() {
            Abort::Interrupted
        } else if payload.is::<salsa::Cancelled>() {
            Abort::Secondary
        } else {
            Abort::Panic(panic_message(&*payload))
        }
    })
}

pub fn panic_message(payload: &(dyn Any + Send)) -> String {
    let owned = payload.downcast_ref::<String>().map(String::as_str);
    owned.or(payload.downcast_ref::<&str>().copied()).unwrap_or("no message").to_owned()
}
