//! Widening: guesses the recursive type that a growing one is heading for.
//!
//! The guess folds a type where a functor recurs below itself. It is then intersected with every
//! declared type that included the original, so no widening loses what an assertion needs.

use std::collections::BTreeMap;

use super::{Functor, FunctorId, TypeId, TypeRule, Types};
use crate::base::ir::Kinds;
use crate::base::reach;

/// The rounds of widening that fold. For as many more, only kinds and declared types are kept, and
/// after that only kinds.
const FOLDING_ROUNDS: u32 = 10;
/// The rounds that fold a large type too. One that still grows then is seldom heading for a fixpoint.
const LARGE_FOLDING_ROUNDS: u32 = 3;
const MAX_CONSTANTS: usize = 32;
const MAX_FUNCTORS: usize = 256;
const MAX_ALTERNATIVES: usize = 4;
const MAX_DEPTH: u8 = 8;

impl Types {
    /// A supertype of `old` and `new`. `round` counts the widenings so far: as it rises, any
    /// ascending chain becomes stable.
    pub fn widen(&mut self, old: TypeId, new: TypeId, round: u32) -> TypeId {
        if self.is_subtype(new, old) {
            return old;
        }
        let both = self.union(old, new);
        if round < LARGE_FOLDING_ROUNDS || round < FOLDING_ROUNDS && self.is_small(both) {
            return self.generalize(both);
        }
        if round < 2 * FOLDING_ROUNDS { self.coarsen_to_declared(both) } else { self.coarsen(both) }
    }

    /// The supertype that keeps only the type's kinds, and what its declared supertypes say.
    pub fn coarsen_to_declared(&mut self, id: TypeId) -> TypeId {
        let coarse = self.coarsen(id);
        self.meet_declared_supertypes(id, coarse)
    }

    /// The type itself if it is small, and else its generalization.
    pub fn limit(&mut self, id: TypeId) -> TypeId {
        if self.is_declared(id) || self.rules(id).is_empty() {
            return id;
        }
        let node = self.node(id);
        let is_large = self.content(id).depth > MAX_DEPTH
            || node.rules.len() > MAX_CONSTANTS
            || node.groups().any(|group| group.len() > MAX_ALTERNATIVES)
            // The union of `f(a)` and `f(b)` is one rule, whose argument grows instead.
            || node.rules.iter().flat_map(|rule| &rule.args).any(|&arg| {
                self.rules(arg).len() > MAX_FUNCTORS && !self.is_declared(arg)
            });
        if is_large { self.generalize(id) } else { id }
    }

    /// A simpler supertype, recursive where the type looks like an unfolded recursion, and within
    /// the type's declared supertypes. For example, `[int, int]` becomes a non-empty `list(int)`.
    pub fn generalize(&mut self, id: TypeId) -> TypeId {
        if self.is_declared(id) || self.rules(id).is_empty() {
            return id;
        }
        if let Some(&known) = self.caches.generalizations.get(&id) {
            return known;
        }
        // A recursion that folding does not detect comes back here for the same type. This
        // provisional entry ends it.
        let coarse = self.coarsen(id);
        if self.is_exhausted() {
            return coarse;
        }
        self.caches.generalizations.insert(id, coarse);
        let guess = if self.is_list_like(id) {
            self.generalize_list(id)
        } else if self.recurs(id) {
            self.fold(id).unwrap_or(coarse)
        } else {
            self.generalize_arguments(id)
        };
        let general = self.meet_declared_supertypes(id, guess);
        self.caches.generalizations.insert(id, general);
        general
    }

    /// The supertype that has only kinds, and no rules.
    fn coarsen(&mut self, id: TypeId) -> TypeId {
        let kinds = self.root_kinds(id);
        self.of_kinds(if self.content(id).variables { kinds } else { kinds & Kinds::GROUND })
    }

    fn meet_declared_supertypes(&mut self, original: TypeId, mut guess: TypeId) -> TypeId {
        for declared in self.declared_supertypes(original) {
            guess = self.meet(declared, guess);
        }
        guess
    }

    /// Whether the type's only rules with arguments are list constructors, and its elements do not
    /// contain the type itself.
    fn is_list_like(&mut self, id: TypeId) -> bool {
        let (elements, end) = self.list_parts(id);
        !elements.is_empty()
            && self.rules(end).iter().all(|rule| rule.args.is_empty())
            && !elements.iter().any(|&element| self.are_mutually_recursive(element, id))
    }

    fn generalize_list(&mut self, id: TypeId) -> TypeId {
        let (elements, end) = self.list_parts(id);
        let element = self.generalize_all(elements.iter().copied());
        let tail = self.list_ending_in(element, end);
        let others = self.without_functor(id, FunctorId::CONS);
        if self.is_subtype(end, others) {
            return tail;
        }
        // Some final tail cannot stand at the root, so the first constructor keeps a rule of its
        // own. That keeps the first element's type even if `tail` is `any`.
        let cell = self.of_rule(FunctorId::CONS, &[element, tail]);
        self.plain_union(others, cell)
    }

    fn generalize_all(&mut self, ids: impl Iterator<Item = TypeId>) -> TypeId {
        let all = self.union_all(&Vec::from_iter(ids));
        self.generalize(all)
    }

    /// Whether one of the type's principal functors occurs again further down.
    fn recurs(&mut self, id: TypeId) -> bool {
        let node = self.node(id);
        // A pair within a pair, as in a difference list of entries, is seldom a recursion.
        let is_pair = matches!(&node.rules[..], [rule, ..] if node.groups().count() == 1
            && matches!(self.functor(rule.functor), Functor::Symbol(s) if s.is_public("-", 2)));
        if is_pair && self.content(id).depth <= MAX_DEPTH && !self.is_in_cycle(id) {
            return false;
        }
        let parts = |id| self.rules(id).iter().flat_map(|rule| rule.args.iter().copied());
        let inside = reach(parts(id), parts);
        self.charge(inside.iter().map(|&below| 1 + self.rules(below).len()).sum());
        inside.into_iter().any(|below| {
            self.rules(below)
                .iter()
                .any(|rule| !rule.args.is_empty() && !node.rules_for(rule.functor).is_empty())
        })
    }

    /// The supertype with one rule for each functor, whose arguments are generalized.
    fn generalize_arguments(&mut self, id: TypeId) -> TypeId {
        let node = self.node(id);
        let rules = node.groups().map(|group| TypeRule {
            functor: group[0].functor,
            args: (0..group[0].args.len())
                .map(|position| self.generalize_all(group.iter().map(|rule| rule.args[position])))
                .collect(),
        });
        let rules: Vec<TypeRule> = rules.collect();
        let kinds = node.kinds | self.kinds_over_limit(rules.iter().map(|rule| rule.functor));
        self.make(kinds, rules)
    }

    /// The kinds that have too many of these functors to keep a rule for each.
    pub(super) fn kinds_over_limit(&self, functors: impl Iterator<Item = FunctorId>) -> Kinds {
        let mut counts: BTreeMap<Kinds, usize> = BTreeMap::new();
        for functor in functors {
            *counts.entry(self.functor(functor).kinds()).or_default() += 1;
        }
        let over_limit = counts.into_iter().filter(|&(kinds, count)| {
            count > if Kinds::ATOMIC.contains(kinds) { MAX_CONSTANTS } else { MAX_FUNCTORS }
        });
        over_limit.fold(Kinds::NONE, |all, (kinds, _)| all | kinds)
    }
}
