//! Traps in the code that the analysis found dead.
//!
//! Such code was not analysed, so if it ran it could leak any term and call anything, and void every
//! proof and shallow check. A trap ends the run instead. Where the analysis is right, a trap must
//! change nothing: it never follows a last call, and it stands behind the tests and the cut by
//! which the engine selects a clause.

use crate::base::ir::{Callee, Clause, ClausePlace, Goal, PredId, PredKey};
use crate::base::object::MOST_COMPILED_FACTS;
use crate::checker::analysis::{Analysis, ReachedGoals};
use crate::front::resolve::Definition;
use crate::runtime::{self, Effect, Signature, Solutions};

/// Adds traps to `clauses`, which are a copy of the definition's with the same structure.
pub fn add_traps(id: PredId, definition: &Definition, clauses: &mut [Clause], analysis: &Analysis) {
    // A check of compatibility runs a regular type's clauses, of which the analysis sees only the type.
    if analysis.regular_types.contains(&id.key) {
        return;
    }
    let reached = &analysis.findings.reached;
    // Turning facts into rules could turn a table into compiled code.
    let is_table = definition.traits.dynamic
        || definition.traits.multifile
        || definition.clauses.len() > MOST_COMPILED_FACTS
        || definition.clauses.iter().any(|clause| matches!(clause.body, Goal::Rows { .. }));
    for (original, copy) in definition.clauses.iter().zip(clauses) {
        if !is_table || !matches!(original.body, Goal::True | Goal::Rows { .. }) {
            let place = ClausePlace { predicate: id, span: original.span };
            Traps { reached, place }.add(&original.body, &mut copy.body, false);
        }
    }
}

/// Adds traps to `copies`, which are a module's initialization goals with the same structure.
pub fn add_traps_to_initialization(
    originals: &[Clause],
    copies: &mut [Clause],
    analysis: &Analysis,
) {
    let predicate = PredId { module: analysis.module, key: PredKey::new("initialization", 0) };
    for (original, copy) in originals.iter().zip(copies) {
        let place = ClausePlace { predicate, span: original.span };
        Traps { reached: &analysis.findings.reached, place }.add(
            &original.body,
            &mut copy.body,
            false,
        );
    }
}

struct Traps<'a> {
    reached: &'a ReachedGoals,
    place: ClausePlace,
}

impl Traps<'_> {
    /// Traps the first dead point of a body or a branch. `is_condition` says that what follows its
    /// success is another branch, which has a trap of its own.
    fn add(&self, original: &Goal, copy: &mut Goal, is_condition: bool) {
        let goals = original.conjuncts();
        let live = goals.iter().take_while(|goal| self.reached.is_entered(goal)).count();
        let copies = match (original, &mut *copy) {
            (Goal::And(_), Goal::And(copies)) => copies,
            (_, single) => std::slice::from_mut(single),
        };
        for (goal, copy) in goals[..live].iter().zip(copies) {
            let has_condition =
                matches!(goal, Goal::If { .. } | Goal::SoftIf { .. } | Goal::Not(_));
            let parts = goal.children().into_iter().zip(copy.children_mut());
            for (index, (part, copy)) in parts.enumerate() {
                self.add(part, copy, is_condition || has_condition && index == 0);
            }
        }
        if let Some(position) = self.position(original, live, is_condition) {
            let mut goals = match std::mem::replace(copy, Goal::True) {
                Goal::And(goals) if matches!(original, Goal::And(_)) => goals,
                single => vec![single],
            };
            goals.insert(position, Goal::Unreachable(self.place));
            *copy = Goal::all(goals);
        }
    }

    /// Where the trap of a conjunction goes, of whose goals the first `live` are reached.
    fn position(&self, conjunction: &Goal, live: usize, is_condition: bool) -> Option<usize> {
        let goals = conjunction.conjuncts();
        let has_dead_point = match goals[..live].last() {
            None => !goals.is_empty() || !self.reached.is_entered(conjunction),
            Some(Goal::Fail) => false,
            Some(last) if let Some(signature) = signature(last) => {
                signature.solutions != Solutions::Never && !self.reached.is_left(last)
            }
            Some(_) => live < goals.len(),
        };
        let is_pure = |goal: &&Goal| {
            signature(goal).is_some_and(|it| matches!(it.effect, Effect::Logical | Effect::Test))
        };
        let position = live + goals[live..].iter().take_while(is_pure).count();
        match goals.get(position) {
            _ if !has_dead_point => None,
            Some(Goal::Fail) => None,
            Some(Goal::Cut) => Some(position + 1),
            None if is_condition => None,
            _ => Some(position),
        }
    }
}

fn signature(goal: &Goal) -> Option<&'static Signature> {
    match goal {
        Goal::Call(call) if let Callee::Builtin(key) = call.callee => runtime::signature(key),
        _ => None,
    }
}
