//! Finds assertions that would help, by adding each candidate and analysing the module again.

use std::collections::BTreeSet;

use super::inferred::directive;
use super::{Stages, comment, place};
use crate::base::diagnostics::Severity;
use crate::base::ir::{Call, Callee, Entry, Goal, PredId, PredKey, Term, Var};
use crate::base::{CheckOptions, Name, Span};
use crate::checker::analysis::{Imports, Side, TestKind};
use crate::checker::specialize::{TestForm, Traversal};
use crate::checker::types::{TypeId, kind_name};
use crate::front::resolve::{Assertion, AssertionKind, Formula, Literal, Program, Status};

/// The steps that all trial analyses together may take.
const MAX_STEPS: u64 = 30_000_000;
const MAX_TRIALS: usize = 400;

/// An assertion that, as a trial analysis showed, proves more or makes more checks shallow.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Mend {
    /// The predicate that the assertion is about.
    pub predicate: PredKey,
    /// The whole directive, without a final newline.
    pub text: String,
    /// The conditions that the assertion helps, by `Verdict::span`.
    pub mends: Vec<Span>,
}

/// An assertion to try: a type on one argument of an export.
#[derive(Clone)]
struct Candidate {
    predicate: PredKey,
    kind: AssertionKind,
    position: usize,
    literal: Literal,
}

/// A test that is unproved or deep: its predicate, the span of its assertion, its own span, and
/// whether it is so for outer calls.
type OpenTest = (PredKey, Span, Span, bool);

/// The assertions that would help. This analyses the module many times, so call it only on demand.
pub fn mends(program: &Program, imports: &dyn Imports, options: CheckOptions) -> Vec<Mend> {
    let original = Stages::of(program, imports, options);
    let mut remaining = open_tests(&original);
    let mut accepted: Vec<(Candidate, Vec<Span>)> = Vec::new();
    let mut steps = 0;
    for candidate in candidates(program, &original, &remaining).into_iter().take(MAX_TRIALS) {
        if remaining.is_empty() || steps > MAX_STEPS {
            break;
        }
        let is_taken = |(other, _): &(Candidate, _)| {
            (other.predicate, other.position) == (candidate.predicate, candidate.position)
        };
        if accepted.iter().any(is_taken) {
            continue;
        }
        let chosen = accepted.iter().map(|(candidate, _)| candidate).chain([&candidate]);
        let trial = Stages::of(&with_assertions(program, chosen), imports, options);
        steps += trial.analysis.types.steps;
        let left = open_tests(&trial);
        if left.len() < remaining.len()
            && left.is_subset(&remaining)
            && adds_no_failure(&original, &trial)
        {
            let mended = remaining.difference(&left).map(|open_test| open_test.1).collect();
            accepted.push((candidate, mended));
            remaining = left;
        }
    }
    let mut groups: Vec<(PredKey, AssertionKind)> = Vec::new();
    for (candidate, _) in &accepted {
        if !groups.contains(&(candidate.predicate, candidate.kind)) {
            groups.push((candidate.predicate, candidate.kind));
        }
    }
    groups.into_iter().map(|group| mend(program, group, &accepted)).collect()
}

fn mend(
    program: &Program,
    group: (PredKey, AssertionKind),
    accepted: &[(Candidate, Vec<Span>)],
) -> Mend {
    let (predicate, kind) = group;
    let mut members: Vec<_> =
        accepted.iter().filter(|(c, _)| (c.predicate, c.kind) == group).collect();
    members.sort_by_key(|(candidate, _)| candidate.position);
    let literals: Vec<Term> = members.iter().map(|(c, _)| c.literal.written.clone()).collect();
    let definition = &program.definitions[&predicate];
    let text = match kind {
        AssertionKind::Success => directive("success", predicate, definition, &[], &literals),
        AssertionKind::Entry => directive("entry", predicate, definition, &literals, &[]),
        _ => directive("pred", predicate, definition, &literals, &[]),
    };
    let mends: BTreeSet<Span> =
        members.iter().flat_map(|(_, spans)| spans.iter().copied()).collect();
    Mend { predicate, text, mends: mends.into_iter().collect() }
}

impl Mend {
    pub(super) fn explained(&self, program: &Program) -> String {
        let places: Vec<String> = self.mends.iter().map(|&span| place(program, span)).collect();
        comment(&format!("For the assertion on {}:", places.join(", "))) + &self.text + "\n"
    }
}

/// The unproved or deep tests of the author's own assertions. An added assertion has no span, and
/// is left out.
fn open_tests(stages: &Stages) -> BTreeSet<OpenTest> {
    let mut open_tests = BTreeSet::new();
    for (&key, forms) in &stages.specialized.predicates {
        let conditions = &stages.analysis.findings.predicates[&key].conditions;
        for (index, test) in conditions.contract.tests.iter().enumerate() {
            let is_deep = matches!(forms[index], TestForm::Type { outer, .. } if outer.least_cost().walk == Traversal::Deep);
            let [inner, outer] =
                [Side::Inner, Side::Outer].map(|side| conditions.test(side, index).may_fail);
            for (is_open, is_outer) in [(inner, false), (outer && is_deep, true)] {
                if is_open && test.assertion != Span::default() {
                    open_tests.insert((key, test.assertion, test.literal.span, is_outer));
                }
            }
        }
    }
    open_tests
}

/// Whether the trial has no more errors, warnings or exports that never succeed than the original.
/// An assertion that cannot hold would prove anything.
fn adds_no_failure(original: &Stages, trial: &Stages) -> bool {
    let error_count = |stages: &Stages| {
        let conditions =
            stages.analysis.findings.predicates.values().map(|found| &found.conditions);
        let refuted =
            conditions.flat_map(|c| &c.exit_conditions).filter(|outcome| outcome.is_false());
        let diagnostics = stages.analysis.diagnostics.iter();
        refuted.count() + diagnostics.filter(|d| d.severity > Severity::Note).count()
    };
    let successes = |stages: &Stages| {
        stages.analysis.findings.predicates.values().filter(|f| f.outer_success.is_some()).count()
    };
    trial.analysis.is_complete
        && error_count(trial) <= error_count(original)
        && successes(trial) >= successes(original)
}

fn with_assertions<'c>(
    program: &Program,
    candidates: impl Iterator<Item = &'c Candidate>,
) -> Program {
    let mut program = program.clone();
    for candidate in candidates {
        let assertions = &mut program.definitions[&candidate.predicate].assertions;
        let is_added = |a: &Assertion| a.span == Span::default() && a.kind == candidate.kind;
        let index = assertions.iter().position(is_added).unwrap_or_else(|| {
            assertions.push(Assertion {
                kind: candidate.kind,
                status: Status::Check,
                compat: Formula::TRUE,
                pre: Formula::TRUE,
                post: Formula::TRUE,
                comp: Vec::new(),
                var_names: vec![Name::new("_"); candidate.predicate.arity as usize],
                span: Span::default(),
            });
            assertions.len() - 1
        });
        let Assertion { pre, post, .. } = &mut assertions[index];
        if let Formula::And(parts) =
            if candidate.kind == AssertionKind::Success { post } else { pre }
        {
            parts.push(Formula::Literal(Box::new(candidate.literal.clone())));
        }
    }
    program
}

/// The assertions to try, the likeliest first. Those are preconditions on an argument that the
/// export gives no structure, then postconditions on one that it does, then preconditions on that,
/// and last postconditions on the former.
fn candidates(
    program: &Program,
    stages: &Stages,
    open_tests: &BTreeSet<OpenTest>,
) -> Vec<Candidate> {
    let mut types = stages.analysis.working_types();
    let wanted = wanted_types(program, stages, open_tests);
    let mut ranked = Vec::new();
    for &predicate in &stages.analysis.exports {
        let Some(findings) = stages.analysis.findings.predicates.get(&predicate) else { continue };
        let definition = &program.definitions[&predicate];
        let has =
            |kinds: &[AssertionKind]| definition.assertions.iter().any(|a| kinds.contains(&a.kind));
        // The preconditions of `pred` and `calls` assertions are alternatives, so one more would
        // weaken them. That of an `entry` has to hold in addition.
        let on_calls =
            match (has(&[AssertionKind::Pred, AssertionKind::Calls]), has(&[AssertionKind::Entry]))
            {
                (false, _) => Some(AssertionKind::Pred),
                (true, false) => Some(AssertionKind::Entry),
                (true, true) => None,
            };
        for (position, &found) in findings.outer_success.iter().flatten().enumerate() {
            for (ty, goal, written) in &wanted {
                let is_given = findings
                    .calls
                    .iter()
                    .all(|call| call[position].1 || types.is_subtype(call[position].0, *ty));
                if types.is_disjoint(found, *ty) || definition.property.is_some() {
                    continue;
                }
                let is_output =
                    definition.assertions.iter().flat_map(|a| a.post.literals()).any(|literal| {
                        literal.written.children().last() == Some(&Term::Var(Var(position as u32)))
                    });
                let has_shape = !types.rules(found).is_empty();
                let on_exit = (!types.is_subtype(found, *ty)).then_some(AssertionKind::Success);
                let ranks = if has_shape { [2, 1] } else { [0, 3] };
                for (rank, kind) in
                    ranks.into_iter().zip([on_calls.filter(|_| !is_given && !is_output), on_exit])
                {
                    let literal = applied(goal, written, Var(position as u32));
                    ranked.extend(
                        kind.map(|kind| (rank, Candidate { predicate, kind, position, literal })),
                    );
                }
            }
        }
    }
    ranked.sort_by_key(|(rank, _)| *rank);
    ranked.into_iter().map(|(_, candidate)| candidate).collect()
}

/// The types of the open tests, and those of their component types that have a name. Each comes
/// with a call that tests it, and that call as it is written.
fn wanted_types(
    program: &Program,
    stages: &Stages,
    open_tests: &BTreeSet<OpenTest>,
) -> Vec<(TypeId, Call, Term)> {
    let types = &stages.analysis.types;
    let mut wanted: Vec<(TypeId, Call, Term)> = Vec::new();
    for (key, findings) in &stages.analysis.findings.predicates {
        for test in &findings.conditions.contract.tests {
            let is_open = [false, true]
                .iter()
                .any(|&o| open_tests.contains(&(*key, test.assertion, test.literal.span, o)));
            if let (&TestKind::Type(_, ty), Goal::Call(call), true) =
                (&test.kind, &test.literal.goal, is_open)
                && wanted.iter().all(|(other, ..)| *other != ty)
            {
                wanted.push((ty, call.clone(), test.literal.written.clone()));
            }
        }
    }
    let parts: Vec<TypeId> = wanted.iter().flat_map(|(ty, ..)| types.reachable(*ty)).collect();
    for part in parts.into_iter().filter(|&part| part != TypeId::ANY) {
        let builtin = kind_name(types.kinds(part)).filter(|_| types.rules(part).is_empty());
        let builtin = builtin.map(|name| Callee::Builtin(PredKey::new(name, 1)));
        let own = || match types.declared().find(|(id, _)| *id == part)?.1? {
            Term::App(symbol, args) if args.is_empty() => {
                let id =
                    PredId { module: program.linkage.module, key: PredKey::new(symbol.name, 1) };
                program.definitions.contains_key(&id.key).then_some(Callee::Defined(id))
            }
            _ => None,
        };
        if let Some(callee) = builtin.or_else(own).filter(|_| wanted.iter().all(|w| w.0 != part)) {
            let call = Call {
                callee,
                entry: Entry::Inner,
                args: [Term::nil()].into(),
                span: Span::default(),
            };
            wanted.push((part, call, Term::compound(callee.key().name, vec![Term::nil()])));
        }
    }
    wanted
}

/// The literal that applies the same type test to `subject`.
fn applied(call: &Call, written: &Term, subject: Var) -> Literal {
    let (mut call, mut written) = (call.clone(), written.clone());
    let written_args = match &mut written {
        Term::App(_, args) => args.last_mut(),
        _ => None,
    };
    call.args.last_mut().into_iter().chain(written_args).for_each(|arg| *arg = subject.into());
    Literal { goal: Goal::Call(call), written, span: Span::default() }
}
