//! Generates alternatives.
//!
//! An arm's leading goals run without a choice point, and go straight to the next arm if they fail.
//! If a cut follows them, no choice point is ever made.

use std::ops::Range;

use super::calls::resumption;
use super::generate::Generator;
use super::places::{Place, Places};
use super::step::{self, Action, Choice, Matching, Operand, Step, Var};
use crate::runtime::engine::code::control::{Commit, Guard, Jump, Trust, Try, Undo};
use crate::runtime::engine::code::{Label, with_array};
use crate::runtime::engine::memory::Reg;
use crate::runtime::engine::stack::{Frame, Resumption, ScopeKind};

/// Where arms meet again.
struct Join {
    label: Label,
    places: Places,
    /// The variables that come to exist in an arm, and are needed afterwards.
    new: Vec<Var>,
    is_in_frame: bool,
    is_reached: bool,
}

/// How an arm's failure reaches the next arm.
struct Fallback {
    places: Places,
    label: Label,
    /// The label of the code that undoes a guard's bindings.
    undo: Option<Label>,
    /// The label that a choice point resumes at, and the registers that it saves.
    resume: Option<(Label, Vec<Reg>)>,
}

impl Generator<'_> {
    pub fn choice(&mut self, choice: &Choice, saved: &[Operand], at: u32, is_tail: bool) -> bool {
        let mut join = (!is_tail && choice.continues).then(|| self.prepare_join(choice));
        let saved = self.inputs(saved);
        if let Some(level) = choice.level {
            self.places.set(level, Place::NEWEST_CHOICE);
        }
        let after = self.rest.clone();
        let depth = self.future.len();
        self.future.extend((!after.is_empty()).then(|| after.clone()));
        let mut later = at + 1..after.start;
        for (index, arm) in choice.arms.iter().enumerate() {
            self.rest = later.start..later.start + step::size(arm);
            later.start = self.rest.end;
            self.enter_arm(arm, &choice.arms[index + 1..]);
            let frame = (self.slots.len(), self.allocations.len(), self.most_slots);
            let (fallback, done) = if index + 1 == choice.arms.len() {
                self.forget_dead();
                (None, 0)
            } else {
                let (fallback, done) = self.open_arm(arm, &later, &saved, choice.scope.is_some());
                (Some(fallback), done)
            };
            let goes_on = self.steps(&arm[done..], is_tail);
            self.leave_arm();
            if is_tail {
                self.close_frames(frame);
            }
            let fallback = fallback.filter(|fallback| fallback.is_reached(self));
            if let Some(join) = join.as_mut().filter(|_| goes_on) {
                self.reach(join);
                if fallback.is_some() {
                    self.assembler.branch(Jump, join.label);
                }
            }
            let Some(fallback) = fallback else { break };
            self.resume(fallback, choice.scope);
        }
        self.future.truncate(depth);
        self.rest = after;
        let Some(join) = join.filter(|join| join.is_reached) else { return false };
        self.assembler.place(join.label);
        self.places = join.places;
        true
    }

    fn forget_dead(&mut self) {
        self.places = self.places_live_from(&self.rest);
    }

    fn places_live_from(&self, steps: &Range<u32>) -> Places {
        let mut places = self.places.clone();
        places.retain(|var| self.is_live_from(var, steps));
        places
    }

    /// Generates an arm up to its commit or its choice point. Returns how many steps that took.
    fn open_arm(
        &mut self,
        arm: &[Step],
        later: &Range<u32>,
        first_saved: &[Reg],
        is_scope: bool,
    ) -> (Fallback, usize) {
        let commit = step::commit_point(arm).filter(|_| !is_scope);
        let mut places = self.places_live_from(later);
        if commit.is_none() {
            places.prefer_slots();
        }
        let held = [first_saved, &places.registers()].concat();
        held.iter().for_each(|&reg| self.places.hold(reg));
        self.forget_dead();
        let label = self.assembler.label();
        let outer = std::mem::replace(&mut self.failure, label);
        let mut fallback = Fallback { places, label, undo: None, resume: None };
        let done = match commit {
            Some(end) => {
                fallback.undo = self.guard(&arm[..end]);
                end
            }
            None => {
                let done = self.leading_tests(arm);
                let resume = self.push_choice_point(&held);
                fallback.resume = Some((resume, held.clone()));
                done
            }
        };
        self.failure = outer;
        held.iter().for_each(|&reg| self.places.release(reg));
        (fallback, done)
    }

    /// Generates the steps before a cut. Returns the label for their failure, if they may leave
    /// bindings to undo.
    fn guard(&mut self, steps: &[Step]) -> Option<Label> {
        let mut undo = None;
        for (index, step) in steps.iter().enumerate() {
            let is_last = index + 1 == steps.len();
            if undo.is_none() && self.may_bind(step) && !(is_last && self.fails_cleanly(step)) {
                self.assembler.emit(Guard);
                self.failure = *undo.insert(self.assembler.label());
            }
            self.step(step, false);
        }
        if undo.is_some() {
            self.assembler.emit(Commit);
        }
        undo
    }

    /// Generates the tests that come before anything is bound. Returns how many steps that took.
    fn leading_tests(&mut self, arm: &[Step]) -> usize {
        let guards = &arm[..arm.iter().take_while(|step| step.is_guard()).count()];
        let is_check = |step: &Step| matches!(step.action, Action::Test(_) | Action::Choice(_));
        let end = guards.iter().rposition(is_check).map_or(0, |last| last + 1);
        for (index, step) in guards[..end].iter().enumerate() {
            if self.may_bind(step) {
                return index;
            }
            self.step(step, false);
        }
        end
    }

    fn may_bind(&self, step: &Step) -> bool {
        let operands = &step.operands;
        match step.action {
            Action::Unify => !operands.iter().any(|&operand| self.is_new(operand)),
            Action::Structure(_, Matching::Known | Matching::Resolved) => {
                !self.are_all_fresh(&operands[1..])
            }
            Action::Structure(..) => !self.is_new(operands[0]),
            _ => !step.is_test(),
        }
    }

    /// Whether the step has bound nothing when it fails.
    fn fails_cleanly(&self, step: &Step) -> bool {
        match step.action {
            Action::Unify => self.atomic_value(step.operands[1]).is_some(),
            Action::Structure(..) => self.are_all_fresh(&step.operands[1..]),
            _ => false,
        }
    }

    fn push_choice_point(&mut self, saved: &[Reg]) -> Label {
        self.save_levels();
        self.reserve(saved.len());
        let resume = self.assembler.label();
        with_array!(saved, [0 1 2 3 4 5 6], |regs| self.assembler.branch(Try(regs), resume), else {
            let regs = self.machine.code.arena.slice(saved);
            self.assembler.branch(Try(regs), resume);
        });
        resume
    }

    fn resume(&mut self, fallback: Fallback, scope: Option<ScopeKind>) {
        if let Some(undo) = fallback.undo {
            self.assembler.place(undo);
            self.assembler.emit(Undo);
        }
        if let Some((resume, saved)) = fallback.resume {
            let resumption = resumption(
                &mut self.machine.code.arena,
                &fallback.places,
                Resumption { scope, ..Resumption::PLAIN },
            );
            self.assembler.place_resumption(resume, resumption);
            self.begin_alternative();
            with_array!(saved, [0 1 2 3 4 5 6], |regs| _ = self.assembler.emit(Trust(regs)), else {
                let regs = self.machine.code.arena.slice(&saved);
                self.assembler.emit(Trust(regs));
            });
        }
        self.assembler.place(fallback.label);
        self.places = fallback.places;
    }

    /// Sizes the frames that an arm in tail position made, and frees its slots for the next arm.
    fn close_frames(&mut self, (slots, allocations, most_before): (usize, usize, usize)) {
        let most = self.most_slots.max(self.slots.len());
        for allocation in self.allocations.split_off(allocations) {
            self.assembler.amend(&allocation).cells = Frame::cells(most) as u32;
        }
        self.slots.truncate(slots);
        // Only a frame that was made before the choice has to fit all of its arms.
        self.most_slots = if allocations == 0 { 0 } else { most.max(most_before) };
    }

    fn prepare_join(&mut self, choice: &Choice) -> Join {
        if choice.calls {
            self.store_live();
        } else if !choice.is_test {
            self.save_levels();
        }
        let mut places = self.places_live_from(&self.rest);
        places.prefer_slots();
        let mut new = Vec::new();
        self.collect_new(choice, &mut new);
        new.sort();
        new.dedup();
        let label = self.assembler.label();
        Join { label, places, new, is_in_frame: choice.calls, is_reached: false }
    }

    fn collect_new(&self, choice: &Choice, new: &mut Vec<Var>) {
        for step in choice.arms.iter().filter(|arm| step::continues(arm)).flatten() {
            let vars = step.operands.iter().filter_map(|operand| operand.as_var());
            new.extend(vars.filter(|&var| self.places.get(var).is_none() && self.is_live(var)));
            if let Action::Choice(inner) = &step.action {
                self.collect_new(inner, new);
            }
        }
    }

    /// Puts the new variables where the code after the choice expects them.
    fn reach(&mut self, join: &mut Join) {
        join.is_reached = true;
        if join.is_in_frame {
            self.store(join.new.iter().copied());
            for &var in &join.new {
                join.places.set(var, Place { reg: None, slot: Some(self.slot(var)) });
            }
            return;
        }
        let mut moves = Vec::new();
        for &var in &join.new {
            let from = self.input(var.into());
            let to = join.places.get(var).and_then(|place| place.reg).unwrap_or_else(|| {
                let argument = self.uses.next_argument(var, self.rest.end).map(Reg::nth);
                let mut candidates =
                    [from].into_iter().chain(argument).chain(join.places.free(self.first_scratch));
                candidates.find(|&reg| join.places.is_free(reg)).expect("registers are unbounded")
            });
            join.places.set(var, Place::in_reg(to));
            self.joined.insert(var, to);
            moves.push((from, to));
        }
        self.move_all(moves);
    }
}

impl Fallback {
    fn is_reached(&self, generator: &Generator) -> bool {
        self.resume.is_some() || self.undo.is_some() || generator.assembler.is_used(self.label)
    }
}
