//! The numbers that unbound variables print as.

use std::cell::RefCell;

use rustc_hash::FxHashMap;

/// Past this many, the places are forgotten and the count goes on.
const CAPACITY: usize = 1 << 22;

/// Counts variables in the order in which they are first printed. Their places on the heap would
/// differ between modes, since checks take room there too.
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
