//! Inclusion between types. The test is sound but incomplete: `true` is always right, and `false`
//! may mean "not known".

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::store::TypeNode;
use super::{Coverage, TypeId, TypeRule, Types};

/// The most alternatives that `is_covered_by_union` is tried on, as it takes time exponential in
/// their number.
const MAX_ALTERNATIVES: usize = 4;

/// The pairs whose inclusion is assumed while they are being compared, so that recursive types
/// terminate.
type Assumed = IndexSet<(TypeId, TypeId), FxBuildHasher>;

impl Types {
    pub fn is_subtype(&mut self, sub: TypeId, sup: TypeId) -> bool {
        let mut assumed = Assumed::default();
        let included = self.is_included(sub, sup, &mut assumed);
        self.caches.inclusions.extend(assumed.into_iter().map(|pair| (pair, true)));
        included
    }

    fn is_included(&mut self, sub: TypeId, sup: TypeId, assumed: &mut Assumed) -> bool {
        if sub == sup || sup == TypeId::ANY || sub == TypeId::EMPTY {
            return true;
        }
        if sup == TypeId::GROUND {
            return !self.content(sub).variables;
        }
        if !self.kinds(sup).contains(self.kinds(sub)) {
            return false;
        }
        if self.rules(sub).is_empty() {
            return true;
        }
        if let Some(&known) = self.caches.inclusions.get(&(sub, sup)) {
            return known;
        }
        let mark = assumed.len();
        if !assumed.insert((sub, sup)) {
            return true;
        }
        let (small, large) = (self.node(sub), self.node(sup));
        let included = small.rules.iter().all(|rule| self.is_rule_included(rule, &large, assumed));
        if !included {
            assumed.truncate(mark);
            self.caches.inclusions.insert((sub, sup), false);
        }
        included
    }

    fn is_rule_included(&mut self, rule: &TypeRule, sup: &TypeNode, assumed: &mut Assumed) -> bool {
        let alternatives = sup.rules_for(rule.functor);
        if self.try_charge(alternatives.len().max(1)).is_none() {
            return false;
        }
        match self.cover(sup.kinds, rule.functor) {
            Coverage::All => return true,
            Coverage::Ground if rule.args.iter().all(|&arg| !self.content(arg).variables) => {
                return true;
            }
            _ => {}
        }
        let in_one = alternatives.iter().any(|other| {
            rule.args.iter().zip(&other.args).all(|(&a, &b)| self.is_included(a, b, assumed))
        });
        in_one
            || (2..=MAX_ALTERNATIVES).contains(&alternatives.len())
                && self.is_covered_by_union(rule, 0, &Vec::from_iter(alternatives), assumed)
    }

    /// Whether the rule's arguments from `position` on lie in the union of the alternatives'
    /// arguments. They do if, for every split of the alternatives into two sets, the first argument
    /// lies in the union of one set, or the remaining arguments are covered by the other.
    fn is_covered_by_union(
        &mut self,
        rule: &TypeRule,
        position: usize,
        alternatives: &[&TypeRule],
        assumed: &mut Assumed,
    ) -> bool {
        if alternatives.is_empty() || position == rule.args.len() {
            return !alternatives.is_empty();
        }
        if self.try_charge(1 << alternatives.len()).is_none() {
            return false;
        }
        (0..1_u32 << alternatives.len()).rev().all(|chosen| {
            let mut first = TypeId::EMPTY;
            let mut others = Vec::new();
            for (index, &alternative) in alternatives.iter().enumerate() {
                if chosen >> index & 1 == 1 {
                    first = self.plain_union(first, alternative.args[position]);
                } else {
                    others.push(alternative);
                }
            }
            self.is_included(rule.args[position], first, assumed)
                || self.is_covered_by_union(rule, position + 1, &others, assumed)
        })
    }

    /// The parts of `sub` that hold hidden terms or closures of the home module, and that its
    /// supertype `sup` includes by a kind rather than by a rule. For `list(tree)` and `list(any)`,
    /// those are the rules of `tree`. If the budget is spent, it is all of `sub`.
    pub fn absorbed(&mut self, sub: TypeId, sup: TypeId) -> Vec<TypeId> {
        let whole = sub;
        let mut lost = Vec::new();
        let mut seen = FxHashSet::default();
        let mut todo = vec![(sub, sup)];
        while let Some((sub, sup)) = todo.pop() {
            if !self.content(sub).own || !seen.insert((sub, sup)) {
                continue;
            }
            let (small, large) = (self.node(sub), self.node(sup));
            for rule in small.rules.iter() {
                if self.try_charge(1 + large.rules_for(rule.functor).len()).is_none() {
                    return vec![whole];
                }
                if self.cover(large.kinds, rule.functor) != Coverage::None {
                    let part = self.of_rule(rule.functor, &rule.args);
                    lost.extend(self.content(part).own.then_some(part));
                }
                for other in large.rules_for(rule.functor) {
                    todo.extend(rule.args.iter().copied().zip(other.args.iter().copied()));
                }
            }
        }
        lost
    }
}
