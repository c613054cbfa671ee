//! What the probes tell of a goal that has failed.

use super::backtrace::Walk;
use super::progress::NotedFailure;
use super::{Backtrace, GoalRole, Location, Owner, StackEntry};
use crate::base::ir::Callee;
use crate::runtime::engine::terms::Tag;
use crate::runtime::engine::{Cell, Machine};

/// A failure is not taken for the cause if more calls than this came between it and the last one.
const MOST_CALLS_AFTER_CAUSE: u64 = 1000;

pub struct Failure {
    /// The furthest goal of the query, and before it the furthest goal of the predicate that it
    /// calls, and so on, as long as those predicates have no other caller.
    pub furthest: Backtrace,
    /// The stack at the failure that the rest most likely follow from.
    pub cause: Option<Backtrace>,
    /// The user's predicate of which no clause fitted there, with the outermost symbols of the call's
    /// arguments.
    pub unmatched: Option<(Callee, Vec<Cell>)>,
}

impl Machine {
    /// Explains the failure of the last goal. It builds terms on the heap.
    pub fn failure(&mut self) -> Failure {
        self.locations.sort();
        let chain = self.furthest_goals();
        let furthest = Backtrace(chain.iter().rev().map(|&it| (StackEntry::Goal(it), 1)).collect());
        let failures = std::mem::take(&mut self.progress.failures);
        let cause = self.cause(failures.iter(), &chain);
        let unmatched = cause.as_ref().and_then(|(noted, _)| {
            let callee = self.locations[noted.stretch.location?].unmatched()?;
            Some((callee, noted.keys.iter().map(|&key| self.term_of_key(key)).collect()))
        });
        let cause = cause.map(|(noted, walk)| self.fold(noted.stretch.location, &walk));
        self.progress.failures = failures;
        Failure { furthest, cause, unmatched }
    }

    /// From the query inwards.
    fn furthest_goals(&self) -> Vec<Location> {
        let reached = || self.progress.reached.iter().map(|&id| self.locations[id]);
        let is_root = |goal: &Location| !matches!(goal.owner, Owner::Predicate(_));
        let furthest_in = |owner| {
            let goals = reached().filter(|goal| goal.owner == owner && goal.ordinal > 0);
            goals.max_by_key(|goal| (goal.ordinal, goal.span))
        };
        let first = reached().find(is_root).and_then(|root| furthest_in(root.owner));
        // The goals of a predicate with a second caller may have been reached in another call.
        let inside = |caller: &Location| {
            let callee = caller.callee()?;
            let is_only = reached().all(|it| it.callee() != Some(callee) || it == *caller);
            furthest_in(Owner::Predicate(callee)).filter(|_| is_only)
        };
        std::iter::successors(first, inside).collect()
    }

    /// The first failure since the run last got further, among those that no clause expects and that
    /// lie under the furthest goals. What fails after it is mostly alternatives that were left over.
    fn cause<'f>(
        &mut self,
        failures: impl Iterator<Item = &'f NotedFailure>,
        furthest: &[Location],
    ) -> Option<(&'f NotedFailure, Walk)> {
        let mut candidates = Vec::new();
        for failure in failures {
            let walk = self.walk(&failure.top, failure.stretch, failure.records.iter().copied());
            let is_elsewhere = failure.stretch.location.into_iter().chain(walk.goals()).any(|id| {
                let goal = self.locations[id];
                let is_other = |it: &Location| it.owner == goal.owner && *it != goal;
                goal.file.is_some()
                    && goal.role != GoalRole::NoClause
                    && furthest.iter().any(is_other)
            });
            candidates.extend((!is_elsewhere).then_some((failure, walk)));
        }
        let last = candidates.last()?.0;
        candidates.into_iter().find(|(failure, _)| {
            failure.advances == last.advances
                && last.calls - failure.calls <= MOST_CALLS_AFTER_CAUSE
        })
    }

    fn term_of_key(&mut self, key: Option<Cell>) -> Cell {
        match key {
            Some(key) if key.tag() == Tag::Functor => self.skeleton(key.name(), key.arity()),
            Some(key) => key,
            None => self.new_variable(),
        }
    }
}
