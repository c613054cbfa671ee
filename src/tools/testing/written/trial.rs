//! Runs one test: its `:` field, then for each call the setup, the goal and the cleanup.

use std::io;

use super::claims::{self, End, Observed, shown};
use super::controls::Controls;
use super::stages::{SIGNAL_LOG, Stage};
use super::transcript::Transcript;
use crate::front::resolve::TestCase;
use crate::runtime::engine::{Cell, Ending, Machine, Stored};
use crate::runtime::{Console, Outcome, State};
use crate::tools::testing::harness::{Harness, mishap};
use crate::tools::testing::results::{Status, Verdict};

/// A result keeps no more of a test's output than its last so many bytes.
const KEPT_OUTPUT: usize = 8 << 10;

pub fn run(harness: &Harness, index: usize, test: &TestCase) -> Verdict {
    let streams = [Transcript::default(), Transcript::default()];
    let console = Console {
        input: Box::new(io::empty()),
        output: Box::new(streams[0].clone()),
        error: Box::new(streams[1].clone()),
        interactive: false,
        is_inherited: false,
    };
    let outcome = Controls::of(test, harness.settings.time_limit).and_then(|controls| {
        let mut session = harness.start(State::new(console, Vec::new()), None, usize::MAX)?;
        let machine = session.machine();
        Trial { machine, harness, index, controls, streams: &streams }.all_calls()
    });
    let mut verdict = outcome.unwrap_or_else(Verdict::failed);
    if verdict.status != Status::Passed {
        let output = streams.map(|stream| stream.since(0)).concat();
        let start = output.ceil_char_boundary(output.len().saturating_sub(KEPT_OUTPUT));
        verdict.output = output[start..].into();
    }
    verdict
}

struct Trial<'a> {
    machine: &'a mut Machine,
    harness: &'a Harness<'a>,
    index: usize,
    controls: Controls,
    /// The standard output and the standard error.
    streams: &'a [Transcript; 2],
}

impl Trial<'_> {
    /// The error is that of the `:` field or the setup.
    fn all_calls(mut self) -> Result<Verdict, String> {
        self.harness.watchdog.allow(self.controls.time_limit);
        self.machine.reset();
        let unknown = self.machine.new_variable();
        let unknown = self.machine.store(unknown);
        let most = self.controls.calls;
        let mut verdict = Verdict::default();
        for frame in self.frames(Stage::Precondition, "the `:` field", &unknown, most)? {
            verdict = verdict.or_worse(self.set_up_and_call(&frame)?);
            if verdict.status == Status::Failed {
                break;
            }
        }
        Ok(verdict)
    }

    fn set_up_and_call(&mut self, frame: &Stored) -> Result<Verdict, String> {
        self.harness.watchdog.allow(self.controls.time_limit);
        let frame = self.frames(Stage::Setup, "the setup", frame, 1)?.remove(0);
        let verdict = self.call(&frame);
        self.harness.watchdog.allow(self.controls.time_limit.max(self.harness.settings.time_limit));
        Ok(match self.frames(Stage::Cleanup, "the cleanup", &frame, 1) {
            Ok(_) => verdict,
            Err(message) => verdict.or_worse(Verdict::new(Status::Warning, message)),
        })
    }

    /// The frame at each of the first solutions of a stage. There is one at least.
    fn frames(
        &mut self,
        stage: Stage,
        what: &str,
        frame: &Stored,
        most: usize,
    ) -> Result<Vec<Stored>, String> {
        self.machine.reset();
        let frame = self.machine.load(frame);
        let goal = self.machine.term(&stage.name(self.index), &[frame]);
        let (frames, ending) = self.solutions(goal, frame, most);
        match Outcome::of(self.machine, ending) {
            Outcome::Success | Outcome::Failure if !frames.is_empty() => Ok(frames),
            outcome => Err(mishap(what, &outcome)),
        }
    }

    fn solutions(&mut self, goal: Cell, template: Cell, most: usize) -> (Vec<Stored>, Ending) {
        let mut found = Vec::new();
        let mut ending = self.machine.solve(self.harness.module, goal, template);
        while matches!(ending, Ending::Success) {
            found.push(self.machine.store(self.machine.kept()));
            if found.len() == most {
                break;
            }
            ending = self.machine.solve_again();
        }
        (found, ending)
    }

    fn call(&mut self, frame: &Stored) -> Verdict {
        let observed = self.observe(frame);
        self.machine.reset();
        let [head, properties] = parts(self.machine.load(frame));
        let goal = Some(shown(self.machine, head));
        let verdict = match observed {
            Ok(observed) => claims::judge(self.machine, properties, &observed),
            Err(message) => Verdict::failed(message),
        };
        Verdict { goal: goal.filter(|_| verdict.status != Status::Passed), ..verdict }
    }

    /// Runs the goal. The error is a failure of the test, whatever its properties say.
    fn observe(&mut self, frame: &Stored) -> Result<Observed, String> {
        self.machine.reset();
        let frame = self.machine.load(frame);
        let most =
            self.controls.solutions(claims::expected_count(self.machine, parts::<2>(frame)[1]));
        let answer = self.machine.new_variable();
        let goal = self.machine.term(&Stage::Goal.name(self.index), &[frame, answer]);
        let starts = self.streams.each_ref().map(Transcript::end);

        let mut observed = Observed::default();
        let mut ending = self.machine.solve(self.harness.module, goal, goal);
        while matches!(ending, Ending::Success) {
            self.note_answer(&mut observed)?;
            if observed.answers.len() == 1 {
                observed.note_written(self.written_since(starts)?);
            }
            if observed.answers.len() == most && self.machine.has_alternatives() {
                break;
            }
            ending = self.machine.solve_again();
        }
        observed.note_written(self.written_since(starts)?);
        observed.end = match ending {
            Ending::Success => End::Unseen,
            Ending::Failure => End::Exhausted,
            Ending::Uncaught(ball) => {
                End::Thrown(Outcome::of(self.machine, Ending::Uncaught(ball.clone())), ball)
            }
            other => return Err(mishap("the goal", &Outcome::of(self.machine, other))),
        };
        observed.signals = self.take_signals();
        Ok(observed)
    }

    /// The error is a postcondition that does not hold.
    fn note_answer(&mut self, observed: &mut Observed) -> Result<(), String> {
        let [frame, answer] = parts(self.machine.kept());
        let [before, after, complaint] = parts(answer);
        let [head] = parts(frame);
        if !complaint.is_var() {
            let (property, answer) = (parts::<1>(complaint)[0], shown(self.machine, head));
            let what = match complaint.as_compound(self.machine.atom("raised")) {
                Some([_, ball]) => format!("raised {}", shown(self.machine, ball)),
                None => "does not hold".into(),
            };
            let property = shown(self.machine, property);
            return Err(format!(
                "the postcondition {what}\n  property:  {property}\n  answer:    {answer}"
            ));
        }
        observed.answers.push((self.machine.store(head), !before.is_identical(after)));
        Ok(())
    }

    fn written_since(&mut self, starts: [usize; 2]) -> Result<[String; 2], String> {
        self.machine.state.flush()?;
        Ok([0, 1].map(|stream| self.streams[stream].since(starts[stream])))
    }

    fn take_signals(&mut self) -> Vec<Stored> {
        self.machine.reset();
        let signal = self.machine.new_variable();
        let fact = self.machine.term(SIGNAL_LOG, &[signal]);
        let goal = self.machine.term("retract", &[fact]);
        self.solutions(goal, signal, usize::MAX).0
    }
}

/// The first arguments of a term that a stage has built.
fn parts<const N: usize>(term: Cell) -> [Cell; N] {
    let args = claims::arguments(term);
    std::array::from_fn(|index| args[index])
}
