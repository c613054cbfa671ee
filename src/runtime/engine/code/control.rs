//! Calls, choice points, guards and cuts.

use std::mem::offset_of;

use super::{ArenaRef, Cpu, Flow, Instruction, Link, Pc, Regs};
use crate::runtime::engine::memory::Reg;
use crate::runtime::engine::stack::{ChoicePoint, FrameRecord, Resumption};
use crate::runtime::engine::{Cell, Machine, Result};

impl Cpu {
    #[inline(always)]
    fn enter(&mut self, entry: Link, arity: u32) -> Flow {
        self.fuel -= 1;
        if self.fuel == 0 {
            std::hint::cold_path();
            self.live = arity as usize;
            return Flow::Pause(entry.get());
        }
        Flow::Jump(entry.get())
    }

    #[inline(always)]
    fn deallocate(&mut self) {
        let record = self.frame.record();
        self.continuation = record.continuation;
        self.frame = record.previous;
    }
}

#[derive(Clone, Copy)]
#[repr(C)]
pub struct Call {
    pub entry: Link,
    pub arity: u32,
    /// The description of the place that the call returns to. It is the last field, so that it is
    /// the word before that place.
    pub resumption: ArenaRef<Resumption>,
}

impl Instruction for Call {
    #[inline(always)]
    fn fast(&self, cpu: &mut Cpu) -> Flow {
        // SAFETY: this is the running instruction, and the rest of its clause follows it.
        cpu.continuation = unsafe { cpu.pc.after::<Call>() };
        cpu.enter(self.entry, self.arity)
    }
}

/// The last call of a clause. With `FRAME`, it first pops the clause's frame.
#[derive(Clone, Copy)]
pub struct Execute<const FRAME: bool> {
    pub entry: Link,
    pub arity: u32,
}

impl<const FRAME: bool> Instruction for Execute<FRAME> {
    #[inline(always)]
    fn fast(&self, cpu: &mut Cpu) -> Flow {
        if FRAME {
            cpu.deallocate();
        }
        cpu.enter(self.entry, self.arity)
    }
}

/// A last call that notes itself, so that an error in its callee can still be told its line.
#[derive(Clone, Copy)]
pub struct NotedExecute<const FRAME: bool> {
    pub entry: Link,
    pub arity: u32,
    /// The term that names the call's place.
    pub site: Cell,
}

/// What a [`NotedExecute`] notes.
#[derive(Clone, Copy)]
pub struct NotedCall {
    pub pc: Pc,
    pub returns_to: FrameRecord,
}

impl<const FRAME: bool> Instruction for NotedExecute<FRAME> {
    #[inline(always)]
    fn fast(&self, cpu: &mut Cpu) -> Flow {
        if FRAME {
            cpu.deallocate();
        }
        let returns_to = FrameRecord { previous: cpu.frame, continuation: cpu.continuation };
        cpu.noted = NotedCall { pc: cpu.pc, returns_to };
        cpu.site = self.site;
        cpu.enter(self.entry, self.arity)
    }
}

/// An instruction that calls through a link.
pub trait CallInstruction: Instruction {
    /// The offset of that link in the operands.
    const ENTRY: usize;
}

impl CallInstruction for Call {
    const ENTRY: usize = offset_of!(Self, entry);
}

impl<const FRAME: bool> CallInstruction for Execute<FRAME> {
    const ENTRY: usize = offset_of!(Self, entry);
}

impl<const FRAME: bool> CallInstruction for NotedExecute<FRAME> {
    const ENTRY: usize = offset_of!(Self, entry);
}

/// Returns from a clause. With `FRAME`, it first pops the clause's frame.
#[derive(Clone, Copy)]
pub struct Proceed<const FRAME: bool>;

impl<const FRAME: bool> Instruction for Proceed<FRAME> {
    #[inline(always)]
    fn fast(&self, cpu: &mut Cpu) -> Flow {
        if FRAME {
            cpu.deallocate();
            // A deep recursion can fill the heap on its way back, without any call.
            if cpu.top > cpu.collect_at {
                return Flow::Slow;
            }
        }
        Flow::Jump(cpu.continuation)
    }

    fn slow(&self, machine: &mut Machine) -> Result<Flow> {
        machine.memory.live = 0;
        Ok(Flow::Jump(machine.poll(machine.memory.continuation)))
    }
}

/// Always fails, and so goes to the label that it was assembled with.
#[derive(Clone, Copy)]
pub struct Jump;

impl Instruction for Jump {
    #[inline(always)]
    fn fast(&self, _: &mut Cpu) -> Flow {
        Flow::Fail
    }
}

/// Goes to another block.
#[derive(Clone, Copy)]
pub struct Goto(pub Pc);

impl Instruction for Goto {
    #[inline(always)]
    fn fast(&self, _: &mut Cpu) -> Flow {
        Flow::Jump(self.0)
    }
}

/// Restores the state of the newest choice point, and goes to its alternative. Popping it is up to
/// that code.
#[derive(Clone, Copy)]
pub struct Backtrack;

impl Instruction for Backtrack {
    #[inline(always)]
    fn fast(&self, cpu: &mut Cpu) -> Flow {
        let choice = cpu.choice;
        // SAFETY: a choice point's position on the trail stays at or below the top.
        unsafe { cpu.undo(choice.record().trail) };
        let record = choice.record();
        cpu.top = record.top;
        cpu.frame = record.frame;
        cpu.continuation = record.continuation;
        Flow::Jump(record.alternative)
    }
}

/// Pushes a choice point that saves these registers and resumes at its label.
#[derive(Clone, Copy)]
pub struct Try<R>(pub R);

impl<R: Regs> Instruction for Try<R> {
    #[inline(always)]
    fn fast(&self, cpu: &mut Cpu) -> Flow {
        let (frame, top, regs) = (cpu.frame, cpu.top, self.0.as_ref());
        // SAFETY: `pc` is this instruction, the frame and the top are current, and the loop fills
        // the saved cells.
        unsafe {
            let alternative = cpu.pc.otherwise();
            let saved = cpu.push_choice(frame, top, alternative, regs.len());
            for (index, &reg) in regs.iter().enumerate() {
                *saved.add(index) = cpu.get(reg);
            }
        }
        Flow::Next
    }
}

/// Restores the registers of a [`Try`], and pops its choice point.
#[derive(Clone, Copy)]
pub struct Trust<R>(pub R);

impl<R: Regs> Instruction for Trust<R> {
    #[inline(always)]
    fn fast(&self, cpu: &mut Cpu) -> Flow {
        let regs = self.0.as_ref();
        let saved = cpu.choice.last_saved(regs.len());
        for (index, &reg) in regs.iter().enumerate() {
            // SAFETY: the newest choice point is that of a `Try` with the same registers.
            cpu.set(reg, unsafe { *saved.add(index) });
        }
        cpu.pop_choice();
        Flow::Next
    }
}

/// Starts a guard: goals before a cut that may bind and then fail. Their bindings are trailed for
/// [`Undo`], which costs less than a choice point.
#[derive(Clone, Copy)]
pub struct Guard;

impl Instruction for Guard {
    #[inline(always)]
    fn fast(&self, cpu: &mut Cpu) -> Flow {
        cpu.boundary = cpu.top;
        cpu.guard_trail = cpu.trail;
        Flow::Next
    }
}

/// Ends a guard that succeeded.
#[derive(Clone, Copy)]
pub struct Commit;

impl Instruction for Commit {
    #[inline(always)]
    fn fast(&self, cpu: &mut Cpu) -> Flow {
        cpu.boundary = cpu.choice.record().top;
        Flow::Next
    }
}

/// Ends a guard that failed.
#[derive(Clone, Copy)]
pub struct Undo;

impl Instruction for Undo {
    #[inline(always)]
    fn fast(&self, cpu: &mut Cpu) -> Flow {
        let position = cpu.guard_trail;
        // SAFETY: this was the top of the trail at the `Guard`, and a guard makes no call that
        // polls.
        unsafe { cpu.undo(position) };
        cpu.top = cpu.boundary;
        Commit.fast(cpu)
    }
}

/// Puts the level of the newest choice point in a register, for a later cut.
#[derive(Clone, Copy)]
pub struct GetLevel(pub Reg);

impl Instruction for GetLevel {
    #[inline(always)]
    fn fast(&self, cpu: &mut Cpu) -> Flow {
        cpu.set(self.0, cpu.choice.level());
        Flow::Next
    }
}

/// Cuts back to the level in a register.
#[derive(Clone, Copy)]
pub struct Cut(pub Reg);

impl Instruction for Cut {
    #[inline(always)]
    fn fast(&self, cpu: &mut Cpu) -> Flow {
        // SAFETY: the compiler passes only a level that it noted, and no cut has gone past it.
        let choice = unsafe { ChoicePoint::at_level(cpu.get(self.0)) };
        cpu.cut(choice);
        Flow::Next
    }
}

/// Ends the goal of a scope. Pops the scope's choice point if the goal left no other, and otherwise
/// binds the flag that says that control is outside.
#[derive(Clone, Copy)]
pub struct LeaveScope {
    pub level: Reg,
    pub flag: Reg,
}

impl Instruction for LeaveScope {
    #[inline(always)]
    fn fast(&self, cpu: &mut Cpu) -> Flow {
        if cpu.choice.level() == cpu.get(self.level) {
            cpu.pop_choice();
        } else {
            let flag = cpu.get(self.flag).resolved();
            cpu.bind(flag, Cell::NIL);
        }
        Flow::Next
    }
}

/// Makes sure of room on the heap, before code that takes more than polls allow for.
#[derive(Clone, Copy)]
pub struct Reserve {
    pub cells: usize,
}

impl Instruction for Reserve {
    #[inline(always)]
    fn fast(&self, _: &mut Cpu) -> Flow {
        Flow::Slow
    }

    fn slow(&self, machine: &mut Machine) -> Result<Flow> {
        machine.memory.top = machine.memory.allocate(self.cells);
        machine.request_poll();
        Ok(Flow::Next)
    }
}

/// Ends the run loop.
#[derive(Clone, Copy)]
pub struct Stop;

impl Instruction for Stop {
    #[inline(always)]
    fn fast(&self, _: &mut Cpu) -> Flow {
        Flow::Pause(Pc::STOP)
    }
}
