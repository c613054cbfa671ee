//! What has filled the memory, as text.

use super::callers::{grouped, predicate_name};
use super::{Reporter, labelled};
use crate::runtime::engine::Machine;
use crate::runtime::engine::locations::{Census, Holder, MemoryUse};

/// How many predicates are named for their frames, and for their choice points.
const MOST_NAMED: usize = 4;

pub(super) fn describe(reporter: &Reporter, machine: &Machine, census: &Census) -> String {
    let MemoryUse { limit, heap, stack, trail, answers } = census.memory;
    let mut parts = [
        (stack, "the stack", "of frames and choice points"),
        (heap, "the heap", "of terms that are still in use"),
        (answers, "findall/3", "of answers"),
        (trail, "the trail", "of bindings that backtracking may undo"),
    ];
    parts.sort_by_key(|&(bytes, ..)| std::cmp::Reverse(bytes));
    let total = heap + stack + trail + answers;
    if total < limit / 2 {
        let text =
            format!("this goal asked for more than the {} that were free", size(limit - total));
        return labelled("memory", &text);
    }
    let is_large = |bytes: usize| bytes >= total / 10;
    let large = parts.iter().filter(|(bytes, ..)| is_large(*bytes));
    let mut text: String = large
        .map(|(bytes, part, what)| {
            labelled("memory", &format!("{part} holds {} {what}", size(*bytes)))
        })
        .collect();
    for (what, counts) in [("frames", &census.frames), ("choice points", &census.choice_points)] {
        // A few frames fill nothing, but many may be what keeps the terms of the heap in use.
        let many = counts.iter().take(MOST_NAMED).filter(|(_, count)| *count >= 100);
        let named = |&((callee, goal), count): &(Holder, usize)| {
            let place = goal.and_then(|goal| reporter.text.place(&goal));
            let place = place.map(|place| format!(", called at {place}")).unwrap_or_default();
            let name = predicate_name(machine, callee);
            labelled("filled by", &format!("{} {what} of {name}{place}", grouped(count)))
        };
        text.extend(many.map(named));
    }
    text
}

fn size(bytes: usize) -> String {
    match bytes >> 20 {
        ..10 => format!("{} KiB", grouped(bytes >> 10)),
        mebibytes => format!("{} MiB", grouped(mebibytes)),
    }
}
