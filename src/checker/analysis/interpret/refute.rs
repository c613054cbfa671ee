//! What is known when a test fails: in an else branch, or in the clauses after a cut.
//!
//! A failed test leaves no binding, so only tests that bind nothing older than themselves are
//! followed. For any other the answer is `None`.

use super::arithmetic::Comparison;
use super::checks::Split;
use super::clauses::conjuncts;
use super::{Flow, Interpreter};
use crate::base::ir::{Call, Callee, Goal, PredId, Term};
use crate::checker::analysis::state::{Reach, Ref, Refs, Shape, State};
use crate::checker::types::{Cover, TypeId, builtin_type};

pub const MAX_CASES: usize = 24;

struct Attempt {
    /// The cells from here on belong to the test, which may bind them.
    first_own: Ref,
    /// The older variables that it would bind. They stay unbound, and may not be looked at again.
    touched: Vec<(Ref, Reach)>,
}

impl Attempt {
    fn on(state: &State) -> Attempt {
        Attempt { first_own: state.next_ref(), touched: Vec::new() }
    }

    fn touch(&mut self, variable: Ref, reach: Reach) -> Option<()> {
        let may_be_same = |&(other, its): &(Ref, Reach)| {
            other == variable || its.min(reach) > Reach::Private && its.max(reach) == Reach::Aliased
        };
        (!self.touched.iter().any(may_be_same)).then(|| self.touched.push((variable, reach)))
    }
}

impl Interpreter<'_, '_> {
    /// The states in which matching the head, and then running the goals, may fail.
    pub(super) fn refute(&mut self, state: &State, head: &[Term], goals: &[Goal]) -> Option<Flow> {
        if self.frame.in_hindsight {
            return None;
        }
        let frame = self.frame;
        let mut attempt = Attempt::on(state);
        let mut trial = state.clone();
        let patterns = self.build_all(&mut trial, head);
        let pairs: Vec<_> = state.heads.iter().copied().zip(patterns).collect();
        let split = self
            .decide_pairs(trial, &pairs, true, &mut attempt)
            .and_then(|split| self.decide_goals(split, goals, &mut attempt));
        self.frame = frame;
        let mut failing = split?.failing;
        failing.iter_mut().for_each(|failed| failed.vars.clone_from(&state.vars));
        Some(failing)
    }

    /// The states in which the terms may be different, or may not unify.
    pub(super) fn tell_apart(&mut self, state: State, pair: (Ref, Ref), unifies: bool) -> Flow {
        let mut attempt = Attempt::on(&state);
        let split = self.decide_pairs(state.clone(), &[pair], unifies, &mut attempt);
        split.map_or_else(|| vec![state], |split| split.failing)
    }

    /// The states in which a test may pass. One that cannot be followed says nothing.
    pub(super) fn past_test(&mut self, state: State, test: &Goal) -> Flow {
        let split = self.decide_goal(state.clone(), test, &mut Attempt::on(&state));
        split.map_or_else(|| vec![state], |split| split.passing)
    }

    /// The states in which a head may match, with none of the bindings that it would make.
    pub(super) fn past_head(&mut self, mut state: State, head: &[Term]) -> Flow {
        let first_own = state.next_ref();
        state.vars.clear();
        let patterns = self.build_all(&mut state, head);
        let pairs: Vec<_> = state.heads.iter().copied().zip(patterns).collect();
        let mut flow = vec![state];
        for (arg, pattern) in pairs {
            let next = self.each(flow.clone(), |this, state| {
                let mut attempt = Attempt { first_own, touched: Vec::new() };
                let split = this.decide_pair(state.clone(), arg, pattern, true, &mut attempt);
                split.map_or_else(|| vec![state], |split| split.passing)
            });
            if next.len() <= MAX_CASES {
                flow = next;
            }
        }
        // The arguments that could not be followed may have bound them.
        flow.iter_mut().for_each(|state| state.forget_freeness(Reach::Private));
        flow
    }

    fn then(
        &mut self,
        mut split: Split,
        mut step: impl FnMut(&mut Self, State) -> Option<Split>,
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
        attempt: &mut Attempt,
    ) -> Option<Split> {
        goals.iter().try_fold(split, |split, goal| {
            self.then(split, |this, state| this.decide_goal(state, goal, attempt))
        })
    }

    fn decide_goal(&mut self, state: State, goal: &Goal, attempt: &mut Attempt) -> Option<Split> {
        match goal {
            Goal::True => Some(Split::passes(state)),
            Goal::Fail => Some(Split::fails(state)),
            Goal::And(goals) => self.decide_goals(Split::passes(state), goals, attempt),
            Goal::Not(inner) if attempt.touched.is_empty() => {
                let vars = state.vars.clone();
                let mut inner_attempt = Attempt::on(&state);
                let Split { passing, mut failing } =
                    self.decide_goal(state, inner, &mut inner_attempt)?;
                failing.iter_mut().for_each(|state| state.vars.clone_from(&vars));
                Some(Split { passing: failing, failing: passing })
            }
            Goal::Call(call) => self.decide_call(state, call, attempt),
            _ => None,
        }
    }

    fn decide_call(
        &mut self,
        mut state: State,
        call: &Call,
        attempt: &mut Attempt,
    ) -> Option<Split> {
        let args = self.build_all(&mut state, &call.args);
        let key = match call.callee {
            Callee::Builtin(key) => key,
            Callee::Defined(id) => return self.decide_predicate(state, id, call, &args, attempt),
            _ => return None,
        };
        if key.parts() == ("=", 2) {
            return self.decide_pairs(state, &[(args[0], args[1])], true, attempt);
        }
        if !attempt.touched.is_empty() && !args.iter().all(|&arg| self.is_ground(&state, arg)) {
            return None;
        }
        if let Some(comparison) = Comparison::of(key) {
            return self.split_on_comparison(state, comparison, args[0], args[1]);
        }
        let reversed = |split: Split| Split { passing: split.failing, failing: split.passing };
        match key.parts() {
            ("==", 2) => self.decide_pairs(state, &[(args[0], args[1])], false, attempt),
            ("\\==" | "\\=", 2) => {
                let mut inner = Attempt::on(&state);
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

    /// A predicate of one clause that only tests, or a regular type of a ground term.
    fn decide_predicate(
        &mut self,
        mut state: State,
        id: PredId,
        call: &Call,
        args: &[Ref],
        attempt: &mut Attempt,
    ) -> Option<Split> {
        if args.iter().all(|&arg| self.is_ground(&state, arg))
            && let Some((_, ty)) = self.modules.type_of_goal(self.types, &Goal::Call(call.clone()))
        {
            return Some(self.split_on_type(state, *args.last()?, ty));
        }
        let source = self.modules.source(id).filter(|_| id.module == self.frame.module)?;
        let [clause] = &source.clauses[..] else { return None };
        let goals = conjuncts(&clause.body);
        let is_builtin = |goal: &Goal| matches!(goal, Goal::Call(call) if matches!(call.callee, Callee::Builtin(_)));
        if source.traits.dynamic || !goals.iter().all(is_builtin) {
            return None;
        }
        let vars = std::mem::take(&mut state.vars);
        let patterns = self.build_all(&mut state, &clause.args);
        let pairs: Vec<_> = args.iter().copied().zip(patterns).collect();
        let split = self.decide_pairs(state, &pairs, true, attempt)?;
        let mut split = self.decide_goals(split, goals, attempt)?;
        split.passing.iter_mut().for_each(|state| state.vars.clone_from(&vars));
        Some(split)
    }

    fn decide_pairs(
        &mut self,
        state: State,
        pairs: &[(Ref, Ref)],
        unifies: bool,
        attempt: &mut Attempt,
    ) -> Option<Split> {
        pairs.iter().try_fold(Split::passes(state), |split, &(left, right)| {
            // Every case touches the same variables, which is no second look at them.
            let before = attempt.touched.len();
            let mut touched = Vec::new();
            let split = self.then(split, |this, state| {
                let split = this.decide_pair(state, left, right, unifies, attempt);
                touched.extend(attempt.touched.drain(before..));
                split
            });
            attempt.touched.extend(touched);
            split
        })
    }

    fn decide_pair(
        &mut self,
        mut state: State,
        left: Ref,
        right: Ref,
        unifies: bool,
        attempt: &mut Attempt,
    ) -> Option<Split> {
        self.types.steps += 1;
        let (left, right) = (state.find(left), state.find(right));
        if left == right {
            return Some(Split::passes(state));
        }
        if self.is_exhausted() || state.occurs(left, right) || state.occurs(right, left) {
            return None;
        }
        for (this, other) in [(right, left), (left, right)] {
            let is_private = matches!(state.shape(this), Shape::Free(Reach::Private));
            if is_private && unifies && this >= attempt.first_own {
                state.link(this, other);
                return Some(Split::passes(state));
            }
        }
        match (state.shape(left), state.shape(right)) {
            (Shape::Free(_), _) | (_, Shape::Free(_)) if unifies => {
                for term in [left, right] {
                    if let Shape::Free(reach) = state.shape(term) {
                        attempt.touch(term, reach)?;
                    }
                }
                // Two variables that are made one cannot fail, nor can one that gets a value.
                Some(Split::passes(state))
            }
            (Shape::Free(_), _) | (_, Shape::Free(_)) => None,
            (Shape::Struct(f, _), _) | (_, Shape::Struct(f, _))
                if self.types.functor(f).is_closure() =>
            {
                None
            }
            (Shape::Struct(f, these), Shape::Struct(g, those)) if f == g => {
                let pairs: Vec<_> =
                    state.children(these).into_iter().zip(state.children(those)).collect();
                self.decide_pairs(state, &pairs, unifies, attempt)
            }
            (Shape::Struct(..), Shape::Struct(..)) => Some(Split::fails(state)),
            (Shape::Leaf(..), Shape::Leaf(..)) => {
                self.split_on_order(state, Comparison::Equal, left, right)
            }
            (Shape::Leaf(..), _) => self.decide_leaf(state, left, right, unifies, attempt),
            _ => self.decide_leaf(state, right, left, unifies, attempt),
        }
    }

    fn decide_leaf(
        &mut self,
        state: State,
        leaf: Ref,
        pattern: Ref,
        unifies: bool,
        attempt: &mut Attempt,
    ) -> Option<Split> {
        let (Shape::Leaf(ty, range), Shape::Struct(functor, _)) =
            (state.shape(leaf), state.shape(pattern))
        else {
            return None;
        };
        let node = self.types.node(ty);
        if self.types.cover(node.kinds, functor) != Cover::None {
            return None;
        }
        let mut split = Split::default();
        let others = self.types.without_functor(ty, functor);
        if others != TypeId::EMPTY {
            let mut failed = state.clone();
            failed.set(leaf, Shape::Leaf(others, range));
            split.failing.push(failed);
        }
        for rule in node.rules_for(functor) {
            let mut opened = state.clone();
            let args: Refs = rule.args.iter().map(|&arg| opened.leaf(arg)).collect();
            let structure = opened.structure(functor, &args);
            opened.link(leaf, structure);
            split.passing.push(opened);
        }
        self.then(split, |this, state| this.decide_pair(state, leaf, pattern, unifies, attempt))
    }
}
