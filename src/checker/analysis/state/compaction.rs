//! Drops the cells that nothing refers to any more. A state is copied at each branch, so without
//! this the work on a long body, or on many clauses, would grow with the square of their number.

use super::{AbstractCell, AbstractState, Arguments, CellId, TermShape};
use crate::base::ir::Goal;

/// A state of at most this many cells is left as it is.
const MAX_SMALL_STATE: usize = 48;
/// The most finished calls that a compacted state keeps for replay. Each keeps its arguments' cells.
const MAX_REPLAYS: usize = 32;

impl AbstractState {
    /// Compacts a large state before a goal of its clause's body, without the variables that are
    /// dead there. Any `CellId` held outside the state becomes invalid.
    pub fn compact_before(&mut self, goal: &Goal) {
        if self.has_doubled() && self.vars.drop_dead_at(goal) {
            self.compact();
        }
    }

    /// Whether the state is large, and has doubled since it was last compacted. Compacting only then
    /// takes constant time for each cell that is made.
    fn has_doubled(&self) -> bool {
        self.cells.len() > MAX_SMALL_STATE.max(2 * self.compacted_size)
    }

    /// Drops the unreachable cells of a large state. Any `CellId` held outside the state becomes
    /// invalid.
    pub fn compact(&mut self) {
        if !self.has_doubled() {
            return;
        }
        self.replays.drain(..self.replays.len().saturating_sub(MAX_REPLAYS));
        let old = AbstractState {
            cells: std::mem::take(&mut self.cells),
            arguments: std::mem::take(&mut self.arguments),
            ..AbstractState::default()
        };
        let mut copy = Copier { old: &old, moved: vec![None; old.cells.len()], cells: Vec::new() };
        let roots = (self.vars.cells_mut().chain(&mut self.heads))
            .chain(self.pending.iter_mut().map(|pending| &mut pending.term))
            .chain(self.replays.iter_mut().flat_map(|replay| &mut replay.args))
            .chain(self.value_orders.iter_mut().flat_map(|(left, right, _)| [left, right]));
        roots.for_each(|root| *root = copy.forward(*root));
        let mut next = 0;
        while let Some(&cell) = copy.cells.get(next) {
            if let TermShape::Struct(functor, arguments) = cell.shape {
                let moved = Arguments { start: self.arguments.len() as u32, ..arguments };
                self.arguments.extend(old.children(arguments).into_iter().map(|c| copy.forward(c)));
                copy.cells[next].shape = TermShape::Struct(functor, moved);
            }
            next += 1;
        }
        let moved = |cell: CellId| copy.moved[old.find(cell).0 as usize];
        let orders =
            self.orders.iter().filter_map(|&(a, b, known)| Some((moved(a)?, moved(b)?, known)));
        self.orders = orders.collect();
        self.cells = copy.cells;
        self.compacted_size = self.cells.len();
    }
}

/// Copies the reachable cells of a state, as a copying collector does.
struct Copier<'a> {
    old: &'a AbstractState,
    /// The new id of each old cell that has been copied.
    moved: Vec<Option<CellId>>,
    cells: Vec<AbstractCell>,
}

impl Copier<'_> {
    fn forward(&mut self, cell: CellId) -> CellId {
        *self.moved[self.old.find(cell).0 as usize].get_or_insert_with(|| {
            self.cells.push(*self.old.cell(cell));
            CellId(self.cells.len() as u32 - 1)
        })
    }
}
