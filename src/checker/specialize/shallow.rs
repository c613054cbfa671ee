//! The shallow version of a regular type.

use rustc_hash::FxHashMap;

use crate::base::ModuleId;
use crate::base::ir::{Kinds, PredId};
use crate::checker::analysis::{Analysis, Imports, Side};
use crate::checker::escaping::{EscapingTerms, Guarantee};
use crate::checker::types::{Draft, DraftArg, TypeId, TypeRule, Types};

pub struct Specializer<'a> {
    pub types: Types,
    imports: &'a dyn Imports,
    guarantees: &'a [Guarantee],
    /// Each module's escaping terms, where they are known.
    escaping: FxHashMap<ModuleId, Option<TypeId>>,
    known: FxHashMap<(TypeId, Side), TypeId>,
}

impl<'a> Specializer<'a> {
    pub fn new(analysis: &Analysis, own: &'a EscapingTerms, imports: &'a dyn Imports) -> Self {
        let mut types = analysis.working_types();
        let terms = own.terms.map(|terms| types.import(&own.types, terms));
        let escaping = FxHashMap::from_iter([(analysis.module, terms)]);
        let known = FxHashMap::default();
        Specializer { types, imports, guarantees: &own.guarantees, escaping, known }
    }

    /// A type that is cheaper to check than `ty`, and agrees with it on every term that a call from
    /// that side can pass. Other modules' hidden terms are always escaping terms; the home module's
    /// are only on the outer side.
    pub fn shallow(&mut self, ty: TypeId, side: Side) -> TypeId {
        if let Some(&known) = self.known.get(&(ty, side)) {
            return known;
        }
        let mut escaping_terms = |types: &mut Types, owner: ModuleId| {
            if owner == types.home() && side == Side::Inner {
                return None;
            }
            *self.escaping.entry(owner).or_insert_with(|| {
                let summary = self.imports.summary(owner)?;
                Some(types.import(&summary.types, summary.escaping?))
            })
        };
        let shallow = self.types.build(ty, |types, &ty| {
            let node = types.node(ty);
            types.try_charge(node.rules.len())?;
            let mut draft = Draft::of_kinds(node.kinds);
            for rules in node.groups() {
                let owner = types.functor(rules[0].functor).owner();
                let escaping = owner.and_then(|owner| escaping_terms(types, owner));
                // A type that was too large to import is `any`, and has no rule to go by.
                let escaping = escaping.filter(|&terms| types.kinds(terms) == Kinds::NONE);
                let args = remaining_checks(types, ty, rules, escaping);
                draft.rules.extend(args.into_iter().map(|args| (rules[0].functor, args)));
            }
            Some(draft)
        });
        *self.known.entry((ty, side)).or_insert(shallow.unwrap_or(ty))
    }

    /// The type of the terms that are known to have a non-regular property if they come from
    /// outside.
    pub fn guaranteed(&mut self, property: PredId) -> Option<TypeId> {
        let guarantee = self.guarantees.iter().find(|guarantee| guarantee.property == property)?;
        let rules = guarantee.functors.iter().map(|&symbol| TypeRule {
            functor: self.types.symbol(symbol),
            args: std::iter::repeat_n(TypeId::ANY, symbol.arity as usize).collect(),
        });
        let rules = rules.collect();
        Some(self.types.make(Kinds::NONE, rules))
    }
}

/// For each of a type's rules of one functor, the argument types that are left to check. One that
/// the escaping terms imply becomes `any`.
fn remaining_checks(
    types: &mut Types,
    ty: TypeId,
    rules: &[TypeRule],
    escaping: Option<TypeId>,
) -> Vec<Vec<DraftArg<TypeId>>> {
    let Some(escaping) = escaping.map(|escaping| types.node(escaping)) else {
        return rules
            .iter()
            .map(|r| r.args.iter().map(|&arg| DraftArg::Todo(arg)).collect())
            .collect();
    };
    let possible = escaping.rules_for(rules[0].functor);
    let all_fit = possible.iter().all(|rule| {
        let alone = types.of_rule(rule.functor, &rule.args);
        types.is_subtype(alone, ty)
    });
    if all_fit {
        return vec![vec![DraftArg::Done(TypeId::ANY); rules[0].args.len()]];
    }
    let mut remaining = |position: usize, wanted: TypeId| {
        let is_implied = possible.iter().all(|rule| types.is_subtype(rule.args[position], wanted));
        if is_implied { DraftArg::Done(TypeId::ANY) } else { DraftArg::Todo(wanted) }
    };
    let args =
        |rule: &TypeRule| rule.args.iter().enumerate().map(|(i, &ty)| remaining(i, ty)).collect();
    rules.iter().map(args).collect()
}
