//! Inclusion between types. A yes is always right; a no may be a don't-know.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::store::Node;
use super::{Cover, Rule, TypeId, Types};

/// Spreading a rule over alternatives takes time exponential in their number.
const MAX_ALTERNATIVES: usize = 4;

/// Pairs taken as included while they are being compared.
type Assumed = IndexSet<(TypeId, TypeId), FxBuildHasher>;

impl Types {
    pub fn is_subtype(&mut self, sub: TypeId, sup: TypeId) -> bool {
        let mut assumed = Assumed::default();
        let included = self.within(sub, sup, &mut assumed);
        self.caches.inclusions.extend(assumed.into_iter().map(|pair| (pair, true)));
        included
    }

    fn within(&mut self, sub: TypeId, sup: TypeId, assumed: &mut Assumed) -> bool {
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
        self.steps += 1;
        let (small, large) = (self.node(sub), self.node(sup));
        let included = small.rules.iter().all(|rule| self.rule_within(rule, &large, assumed));
        if !included {
            assumed.truncate(mark);
            self.caches.inclusions.insert((sub, sup), false);
        }
        included
    }

    fn rule_within(&mut self, rule: &Rule, sup: &Node, assumed: &mut Assumed) -> bool {
        match self.cover(sup.kinds, rule.functor) {
            Cover::All => return true,
            Cover::Ground if rule.args.iter().all(|&arg| !self.content(arg).variables) => {
                return true;
            }
            _ => {}
        }
        let alternatives = sup.rules_for(rule.functor);
        let in_one = alternatives.iter().any(|other| {
            rule.args.iter().zip(&other.args).all(|(&a, &b)| self.within(a, b, assumed))
        });
        in_one
            || (2..=MAX_ALTERNATIVES).contains(&alternatives.len())
                && self.spreads_over(rule, 0, &Vec::from_iter(alternatives), assumed)
    }

    /// Whether the arguments from `position` on lie in the union of the alternatives': however
    /// those are split in two, the first argument is in one half or the rest in the other.
    fn spreads_over(
        &mut self,
        rule: &Rule,
        position: usize,
        alternatives: &[&Rule],
        assumed: &mut Assumed,
    ) -> bool {
        if alternatives.is_empty() || position == rule.args.len() {
            return !alternatives.is_empty();
        }
        self.steps += 1;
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
            self.within(rule.args[position], first, assumed)
                || self.spreads_over(rule, position + 1, &others, assumed)
        })
    }

    /// The parts of `sub` that hold terms of the home module and that `sup` no longer describes,
    /// because one of its kinds takes them in.
    pub fn absorbed(&mut self, sub: TypeId, sup: TypeId) -> Vec<TypeId> {
        let mut lost = Vec::new();
        let mut seen = FxHashSet::default();
        let mut todo = vec![(sub, sup)];
        while let Some((sub, sup)) = todo.pop() {
            if !self.content(sub).own || !seen.insert((sub, sup)) {
                continue;
            }
            self.steps += 1;
            let (small, large) = (self.node(sub), self.node(sup));
            for rule in small.rules.iter() {
                if self.cover(large.kinds, rule.functor) != Cover::None {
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
