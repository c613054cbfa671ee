//! Which exit conditions apply to a call, and what they give where the callee's clauses are not seen.

use super::calls::Caller;
use super::checks::ConditionOwner;
use super::{Interpreter, Paths};
use crate::base::ir::{PredId, ViolationKind};
use crate::checker::analysis::state::{AbstractState, CellId, ExitConditionSet};
use crate::checker::analysis::{Claim, ConditionResult, Contract, Effects, Enforcement, Side};
use crate::front::resolve::Status;

/// The analysis gives up when it reaches a call to which an exit condition beyond this many may
/// apply.
const MAX_EXIT_CONDITIONS: usize = 64;

/// The exit conditions whose precondition holds of a call.
#[derive(Clone, Default)]
pub struct Applicable {
    pub exit_conditions: ExitConditionSet,
    /// Those of `exit_conditions` that are enforced or believed, and so may be assumed at the exit.
    pub assumed: ExitConditionSet,
}

impl Applicable {
    fn with(mut self, index: usize, is_assumed: bool) -> Applicable {
        self.exit_conditions.insert(index);
        if is_assumed {
            self.assumed.insert(index);
        }
        self
    }
}

impl Interpreter<'_, '_> {
    /// The exit conditions that certainly apply to the call. For each that only may apply, a callee
    /// in the home module is also analysed under that exit condition's precondition, so that the
    /// exit condition gets a result.
    pub(super) fn applicable_exit_conditions(
        &mut self,
        state: &AbstractState,
        id: PredId,
        contract: &Contract,
        args: &[CellId],
        caller: Caller,
        admitted_by: Option<usize>,
    ) -> Applicable {
        let side = caller.side();
        let mut certain = Applicable::default();
        let mut possible = Vec::new();
        for (index, exit_condition) in contract.exit_conditions.iter().enumerate() {
            if !exit_condition.policy.applies(side) {
                continue;
            }
            let enforcement = self.enforcement(id, exit_condition.policy, side);
            let runs = enforcement == Enforcement::Enforced;
            // The wrapper runs the precondition again to select the exit condition, and a property
            // with side effects may then answer differently.
            let may_differ = runs && contract.runs_code(&exit_condition.when);
            let is_compat = matches!(exit_condition.claim, Claim::AtExit(ViolationKind::Compat, _));
            let is_known = admitted_by == Some(exit_condition.assertion)
                && (exit_condition.is_implied || !is_compat && !may_differ);
            if index >= MAX_EXIT_CONDITIONS {
                self.give_up();
                break;
            }
            let is_assumed = enforcement != Enforcement::Ignored;
            if !is_known {
                let owner = ConditionOwner::Predicate(id, side);
                let result =
                    self.evaluate_check(state, contract, owner, &exit_condition.when, args, runs);
                if result.may_be_unmet {
                    if result.passing.is_empty() {
                        self.record_exit_conditions(
                            id,
                            [index],
                            &ConditionResult::new(false, false, None),
                        );
                    }
                    self.add_effects(if runs { Effects::INSPECTS } else { Effects::NONE });
                    possible
                        .extend(result.passing.into_iter().map(|(_, s)| (index, is_assumed, s)));
                    continue;
                }
            } else if id.module == self.home && !exit_condition.is_implied {
                // The entry condition has just shown that these tests hold.
                let conditions = &mut self.predicate_findings(id.key).conditions;
                for test in exit_condition.when.conjuncts() {
                    conditions.test_mut(side, test).merge(&ConditionResult::new(true, false, None));
                }
            }
            certain = certain.with(index, is_assumed);
        }
        for (index, is_assumed, state) in possible {
            if id.module == self.home {
                self.enter(state, id, args, certain.clone().with(index, is_assumed));
            }
        }
        certain
    }

    /// Narrows the solutions of an import by its postconditions, which are enforced or proved in
    /// its own module.
    pub(super) fn assume_exit_conditions(
        &mut self,
        mut paths: Paths,
        id: PredId,
        contract: &Contract,
        args: &[CellId],
        applicable: &Applicable,
    ) -> Paths {
        for (index, exit_condition) in contract.exit_conditions.iter().enumerate() {
            if let Claim::AtExit(ViolationKind::Success, check) = &exit_condition.claim
                && applicable.assumed.contains(index)
            {
                let is_believed = exit_condition.policy.status != Status::Check && self.believes();
                let owner = ConditionOwner::Predicate(id, Side::Inner);
                paths = self.each(paths, |this, state| {
                    let result = this.evaluate_check(&state, contract, owner, check, args, false);
                    this.assume(state, result, true, is_believed)
                });
            }
        }
        paths
    }

    /// Adds a result to these exit conditions of a predicate, if it is the home module's.
    pub(super) fn record_exit_conditions(
        &mut self,
        id: PredId,
        indices: impl IntoIterator<Item = usize>,
        result: &ConditionResult,
    ) {
        if id.module == self.home {
            for index in indices {
                self.predicate_findings(id.key).conditions.exit_conditions[index].merge(result);
            }
        }
    }

    /// Evaluates the exit conditions of a home predicate without clauses, in the state after its call.
    /// Nothing is known of how it runs, so no computation property is proved.
    pub(super) fn check_exit_of_missing(
        &mut self,
        state: &AbstractState,
        id: PredId,
        args: &[CellId],
        applicable: &Applicable,
    ) {
        let contract = self.modules.contract(self.types, id);
        let owner = ConditionOwner::Predicate(id, Side::Inner);
        for index in applicable.exit_conditions.iter() {
            let mut result = match &contract.exit_conditions[index].claim {
                Claim::AtExit(_, check) => {
                    self.evaluate_check(state, &contract, owner, check, args, false).outcome
                }
                Claim::Computation { .. } => ConditionResult::open(),
            };
            // There is no clause to blame.
            result.may_hold = true;
            self.record_exit_conditions(id, [index], &result);
        }
    }
}
