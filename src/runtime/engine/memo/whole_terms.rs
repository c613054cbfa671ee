//! Remembers what built-ins find out about whole terms: that one is ground, and a list's length.

use smallvec::SmallVec;

use super::{Memo, SHORTEST_WALK, is_recorded_at};
use crate::runtime::engine::Cell;
use crate::runtime::engine::memory::Registers;
use crate::runtime::engine::terms::Tag;

impl Memo {
    /// Whether a term is ground. It adds the subterms that it visits to `steps`.
    pub fn is_ground(&mut self, registers: &mut Registers, term: Cell, steps: &mut u64) -> bool {
        if self.ground.is_none() {
            self.ground = self.new_table(registers, 2, (0, 0));
        }
        let Some(table) = self.ground else { return term.is_ground() };
        let (mut passed, mut has_stopped, mut cells) = (SmallVec::<[_; 16]>::new(), false, 0);
        let has_variable = term.any_subterm_within(|part| {
            *steps += 1;
            if !part.is_compound() || !registers.is_on_heap(part) {
                return Some(part.is_var());
            }
            if table.find(part, 0).is_some() {
                has_stopped = true;
                return Some(false);
            }
            cells += usize::from(part.tag() == Tag::List);
            if part.tag() == Tag::Struct || is_recorded_at(cells) {
                passed.push((part, table));
            }
            None
        });
        if !has_variable {
            self.record_walk(registers, &passed, has_stopped);
        }
        !has_variable
    }

    /// The length of a proper list. It adds the cells that it visits to `steps`.
    pub fn length(
        &mut self,
        registers: &mut Registers,
        list: Cell,
        steps: &mut u64,
    ) -> Option<i64> {
        if self.lengths.is_none() {
            self.lengths = self.new_table(registers, 2, (0, 1));
        }
        let (table, mut passed) = (self.lengths?, SmallVec::<[(Cell, i64); 4]>::new());
        let (mut rest, mut count, mut watched) = (list.resolved(), 0, Cell::NIL);
        let recorded = loop {
            if rest.tag() != Tag::List || rest == watched {
                break (rest == Cell::NIL).then_some(None)?;
            }
            if let Some(entry) = table.find(rest, 1) {
                break Some(entry.value(0).small_value());
            }
            if is_recorded_at(count as usize) && registers.is_on_heap(rest) {
                passed.push((rest, count));
            }
            count += 1;
            // Brent's way to notice a cycle.
            if count & (count - 1) == 0 {
                watched = rest;
            }
            rest = rest.word(1).resolved();
        };
        *steps += 1 + count as u64;
        let length = count + recorded.unwrap_or(0);
        if recorded.is_some() || passed.len() >= SHORTEST_WALK {
            for (cell, before) in passed {
                self.record(registers, table, (cell, &[Cell::small(length - before)]), false);
            }
        }
        Some(length)
    }
}
