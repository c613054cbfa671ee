//! The records of checks that have passed, for properties and for types on public terms.
//!
//! An entry belongs to a *node*: a compound term, known by its address. It is trailed when it is
//! made, so backtracking drops it before the node is freed or a binding below the node is undone.
//! The collector moves it with its node. Dropping an entry is always safe.

mod collection;
mod lifting;
mod overflow;
mod table;
mod whole_terms;

use rustc_hash::FxHashSet;

pub use lifting::FEWEST_LIFTED;
pub use table::{Table, TableSlot, TrailedSlot};

use super::Cell;
use super::memory::{Registers, WORD};
use overflow::Overflow;

/// The bytes that pages may take beyond their share of the heap.
const FREE_BYTES: usize = 32 << 20;
/// How many times the size of the heap they may take.
const HEAP_SHARE: usize = 4;
/// Along one path through a term, every node is recorded up to this many, and then only a sample.
pub const DENSE_RUN: usize = 64;
/// A walk of a type or of a ground term is not worth recording if it is shorter than this.
const SHORTEST_WALK: usize = 8;

/// Whether a walk records the node that it meets after so many others on one path.
#[inline(always)]
pub fn is_recorded_at(depth: usize) -> bool {
    depth < DENSE_RUN || depth.is_multiple_of(16)
}

/// The owner of all tables.
#[derive(Default)]
pub struct Memo {
    /// The tables by their ids. The first has no pages: it is named by the trail's other entries.
    tables: Vec<Table>,
    page_bytes: usize,
    overflow: Overflow,
    /// The constants of the program's text that are in a type, by the id of its table.
    constants: FxHashSet<(u16, Cell)>,
    /// The tables of ground terms, and of the lengths of lists.
    ground: Option<Table>,
    lengths: Option<Table>,
}

impl Memo {
    /// Makes a table for nodes of about `node_cells`, with so many values in an entry. `None` if
    /// there are too many tables.
    pub fn new_table(
        &mut self,
        registers: &mut Registers,
        node_cells: usize,
        (inputs, outputs): (usize, usize),
    ) -> Option<Table> {
        if self.tables.is_empty() {
            self.tables.extend(Table::create(0, registers.heap_start, 2, (0, 0)));
        }
        let id = self.tables.len();
        self.tables.extend(Table::create(id, registers.heap_start, node_cells, (inputs, outputs)));
        registers.tables = self.tables.as_ptr();
        self.tables.get(id).copied()
    }

    pub fn table(&self, id: usize) -> Table {
        self.tables[id]
    }

    /// Makes an entry in a node's slot, unless memory is short. The node must lie on the heap, and
    /// the values must be resolved and bound.
    pub fn record(
        &mut self,
        registers: &mut Registers,
        table: Table,
        (node, values): (Cell, &[Cell]),
        has_alternatives: bool,
    ) {
        if !table.record(registers, node, values, has_alternatives) {
            let heap_bytes = registers.top as usize - registers.heap_start as usize;
            if self.page_bytes < FREE_BYTES + HEAP_SHARE * heap_bytes {
                self.page_bytes += table.add_page(table.slot_of(node));
                table.record(registers, node, values, has_alternatives);
            }
        }
    }

    /// Whether a table without values has a node, which may be a constant.
    #[inline(always)]
    pub fn contains(&self, registers: &Registers, table: Table, node: Cell) -> bool {
        table.find(node, 0).is_some()
            || !registers.is_on_heap(node) && self.constants.contains(&(table.id(), node))
    }

    /// Records the nodes that a walk has passed, each in a table without values. `has_stopped` tells
    /// that the walk stopped at some entry, and so was short only for that reason.
    pub fn record_walk(
        &mut self,
        registers: &mut Registers,
        nodes: &[(Cell, Table)],
        has_stopped: bool,
    ) {
        if !has_stopped && nodes.len() < SHORTEST_WALK {
            return;
        }
        for &(node, table) in nodes {
            if registers.is_on_heap(node) {
                self.record(registers, table, (node, &[]), false);
            } else {
                self.constants.insert((table.id(), node));
            }
        }
    }

    /// Drops every entry that refers to the heap.
    pub fn clear(&mut self) {
        if self.page_bytes > 0 {
            self.tables.iter().for_each(|table| _ = table.free_pages_from(0, |_| true));
        }
        self.page_bytes = 0;
        self.overflow = Overflow::default();
    }

    /// Visits the values of all entries, and stale words beside them.
    pub fn visit_cells(&self, visit: &mut impl FnMut(&[Cell])) {
        self.tables.iter().for_each(|table| table.visit_values(visit));
        self.overflow.entries.iter().for_each(|entry| visit(&entry.values));
    }
}

impl Drop for Memo {
    fn drop(&mut self) {
        // SAFETY: the machine is being dropped, and with it all code and all entries of the trail.
        self.tables.drain(..).for_each(|table| unsafe { table.destroy() });
    }
}

impl Registers {
    /// Whether a compound term lies on the heap, and is no constant.
    #[inline(always)]
    pub fn is_on_heap(&self, node: Cell) -> bool {
        (self.heap_start..self.top).contains(&node.address())
    }

    /// Whether this call is one of a sample of one in 16. It goes by the count of calls, since an
    /// address would make `check_steps` differ from run to run.
    #[inline(always)]
    pub fn is_sampled(&self) -> bool {
        (self.fuel as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 60 == 0
    }

    fn heap_cells(&self) -> usize {
        (self.top as usize - self.heap_start as usize) / WORD
    }
}
