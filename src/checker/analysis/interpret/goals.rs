//! Control constructs.

use super::{Flow, Interpreter};
use crate::base::ir::{Goal, Term};
use crate::checker::analysis::Effects;
use crate::checker::analysis::state::{Shape, State};
use crate::checker::types::{FunctorId, TypeId};

impl Interpreter<'_, '_> {
    pub(super) fn run_all(&mut self, flow: Flow, goal: &Goal) -> Flow {
        if matches!(goal, Goal::True) {
            return flow;
        }
        let flow = self.bounded(flow);
        self.each(flow, |this, state| this.run(state, goal))
    }

    pub(super) fn each(
        &mut self,
        flow: Flow,
        mut step: impl FnMut(&mut Self, State) -> Flow,
    ) -> Flow {
        flow.into_iter().flat_map(|state| step(self, state)).collect()
    }

    pub(super) fn run_sequence(&mut self, flow: Flow, goals: &[Goal]) -> Flow {
        goals.iter().fold(flow, |flow, goal| self.run_all(flow, goal))
    }

    pub(super) fn run(&mut self, mut state: State, goal: &Goal) -> Flow {
        self.types.steps += 4 + state.size() as u64 / 32;
        if self.is_exhausted() {
            return Flow::new();
        }
        match goal {
            Goal::True => vec![state],
            Goal::Fail => {
                self.note(Effects::FAILS | Effects::GIVES_UP);
                Flow::new()
            }
            Goal::Cut => {
                (state.has_choice, state.has_cut) = (false, true);
                vec![state]
            }
            Goal::And(goals) => self.run_sequence(vec![state], goals),
            Goal::Or(goals) => self.run_branches(state, goals),
            Goal::If { condition, then, otherwise } => {
                self.run_conditional(state, [condition, then, otherwise], true)
            }
            Goal::SoftIf { condition, then, otherwise } => {
                self.run_conditional(state, [condition, then, otherwise], false)
            }
            Goal::Not(_) | Goal::FindAll { .. } | Goal::Point(_) if self.frame.in_hindsight => {
                vec![state]
            }
            Goal::Not(inner) => {
                let (solutions, _) = self.as_condition(|this| this.run(state.clone(), inner));
                if solutions.is_empty() {
                    return vec![state];
                }
                self.note(Effects::FAILS | Effects::GIVES_UP);
                self.refute(&state, &[], std::slice::from_ref(inner)).unwrap_or_else(|| vec![state])
            }
            Goal::Barrier(inner) => self.run_opaque_to_cut(state, inner),
            Goal::Catch { goal, ball, recovery } => self.run_catch(state, goal, ball, recovery),
            Goal::FindAll { template, goal, answers, tail, span } => {
                self.move_to(*span);
                self.run_findall(state, template, goal, answers, tail)
            }
            Goal::Call(call) => {
                self.move_to(call.span);
                let args = self.build_all(&mut state, &call.args);
                self.call(state, call.callee, &args, self.frame.module)
            }
            Goal::Meta { goal, extra, span } => {
                self.move_to(*span);
                let goal = self.build(&mut state, goal);
                let extra = self.build_all(&mut state, extra);
                self.call_term(state, goal, &extra)
            }
            Goal::Rows { args, rows } => self.run_rows(state, args, rows),
            Goal::Point(index) if self.frame.module == self.home => self.check_point(state, *index),
            Goal::Point(_) => vec![state],
            Goal::HasType { .. }
            | Goal::Holds(_)
            | Goal::Listen { .. }
            | Goal::CallSite(_)
            | Goal::Violate(_)
            | Goal::Disagree(_) => unreachable!("only the instrumenter writes these goals"),
        }
    }

    fn run_branches(&mut self, state: State, goals: &[Goal]) -> Flow {
        let (branches, effects) = self.as_condition(|this| {
            goals.iter().map(|goal| this.run(state.clone(), goal)).collect::<Vec<Flow>>()
        });
        self.note(effects);
        let are_several = branches.iter().filter(|flow| !flow.is_empty()).count() > 1;
        let mut flow = branches.concat();
        flow.iter_mut().for_each(|state| state.has_choice |= are_several);
        flow
    }

    fn run_opaque_to_cut(&mut self, mut state: State, goal: &Goal) -> Flow {
        let (had_choice, had_cut) = (std::mem::take(&mut state.has_choice), state.has_cut);
        let mut flow = self.run(state, goal);
        for state in &mut flow {
            state.has_choice |= had_choice;
            state.has_cut = had_cut;
        }
        flow
    }

    fn run_catch(&mut self, mut state: State, goal: &Goal, ball: &Term, recovery: &Goal) -> Flow {
        let before = std::mem::take(&mut self.frame.effects);
        let mut flow = self.run_opaque_to_cut(state.clone(), goal);
        // After its only solution a goal may throw on backtracking, and the recovery give another.
        let may_throw = self.frame.effects.has(Effects::THROWS);
        flow.iter_mut().for_each(|solution| solution.has_choice |= may_throw);
        self.note(before);
        let ball = self.build(&mut state, ball);
        let (caught, _) =
            self.as_condition(|this| this.unify_with_type(state, ball, TypeId::NONVAR));
        flow.extend(self.each(caught, |this, state| this.run_opaque_to_cut(state, recovery)));
        flow
    }

    fn run_conditional(&mut self, state: State, parts: [&Goal; 3], commits: bool) -> Flow {
        let [condition, then, otherwise] = parts;
        let (mut passing, _) =
            self.as_condition(|this| this.run_opaque_to_cut(state.clone(), condition));
        if commits {
            passing.iter_mut().for_each(|passed| passed.has_choice = state.has_choice);
        }
        let failing = match passing.is_empty() {
            true => None,
            false => self.refute(&state, &[], std::slice::from_ref(condition)),
        };
        let mut flow = self.run_all(passing, then);
        flow.extend(self.run_all(failing.unwrap_or_else(|| vec![state]), otherwise));
        flow
    }

    fn run_findall(
        &mut self,
        mut state: State,
        template: &Term,
        goal: &Goal,
        answers: &Term,
        tail: &Term,
    ) -> Flow {
        let span = self.frame.span;
        let (solutions, _) = self.as_condition(|this| this.run(state.clone(), goal));
        self.frame.span = span;
        let mut element = TypeId::EMPTY;
        for mut solution in solutions {
            let template = self.build(&mut solution, template);
            let ty = self.lasting_type(&mut solution, template);
            self.observe_copy(&mut solution, ty);
            element = self.join(element, ty);
        }
        self.note(Effects::THROWS);
        let (answers, tail) = (self.build(&mut state, answers), self.build(&mut state, tail));
        let is_closed = matches!(state.shape(tail), Shape::Struct(FunctorId::NIL, _));
        if !is_closed {
            // With no answers, the two are unified.
            self.entangle(&mut state, &[answers, tail]);
        }
        let end = self.lasting_type(&mut state, tail);
        let list = self.types.list_ending_in(element, end);
        let one = self.types.of_rule(FunctorId::CONS, &[element, end]);
        self.absorb(one, list);
        self.unify_with_type(state, answers, list)
    }
}
