//! Runs a property until some answer binds no variable that existed before.
//!
//! The trail tells which did. On a partial term a property may generate answers for ever, so a
//! branch that has bound one is pruned where that is safe, and is otherwise given a budget.

use super::pruning::Pruning;
use crate::runtime::engine::memory::{is_binding, trailed_place};
use crate::runtime::engine::run::FUEL;
use crate::runtime::engine::stack::ChoicePoint;
use crate::runtime::engine::{Cell, Machine, Result};

/// A property does not hold once it has met this many answers and exceptions with an older variable
/// bound, or this many polls. Polls are counted apart: where they fall depends on the calls that
/// other checks made, and must not decide which answer is the last.
const MOST_REJECTIONS: u32 = 10_000;

/// A branch with side effects that gives no answer is dropped after this many polls.
const MOST_POLLS_OF_A_BRANCH: u32 = 1_000;

/// A check of a property that has begun and not ended.
pub struct RunningProperty {
    choice: ChoicePoint,
    /// The variables below this existed before.
    pub older: *mut Cell,
    pruning: Pruning,
    rejections: u32,
    polls: u32,
    calls_before: u64,
}

/// Starts a property, just after its choice point is pushed. The argument is its [`Pruning`].
pub fn begin(machine: &mut Machine, args: &[Cell]) -> Result<bool> {
    let (choice, calls_before) = (machine.memory.choice, machine.calls());
    let (older, pruning) = (choice.record().top, Pruning::from_cell(args[0]));
    machine.checks.running_properties.push(RunningProperty {
        choice,
        older,
        pruning,
        rejections: 0,
        polls: 0,
        calls_before,
    });
    Ok(true)
}

/// Runs after each answer of a property. It fails if the answer has bound an older variable.
pub fn accept(machine: &mut Machine, args: &[Cell]) -> Result<bool> {
    let innermost = machine.checks.running_properties.len() - 1;
    let Some(binding) = machine.first_binding(innermost) else { return end(machine, args) };
    let attempt = &mut machine.checks.running_properties[innermost];
    match attempt.pruning {
        Pruning::Never => attempt.rejections += 1,
        Pruning::AtAnswer | Pruning::AtAnswerOrPoll => attempt.polls = 0,
    }
    machine.reject(innermost, binding, false);
    Ok(false)
}

pub fn end(machine: &mut Machine, _: &[Cell]) -> Result<bool> {
    let attempt = machine.checks.running_properties.pop().expect("a property is running");
    if machine.checks.running_properties.is_empty() {
        machine.checks.steps += (machine.calls() - attempt.calls_before).max(1);
    }
    Ok(true)
}

impl Machine {
    pub(in crate::runtime::engine) fn is_checking_property(&self) -> bool {
        !self.checks.running_properties.is_empty()
    }

    /// The place on the trail where an attempt first bound an older variable.
    fn first_binding(&self, index: usize) -> Option<*mut usize> {
        let RunningProperty { choice, older, .. } = self.checks.running_properties[index];
        let start = choice.record().trail;
        let is_older = |&entry: &usize| is_binding(entry) && trailed_place(entry) < older;
        Some(start.wrapping_add(self.memory.trail_since(start).iter().position(is_older)?))
    }

    /// Rejects a branch that has bound an older variable. Returns whether it cut anything, so that
    /// control must now backtrack.
    fn reject(&mut self, index: usize, binding: *mut usize, must_prune: bool) -> bool {
        let attempt = &self.checks.running_properties[index];
        let back_to = if attempt.rejections.max(attempt.polls) > MOST_REJECTIONS {
            attempt.choice
        } else if attempt.pruning != Pruning::Never || must_prune {
            let precedes = |choice: &ChoicePoint| choice.record().trail <= binding;
            self.memory.choice.chain().find(precedes).expect("the attempt's own choice point does")
        } else {
            return false;
        };
        self.unwind_to(back_to);
        true
    }

    /// Rejects the running branch, at a poll, if it has bound an older variable. Returns whether
    /// control must backtrack.
    pub(in crate::runtime::engine) fn abandons_property(&mut self) -> bool {
        let Some(innermost) = self.checks.running_properties.len().checked_sub(1) else {
            return false;
        };
        // A stressed machine polls at every call, which must not use up the budget.
        if self.collector.is_stressed && !self.calls().is_multiple_of(FUEL as u64) {
            return false;
        }
        let Some(binding) = self.first_binding(innermost) else { return false };
        let attempt = &mut self.checks.running_properties[innermost];
        attempt.polls += 1;
        match attempt.pruning {
            Pruning::Never => {}
            Pruning::AtAnswer if attempt.polls < MOST_POLLS_OF_A_BRANCH => return false,
            Pruning::AtAnswer | Pruning::AtAnswerOrPoll => attempt.polls = 0,
        }
        self.reject(innermost, binding, false)
    }

    /// Whether an exception that has unwound to `choice` ends there, as a failure. It does if that
    /// is the choice point of a property that has bound an older variable.
    pub(in crate::runtime::engine) fn turns_exception_into_failure(
        &mut self,
        choice: ChoicePoint,
    ) -> bool {
        let found =
            self.checks.running_properties.binary_search_by_key(&choice, |attempt| attempt.choice);
        let Ok(index) = found else { return false };
        let Some(binding) = self.first_binding(index) else { return false };
        // An exception costs a larger share of the budget, since it may be a full stack.
        self.checks.running_properties[index].rejections += MOST_REJECTIONS / 1000;
        self.reject(index, binding, true)
    }

    pub(in crate::runtime::engine) fn end_properties_above(&mut self, choice: ChoicePoint) {
        while self.checks.running_properties.last().is_some_and(|attempt| attempt.choice > choice) {
            end(self, &[]).ok();
        }
    }
}
