//! Notes how far a run gets, with probes that take themselves out of the code.
//!
//! A call in the user's text first goes to a probe, which points the call at its predicate. A goal
//! that fails goes to a probe, which becomes a plain `Backtrack`. Those are put back each time that
//! a call is made for the first time. So a loop that does nothing new soon runs no probe.

use std::collections::VecDeque;

use smallvec::SmallVec;

use super::backtrace::{StackTop, returns};
use super::{GoalRole, LocationId, Owner, Stretch};
use crate::base::ir::Callee;
use crate::runtime::engine::code::control::Backtrack;
use crate::runtime::engine::code::probes::{CallProbe, FailureProbe};
use crate::runtime::engine::code::{Assembler, Label, Pc};
use crate::runtime::engine::stack::FrameRecord;
use crate::runtime::engine::terms::Tag;
use crate::runtime::engine::{Cell, Machine};

/// How many of the latest failures are kept, and how many frames of each.
const KEPT_FAILURES: usize = 32;
const KEPT_FRAMES: usize = 32;
/// A probe stays in place if a caller expects the failure, but only so many times in a run.
const MOST_EXPECTED_FAILURES: u32 = 4096;

#[derive(Clone, Copy)]
pub struct ProbedCall {
    pub goal: LocationId,
    pub is_tentative: bool,
}

/// A failure that no clause expected.
pub(super) struct NotedFailure {
    pub stretch: Stretch,
    pub top: StackTop,
    /// The innermost frames. They are for comparing, and may have been popped since.
    pub records: Vec<FrameRecord>,
    /// If no clause fitted a call, the outermost symbol of each argument that has one.
    pub keys: SmallVec<[Option<Cell>; 4]>,
    /// How many calls had been made, and how often the run had got further.
    pub calls: u64,
    pub advances: u64,
}

#[derive(Default)]
pub struct Progress {
    call_probes: Vec<(CallProbe, ProbedCall)>,
    fired_calls: Vec<usize>,
    fired_failures: Vec<FailureProbe>,
    /// The goals that were called or have failed, other than tentatively. Some are here twice.
    pub(super) reached: Vec<LocationId>,
    pub(super) failures: VecDeque<NotedFailure>,
    expected_failures: u32,
    advances: u64,
}

impl Progress {
    /// The number that the next call probe gets.
    pub fn next_probe(&self) -> usize {
        self.call_probes.len()
    }

    pub fn add_probe(&mut self, probe: CallProbe, call: ProbedCall) {
        probe.arm();
        self.call_probes.push((probe, call));
    }

    /// Forgets the last goal, and puts every probe back.
    pub fn restart(&mut self) {
        self.fired_calls.drain(..).for_each(|index| self.call_probes[index].0.arm());
        self.fired_failures.drain(..).for_each(FailureProbe::arm);
        self.reached.clear();
        self.failures.clear();
    }

    /// Lets probes stay for expected failures again. Generated tests make too many calls to do that
    /// for each.
    pub fn renew_patience(&mut self) {
        self.expected_failures = 0;
    }

    fn has_patience(&self) -> bool {
        self.expected_failures < MOST_EXPECTED_FAILURES
    }

    pub fn visit_cells(&self, visit: &mut impl FnMut(&[Cell])) {
        self.failures
            .iter()
            .flat_map(|failure| &failure.keys)
            .for_each(|key| visit(key.as_slice()));
    }
}

impl Machine {
    /// Notes a first call, and returns the code of its predicate.
    pub(in crate::runtime::engine) fn note_first_call(&mut self, index: usize) -> Pc {
        let progress = &mut self.progress;
        let (probe, call) = progress.call_probes[index];
        progress.fired_calls.push(index);
        progress.fired_failures.drain(..).for_each(FailureProbe::arm);
        progress.reached.extend((!call.is_tentative).then_some(call.goal));
        let goal = &self.locations[call.goal];
        // Backtracking starts new clauses too, so their first goals show no advance.
        progress.advances += u64::from(goal.ordinal > 1 || goal.owner == Owner::Query);
        probe.disarm()
    }

    pub(in crate::runtime::engine) fn note_failure(
        &mut self,
        probe: FailureProbe,
        stretch: Stretch,
    ) {
        let top = self.stack_top(Pc::STOP);
        // SAFETY: these are the continuations of the running goal, without `Pc::STOP`.
        let expects =
            |record: FrameRecord| unsafe { record.continuation.description() }.is_tentative;
        let mut callers = returns(top.current).skip(stretch.has_frame.into()).take(KEPT_FRAMES);
        let is_expected = callers.any(expects);
        self.progress.expected_failures += u32::from(is_expected && self.progress.has_patience());
        if !is_expected || !self.progress.has_patience() {
            probe.disarm();
            self.progress.fired_failures.push(probe);
        }
        if !is_expected {
            self.keep_failure(top, stretch);
        }
    }

    fn keep_failure(&mut self, top: StackTop, stretch: Stretch) {
        let (id, calls) = (stretch.location.expect("a probe has a location"), self.calls());
        let (goal, progress) = (&self.locations[id], &mut self.progress);
        progress.reached.extend(goal.is_shown().then_some(id));
        let arity = goal.unmatched().map_or(0, |callee| callee.key().arity as usize);
        let key = |arg: Cell| {
            matches!(arg.tag(), Tag::Atom | Tag::Int | Tag::Struct | Tag::List).then(|| arg.key())
        };
        let keys = self.memory.arguments(arity).iter().map(|arg| key(arg.resolved())).collect();
        if progress.failures.len() == KEPT_FAILURES {
            progress.failures.pop_front();
        }
        let records = returns(top.current).take(KEPT_FRAMES).collect();
        let advances = progress.advances;
        progress.failures.push_back(NotedFailure { stretch, top, records, keys, calls, advances });
    }

    /// Finishes a block with the code that backtracks for the goal at `location`, after `failure`.
    pub(in crate::runtime::engine) fn finish_failing(
        &mut self,
        mut assembler: Assembler,
        failure: Label,
        location: Option<LocationId>,
    ) -> Pc {
        if location.is_some() {
            assembler.failure_probe(failure, Stretch { location, ..Stretch::default() });
        } else {
            assembler.place(failure);
            assembler.emit(Backtrack);
        }
        assembler.finish(&mut self.code.arena)
    }

    /// The head of a predicate's first clause, if it has one.
    pub(in crate::runtime::engine) fn head_location(
        &mut self,
        callee: Callee,
        role: GoalRole,
    ) -> Option<LocationId> {
        let procedure = self.procedure(callee);
        let first = self.program[procedure].clauses().next().map(|(at, it)| (at, it.span));
        let (module, span) = first.or_else(|| match callee {
            Callee::Defined(id) => Some((self.program.index(id.module), Default::default())),
            _ => None,
        })?;
        Some(self.locate((Owner::Predicate(callee), module), span, role, 0))
    }
}
