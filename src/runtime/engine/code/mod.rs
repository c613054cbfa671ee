//! Instructions, and how they are dispatched.
//!
//! Code is threaded: an instruction is the address of its handler, where to go if it fails, and
//! its operands. A handler ends by jumping to the next one, with the hot state in its arguments.
//! Builds with debug assertions return to a loop instead, since they do not turn calls into jumps.
//!
//! Everything here trusts the compiler: registers that are read hold terms, and slots exist.

mod arena;
pub mod arithmetic;
mod assembler;
pub mod closure;
pub mod control;
mod fusion;
pub mod moves;
pub mod native;
pub mod switch;
pub mod tests_on_terms;
pub mod unify;

use std::marker::PhantomData;
use std::ops::{Deref, DerefMut};

pub use arena::Arena;
pub use assembler::{Assembler, Label, Position};

use super::memory::{Reg, Registers};
use super::stack::{Frame, Resumption};
use super::{Cell, Machine, Result};

/// The address of an instruction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(transparent)]
pub struct Pc(*const u8);

impl Pc {
    /// Ends the run loop.
    pub const STOP: Pc = Pc(std::ptr::null());

    #[inline(always)]
    fn offset(self, bytes: i32) -> Pc {
        Pc(self.0.wrapping_offset(bytes as isize))
    }

    #[inline(always)]
    fn after<I>(self) -> Pc {
        self.offset(size_of::<Encoded<I>>() as i32)
    }

    #[inline(always)]
    fn decode<'a, I>(self) -> &'a Encoded<I> {
        // SAFETY: a handler is stored only with operands of its own type, and code is never freed.
        unsafe { &*self.0.cast() }
    }

    /// Only for a continuation or the alternative of a choice point.
    pub fn resumption<'a>(self) -> &'a Resumption {
        // SAFETY: the assembler puts the address of a description before each such place.
        unsafe { *self.0.cast::<&Resumption>().sub(1) }
    }
}

/// A word that holds the address of some code. It is rewritten when that code is compiled.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Link(*mut Pc);

impl Link {
    #[inline(always)]
    pub fn get(self) -> Pc {
        // SAFETY: links lie in the arena, which lives as long as the machine.
        unsafe { *self.0 }
    }

    pub fn set(self, code: Pc) {
        // SAFETY: as for `get`. No instruction is running.
        unsafe { *self.0 = code }
    }
}

type Handler = fn(Pc, *mut Registers, *mut Cell, Frame) -> Pc;

#[repr(C)]
struct Encoded<I> {
    handler: Handler,
    /// The distance to the instruction that runs if this one fails.
    otherwise: i32,
    operands: I,
}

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

pub trait Instruction: Copy + 'static {
    /// The common case. It must call nothing and take the address of no local, or its handler
    /// would not end in a jump.
    fn fast(&self, cpu: &mut Cpu) -> Flow;

    /// The whole instruction again, from the start.
    fn slow(&self, _: &mut Machine) -> Result<Flow> {
        unreachable!("this instruction has no slow half")
    }

    /// The name and arity that its errors cite.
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
        debug_assert!(value.0 != 0);
        // SAFETY: as for `get`.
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
        let variable = Cell::reference(self.top);
        self.push(variable);
        variable
    }

    #[inline(always)]
    fn dispatch(self, pc: Pc) -> Pc {
        if cfg!(debug_assertions) {
            return self.pause(pc);
        }
        (pc.decode::<()>().handler)(pc, self.registers, self.top, self.frame)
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
        // SAFETY: as for `deref`. Nothing else uses them while a fast half runs.
        unsafe { &mut *self.registers }
    }
}

/// Instructions that follow one another in memory, and run without a dispatch between them.
trait Sequence {
    fn run(cpu: Cpu) -> Pc;
}

struct Then<I, Rest = End>(PhantomData<(I, Rest)>);
struct End;

impl Sequence for End {
    #[inline(always)]
    fn run(cpu: Cpu) -> Pc {
        let pc = cpu.pc;
        cpu.dispatch(pc)
    }
}

impl<I: Instruction, Rest: Sequence> Sequence for Then<I, Rest> {
    #[inline(always)]
    fn run(mut cpu: Cpu) -> Pc {
        let pc = cpu.pc;
        let encoded = pc.decode::<I>();
        match encoded.operands.fast(&mut cpu) {
            Flow::Next => Rest::run(Cpu { pc: pc.after::<I>(), ..cpu }),
            Flow::Fail => cpu.dispatch(pc.offset(encoded.otherwise)),
            Flow::Jump(target) => cpu.dispatch(target),
            Flow::Slow => detour::<I>(pc, cpu.registers, cpu.top, cpu.frame),
            Flow::Pause(target) => cpu.pause(target),
        }
    }
}

fn handler<S: Sequence>(pc: Pc, registers: *mut Registers, top: *mut Cell, frame: Frame) -> Pc {
    S::run(Cpu { pc, registers, top, frame })
}

/// Keeps the cost of a real call out of the handlers.
#[inline(never)]
fn detour<I: Instruction>(pc: Pc, registers: *mut Registers, top: *mut Cell, frame: Frame) -> Pc {
    Cpu { pc, registers, top, frame }.pause(pc);
    // SAFETY: the run loop lends the machine to its instructions, one at a time.
    let next = run_slowly::<I>(pc, unsafe { &mut *(*registers).machine });
    // SAFETY: the registers outlive the run loop.
    let (top, frame) = unsafe { ((*registers).top, (*registers).frame) };
    Cpu { pc, registers, top, frame }.dispatch(next)
}

#[inline(never)]
fn run_slowly<I: Instruction>(pc: Pc, machine: &mut Machine) -> Pc {
    let encoded = pc.decode::<I>();
    let flow = encoded.operands.slow(machine);
    if machine.memory.top > machine.memory.collect_at {
        machine.request_poll();
    }
    match flow {
        Ok(Flow::Next) => pc.after::<I>(),
        Ok(Flow::Fail) => pc.offset(encoded.otherwise),
        Ok(Flow::Jump(target)) => target,
        Ok(Flow::Slow | Flow::Pause(_)) => unreachable!("only a fast half ends so"),
        Err(raise) => machine.raise(raise, encoded.operands.context()),
    }
}

impl Machine {
    /// Runs from `pc` until a poll is due, and returns where to go on.
    pub(super) fn run_instructions(&mut self, mut pc: Pc) -> Pc {
        let registers = self.memory.registers;
        // SAFETY: until this returns, the machine is reached through the registers alone.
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
impl Regs for &'static [Reg] {}

/// Evaluates `$body` with `$name` as an array if the slice has one of the listed lengths.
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
