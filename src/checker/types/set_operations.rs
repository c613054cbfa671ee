//! Union, intersection and difference.

use super::{Draft, DraftArg, FunctorId, TypeId, TypeRule, Types};
use crate::base::ir::Kinds;
use crate::base::reach;

impl Types {
    /// The exact union of two types.
    pub fn union(&mut self, a: TypeId, b: TypeId) -> TypeId {
        if self.is_subtype(b, a) {
            return a;
        }
        if self.is_subtype(a, b) {
            return b;
        }
        if let Some(&known) = self.caches.unions.get(&(a, b)) {
            return known;
        }
        let both = self.plain_union(a, b);
        let node = self.node(both);
        let mut rules: Vec<TypeRule> = Vec::new();
        for group in node.groups() {
            let mut kept: Vec<TypeRule> = Vec::new();
            for rule in group {
                self.add_alternative(&mut kept, rule.clone());
            }
            rules.append(&mut kept);
        }
        let union = self.make(node.kinds, rules);
        self.caches.unions.insert((a, b), union);
        union
    }

    /// The exact union of any number of types.
    pub fn union_all(&mut self, ids: &[TypeId]) -> TypeId {
        // Each union copies its operands' rules, so adding many types one by one is quadratic.
        const MAX_ONE_BY_ONE: usize = 32;
        if ids.len() <= MAX_ONE_BY_ONE {
            return ids.iter().fold(TypeId::EMPTY, |all, &id| self.union(all, id));
        }
        let (left, right) = ids.split_at(ids.len() / 2);
        let (left, right) = (self.union_all(left), self.union_all(right));
        self.union(left, right)
    }

    /// Adds a rule to others of its functor. It drops rules that another includes, and merges two
    /// that differ in only one argument, which loses nothing.
    fn add_alternative(&mut self, kept: &mut Vec<TypeRule>, rule: TypeRule) {
        if self.try_charge(kept.len()).is_none() {
            kept.push(rule);
        } else if !kept.iter().any(|other| self.rule_implies(&rule, other)) {
            kept.retain(|other| !self.rule_implies(other, &rule));
            for other in kept.iter_mut() {
                let mut differing = (0..rule.args.len()).filter(|&i| rule.args[i] != other.args[i]);
                if let (Some(i), None) = (differing.next(), differing.next()) {
                    other.args[i] = self.plain_union(other.args[i], rule.args[i]);
                    return;
                }
            }
            kept.push(rule);
        }
    }

    fn rule_implies(&mut self, sub: &TypeRule, sup: &TypeRule) -> bool {
        sub.args.iter().zip(&sup.args).all(|(&a, &b)| self.is_subtype(a, b))
    }

    /// The exact union, with redundant rules left in. It does not test inclusion, so the inclusion
    /// test can use it.
    pub(super) fn plain_union(&mut self, a: TypeId, b: TypeId) -> TypeId {
        if a == b || b == TypeId::EMPTY {
            return a;
        }
        if a == TypeId::EMPTY {
            return b;
        }
        self.make(self.kinds(a) | self.kinds(b), [self.rules(a), self.rules(b)].concat())
    }

    /// The exact intersection of two types, or `a` itself if that is too large to build or the
    /// budget is spent.
    pub fn meet(&mut self, a: TypeId, b: TypeId) -> TypeId {
        if let Some(smaller) = self.smaller(a, b) {
            return smaller;
        }
        if let Some(&known) = self.caches.intersects.get(&(a, b)) {
            return known;
        }
        let meet = self.build((a, b), |types, &(a, b)| {
            let (left, right) = (types.node(a), types.node(b));
            let pairs: usize = left.rules.iter().map(|r| right.rules_for(r.functor).len()).sum();
            types.try_charge(left.rules.len() + right.rules.len() + pairs)?;
            let product = types.conjoin(&types.draft(a), &types.draft(b), &TypeId::GROUND);
            Some(product.map(|both| {
                let (a, b) = (both[0], both[both.len() - 1]);
                types.smaller(a, b).map_or(DraftArg::Todo((a, b)), DraftArg::Done)
            }))
        });
        let meet = meet.unwrap_or(a);
        self.caches.intersects.insert((a, b), meet);
        meet
    }

    fn smaller(&mut self, a: TypeId, b: TypeId) -> Option<TypeId> {
        if self.is_subtype(a, b) { Some(a) } else { self.is_subtype(b, a).then_some(b) }
    }

    fn draft(&self, id: TypeId) -> Draft<Vec<TypeId>> {
        let rule =
            |rule: &TypeRule| (rule.functor, rule.args.iter().map(|&arg| vec![arg]).collect());
        Draft { kinds: self.kinds(id), rules: self.rules(id).iter().map(rule).collect() }
    }

    pub fn is_disjoint(&mut self, a: TypeId, b: TypeId) -> bool {
        self.meet(a, b) == TypeId::EMPTY
    }

    /// A type that holds at least the terms of `a` that are not in `b`.
    pub fn subtract(&mut self, a: TypeId, b: TypeId) -> TypeId {
        if self.is_subtype(a, b) {
            return TypeId::EMPTY;
        }
        // A variable may yet become a term of `b`, so nothing is taken from a type that admits one.
        // For the same reason, `gnd` takes no compound term from the kinds.
        if self.may_be_unbound(a) {
            return a;
        }
        let mut removed = self.kinds(b);
        if !removed.contains(Kinds::COMPOUND) {
            removed = removed & Kinds::ATOMIC;
        }
        let node = self.node(a);
        let mut rules = node.rules.to_vec();
        rules.retain(|rule| {
            let alone = self.of_rule(rule.functor, &rule.args);
            !self.is_subtype(alone, b)
        });
        self.make(node.kinds.without(removed), rules)
    }

    pub fn without_functor(&mut self, id: TypeId, functor: FunctorId) -> TypeId {
        let rules = self.rules(id).iter().filter(|rule| rule.functor != functor).cloned();
        self.make(self.kinds(id), rules.collect())
    }

    /// The type of the lists of `element`, of any length, whose final tail is of type `end`.
    pub fn list_ending_in(&mut self, element: TypeId, end: TypeId) -> TypeId {
        let list = self.build((), |types, ()| {
            let mut draft = types.draft(end).map(|arg| DraftArg::Done(arg[0]));
            draft.rules.push((FunctorId::CONS, vec![DraftArg::Done(element), DraftArg::Todo(())]));
            Some(draft)
        });
        list.expect("one state is within the limit")
    }

    pub fn list_of(&mut self, element: TypeId) -> TypeId {
        let nil = self.of_rule(FunctorId::NIL, &[]);
        self.list_ending_in(element, nil)
    }

    /// The types of the elements along a type's list constructors, and the type of the final tails.
    pub fn list_parts(&mut self, id: TypeId) -> (Vec<TypeId>, TypeId) {
        let (mut elements, mut end) = (Vec::new(), TypeId::EMPTY);
        let cells = |id: TypeId| self.nodes[id.0 as usize].0.rules_for(FunctorId::CONS);
        for cell in reach([id], |id| cells(id).iter().map(|rule| rule.args[1])) {
            elements.extend(self.node(cell).rules_for(FunctorId::CONS).iter().map(|r| r.args[0]));
            let rest = self.without_functor(cell, FunctorId::CONS);
            end = self.union(end, rest);
        }
        (elements, end)
    }
}
