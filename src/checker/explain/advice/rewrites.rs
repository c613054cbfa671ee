//! The changes that edit the module's clauses or its exports.

use std::collections::BTreeSet;

use super::Sandbox;
use super::changes::{Change, insertion};
use crate::base::diagnostics::{Edit, Mend};
use crate::base::ir::{Call, Callee, Clause, Goal, PredId, PredKey, Symbol, Term, Var};
use crate::base::syntax::{
    TokenClass, quote_atom, remove_item, replace_atom, show_term, tokens_in,
};
use crate::base::{Name, Route, Span};
use crate::checker::analysis::{Side, TestKind};
use crate::checker::explain::inferred::argument_names;
use crate::checker::explain::misfits::{sources, wrong_constructor};
use crate::checker::explain::{Subject, place};
use crate::checker::types::{Functor, Misfit, TypeId, Types};
use crate::front::resolve::Definition;

pub fn changes(
    subject: &Subject,
    sandbox: &mut dyn Sandbox,
    obstacles: &mut Vec<String>,
) -> Vec<Change> {
    let mut changes = constructors(subject);
    changes.extend(unexported_types(subject, sandbox, obstacles));
    for (&key, definition) in &subject.program.definitions {
        changes.extend(recursion_in_helper(subject, key, definition));
        let clauses = definition.clauses.iter().zip(&definition.var_names);
        changes
            .extend(clauses.filter_map(|(clause, names)| {
                hole_filled_first(subject, clause, names, obstacles)
            }));
    }
    changes
}

fn rewrite(title: String, reason: String, edits: Vec<Edit>) -> Change {
    Change::Rewrite { mend: Mend::suggested(title, edits), reason }
}

fn text_at<'s>(subject: &'s Subject, span: Span) -> &'s str {
    &subject.parsed.text_around(span)[span.start as usize..span.end as usize]
}

/// Replaces a constructor that a type lacks by the one that the type has and nothing builds.
fn constructors(subject: &Subject) -> Vec<Change> {
    let mut types = subject.stages.analysis.working_types();
    let mut changes = Vec::new();
    for (&key, findings) in &subject.stages.analysis.findings.predicates {
        for (index, test) in findings.conditions.contract.tests.iter().enumerate() {
            let found =
                findings.conditions.test(Side::Inner, index).blame.as_ref().and_then(|it| it.found);
            let (&TestKind::Type(_, expected), Some(found)) = (&test.kind, found) else { continue };
            for misfit in types.misfits(found, expected) {
                let Some(wrong) = wrong_constructor(&types, &misfit) else { continue };
                let is_built = |functor| !sources(subject, key, test, functor).is_empty();
                let Some(meant) = meant_constructor(&mut types, &misfit, &is_built) else {
                    continue;
                };
                let mut spans = sources(subject, key, test, wrong);
                spans.retain(|&span| text_at(subject, span) == quote_atom(wrong.name.as_str()));
                let edits = Vec::from_iter(
                    spans.iter().map(|&span| Edit::replace(span, quote_atom(meant.as_str()))),
                );
                let (old, new) =
                    (format!("{}/{}", wrong.name, wrong.arity), format!("{meant}/{}", wrong.arity));
                let reason = format!(
                    "The type has no `{old}`, and nothing builds its `{new}`. Write that instead, or else add \
                     `{old}` to the type."
                );
                let change = rewrite(format!("Replace `{old}` with `{new}`"), reason, edits);
                if !spans.is_empty() && !changes.contains(&change) {
                    changes.push(change);
                }
            }
        }
    }
    changes
}

/// The name of the only constructor of the expected type that takes the misfit's arguments, and is
/// not built.
fn meant_constructor(
    types: &mut Types,
    misfit: &Misfit,
    is_built: &dyn Fn(Symbol) -> bool,
) -> Option<Name> {
    let args: Vec<TypeId> = types.rules(misfit.found).first()?.args.to_vec();
    let mut names = Vec::new();
    for rule in
        types.node(misfit.expected).rules.iter().filter(|rule| rule.args.len() == args.len())
    {
        if let Functor::Symbol(symbol) = *types.functor(rule.functor)
            && !args
                .iter()
                .zip(&rule.args)
                .any(|(&found, &expected)| types.is_disjoint(found, expected))
            && !matches!(symbol.name.as_str(), "." | "[]")
            && !is_built(symbol)
        {
            names.push(symbol.name);
        }
    }
    names.pop().filter(|_| names.is_empty())
}

/// Stops exporting a regular type that has holes where another has hidden terms, unless a client
/// names it.
fn unexported_types(
    subject: &Subject,
    sandbox: &mut dyn Sandbox,
    obstacles: &mut Vec<String>,
) -> Vec<Change> {
    let analysis = &subject.stages.analysis;
    let mut types = analysis.working_types();
    let declared = Vec::from_iter(types.declared().map(|(ty, _)| ty));
    let mut changes = Vec::new();
    for export in subject
        .parsed
        .exports
        .iter()
        .flatten()
        .filter(|it| analysis.regular_types.contains(&it.key))
    {
        let key = export.key;
        let exits =
            analysis.findings.predicates.get(&key).and_then(|it| it.outer_success.as_ref()?.last());
        let rules = exits.map(|&exit| types.rules(exit).to_vec()).unwrap_or_default();
        let is_ill_formed = rules.iter().any(|rule| {
            let alone = types.of_rule(rule.functor, &rule.args);
            let is_shared = |types: &Types, ty| !types.node(ty).rules_for(rule.functor).is_empty();
            types.is_own(rule.functor)
                && declared.iter().any(|&ty| is_shared(&types, ty) && !types.is_subtype(alone, ty))
        });
        if !is_ill_formed {
            continue;
        }
        let cause = format!("A client can call the exported type `{key}` to make ill-formed terms");
        let user =
            sandbox.other_modules(&[]).into_iter().filter(|it| it.is_client).find(|client| {
                let mut sources = client.parsed.sources.iter();
                sources.any(|it| {
                    tokens_in(it.text.as_str(), Span::WHOLE_FILE)
                        .any(|token| token.is_atom(key.name.as_str()))
                })
            });
        match (user, remove_item(subject.parsed.text_around(export.span), export.span)) {
            (Some(user), _) => obstacles.push(format!(
                "{cause}, but {} uses it, so it has to stay exported.",
                user.parsed.id.path()
            )),
            (None, Some(edits)) => changes.push(rewrite(
                format!("Do not export `{key}`"),
                format!("{cause}. Do not export it."),
                edits,
            )),
            (None, None) => {}
        }
    }
    changes
}

/// Moves the clauses of a recursive export to a helper, if its own calls have to run a property.
fn recursion_in_helper(subject: &Subject, key: PredKey, definition: &Definition) -> Option<Change> {
    let conditions = &subject.stages.analysis.findings.predicates.get(&key)?.conditions;
    let mut tests = conditions.contract.entry_conditions.iter().flat_map(|it| it.check().tests());
    let runs = |index: usize| {
        matches!(conditions.contract.tests[index].kind, TestKind::Opaque)
            && conditions.test(Side::Inner, index).may_fail
    };
    if !tests.any(runs) || definition.traits.dynamic || definition.traits.multifile {
        return None;
    }
    let callee = Callee::Defined(PredId { module: subject.parsed.id, key });
    let mut spans = BTreeSet::from_iter(definition.clauses.iter().map(|clause| clause.span));
    let heads = spans.len();
    for clause in &definition.clauses {
        clause.body.walk(&mut |goal| match goal {
            Goal::Call(call) if call.callee == callee => _ = spans.insert(call.span),
            _ => {}
        });
    }
    if spans.len() == heads {
        return None;
    }
    let mut names = (1..).map(|count| Name::new(&format!("{}{}", key.name, "_".repeat(count))));
    let helper = names.find(|&name| subject.scope.lookup(PredKey { name, ..key }).is_none())?;
    let args = Vec::from_iter((0..key.arity).map(|index| Term::Var(Var(index))));
    let [head, body] = [key.name, helper].map(|name| {
        show_term(&Term::compound(name, args.clone()), &argument_names(key, definition))
    });
    let renamed = spans.into_iter().map(|span| {
        replace_atom(subject.parsed.text_around(span), span, key.name.as_str(), helper.as_str())
    });
    let wrapper = insertion(subject, definition.span, &format!("{head} :- {body}.\n"));
    let edits = [wrapper].into_iter().chain(renamed).collect::<Option<_>>()?;
    let reason = format!(
        "`{key}` runs its precondition again at each of its own calls. Recurse in a helper."
    );
    Some(rewrite(format!("Recurse in `{helper}/{}`", key.arity), reason, edits))
}

/// Moves the unifications that fill a node's holes before the call that is handed the node.
fn hole_filled_first(
    subject: &Subject,
    clause: &Clause,
    names: &[Name],
    obstacles: &mut Vec<String>,
) -> Option<Change> {
    let goals = clause.body.conjuncts();
    let span_of = |goal: &Goal| match goal {
        Goal::Call(Call { span, .. }) | Goal::Meta { span, .. } => Some(*span),
        _ => None,
    };
    let leaks = subject.stages.analysis.unguarded_leaks();
    let is_handover = |span| {
        leaks.iter().any(|it| {
            it.span == span
                && matches!(it.route, Route::ClosureCall | Route::ImportCall | Route::ComputedGoal)
        })
    };
    let at = goals.iter().position(|goal| span_of(goal).is_some_and(is_handover))?;
    let handover = span_of(&goals[at])?;

    let mut in_nodes = BTreeSet::new();
    let earlier = goals[..=at].iter().flat_map(Goal::terms);
    clause
        .args
        .iter()
        .chain(earlier)
        .for_each(|term| add_vars_in_hidden(term, false, &mut in_nodes));
    let (mut edits, mut moved, mut holes) = (Vec::new(), String::new(), Vec::new());
    for (index, goal) in goals.iter().enumerate().skip(at + 1) {
        // A goal that stays may cut, or bind what a later one needs.
        let Goal::Call(call) = goal else { break };
        let Some(hole) = call
            .args
            .iter()
            .filter_map(Term::as_var)
            .find(|var| in_nodes.contains(var) && is_first_bound_at(clause, *var, index))
        else {
            continue;
        };
        let name = names.get(hole.index()).copied()?;
        if call.callee.key().parts() != ("=", 2) {
            let [call, handover] = [call.span, handover].map(|span| place(subject.program, span));
            obstacles.push(format!(
                "The call on {handover} is handed a node before the goal on {call} binds its `{name}`. Put that goal \
                 first, if the order does not matter otherwise."
            ));
            return None;
        }
        let before = span_of(&goals[index - 1])?;
        let gap = Span { start: before.end, end: call.span.start, ..before };
        let comma = tokens_in(subject.parsed.text_around(gap), gap)
            .find(|it| it.class == TokenClass::Punct(b','))?;
        match text_at(subject, gap).trim() {
            "," => edits.push(Edit::replace(comma.span.to(call.span), "")),
            _ => edits.extend([comma.span, call.span].map(|span| Edit::replace(span, ""))),
        }
        moved += &format!("{}, ", text_at(subject, call.span));
        holes.push(format!("`{name}`"));
    }
    edits.insert(0, Edit::replace(Span { end: handover.start, ..handover }, moved));
    let holes = Some(holes.join(", ")).filter(|holes| !holes.is_empty())?;
    let reason = format!(
        "The call on {} is handed a node with a hole. Bind {holes} first.",
        place(subject.program, handover)
    );
    Some(rewrite(format!("Bind {holes} before the call"), reason, edits))
}

fn add_vars_in_hidden(term: &Term, is_inside: bool, vars: &mut BTreeSet<Var>) {
    let is_inside = is_inside || matches!(term, Term::App(symbol, _) if symbol.owner.is_some());
    vars.extend(term.as_var().filter(|_| is_inside));
    term.children().for_each(|child| add_vars_in_hidden(child, is_inside, vars));
}

/// Whether the variable occurs just once before this goal of the body, and so is still unbound.
fn is_first_bound_at(clause: &Clause, var: Var, index: usize) -> bool {
    let mut count = 0;
    let mut note = |term: &Term| term.for_each_var(&mut |other| count += usize::from(other == var));
    clause.args.iter().for_each(&mut note);
    for goal in &clause.body.conjuncts()[..index] {
        goal.walk(&mut |goal| goal.terms().into_iter().for_each(&mut note));
    }
    count == 1
}
