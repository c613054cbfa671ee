//! Abstract interpretation of one module, from its exports, with unknown clients.
//!
//! It finds which conditions hold, which cannot, and every way in which a hidden term gets out.
//! It assumes only what is proved, believed or enforced in the mode that it is given.

mod assumptions;
mod budget;
mod caught;
mod contract;
mod diagnose;
mod effects;
mod findings;
mod guard;
mod imports;
mod inequalities;
mod interpret;
mod reached;
mod rules;
mod state;
mod summary;

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

pub use contract::{
    Check, Claim, Contract, Enforcement, EnforcementPolicy, ExitCondition, Side, Test, TestKind,
    unary_property,
};
pub use effects::Effects;
pub use findings::{
    Blame, CallOutputs, ClauseFindings, ConditionFindings, ConditionResult, Findings, Leak,
    PredicateFindings, PropertySet, SiteFindings,
};
pub use guard::{Guard, GuardedOutput, GuardedOutputs};
pub use imports::Imports;
pub use interpret::{SubtermPositions, opened_arguments};
pub use reached::ReachedGoals;
pub use rules::RULES;
pub use summary::{ExportSummary, GuardSummary, Summary};

use crate::base::diagnostics::Diagnostic;
use crate::base::ir::{Callee, Kinds, PredId, PredKey};
use crate::base::{CheckOptions, ModuleId};
use crate::checker::types::{FunctorId, TypeId, Types};
use crate::front::resolve::Program;
use budget::Budget;
use guard::GuardSearch;
use interpret::{Interpreter, Modules};

/// No further round of feedback starts once the passes have together taken this many budgets.
const MAX_BUDGETS: u64 = 2;
/// How often the assumed type of the escaping terms may grow. After that, the findings of the first
/// run stand.
const MAX_FEEDBACK_ROUNDS: u32 = 8;

#[derive(Debug)]
pub struct Analysis {
    pub module: ModuleId,
    pub exports: Vec<PredKey>,
    pub types: Types,
    /// The findings, with an entry for every predicate that has conditions.
    pub findings: Findings,
    /// Whether the analysis finished. If the module could not be read whole or the budget ran out,
    /// nothing is proved and any term may leak.
    pub is_complete: bool,
    /// The module's predicates that are regular types.
    pub regular_types: FxHashSet<PredKey>,
    pub diagnostics: Vec<Diagnostic>,
    guard: GuardSearch,
    budget: Budget,
}

impl Analysis {
    /// A run-time test under which fewer terms leak, if one helps.
    pub fn guard(&self) -> Option<&Guard> {
        match &self.guard {
            GuardSearch::Found(guard) => Some(guard),
            _ => None,
        }
    }

    /// The leaks to blame for a deep check: all but those that a guard stops, or would stop.
    pub fn unguarded_leaks(&self) -> Vec<&Leak> {
        match &self.guard {
            GuardSearch::Skipped => self.findings.leaks.iter().collect(),
            GuardSearch::Useless(leaks) => leaks.iter().collect(),
            GuardSearch::Found(guard) => guard.findings.leaks.iter().collect(),
        }
    }

    /// A copy of the types for a later stage to work on, with a budget of its own.
    pub fn working_types(&self) -> Types {
        let mut types = self.types.clone();
        self.budget.grant(&mut types);
        types
    }
}

pub fn analyse(program: &Program, imports: &dyn Imports, options: CheckOptions) -> Analysis {
    let module = program.linkage.module;
    let mut types = Types::new(module);
    let budget = Budget::of(program, imports.cancellation());
    budget.grant(&mut types);
    let mut modules = Modules::new(program, imports);
    modules.declare_types(&mut types);
    let mut diagnostics = diagnose::irregular_types(&mut modules, &mut types);
    diagnostics.extend(diagnose::impossible_preconditions(&mut modules, &mut types));

    let guarded = GuardedOutputs::new();
    let mut run = Analyser {
        modules: &mut modules,
        types: &mut types,
        options,
        budget: budget.steps,
        guarded,
    };
    let mut guard = GuardSearch::Skipped;
    let is_skipped = program.incomplete || options.skips_analysis;
    let first = if is_skipped { None } else { run.once(None) };
    let is_complete = first.is_some();
    let mut findings = match first {
        Some((findings, wants_escaping)) => {
            let mut found = diagnose::findings(program, &findings, run.types);
            let findings = run.with_feedback(findings, wants_escaping);
            guard = run.find_guard(&findings);
            budget.grant(&mut types);
            let context = (&mut modules, &mut types);
            assumptions::name_assumptions(&mut found, &findings, context, options, budget.steps);
            diagnostics.extend(found);
            diagnose::join_preconditions(&mut diagnostics);
            findings
        }
        None => {
            budget.grant(&mut types);
            diagnostics.extend((!is_skipped).then(|| diagnose::out_of_budget(program)));
            let points = modules.point_conditions(&mut types).into_iter();
            let points = points.map(|point| ConditionFindings::unknown(point.contract));
            Findings { points: points.collect(), ..Findings::default() }
        }
    };
    budget.grant(&mut types);
    for (&key, _) in program.definitions.iter().filter(|(_, d)| !d.assertions.is_empty()) {
        findings.predicates.entry(key).or_insert_with(|| {
            let contract = modules.contract(&mut types, PredId { module, key });
            PredicateFindings::new(ConditionFindings::unknown(contract))
        });
    }
    // Instrumentation asks only about the calls that have something to prove.
    findings.sites.retain(|(_, callee), site| match *callee {
        _ if site.outputs != CallOutputs::Untested => true,
        Callee::Defined(id) if id.module == module || !id.module.is_standard() => {
            !modules.contract(&mut types, id).entry_conditions.is_empty()
        }
        _ => false,
    });
    findings.sites.shrink_to_fit();
    types.shrink();
    let exports = program.linkage.exports.iter().filter_map(|callee| match callee {
        Callee::Defined(id) if id.module == module => Some(id.key),
        _ => None,
    });
    let grammars = modules.contracts(module).map(|own| own.types.keys().copied().collect());
    Analysis {
        module,
        exports: exports.collect(),
        types,
        findings,
        guard,
        is_complete,
        regular_types: grammars.unwrap_or_default(),
        diagnostics,
        budget,
    }
}

/// One type that holds every hidden term, or subterm, that the leaks describe.
pub fn leaked_terms(types: &mut Types, findings: &Findings) -> TypeId {
    let mut seen = FxHashSet::default();
    let mut by_functor: BTreeMap<FunctorId, Vec<TypeId>> = BTreeMap::new();
    let mut todo: Vec<TypeId> = findings.leaks.iter().rev().map(|leak| leak.ty).collect();
    while let Some(id) = todo.pop() {
        if !types.content(id).own || !seen.insert(id) {
            continue;
        }
        for rule in types.node(id).rules.iter() {
            todo.extend(&rule.args);
            if types.is_own(rule.functor) && !types.functor(rule.functor).is_closure() {
                let alone = types.of_rule(rule.functor, &rule.args);
                by_functor.entry(rule.functor).or_default().push(alone);
            }
        }
    }
    let unions: Vec<TypeId> = by_functor.values().map(|all| types.union_all(all)).collect();
    let rules = unions.into_iter().flat_map(|id| types.rules(id).to_vec()).collect();
    types.make(Kinds::NONE, rules)
}

struct Analyser<'a, 'm> {
    modules: &'m mut Modules<'a>,
    types: &'m mut Types,
    options: CheckOptions,
    budget: u64,
    /// The outputs whose run-time test every call from outside is taken to pass.
    guarded: GuardedOutputs,
}

impl Analyser<'_, '_> {
    /// Analyses the module once, assuming that hidden terms from outside have the type `escaping`.
    /// Returns the findings, and whether such an assumption might improve them. `None` if the
    /// budget ran out.
    fn once(&mut self, escaping: Option<TypeId>) -> Option<(Findings, bool)> {
        let mut interpreter =
            Interpreter::new(self.modules, self.types, self.options, escaping, self.budget);
        interpreter.guarded.clone_from(&self.guarded);
        let result = (interpreter.run_to_findings()?, interpreter.wants_escaping);
        // The predicates that nothing calls may have spent the rest of the budget.
        self.types.set_budget(self.budget);
        Some(result)
    }

    /// Improves on the findings of the first run by assuming a type for the escaping terms.
    fn with_feedback(&mut self, plain: Findings, wants_escaping: bool) -> Findings {
        if self.modules.program.hidden.is_empty()
            || !wants_escaping && self.needs_no_feedback(&plain)
        {
            return plain;
        }
        let Some((mut findings, _)) = self.feed_back(MAX_BUDGETS * self.budget) else {
            return plain;
        };
        findings.keep_refutations_of(&plain);
        findings
    }

    /// A type for the escaping terms that covers all that leaks under it, and the findings that
    /// assume it. The type starts empty and is widened. No round starts after `step_limit` steps.
    ///
    /// That is sound by induction on time: if every hidden term that comes in has the type, and
    /// every one that goes out then has it too, all that are outside have it.
    fn feed_back(&mut self, step_limit: u64) -> Option<(Findings, TypeId)> {
        let mut assumed = TypeId::EMPTY;
        for round in 0..MAX_FEEDBACK_ROUNDS {
            if self.types.steps > step_limit {
                break;
            }
            let (findings, _) = self.once(Some(assumed))?;
            let leaked = leaked_terms(self.types, &findings);
            if self.types.is_subtype(leaked, assumed) {
                return Some((findings, assumed));
            }
            assumed = self.widen_arguments(assumed, leaked, round);
        }
        None
    }

    /// Whether each test of a type with hidden functors is proved for inner calls, and admits all
    /// leaked terms with its functors.
    fn needs_no_feedback(&mut self, findings: &Findings) -> bool {
        let leaked = leaked_terms(self.types, findings);
        findings.predicates.values().all(|predicate| {
            let conditions = &predicate.conditions;
            conditions.contract.tests.iter().enumerate().all(|(index, test)| match test.kind {
                TestKind::Type(_, ty) if self.types.content(ty).own => {
                    !conditions.test(Side::Inner, index).may_fail
                        && (self.types.node(ty).groups())
                            .all(|group| self.fits(leaked, group[0].functor, ty))
                }
                _ => true,
            })
        })
    }

    /// Whether every leaked term with this functor has the type.
    fn fits(&mut self, leaked: TypeId, functor: FunctorId, ty: TypeId) -> bool {
        self.types.node(leaked).rules_for(functor).iter().all(|rule| {
            let alone = self.types.of_rule(rule.functor, &rule.args);
            self.types.is_subtype(alone, ty)
        })
    }

    /// Widens the type of the escaping terms one rule at a time. Widening the whole would mix up
    /// types that share a functor.
    fn widen_arguments(&mut self, old: TypeId, new: TypeId, round: u32) -> TypeId {
        let mut all = old;
        for rule in self.types.node(new).rules.iter() {
            let alone = self.types.of_rule(rule.functor, &rule.args);
            if !self.types.is_subtype(alone, all) {
                let general = if round == 0 { alone } else { self.types.generalize(alone) };
                let rules = self.types.node(general).rules_for(rule.functor).to_vec();
                let general = self.types.make(Kinds::NONE, rules);
                let both = self.types.union(alone, general);
                all = self.types.union(all, both);
            }
        }
        all
    }
}
