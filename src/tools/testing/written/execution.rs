//! Runs one test: its `:` field, then for each call the setup, the goal and the cleanup.

use std::io;

use super::claims::{self, Observed, SearchEnd, shown};
use super::controls::Controls;
use super::stages::{SIGNAL_LOG, TestStage};
use super::transcript::Transcript;
use crate::front::resolve::TestCase;
use crate::runtime::{Console, Heap, HeapTerm, Outcome, ProgramState, Query, SavedTerm, Session};
use crate::tools::testing::harness::{Harness, describe_outcome};
use crate::tools::testing::results::{TestStatus, TestVerdict};

/// A result keeps at most this many bytes, from the end of a test's output.
const KEPT_OUTPUT: usize = 8 << 10;

pub fn run(harness: &Harness, index: usize, test: &TestCase) -> TestVerdict {
    let streams = [Transcript::default(), Transcript::default()];
    let console = Console {
        input: Box::new(io::empty()),
        output: Box::new(streams[0].clone()),
        error: Box::new(streams[1].clone()),
        interactive: false,
        is_inherited: false,
    };
    let outcome = Controls::of(test, harness.settings.time_limit).and_then(|controls| {
        let session = harness.start(ProgramState::new(console, Vec::new()))?;
        TestRun { session, harness, index, controls, streams: &streams }.all_calls()
    });
    let mut verdict = outcome.unwrap_or_else(TestVerdict::failed);
    if verdict.status != TestStatus::Passed {
        let output = streams.map(|stream| stream.since(0)).concat();
        let start = output.ceil_char_boundary(output.len().saturating_sub(KEPT_OUTPUT));
        verdict.output = output[start..].into();
    }
    verdict
}

struct TestRun<'a> {
    session: Session,
    harness: &'a Harness<'a>,
    index: usize,
    controls: Controls,
    /// The standard output and the standard error.
    streams: &'a [Transcript; 2],
}

impl TestRun<'_> {
    /// Calls the goal on each solution of the `:` field, until a call fails the test. The error
    /// says that the `:` field or the setup went wrong.
    fn all_calls(mut self) -> Result<TestVerdict, String> {
        self.harness.watchdog.allow(self.controls.time_limit);
        let unknown = self.session.empty_heap().variable().save();
        let most = self.controls.calls;
        let mut verdict = TestVerdict::default();
        for frame in self.frames(TestStage::Precondition, "the `:` field", &unknown, most)? {
            verdict = verdict.or_worse(self.set_up_and_call(&frame)?);
            if verdict.status == TestStatus::Failed {
                break;
            }
        }
        Ok(verdict)
    }

    fn set_up_and_call(&mut self, frame: &SavedTerm) -> Result<TestVerdict, String> {
        self.harness.watchdog.allow(self.controls.time_limit);
        let frame = self.frames(TestStage::Setup, "the setup", frame, 1)?.remove(0);
        let verdict = self.call(&frame);
        self.harness.watchdog.allow(self.controls.time_limit.max(self.harness.settings.time_limit));
        Ok(match self.frames(TestStage::Cleanup, "the cleanup", &frame, 1) {
            Ok(_) => verdict,
            Err(message) => verdict.or_worse(TestVerdict::new(TestStatus::Warning, message)),
        })
    }

    /// Runs a stage, and returns the frame at each of its first `most` solutions. A stage without a
    /// solution is an error, in which `what` names the stage.
    fn frames(
        &mut self,
        stage: TestStage,
        what: &str,
        frame: &SavedTerm,
        most: usize,
    ) -> Result<Vec<SavedTerm>, String> {
        let mut query = call_in(&mut self.session, self.harness, &stage.name(self.index), |heap| {
            vec![heap.load(frame)]
        });
        let frames = first_arguments(&mut query, most);
        match query.outcome() {
            Outcome::Success | Outcome::Failure if !frames.is_empty() => Ok(frames),
            outcome => Err(describe_outcome(what, &outcome)),
        }
    }

    /// Runs the goal and checks the properties of the `+` field.
    fn call(&mut self, frame: &SavedTerm) -> TestVerdict {
        let observed = self.observe(frame);
        let heap = self.session.empty_heap();
        let [head, properties] = parts(heap.load(frame));
        let goal = Some(shown(head));
        let verdict = match observed {
            Ok(observed) => {
                let mut verdict = claims::judge(
                    heap,
                    properties,
                    &observed,
                    self.harness.settings.status_of_surprise(),
                );
                if verdict.status != TestStatus::Passed {
                    verdict.message += &observed.failure;
                }
                verdict
            }
            Err(message) => TestVerdict::failed(message),
        };
        TestVerdict { goal: goal.filter(|_| verdict.status != TestStatus::Passed), ..verdict }
    }

    /// Runs the goal. The error is a failure of the test, whatever its properties say.
    fn observe(&mut self, frame: &SavedTerm) -> Result<Observed, String> {
        let [_, properties] = parts(self.session.empty_heap().load(frame));
        let most = self.controls.solutions(claims::expected_count(properties));
        let name = TestStage::Goal.name(self.index);
        let mut query = call_in(&mut self.session, self.harness, &name, |heap| {
            vec![heap.load(frame), heap.variable()]
        });
        let starts = self.streams.each_ref().map(Transcript::end);
        let written = |query: &mut Query| {
            let flushed = query.state().flush();
            flushed.map(|()| [0, 1].map(|stream| self.streams[stream].since(starts[stream])))
        };

        let mut observed = Observed::default();
        while let Some(goal) = next_answer(&mut query) {
            observed.answers.push(checked_answer(goal)?);
            if observed.answers.len() == 1 {
                observed.note_written(written(&mut query)?);
            }
            if observed.answers.len() == most && query.may_have_more() {
                break;
            }
        }
        observed.note_written(written(&mut query)?);
        observed.end = match (query.outcome(), query.ball()) {
            (outcome, Some(ball)) => SearchEnd::Thrown(outcome, ball),
            (Outcome::Success, _) => SearchEnd::Stopped,
            (Outcome::Failure, _) => SearchEnd::Exhausted,
            (other, _) => return Err(describe_outcome("the goal", &other)),
        };
        if observed.answers.is_empty() && matches!(observed.end, SearchEnd::Exhausted) {
            observed.failure = query.describe_failure();
        }
        observed.signals = self.take_signals();
        Ok(observed)
    }

    /// Removes the signals that the goal has sent from the log, and returns them.
    fn take_signals(&mut self) -> Vec<SavedTerm> {
        let mut query = call_in(&mut self.session, self.harness, "retract", |heap| {
            vec![heap.term(SIGNAL_LOG, &[heap.variable()])]
        });
        let mut signals = Vec::new();
        while let Some(goal) = next_answer(&mut query) {
            let [fact] = parts(goal);
            signals.push(fact.args()[0].save());
        }
        signals
    }
}

/// Prepares a call of the predicate `name` in the module under test.
fn call_in<'s>(
    session: &'s mut Session,
    harness: &Harness,
    name: &str,
    args: impl for<'h> FnOnce(&'h Heap) -> Vec<HeapTerm<'h>>,
) -> Query<'s> {
    let query = session.query_in(harness.module, |heap| Some(heap.term(name, &args(heap))));
    query.expect("the goal is always built")
}

fn next_answer<'q>(query: &'q mut Query) -> Option<HeapTerm<'q>> {
    query.advance();
    query.answer()
}

/// The goal's first argument at each of its first `most` solutions.
fn first_arguments(query: &mut Query, most: usize) -> Vec<SavedTerm> {
    std::iter::from_fn(|| Some(next_answer(query)?.args()[0].save())).take(most).collect()
}

/// Takes a solution of [`TestStage::Goal`] apart, into the test's head and whether a choice point
/// was left. The error is a postcondition that does not hold.
fn checked_answer(goal: HeapTerm) -> Result<(SavedTerm, bool), String> {
    let [frame, answer] = parts(goal);
    let [before, after, violation] = parts(answer);
    let [head] = parts(frame);
    if violation.is_var() {
        return Ok((head.save(), before != after));
    }
    let (property, answer) = (shown(violation.args()[0]), shown(head));
    let what = match violation.matching("raised") {
        Some([_, ball]) => format!("raised {}", shown(ball)),
        None => "does not hold".into(),
    };
    Err(format!("the postcondition {what}\n  property:  {property}\n  answer:    {answer}"))
}

/// The first `N` arguments of a term that a stage has built.
fn parts<const N: usize>(term: HeapTerm<'_>) -> [HeapTerm<'_>; N] {
    let args = term.args();
    std::array::from_fn(|index| args[index])
}
