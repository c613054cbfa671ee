//! `call/N`, through a cache of the predicates that goals have named lately.

use super::{Cpu, Flow, Instruction, Link};
use crate::runtime::engine::memory::Reg;
use crate::runtime::engine::{Atom, Cell, Machine, Result};

const LINES: usize = 256;

#[derive(Clone, Copy)]
struct Line {
    /// The seal of the calling module and the number of extra arguments, in one word.
    context: u64,
    key: Cell,
    code: Option<Link>,
}

/// A direct-mapped cache, in the arena, from goals to their code. It holds only unqualified goals
/// whose arguments need no sealing.
#[derive(Clone, Copy)]
pub struct GoalCache(*mut Line);

impl GoalCache {
    pub fn new(arena: &mut super::Arena) -> GoalCache {
        GoalCache(
            arena.allocate(&[Line { context: 0, key: Cell::NIL, code: None }; LINES]).as_ptr(),
        )
    }

    /// The line where a goal belongs, and the `context` that the line has if it holds that goal.
    #[inline(always)]
    fn line(self, seal: Atom, extra: usize, key: Cell) -> (*mut Line, u64) {
        let context = seal.cell().bits() | (extra as u64) << 32;
        let hash = (context.rotate_left(16) ^ key.bits()).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 56;
        (self.0.wrapping_add(hash as usize % LINES), context)
    }

    #[inline(always)]
    fn get(self, seal: Atom, extra: usize, key: Cell) -> Option<Link> {
        let (line, context) = self.line(seal, extra, key);
        // SAFETY: it is one of the lines in the arena, and none is written during this function.
        let line = unsafe { &*line };
        line.code.filter(|_| line.context == context && line.key == key)
    }

    pub fn clear(self) {
        // SAFETY: these are the lines in the arena, and no reference to one is held.
        (0..LINES).for_each(|index| unsafe { (*self.0.add(index)).code = None });
    }

    pub fn insert(self, seal: Atom, extra: usize, key: Cell, code: Link) {
        let (line, context) = self.line(seal, extra, key);
        // SAFETY: it is one of the lines in the arena, and no reference to it is held.
        unsafe { *line = Line { context, key, code: Some(code) } };
    }
}

/// Calls the goal in the first register, with the `extra` arguments that follow it.
#[derive(Clone, Copy)]
pub struct CallGoal {
    /// The seal of the calling module.
    pub seal: Atom,
    pub extra: usize,
    pub cache: GoalCache,
}

impl Instruction for CallGoal {
    #[inline(always)]
    fn fast(&self, cpu: &mut Cpu) -> Flow {
        let (mut seal, mut goal) = (self.seal, cpu.get(Reg::nth(0)).resolved());
        if goal.is_closure() {
            (seal, goal) = (goal.header().name(), goal.word(1).resolved());
        }
        let key = super::switch::key(goal);
        let Some(code) = self.cache.get(seal, self.extra, key) else { return Flow::Slow };
        // SAFETY: the cache holds only goals that were spread before, so the arguments fit.
        unsafe { spread(Reg::nth(0).place(cpu.registers), goal, self.extra) };
        Flow::Jump(code.get())
    }

    fn slow(&self, machine: &mut Machine) -> Result<Flow> {
        Ok(machine.call_goal(self.seal, self.extra)?.map_or(Flow::Fail, Flow::Jump))
    }

    fn context(&self) -> (&'static str, usize) {
        ("call", 1 + self.extra)
    }
}

/// Replaces the first register with the arguments of a goal, before the `extra` that follow it.
///
/// # Safety
///
/// `registers` must have room for the goal's arguments and `extra` more, and for `1 + extra` cells.
#[inline(always)]
pub unsafe fn spread(registers: *mut Cell, goal: Cell, extra: usize) {
    let (first, own) = goal.arguments();
    // SAFETY: so many registers exist, and the goal has `own` arguments. Volatile writes keep
    // these short loops from becoming calls of `memmove`.
    unsafe {
        let shift =
            |index: usize| registers.add(own + index).write_volatile(*registers.add(1 + index));
        match own {
            0 => (0..extra).for_each(shift),
            1 => {}
            _ => (0..extra).rev().for_each(shift),
        }
        (0..own).for_each(|index| registers.add(index).write_volatile(*first.add(index)));
    }
}
