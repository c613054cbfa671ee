//! Translates the clauses of one version, goal by goal.

use std::rc::Rc;

use super::patterns::{Pattern, VersionKey};
use super::refutation::refutation;
use super::tables::Draft;
use super::values::{Input, Origin, Relation, Slot, Value};
use super::{Obstacle, Planner, Source, Walk};
use crate::base::ir::{AttemptStep, Call, Callee, Clause, Goal, GuardGoal, PredKey, Term, Var};
use crate::base::{ModuleId, Span};

/// The deepest nest of goals.
const DEEPEST: usize = 128;
/// The most parameters of a version. A [`super::Layout`] has a bit for each.
pub const MOST_PARAMETERS: usize = 32;

/// Why control does not go on after a goal.
#[derive(Clone, Copy)]
pub enum Stop {
    Fails,
    /// The attempt gives up. There is no obstacle if the plain check raises an error here.
    GivesUp(Option<Obstacle>),
    /// The goals that were written already end every path.
    Ended,
}

impl From<Obstacle> for Stop {
    fn from(obstacle: Obstacle) -> Stop {
        Stop::GivesUp(Some(obstacle))
    }
}

pub type Flow<T = ()> = Result<T, Stop>;

/// What is known at one point of the new clause.
#[derive(Clone, Default)]
pub struct PathState {
    pub slots: Vec<Slot>,
    /// Whether the path has done work that a record would save.
    pub has_called: bool,
}

/// The source clause that goals come from: the version's own, or one that is inlined.
#[derive(Clone, Copy)]
pub struct ClauseScope {
    pub module: ModuleId,
    pub predicate: PredKey,
    /// The slot of the clause's first variable.
    pub first_var: u32,
    /// Whether the goal stands under an odd number of negations.
    pub is_negated: bool,
    /// Whether the goal leads only to a failure or an error, as a complaint about a bad term does.
    pub is_doomed: bool,
}

pub struct Translator<'a, 'p> {
    pub planner: &'a mut Planner<'p>,
    pub draft: Draft,
    pub state: PathState,
    pub scope: ClauseScope,
    /// The goals of the conjunction that is being written.
    pub goals: Vec<Goal>,
    /// How many clauses are being inlined within one another.
    pub inlined: usize,
    depth: usize,
}

impl<'a, 'p> Translator<'a, 'p> {
    pub fn version(planner: &'a mut Planner<'p>, key: VersionKey) -> Result<Draft, Obstacle> {
        let mut source = planner.source(key.callee, key.entry)?;
        if key.refutes {
            source = refutation(&source, planner.builtins).into();
        }
        let scope = ClauseScope {
            module: source.module,
            predicate: key.callee.key(),
            first_var: 0,
            is_negated: false,
            is_doomed: false,
        };
        let (draft, state) = (Draft::new(key.clone()), PathState::default());
        let (goals, inlined) = Default::default();
        let mut this = Translator { planner, draft, state, scope, goals, inlined, depth: 0 };
        let args: Vec<Value> = key.patterns.iter().map(|it| this.parameters(it)).collect();
        let start = this.state.clone();
        if start.slots.len() > MOST_PARAMETERS {
            return Err(Obstacle::TooLarge);
        }
        this.draft.is_output = start.slots.iter().map(|it| matches!(it, Slot::Unbound)).collect();
        for clause in &source.clauses {
            (this.state, this.scope) = (start.clone(), scope);
            let head = this.enter(&source, clause, &args);
            // A head that cannot match has no effect, whatever is unbound.
            if let Err(Stop::Fails) = head {
                this.goals.clear();
                continue;
            }
            let ending = head.and_then(|()| this.goal(&clause.body, true));
            this.end_with(ending.err());
            let clause = Clause {
                args: (0..start.slots.len() as u32).map(|index| Var(index).into()).collect(),
                body: Goal::all(std::mem::take(&mut this.goals)),
                stored_body: None,
                var_count: this.state.slots.len() as u32,
                span: Span::default(),
            };
            this.draft.clauses.push(clause);
        }
        // Beside other base cases, one such as `range(empty, X, X)` may serve only the empty tree.
        if this.draft.has_open_base_case && !this.draft.has_closed_base_case {
            this.scope = scope;
            this.note(Obstacle::Hole);
        }
        Ok(this.draft)
    }

    /// The value of a pattern. Its parameters get the next slots.
    fn parameters(&mut self, pattern: &Pattern) -> Value {
        let next = self.state.slots.len();
        let mut all =
            |args: &[Pattern]| args.iter().map(|it| self.parameters(it)).collect::<Rc<_>>();
        match pattern {
            Pattern::Compound(symbol, args) => Value::Compound(*symbol, all(args)),
            Pattern::Closure(module, callee, args) => Value::Closure(*module, *callee, all(args)),
            Pattern::Number(number) => Value::Number(number.clone()),
            Pattern::Output(index) if *index < next => Value::Var(Var(*index as u32)),
            Pattern::Output(_) => Value::Var(self.new_slot(Slot::Unbound)),
            Pattern::Input => {
                let origin = Some(Origin { parameter: next, relation: Relation::Same });
                Value::Var(self.new_slot(Slot::Input(Input { origin, ..Input::default() })))
            }
        }
    }

    /// Makes a source clause the current one, and unifies its head with the arguments.
    pub fn enter(&mut self, source: &Source, clause: &Clause, args: &[Value]) -> Flow {
        self.charge(1 + clause.var_count as usize)?;
        let first_var = self.state.slots.len() as u32;
        let (module, predicate) = (source.module, source.callee.key());
        self.scope = ClauseScope { module, predicate, first_var, ..self.scope };
        self.state.slots.resize((first_var + clause.var_count) as usize, Slot::Unbound);
        for (written, arg) in clause.args.iter().zip(args) {
            let written = self.value(written)?;
            self.unify(&written, arg)?;
        }
        Ok(())
    }

    pub fn charge(&mut self, steps: usize) -> Flow {
        self.planner.budget = self.planner.budget.saturating_sub(steps);
        if self.planner.budget == 0 { Err(Obstacle::TooLarge.into()) } else { Ok(()) }
    }

    /// Notes an obstacle, unless no check that passes would meet it.
    pub fn note(&mut self, obstacle: Obstacle) {
        if !self.scope.is_doomed {
            self.draft.walk.get_or_insert(Walk { obstacle, within: self.scope.predicate });
        }
    }

    /// Writes the goal that ends a path, if it has not been written.
    pub fn end_with(&mut self, stop: Option<Stop>) {
        match stop {
            None | Some(Stop::Ended) => {}
            Some(Stop::Fails) => self.goals.push(Goal::Fail),
            Some(Stop::GivesUp(obstacle)) => {
                obstacle.into_iter().for_each(|obstacle| self.note(obstacle));
                self.step(AttemptStep::GiveUp, []);
            }
        }
    }

    /// Translates a goal. If it is the last of the version's clause, so is the clause's exit.
    pub fn goal(&mut self, goal: &Goal, is_last: bool) -> Flow {
        self.charge(1)?;
        if self.depth == DEEPEST {
            return Err(Obstacle::TooLarge.into());
        }
        self.depth += 1;
        let flow = self.construct(goal, is_last);
        self.depth -= 1;
        match flow {
            Ok(()) if is_last => self.exit(),
            // It is noted here, while the scope is still that of the goal.
            Err(stop @ Stop::GivesUp(_)) => {
                self.end_with(Some(stop));
                Err(Stop::Ended)
            }
            flow => flow,
        }
    }

    fn construct(&mut self, goal: &Goal, is_last: bool) -> Flow {
        match goal {
            Goal::True | Goal::Point(_) | Goal::Loop { .. } | Goal::Remember(_) => Ok(()),
            Goal::BeginCheck(_) | Goal::EndCheck(_) => Ok(()),
            // An attempt lets no term out, so it trips no guard. It takes the deep check instead.
            Goal::Guard(goal) if matches!(**goal, GuardGoal::IsIntact(_)) => Err(Stop::Fails),
            Goal::Guard(_) => Ok(()),
            // The plain check follows a recall, and is translated in its place.
            Goal::Fail | Goal::Recall(_) => Err(Stop::Fails),
            Goal::Cut => {
                self.goals.push(Goal::Cut);
                Ok(())
            }
            Goal::And(goals) => self.conjunction(goals, is_last),
            Goal::Or(goals) => self.disjunction(goals, is_last),
            Goal::If { condition, then, otherwise } => self.conditional(
                |this| this.goal(condition, false),
                |this| this.goal(then, is_last),
                |this| this.goal(otherwise, is_last),
            ),
            Goal::Not(goal) if let Goal::Call(call) = &**goal => {
                let args = self.values(&call.args)?;
                self.negated_call(call.callee, call.entry, &args)
            }
            Goal::Attempt(AttemptStep::Refute(callee, entry), args) => {
                let args = self.values(args)?;
                self.refute(*callee, *entry, &args)
            }
            Goal::Not(goal) => self.negation(|this| this.goal(goal, false)),
            // An error ends the attempt, so no catcher is needed. But the barrier stays, so that the
            // clause is not taken for its bare goals, which would let the error through.
            Goal::Barrier(inner) | Goal::Catch { goal: inner, .. } => {
                let outer = std::mem::take(&mut self.goals);
                let flow = self.goal(inner, false);
                let inner = Goal::all(std::mem::replace(&mut self.goals, outer));
                let is_kept = inner.cuts() || matches!(goal, Goal::Catch { .. });
                self.goals.push(if is_kept { Goal::Barrier(inner.into()) } else { inner });
                flow
            }
            Goal::Holds(goal) => self.nested_check(goal),
            Goal::Call(Call { callee, entry, args, .. }) => {
                let args = self.values(args)?;
                self.call(*callee, *entry, &args, is_last)
            }
            Goal::Meta { goal, extra, .. } => {
                let (goal, extra) = (self.value(goal)?, self.values(extra)?);
                self.call_closure(&goal, &extra, is_last)
            }
            Goal::HasType { term, state, memoization } => {
                let value = self.value(term)?;
                self.has_type(&value, AttemptStep::HasType(self.scope.module, *state, *memoization))
            }
            Goal::CallSite(var) => {
                let site = self.value(&Term::Var(*var))?;
                self.unify(&site, &Value::atom("unknown"))
            }
            Goal::Violate(_) | Goal::Disagree(_) | Goal::Unreachable(_) => Err(Stop::GivesUp(None)),
            Goal::FindAll { .. } | Goal::SoftIf { .. } => Err(Obstacle::AllAnswers.into()),
            Goal::Listen { .. } => Err(Obstacle::Monitored(self.scope.predicate).into()),
            Goal::Rows { .. } | Goal::Attempt(..) => Err(Obstacle::TooLarge.into()),
        }
    }

    fn conjunction(&mut self, goals: &[Goal], is_last: bool) -> Flow {
        let was_doomed = self.scope.is_doomed;
        self.scope.is_doomed |= !self.scope.is_negated && goals.last().is_some_and(never_succeeds);
        let mut numbered = (1..).zip(goals);
        let flow =
            numbered.try_for_each(|(at, goal)| self.goal(goal, is_last && at == goals.len()));
        self.scope.is_doomed = was_doomed;
        flow
    }

    /// A check inside a property. With only inputs, its first answer binds nothing.
    fn nested_check(&mut self, goal: &Goal) -> Flow {
        let mut terms = Vec::new();
        goal.walk(&mut |part| terms.extend(part.terms()));
        for term in terms {
            let value = self.value(term)?;
            if self.has_holes(&value)? {
                return Err(Obstacle::Hole.into());
            }
        }
        self.conditional(|this| this.goal(goal, false), |_| Ok(()), |_| Err(Stop::Fails))
    }

    /// Ends the version's clause: binds its outputs, and records its answer.
    fn exit(&mut self) -> Flow {
        let parameters = (0..self.draft.is_output.len() as u32).map(Var);
        // Were a first answer with outputs not recorded, a later one would be, as if it were the first.
        let mut records = self.state.has_called;
        for var in parameters.clone() {
            let output = (self.draft.key.clone(), var.index());
            if !self.draft.is_output[var.index()]
                || matches!(self.slot(var), Slot::Unbound)
                    && !self.planner.bound_outputs.contains(&output)
            {
                continue;
            }
            self.planner.bound_outputs.insert(output);
            records = true;
            let value = Value::Var(var);
            if !self.state.has_called && self.has_holes(&value)? {
                self.draft.has_open_base_case = true;
                return Err(Stop::GivesUp(None));
            }
            self.note_growth(&value, false)?;
            let term = self.term(&value)?;
            if term != var.into() {
                self.builtin_goal("=", [var.into(), term]);
            }
        }
        if self.state.has_called {
            self.draft.note_shapes(&self.state.slots);
        } else {
            self.draft.has_closed_base_case = true;
        }
        if records {
            self.goals
                .push(Goal::Attempt(AttemptStep::Record, parameters.map(Term::Var).collect()));
        }
        Err(Stop::Ended)
    }
}

fn never_succeeds(goal: &Goal) -> bool {
    match goal {
        Goal::Call(Call { callee: Callee::Builtin(key), .. }) => {
            matches!(key.parts(), ("fail" | "false", 0) | ("throw", 1))
        }
        _ => *goal == Goal::Fail,
    }
}
