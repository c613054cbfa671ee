//! What the analysis found. Entries only grow while it iterates, so at the fixpoint each covers
//! every execution.

use std::sync::Arc;

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxBuildHasher;

use super::{Contract, Effects, ReachedGoals, Side};
use crate::base::ir::{Callee, PredId, PredKey};
use crate::base::{Route, Span};
use crate::checker::types::TypeId;

#[derive(Clone, Debug, Default)]
pub struct Findings {
    /// The findings of each predicate of the module that some call reaches.
    pub predicates: IndexMap<PredKey, PredicateFindings, FxBuildHasher>,
    /// The findings of each program-point assertion, by `PointIndex`.
    pub points: Vec<ConditionFindings>,
    /// The findings of each call in the text, by its place and callee.
    pub sites: IndexMap<(Span, Callee), SiteFindings, FxBuildHasher>,
    pub leaks: IndexSet<Leak, FxBuildHasher>,
    /// The non-regular properties that a [`PropertySet`] can hold, by index.
    pub tracked_properties: Vec<PredId>,
    /// Whether a hidden subterm of a hidden term may escape on its own, with no leak that says so.
    pub subterms_may_leak: bool,
    /// The first place where a goal is computed that may be any predicate of the module.
    pub computed_goal: Option<Span>,
    /// Whether a closure of the module may get out to which a goal can be added.
    pub leaks_meta_closures: bool,
    pub reached: ReachedGoals,
}

#[derive(Clone, Debug)]
pub struct PredicateFindings {
    pub conditions: ConditionFindings,
    /// For each call pattern, each argument's type and whether it is certainly unbound.
    pub calls: Vec<Vec<(TypeId, bool)>>,
    /// The argument types of each success pattern.
    pub successes: Vec<Vec<TypeId>>,
    /// The arguments' types at every solution of a call from another module.
    pub outer_success: Option<Vec<TypeId>>,
    /// The effects of a call from another module. `None` unless the predicate is exported.
    pub outer_effects: Option<Effects>,
    pub clauses: Vec<ClauseFindings>,
}

/// The result of each test, entry condition and exit condition of one contract.
#[derive(Clone, Debug)]
pub struct ConditionFindings {
    pub contract: Arc<Contract>,
    /// For each side, whether a real call from there was analysed. The results say nothing of calls
    /// from any other.
    is_called: [bool; 2],
    /// The results by side, then by test. The tests of a claim count as inner ones.
    tests: [Vec<ConditionResult>; 2],
    /// The results by side, then by entry condition.
    entry_conditions: [Vec<ConditionResult>; 2],
    pub exit_conditions: Vec<ConditionResult>,
}

#[derive(Clone, Debug, Default)]
pub struct ClauseFindings {
    /// The declared type of an argument that the clause's head does not fit.
    pub misses: Option<TypeId>,
    /// Whether some call might match the clause's head, going by the declared types alone.
    pub fits_a_call: bool,
    /// The result of each exit condition on this clause's solutions.
    pub exit_conditions: Vec<ConditionResult>,
}

#[derive(Clone, Debug, Default)]
pub struct SiteFindings {
    /// The result of all the callee's entry conditions together.
    pub entry_conditions: ConditionResult,
    /// Whether a goal in the module's own text made the call, rather than a closure.
    pub is_tried: bool,
    pub succeeds: bool,
    /// Whether some call had no solution in a way that may be intended: as a test, by an explicit
    /// failure, or after matching a clause's head.
    pub may_be_meant_to_fail: bool,
    pub outputs: CallOutputs,
}

/// What is known of the arguments that the callee's guard tests, over all calls at one site.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum CallOutputs {
    #[default]
    Untested,
    /// Each is an unbound variable that nothing else can reach, so the call passes the test.
    New,
    MayBeShared,
}

/// The join of a condition's results over all the states that reach it. The default is that of a
/// condition that was never looked at, which is not proved.
#[derive(Clone, Debug, Default)]
pub struct ConditionResult {
    pub may_hold: bool,
    /// Whether the condition may fail, raise an exception or have an effect: anything that makes it
    /// unsafe to skip.
    pub may_fail: bool,
    /// Whether every way to the condition was analysed. If it then neither may hold nor may fail, it
    /// holds vacuously: no call meets its precondition, or none has a solution.
    pub is_examined: bool,
    pub blame: Option<Box<Blame>>,
}

/// The first place where a condition could not be proved.
#[derive(Clone, Debug)]
pub struct Blame {
    pub span: Span,
    /// The property, as it was written.
    pub expected: String,
    /// The type that the property stands for, if it is a regular type.
    pub expected_type: Option<TypeId>,
    /// The type of the term that the property tests, if it tests one.
    pub found: Option<TypeId>,
}

/// Terms that other modules may get hold of. The escaping terms are the union of all leaks.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Leak {
    pub ty: TypeId,
    pub route: Route,
    /// Where the terms leave the module.
    pub span: Span,
    /// Where the terms became pending, which may be before they leave.
    pub origin: Span,
    /// The non-regular properties that the terms are known to have.
    pub properties: PropertySet,
    /// Whether the terms leave only inside another hidden term.
    pub is_subterm: bool,
}

/// A set of non-regular properties that hold of a term and of all its instances, by index into
/// `Findings::tracked_properties`. It is one word because every cell of every abstract state has
/// one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct PropertySet(u32);

impl PropertySet {
    pub const CAPACITY: usize = 32;

    pub fn of(property: usize) -> PropertySet {
        PropertySet(1 << property)
    }

    pub fn contains(self, other: PropertySet) -> bool {
        self.0 & other.0 == other.0
    }

    pub fn with(self, other: PropertySet) -> PropertySet {
        PropertySet(self.0 | other.0)
    }

    pub fn common(self, other: PropertySet) -> PropertySet {
        PropertySet(self.0 & other.0)
    }
}

impl ConditionResult {
    /// The result of evaluating a condition in one state.
    pub fn new(may_hold: bool, may_fail: bool, blame: Option<Box<Blame>>) -> ConditionResult {
        ConditionResult { may_hold, may_fail, is_examined: true, blame }
    }

    /// The result of a condition of which nothing is known.
    pub fn open() -> ConditionResult {
        ConditionResult::new(true, true, None)
    }

    pub fn is_proved(&self) -> bool {
        self.is_examined && !self.may_fail
    }

    pub fn is_false(&self) -> bool {
        self.may_fail && !self.may_hold
    }

    pub fn merge(&mut self, other: &ConditionResult) {
        self.may_hold |= other.may_hold;
        self.may_fail |= other.may_fail;
        self.is_examined |= other.is_examined;
        if self.blame.is_none() {
            self.blame.clone_from(&other.blame);
        }
    }
}

impl PredicateFindings {
    pub fn new(conditions: ConditionFindings) -> PredicateFindings {
        PredicateFindings {
            conditions,
            calls: Vec::new(),
            successes: Vec::new(),
            outer_success: None,
            outer_effects: None,
            clauses: Vec::new(),
        }
    }
}

impl ConditionFindings {
    pub fn new(contract: Arc<Contract>) -> ConditionFindings {
        let blank = |count: usize| vec![ConditionResult::default(); count];
        ConditionFindings {
            tests: [blank(contract.tests.len()), blank(contract.tests.len())],
            entry_conditions: [
                blank(contract.entry_conditions.len()),
                blank(contract.entry_conditions.len()),
            ],
            exit_conditions: blank(contract.exit_conditions.len()),
            contract,
            is_called: [false; 2],
        }
    }

    /// Findings in which nothing is proved and nothing is refuted.
    pub fn unknown(contract: Arc<Contract>) -> ConditionFindings {
        let mut findings = ConditionFindings::new(contract);
        let lists = findings.tests.iter_mut().chain(&mut findings.entry_conditions);
        for outcome in lists.chain([&mut findings.exit_conditions]).flatten() {
            *outcome = ConditionResult::open();
        }
        findings.is_called = [true; 2];
        findings
    }

    pub fn is_called(&self, side: Side) -> bool {
        self.is_called[side as usize]
    }

    pub(super) fn note_call(&mut self, side: Side) {
        self.is_called[side as usize] = true;
    }

    pub fn test(&self, side: Side, index: usize) -> &ConditionResult {
        &self.tests[side as usize][index]
    }

    pub fn entry_condition(&self, side: Side, index: usize) -> &ConditionResult {
        &self.entry_conditions[side as usize][index]
    }

    pub(super) fn test_mut(&mut self, side: Side, index: usize) -> &mut ConditionResult {
        &mut self.tests[side as usize][index]
    }

    pub(super) fn entry_condition_mut(&mut self, side: Side, index: usize) -> &mut ConditionResult {
        &mut self.entry_conditions[side as usize][index]
    }
}

impl Findings {
    /// Adds the findings of predicates, sites and points that only `further` reached. That run also
    /// analysed the predicates that nothing calls.
    pub(super) fn add_unreached(&mut self, further: Findings) {
        for (key, mut predicate) in further.predicates {
            // These calls are hypothetical, so none of them violates an entry condition.
            for outcome in predicate.conditions.entry_conditions.iter_mut().flatten() {
                *outcome = ConditionResult::default();
            }
            predicate.conditions.is_called = [false; 2];
            self.predicates.entry(key).or_insert(predicate);
        }
        for (key, site) in further.sites {
            self.sites.entry(key).or_insert(site);
        }
        for (point, further) in self.points.iter_mut().zip(further.points) {
            if !point.is_called(Side::Inner) {
                *point = ConditionFindings { is_called: [false; 2], ..further };
            }
        }
    }

    /// Makes a condition false exactly where it is false in `other`. The diagnostics are made from
    /// `other`, and the verdicts must agree with them.
    pub(super) fn keep_refutations_of(&mut self, other: &Findings) {
        let predicates = self.predicates.iter_mut().filter_map(|(key, predicate)| {
            Some((&mut predicate.conditions, &other.predicates.get(key)?.conditions))
        });
        for (these, those) in predicates.chain(self.points.iter_mut().zip(&other.points)) {
            let entry_conditions = these
                .entry_conditions
                .iter_mut()
                .flatten()
                .zip(those.entry_conditions.iter().flatten());
            for (this, that) in
                entry_conditions.chain(these.exit_conditions.iter_mut().zip(&those.exit_conditions))
            {
                if that.is_false() {
                    this.clone_from(that);
                } else {
                    this.may_hold |= this.may_fail;
                }
            }
        }
    }
}
