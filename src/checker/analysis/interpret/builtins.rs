//! Calls to built-ins. The common ones have transfer functions of their own, and the rest are
//! analysed by their signature.

use std::ops::ControlFlow::{self, Break, Continue};

use super::arithmetic::Comparison;
use super::checks::Split;
use super::{Interpreter, Paths};
use crate::base::Route;
use crate::base::ir::{Callee, Kinds, MetaArg, PredKey, Symbol};
use crate::checker::analysis::diagnose::is_all_hidden;
use crate::checker::analysis::state::{AbstractState, CellId, Interval, TermShape};
use crate::checker::analysis::{Blame, ConditionResult, Effects};
use crate::checker::types::{TypeId, builtin_type};
use crate::runtime::{self, Effect, Role, Shape, Signature, Solutions};

impl Interpreter<'_, '_> {
    pub(super) fn call_builtin(
        &mut self,
        mut state: AbstractState,
        key: PredKey,
        args: &[CellId],
    ) -> Paths {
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
            return self.call_unknown(state, args, self.context.module);
        };
        if self.context.is_replay {
            return self.apply_result_types(state, signature, args);
        }
        if !self.check_requirements(&mut state, key, signature, args) {
            return Paths::new();
        }
        match self.call_special(state, key, args) {
            Break(paths) => paths,
            Continue(state) => self.call_by_signature(state, signature, args),
        }
    }

    /// Analyses a built-in that has a transfer function of its own. For any other, it returns the
    /// state in `Continue`.
    fn call_special(
        &mut self,
        mut state: AbstractState,
        key: PredKey,
        args: &[CellId],
    ) -> ControlFlow<Paths, AbstractState> {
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
                let given = self.current_type(&state, args[0]);
                if given != TypeId::UNBOUND && !self.types.is_subtype(given, order) {
                    self.add_effects(Effects::THROWS);
                }
                self.unify_with_type(state, args[0], order)
            }
            ("throw", 1) => {
                let ty = self.type_of(&state, args[0]);
                self.leak_term(&mut state, args[0], Route::Throw);
                self.observe_copy(&mut state, ty);
                self.add_effects(Effects::THROWS | Effects::FAILS_EXPLICITLY);
                Paths::new()
            }
            ("copy_term" | "copy_term_nat", 2) => {
                self.inspect(&state, &args[..1]);
                let ty = self.detached_type(&mut state, args[0]);
                self.observe_copy(&mut state, ty);
                self.unify_with_type(state, args[1], ty)
            }
            ("$unbound_goal", 1) if !self.may_seal_variable(&state, args[0]) => {
                self.add_effects(Effects::FAILS);
                Paths::new()
            }
            ("between", 3) => self.call_between(state, args),
            _ => {
                let state = self.call_structural(state, key, args)?;
                return self.call_database(state, key, args);
            }
        })
    }

    /// The paths on which a test passes. Adds the effect `FAILS` if it may also fail.
    fn passing(&mut self, split: Split) -> Paths {
        if !split.failing.is_empty() {
            self.add_effects(Effects::FAILS);
        }
        split.passing
    }

    /// Records that the call's result depends on how far these terms are instantiated, unless they
    /// are all ground.
    pub(super) fn inspect(&mut self, state: &AbstractState, terms: &[CellId]) {
        if !terms.iter().all(|&term| self.is_ground(state, term)) {
            self.add_effects(Effects::INSPECTS);
        }
    }

    /// Analyses `==/2`, `\==/2` or `\=/2`.
    fn call_equality(
        &mut self,
        mut state: AbstractState,
        key: PredKey,
        left: CellId,
        right: CellId,
    ) -> Paths {
        self.add_effects(Effects::FAILS);
        let [a, b] = [left, right].map(|term| self.type_of(&state, term));
        let is_atomic = |ty: TypeId| Kinds::ATOMIC.contains(self.types.root_kinds(ty));
        let is_decided = is_atomic(a) && self.is_bound(&state, right)
            || is_atomic(b) && self.is_bound(&state, left);
        let both = [left, right];
        self.inspect(&state, if is_decided { &[] } else { &both });
        if key.name != "==" {
            return self.assume_different(state, (left, right), key.name == "\\=");
        }
        let may_be_equal = self.types.content(a).closures
            || self.types.content(b).closures
            || self.constrain(&mut state, left, b) && self.constrain(&mut state, right, a);
        Paths::from_iter(may_be_equal.then_some(state))
    }

    /// Analyses `between/3`. It counts up from the lower bound, which may be a float. If the third
    /// argument is bound, it only compares, and leaves no choice point.
    fn call_between(&mut self, mut state: AbstractState, args: &[CellId]) -> Paths {
        self.inspect(&state, &args[..2]);
        self.add_effects(Effects::THROWS | Effects::FAILS | Effects::FAILS_EXPLICITLY);
        let [low, high] = [args[0], args[1]].map(|bound| self.integer_value(&state, bound));
        let interval =
            low.unwrap_or(Interval::ALL).above(0).meet(high.unwrap_or(Interval::ALL).below(0));
        let ty = self.narrow(TypeId::INTEGER, interval);
        if ty == TypeId::EMPTY {
            return Paths::new();
        }
        state.has_choice |= !self.is_bound(&state, args[2]);
        let value = state.add(TermShape::Leaf(ty, interval));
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

    pub(super) fn has_shape(&mut self, state: &AbstractState, term: CellId, shape: Shape) -> bool {
        let (ty, shape) = (self.type_of(state, term), self.shape_type(shape));
        self.types.is_subtype(ty, shape)
    }

    /// Narrows each argument to the type that the built-in requires. Returns false if the call
    /// certainly raises an error.
    fn check_requirements(
        &mut self,
        state: &mut AbstractState,
        key: PredKey,
        signature: &Signature,
        args: &[CellId],
    ) -> bool {
        for (position, (&term, arg)) in args.iter().zip(signature.args).enumerate() {
            if arg.requires == Shape::Any || self.has_shape(state, term, arg.requires) {
                continue;
            }
            self.add_effects(Effects::THROWS);
            self.inspect(state, &[term]);
            let (current, required) =
                (self.current_type(state, term), self.shape_type(arg.requires));
            if self.types.is_disjoint(current, required) || !self.constrain(state, term, required) {
                let required =
                    crate::checker::types::TypePrinter::new(self.types).describe(required);
                let expected = format!("`{required}` as argument {}", position + 1);
                self.record_requirement(key, Some((expected, current)));
                return false;
            }
        }
        let hidden = opened_arguments(key).iter().find_map(|&position| {
            let ty = self.current_type(state, args[position]);
            let expected = format!("a term that is not hidden as argument {}", position + 1);
            is_all_hidden(self.types, ty).then_some((expected, ty))
        });
        self.record_requirement(key, hidden);
        true
    }

    /// Records at the call site whether a built-in accepts its arguments. `breach` holds what was
    /// expected and what was found, if the call certainly raises an error.
    pub(super) fn record_requirement(&mut self, key: PredKey, breach: Option<(String, TypeId)>) {
        if breach.is_some() {
            self.add_effects(Effects::THROWS | Effects::FAILS_EXPLICITLY);
        }
        if self.is_recording() {
            let span = self.context.span;
            let blame = breach.map(|(expected, ty)| Blame {
                span,
                expected,
                expected_type: None,
                found: Some(ty),
            });
            let (may_hold, may_fail) = (blame.is_none(), blame.is_some());
            let outcome = ConditionResult::new(may_hold, may_fail, blame.map(Box::new));
            self.site(span, Callee::Builtin(key)).entry_conditions.merge(&outcome);
        }
    }

    pub(super) fn call_by_signature(
        &mut self,
        mut state: AbstractState,
        signature: &Signature,
        args: &[CellId],
    ) -> Paths {
        let is_order = signature.args.iter().all(|arg| arg.role == Role::Read)
            && signature.name.starts_with('@');
        self.add_effects(if is_order { Effects::NONE } else { Effects::THROWS });
        let solutions = self.solutions(&state, signature, args);
        self.add_effects(match solutions {
            Solutions::Never => Effects::FAILS_EXPLICITLY,
            Solutions::One => Effects::NONE,
            Solutions::AtMostOne | Solutions::Many => Effects::FAILS,
        });
        state.has_choice |= solutions == Solutions::Many;
        if matches!(signature.effect, Effect::State | Effect::Control) {
            self.add_effects(Effects::INSPECTS);
        }
        let mut shared = Vec::new();
        for (&term, arg) in args.iter().zip(signature.args) {
            match &arg.role {
                Role::Read | Role::Meta(MetaArg::Indicator) => self.inspect(&state, &[term]),
                Role::Bind => self.bind_to_new(&mut state, term, arg.yields),
                Role::Share => shared.push(term),
                Role::Store | Role::Meta(MetaArg::Clause) => {
                    self.call_external(&mut state, &[term], Route::Database);
                }
                Role::Meta(_) => self.call_external(&mut state, &[term], Route::ClosureCall),
            }
            if arg.role == Role::Meta(MetaArg::Indicator) && !self.is_ground(&state, term) {
                state.expose_variables(term);
                self.bind_untracked(&mut state);
            }
        }
        if signature.effect == Effect::Control {
            self.call_external(&mut state, args, Route::ClosureCall);
        } else if !shared.is_empty() {
            // The built-in may copy the term, and a copy does not see later bindings. So the term
            // is leaked with its present type, and cannot be left pending.
            for &term in &shared {
                let ty = self.type_of(&state, term);
                self.leak_term(&mut state, term, Route::Alias);
                if !matches!(signature.name, "functor" | "arg" | "=.." | "length") {
                    self.observe_copy(&mut state, ty);
                }
            }
            self.alias_arbitrarily(&mut state, &shared);
        }
        self.apply_result_types(state, signature, args)
    }

    /// Accounts for the bindings made by unifying `term` with a new term that a built-in returns.
    fn bind_to_new(&mut self, state: &mut AbstractState, term: CellId, yields: Shape) {
        let new = self.shape_type(yields);
        if let TermShape::Free(sharing) = state.shape(term) {
            state.forget(term);
            self.bind_aliases(state, sharing);
        } else if self.types.content(new).variables {
            // The new term may repeat a variable, as in `f(X, X)`, and so alias two subterms of
            // `term`.
            self.alias_arbitrarily(state, &[term]);
        } else if !self.is_ground(state, term) {
            state.expose_variables(term);
            self.bind_untracked(state);
        }
    }

    /// Narrows each argument to the type that the signature gives it on success.
    fn apply_result_types(
        &mut self,
        mut state: AbstractState,
        signature: &Signature,
        args: &[CellId],
    ) -> Paths {
        let succeeds = signature.solutions != Solutions::Never
            && args.iter().zip(signature.args).all(|(&term, arg)| {
                let ty = self.shape_type(arg.yields);
                self.constrain(&mut state, term, ty)
            });
        Paths::from_iter(succeeds.then_some(state))
    }
}

/// The arguments that a built-in takes apart or reads the name of, and so raises an error for if
/// they are hidden.
pub fn opened_arguments(key: PredKey) -> &'static [usize] {
    match key.parts() {
        ("functor", 3) | ("sub_atom", 5) => &[0],
        ("=.." | "atom_length" | "atom_codes" | "atom_chars" | "char_code" | "name", 2) => &[0],
        ("arg", 3) => &[1],
        ("atom_concat", 3) => &[0, 1, 2],
        _ => &[],
    }
}
