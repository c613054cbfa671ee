//! What importers may know of a module's types and assertions. It holds no span, so an edit
//! that only moves text leaves it equal.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};

use super::{TypeExpr, grammar_of, type_of_goal};
use crate::base::Span;
use crate::base::ir::{Callee, Goal, MetaArg, PredKey};
use crate::front::resolve::{Assertion, Formula, Program};

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Contracts {
    /// The grammars of the properties that are regular.
    pub types: BTreeMap<PredKey, TypeExpr>,
    pub exports: BTreeMap<PredKey, Export>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Export {
    /// The predicate's assertions. Empty for a dynamic predicate, whose assertions are never
    /// checked.
    pub assertions: Vec<Assertion>,
    pub meta: Option<Box<[MetaArg]>>,
    pub dynamic: bool,
}

pub fn contracts(program: &Program) -> Contracts {
    let module = program.linkage.module;
    let mut exports = BTreeMap::new();
    for callee in &program.linkage.exports {
        let &Callee::Defined(id) = callee else { continue };
        let Some(definition) = program.definitions.get(&id.key).filter(|_| id.module == module)
        else {
            continue;
        };
        let dynamic = definition.traits.dynamic;
        let mut assertions = if dynamic { Vec::new() } else { definition.assertions.clone() };
        assertions.iter_mut().for_each(erase_assertion);
        exports
            .insert(id.key, Export { assertions, meta: definition.traits.meta.clone(), dynamic });
    }
    Contracts { types: grammars(program), exports }
}

/// The grammars of the declared properties, and of every predicate that those or an assertion use
/// as a type.
fn grammars(program: &Program) -> BTreeMap<PredKey, TypeExpr> {
    let module = program.linkage.module;
    let mut todo = Vec::new();
    let mention = |expr: &TypeExpr, todo: &mut Vec<PredKey>| {
        expr.walk(&mut |part| match part {
            TypeExpr::Named(id, _) if id.module == module => todo.push(id.key),
            _ => {}
        });
    };
    let mut formulas: Vec<&Formula> = program.points.iter().map(|point| &point.formula).collect();
    for (&key, definition) in &program.definitions {
        todo.extend(definition.property.map(|_| key));
        formulas.extend(definition.assertions.iter().flat_map(|a| [&a.compat, &a.pre, &a.post]));
    }
    for literal in formulas.into_iter().flat_map(Formula::literals) {
        if let Some((_, expr)) = type_of_goal(&literal.goal) {
            mention(&expr, &mut todo);
        }
    }
    let mut seen = BTreeSet::new();
    let mut grammars = BTreeMap::new();
    while let Some(key) = todo.pop() {
        if seen.insert(key)
            && let Some(definition) = program.definitions.get(&key)
            && let Ok(grammar) = grammar_of(module, definition)
        {
            mention(&grammar, &mut todo);
            grammars.insert(key, grammar);
        }
    }
    grammars
}

fn erase_assertion(assertion: &mut Assertion) {
    assertion.span = Span::default();
    assertion.comp.iter_mut().for_each(|property| property.span = Span::default());
    [&mut assertion.compat, &mut assertion.pre, &mut assertion.post]
        .into_iter()
        .for_each(erase_formula);
}

fn erase_formula(formula: &mut Formula) {
    match formula {
        Formula::Literal(literal) => {
            literal.span = Span::default();
            erase_goal(&mut literal.goal);
        }
        Formula::And(parts) | Formula::Or(parts) => parts.iter_mut().for_each(erase_formula),
    }
}

fn erase_goal(goal: &mut Goal) {
    match goal {
        Goal::Call(call) => call.span = Span::default(),
        Goal::Meta { span, .. } | Goal::FindAll { span, .. } => *span = Span::default(),
        _ => {}
    }
    goal.children_mut().into_iter().for_each(erase_goal);
}
