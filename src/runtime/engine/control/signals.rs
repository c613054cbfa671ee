//! Finding the handler of a signal.

use super::counters;
use crate::runtime::engine::stack::ScopeKind;
use crate::runtime::engine::{Cell, Machine, Result};

/// Finds the closest `intercept/3` that takes a signal and is not already handling one. The
/// arguments are the signal, that call's level and its handler. Pattern and handler are renamed for
/// each signal.
pub fn find_handler(machine: &mut Machine, args: &[Cell]) -> Result<bool> {
    let signal = args[0];
    if signal.is_var() {
        return Err(machine.instantiation_error());
    }
    let mut busy = Vec::new();
    for choice in machine.memory.choice.chain() {
        match choice.open_scope() {
            Some(ScopeKind::Handler) => busy.push(choice.saved(1).resolved()),
            Some(ScopeKind::Intercept) if !busy.contains(&choice.level()) => {
                let pair = choice.saved(1).resolved();
                if machine.can_unify(pair.word(1), signal) {
                    let copy = machine.copy(pair);
                    return Ok(machine.unify(copy.word(1), signal)
                        && machine.unify(args[1], choice.level())
                        && machine.unify(args[2], copy.word(2)));
                }
            }
            Some(ScopeKind::Listener) => {
                let pair = choice.saved(1).resolved();
                if machine.can_unify(pair.word(1), signal) {
                    counters::step(machine, pair.word(2).resolved())?;
                }
            }
            _ => {}
        }
    }
    Ok(false)
}

pub fn unintercepted(machine: &mut Machine, args: &[Cell]) -> Result<bool> {
    Err(machine.error("unintercepted_signal", &[], args))
}
