//! Widening: guesses the recursive type that a growing one is heading for.
//!
//! The guess folds a type where a functor recurs below itself. It is then intersected with every
//! declared type that included the original, so no widening loses what an assertion needs.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

use super::{Draft, DraftArg, Functor, FunctorId, TypeId, TypeRule, Types};
use crate::base::ir::Kinds;

/// The rounds of widening that fold. For as many more, only kinds and declared types are kept, and
/// after that only kinds.
const FOLDING_ROUNDS: u32 = 10;
const MAX_CONSTANTS: usize = 32;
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
        if round < FOLDING_ROUNDS {
            return self.generalize(both);
        }
        let coarse = self.coarsen(both);
        if round < 2 * FOLDING_ROUNDS {
            self.meet_declared_supertypes(both, coarse)
        } else {
            coarse
        }
    }

    /// The type itself if it is small, and else its generalization.
    pub fn limit(&mut self, id: TypeId) -> TypeId {
        if self.is_declared(id) || self.rules(id).is_empty() {
            return id;
        }
        let node = self.node(id);
        let is_large = self.content(id).depth > MAX_DEPTH
            || node.rules.len() > MAX_CONSTANTS
            || node.groups().any(|group| group.len() > MAX_ALTERNATIVES);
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
            && (!self.content(id).recursion
                || elements.iter().all(|&element| !self.reachable(element).contains(&id)))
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
        let all = ids.fold(TypeId::EMPTY, |all, id| self.union(all, id));
        self.generalize(all)
    }

    /// Whether one of the type's principal functors occurs again further down.
    fn recurs(&self, id: TypeId) -> bool {
        let node = self.node(id);
        // A pair within a pair, as in a difference list of entries, is seldom a recursion.
        let is_pair = matches!(&node.rules[..], [rule, ..] if node.groups().count() == 1
            && matches!(self.functor(rule.functor), Functor::Symbol(s) if s.is_public("-", 2)));
        if is_pair && self.content(id).depth <= MAX_DEPTH && !self.is_in_cycle(id) {
            return false;
        }
        let children: BTreeSet<TypeId> =
            node.rules.iter().flat_map(|rule| rule.args.iter().copied()).collect();
        children.into_iter().flat_map(|child| self.reachable(child)).any(|below| {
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
    fn kinds_over_limit(&self, functors: impl Iterator<Item = FunctorId>) -> Kinds {
        let mut counts: BTreeMap<Kinds, usize> = BTreeMap::new();
        for functor in functors {
            *counts.entry(self.functor(functor).kinds()).or_default() += 1;
        }
        let over_limit = counts.into_iter().filter(|&(kinds, count)| {
            count > if Kinds::ATOMIC.contains(kinds) { MAX_CONSTANTS } else { 8 * MAX_CONSTANTS }
        });
        over_limit.fold(Kinds::NONE, |all, (kinds, _)| all | kinds)
    }

    /// Merges each node with the ancestor whose functor it repeats, and makes the result
    /// deterministic. The root keeps its own functors, so a type of non-empty lists does not come
    /// to admit `[]`.
    fn fold(&mut self, root: TypeId) -> Option<TypeId> {
        let mut classes = Classes::default();
        classes.visit(self, root, &mut Vec::new(), 0);
        self.build(None, |types, key: &Option<BTreeSet<TypeId>>| {
            let mut kinds = Kinds::NONE;
            let mut rules: BTreeMap<FunctorId, Vec<BTreeSet<TypeId>>> = BTreeMap::new();
            for member in key.clone().unwrap_or_else(|| BTreeSet::from([root])) {
                kinds = kinds | types.kinds(member);
                for rule in types.rules(member) {
                    let args = rules.entry(rule.functor).or_default();
                    args.resize(rule.args.len(), BTreeSet::new());
                    for (all, &arg) in args.iter_mut().zip(&rule.args) {
                        all.extend(classes.members(arg));
                    }
                }
            }
            kinds = kinds | types.kinds_over_limit(rules.keys().copied());
            Some(Draft { kinds, rules: rules.into_iter().collect() }.map(|members| {
                match (members.len(), members.first()) {
                    (1, Some(&only)) if types.is_declared(only) || types.rules(only).is_empty() => {
                        DraftArg::Done(only)
                    }
                    _ => DraftArg::Todo(Some(members)),
                }
            }))
        })
    }
}

/// A partition of the nodes below a root.
#[derive(Default)]
struct Classes {
    class_of: FxHashMap<TypeId, usize>,
    members: Vec<Vec<TypeId>>,
}

impl Classes {
    fn members(&self, id: TypeId) -> impl Iterator<Item = TypeId> {
        self.members[self.class_of[&id]].iter().copied()
    }

    /// Puts a node and those below it into classes. `path` holds its ancestors, and `spine` is the
    /// index in `path` at which the current run of list tails starts. A list inside an element of a
    /// list is not merged with the outer one.
    fn visit(&mut self, types: &Types, id: TypeId, path: &mut Vec<TypeId>, spine: usize) {
        if self.class_of.contains_key(&id) {
            return;
        }
        let node = types.node(id);
        let repeats = |position: usize, ancestor: TypeId| {
            types.rules(ancestor).iter().any(|rule| {
                !rule.args.is_empty()
                    && (rule.functor != FunctorId::CONS || position >= spine)
                    && !node.rules_for(rule.functor).is_empty()
            })
        };
        let ancestor = path.iter().enumerate().rev().find(|&(at, &above)| repeats(at, above));
        let class = ancestor.map_or(self.members.len(), |(_, above)| self.class_of[above]);
        self.members.resize(self.members.len().max(class + 1), Vec::new());
        self.members[class].push(id);
        self.class_of.insert(id, class);
        path.push(id);
        for rule in node.rules.iter() {
            for (position, &arg) in rule.args.iter().enumerate() {
                let is_tail = rule.functor == FunctorId::CONS && position == 1;
                self.visit(types, arg, path, if is_tail { spine } else { path.len() });
            }
        }
        path.pop();
    }
}
