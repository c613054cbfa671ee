//! Counts that survive backtracking. A counter is a hidden term that no check looks into, and the
//! one term that changes in place.

use crate::runtime::engine::{Cell, Machine, Result};

const NAME: &str = "$counter";

/// `'$new_counter'(Counter)`.
pub fn new(machine: &mut Machine, args: &[Cell]) -> Result<bool> {
    let name = machine.system_atom(NAME);
    let counter = machine.compound(name, &[Cell::small(0)]);
    Ok(machine.unify(args[0], counter))
}

/// `'$bump_counter'(Counter, NewValue)`.
pub fn bump(machine: &mut Machine, args: &[Cell]) -> Result<bool> {
    let count = step(machine, args[0])?;
    Ok(machine.unify(args[1], count))
}

/// Adds one to a counter, and returns its new value.
pub(super) fn step(machine: &mut Machine, counter: Cell) -> Result<Cell> {
    let count = Cell::small(value(machine, counter)? + 1);
    // SAFETY: this is the counter's argument, and a small integer refers to nothing.
    unsafe { *counter.arguments().0 = count };
    Ok(count)
}

pub fn value(machine: &mut Machine, counter: Cell) -> Result<i64> {
    match counter.as_compound(machine.system_atom(NAME)) {
        Some([count]) => Ok(count.small_value()),
        None => Err(machine.mismatch("counter", counter)),
    }
}
