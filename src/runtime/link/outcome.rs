//! How a goal ended, in words.

use crate::runtime::builtins::standard::show;
use crate::runtime::engine::{Atom, Cell, Machine, StopReason, Stored, View};

/// The ball of an uncaught exception is cut short below this depth.
const SHOWN_DEPTH: usize = 30;
/// The values in the report of a violation are cut short below this depth.
const CULPRIT_DEPTH: usize = 12;

/// How a goal ended. Each text is ready to print, and may have several lines.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Outcome {
    Success,
    Failure,
    Halt(i32),
    /// An uncaught exception, or output that could not be written.
    Error(String),
    Violation(String),
    /// The run contradicts the analysis: an audit found an optimized check that differs from the
    /// plain one, or code ran that was found dead.
    Disagreement(String),
    Interrupted,
}

impl Outcome {
    /// Flushes the program's output and describes `reason`. Describing a ball empties the heap.
    pub(super) fn of(machine: &mut Machine, reason: &StopReason) -> Outcome {
        let flushed = machine.host.state_mut().flush();
        match (reason, flushed) {
            (StopReason::Uncaught(ball), _) => {
                let ball = load(machine, ball);
                match report_violation(machine, ball) {
                    Some(report) => Outcome::Violation(report),
                    None => Outcome::Error(describe(machine, ball)),
                }
            }
            (StopReason::Disagreement(ball), _) => {
                let ball = load(machine, ball);
                let report = report_violation(machine, ball).unwrap_or_default();
                let check = "the audit found a check that disagrees with the plain deep one";
                Outcome::Disagreement(format!("{check}, at this {report}"))
            }
            (StopReason::Unreachable(place), _) => {
                let place = load(machine, place);
                Outcome::Disagreement(report_unreachable(machine, place))
            }
            (_, Err(lost)) => Outcome::Error(lost),
            (StopReason::Success, _) => Outcome::Success,
            (StopReason::Failure, _) => Outcome::Failure,
            (StopReason::Halt(code), _) => Outcome::Halt(*code),
            (StopReason::Interrupted, _) => Outcome::Interrupted,
        }
    }
}

/// Empties the heap and loads a ball, which fits because it came from the heap.
pub(super) fn load(machine: &mut Machine, ball: &Stored) -> Cell {
    machine.reset();
    machine.load(ball).resolved()
}

fn describe(machine: &mut Machine, ball: Cell) -> String {
    let limit = machine.atom("stack_limit");
    let text = format!("uncaught exception: {}", show(machine, ball, &[], Some(SHOWN_DEPTH)));
    match ball.as_compound(Atom::ERROR).and_then(|[_, context]| context.as_compound::<1>(limit)) {
        Some(_) => format!(
            "{text}\n  the program ran out of memory; --stack-limit sets how much it may use"
        ),
        None => text,
    }
}

/// The lines that describe a ball, if it is a violation.
pub(super) fn report_violation(machine: &mut Machine, ball: Cell) -> Option<String> {
    let [formal, context] = ball.resolved().as_compound(Atom::ERROR)?;
    let [kind, predicate, literal] = formal.as_compound(machine.atom("assertion_violation"))?;
    let [assertion, call] = context.as_compound(machine.atom("context")).unwrap_or([context; 2]);
    let machine = &*machine;
    let text = |term| show(machine, term, &[], Some(CULPRIT_DEPTH));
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
        if let Some(place) = file_and_line(machine, place) {
            report += &format!("\n  {label} {place}");
        }
    }
    Some(report)
}

fn report_unreachable(machine: &Machine, term: Cell) -> String {
    let [predicate, place] = term.as_compound(Atom::MINUS).expect("the engine made this pair");
    let predicate = show(machine, predicate, &[], None);
    let place = file_and_line(machine, place).map(|it| format!(" at {it}")).unwrap_or_default();
    format!(
        "the clause of {predicate}{place} reached a point that the analysis had ruled out\n  \
        proofs and shallow checks rest on that analysis, so the run stops here\n  \
        either a `trust` or `true` assertion is wrong, or this is a bug in ciaobuild\n  \
        `--mode safe-rt --no-shallow` checks `trust`, and rests nothing on the analysis"
    )
}

/// A term such as `call(File, Line)` as `File:Line`.
fn file_and_line(machine: &Machine, place: Cell) -> Option<String> {
    let View::Compound(place) = place.view() else { return None };
    let (2, View::Atom(file)) = (place.arity(), place.arg(0).view()) else { return None };
    Some(format!("{}:{}", machine.text(file), show(machine, place.arg(1), &[], Some(1))))
}
