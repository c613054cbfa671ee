//! What fills the memory, when a program runs out of it.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::backtrace::{StackTop, returns};
use super::{Location, Owner};
use crate::base::ir::Callee;
use crate::runtime::engine::Machine;
use crate::runtime::engine::code::Pc;

/// The bytes that count against the stack limit.
#[derive(Clone, Copy, Debug)]
pub struct MemoryUse {
    pub limit: usize,
    pub heap: usize,
    pub stack: usize,
    pub trail: usize,
    /// The answers of unfinished `findall/3` calls.
    pub answers: usize,
}

#[derive(Debug)]
pub struct Census {
    pub memory: MemoryUse,
    /// The predicates with their numbers of frames, the highest first.
    pub frames: Vec<(Holder, usize)>,
    pub choice_points: Vec<(Holder, usize)>,
}

/// A predicate and, if it has no lines of the user's, the goal that called it.
pub type Holder = (Callee, Option<Location>);

type Counts<K> = IndexMap<K, usize, FxBuildHasher>;

impl Machine {
    pub(in crate::runtime::engine) fn memory_use(&self) -> MemoryUse {
        let memory = &self.memory;
        MemoryUse {
            limit: memory.limit,
            heap: memory.heap_bytes(),
            stack: memory.stack_bytes(),
            trail: memory.trail_bytes(),
            answers: self.control.bags.bytes(),
        }
    }

    /// Counts what is on a stack that has not been written to since `top` was taken.
    pub(super) fn census(&mut self, top: &StackTop, memory: MemoryUse) -> Census {
        self.locations.sort();
        let locations = &self.locations;
        let owner = |id| match locations[id].owner {
            Owner::Predicate(callee) => Some(callee),
            _ => None,
        };
        let frames = ranked(returns(top.current).map(|it| it.continuation), |continuation| {
            Some((owner(locations.before(continuation).location?)?, None))
        });
        let choices = top.choice.chain().map(|it| it.record());
        let choices = choices.filter(|record| record.continuation != Pc::STOP);
        let choice_points =
            ranked(choices.map(|it| (it.alternative, it.continuation)), |(alternative, next)| {
                let own = locations.at(alternative).location;
                let caller = locations.before(next).location.map(|id| locations[id]);
                match caller.filter(|goal| goal.is_users() && goal.file.is_some()) {
                    Some(goal) if own.is_none_or(|id| !locations[id].is_users()) => {
                        Some((goal.callee().or_else(|| owner(own?))?, Some(goal)))
                    }
                    _ => Some((owner(own?)?, None)),
                }
            });
        Census { memory, frames, choice_points }
    }
}

/// Counts the items by their predicates, which are looked up once for each different item.
fn ranked<K: std::hash::Hash + Eq>(
    items: impl Iterator<Item = K>,
    predicate: impl Fn(K) -> Option<Holder>,
) -> Vec<(Holder, usize)> {
    let (mut by_item, mut by_predicate) = (Counts::default(), Counts::default());
    items.for_each(|item| *by_item.entry(item).or_default() += 1);
    for (item, count) in by_item {
        predicate(item).into_iter().for_each(|it| *by_predicate.entry(it).or_default() += count);
    }
    by_predicate.sorted_by(|_, left, _, right| right.cmp(left)).collect()
}
