//! The error of a violated assertion.

use crate::runtime::engine::{Atom, Cell, Machine, Raise, Result, StopReason};

/// Builds the ball of a violation. The arguments are the kind, the predicate, the literal, the
/// assertion's place and the call's.
fn error(machine: &mut Machine, args: &[Cell]) -> Cell {
    let parts =
        [machine.term("assertion_violation", &args[..3]), machine.term("context", &args[3..])];
    let error = machine.compound(Atom::ERROR, &parts);
    machine.public_image(error)
}

pub fn throw(machine: &mut Machine, args: &[Cell]) -> Result<bool> {
    Err(Raise::Throw(error(machine, args)))
}

/// Stops the machine, because an audit has found that two checks disagree.
pub fn disagree(machine: &mut Machine, args: &[Cell]) -> Result<bool> {
    let error = error(machine, args);
    let stored = machine.store(error);
    machine.stop(StopReason::Disagreement(stored));
    // The reason that was just given stands, and nothing catches a halt.
    Err(Raise::Halt(0))
}

/// Ends the run in code that the analysis found dead. The arguments are the predicate and the place
/// of the clause.
pub fn unreachable(machine: &mut Machine, args: &[Cell]) -> Result<bool> {
    let place = machine.term("-", args);
    let stored = machine.store(place);
    machine.stop(StopReason::Unreachable(stored));
    Err(Raise::Halt(0))
}
