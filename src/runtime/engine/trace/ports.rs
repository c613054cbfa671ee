//! The ports of a goal.
//!
//! A traced goal runs between calls of [`Enter`] and [`Leave`]. The first pushes a choice point, the
//! goal's *box*, whose alternative is the fail port. The second pops it if the goal has left no other,
//! so that tracing adds no choice point to a determinate call. Otherwise it pushes the redo port.

use super::{Invocation, Port, Reply};
use crate::base::ir::Callee;
use crate::base::resolution::Form;
use crate::runtime::engine::code::native::{Routine, Run};
use crate::runtime::engine::code::{Arena, Assembler, Link, Pc};
use crate::runtime::engine::locations::LocationId;
use crate::runtime::engine::memory::Reg;
use crate::runtime::engine::program::ProcedureId;
use crate::runtime::engine::stack::{ChoicePoint, Resumption, ScopeKind};
use crate::runtime::engine::{Atom, Cell, Machine, Result, StopReason, Stored};

/// The cells that a box saves, after the flag of its scope. A box that shows no port has depth 0.
const GOAL: usize = 1;
const PROCEDURE: usize = 2;
const LOCATION: usize = 3;
const DEPTH: usize = 4;

#[derive(Clone, Copy)]
pub struct PortStubs {
    fail: Pc,
    pub leave: Link,
}

impl PortStubs {
    pub fn new(arena: &mut Arena) -> PortStubs {
        let scope = Resumption { scope: Some(ScopeKind::Traced), ..Resumption::PLAIN };
        let redo = Assembler::resumable(arena, Resumption::PLAIN, Run(RedoPort));
        let leave = arena.link();
        leave.set(Assembler::single(arena, Run(Leave { redo })));
        PortStubs { fail: Assembler::resumable(arena, scope, Run(FailPort)), leave }
    }
}

/// What a traced goal calls.
#[derive(Clone, Copy)]
pub enum Traced {
    Known(ProcedureId),
    /// What the goal names where this seal applies, once it has the `extra` arguments after it.
    Computed {
        seal: Atom,
        extra: usize,
    },
}

/// The call port. The goal is in the first register.
#[derive(Clone, Copy)]
pub struct Enter {
    pub stubs: PortStubs,
    pub traced: Traced,
    pub location: Option<LocationId>,
}

impl Routine for Enter {
    fn run(&self, machine: &mut Machine) -> Result<Option<Pc>> {
        let shown =
            if machine.is_checking_property() { None } else { machine.shown_goal(self.traced) };
        let (goal, procedure) = shown.unwrap_or((Cell::NIL, None));
        let saved = [
            machine.new_variable(),
            goal,
            procedure.map_or(Cell::NIL, ProcedureId::to_cell),
            self.location.map_or(Cell::NIL, LocationId::to_cell),
            Cell::small(if shown.is_some() { machine.trace.depth as i64 + 1 } else { 0 }),
        ];
        machine.memory.save_arguments(self.stubs.fail, 0, &saved);
        Ok(machine.call_port())
    }
}

/// The exit port. The level of the box is in the first register.
#[derive(Clone, Copy)]
struct Leave {
    redo: Pc,
}

impl Routine for Leave {
    fn run(&self, machine: &mut Machine) -> Result<Option<Pc>> {
        let level = machine.memory.get(Reg::nth(0));
        // SAFETY: the compiler passes the level of the box, and a cut in the goal stays inside it.
        let own = unsafe { ChoicePoint::at_level(level) };
        if let Some(elsewhere) = machine.pass(Port::Exit, own) {
            return Ok(Some(elsewhere));
        }
        if machine.memory.choice == own {
            machine.memory.pop_choice();
        } else {
            machine.memory.bind(own.saved(0).resolved(), Cell::NIL);
            machine.memory.save_arguments(self.redo, 0, &[level]);
        }
        Ok(Some(machine.memory.continuation))
    }
}

#[derive(Clone, Copy)]
struct RedoPort;

impl Routine for RedoPort {
    fn run(&self, machine: &mut Machine) -> Result<Option<Pc>> {
        // SAFETY: this choice point saved the level of an older one, which cannot go before it does.
        let own = unsafe { ChoicePoint::at_level(machine.memory.choice.saved(0)) };
        machine.memory.pop_choice();
        Ok(machine.pass(Port::Redo, own))
    }
}

#[derive(Clone, Copy)]
struct FailPort;

impl Routine for FailPort {
    fn run(&self, machine: &mut Machine) -> Result<Option<Pc>> {
        if std::mem::take(&mut machine.trace.is_retrying) {
            return Ok(machine.call_port());
        }
        let elsewhere = machine.pass(Port::Fail, machine.memory.choice);
        if elsewhere.is_none() {
            machine.memory.pop_choice();
        }
        Ok(elsewhere)
    }
}

impl Machine {
    /// The goal in the registers as the tracer shows it, and its predicate. `None` for a control
    /// construct, and for what the user did not write.
    fn shown_goal(&mut self, traced: Traced) -> Option<(Cell, Option<ProcedureId>)> {
        let goal = self.memory.get(Reg::nth(0));
        let (seal, extra) = match traced {
            Traced::Known(procedure) => return Some((goal, Some(procedure))),
            Traced::Computed { seal, extra } => (seal, extra),
        };
        let opened = self.open(seal, goal).ok()?;
        let key = self.key_of(opened, extra).ok()?;
        let procedure = self.target(opened, extra).ok()?.map(|target| target.procedure);
        let is_shown = match procedure.map(|id| self.program[id].callee) {
            Some(Callee::Builtin(key)) if Form::of(key).is_some() => false,
            Some(callee) => !self.is_auxiliary(callee),
            None => !self.is_tracer_command(key),
        };
        let is_librarys = self.program.linkage(self.module_of(opened.seal)).module.is_standard();
        (is_shown && !is_librarys).then(|| {
            let given = opened.term.key().arity();
            let first = usize::from(opened.term.key() != Cell::CONS);
            let mut args: Vec<Cell> = (0..given).map(|at| opened.term.word(first + at)).collect();
            args.extend(&self.memory.arguments(1 + extra)[1..]);
            (self.term(key.name.as_str(), &args), procedure)
        })
    }

    /// Passes the call port of the newest box.
    fn call_port(&mut self) -> Option<Pc> {
        self.pass(Port::Call, self.memory.choice).or(Some(self.memory.continuation))
    }

    /// Passes the exception port of a box. Returns where control goes, unless the ball goes on.
    #[cold]
    pub(in crate::runtime::engine) fn exception_port(
        &mut self,
        own: ChoicePoint,
        ball: &Stored,
    ) -> Option<Pc> {
        if self.control.exceptions.is_memory_error(ball) {
            // There is no room to show a port, and there may be millions.
            self.trace.depth = self.invocation(own).map_or(self.trace.depth, |it| it.depth - 1);
            return None;
        }
        let top = self.memory.top;
        let ball = self.load(ball);
        let elsewhere = self.pass(Port::Exception(ball), own);
        self.memory.top = top;
        elsewhere
    }

    /// Tells the tracer of a port. Returns where control goes, unless it goes on as without a tracer.
    fn pass(&mut self, port: Port, own: ChoicePoint) -> Option<Pc> {
        let invocation = self.invocation(own)?;
        let is_inside = matches!(port, Port::Call | Port::Redo);
        self.trace.depth = invocation.depth - usize::from(!is_inside);
        match self.with_tracer(|tracer, machine| tracer.port(machine, port, &invocation)) {
            Reply::Proceed => None,
            Reply::Fail if port == Port::Fail => None,
            Reply::Abort => Some(self.stop(StopReason::Interrupted)),
            reply @ (Reply::Retry | Reply::Fail) => {
                self.trace.is_retrying = reply == Reply::Retry;
                self.unwind_to(own);
                Some(self.stubs.backtrack)
            }
        }
    }

    fn invocation(&self, own: ChoicePoint) -> Option<Invocation> {
        let depth = own.saved(DEPTH).small_value() as usize;
        (depth > 0).then(|| Invocation {
            goal: own.saved(GOAL),
            callee: ProcedureId::from_cell(own.saved(PROCEDURE)).map(|id| self.program[id].callee),
            location: LocationId::from_cell(own.saved(LOCATION)).map(|id| self.locations[id]),
            depth,
        })
    }

    /// The running goals above a depth, from the innermost outwards.
    pub fn ancestors(&self, depth: usize) -> impl Iterator<Item = Invocation> {
        let choices = self.memory.choice.chain();
        let boxes = choices.filter(|choice| choice.resumption().scope == Some(ScopeKind::Traced));
        // The newest box at a depth is the running one, also while a redo has yet to open it again.
        let mut below = depth;
        boxes.filter_map(|own| self.invocation(own)).filter(move |invocation| {
            let is_parent = invocation.depth + 1 == below;
            below -= usize::from(is_parent);
            is_parent
        })
    }
}
