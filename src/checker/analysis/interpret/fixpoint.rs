//! The table of call patterns, and the worklist that brings it to a fixpoint.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::roots::Root;
use super::{Frame, Interpreter};
use crate::base::Span;
use crate::base::ir::PredId;
use crate::checker::analysis::Effects;
use crate::checker::analysis::state::{CallPattern, ExitPattern, Slot};
use crate::checker::types::TypeId;

/// Deeper tasks wait in the worklist, so that a long chain of calls cannot overflow the stack.
const MAX_NESTING: usize = 200;
/// How many clauses of one predicate are analysed, over all its patterns, before those are merged.
const CLAUSES_PER_PREDICATE: usize = 160;
/// A standard predicate serves many unrelated callers.
const CLAUSES_PER_STANDARD_PREDICATE: usize = 4000;

/// Later tasks have greater ids.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct TaskId(usize);

#[derive(Default)]
pub struct Tasks {
    all: Vec<Task>,
    waiting: BTreeSet<TaskId>,
    nesting: usize,
    by_pattern: FxHashMap<(PredId, CallPattern), TaskId>,
    by_predicate: FxHashMap<PredId, Vec<TaskId>>,
}

struct Task {
    work: Work,
    /// The task that first asked for it, and the place.
    parent: Option<TaskId>,
    span: Span,
    readers: BTreeSet<TaskId>,
    is_running: bool,
    result: Behaviour,
    /// How often the result has grown.
    growth: u32,
    /// How often the pattern was widened to get here.
    widenings: u32,
}

#[derive(Clone)]
enum Work {
    Root(Root),
    Variant(PredId, CallPattern),
}

/// What a predicate does when it is called in some pattern.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Behaviour {
    pub exit: Option<ExitPattern>,
    pub effects: Effects,
}

impl Tasks {
    fn add(&mut self, work: Work, parent: Option<TaskId>, span: Span, widenings: u32) -> TaskId {
        let id = TaskId(self.all.len());
        let (readers, result) = Default::default();
        let is_running = false;
        self.all.push(Task {
            work,
            parent,
            span,
            readers,
            is_running,
            result,
            growth: 0,
            widenings,
        });
        self.waiting.insert(id);
        id
    }

    pub fn add_root(&mut self, root: Root, span: Span) {
        self.add(Work::Root(root), None, span, 0);
    }

    pub fn wake(&mut self, tasks: impl IntoIterator<Item = TaskId>) {
        self.waiting.extend(tasks);
    }

    fn pattern(&self, id: TaskId) -> &CallPattern {
        match &self.all[id.0].work {
            Work::Variant(_, pattern) => pattern,
            Work::Root(_) => unreachable!("only variants are asked for their pattern"),
        }
    }
}

impl Interpreter<'_, '_> {
    pub(super) fn settle(&mut self) {
        self.settle_from(TaskId(0));
    }

    /// Evaluates the waiting tasks from `first` on, the latest first.
    fn settle_from(&mut self, first: TaskId) {
        while !self.is_exhausted() {
            let mut waiting = self.tasks.waiting.range(first..).rev();
            let Some(&id) = waiting.find(|id| !self.tasks.all[id.0].is_running) else { break };
            self.run_task(id);
        }
    }

    fn run_task(&mut self, id: TaskId) {
        self.tasks.waiting.remove(&id);
        self.tasks.nesting += 1;
        let task = &mut self.tasks.all[id.0];
        task.is_running = true;
        let work = task.work.clone();
        let outer = std::mem::replace(&mut self.frame, Frame::new(Some(id), self.home, task.span));
        match work {
            Work::Root(root) => self.run_root(&root),
            Work::Variant(predicate, pattern) => {
                self.frame.module = predicate.module;
                self.frame.in_hindsight = pattern.in_hindsight;
                self.frame.under_construction = pattern.under_construction;
                let exit = self.run_clauses(predicate, &pattern);
                self.update(id, exit);
            }
        }
        self.frame = outer;
        self.tasks.all[id.0].is_running = false;
        self.tasks.nesting -= 1;
    }

    fn update(&mut self, id: TaskId, exit: Option<ExitPattern>) {
        let task = &self.tasks.all[id.0];
        let (old, growth) = (task.result.clone(), task.growth);
        let exit = match (&old.exit, exit) {
            (Some(old), Some(new)) => Some(self.join_exits(old, &new, Some(growth))),
            (old, new) => new.or_else(|| old.clone()),
        };
        let new = Behaviour { exit, effects: old.effects | self.frame.effects };
        if new != old {
            let task = &mut self.tasks.all[id.0];
            task.growth += u32::from(new.exit != old.exit);
            task.result = new;
            self.tasks.waiting.extend(&task.readers);
        }
    }

    /// Widens if it is given a round.
    pub(super) fn join_exits(
        &mut self,
        old: &ExitPattern,
        new: &ExitPattern,
        round: Option<u32>,
    ) -> ExitPattern {
        let slots = old.slots.iter().zip(&new.slots).map(|(a, b)| self.join_slots(*a, *b, round));
        let pending = old.pending.iter().zip(&new.pending).map(|pair| match pair {
            (Some(a), Some(b)) if a.is_part && !b.is_part => Some(*b),
            (a, b) => a.or(*b),
        });
        ExitPattern { slots: slots.collect(), pending: pending.collect() }
    }

    fn join_slots(&mut self, old: Slot, new: Slot, round: Option<u32>) -> Slot {
        let ty = match round {
            Some(round) => self.widen(old.ty, new.ty, round),
            None => self.join(old.ty, new.ty),
        };
        let free = old.free.zip(new.free).map(|(a, b)| a.max(b));
        let is_part = old.is_part || new.is_part;
        Slot { ty, free, facts: old.facts.common(new.facts), is_part }
    }

    /// The behaviour of a pattern that covers the given one, and that pattern.
    pub(super) fn behaviour(
        &mut self,
        predicate: PredId,
        pattern: CallPattern,
        clause_count: usize,
    ) -> (Behaviour, CallPattern) {
        let key = (predicate, pattern);
        let id = match self.tasks.by_pattern.get(&key) {
            Some(&id) => id,
            None => {
                let id = self.choose_variant(predicate, &key.1, clause_count);
                self.tasks.by_pattern.insert(key, id);
                id
            }
        };
        let is_due = self.tasks.waiting.contains(&id) && !self.tasks.all[id.0].is_running;
        if is_due && self.tasks.nesting < MAX_NESTING {
            let later = TaskId(self.tasks.all.len());
            self.run_task(id);
            self.settle_from(if id.0 + 1 == later.0 { id } else { later });
        }
        let task = &mut self.tasks.all[id.0];
        task.readers.extend(self.frame.task);
        (task.result.clone(), self.tasks.pattern(id).clone())
    }

    /// A recursion gets a pattern or two of its own, and is then widened along its chain of callers.
    fn choose_variant(
        &mut self,
        predicate: PredId,
        wanted: &CallPattern,
        clause_count: usize,
    ) -> TaskId {
        let siblings = self.tasks.by_predicate.get(&predicate).map_or(&[][..], Vec::as_slice);
        let is_kin = |id: &TaskId| self.tasks.pattern(*id).has_context_of(wanted);
        let callers = std::iter::successors(self.frame.task, |id| self.tasks.all[id.0].parent)
            .take_while(|id| siblings.first().is_some_and(|first| first <= id))
            .take(MAX_NESTING);
        let ancestors: Vec<TaskId> = callers
            .filter(|id| siblings.binary_search(id).is_ok() && is_kin(id))
            .filter(|id| self.tasks.pattern(*id).has_modes_of(wanted))
            .collect();
        let allowance = match predicate.module == self.home {
            true => CLAUSES_PER_PREDICATE,
            false => CLAUSES_PER_STANDARD_PREDICATE,
        };
        let is_simple =
            |slot: &Slot| self.types.is_declared(slot.ty) || self.types.content(slot.ty).depth == 0;
        let patience = if wanted.slots.iter().all(is_simple) { 4 } else { 2 };
        let base = if siblings.len() * clause_count >= allowance {
            siblings.iter().copied().rfind(is_kin)
        } else {
            ancestors.first().copied().filter(|_| ancestors.len() >= patience)
        };

        let mut pattern = wanted.clone();
        let widenings = base.map_or(0, |base| self.tasks.all[base.0].widenings + 1);
        for (position, slot) in pattern.slots.iter_mut().enumerate() {
            let precise: TypeId = slot.ty;
            if let Some(base) = base {
                let old = self.tasks.pattern(base).slots[position];
                self.findings.parts_may_leak |= old.is_part != slot.is_part;
                *slot = self.join_slots(old, *slot, Some(widenings));
            } else if ancestors.is_empty() {
                slot.ty = self.types.limit(precise);
            } else {
                slot.ty = self.types.generalize(precise);
            }
            self.absorb(precise, slot.ty);
        }
        if let Some(&id) = self.tasks.by_pattern.get(&(predicate, pattern.clone())) {
            return id;
        }
        let work = Work::Variant(predicate, pattern.clone());
        let id = self.tasks.add(work, self.frame.task, self.frame.span, widenings);
        self.tasks.by_pattern.insert((predicate, pattern), id);
        self.tasks.by_predicate.entry(predicate).or_default().push(id);
        id
    }
}
