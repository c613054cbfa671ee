//! Throwing and catching.

use crate::runtime::engine::code::Pc;
use crate::runtime::engine::profile::Profiler;
use crate::runtime::engine::stack::ScopeKind;
use crate::runtime::engine::{Atom, Cell, Machine, Raise, Result, StopReason, Stored};

impl Machine {
    /// Throws or halts as a built-in asks, and returns where control goes. `context` names that
    /// built-in.
    #[cold]
    pub(in crate::runtime::engine) fn raise(&mut self, raise: Raise, context: (&str, usize)) -> Pc {
        let ball = match raise {
            Raise::Halt(code) => return self.stop(StopReason::Halt(code)),
            Raise::Throw(ball) => ball,
            Raise::Error(formal) => {
                let name = self.atom(context.0);
                let context = self.indicator(name, context.1);
                let error = self.compound(Atom::ERROR, &[formal, context]);
                self.public_image(error)
            }
        };
        let ball = self.store(ball);
        self.throw(ball)
    }

    fn throw(&mut self, ball: Stored) -> Pc {
        for choice in self.memory.choice.chain() {
            if choice.open_scope() == Some(ScopeKind::Attempt) {
                self.unwind_to(choice);
                return self.stubs.backtrack;
            }
            if self.turns_exception_into_failure(choice) {
                return self.stubs.backtrack;
            }
            if choice.open_scope() == Some(ScopeKind::Catch) {
                self.profiler.iter().for_each(Profiler::end_checks);
                self.control.ball = Some(ball);
                self.unwind_to(choice);
                return self.stubs.backtrack;
            }
        }
        self.stop(StopReason::Uncaught(ball))
    }

    pub(in crate::runtime::engine) fn prepare_memory_error(&mut self) {
        let (memory, limit) = (self.atom("memory").cell(), self.integer(self.memory.limit as i64));
        let parts = [self.term("resource_error", &[memory]), self.term("stack_limit", &[limit])];
        let error = self.compound(Atom::ERROR, &parts);
        self.control.memory_error = Some(self.store(error));
    }

    pub(in crate::runtime::engine) fn throw_memory_error(&mut self) -> Pc {
        self.request_poll();
        self.throw(self.control.memory_error.clone().expect("it is made with the machine"))
    }
}

/// Starts the alternative of a `catch/3`. It fails if plain backtracking led there.
pub fn take_ball(machine: &mut Machine, args: &[Cell]) -> Result<bool> {
    let Some(ball) = machine.control.ball.take() else { return Ok(false) };
    let ball = machine.load(&ball);
    if machine.try_unify(args[0], ball) { Ok(true) } else { Err(Raise::Throw(ball)) }
}
