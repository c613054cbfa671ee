//! Which goals of the module's text the analysis has reached. All others are dead code.

use rustc_hash::FxHashSet;

use crate::base::ir::Goal;

/// Goals are known by their address, so this holds only for the `Program` that was analysed, and
/// not for a copy of it.
#[derive(Clone, Debug, Default)]
pub struct ReachedGoals {
    entered: FxHashSet<usize>,
    left: FxHashSet<usize>,
}

fn address(goal: &Goal) -> usize {
    std::ptr::from_ref(goal).addr()
}

impl ReachedGoals {
    pub(super) fn enter(&mut self, goal: &Goal) {
        self.entered.insert(address(goal));
    }

    pub(super) fn leave(&mut self, goal: &Goal) {
        self.left.insert(address(goal));
    }

    /// Whether some run may get to the goal.
    pub fn is_entered(&self, goal: &Goal) -> bool {
        self.entered.contains(&address(goal))
    }

    /// Whether the goal, which must be a call of a built-in, may succeed.
    pub fn is_left(&self, goal: &Goal) -> bool {
        self.left.contains(&address(goal))
    }
}
