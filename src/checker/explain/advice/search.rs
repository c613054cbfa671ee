//! Tries sets of changes, to find a small one that helps and does no harm.

use std::collections::BTreeSet;

use super::changes::{Change, Claim, edits_of, steps};
use super::{Sandbox, Trial};
use crate::base::diagnostics::{Edit, Severity};
use crate::base::ir::{PredKey, ViolationKind};
use crate::base::{Name, Span};
use crate::checker::Stages;
use crate::checker::analysis::{self, Side, TestKind};
use crate::checker::explain::Subject;
use crate::checker::specialize::{TestForm, Traversal};

/// The steps that all trial analyses together may take. Each trial counts for some, however small.
const MAX_STEPS: u64 = 60_000_000;
const STEPS_PER_TRIAL: u64 = 100_000;

/// A condition of the author's that is not proved, or a test in one that is deep.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct OpenCondition {
    assertion: Span,
    predicate: PredKey,
    kind: ViolationKind,
    /// The test that is deep for calls from other modules. `None` if a proof is missing.
    deep_test: Option<Span>,
}

impl OpenCondition {
    pub fn is_deep(&self) -> bool {
        self.deep_test.is_some()
    }

    pub fn belongs_to(&self, assertion: Span) -> bool {
        original(assertion, &[]) == Some(self.assertion)
    }
}

pub struct Search<'a> {
    subject: &'a Subject<'a>,
    sandbox: &'a mut dyn Sandbox,
    /// What is open, and what is found, with no change.
    open: BTreeSet<OpenCondition>,
    findings: Vec<Name>,
    client_findings: Option<Vec<Name>>,
    /// The changes so far, which do no harm, and what they leave open.
    changes: Vec<Change>,
    left: BTreeSet<OpenCondition>,
    steps: u64,
}

impl<'a> Search<'a> {
    pub fn new(
        subject: &'a Subject,
        sandbox: &'a mut dyn Sandbox,
        open: BTreeSet<OpenCondition>,
    ) -> Search<'a> {
        let findings = finding_codes(&sandbox.analyse(&[]));
        let left = open.clone();
        Search {
            subject,
            sandbox,
            open,
            findings,
            client_findings: None,
            changes: Vec::new(),
            left,
            steps: 0,
        }
    }

    /// The module with the changes so far.
    pub fn trial(&mut self) -> Trial {
        self.sandbox.analyse(&edits_of(&steps(self.subject, &self.changes)))
    }

    /// Adds those of the changes that do no harm, and returns the others.
    pub fn add_harmless(&mut self, mut changes: Vec<Change>) -> Vec<Change> {
        if changes.is_empty() || self.steps > MAX_STEPS {
            return changes;
        }
        let all = [&self.changes[..], &changes].concat();
        if let Some(left) = self.left_open(&all).filter(|_| self.spares_clients(&all)) {
            (self.changes, self.left) = (all, left);
            return Vec::new();
        }
        if changes.len() == 1 {
            return changes;
        }
        let later = changes.split_off(changes.len() / 2);
        [self.add_harmless(changes), self.add_harmless(later)].concat()
    }

    /// The changes that are needed, and what they leave open. `None` if they do not help.
    pub fn fewest_changes(mut self) -> Option<(Vec<Change>, BTreeSet<OpenCondition>)> {
        if self.left.len() == self.open.len() {
            return None;
        }
        // Postconditions go first, since they cost the most at run time. One that can stand in for
        // a guess waits for that.
        let guesses = self.with_claim(Some(Claim::LikelyInput));
        let mut on_exit = self.with_claim(Some(Claim::Output));
        on_exit.retain(|it| !guesses.iter().any(|guess| guess.is_on_same_argument(it)));
        self.remove_needless(&on_exit);
        self.remove_needless(&guesses);
        if self.steps > MAX_STEPS && !self.with_claim(Some(Claim::LikelyInput)).is_empty() {
            return None;
        }
        let mut stand_ins = self.with_claim(Some(Claim::Output));
        stand_ins.retain(|it| !on_exit.contains(it));
        for group in [stand_ins, self.with_claim(Some(Claim::Input)), self.with_claim(None)] {
            self.remove_needless(&group);
        }
        let changes = std::mem::take(&mut self.changes);
        self.spares_clients(&changes).then_some((changes, self.left))
    }

    /// The changes so far that make this claim, the last first.
    fn with_claim(&self, claim: Option<Claim>) -> Vec<Change> {
        self.changes.iter().rev().filter(|it| it.claim() == claim).cloned().collect()
    }

    fn remove_needless(&mut self, group: &[Change]) {
        if group.is_empty() || self.steps > MAX_STEPS {
            return;
        }
        let rest = Vec::from_iter(self.changes.iter().filter(|it| !group.contains(it)).cloned());
        match self.left_open(&rest).filter(|left| left.is_subset(&self.left)) {
            Some(left) => (self.changes, self.left) = (rest, left),
            None if group.len() > 1 => {
                let (earlier, later) = group.split_at(group.len() / 2);
                self.remove_needless(earlier);
                self.remove_needless(later);
            }
            None => {}
        }
    }

    /// What the changes leave open, or `None` if they do the module harm. An assertion that cannot
    /// hold would prove anything.
    fn left_open(&mut self, changes: &[Change]) -> Option<BTreeSet<OpenCondition>> {
        let edits = edits_of(&steps(self.subject, changes));
        if edits
            .windows(2)
            .any(|it| it[0].span.source == it[1].span.source && it[0].span.end > it[1].span.start)
        {
            return None;
        }
        let trial = self.sandbox.analyse(&edits);
        self.steps += STEPS_PER_TRIAL + trial.stages.analysis.types.steps;
        let successes = |stages: &Stages| {
            stages
                .analysis
                .findings
                .predicates
                .values()
                .filter(|it| it.outer_success.is_some())
                .count()
        };
        let unexported = self
            .subject
            .stages
            .analysis
            .exports
            .len()
            .saturating_sub(trial.stages.analysis.exports.len());
        let left = open_conditions(&trial.stages, &edits);
        let is_harmless = trial.stages.analysis.is_complete
            && left.is_subset(&self.open)
            && has_none_beyond(&finding_codes(&trial), &self.findings)
            && successes(&trial.stages) + unexported >= successes(self.subject.stages)
            && !has_doubtful_assertion(&trial.stages, &edits);
        is_harmless.then_some(left)
    }

    fn spares_clients(&mut self, changes: &[Change]) -> bool {
        let before = self.client_findings.get_or_insert_with(|| self.sandbox.client_findings(&[]));
        has_none_beyond(
            &self.sandbox.client_findings(&edits_of(&steps(self.subject, changes))),
            before,
        )
    }
}

fn finding_codes(trial: &Trial) -> Vec<Name> {
    trial.diagnostics.iter().filter(|it| it.severity > Severity::Note).map(|it| it.code).collect()
}

/// Whether no code occurs more often than it did before.
fn has_none_beyond(codes: &[Name], before: &[Name]) -> bool {
    let count = |all: &[Name], code: &Name| all.iter().filter(|it| *it == code).count();
    BTreeSet::from_iter(codes).into_iter().all(|code| count(codes, code) <= count(before, code))
}

/// Whether an added assertion may meet a constructor that the clauses build and its type lacks. It
/// would then stop a program that works.
fn has_doubtful_assertion(stages: &Stages, edits: &[Edit]) -> bool {
    let mut types = stages.analysis.working_types();
    stages.analysis.findings.predicates.values().any(|findings| {
        let mut tests = findings.conditions.contract.tests.iter().enumerate();
        tests.any(|(index, test)| {
            let found =
                findings.conditions.test(Side::Inner, index).blame.as_ref().and_then(|it| it.found);
            let (&TestKind::Type(_, expected), Some(found)) = (&test.kind, found) else {
                return false;
            };
            original(test.assertion, edits).is_none()
                && types
                    .misfits(found, expected)
                    .iter()
                    .any(|it| types.lacking_functor(it).is_some())
        })
    })
}

/// What is open of the author's own assertions, in a module that has had these edits.
pub fn open_conditions(stages: &Stages, edits: &[Edit]) -> BTreeSet<OpenCondition> {
    let mut open = BTreeSet::new();
    for (&predicate, forms) in &stages.specialized.predicates {
        let conditions = &stages.analysis.findings.predicates[&predicate].conditions;
        let contract = &conditions.contract;
        let mut add = |span, kind, test: Option<Span>| {
            let deep_test = test.and_then(|test| original(test, edits));
            open.extend(original(span, edits).map(|assertion| OpenCondition {
                assertion,
                predicate,
                kind,
                deep_test,
            }));
        };
        for (index, condition) in contract.entry_conditions.iter().enumerate() {
            if conditions.entry_condition(Side::Inner, index).may_fail {
                add(condition.span, condition.kind, None);
            }
            for test in condition.check().tests() {
                if is_deep(forms[test]) && conditions.test(Side::Outer, test).may_fail {
                    add(condition.span, condition.kind, Some(contract.tests[test].literal.span));
                }
            }
        }
        for (condition, result) in contract.exit_conditions.iter().zip(&conditions.exit_conditions)
        {
            if let (analysis::Claim::AtExit(kind, _), true) = (&condition.claim, result.may_fail) {
                add(condition.span, *kind, None);
            }
        }
    }
    open
}

/// Whether a type test is deep for calls from other modules.
pub fn is_deep(form: TestForm) -> bool {
    matches!(form, TestForm::Type { outer, .. } if outer.least_cost().walk == Traversal::Deep)
}

/// Where a span of the edited text started before the edits, which are sorted, as an empty span with
/// no line. `None` if an edit wrote its start.
fn original(span: Span, edits: &[Edit]) -> Option<Span> {
    let mut shift = 0;
    for edit in edits.iter().filter(|edit| edit.span.source == span.source) {
        let (start, length) = (i64::from(edit.span.start) + shift, edit.text.len() as i64);
        if i64::from(span.start) < start {
            break;
        } else if i64::from(span.start) < start + length {
            return None;
        }
        shift += length - i64::from(edit.span.end - edit.span.start);
    }
    let start = (i64::from(span.start) - shift) as u32;
    Some(Span { start, end: start, line: 0, ..span })
}
