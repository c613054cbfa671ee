//! Whether a condition holds in a state, and what is known once it has.

use super::{Flow, Interpreter};
use crate::base::ir::{Goal, PointIndex, PredId, PredKey, Term, Var};
use crate::base::syntax::show_term;
use crate::base::{Mode, Route};
use crate::checker::analysis::state::{Reach, Ref, Shape, State};
use crate::checker::analysis::{
    Blame, Check, ClauseFindings, ConditionFindings, Contract, Effects, Enforcement, Facts,
    Meaning, Outcome, PredicateFindings, Side, Test,
};
use crate::checker::types::TypeId;

/// More ways than this to pass or to fail a condition are not told apart.
const MAX_CASES: usize = 6;

/// Whose condition it is.
#[derive(Clone, Copy)]
pub enum Subject {
    Predicate(PredId, Side),
    Point(PointIndex),
}

pub struct Judgement {
    /// The states in which it holds, each with the first alternative that does.
    pub passing: Vec<(usize, State)>,
    pub may_be_unmet: bool,
    pub outcome: Outcome,
}

/// The states in which something may hold, and those in which it may not.
#[derive(Default)]
pub struct Split {
    pub passing: Flow,
    pub failing: Flow,
}

struct Trial<'c> {
    contract: &'c Contract,
    subject: Subject,
    /// Whether the properties run at run time, with whatever effects they have.
    runs: bool,
    /// Whether a property was met whose effects or exceptions would be missed if it were skipped.
    is_loud: bool,
    blame: Option<Box<Blame>>,
    is_blame_certain: bool,
}

impl Split {
    pub fn passes(state: State) -> Split {
        Split { passing: vec![state], failing: Flow::new() }
    }

    pub fn fails(state: State) -> Split {
        Split { passing: Flow::new(), failing: vec![state] }
    }

    pub fn either(state: State) -> Split {
        Split { passing: vec![state.clone()], failing: vec![state] }
    }
}

impl Interpreter<'_, '_> {
    pub(super) fn believes(&self) -> bool {
        self.options.mode == Mode::SafeCtRt && !self.options.audit
    }

    /// Judges a condition over a predicate's arguments.
    pub(super) fn judge(
        &mut self,
        state: &State,
        contract: &Contract,
        subject: Subject,
        check: &Check,
        args: &[Ref],
        runs: bool,
    ) -> Judgement {
        let mut scoped = state.clone();
        scoped.vars = args.iter().copied().map(Some).collect();
        scoped.vars.extend((args.len()..contract.var_count).map(|_| None));
        let mut judgement = self.judge_here(scoped, contract, subject, check, runs);
        judgement.passing.iter_mut().for_each(|(_, passed)| passed.vars.clone_from(&state.vars));
        judgement
    }

    fn judge_here(
        &mut self,
        state: State,
        contract: &Contract,
        subject: Subject,
        check: &Check,
        runs: bool,
    ) -> Judgement {
        let alternatives = match check {
            Check::Or(alternatives) => alternatives,
            single => std::slice::from_ref(single),
        };
        let mut trial =
            Trial { contract, subject, runs, is_loud: false, blame: None, is_blame_certain: false };
        let (passing, failing) = self.try_alternatives(state, alternatives, &mut trial);
        let may_fail = !failing.is_empty() || trial.is_loud;
        if may_fail && runs {
            self.note(Effects::THROWS);
        }
        let blame = trial.blame.filter(|_| may_fail);
        let outcome = Outcome { may_hold: !passing.is_empty(), may_fail, blame };
        Judgement { passing, may_be_unmet: !failing.is_empty(), outcome }
    }

    /// What follows a condition. An author's word against the evidence is not taken.
    pub(super) fn assume(
        &mut self,
        before: State,
        judgement: Judgement,
        is_assumed: bool,
        is_believed: bool,
    ) -> Flow {
        if !is_assumed || is_believed && judgement.passing.is_empty() {
            return vec![before];
        }
        judgement.passing.into_iter().map(|(_, state)| state).collect()
    }

    fn try_alternatives(
        &mut self,
        state: State,
        alternatives: &[Check],
        trial: &mut Trial,
    ) -> (Vec<(usize, State)>, Flow) {
        let mut passing = Vec::new();
        let mut untried = vec![state];
        for (index, alternative) in alternatives.iter().enumerate() {
            let before = untried.clone();
            let mut failing = Flow::new();
            for state in untried {
                let split = self.try_check(state, alternative, trial);
                passing.extend(split.passing.into_iter().map(|state| (index, state)));
                failing.extend(split.failing);
            }
            untried = if failing.len() > MAX_CASES { before } else { failing };
        }
        (passing, untried)
    }

    fn try_check(&mut self, state: State, check: &Check, trial: &mut Trial) -> Split {
        match check {
            Check::Test(index) => self.try_test(state, *index, trial),
            Check::Or(alternatives) => {
                let (passing, failing) = self.try_alternatives(state.clone(), alternatives, trial);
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
                        let split = self.try_check(state, part, trial);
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

    fn try_test(&mut self, mut state: State, index: usize, trial: &mut Trial) -> Split {
        let test = &trial.contract.tests[index];
        let mut found = None;
        let mut is_loud = false;
        let split = match &test.meaning {
            Meaning::Type(term, ty) => {
                let term = self.build(&mut state, term);
                let present = *found.insert(self.present_type(&state, term));
                let is_open = test.is_compat
                    && self.types.content(present).variables
                    && !self.types.is_subtype(present, *ty);
                match state.shape(term) {
                    Shape::Free(_) if test.admits_unbound() => Split::passes(state),
                    _ if is_open && !(test.admits_unbound() && self.is_bound(&state, term)) => {
                        is_loud = true;
                        Split::either(state)
                    }
                    _ => self.split_on_type(state, term, *ty),
                }
            }
            Meaning::Unbound(term) => {
                let term = self.build(&mut state, term);
                found = Some(self.present_type(&state, term));
                self.split_on_unbound(state, term)
            }
            Meaning::Opaque => {
                let split = self.try_opaque(state, test, trial);
                is_loud = !split.failing.is_empty();
                split
            }
        };
        trial.is_loud |= is_loud;
        let may_fail = !split.failing.is_empty();
        let blame = may_fail.then(|| {
            let expected = format!("`{}`", show_term(&test.literal.written, &test.var_names));
            Box::new(Blame { span: self.frame.span, expected, found })
        });
        let outcome = Outcome { may_hold: !split.passing.is_empty(), may_fail, blame };
        if let Some((findings, side)) = self.condition_findings(trial.subject) {
            findings.test_mut(side, index).merge(&outcome);
        }
        // A test that cannot hold explains more than one that merely might not.
        if trial.blame.is_none() || outcome.is_false() && !trial.is_blame_certain {
            trial.is_blame_certain = outcome.is_false();
            trial.blame = outcome.blame;
        }
        split
    }

    pub(super) fn split_on_type(&mut self, state: State, term: Ref, ty: TypeId) -> Split {
        let present = self.present_type(&state, term);
        if self.types.is_subtype(present, ty) {
            return Split::passes(state);
        }
        let mut passed = state.clone();
        if self.types.is_disjoint(present, ty) || !self.constrain(&mut passed, term, ty) {
            return Split::fails(state);
        }
        let mut failed = state;
        if let Shape::Leaf(old, range) = failed.shape(term) {
            let rest = self.types.subtract(old, ty);
            failed.set(term, Shape::Leaf(rest, range));
        }
        Split { passing: vec![passed], failing: vec![failed] }
    }

    pub(super) fn split_on_unbound(&mut self, state: State, term: Ref) -> Split {
        match state.shape(term) {
            Shape::Free(_) => Split::passes(state),
            _ if self.is_bound(&state, term) => Split::fails(state),
            _ => {
                let mut split = Split::either(state);
                split.passing[0].set(term, Shape::Free(Reach::Aliased));
                self.constrain(&mut split.failing[0], term, TypeId::NONVAR);
                split
            }
        }
    }

    /// A property that holds binds nothing, so its arguments have the types of its solutions.
    fn try_opaque(&mut self, mut state: State, test: &Test, trial: &Trial) -> Split {
        let goal = &test.literal.goal;
        let mut vars: Vec<Var> = Vec::new();
        goal.walk(&mut |goal| {
            goal.terms().iter().for_each(|term| term.for_each_var(&mut |var| vars.push(var)));
        });
        let terms: Vec<Ref> = vars.iter().map(|&v| self.build(&mut state, &Term::Var(v))).collect();
        let fact = self.fact_of(goal).filter(|_| !test.is_compat);
        if fact.is_some_and(|fact| state.cell(terms[0]).facts.contains(fact)) {
            return Split::passes(state);
        }
        let is_builtin = test.builtin().is_some();
        if !trial.runs && !is_builtin {
            return Split::either(state);
        }
        if let Subject::Predicate(id, _) = trial.subject
            && id.module != self.home
            && !is_builtin
        {
            // An import's summary covers the properties that it checks.
            let summary = self.modules.summary(id.module);
            let export = summary.as_ref().and_then(|summary| summary.exports.get(&id.key));
            if export.is_none_or(|export| export.effects.has(Effects::OBSERVES)) {
                self.leave(&mut state.clone(), &terms, Route::ImportCall);
            }
            return Split::either(state);
        }
        let frame = self.frame;
        if let Subject::Predicate(id, _) = trial.subject {
            self.frame.module = id.module;
        }
        let (solutions, effects) = self.as_condition(|this| this.run(state.clone(), goal));
        // Its bindings are undone.
        self.frame.effects = frame.effects | effects.without(Effects::BINDS | Effects::FAILS);
        (self.frame.module, self.frame.span) = (frame.module, frame.span);
        if solutions.is_empty() {
            // An exception is no violation, so the condition is not false for it.
            let may_throw = effects.has(Effects::THROWS);
            return if may_throw { Split::either(state) } else { Split::fails(state) };
        }
        let is_ground = terms.iter().all(|&term| self.is_ground(&state, term));
        if is_builtin
            && is_ground
            && self.refute(&state, &[], std::slice::from_ref(goal)).is_some_and(|f| f.is_empty())
        {
            return Split::passes(state);
        }
        if test.is_compat && !is_ground {
            return Split::either(state);
        }
        let mut passed = state.clone();
        for (var, &term) in vars.iter().zip(&terms) {
            let mut ty = TypeId::EMPTY;
            for solution in &solutions {
                let solved = solution.vars[var.index()].expect("it was built before the goal ran");
                let solved = self.type_of(solution, solved);
                ty = self.types.union(ty, solved);
            }
            if !self.types.content(ty).closures && !self.constrain(&mut passed, term, ty) {
                return Split::fails(state);
            }
        }
        // It never looked at a variable, so it would run just the same on any instance. Binding a
        // private one counts as no look, so nothing is learnt of a term that is unbound.
        let is_stable = !effects.has(Effects::INSPECTS)
            && terms.iter().all(|&term| !matches!(state.shape(term), Shape::Free(_)));
        if let Some(fact) = fact.filter(|_| is_stable) {
            let cell = passed.cell_mut(terms[0]);
            cell.facts = cell.facts.with(fact);
        }
        Split { passing: vec![passed], failing: vec![state] }
    }

    /// The fact that a goal establishes, if it applies a predicate of this module to a variable.
    fn fact_of(&mut self, goal: &Goal) -> Option<Facts> {
        let (id, _) = crate::checker::analysis::unary_property(goal)?;
        if id.module != self.home {
            return None;
        }
        let properties = &mut self.findings.properties;
        let index = properties.iter().position(|&known| known == id).unwrap_or(properties.len());
        if index == properties.len() && index < Facts::CAPACITY {
            properties.push(id);
        }
        (index < Facts::CAPACITY).then(|| Facts::of(index))
    }

    pub(super) fn check_point(&mut self, mut state: State, index: PointIndex) -> Flow {
        let contract = self.findings.points[index.0 as usize].contract.clone();
        let Some(guard) = contract.guards.first() else { return vec![state] };
        self.move_to(guard.span);
        for test in &contract.tests {
            test.literal.written.for_each_var(&mut |var| {
                self.build(&mut state, &Term::Var(var));
            });
        }
        let enforcement = guard.standing.enforcement(Side::Inner, &self.options);
        let runs = enforcement == Enforcement::Enforced;
        let subject = Subject::Point(index);
        let judgement = self.judge_here(state.clone(), &contract, subject, &guard.check(), runs);
        self.findings.points[index.0 as usize].guard_mut(Side::Inner, 0).merge(&judgement.outcome);
        self.note_check(&judgement, runs);
        let is_believed = enforcement == Enforcement::Believed;
        self.assume(state, judgement, runs || is_believed, is_believed)
    }

    /// A check that runs, and might not hold, looks at its terms.
    pub(super) fn note_check(&mut self, judgement: &Judgement, runs: bool) {
        if runs && judgement.outcome.may_fail {
            self.note(Effects::INSPECTS | Effects::GIVES_UP);
        }
    }

    fn condition_findings(&mut self, subject: Subject) -> Option<(&mut ConditionFindings, Side)> {
        match subject {
            Subject::Point(index) => {
                Some((&mut self.findings.points[index.0 as usize], Side::Inner))
            }
            Subject::Predicate(id, side) if id.module == self.home => {
                Some((&mut self.predicate_findings(id.key).conditions, side))
            }
            Subject::Predicate(..) => None,
        }
    }

    /// Asking marks the predicate as reached.
    pub(super) fn predicate_findings(&mut self, key: PredKey) -> &mut PredicateFindings {
        self.findings.predicates.entry(key).or_insert_with(|| {
            let contract = self.modules.contract(self.types, PredId { module: self.home, key });
            let promises = vec![Outcome::default(); contract.promises.len()];
            let clause_count = self.program.definitions.get(&key).map_or(0, |d| d.clauses.len());
            let clauses = vec![ClauseFindings { promises, ..Default::default() }; clause_count];
            PredicateFindings {
                clauses,
                ..PredicateFindings::new(ConditionFindings::new(contract))
            }
        })
    }
}
