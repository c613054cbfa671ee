//! What the probes tell of a goal that has failed.

use super::backtrace::Walk;
use super::progress::Event;
use super::{Backtrace, GoalRole, Location, Owner, StackEntry, Stretch};
use crate::base::ir::Callee;
use crate::runtime::engine::terms::Tag;
use crate::runtime::engine::{Cell, Machine};

/// A failure is not taken for the cause if more calls than this came after it.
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
        let events = std::mem::take(&mut self.progress.events);
        let cause = self.cause(events.iter(), &chain);
        let unmatched = cause.as_ref().and_then(|(event, _)| {
            let callee = self.locations[event.stretch.location?].unmatched()?;
            Some((callee, event.keys.iter().map(|&key| self.term_of_key(key)).collect()))
        });
        let cause = cause.map(|(event, walk)| self.fold(event.stretch.location, &walk));
        self.progress.events = events;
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
    fn cause<'e>(
        &mut self,
        events: impl Iterator<Item = &'e Event>,
        furthest: &[Location],
    ) -> Option<(&'e Event, Walk)> {
        let end = self.calls();
        let mut best: Option<(&Event, Walk)> = None;
        for event in events.filter(|it| it.is_failure && end - it.calls <= MOST_CALLS_AFTER_CAUSE) {
            let Stretch { location, .. } = event.stretch;
            let walk = self.walk(&event.top, event.stretch, event.records.iter().copied());
            let is_elsewhere = location.into_iter().chain(walk.goals()).any(|id| {
                let goal = self.locations[id];
                let is_other = |it: &Location| it.owner == goal.owner && *it != goal;
                goal.file.is_some()
                    && goal.role != GoalRole::NoClause
                    && furthest.iter().any(is_other)
            });
            let is_later = best.as_ref().is_none_or(|(best, _)| event.advances > best.advances);
            if !walk.is_tentative && !is_elsewhere && is_later {
                best = Some((event, walk));
            }
        }
        best
    }

    fn term_of_key(&mut self, key: Option<Cell>) -> Cell {
        match key {
            Some(key) if key.tag() == Tag::Functor => self.skeleton(key.name(), key.arity()),
            Some(key) => key,
            None => self.new_variable(),
        }
    }
}
