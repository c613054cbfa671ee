//! The built-ins that take terms apart, sort them or group them.

use std::ops::ControlFlow::{self, Break, Continue};

use super::{Interpreter, Paths};
use crate::base::ir::{Kinds, PredKey, Symbol};
use crate::checker::analysis::Effects;
use crate::checker::analysis::state::{AbstractState, CellId, CellIds, Sharing, TermShape};
use crate::checker::types::{Functor, FunctorId, TypeId};

impl Interpreter<'_, '_> {
    /// Analyses such a built-in as `arg/3` or `sort/2`, keeping the types of subterms. For any
    /// other call, or if too little is known of the arguments, it returns the state in `Continue`.
    pub(super) fn call_structural(
        &mut self,
        mut state: AbstractState,
        key: PredKey,
        args: &[CellId],
    ) -> ControlFlow<Paths, AbstractState> {
        let first_is_bound = args.first().is_some_and(|&arg| self.is_bound(&state, arg));
        Break(match key.parts() {
            ("functor", 3) if first_is_bound => {
                let [name, arity] = [Kinds::ATOMIC, Kinds::NATURAL].map(|k| self.types.of_kinds(k));
                self.unify_results(state, &[(args[1], name), (args[2], arity)])
            }
            ("arg", 3) if first_is_bound && self.is_bound(&state, args[1]) => {
                self.add_effects(Effects::FAILS);
                let position =
                    self.integer_value(&state, args[0]).and_then(|interval| interval.single());
                let argument = self.argument_type(&mut state, args[1], position);
                self.unify_results(state, &[(args[2], argument)])
            }
            ("=..", 2) => match self.term_from_univ_list(&mut state, args[1]) {
                Some(term) => {
                    self.add_effects(Effects::THROWS);
                    self.unify(state, args[0], term)
                }
                None if first_is_bound => {
                    let argument = self.argument_type(&mut state, args[0], None);
                    let (name, rest) =
                        (self.types.of_kinds(Kinds::ATOMIC), self.types.list_of(argument));
                    let list = self.types.of_rule(FunctorId::CONS, &[name, rest]);
                    self.unify_results(state, &[(args[1], list)])
                }
                None => return Continue(state),
            },
            ("sort" | "msort" | "keysort", 2) => {
                self.inspect(&state, &args[..1]);
                let element = self.element_type(&mut state, args[0]);
                let list = self.types.list_of(element);
                self.unify_results(state, &[(args[1], list)])
            }
            ("length", 2) if self.has_shape(&state, args[0], crate::runtime::Shape::List) => {
                let natural = self.types.of_kinds(Kinds::NATURAL);
                self.unify_results(state, &[(args[1], natural)])
            }
            ("$bag_witness", 4) => self.call_bag_witness(state, args),
            ("$bagof" | "$setof", 3) => self.call_bag_groups(state, args),
            _ => return Continue(state),
        })
    }

    /// Unifies each output argument with a term of its type.
    fn unify_results(&mut self, state: AbstractState, results: &[(CellId, TypeId)]) -> Paths {
        self.add_effects(Effects::THROWS);
        results.iter().fold(vec![state], |paths, &(term, ty)| {
            self.each(paths, |this, state| this.unify_with_type(state, term, ty))
        })
    }

    /// The term that `=../2` builds from the list, if the list's length is known and its head is a
    /// known public atom.
    fn term_from_univ_list(&mut self, state: &mut AbstractState, list: CellId) -> Option<CellId> {
        let items = items(state, list)?;
        let (&name, args) = items.split_first()?;
        let TermShape::Struct(name, _) = state.shape(name) else { return None };
        let &Functor::Symbol(Symbol { name, arity: 0, owner: None }) = self.types.functor(name)
        else {
            return None;
        };
        let functor = self.types.symbol(Symbol::public(name, args.len()));
        Some(state.structure(functor, args))
    }

    /// The join of the types of the term's arguments, or of its argument at `position`. Rules with
    /// a hidden functor are skipped, since taking such a term apart raises an error.
    fn argument_type(
        &mut self,
        state: &mut AbstractState,
        term: CellId,
        position: Option<i64>,
    ) -> TypeId {
        let ty = self.detached_type(state, term);
        let node = self.types.node(ty);
        let mut all = argument_type_of_kinds(node.kinds);
        for rule in node.rules.iter() {
            if self.types.functor(rule.functor).owner().is_none() {
                let args =
                    (1..).zip(&rule.args).filter(|(at, _)| position.is_none_or(|p| p == *at));
                all = args.fold(all, |all, (_, &arg)| self.join(all, arg));
            }
        }
        all
    }

    fn element_type(&mut self, state: &mut AbstractState, list: CellId) -> TypeId {
        let ty = self.detached_type(state, list);
        let (elements, end) = self.types.list_parts(ty);
        let unseen = argument_type_of_kinds(self.types.kinds(end));
        elements.into_iter().fold(unseen, |all, element| self.join(all, element))
    }

    /// Analyses `'$bag_witness'/4`, which binds its last argument to the list of the variables of
    /// its first that are not in its second.
    fn call_bag_witness(&mut self, mut state: AbstractState, args: &[CellId]) -> Paths {
        let quantified = state.subterms(args[1]);
        let mut open = state.subterms(args[0]);
        open.retain(|&mut part| {
            !matches!(state.shape(part), TermShape::Struct(..))
                && !quantified.contains(&part)
                && !self.is_ground(&state, part)
        });
        self.add_effects(Effects::INSPECTS);
        // A private variable occurs in no leaf, so if all are private, `open` is exactly the
        // witness.
        let is_private =
            |&part: &CellId| matches!(state.shape(part), TermShape::Free(Sharing::Private));
        if open.iter().all(is_private)
            && let Some(mut listed) = items(&state, args[0])
            && open.iter().all(|part| listed.contains(part))
            && listed.iter().all(|&item| open.contains(&item) || !holds_any(&state, item, &open))
        {
            self.add_effects(Effects::THROWS);
            listed.retain(|item| {
                open.iter().position(|part| part == item).map(|at| open.remove(at)).is_some()
            });
            let nil = state.structure(FunctorId::NIL, &[]);
            let cons = |rest, &item| state.structure(FunctorId::CONS, &[item, rest]);
            let witness = listed.iter().rev().fold(nil, cons);
            return self.unify(state, args[3], witness);
        }
        open.iter().for_each(|&part| state.expose_variables(part));
        let witness = self.types.list_of(if open.is_empty() { TypeId::EMPTY } else { TypeId::ANY });
        self.unify_results(state, &[(args[3], witness)])
    }

    /// Analyses `'$bagof'/3` and `'$setof'/3`, which pick a witness from a list of `Witness-Answer`
    /// pairs, together with all its answers.
    fn call_bag_groups(&mut self, mut state: AbstractState, args: &[CellId]) -> Paths {
        let pair = self.element_type(&mut state, args[1]);
        let minus = self.types.symbol(Symbol::public("-", 2));
        let (mut witness, mut answer) = (TypeId::EMPTY, TypeId::EMPTY);
        for case in self.argument_cases(&state, pair, minus, &[]) {
            (witness, answer) = (self.join(witness, case[0]), self.join(answer, case[1]));
        }
        // The witnesses of a group are unified, which may bind variables in its answers.
        if self.types.content(witness).variables {
            self.alias_arbitrarily(&mut state, &args[1..2]);
        }
        state.has_choice |=
            self.types.rules(witness).iter().any(|rule| rule.functor != FunctorId::NIL)
                || self.types.kinds(witness) != Kinds::NONE;
        self.add_effects(Effects::INSPECTS | Effects::FAILS_EXPLICITLY | Effects::FAILS);
        let rest = self.types.list_of(answer);
        let answers = self.types.of_rule(FunctorId::CONS, &[answer, rest]);
        self.unify_results(state, &[(args[0], witness), (args[2], answers)])
    }
}

/// The type of the arguments of the compound terms that these kinds include.
fn argument_type_of_kinds(kinds: Kinds) -> TypeId {
    match kinds & Kinds::COMPOUND {
        Kinds::NONE => TypeId::EMPTY,
        Kinds::GROUND_COMPOUND => TypeId::GROUND,
        _ => TypeId::ANY,
    }
}

/// The items of a list. `None` unless the state has a cell for each list constructor, down to `[]`.
fn items(state: &AbstractState, mut list: CellId) -> Option<CellIds> {
    let mut items = CellIds::new();
    loop {
        match state.shape(list) {
            TermShape::Struct(FunctorId::NIL, _) => return Some(items),
            TermShape::Struct(FunctorId::CONS, arguments) => {
                let cell = state.children(arguments);
                items.push(state.find(cell[0]));
                list = cell[1];
            }
            _ => return None,
        }
    }
}

fn holds_any(state: &AbstractState, term: CellId, parts: &[CellId]) -> bool {
    state.subterms(term).iter().any(|part| parts.contains(part))
}
