//! The error of a violated assertion, and its report.

use crate::runtime::builtins::standard::show;
use crate::runtime::engine::{Atom, Cell, Ending, Machine, Raise, Result, View};

/// A report cuts values short below this depth.
const SHOWN_DEPTH: usize = 12;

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
    machine.stop(Ending::Disagreement(stored));
    // The reason that was just given stands, and nothing catches a halt.
    Err(Raise::Halt(0))
}

/// The lines that describe a ball, if it is a violation.
pub fn report(machine: &mut Machine, ball: Cell) -> Option<String> {
    let [formal, context] = ball.resolved().as_compound(Atom::ERROR)?;
    let [kind, predicate, literal] = formal.as_compound(machine.atom("assertion_violation"))?;
    let [assertion, call] = context.as_compound(machine.atom("context")).unwrap_or([context; 2]);
    let machine = &*machine;
    let text = |term| show(machine, term, &[], Some(SHOWN_DEPTH));
    let part = match text(kind).as_str() {
        "calls" => "the precondition of",
        "success" => "a postcondition of",
        "compat" => "a compatibility condition of",
        "comp" => "a computation property of",
        _ => "a check in",
    };
    let mut report =
        format!("assertion violation ({}): {part} {} does not hold", text(kind), text(predicate));
    report += &format!("\n  property:  {}", text(literal));
    for (label, place) in [("assertion:", assertion), ("call:     ", call)] {
        if let View::Compound(place) = place.view()
            && let (2, View::Atom(file)) = (place.arity(), place.arg(0).view())
        {
            report += &format!("\n  {label} {}:{}", machine.text(file), text(place.arg(1)));
        }
    }
    Some(report)
}
