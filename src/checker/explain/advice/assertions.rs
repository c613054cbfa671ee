//! The assertions that exports may lack: a type for each argument that holds the module's terms.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::changes::{Change, Claim, insertion};
use super::inputs::{inputs, left_unbound};
use super::{OtherModule, Trial};
use crate::base::ir::{Callee, Closure, Goal, PredId, PredKey, Symbol, Term, Var};
use crate::checker::analysis::{Contract, TestKind};
use crate::checker::explain::Subject;
use crate::checker::explain::flow::{Class, Flow};
use crate::checker::types::{Functor, TypeId, TypePrinter, Types};
use crate::front::resolve::{AssertionKind, Program};

/// The type that each class of terms is meant to have.
type IntendedTypes = FxHashMap<Class, TypeId>;

/// The assertions to try on the module as a trial has left it. The second list holds a
/// postcondition for each precondition, in case that does harm.
pub fn changes(
    subject: &Subject,
    trial: &Trial,
    others: &[OtherModule],
) -> (Vec<Change>, Vec<Change>) {
    let Trial { program, stages, .. } = trial;
    let (module, findings) = (program.linkage.module, &stages.analysis.findings);
    let flow = Flow::of(&[program], subject.imports);
    let mut types = stages.analysis.working_types();
    let intended = intended_types(trial, &flow, &mut types);
    let type_of =
        |key, position| intended.get(&flow.argument(PredId { module, key }, position)?).copied();
    let inputs = inputs(trial, &flow, &|class| intended.contains_key(&class));
    let clients = others.iter().filter(|it| it.is_client);
    let outputs = BTreeSet::from_iter(clients.flat_map(|it| left_unbound(&it.parsed)));
    let mut printer = TypePrinter::new(&mut types);

    let (mut first, mut fallbacks) = (Vec::new(), Vec::new());
    for &key in &stages.analysis.exports {
        let (Some(found), Some(definition)) =
            (findings.predicates.get(&key), subject.program.definitions.get(&key))
        else {
            continue;
        };
        let is_editable =
            insertion(subject, definition.span, "").is_some() && !definition.clauses.is_empty();
        let Some(exits) =
            found.outer_success.as_ref().filter(|_| is_editable && definition.property.is_none())
        else {
            continue;
        };
        let has_shape: Vec<bool> =
            exits.iter().map(|&ty| !printer.types.rules(ty).is_empty()).collect();
        let is_built = |position: usize| {
            has_shape[position]
                && !inputs.contains(&(key, position))
                && type_of(key, position).is_some()
        };
        // A type test answers for any term, and the preconditions of two `entry` assertions are
        // alternatives.
        let takes_precondition = !key.name.as_str().starts_with("is_")
            && definition.assertions.iter().all(|it| it.kind != AssertionKind::Entry);
        for (position, &exit) in exits.iter().enumerate() {
            let Some(ty) = type_of(key, position) else { continue };
            let Some(literal) = printer.named_literal(ty, Var(position as u32).into()) else {
                continue;
            };
            let change = |claim| Change::Assert {
                predicate: key,
                position,
                claim,
                literal: literal.clone(),
            };
            let is_given =
                found.calls.iter().all(|call| printer.types.is_subtype(call[position].0, ty));
            let claim = match inputs.contains(&(key, position)) {
                _ if is_given => continue,
                _ if outputs.contains(&(key, position)) => None,
                _ if !takes_precondition
                    || is_declared_output(&found.conditions.contract, position) =>
                {
                    None
                }
                true => Some(Claim::Input),
                // By convention, inputs come before outputs.
                false => (position + 1..exits.len()).any(is_built).then_some(Claim::LikelyInput),
            };
            let may_be_ill_formed =
                printer.types.content(ty).own && !printer.types.is_subtype(exit, ty);
            let on_exit = may_be_ill_formed.then(|| change(Claim::Output));
            first.extend(claim.map(change));
            // A guess about an argument with a shape stands only where a postcondition would not do.
            match claim {
                Some(Claim::LikelyInput) if has_shape[position] => first.extend(on_exit),
                Some(_) => fallbacks.extend(on_exit),
                None => first.extend(on_exit),
            }
        }
    }
    (first, fallbacks)
}

/// The kind of assertion in which to add a precondition. That of a `pred` would bind the module's own
/// calls too, and would be a mere alternative to another.
pub fn precondition_kind(program: &Program, key: PredKey) -> &'static str {
    fn names(term: &Term, callee: Callee) -> bool {
        matches!(term, Term::Closure(it) if matches!(**it, Closure::Known { callee: named, .. } if named == callee))
            || term.children().any(|child| names(child, callee))
    }
    let callee = Callee::Defined(PredId { module: program.linkage.module, key });
    let mut kinds = program.definitions[&key].assertions.iter().map(|it| it.kind);
    let mut needs_entry =
        kinds.any(|kind| matches!(kind, AssertionKind::Pred | AssertionKind::Calls));
    for clause in
        program.definitions.values().flat_map(|it| &it.clauses).chain(&program.initialization)
    {
        clause.body.walk(&mut |goal| {
            needs_entry |= matches!(goal, Goal::Call(call) if call.callee == callee)
                || goal.terms().into_iter().any(|term| names(term, callee));
        });
    }
    if needs_entry { "entry" } else { "pred" }
}

/// Whether the assertions let the argument be unbound, or describe it only at the exit.
fn is_declared_output(contract: &Contract, position: usize) -> bool {
    let is_argument = |term: &Term| term.as_var() == Some(Var(position as u32));
    let at_exit = contract.tests_at_exit();
    let (mut is_on_entry, mut is_on_exit) = (false, false);
    for (index, test) in contract.tests.iter().enumerate() {
        match &test.kind {
            TestKind::Unbound(term) if is_argument(term) => return true,
            TestKind::Type(term, _) if is_argument(term) && at_exit.contains(&index) => {
                is_on_exit = true
            }
            TestKind::Type(term, _) if is_argument(term) => is_on_entry = true,
            _ => {}
        }
    }
    is_on_exit && !is_on_entry
}

/// Spreads the types of the module's assertions over its classes: to those of the arguments that they
/// describe, to those that hold their hidden functors, and from there to the subterms.
fn intended_types(trial: &Trial, flow: &Flow, types: &mut Types) -> IntendedTypes {
    let module = trial.program.linkage.module;
    let (mut todo, mut asserted) = (Vec::new(), BTreeSet::new());
    for (&key, findings) in &trial.stages.analysis.findings.predicates {
        for test in &findings.conditions.contract.tests {
            if let TestKind::Type(Term::Var(var), ty) = test.kind {
                todo.extend(
                    flow.argument(PredId { module, key }, var.index()).map(|class| (class, ty)),
                );
                asserted.extend(types.reachable(ty));
            }
        }
    }
    let symbol = |types: &Types, functor| match types.functor(functor) {
        Functor::Symbol(symbol) => Some(*symbol),
        _ => None,
    };
    for ty in asserted {
        let own = types.rules(ty).iter().filter(|rule| types.is_own(rule.functor));
        let own: Vec<Symbol> = own.filter_map(|rule| symbol(types, rule.functor)).collect();
        let holders =
            flow.classes().filter(|&class| own.iter().any(|it| flow.functors(class).contains(it)));
        todo.extend(holders.map(|class| (class, ty)));
    }

    let mut found = BTreeSet::new();
    while let Some((class, ty)) = todo.pop() {
        // `term` and `nonvar` say nothing of what is meant.
        if matches!(ty, TypeId::ANY | TypeId::NONVAR) || !found.insert((class, ty)) {
            continue;
        }
        for rule in types.rules(ty) {
            let Some(functor) = symbol(types, rule.functor) else { continue };
            let parts = rule.args.iter().enumerate();
            todo.extend(parts.filter_map(|(position, &part)| {
                Some((flow.field(class, functor, position)?, part))
            }));
        }
    }

    let mut intended = IntendedTypes::default();
    for group in Vec::from_iter(found).chunk_by(|a, b| a.0 == b.0) {
        let widest =
            group.iter().find(|(_, wide)| group.iter().all(|&(_, ty)| types.is_subtype(ty, *wide)));
        intended.extend(widest.copied());
    }
    let element = |class| Some((class, *intended.get(&flow.field(class, Symbol::cons(), 0)?)?));
    for (class, element) in Vec::from_iter(flow.classes().filter_map(element)) {
        intended.entry(class).or_insert_with(|| types.list_of(element));
    }
    intended
}
