//! A running goal, whose answers are asked for one at a time.

use super::{AnswerLength, Bindings, HeapTerm, Outcome, SavedTerm, Session};
use crate::base::ModuleId;
use crate::runtime::builtins::standard::ProgramState;
use crate::runtime::engine::{Cell, StopReason};

/// A goal whose answers are asked for one at a time.
pub struct Query<'a> {
    session: &'a mut Session,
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
    pub(super) fn new(session: &'a mut Session, pending: Pending) -> Query<'a> {
        Query { session, pending: Some(pending), reason: StopReason::Failure }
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
        let machine = self.session.heap.machine_mut();
        self.reason = match self.pending.take() {
            Some(Pending::Text { goal, template }) => {
                machine.solve_in_parts(self.session.reporter.client, goal, template)
            }
            Some(Pending::Built { module, goal }) => machine.solve(module, goal, goal),
            None if has_answer => machine.solve_again(),
            None => StopReason::Failure,
        };
        self.has_answer()
    }

    /// Gives up any further answers, which runs the cleanups that wait for them.
    pub fn commit(&mut self) {
        let reason = std::mem::replace(&mut self.reason, StopReason::Failure);
        self.reason = self.session.heap.machine_mut().commit(self.session.reporter.client, reason);
    }

    /// Flushes the output, and tells how the last search for an answer ended.
    pub fn outcome(&mut self) -> Outcome {
        Outcome::of(self.session.heap.machine_mut(), &self.reason, &self.session.reporter)
    }

    /// The template as the current answer has bound it, or `None` if the last search found none.
    pub fn answer(&self) -> Option<HeapTerm<'_>> {
        Some(self.session.heap.handle(self.session.heap.machine().kept()?))
    }

    /// The ball, if the last search ended with an uncaught exception or violation.
    pub fn ball(&self) -> Option<SavedTerm> {
        match &self.reason {
            StopReason::Uncaught(uncaught) => Some(self.session.heap.saved(uncaught.ball.clone())),
            _ => None,
        }
    }

    /// The bindings of the current answer.
    pub fn bindings(&self, length: AnswerLength) -> Bindings {
        self.session.last_answer(length).unwrap_or_default()
    }

    /// Says how far the goal got, if it has failed. See [`Session::describe_failure`].
    pub fn describe_failure(&mut self) -> String {
        self.session.describe_failure()
    }

    /// Whether there could be a further answer: the goal has not started, or left a choice point.
    pub fn may_have_more(&self) -> bool {
        self.pending.is_some()
            || (self.has_answer() && self.session.heap.machine().has_alternatives())
    }

    /// Replaces the session's call limit: goals are interrupted after about `count` further calls.
    pub fn allow_calls(&mut self, count: u64) {
        self.session.heap.machine_mut().allow_calls(count);
    }

    pub fn state(&mut self) -> &mut ProgramState {
        self.session.heap.machine_mut().host.state_mut()
    }

    fn has_answer(&self) -> bool {
        matches!(self.reason, StopReason::Success)
    }
}
