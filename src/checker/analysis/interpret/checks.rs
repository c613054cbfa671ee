//! Abstract evaluation of conditions: whether one holds in a state, and the state once it has held.

use super::{Interpreter, Paths};
use crate::base::Mode;
use crate::base::columns::shortened;
use crate::base::ir::{PointIndex, PredId, PredKey, Term};
use crate::base::syntax::show_term;
use crate::checker::analysis::assumptions::Assumption;
use crate::checker::analysis::state::{AbstractState, CellId, Sharing, TermShape, Variables};
use crate::checker::analysis::{
    Blame, Check, ClauseFindings, ConditionFindings, ConditionResult, Contract, Effects,
    Enforcement, PredicateFindings, Side, TestKind,
};
use crate::checker::types::{MAX_DESCRIPTION_WIDTH, TypeId};

/// The most states that are kept apart for passing, or for failing, a condition. Past it, the state
/// before the test is used.
const MAX_CASES: usize = 6;

/// The predicate or program point that a condition belongs to.
#[derive(Clone, Copy)]
pub enum ConditionOwner {
    Predicate(PredId, Side),
    Point(PointIndex),
}

/// The result of evaluating a condition in one abstract state.
pub struct CheckResult {
    /// The states in which the condition holds, each with the index of the first alternative that
    /// does.
    pub passing: Vec<(usize, AbstractState)>,
    /// Whether the condition may be false. `outcome.may_fail` is also set if it merely has to run.
    pub may_be_unmet: bool,
    pub outcome: ConditionResult,
}

/// An abstract state divided by a test: the paths on which it may pass, and those on which it may
/// fail.
#[derive(Default)]
pub struct Split {
    pub passing: Paths,
    pub failing: Paths,
}

/// What is carried from test to test while one condition is evaluated.
pub struct CheckContext<'c> {
    contract: &'c Contract,
    pub owner: ConditionOwner,
    /// Whether the properties run at run time, with whatever effects they have.
    pub runs: bool,
    /// Whether some test may have an effect or raise an exception, so that the condition cannot be
    /// skipped even if it holds.
    must_run: bool,
    blame: Option<Box<Blame>>,
    /// Whether `blame` names a test that cannot hold, rather than one that might not.
    is_blame_certain: bool,
}

impl Split {
    pub fn passes(state: AbstractState) -> Split {
        Split { passing: vec![state], failing: Paths::new() }
    }

    pub fn fails(state: AbstractState) -> Split {
        Split { passing: Paths::new(), failing: vec![state] }
    }

    pub fn either(state: AbstractState) -> Split {
        Split { passing: vec![state.clone()], failing: vec![state] }
    }
}

impl Interpreter<'_, '_> {
    /// Whether this mode believes `trust` and `true` assertions.
    pub(super) fn believes(&self) -> bool {
        self.options.mode == Mode::SafeCtRt && !self.options.audit
    }

    /// Evaluates a condition over a predicate's arguments. `runs` tells whether it is checked at
    /// run time, in which case the effects of its properties count.
    pub(super) fn evaluate_check(
        &mut self,
        state: &AbstractState,
        contract: &Contract,
        owner: ConditionOwner,
        check: &Check,
        args: &[CellId],
        runs: bool,
    ) -> CheckResult {
        let mut scoped = state.clone();
        scoped.vars = Variables::of_arguments(args);
        let mut result = self.evaluate_check_in_scope(scoped, contract, owner, check, runs);
        result.passing.iter_mut().for_each(|(_, passed)| passed.vars.clone_from(&state.vars));
        result
    }

    /// Evaluates a condition whose variables are those of `state.vars`.
    fn evaluate_check_in_scope(
        &mut self,
        state: AbstractState,
        contract: &Contract,
        owner: ConditionOwner,
        check: &Check,
        runs: bool,
    ) -> CheckResult {
        let alternatives = match check {
            Check::Or(alternatives) => alternatives,
            single => std::slice::from_ref(single),
        };
        let mut checking = CheckContext {
            contract,
            owner,
            runs,
            must_run: false,
            blame: None,
            is_blame_certain: false,
        };
        let (passing, failing) = self.try_alternatives(state, alternatives, &mut checking);
        let may_fail = !failing.is_empty() || checking.must_run;
        if may_fail && runs {
            self.add_effects(Effects::THROWS);
        }
        let blame = checking.blame.filter(|_| may_fail);
        let outcome = ConditionResult::new(!passing.is_empty(), may_fail, blame);
        CheckResult { passing, may_be_unmet: !failing.is_empty(), outcome }
    }

    /// The paths that continue after a condition: narrowed by it if `is_assumed`, and else as
    /// before. A believed condition that certainly fails is not assumed, as it would prove
    /// anything.
    pub(super) fn assume(
        &mut self,
        before: AbstractState,
        result: CheckResult,
        is_assumed: bool,
        is_believed: bool,
    ) -> Paths {
        if !is_assumed || is_believed && result.passing.is_empty() {
            return vec![before];
        }
        result.passing.into_iter().map(|(_, state)| state).collect()
    }

    /// Evaluates a disjunction from left to right. Returns the passing states, each with the index
    /// of its alternative, and the states in which all alternatives may fail.
    fn try_alternatives(
        &mut self,
        state: AbstractState,
        alternatives: &[Check],
        checking: &mut CheckContext,
    ) -> (Vec<(usize, AbstractState)>, Paths) {
        let mut passing = Vec::new();
        let mut untried = vec![state];
        for (index, alternative) in alternatives.iter().enumerate() {
            let before = untried.clone();
            let mut failing = Paths::new();
            for state in untried {
                let split = self.try_check(state, alternative, checking);
                passing.extend(split.passing.into_iter().map(|state| (index, state)));
                failing.extend(split.failing);
            }
            untried = if failing.len() > MAX_CASES { before } else { failing };
        }
        (passing, untried)
    }

    fn try_check(
        &mut self,
        state: AbstractState,
        check: &Check,
        checking: &mut CheckContext,
    ) -> Split {
        match check {
            Check::Test(index) => self.try_test(state, *index, checking),
            Check::Or(alternatives) => {
                let (passing, failing) =
                    self.try_alternatives(state.clone(), alternatives, checking);
                let passing = match passing.len() > MAX_CASES {
                    true => vec![state],
                    false => passing.into_iter().map(|(_, state)| state).collect(),
                };
                Split { passing, failing }
            }
            Check::And(parts) => {
                let mut whole = Split::passes(state);
                for part in parts {
                    let before = std::mem::take(&mut whole.passing);
                    let fallback = (before.len() > 1).then(|| before.clone());
                    for state in before {
                        let split = self.try_check(state, part, checking);
                        whole.passing.extend(split.passing);
                        whole.failing.extend(split.failing);
                    }
                    if let Some(before) = fallback.filter(|_| whole.passing.len() > MAX_CASES) {
                        whole.passing = before;
                    }
                }
                whole
            }
        }
    }

    fn try_test(
        &mut self,
        mut state: AbstractState,
        index: usize,
        checking: &mut CheckContext,
    ) -> Split {
        let test = &checking.contract.tests[index];
        let mut found = None;
        let mut must_run = false;
        let split = match &test.kind {
            TestKind::Type(term, ty) => {
                let term = self.build(&mut state, term);
                let current = *found.insert(self.current_type(&state, term));
                let is_open = test.is_compat
                    && self.types.content(current).variables
                    && !self.types.is_subtype(current, *ty);
                match state.shape(term) {
                    TermShape::Free(_) if test.admits_unbound() => Split::passes(state),
                    _ if is_open && !(test.admits_unbound() && self.is_bound(&state, term)) => {
                        must_run = true;
                        Split::either(state)
                    }
                    _ => self.split_on_type(state, term, *ty),
                }
            }
            TestKind::Unbound(term) => {
                let term = self.build(&mut state, term);
                found = Some(self.current_type(&state, term));
                self.split_on_unbound(state, term)
            }
            TestKind::Opaque => {
                let split = self.try_opaque(state, test, checking);
                must_run = !split.failing.is_empty();
                split
            }
        };
        checking.must_run |= must_run;
        let may_fail = !split.failing.is_empty();
        let blame = may_fail.then(|| {
            let written = show_term(&test.literal.written, &test.var_names);
            let expected = format!("`{}`", shortened(&written, MAX_DESCRIPTION_WIDTH));
            let expected_type = if let TestKind::Type(_, ty) = test.kind { Some(ty) } else { None };
            Box::new(Blame { span: self.context.span, expected, expected_type, found })
        });
        let outcome = ConditionResult::new(!split.passing.is_empty(), may_fail, blame);
        if let Some((findings, side)) = self.condition_findings(checking.owner) {
            findings.test_mut(side, index).merge(&outcome);
        }
        // A test that cannot hold explains more than one that merely might not.
        if checking.blame.is_none() || outcome.is_false() && !checking.is_blame_certain {
            checking.is_blame_certain = outcome.is_false();
            checking.blame = outcome.blame;
        }
        split
    }

    pub(super) fn split_on_type(
        &mut self,
        state: AbstractState,
        term: CellId,
        ty: TypeId,
    ) -> Split {
        let current = self.current_type(&state, term);
        if self.types.is_subtype(current, ty) {
            return Split::passes(state);
        }
        let mut passed = state.clone();
        if self.types.is_disjoint(current, ty) || !self.constrain(&mut passed, term, ty) {
            return Split::fails(state);
        }
        let mut failed = state;
        if let TermShape::Leaf(old, interval) = failed.shape(term) {
            let rest = self.types.subtract(old, ty);
            failed.set(term, TermShape::Leaf(rest, interval));
        }
        Split { passing: vec![passed], failing: vec![failed] }
    }

    pub(super) fn split_on_unbound(&mut self, state: AbstractState, term: CellId) -> Split {
        match state.shape(term) {
            TermShape::Free(_) => Split::passes(state),
            _ if self.is_bound(&state, term) => Split::fails(state),
            _ => {
                let mut split = Split::either(state);
                split.passing[0].set(term, TermShape::Free(Sharing::Aliased));
                self.constrain(&mut split.failing[0], term, TypeId::NONVAR);
                split
            }
        }
    }

    /// Analyses a program-point assertion, such as `check(int(X))`.
    pub(super) fn check_point(&mut self, mut state: AbstractState, index: PointIndex) -> Paths {
        self.findings.points[index.0 as usize].note_call(Side::Inner);
        let contract = self.findings.points[index.0 as usize].contract.clone();
        let Some(entry_condition) = contract.entry_conditions.first() else { return vec![state] };
        self.move_to(entry_condition.span);
        for test in &contract.tests {
            test.literal.written.for_each_var(&mut |var| {
                self.build(&mut state, &Term::Var(var));
            });
        }
        let enforcement = match self.ignored.contains(&Assumption::Point(index)) {
            true => Enforcement::Ignored,
            false => entry_condition.policy.enforcement(Side::Inner, &self.options),
        };
        let runs = enforcement == Enforcement::Enforced;
        let owner = ConditionOwner::Point(index);
        let result = self.evaluate_check_in_scope(
            state.clone(),
            &contract,
            owner,
            &entry_condition.check(),
            runs,
        );
        self.findings.points[index.0 as usize]
            .entry_condition_mut(Side::Inner, 0)
            .merge(&result.outcome);
        self.add_check_effects(&result, runs);
        let is_believed = enforcement == Enforcement::Believed;
        self.assume(state, result, runs || is_believed, is_believed)
    }

    /// Adds the effects of a run-time check that may fail: it inspects its terms, and throws a
    /// violation.
    pub(super) fn add_check_effects(&mut self, result: &CheckResult, runs: bool) {
        if runs && result.outcome.may_fail {
            self.add_effects(Effects::INSPECTS | Effects::FAILS_EXPLICITLY);
        }
    }

    fn condition_findings(
        &mut self,
        owner: ConditionOwner,
    ) -> Option<(&mut ConditionFindings, Side)> {
        match owner {
            ConditionOwner::Point(index) => {
                Some((&mut self.findings.points[index.0 as usize], Side::Inner))
            }
            ConditionOwner::Predicate(id, side) if id.module == self.home => {
                Some((&mut self.predicate_findings(id.key).conditions, side))
            }
            ConditionOwner::Predicate(..) => None,
        }
    }

    /// The findings of a predicate of the home module. Asking for them marks the predicate as
    /// reached.
    pub(super) fn predicate_findings(&mut self, key: PredKey) -> &mut PredicateFindings {
        self.findings.predicates.entry(key).or_insert_with(|| {
            let contract = self.modules.contract(self.types, PredId { module: self.home, key });
            let exit_conditions = vec![ConditionResult::default(); contract.exit_conditions.len()];
            let clause_count = self.program.definitions.get(&key).map_or(0, |d| d.clauses.len());
            let clauses =
                vec![ClauseFindings { exit_conditions, ..Default::default() }; clause_count];
            PredicateFindings {
                clauses,
                ..PredicateFindings::new(ConditionFindings::new(contract))
            }
        })
    }
}
