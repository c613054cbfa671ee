//! How a goal ended, in words.

use super::report::Reporter;
use crate::runtime::engine::{Cell, Machine, StopReason, Stored};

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
    pub(super) fn of(machine: &mut Machine, reason: &StopReason, reporter: &Reporter) -> Outcome {
        let flushed = machine.host.state_mut().flush();
        match (reason, flushed) {
            (StopReason::Uncaught(uncaught), _) => {
                let ball = load(machine, &uncaught.ball);
                match reporter.violation(machine, ball, Some(uncaught)) {
                    Some(report) => Outcome::Violation(report),
                    None => Outcome::Error(reporter.exception(machine, ball, uncaught)),
                }
            }
            (StopReason::Disagreement(ball), _) => {
                let ball = load(machine, ball);
                let report = reporter.violation(machine, ball, None).unwrap_or_default();
                let check = "the audit found a check that disagrees with the plain deep one";
                Outcome::Disagreement(format!("{check}, at this {report}"))
            }
            (StopReason::Unreachable(place), _) => {
                let place = load(machine, place);
                Outcome::Disagreement(reporter.unreachable(machine, place))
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
