//! Tests generated from assertions.
//!
//! The predicates of a module take turns. Each call gets inputs made from its precondition's
//! types, and the checks that the objects hold judge it. What exports give back goes into a pool,
//! which is the only source of hidden terms.

mod executor;
mod inputs;
mod plan;
mod pool;
mod script;
mod shrink;
mod stub;
mod value;

use std::hash::BuildHasher;
use std::rc::Rc;

use rustc_hash::{FxBuildHasher, FxHashSet};

use self::executor::{Budget, Executor, Fault, FaultKind, TrialResult};
use self::inputs::InputGenerator;
use self::plan::{ArgSpec, CallMode, Plan, TargetPredicate};
use self::pool::Pool;
use self::value::{Trial, Value};
use super::Generation;
use super::harness::Harness;
use super::results::{TestOrigin, TestResult, TestStatus, TestVerdict};
use crate::driver::pipeline::Workspace;

/// How often a predicate tries for a new call that meets its precondition, in one turn.
const TRIES_PER_TURN: u32 = 10;
/// A predicate gets no more turns once this many tries in a row have made no call.
const MOST_MISSES: u32 = 400;
/// A predicate gets no more turns once this many of its calls did not end, or filled the memory.
const MOST_SLOW: u32 = 5;
/// How many follow-up calls a call may have, each on the hidden term that the previous one gave.
const FOLLOW_UPS: u32 = 8;

pub fn run(workspace: &Workspace, mut harness: Harness, generation: Generation) -> Vec<TestResult> {
    let plan = Plan::new(workspace, &mut harness);
    // All of a module's predicates take their turns, so that a seed gives the same calls with any
    // filter.
    let is_wanted = |target: &TargetPredicate| {
        target.is_tested
            && harness.settings.filter.admits(harness.module.name(), target.id.key, None)
    };
    if !plan.targets.iter().any(is_wanted) {
        return Vec::new();
    }
    let name = harness.module.name().as_str();
    let mut campaign = Campaign {
        plan: &plan,
        executor: Executor::new(&harness, &plan),
        generator: InputGenerator::new(&plan, generation.seed ^ FxBuildHasher.hash_one(name)),
        pool: Pool::default(),
        status_of_exception: harness.settings.status_of_surprise(),
        records: plan.targets.iter().map(|_| TargetRecord::default()).collect(),
    };
    let subjects = || (0..plan.targets.len()).filter(|&index| plan.targets[index].is_tested);
    campaign.executor.ensure_session();
    let has_turn = |campaign: &Campaign, index: usize| {
        let record = &campaign.records[index];
        record.calls < generation.calls
            && record.misses < MOST_MISSES
            && record.slow < MOST_SLOW
            && !plan.targets[index].modes.is_empty()
            && campaign.executor.start_failure().is_none()
            && !harness.watchdog.is_cancelled()
    };
    while subjects().any(|index| has_turn(&campaign, index)) {
        for index in 0..plan.targets.len() {
            if has_turn(&campaign, index) {
                campaign.take_turn(index);
            }
        }
    }

    let inspection = workspace.inspect(harness.module.path());
    let result = |index: usize| {
        let (target, record) = (&plan.targets[index], &campaign.records[index]);
        let (mut verdict, calls) = record.outcome(target);
        if let Some(start_failure) = campaign.executor.start_failure() {
            let has_own_verdict = record.verdict.status >= start_failure.status;
            verdict = if has_own_verdict { verdict } else { start_failure.clone() };
        }
        let origin = TestOrigin::Generated { calls };
        TestResult::new(inspection.program(), target.id.key, target.span, origin, verdict)
    };
    subjects().filter(|&index| is_wanted(&plan.targets[index])).map(result).collect()
}

/// The generated tests of one module, while they run.
struct Campaign<'a> {
    plan: &'a Plan,
    executor: Executor<'a>,
    generator: InputGenerator<'a>,
    pool: Pool,
    /// The status for an exception that no assertion allows.
    status_of_exception: TestStatus,
    /// One record for each of the plan's targets.
    records: Vec<TargetRecord>,
}

/// What has happened so far in testing one predicate.
#[derive(Default)]
struct TargetRecord {
    /// How many calls met the precondition and ran.
    calls: u32,
    /// How many tries in a row have made no call.
    misses: u32,
    /// How many calls did not end, or filled the memory.
    slow: u32,
    tried: FxHashSet<Rc<Trial>>,
    has_asked_for_files: bool,
    verdict: TestVerdict,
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

    /// Generates a call of a predicate and makes it, with its follow-ups. Tells whether a call was
    /// made.
    fn try_call(&mut self, index: usize) -> bool {
        let record = &mut self.records[index];
        let experience = record.calls + record.misses / TRIES_PER_TURN;
        let Some((mode, trial)) = self.generator.trial(index, experience, &mut self.pool) else {
            return false;
        };
        let Some(mut outputs) = self.call(mode, &trial) else { return false };

        // A fault in a structure often shows only in a large one, or after many updates of it.
        let (mut trial, mut are_known) = (trial, false);
        if outputs.is_empty()
            && self.plan.targets[index].is_exported
            && let Some(variant) = self.generator.with_known_constants(mode, &trial, &mut self.pool)
        {
            outputs = self.call(mode, &variant).unwrap_or_default();
            (trial, are_known) = (variant, true);
        }
        for _ in 0..FOLLOW_UPS {
            let Some(follow_up) =
                self.generator.follow_up(mode, &trial, &outputs, are_known, &mut self.pool)
            else {
                break;
            };
            if self.records[index].slow >= MOST_SLOW {
                break;
            }
            match self.call(mode, &follow_up) {
                Some(next) if !next.is_empty() && next != outputs => {
                    (trial, outputs) = (follow_up, next)
                }
                _ => are_known = !are_known,
            }
        }
        self.records[index].calls += 1;
        true
    }

    /// Makes a call, and returns the outputs that it added to the pool. Returns `None` if the call
    /// was made before, or could not be made.
    fn call(&mut self, mode: &CallMode, trial: &Rc<Trial>) -> Option<Vec<(usize, Value)>> {
        let record = &mut self.records[trial.target];
        record.tried.insert(trial.clone()).then_some(())?;
        // A call that does not end is reported once, and never if an argument was guessed. Where it
        // would not be reported, one slow call is enough to cut the budget.
        let would_report = !is_guessed(mode) && record.verdict.status == TestStatus::Passed;
        let budget = if would_report || record.slow == 0 { Budget::Full } else { Budget::Short };
        let attempt = self.executor.attempt(trial, budget);
        record.slow += u32::from(attempt.is_slow());
        record.has_asked_for_files |= matches!(attempt, TrialResult::AskedForFiles);
        match attempt {
            TrialResult::Rejected | TrialResult::Undecided | TrialResult::AskedForFiles => {
                return None;
            }
            TrialResult::Fault(fault) => self.record_fault(mode, trial.clone(), fault),
            TrialResult::Answered(outputs)
                if self.plan.targets[trial.target].is_exported
                    && self.pool.add(trial, &outputs) =>
            {
                return Some(outputs);
            }
            _ => {}
        }
        Some(Vec::new())
    }

    /// Makes a fault the predicate's verdict, with its call shrunk, unless the fault is to be
    /// expected or the verdict is already as bad.
    fn record_fault(&mut self, mode: &CallMode, trial: Rc<Trial>, fault: Fault) {
        let index = trial.target;
        let has = |is: fn(&ArgSpec) -> bool| mode.iter().any(is);
        let status = match fault.kind {
            // The assertion cannot say what the predicate expects of its closure.
            FaultKind::Violation | FaultKind::Computation
                if has(|spec| matches!(spec, ArgSpec::Closure(_))) =>
            {
                TestStatus::Warning
            }
            FaultKind::Violation | FaultKind::Computation => TestStatus::Failed,
            FaultKind::Exception if self.plan.targets[index].may_throw => return,
            FaultKind::Exception | FaultKind::NonTermination if is_guessed(mode) => return,
            FaultKind::Exception if !fault.is_slow() => self.status_of_exception,
            FaultKind::Exception | FaultKind::NonTermination => TestStatus::Warning,
        };
        if !self.plan.targets[index].is_tested
            || status <= self.records[index].verdict.status
            || (fault.kind == FaultKind::Computation && self.depends_on_guess(mode, &trial, &fault))
        {
            return;
        }
        let (trial, fault) = shrink::smallest(&mut self.executor, trial, fault);
        let record = &mut self.records[index];
        let goal = Some(script::of(&trial, self.plan));
        record.verdict = TestVerdict { goal, ..TestVerdict::new(status, fault.message) };
        record.calls_to_verdict = record.calls + 1;
    }

    /// Whether a violation of a computation property such as `det` depends on a guess about which
    /// arguments are inputs. Nearly any predicate fails if its output is given at random, and
    /// raises an error if its input is missing. So the violation counts only if it remains both
    /// with the guessed arguments unbound and with them bound.
    fn depends_on_guess(&mut self, mode: &CallMode, trial: &Trial, fault: &Fault) -> bool {
        let variants: [fn(&Value) -> Value; 2] = [
            |_| Value::Unbound,
            |arg| if *arg == Value::Unbound { Value::int(0) } else { arg.clone() },
        ];
        variants.into_iter().any(|vary| {
            let args = mode.iter().zip(&trial.args).map(|(spec, arg)| match spec {
                ArgSpec::Guess { .. } => vary(arg),
                _ => arg.clone(),
            });
            match self.executor.attempt(&trial.with_args(args.collect()), Budget::Full) {
                TrialResult::Fault(other) => other.identity != fault.identity,
                TrialResult::Answered(_) | TrialResult::Unanswered => true,
                TrialResult::Rejected | TrialResult::Undecided | TrialResult::AskedForFiles => {
                    false
                }
            }
        })
    }
}

fn is_guessed(mode: &CallMode) -> bool {
    mode.iter().any(|spec| matches!(spec, ArgSpec::Guess { .. } | ArgSpec::Closure(_)))
}

impl TargetRecord {
    /// The predicate's verdict, and the number of calls to report with it.
    fn outcome(&self, target: &TargetPredicate) -> (TestVerdict, u32) {
        let reason = match self.verdict.status {
            TestStatus::Passed if self.calls > 0 => return (TestVerdict::default(), self.calls),
            TestStatus::Passed if self.has_asked_for_files => "it uses the file system",
            TestStatus::Passed if target.modes.is_empty() => "its arguments cannot be generated",
            TestStatus::Passed if self.tried.is_empty() => "no export gave a hidden term for it",
            TestStatus::Passed => "no generated input met its precondition",
            _ => return (self.verdict.clone(), self.calls_to_verdict),
        };
        (TestVerdict::new(TestStatus::Skipped, reason), 0)
    }
}
