//! `call/N`, through a cache of the predicates that goals have named lately.

use super::{Cpu, Flow, Instruction, Link};
use crate::runtime::engine::memory::Reg;
use crate::runtime::engine::{Atom, Cell, Machine, Result};

const LINES: usize = 256;

#[derive(Clone, Copy)]
struct Line {
    /// A seal and a number of extra arguments.
    context: u64,
    key: Cell,
    code: Option<Link>,
}

/// Holds only unqualified goals whose arguments need no sealing.
#[derive(Clone, Copy)]
pub struct GoalCache(*mut [Line; LINES]);

impl GoalCache {
    pub fn new(arena: &mut super::Arena) -> GoalCache {
        GoalCache(arena.one([Line { context: 0, key: Cell::NIL, code: None }; LINES]))
    }

    /// The line where a goal belongs, and the context that it has to show.
    #[inline(always)]
    fn line<'a>(self, seal: Atom, extra: usize, key: Cell) -> (&'a mut Line, u64) {
        let context = seal.cell().0 | (extra as u64) << 32;
        let hash = (context.rotate_left(16) ^ key.0).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 56;
        // SAFETY: the lines lie in the arena, and no caller keeps the reference.
        (unsafe { &mut (*self.0)[hash as usize % LINES] }, context)
    }

    pub fn insert(self, seal: Atom, extra: usize, key: Cell, code: Link) {
        let (line, context) = self.line(seal, extra, key);
        *line = Line { context, key, code: Some(code) };
    }
}

/// Calls the goal in the first register, with the `extra` arguments that follow it.
#[derive(Clone, Copy)]
pub struct CallGoal {
    /// That of the calling module.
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
        let (line, context) = self.cache.line(seal, self.extra, key);
        let Some(code) = line.code.filter(|_| line.context == context && line.key == key) else {
            return Flow::Slow;
        };
        spread(Reg::nth(0).place(cpu.registers), goal, self.extra);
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
/// The goal and its extra arguments name a predicate, and so they fit in the registers.
#[inline(always)]
pub fn spread(registers: *mut Cell, goal: Cell, extra: usize) {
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
