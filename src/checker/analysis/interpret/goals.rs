//! Control constructs.

use super::{Interpreter, Paths};
use crate::base::ir::{Callee, Goal, Term};
use crate::checker::analysis::Effects;
use crate::checker::analysis::state::{AbstractState, TermShape};
use crate::checker::types::{FunctorId, TypeId};

impl Interpreter<'_, '_> {
    /// Analyses a goal on each path.
    pub(super) fn run_all(&mut self, paths: Paths, goal: &Goal) -> Paths {
        if matches!(goal, Goal::True) {
            if !paths.is_empty() {
                self.note_reached(goal);
            }
            return paths;
        }
        let paths = self.limit_paths(paths);
        self.each(paths, |this, state| this.run(state, goal))
    }

    /// Applies `step` to each path, and concatenates the results.
    pub(super) fn each(
        &mut self,
        paths: Paths,
        mut step: impl FnMut(&mut Self, AbstractState) -> Paths,
    ) -> Paths {
        paths.into_iter().flat_map(|state| step(self, state)).collect()
    }

    pub(super) fn run_sequence(&mut self, paths: Paths, goals: &[Goal]) -> Paths {
        goals.iter().fold(paths, |paths, goal| self.run_all(paths, goal))
    }

    pub(super) fn note_reached(&mut self, goal: &Goal) {
        if self.is_recording() {
            self.findings.reached.enter(goal);
        }
    }

    /// The transfer function of a goal: the paths that cover its solutions from `state`.
    pub(super) fn run(&mut self, mut state: AbstractState, goal: &Goal) -> Paths {
        if !self.arrive_at(&mut state, goal) {
            return Paths::new();
        }
        match goal {
            Goal::True => vec![state],
            Goal::Fail => {
                self.add_effects(Effects::FAILS | Effects::FAILS_EXPLICITLY);
                Paths::new()
            }
            Goal::Cut => {
                (state.has_choice, state.has_cut) = (false, true);
                vec![state]
            }
            Goal::And(goals) => self.run_sequence(vec![state], goals),
            Goal::Or(goals) => self.run_branches(state, goals),
            Goal::If { .. } | Goal::SoftIf { .. } => self.run_conditionals(state, goal),
            Goal::Not(_) | Goal::FindAll { .. } | Goal::Point(_) if self.context.is_replay => {
                vec![state]
            }
            Goal::Not(inner) => {
                let solutions = self.run_and_undo(&state, inner, goal);
                if solutions.is_empty() {
                    return vec![state];
                }
                self.add_effects(Effects::FAILS | Effects::FAILS_EXPLICITLY);
                self.failure_paths(&state, &[], std::slice::from_ref(inner))
                    .unwrap_or_else(|| vec![state])
            }
            Goal::Barrier(inner) => self.run_opaque_to_cut(state, inner),
            Goal::Catch { goal, ball, recovery } => self.run_catch(state, goal, ball, recovery),
            Goal::FindAll { template, goal: inner, answers, tail, span } => {
                self.move_to(*span);
                let span = self.context.span;
                let solutions = self.run_and_undo(&state, inner, goal);
                self.context.span = span;
                self.collect_answers(state, solutions, template, answers, tail)
            }
            Goal::Call(call) => {
                self.move_to(call.span);
                let args = self.build_all(&mut state, &call.args);
                let paths = self.call(state, call.callee, &args, self.context.module);
                if matches!(call.callee, Callee::Builtin(_))
                    && !paths.is_empty()
                    && self.is_recording()
                {
                    self.findings.reached.leave(goal);
                }
                paths
            }
            Goal::Meta { goal, extra, span } => {
                self.move_to(*span);
                let goal = self.build(&mut state, goal);
                let extra = self.build_all(&mut state, extra);
                self.call_term(state, goal, &extra)
            }
            Goal::Rows { args, rows } => self.run_rows(state, args, rows),
            Goal::Point(index) if self.context.module == self.home => {
                self.check_point(state, *index)
            }
            Goal::Point(_) => vec![state],
            Goal::HasType { .. }
            | Goal::Holds(_)
            | Goal::Recall(_)
            | Goal::Remember(_)
            | Goal::Loop { .. }
            | Goal::Guard(_)
            | Goal::BeginCheck(_)
            | Goal::EndCheck(_)
            | Goal::Attempt(..)
            | Goal::Listen { .. }
            | Goal::CallSite(_)
            | Goal::Violate(_)
            | Goal::Disagree(_)
            | Goal::Unreachable(_) => unreachable!("only the instrumenter writes these goals"),
        }
    }

    /// Notes that a goal is reached, compacts the state and counts the goal's steps.
    /// Returns false if the budget is spent.
    fn arrive_at(&mut self, state: &mut AbstractState, goal: &Goal) -> bool {
        self.note_reached(goal);
        state.compact_before(goal);
        self.types.try_charge(4 + state.size() / 32).is_some()
    }

    /// Analyses a goal that stands inside a control construct.
    fn run_nested(&mut self, state: AbstractState, goal: &Goal) -> Paths {
        let paths = self.run(state, goal);
        self.limit_nested_paths(paths)
    }

    fn run_branches(&mut self, state: AbstractState, goals: &[Goal]) -> Paths {
        let (branches, effects) = self.as_condition(|this| {
            goals.iter().map(|goal| this.run_nested(state.clone(), goal)).collect::<Vec<Paths>>()
        });
        self.add_effects(effects);
        let are_several = branches.iter().filter(|paths| !paths.is_empty()).count() > 1;
        let mut paths: Paths = branches.into_iter().flatten().collect();
        paths.iter_mut().for_each(|state| state.has_choice |= are_several);
        paths
    }

    fn run_opaque_to_cut(&mut self, mut state: AbstractState, goal: &Goal) -> Paths {
        let (had_choice, had_cut) = (std::mem::take(&mut state.has_choice), state.has_cut);
        let mut paths = self.run_nested(state, goal);
        for state in &mut paths {
            state.has_choice |= had_choice;
            state.has_cut = had_cut;
        }
        paths
    }

    fn run_catch(
        &mut self,
        mut state: AbstractState,
        goal: &Goal,
        ball: &Term,
        recovery: &Goal,
    ) -> Paths {
        let before = std::mem::take(&mut self.context.effects);
        let mut paths = self.run_opaque_to_cut(state.clone(), goal);
        // After its only solution a goal may throw on backtracking, and the recovery give another.
        let may_throw = self.context.effects.has(Effects::THROWS);
        paths.iter_mut().for_each(|solution| solution.has_choice |= may_throw);
        // The goal's bindings are undone first, so a catcher that is unbound now takes every ball.
        let ball = self.build(&mut state, ball);
        if matches!(state.shape(ball), TermShape::Free(_)) {
            self.context.effects = self.context.effects.without(Effects::THROWS);
        }
        self.add_effects(before);
        let (caught, _) =
            self.as_condition(|this| this.unify_with_type(state, ball, TypeId::NONVAR));
        paths.extend(self.each(caught, |this, state| this.run_opaque_to_cut(state, recovery)));
        paths
    }

    /// Analyses an if-then-else, and those that follow it in a chain of else branches. It goes along
    /// the chain in a loop, so that the paths out of each arm are moved only once.
    fn run_conditionals(&mut self, state: AbstractState, mut goal: &Goal) -> Paths {
        let (mut paths, mut remaining) = (Paths::new(), vec![state]);
        while let Goal::If { condition, then, otherwise }
        | Goal::SoftIf { condition, then, otherwise } = goal
        {
            let commits = matches!(goal, Goal::If { .. });
            remaining = self.limit_paths(remaining);
            remaining = self.each(remaining, |this, mut state| {
                if !this.arrive_at(&mut state, goal) {
                    return Paths::new();
                }
                let (passing, failing) = this.run_condition(state, condition, commits);
                let solutions = this.run_all(passing, then);
                paths.extend(this.limit_nested_paths(solutions));
                failing
            });
            goal = otherwise;
        }
        let solutions = self.run_all(remaining, goal);
        paths.extend(self.limit_nested_paths(solutions));
        paths
    }

    /// The paths on which the condition of an if-then-else succeeds, and those on which it fails.
    /// `commits` is false for a soft cut, which keeps the condition's choice points.
    fn run_condition(
        &mut self,
        state: AbstractState,
        condition: &Goal,
        commits: bool,
    ) -> (Paths, Paths) {
        let (mut passing, _) =
            self.as_condition(|this| this.run_opaque_to_cut(state.clone(), condition));
        if commits {
            passing.iter_mut().for_each(|passed| passed.has_choice = state.has_choice);
        }
        let failing = match passing.is_empty() {
            true => None,
            false => self.failure_paths(&state, &[], std::slice::from_ref(condition)),
        };
        (passing, failing.unwrap_or_else(|| vec![state]))
    }

    /// The solutions of the goal inside a `construct` that undoes its bindings. They may lack the
    /// variables that do not occur in the construct.
    fn run_and_undo(&mut self, state: &AbstractState, goal: &Goal, construct: &Goal) -> Paths {
        let mut inner = state.clone();
        inner.vars.end_with(construct);
        self.as_condition(|this| this.run(inner, goal)).0
    }

    /// The rest of `findall/4`, once its goal has given these solutions.
    fn collect_answers(
        &mut self,
        mut state: AbstractState,
        solutions: Paths,
        template: &Term,
        answers: &Term,
        tail: &Term,
    ) -> Paths {
        let mut element = TypeId::EMPTY;
        for mut solution in solutions {
            let template = self.build(&mut solution, template);
            let ty = self.detached_type(&mut solution, template);
            self.observe_copy(&mut solution, ty);
            element = self.join(element, ty);
        }
        self.add_effects(Effects::THROWS);
        let (answers, tail) = (self.build(&mut state, answers), self.build(&mut state, tail));
        let is_closed = matches!(state.shape(tail), TermShape::Struct(FunctorId::NIL, _));
        if !is_closed {
            // With no answers, `findall/4` unifies the list with its tail.
            self.alias_arbitrarily(&mut state, &[answers, tail]);
        }
        let end = self.detached_type(&mut state, tail);
        let list = self.types.list_ending_in(element, end);
        let one = self.types.of_rule(FunctorId::CONS, &[element, end]);
        self.leak_absorbed(one, list);
        self.unify_with_type(state, answers, list)
    }
}
