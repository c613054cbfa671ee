//! The built-ins that take terms apart, sort them or group them.

use std::ops::ControlFlow::{self, Break, Continue};

use super::{Flow, Interpreter};
use crate::base::ir::{Kinds, PredKey, Symbol};
use crate::checker::analysis::Effects;
use crate::checker::analysis::state::{Reach, Ref, Refs, Shape, State};
use crate::checker::types::{Functor, FunctorId, TypeId};

impl Interpreter<'_, '_> {
    /// Gives the state back unless enough is known of the arguments.
    pub(super) fn call_structural(
        &mut self,
        mut state: State,
        key: PredKey,
        args: &[Ref],
    ) -> ControlFlow<Flow, State> {
        let first_is_bound = args.first().is_some_and(|&arg| self.is_bound(&state, arg));
        Break(match key.parts() {
            ("functor", 3) if first_is_bound => {
                let [name, arity] = [Kinds::ATOMIC, Kinds::NATURAL].map(|k| self.types.of_kinds(k));
                self.yield_types(state, &[(args[1], name), (args[2], arity)])
            }
            ("arg", 3) if first_is_bound && self.is_bound(&state, args[1]) => {
                self.note(Effects::FAILS);
                let position = self.integer_value(&state, args[0]).and_then(|range| range.single());
                let argument = self.argument_type(&mut state, args[1], position);
                self.yield_types(state, &[(args[2], argument)])
            }
            ("=..", 2) => match self.spelt_by(&mut state, args[1]) {
                Some(term) => {
                    self.note(Effects::THROWS);
                    self.unify(state, args[0], term)
                }
                None if first_is_bound => {
                    let argument = self.argument_type(&mut state, args[0], None);
                    let (name, rest) =
                        (self.types.of_kinds(Kinds::ATOMIC), self.types.list_of(argument));
                    let list = self.types.of_rule(FunctorId::CONS, &[name, rest]);
                    self.yield_types(state, &[(args[1], list)])
                }
                None => return Continue(state),
            },
            ("sort" | "msort" | "keysort", 2) => {
                self.inspect(&state, &args[..1]);
                let element = self.element_type(&mut state, args[0]);
                let list = self.types.list_of(element);
                self.yield_types(state, &[(args[1], list)])
            }
            ("length", 2) if self.has_shape(&state, args[0], crate::runtime::Shape::List) => {
                let natural = self.types.of_kinds(Kinds::NATURAL);
                self.yield_types(state, &[(args[1], natural)])
            }
            ("$bag_witness", 4) => self.call_bag_witness(state, args),
            ("$bagof" | "$setof", 3) => self.call_bag_groups(state, args),
            _ => return Continue(state),
        })
    }

    fn yield_types(&mut self, state: State, results: &[(Ref, TypeId)]) -> Flow {
        self.note(Effects::THROWS);
        results.iter().fold(vec![state], |flow, &(term, ty)| {
            self.each(flow, |this, state| this.unify_with_type(state, term, ty))
        })
    }

    /// The term of a list that is known to hold a public atom and then so many arguments.
    fn spelt_by(&mut self, state: &mut State, list: Ref) -> Option<Ref> {
        let items = items(state, list)?;
        let (&name, args) = items.split_first()?;
        let Shape::Struct(name, _) = state.shape(name) else { return None };
        let &Functor::Symbol(Symbol { name, arity: 0, owner: None }) = self.types.functor(name)
        else {
            return None;
        };
        let functor = self.types.symbol(Symbol::public(name, args.len()));
        Some(state.structure(functor, args))
    }

    /// The join of the arguments of the term, or of those at a position, if its functor is public.
    fn argument_type(&mut self, state: &mut State, term: Ref, position: Option<i64>) -> TypeId {
        let ty = self.lasting_type(state, term);
        let node = self.types.node(ty);
        let mut all = parts_of(node.kinds);
        for rule in node.rules.iter() {
            if self.types.functor(rule.functor).owner().is_none() {
                let args =
                    (1..).zip(&rule.args).filter(|(at, _)| position.is_none_or(|p| p == *at));
                all = args.fold(all, |all, (_, &arg)| self.join(all, arg));
            }
        }
        all
    }

    fn element_type(&mut self, state: &mut State, list: Ref) -> TypeId {
        let ty = self.lasting_type(state, list);
        let (elements, end) = self.types.list_parts(ty);
        let unseen = parts_of(self.types.kinds(end));
        elements.into_iter().fold(unseen, |all, element| self.join(all, element))
    }

    /// Binds the last argument to the variables of the first that are not in the second.
    fn call_bag_witness(&mut self, mut state: State, args: &[Ref]) -> Flow {
        let quantified = state.subterms(args[1]);
        let mut open = state.subterms(args[0]);
        open.retain(|&mut part| {
            !matches!(state.shape(part), Shape::Struct(..))
                && !quantified.contains(&part)
                && !self.is_ground(&state, part)
        });
        self.note(Effects::INSPECTS);
        // A private variable is in no leaf, so these are just the variables that are wanted.
        let is_private = |&part: &Ref| matches!(state.shape(part), Shape::Free(Reach::Private));
        if open.iter().all(is_private)
            && let Some(mut listed) = items(&state, args[0])
            && open.iter().all(|part| listed.contains(part))
            && listed.iter().all(|&item| open.contains(&item) || !holds_any(&state, item, &open))
        {
            self.note(Effects::THROWS);
            listed.retain(|item| {
                open.iter().position(|part| part == item).map(|at| open.remove(at)).is_some()
            });
            let nil = state.structure(FunctorId::NIL, &[]);
            let cons = |rest, &item| state.structure(FunctorId::CONS, &[item, rest]);
            let witness = listed.iter().rev().fold(nil, cons);
            return self.unify(state, args[3], witness);
        }
        open.iter().for_each(|&part| state.expose_holes(part));
        let witness = self.types.list_of(if open.is_empty() { TypeId::EMPTY } else { TypeId::ANY });
        self.yield_types(state, &[(args[3], witness)])
    }

    /// Picks one witness from a list of pairs, and the answers that go with it.
    fn call_bag_groups(&mut self, mut state: State, args: &[Ref]) -> Flow {
        let pair = self.element_type(&mut state, args[1]);
        let minus = self.types.symbol(Symbol::public("-", 2));
        let (mut witness, mut answer) = (TypeId::EMPTY, TypeId::EMPTY);
        for reading in self.readings(&state, pair, minus, &[]) {
            (witness, answer) = (self.join(witness, reading[0]), self.join(answer, reading[1]));
        }
        // The witnesses of a group are unified, which may bind variables in its answers.
        if self.types.content(witness).variables {
            self.entangle(&mut state, &args[1..2]);
        }
        state.has_choice |=
            self.types.rules(witness).iter().any(|rule| rule.functor != FunctorId::NIL)
                || self.types.kinds(witness) != Kinds::NONE;
        self.note(Effects::INSPECTS | Effects::GIVES_UP | Effects::FAILS);
        let rest = self.types.list_of(answer);
        let answers = self.types.of_rule(FunctorId::CONS, &[answer, rest]);
        self.yield_types(state, &[(args[0], witness), (args[2], answers)])
    }
}

/// The type of the arguments of the compound terms that these kinds take in.
fn parts_of(kinds: Kinds) -> TypeId {
    match kinds & Kinds::COMPOUND {
        Kinds::NONE => TypeId::EMPTY,
        Kinds::GROUND_COMPOUND => TypeId::GROUND,
        _ => TypeId::ANY,
    }
}

/// Those of a list whose cells are all followed.
fn items(state: &State, mut list: Ref) -> Option<Refs> {
    let mut items = Refs::new();
    loop {
        match state.shape(list) {
            Shape::Struct(FunctorId::NIL, _) => return Some(items),
            Shape::Struct(FunctorId::CONS, arguments) => {
                let cell = state.children(arguments);
                items.push(state.find(cell[0]));
                list = cell[1];
            }
            _ => return None,
        }
    }
}

fn holds_any(state: &State, term: Ref, parts: &[Ref]) -> bool {
    state.subterms(term).iter().any(|part| parts.contains(part))
}
