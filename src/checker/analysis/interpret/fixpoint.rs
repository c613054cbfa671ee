//! The answer table, from call patterns to success patterns, and the worklist that brings it to a
//! fixpoint.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::roots::Root;
use super::{Interpreter, TaskContext};
use crate::base::Span;
use crate::base::ir::PredId;
use crate::checker::analysis::Effects;
use crate::checker::analysis::state::{CallPattern, Slot, SuccessPattern};
use crate::checker::types::TypeId;

/// How deeply tasks may run inside one another. Deeper ones wait in the worklist, so that a long
/// chain of calls cannot overflow the stack.
const MAX_NESTING: usize = 200;
/// The limit on a predicate's variants times its clauses. Past it, each new call pattern is widened
/// with the latest variant's.
const CLAUSES_PER_PREDICATE: usize = 160;
/// The limit on variants times clauses for a standard predicate, which serves many unrelated
/// callers.
const CLAUSES_PER_STANDARD_PREDICATE: usize = 4000;
/// How many more variants may be replays than not, before replays are rationed. In a recursive
/// grammar, each round of widening replays every rule with new types, and gains nothing by it.
const SURPLUS_REPLAYS: usize = 128;
/// The replays of a predicate whose types stay exact once replays are rationed.
const RATIONED_REPLAYS: usize = 4;

/// Names a task. Later tasks have greater ids.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct TaskId(usize);

/// The answer table and its worklist.
#[derive(Default)]
pub struct Tasks {
    all: Vec<Task>,
    waiting: BTreeSet<TaskId>,
    nesting: usize,
    /// How many of the tasks are replays of the home module's predicates.
    replays: usize,
    by_pattern: FxHashMap<(PredId, CallPattern), TaskId>,
    by_predicate: FxHashMap<PredId, Vec<TaskId>>,
}

/// One entry of the answer table.
struct Task {
    kind: TaskKind,
    /// The task that first asked for this one.
    parent: Option<TaskId>,
    /// The place of the first call.
    span: Span,
    /// The tasks that have read `result`, and must run again when it grows.
    dependents: BTreeSet<TaskId>,
    is_running: bool,
    result: CallResult,
    /// How often the result has grown.
    growth: u32,
    /// How many widenings of call patterns led to this task's pattern.
    widenings: u32,
}

#[derive(Clone)]
enum TaskKind {
    Root(Root),
    /// A predicate with one call pattern.
    Variant(PredId, CallPattern),
}

/// What a predicate does for one call pattern.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct CallResult {
    /// `None` while no solution has been found.
    pub exit: Option<SuccessPattern>,
    pub effects: Effects,
}

impl Tasks {
    fn add(
        &mut self,
        kind: TaskKind,
        parent: Option<TaskId>,
        span: Span,
        widenings: u32,
    ) -> TaskId {
        let id = TaskId(self.all.len());
        let (dependents, result) = Default::default();
        let is_running = false;
        self.all.push(Task {
            kind,
            parent,
            span,
            dependents,
            is_running,
            result,
            growth: 0,
            widenings,
        });
        self.waiting.insert(id);
        id
    }

    pub fn add_root(&mut self, root: Root, span: Span) {
        self.add(TaskKind::Root(root), None, span, 0);
    }

    pub fn enqueue(&mut self, tasks: impl IntoIterator<Item = TaskId>) {
        self.waiting.extend(tasks);
    }

    /// Whether a new replay of the predicate has to do with coarse types.
    fn rations_replays_of(&self, predicate: PredId) -> bool {
        let variants = self.by_predicate.get(&predicate).into_iter().flatten();
        self.replays > self.all.len() - self.replays + SURPLUS_REPLAYS
            && variants.filter(|&&id| self.pattern(id).is_replay).count() >= RATIONED_REPLAYS
    }

    fn pattern(&self, id: TaskId) -> &CallPattern {
        match &self.all[id.0].kind {
            TaskKind::Variant(_, pattern) => pattern,
            TaskKind::Root(_) => unreachable!("only variants are asked for their pattern"),
        }
    }
}

impl Interpreter<'_, '_> {
    pub(super) fn run_to_fixpoint(&mut self) {
        self.run_to_fixpoint_from(TaskId(0));
    }

    /// Evaluates the waiting tasks from `first` on, the latest first.
    fn run_to_fixpoint_from(&mut self, first: TaskId) {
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
        let kind = task.kind.clone();
        let outer =
            std::mem::replace(&mut self.context, TaskContext::new(Some(id), self.home, task.span));
        match kind {
            TaskKind::Root(root) => self.run_root(&root),
            TaskKind::Variant(predicate, pattern) => {
                self.context.module = predicate.module;
                self.context.is_replay = pattern.is_replay;
                self.context.caller_has_pending = pattern.caller_has_pending;
                let exit = self.run_clauses(predicate, &pattern);
                self.update(id, exit);
            }
        }
        self.context = outer;
        self.tasks.all[id.0].is_running = false;
        self.tasks.nesting -= 1;
    }

    /// Widens the task's result by that of its latest run, and enqueues its dependents if it grew.
    fn update(&mut self, id: TaskId, exit: Option<SuccessPattern>) {
        let task = &self.tasks.all[id.0];
        let (old, growth) = (task.result.clone(), task.growth);
        let exit = match (&old.exit, exit) {
            (Some(old), Some(new)) => Some(self.join_successes(old, &new, Some(growth))),
            (old, new) => new.or_else(|| old.clone()),
        };
        let new = CallResult { exit, effects: old.effects | self.context.effects };
        if new != old {
            let task = &mut self.tasks.all[id.0];
            task.growth += u32::from(new.exit != old.exit);
            task.result = new;
            self.tasks.waiting.extend(&task.dependents);
        }
    }

    /// The join of two success patterns, or their widening if a `round` is given.
    pub(super) fn join_successes(
        &mut self,
        old: &SuccessPattern,
        new: &SuccessPattern,
        round: Option<u32>,
    ) -> SuccessPattern {
        let slots = old.slots.iter().zip(&new.slots).map(|(a, b)| self.join_slots(*a, *b, round));
        let pending = old.pending.iter().zip(&new.pending).map(|pair| match pair {
            (Some(a), Some(b)) if a.is_subterm && !b.is_subterm => Some(*b),
            (a, b) => a.or(*b),
        });
        SuccessPattern { slots: slots.collect(), pending: pending.collect() }
    }

    fn join_slots(&mut self, old: Slot, new: Slot, round: Option<u32>) -> Slot {
        let ty = match round {
            Some(round) => self.widen(old.ty, new.ty, round),
            None => self.join(old.ty, new.ty),
        };
        let free = old.free.zip(new.free).map(|(a, b)| a.max(b));
        let is_subterm = old.is_subterm || new.is_subterm;
        Slot { ty, free, properties: old.properties.common(new.properties), is_subterm }
    }

    /// Looks up or computes the result for a call pattern that covers `pattern`, and returns both.
    /// The result may still grow, so the current task becomes its dependent.
    pub(super) fn call_result(
        &mut self,
        predicate: PredId,
        pattern: CallPattern,
        clause_count: usize,
    ) -> (CallResult, CallPattern) {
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
            self.run_to_fixpoint_from(if id.0 + 1 == later.0 { id } else { later });
        }
        let task = &mut self.tasks.all[id.0];
        task.dependents.extend(self.context.task);
        (task.result.clone(), self.tasks.pattern(id).clone())
    }

    /// Finds or adds the task for a new call pattern. A recursion is unfolded for two patterns, or
    /// four if their types are declared or flat. After that, each pattern is widened with that of
    /// its nearest ancestor.
    fn choose_variant(
        &mut self,
        predicate: PredId,
        wanted: &CallPattern,
        clause_count: usize,
    ) -> TaskId {
        let variants = self.tasks.by_predicate.get(&predicate).map_or(&[][..], Vec::as_slice);
        let has_same_flags = |id: &TaskId| self.tasks.pattern(*id).has_flags_of(wanted);
        let callers = std::iter::successors(self.context.task, |id| self.tasks.all[id.0].parent)
            .take_while(|id| variants.first().is_some_and(|first| first <= id))
            .take(MAX_NESTING);
        let ancestors: Vec<TaskId> = callers
            .filter(|id| variants.binary_search(id).is_ok() && has_same_flags(id))
            .filter(|id| self.tasks.pattern(*id).has_modes_of(wanted))
            .collect();
        let allowance = match predicate.module == self.home {
            true => CLAUSES_PER_PREDICATE,
            false => CLAUSES_PER_STANDARD_PREDICATE,
        };
        let is_simple =
            |slot: &Slot| self.types.is_declared(slot.ty) || self.types.content(slot.ty).depth == 0;
        let max_unfoldings = if wanted.slots.iter().all(is_simple) { 4 } else { 2 };
        let is_own_replay = wanted.is_replay && predicate.module == self.home;
        let is_rationed = is_own_replay && self.tasks.rations_replays_of(predicate);
        let base = if variants.len() * clause_count >= allowance {
            variants.iter().copied().rfind(has_same_flags)
        } else if is_rationed {
            None
        } else {
            ancestors.first().copied().filter(|_| ancestors.len() >= max_unfoldings)
        };

        let mut pattern = wanted.clone();
        let widenings = base.map_or(0, |base| self.tasks.all[base.0].widenings + 1);
        for (position, slot) in pattern.slots.iter_mut().enumerate() {
            let precise: TypeId = slot.ty;
            if is_rationed {
                slot.ty = self.types.coarsen_to_declared(precise);
            }
            if let Some(base) = base {
                let old = self.tasks.pattern(base).slots[position];
                self.findings.subterms_may_leak |= old.is_subterm != slot.is_subterm;
                *slot = self.join_slots(old, *slot, Some(widenings));
            } else if ancestors.is_empty() {
                slot.ty = self.types.limit(slot.ty);
            } else {
                slot.ty = self.types.generalize(slot.ty);
            }
            self.leak_absorbed(precise, slot.ty);
        }
        if let Some(&id) = self.tasks.by_pattern.get(&(predicate, pattern.clone())) {
            return id;
        }
        let kind = TaskKind::Variant(predicate, pattern.clone());
        let id = self.tasks.add(kind, self.context.task, self.context.span, widenings);
        self.tasks.replays += usize::from(is_own_replay);
        self.tasks.by_pattern.insert((predicate, pattern), id);
        self.tasks.by_predicate.entry(predicate).or_default().push(id);
        id
    }
}
