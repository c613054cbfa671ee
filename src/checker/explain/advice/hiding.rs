//! The functors that the module could hide without changing what the project does.

use std::collections::BTreeSet;

use super::changes::{Change, insertion};
use super::search::is_deep;
use super::{OtherModule, Sandbox};
use crate::base::ir::{Callee, Clause, Goal, PredKey, Symbol, Term};
use crate::base::syntax::{Ast, Operators};
use crate::base::{Name, Span};
use crate::checker::analysis::TestKind;
use crate::checker::explain::Subject;
use crate::checker::explain::flow::{Flow, Site};
use crate::checker::types::Functor;
use crate::front::parse::terms::{children, key_of};
use crate::front::resolve::Program;

pub fn changes(
    subject: &Subject,
    sandbox: &mut dyn Sandbox,
    obstacles: &mut Vec<String>,
) -> Vec<Change> {
    let declarations =
        subject.program.definitions.values().filter_map(|it| Some(it.property?.span));
    let first = declarations.filter(|&span| insertion(subject, span, "").is_some()).min();
    let functors = public_functors(subject);
    let Some(first) = first.filter(|_| !functors.is_empty()) else { return Vec::new() };

    let others = sandbox.other_modules(&Vec::from_iter(functors.iter().map(|it| it.name)));
    let programs = Vec::from_iter(others.iter().map(|it| &it.program).chain([subject.program]));
    let flow = Flow::of(&programs, subject.imports);
    let place = |site: Site| {
        let program = programs
            .iter()
            .find(|it| it.linkage.module == site.module)
            .expect("the flow is of these");
        format!("{}:{}", program.linkage.sources[site.span.source.0 as usize], site.span.line)
    };
    let mut changes = Vec::new();
    for functor in functors {
        let key = PredKey { name: functor.name, arity: functor.arity };
        let elsewhere = others.iter().find_map(|other| {
            Some(Site { module: other.parsed.id, span: use_in(other, functor)?, through: None })
        });
        let in_library =
            flow.occurrences.iter().find(|it| it.functor == functor && it.site.through.is_some());
        let obstacle = match (elsewhere, flow.exposure_of(functor), in_library) {
            (Some(site), ..) => format!("{} builds or matches it too", place(site)),
            (_, Some((builtin, site)), _) => {
                format!("`{builtin}` may open, read or print it at {}", place(site))
            }
            (.., Some(found)) => {
                format!("the standard library uses it for the call at {}", place(found.site))
            }
            _ if !flow.is_complete => "the project is too large to follow it through".to_owned(),
            _ => {
                changes.push(Change::Hide(key, first));
                continue;
            }
        };
        obstacles.push(format!("`{key}` cannot be hidden as things are: {obstacle}."));
    }
    changes
}

/// The compound functors of the module's own types that a deep check descends into. Operators and
/// `error/2` are left out, since built-ins make and match them.
fn public_functors(subject: &Subject) -> BTreeSet<Symbol> {
    let (analysis, types) = (&subject.stages.analysis, &subject.stages.analysis.types);
    let mut functors = BTreeSet::new();
    for (key, forms) in &subject.stages.specialized.predicates {
        let contract = &analysis.findings.predicates[key].conditions.contract;
        for index in contract.entry_conditions.iter().flat_map(|it| it.check().tests()) {
            let (&TestKind::Type(_, ty), true) =
                (&contract.tests[index].kind, is_deep(forms[index]))
            else {
                continue;
            };
            let recursive =
                types.reachable(ty).into_iter().filter(|&part| types.content(part).recursion);
            for rule in recursive.flat_map(|part| types.rules(part)) {
                if let Functor::Symbol(symbol) = types.functor(rule.functor) {
                    functors.insert(*symbol);
                }
            }
        }
    }
    let regtypes = subject.program.definitions.values().filter(|it| it.property.is_some());
    let heads = Vec::from_iter(regtypes.flat_map(|it| &it.clauses).flat_map(|it| &it.args));
    functors.retain(|&it| {
        let is_standard = it.is_public("error", 2) || Operators::standard().has(it.name.as_str());
        it.owner.is_none()
            && it.arity > 0
            && !is_standard
            && heads.iter().any(|head| has_functor(head, it))
    });
    functors
}

fn has_functor(term: &Term, functor: Symbol) -> bool {
    matches!(term, Term::App(symbol, _) if *symbol == functor)
        || term.children().any(|it| has_functor(it, functor))
}

/// A place where another module has the functor in a term, or may make it from its name.
fn use_in(other: &OtherModule, functor: Symbol) -> Option<Span> {
    let key = PredKey { name: functor.name, arity: functor.arity };
    if other.parsed.hidden.iter().any(|it| it.key == key) {
        return None;
    }
    fn is_in(ast: &Ast, key: PredKey) -> bool {
        key_of(ast) == Some(key) || children(ast).any(|child| is_in(child, key))
    }
    let assertions = other.parsed.assertions.iter().chain(&other.parsed.tests);
    let mut assertions = assertions.filter(|it| {
        let fields =
            [&it.compat, &it.pre, &it.post, &it.comp].into_iter().flatten().flat_map(children);
        fields.chain(it.args.iter().flatten()).any(|ast| is_in(ast, key))
    });
    let by_name = || {
        makes_terms(&other.program)
            .then(|| clause_with(&other.program, Symbol::public(key.name, 0)))?
    };
    let unread = || {
        let has_name = |name: Name| {
            other.parsed.sources.iter().any(|it| it.text.as_str().contains(name.as_str()))
        };
        (other.is_client && other.program.incomplete && has_name(key.name))
            .then_some(Span { line: 1, ..Span::default() })
    };
    clause_with(&other.program, functor)
        .or(assertions.next().map(|it| it.span))
        .or_else(by_name)
        .or_else(unread)
}

fn clauses(program: &Program) -> impl Iterator<Item = &Clause> {
    program.definitions.values().flat_map(|it| &it.clauses).chain(&program.initialization)
}

fn clause_with(program: &Program, functor: Symbol) -> Option<Span> {
    clauses(program).flat_map(Clause::unpacked).find_map(|clause| {
        let mut found =
            clause.args.iter().any(|arg| has_functor(arg, functor)).then_some(clause.span);
        clause.body.walk(&mut |goal| {
            if found.is_none() && goal.terms().into_iter().any(|term| has_functor(term, functor)) {
                found = Some(if let Goal::Call(call) = goal { call.span } else { clause.span });
            }
        });
        found
    })
}

fn makes_terms(program: &Program) -> bool {
    let mut is_found = false;
    for clause in clauses(program) {
        clause.body.walk(&mut |goal| {
            is_found |= matches!(goal, Goal::Call(call) if matches!(call.callee, Callee::Builtin(key)
                if matches!(key.parts(), ("functor", 3) | ("=..", 2))));
        });
    }
    is_found
}
