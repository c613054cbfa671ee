//! Specialized properties: each test, less what the escaping terms already imply.

mod cost;
mod shallow;

use std::collections::BTreeMap;

pub use cost::{Cost, Traversal};
pub use shallow::Specializer;

use crate::base::ir::{Automaton, PredKey, StateId};
use crate::base::{CheckOptions, ModuleId};
use crate::checker::analysis::{
    Analysis, Contract, Effects, ExportSummary, GuardSummary, Imports, Side, Summary, TestKind,
    unary_property,
};
use crate::checker::escaping::EscapingTerms;
use crate::checker::types::{AutomatonBuilder, TypeId};
use crate::front::resolve::Program;

#[derive(Debug, Default, PartialEq, Eq)]
pub struct Specialized {
    pub types: Automaton,
    /// For each predicate, the form of each test of its contract.
    pub predicates: BTreeMap<PredKey, Vec<TestForm>>,
    /// For each program point, the form of each test of its contract.
    pub points: Vec<Vec<TestForm>>,
}

/// How a test can be run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TestForm {
    /// The test holds of every term.
    Trivial,
    /// A regular type: in full (`plain`), and as specialized for calls from the module itself
    /// (`inner`) and from others (`outer`).
    Type { plain: TypeCheck, inner: TypeCheck, outer: TypeCheck },
    /// A non-regular property that holds of every term from outside that this state accepts. For
    /// other terms it has to run. With a module, that is so only until its guard trips.
    Guaranteed(StateId, Option<ModuleId>),
    /// The property has to run.
    AsWritten,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TypeCheck {
    pub state: StateId,
    pub cost: Cost,
    /// A cheaper check, which can take this one's place until a guard trips.
    pub guarded: Option<GuardedCheck>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct GuardedCheck {
    /// The module whose guard it is.
    pub module: ModuleId,
    pub state: StateId,
    pub cost: Cost,
}

impl TypeCheck {
    /// What the check costs while no guard has tripped.
    pub fn least_cost(&self) -> Cost {
        self.guarded.map_or(self.cost, |guarded| guarded.cost)
    }
}

pub fn specialize(
    program: &Program,
    analysis: &Analysis,
    escaping: &EscapingTerms,
    imports: &dyn Imports,
    options: CheckOptions,
) -> Specialized {
    let mut specializer = Specializer::new(analysis, escaping, imports);
    let mut builder = AutomatonBuilder::default();
    let mut forms = |contract: &Contract| -> Vec<TestForm> {
        let form = |test: &crate::checker::analysis::Test| match test.kind {
            TestKind::Type(_, TypeId::ANY) => TestForm::Trivial,
            TestKind::Type(_, ty) => {
                let [plain, inner, outer] =
                    [None, Some(Side::Inner), Some(Side::Outer)].map(|side| {
                        let side = side.filter(|_| options.shallow);
                        let guarded = side.and_then(|side| specializer.guarded(ty, side));
                        let ty = side.map_or(ty, |side| specializer.shallow(ty, side));
                        let types = &specializer.types;
                        let (state, cost) = (builder.add(types, ty), Cost::of(types, ty));
                        let guarded = guarded.map(|(module, ty)| GuardedCheck {
                            module,
                            state: builder.add(types, ty),
                            cost: Cost::of(types, ty),
                        });
                        TypeCheck { state, cost, guarded }
                    });
                TestForm::Type { plain, inner, outer }
            }
            TestKind::Opaque if options.shallow && !test.is_compat => {
                let property = unary_property(&test.literal.goal);
                match property.and_then(|(property, _)| specializer.guaranteed(property)) {
                    Some((ty, guard)) => {
                        TestForm::Guaranteed(builder.add(&specializer.types, ty), guard)
                    }
                    None => TestForm::AsWritten,
                }
            }
            TestKind::Opaque | TestKind::Unbound(_) => TestForm::AsWritten,
        };
        contract.tests.iter().map(form).collect()
    };
    let findings = &analysis.findings;
    let predicates = program.definitions.keys().filter_map(|key| {
        let contract = &findings.predicates.get(key)?.conditions.contract;
        (!contract.is_empty()).then(|| (*key, forms(contract)))
    });
    let predicates = predicates.collect();
    let points = findings.points.iter().map(|point| forms(&point.contract)).collect();
    Specialized { types: builder.finish(), predicates, points }
}

/// The summary that importers read. It is in the order of names, so that moving a clause leaves it
/// equal.
pub fn summary(analysis: &Analysis, escaping: &EscapingTerms) -> Summary {
    if !analysis.is_complete {
        return Summary::default();
    }
    let mut types = analysis.working_types();
    let mut builder = AutomatonBuilder::default();
    let mut add_terms = |escaping: &EscapingTerms| {
        let terms = types.import(&escaping.types, escaping.terms?);
        Some(builder.add(&types, terms))
    };
    let guarded = escaping.guarded.as_deref();
    let escaping = add_terms(escaping);
    let guard = analysis.guard().and_then(|guard| {
        Some(GuardSummary { outputs: guard.outputs.clone(), escaping: add_terms(guarded?)? })
    });
    let mut keys = analysis.exports.clone();
    keys.sort();
    let exports = keys.into_iter().filter_map(|key| {
        let findings = analysis.findings.predicates.get(&key)?;
        let effects = findings.outer_effects?;
        let success = findings.outer_success.as_ref().map(|args| {
            let general = args.iter().map(|&ty| types.generalize(ty)).collect::<Vec<_>>();
            general.into_iter().map(|ty| builder.add(&types, ty)).collect()
        });
        // An importer reads these two effects only of an export that never succeeds. Dropping them
        // keeps the summary equal over more edits.
        let unread = if success.is_some() {
            Effects::FAILS_EXPLICITLY | Effects::MATCHES_HEAD
        } else {
            Effects::NONE
        };
        Some((key, ExportSummary { success, effects: effects.without(unread) }))
    });
    let exports = exports.collect();
    let keeps_meta_closures = !analysis.findings.leaks_meta_closures;
    Summary {
        types: builder.finish(),
        exports,
        escaping,
        guard,
        keeps_meta_closures,
        ..Summary::default()
    }
}
