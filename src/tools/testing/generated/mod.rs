//! Tests generated from assertions.
//!
//! The predicates of a module take turns. Each call gets inputs made from its precondition's
//! types, and the checks that the objects hold judge it. What exports give back goes into a pool,
//! which is the only source of hidden terms.

mod bench;
mod inputs;
mod plan;
mod pool;
mod script;
mod shrink;
mod stand_in;
mod value;

use std::hash::BuildHasher;
use std::rc::Rc;

use rustc_hash::{FxBuildHasher, FxHashSet};

use self::bench::{Attempt, Bench, Fault, FaultKind, Patience};
use self::inputs::Maker;
use self::plan::{Mode, Need, Plan, Routine};
use self::pool::Pool;
use self::value::{Trial, Value};
use super::Generation;
use super::harness::Harness;
use super::results::{Origin, Status, TestResult, Verdict};
use crate::driver::pipeline::Workspace;

/// How often a predicate tries for a new call that meets its precondition, in one turn.
const TRIES_PER_TURN: u32 = 10;
/// It has no more turns once so many tries in a row came to nothing,
const MOST_MISSES: u32 = 400;
/// or once so many did not end, or filled the memory.
const MOST_SLOW: u32 = 5;
/// How many calls may follow one, each on the hidden term that the last gave.
const SEQUELS: u32 = 8;

pub fn run(workspace: &Workspace, mut harness: Harness, generation: Generation) -> Vec<TestResult> {
    let plan = Plan::new(workspace, &mut harness);
    let name = harness.module.name().as_str();
    let mut campaign = Campaign {
        plan: &plan,
        bench: Bench::new(&harness, &plan),
        maker: Maker::new(&plan, generation.seed ^ FxBuildHasher.hash_one(name)),
        pool: Pool::default(),
        records: plan.routines.iter().map(|_| Record::default()).collect(),
    };
    let subjects = || (0..plan.routines.len()).filter(|&index| plan.routines[index].is_tested);
    let obstacle = subjects().next().and_then(|_| campaign.bench.obstacle());
    let has_turn = |campaign: &Campaign, index: usize| {
        let record = &campaign.records[index];
        record.calls < generation.calls
            && record.misses < MOST_MISSES
            && record.slow < MOST_SLOW
            && !plan.routines[index].modes.is_empty()
            && !harness.watchdog.is_cancelled()
    };
    while obstacle.is_none() && subjects().any(|index| has_turn(&campaign, index)) {
        for index in 0..plan.routines.len() {
            if has_turn(&campaign, index) {
                campaign.take_turn(index);
            }
        }
    }

    let inspection = workspace.inspect(harness.module.path());
    let result = |index: usize| {
        let (routine, record) = (&plan.routines[index], &campaign.records[index]);
        let (verdict, calls) = match &obstacle {
            Some(verdict) => (verdict.clone(), 0),
            None => record.outcome(routine),
        };
        let origin = Origin::Generated { calls };
        TestResult::new(inspection.program(), routine.id.key, routine.span, origin, verdict)
    };
    subjects().map(result).collect()
}

struct Campaign<'a> {
    plan: &'a Plan,
    bench: Bench<'a>,
    maker: Maker<'a>,
    pool: Pool,
    /// For each routine.
    records: Vec<Record>,
}

#[derive(Default)]
struct Record {
    /// Those that met the precondition and ran.
    calls: u32,
    misses: u32,
    slow: u32,
    tried: FxHashSet<Rc<Trial>>,
    has_asked_for_files: bool,
    verdict: Verdict,
    /// How many calls it took to reach the verdict.
    calls_to_verdict: u32,
}

impl Campaign<'_> {
    fn take_turn(&mut self, index: usize) {
        for _ in 0..TRIES_PER_TURN {
            if self.try_call(index) {
                self.records[index].misses = 0;
                return;
            }
            self.records[index].misses += 1;
        }
    }

    /// Tells whether a call was made.
    fn try_call(&mut self, index: usize) -> bool {
        let record = &mut self.records[index];
        let experience = record.calls + record.misses / TRIES_PER_TURN;
        let Some((mode, trial)) = self.maker.trial(index, experience, &mut self.pool) else {
            return false;
        };
        let Some(mut outputs) = self.call(mode, &trial) else { return false };

        // A fault in a structure often shows only in a large one, or after many updates of it.
        let (mut trial, mut are_known) = (trial, false);
        if outputs.is_empty()
            && self.plan.routines[index].is_exported
            && let Some(likelier) = self.maker.likelier(mode, &trial, &mut self.pool)
        {
            outputs = self.call(mode, &likelier).unwrap_or_default();
            (trial, are_known) = (likelier, true);
        }
        for _ in 0..SEQUELS {
            let Some(sequel) = self.maker.sequel(mode, &trial, &outputs, are_known, &mut self.pool)
            else {
                break;
            };
            if self.records[index].slow >= MOST_SLOW {
                break;
            }
            match self.call(mode, &sequel) {
                Some(next) if !next.is_empty() && next != outputs => {
                    (trial, outputs) = (sequel, next)
                }
                _ => are_known = !are_known,
            }
        }
        self.records[index].calls += 1;
        true
    }

    /// What the call gave to the pool. `None` if it was not made.
    fn call(&mut self, mode: &Mode, trial: &Rc<Trial>) -> Option<Vec<(usize, Value)>> {
        let record = &mut self.records[trial.routine];
        record.tried.insert(trial.clone()).then_some(())?;
        // That a call does not end is reported once, and never if an argument was guessed.
        let is_patient = !is_guessed(mode) && record.verdict.status == Status::Passed;
        let patience =
            if is_patient || record.slow == 0 { Patience::Full } else { Patience::Short };
        let attempt = self.bench.attempt(trial, patience);
        record.slow += u32::from(attempt.is_slow());
        record.has_asked_for_files |= matches!(attempt, Attempt::AskedForFiles);
        match attempt {
            Attempt::Rejected | Attempt::Undecided | Attempt::AskedForFiles => return None,
            Attempt::Fault(fault) => self.note(mode, trial.clone(), fault),
            Attempt::Answered(outputs)
                if self.plan.routines[trial.routine].is_exported
                    && self.pool.add(trial, &outputs) =>
            {
                return Some(outputs);
            }
            _ => {}
        }
        Some(Vec::new())
    }

    fn note(&mut self, mode: &Mode, trial: Rc<Trial>, fault: Fault) {
        let index = trial.routine;
        let has = |is: fn(&Need) -> bool| mode.iter().any(is);
        let status = match fault.kind {
            // The assertion cannot say what the predicate expects of its closure.
            FaultKind::Violation | FaultKind::Computation
                if has(|need| matches!(need, Need::Closure(_))) =>
            {
                Status::Warning
            }
            FaultKind::Violation | FaultKind::Computation => Status::Failed,
            FaultKind::Exception if self.plan.routines[index].may_throw => return,
            FaultKind::Exception | FaultKind::Endless if is_guessed(mode) => return,
            FaultKind::Exception | FaultKind::Endless => Status::Warning,
        };
        if !self.plan.routines[index].is_tested
            || status <= self.records[index].verdict.status
            || (fault.kind == FaultKind::Computation && self.rests_on_guess(mode, &trial, &fault))
        {
            return;
        }
        let (trial, fault) = shrink::smallest(&mut self.bench, trial, fault);
        let record = &mut self.records[index];
        let goal = Some(script::of(&trial, self.plan));
        record.verdict = Verdict { goal, ..Verdict::new(status, fault.message) };
        record.calls_to_verdict = record.calls + 1;
    }

    /// Nearly any predicate fails if its output is given at random, and raises an error if its
    /// input is missing. So `det` and its kin have to break whichever an argument is taken for.
    fn rests_on_guess(&mut self, mode: &Mode, trial: &Trial, fault: &Fault) -> bool {
        let variants: [fn(&Value) -> Value; 2] = [
            |_| Value::Unbound,
            |arg| if *arg == Value::Unbound { Value::int(0) } else { arg.clone() },
        ];
        variants.into_iter().any(|vary| {
            let args = mode.iter().zip(&trial.args).map(|(need, arg)| match need {
                Need::Guess { .. } => vary(arg),
                _ => arg.clone(),
            });
            match self.bench.attempt(&trial.with_args(args.collect()), Patience::Full) {
                Attempt::Fault(other) => other.identity != fault.identity,
                Attempt::Answered(_) | Attempt::Unanswered => true,
                Attempt::Rejected | Attempt::Undecided | Attempt::AskedForFiles => false,
            }
        })
    }
}

fn is_guessed(mode: &Mode) -> bool {
    mode.iter().any(|need| matches!(need, Need::Guess { .. } | Need::Closure(_)))
}

impl Record {
    fn outcome(&self, routine: &Routine) -> (Verdict, u32) {
        let reason = match self.verdict.status {
            Status::Passed if self.calls > 0 => return (Verdict::default(), self.calls),
            Status::Passed if self.has_asked_for_files => "it uses the file system",
            Status::Passed if routine.modes.is_empty() => "its arguments cannot be generated",
            Status::Passed if self.tried.is_empty() => "no export gave a hidden term for it",
            Status::Passed => "no generated input met its precondition",
            _ => return (self.verdict.clone(), self.calls_to_verdict),
        };
        (Verdict::new(Status::Skipped, reason), 0)
    }
}
