//! The garbage collector: generational, and sliding, so that variables keep their order.
//!
//! What survives a collection is old. Every choice point is then raised to the end of the old
//! space, so bindings of old variables are trailed, and the trail is the remembered set. A minor
//! collection costs in proportion to what survives it, and to the stack and the trail.

mod atoms;
mod space;

use std::time::{Duration, Instant};

use fixedbitset::{Block, FixedBitSet};

use super::code::{ArenaRef, Pc};
use super::memo::TrailedSlot;
use super::memory::{Reg, WORD, is_binding, trailed_place};
use super::profile::Profiler;
use super::stack::{ChoicePoint, Frame, Slot};
use super::{Cell, Machine};
pub use space::Space;

/// The fewest bytes that are allocated between two collections.
const NURSERY_BYTES: usize = 4 << 20;
/// The old space is not collected while it is smaller than this.
const LEAST_OLD_BYTES: usize = 16 << 20;

pub struct Collector {
    old_end: *mut Cell,
    /// The next collection is a major one if the old space is larger than this.
    old_allowance: usize,
    /// A collection is due once the trail grows past this, as remembered checks alone can make it.
    trail_allowance: usize,
    /// Atoms are collected once the transient ones take more bytes than this.
    atom_allowance: Option<usize>,
    /// Whether to collect at every call, to find roots that are missing.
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
            trail_allowance: NURSERY_BYTES,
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
    visited: FixedBitSet,
}

impl StackWalk {
    fn is_new(&mut self, place: *mut Cell) -> bool {
        !self.visited.put((place as usize - self.start as usize) / WORD)
    }

    /// Visits a frame's slots, and then its callers, up to one that was visited before.
    fn frames(&mut self, space: &mut Space, mut frame: Frame, mut slots: ArenaRef<[Block]>) {
        loop {
            for slot in Slot::all_in(&slots) {
                if space.is_target(frame.get(slot)) && self.is_new(frame.place(slot)) {
                    // SAFETY: a live slot holds a term, and this one was not visited before.
                    unsafe { space.add_root(frame.place(slot)) };
                }
            }
            let record = frame.record();
            if record.continuation == Pc::STOP || !self.is_new(frame.record_place().cast()) {
                return;
            }
            // SAFETY: this is a frame's continuation, and it is not `Pc::STOP`.
            (frame, slots) = (record.previous, unsafe { live_slots(record.continuation) });
        }
    }
}

/// The slots that are live when a call returns to `continuation`.
///
/// # Safety
///
/// `continuation` must be one, and not [`Pc::STOP`].
unsafe fn live_slots(continuation: Pc) -> ArenaRef<[Block]> {
    // SAFETY: the caller vouches for it.
    unsafe { continuation.description() }.slots.expect("a call that returns has a frame")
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
        } else if self.memory.top > self.memory.collect_at
            || self.memory.trail_bytes() > self.collector.trail_allowance
        {
            let old_bytes = self.collector.old_end as usize - self.memory.heap_start as usize;
            self.collect(old_bytes > self.collector.old_allowance);
        }
        true
    }

    fn plan_collection(&mut self) {
        let memory = &self.memory;
        let wanted = NURSERY_BYTES.max(memory.stack_bytes() + memory.trail_bytes());
        let spare = memory.limit.saturating_sub(self.bytes_in_use());
        self.collector.trail_allowance = memory.trail_bytes() + wanted;
        self.memory.collect_at = memory.top.wrapping_add(wanted.min(spare) / WORD);
    }

    /// Collects the whole heap, or only what is new since the last collection. It may run only
    /// between two calls, where `live` says which registers hold terms.
    pub(super) fn collect(&mut self, is_major: bool) {
        let started = Instant::now();
        let end_in_profile = self.profiler.as_mut().map(Profiler::begin_collection);
        let start = if is_major { self.memory.heap_start } else { self.collector.old_end };
        let mut choices: Vec<ChoicePoint> = self.memory.choice.chain().collect();
        choices.reverse();
        // SAFETY: between two calls the heap holds whole terms, and the old space ends between two.
        let mut space = unsafe { Space::new(start, self.memory.top, self.memory.boundary) };
        self.find_roots(&mut space, &choices);
        let changed = self.checks.memo.mark_values(&mut space, self.memory.trail_mut());
        let top = space.compact();
        self.tidy_trail(&space, &choices);
        self.checks.memo.relocate(&space, changed, self.memory.trail_mut());
        self.checks.relocate(|place| space.relocated(place));
        // SAFETY: these choice points exist, and no reference to their records is held.
        choices.iter().for_each(|choice| unsafe { (*choice.record_place()).top = top });
        self.collector.freed_bytes += (self.memory.top as usize - top as usize) as u64;
        (self.memory.top, self.memory.boundary, self.collector.old_end) = (top, top, top);
        if is_major {
            self.collector.old_allowance = LEAST_OLD_BYTES.max(2 * self.memory.heap_bytes());
        }
        self.plan_collection();
        self.collector.collections += 1;
        self.collector.time += started.elapsed();
        end_in_profile.into_iter().for_each(|end| end());
    }

    fn find_roots(&mut self, space: &mut Space, choices: &[ChoicePoint]) {
        let memory = &self.memory;
        for reg in (0..memory.live).map(Reg::nth) {
            // SAFETY: a live register holds a term.
            unsafe { space.add_root(reg.place(memory.registers)) };
        }
        let visited = FixedBitSet::with_capacity(memory.stack_bytes() / WORD + 1);
        let mut stack = StackWalk { start: memory.stack_start, visited };
        // SAFETY: a running goal returns to an instruction, at last to the one that reports
        // success.
        stack.frames(space, memory.frame, unsafe { live_slots(memory.continuation) });
        for choice in &choices[1..] {
            let count = choice.saved_count();
            for index in 0..count {
                // SAFETY: each saved cell holds a term, and belongs to this choice point alone.
                unsafe { space.add_root(choice.last_saved(count).add(index)) };
            }
            let record = choice.record();
            // SAFETY: only the oldest choice point, which is left out, continues at `Pc::STOP`.
            let callers = || unsafe { live_slots(record.continuation) };
            stack.frames(space, record.frame, choice.resumption().slots.unwrap_or_else(callers));
        }
        let watched = self.checks.watched_end();
        for &entry in memory.trail_since(memory.trail_start).iter().filter(|&&e| is_binding(e)) {
            let place = trailed_place(entry);
            if !space.contains(place) {
                // SAFETY: this is a bound variable of the old space, and a binding is trailed once.
                unsafe { space.add_root(place) };
            } else if place < watched {
                // That it is bound matters to a running check, even if nothing refers to it.
                // SAFETY: this is a bound variable in the space.
                unsafe { space.keep(place) };
            }
        }
    }

    /// Drops the trail entries that no choice point would have to undo, and relocates the others.
    fn tidy_trail(&mut self, space: &Space, choices: &[ChoicePoint]) {
        let start = self.memory.trail_start;
        let entries = self.memory.trail_mut();
        let position =
            |choice: &ChoicePoint| (choice.record().trail as usize - start as usize) / WORD;
        let mut kept = 0;
        // Failing back to the oldest one ends the goal, so it needs none.
        let needless = choices.get(1).map_or(entries.len(), position);
        self.checks.memo.untrail(&entries[..needless]);
        for (index, choice) in choices.iter().enumerate().skip(1) {
            let end = choices.get(index + 1).map_or(entries.len(), position);
            let segment = position(choice)..end;
            // SAFETY: the choice point exists, and no reference to its record is held.
            unsafe { (*choice.record_place()).trail = start.wrapping_add(kept) };
            for at in segment {
                if let Some(trailed) = TrailedSlot::of(entries[at]) {
                    let top = choice.record().top;
                    if let Some(moved) = self.checks.memo.retrailed(trailed, (at, kept), top, space)
                    {
                        entries[kept] = moved.0;
                        kept += 1;
                    }
                    continue;
                }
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
