//! Why a condition is not proved, and why a check is not shallow.

use super::misfits::{describe, describe_sources, sources, wrong_constructor};
use super::{Stages, Subject, comment, place, places};
use crate::base::ir::{PredKey, ViolationKind};
use crate::base::syntax::show_term;
use crate::base::{Route, Span};
use crate::checker::analysis::{
    Blame, Claim, ConditionFindings, ConditionResult, Leak, Side, Test, TestKind, unary_property,
};
use crate::checker::instrument::{Proof, RuntimeCost, Verdict};
use crate::checker::specialize::{TestForm, Traversal};
use crate::checker::types::{Functor, FunctorId, Misfit, TypeId, TypePrinter};
use crate::front::resolve::Program;

/// The most tests, misfits or leaks that are described for one condition.
const MAX_SHOWN: usize = 3;

/// A condition's verdict, and the reasons for it, as Prolog comments. `described` holds the types
/// whose leaks an earlier condition has listed.
pub fn condition_text(
    subject: &Subject,
    verdict: &Verdict,
    printer: &mut TypePrinter,
    described: &mut Vec<TypeId>,
) -> String {
    let &Subject { program, stages, .. } = subject;
    let proof = match verdict.proof {
        Proof::Checked => "checked",
        Proof::False => "false",
        Proof::Check => "check",
        Proof::Trust => "trust",
    };
    let runtime = match verdict.runtime {
        RuntimeCost::None => String::new(),
        _ => format!(", {}", verdict.cost_name()),
    };
    let (place, kind) = (place(program, verdict.span), verdict.kind.as_str());
    let mut text = comment(&format!(
        "{place}: {} {kind} {}: {proof}{runtime}",
        verdict.predicate, verdict.text
    ));
    let mut reasons = Reasons { subject, program, stages, printer, described, lines: Vec::new() };
    reasons.of_verdict(verdict);
    reasons.lines.dedup();
    reasons.lines.extend(verdict.walk.iter().map(super::walks::describe_walk));
    text.extend(reasons.lines.iter().map(|line| comment(&format!("    {line}"))));
    text
}

struct Reasons<'a, 'p, 't> {
    subject: &'a Subject<'a>,
    program: &'a Program,
    stages: &'a Stages,
    printer: &'p mut TypePrinter<'t>,
    described: &'p mut Vec<TypeId>,
    lines: Vec<String>,
}

impl Reasons<'_, '_, '_> {
    fn of_verdict(&mut self, verdict: &Verdict) {
        if matches!(verdict.proof, Proof::Checked | Proof::Trust) {
            return;
        }
        let findings = &self.stages.analysis.findings;
        if !self.stages.analysis.is_complete {
            return self.lines.push("The analysis did not cover the module.".to_owned());
        }
        let own = findings.predicates.get(&verdict.predicate).map(|found| &found.conditions);
        // The variables of a program point are not the arguments of its predicate.
        let key = Some(verdict.predicate).filter(|_| verdict.kind != ViolationKind::Check);
        for conditions in own.into_iter().chain(&findings.points) {
            let contract = &conditions.contract;
            for (index, entry_condition) in contract.entry_conditions.iter().enumerate() {
                if (entry_condition.span, entry_condition.kind) == (verdict.span, verdict.kind) {
                    let (outcome, tests) = (
                        conditions.entry_condition(Side::Inner, index),
                        entry_condition.check().tests(),
                    );
                    self.unproved(key, conditions, outcome, tests, "the call on");
                    if verdict.exported {
                        self.outer_tests(verdict, conditions, &entry_condition.check().tests());
                    }
                }
            }
            for (exit_condition, outcome) in
                contract.exit_conditions.iter().zip(&conditions.exit_conditions)
            {
                match &exit_condition.claim {
                    _ if exit_condition.span != verdict.span => {}
                    Claim::AtExit(kind, check) if *kind == verdict.kind => {
                        self.unproved(
                            key,
                            conditions,
                            outcome,
                            check.tests(),
                            "the exit of the clause on",
                        );
                    }
                    _ => {}
                }
            }
        }
        if self.lines.is_empty() && verdict.kind == ViolationKind::Comp {
            self.lines.push("The clauses' heads, first tests and cuts do not show it.".to_owned());
        }
    }

    /// Says where the proof of a condition is lost, and what each of its tests may meet there.
    fn unproved(
        &mut self,
        key: Option<PredKey>,
        conditions: &ConditionFindings,
        outcome: &ConditionResult,
        tests: Vec<usize>,
        occasion: &str,
    ) {
        let Some(first) = outcome.blame.as_deref() else { return };
        let blamed = tests.into_iter().filter_map(|index| {
            Some((
                Some(&conditions.contract.tests[index]),
                conditions.test(Side::Inner, index).blame.as_deref()?,
            ))
        });
        let mut blamed = Vec::from_iter(blamed.take(MAX_SHOWN));
        blamed.extend(blamed.is_empty().then_some((None, first)));
        for (test, Blame { span, expected, expected_type, found }) in blamed {
            let place = place(self.program, *span);
            let Some(found) = *found else {
                self.lines.push(format!(
                    "{expected} is no regular type, so it has to run at {occasion} {place}."
                ));
                continue;
            };
            let lost = format!("The proof of {expected} is lost at {occasion} {place}");
            let misfits =
                expected_type.map(|ty| self.printer.types.misfits(found, ty)).unwrap_or_default();
            if misfits
                .iter()
                .all(|it| it.within.is_none() && self.printer.types.rules(it.found).is_empty())
            {
                self.lines
                    .push(format!("{lost}, where the term is `{}`.", self.printer.describe(found)));
                continue;
            }
            self.lines.push(format!("{lost}:"));
            for misfit in misfits.iter().take(MAX_SHOWN) {
                let functor = wrong_constructor(self.printer.types, misfit);
                let sources = key
                    .zip(test)
                    .zip(functor)
                    .map(|((key, test), functor)| sources(self.subject, key, test, functor));
                let sources = describe_sources(self.subject, &sources.unwrap_or_default());
                self.lines.push(format!("  {}.{sources}", describe(misfit, self.printer)));
            }
        }
        if let Some(span) = self.stages.analysis.findings.computed_goal {
            self.computed_goal(span);
        }
    }

    fn computed_goal(&mut self, span: Span) {
        let place = place(self.program, span);
        let line =
            format!("The goal on {place} may be any predicate of the module, with any arguments.");
        if !self.lines.contains(&line) {
            self.lines.push(line);
        }
    }

    fn outer_tests(&mut self, verdict: &Verdict, conditions: &ConditionFindings, tests: &[usize]) {
        let Some(forms) = self.stages.specialized.predicates.get(&verdict.predicate) else {
            return;
        };
        if verdict.runtime == RuntimeCost::Shallow {
            let guards = tests.iter().filter_map(|&index| match forms[index] {
                TestForm::Type { outer, .. } => Some(outer.guarded?.module),
                TestForm::Guaranteed(_, guard) => guard,
                TestForm::Trivial | TestForm::AsWritten => None,
            });
            self.lines.extend(guards.map(|module| {
                format!("It turns deep if the guard of module `{}` trips.", module.name())
            }));
        }
        if verdict.runtime != RuntimeCost::Deep {
            return;
        }
        for &index in tests {
            let test = &conditions.contract.tests[index];
            match (forms[index], &test.kind) {
                (TestForm::Type { outer, .. }, &TestKind::Type(_, ty))
                    if outer.least_cost().walk > Traversal::Bounded =>
                {
                    self.deep_type(test, ty);
                }
                (TestForm::AsWritten, TestKind::Opaque) => self.deep_property(test),
                _ => {}
            }
        }
        if self.lines.is_empty() {
            self.lines.push("The module's own calls are checked in full in this mode.".to_owned());
        }
    }

    fn deep_type(&mut self, test: &Test, ty: TypeId) {
        let literal = show_term(&test.literal.written, &test.var_names);
        if self.described.contains(&ty) {
            return self.lines.push(format!("`{literal}` stays deep, for the reasons above."));
        }
        let leaks = self.stages.analysis.unguarded_leaks();
        let mut culprits: Vec<(&Leak, Misfit)> = leaks
            .into_iter()
            .filter_map(|leak| Some((leak, self.ill_formed_part(leak.ty, ty)?)))
            .collect();
        culprits.sort_by_key(|(leak, _)| leak.origin);
        culprits.dedup_by_key(|(leak, _)| leak.origin.line);
        self.described.extend(culprits.first().map(|_| ty));
        self.lines.extend(
            culprits
                .first()
                .map(|_| format!("`{literal}` stays deep, since ill-formed terms may escape:")),
        );
        for (leak, misfit) in culprits.iter().take(MAX_SHOWN) {
            let (route, misfit) = (self.describe_route(leak), describe(misfit, self.printer));
            self.lines.push(format!("  One {route}: {misfit}."));
        }
        if let Some(rest @ [_, ..]) = culprits.get(MAX_SHOWN..) {
            let origins = Vec::from_iter(rest.iter().map(|(leak, _)| leak.origin));
            self.lines.push(format!("  Others come from {}.", places(self.program, &origins)));
        }
        if let Some(span) =
            self.stages.analysis.findings.computed_goal.filter(|_| !culprits.is_empty())
        {
            self.computed_goal(span);
        }
        if culprits.is_empty() {
            let reason = self.walk(ty);
            self.lines.push(format!("`{literal}` {reason}."));
        }
    }

    /// What is wrong with a hidden term in the leak that has a functor of the wanted type without being of that type.
    fn ill_formed_part(&mut self, leaked: TypeId, wanted: TypeId) -> Option<Misfit> {
        let types = &mut *self.printer.types;
        let states = types.reachable(wanted);
        let rules: Vec<_> =
            types.reachable(leaked).into_iter().flat_map(|id| types.rules(id).to_vec()).collect();
        rules.into_iter().find_map(|rule| {
            let part = types.of_rule(rule.functor, &rule.args);
            states.iter().find_map(|&state| {
                let is_shared = types.is_own(rule.functor)
                    && !types.node(state).rules_for(rule.functor).is_empty();
                is_shared.then(|| types.misfits(part, state))?.first().copied()
            })
        })
    }

    fn describe_route(&self, leak: &Leak) -> String {
        let way = match leak.route {
            Route::ExportExit => "leaves the predicate",
            Route::ImportCall => "is passed to another module",
            Route::ClosureCall | Route::OwnClosure | Route::ComputedGoal => {
                "is passed to a closure"
            }
            Route::Throw => "is thrown",
            Route::Database => "goes into a predicate that others can read",
            Route::Multifile => "goes through a multifile predicate",
            Route::Alias => "comes within reach of other code",
        };
        let (origin, exit) = (place(self.program, leak.origin), place(self.program, leak.span));
        if origin == exit {
            format!("{way} on {exit}")
        } else {
            format!("from {origin} {way} on {exit}")
        }
    }

    /// Says why the check of a type traverses the term although no ill-formed term escapes.
    fn walk(&mut self, ty: TypeId) -> String {
        let types = &*self.printer.types;
        let recurs = |id: TypeId, arg: &TypeId| types.reachable(*arg).contains(&id);
        let looping = types.reachable(ty).into_iter().flat_map(|id| {
            types.rules(id).iter().filter(move |rule| rule.args.iter().any(|arg| recurs(id, arg)))
        });
        for rule in looping {
            match types.functor(rule.functor) {
                _ if rule.functor == FunctorId::CONS => {
                    return "descends into a list, and lists cannot be hidden".to_owned();
                }
                Functor::Symbol(symbol) if symbol.owner.is_none() => {
                    let functor = self.printer.indicator(rule.functor);
                    return format!(
                        "descends into `{functor}`, which is not hidden, so any module can build it"
                    );
                }
                Functor::Symbol(symbol) if !types.is_own(rule.functor) => {
                    let owner = symbol.owner.map_or("", |owner| owner.name().as_str());
                    return format!(
                        "stays deep: what module `{owner}` lets out is not known to fit"
                    );
                }
                _ => {}
            }
        }
        "descends into the whole term".to_owned()
    }

    fn deep_property(&mut self, test: &Test) {
        let literal = show_term(&test.literal.written, &test.var_names);
        let analysis = &self.stages.analysis;
        let findings = analysis.guard().map_or(&analysis.findings, |guard| &guard.findings);
        let property = unary_property(&test.literal.goal)
            .and_then(|(id, _)| findings.tracked_properties.iter().position(|&known| known == id))
            .filter(|_| !self.program.hidden.is_empty());
        let Some(property) = property else {
            return self
                .lines
                .push(format!("`{literal}` is no regular type, so it runs as written."));
        };
        let wanted = crate::checker::analysis::PropertySet::of(property);
        let is_compound = |leak: &&Leak| self.printer.types.content(leak.ty).depth > 0;
        let lacking = findings
            .leaks
            .iter()
            .filter(is_compound)
            .find(|leak| !leak.is_subterm && !leak.properties.contains(wanted));
        self.lines.push(match lacking {
            Some(leak) => format!(
                "`{literal}` stays deep: a term {} with no enforced postcondition that gives it, \
                 or the property looks at variables or at the database.",
                self.describe_route(leak)
            ),
            None => format!("`{literal}` stays deep: a hidden subterm may get out on its own."),
        });
    }
}
