//! What is known when a test fails: in an else branch, or in the clauses after a cut.
//!
//! A failed test leaves no binding, so only tests that bind nothing older than themselves are
//! followed. For any other the answer is `None`.

use super::arithmetic::Comparison;
use super::checks::Split;
use super::{Interpreter, Paths};
use crate::base::ir::{Call, Callee, Goal, PredId, Term};
use crate::checker::analysis::state::{AbstractState, CellId, CellIds, Sharing, TermShape};
use crate::checker::types::{Coverage, TypeId, builtin_type};

/// The most states into which a test may split one state.
pub const MAX_CASES: usize = 24;
/// The most negations inside one another that a test may have. Each of a nest is asked about in
/// turn, so following all would take quadratic time.
const MAX_NEGATIONS: usize = 8;
/// The most goals of a conjunction that is followed as a test. Each may copy the state, and adds to it.
const MAX_CONJUNCTS: usize = 128;
/// The most rules of a type from which a failed match takes one away. That copies the others, so one
/// clause for each constant of a large type would take quadratic time and memory.
const MAX_RULES: usize = 512;

/// The variables that a test would bind.
struct TestBindings {
    /// The first cell that the test made. It may freely bind this one and all later ones.
    first_own: CellId,
    /// The older variables that the test would bind. The state keeps them unbound, so a second use
    /// of one cannot be analysed.
    touched: Vec<(CellId, Sharing)>,
    /// How many negations the test stands in.
    negations: usize,
}

impl TestBindings {
    fn on(state: &AbstractState) -> TestBindings {
        TestBindings { first_own: state.next_cell(), touched: Vec::new(), negations: 0 }
    }

    /// Records that the test binds an older variable. `None` if it may have bound that one already.
    fn touch(&mut self, variable: CellId, sharing: Sharing) -> Option<()> {
        let may_be_same = |&(other, its): &(CellId, Sharing)| {
            other == variable
                || its.min(sharing) > Sharing::Private && its.max(sharing) == Sharing::Aliased
        };
        (!self.touched.iter().any(may_be_same)).then(|| self.touched.push((variable, sharing)))
    }
}

impl Interpreter<'_, '_> {
    /// The states in which matching `head` with the call's arguments, and then running `goals`, may
    /// fail. `None` if that cannot be worked out.
    pub(super) fn failure_paths(
        &mut self,
        state: &AbstractState,
        head: &[Term],
        goals: &[Goal],
    ) -> Option<Paths> {
        if self.context.is_replay {
            return None;
        }
        self.types.charge(1 + state.size() / 32);
        let context = self.context;
        let mut bindings = TestBindings::on(state);
        let mut trial = state.clone();
        let patterns = self.build_all(&mut trial, head);
        let pairs: Vec<_> = state.heads.iter().copied().zip(patterns).collect();
        let split = self
            .decide_pairs(trial, &pairs, true, &mut bindings)
            .and_then(|split| self.decide_goals(split, goals, &mut bindings));
        self.context = context;
        let mut failing = split?.failing;
        failing.iter_mut().for_each(|failed| failed.vars.clone_from(&state.vars));
        Some(failing)
    }

    /// The states in which the terms may fail to unify or, if `unifies` is false, may not be
    /// identical.
    pub(super) fn assume_different(
        &mut self,
        state: AbstractState,
        pair: (CellId, CellId),
        unifies: bool,
    ) -> Paths {
        let mut bindings = TestBindings::on(&state);
        let split = self.decide_pairs(state.clone(), &[pair], unifies, &mut bindings);
        split.map_or_else(|| vec![state], |split| split.failing)
    }

    /// The states in which a test may pass. A test that cannot be analysed leaves the state as it
    /// is.
    pub(super) fn assume_test(&mut self, state: AbstractState, test: &Goal) -> Paths {
        let split = self.decide_goal(state.clone(), test, &mut TestBindings::on(&state));
        split.map_or_else(|| vec![state], |split| split.passing)
    }

    /// The states in which a head may match, with none of the bindings that it would make.
    pub(super) fn assume_head(&mut self, mut state: AbstractState, head: &[Term]) -> Paths {
        let first_own = state.next_cell();
        state.vars.clear();
        let patterns = self.build_all(&mut state, head);
        let pairs: Vec<_> = state.heads.iter().copied().zip(patterns).collect();
        let mut paths = vec![state];
        for (arg, pattern) in pairs {
            let next = self.each(paths.clone(), |this, state| {
                let mut bindings = TestBindings { first_own, touched: Vec::new(), negations: 0 };
                let split = this.decide_pair(state.clone(), arg, pattern, true, &mut bindings);
                split.map_or_else(|| vec![state], |split| split.passing)
            });
            if next.len() <= MAX_CASES {
                paths = next;
            }
        }
        // An argument that could not be analysed may have bound any variable.
        paths.iter_mut().for_each(|state| state.forget_freeness(Sharing::Private));
        paths
    }

    /// Splits each passing path again by `step`, as in a conjunction.
    fn then(
        &mut self,
        mut split: Split,
        mut step: impl FnMut(&mut Self, AbstractState) -> Option<Split>,
    ) -> Option<Split> {
        for state in std::mem::take(&mut split.passing) {
            let next = step(self, state)?;
            split.passing.extend(next.passing);
            split.failing.extend(next.failing);
        }
        (split.passing.len() + split.failing.len() <= MAX_CASES).then_some(split)
    }

    fn decide_goals(
        &mut self,
        split: Split,
        goals: &[Goal],
        bindings: &mut TestBindings,
    ) -> Option<Split> {
        if goals.len() > MAX_CONJUNCTS {
            return None;
        }
        goals.iter().try_fold(split, |split, goal| {
            self.then(split, |this, state| this.decide_goal(state, goal, bindings))
        })
    }

    /// Splits the state on a goal that is a test. `None` for any other goal.
    fn decide_goal(
        &mut self,
        state: AbstractState,
        goal: &Goal,
        bindings: &mut TestBindings,
    ) -> Option<Split> {
        match goal {
            Goal::True => Some(Split::passes(state)),
            Goal::Fail => Some(Split::fails(state)),
            Goal::And(goals) => self.decide_goals(Split::passes(state), goals, bindings),
            Goal::Not(inner)
                if bindings.touched.is_empty() && bindings.negations < MAX_NEGATIONS =>
            {
                let vars = state.vars.clone();
                let negations = bindings.negations + 1;
                let mut inner_bindings = TestBindings { negations, ..TestBindings::on(&state) };
                let Split { passing, mut failing } =
                    self.decide_goal(state, inner, &mut inner_bindings)?;
                failing.iter_mut().for_each(|state| state.vars.clone_from(&vars));
                Some(Split { passing: failing, failing: passing })
            }
            Goal::Call(call) => self.decide_call(state, call, bindings),
            _ => None,
        }
    }

    fn decide_call(
        &mut self,
        mut state: AbstractState,
        call: &Call,
        bindings: &mut TestBindings,
    ) -> Option<Split> {
        let args = self.build_all(&mut state, &call.args);
        let key = match call.callee {
            Callee::Builtin(key) => key,
            Callee::Defined(id) => return self.decide_predicate(state, id, call, &args, bindings),
            _ => return None,
        };
        if key.parts() == ("=", 2) {
            return self.decide_pairs(state, &[(args[0], args[1])], true, bindings);
        }
        if !bindings.touched.is_empty() && !args.iter().all(|&arg| self.is_ground(&state, arg)) {
            return None;
        }
        if let Some(comparison) = Comparison::of(key) {
            return self.split_on_comparison(state, comparison, args[0], args[1]);
        }
        let reversed = |split: Split| Split { passing: split.failing, failing: split.passing };
        match key.parts() {
            ("==", 2) => self.decide_pairs(state, &[(args[0], args[1])], false, bindings),
            ("\\==" | "\\=", 2) => {
                let mut inner = TestBindings::on(&state);
                let unifies = key.name == "\\=";
                self.decide_pairs(state, &[(args[0], args[1])], unifies, &mut inner).map(reversed)
            }
            ("@<" | "@=<" | "@>" | "@>=", 2) => {
                self.split_on_order(state, Comparison::of_terms(key)?, args[0], args[1])
            }
            ("var", 1) => Some(self.split_on_unbound(state, args[0])),
            ("nonvar", 1) => Some(reversed(self.split_on_unbound(state, args[0]))),
            _ => {
                let ty = self.types.of_kinds(builtin_type(key)?);
                Some(self.split_on_type(state, args[0], ty))
            }
        }
    }

    /// Splits the state on a call to a regular type with a ground argument, or to a predicate whose
    /// one clause only tests.
    fn decide_predicate(
        &mut self,
        mut state: AbstractState,
        id: PredId,
        call: &Call,
        args: &[CellId],
        bindings: &mut TestBindings,
    ) -> Option<Split> {
        if args.iter().all(|&arg| self.is_ground(&state, arg))
            && let Some((_, ty)) = self.modules.type_of_goal(self.types, &Goal::Call(call.clone()))
        {
            return Some(self.split_on_type(state, *args.last()?, ty));
        }
        let source = self.modules.source(id).filter(|_| id.module == self.context.module)?;
        let [clause] = &source.clauses[..] else { return None };
        let goals = clause.body.conjuncts();
        let is_builtin = |goal: &Goal| matches!(goal, Goal::Call(call) if matches!(call.callee, Callee::Builtin(_)));
        if source.traits.dynamic || !goals.iter().all(is_builtin) {
            return None;
        }
        let vars = std::mem::take(&mut state.vars);
        let patterns = self.build_all(&mut state, &clause.args);
        let pairs: Vec<_> = args.iter().copied().zip(patterns).collect();
        let split = self.decide_pairs(state, &pairs, true, bindings)?;
        let mut split = self.decide_goals(split, goals, bindings)?;
        split.passing.iter_mut().for_each(|state| state.vars.clone_from(&vars));
        Some(split)
    }

    /// Splits the state on whether all pairs unify or, if `unifies` is false, are identical.
    fn decide_pairs(
        &mut self,
        state: AbstractState,
        pairs: &[(CellId, CellId)],
        unifies: bool,
        bindings: &mut TestBindings,
    ) -> Option<Split> {
        pairs.iter().try_fold(Split::passes(state), |split, &(left, right)| {
            // The paths are alternatives, so a variable that several of them bind is still bound
            // only once.
            let before = bindings.touched.len();
            let mut touched = Vec::new();
            let split = self.then(split, |this, state| {
                let split = this.decide_pair(state, left, right, unifies, bindings);
                touched.extend(bindings.touched.drain(before..));
                split
            });
            bindings.touched.extend(touched);
            split
        })
    }

    fn decide_pair(
        &mut self,
        mut state: AbstractState,
        left: CellId,
        right: CellId,
        unifies: bool,
        bindings: &mut TestBindings,
    ) -> Option<Split> {
        self.types.charge(1);
        let (left, right) = (state.find(left), state.find(right));
        if left == right {
            return Some(Split::passes(state));
        }
        if self.is_exhausted() || state.occurs(left, right) || state.occurs(right, left) {
            return None;
        }
        for (this, other) in [(right, left), (left, right)] {
            let is_private = matches!(state.shape(this), TermShape::Free(Sharing::Private));
            if is_private && unifies && this >= bindings.first_own {
                state.link(this, other);
                return Some(Split::passes(state));
            }
        }
        match (state.shape(left), state.shape(right)) {
            (TermShape::Free(_), _) | (_, TermShape::Free(_)) if unifies => {
                for term in [left, right] {
                    if let TermShape::Free(sharing) = state.shape(term) {
                        bindings.touch(term, sharing)?;
                    }
                }
                // Unifying an unbound variable with anything cannot fail.
                Some(Split::passes(state))
            }
            (TermShape::Free(_), _) | (_, TermShape::Free(_)) => None,
            (TermShape::Struct(f, _), _) | (_, TermShape::Struct(f, _))
                if self.types.functor(f).is_closure() =>
            {
                None
            }
            (TermShape::Struct(f, these), TermShape::Struct(g, those)) if f == g => {
                let pairs: Vec<_> =
                    state.children(these).into_iter().zip(state.children(those)).collect();
                self.decide_pairs(state, &pairs, unifies, bindings)
            }
            (TermShape::Struct(..), TermShape::Struct(..)) => Some(Split::fails(state)),
            (TermShape::Leaf(..), TermShape::Leaf(..)) => {
                self.split_on_order(state, Comparison::Equal, left, right)
            }
            (TermShape::Leaf(..), _) => self.decide_leaf(state, left, right, unifies, bindings),
            _ => self.decide_leaf(state, right, left, unifies, bindings),
        }
    }

    /// Splits the state on whether a leaf matches a structure, with one path for each rule of the
    /// structure's functor.
    fn decide_leaf(
        &mut self,
        state: AbstractState,
        leaf: CellId,
        pattern: CellId,
        unifies: bool,
        bindings: &mut TestBindings,
    ) -> Option<Split> {
        let (TermShape::Leaf(ty, interval), TermShape::Struct(functor, _)) =
            (state.shape(leaf), state.shape(pattern))
        else {
            return None;
        };
        let node = self.types.node(ty);
        if self.types.cover(node.kinds, functor) != Coverage::None {
            return None;
        }
        let mut split = Split::default();
        let others =
            if node.rules.len() > MAX_RULES { ty } else { self.types.without_functor(ty, functor) };
        if others != TypeId::EMPTY {
            let mut failed = state.clone();
            failed.set(leaf, TermShape::Leaf(others, interval));
            split.failing.push(failed);
        }
        for rule in node.rules_for(functor) {
            let mut opened = state.clone();
            let args: CellIds = rule.args.iter().map(|&arg| opened.leaf(arg)).collect();
            let structure = opened.structure(functor, &args);
            opened.link(leaf, structure);
            split.passing.push(opened);
        }
        self.then(split, |this, state| this.decide_pair(state, leaf, pattern, unifies, bindings))
    }
}
