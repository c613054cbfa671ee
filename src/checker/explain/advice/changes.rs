//! The single changes that advice is made of, and their text.

use super::Step;
use crate::base::Span;
use crate::base::diagnostics::{Edit, Mend};
use crate::base::ir::{PredKey, Term};
use crate::base::syntax::{Operators, indicator_text, insert_sentence};
use crate::checker::explain::Subject;
use crate::checker::explain::inferred::directive;
use crate::front::parse::is_standard;

#[derive(Clone, PartialEq)]
pub enum Change {
    /// Hides a functor, in a directive before the one at this span.
    Hide(PredKey, Span),
    /// Adds a `meta_predicate` directive for a predicate.
    Declare(PredKey, String),
    /// Asserts a type of one argument of an export. In the literal, variable `i` is argument `i`.
    Assert {
        predicate: PredKey,
        position: usize,
        claim: Claim,
        literal: Term,
    },
    Rewrite {
        mend: Mend,
        reason: String,
    },
}

/// What an added assertion says of an argument.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Claim {
    /// A precondition on an argument that the clauses are seen to read.
    Input,
    /// A precondition on an argument that only its position marks as an input.
    LikelyInput,
    Output,
}

impl Change {
    pub fn claim(&self) -> Option<Claim> {
        match self {
            Change::Assert { claim, .. } => Some(*claim),
            _ => None,
        }
    }

    pub fn is_on_same_argument(&self, other: &Change) -> bool {
        let argument = |change: &Change| match *change {
            Change::Assert { predicate, position, .. } => Some((predicate, position)),
            _ => None,
        };
        argument(self).is_some() && argument(self) == argument(other)
    }
}

/// The edits of all the steps, in the order of the text.
pub fn edits_of(steps: &[Step]) -> Vec<Edit> {
    let mut edits: Vec<Edit> = steps.iter().flat_map(|step| step.mend.edits.clone()).collect();
    edits.sort_by_key(|edit| edit.span);
    edits
}

/// Groups changes into one step for each cause.
pub fn steps(subject: &Subject, changes: &[Change]) -> Vec<Step> {
    let (mut hidden, mut declarations, mut rewrites) = (Vec::new(), Vec::new(), Vec::new());
    for change in changes {
        match change {
            Change::Hide(functor, span) => {
                hidden.push((*span, indicator_text(*functor, Operators::standard())))
            }
            Change::Declare(key, text) => {
                declarations.push((subject.program.definitions[key].span, text.clone()))
            }
            Change::Assert { .. } => {}
            Change::Rewrite { mend, reason } => {
                rewrites.push(Step {
                    mend: mend.clone(),
                    reason: reason.clone(),
                    directives: Vec::new(),
                });
            }
        }
    }
    let hide = hidden.first().map(|(span, _)| {
        let functors = Vec::from_iter(hidden.iter().map(|it| it.1.as_str()));
        (*span, format!(":- hide {}.", functors.join(", ")))
    });
    let additions = [
        (
            Vec::from_iter(hide),
            "`hide` directives",
            "Hide what any module could build. No other module of the project has these functors, and no \
             built-in is seen to open or print them.",
        ),
        (
            declarations,
            "`meta_predicate` declarations",
            "An argument that is called may name any private predicate. Declare it a client's goal.",
        ),
        (
            assertions(subject, changes, |claim| claim != Claim::Output),
            "preconditions",
            "These exports take arguments that nothing checks. If one is unbound or ill formed, so is what \
             they build or pass on. Require its type; a call that leaves it unbound is then a violation.",
        ),
        (
            assertions(subject, changes, |claim| claim == Claim::Output),
            "postconditions",
            "These exports may give out an ill-formed term. Check it at the exit.",
        ),
    ];
    let additions = additions.into_iter().filter_map(|(directives, plural, reason)| {
        let title = match &directives[..] {
            [] => return None,
            [(_, only)] => format!("Add `{only}`"),
            several => format!("Add {} {plural}", several.len()),
        };
        let edits = directives.iter().filter_map(|(next, text)| insertion(subject, *next, text));
        let mend = Mend::suggested(title, edits.collect());
        Some(Step {
            mend,
            reason: reason.to_owned(),
            directives: directives.into_iter().map(|it| it.1).collect(),
        })
    });
    additions.chain(rewrites).collect()
}

/// The edit that puts a sentence before another, unless that one is in the standard library.
pub fn insertion(subject: &Subject, next: Span, sentence: &str) -> Option<Edit> {
    let source = &subject.parsed.sources[next.source.0 as usize];
    let is_editable = !is_standard(source.path);
    insert_sentence(source.text.as_str(), next, sentence).filter(|_| is_editable)
}

/// One assertion for each predicate, with the span of its first clause. Two would be alternatives.
fn assertions(
    subject: &Subject,
    changes: &[Change],
    is_wanted: fn(Claim) -> bool,
) -> Vec<(Span, String)> {
    let mut literals = Vec::new();
    for change in changes {
        if let &Change::Assert { predicate, position, claim, ref literal } = change
            && is_wanted(claim)
        {
            literals.push((
                subject.program.definitions[&predicate].span,
                predicate,
                position,
                literal,
            ));
        }
    }
    literals.sort_by_key(|&(span, key, position, _)| (span, key, position));
    let assertion = |group: &[(Span, PredKey, usize, &Term)]| {
        let (span, key, ..) = group[0];
        let (definition, literals) = (
            &subject.program.definitions[&key],
            Vec::from_iter(group.iter().map(|it| it.3.clone())),
        );
        let text = match is_wanted(Claim::Output) {
            true => directive("success", key, definition, &[], &literals),
            false => directive(
                super::assertions::precondition_kind(subject.program, key),
                key,
                definition,
                &literals,
                &[],
            ),
        };
        (span, text)
    };
    literals.chunk_by(|a, b| a.1 == b.1).map(assertion).collect()
}
