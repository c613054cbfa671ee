//! Runs generated calls, in a machine that has no input, no output and no files.

use std::io;
use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::plan::Plan;
use super::value::{Trial, Value};
use crate::base::ir::Symbol;
use crate::base::object::Object;
use crate::base::{Float, Name};
use crate::runtime::{
    Console, Heap, HeapNode, HeapTerm, Outcome, ProgramState, Query, SavedTerm, Session,
};
use crate::tools::testing::harness::{Harness, describe_outcome};
use crate::tools::testing::results::{TestStatus, TestVerdict};

/// A trial may make this many calls. Unlike a time limit, a count gives the same results on any
/// computer.
const CALL_BUDGET: u64 = 1_000_000;
/// The smaller budget, for a predicate that has already been seen not to end.
const SHORT_BUDGET: u64 = 20_000;
/// The stack limit of generated calls. A goal that doubles a term at each call fills any memory,
/// and a low limit stops it soon.
const MOST_MEMORY: usize = 128 << 20;
/// At most this many solutions of one call are checked.
const MOST_SOLUTIONS: usize = 8;
/// An output with more nodes than this is not copied for the pool.
const LARGEST_SNAPSHOT: usize = 2000;

/// Runs trials. It keeps a session for as long as no trial can have affected the next.
pub struct Executor<'a> {
    harness: &'a Harness<'a>,
    plan: &'a Plan,
    session: Option<Session>,
    answers: Answers,
    /// Why a session could not be started. No trial runs after that.
    start_failure: Option<TestVerdict>,
}

/// Each call that succeeded in a session, as it was at its first solution. The key is the address
/// of the trial, which the value keeps alive.
type Answers = FxHashMap<*const Trial, (Rc<Trial>, SavedTerm)>;

/// How many calls a trial may make: [`CALL_BUDGET`] or [`SHORT_BUDGET`].
#[derive(Clone, Copy)]
pub enum Budget {
    Full,
    Short,
}

/// What came of running a trial.
pub enum TrialResult {
    /// The precondition does not hold, or an argument could not be made.
    Rejected,
    /// The test of the precondition did not end.
    Undecided,
    /// The call tried to use a file or a process, which is denied.
    AskedForFiles,
    /// The call succeeded. This holds the position and the snapshot of each argument that its first
    /// solution made ground, or bound to a term that holds a hidden one.
    Answered(Vec<(usize, Value)>),
    /// The call failed or halted, and broke no assertion by that.
    Unanswered,
    Fault(Fault),
}

pub struct Fault {
    pub kind: FaultKind,
    /// A key that is equal for faults that differ only in their values.
    pub identity: String,
    pub message: String,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum FaultKind {
    Violation,
    /// A violation of a computation property.
    Computation,
    Exception,
    /// The call used up its budget or its time before a first solution.
    NonTermination,
}

impl TrialResult {
    /// Whether the trial used up its budget or the memory.
    pub fn is_slow(&self) -> bool {
        matches!(self, TrialResult::Undecided)
            || matches!(self, TrialResult::Fault(it) if it.is_slow())
    }
}

impl Fault {
    /// Whether the call used up its budget or the memory.
    pub fn is_slow(&self) -> bool {
        self.kind == FaultKind::NonTermination || self.identity == "resource_error"
    }
}

impl<'a> Executor<'a> {
    pub fn new(harness: &'a Harness<'a>, plan: &'a Plan) -> Executor<'a> {
        Executor {
            harness,
            plan,
            session: None,
            answers: FxHashMap::default(),
            start_failure: None,
        }
    }

    /// The verdict that every predicate gets, if a session could not be started.
    pub fn start_failure(&self) -> Option<&TestVerdict> {
        self.start_failure.as_ref()
    }

    /// Starts a session if there is none. Tells whether there is one now.
    pub fn ensure_session(&mut self) -> bool {
        if self.session.is_none() && self.start_failure.is_none() {
            self.answers.clear();
            match self.start_session() {
                Ok(session) => self.session = Some(session),
                Err(verdict) => self.start_failure = Some(verdict),
            }
        }
        self.session.is_some()
    }

    /// Starts a session. A program that cannot start fails its tests, unless the cause is a
    /// restriction that only generated calls are under.
    fn start_session(&self) -> Result<Session, TestVerdict> {
        if let (session, Outcome::Success) = self.initialize(Some(2 * CALL_BUDGET), MOST_MEMORY)? {
            return Ok(session);
        }
        let (_, outcome) = self.initialize(None, usize::MAX)?;
        let described = || describe_outcome("the initialization", &outcome);
        Err(match outcome {
            Outcome::Success => TestVerdict::new(
                TestStatus::Skipped,
                "the initialization takes more calls or memory than a generated test may",
            ),
            // The module is a script, which has done its work.
            Outcome::Halt(0) => TestVerdict::new(TestStatus::Skipped, described()),
            _ => TestVerdict::failed(described()),
        })
    }

    fn initialize(
        &self,
        call_limit: Option<u64>,
        most_memory: usize,
    ) -> Result<(Session, Outcome), TestVerdict> {
        let (input, output, error) = (io::empty(), io::sink(), io::sink());
        let console = Console {
            input: Box::new(input),
            output: Box::new(output),
            error: Box::new(error),
            interactive: false,
            is_inherited: false,
        };
        let mut state = ProgramState::new(console, Vec::new());
        state.deny_files();
        let (mut session, outcome) =
            self.harness.initialize(state, call_limit, most_memory).map_err(TestVerdict::failed)?;
        if session.state().has_asked_for_files() {
            let reason = "the initialization uses the file system";
            return Err(TestVerdict::new(TestStatus::Skipped, reason));
        }
        Ok((session, outcome))
    }

    pub fn attempt(&mut self, trial: &Rc<Trial>, budget: Budget) -> TrialResult {
        if !self.ensure_session() {
            return TrialResult::Rejected;
        }
        self.harness.watchdog.allow(self.harness.settings.time_limit);
        let attempt = self.check(trial, budget).unwrap_or(TrialResult::Rejected);
        let session = self.session.as_mut().expect("it was started above");
        let has_asked_for_files = session.state().has_asked_for_files();
        if self.plan.has_state || has_asked_for_files || session.stats().calls > CALL_BUDGET {
            self.session = None;
        }
        if has_asked_for_files { TrialResult::AskedForFiles } else { attempt }
    }

    /// Tests the precondition, and then makes the call. Returns `None` if the trial is rejected.
    fn check(&mut self, trial: &Rc<Trial>, budget: Budget) -> Option<TrialResult> {
        let (target, objects) = (&self.plan.targets[trial.target], &self.harness.objects);
        let mut query = self.query(&target.filter, trial, budget)?;
        match (query.next_answer(), query.ball()) {
            (Outcome::Success, _) => {}
            (Outcome::Interrupted, _) => return Some(TrialResult::Undecided),
            (outcome, Some(ball)) => {
                return self.fault(&outcome, &ball).is_slow().then_some(TrialResult::Undecided);
            }
            _ => return None,
        }

        let mut query = self.query(&target.caller, trial, budget)?;
        let has_answer = query.advance();
        let first_answer = query.answer().map(HeapTerm::save);
        let args = query.answer().map(HeapTerm::args).unwrap_or_default();
        let outputs = (args.into_iter().enumerate())
            .filter(|&(at, _)| trial.args[at] == Value::Unbound)
            .filter_map(|(at, arg)| Some((at, snapshot(arg, objects, &mut { LARGEST_SNAPSHOT })?)))
            .filter(|(_, value)| value.is_ground() || value.holds_hidden())
            .collect();
        // Many a correct predicate searches for ever after its last solution.
        query.allow_calls(CALL_BUDGET / 10);
        let mut solutions = 1;
        while has_answer && solutions < MOST_SOLUTIONS && query.advance() {
            solutions += 1;
        }
        let (outcome, ball) = (query.outcome(), query.ball());
        if let Some(answer) = first_answer {
            self.remember(trial, answer);
        }
        Some(match (outcome, ball) {
            (outcome, Some(ball)) => TrialResult::Fault(self.fault(&outcome, &ball)),
            (Outcome::Interrupted, _) if !has_answer => TrialResult::Fault(Fault {
                kind: FaultKind::NonTermination,
                identity: String::new(),
                message: format!("the goal did not end within {CALL_BUDGET} calls, or in time"),
            }),
            _ if has_answer => TrialResult::Answered(outputs),
            _ => TrialResult::Unanswered,
        })
    }

    /// Makes the calls that the trial depends on, and prepares a call of the added predicate `name`
    /// on the trial's arguments. Returns `None` if an argument cannot be made.
    fn query(&mut self, name: &str, trial: &Trial, budget: Budget) -> Option<Query<'_>> {
        for source in trial.earlier() {
            if !self.answers.contains_key(&Rc::as_ptr(source)) {
                let caller = &self.plan.targets[source.target].caller;
                let mut query = self.query(caller, source, budget)?;
                query.advance();
                let answer = query.answer()?.save();
                self.remember(source, answer);
            }
        }
        let module = self.plan.targets[trial.target].id.module;
        let mut query = self.session.as_mut()?.query_in(module, |heap| {
            Some(heap.term(name, &build_all(heap, &trial.args, &self.answers)?))
        })?;
        query.allow_calls(match budget {
            Budget::Full => CALL_BUDGET,
            Budget::Short => SHORT_BUDGET,
        });
        Some(query)
    }

    fn remember(&mut self, trial: &Rc<Trial>, answer: SavedTerm) {
        self.answers.insert(Rc::as_ptr(trial), (trial.clone(), answer));
    }

    /// Classifies the uncaught ball with which a goal ended.
    fn fault(&mut self, outcome: &Outcome, ball: &SavedTerm) -> Fault {
        let ball = self.session.as_mut().expect("a goal has run").empty_heap().load(ball);
        let formal = ball.matching("error").map_or(ball, |[formal, _]| formal);
        let text = |term: HeapTerm| term.show(4);
        let (kind, identity) = match (formal.matching("assertion_violation"), formal.node()) {
            (Some([kind, predicate, _]), _) => {
                let is_computation = text(kind) == "comp";
                let identity = format!("{} {}", text(kind), text(predicate));
                (
                    if is_computation { FaultKind::Computation } else { FaultKind::Violation },
                    identity,
                )
            }
            (None, HeapNode::App { name, args, owner }) if !args.is_empty() || owner.is_some() => {
                (FaultKind::Exception, name.to_string())
            }
            (None, _) => (FaultKind::Exception, text(formal)),
        };
        Fault { kind, identity, message: describe_outcome("the goal", outcome) }
    }
}

fn build_all<'h>(heap: &'h Heap, values: &[Value], answers: &Answers) -> Option<Vec<HeapTerm<'h>>> {
    values.iter().map(|value| build(heap, value, answers)).collect()
}

/// Puts a value on the heap. Returns `None` if it names a part that an earlier answer lacks.
fn build<'h>(heap: &'h Heap, value: &Value, answers: &Answers) -> Option<HeapTerm<'h>> {
    Some(match value {
        Value::Unbound => heap.variable(),
        Value::Int(value) => heap.integer(value),
        Value::Float(value) => heap.float(value.get()),
        Value::App(symbol, args) => {
            heap.term(symbol.name.as_str(), &build_all(heap, args, answers)?)
        }
        Value::Output(call_output) => {
            let whole =
                heap.load(&answers[&Rc::as_ptr(&call_output.trial)].1).args()[call_output.output];
            // Shrinking may have changed what the call gives.
            call_output.path.iter().try_fold(whole, |term, &(symbol, index)| {
                let HeapNode::App { name, args, .. } = term.node() else { return None };
                (symbol.name == &*name && args.len() == symbol.arity as usize).then(|| args[index])
            })?
        }
    })
}

/// Copies a term off the heap. Returns `None` unless it has at most `room` nodes.
fn snapshot(term: HeapTerm, objects: &[Arc<Object>], room: &mut usize) -> Option<Value> {
    *room = room.checked_sub(1)?;
    let (name, args, owner) = match term.node() {
        HeapNode::Var => return Some(Value::Unbound),
        HeapNode::Int(value) => return Some(Value::Int(value)),
        HeapNode::Float(value) => return Some(Value::Float(Float::new(value))),
        HeapNode::App { name, args, owner } => (Name::new(&name), args, owner),
        HeapNode::Closure { module, goal } => (Name::new(":"), vec![goal], Some(module)),
    };
    let owner = owner.map(|owner| {
        let mut modules = objects.iter().map(|object| object.linkage.module);
        let found = modules.find(|it| !it.is_standard() && it.name() == &*owner);
        found.unwrap_or(objects[0].linkage.module)
    });
    let symbol = Symbol { name, arity: args.len() as u32, owner };
    let args = args.into_iter().map(|arg| snapshot(arg, objects, room)).collect::<Option<_>>()?;
    Some(Value::App(symbol, args))
}
