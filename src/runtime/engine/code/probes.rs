//! Instructions that run once, and then take themselves out of the code. See
//! `locations/progress.rs`.

use std::mem::offset_of;

use super::control::{Backtrack, CallInstruction};
use super::native::Routine;
use super::{Assembler, Cpu, Encoded, Flow, Handler, Instruction, Label, Link, Pc, Then, handler};
use crate::runtime::engine::locations::Stretch;
use crate::runtime::engine::{Machine, Result};

/// The code that a call goes to the first time. It holds the number of its [`CallProbe`].
#[derive(Clone, Copy)]
pub struct FirstCall(pub usize);

impl Routine for FirstCall {
    fn run(&self, machine: &mut Machine) -> Result<Option<Pc>> {
        Ok(Some(machine.note_first_call(self.0)))
    }
}

/// Where a call instruction holds its link, in bytes from the start of its block.
#[derive(Clone, Copy)]
pub struct EntryOffset(usize);

impl Assembler {
    pub fn emit_call<I: CallInstruction>(&mut self, call: I) -> EntryOffset {
        let offset = self.bytes() + offset_of!(Encoded<I>, operands) + I::ENTRY;
        self.emit(call);
        EntryOffset(offset)
    }

    /// Places code that notes the failure of a goal, and backtracks.
    pub fn failure_probe(&mut self, label: Label, stretch: Stretch) {
        self.place(label);
        self.emit(FirstFailure(stretch));
    }
}

/// A handle to a call that can be sent through a [`FirstCall`]. It is valid as long as its machine.
#[derive(Clone, Copy)]
pub struct CallProbe {
    operand: *mut Link,
    probe: Link,
    target: Link,
}

impl CallProbe {
    /// Points `probe` at the [`FirstCall`] that lies `probe_offset` bytes into the block.
    ///
    /// # Safety
    ///
    /// Both offsets must be of this block, and it must last as long as the machine.
    pub unsafe fn new(block: Pc, call: EntryOffset, probe: Link, probe_offset: usize) -> CallProbe {
        let operand = block.0.wrapping_add(call.0).cast_mut().cast::<Link>();
        probe.set(Pc(block.0.wrapping_add(probe_offset)));
        // SAFETY: the caller vouches that a call's link lies there.
        CallProbe { operand, probe, target: unsafe { *operand } }
    }

    pub fn arm(self) {
        // SAFETY: only the fast half of the call reads its link, and no fast half is running.
        unsafe { *self.operand = self.probe };
    }

    /// Returns the code that the call goes to.
    pub fn disarm(self) -> Pc {
        // SAFETY: as in `arm`.
        unsafe { *self.operand = self.target };
        self.target.get()
    }
}

#[derive(Clone, Copy)]
struct FirstFailure(Stretch);

impl Instruction for FirstFailure {
    #[inline(always)]
    fn fast(&self, cpu: &mut Cpu) -> Flow {
        cpu.probe = FailureProbe(cpu.pc);
        Flow::Slow
    }

    fn slow(&self, machine: &mut Machine) -> Result<Flow> {
        machine.note_failure(machine.memory.probe, self.0);
        Ok(Flow::Jump(machine.stubs.backtrack))
    }
}

/// A handle to a [`FirstFailure`]. It is valid as long as its machine, since the code of a shape has
/// no probes.
#[derive(Clone, Copy)]
pub struct FailureProbe(Pc);

impl FailureProbe {
    pub fn arm(self) {
        self.set(handler::<Then<FirstFailure>>);
    }

    pub fn disarm(self) {
        self.set(handler::<Then<Backtrack>>);
    }

    fn set(self, handler: Handler) {
        // SAFETY: an instruction starts with its handler, which is not read while it runs. The
        // operands stay, and a `Backtrack` has none to misread.
        unsafe { self.0.0.cast_mut().cast::<Handler>().write(handler) };
    }
}
