//! The shallow version of a regular type.

use indexmap::IndexSet;
use rustc_hash::FxHashMap;

use super::Cost;
use crate::base::ModuleId;
use crate::base::ir::{Kinds, PredId};
use crate::checker::analysis::{Analysis, Imports, Side};
use crate::checker::escaping::EscapingTerms;
use crate::checker::types::{Draft, DraftArg, TypeId, TypeRule, Types};

pub struct Specializer<'a> {
    pub types: Types,
    imports: &'a dyn Imports,
    own: &'a EscapingTerms,
    escaping: FxHashMap<ModuleId, Escaping>,
    known: FxHashMap<(TypeId, Side, Option<ModuleId>), TypeId>,
}

/// One module's escaping terms, where they are known.
#[derive(Clone, Copy, Default)]
struct Escaping {
    always: Option<TypeId>,
    until_guard_trips: Option<TypeId>,
}

impl<'a> Specializer<'a> {
    pub fn new(analysis: &Analysis, own: &'a EscapingTerms, imports: &'a dyn Imports) -> Self {
        let mut types = analysis.working_types();
        let mut import = |from: &EscapingTerms| Some(types.import(&from.types, from.terms?));
        let terms = Escaping {
            always: import(own),
            until_guard_trips: own.guarded.as_deref().and_then(import),
        };
        let escaping = FxHashMap::from_iter([(analysis.module, terms)]);
        Specializer { types, imports, own, escaping, known: FxHashMap::default() }
    }

    /// A type that is cheaper to check than `ty`, and agrees with it on every term that a call from
    /// that side can pass. Other modules' hidden terms are always escaping terms; the home module's
    /// are only on the outer side.
    pub fn shallow(&mut self, ty: TypeId, side: Side) -> TypeId {
        self.specialized(ty, side, None)
    }

    /// A type that is cheaper still, and agrees with `ty` until the guard of a module trips. If
    /// several guards help, it takes the one that helps most.
    pub fn guarded(&mut self, ty: TypeId, side: Side) -> Option<(ModuleId, TypeId)> {
        let shallow = self.shallow(ty, side);
        let parts = self.types.reachable(shallow).into_iter();
        let rules = parts.flat_map(|part| self.types.rules(part));
        let owners = rules.filter_map(|rule| self.types.functor(rule.functor).owner());
        let mut best = (Cost::of(&self.types, shallow).walk, None);
        for owner in IndexSet::<ModuleId>::from_iter(owners) {
            if self.escaping.get(&owner).is_some_and(|it| it.until_guard_trips.is_some()) {
                let guarded = self.specialized(ty, side, Some(owner));
                let walk = Cost::of(&self.types, guarded).walk;
                if walk < best.0 {
                    best = (walk, Some((owner, guarded)));
                }
            }
        }
        best.1
    }

    fn specialized(&mut self, ty: TypeId, side: Side, guard: Option<ModuleId>) -> TypeId {
        if let Some(&known) = self.known.get(&(ty, side, guard)) {
            return known;
        }
        let mut escaping_terms = |types: &mut Types, owner: ModuleId| {
            if owner == types.home() && side == Side::Inner {
                return None;
            }
            let escaping = *self.escaping.entry(owner).or_insert_with(|| {
                let Some(summary) = self.imports.summary(owner) else { return Escaping::default() };
                let mut import = |state| types.import(&summary.types, state);
                Escaping {
                    always: summary.escaping.map(&mut import),
                    until_guard_trips: summary.guard.as_ref().map(|guard| import(guard.escaping)),
                }
            });
            if guard == Some(owner) { escaping.until_guard_trips } else { escaping.always }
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
        *self.known.entry((ty, side, guard)).or_insert(shallow.unwrap_or(ty))
    }

    /// The type of the terms that are known to have a non-regular property if they come from
    /// outside, and the module whose guard that rests on, if it rests on one.
    pub fn guaranteed(&mut self, property: PredId) -> Option<(TypeId, Option<ModuleId>)> {
        let find =
            |from: &'a EscapingTerms| from.guarantees.iter().find(|it| it.property == property);
        let (guarantee, guard) = match find(self.own) {
            Some(guarantee) => (guarantee, None),
            None => (find(self.own.guarded.as_deref()?)?, Some(self.types.home())),
        };
        let rules = guarantee.functors.iter().map(|&symbol| TypeRule {
            functor: self.types.symbol(symbol),
            args: std::iter::repeat_n(TypeId::ANY, symbol.arity as usize).collect(),
        });
        let rules = rules.collect();
        Some((self.types.make(Kinds::NONE, rules), guard))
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
