//! Instructions, and how they are dispatched.
//!
//! Code is threaded: an instruction is the address of its handler, where to go if it fails, and
//! its operands. A handler ends by jumping to the next one, with the hot state in its arguments.
//! Builds with debug assertions return to a loop instead, since they do not turn calls into jumps.
//!
//! Everything here trusts the compiler: registers that are read hold terms, slots exist, and the
//! target of a jump is an instruction.

mod arena;
pub mod arithmetic;
mod assembler;
pub mod bodies;
pub mod closure;
pub mod control;
mod fusion;
pub mod moves;
pub mod native;
pub mod probes;
pub mod recall;
pub mod switch;
pub mod term_tests;
pub mod unify;
pub mod waiting;

use std::marker::PhantomData;
use std::ops::{Deref, DerefMut};

pub use arena::{Arena, ArenaRef};
pub use assembler::{Assembler, Label, Position};

use super::memory::{Reg, Registers};
use super::stack::{Frame, Resumption};
use super::{Cell, Machine, Result};

/// The address of an instruction in the arena, or [`Pc::STOP`]. It is valid as long as its machine,
/// except in a [`bodies::CompiledBody`], which lasts only while the stack or a clause refers to it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(transparent)]
pub struct Pc(*const u8);

impl Pc {
    /// The address of no instruction, which ends the run loop.
    pub const STOP: Pc = Pc(std::ptr::null());

    pub fn address(self) -> usize {
        self.0.addr()
    }

    /// # Safety
    ///
    /// An instruction must start so many bytes from here.
    #[inline(always)]
    unsafe fn offset(self, bytes: i32) -> Pc {
        Pc(self.0.wrapping_offset(bytes as isize))
    }

    /// The next instruction.
    ///
    /// # Safety
    ///
    /// This instruction must be an `I`, and not the last of its block.
    #[inline(always)]
    unsafe fn after<I>(self) -> Pc {
        Pc(self.0.wrapping_add(size_of::<Encoded<I>>()))
    }

    /// The instruction that runs if this one fails.
    ///
    /// # Safety
    ///
    /// `self` must not be [`Pc::STOP`].
    #[inline(always)]
    unsafe fn otherwise(self) -> Pc {
        // SAFETY: every instruction has this field, which the assembler sets to a label or to zero.
        unsafe { self.offset(self.decode::<()>().otherwise) }
    }

    /// # Safety
    ///
    /// The instruction here must be an `I`. Any instruction is a `()`, but [`Pc::STOP`] is none.
    #[inline(always)]
    unsafe fn decode<I>(&self) -> &Encoded<I> {
        // SAFETY: the caller vouches for the type, and code is not freed while control can reach it.
        unsafe { &*self.0.cast() }
    }

    /// The description of the place where control resumes here.
    ///
    /// # Safety
    ///
    /// `self` must be a continuation other than [`Pc::STOP`], or the alternative of a choice point.
    #[inline(always)]
    pub unsafe fn description(self) -> ArenaRef<Resumption> {
        // SAFETY: the assembler puts the address of a description before each such place.
        unsafe { *self.0.cast::<ArenaRef<Resumption>>().sub(1) }
    }
}

/// A handle to a word in the arena that holds the address of some code. The word is rewritten when
/// that code is compiled.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Link(*mut Pc);

impl Link {
    #[inline(always)]
    pub fn get(self) -> Pc {
        // SAFETY: links lie in the arena, which lives as long as the machine.
        unsafe { *self.0 }
    }

    pub fn set(self, code: Pc) {
        // SAFETY: links lie in the arena. One inside a switch is set only by the compiler, when no
        // reference to that switch is held.
        unsafe { *self.0 = code }
    }
}

/// Runs the instruction at a `Pc`, given the registers, the top of the heap and the frame. It is
/// sound to call only the handler that is stored at that `Pc`, with the state of the running
/// machine.
type Handler = unsafe fn(Pc, *mut Registers, *mut Cell, Frame) -> Pc;

#[repr(C)]
struct Encoded<I> {
    handler: Handler,
    /// The distance to the instruction that runs if this one fails.
    otherwise: i32,
    operands: I,
}

/// Where control goes after an instruction.
pub enum Flow {
    Next,
    Fail,
    Jump(Pc),
    /// Leaves the instruction to its slow half.
    Slow,
    /// Returns to the run loop, which polls and goes on from there.
    Pause(Pc),
}

impl From<bool> for Flow {
    #[inline(always)]
    fn from(holds: bool) -> Flow {
        if holds { Flow::Next } else { Flow::Fail }
    }
}

/// An instruction of the machine, whose fields are its operands. It has a fast half for the common
/// case, and may have a slow half for the rest.
pub trait Instruction: Copy + 'static {
    /// Whether the slow half may ask for all the memory at once, so that a report should name its goal.
    const MAY_ASK_FOR_MUCH: bool = false;

    /// Runs the common case. It must call nothing and take the address of no local, or its handler
    /// would not end in a jump.
    fn fast(&self, cpu: &mut Cpu) -> Flow;

    /// Runs the whole instruction from the start, after `fast` has returned [`Flow::Slow`].
    fn slow(&self, _: &mut Machine) -> Result<Flow> {
        unreachable!("this instruction has no slow half")
    }

    /// The name and arity that the instruction's errors cite.
    fn context(&self) -> (&'static str, usize) {
        ("call", 1)
    }
}

/// The state that lives in processor registers.
pub struct Cpu {
    pc: Pc,
    registers: *mut Registers,
    top: *mut Cell,
    frame: Frame,
}

impl Cpu {
    #[inline(always)]
    fn get(&self, reg: Reg) -> Cell {
        // SAFETY: every `Reg` lies within the region of the registers.
        unsafe { *reg.place(self.registers) }
    }

    #[inline(always)]
    fn set(&mut self, reg: Reg, value: Cell) {
        debug_assert!(value.bits() != 0);
        // SAFETY: every `Reg` lies within the region of the registers.
        unsafe { *reg.place(self.registers) = value }
    }

    #[inline(always)]
    fn push(&mut self, cell: Cell) {
        // SAFETY: polls keep the top of the heap further from its end than code can allocate.
        unsafe {
            *self.top = cell;
            self.top = self.top.add(1);
        }
    }

    #[inline(always)]
    fn new_variable(&mut self) -> Cell {
        // SAFETY: the variable is pushed to that very cell.
        let variable = unsafe { Cell::reference(self.top) };
        self.push(variable);
        variable
    }

    /// # Safety
    ///
    /// `pc` must not be [`Pc::STOP`].
    #[inline(always)]
    unsafe fn dispatch(self, pc: Pc) -> Pc {
        if cfg!(debug_assertions) {
            return self.pause(pc);
        }
        // SAFETY: this is the instruction's own handler, and a `Cpu` holds the machine's state.
        unsafe { (pc.decode::<()>().handler)(pc, self.registers, self.top, self.frame) }
    }

    #[inline(always)]
    fn pause(mut self, pc: Pc) -> Pc {
        let (top, frame) = (self.top, self.frame);
        let registers = &mut *self;
        (registers.top, registers.frame) = (top, frame);
        pc
    }
}

impl Deref for Cpu {
    type Target = Registers;

    #[inline(always)]
    fn deref(&self) -> &Registers {
        // SAFETY: the registers outlive the run loop.
        unsafe { &*self.registers }
    }
}

impl DerefMut for Cpu {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut Registers {
        // SAFETY: the registers outlive the run loop, and nothing else uses them while a fast half
        // runs.
        unsafe { &mut *self.registers }
    }
}

/// Instructions that follow one another in memory, and run without a dispatch between them.
trait Sequence {
    /// # Safety
    ///
    /// The instructions at `cpu.pc` must be those of the sequence.
    unsafe fn run(cpu: Cpu) -> Pc;
}

struct Then<I, Rest = End>(PhantomData<(I, Rest)>);
struct End;

impl Sequence for End {
    #[inline(always)]
    unsafe fn run(cpu: Cpu) -> Pc {
        let pc = cpu.pc;
        // SAFETY: a block never ends in an instruction that goes on to the next.
        unsafe { cpu.dispatch(pc) }
    }
}

impl<I: Instruction, Rest: Sequence> Sequence for Then<I, Rest> {
    #[inline(always)]
    unsafe fn run(mut cpu: Cpu) -> Pc {
        let pc = cpu.pc;
        // SAFETY: an `I` lies at `pc`, and `Rest` after it. Instructions jump only to other
        // instructions.
        unsafe {
            match pc.decode::<I>().operands.fast(&mut cpu) {
                Flow::Next => Rest::run(Cpu { pc: pc.after::<I>(), ..cpu }),
                Flow::Fail => cpu.dispatch(pc.otherwise()),
                Flow::Jump(target) => cpu.dispatch(target),
                Flow::Slow => slow_path::<I>(pc, cpu.registers, cpu.top, cpu.frame),
                Flow::Pause(target) => cpu.pause(target),
            }
        }
    }
}

/// # Safety
///
/// The instructions at `pc` must be those of `S`, and the other arguments the state of the machine
/// that is in [`Machine::run_instructions`].
unsafe fn handler<S: Sequence>(
    pc: Pc,
    registers: *mut Registers,
    top: *mut Cell,
    frame: Frame,
) -> Pc {
    // SAFETY: the caller vouches for the instructions.
    unsafe { S::run(Cpu { pc, registers, top, frame }) }
}

/// Runs the slow half of an instruction. Handlers jump here, which spares them the cost of a call.
///
/// # Safety
///
/// The instruction at `pc` must be an `I`, and the other arguments the state of the machine that is
/// in [`Machine::run_instructions`].
#[inline(never)]
unsafe fn slow_path<I: Instruction>(
    pc: Pc,
    registers: *mut Registers,
    top: *mut Cell,
    frame: Frame,
) -> Pc {
    Cpu { pc, registers, top, frame }.pause(pc);
    // SAFETY: the run loop lends the machine to its instructions, one at a time, and the registers
    // outlive it. A slow half goes on to an instruction, and never to `Pc::STOP`.
    unsafe {
        let next = run_slow_half::<I>(pc, &mut *(*registers).machine);
        Cpu { pc, registers, top: (*registers).top, frame: (*registers).frame }.dispatch(next)
    }
}

/// # Safety
///
/// The instruction at `pc` must be an `I`.
#[inline(never)]
unsafe fn run_slow_half<I: Instruction>(pc: Pc, machine: &mut Machine) -> Pc {
    // SAFETY: the caller vouches for the type.
    let encoded = unsafe { pc.decode::<I>() };
    let flow = if I::MAY_ASK_FOR_MUCH {
        machine.noting_exhaustion(pc, |machine| encoded.operands.slow(machine))
    } else {
        encoded.operands.slow(machine)
    };
    if machine.memory.top > machine.memory.collect_at {
        machine.request_poll();
    }
    match flow {
        // SAFETY: this is an `I`, and one that can go on is not the last of its block.
        Ok(Flow::Next) => unsafe { pc.after::<I>() },
        // SAFETY: `pc` is an instruction.
        Ok(Flow::Fail) => unsafe { pc.otherwise() },
        Ok(Flow::Jump(target)) => target,
        Ok(Flow::Slow | Flow::Pause(_)) => unreachable!("only a fast half ends so"),
        Err(raise) => machine.raise(raise, pc, encoded.operands.context()),
    }
}

impl Machine {
    /// Runs from `pc` until a poll is due, and returns where to go on.
    pub(super) fn run_instructions(&mut self, mut pc: Pc) -> Pc {
        let registers = self.memory.registers;
        // SAFETY: until this returns, the machine is reached through the registers alone. Each
        // instruction is run by its own handler.
        unsafe {
            (*registers).machine = self;
            while pc != Pc::STOP && (*registers).fuel > 0 {
                pc = (pc.decode::<()>().handler)(
                    pc,
                    registers,
                    (*registers).top,
                    (*registers).frame,
                );
            }
        }
        pc
    }
}

/// The registers of an instruction: in line if they are few, and else in the arena.
pub trait Regs: AsRef<[Reg]> + Copy + 'static {}

impl<const N: usize> Regs for [Reg; N] {}
impl Regs for ArenaRef<[Reg]> {}

/// Evaluates `$body` with `$name` as an array if the slice has one of the listed lengths, and else
/// `$other`.
macro_rules! with_array {
    ($slice:expr, [$($length:literal)*], |$name:ident| $body:expr, else $other:expr) => {
        match $slice.len() {
            $($length => {
                let $name: [_; $length] = std::array::from_fn(|index| $slice[index]);
                $body
            })*
            _ => $other,
        }
    };
}

pub(super) use with_array;
