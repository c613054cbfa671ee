//! Instrumentation: from a program and what is known of it to its object.
//!
//! Checks become ordinary goals in wrapper clauses, one for each way into a predicate.

mod checks;
mod computation;
mod dead_code;
mod guard;
mod loops;
mod remembered;
mod types;
mod verdict;
mod wrapper;

use std::sync::Arc;

use serde::{Deserialize, Serialize};

pub use remembered::{PropertyPlans, WalkReason};
pub use verdict::{Proof, RuntimeCost, Verdict};

use crate::base::diagnostics::{Diagnostic, Rule};
use crate::base::ir::{Automaton, Clause, Entry, Goal, PredId};
use crate::base::object::{Object, Predicate};
use crate::base::{CheckOptions, Mode};
use crate::checker::analysis::{Analysis, Enforcement, Side};
use crate::checker::specialize::Specialized;
use crate::front::resolve::{Definition, Program};
use checks::{CheckRequest, CheckWriter, Evidence};
use types::UsedTypes;

pub static RULES: &[&Rule] = &[&loops::LOST_LAST_CALL];

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Instrumented {
    pub object: Arc<Object>,
    /// The verdict on each condition, in the order of the text.
    pub verdicts: Vec<Verdict>,
    /// The diagnostics of the analysis, and the notes on loops.
    pub diagnostics: Vec<Diagnostic>,
}

pub fn instrument(
    program: &Program,
    analysis: &Analysis,
    specialized: &Specialized,
    plans: &mut PropertyPlans,
    options: CheckOptions,
) -> Instrumented {
    let module = program.linkage.module;
    let findings = &analysis.findings;
    let mut types = UsedTypes::of(&specialized.types);
    let mut verdicts = Vec::new();

    let mut points = Vec::new();
    for (index, point) in program.points.iter().enumerate() {
        let conditions = &findings.points[index];
        let predicate = PredId { module, key: point.predicate };
        let forms = &specialized.points[index];
        let mut writer =
            CheckWriter::new(predicate, conditions, forms, (&mut types, &mut *plans), options);
        let mut goal = Goal::True;
        if let Some(entry_condition) = conditions.contract.entry_conditions.first() {
            if entry_condition.policy.enforcement(Side::Inner, &options) == Enforcement::Enforced {
                let evidence = Evidence::of(
                    conditions,
                    Side::Inner,
                    conditions.entry_condition(Side::Inner, 0),
                );
                let request =
                    CheckRequest { kind: entry_condition.kind, side: Side::Inner, evidence };
                goal = writer.enforce(&entry_condition.check(), request);
                goal = writer.condition(goal, entry_condition.kind, entry_condition.span);
            }
            let runtime = writer.take_cost();
            verdicts.push(Verdict::of_entry_condition(
                point.predicate,
                conditions,
                0,
                false,
                runtime,
            ));
        }
        points.push(goal);
    }

    let exports: rustc_hash::FxHashSet<_> = analysis.exports.iter().collect();
    let rewrite = |original: &Goal, goal: &mut Goal| match goal {
        Goal::Point(_) if options.mode == Mode::Unsafe => *goal = Goal::True,
        &mut Goal::Point(index) => {
            *goal = Goal::all([Goal::Point(index), points[index.0 as usize].clone()])
        }
        Goal::Call(call) if findings.reached.is_entered(original) => {
            let Some(site) = findings.sites.get(&(call.span, call.callee)) else { return };
            if checks::uses_proofs(options) && site.entry_conditions.is_proved() {
                call.entry = match call.entry {
                    Entry::Outer => Entry::OuterProved,
                    Entry::Inner => Entry::InnerProved,
                    other => other,
                };
            }
            if let Some(vouch) = guard::vouch(call, site.outputs) {
                *goal = Goal::all([vouch, goal.clone()]);
            }
        }
        _ => {}
    };
    let mut object = object(program, &rewrite);
    let rests_on_analysis = checks::uses_proofs(options) || options.shallow;
    // A mutant gets none: it has to show as a check that is missed, which a trap would come before.
    let has_traps = analysis.is_complete
        && options.mode != Mode::Unsafe
        && rests_on_analysis
        && options.overlooked_route.is_none();
    if has_traps {
        dead_code::add_traps_to_initialization(
            &program.initialization,
            &mut object.initialization,
            analysis,
        );
    }
    for (predicate, definition) in object.predicates.iter_mut().zip(program.definitions.values()) {
        let key = predicate.key;
        if has_traps {
            dead_code::add_traps(
                PredId { module, key },
                definition,
                &mut predicate.clauses,
                analysis,
            );
        }
        let is_exported = exports.contains(&key) || definition.traits.multifile;
        let conditions = findings.predicates.get(&key).map(|found| &found.conditions);
        if let (Some(conditions), Some(forms)) = (conditions, specialized.predicates.get(&key)) {
            let id = PredId { module, key };
            let mut writer =
                CheckWriter::new(id, conditions, forms, (&mut types, &mut *plans), options);
            let sides: &[Side] = match is_exported {
                // A multifile predicate belongs to no one module, so every call counts as an outer
                // one.
                _ if definition.traits.multifile => &[Side::Outer],
                true => &[Side::Outer, Side::Inner],
                false => &[Side::Inner],
            };
            predicate.wrappers = wrapper::wrappers(&mut writer, sides, &mut verdicts);
        }
        if let Some(outputs) = analysis.guard().and_then(|guard| guard.outputs.get(&key)) {
            guard::add_test(&mut predicate.wrappers, PredId { module, key }, outputs, options);
        }
        let has_entry_condition =
            conditions.is_some_and(|conditions| conditions.contract.has_calls_condition());
        verdicts.extend(
            Verdict::of_trivial_calls(key, definition, is_exported)
                .filter(|_| !has_entry_condition),
        );
    }
    object.types = types.finish();
    verdicts.sort_by_key(|verdict| (verdict.span, verdict.kind));
    let notes = loops::mark_loops(&mut object, &verdicts, plans, options);
    let diagnostics = [analysis.diagnostics.clone(), notes].concat();
    Instrumented { object: object.into(), verdicts, diagnostics }
}

/// The object without any check, as the standard library runs.
pub fn unchecked_object(program: &Program) -> Object {
    object(program, &|_, goal| {
        if let Goal::Point(_) = goal {
            *goal = Goal::True;
        }
    })
}

/// The program's clauses, with no wrapper yet. `rewrite` gets each goal, and its copy to change.
fn object(program: &Program, rewrite: &dyn Fn(&Goal, &mut Goal)) -> Object {
    fn visit(original: &Goal, copy: &mut Goal, rewrite: &dyn Fn(&Goal, &mut Goal)) {
        let parts = original.children().into_iter().zip(copy.children_mut());
        parts.for_each(|(original, copy)| visit(original, copy, rewrite));
        rewrite(original, copy);
    }
    let rewritten = |originals: &[Clause]| {
        let mut copies = originals.to_vec();
        let pairs = originals.iter().zip(&mut copies);
        pairs.for_each(|(original, copy)| visit(&original.body, &mut copy.body, rewrite));
        copies
    };
    let predicate = |(&key, definition): (_, &Definition)| Predicate {
        key,
        traits: definition.traits.clone(),
        clauses: rewritten(&definition.clauses),
        wrappers: Vec::new(),
    };
    Object {
        linkage: program.linkage.clone(),
        predicates: program.definitions.iter().map(predicate).collect(),
        initialization: rewritten(&program.initialization),
        types: Automaton::default(),
    }
}
