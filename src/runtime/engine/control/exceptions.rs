//! Throwing and catching.

use crate::runtime::engine::code::Pc;
use crate::runtime::engine::locations::backtrace::StackTop;
use crate::runtime::engine::locations::{MemoryUse, Uncaught};
use crate::runtime::engine::profile::Profiler;
use crate::runtime::engine::stack::ScopeKind;
use crate::runtime::engine::{Atom, Cell, Machine, Raise, Result, StopReason, Stored};

#[derive(Default)]
pub struct Exceptions {
    /// The exception on its way to a `catch/3`.
    ball: Option<Stored>,
    /// The ball that was last caught. It is only compared, so its atoms may be gone.
    caught: Option<Stored>,
    /// Where the latest exception was thrown. A `catch/3` that does not take it pushes nothing on the
    /// stack, so the frames from there on are still whole when the last one has passed it on.
    top: Option<StackTop>,
    /// Where that exception was first thrown, if it has been caught and thrown again.
    first_top: Option<StackTop>,
    /// The ball of `resource_error(memory)`. It is made in advance, since there is no room when it
    /// is needed.
    memory_error: Option<Stored>,
    /// The memory in use when that was last thrown.
    shortage: Option<MemoryUse>,
}

impl Exceptions {
    /// Forgets the exceptions of an earlier goal.
    pub fn forget(&mut self) {
        (self.caught, self.shortage) = (None, None);
    }

    pub fn is_memory_error(&self, ball: &Stored) -> bool {
        self.memory_error.as_ref() == Some(ball)
    }

    pub fn visit_cells(&self, visit: &mut impl FnMut(&[Cell])) {
        self.ball.iter().chain(&self.memory_error).for_each(|stored| visit(stored.cells()));
    }
}

impl Machine {
    /// Throws or halts as a built-in asks, and returns where control goes. `pc` is the
    /// instruction, and `context` names the built-in.
    #[cold]
    pub(in crate::runtime::engine) fn raise(
        &mut self,
        raise: Raise,
        pc: Pc,
        context: (&str, usize),
    ) -> Pc {
        let ball = match raise {
            Raise::Halt(code) => return self.stop(StopReason::Halt(code)),
            Raise::PassOn => {
                let ball = self.control.exceptions.ball.take().expect("a ball was offered");
                return self.throw(ball);
            }
            Raise::Throw(ball) | Raise::Rethrow(ball) => ball,
            Raise::Error(formal) => {
                let name = self.atom(context.0);
                let context = self.indicator(name, context.1);
                let error = self.compound(Atom::ERROR, &[formal, context]);
                self.public_image(error)
            }
        };
        let (ball, top) = (self.store(ball), self.stack_top(pc));
        let state = &mut self.control.exceptions;
        let is_again = matches!(raise, Raise::Rethrow(_)) && state.caught.as_ref() == Some(&ball);
        state.first_top = if is_again { state.first_top.or(state.top) } else { None };
        state.top = Some(top);
        self.throw(ball)
    }

    fn throw(&mut self, ball: Stored) -> Pc {
        for choice in self.memory.choice.chain() {
            let scope = choice.open_scope();
            if scope == Some(ScopeKind::Attempt) {
                self.unwind_to(choice);
                return self.stubs.backtrack;
            }
            if self.turns_exception_into_failure(choice) {
                return self.stubs.backtrack;
            }
            if scope == Some(ScopeKind::Traced)
                && let Some(elsewhere) = self.exception_port(choice, &ball)
            {
                return elsewhere;
            }
            if scope == Some(ScopeKind::Catch) || self.stops_for_cleanup(choice) {
                self.profiler.iter().for_each(Profiler::end_checks);
                self.control.exceptions.ball = Some(ball);
                self.unwind_to(choice);
                return self.stubs.backtrack;
            }
        }
        self.stop_uncaught(ball)
    }

    #[cold]
    #[inline(never)]
    fn stop_uncaught(&mut self, ball: Stored) -> Pc {
        let Exceptions { top, first_top, shortage, .. } = self.control.exceptions;
        let top = top.expect("each throw notes it");
        let shortage = shortage
            .filter(|_| first_top.is_none() && self.control.exceptions.is_memory_error(&ball));
        let uncaught = Uncaught {
            ball,
            backtrace: self.backtrace(&top),
            first_thrown: first_top.and_then(|first| self.users_goal(&first)),
            census: shortage.map(|memory| self.census(&top, memory)),
        };
        self.stop(StopReason::Uncaught(Box::new(uncaught)))
    }

    pub(in crate::runtime::engine) fn prepare_memory_error(&mut self) {
        let (memory, limit) = (self.atom("memory").cell(), self.integer(self.memory.limit as i64));
        let parts = [self.term("resource_error", &[memory]), self.term("stack_limit", &[limit])];
        let error = self.compound(Atom::ERROR, &parts);
        self.control.exceptions.memory_error = Some(self.store(error));
    }

    pub(in crate::runtime::engine) fn throw_memory_error(&mut self, top: StackTop) -> Pc {
        self.request_poll();
        let (shortage, state) = (self.memory_use(), &mut self.control.exceptions);
        (state.top, state.first_top, state.shortage) = (Some(top), None, Some(shortage));
        let ball = state.memory_error.clone().expect("it is made with the machine");
        self.throw(ball)
    }
}

/// Starts the alternative of a `catch/3`. It fails if plain backtracking led there.
pub fn take_ball(machine: &mut Machine, args: &[Cell]) -> Result<bool> {
    let Some(stored) = machine.control.exceptions.ball.take() else { return Ok(false) };
    let ball = machine.load(&stored);
    if machine.try_unify(args[0], ball) {
        machine.control.exceptions.caught = Some(stored);
        Ok(true)
    } else {
        machine.control.exceptions.ball = Some(stored);
        Err(Raise::PassOn)
    }
}

/// `throw/1` of a variable of its clause, which may hold a ball that the clause has caught.
pub fn rethrow(machine: &mut Machine, args: &[Cell]) -> Result<bool> {
    Err(if args[0].is_var() { machine.instantiation_error() } else { Raise::Rethrow(args[0]) })
}
