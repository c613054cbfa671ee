//! Throwing and catching.

use crate::runtime::engine::code::Pc;
use crate::runtime::engine::locations::backtrace::StackTop;
use crate::runtime::engine::profile::Profiler;
use crate::runtime::engine::stack::ScopeKind;
use crate::runtime::engine::{Atom, Cell, Machine, Raise, Result, StopReason, Stored};

#[derive(Default)]
pub struct Exceptions {
    /// The exception on its way to a `catch/3`.
    ball: Option<Stored>,
    /// The ball that was last caught. It is only compared and written over, so its atoms may be gone.
    caught: Option<Stored>,
    /// The ball of `resource_error(memory)`. It is made in advance, since there is no room when it
    /// is needed.
    memory_error: Option<Stored>,
}

impl Exceptions {
    /// Forgets the exceptions of an earlier goal.
    pub fn forget(&mut self) {
        self.caught = None;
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
        let (caught, top) = (self.control.exceptions.caught.take(), self.stack_top(pc));
        let (ball, is_again) = if matches!(raise, Raise::Rethrow(_)) {
            let ball = self.store(ball);
            let is_again = caught.as_ref() == Some(&ball);
            (ball, is_again)
        } else {
            (self.store_over(ball, caught), false)
        };
        if is_again {
            self.thrown.note_again(top)
        } else {
            self.thrown.note(top, None)
        }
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
        let uncaught = Box::new(self.uncaught(ball));
        self.stop(StopReason::Uncaught(uncaught))
    }

    pub(in crate::runtime::engine) fn prepare_memory_error(&mut self) {
        let (memory, limit) = (self.atom("memory").cell(), self.integer(self.memory.limit as i64));
        let parts = [self.term("resource_error", &[memory]), self.term("stack_limit", &[limit])];
        let error = self.compound(Atom::ERROR, &parts);
        self.control.exceptions.memory_error = Some(self.store(error));
    }

    pub(in crate::runtime::engine) fn throw_memory_error(&mut self, top: StackTop) -> Pc {
        self.request_poll();
        self.thrown.note(top, Some(self.memory_use()));
        let ball =
            self.control.exceptions.memory_error.clone().expect("it is made with the machine");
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

/// [`take_ball`] for a catch that may throw its ball again. With `IS_OUTSIDE`, it stands for a goal
/// that had exited, so that its own callers need not be those of the throw.
pub fn borrow_ball<const IS_OUTSIDE: bool>(machine: &mut Machine, args: &[Cell]) -> Result<bool> {
    let is_taken = take_ball(machine, args)?;
    if is_taken {
        machine.keep_dropped_frames(IS_OUTSIDE);
    }
    Ok(is_taken)
}

/// `throw/1` of a variable of its clause, which may hold a ball that the clause has caught.
pub fn rethrow(machine: &mut Machine, args: &[Cell]) -> Result<bool> {
    Err(if args[0].is_var() { machine.instantiation_error() } else { Raise::Rethrow(args[0]) })
}
