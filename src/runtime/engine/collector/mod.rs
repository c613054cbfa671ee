//! The garbage collector: generational, and sliding, so that variables keep their order.
//!
//! What survives a collection is old. Every choice point is then raised to the end of the old
//! space, so bindings of old variables are trailed, and the trail is the remembered set. A minor
//! collection costs in proportion to what survives it, and to the stack and the trail.

mod atoms;
mod space;

use std::time::{Duration, Instant};

use super::code::Pc;
use super::memory::{WORD, is_binding, trailed_place};
use super::stack::{Choice, Frame, Slot};
use super::{Cell, Machine};
use space::{Bits, Space, set_bits};

/// The least that is allocated between two collections.
const NURSERY_BYTES: usize = 4 << 20;
/// The old space is left alone below this size.
const LEAST_OLD_BYTES: usize = 16 << 20;

pub struct Collector {
    old_end: *mut Cell,
    /// The next collection is a major one if the old space is larger than this.
    old_allowance: usize,
    /// Atoms are collected once the transient ones take more bytes than this.
    atom_allowance: Option<usize>,
    /// Collect at every call, to find roots that are missing.
    pub is_stressed: bool,
    pub collections: u64,
    pub freed_bytes: u64,
    pub time: Duration,
}

impl Collector {
    pub fn new(heap_start: *mut Cell) -> Collector {
        let may_stress = cfg!(any(debug_assertions, feature = "internals"));
        let is_stressed = may_stress && std::env::var_os("CIAOBUILD_GC_STRESS").is_some();
        Collector {
            old_end: heap_start,
            old_allowance: LEAST_OLD_BYTES,
            atom_allowance: Some(if is_stressed { 0 } else { atoms::LEAST_NEW_BYTES }),
            is_stressed,
            collections: 0,
            freed_bytes: 0,
            time: Duration::ZERO,
        }
    }
}

/// Finds each live cell of the stack once.
struct StackWalk {
    start: *mut Cell,
    visited: Bits,
}

impl StackWalk {
    fn is_new(&mut self, place: *mut Cell) -> bool {
        self.visited.insert((place as usize - self.start as usize) / WORD)
    }

    /// Visits a frame's slots, and then its callers, up to one that was visited before.
    fn frames(&mut self, space: &mut Space, mut frame: Frame, mut slots: &[u64]) {
        loop {
            for slot in set_bits(slots).map(Slot::nth) {
                if space.is_target(frame.get(slot)) && self.is_new(frame.place(slot)) {
                    space.add_root(frame.place(slot));
                }
            }
            let record = frame.record();
            if record.continuation == Pc::STOP || !self.is_new((&raw mut *record).cast()) {
                return;
            }
            (frame, slots) = (record.previous, live_slots(record.continuation));
        }
    }
}

fn live_slots<'a>(continuation: Pc) -> &'a [u64] {
    continuation.resumption().slots.expect("a call that returns has a frame")
}

impl Machine {
    pub(super) fn restart_collector(&mut self) {
        self.collector.old_end = self.memory.heap_start;
        self.collector.old_allowance = LEAST_OLD_BYTES;
        self.plan_collection();
    }

    fn bytes_in_use(&self) -> usize {
        let memory = &self.memory;
        memory.heap_bytes()
            + memory.stack_bytes()
            + memory.trail_bytes()
            + self.control.bags.bytes()
    }

    /// Collects if that is due. Returns whether the program is within its limit.
    pub(super) fn make_room(&mut self) -> bool {
        let limit = self.memory.limit;
        if self.are_atoms_due() {
            self.collect(true);
            self.collect_atoms();
        }
        if self.bytes_in_use() >= limit {
            self.collect(true);
            // With less to spare, it would do little else than collect.
            return self.bytes_in_use() < limit - limit / 16;
        }
        if self.collector.is_stressed {
            self.collect(self.collector.collections.is_multiple_of(5));
        } else if self.memory.top > self.memory.collect_at {
            let old_bytes = self.collector.old_end as usize - self.memory.heap_start as usize;
            self.collect(old_bytes > self.collector.old_allowance);
        }
        true
    }

    fn plan_collection(&mut self) {
        let memory = &self.memory;
        let wanted = NURSERY_BYTES.max(memory.stack_bytes() + memory.trail_bytes());
        let spare = memory.limit.saturating_sub(self.bytes_in_use());
        self.memory.collect_at = memory.top.wrapping_add(wanted.min(spare) / WORD);
    }

    /// Only at a poll.
    pub(super) fn collect(&mut self, is_major: bool) {
        let started = Instant::now();
        let start = if is_major { self.memory.heap_start } else { self.collector.old_end };
        let mut choices: Vec<Choice> = self.memory.choice.chain().collect();
        choices.reverse();
        let mut space = Space::new(start, self.memory.top, self.memory.boundary);
        self.find_roots(&mut space, &choices);
        let top = space.compact();
        self.tidy_trail(&space, &choices);
        self.checks.relocate(|place| space.relocated(place));
        choices.iter().for_each(|choice| choice.record().top = top);
        self.collector.freed_bytes += (self.memory.top as usize - top as usize) as u64;
        (self.memory.top, self.memory.boundary, self.collector.old_end) = (top, top, top);
        if is_major {
            self.collector.old_allowance = LEAST_OLD_BYTES.max(2 * self.memory.heap_bytes());
        }
        self.plan_collection();
        self.collector.collections += 1;
        self.collector.time += started.elapsed();
    }

    fn find_roots(&mut self, space: &mut Space, choices: &[Choice]) {
        let memory = &self.memory;
        memory.arguments(memory.live).iter_mut().for_each(|cell| space.add_root(cell));
        let visited = Bits::new(memory.stack_bytes() / WORD);
        let mut stack = StackWalk { start: memory.stack_start, visited };
        stack.frames(space, memory.frame, live_slots(memory.continuation));
        for choice in &choices[1..] {
            choice.saved().iter_mut().for_each(|cell| space.add_root(cell));
            let record = choice.record();
            let own = record.alternative.resumption().slots;
            stack.frames(
                space,
                record.frame,
                own.unwrap_or_else(|| live_slots(record.continuation)),
            );
        }
        let watched = self.checks.watched_end();
        for &entry in memory.trail_since(memory.trail_start).iter().filter(|&&e| is_binding(e)) {
            let place = trailed_place(entry);
            if !space.contains(place) {
                space.add_root(place);
            } else if place < watched {
                // That it is bound matters to a running check, even if nothing refers to it.
                space.keep(place);
            }
        }
    }

    /// Keeps the entries that some choice point would have to undo.
    fn tidy_trail(&mut self, space: &Space, choices: &[Choice]) {
        let start = self.memory.trail_start;
        let entries = self.memory.trail_since(start);
        let position = |choice: &Choice| (choice.record().trail as usize - start as usize) / WORD;
        let mut kept = 0;
        // Failing back to the oldest one ends the goal, so it needs none.
        for (index, choice) in choices.iter().enumerate().skip(1) {
            let end = choices.get(index + 1).map_or(entries.len(), position);
            let segment = position(choice)..end;
            choice.record().trail = start.wrapping_add(kept);
            for at in segment {
                let place = trailed_place(entries[at]);
                if place < choice.record().top && space.survives(place) {
                    entries[kept] = entries[at] - place as usize + space.relocated(place) as usize;
                    kept += 1;
                }
            }
        }
        self.memory.trail = start.wrapping_add(kept);
    }
}
