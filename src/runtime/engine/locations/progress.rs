//! Notes how far a run gets, with probes that take themselves out of the code.
//!
//! A call in the user's text first goes to a probe, which points the call at its predicate. A goal
//! that fails goes to a probe, which becomes a plain `Backtrack`. Those are put back each time that
//! a call is made for the first time. So a loop that does nothing new runs no probe.

use std::collections::VecDeque;

use smallvec::SmallVec;

use super::backtrace::{StackTop, returns};
use super::{GoalRole, LocationId, Owner, Stretch};
use crate::base::ir::Callee;
use crate::runtime::engine::code::probes::{CallProbe, FailureProbe};
use crate::runtime::engine::code::{Assembler, Instruction, Label, Pc};
use crate::runtime::engine::stack::FrameRecord;
use crate::runtime::engine::terms::Tag;
use crate::runtime::engine::{Cell, Machine};

/// How many of the latest events are kept, and how many frames of each.
const KEPT_EVENTS: usize = 32;
const KEPT_FRAMES: usize = 32;

/// A probe that has fired.
pub(super) struct Event {
    pub stretch: Stretch,
    pub is_failure: bool,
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
    call_probes: Vec<(CallProbe, Stretch)>,
    fired_calls: Vec<usize>,
    fired_failures: Vec<FailureProbe>,
    /// The goals that were called or have failed, other than tentatively. Some are here twice.
    pub(super) reached: Vec<LocationId>,
    pub(super) events: VecDeque<Event>,
    advances: u64,
}

impl Progress {
    /// The number that the next call probe gets.
    pub fn next_probe(&self) -> usize {
        self.call_probes.len()
    }

    pub fn add_probe(&mut self, probe: CallProbe, stretch: Stretch) {
        probe.arm();
        self.call_probes.push((probe, stretch));
    }

    /// Forgets the last goal, and puts every probe back.
    pub fn restart(&mut self) {
        self.fired_calls.drain(..).for_each(|index| self.call_probes[index].0.arm());
        self.fired_failures.drain(..).for_each(FailureProbe::arm);
        self.reached.clear();
        self.events.clear();
    }

    pub fn visit_cells(&self, visit: &mut impl FnMut(&[Cell])) {
        self.events.iter().flat_map(|event| &event.keys).for_each(|key| visit(key.as_slice()));
    }
}

impl Machine {
    /// Notes a first call, and returns the code of its predicate.
    pub(in crate::runtime::engine) fn note_first_call(&mut self, index: usize) -> Pc {
        let progress = &mut self.progress;
        let (probe, stretch) = progress.call_probes[index];
        progress.fired_calls.push(index);
        progress.fired_failures.drain(..).for_each(FailureProbe::arm);
        let goal = &self.locations[stretch.location.expect("a probe has a location")];
        // Backtracking starts new clauses too, so their first goals show no advance.
        progress.advances += u64::from(goal.ordinal > 1 || goal.owner == Owner::Query);
        self.note_event(stretch, false);
        probe.disarm()
    }

    pub(in crate::runtime::engine) fn note_failure(
        &mut self,
        probe: FailureProbe,
        stretch: Stretch,
    ) {
        probe.disarm();
        self.progress.fired_failures.push(probe);
        self.note_event(stretch, true);
    }

    fn note_event(&mut self, stretch: Stretch, is_failure: bool) {
        let (top, calls) = (self.stack_top(Pc::STOP), self.calls());
        let id = stretch.location.expect("a probe has a location");
        let (goal, progress) = (&self.locations[id], &mut self.progress);
        if !stretch.is_tentative && goal.is_shown() {
            progress.reached.push(id);
        }
        let arity = goal.unmatched().map_or(0, |callee| callee.key().arity as usize);
        let key = |arg: Cell| {
            matches!(arg.tag(), Tag::Atom | Tag::Int | Tag::Struct | Tag::List).then(|| arg.key())
        };
        let keys = self.memory.arguments(arity).iter().map(|arg| key(arg.resolved())).collect();
        let oldest = (progress.events.len() == KEPT_EVENTS).then(|| progress.events.pop_front());
        let mut records = oldest.flatten().map(|event| event.records).unwrap_or_default();
        records.clear();
        records.extend(returns(top.current).take(KEPT_FRAMES));
        let advances = progress.advances;
        progress.events.push_back(Event {
            stretch,
            is_failure,
            top,
            records,
            keys,
            calls,
            advances,
        });
    }

    /// A block of one instruction, whose failure is that of the goal at `location`.
    pub(in crate::runtime::engine) fn failing_at(
        &mut self,
        location: Option<LocationId>,
        instruction: impl Instruction,
    ) -> Pc {
        let mut assembler = Assembler::new();
        let failure = if location.is_some() { assembler.label() } else { Label::BACKTRACK };
        assembler.branch(instruction, failure);
        if location.is_some() {
            assembler.failure_probe(failure, Stretch { location, ..Stretch::default() });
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
