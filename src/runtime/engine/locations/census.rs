//! What fills the memory, when a program runs out of it.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::Owner;
use super::backtrace::{StackTop, returns};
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
    pub frames: Vec<(Callee, usize)>,
    pub choice_points: Vec<(Callee, usize)>,
}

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
    pub(in crate::runtime::engine) fn census(
        &mut self,
        top: &StackTop,
        memory: MemoryUse,
    ) -> Census {
        self.locations.sort();
        let locations = &self.locations;
        let owner = |id| match locations[id].owner {
            Owner::Predicate(callee) => Some(callee),
            _ => None,
        };
        let frames = ranked(returns(top.current).map(|it| it.continuation), |continuation| {
            owner(locations.before(continuation).location?)
        });
        let choices = top.choice.chain().map(|it| it.record());
        let choices = choices.filter(|record| record.continuation != Pc::STOP);
        // The choice point of a built-in or of a dynamic predicate is known by the goal that made it.
        let choice_points =
            ranked(choices.map(|it| (it.alternative, it.continuation)), |(alternative, next)| {
                locations.at(alternative).location.and_then(owner).or_else(|| {
                    let goal = locations.before(next).location?;
                    locations[goal].callee().or_else(|| owner(goal))
                })
            });
        Census { memory, frames, choice_points }
    }
}

/// Counts the items by their predicates, which are looked up once for each different item.
fn ranked<K: std::hash::Hash + Eq>(
    items: impl Iterator<Item = K>,
    predicate: impl Fn(K) -> Option<Callee>,
) -> Vec<(Callee, usize)> {
    let (mut by_item, mut by_predicate) = (Counts::default(), Counts::default());
    items.for_each(|item| *by_item.entry(item).or_default() += 1);
    for (item, count) in by_item {
        predicate(item).into_iter().for_each(|it| *by_predicate.entry(it).or_default() += count);
    }
    by_predicate.sorted_by(|_, left, _, right| right.cmp(left)).collect()
}
