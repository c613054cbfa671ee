//! What the analysis saw. It only ever adds to this, so each entry covers every run.

use std::sync::Arc;

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxBuildHasher;

use super::{Contract, Effects, Side};
use crate::base::ir::{Callee, PredId, PredKey};
use crate::base::{Route, Span};
use crate::checker::types::TypeId;

#[derive(Clone, Debug, Default)]
pub struct Findings {
    /// For each predicate of the module that some call reaches.
    pub predicates: IndexMap<PredKey, PredicateFindings, FxBuildHasher>,
    /// By `PointIndex`.
    pub points: Vec<ConditionFindings>,
    pub sites: IndexMap<(Span, Callee), SiteFindings, FxBuildHasher>,
    pub leaks: IndexSet<Leak, FxBuildHasher>,
    /// The non-regular properties that [`Facts`] count.
    pub properties: Vec<PredId>,
    /// Whether a part of a hidden term may get out on its own without a leak that says so.
    pub parts_may_leak: bool,
    /// Where a goal is computed that may be any predicate of the module.
    pub computed_goal: Option<Span>,
}

#[derive(Clone, Debug)]
pub struct PredicateFindings {
    pub conditions: ConditionFindings,
    /// For each way that it is called: the arguments' types, and whether they are unbound.
    pub calls: Vec<Vec<(TypeId, bool)>>,
    pub successes: Vec<Vec<TypeId>>,
    /// The arguments' types at every solution of a call from another module.
    pub outer_success: Option<Vec<TypeId>>,
    /// Set for an export.
    pub outer_effects: Option<Effects>,
    pub clauses: Vec<ClauseFindings>,
}

#[derive(Clone, Debug)]
pub struct ConditionFindings {
    pub contract: Arc<Contract>,
    /// By side, then by test. The tests of a claim count as inner ones.
    tests: [Vec<Outcome>; 2],
    /// By side, then by guard.
    guards: [Vec<Outcome>; 2],
    pub promises: Vec<Outcome>,
}

#[derive(Clone, Debug, Default)]
pub struct ClauseFindings {
    /// The declared type of an argument that its head does not fit.
    pub misses: Option<TypeId>,
    /// Whether some call might match its head by the declared types alone.
    pub fits_a_call: bool,
    /// How its solutions fare, by promise.
    pub promises: Vec<Outcome>,
}

#[derive(Clone, Debug, Default)]
pub struct SiteFindings {
    /// Of all the callee's guards together.
    pub guards: Outcome,
    /// Whether a goal in the module's own text made the call, rather than a closure.
    pub is_tried: bool,
    pub succeeds: bool,
    /// Whether some call failed in a way that may be meant.
    pub may_be_meant_to_fail: bool,
}

/// How a condition fared over all the times that it was reached.
#[derive(Clone, Debug, Default)]
pub struct Outcome {
    pub may_hold: bool,
    /// Or may raise an exception, or have an effect: anything that makes it unsafe to skip.
    pub may_fail: bool,
    pub blame: Option<Box<Blame>>,
}

/// The first place where a condition could not be proved.
#[derive(Clone, Debug)]
pub struct Blame {
    pub span: Span,
    /// The property, as it was written.
    pub expected: String,
    /// The type of the term that it is about, if it is about one.
    pub found: Option<TypeId>,
}

/// Terms that other modules may get hold of.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Leak {
    pub ty: TypeId,
    pub route: Route,
    /// Where they leave.
    pub span: Span,
    /// Where they were built or let go, which may be earlier.
    pub origin: Span,
    pub facts: Facts,
    /// Whether they get out only inside another hidden term.
    pub is_part: bool,
}

/// A set of non-regular properties that hold of a term, and of all its instances.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Facts(u32);

impl Facts {
    pub const CAPACITY: usize = 32;

    pub fn of(property: usize) -> Facts {
        Facts(1 << property)
    }

    pub fn contains(self, other: Facts) -> bool {
        self.0 & other.0 == other.0
    }

    pub fn with(self, other: Facts) -> Facts {
        Facts(self.0 | other.0)
    }

    pub fn common(self, other: Facts) -> Facts {
        Facts(self.0 & other.0)
    }
}

impl Outcome {
    pub fn is_proved(&self) -> bool {
        !self.may_fail
    }

    pub fn is_false(&self) -> bool {
        self.may_fail && !self.may_hold
    }

    pub fn merge(&mut self, other: &Outcome) {
        self.may_hold |= other.may_hold;
        self.may_fail |= other.may_fail;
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
        let blank = |count: usize| vec![Outcome::default(); count];
        ConditionFindings {
            tests: [blank(contract.tests.len()), blank(contract.tests.len())],
            guards: [blank(contract.guards.len()), blank(contract.guards.len())],
            promises: blank(contract.promises.len()),
            contract,
        }
    }

    /// With nothing proved and nothing refuted.
    pub fn unknown(contract: Arc<Contract>) -> ConditionFindings {
        let mut findings = ConditionFindings::new(contract);
        let lists = findings.tests.iter_mut().chain(&mut findings.guards);
        for outcome in lists.chain([&mut findings.promises]).flatten() {
            *outcome = Outcome { may_hold: true, may_fail: true, blame: None };
        }
        findings
    }

    pub fn test(&self, side: Side, index: usize) -> &Outcome {
        &self.tests[side as usize][index]
    }

    pub fn guard(&self, side: Side, index: usize) -> &Outcome {
        &self.guards[side as usize][index]
    }

    pub(super) fn test_mut(&mut self, side: Side, index: usize) -> &mut Outcome {
        &mut self.tests[side as usize][index]
    }

    pub(super) fn guard_mut(&mut self, side: Side, index: usize) -> &mut Outcome {
        &mut self.guards[side as usize][index]
    }
}

impl Findings {
    /// Takes over what a run that also went into uncalled predicates found about those alone.
    pub(super) fn add_unreached(&mut self, further: Findings) {
        for (key, mut predicate) in further.predicates {
            // No call is real, so none has failed.
            for outcome in predicate.conditions.guards.iter_mut().flatten() {
                *outcome = Outcome::default();
            }
            self.predicates.entry(key).or_insert(predicate);
        }
        for (key, site) in further.sites {
            self.sites.entry(key).or_insert(site);
        }
        for (point, further) in self.points.iter_mut().zip(further.points) {
            if point.guards[0].iter().all(|outcome| !outcome.may_hold && !outcome.may_fail) {
                *point = further;
            }
        }
    }

    /// Makes a condition false just where the other findings, which the diagnostics follow, do.
    pub(super) fn keep_refutations_of(&mut self, other: &Findings) {
        let predicates = self.predicates.iter_mut().filter_map(|(key, predicate)| {
            Some((&mut predicate.conditions, &other.predicates.get(key)?.conditions))
        });
        for (these, those) in predicates.chain(self.points.iter_mut().zip(&other.points)) {
            let guards = these.guards.iter_mut().flatten().zip(those.guards.iter().flatten());
            for (this, that) in guards.chain(these.promises.iter_mut().zip(&those.promises)) {
                if that.is_false() {
                    this.clone_from(that);
                } else {
                    this.may_hold |= this.may_fail;
                }
            }
        }
    }
}
