//! The machine's side of tracing: code with ports, and whom it tells of them.
//!
//! Code has ports only if it is compiled while they are on. Turning them on or off, between two
//! goals, makes each predicate compile again at its next call.

pub(super) mod ports;

use std::rc::Rc;

use super::code::Link;
use super::compile::Job;
use super::locations::Location;
use super::{Atom, Cell, Machine, Raise, Result};
use crate::base::ir::{Callee, PredKey};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Port {
    Call,
    Exit,
    Redo,
    Fail,
    /// The goal is left by this ball.
    Exception(Cell),
}

/// A call of a goal.
pub struct Invocation {
    pub goal: Cell,
    /// `None` if the goal names no predicate.
    pub callee: Option<Callee>,
    pub location: Option<Location>,
    /// One more than the number of running goals around it.
    pub depth: usize,
}

/// How the run goes on from a port.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reply {
    Proceed,
    /// Undoes the goal's bindings, and calls it again.
    Retry,
    Fail,
    Abort,
}

pub trait Tracer {
    /// Is told of a port. It may build terms, but must bind none.
    fn port(&mut self, machine: &mut Machine, port: Port, invocation: &Invocation) -> Reply;

    /// Whether a goal of this name, which no predicate has, is for the tracer to run.
    fn is_command(&self, key: PredKey) -> bool;

    fn run_command(&mut self, machine: &mut Machine, goal: Cell) -> Result<()>;
}

#[derive(Default)]
pub struct TraceState {
    /// It is taken out while it runs.
    tracer: Option<Box<dyn Tracer>>,
    /// The code of the ports, while new code gets them.
    pub stubs: Option<ports::PortStubs>,
    /// The jobs that have to be done again when ports are turned on or off.
    done: Vec<(Link, Rc<Job>)>,
    /// The depth of the innermost running goal.
    depth: usize,
    /// Whether backtracking is on its way to a goal that is to be called again.
    is_retrying: bool,
}

impl TraceState {
    pub fn has_ports(&self) -> bool {
        self.stubs.is_some()
    }

    pub fn note_compiled(&mut self, link: Link, job: &Rc<Job>) {
        if self.tracer.is_some() && matches!(**job, Job::Procedure(_) | Job::Rule(..)) {
            self.done.push((link, job.clone()));
        }
    }

    pub fn restart(&mut self) {
        (self.depth, self.is_retrying) = (0, false);
    }
}

impl Machine {
    /// Attaches a tracer. It must come before any goal.
    pub fn set_tracer(&mut self, tracer: Box<dyn Tracer>) {
        self.trace.tracer = Some(tracer);
    }

    /// Turns ports on or off, for the goals that start later.
    pub fn set_ports(&mut self, has_ports: bool) {
        if has_ports != self.trace.has_ports() {
            self.trace.stubs = has_ports.then(|| ports::PortStubs::new(&mut self.code.arena));
            self.control.forget_constructs();
            for (link, job) in std::mem::take(&mut self.trace.done) {
                self.defer(link, job);
            }
        }
    }

    pub(super) fn is_tracer_command(&self, key: PredKey) -> bool {
        self.trace.tracer.as_ref().is_some_and(|tracer| tracer.is_command(key))
    }

    pub(super) fn run_tracer_command(&mut self, goal: Cell) -> Result<()> {
        self.with_tracer(|tracer, machine| tracer.run_command(machine, goal))
    }

    /// Gives the error of a command that command as its context, and not the `call/1` that ran it.
    pub(super) fn raised_by(&mut self, raise: Raise, command: PredKey) -> Raise {
        let Raise::Error(formal) = raise else { return raise };
        let context = self.key_term(command);
        let error = self.compound(Atom::ERROR, &[formal, context]);
        Raise::Throw(self.public_image(error))
    }

    fn with_tracer<T>(&mut self, work: impl FnOnce(&mut dyn Tracer, &mut Machine) -> T) -> T {
        let mut tracer = self.trace.tracer.take().expect("only a tracer turns ports on");
        // Running out of memory unwinds, and the program may go on after that.
        let work = std::panic::AssertUnwindSafe(|| work(&mut *tracer, self));
        let result = std::panic::catch_unwind(work);
        self.trace.tracer = Some(tracer);
        result.unwrap_or_else(|payload| std::panic::resume_unwind(payload))
    }
}
