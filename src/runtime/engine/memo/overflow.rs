//! Further entries for a node whose slot is taken, and entries for constants.
//!
//! `all_less(Tree, K)` meets each subtree with the key of each of its ancestors. Only the calls that
//! took some work are kept here, so that such a property stays within its share of memory.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use super::{Memo, Table, TrailedSlot};
use crate::runtime::engine::Cell;
use crate::runtime::engine::memory::{Memory, WORD};

/// The fewest calls that an entry has to save, while there is room.
const LEAST_WORK: u64 = 16;
/// There may be this many entries, or one for so many cells of the heap if that is more.
const FREE_ENTRIES: usize = 1 << 16;
const CELLS_PER_ENTRY: usize = 16;

pub struct OverflowEntry {
    pub(super) table: u16,
    pub(super) node: Cell,
    /// The inputs, and then the outputs.
    pub values: SmallVec<[Cell; 2]>,
    pub has_alternatives: bool,
    /// The hash of the inputs, which does not change when they move.
    pub(super) fingerprint: u32,
    /// Where the entry is trailed. It holds only while the trail still names it there. `None` if
    /// backtracking cannot make it wrong.
    pub(super) position: Option<usize>,
    /// Whether the running collection has found that the entry is undone, or its node dead.
    pub(super) is_dead: bool,
}

#[derive(Default)]
pub struct Overflow {
    pub(super) entries: Vec<OverflowEntry>,
    index: HashTable<u32>,
    /// The entries before this one have survived a collection, and refer only to the old space.
    pub(super) old: usize,
    /// How often the work that an entry has to save was doubled, for lack of room.
    doublings: u32,
}

fn fingerprint(inputs: &[Cell]) -> u32 {
    inputs.iter().fold(0, |hash, input| FxBuildHasher.hash_one((hash, input.fingerprint())) as u32)
}

fn hash(table: u16, node: Cell, fingerprint: u32) -> u64 {
    FxBuildHasher.hash_one((table, node, fingerprint))
}

impl OverflowEntry {
    fn hash(&self) -> u64 {
        hash(self.table, self.node, self.fingerprint)
    }

    /// Whether backtracking has not undone the entry, which has this index.
    pub(super) fn holds(&self, index: usize, trail: &[usize]) -> bool {
        self.position.is_none_or(|at| trail.get(at) == Some(&TrailedSlot::new(0, index).0))
    }
}

impl Overflow {
    pub(super) fn push(&mut self, entry: OverflowEntry) {
        let (hash, index, entries) = (entry.hash(), self.entries.len() as u32, &self.entries);
        self.index.insert_unique(hash, index, |&known| entries[known as usize].hash());
        self.entries.push(entry);
    }

    /// Removes the entries from `first` on, and returns them.
    pub(super) fn split_off(&mut self, first: usize) -> Vec<OverflowEntry> {
        if first == 0 {
            self.index.clear();
        }
        let removed = self.entries.split_off(first);
        for (index, entry) in (first as u32..).zip(&removed).filter(|_| first > 0) {
            let found = self.index.find_entry(entry.hash(), |&known| known == index);
            found.expect("every entry is in the index").remove();
        }
        self.old = self.old.min(first);
        removed
    }
}

impl Memo {
    pub fn find_overflow(
        &self,
        memory: &Memory,
        table: Table,
        node: Cell,
        inputs: &[Cell],
    ) -> Option<&OverflowEntry> {
        let Overflow { entries, index, .. } = &self.overflow;
        let found = index.find(hash(table.id(), node, fingerprint(inputs)), |&index| {
            let entry = &entries[index as usize];
            (entry.table, entry.node) == (table.id(), node)
                // The values of an entry that was undone may be freed, so this comes first.
                && entry.holds(index as usize, memory.trail_since(memory.trail_start))
                && inputs.iter().zip(&entry.values).all(|(new, old)| new.is_evidently(*old))
        });
        found.map(|&index| &entries[index as usize])
    }

    /// Whether an entry that saves so many calls belongs here.
    pub fn is_worth_overflow(&self, work: u64) -> bool {
        work >= LEAST_WORK << self.overflow.doublings
    }

    pub fn record_overflow(
        &mut self,
        memory: &mut Memory,
        table: Table,
        (node, values): (Cell, &[Cell]),
        has_alternatives: bool,
    ) {
        let (overflow, trail) = (&mut self.overflow, memory.trail_since(memory.trail_start));
        let mut numbered = overflow.entries.iter().enumerate().rev();
        let last = numbered.find(|(index, entry)| entry.holds(*index, trail));
        overflow.split_off(last.map_or(0, |(index, _)| index + 1));
        let most = FREE_ENTRIES.max(memory.heap_cells() / CELLS_PER_ENTRY);
        if overflow.entries.len() >= most {
            *overflow =
                Overflow { doublings: (overflow.doublings + 1).min(6), ..Overflow::default() };
        }
        let is_permanent = !memory.is_on_heap(node) && values.iter().all(|it| !it.is_pointer());
        let position = (!is_permanent).then(|| memory.trail_bytes() / WORD);
        if is_permanent || memory.trail_if_room(TrailedSlot::new(0, overflow.entries.len()).0) {
            let (fingerprint, table) = (fingerprint(&values[..table.inputs()]), table.id());
            let values = values.into();
            overflow.push(OverflowEntry {
                table,
                node,
                values,
                has_alternatives,
                fingerprint,
                position,
                is_dead: false,
            });
        }
    }
}
