//! Translates the constructs with several branches, and joins what is known at their ends.

use super::goals::{Flow, PathState, Stop, Translator};
use super::values::{Input, Slot, Value};
use crate::base::Span;
use crate::base::ir::{AttemptStep, Goal, Term, Var};

/// A translated branch, and the state at its end if control goes on from there.
struct Branch {
    goals: Vec<Goal>,
    end: Option<PathState>,
}

impl Translator<'_, '_> {
    pub fn disjunction(&mut self, goals: &[Goal], is_last: bool) -> Flow {
        let start = self.state.clone();
        let translate = |goal| self.branch(&start, |this| this.goal(goal, is_last));
        let branches = goals.iter().map(translate).collect();
        self.join(start, branches, Goal::Or)
    }

    pub fn negation(&mut self, goal: impl FnOnce(&mut Self) -> Flow) -> Flow {
        let negated = |this: &mut Self| {
            this.scope.is_negated ^= true;
            let flow = goal(this);
            this.scope.is_negated ^= true;
            flow
        };
        self.conditional(negated, |_| Err(Stop::Fails), |_| Ok(()))
    }

    pub fn conditional(
        &mut self,
        condition: impl FnOnce(&mut Self) -> Flow,
        then: impl FnOnce(&mut Self) -> Flow,
        otherwise: impl FnOnce(&mut Self) -> Flow,
    ) -> Flow {
        let start = self.state.clone();
        let Branch { goals, end } = self.branch(&start, condition);
        let condition = Goal::all(goals);
        if let Some(state) = end.clone().filter(|_| condition == Goal::True) {
            self.restore(state);
            return then(self);
        }
        if condition == Goal::Fail {
            self.restore(start);
            return otherwise(self);
        }
        let first = match end {
            Some(state) => self.branch(&state, then),
            None => Branch { goals: vec![Goal::Fail], end: None },
        };
        // Work that the condition did before it failed is saved by a record too.
        let mut has_call = false;
        condition.walk(&mut |it| has_call |= matches!(it, Goal::Attempt(AttemptStep::Call(_), _)));
        let start = PathState { has_called: start.has_called || has_call, ..start };
        let second = self.branch(&start, otherwise);
        self.join(start, vec![first, second], |arms| {
            let [then, otherwise] = arms.try_into().expect("there are two branches");
            Goal::if_then_else(condition, then, otherwise)
        })
    }

    /// Goes back to a state. The variables that were made since keep their numbers.
    fn restore(&mut self, state: PathState) {
        let count = self.state.slots.len();
        self.state = state;
        self.state.slots.resize(count, Slot::Undecided);
    }

    fn branch(&mut self, start: &PathState, translate: impl FnOnce(&mut Self) -> Flow) -> Branch {
        self.restore(start.clone());
        let outer = std::mem::take(&mut self.goals);
        let flow = self.charge(start.slots.len() / 4).and_then(|()| translate(self));
        self.end_with(flow.err());
        let goals = std::mem::replace(&mut self.goals, outer);
        Branch { goals, end: flow.is_ok().then(|| self.state.clone()) }
    }

    /// Writes a construct of several branches, and finds the state after it.
    fn join(
        &mut self,
        start: PathState,
        mut branches: Vec<Branch>,
        construct: impl FnOnce(Vec<Goal>) -> Goal,
    ) -> Flow {
        let mut ends = branches.iter().filter_map(|branch| branch.end.as_ref());
        let end = match (ends.next(), ends.next()) {
            (None, _) => None,
            (Some(only), None) => Some(only.clone()),
            _ => Some(self.merge(start, &mut branches)),
        };
        let arms = branches.into_iter().map(|branch| Goal::all(branch.goals)).collect();
        self.goals.push(construct(arms));
        end.map(|state| self.restore(state)).ok_or(Stop::Ended)
    }

    /// The state after several branches that go on. An own variable that all of them give a value
    /// is bound at the end of each, and is an input from then on.
    fn merge(&mut self, mut start: PathState, branches: &mut [Branch]) -> PathState {
        let holes = (0..).map(Var).zip(&start.slots).filter(|it| matches!(it.1, Slot::Unbound));
        let holes: Vec<Var> = holes.map(|(var, _)| var).collect();
        let mut onward: Vec<_> = branches.iter_mut().filter(|it| it.end.is_some()).collect();
        // For each branch and hole: `None` if it is still one, and else its term if it has one.
        let mut outcomes: Vec<Vec<Option<Option<Term>>>> = Vec::new();
        for state in onward.iter().filter_map(|branch| branch.end.clone()) {
            start.has_called |= state.has_called;
            self.restore(state);
            let outcome = |&var: &Var| {
                let is_bound = !matches!(self.slot(var), Slot::Unbound);
                is_bound.then(|| self.term(&Value::Var(var)).ok())
            };
            outcomes.push(holes.iter().map(outcome).collect());
        }
        for (index, &var) in holes.iter().enumerate() {
            if outcomes.iter().all(|branch| branch[index].is_none()) {
                continue;
            }
            let terms = outcomes.iter().map(|branch| branch[index].clone().flatten());
            let Some(terms) = terms.collect::<Option<Vec<Term>>>() else {
                start.slots[var.index()] = Slot::Undecided;
                continue;
            };
            let mut origin = None;
            for (branch, term) in onward.iter_mut().zip(terms) {
                let slot =
                    term.as_var().zip(branch.end.as_ref()).map(|(v, it)| &it.slots[v.index()]);
                if let Some(Slot::Input(input)) = slot {
                    origin = origin.or(input.origin);
                }
                if term != var.into() {
                    branch.goals.push(Goal::builtin("=", vec![var.into(), term], Span::default()));
                }
            }
            start.slots[var.index()] = Slot::Input(Input { origin, ..Input::default() });
        }
        start
    }
}
