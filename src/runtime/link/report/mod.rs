//! Says what went wrong in a run, and where. `run`, `test` and the top level all print these texts.

mod advice;
mod callers;
mod failure;
mod memory;
mod sentences;

use std::sync::Arc;

use super::abridged::abridged;
use crate::base::ir::PredKey;
use crate::base::{ModuleId, Name, Span};
use crate::runtime::builtins::standard::show;
use crate::runtime::engine::locations::{Location, StackEntry, Uncaught};
use crate::runtime::engine::{Atom, Cell, Machine, View};

/// The most characters of a ball.
const BALL_WIDTH: usize = 1000;
/// The values in the report of a violation are cut short below this depth.
const CULPRIT_DEPTH: usize = 12;

/// What a report needs from the stages that have read the program. By default there is no text.
pub trait ProgramText: Send + Sync {
    /// The path of a file, as the user can open it.
    fn path(&self, file: Name) -> String {
        file.to_string()
    }

    /// The place of a span, and its lines with the span marked.
    fn excerpt(&self, _file: Name, _span: Span, _label: Option<&str>) -> Option<String> {
        None
    }

    /// What `check` advises for a call of an unknown predicate, where these are visible.
    fn advice(&self, _unknown: PredKey, _visible: &[PredKey]) -> Option<String> {
        None
    }
}

impl dyn ProgramText {
    /// `FILE:LINE`, if the goal has one.
    pub(super) fn place(&self, goal: &Location) -> Option<String> {
        Some(format!("{}:{}", self.path(goal.file?), goal.span.line))
    }
}

pub struct NoText;

impl ProgramText for NoText {}

pub struct Reporter {
    pub text: Arc<dyn ProgramText>,
    /// The module of the goals that are read from text.
    pub client: ModuleId,
}

/// A line of a report that starts with a label.
fn labelled(label: &str, text: &str) -> String {
    format!("\n  {:10} {text}", format!("{label}:"))
}

impl Reporter {
    /// Describes an exception that is no violation. `ball` is its ball, loaded.
    pub(super) fn exception(
        &self,
        machine: &mut Machine,
        ball: Cell,
        uncaught: &Uncaught,
    ) -> String {
        let error = ball.as_compound(Atom::ERROR);
        let sentence = error.and_then(|[formal, context]| sentences::of(machine, formal, context));
        let term = abridged(machine, ball, &[], BALL_WIDTH).text;
        let mut report = format!("uncaught exception: {}", sentence.as_ref().unwrap_or(&term));
        report += &self.thrown_at(uncaught);
        if sentence.is_some() {
            report += &labelled("term", &term);
        }
        if let Some(census) = &uncaught.census {
            report += &memory::describe(self, machine, census);
        }
        report += &self.callers(machine, &uncaught.backtrace);
        let help = error.and_then(|parts| self.advice(machine, parts, &uncaught.backtrace));
        report + &help.map(|help| labelled("help", &help)).unwrap_or_default()
    }

    fn thrown_at(&self, uncaught: &Uncaught) -> String {
        let first = uncaught.backtrace.written();
        match uncaught.thrown_again.as_ref().filter(|&again| Some(again) != first) {
            Some(again) => {
                self.excerpt(first, Some("first thrown here"))
                    + &self.excerpt(Some(again), Some("caught, and thrown again"))
            }
            None => self.excerpt(first, None),
        }
    }

    /// Describes a ball, if it is a violation. `uncaught` tells where it was thrown.
    pub(super) fn violation(
        &self,
        machine: &mut Machine,
        ball: Cell,
        uncaught: Option<&Uncaught>,
    ) -> Option<String> {
        let [formal, context] = ball.resolved().as_compound(Atom::ERROR)?;
        let [kind, predicate, literal] = formal.as_compound(machine.atom("assertion_violation"))?;
        let [assertion, call] =
            context.as_compound(machine.atom("context")).unwrap_or([context; 2]);
        let machine = &*machine;
        let text = |term| show(machine, term, &[], Some(CULPRIT_DEPTH));
        let (kind, predicate) = (text(kind), text(predicate));
        let part = match kind.as_str() {
            "calls" => "the precondition of",
            "success" => "a postcondition of",
            "compat" => "a compatibility condition of",
            "comp" => "a computation property of",
            _ => "a check in",
        };
        let mut report = format!("assertion violation ({kind}): {part} {predicate} does not hold");
        report += &labelled("property", &text(literal));
        for (label, place) in [("assertion", assertion), ("call", call)] {
            if let Some(place) = self.file_and_line(machine, place) {
                report += &labelled(label, &place);
            }
        }
        let Some(mut backtrace) = uncaught.map(|it| it.backtrace.clone()) else {
            return Some(report);
        };
        // The ball has the line of the call, even if that was a last call which left no trace.
        let is_listed = |goal: &Location| {
            backtrace.goals().any(|it| (it.file, it.span.line) == (goal.file, goal.span.line))
        };
        let lost = place(machine, call).and_then(|(file, line)| machine.last_call_at(file, line));
        if let Some(goal) = lost.filter(|goal| !is_listed(goal)) {
            backtrace.0.shift_insert(0, StackEntry::Goal(goal), 1);
        }
        report += &self.excerpt(backtrace.written(), None);
        Some(report + &self.callers(machine, &backtrace))
    }

    /// Describes a trap. The term is `Predicate-clause(File, Line)`.
    pub(super) fn unreachable(&self, machine: &Machine, term: Cell) -> String {
        let [predicate, place] = term.as_compound(Atom::MINUS).expect("the engine made this pair");
        let predicate = show(machine, predicate, &[], None);
        let place =
            self.file_and_line(machine, place).map(|it| format!(" at {it}")).unwrap_or_default();
        format!(
            "the clause of {predicate}{place} reached a point that the analysis had ruled out\n  \
            proofs and shallow checks rest on that analysis, so the run stops here\n  \
            either a `trust` or `true` assertion is wrong, or this is a bug in ciaobuild\n  \
            `--mode safe-rt --no-shallow` checks `trust`, and rests nothing on the analysis"
        )
    }

    fn file_and_line(&self, machine: &Machine, term: Cell) -> Option<String> {
        place(machine, term).map(|(file, line)| format!("{}:{line}", self.text.path(file)))
    }
}

/// The parts of a term such as `call(File, Line)`.
fn place(machine: &Machine, term: Cell) -> Option<(Name, u32)> {
    let View::Compound(place) = term.view() else { return None };
    let (2, View::Atom(file)) = (place.arity(), place.arg(0).view()) else { return None };
    Some((Name::new(machine.text(file)), place.arg(1).as_small()?.try_into().ok()?))
}
