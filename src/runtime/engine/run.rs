//! The run loop: starting a goal, polling between stretches of instructions, and ending.

use std::panic::{self, AssertUnwindSafe};
use std::sync::atomic::Ordering;
use std::time::Instant;

use super::checks::attempts::GiveUp;
use super::code::closure::GoalCache;
use super::code::control::{Backtrack, Stop};
use super::code::native::{Again, NextInteger, Routine, Run};
use super::code::{Arena, Assembler, Pc};
use super::locations::backtrace::StackTop;
use super::locations::{Owner, Uncaught};
use super::memory::{Exhausted, Reg};
use super::stack::{ChoicePoint, ChoiceRecord, Frame, FrameRecord, Resumption, Slot};
use super::{Cell, Machine, Result, Stored};
use crate::base::ModuleId;
use crate::base::ir::Clause;

/// Calls from one poll to the next.
pub(super) const FUEL: usize = 1024;

/// Why the machine stopped.
#[derive(Debug)]
pub enum StopReason {
    Success,
    Failure,
    Halt(i32),
    Uncaught(Box<Uncaught>),
    /// An audit failed. The term is that of a violation.
    Disagreement(Stored),
    /// Code ran that the analysis found dead. The term is `Predicate-clause(File, Line)`.
    Unreachable(Stored),
    Interrupted,
}

/// The state of the run loop.
pub struct RunState {
    pub started: Instant,
    pub peak_heap_bytes: usize,
    /// The calls that will have been made when the fuel runs out.
    calls_granted: u64,
    reason: Option<StopReason>,
    /// Whether the last goal has stopped at an answer, which is still on the heap.
    has_answer: bool,
    /// The instruction whose slow half last ran out of memory.
    pub exhausted_at: Pc,
}

impl RunState {
    pub fn new() -> RunState {
        RunState {
            started: Instant::now(),
            peak_heap_bytes: 0,
            calls_granted: 0,
            reason: None,
            has_answer: false,
            exhausted_at: Pc::STOP,
        }
    }
}

/// Code that belongs to no predicate.
pub struct Stubs {
    pub backtrack: Pc,
    pub next_integer: Pc,
    pub again: Pc,
    pub give_up: Pc,
    pub goals: GoalCache,
    stop: Pc,
    /// The continuation of a whole goal.
    pub succeed: Pc,
    fail: Pc,
}

/// The code that ends a goal, with an answer or without.
#[derive(Clone, Copy)]
struct Finish {
    has_answer: bool,
}

impl Routine for Finish {
    fn run(&self, machine: &mut Machine) -> Result<Option<Pc>> {
        Ok(Some(machine.stop(if self.has_answer {
            StopReason::Success
        } else {
            StopReason::Failure
        })))
    }
}

impl Stubs {
    pub fn new(arena: &mut Arena) -> Stubs {
        let keeping = Resumption { slots: Some(arena.slice(&[1])), ..Resumption::PLAIN };
        Stubs {
            backtrack: Assembler::single(arena, Backtrack),
            next_integer: Assembler::resumable(arena, Resumption::PLAIN, NextInteger),
            again: Assembler::resumable(arena, Resumption::PLAIN, Again),
            give_up: Assembler::resumable(arena, Resumption::PLAIN, Run(GiveUp)),
            goals: GoalCache::new(arena),
            stop: Assembler::single(arena, Stop),
            succeed: Assembler::resumable(arena, keeping, Run(Finish { has_answer: true })),
            fail: Assembler::resumable(arena, Resumption::PLAIN, Run(Finish { has_answer: false })),
        }
    }
}

impl Machine {
    /// Forgets the last goal, and every term on the heap. No cell from before may be used
    /// afterwards.
    pub fn reset(&mut self) {
        let choice = ChoicePoint::create_oldest(&mut self.memory, self.stubs.fail);
        let record = FrameRecord { previous: choice.record().frame, continuation: Pc::STOP };
        // SAFETY: nothing on the stack is needed any more but the choice point, which lies below.
        let frame = unsafe { Frame::create(self.base_frame_end(), record) };
        frame.set(Slot::nth(0), Cell::NIL);
        let memory = &mut self.memory;
        (memory.top, memory.trail) = (memory.heap_start, memory.trail_start);
        (memory.choice, memory.frame) = (choice, frame);
        memory.continuation = self.stubs.succeed;
        memory.noted.returns_to.continuation = Pc::STOP;
        self.unwind_to(choice);
        self.run_state.has_answer = false;
        self.checks.memo.clear();
        self.restart_collector();
    }

    /// The base frame follows the oldest choice point, and has one slot.
    fn base_frame_end(&self) -> *mut Cell {
        self.memory
            .stack_start
            .wrapping_byte_add(size_of::<ChoiceRecord>())
            .wrapping_add(Frame::cells(1))
    }

    /// The frame that holds the kept term. Panics unless control is there: after a reset or a
    /// success.
    fn base_frame(&self) -> Frame {
        // SAFETY: `reset` made this frame, and nothing is ever written over it.
        let base = unsafe { Frame::ending_at(self.base_frame_end()) };
        assert!(self.memory.frame == base, "the machine was not reset, or has no answer");
        base
    }

    /// Runs a goal that was built since the last [`Machine::reset`], as `call/1` in `module` would.
    /// After each answer, [`Machine::kept`] gives `keep` back.
    pub fn solve(&mut self, module: ModuleId, goal: Cell, keep: Cell) -> StopReason {
        self.memory.set(Reg::nth(0), goal);
        let entry = self.meta_entry(self.program.index(module), 0);
        self.start(entry.get(), keep)
    }

    /// Runs the code of a goal, whose arguments are in the registers.
    pub(super) fn start(&mut self, code: Pc, keep: Cell) -> StopReason {
        self.base_frame().set(Slot::nth(0), keep);
        self.memory.site = self.atom("unknown").cell();
        self.progress.restart();
        self.trace.restart();
        self.control.exceptions.forget();
        self.run(code)
    }

    /// Runs a clause without arguments, such as an initialization.
    pub fn solve_clause(&mut self, module: ModuleId, clause: &Clause) -> StopReason {
        self.reset();
        let code = self.compile_root(self.program.index(module), clause, Owner::Initialization);
        self.start(code, Cell::NIL)
    }

    /// Looks for the next answer, after a success.
    pub fn solve_again(&mut self) -> StopReason {
        self.run(self.stubs.backtrack)
    }

    /// The term that was given to [`Machine::solve`] to keep, as the last answer has bound it.
    /// `None` unless the goal has just succeeded.
    pub fn kept(&self) -> Option<Cell> {
        self.run_state.has_answer.then(|| self.base_frame().get(Slot::nth(0)))
    }

    pub fn has_alternatives(&self) -> bool {
        self.memory.choice.chain().nth(1).is_some()
    }

    fn run(&mut self, mut pc: Pc) -> StopReason {
        self.refuel();
        loop {
            let outcome = panic::catch_unwind(AssertUnwindSafe(|| {
                while pc != Pc::STOP {
                    pc = self.run_instructions(pc);
                    if pc != Pc::STOP {
                        pc = self.poll(pc);
                        self.collect_bodies(pc);
                    }
                }
            }));
            match outcome {
                Ok(()) => {
                    let reason = self.run_state.reason.take().expect("every stop has a reason");
                    self.run_state.has_answer = matches!(reason, StopReason::Success);
                    return reason;
                }
                Err(payload) if payload.is::<Exhausted>() => {
                    self.refuel();
                    let at = std::mem::replace(&mut self.run_state.exhausted_at, Pc::STOP);
                    pc = self.throw_memory_error(self.stack_top(at));
                }
                Err(payload) => panic::resume_unwind(payload),
            }
        }
    }

    /// Runs a slow half, and notes its instruction if that runs out of memory and so unwinds.
    #[inline(always)]
    pub(super) fn noting_exhaustion<T>(
        &mut self,
        pc: Pc,
        run: impl FnOnce(&mut Machine) -> T,
    ) -> T {
        struct Unwinding<'a>(&'a mut Machine, Pc);
        impl Drop for Unwinding<'_> {
            fn drop(&mut self) {
                self.0.run_state.exhausted_at = self.1;
            }
        }
        let guard = Unwinding(self, pc);
        let result = run(guard.0);
        std::mem::forget(guard);
        result
    }

    /// Notes why the machine stops, unless a reason is noted already, and returns the code that
    /// stops it.
    pub(super) fn stop(&mut self, reason: StopReason) -> Pc {
        self.note_heap_size();
        self.run_state.reason.get_or_insert(reason);
        self.stubs.stop
    }

    /// Checks for interrupts and limits, and collects garbage if that is due. The roots are the
    /// first `live` registers, the continuation and the choice points. Returns where to go on,
    /// which is `pc` unless the goal is cut short.
    pub(super) fn poll(&mut self, pc: Pc) -> Pc {
        self.refuel();
        self.note_heap_size();
        let interrupt = &self.options.interrupt;
        if (interrupt.load(Ordering::Relaxed) && interrupt.swap(false, Ordering::Relaxed))
            || self.options.call_limit.is_some_and(|limit| self.calls() > limit)
        {
            return self.stop(StopReason::Interrupted);
        }
        if self.abandons_property() {
            return self.stubs.backtrack;
        }
        if self.make_room() {
            pc
        } else {
            self.throw_memory_error(StackTop { is_poll: true, ..self.stack_top(pc) })
        }
    }

    /// Frees the code of bodies that were built at run time, if that is due. Only the run loop may
    /// call it, between two instructions. `pc` is where control goes on.
    fn collect_bodies(&mut self, pc: Pc) {
        if self.bodies.is_collection_due() {
            let memory = &self.memory;
            // SAFETY: the stack is mapped, and any bits will do as an address to compare. No
            // instruction is running, and every other place to go on at is in a frame or a choice
            // point.
            unsafe {
                let words = memory.stack_bytes() / size_of::<usize>();
                let stack = std::slice::from_raw_parts(memory.stack_start.cast(), words);
                self.bodies.collect([pc, memory.continuation], stack);
            }
        }
    }

    fn note_heap_size(&mut self) {
        self.run_state.peak_heap_bytes =
            self.run_state.peak_heap_bytes.max(self.memory.heap_bytes());
    }

    fn refuel(&mut self) {
        self.set_fuel(if self.collector.is_stressed { 1 } else { FUEL });
    }

    /// Makes the next call poll.
    #[cold]
    pub(super) fn request_poll(&mut self) {
        self.set_fuel(1);
    }

    fn set_fuel(&mut self, fuel: usize) {
        self.run_state.calls_granted = self.calls() + fuel as u64;
        self.memory.fuel = fuel;
    }

    pub(super) fn calls(&self) -> u64 {
        self.run_state.calls_granted - self.memory.fuel as u64
    }
}
