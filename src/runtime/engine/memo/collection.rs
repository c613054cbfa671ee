//! What a collection does to the entries.
//!
//! An entry lives as long as its node, and keeps no term alive, except for a small one among its
//! values: a float or a pair that the check made has no other owner.

use super::table::{PAGE_SLOTS, SEEN, TableSlot};
use super::{Memo, Table, TrailedSlot};
use crate::runtime::engine::Cell;
use crate::runtime::engine::collector::Space;

/// The entries of nodes outside the collected space whose values lie inside it.
pub struct ChangedSlots(Vec<(Table, TableSlot)>);

fn values(table: Table, slot: TableSlot) -> impl Iterator<Item = Cell> {
    (0..table.width()).map(move |index| slot.value(index))
}

/// Visits each entry whose node lies in the space and is live, from the lowest address up. It drops
/// the other entries of the space.
fn each_live_entry(table: Table, space: &Space, mut visit: impl FnMut(TableSlot, *mut Cell)) {
    let first_page = table.locate(space.start()).0 / PAGE_SLOTS;
    for page in first_page..table.page_count() {
        for (first, mut states) in (page * PAGE_SLOTS..).step_by(8).zip(table.states(page)) {
            if states != 0 && space.is_dead(table.start_of(first)..table.start_of(first + 8)) {
                table.forget_eight(first);
                continue;
            }
            while states != 0 {
                let index = states.trailing_zeros() as usize / 8;
                states &= !(0xff << (8 * index));
                let slot = table.slot(first + index, table.width()).expect("its page is there");
                match table.node_at(first + index, slot.state()) {
                    node if node < space.start() => {}
                    node if space.has_node(node) => visit(slot, node),
                    _ => slot.set_state(0),
                }
            }
        }
    }
}

/// Updates the values of an entry. Returns false if one of them is gone.
fn relocate_values(table: Table, slot: TableSlot, space: &Space) -> bool {
    (0..table.width()).all(|index| {
        space.relocated_term(slot.value(index)).map(|value| slot.set_value(index, value)).is_some()
    })
}

impl Memo {
    /// Runs once the roots are marked. It keeps the small values of live entries, and leaves each
    /// slot of the old space on the trail only once, so that a loop cannot fill the trail.
    pub fn mark_values(&mut self, space: &mut Space, trail: &mut [usize]) -> ChangedSlots {
        let mut changed = Vec::new();
        if self.tables.is_empty() {
            return ChangedSlots(changed);
        }
        let mut seen = Vec::new();
        // The newest one stays: undoing it empties the slot.
        for entry in trail.iter_mut().rev() {
            let Some(trailed) = TrailedSlot::of(*entry).filter(|it| it.id() != 0) else { continue };
            let table = self.tables[trailed.id()];
            if table.start_of(trailed.slot()) >= space.start() {
                continue;
            }
            match table.slot(trailed.slot(), table.width()) {
                Some(slot) if slot.state() != 0 && slot.state() & SEEN == 0 => {
                    slot.set_state(slot.state() | SEEN);
                    seen.push(slot);
                    if table.node_at(trailed.slot(), slot.state()) < space.start()
                        && values(table, slot).any(|value| space.is_target(value))
                    {
                        changed.push((table, slot));
                    }
                }
                _ => *entry = TrailedSlot::NOTHING.0,
            }
        }
        seen.iter().for_each(|slot| slot.set_state(slot.state() & !SEEN));

        let mut wanted: Vec<Cell> =
            changed.iter().flat_map(|&(it, slot)| values(it, slot)).collect();
        for &table in self.tables.iter().filter(|table| table.width() > 0) {
            each_live_entry(table, space, |slot, _| {
                wanted.extend(values(table, slot).filter(|&it| !space.has_term(it)));
            });
        }
        let first = self.first_moving(space);
        for (index, entry) in self.overflow.entries.iter_mut().enumerate().skip(first) {
            if entry.holds(index, trail) && space.has_term(entry.node) {
                wanted.extend(&entry.values);
            } else {
                entry.is_dead = true;
            }
        }
        // SAFETY: the values of an entry that holds are whole terms.
        wanted.into_iter().for_each(|value| unsafe { space.keep_if_small(value) });
        ChangedSlots(changed)
    }

    /// The first overflow entry that may refer to the space.
    fn first_moving(&self, space: &Space) -> usize {
        if self.is_whole_heap(space) { 0 } else { self.overflow.old }
    }

    fn is_whole_heap(&self, space: &Space) -> bool {
        space.start() == self.tables[0].start_of(0)
    }

    /// Notes that the first entries of the trail will never be undone, and are about to be dropped.
    pub fn untrail(&mut self, entries: &[usize]) {
        if self.overflow.entries.is_empty() {
            return;
        }
        for (position, &entry) in entries.iter().enumerate() {
            let trailed = TrailedSlot::of(entry).filter(|trailed| trailed.id() == 0);
            if let Some(entry) = trailed.and_then(|it| self.overflow.entries.get_mut(it.slot())) {
                entry.position = entry.position.filter(|&at| at != position);
            }
        }
    }

    /// What becomes of the trail's entry at `position`, if it is to move to `new_position`. It stays
    /// if its node lies below `top`, and so outlives the choice point that would undo it.
    pub fn retrailed(
        &mut self,
        trailed: TrailedSlot,
        (position, new_position): (usize, usize),
        top: *mut Cell,
        space: &Space,
    ) -> Option<TrailedSlot> {
        let table = self.tables[trailed.id()];
        if trailed.id() == 0 {
            let entry = self.overflow.entries.get_mut(trailed.slot());
            let entry = entry.filter(|it| it.position == Some(position) && !it.is_dead)?;
            let is_new = (top..space.end()).contains(&entry.node.address());
            entry.position = (!is_new).then_some(new_position);
            return entry.position.map(|_| trailed);
        }
        if table.start_of(trailed.slot()) >= top {
            return None;
        }
        let state = table.slot(trailed.slot(), 0)?.state();
        let node = table.node_at(trailed.slot(), state);
        (state != 0 && node < top && space.has_node(node))
            .then(|| TrailedSlot::new(table.id(), table.locate(space.relocated(node)).0))
    }

    /// Moves the entries after their nodes, once the space is compacted and the trail is tidied.
    pub fn relocate(&mut self, space: &Space, changed: ChangedSlots, trail: &mut [usize]) {
        if self.tables.is_empty() {
            return;
        }
        let is_major = self.is_whole_heap(space);
        for (table, slot) in changed.0 {
            if !relocate_values(table, slot, space) {
                slot.set_state(0);
            }
        }
        for &table in &self.tables {
            each_live_entry(table, space, |slot, node| match relocate_values(table, slot, space) {
                true => self.page_bytes += table.move_entry(slot, space.relocated(node)),
                false => slot.set_state(0),
            });
            // The pages of the nursery are about to be used again.
            let first_page =
                if is_major { 0 } else { table.locate(space.end()).0 / PAGE_SLOTS + 1 };
            let is_empty = |page| table.states(page).all(|states| states == 0);
            self.page_bytes -= table.free_pages_from(first_page, is_empty);
        }
        for mut entry in self.overflow.split_off(self.first_moving(space)) {
            let mut cells = std::iter::once(&mut entry.node).chain(&mut entry.values);
            let is_kept = cells.all(|it| space.relocated_term(*it).map(|new| *it = new).is_some());
            if is_kept && !entry.is_dead {
                if let Some(position) = entry.position {
                    trail[position] = TrailedSlot::new(0, self.overflow.entries.len()).0;
                }
                self.overflow.push(entry);
            }
        }
        self.overflow.old = self.overflow.entries.len();
    }
}
