//! Instructions that run Rust code.

use super::{Cpu, Flow, Instruction, Pc, Regs};
use crate::runtime::engine::{Cell, Machine, Result};

/// The most arguments that a built-in has.
pub const MOST_ARGUMENTS: usize = 12;

/// A built-in with at most one answer, with the name and arity that its errors cite.
#[derive(Clone, Copy)]
pub struct Function {
    pub code: fn(&mut Machine, &[Cell]) -> Result<bool>,
    pub context: (&'static str, usize),
}

/// Runs a built-in in line: it needs no frame, and no register is lost.
#[derive(Clone, Copy)]
pub struct Native<R> {
    pub function: Function,
    pub args: R,
}

impl<R: Regs> Instruction for Native<R> {
    const MAY_ASK_FOR_MUCH: bool = true;

    #[inline(always)]
    fn fast(&self, _: &mut Cpu) -> Flow {
        Flow::Slow
    }

    #[inline(always)]
    fn slow(&self, machine: &mut Machine) -> Result<Flow> {
        let regs = self.args.as_ref();
        let mut args = [Cell::NIL; MOST_ARGUMENTS];
        let args = &mut args[..regs.len()];
        for (arg, &reg) in args.iter_mut().zip(regs) {
            *arg = machine.memory.get(reg).resolved();
        }
        (self.function.code)(machine, args).map(Flow::from)
    }

    fn context(&self) -> (&'static str, usize) {
        self.function.context
    }
}

/// Rust code that stands for a predicate, or for an alternative of one, and so decides where
/// control goes. Its arguments are in the first registers.
pub trait Routine: Copy + 'static {
    /// Returns the code to go on with, or `None` to fail.
    fn run(&self, machine: &mut Machine) -> Result<Option<Pc>>;

    fn context(&self) -> (&'static str, usize) {
        ("call", 1)
    }
}

/// The instruction that runs a [`Routine`].
#[derive(Clone, Copy)]
pub struct Run<R>(pub R);

impl<R: Routine> Instruction for Run<R> {
    #[inline(always)]
    fn fast(&self, _: &mut Cpu) -> Flow {
        Flow::Slow
    }

    #[inline(always)]
    fn slow(&self, machine: &mut Machine) -> Result<Flow> {
        Ok(self.0.run(machine)?.map_or(Flow::Fail, Flow::Jump))
    }

    fn context(&self) -> (&'static str, usize) {
        self.0.context()
    }
}

/// Gives the next answer of `between/3`. The choice point holds that answer, the upper bound and
/// the variable.
#[derive(Clone, Copy)]
pub struct NextInteger;

impl Instruction for NextInteger {
    #[inline(always)]
    fn fast(&self, cpu: &mut Cpu) -> Flow {
        let saved = cpu.choice.last_saved(3);
        // SAFETY: this is the alternative of a choice point that saved these three cells.
        let (value, last, variable) = unsafe { (*saved, *saved.add(1), *saved.add(2)) };
        if value == last {
            cpu.pop_choice();
        } else {
            // SAFETY: the first saved cell is a small integer, and 8 more is the next one.
            unsafe { *saved = Cell::from_bits(value.bits().wrapping_add(8)) };
        }
        cpu.bind(variable, value);
        cpu.resume_with_fuel()
    }
}

/// The next answer of `repeat/0`.
#[derive(Clone, Copy)]
pub struct Again;

impl Instruction for Again {
    #[inline(always)]
    fn fast(&self, cpu: &mut Cpu) -> Flow {
        cpu.resume_with_fuel()
    }
}

impl Cpu {
    /// Goes to the continuation, and counts that as a call. A failure-driven loop may make no
    /// other, and would never poll.
    #[inline(always)]
    fn resume_with_fuel(&mut self) -> Flow {
        self.fuel -= 1;
        if self.fuel == 0 {
            self.live = 0;
            return Flow::Pause(self.continuation);
        }
        Flow::Jump(self.continuation)
    }
}
