//! Translates calls of built-ins. Each gives up where an unbound variable could decide its answer.

use super::goals::{Flow, Stop, Translator};
use super::values::{Input, Relation, Slot, Value};
use super::{Obstacle, Source};
use crate::base::ir::{AttemptStep, Call, Callee, Clause, Entry, Goal, Kinds, PredKey, Term, Var};
use crate::base::{ModuleId, Span};
use crate::runtime::engine::table::{Comparison, Effect, Implementation, Inline, Role, Signature};

/// A clause that only calls a built-in, for a check whose property is one.
pub fn source(key: PredKey) -> Source {
    let (callee, entry, span) = (Callee::Builtin(key), Entry::Outer, Span::default());
    let args: Box<[Term]> = (0..key.arity).map(|index| Var(index).into()).collect();
    let body = Goal::Call(Call { callee, entry, args: args.clone(), span });
    let clauses = vec![Clause { args, body, stored_body: None, var_count: key.arity, span }];
    let module = ModuleId::new("$engine".into(), "$engine".into());
    Source { callee, entry, module, meta: None, clauses, stand_in: None }
}

/// Whether a built-in's answers depend on its arguments alone, and it has no effect.
pub fn is_pure(signature: &Signature) -> bool {
    matches!(signature.effect, Effect::Logical | Effect::Test)
        && signature.args.iter().all(|arg| !matches!(arg.role, Role::Meta(_) | Role::Store))
}

impl Translator<'_, '_> {
    pub fn builtin(&mut self, key: PredKey, args: &[Value], is_last: bool) -> Flow {
        let Some(row) = self.planner.builtins.row(key) else {
            return match args.split_first() {
                Some((goal, extra)) if key.name == "call" => {
                    self.call_closure(goal, extra, is_last)
                }
                _ => Err(Obstacle::ComputedGoal.into()),
            };
        };
        match (row.code, key.parts()) {
            (Implementation::Inline(inline), _) => self.inline(inline, key, args),
            (_, ("throw", 1)) => Err(Stop::GivesUp(None)),
            (_, ("is_list", 1)) if !self.has_holes(&args[0])? => self.length(&args[0]).map(drop),
            (_, ("length", 2)) if !self.has_holes(&args[0])? => {
                let length = self.length(&args[0])?;
                // A given length that is not the right one may be an error.
                self.conditional(
                    |this| this.unify(&length, &args[1]),
                    |_| Ok(()),
                    |this| {
                        let (given, span) = (this.term(&args[1])?, Span::default());
                        let is_small =
                            Goal::builtin("<", vec![given.clone(), Term::int(1 << 60)], span);
                        let is_valid =
                            Goal::all([Goal::builtin("nnegint", vec![given], span), is_small]);
                        let gives_up = Goal::Attempt(AttemptStep::GiveUp, Box::default());
                        this.goals.push(Goal::if_then_else(is_valid, Goal::Fail, gives_up));
                        Err(Stop::Ended)
                    },
                )
            }
            (_, ("functor", 3)) => self.take_apart(key, args, 2),
            // A second argument that is no list is an error, not a failure.
            (_, ("=..", 2)) if self.is_partial_list(&args[1])? => self.take_apart(key, args, 1),
            (_, (name, _)) if name.starts_with("$unbound") || name.starts_with("$bind") => {
                Err(Obstacle::ComputedGoal.into())
            }
            _ if is_pure(&row.signature) => self.on_ground_terms(key, &row.signature, args),
            _ => Err(Obstacle::Impure(key).into()),
        }
    }

    fn length(&mut self, list: &Value) -> Flow<Value> {
        let (list, length) = (self.term(list)?, self.new_atomic());
        self.step(AttemptStep::Length, [list, length.into()]);
        self.state.has_called = true;
        Ok(Value::Var(length))
    }

    fn push_call(&mut self, key: PredKey, args: Vec<Term>) {
        self.goals.push(Goal::builtin(key.name.as_str(), args, Span::default()));
    }

    fn terms(&mut self, args: &[Value]) -> Flow<Vec<Term>> {
        args.iter().map(|arg| self.term(arg)).collect()
    }

    fn new_atomic(&mut self) -> Var {
        self.new_slot(Slot::Input(Input { is_bound: true, is_atomic: true, ..Input::default() }))
    }

    fn new_part_of(&mut self, whole: &Value) -> Flow<Var> {
        let origin = self.input(&self.resolved(whole)?).and_then(|input| input.origin);
        let origin = origin.map(|origin| origin.then(Relation::Part));
        Ok(self.new_slot(Slot::Input(Input { origin, ..Input::default() })))
    }

    fn inline(&mut self, inline: Inline, key: PredKey, args: &[Value]) -> Flow {
        match inline {
            Inline::True | Inline::Kind(Kinds::ANY) => Ok(()),
            Inline::Fail => Err(Stop::Fails),
            Inline::Unify => self.unify(&args[0], &args[1]),
            Inline::Differs => self.negation(|this| this.unify(&args[0], &args[1])),
            Inline::Kind(kinds) => self.has_kind(key, kinds, &args[0]),
            Inline::Precedes(Comparison::Equal) => self.is_identical(args),
            Inline::Precedes(Comparison::Unequal) => self.negation(|this| this.is_identical(args)),
            Inline::Precedes(_) => {
                let terms = self.terms(args)?;
                self.require_comparable(&terms[0], &terms[1]);
                self.push_call(key, terms);
                Ok(())
            }
            Inline::Order => {
                let terms = self.terms(&args[1..])?;
                self.require_comparable(&terms[0], &terms[1]);
                // A given order that is none of the three is an error, not a failure.
                if self.as_hole(&self.resolved(&args[0])?).is_none() {
                    let order = self.term(&args[0])?;
                    self.require_bound(&order);
                    self.push_call(key, [vec![order], terms].concat());
                    return Ok(());
                }
                let order = self.new_atomic();
                self.push_call(key, [vec![order.into()], terms].concat());
                self.unify(&args[0], &Value::Var(order))
            }
            // The remaining ones raise an error on an unbound variable, which ends the attempt.
            Inline::Compare(_) => {
                let terms = self.terms(args)?;
                self.push_call(key, terms);
                Ok(())
            }
            Inline::Is => {
                let (expression, result) = (self.term(&args[1])?, self.new_atomic());
                let parts = self.parts(&args[1])?;
                let from = |input: &Input| {
                    input.origin.filter(|it| it.relation == Relation::Same).map(|it| it.parameter)
                };
                let running_total =
                    parts.iter().filter_map(|part| self.input(part)).any(|it| from(it).is_some());
                self.input_mut(result).expect("it was just made").is_running_total = running_total;
                self.push_call(key, vec![result.into(), expression]);
                self.unify(&args[0], &Value::Var(result))
            }
            Inline::Argument => {
                let (terms, part) = (self.terms(&args[..2])?, self.new_part_of(&args[1])?);
                self.push_call(key, [terms, vec![part.into()]].concat());
                self.unify(&args[2], &Value::Var(part))
            }
        }
    }

    fn has_kind(&mut self, key: PredKey, kinds: Kinds, value: &Value) -> Flow {
        let value = self.resolved(value)?;
        let decided = |holds| if holds { Ok(()) } else { Err(Stop::Fails) };
        let asks_groundness = kinds.intersects(Kinds::COMPOUND) && !kinds.contains(Kinds::COMPOUND);
        match &value {
            _ if self.as_hole(&value).is_some() => return decided(kinds.contains(Kinds::VARIABLE)),
            Value::Compound(_, args) if args.is_empty() => {
                return decided(kinds.contains(Kinds::ATOM));
            }
            Value::Compound(..) | Value::Closure(..) if !asks_groundness => {
                return decided(kinds.contains(Kinds::COMPOUND));
            }
            _ => {}
        }
        let term = self.term(&value)?;
        if asks_groundness {
            self.step(AttemptStep::Ground, [term]);
            self.state.has_called = true;
            return Ok(());
        }
        self.require_bound(&term);
        if kinds == Kinds::VARIABLE || kinds == Kinds::NONVAR {
            return decided(kinds == Kinds::NONVAR);
        }
        if let Some(input) = term.as_var().and_then(|var| self.input_mut(var)) {
            input.is_atomic |= Kinds::ATOMIC.contains(kinds);
        }
        self.push_call(key, vec![term]);
        Ok(())
    }

    /// `==/2`. Without holes it is unification, since an attempt binds no variable of an input.
    fn is_identical(&mut self, args: &[Value]) -> Flow {
        let (left, right) = (self.resolved(&args[0])?, self.resolved(&args[1])?);
        if self.as_hole(&left).or(self.as_hole(&right)).is_some() {
            return if left == right { Ok(()) } else { Err(Stop::Fails) };
        }
        if self.has_holes(&left)? || self.has_holes(&right)? {
            return Err(Obstacle::Hole.into());
        }
        self.unify(&left, &right)
    }

    fn is_partial_list(&self, value: &Value) -> Flow<bool> {
        let mut rest = self.resolved(value)?;
        loop {
            rest = match &rest {
                Value::Compound(symbol, args) if symbol.is_public(".", 2) => {
                    self.resolved(&args[1])?
                }
                Value::Compound(symbol, _) => return Ok(symbol.is_public("[]", 0)),
                other => return Ok(self.as_hole(other).is_some()),
            };
        }
    }

    /// A built-in that reads the outermost symbol of its first argument, and gives so many results.
    fn take_apart(&mut self, key: PredKey, args: &[Value], results: usize) -> Flow {
        let whole = self.term(&args[0])?;
        self.require_bound(&whole);
        let parts = (0..results).map(|_| self.new_part_of(&args[0])).collect::<Flow<Vec<Var>>>()?;
        self.push_call(key, [whole].into_iter().chain(parts.iter().map(|&it| it.into())).collect());
        args[1..].iter().zip(parts).try_for_each(|(arg, part)| self.unify(arg, &Value::Var(part)))
    }

    /// Any other pure built-in. Its inputs must be ground before the call, and its outputs after.
    fn on_ground_terms(&mut self, key: PredKey, signature: &Signature, args: &[Value]) -> Flow {
        let (mut terms, mut outputs) = (Vec::new(), Vec::new());
        for arg in args {
            if let Some(var) = self.as_hole(&self.resolved(arg)?) {
                outputs.push(var);
                terms.push(var.into());
            } else {
                let term = self.term(arg)?;
                self.step(AttemptStep::Ground, [term.clone()]);
                terms.push(term);
            }
        }
        self.push_call(key, terms);
        for var in outputs {
            self.step(AttemptStep::Ground, [var.into()]);
            self.state.slots[var.index()] =
                Slot::Input(Input { is_bound: true, ..Input::default() });
        }
        if signature.args.iter().any(|arg| arg.role == Role::Share) {
            self.note(Obstacle::ReadsWhole(key));
            self.state.has_called = true;
        }
        Ok(())
    }
}
