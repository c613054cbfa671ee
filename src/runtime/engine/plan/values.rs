//! What the translation of a clause knows of its terms, and unification over that knowledge.
//!
//! Each variable of the new clause is an input, or a variable of the property's own. An input is
//! only ever matched. An own variable is bound in the translator's mind alone, and stays unbound at
//! run time until a call or the clause's exit needs its value.

use std::rc::Rc;

use super::Obstacle;
use super::goals::{Flow, Stop, Translator};
use crate::base::ir::{AttemptStep, Callee, Closure, Goal, Symbol, Term, Var};
use crate::base::{ModuleId, Span};

/// The most subterms of a value.
const LARGEST: usize = 256;
/// A ground term with more subterms than this is not taken apart while translating.
const LARGEST_OPENED: usize = 16;

#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    Var(Var),
    Number(Term),
    /// A compound term, a list cell or an atom.
    Compound(Symbol, Rc<[Value]>),
    Closure(ModuleId, Callee, Rc<[Value]>),
    /// A closure whose goal is resolved at run time. It can be passed on, and no more.
    ComputedClosure,
}

#[derive(Clone, Debug)]
pub enum Slot {
    Input(Input),
    /// An own variable without a value.
    Unbound,
    /// An own variable with a value.
    Is(Value),
    /// An own variable that some branches before this point bind, and others do not.
    Undecided,
}

#[derive(Clone, Debug, Default)]
pub struct Input {
    pub is_bound: bool,
    pub is_atomic: bool,
    /// The functor and the arguments that it was matched with.
    pub shape: Option<(Symbol, Rc<[Value]>)>,
    pub origin: Option<Origin>,
    /// Whether it is an output of a call of the clause's own predicate.
    pub is_recursive_output: bool,
    /// Whether arithmetic has computed it from a parameter.
    pub is_running_total: bool,
}

/// The parameter that an input comes from.
#[derive(Clone, Copy, Debug)]
pub struct Origin {
    pub parameter: usize,
    pub relation: Relation,
}

/// How an input is related to a parameter, from the weakest to the strongest sign of a descent.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Relation {
    Same,
    /// A call has computed it from the parameter, as an accessor does.
    Derived,
    Part,
}

impl Origin {
    pub fn then(self, relation: Relation) -> Origin {
        Origin { relation: self.relation.max(relation), ..self }
    }
}

impl Value {
    pub fn atom(name: &str) -> Value {
        Value::Compound(Symbol::public(name, 0), Rc::from([]))
    }
}

fn subterms(term: &Term) -> usize {
    1 + term.children().map(subterms).sum::<usize>()
}

fn is_constant(term: &Term) -> bool {
    !matches!(term, Term::Var(_) | Term::Closure(_)) && term.children().all(is_constant)
}

impl Translator<'_, '_> {
    pub fn new_slot(&mut self, slot: Slot) -> Var {
        self.state.slots.push(slot);
        Var(self.state.slots.len() as u32 - 1)
    }

    pub fn slot(&self, var: Var) -> &Slot {
        &self.state.slots[var.index()]
    }

    pub fn input(&self, value: &Value) -> Option<&Input> {
        match value {
            Value::Var(var) if let Slot::Input(input) = self.slot(*var) => Some(input),
            _ => None,
        }
    }

    pub fn input_mut(&mut self, var: Var) -> Option<&mut Input> {
        match &mut self.state.slots[var.index()] {
            Slot::Input(input) => Some(input),
            _ => None,
        }
    }

    /// The variable, if a resolved value is an own one that is unbound.
    pub fn as_hole(&self, value: &Value) -> Option<Var> {
        match value {
            Value::Var(var) if matches!(self.slot(*var), Slot::Unbound) => Some(*var),
            _ => None,
        }
    }

    /// Follows the bindings of own variables.
    pub fn resolved(&self, value: &Value) -> Flow<Value> {
        let mut value = value;
        while let Value::Var(var) = value {
            match self.slot(*var) {
                Slot::Is(next) => value = next,
                Slot::Undecided => return Err(Obstacle::Hole.into()),
                Slot::Input(_) | Slot::Unbound => break,
            }
        }
        Ok(value.clone())
    }

    /// A value and all its parts, resolved.
    pub fn parts(&mut self, value: &Value) -> Flow<Vec<Value>> {
        let mut parts = vec![self.resolved(value)?];
        let mut done = 0;
        while let Some(part) = parts.get(done).cloned() {
            if let Value::Compound(_, args) | Value::Closure(_, _, args) = part {
                for arg in &*args {
                    parts.push(self.resolved(arg)?);
                }
            }
            done += 1;
            if parts.len() > LARGEST {
                return Err(Obstacle::TooLarge.into());
            }
        }
        self.charge(parts.len())?;
        Ok(parts)
    }

    pub fn has_holes(&mut self, value: &Value) -> Flow<bool> {
        Ok(self.parts(value)?.iter().any(|part| self.as_hole(part).is_some()))
    }

    /// The value of a term of the source clause.
    pub fn value(&mut self, term: &Term) -> Flow<Value> {
        let size = subterms(term);
        self.charge(size)?;
        if size > LARGEST_OPENED && is_constant(term) {
            let var = self.new_slot(Slot::Input(Input { is_bound: true, ..Input::default() }));
            self.builtin_goal("=", [var.into(), term.clone()]);
            return Ok(Value::Var(var));
        }
        if size > LARGEST {
            return Err(Obstacle::TooLarge.into());
        }
        Ok(match term {
            Term::Var(var) => self.resolved(&Value::Var(Var(self.scope.first_var + var.0)))?,
            Term::Int(_) | Term::Float(_) => Value::Number(term.clone()),
            Term::App(symbol, args) => Value::Compound(*symbol, self.values(args)?.into()),
            Term::List(items, tail) => {
                let cons = |tail, head| Value::Compound(Symbol::cons(), [head, tail].into());
                self.values(items)?.into_iter().rev().fold(self.value(tail)?, cons)
            }
            Term::Closure(closure) => match &**closure {
                Closure::Known { callee, args } => {
                    Value::Closure(self.scope.module, *callee, self.values(args)?.into())
                }
                Closure::Computed(goal) => match self.value(goal)? {
                    known @ Value::Closure(..) => known,
                    _ => Value::ComputedClosure,
                },
            },
        })
    }

    pub fn values(&mut self, terms: &[Term]) -> Flow<Vec<Value>> {
        terms.iter().map(|term| self.value(term)).collect()
    }

    /// The input that a compound value equals, or else the value. In `sorted([X,Y|L]) :-
    /// sorted([Y|L])` the call gets the tail of the head's list, whose address is on record.
    pub fn shared(&mut self, value: &Value) -> Flow<Value> {
        let value = self.resolved(value)?;
        let Value::Compound(symbol, args) = &value else { return Ok(value) };
        if args.is_empty() {
            return Ok(value);
        }
        self.charge(1 + self.state.slots.len() / 16)?;
        let args = args.iter().map(|arg| self.shared(arg)).collect::<Flow<Rc<[Value]>>>()?;
        let is_same = |(known, arg): (&Value, &Value)| {
            let shape = self.input(known).and_then(|input| input.shape.as_ref());
            known == arg
                || shape.is_some_and(|(f, parts)| Value::Compound(*f, parts.clone()) == *arg)
        };
        let equal = self.state.slots.iter().position(|slot| {
            matches!(slot, Slot::Input(Input { shape: Some((functor, known)), .. })
                if functor == symbol && known.iter().zip(&*args).all(is_same))
        });
        Ok(equal.map_or(Value::Compound(*symbol, args), |index| Value::Var(Var(index as u32))))
    }

    /// The term that a value has at run time. It must have no hole.
    pub fn term(&mut self, value: &Value) -> Flow<Term> {
        if self.has_holes(value)? {
            return Err(Obstacle::Hole.into());
        }
        fn written(value: &Value) -> Flow<Term> {
            match value {
                Value::Var(var) => Ok((*var).into()),
                Value::Number(number) => Ok(number.clone()),
                Value::Compound(symbol, args) if *symbol == Symbol::cons() => {
                    Ok(Term::list(vec![written(&args[0])?], written(&args[1])?))
                }
                Value::Compound(symbol, args) => {
                    Ok(Term::App(*symbol, args.iter().map(written).collect::<Flow<_>>()?))
                }
                Value::Closure(..) | Value::ComputedClosure => Err(Obstacle::ComputedGoal.into()),
            }
        }
        written(&self.shared(value)?)
    }

    pub fn builtin_goal<const N: usize>(&mut self, name: &str, args: [Term; N]) {
        self.goals.push(Goal::builtin(name, args.into(), Span::default()));
    }

    pub fn step<const N: usize>(&mut self, step: AttemptStep, args: [Term; N]) {
        self.goals.push(Goal::Attempt(step, args.into()));
    }

    /// Gives up at run time if the term is an input that is unbound.
    pub fn require_bound(&mut self, term: &Term) {
        let input = term.as_var().and_then(|var| self.input_mut(var));
        if input.is_some_and(|input| !std::mem::replace(&mut input.is_bound, true)) {
            self.step(AttemptStep::Bound, [term.clone()]);
        }
    }

    /// Gives up at run time unless a comparison of the two comes out the same for all their
    /// instances.
    pub fn require_comparable(&mut self, left: &Term, right: &Term) {
        let is_atomic = |term: &Term| match term {
            Term::Var(var) => self.input(&Value::Var(*var)).is_some_and(|input| input.is_atomic),
            _ => term.children().next().is_none(),
        };
        if is_atomic(left) || is_atomic(right) {
            self.require_bound(left);
            self.require_bound(right);
        } else {
            self.step(AttemptStep::Comparable, [left.clone(), right.clone()]);
        }
    }

    pub fn unify(&mut self, left: &Value, right: &Value) -> Flow {
        let mut pairs = vec![(left.clone(), right.clone())];
        while let Some((left, right)) = pairs.pop() {
            self.charge(1)?;
            let (left, right) = (self.resolved(&left)?, self.resolved(&right)?);
            let (hole, value) = match (self.as_hole(&left), self.as_hole(&right)) {
                (None, None) => {
                    pairs.extend(self.meet(left, right)?.into_iter().rev());
                    continue;
                }
                (Some(one), Some(other)) if one == other => continue,
                // The older one stays, since it may be a parameter.
                (Some(one), Some(other)) => (one.max(other), Value::Var(one.min(other))),
                (Some(hole), None) => (hole, right),
                (None, Some(hole)) => (hole, left),
            };
            if self.parts(&value)?.contains(&Value::Var(hole)) {
                return Err(Obstacle::Hole.into());
            }
            self.state.slots[hole.index()] = Slot::Is(value);
        }
        Ok(())
    }

    /// Unifies two resolved values that are no holes at their outermost symbol, and returns the
    /// pairs of their arguments.
    fn meet(&mut self, left: Value, right: Value) -> Flow<Vec<(Value, Value)>> {
        let (left, right) =
            if matches!(right, Value::Var(_)) { (right, left) } else { (left, right) };
        let (known, wanted) = match (&left, &right) {
            (Value::Closure(..) | Value::ComputedClosure, _)
            | (_, Value::Closure(..) | Value::ComputedClosure) => {
                return Err(Obstacle::ComputedGoal.into());
            }
            (Value::Var(var), Value::Compound(symbol, args)) => (self.open(*var, *symbol)?, args),
            (Value::Compound(one, known), Value::Compound(other, args)) if one == other => {
                (known.clone(), args)
            }
            _ if left == right => return Ok(Vec::new()),
            (Value::Var(_), _) => {
                let (left, right) = (self.term(&left)?, self.term(&right)?);
                self.require_comparable(&left, &right);
                self.builtin_goal("==", [left, right]);
                return Ok(Vec::new());
            }
            _ => return Err(Stop::Fails),
        };
        Ok(known.iter().cloned().zip(wanted.iter().cloned()).collect())
    }

    /// Matches an input with a functor, and returns its arguments.
    fn open(&mut self, var: Var, symbol: Symbol) -> Flow<Rc<[Value]>> {
        let Input { shape, origin, .. } = self.input_mut(var).expect("it is an input").clone();
        if let Some((known, args)) = shape {
            return if known == symbol { Ok(args) } else { Err(Stop::Fails) };
        }
        let part = Input { origin: origin.map(|it| it.then(Relation::Part)), ..Input::default() };
        let new_part = |_| Value::Var(self.new_slot(Slot::Input(part.clone())));
        let args: Rc<[Value]> = (0..symbol.arity).map(new_part).collect();
        let pattern = self.term(&Value::Compound(symbol, args.clone()))?;
        self.require_bound(&var.into());
        self.builtin_goal(if args.is_empty() { "==" } else { "=" }, [var.into(), pattern]);
        self.input_mut(var).expect("it is an input").shape = Some((symbol, args.clone()));
        Ok(args)
    }
}
