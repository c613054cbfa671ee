//! The run-time half of assertions: regular types, other properties, and violations.

pub(super) mod attempts;
mod history;
mod membership;
pub(super) mod properties;
mod pruning;
pub(super) mod shortcuts;
mod types;
pub(super) mod violation;

pub(super) use types::TypeId;

use super::Cell;
use super::memo::{Memo, Table};

#[derive(Default)]
pub struct Checks {
    types: types::Types,
    /// The properties that are running, the innermost last.
    running_properties: Vec<properties::RunningProperty>,
    /// Room for the quick walk of a type check, kept from one check to the next.
    unmarked: Vec<(Cell, u8)>,
    /// Room for the nodes that a type check enters in tables if it passes.
    unrecorded: Vec<(Cell, Table)>,
    pub memo: Memo,
    attempts: attempts::Attempts,
    pub reported: violation::Reported,
    pub steps: u64,
}

impl Checks {
    /// The address below which lie the variables that some running property must not bind.
    pub fn watched_end(&self) -> *mut Cell {
        self.running_properties.last().map_or(std::ptr::null_mut(), |attempt| attempt.older)
    }

    /// Visits every cell that may name an atom.
    pub fn visit_cells(&self, visit: &mut impl FnMut(&[Cell])) {
        self.memo.visit_cells(visit);
        self.reported.visit_cells(visit);
    }

    pub fn relocate(&mut self, moved: impl Fn(*mut Cell) -> *mut Cell) {
        self.running_properties.iter_mut().for_each(|attempt| attempt.older = moved(attempt.older));
    }
}
