//! The error of a violated assertion.

use indexmap::{IndexMap, IndexSet};

use crate::base::Name;
use crate::base::ir::{ConditionPlace, Term, Violation, ViolationKind};
use crate::runtime::engine::{Atom, Cell, Machine, Raise, Result, StopReason, Stored};

/// The violations that the run has gone on past.
#[derive(Default)]
pub struct Reported {
    /// The conditions that were compiled. Each computation property of an assertion is one.
    conditions: IndexSet<(ConditionPlace, Option<Name>)>,
    /// The broken ones by their index, in the order in which they first broke.
    broken: IndexMap<usize, BrokenCondition>,
}

pub struct BrokenCondition {
    pub count: u64,
    /// The ball that its first violation would have thrown.
    pub first: Stored,
}

impl Reported {
    /// The number by which code names the condition of a violation.
    pub fn condition(&mut self, violation: &Violation) -> Cell {
        let Violation { predicate, kind, assertion: span, .. } = *violation;
        let property = match &violation.literal {
            Term::App(symbol, _) if kind == ViolationKind::Comp => Some(symbol.name),
            _ => None,
        };
        let (index, _) =
            self.conditions.insert_full((ConditionPlace { predicate, kind, span }, property));
        Cell::small(index as i64)
    }

    pub fn visit_cells(&self, visit: &mut impl FnMut(&[Cell])) {
        self.broken.values().for_each(|broken| visit(broken.first.cells()));
    }
}

impl Machine {
    pub fn take_broken_conditions(&mut self) -> Vec<BrokenCondition> {
        self.checks.reported.broken.drain(..).map(|(_, broken)| broken).collect()
    }
}

/// The place of a call, and for how many calls its frame stands.
fn counted(site: Cell) -> (Cell, i64) {
    let pair = site.resolved().as_compound(Atom::MINUS);
    pair.map_or((site, 1), |[site, count]| (site, count.small_value()))
}

/// The site of a waiting frame that an outer one is merged into.
pub fn merged_site(machine: &mut Machine, [inner, outer]: [Cell; 2]) -> Cell {
    let ((site, count), (_, more)) = (counted(inner), counted(outer));
    machine.compound(Atom::MINUS, &[site, Cell::small(count + more)])
}

/// Counts a violation. The last argument is the number of its condition.
pub fn note(machine: &mut Machine, args: &[Cell]) -> Result<bool> {
    let ((site, count), condition) = (counted(args[4]), args[5].small_value() as usize);
    if !machine.checks.reported.broken.contains_key(&condition) {
        let error = error(machine, &[&args[..4], &[site]].concat());
        let first = machine.store(error);
        machine.checks.reported.broken.insert(condition, BrokenCondition { count: 0, first });
    }
    machine.checks.reported.broken[&condition].count += count as u64;
    Ok(true)
}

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
