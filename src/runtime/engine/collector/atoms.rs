//! Frees the atoms that a program made from text, once nothing refers to them.
//!
//! Any word that looks like an atom or a functor cell keeps its atom, so memory is read without
//! regard to its layout. Compiled code is not searched, since it names only permanent atoms.

use fixedbitset::FixedBitSet;

use crate::runtime::engine::memory::WORD;
use crate::runtime::engine::terms::Tag;
use crate::runtime::engine::{Cell, Machine};

/// The fewest bytes that new atoms must take between two collections of atoms.
pub(super) const LEAST_NEW_BYTES: usize = 8 << 20;

impl Machine {
    /// Turns off the collection of atoms, for a caller that holds atoms or stored terms of its own
    /// while goals run.
    pub fn keep_all_atoms(&mut self) {
        self.collector.atom_allowance = None;
    }

    pub(in crate::runtime::engine) fn are_atoms_due(&self) -> bool {
        self.collector
            .atom_allowance
            .is_some_and(|bytes| self.atoms.texts.transient_bytes() > bytes)
    }

    /// Frees the transient atoms that nothing refers to. It may run only at a poll, and frees most
    /// after a major collection.
    pub(super) fn collect_atoms(&mut self) {
        let count = self.atoms.texts.index_limit();
        let (mut is_used, mut words) = (FixedBitSet::with_capacity(count), 0);
        let mut visit = |cells: &[Cell]| {
            words += cells.len();
            for cell in cells {
                if matches!(cell.tag(), Tag::Atom | Tag::Functor) && cell.name().index() < count {
                    is_used.insert(cell.name().index());
                }
            }
        };
        let memory = &self.memory;
        for (start, bytes) in
            [(memory.heap_start, memory.heap_bytes()), (memory.stack_start, memory.stack_bytes())]
        {
            // SAFETY: both ranges are mapped, and any bits are a valid cell to look at.
            visit(unsafe { std::slice::from_raw_parts(start, bytes / WORD) });
        }
        visit(memory.arguments(memory.live));
        self.database.visit_cells(&mut visit);
        self.control.visit_cells(&mut visit);
        self.checks.visit_cells(&mut visit);
        self.progress.visit_cells(&mut visit);
        self.bodies.shapes().for_each(&mut visit);
        self.evaluables.keys().for_each(|&key| visit(&[key]));
        self.atoms.texts.retain_transient(|atom| is_used.contains(atom.index()));
        // The next collection waits for as much new memory as this one had to read.
        let kept = self.atoms.texts.transient_bytes();
        let allowance = kept + LEAST_NEW_BYTES.max(kept + words * WORD);
        self.collector.atom_allowance =
            Some(if self.collector.is_stressed { 0 } else { allowance });
    }
}
