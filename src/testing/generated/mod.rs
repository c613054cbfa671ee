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

use self::bench::{Attempt, Bench, Fault, FaultKind};
use self::inputs::Maker;
use self::plan::{Mode, Need, Plan, Routine};
use self::pool::Pool;
use self::value::{Trial, Value};
use super::Generation;
use super::harness::Harness;
use super::results::{Origin, Status, TestResult, Verdict};
use crate::pipeline::Workspace;

/// How often a predicate tries for a new call that meets its precondition, in one turn.
const TRIES_PER_TURN: u32 = 10;
/// It has no more turns once so many tries in a row came to nothing,
const MOST_MISSES: u32 = 400;
/// or once so many calls did not end.
const MOST_ENDLESS: u32 = 3;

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
            && record.endless < MOST_ENDLESS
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
    endless: u32,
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
        if !record.tried.insert(trial.clone()) {
            return false;
        }
        let attempt = self.bench.attempt(&trial);
        record.has_asked_for_files |= matches!(attempt, Attempt::AskedForFiles);
        let fault = match attempt {
            Attempt::Rejected | Attempt::AskedForFiles => return false,
            Attempt::Fault(fault) => Some(fault),
            Attempt::Unanswered => None,
            Attempt::Answered(outputs) => {
                if self.plan.routines[index].is_exported {
                    self.pool.add(&trial, outputs);
                }
                None
            }
        };
        record.calls += 1;
        fault.into_iter().for_each(|fault| self.note(mode, trial.clone(), fault));
        true
    }

    fn note(&mut self, mode: &Mode, trial: Rc<Trial>, fault: Fault) {
        let index = trial.routine;
        self.records[index].endless += u32::from(fault.kind == FaultKind::Endless);
        let has = |is: fn(&Need) -> bool| mode.iter().any(is);
        let is_guessed = has(|need| matches!(need, Need::Guess { .. } | Need::Closure(_)));
        let status = match fault.kind {
            // The assertion cannot say what the predicate expects of its closure.
            FaultKind::Violation | FaultKind::Computation
                if has(|need| matches!(need, Need::Closure(_))) =>
            {
                Status::Warning
            }
            FaultKind::Violation | FaultKind::Computation => Status::Failed,
            FaultKind::Exception if self.plan.routines[index].may_throw => return,
            FaultKind::Exception | FaultKind::Endless if is_guessed => return,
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
        record.calls_to_verdict = record.calls;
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
            match self.bench.attempt(&trial.with_args(args.collect())) {
                Attempt::Fault(other) => other.identity != fault.identity,
                Attempt::Answered(_) | Attempt::Unanswered => true,
                Attempt::Rejected | Attempt::AskedForFiles => false,
            }
        })
    }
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
