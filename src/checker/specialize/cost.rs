//! How much of a term a type check visits.

use crate::checker::types::{FunctorId, TypeId, Types};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Cost {
    pub walk: Traversal,
    /// Whether the check tests for a hidden functor.
    pub meets_hidden: bool,
}

/// How far a check goes into a term, from the cheapest to the dearest.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Traversal {
    /// No check at all.
    #[default]
    Nothing,
    /// To a fixed depth, so in constant time.
    Bounded,
    /// Along lists, or through a term to test that it is ground, but only to a fixed depth inside a
    /// hidden term.
    OutsideHidden,
    /// Through a recursive type other than a list, or to any depth inside a hidden term.
    Deep,
}

impl Cost {
    pub const BOUNDED: Cost = Cost { walk: Traversal::Bounded, meets_hidden: false };
    pub const DEEP: Cost = Cost { walk: Traversal::Deep, meets_hidden: false };

    pub fn of(types: &Types, ty: TypeId) -> Cost {
        let mut cost = Cost::BOUNDED;
        let is_unbounded = |id| types.content(id).recursion || types.content(id).groundness;
        if is_unbounded(ty) {
            cost.walk = Traversal::OutsideHidden;
        }
        for id in types.reachable(ty) {
            for rule in types.rules(id) {
                let is_hidden = types.functor(rule.functor).owner().is_some();
                let mut args = rule.args.iter().copied();
                let is_deep = match is_hidden {
                    true => args.any(is_unbounded),
                    false => {
                        rule.functor != FunctorId::CONS
                            && args.any(|arg| types.are_mutually_recursive(arg, id))
                    }
                };
                cost.meets_hidden |= is_hidden;
                cost.walk =
                    cost.walk.max(if is_deep { Traversal::Deep } else { Traversal::Bounded });
            }
        }
        cost
    }

    /// The cost of both checks.
    pub fn and(self, other: Cost) -> Cost {
        Cost {
            walk: self.walk.max(other.walk),
            meets_hidden: self.meets_hidden || other.meets_hidden,
        }
    }
}
