//! The numbers that unbound variables print as.

use std::cell::RefCell;

use rustc_hash::FxHashMap;

/// When this many variables have a number, the table is emptied. The numbering goes on from where
/// it was.
const CAPACITY: usize = 1 << 22;

/// Numbers variables in the order in which they are first printed. Their heap addresses would
/// differ between checking modes, since checks use the heap too.
#[derive(Default)]
pub struct VariableNumbers(RefCell<(FxHashMap<usize, usize>, usize)>);

impl VariableNumbers {
    pub fn of(&self, place: usize) -> usize {
        let (numbers, count) = &mut *self.0.borrow_mut();
        if numbers.len() == CAPACITY {
            numbers.clear();
        }
        *numbers.entry(place).or_insert_with(|| {
            *count += 1;
            *count
        })
    }
}
