//! Notes which goal each step and each instruction comes from, and lays the probes of a block.

use super::generate::Generator;
use super::lower::Lowerer;
use super::step::{self, Step};
use crate::base::Span;
use crate::runtime::engine::code::native::Run;
use crate::runtime::engine::code::probes::{CallProbe, EntryOffset, FirstCall};
use crate::runtime::engine::code::{Assembler, Label, Pc};
use crate::runtime::engine::locations::progress::ProbedCall;
use crate::runtime::engine::locations::{GoalRole, Location, LocationId, Owner, Stretch};
use crate::runtime::engine::{Cell, Machine};

/// The place in the source that is being lowered.
#[derive(Clone, Copy, Default)]
pub struct Cursor {
    /// `None` for code that is shared, or built at run time. It has no locations.
    pub owner: Option<Owner>,
    pub location: Option<LocationId>,
    /// The span of the last goal, or of the head, and how many goals there have been.
    span: Span,
    goals: u32,
    /// The span of the first goal since this was last taken.
    first: Option<Span>,
}

impl Lowerer<'_> {
    /// Gives the steps that follow a new location.
    pub fn locate(&mut self, span: Span, role: GoalRole) {
        let cursor = &mut self.cursor;
        let Some(owner) = cursor.owner else { return };
        if role != GoalRole::Head {
            cursor.goals += 1;
            cursor.first.get_or_insert(span);
        }
        cursor.span = span;
        cursor.location = Some(self.machine.locate((owner, self.module), span, role, cursor.goals));
    }

    /// Locates a `fail`.
    pub fn locate_fail(&mut self) {
        self.locate(self.cursor.span, GoalRole::Fail);
    }

    /// Lowers some goals, and returns the span from the first to the last.
    pub fn spanning(&mut self, lower: impl FnOnce(&mut Self)) -> Span {
        let outer = self.cursor.first.take();
        lower(self);
        let first = self.cursor.first;
        self.cursor.first = outer.or(first);
        first.unwrap_or(self.cursor.span).to(self.cursor.span)
    }

    /// Locates the failure of a construct without an else branch at its condition, which has begun
    /// after `goals` goals. A goal of the condition that was reached counts as further.
    pub fn locate_condition(&mut self, span: Span, goals: u32) {
        let after = std::mem::replace(&mut self.cursor.goals, goals);
        self.locate(span, GoalRole::InLine);
        self.cursor.goals = after;
    }

    pub fn goals_so_far(&self) -> u32 {
        self.cursor.goals
    }
}

/// The stretches and the probes of the block that is being generated.
#[derive(Default)]
pub struct BlockMap {
    /// The stretch of the current step.
    current: Stretch,
    /// Whether the clause expects that step to fail at times, as in a condition or a failure-driven loop.
    pub is_tentative: bool,
    /// The latest location, which tells the owner of a choice point.
    latest: Option<LocationId>,
    stretches: Vec<(usize, Stretch)>,
    /// For each arm around the current step that has another after it, the positions before which
    /// it expects its head, and its goals, to fail.
    expectations: Vec<[u32; 2]>,
    failures: Vec<(Label, Stretch)>,
    calls: Vec<(EntryOffset, ProbedCall)>,
}

impl Generator<'_> {
    /// Starts the stretch of the step at a position.
    pub fn begin_step(&mut self, location: Option<LocationId>, position: u32) {
        let is_head = location.is_some_and(|id| self.machine.locations[id].role == GoalRole::Head);
        let expects = |ends: &[u32; 2]| position < ends[usize::from(!is_head)];
        self.map.is_tentative = self.map.expectations.iter().any(expects);
        self.begin(Stretch { location, has_frame: self.places.has_frame });
    }

    /// Starts the code that a choice point resumes.
    pub fn begin_alternative(&mut self) {
        self.begin(Stretch { location: self.map.latest, ..Stretch::default() });
    }

    fn begin(&mut self, stretch: Stretch) {
        let map = &mut self.map;
        map.latest = stretch.location.or(map.latest);
        if std::mem::replace(&mut map.current, stretch) != stretch && map.latest.is_some() {
            map.stretches.push((self.assembler.bytes(), stretch));
        }
    }

    /// Starts an arm that takes the positions in `self.rest`, and that `later` arms follow.
    pub fn enter_arm(&mut self, arm: &[Step], later: &[Vec<Step>]) {
        let is_fail = |steps: &Vec<Step>| matches!(steps[..], [ref only] if only.is_fail());
        let goals = match arm.iter().position(Step::is_cut) {
            Some(cut) => step::size(&arm[..cut]),
            None if arm.last().is_some_and(Step::is_fail) => step::size(arm),
            None => 0,
        };
        let has_later = !later.iter().all(is_fail);
        let ends = if has_later { [self.rest.end, self.rest.start + goals] } else { [0; 2] };
        self.map.expectations.push(ends);
    }

    pub fn leave_arm(&mut self) {
        self.map.expectations.pop();
    }

    fn location(&self) -> Option<Location> {
        self.map.current.location.map(|id| self.machine.locations[id])
    }

    /// Where the current step goes if it fails: through a probe, if that is a failure of its clause
    /// that nothing expects.
    pub fn probed_failure(&mut self) -> Label {
        let stretch = self.map.current;
        let is_written = self.location().is_some_and(|goal| goal.file.is_some());
        if self.failure != Label::BACKTRACK || self.map.is_tentative || !is_written {
            return self.failure;
        }
        if self.map.failures.last().is_none_or(|&(_, last)| last != stretch) {
            self.map.failures.push((self.assembler.label(), stretch));
        }
        self.map.failures[self.map.failures.len() - 1].0
    }

    /// The term for the place of the current step, if that is a last call from the user's text into
    /// code without a line there. An error in that code could otherwise not be told its line.
    pub fn site_to_note(&mut self) -> Option<Cell> {
        let goal = self.location().filter(|goal| goal.is_users() && goal.file.is_some())?;
        let is_foreign = match goal.role {
            GoalRole::Call(callee) => self.machine.runs_foreign_code(callee),
            role => role == GoalRole::MetaCall,
        };
        let module = self.machine.program.index(goal.module);
        is_foreign.then(|| self.machine.place_term("call", module, goal.span))
    }

    /// Notes the call that was just emitted.
    pub fn note_call(&mut self, entry: EntryOffset, is_last: bool) {
        let (Some(id), Some(goal)) = (self.map.current.location, self.location()) else { return };
        if is_last {
            self.machine.locations.add_last_call(id);
        }
        if goal.is_shown() {
            self.map
                .calls
                .push((entry, ProbedCall { goal: id, is_tentative: self.map.is_tentative }));
        }
    }
}

impl BlockMap {
    /// Adds the probes to a block, and finishes it.
    pub fn finish(self, mut assembler: Assembler, machine: &mut Machine) -> Pc {
        for &(label, stretch) in &self.failures {
            assembler.failure_probe(label, stretch);
        }
        let mut probes = Vec::new();
        for index in 0..self.calls.len() {
            probes.push(assembler.bytes());
            assembler.emit(Run(FirstCall(machine.progress.next_probe() + index)));
        }
        let bytes = assembler.bytes();
        let block = assembler.finish(&mut machine.code.arena);
        for (&(entry, call), offset) in self.calls.iter().zip(probes) {
            // SAFETY: the offsets are of this block. It has locations, so it is not a shape's.
            let probe = unsafe { CallProbe::new(block, entry, machine.code.arena.link(), offset) };
            machine.progress.add_probe(probe, call);
        }
        if !self.stretches.is_empty() {
            machine.locations.add_block(block, &self.stretches, bytes);
        }
        block
    }
}
