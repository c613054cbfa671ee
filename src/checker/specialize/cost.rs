//! How much of a term a type check visits.

use crate::base::ir::Kinds;
use crate::checker::types::{FunctorId, TypeId, Types};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Cost {
    pub walk: Walk,
    /// Whether it tests for a hidden functor.
    pub meets_hidden: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Walk {
    /// No check at all.
    #[default]
    Nothing,
    Bounded,
    /// Along lists, or through a term for its variables, but never inside a hidden term.
    Beside,
    Deep,
}

impl Cost {
    pub const BOUNDED: Cost = Cost { walk: Walk::Bounded, meets_hidden: false };
    pub const DEEP: Cost = Cost { walk: Walk::Deep, meets_hidden: false };

    pub fn of(types: &Types, ty: TypeId) -> Cost {
        let mut cost = Cost::BOUNDED;
        for id in types.reachable(ty) {
            if seeks_variables(types, id) || types.is_in_cycle(id) {
                cost.walk = cost.walk.max(Walk::Beside);
            }
            for rule in types.rules(id) {
                let is_hidden = types.functor(rule.functor).owner().is_some();
                let mut below = rule.args.iter().flat_map(|&arg| types.reachable(arg));
                let is_deep = match is_hidden {
                    true => below.any(|id| types.is_in_cycle(id) || seeks_variables(types, id)),
                    false => rule.functor != FunctorId::CONS && below.any(|other| other == id),
                };
                cost.meets_hidden |= is_hidden;
                cost.walk = cost.walk.max(if is_deep { Walk::Deep } else { Walk::Bounded });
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

fn seeks_variables(types: &Types, id: TypeId) -> bool {
    types.kinds(id).meets(Kinds::COMPOUND) && !types.kinds(id).contains(Kinds::COMPOUND)
}
