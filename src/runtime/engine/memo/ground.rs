//! Remembers which terms are ground.

use super::{DENSE_RUN, Memo, is_sampled};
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
        let (mut passed, mut has_stopped) = (smallvec::SmallVec::<[_; 16]>::new(), false);
        let has_variable = term.any_subterm_within(|part| {
            *steps += 1;
            if !part.is_compound() || !registers.is_on_heap(part) {
                return Some(part.is_var());
            }
            if table.find(part, 0).is_some() {
                has_stopped = true;
                return Some(false);
            }
            if passed.len() < DENSE_RUN || part.tag() == Tag::Struct || is_sampled(part) {
                passed.push((part, table));
            }
            None
        });
        if !has_variable {
            self.record_walk(registers, &passed, has_stopped);
        }
        !has_variable
    }
}
