//! Translates calls of predicates: to a version for their pattern, or to the one clause that fits.

use std::rc::Rc;

use super::goals::{Flow, MOST_PARAMETERS, Stop, Translator};
use super::patterns::{Pattern, VersionKey};
use super::tables::Edge;
use super::values::{Input, Relation, Slot, Value};
use super::{MOST_VERSIONS, Obstacle, Planner, Source, StandIn, builtins};
use crate::base::ir::{AttemptStep, Callee, Clause, Entry, Goal, MetaArg, Symbol, Term};

/// The most clauses that are inlined within one another.
const DEEPEST_INLINED: usize = 4;
/// The most clauses among which one is picked to inline, and the most goals that it may have.
const LARGEST_INLINED: usize = 24;
/// The deepest level of a pattern.
const DEEPEST_PATTERN: usize = 4;

impl Planner<'_> {
    pub fn source(&mut self, callee: Callee, entry: Entry) -> Result<Rc<Source>, Obstacle> {
        match callee {
            Callee::Builtin(key) => Ok(builtins::source(key).into()),
            _ => self.sources.source(callee, entry),
        }
    }
}

impl Translator<'_, '_> {
    pub fn call(&mut self, callee: Callee, entry: Entry, args: &[Value], is_last: bool) -> Flow {
        if let Callee::Builtin(key) = callee {
            return self.builtin(key, args, is_last);
        }
        let source = self.planner.source(callee, entry)?;
        if let Some(stand_in) = source.stand_in {
            return self.call_stand_in(callee, stand_in, args);
        }
        let Some(clause) = self.only_clause(&source, args) else {
            return self.call_version(&source, args, false);
        };
        let caller = self.scope;
        self.inlined += 1;
        let flow = self.enter(&source, clause, args).and_then(|()| {
            let goals = clause.body.conjuncts().iter().filter(|goal| **goal != Goal::Cut);
            self.goal(&Goal::all(goals.cloned()), is_last)
        });
        self.inlined -= 1;
        self.scope = caller;
        flow
    }

    fn call_stand_in(&mut self, callee: Callee, stand_in: StandIn, args: &[Value]) -> Flow {
        let obstacle = Obstacle::Imported(callee.key());
        if args.iter().any(|arg| self.term(arg).is_err()) {
            return Err(obstacle.into());
        }
        if stand_in == StandIn::Walked {
            self.note(obstacle);
        }
        // Any test that may fail will do, since such a plan is never run.
        self.step(AttemptStep::Ground, [Term::nil()]);
        Ok(())
    }

    /// `\+ Call`, by its refutation first if that may save a walk.
    pub fn negated_call(&mut self, callee: Callee, entry: Entry, args: &[Value]) -> Flow {
        let negation =
            |this: &mut Self| this.negation(|this| this.call(callee, entry, args, false));
        if self.scope.is_negated
            || self.draft.key.refutes
            || !self.planner.is_worth_refuting(callee, entry)
            || args.iter().any(|arg| !matches!(self.has_holes(arg), Ok(false)))
        {
            return negation(self);
        }
        self.conditional(
            |this| this.refute(callee, entry, args),
            |_| Ok(()),
            |this| {
                let was_doomed = std::mem::replace(&mut this.scope.is_doomed, true);
                let flow = negation(this);
                this.scope.is_doomed = was_doomed;
                flow
            },
        )
    }

    /// Succeeds only if a call fails.
    pub fn refute(&mut self, callee: Callee, entry: Entry, args: &[Value]) -> Flow {
        if !self.planner.may_recurse(callee, entry)
            || args.iter().any(|arg| !matches!(self.has_holes(arg), Ok(false)))
        {
            return self.negation(|this| this.call(callee, entry, args, false));
        }
        let source = self.planner.source(callee, entry)?;
        self.call_version(&source, args, true)
    }

    pub fn call_closure(&mut self, closure: &Value, extra: &[Value], is_last: bool) -> Flow {
        let Value::Closure(module, callee, given) = self.resolved(closure)? else {
            return Err(Obstacle::ComputedGoal.into());
        };
        let (entry, args) = (callee.entry_from(module), [&given, extra].concat());
        // The engine would look the name up again, or seal an added goal.
        let adds_goals =
            |kinds: &[MetaArg]| kinds.iter().skip(given.len()).any(|it| *it != MetaArg::Plain);
        if callee.key().arity as usize != args.len()
            || matches!(callee, Callee::Builtin(key) if key.name == "call")
            || self.planner.source(callee, entry)?.meta.as_deref().is_some_and(adds_goals)
        {
            return Err(Obstacle::ComputedGoal.into());
        }
        self.call(callee, entry, &args, is_last)
    }

    /// The clause to put in the place of a call: a small one that is not recursive, has no cut that
    /// does anything, and has no rival.
    fn only_clause<'s>(&mut self, source: &'s Source, args: &[Value]) -> Option<&'s Clause> {
        let is_wrapper = source.entry != Entry::Body;
        if self.inlined == DEEPEST_INLINED
            || source.clauses.len() > LARGEST_INLINED
            || !is_wrapper && source.callee == self.draft.key.callee
        {
            return None;
        }
        let mut only = None;
        for clause in &source.clauses {
            let before = (self.state.clone(), self.scope, std::mem::take(&mut self.goals));
            let head = self.enter(source, clause, args);
            let is_certain = head.is_ok() && self.goals.is_empty();
            (self.state, self.scope, self.goals) = before;
            if let Err(Stop::Fails) = head {
                continue;
            }
            let (mut size, mut is_recursive, mut is_generic) = (0, false, false);
            clause.body.walk(&mut |goal| {
                size += 1;
                // Its list of arguments is new each time, so the clause has to record the term itself.
                is_generic |= matches!(goal, Goal::Call(call) if call.callee.key().name == "=..");
                is_recursive |= matches!(goal, Goal::Call(call) if call.callee == source.callee);
            });
            let goals = clause.body.conjuncts();
            let has_neck_cut = goals.first() == Some(&Goal::Cut);
            if only.replace(clause).is_some()
                || size > LARGEST_INLINED
                || is_recursive && !is_wrapper
                || is_generic
                || goals[usize::from(has_neck_cut)..].iter().any(Goal::cuts)
            {
                return None;
            }
            if has_neck_cut && is_certain {
                break;
            }
        }
        only
    }

    fn call_version(&mut self, source: &Source, args: &[Value], refutes: bool) -> Flow {
        let is_recursive = source.callee == self.draft.key.callee;
        let (mut passed, mut patterns) = (Vec::new(), Vec::new());
        for arg in args {
            self.parts(arg)?;
            let arg = self.shared(arg)?;
            patterns.push(self.pattern(&arg, 0, &mut passed)?);
        }
        let key = VersionKey { callee: source.callee, entry: source.entry, patterns, refutes };
        let keys = &mut self.planner.keys;
        if passed.len() > MOST_PARAMETERS || keys.len() == MOST_VERSIONS && !keys.contains(&key) {
            return Err(Obstacle::TooLarge.into());
        }
        let (index, _) = keys.insert_full(key.clone());
        let mut terms = Vec::new();
        for value in &passed {
            if is_recursive {
                self.note_growth(value, true)?;
            }
            terms.push(self.as_hole(value).map_or_else(|| self.term(value), |var| Ok(var.into()))?);
        }
        let origins: Vec<_> = passed.iter().map(|value| self.input(value)?.origin).collect();
        let origin = origins.iter().flatten().next().map(|it| it.then(Relation::Derived));
        let passes = |is_meant: fn(&Input) -> bool| {
            passed.iter().filter_map(|it| self.input(it)).any(is_meant)
        };
        let (passes_total, passes_output) =
            (passes(|it| it.is_running_total), passes(|it| it.is_recursive_output));
        for (position, value) in passed.iter().enumerate() {
            if let Some(var) = self.as_hole(value)
                && self.planner.bound_outputs.contains(&(key.clone(), position))
            {
                let output =
                    Input { origin, is_recursive_output: is_recursive, ..Input::default() };
                self.state.slots[var.index()] = Slot::Input(output);
            }
        }
        self.draft.edges.push(Edge {
            callee: index,
            origins,
            is_doomed: self.scope.is_doomed,
            passes_total,
            passes_output,
            is_negated: self.scope.is_negated,
        });
        self.state.has_called = true;
        self.goals.push(Goal::Attempt(AttemptStep::Call(index as u32), terms.into()));
        Ok(())
    }

    /// The pattern of an argument, at a level below the call. Adds its parameters to `passed`.
    fn pattern(&mut self, value: &Value, level: usize, passed: &mut Vec<Value>) -> Flow<Pattern> {
        let value = self.resolved(value)?;
        if level > DEEPEST_PATTERN {
            return Err(Obstacle::Hole.into());
        }
        let has_holes = self.has_holes(&value)?;
        let mut all = |args: &[Value]| -> Flow<Vec<Pattern>> {
            args.iter().map(|arg| self.pattern(arg, level + 1, passed)).collect()
        };
        Ok(match &value {
            Value::Var(_) if has_holes => {
                let earlier = passed.iter().position(|known| *known == value);
                let position = earlier.unwrap_or(passed.len());
                passed.extend(earlier.is_none().then_some(value));
                Pattern::Output(position)
            }
            Value::Closure(module, callee, args) => Pattern::Closure(*module, *callee, all(args)?),
            Value::Number(number) if level == 0 => Pattern::Number(number.clone()),
            Value::Compound(symbol, args)
                if has_holes || level == 0 && *symbol != Symbol::cons() =>
            {
                Pattern::Compound(*symbol, all(args)?)
            }
            _ => {
                passed.push(value);
                Pattern::Input
            }
        })
    }

    /// Notes if a term that is about to be built grows at each level of a recursion: it holds what
    /// a recursive call gave, or is an accumulator that is passed on to one.
    pub fn note_growth(&mut self, value: &Value, is_passed_down: bool) -> Flow {
        self.parts(value)?;
        let built = self.shared(value)?;
        let Value::Compound(_, args) = &built else { return Ok(()) };
        let is_accumulator =
            |input: &Input| input.origin.is_some_and(|it| it.relation == Relation::Same);
        let grows =
            |input: &Input| input.is_recursive_output || is_passed_down && is_accumulator(input);
        let mut tail = &built;
        while let Value::Compound(symbol, args) = tail
            && *symbol == Symbol::cons()
        {
            tail = &args[1];
        }
        let is_work_list = is_passed_down && self.input(tail).is_some();
        // A number such as `s(s(0))` is a measure.
        if args.len() > 1
            && (is_work_list
                || self.parts(&built)?.iter().filter_map(|part| self.input(part)).any(grows))
        {
            self.draft.builds = true;
        }
        Ok(())
    }

    /// A type check in a wrapper that the property passes through. A term keeps its type, but may
    /// fail the check only because it has a hole.
    pub fn has_type(&mut self, value: &Value, test: AttemptStep) -> Flow {
        if let Some(var) = self.as_hole(value) {
            self.step(test, [var.into()]);
            return Ok(());
        }
        let term = self.term(value)?;
        let step = |step| Goal::Attempt(step, Box::<[Term]>::from([term.clone()]));
        let otherwise = Goal::all([step(AttemptStep::Ground), Goal::Fail]);
        self.goals.push(Goal::if_then_else(step(test), Goal::True, otherwise));
        Ok(())
    }
}
