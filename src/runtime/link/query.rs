//! A running goal, whose answers are asked for one at a time.

use super::report::Reporter;
use super::{Heap, HeapTerm, Outcome, SavedTerm};
use crate::base::ModuleId;
use crate::runtime::builtins::standard::{ProgramState, show};
use crate::runtime::engine::{Cell, StopReason};

/// The values in [`Query::bindings`] are cut short below this depth.
const ANSWER_DEPTH: usize = 1000;

/// A goal whose answers are asked for one at a time.
pub struct Query<'a> {
    heap: &'a mut Heap,
    /// For a goal that was read from text, the names of the variables that its template lists.
    names: Vec<String>,
    reporter: &'a Reporter,
    pending: Option<Pending>,
    /// How the last search for an answer ended. It is `Failure` before the first.
    reason: StopReason,
}

/// A goal that has not started. Its terms were built since the heap was last emptied.
pub(super) enum Pending {
    /// It was read from text, and runs as a client.
    Text { goal: Cell, template: Cell },
    /// It is its own template.
    Built { module: ModuleId, goal: Cell },
}

impl<'a> Query<'a> {
    pub(super) fn new(
        heap: &'a mut Heap,
        reporter: &'a Reporter,
        pending: Pending,
        names: Vec<String>,
    ) -> Query<'a> {
        Query { heap, names, reporter, pending: Some(pending), reason: StopReason::Failure }
    }

    /// Looks for the next answer, and flushes the output. After any outcome but a success there
    /// are no more answers.
    pub fn next_answer(&mut self) -> Outcome {
        self.advance();
        self.outcome()
    }

    /// Looks for the next answer, and tells whether there is one. Nothing is flushed.
    pub fn advance(&mut self) -> bool {
        let has_answer = self.has_answer();
        let machine = self.heap.machine_mut();
        self.reason = match self.pending.take() {
            Some(Pending::Text { goal, template }) => {
                machine.solve_in_parts(self.reporter.client, goal, template)
            }
            Some(Pending::Built { module, goal }) => machine.solve(module, goal, goal),
            None if has_answer => machine.solve_again(),
            None => StopReason::Failure,
        };
        self.has_answer()
    }

    /// Flushes the output, and tells how the last search for an answer ended.
    pub fn outcome(&mut self) -> Outcome {
        Outcome::of(self.heap.machine_mut(), &self.reason, self.reporter)
    }

    /// The template as the current answer has bound it, or `None` if the last search found none.
    pub fn answer(&self) -> Option<HeapTerm<'_>> {
        self.has_answer().then(|| self.heap.handle(self.heap.machine().kept()))
    }

    /// The ball, if the last search ended with an uncaught exception or violation.
    pub fn ball(&self) -> Option<SavedTerm> {
        match &self.reason {
            StopReason::Uncaught(uncaught) => Some(self.heap.saved(uncaught.ball.clone())),
            _ => None,
        }
    }

    /// Each named variable with its value in the current answer. A variable that is still unbound
    /// is left out, unless it has become the same as an earlier one.
    pub fn bindings(&self) -> Vec<(String, String)> {
        let machine = self.heap.machine();
        let mut values = Vec::new();
        if self.has_answer() {
            machine.kept().walk_list(|value| values.push(value));
        }
        let pairs = || values.iter().copied().zip(self.names.iter().map(String::as_str));
        let mut unbound: Vec<(Cell, &str)> = Vec::new();
        for (value, name) in pairs().filter(|(value, _)| value.is_var()) {
            if unbound.iter().all(|&(earlier, _)| earlier != value) {
                unbound.push((value, name));
            }
        }
        let shown = pairs().filter(|pair| !unbound.contains(pair));
        shown
            .map(|(value, name)| (name.into(), show(&machine, value, &unbound, Some(ANSWER_DEPTH))))
            .collect()
    }

    /// Whether there could be a further answer: the goal has not started, or left a choice point.
    pub fn may_have_more(&self) -> bool {
        self.pending.is_some() || (self.has_answer() && self.heap.machine().has_alternatives())
    }

    /// Replaces the session's call limit: goals are interrupted after about `count` further calls.
    pub fn allow_calls(&mut self, count: u64) {
        self.heap.machine_mut().allow_calls(count);
    }

    pub fn state(&mut self) -> &mut ProgramState {
        self.heap.machine_mut().host.state_mut()
    }

    fn has_answer(&self) -> bool {
        matches!(self.reason, StopReason::Success)
    }
}
