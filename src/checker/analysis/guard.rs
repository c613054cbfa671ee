//! Finds out whether a run-time guard would keep a module's ill-formed terms in.
//!
//! `map(G, cons(X, S), cons(Y, T)) :- call(G, X, Y), map(G, S, T)` runs a client's code while its
//! output has a hole. That code can see the hole only if it can reach the output variable, which the
//! guard tests on entry. So the module is analysed again, for calls that pass that test. Only
//! shallow checks rest on the result, and only until the guard trips. No proof does.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};

use super::{Analyser, Effects, Findings, Leak, PropertySet, Side, TestKind, leaked_terms};
use crate::base::ir::PredKey;
use crate::base::{Mode, Route};
use crate::checker::types::TypeId;

/// The most arguments of one export that are tested. Each doubles the cases to analyse.
const MAX_OUTPUTS: usize = 3;
/// No further attempt starts once the search has taken this many budgets.
const MAX_BUDGETS: u64 = 1;

/// The arguments that a guard tests, for each export that has any.
pub type GuardedOutputs = BTreeMap<PredKey, Vec<GuardedOutput>>;

/// An argument that, if it is unbound, must be out of the reach of other modules' code.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct GuardedOutput {
    pub position: usize,
    /// Whether a call with this argument bound passes the test.
    pub may_be_bound: bool,
}

#[derive(Clone, Debug)]
pub struct Guard {
    pub outputs: GuardedOutputs,
    /// The findings for the runs in which every call has passed the test so far.
    pub findings: Findings,
}

/// What the search for a guard found.
#[derive(Clone, Debug, Default)]
pub enum GuardSearch {
    /// No guard was needed, or none was tried.
    #[default]
    Skipped,
    /// A guard would leave these leaks, and with them the same checks deep.
    Useless(Vec<Leak>),
    Found(Box<Guard>),
}

/// One attempt at a guard.
struct Attempt {
    guard: Guard,
    /// The type of the escaping terms that the findings assume, if they assume one.
    assumed: Option<TypeId>,
    /// What [`Analyser::worth`] gives for the findings.
    worth: usize,
}

impl Analyser<'_, '_> {
    /// The guard that makes the most checks shallow with the fewest tests, if any does better than
    /// the unguarded findings `plain`.
    pub(super) fn find_guard(&mut self, plain: &Findings) -> GuardSearch {
        let outputs = self.candidates(plain);
        if outputs.is_empty() || !self.options.shallow || self.options.mode == Mode::Unsafe {
            return GuardSearch::Skipped;
        }
        self.types.set_budget(self.budget);
        let limit = self.types.steps + MAX_BUDGETS * self.budget;
        let wanted = self.checked_types(plain);
        let unguarded = self.worth(plain, &wanted);
        // A guard stops only the leaks of pending terms.
        let mut ideal = Findings { subterms_may_leak: false, ..plain.clone() };
        ideal.leaks.retain(|leak| leak.route != Route::Alias);
        let most = self.worth(&ideal, &wanted);
        if most == unguarded {
            return GuardSearch::Useless(Vec::from_iter(ideal.leaks));
        }
        let Some(mut best) = self.attempt(outputs.clone(), &wanted, limit) else {
            return GuardSearch::Skipped;
        };
        let strict = self.with_unbound_results(&outputs, plain);
        if best.worth < most && strict != outputs {
            let strict = self.attempt(strict, &wanted, limit);
            best = strict
                .filter(|it| it.worth > best.worth || best.worth <= unguarded)
                .unwrap_or(best);
        }
        match best.worth > unguarded {
            true => GuardSearch::Found(self.without_needless_tests(best, &wanted, limit).into()),
            false => GuardSearch::Useless(Vec::from_iter(best.guard.findings.leaks)),
        }
    }

    /// The arguments that may be unbound at the call and hold hidden terms at the exit, of the
    /// exports that let other code look on.
    fn candidates(&self, plain: &Findings) -> GuardedOutputs {
        let outputs = plain.predicates.iter().filter_map(|(&key, found)| {
            found.outer_effects.filter(|effects| effects.has(Effects::OBSERVES))?;
            let is_output = |&(position, &ty): &(usize, &TypeId)| {
                self.types.content(ty).own
                    && found.calls.iter().any(|call| self.types.may_be_unbound(call[position].0))
            };
            let outputs = found.outer_success.as_ref()?.iter().enumerate().filter(is_output);
            let outputs =
                outputs.map(|(position, _)| GuardedOutput { position, may_be_bound: true });
            let outputs: Vec<_> = outputs.take(MAX_OUTPUTS).collect();
            (!outputs.is_empty()).then_some((key, outputs))
        });
        outputs.collect()
    }

    /// The same outputs, of which those that a postcondition describes have to be unbound. That
    /// helps where a public term, such as a pair, may come with holes in it.
    fn with_unbound_results(&self, outputs: &GuardedOutputs, plain: &Findings) -> GuardedOutputs {
        let mut strict = outputs.clone();
        for (key, outputs) in &mut strict {
            let contract = &plain.predicates[key].conditions.contract;
            for test in contract.tests_at_exit() {
                contract.tests[test].literal.written.for_each_var(&mut |var| {
                    let described = outputs.iter_mut().filter(|it| it.position == var.index());
                    described.for_each(|output| output.may_be_bound = false);
                });
            }
        }
        strict
    }

    fn attempt(
        &mut self,
        outputs: GuardedOutputs,
        wanted: &BTreeSet<TypeId>,
        limit: u64,
    ) -> Option<Attempt> {
        self.guarded = outputs.clone();
        let (findings, assumed) = match self.feed_back(limit) {
            Some((findings, assumed)) => (findings, Some(assumed)),
            None if self.types.steps > limit => return None,
            None => (self.once(None)?.0, None),
        };
        let worth = self.worth(&findings, wanted);
        Some(Attempt { guard: Guard { outputs, findings }, assumed, worth })
    }

    /// Drops each test without which the guard is worth as much, and then lets each output be
    /// bound if that costs nothing.
    fn without_needless_tests(
        &mut self,
        mut best: Attempt,
        wanted: &BTreeSet<TypeId>,
        limit: u64,
    ) -> Guard {
        for (key, outputs) in best.guard.outputs.clone() {
            for output in outputs {
                let relaxed = GuardedOutput { may_be_bound: true, ..output };
                for replacement in [None, Some(relaxed)] {
                    if self.types.steps > limit || replacement == Some(output) {
                        break;
                    }
                    self.guarded = best.guard.outputs.clone();
                    let tested = self.guarded.entry(key).or_default();
                    tested.retain(|other| *other != output);
                    tested.extend(replacement);
                    self.guarded.retain(|_, outputs| !outputs.is_empty());
                    if let Some(findings) = self.as_good_as(&best, wanted) {
                        best.guard = Guard { outputs: self.guarded.clone(), findings };
                        break;
                    }
                }
            }
        }
        best.guard
    }

    /// The findings for the present tests, if they bear out the attempt's assumption and are worth
    /// as much.
    fn as_good_as(&mut self, best: &Attempt, wanted: &BTreeSet<TypeId>) -> Option<Findings> {
        (!self.guarded.is_empty()).then_some(())?;
        let (findings, _) = self.once(best.assumed)?;
        let leaked = leaked_terms(self.types, &findings);
        let is_sound = best.assumed.is_none_or(|assumed| self.types.is_subtype(leaked, assumed));
        (is_sound && self.worth(&findings, wanted) >= best.worth).then_some(findings)
    }

    /// The types that calls from outside are checked for, with their parts. If a type is exported,
    /// other modules may check for any that is declared.
    fn checked_types(&mut self, plain: &Findings) -> BTreeSet<TypeId> {
        let mut roots = Vec::new();
        for (key, found) in &plain.predicates {
            let conditions = &found.conditions;
            for (index, test) in conditions.contract.tests.iter().enumerate() {
                if let TestKind::Type(_, ty) = test.kind
                    && conditions.test(Side::Outer, index).may_fail
                {
                    roots.push(ty);
                }
            }
            let definition = self.modules.program.definitions.get(key);
            if found.outer_effects.is_some() && definition.is_some_and(|it| it.property.is_some()) {
                roots.extend(self.types.declared().map(|(id, _)| id));
            }
        }
        let roots: BTreeSet<TypeId> = roots.into_iter().collect();
        roots.into_iter().flat_map(|root| self.types.reachable(root)).collect()
    }

    /// How many walks the leaks spare: one for each hidden functor of a wanted type whose escaping
    /// terms all have that type, and one for each other property that all of them have.
    fn worth(&mut self, findings: &Findings, wanted: &BTreeSet<TypeId>) -> usize {
        let leaked = leaked_terms(self.types, findings);
        let mut worth = 0;
        for &ty in wanted {
            for group in self.types.node(ty).groups() {
                let functor = group[0].functor;
                let mut args = group.iter().flat_map(|rule| &rule.args);
                let is_walked = args.any(|&arg| {
                    self.types.content(arg).recursion || self.types.content(arg).groundness
                });
                worth += usize::from(
                    is_walked && self.types.is_own(functor) && self.fits(leaked, functor, ty),
                );
            }
        }
        let is_whole_term =
            |leak: &&Leak| !leak.is_subterm && self.types.content(leak.ty).depth > 0;
        let is_guaranteed = |&property: &usize| {
            let mut whole_terms = findings.leaks.iter().filter(is_whole_term);
            !findings.subterms_may_leak
                && whole_terms.all(|leak| leak.properties.contains(PropertySet::of(property)))
        };
        worth + (0..findings.tracked_properties.len()).filter(is_guaranteed).count()
    }
}
