//! What became of each condition, as `check` reports it.

use serde::{Deserialize, Serialize};

use super::WalkReason;
use crate::base::Span;
use crate::base::ir::{PredKey, ViolationKind};
use crate::base::syntax::show_term;
use crate::checker::analysis::{
    Check, Claim, ConditionFindings, ConditionResult, Contract, EnforcementPolicy, Side,
};
use crate::front::resolve::{AssertionKind, Definition, Status};

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Verdict {
    pub predicate: PredKey,
    pub kind: ViolationKind,
    pub exported: bool,
    pub proof: Proof,
    pub runtime: RuntimeCost,
    /// Why a deep check is walked each time. `None` if it is remembered, or is not deep.
    pub walk: Option<WalkReason>,
    /// The condition as it would stand in an assertion. It holds no place, and tells conditions of
    /// one kind apart.
    pub text: String,
    /// The assertion, or the first of those that make up a calls condition.
    pub span: Span,
}

/// A condition's status after the analysis, in Ciao's words: proved, violated whenever reached,
/// left to run time, or taken on the author's word.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Proof {
    Checked,
    False,
    Check,
    Trust,
}

/// What is left of a check at run time, from the cheapest to the dearest.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize,
)]
#[serde(rename_all = "lowercase")]
pub enum RuntimeCost {
    #[default]
    None,
    Shallow,
    Deep,
}

/// What the tests of a condition cost.
#[derive(Clone, Default)]
pub struct Remainder {
    pub runtime: RuntimeCost,
    pub walk: Option<WalkReason>,
}

impl Remainder {
    /// Takes in what the condition costs at another entry.
    pub fn add(&mut self, other: Remainder) {
        self.runtime = self.runtime.max(other.runtime);
        self.walk = self.walk.take().or(other.walk);
    }
}

impl Verdict {
    /// Whether a deep check is left that looks only at what has changed since it last passed.
    pub fn is_remembered(&self) -> bool {
        self.runtime == RuntimeCost::Deep && self.walk.is_none()
    }

    /// What is left to run, in a word or two.
    pub fn cost_name(&self) -> &'static str {
        match self.runtime {
            RuntimeCost::None => "none",
            RuntimeCost::Shallow => "shallow",
            RuntimeCost::Deep if self.is_remembered() => "deep, remembered",
            RuntimeCost::Deep => "deep, walked",
        }
    }

    pub(super) fn of_entry_condition(
        predicate: PredKey,
        conditions: &ConditionFindings,
        index: usize,
        exported: bool,
        Remainder { runtime, walk }: Remainder,
    ) -> Verdict {
        let entry_condition = &conditions.contract.entry_conditions[index];
        let mut outcome = conditions.entry_condition(Side::Inner, index).clone();
        outcome.merge(conditions.entry_condition(Side::Outer, index));
        let proof = Proof::of(&outcome, entry_condition.policy, conditions);
        let text = show_check(&conditions.contract, &entry_condition.check());
        Verdict {
            predicate,
            kind: entry_condition.kind,
            exported,
            proof,
            runtime,
            walk,
            text,
            span: entry_condition.span,
        }
    }

    pub(super) fn of_exit_condition(
        predicate: PredKey,
        conditions: &ConditionFindings,
        index: usize,
        exported: bool,
        Remainder { runtime, walk }: Remainder,
    ) -> Verdict {
        let contract = &conditions.contract;
        let exit_condition = &contract.exit_conditions[index];
        let (kind, claim) = match &exit_condition.claim {
            Claim::AtExit(kind, check) => (*kind, format!("=> {}", show_check(contract, check))),
            Claim::Computation { written, var_names, .. } => {
                (ViolationKind::Comp, format!("+ {}", show_term(written, var_names)))
            }
        };
        let text = match exit_condition.when.tests().is_empty() {
            true => claim,
            false => format!("{} {claim}", show_check(contract, &exit_condition.when)),
        };
        let proof =
            Proof::of(&conditions.exit_conditions[index], exit_condition.policy, conditions);
        Verdict { predicate, kind, exported, proof, runtime, walk, text, span: exit_condition.span }
    }

    /// The calls condition of a predicate whose assertions admit every call.
    pub(super) fn of_trivial_calls(
        predicate: PredKey,
        definition: &Definition,
        exported: bool,
    ) -> Option<Verdict> {
        let first = definition.assertions.iter().find(|assertion| {
            matches!(assertion.kind, AssertionKind::Pred | AssertionKind::Calls)
                && matches!(assertion.status, Status::Check | Status::Trust)
        });
        first.filter(|_| !definition.traits.dynamic).map(|first| Verdict {
            predicate,
            kind: ViolationKind::Calls,
            exported,
            proof: Proof::Checked,
            runtime: RuntimeCost::None,
            walk: None,
            text: "true".to_owned(),
            span: first.span,
        })
    }
}

impl Proof {
    fn of(
        outcome: &ConditionResult,
        policy: EnforcementPolicy,
        conditions: &ConditionFindings,
    ) -> Proof {
        let is_called = |side| policy.applies(side) && conditions.is_called(side);
        let is_dead = !is_called(Side::Inner) && !is_called(Side::Outer);
        match policy.status {
            _ if outcome.is_false() => Proof::False,
            Status::Trust => Proof::Trust,
            _ if outcome.is_proved() || is_dead && !outcome.may_fail => Proof::Checked,
            Status::True => Proof::Trust,
            Status::Check | Status::Checked | Status::False => Proof::Check,
        }
    }
}

/// The condition as it would stand in an assertion.
fn show_check(contract: &Contract, check: &Check) -> String {
    let (parts, separator) = match check {
        Check::Test(index) => {
            let test = &contract.tests[*index];
            return show_term(&test.literal.written, &test.var_names);
        }
        Check::And(parts) => (parts, ", "),
        Check::Or(parts) => (parts, " ; "),
    };
    let parts = parts.iter().filter(|part| !part.tests().is_empty());
    match &parts.map(|part| show_check(contract, part)).collect::<Vec<_>>()[..] {
        [] => "true".to_owned(),
        [only] => only.clone(),
        several => format!("({})", several.join(separator)),
    }
}
