//! Conditions as goals.

use super::Runtime;
use super::types::UsedTypes;
use crate::base::ir::{Goal, Memory, PredId, Term, Var, Violation, ViolationKind};
use crate::base::{CheckOptions, Mode, Span};
use crate::checker::analysis::{Check, ConditionFindings, Meaning, Side, Test, unary_property};
use crate::checker::specialize::{Cost, Form, TypeCheck, Walk};

/// An audit holds the proofs against the run in every mode.
pub fn uses_proofs(options: CheckOptions) -> bool {
    options.mode == Mode::SafeCtRt || options.audit
}

/// Which condition is being written.
#[derive(Clone, Copy)]
pub struct Duty {
    pub kind: ViolationKind,
    pub side: Side,
    /// Whether it is proved as a whole.
    pub is_proved: bool,
}

pub struct CheckWriter<'a, 't> {
    pub predicate: PredId,
    pub conditions: &'a ConditionFindings,
    pub options: CheckOptions,
    /// The variable that holds the place of the call, in a wrapper.
    pub call_site: Option<Var>,
    forms: &'a [Form],
    types: &'a mut UsedTypes<'t>,
    cost: Cost,
}

impl<'a, 't> CheckWriter<'a, 't> {
    pub fn new(
        predicate: PredId,
        conditions: &'a ConditionFindings,
        forms: &'a [Form],
        types: &'a mut UsedTypes<'t>,
        options: CheckOptions,
    ) -> Self {
        let cost = Cost::default();
        CheckWriter { predicate, conditions, options, call_site: None, forms, types, cost }
    }

    /// What the tests cost that were written since the last call, not counting what an audit adds.
    pub fn take_cost(&mut self) -> Runtime {
        let Cost { walk, meets_hidden } = std::mem::take(&mut self.cost);
        match walk {
            Walk::Nothing => Runtime::None,
            Walk::Bounded => Runtime::Shallow,
            Walk::Beside if meets_hidden => Runtime::Shallow,
            Walk::Beside | Walk::Deep => Runtime::Deep,
        }
    }

    pub fn charge(&mut self, cost: Cost) {
        self.cost = self.cost.and(cost);
    }

    /// Succeeds if the condition holds, and else throws for the first property that does not.
    pub fn enforce(&mut self, check: &Check, duty: Duty) -> Goal {
        if duty.is_proved && uses_proofs(self.options) {
            let Some(&first) = check.tests().first().filter(|_| self.options.audit) else {
                return Goal::True;
            };
            let plain = combine(check, &mut |index| self.plain_test(index));
            return unless(plain, Goal::Disagree(self.violation(first, duty.kind)));
        }
        match check {
            Check::Test(index) => {
                let test = self.test(*index, duty, true);
                unless(test, Goal::Violate(self.violation(*index, duty.kind)))
            }
            Check::And(parts) => Goal::all(parts.iter().map(|part| self.enforce(part, duty))),
            Check::Or(parts) if parts.len() == 1 => self.enforce(&parts[0], duty),
            Check::Or(parts) => {
                let any = combine(check, &mut |index| self.test(index, duty, true));
                let Some(&first) = check.tests().first() else { return Goal::True };
                // The last goal is for a property that answers differently the second time.
                let blame = Goal::Violate(self.violation(first, duty.kind));
                unless(any, Goal::all([self.enforce(&parts[0], duty), blame]))
            }
        }
    }

    /// Succeeds if the precondition of a promise holds.
    pub fn select(&mut self, check: &Check, side: Side) -> Goal {
        // The analysis skips a precondition that it knows as a whole, and so cannot tell which
        // side of a disjunction held.
        let may_drop = !has_disjunction(check);
        let duty = Duty { kind: ViolationKind::Calls, side, is_proved: false };
        combine(check, &mut |index| self.test(index, duty, may_drop))
    }

    /// Whether some property in it is code that has to run for whatever it may do.
    pub fn has_effects(&self, check: &Check, side: Side) -> bool {
        check.tests().into_iter().any(|index| {
            matches!(self.conditions.contract.tests[index].meaning, Meaning::Opaque)
                && !self.conditions.test(side, index).is_proved()
        })
    }

    fn test(&mut self, index: usize, duty: Duty, may_drop: bool) -> Goal {
        let is_proved = self.conditions.test(duty.side, index).is_proved();
        let fast = match is_proved && may_drop && uses_proofs(self.options) {
            true => Goal::True,
            false => self.fast_test(index, duty.side),
        };
        if !self.options.audit {
            return fast;
        }
        let plain = self.plain_test(index);
        if plain == fast {
            return fast;
        }
        let disagree = Goal::Disagree(self.violation(index, duty.kind));
        let confirm = unless(plain.clone(), disagree.clone());
        match fast {
            // Where it falls back on the plain test, a second run would repeat its side effects.
            Goal::If { condition, then, otherwise }
                if *then == Goal::True && *otherwise == plain =>
            {
                Goal::if_then_else(*condition, confirm, plain)
            }
            fast => {
                Goal::if_then_else(fast, confirm, Goal::if_then_else(plain, disagree, Goal::Fail))
            }
        }
    }

    fn fast_test(&mut self, index: usize, side: Side) -> Goal {
        let test = &self.conditions.contract.tests[index];
        match self.forms[index] {
            Form::Trivial => Goal::True,
            Form::Type { inner, outer, .. } => {
                let check = if side == Side::Outer { outer } else { inner };
                self.charge(check.cost);
                let remembers = self.options.memo && check.cost.walk == Walk::Deep;
                self.type_test(
                    index,
                    check,
                    if remembers { Memory::Remember } else { Memory::Forget },
                )
            }
            Form::Guaranteed(state) if side == Side::Outer => {
                self.charge(Cost { meets_hidden: true, ..Cost::BOUNDED });
                let (_, var) =
                    unary_property(&test.literal.goal).expect("only those are guaranteed");
                let state = self.types.adopt(state);
                let is_known = Goal::HasType { term: var.into(), state, memory: Memory::Forget };
                unless(is_known, as_written(test))
            }
            Form::Guaranteed(_) | Form::AsWritten => {
                let is_quick = test.builtin().is_some_and(|key| {
                    matches!(key.name.as_str(), "var" | "<" | ">" | "=<" | ">=" | "=:=" | "=\\=")
                });
                self.charge(if is_quick { Cost::BOUNDED } else { Cost::DEEP });
                as_written(test)
            }
        }
    }

    /// The deep check, with no memory.
    fn plain_test(&mut self, index: usize) -> Goal {
        let test = &self.conditions.contract.tests[index];
        match self.forms[index] {
            Form::Trivial => Goal::True,
            Form::Type { plain, .. } => self.type_test(index, plain, Memory::Forget),
            Form::Guaranteed(_) | Form::AsWritten => as_written(test),
        }
    }

    fn type_test(&mut self, index: usize, check: TypeCheck, memory: Memory) -> Goal {
        let test = &self.conditions.contract.tests[index];
        let (Meaning::Type(term, _), Form::Type { plain, .. }) = (&test.meaning, self.forms[index])
        else {
            unreachable!("it is the test of a type")
        };
        let state = self.types.adopt(check.state);
        let has_type = Goal::HasType { term: term.clone(), state, memory };
        let about_term = |name| Goal::builtin(name, vec![term.clone()], Span::default());
        if test.admits_unbound() {
            unless(has_type, about_term("var"))
        } else if test.is_compat && test.builtin().is_none() {
            // The clauses would follow a cycle for ever.
            let by_clauses = Goal::all([about_term("acyclic_term"), as_written(test)]);
            let Some(holes) = self.types.with_holes(plain.state) else {
                return unless(has_type, by_clauses);
            };
            let fits = |state| Goal::HasType { term: term.clone(), state, memory: Memory::Forget };
            let otherwise = Goal::all([fits(holes.finite), by_clauses]);
            unless(has_type, unless(fits(holes.fillable), otherwise))
        } else {
            has_type
        }
    }

    fn violation(&self, index: usize, kind: ViolationKind) -> Box<Violation> {
        let test = &self.conditions.contract.tests[index];
        self.violation_of(test.literal.written.clone(), kind, test.assertion)
    }

    pub fn violation_of(
        &self,
        literal: Term,
        kind: ViolationKind,
        assertion: Span,
    ) -> Box<Violation> {
        let (predicate, call_site) = (self.predicate, self.call_site);
        Box::new(Violation { kind, predicate, literal, assertion, call_site })
    }
}

fn as_written(test: &Test) -> Goal {
    let goal = test.literal.goal.clone();
    match test.meaning {
        Meaning::Unbound(_) => goal,
        _ if test.is_compat => Goal::Not(Box::new(Goal::Not(Box::new(goal)))),
        _ => Goal::Holds(Box::new(goal)),
    }
}

/// Runs `otherwise` if the test fails. Leaves no choice point of its own.
pub fn unless(test: Goal, otherwise: Goal) -> Goal {
    match test {
        Goal::True => Goal::True,
        test => Goal::if_then_else(test, Goal::True, otherwise),
    }
}

fn combine(check: &Check, test: &mut dyn FnMut(usize) -> Goal) -> Goal {
    match check {
        Check::Test(index) => test(*index),
        Check::And(parts) => Goal::all(parts.iter().map(|part| combine(part, test))),
        Check::Or(parts) => {
            let parts: Vec<Goal> = parts.iter().map(|part| combine(part, test)).collect();
            parts.into_iter().rev().reduce(|rest, first| unless(first, rest)).unwrap_or(Goal::Fail)
        }
    }
}

fn has_disjunction(check: &Check) -> bool {
    match check {
        Check::Test(_) => false,
        Check::And(parts) => parts.iter().any(has_disjunction),
        Check::Or(_) => true,
    }
}
