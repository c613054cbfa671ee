//! The roots of the analysis: every way in which a module's code can be entered.

use super::Interpreter;
use super::calls::Caller;
use super::checks::ConditionOwner;
use crate::base::Route;
use crate::base::ir::{Callee, MetaArg, PredId, PredKey};
use crate::checker::analysis::state::{AbstractState, CellIds};
use crate::checker::analysis::{Check, Claim, ConditionFindings, Side};
use crate::checker::types::{FunctorId, TypeId};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Root {
    Export(PredKey),
    Initialization(usize),
    /// A predicate that a computed goal may name.
    Computed(PredKey),
    Multifile(PredKey),
    /// The clauses that a dynamic predicate starts with.
    Table(PredKey),
    /// A leaked closure, with the types of the arguments that it holds.
    Closure(FunctorId, Vec<TypeId>),
    /// A predicate that nothing calls.
    Unreached(PredKey),
}

impl Interpreter<'_, '_> {
    /// Analyses the module from all its roots, to a fixpoint.
    pub fn run_module(&mut self) {
        let program = self.program;
        // The latest root runs first.
        for (index, clause) in program.initialization.iter().enumerate().rev() {
            self.context.span = clause.span;
            self.add_root(Root::Initialization(index));
        }
        let exports: rustc_hash::FxHashSet<&Callee> = program.linkage.exports.iter().collect();
        for (&key, definition) in program.definitions.iter().rev() {
            self.context.span = definition.span;
            let is_exported = exports.contains(&Callee::Defined(PredId { module: self.home, key }));
            if definition.traits.dynamic && (is_exported || definition.traits.multifile) {
                self.share_table(key);
            } else if definition.traits.multifile && !self.overlooks(Route::Multifile) {
                self.add_root(Root::Multifile(key));
            } else if is_exported {
                self.add_root(Root::Export(key));
            }
        }
        for (&key, definition) in program.definitions.iter().filter(|(_, d)| d.traits.dynamic) {
            self.context.span = definition.span;
            self.add_root(Root::Table(key));
        }
        self.run_to_fixpoint();
    }

    /// Analyses the predicates that nothing calls, as if they were called as their assertions say.
    pub fn run_unreached(&mut self) {
        for (&key, definition) in &self.program.definitions {
            let traits = &definition.traits;
            let is_code = !(traits.dynamic || traits.multifile || traits.auxiliary);
            let is_type = definition.property.is_some() && definition.assertions.is_empty();
            if is_code && !is_type && !self.findings.predicates.contains_key(&key) {
                self.context.span = definition.span;
                self.add_root(Root::Unreached(key));
                self.run_to_fixpoint();
            }
        }
    }

    pub(super) fn add_root(&mut self, root: Root) {
        if self.roots.insert(root.clone()) {
            self.tasks.add_root(root, self.context.span);
        }
    }

    /// Accounts for a computed goal that may call any predicate of the module, or add any clause to
    /// it. Static predicates become roots, and dynamic ones are shared.
    pub(super) fn add_all_as_roots(&mut self) {
        if self.findings.computed_goal.is_some() || self.overlooks(Route::ComputedGoal) {
            return;
        }
        self.findings.computed_goal = Some(self.context.span);
        self.findings.subterms_may_leak = true;
        // The goal may also make any closure, as `same(call, C)` does, and hand it out.
        self.findings.leaks_meta_closures = true;
        for (&key, definition) in &self.program.definitions {
            if definition.traits.dynamic {
                self.share_table(key);
            } else if !definition.traits.auxiliary && !definition.traits.multifile {
                self.add_root(Root::Computed(key));
            }
        }
    }

    pub(super) fn run_root(&mut self, root: &Root) {
        match *root {
            Root::Export(key) => self.run_entry(key, Caller::Unknown(Side::Outer)),
            Root::Computed(key) => self.run_entry(key, Caller::Unknown(Side::Inner)),
            Root::Unreached(key) => self.run_entry(key, Caller::Hypothetical),
            Root::Multifile(key) => {
                self.run_unchecked(key, Route::Multifile);
                self.run_shared_checks(key);
            }
            Root::Table(key) => self.fill_table(key),
            Root::Closure(functor, ref args) => self.run_leaked_closure(functor, args),
            Root::Initialization(index) => {
                self.run(AbstractState::default(), &self.program.initialization[index].body);
            }
        }
    }

    /// Analyses a call with unknown arguments, and leaks what is pending at its exits.
    fn run_entry(&mut self, key: PredKey, caller: Caller) {
        let mut state = AbstractState::default();
        let args: CellIds = match &self.program.definitions[&key].traits.meta {
            Some(spec) => spec.iter().map(|arg| state.leaf(self.sealed_type(arg))).collect(),
            None => (0..key.arity).map(|_| state.leaf(TypeId::ANY)).collect(),
        };
        self.predicate_findings(key);
        let outputs = self.guarded.get(&key).filter(|_| caller == Caller::Unknown(Side::Outer));
        let calls = Self::passing_calls(state, &args, outputs.map_or(&[], Vec::as_slice));
        let mut solutions = Vec::new();
        for (state, unbound) in calls {
            let id = PredId { module: self.home, key };
            for mut solution in self.call_predicate(state, id, &args, caller) {
                unbound
                    .iter()
                    .for_each(|&output| self.leak_term(&mut solution, output, Route::ExportExit));
                solutions.push(solution);
            }
        }
        let mut success: Option<Vec<TypeId>> = None;
        let mut effects = self.context.effects;
        for mut solution in solutions {
            self.leak_all_pending(&mut solution, Route::ExportExit);
            if solution.has_choice {
                effects |= crate::checker::analysis::Effects::MANY;
            }
            let types = args.iter().enumerate().map(|(position, &arg)| {
                let ty = self.detached_type(&mut solution, arg);
                success.as_ref().map_or(ty, |old| self.types.union(old[position], ty))
            });
            success = Some(types.collect());
        }
        if caller == Caller::Unknown(Side::Outer) {
            let findings = self.predicate_findings(key);
            (findings.outer_success, findings.outer_effects) = (success, Some(effects));
        }
    }

    /// The type of an argument once the engine has sealed it as its `meta_predicate` declaration
    /// says.
    pub(super) fn sealed_type(&mut self, arg: &MetaArg) -> TypeId {
        match arg {
            MetaArg::Plain => TypeId::ANY,
            MetaArg::List(element) => {
                let element = self.sealed_type(element);
                self.types.list_of(element)
            }
            _ => TypeId::CLOSURE,
        }
    }

    /// Analyses the checks of a multifile predicate for their effects. Other modules call it and
    /// add clauses to it, so the checks run on any terms, and nothing is proved or refuted.
    fn run_shared_checks(&mut self, key: PredKey) {
        let id = PredId { module: self.home, key };
        let contract = self.modules.contract(self.types, id);
        if contract.is_empty() {
            return;
        }
        let mut checks: Vec<Check> = contract
            .entry_conditions
            .iter()
            .map(|entry_condition| entry_condition.check())
            .collect();
        for exit_condition in &contract.exit_conditions {
            checks.push(exit_condition.when.clone());
            if let Claim::AtExit(_, check) = &exit_condition.claim {
                checks.push(check.clone());
            }
        }
        for check in &checks {
            let mut state = AbstractState::default();
            let args: CellIds = (0..key.arity).map(|_| state.leaf(TypeId::ANY)).collect();
            self.evaluate_check(
                &state,
                &contract,
                ConditionOwner::Predicate(id, Side::Outer),
                check,
                &args,
                true,
            );
        }
        self.predicate_findings(key).conditions = ConditionFindings::unknown(contract);
    }

    /// Runs clauses that any module can call, and that no assertion covers.
    pub(super) fn run_unchecked(&mut self, key: PredKey, route: Route) {
        for clause in &self.program.definitions[&key].clauses {
            self.move_to(clause.span);
            let mut state = AbstractState::default();
            state.heads = (0..key.arity).map(|_| state.leaf(TypeId::ANY)).collect();
            let matched = self.match_head(state, clause);
            for mut solution in self.run_all(matched, &clause.body) {
                self.leak_all_pending(&mut solution, route);
            }
        }
    }
}
