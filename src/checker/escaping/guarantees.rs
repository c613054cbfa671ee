//! The non-regular properties that hold of every escaping term with some functor.

use std::collections::{BTreeMap, BTreeSet};

use super::Guarantee;
use crate::base::ir::{Kinds, Symbol};
use crate::checker::analysis::{Findings, PropertySet, SubtermPositions};
use crate::checker::types::{Functor, TypeId, Types};

pub fn guarantees(types: &mut Types, findings: &Findings, leaked: TypeId) -> Vec<Guarantee> {
    if findings.tracked_properties.is_empty() || findings.subterms_may_leak {
        return Vec::new();
    }
    let positions = SubtermPositions::of(types);
    if !subterms_stay_inside(types, &positions, leaked) {
        return Vec::new();
    }
    let properties = properties_of_whole_terms(types, &positions, findings);
    let guarantee = |(index, &property)| {
        let holders =
            properties.iter().filter(|(_, properties)| properties.contains(PropertySet::of(index)));
        // A hidden atom may escape without a leak, since copying a term of type `atm` leaks no
        // pending term. So nothing is guaranteed of atoms.
        let functors: Vec<Symbol> =
            holders.map(|(symbol, _)| *symbol).filter(|symbol| symbol.arity > 0).collect();
        (!functors.is_empty()).then_some(Guarantee { property, functors })
    };
    findings.tracked_properties.iter().enumerate().filter_map(guarantee).collect()
}

/// Whether no escaping term can have a variable where hidden subterms stand. A client could unify
/// such a term with another, and so draw out a subterm.
fn subterms_stay_inside(types: &mut Types, positions: &SubtermPositions, leaked: TypeId) -> bool {
    types.node(leaked).rules.iter().all(|rule| {
        rule.args.iter().enumerate().all(|(position, &arg)| {
            positions.get(rule.functor, position).is_none_or(|declared| {
                types.is_subtype(arg, declared)
                    && !types.kinds(declared).intersects(Kinds::COMPOUND)
                    && types.absorbed(declared, declared).is_empty()
            })
        })
    })
}

/// For each hidden functor, the properties of all terms with it that escape other than as a subterm
/// of a hidden term.
fn properties_of_whole_terms(
    types: &Types,
    positions: &SubtermPositions,
    findings: &Findings,
) -> BTreeMap<Symbol, PropertySet> {
    let mut all: BTreeMap<Symbol, PropertySet> = BTreeMap::new();
    let mut seen = BTreeSet::new();
    let leaks = findings.leaks.iter();
    let mut todo: Vec<_> = leaks.map(|leak| (leak.ty, leak.is_subterm, leak.properties)).collect();
    while let Some((ty, is_subterm, properties)) = todo.pop() {
        for rule in types.rules(ty) {
            let is_own = types.is_own(rule.functor);
            if let (&Functor::Symbol(symbol), true) =
                (types.functor(rule.functor), is_own && !is_subterm)
            {
                all.entry(symbol)
                    .and_modify(|old| *old = old.common(properties))
                    .or_insert(properties);
            }
            for (position, &arg) in rule.args.iter().enumerate() {
                let is_subterm = if is_own {
                    positions.get(rule.functor, position).is_some()
                } else {
                    is_subterm
                };
                if seen.insert((arg, is_subterm)) {
                    todo.push((arg, is_subterm, PropertySet::default()));
                }
            }
        }
    }
    all
}
