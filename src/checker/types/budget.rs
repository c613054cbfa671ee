//! The budget of steps that bounds the operations on types, and the analysis that uses them.
//!
//! Once the budget is spent, each operation takes a quick way out that proves nothing: an inclusion
//! is not known, an intersection is its first operand, and a generalization keeps only kinds.

use std::fmt;
use std::sync::Arc;

use super::Types;

/// How many steps may pass between two calls of the [`Cancellation`].
const POLL_INTERVAL: u64 = 4096;

/// A function that is called now and then during long work, and unwinds if the result is no longer
/// wanted.
#[derive(Clone)]
pub struct Cancellation(Arc<dyn Fn() + Send + Sync>);

impl Cancellation {
    pub fn new(poll: impl Fn() + Send + Sync + 'static) -> Cancellation {
        Cancellation(Arc::new(poll))
    }
}

impl fmt::Debug for Cancellation {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("Cancellation")
    }
}

#[derive(Clone, Debug)]
pub(super) struct Budget {
    /// The value of `Types::steps` past which the budget is spent.
    limit: u64,
    next_poll: u64,
    cancellation: Option<Cancellation>,
}

impl Budget {
    pub const UNLIMITED: Budget = Budget { limit: u64::MAX, next_poll: 0, cancellation: None };
}

impl Types {
    /// Allows this many steps from now on, in place of what was left.
    pub fn set_budget(&mut self, steps: u64) {
        if self.is_exhausted() {
            self.forget_results();
        }
        self.budget.limit = self.steps.saturating_add(steps);
    }

    pub fn set_cancellation(&mut self, cancellation: Cancellation) {
        self.budget.cancellation = Some(cancellation);
    }

    /// Counts steps of work, and unwinds if the work has been cancelled.
    pub fn charge(&mut self, steps: usize) {
        self.steps += steps as u64;
        if self.steps >= self.budget.next_poll {
            self.budget.next_poll = self.steps + POLL_INTERVAL;
            self.budget.cancellation.iter().for_each(|cancellation| (cancellation.0)());
        }
    }

    /// Counts steps of work. `None` if the budget is spent.
    pub fn try_charge(&mut self, steps: usize) -> Option<()> {
        self.charge(steps);
        (!self.is_exhausted()).then_some(())
    }

    pub fn is_exhausted(&self) -> bool {
        self.steps > self.budget.limit
    }

    /// Spends what is left of the budget.
    pub fn exhaust(&mut self) {
        self.budget.limit = 0;
    }

    /// Drops the cached results that may have been cut short.
    fn forget_results(&mut self) {
        self.caches.inclusions.retain(|_, is_included| *is_included);
        self.caches.unions.clear();
        self.caches.intersects.clear();
        self.caches.generalizations.clear();
    }
}
