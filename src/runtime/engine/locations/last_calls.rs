//! Works out callers that have left no frame.
//!
//! If a goal called `a`, and the next frame is one of `c`, last calls led from the one to the other.
//! Where the compiled code has only one way to do that, it is the way that was taken.

use rustc_hash::FxHashSet;

use super::{Location, Owner};
use crate::base::ir::Callee;
use crate::runtime::engine::Machine;

/// The most goals that are worked out from each end.
const MOST_STEPS: usize = 8;

struct Edge {
    from: Callee,
    /// `None` if it may lead to any predicate.
    to: Option<Callee>,
    /// `None` for the unknown goals of asserted clauses.
    goal: Option<Location>,
}

pub(super) struct LastCallGraph(Vec<Edge>);

/// The last calls from one predicate to another. Both lists go from the inside outwards.
#[derive(Default)]
pub(super) struct Bridge {
    pub inner: Vec<Location>,
    /// Whether unknown calls lie between the two lists.
    pub has_gap: bool,
    pub outer: Vec<Location>,
}

impl LastCallGraph {
    pub fn of(machine: &Machine) -> LastCallGraph {
        let (locations, mut seen) = (&machine.locations, FxHashSet::default());
        let goals = locations.last_calls.iter().map(|&id| locations[id]);
        let written = goals.filter(|&goal| seen.insert(goal)).filter_map(|goal| {
            let Owner::Predicate(from) = goal.owner else { return None };
            // A wrapper's call of its own clauses leads nowhere new.
            (goal.file.is_some()).then_some(Edge { from, to: goal.callee(), goal: Some(goal) })
        });
        let open = machine.program.procedures().filter(|procedure| {
            procedure.is_dynamic
                || (matches!(procedure.callee, Callee::Builtin(_)) && procedure.meta.is_some())
        });
        let open = open.map(|procedure| Edge { from: procedure.callee, to: None, goal: None });
        LastCallGraph(written.chain(open).collect())
    }

    pub fn bridge(&self, mut from: Callee, mut to: Callee) -> Bridge {
        let (mut bridge, mut passed) = (Bridge::default(), vec![to]);
        // The first entry of `to` came from a predicate that was reached without it.
        while from != to && bridge.inner.len() < MOST_STEPS {
            let is_reached = self.reach(from, &passed);
            let enters = |edge: &&Edge| edge.to.is_none_or(|it| it == to) && is_reached(edge.from);
            let Some((goal, edge)) = only_goal(self.0.iter().filter(enters)) else { break };
            bridge.inner.push(goal);
            to = edge.from;
            passed.push(to);
        }
        // The last exit from `from` went to a predicate that reaches `to` without it.
        passed = vec![from];
        while from != to && bridge.outer.len() < MOST_STEPS {
            let leads_on = |next| self.reach(next, &passed)(to);
            let leaves = |edge: &&Edge| edge.from == from && edge.to.is_none_or(leads_on);
            let Some((goal, edge)) = only_goal(self.0.iter().filter(leaves)) else { break };
            bridge.outer.insert(0, goal);
            let Some(next) = edge.to else { return bridge };
            from = next;
            passed.push(from);
        }
        Bridge { has_gap: from != to, ..bridge }
    }

    /// Tells which predicates last calls can reach from `start`, without entering one of `avoided`.
    fn reach(&self, start: Callee, avoided: &[Callee]) -> impl Fn(Callee) -> bool + use<> {
        let (mut reached, mut waiting, mut is_open) = (FxHashSet::default(), vec![start], false);
        while let Some(next) = waiting.pop().filter(|_| !is_open) {
            if !avoided.contains(&next) && reached.insert(next) {
                for edge in self.0.iter().filter(|edge| edge.from == next) {
                    is_open |= edge.to.is_none();
                    waiting.extend(edge.to);
                }
            }
        }
        let avoided = avoided.to_vec();
        move |callee| !avoided.contains(&callee) && (is_open || reached.contains(&callee))
    }
}

/// The edge and its goal, if there is just one edge and it has a goal.
fn only_goal<'a>(mut edges: impl Iterator<Item = &'a Edge>) -> Option<(Location, &'a Edge)> {
    let edge = edges.next()?;
    Some((edge.goal.filter(|_| edges.next().is_none())?, edge))
}
