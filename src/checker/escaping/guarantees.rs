//! The non-regular properties that every route out guarantees.

use std::collections::{BTreeMap, BTreeSet};

use super::Guarantee;
use crate::base::ir::{Kinds, Symbol};
use crate::checker::analysis::{Facts, Findings, PartPositions};
use crate::checker::types::{Functor, TypeId, Types};

pub fn guarantees(types: &mut Types, findings: &Findings, leaked: TypeId) -> Vec<Guarantee> {
    if findings.properties.is_empty() || findings.parts_may_leak {
        return Vec::new();
    }
    let positions = PartPositions::of(types);
    if !parts_stay_inside(types, &positions, leaked) {
        return Vec::new();
    }
    let facts = facts_of_whole_terms(types, &positions, findings);
    let guarantee = |(index, &property)| {
        let holders = facts.iter().filter(|(_, facts)| facts.contains(Facts::of(index)));
        // A hidden atom may get out with no leak: copying a mere `atm` counts as seeing nothing.
        let functors: Vec<Symbol> =
            holders.map(|(symbol, _)| *symbol).filter(|symbol| symbol.arity > 0).collect();
        (!functors.is_empty()).then_some(Guarantee { property, functors })
    };
    findings.properties.iter().enumerate().filter_map(guarantee).collect()
}

/// Whether no term that escapes has a hole where another has a hidden subterm.
fn parts_stay_inside(types: &mut Types, positions: &PartPositions, leaked: TypeId) -> bool {
    types.node(leaked).rules.iter().all(|rule| {
        rule.args.iter().enumerate().all(|(position, &arg)| {
            positions.get(rule.functor, position).is_none_or(|declared| {
                types.is_subtype(arg, declared)
                    && !types.kinds(declared).meets(Kinds::COMPOUND)
                    && types.absorbed(declared, declared).is_empty()
            })
        })
    })
}

/// For each functor, what is known of all terms with it that get out other than as a part.
fn facts_of_whole_terms(
    types: &Types,
    positions: &PartPositions,
    findings: &Findings,
) -> BTreeMap<Symbol, Facts> {
    let mut all: BTreeMap<Symbol, Facts> = BTreeMap::new();
    let mut seen = BTreeSet::new();
    let leaks = findings.leaks.iter();
    let mut todo: Vec<_> = leaks.map(|leak| (leak.ty, leak.is_part, leak.facts)).collect();
    while let Some((ty, is_part, facts)) = todo.pop() {
        for rule in types.rules(ty) {
            let is_own = types.is_own(rule.functor);
            if let (&Functor::Symbol(symbol), true) =
                (types.functor(rule.functor), is_own && !is_part)
            {
                all.entry(symbol).and_modify(|old| *old = old.common(facts)).or_insert(facts);
            }
            for (position, &arg) in rule.args.iter().enumerate() {
                let is_part =
                    if is_own { positions.get(rule.functor, position).is_some() } else { is_part };
                if seen.insert((arg, is_part)) {
                    todo.push((arg, is_part, Facts::default()));
                }
            }
        }
    }
    all
}
