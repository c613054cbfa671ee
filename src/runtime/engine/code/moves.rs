//! Instructions that move terms between registers and frames.

use super::{Cpu, Flow, Instruction};
use crate::runtime::engine::memory::Reg;
use crate::runtime::engine::stack::{Frame, FrameRecord, Slot};

/// Copies from one register to another, pair after pair.
#[derive(Clone, Copy)]
pub struct Move<const N: usize>(pub [(Reg, Reg); N]);

impl<const N: usize> Instruction for Move<N> {
    #[inline(always)]
    fn fast(&self, cpu: &mut Cpu) -> Flow {
        for &(from, to) in &self.0 {
            cpu.set(to, cpu.get(from));
        }
        Flow::Next
    }
}

/// Copies from slots of the frame to registers.
#[derive(Clone, Copy)]
pub struct Load<const N: usize>(pub [(Slot, Reg); N]);

impl<const N: usize> Instruction for Load<N> {
    #[inline(always)]
    fn fast(&self, cpu: &mut Cpu) -> Flow {
        for &(from, to) in &self.0 {
            cpu.set(to, cpu.frame.get(from));
        }
        Flow::Next
    }
}

/// Copies from registers to slots of the frame.
#[derive(Clone, Copy)]
pub struct Store<const N: usize>(pub [(Reg, Slot); N]);

impl<const N: usize> Instruction for Store<N> {
    #[inline(always)]
    fn fast(&self, cpu: &mut Cpu) -> Flow {
        for &(from, to) in &self.0 {
            cpu.frame.set(to, cpu.get(from));
        }
        Flow::Next
    }
}

/// Pushes a frame.
#[derive(Clone, Copy)]
pub struct Allocate {
    pub cells: u32,
}

impl Instruction for Allocate {
    #[inline(always)]
    fn fast(&self, cpu: &mut Cpu) -> Flow {
        let end = cpu.frame.free_above(cpu.choice).wrapping_add(self.cells as usize);
        let record = FrameRecord { previous: cpu.frame, continuation: cpu.continuation };
        // SAFETY: the frame starts where the free stack does, and polls keep that far from its end.
        cpu.frame = unsafe { Frame::create(end, record) };
        Flow::Next
    }
}

#[derive(Clone, Copy)]
pub struct NewVariable(pub Reg);

impl Instruction for NewVariable {
    #[inline(always)]
    fn fast(&self, cpu: &mut Cpu) -> Flow {
        let variable = cpu.new_variable();
        cpu.set(self.0, variable);
        Flow::Next
    }
}

/// Makes a variable in both a register and a slot: it is an argument of a call, and is needed after
/// it.
#[derive(Clone, Copy)]
pub struct NewKeptVariable(pub Reg, pub Slot);

impl Instruction for NewKeptVariable {
    #[inline(always)]
    fn fast(&self, cpu: &mut Cpu) -> Flow {
        let variable = cpu.new_variable();
        cpu.set(self.0, variable);
        cpu.frame.set(self.1, variable);
        Flow::Next
    }
}
