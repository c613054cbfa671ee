//! Runs generated calls, in a machine that has no input, no output and no files.

use std::io;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::plan::Plan;
use super::value::{Trial, Value};
use crate::base::ir::Symbol;
use crate::base::{Float, Name};
use crate::runtime::builtins::standard::{Console, State, show};
use crate::runtime::engine::{Atom, Cell, Compound, Ending, Machine, Sealed, Stored, View};
use crate::runtime::{Outcome, Session};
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
    /// Each call that succeeded in this session, by its address, as it was at its first solution.
    answers: FxHashMap<*const Trial, (Rc<Trial>, Stored)>,
}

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
        let has_asked_for_files = self.machine().state.has_asked_for_files();
        if self.plan.has_state || has_asked_for_files || self.machine().stats().calls > CALL_BUDGET
        {
            self.session = None;
        }
        if has_asked_for_files { Attempt::AskedForFiles } else { attempt }
    }

    fn check(&mut self, trial: &Rc<Trial>, patience: Patience) -> Option<Attempt> {
        let routine = &self.plan.routines[trial.routine];
        match self.solve(&routine.filter, trial, patience)? {
            Ending::Success => {}
            Ending::Interrupted => return Some(Attempt::Undecided),
            Ending::Uncaught(ball) => {
                return fault(self.machine(), ball).is_slow().then_some(Attempt::Undecided);
            }
            _ => return None,
        }
        let mut ending = self.solve(&routine.caller, trial, patience)?;
        let has_answer = matches!(ending, Ending::Success);
        let mut outputs = Vec::new();
        if has_answer {
            self.remember(trial);
            let goal = self.machine().kept();
            for (at, _) in trial.args.iter().enumerate().filter(|it| *it.1 == Value::Unbound) {
                let arg = structure(self.machine(), goal)?.arg(at);
                outputs.extend(self.image(arg, &mut { LARGEST_IMAGE }).map(|image| (at, image)));
            }
        }
        // Many a correct predicate searches for ever after its last solution.
        self.machine().allow_calls(CALL_BUDGET / 10);
        for _ in 1..MOST_SOLUTIONS {
            if matches!(ending, Ending::Success) {
                ending = self.machine().solve_again();
            }
        }
        Some(match ending {
            Ending::Uncaught(ball) => Attempt::Fault(fault(self.machine(), ball)),
            Ending::Interrupted if !has_answer => Attempt::Fault(Fault {
                kind: FaultKind::Endless,
                identity: String::new(),
                message: format!("the goal did not end within {CALL_BUDGET} calls, or in time"),
            }),
            _ if has_answer => Attempt::Answered(outputs),
            _ => Attempt::Unanswered,
        })
    }

    /// Runs an added predicate on the trial's arguments. `None` if one of them cannot be made.
    fn solve(&mut self, name: &str, trial: &Trial, patience: Patience) -> Option<Ending> {
        for source in trial.earlier() {
            if !self.answers.contains_key(&Rc::as_ptr(source)) {
                let caller = &self.plan.routines[source.routine].caller;
                let ending = self.solve(caller, source, patience)?;
                matches!(ending, Ending::Success).then(|| self.remember(source))?;
            }
        }
        self.machine().reset();
        let args = self.build_all(&trial.args)?;
        let module = self.plan.routines[trial.routine].id.module;
        let goal = self.machine().term(name, &args);
        self.machine().allow_calls(match patience {
            Patience::Full => CALL_BUDGET,
            Patience::Short => SHORT_BUDGET,
        });
        Some(self.machine().solve(module, goal, goal))
    }

    fn remember(&mut self, trial: &Rc<Trial>) {
        let machine = self.machine();
        let answer = machine.store(machine.kept());
        self.answers.insert(Rc::as_ptr(trial), (trial.clone(), answer));
    }

    fn build_all(&mut self, values: &[Value]) -> Option<Vec<Cell>> {
        values.iter().map(|value| self.build(value)).collect()
    }

    fn build(&mut self, value: &Value) -> Option<Cell> {
        let args = self.build_all(value.args())?;
        let machine = self.session.as_mut()?.machine();
        Some(match value {
            Value::Unbound => machine.new_variable(),
            Value::Int(value) => machine.big_integer(value),
            Value::Float(value) => machine.float(value.get()),
            Value::App(symbol, _) => machine.term(symbol.name.as_str(), &args),
            Value::Made(made) => {
                let goal = machine.load(&self.answers[&Rc::as_ptr(&made.trial)].1);
                let whole = structure(machine, goal)?.arg(made.output);
                // Shrinking may have changed what the call gives.
                made.path.iter().try_fold(whole, |term, &(symbol, index)| {
                    let term = structure(machine, term)?;
                    let name = machine.text(term.name);
                    (symbol.name == name && term.arity() == symbol.arity as usize)
                        .then(|| term.arg(index))
                })?
            }
        })
    }

    /// `None` unless the term is ground and has at most `room` nodes.
    fn image(&mut self, term: Cell, room: &mut usize) -> Option<Value> {
        *room = room.checked_sub(1)?;
        let objects = &self.harness.objects;
        let machine = &*self.session.as_mut()?.machine();
        let symbol = |name: Atom, arity: usize, owner: Option<Atom>| {
            let mut modules = objects.iter().map(|object| object.linkage.module);
            let owner = owner.map(|owner| {
                let found =
                    modules.find(|it| !it.is_standard() && it.name() == machine.text(owner));
                found.unwrap_or(objects[0].linkage.module)
            });
            Symbol { name: Name::new(machine.text(name)), arity: arity as u32, owner }
        };
        let (symbol, args): (Symbol, Vec<Cell>) = match (term.view(), machine.sealed(term)) {
            (View::Int(value), _) => return Some(Value::int(value)),
            (View::Big(large), _) => return Some(Value::Int(large.value())),
            (View::Float(value), _) => return Some(Value::Float(Float::new(value))),
            (View::Atom(name), _) => (symbol(name, 0, None), Vec::new()),
            (View::Compound(term), _) => {
                (symbol(term.name, term.arity(), None), term.args().collect())
            }
            (_, Some(Sealed::Term { module, term })) => {
                (symbol(term.name, term.arity(), Some(module)), term.args().collect())
            }
            (_, Some(Sealed::Closure { module, goal })) => {
                (symbol(Atom::COLON, 1, Some(module)), vec![goal])
            }
            (_, None) => return None,
        };
        let args = args.into_iter().map(|arg| self.image(arg, room)).collect::<Option<_>>()?;
        Some(Value::App(symbol, args))
    }

    fn machine(&mut self) -> &mut Machine {
        self.session.as_mut().expect("an attempt starts one").machine()
    }
}

/// A compound term, hidden or not.
fn structure(machine: &Machine, term: Cell) -> Option<Compound> {
    match (term.view(), machine.sealed(term)) {
        (View::Compound(term), _) | (_, Some(Sealed::Term { term, .. })) => Some(term),
        _ => None,
    }
}

fn fault(machine: &mut Machine, ball: Stored) -> Fault {
    machine.reset();
    let term = machine.load(&ball).resolved();
    let formal = term.as_compound(Atom::ERROR).map_or(term, |[formal, _]| formal);
    let violation = formal.as_compound(machine.atom("assertion_violation"));
    let text = |term| show(machine, term, &[], Some(4));
    let (kind, identity) = match (violation, structure(machine, formal)) {
        (Some([kind, predicate, _]), _) => {
            let is_computation = text(kind) == "comp";
            let identity = format!("{} {}", text(kind), text(predicate));
            (if is_computation { FaultKind::Computation } else { FaultKind::Violation }, identity)
        }
        (None, Some(formal)) => (FaultKind::Exception, machine.text(formal.name).into()),
        (None, None) => (FaultKind::Exception, text(formal)),
    };
    Fault {
        kind,
        identity,
        message: mishap("the goal", &Outcome::of(machine, Ending::Uncaught(ball))),
    }
}
