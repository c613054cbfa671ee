//! Built-ins: the common ones exactly, and the rest by their row in the table.

use std::ops::ControlFlow::{self, Break, Continue};

use super::arithmetic::Comparison;
use super::checks::Split;
use super::{Flow, Interpreter};
use crate::base::Route;
use crate::base::ir::{Callee, Kinds, MetaArg, PredKey, Symbol};
use crate::checker::analysis::state::{Range, Ref, Shape as Cell, State};
use crate::checker::analysis::{Blame, Effects, Outcome};
use crate::checker::types::{TypeId, builtin_type};
use crate::runtime::{self, Effect, Role, Shape, Signature, Solutions};

impl Interpreter<'_, '_> {
    pub(super) fn call_builtin(&mut self, mut state: State, key: PredKey, args: &[Ref]) -> Flow {
        if let Some(comparison) = Comparison::of(key) {
            return self.call_comparison(state, key, comparison, args);
        }
        if let Some(kinds) = builtin_type(key) {
            let decides = self.is_bound(&state, args[0]) && kinds != Kinds::GROUND;
            self.inspect(&state, if decides || kinds == Kinds::ANY { &[] } else { args });
            let ty = self.types.of_kinds(kinds);
            let split = self.split_on_type(state, args[0], ty);
            return self.passing(split);
        }
        match key.parts() {
            ("=", 2) => return self.unify(state, args[0], args[1]),
            ("is", 2) => return self.call_is(state, key, args),
            _ => {}
        }
        let Some(signature) = runtime::signature(key) else {
            return self.call_unknown(state, args, self.frame.module);
        };
        if self.frame.in_hindsight {
            return self.yield_shapes(state, signature, args);
        }
        if !self.meet_requirements(&mut state, key, signature, args) {
            return Flow::new();
        }
        match self.call_common(state, key, args) {
            Break(flow) => flow,
            Continue(state) => self.call_by_signature(state, signature, args),
        }
    }

    /// Gives the state back if the call needs no special treatment.
    fn call_common(
        &mut self,
        mut state: State,
        key: PredKey,
        args: &[Ref],
    ) -> ControlFlow<Flow, State> {
        let first_is_bound = args.first().is_some_and(|&arg| self.is_bound(&state, arg));
        Break(match key.parts() {
            ("var", 1) => {
                self.inspect(&state, if first_is_bound { &[] } else { args });
                let split = self.split_on_unbound(state, args[0]);
                self.passing(split)
            }
            ("==" | "\\==" | "\\=", 2) => self.call_equality(state, key, args[0], args[1]),
            ("compare", 3) => {
                self.inspect(&state, &args[1..]);
                let orders = ["<", "=", ">"].map(|name| self.types.symbol(Symbol::public(name, 0)));
                let orders = orders.map(|order| self.types.of_rule(order, &[]));
                let order = orders.into_iter().fold(TypeId::EMPTY, |a, b| self.types.union(a, b));
                let given = self.present_type(&state, args[0]);
                if given != TypeId::UNBOUND && !self.types.is_subtype(given, order) {
                    self.note(Effects::THROWS);
                }
                self.unify_with_type(state, args[0], order)
            }
            ("throw", 1) => {
                let ty = self.type_of(&state, args[0]);
                self.leak_term(&mut state, args[0], Route::Throw);
                self.observe_copy(&mut state, ty);
                self.note(Effects::THROWS | Effects::GIVES_UP);
                Flow::new()
            }
            ("copy_term" | "copy_term_nat", 2) => {
                self.inspect(&state, &args[..1]);
                let ty = self.lasting_type(&mut state, args[0]);
                self.observe_copy(&mut state, ty);
                self.unify_with_type(state, args[1], ty)
            }
            ("$unbound_goal", 1) if !self.may_seal_variable(&state, args[0]) => {
                self.note(Effects::FAILS);
                Flow::new()
            }
            ("between", 3) => self.call_between(state, args),
            _ => {
                let state = self.call_structural(state, key, args)?;
                return self.call_database(state, key, args);
            }
        })
    }

    fn passing(&mut self, split: Split) -> Flow {
        if !split.failing.is_empty() {
            self.note(Effects::FAILS);
        }
        split.passing
    }

    /// The call looks at all of these terms.
    pub(super) fn inspect(&mut self, state: &State, terms: &[Ref]) {
        if !terms.iter().all(|&term| self.is_ground(state, term)) {
            self.note(Effects::INSPECTS);
        }
    }

    fn call_equality(&mut self, mut state: State, key: PredKey, left: Ref, right: Ref) -> Flow {
        self.note(Effects::FAILS);
        let [a, b] = [left, right].map(|term| self.type_of(&state, term));
        let is_atomic = |ty: TypeId| Kinds::ATOMIC.contains(self.types.root_kinds(ty));
        let is_settled = is_atomic(a) && self.is_bound(&state, right)
            || is_atomic(b) && self.is_bound(&state, left);
        let both = [left, right];
        self.inspect(&state, if is_settled { &[] } else { &both });
        if key.name != "==" {
            return self.tell_apart(state, (left, right), key.name == "\\=");
        }
        let may_be_equal = self.types.content(a).closures
            || self.types.content(b).closures
            || self.constrain(&mut state, left, b) && self.constrain(&mut state, right, a);
        Flow::from_iter(may_be_equal.then_some(state))
    }

    /// It counts up from the lower bound, which may be a float. A bound value is only compared.
    fn call_between(&mut self, mut state: State, args: &[Ref]) -> Flow {
        self.inspect(&state, &args[..2]);
        self.note(Effects::THROWS | Effects::FAILS | Effects::GIVES_UP);
        let [low, high] = [args[0], args[1]].map(|bound| self.integer_value(&state, bound));
        let range = low.unwrap_or(Range::ALL).above(0).meet(high.unwrap_or(Range::ALL).below(0));
        let ty = self.narrow(TypeId::INTEGER, range);
        if ty == TypeId::EMPTY {
            return Flow::new();
        }
        state.has_choice |= !self.is_bound(&state, args[2]);
        let value = state.add(Cell::Leaf(ty, range));
        self.unify(state, args[2], value)
    }

    fn shape_type(&mut self, shape: Shape) -> TypeId {
        let kinds = match shape {
            Shape::Any | Shape::List => Kinds::ANY,
            Shape::Nonvar => Kinds::NONVAR,
            Shape::Ground | Shape::Evaluable => Kinds::GROUND,
            Shape::Atom | Shape::Atoms => Kinds::ATOM,
            Shape::Atomic => Kinds::ATOMIC,
            Shape::Number => Kinds::NUMBER,
            Shape::Integer => Kinds::INTEGER,
            Shape::Natural | Shape::Codes => Kinds::NATURAL,
            Shape::Float => Kinds::FLOAT,
            Shape::Compound => Kinds::COMPOUND,
            Shape::Callable => Kinds::CALLABLE,
        };
        let ty = self.types.of_kinds(kinds);
        let is_list = matches!(shape, Shape::List | Shape::Codes | Shape::Atoms);
        if is_list { self.types.list_of(ty) } else { ty }
    }

    pub(super) fn has_shape(&mut self, state: &State, term: Ref, shape: Shape) -> bool {
        let (ty, shape) = (self.type_of(state, term), self.shape_type(shape));
        self.types.is_subtype(ty, shape)
    }

    fn meet_requirements(
        &mut self,
        state: &mut State,
        key: PredKey,
        signature: &Signature,
        args: &[Ref],
    ) -> bool {
        for (position, (&term, arg)) in args.iter().zip(signature.args).enumerate() {
            if arg.requires == Shape::Any || self.has_shape(state, term, arg.requires) {
                continue;
            }
            self.note(Effects::THROWS);
            self.inspect(state, &[term]);
            let (present, required) =
                (self.present_type(state, term), self.shape_type(arg.requires));
            if self.types.is_disjoint(present, required) || !self.constrain(state, term, required) {
                let required =
                    crate::checker::types::TypePrinter::new(self.types, "").describe(required);
                let expected = format!("`{required}` as argument {}", position + 1);
                self.record_requirement(key, Some((expected, present)));
                return false;
            }
        }
        self.record_requirement(key, None);
        true
    }

    /// With what was expected and what was found, if the call certainly raises an error.
    pub(super) fn record_requirement(&mut self, key: PredKey, breach: Option<(String, TypeId)>) {
        if breach.is_some() {
            self.note(Effects::THROWS | Effects::GIVES_UP);
        }
        if self.is_recording() {
            let span = self.frame.span;
            let blame = breach.map(|(expected, ty)| Blame { span, expected, found: Some(ty) });
            let (may_hold, may_fail) = (blame.is_none(), blame.is_some());
            let outcome = Outcome { may_hold, may_fail, blame: blame.map(Box::new) };
            self.site(span, Callee::Builtin(key)).guards.merge(&outcome);
        }
    }

    pub(super) fn call_by_signature(
        &mut self,
        mut state: State,
        signature: &Signature,
        args: &[Ref],
    ) -> Flow {
        let is_order = signature.args.iter().all(|arg| arg.role == Role::Read)
            && signature.name.starts_with('@');
        self.note(if is_order { Effects::NONE } else { Effects::THROWS });
        let solutions = self.solutions(&state, signature, args);
        self.note(match solutions {
            Solutions::Never => Effects::GIVES_UP,
            Solutions::One => Effects::NONE,
            Solutions::AtMostOne | Solutions::Many => Effects::FAILS,
        });
        state.has_choice |= solutions == Solutions::Many;
        if matches!(signature.effect, Effect::State | Effect::Control) {
            self.note(Effects::INSPECTS);
        }
        let mut shared = Vec::new();
        for (&term, arg) in args.iter().zip(signature.args) {
            match &arg.role {
                Role::Read | Role::Meta(MetaArg::Indicator) => self.inspect(&state, &[term]),
                Role::Bind => self.bind_to_new(&mut state, term, arg.yields),
                Role::Share => shared.push(term),
                Role::Store | Role::Meta(MetaArg::Clause) => {
                    self.leave(&mut state, &[term], Route::Database);
                }
                Role::Meta(_) => self.leave(&mut state, &[term], Route::ClosureCall),
            }
            if arg.role == Role::Meta(MetaArg::Indicator) && !self.is_ground(&state, term) {
                state.expose_holes(term);
                self.bind_unseen(&mut state);
            }
        }
        if signature.effect == Effect::Control {
            self.leave(&mut state, args, Route::ClosureCall);
        } else if !shared.is_empty() {
            // A copy made now would not share in what a pending term still comes to be.
            for &term in &shared {
                let ty = self.type_of(&state, term);
                self.leak_term(&mut state, term, Route::Alias);
                if !matches!(signature.name, "functor" | "arg" | "=.." | "length") {
                    self.observe_copy(&mut state, ty);
                }
            }
            self.entangle(&mut state, &shared);
        }
        self.yield_shapes(state, signature, args)
    }

    fn bind_to_new(&mut self, state: &mut State, term: Ref, yields: Shape) {
        let new = self.shape_type(yields);
        if let Cell::Free(reach) = state.shape(term) {
            state.forget(term);
            self.bind_reachable(state, reach);
        } else if self.types.content(new).variables {
            // A variable that the new term repeats makes two parts of the old one equal.
            self.entangle(state, &[term]);
        } else if !self.is_ground(state, term) {
            state.expose_holes(term);
            self.bind_unseen(state);
        }
    }

    fn yield_shapes(&mut self, mut state: State, signature: &Signature, args: &[Ref]) -> Flow {
        let succeeds = signature.solutions != Solutions::Never
            && args.iter().zip(signature.args).all(|(&term, arg)| {
                let ty = self.shape_type(arg.yields);
                self.constrain(&mut state, term, ty)
            });
        Flow::from_iter(succeeds.then_some(state))
    }
}
