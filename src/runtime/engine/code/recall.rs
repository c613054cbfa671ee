//! The instructions of an attempt: those that find and make entries, and those that give up.
//!
//! A version with a table takes its node in the first register, then `INPUTS` other inputs, then
//! `OUTPUTS` outputs.

use super::{Cpu, Flow, Instruction, Link, Pc};
use crate::runtime::engine::checks::attempts::{Bodies, GIVE_UP};
use crate::runtime::engine::memo::Table;
use crate::runtime::engine::memory::{Reg, Registers};
use crate::runtime::engine::stack::{ChoicePoint, Frame};
use crate::runtime::engine::{Cell, Machine, Result};

/// A count of inputs for an instruction that leaves everything to its slow half.
pub const MANY: usize = usize::MAX;

/// Past this many bytes of frames, only a sample of the calls wait to record their answers.
const DEEP_STACK: usize = 16 << 10;

impl Registers {
    /// Whether a call from this frame should keep its last call, rather than record its answer.
    #[inline(always)]
    pub fn skips_record(&self, frame: Frame) -> bool {
        frame.bytes_above(self.choice) > DEEP_STACK && !self.is_sampled()
    }

    /// Drops the choice points above `level`, and leaves one that ends the attempt in their place.
    ///
    /// # Safety
    ///
    /// `frame` and `top` must be the current ones, and `level` a choice point that exists.
    #[inline(always)]
    pub unsafe fn give_up_on_redo(
        &mut self,
        level: ChoicePoint,
        frame: Frame,
        top: *mut Cell,
        stub: Pc,
    ) {
        self.cut(level);
        // SAFETY: the caller vouches for the frame and the top, and no cell is saved.
        unsafe { self.push_choice(frame, top, stub, 0) };
    }
}

/// The first instruction of an attempt, just after its choice point is pushed. The entries for a
/// node that a retry would check again are worth lifting.
#[derive(Clone, Copy)]
pub struct Start {
    pub entry: Link,
    pub lifting: Link,
}

impl Instruction for Start {
    #[inline(always)]
    fn fast(&self, cpu: &mut Cpu) -> Flow {
        let node = cpu.resolve(Reg::nth(0));
        let is_old = node.is_compound() && cpu.choice.record().previous.protects(node);
        Flow::Jump(if is_old { self.lifting.get() } else { self.entry.get() })
    }
}

/// The entry of a version with a table: returns the answer on record, or else goes on to a body.
#[derive(Clone, Copy)]
pub struct Recall<const INPUTS: usize, const OUTPUTS: usize> {
    pub table: Table,
    pub bodies: Bodies,
    pub give_up: Pc,
}

impl<const INPUTS: usize, const OUTPUTS: usize> Instruction for Recall<INPUTS, OUTPUTS> {
    #[inline(always)]
    fn fast(&self, cpu: &mut Cpu) -> Flow {
        if INPUTS == MANY {
            return Flow::Slow;
        }
        let node = cpu.resolve(Reg::nth(0));
        if !node.is_compound() {
            return Flow::Jump(self.bodies.unrecorded.get());
        }
        let may_overflow = |cpu: &Cpu| self.table.has_credit() || cpu.is_sampled();
        let Some(entry) = self.table.find(node, INPUTS + OUTPUTS) else {
            return match (cpu.heap_start..cpu.top).contains(&node.address()) {
                true if !cpu.skips_record(cpu.frame) => Flow::Jump(self.bodies.recorded.get()),
                false if may_overflow(cpu) => Flow::Slow,
                _ => Flow::Jump(self.bodies.unrecorded.get()),
            };
        };
        for index in 0..INPUTS {
            let input = cpu.get(Reg::nth(1 + index)).resolved();
            if input != entry.value(index) {
                let is_slow = input.is_pointer() || may_overflow(cpu);
                return if is_slow { Flow::Slow } else { Flow::Jump(self.bodies.unrecorded.get()) };
            }
        }
        for index in 0..OUTPUTS {
            let output = cpu.get(Reg::nth(1 + INPUTS + index)).resolved();
            cpu.bind(output, entry.value(INPUTS + index));
        }
        if entry.has_alternatives() {
            let (level, frame, top) = (cpu.choice, cpu.frame, cpu.top);
            // SAFETY: these are the current choice point, frame and top.
            unsafe { cpu.give_up_on_redo(level, frame, top, self.give_up) };
        }
        Flow::Jump(cpu.continuation)
    }

    fn slow(&self, machine: &mut Machine) -> Result<Flow> {
        Ok(Flow::Jump(machine.recall(self.table, self.bodies)))
    }
}

/// The last call of a clause that records its answer. The register after the outputs holds the
/// clause's cut level.
#[derive(Clone, Copy)]
pub struct Record<const INPUTS: usize, const OUTPUTS: usize, const WIDTH: usize> {
    pub table: Table,
    pub give_up: Pc,
}

impl<const INPUTS: usize, const OUTPUTS: usize, const WIDTH: usize> Instruction
    for Record<INPUTS, OUTPUTS, WIDTH>
{
    #[inline(always)]
    fn fast(&self, cpu: &mut Cpu) -> Flow {
        if INPUTS == MANY {
            return Flow::Slow;
        }
        let mut values = [Cell::NIL; WIDTH];
        for (index, value) in values.iter_mut().enumerate() {
            *value = cpu.get(Reg::nth(1 + index)).resolved();
            if value.is_var() {
                return Flow::Slow;
            }
        }
        // SAFETY: the clause noted this level, and its own cuts go no further back.
        let level = unsafe { ChoicePoint::at_level(cpu.get(Reg::nth(1 + WIDTH))) };
        let (node, has_alternatives) = (cpu.get(Reg::nth(0)).resolved(), cpu.choice != level);
        if !self.table.record(cpu, node, &values, has_alternatives) {
            return Flow::Slow;
        }
        if has_alternatives {
            let (frame, top) = (cpu.frame, cpu.top);
            // SAFETY: these are the current frame and top, and the level exists.
            unsafe { cpu.give_up_on_redo(level, frame, top, self.give_up) };
        }
        Flow::Jump(cpu.continuation)
    }

    fn slow(&self, machine: &mut Machine) -> Result<Flow> {
        Ok(Flow::Jump(machine.record(self.table, None)))
    }
}

/// Tests whether a check is on record: its node, and then its other inputs.
#[derive(Clone, Copy)]
pub struct IsRecorded<const N: usize>(pub Table, pub [Reg; N]);

impl<const N: usize> Instruction for IsRecorded<N> {
    #[inline(always)]
    fn fast(&self, cpu: &mut Cpu) -> Flow {
        let node = cpu.get(self.1[0]).resolved();
        if !node.is_compound() {
            return Flow::Fail;
        }
        let Some(entry) = self.0.find(node, N - 1) else { return Flow::Fail };
        for index in 1..N {
            if cpu.get(self.1[index]).resolved() != entry.value(index - 1) {
                return Flow::Fail;
            }
        }
        Flow::Next
    }
}

/// Gives up if a term is an unbound variable.
#[derive(Clone, Copy)]
pub struct RequireBound(pub Reg);

impl Instruction for RequireBound {
    #[inline(always)]
    fn fast(&self, cpu: &mut Cpu) -> Flow {
        if cpu.get(self.0).resolved().is_var() { Flow::Slow } else { Flow::Next }
    }

    fn slow(&self, _: &mut Machine) -> Result<Flow> {
        Err(GIVE_UP)
    }
}

/// Gives up if an unbound variable is the first difference between two terms.
#[derive(Clone, Copy)]
pub struct RequireComparable(pub Reg, pub Reg);

impl Instruction for RequireComparable {
    #[inline(always)]
    fn fast(&self, cpu: &mut Cpu) -> Flow {
        let (left, right) = (cpu.get(self.0).resolved(), cpu.get(self.1).resolved());
        match left.is_var() || right.is_var() || left.is_compound() && right.is_compound() {
            true => Flow::Slow,
            false => Flow::Next,
        }
    }

    fn slow(&self, machine: &mut Machine) -> Result<Flow> {
        let (left, right) = (machine.memory.get(self.0), machine.memory.get(self.1));
        if left.first_differs_at_variable(right) { Err(GIVE_UP) } else { Ok(Flow::Next) }
    }
}
