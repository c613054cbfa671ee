//! Findings as diagnostics.

use std::cell::LazyCell;
use std::collections::BTreeMap;

use super::caught::CaughtErrors;
use super::interpret::Modules;
use super::rules::*;
use super::{
    Blame, Claim, ConditionResult, Findings, PredicateFindings, Side, SiteFindings, Test, TestKind,
};
use crate::base::Span;
use crate::base::diagnostics::Diagnostic;
use crate::base::ir::{Callee, Kinds, PredId, PredKey};
use crate::base::syntax::show_term;
use crate::checker::types::{TypeExpr, TypeId, TypePrinter, Types, grammar_of};
use crate::front::resolve::{Definition, Program, Status};

/// The most properties of one precondition that are compared in pairs.
const MAX_COMPARED: usize = 64;

/// Warns of each `regtype` whose clauses are not a regular type.
pub fn irregular_types(modules: &mut Modules, types: &mut Types) -> Vec<Diagnostic> {
    let program = modules.program;
    let module = program.linkage.module;
    let mut diagnostics = Vec::new();
    for (&key, definition) in &program.definitions {
        let Some(declaration) = definition.property.filter(|p| p.is_regtype) else { continue };
        if program.incomplete || definition.traits.missing {
            continue;
        }
        let (span, reason) = match grammar_of(module, definition) {
            Err(irregularity) => (irregularity.span, irregularity.reason),
            Ok(_) => {
                let parameters = vec![TypeExpr::Kinds(Kinds::ANY); key.arity as usize - 1];
                let name = TypeExpr::Named(PredId { module, key }, parameters);
                if modules.is_type(types, &name) {
                    continue;
                }
                (definition.span, "it uses a predicate that is not a regular type")
            }
        };
        let message = format!("`{key}` is not a regular type: {reason}");
        let diagnostic = IRREGULAR_REGTYPE.at(span, message);
        diagnostics.push(
            diagnostic
                .with_related(declaration.span, "declared a regtype here")
                .with_help("it is run as a plain property; declare it with `:- prop`"),
        );
    }
    diagnostics
}

/// Warns of each precondition with two properties that exclude each other. Without this, only the
/// calls would be reported, and not the assertion that is at fault.
pub fn impossible_preconditions(modules: &mut Modules, types: &mut Types) -> Vec<Diagnostic> {
    let program = modules.program;
    let mut diagnostics = Vec::new();
    let asserted = program.definitions.iter().filter(|(_, it)| !it.assertions.is_empty());
    for (&key, _) in asserted.filter(|_| !program.incomplete) {
        let contract = modules.contract(types, PredId { module: program.linkage.module, key });
        for (_, check) in contract
            .entry_conditions
            .iter()
            .flat_map(|entry_condition| &entry_condition.alternatives)
        {
            let tests = check.conjuncts().into_iter().map(|index| &contract.tests[index]);
            let tests: Vec<&Test> = tests.filter(|it| !it.is_compat).take(MAX_COMPARED).collect();
            let mut pairs = tests.iter().flat_map(|a| tests.iter().map(move |b| (a, b)));
            let Some((a, b)) = pairs.find(|(a, b)| excludes(&a.kind, &b.kind, types)) else {
                continue;
            };
            let [first, second] = [a, b].map(|it| show_term(&it.literal.written, &it.var_names));
            let message = format!("no call of `{key}` can meet both `{first}` and `{second}`");
            let mut diagnostic = IMPOSSIBLE_PRECONDITION.at(a.assertion, message);
            diagnostic.help = matches!(a.kind, TestKind::Unbound(_))
                .then(|| "the type of an output belongs after `=>`".into());
            diagnostics.push(diagnostic);
        }
    }
    diagnostics
}

fn excludes(first: &TestKind, second: &TestKind, types: &mut Types) -> bool {
    match (first, second) {
        (TestKind::Unbound(a), &TestKind::Type(ref b, ty)) => a == b && !types.may_be_unbound(ty),
        (&TestKind::Type(ref a, one), &TestKind::Type(ref b, other)) => {
            a == b && one != other && types.is_disjoint(one, other)
        }
        _ => false,
    }
}

pub fn out_of_budget(program: &Program) -> Diagnostic {
    let start = Span { line: 1, ..Span::default() };
    let module = program.linkage.module.name();
    ANALYSIS_BUDGET.at(start, format!("the analysis of `{module}` gave up, so every check stays"))
}

pub fn findings(program: &Program, findings: &Findings, types: &mut Types) -> Vec<Diagnostic> {
    let mut printer = TypePrinter::new(types);
    let mut diagnostics = Vec::new();
    let caught = LazyCell::new(|| CaughtErrors::of(program));
    for (&(span, callee), site) in &findings.sites {
        let error = refutation(&site.entry_conditions).filter(|_| callee.is_standard());
        if !error.is_some_and(|blame| caught.includes(span, blame.found, printer.types)) {
            diagnostics.extend(at_site(span, callee, site, findings, &mut printer));
        }
    }
    for (&key, predicate) in &findings.predicates {
        if let Some(definition) = program.definitions.get(&key) {
            false_preconditions(key, predicate, &mut printer, &mut diagnostics);
            in_predicate(key, definition, predicate, &mut printer, &mut diagnostics);
        }
    }
    for point in &findings.points {
        if let Some(entry_condition) = point.contract.entry_conditions.first()
            && entry_condition.policy.status != Status::False
            && let Some(blame) = refutation(point.entry_condition(Side::Inner, 0))
        {
            let message = format!("this check cannot hold: {}", mismatch(blame, &mut printer));
            diagnostics.push(FALSE_CHECK.at(entry_condition.span, message));
        }
    }
    diagnostics.retain(|diagnostic| diagnostic.span != Span::default());
    diagnostics.sort_by_key(|diagnostic| diagnostic.span);
    diagnostics.dedup_by(|a, b| (a.span, a.code) == (b.span, b.code));
    diagnostics
}

/// Whether every term of the type has a hidden functor.
pub fn is_all_hidden(types: &Types, ty: TypeId) -> bool {
    let rules = types.rules(ty);
    let is_hidden = |functor| {
        let functor = types.functor(functor);
        functor.owner().is_some() && !functor.is_closure()
    };
    types.kinds(ty) == Kinds::NONE
        && !rules.is_empty()
        && rules.iter().all(|it| is_hidden(it.functor))
}

/// Why the condition is false, if it is.
fn refutation(outcome: &ConditionResult) -> Option<&Blame> {
    outcome.blame.as_deref().filter(|_| outcome.is_false())
}

fn mismatch(blame: &Blame, printer: &mut TypePrinter) -> String {
    match blame.found {
        Some(found) => {
            let found = printer.describe_mismatch(found, blame.expected_type);
            format!("expected {}, found {found}", blame.expected)
        }
        None => format!("{} has no solution", blame.expected),
    }
}

fn at_site(
    span: Span,
    callee: Callee,
    site: &SiteFindings,
    findings: &Findings,
    printer: &mut TypePrinter,
) -> Option<Diagnostic> {
    let key = callee.key();
    if let Some(blame) = refutation(&site.entry_conditions) {
        let mismatch = mismatch(blame, printer);
        let Callee::Defined(id) = callee else {
            let message = format!("this call to `{key}` always raises an error: {mismatch}");
            let mut diagnostic = FALSE_CALL.at(span, message);
            diagnostic.help = blame.found.filter(|&ty| is_all_hidden(printer.types, ty)).map(|_| {
                "`:- hide` keeps built-ins from opening a term, in its own module too; match it with a pattern".into()
            });
            return Some(diagnostic);
        };
        let message = format!("this call violates the precondition of `{key}`: {mismatch}");
        let own = findings.predicates.get(&key).filter(|_| id.module == printer.types.home());
        let entry_condition = own.and_then(|own| own.conditions.contract.entry_conditions.last());
        let mut diagnostic = FALSE_CALL.at(span, message);
        diagnostic.help = assertion_hint(id, blame, printer);
        return Some(match entry_condition {
            Some(entry_condition) => {
                diagnostic.with_related(entry_condition.span, "the precondition")
            }
            None => diagnostic,
        });
    }
    // A name with a `$` is the compiler's, not the author's.
    let is_dead = site.is_tried && !site.succeeds && !site.may_be_meant_to_fail;
    (is_dead && !key.name.as_str().contains('$')).then(|| {
        let reason = match callee {
            Callee::Builtin(_) => "",
            _ => ": its arguments fit none of that predicate's solutions",
        };
        NEVER_SUCCEEDS.at(span, format!("this call to `{key}` can never succeed{reason}"))
    })
}

/// Help that points from a false call to the callee's assertion. If that is at fault, every client
/// of its module gets the same error.
fn assertion_hint(callee: PredId, blame: &Blame, printer: &mut TypePrinter) -> Option<String> {
    if callee.module.is_standard() {
        return None;
    }
    let is_own = callee.module == printer.types.home();
    let place = if is_own { String::new() } else { format!(" in {}", callee.module.path()) };
    if blame.found.is_some_and(|found| printer.describe(found) == "var") {
        return Some(format!(
            "if that is an output, the assertion{place} should describe it after `=>`"
        ));
    }
    (!is_own).then(|| format!("the assertion is{place}"))
}

/// Reports the entry conditions that no call from another module can meet. A call in the text is
/// reported at its own site.
fn false_preconditions(
    key: PredKey,
    predicate: &PredicateFindings,
    printer: &mut TypePrinter,
    diagnostics: &mut Vec<Diagnostic>,
) {
    let conditions = &predicate.conditions;
    for (index, entry_condition) in conditions.contract.entry_conditions.iter().enumerate() {
        if let Some(blame) = refutation(conditions.entry_condition(Side::Outer, index))
            && !conditions.entry_condition(Side::Inner, index).may_hold
        {
            let mismatch = mismatch(blame, printer);
            let message = format!("no call of `{key}` can meet its precondition: {mismatch}");
            diagnostics.push(FALSE_PRECONDITION.at(entry_condition.span, message));
        }
    }
}

/// Merges `impossible-precondition` into a `false-precondition` on the same assertion. The error
/// stays, with the warning's message and help.
pub fn join_preconditions(diagnostics: &mut Vec<Diagnostic>) {
    let is_warning = |it: &mut Diagnostic| it.code == IMPOSSIBLE_PRECONDITION.code;
    let mut warnings: BTreeMap<Span, Diagnostic> =
        diagnostics.extract_if(.., is_warning).map(|it| (it.span, it)).collect();
    for error in diagnostics.iter_mut().filter(|it| it.code == FALSE_PRECONDITION.code) {
        if let Some(Diagnostic { message, help, .. }) = warnings.remove(&error.span) {
            (error.message, error.help) = (message, help);
        }
    }
    diagnostics.extend(warnings.into_values());
}

fn in_predicate(
    key: PredKey,
    definition: &Definition,
    predicate: &PredicateFindings,
    printer: &mut TypePrinter,
    diagnostics: &mut Vec<Diagnostic>,
) {
    let conditions = &predicate.conditions;
    for (index, exit_condition) in conditions.contract.exit_conditions.iter().enumerate() {
        if !matches!(exit_condition.claim, Claim::AtExit(..)) {
            continue;
        }
        if let Some(blame) = refutation(&conditions.exit_conditions[index]) {
            let mismatch = mismatch(blame, printer);
            let message = format!("the postcondition of `{key}` cannot hold: {mismatch}");
            let diagnostic = FALSE_POSTCONDITION.at(exit_condition.span, message);
            diagnostics.push(diagnostic.with_related(blame.span, "at the exit of this clause"));
            continue;
        }
        for (clause, findings) in definition.clauses.iter().zip(&predicate.clauses) {
            if let Some(blame) = refutation(&findings.exit_conditions[index]) {
                let mismatch = mismatch(blame, printer);
                let message =
                    format!("this clause breaks the postcondition of `{key}`: {mismatch}");
                let diagnostic = CLAUSE_BREAKS_POSTCONDITION.at(clause.span, message);
                diagnostics.push(diagnostic.with_related(exit_condition.span, "the postcondition"));
            }
        }
    }
    for (clause, findings) in definition.clauses.iter().zip(&predicate.clauses) {
        if let Some(ty) = findings.misses.filter(|_| !findings.fits_a_call)
            && !definition.traits.auxiliary
        {
            let ty = printer.describe(ty);
            let message =
                format!("this clause of `{key}` can never succeed: its head fits no `{ty}`");
            diagnostics.push(NEVER_SUCCEEDS.at(clause.span, message));
        }
    }
}
