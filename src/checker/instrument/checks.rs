//! Conditions as goals.

use super::guard::while_intact;
use super::remembered::PropertyPlans;
use super::types::UsedTypes;
use super::verdict::Remainder;
use super::{RuntimeCost, WalkReason};
use crate::base::ir::{
    ConditionPlace, Goal, Memoization, PredId, Term, Var, Violation, ViolationKind,
};
use crate::base::syntax::show_term;
use crate::base::{CheckOptions, Mode, Span};
use crate::checker::analysis::{
    Check, ConditionFindings, ConditionResult, Side, Test, TestKind, unary_property,
};
use crate::checker::specialize::{Cost, GuardedCheck, TestForm, Traversal, TypeCheck};

/// Whether the object depends on what the analysis proved. An audit does in every mode, since it
/// compares the proofs with the run, unless violations are passed over.
pub fn uses_proofs(options: CheckOptions) -> bool {
    (options.mode == Mode::SafeCtRt || options.audit) && !options.reports_violations
}

/// The kind of condition to write a check for, and the side of the calls that it is for.
#[derive(Clone, Copy)]
pub struct CheckRequest {
    pub kind: ViolationKind,
    pub side: Side,
    /// What is known of the condition as a whole.
    pub evidence: Evidence,
}

/// What the analysis has shown of a check.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Evidence {
    Proved,
    /// No run was found to get to the check. It stays, and counts as costing nothing.
    Unreached,
    Open,
}

impl Evidence {
    /// What a result shows of the calls from one side.
    pub fn of(conditions: &ConditionFindings, side: Side, result: &ConditionResult) -> Evidence {
        if result.may_fail {
            Evidence::Open
        } else if result.is_proved() && conditions.is_called(side) {
            Evidence::Proved
        } else {
            Evidence::Unreached
        }
    }
}

/// Writes the conditions of one contract as goals, and adds up what they cost.
pub struct CheckWriter<'a, 't, 'p> {
    pub predicate: PredId,
    pub conditions: &'a ConditionFindings,
    pub options: CheckOptions,
    /// The variable that holds the place of the call, in a wrapper.
    pub call_site: Option<Var>,
    /// The side of the calls that take the entry being written.
    pub caller: Side,
    forms: &'a [TestForm],
    types: &'a mut UsedTypes<'t>,
    plans: &'a mut PropertyPlans<'p>,
    cost: Cost,
    walk: Option<WalkReason>,
}

impl<'a, 't, 'p> CheckWriter<'a, 't, 'p> {
    pub fn new(
        predicate: PredId,
        conditions: &'a ConditionFindings,
        forms: &'a [TestForm],
        (types, plans): (&'a mut UsedTypes<'t>, &'a mut PropertyPlans<'p>),
        options: CheckOptions,
    ) -> Self {
        let cost = Cost::default();
        CheckWriter {
            predicate,
            conditions,
            options,
            call_site: None,
            caller: Side::Inner,
            forms,
            types,
            plans,
            cost,
            walk: None,
        }
    }

    /// The cost of the tests written since the last call, not counting what an audit adds.
    pub fn take_cost(&mut self) -> Remainder {
        let Cost { walk, meets_hidden } = std::mem::take(&mut self.cost);
        let runtime = match walk {
            Traversal::Nothing => RuntimeCost::None,
            Traversal::Bounded => RuntimeCost::Shallow,
            Traversal::OutsideHidden if meets_hidden => RuntimeCost::Shallow,
            Traversal::OutsideHidden | Traversal::Deep => RuntimeCost::Deep,
        };
        let walk = self.walk.take().or((!self.options.memo).then_some(WalkReason::TurnedOff));
        Remainder { runtime, walk: walk.filter(|_| runtime == RuntimeCost::Deep) }
    }

    /// Writes a check that no run was found to reach. Where proofs are used, it adds no cost.
    pub fn unreached<T>(&mut self, write: impl FnOnce(&mut Self) -> T) -> T {
        let before = (self.cost, self.walk.clone());
        let written = write(self);
        if uses_proofs(self.options) {
            (self.cost, self.walk) = before;
        }
        written
    }

    fn evidence(&self, side: Side, test: usize) -> Evidence {
        Evidence::of(self.conditions, self.caller, self.conditions.test(side, test))
    }

    pub fn add_cost(&mut self, cost: Cost) {
        self.cost = self.cost.and(cost);
    }

    /// The whole check of a condition, from what [`CheckWriter::enforce`] wrote.
    pub fn condition(&self, check: Goal, kind: ViolationKind, span: Span) -> Goal {
        self.profiled(self.going_on(check), kind, span)
    }

    /// Makes a check succeed after a violation that is reported, at which it fails.
    pub fn going_on(&self, check: Goal) -> Goal {
        if self.options.reports_violations { unless(check, Goal::True) } else { check }
    }

    /// Charges the time of a goal that does not fail to a condition, if there is a profile.
    pub fn profiled(&self, goal: Goal, kind: ViolationKind, span: Span) -> Goal {
        let place = ConditionPlace { predicate: self.predicate, kind, span };
        match self.options.profile && goal != Goal::True {
            true => Goal::all([Goal::BeginCheck(place), goal, Goal::EndCheck(place)]),
            false => goal,
        }
    }

    /// A goal that succeeds if the condition holds, and else throws a violation for the first
    /// property that does not.
    pub fn enforce(&mut self, check: &Check, request: CheckRequest) -> Goal {
        if request.evidence == Evidence::Unreached {
            let request = CheckRequest { evidence: Evidence::Open, ..request };
            return self.unreached(|writer| writer.enforce(check, request));
        }
        if request.evidence == Evidence::Proved && uses_proofs(self.options) {
            let Some(&first) = check.tests().first().filter(|_| self.options.audit) else {
                return Goal::True;
            };
            let plain = combine(check, &mut |index| self.plain_test(index));
            return unless(plain, Goal::Disagree(self.violation(first, request.kind)));
        }
        match check {
            Check::Test(index) => {
                let test = self.test(*index, request, true);
                unless(test, Goal::Violate(self.violation(*index, request.kind)))
            }
            Check::And(parts) => Goal::all(parts.iter().map(|part| self.enforce(part, request))),
            Check::Or(parts) if parts.len() == 1 => self.enforce(&parts[0], request),
            Check::Or(parts) => {
                let any = combine(check, &mut |index| self.test(index, request, true));
                let Some(&first) = check.tests().first() else { return Goal::True };
                // The first alternative runs again to name the culprit. `blame` is reached only if
                // it holds this time, as a property with side effects may.
                let blame = Goal::Violate(self.violation(first, request.kind));
                unless(any, Goal::all([self.enforce(&parts[0], request), blame]))
            }
        }
    }

    /// A goal that succeeds if the precondition of an exit condition holds.
    pub fn select(&mut self, check: &Check, side: Side) -> Goal {
        // A disjunction that is known to hold does not tell which of its tests held.
        let may_drop = !has_disjunction(check);
        let request = CheckRequest { kind: ViolationKind::Calls, side, evidence: Evidence::Open };
        combine(check, &mut |index| self.test(index, request, may_drop))
    }

    /// Whether the formula has an unproved non-regular property, which has to run for its possible
    /// side effects.
    pub fn has_effects(&self, check: &Check, side: Side) -> bool {
        check.tests().into_iter().any(|index| {
            matches!(self.conditions.contract.tests[index].kind, TestKind::Opaque)
                && self.evidence(side, index) != Evidence::Proved
        })
    }

    /// The goal for one test. Under `--audit` it also runs the plain test, and reports a
    /// disagreement.
    fn test(&mut self, index: usize, request: CheckRequest, may_drop: bool) -> Goal {
        let fast = match self.evidence(request.side, index) {
            Evidence::Proved if may_drop && uses_proofs(self.options) => Goal::True,
            Evidence::Unreached if may_drop => {
                self.unreached(|it| it.fast_test(index, request.side))
            }
            _ => self.fast_test(index, request.side),
        };
        if !self.options.audit {
            return fast;
        }
        let plain = self.plain_test(index);
        if plain == fast {
            return fast;
        }
        let disagree = Goal::Disagree(self.violation(index, request.kind));
        let confirm = unless(plain.clone(), disagree.clone());
        with_confirmation(&fast, &plain, &confirm).unwrap_or_else(|| {
            Goal::if_then_else(fast, confirm, Goal::if_then_else(plain, disagree, Goal::Fail))
        })
    }

    /// The cheapest goal for a test: shallow or remembered where that is possible.
    fn fast_test(&mut self, index: usize, side: Side) -> Goal {
        let test = &self.conditions.contract.tests[index];
        match self.forms[index] {
            TestForm::Trivial => Goal::True,
            TestForm::Type { inner, outer, .. } => {
                let check = if side == Side::Outer { outer } else { inner };
                self.add_cost(check.least_cost());
                self.type_test(index, check, self.options.memo)
            }
            TestForm::Guaranteed(state, guard) if side == Side::Outer => {
                self.add_cost(Cost { meets_hidden: true, ..Cost::BOUNDED });
                let (_, var) =
                    unary_property(&test.literal.goal).expect("only those are guaranteed");
                let state = self.types.copy_state(state);
                let is_known =
                    Goal::HasType { term: var.into(), state, memoization: Memoization::Off };
                unless(while_intact(guard, is_known), self.remembered(test))
            }
            TestForm::Guaranteed(..) | TestForm::AsWritten => {
                let is_quick = test.builtin().is_some_and(|key| {
                    matches!(key.name.as_str(), "var" | "<" | ">" | "=<" | ">=" | "=:=" | "=\\=")
                });
                if is_quick {
                    self.add_cost(Cost::BOUNDED);
                    return as_written(test);
                }
                self.add_cost(Cost::DEEP);
                if let (Goal::Call(call), true, None) =
                    (&test.literal.goal, self.options.memo, &self.walk)
                {
                    let literal = || show_term(&test.literal.written, &test.var_names);
                    self.walk =
                        self.plans.walk(call).map(|walk| WalkReason::Property(literal(), walk));
                }
                self.remembered(test)
            }
        }
    }

    /// The test of a property, which runs as it is written only if it cannot be recalled.
    fn remembered(&self, test: &Test) -> Goal {
        match &test.literal.goal {
            Goal::Call(call) if self.options.memo && matches!(test.kind, TestKind::Opaque) => {
                let plain = Goal::all([as_written(test), Goal::Remember(call.clone())]);
                Goal::if_then_else(Goal::Recall(call.clone()), Goal::True, plain)
            }
            _ => as_written(test),
        }
    }

    /// The goal for a test with no optimization: deep, and not remembered.
    fn plain_test(&mut self, index: usize) -> Goal {
        let test = &self.conditions.contract.tests[index];
        match self.forms[index] {
            TestForm::Trivial => Goal::True,
            TestForm::Type { plain, .. } => self.type_test(index, plain, false),
            TestForm::Guaranteed(..) | TestForm::AsWritten => as_written(test),
        }
    }

    fn type_test(&mut self, index: usize, check: TypeCheck, may_remember: bool) -> Goal {
        let test = &self.conditions.contract.tests[index];
        let (TestKind::Type(term, _), TestForm::Type { plain, .. }) =
            (&test.kind, self.forms[index])
        else {
            unreachable!("it is the test of a type")
        };
        let mut in_state = |state, cost: Cost| {
            let remembers = may_remember && cost.walk > Traversal::Bounded;
            let memoization = if remembers { Memoization::On } else { Memoization::Off };
            Goal::HasType { term: term.clone(), state: self.types.copy_state(state), memoization }
        };
        let mut has_type = in_state(check.state, check.cost);
        if let Some(GuardedCheck { module, state, cost }) = check.guarded {
            has_type = unless(while_intact(Some(module), in_state(state, cost)), has_type);
        }
        let about_term = |name| Goal::builtin(name, vec![term.clone()], Span::default());
        if test.admits_unbound() {
            unless(has_type, about_term("var"))
        } else if test.is_compat && test.builtin().is_none() {
            // The type's clauses would not terminate on a cyclic term.
            let by_clauses = Goal::all([about_term("acyclic_term"), as_written(test)]);
            let Some(compat_states) = self.types.compat_states(plain.state) else {
                return unless(has_type, by_clauses);
            };
            let fits =
                |state| Goal::HasType { term: term.clone(), state, memoization: Memoization::Off };
            let otherwise = Goal::all([fits(compat_states.finite), by_clauses]);
            unless(has_type, unless(fits(compat_states.fillable), otherwise))
        } else {
            has_type
        }
    }

    fn violation(&self, index: usize, kind: ViolationKind) -> Box<Violation> {
        let test = &self.conditions.contract.tests[index];
        self.violation_of(test.literal.written.clone(), kind, test.assertion)
    }

    pub fn violation_of(
        &self,
        literal: Term,
        kind: ViolationKind,
        assertion: Span,
    ) -> Box<Violation> {
        let (predicate, call_site) = (self.predicate, self.call_site);
        let is_reported = self.options.reports_violations;
        Box::new(Violation { kind, predicate, literal, assertion, call_site, is_reported })
    }
}

fn as_written(test: &Test) -> Goal {
    let goal = test.literal.goal.clone();
    match test.kind {
        TestKind::Unbound(_) => goal,
        _ if test.is_compat => Goal::Not(Box::new(Goal::Not(Box::new(goal)))),
        _ => Goal::Holds(Box::new(goal)),
    }
}

/// A fast test that falls back on the plain one, with `confirm` after each of its other ways to
/// succeed. A second run of the plain test would repeat its side effects. `None` for any other test.
fn with_confirmation(fast: &Goal, plain: &Goal, confirm: &Goal) -> Option<Goal> {
    match fast {
        _ if fast == plain => Some(fast.clone()),
        Goal::And(goals) if matches!(&goals[..], [first, Goal::Remember(_)] if first == plain) => {
            Some(fast.clone())
        }
        Goal::If { condition, then, otherwise } if **then == Goal::True => {
            let otherwise = with_confirmation(otherwise, plain, confirm)?;
            Some(Goal::if_then_else((**condition).clone(), confirm.clone(), otherwise))
        }
        _ => None,
    }
}

/// A goal that runs `otherwise` if the test fails. It leaves no choice point of its own.
pub fn unless(test: Goal, otherwise: Goal) -> Goal {
    match test {
        Goal::True => Goal::True,
        // A recall that succeeds then needs no choice point for `otherwise`.
        Goal::If { condition, then, otherwise: plain }
            if matches!(*condition, Goal::Recall(_)) && *then == Goal::True =>
        {
            Goal::If { condition, then, otherwise: unless(*plain, otherwise).into() }
        }
        test => Goal::if_then_else(test, Goal::True, otherwise),
    }
}

/// The goal for a formula, given the goal for each of its tests.
fn combine(check: &Check, test: &mut dyn FnMut(usize) -> Goal) -> Goal {
    match check {
        Check::Test(index) => test(*index),
        Check::And(parts) => Goal::all(parts.iter().map(|part| combine(part, test))),
        Check::Or(parts) => {
            let parts: Vec<Goal> = parts.iter().map(|part| combine(part, test)).collect();
            parts.into_iter().rev().reduce(|rest, first| unless(first, rest)).unwrap_or(Goal::Fail)
        }
    }
}

fn has_disjunction(check: &Check) -> bool {
    match check {
        Check::Test(_) => false,
        Check::And(parts) => parts.iter().any(has_disjunction),
        Check::Or(_) => true,
    }
}
