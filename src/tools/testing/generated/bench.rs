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
    Console, Heap, HeapNode, HeapTerm, Outcome, Query, SavedTerm, Session, State,
};
use crate::tools::testing::harness::{Harness, mishap};
use crate::tools::testing::results::{Status, Verdict};

/// Every trial may make so many calls. A count keeps the results the same on any machine.
const CALL_BUDGET: u64 = 1_000_000;
/// This is enough to look for more of what has already been seen not to end.
const SHORT_BUDGET: u64 = 20_000;
/// A goal that doubles a term at each call fills any memory, so it should not take long to.
const MOST_MEMORY: usize = 128 << 20;
/// The solutions of one call that are checked.
const MOST_SOLUTIONS: usize = 8;
/// A term with more nodes is not looked at.
const LARGEST_IMAGE: usize = 2000;

pub struct Bench<'a> {
    harness: &'a Harness<'a>,
    plan: &'a Plan,
    session: Option<Session>,
    answers: Answers,
}

/// Each call that succeeded in a session, as it was at its first solution. The key is the address of
/// the trial, which the value keeps alive.
type Answers = FxHashMap<*const Trial, (Rc<Trial>, SavedTerm)>;

#[derive(Clone, Copy)]
pub enum Patience {
    Full,
    Short,
}

pub enum Attempt {
    /// The precondition does not hold, or an argument could not be made.
    Rejected,
    /// The test of the precondition did not end.
    Undecided,
    AskedForFiles,
    /// With the image of each argument that the first solution made ground.
    Answered(Vec<(usize, Value)>),
    /// It failed or halted, and broke no assertion by that.
    Unanswered,
    Fault(Fault),
}

pub struct Fault {
    pub kind: FaultKind,
    /// Equal for faults that differ only in their values.
    pub identity: String,
    pub message: String,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum FaultKind {
    Violation,
    /// A violation of a computation property.
    Computation,
    Exception,
    Endless,
}

impl Attempt {
    /// Whether it used up its budget or the memory.
    pub fn is_slow(&self) -> bool {
        matches!(self, Attempt::Undecided) || matches!(self, Attempt::Fault(it) if it.is_slow())
    }
}

impl Fault {
    fn is_slow(&self) -> bool {
        self.kind == FaultKind::Endless || self.identity == "resource_error"
    }
}

impl<'a> Bench<'a> {
    pub fn new(harness: &'a Harness<'a>, plan: &'a Plan) -> Bench<'a> {
        Bench { harness, plan, session: None, answers: FxHashMap::default() }
    }

    /// Starts a machine, or gives the verdict on every predicate if none can be started.
    pub fn obstacle(&mut self) -> Option<Verdict> {
        let (input, output, error) = (io::empty(), io::sink(), io::sink());
        let console = Console {
            input: Box::new(input),
            output: Box::new(output),
            error: Box::new(error),
            interactive: false,
            is_inherited: false,
        };
        let mut state = State::new(console, Vec::new());
        state.deny_files();
        self.answers.clear();
        self.session = None;
        let mut session = match self.harness.start(state, Some(2 * CALL_BUDGET), MOST_MEMORY) {
            Ok(session) => session,
            Err(reason) => return Some(Verdict::new(Status::Skipped, reason)),
        };
        if session.state().has_asked_for_files() {
            return Some(Verdict::new(Status::Skipped, "the initialization uses the file system"));
        }
        self.session = Some(session);
        None
    }

    pub fn attempt(&mut self, trial: &Rc<Trial>, patience: Patience) -> Attempt {
        if self.session.is_none() && self.obstacle().is_some() {
            return Attempt::Rejected;
        }
        self.harness.watchdog.allow(self.harness.settings.time_limit);
        let attempt = self.check(trial, patience).unwrap_or(Attempt::Rejected);
        let session = self.session.as_mut().expect("it was started above");
        let has_asked_for_files = session.state().has_asked_for_files();
        if self.plan.has_state || has_asked_for_files || session.stats().calls > CALL_BUDGET {
            self.session = None;
        }
        if has_asked_for_files { Attempt::AskedForFiles } else { attempt }
    }

    /// Tests the precondition, and then makes the call. Returns `None` if the trial is rejected.
    fn check(&mut self, trial: &Rc<Trial>, patience: Patience) -> Option<Attempt> {
        let (routine, objects) = (&self.plan.routines[trial.routine], &self.harness.objects);
        let mut query = self.query(&routine.filter, trial, patience)?;
        match (query.next_answer(), query.ball()) {
            (Outcome::Success, _) => {}
            (Outcome::Interrupted, _) => return Some(Attempt::Undecided),
            (outcome, Some(ball)) => {
                return self.fault(&outcome, &ball).is_slow().then_some(Attempt::Undecided);
            }
            _ => return None,
        }

        let mut query = self.query(&routine.caller, trial, patience)?;
        let has_answer = query.advance();
        let first_answer = query.answer().map(HeapTerm::save);
        let args = query.answer().map(HeapTerm::args).unwrap_or_default();
        let outputs = (args.into_iter().enumerate())
            .filter(|&(at, _)| trial.args[at] == Value::Unbound)
            .filter_map(|(at, arg)| Some((at, image(arg, objects, &mut { LARGEST_IMAGE })?)))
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
            (outcome, Some(ball)) => Attempt::Fault(self.fault(&outcome, &ball)),
            (Outcome::Interrupted, _) if !has_answer => Attempt::Fault(Fault {
                kind: FaultKind::Endless,
                identity: String::new(),
                message: format!("the goal did not end within {CALL_BUDGET} calls, or in time"),
            }),
            _ if has_answer => Attempt::Answered(outputs),
            _ => Attempt::Unanswered,
        })
    }

    /// Makes the calls that the trial depends on, and prepares a call of the added predicate `name`
    /// on the trial's arguments. Returns `None` if an argument cannot be made.
    fn query(&mut self, name: &str, trial: &Trial, patience: Patience) -> Option<Query<'_>> {
        for source in trial.earlier() {
            if !self.answers.contains_key(&Rc::as_ptr(source)) {
                let caller = &self.plan.routines[source.routine].caller;
                let mut query = self.query(caller, source, patience)?;
                query.advance();
                let answer = query.answer()?.save();
                self.remember(source, answer);
            }
        }
        let module = self.plan.routines[trial.routine].id.module;
        let mut query = self.session.as_mut()?.query_in(module, |heap| {
            Some(heap.term(name, &build_all(heap, &trial.args, &self.answers)?))
        })?;
        query.allow_calls(match patience {
            Patience::Full => CALL_BUDGET,
            Patience::Short => SHORT_BUDGET,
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
        Fault { kind, identity, message: mishap("the goal", outcome) }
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
        Value::Made(made) => {
            let whole = heap.load(&answers[&Rc::as_ptr(&made.trial)].1).args()[made.output];
            // Shrinking may have changed what the call gives.
            made.path.iter().try_fold(whole, |term, &(symbol, index)| {
                let HeapNode::App { name, args, .. } = term.node() else { return None };
                (symbol.name == &*name && args.len() == symbol.arity as usize).then(|| args[index])
            })?
        }
    })
}

/// Copies a term off the heap. Returns `None` unless it is ground and has at most `room` nodes.
fn image(term: HeapTerm, objects: &[Arc<Object>], room: &mut usize) -> Option<Value> {
    *room = room.checked_sub(1)?;
    let (name, args, owner) = match term.node() {
        HeapNode::Var => return None,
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
    let args = args.into_iter().map(|arg| image(arg, objects, room)).collect::<Option<_>>()?;
    Some(Value::App(symbol, args))
}
