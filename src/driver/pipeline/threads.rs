//! Threads for builds: large stacks, interruption, and panics as values.

use std::any::Any;
use std::num::NonZero;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;

use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::base::address_space;
use crate::driver::project::{ProjectError, describe_io_error};

/// The stack of each thread: enough to recurse over the deepest term that the reader accepts. Only
/// touched pages cost memory, but all of it counts against a limit on the address space.
const STACK_BYTES: usize = 256 << 20;
const LEAST_STACK_BYTES: usize = 8 << 20;

/// One stack takes at most this fraction of the address space that is left.
const STACK_SHARE: usize = 12;
/// The stacks of a pool take at most this fraction of the address space that is left.
const POOL_SHARE: usize = 5;

fn stack_bytes(available: Option<usize>) -> usize {
    let share = available.map_or(STACK_BYTES, |bytes| bytes / STACK_SHARE);
    share.clamp(LEAST_STACK_BYTES, STACK_BYTES)
}

/// Runs `work` on a thread with a large stack, or on this thread if no other can be started.
pub fn on_large_stack<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    let mut work = Some(work);
    let mut run = || work.take().expect("the work runs once")();
    let builder = thread::Builder::new().stack_size(stack_bytes(address_space::available()));
    match thread::scope(|scope| builder.spawn_scoped(scope, &mut run).map(|it| it.join())) {
        Ok(result) => result.unwrap_or_else(|payload| panic::resume_unwind(payload)),
        Err(_) => run(),
    }
}

/// Starts a pool of `jobs` threads, or of as many as the system has room for. No result depends on
/// their number.
pub fn pool(jobs: Option<usize>) -> Result<ThreadPool, ProjectError> {
    let jobs = jobs.unwrap_or_else(|| thread::available_parallelism().map_or(1, NonZero::get));
    let available = address_space::available();
    let stack = stack_bytes(available);
    let mut jobs = available.map_or(jobs, |bytes| jobs.min(bytes / POOL_SHARE / stack)).max(1);
    loop {
        match ThreadPoolBuilder::new().num_threads(jobs).stack_size(stack).build() {
            Ok(pool) => return Ok(pool),
            Err(_) if jobs > 1 => jobs /= 2,
            Err(error) => {
                let cause = describe_io_error(&std::io::Error::other(error));
                return Err(ProjectError(format!(
                    "cannot start a thread: {cause}; see `ulimit -v` and `ulimit -u`"
                )));
            }
        }
    }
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
