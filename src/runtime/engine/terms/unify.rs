//! Unification.

use super::Cell;
use super::walk::{PairStep, agree, meet_outermost};
use crate::runtime::engine::Machine;
use crate::runtime::engine::memory::Registers;

/// One step of unification, on two resolved cells that differ: binds a variable, or compares
/// functors.
#[inline(always)]
fn bind_or_meet(registers: &mut Registers, left: Cell, right: Cell) -> PairStep<()> {
    // The younger of two variables is the one that is bound.
    if right.is_var() && (!left.is_var() || right.bits() > left.bits()) {
        registers.bind(right, left);
    } else if left.is_var() {
        registers.bind(left, right);
    } else {
        return meet_outermost(left, right);
    }
    PairStep::Equal
}

impl Machine {
    /// Unifies two terms. On failure some bindings may remain, until the machine backtracks.
    #[inline]
    pub fn unify(&mut self, left: Cell, right: Cell) -> bool {
        let (left, right) = (left.resolved(), right.resolved());
        // Most often a built-in binds its output, which is not worth a call.
        if left.is_var() && !right.is_var() {
            self.memory.bind(left, right);
            return true;
        }
        left == right || self.unify_resolved(left, right)
    }

    #[inline(never)]
    fn unify_resolved(&mut self, left: Cell, right: Cell) -> bool {
        let registers = &mut *self.memory;
        agree(
            left,
            right,
            #[inline(always)]
            |left, right| bind_or_meet(registers, left, right),
        )
    }

    /// Unifies two terms, and leaves no binding if that fails.
    pub fn try_unify(&mut self, left: Cell, right: Cell) -> bool {
        self.tentatively(|machine| machine.unify(left, right))
    }

    /// Whether two terms unify. No binding is left either way.
    pub fn can_unify(&mut self, left: Cell, right: Cell) -> bool {
        let mut unifies = false;
        self.tentatively(|machine| {
            unifies = machine.unify(left, right);
            false
        });
        unifies
    }

    /// Runs `attempt`, and undoes its bindings unless it returns true.
    pub fn tentatively(&mut self, attempt: impl FnOnce(&mut Machine) -> bool) -> bool {
        let (boundary, trail) = (self.memory.boundary, self.memory.trail);
        self.memory.boundary = self.memory.heap_end;
        let kept = attempt(self);
        self.memory.boundary = boundary;
        if !kept {
            // SAFETY: this was the top of the trail, and only instructions and polls lower it.
            unsafe { self.memory.undo(trail) };
        }
        kept
    }

    pub fn unify_with_occurs_check(&mut self, left: Cell, right: Cell) -> bool {
        let occurs = |variable: Cell, term: Cell| {
            variable.is_var() && term.is_compound() && term.any_subterm(|part| part == variable)
        };
        agree(left.resolved(), right.resolved(), |left, right| {
            if occurs(left, right) || occurs(right, left) {
                return PairStep::Stop(());
            }
            bind_or_meet(&mut self.memory, left, right)
        })
    }
}
