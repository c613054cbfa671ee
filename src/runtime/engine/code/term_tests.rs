//! Instructions that look at terms and bind nothing.

use super::arithmetic::order;
use super::{Cpu, Flow, Instruction};
use crate::base::ir::Kinds;
use crate::runtime::engine::checks::shortcuts::{Lookup, MarkMask, Shortcut, ShortcutEntry};
use crate::runtime::engine::memory::Reg;
use crate::runtime::engine::terms::Tag;
use crate::runtime::engine::{Atom, Cell, Machine, Result};

/// Tests for a union of whole classes of terms.
#[derive(Clone, Copy)]
pub struct HasKind {
    term: Reg,
    kinds: Kinds,
    /// A bit for each tag whose terms all pass.
    accepted: u8,
    /// A bit for each tag of which some terms pass.
    possible: u8,
}

impl HasKind {
    pub fn new(term: Reg, kinds: Kinds) -> HasKind {
        HasKind { term, kinds, accepted: Tag::all_within(kinds), possible: Tag::all_meeting(kinds) }
    }
}

impl Instruction for HasKind {
    #[inline(always)]
    fn fast(&self, cpu: &mut Cpu) -> Flow {
        let term = cpu.get(self.term).resolved();
        if u32::from(self.accepted) >> (term.bits() & 7) & 1 != 0 {
            Flow::Next
        } else if u32::from(self.possible) >> (term.bits() & 7) & 1 == 0 {
            Flow::Fail
        } else if term.is_small() {
            (self.kinds.intersects(Kinds::NATURAL) == (term.small_value() >= 0)).into()
        } else {
            Flow::Slow
        }
    }

    fn slow(&self, machine: &mut Machine) -> Result<Flow> {
        let term = machine.memory.get(self.term).resolved();
        Ok(Flow::from(self.kinds.contains(term.kind()) || (term.is_compound() && term.is_ground())))
    }
}

/// A shallow type check: tests for one of a few symbols.
#[derive(Clone, Copy)]
pub struct HasKey<const N: usize>(pub Reg, pub [Cell; N]);

impl<const N: usize> Instruction for HasKey<N> {
    #[inline(always)]
    fn fast(&self, cpu: &mut Cpu) -> Flow {
        let key = super::switch::key(cpu.get(self.0).resolved());
        for &known in &self.1 {
            if known == key {
                return Flow::Next;
            }
        }
        Flow::Fail
    }
}

/// A deep type check. Its fast half decides a marked node, and one whose arguments need no walk.
#[derive(Clone, Copy)]
pub struct HasType<const IS_COUNTED: bool> {
    pub term: Reg,
    pub wanted: Shortcut,
    pub mask: MarkMask,
}

impl<const IS_COUNTED: bool> Instruction for HasType<IS_COUNTED> {
    #[inline(always)]
    fn fast(&self, cpu: &mut Cpu) -> Flow {
        if IS_COUNTED {
            return Flow::Slow;
        }
        let term = cpu.get(self.term).resolved();
        let entry = match self.wanted.look_up(term, self.mask) {
            Lookup::Holds => return Flow::Next,
            Lookup::Descend(entry) => entry,
            Lookup::Unknown => return Flow::Slow,
        };
        for argument in &*entry.arguments {
            let part = term.word(argument.word as usize).resolved();
            if !matches!(argument.wanted.look_up(part, self.mask), Lookup::Holds) {
                return Flow::Slow;
            }
        }
        cpu.remember(term, entry.mark(self.mask));
        Flow::Next
    }

    fn slow(&self, machine: &mut Machine) -> Result<Flow> {
        Ok(machine.has_type(machine.memory.get(self.term), &self.wanted, self.mask).into())
    }
}

/// A deep type check whose nodes are remembered in a table. Its fast half decides a node that is on
/// record, and one whose arguments are.
#[derive(Clone, Copy)]
pub struct HasRecordedType(pub HasType<false>);

impl Instruction for HasRecordedType {
    #[inline(always)]
    fn fast(&self, cpu: &mut Cpu) -> Flow {
        let HasType { term, ref wanted, mask } = self.0;
        let term = cpu.get(term).resolved();
        let is_recorded = |entry: &ShortcutEntry, term| {
            entry.table(mask).is_some_and(|it| it.find(term, 0).is_some())
        };
        let entry = match wanted.look_up(term, mask) {
            Lookup::Descend(entry) if !is_recorded(entry, term) => entry,
            Lookup::Holds | Lookup::Descend(_) => return Flow::Next,
            Lookup::Unknown => return Flow::Slow,
        };
        let mut has_stopped = false;
        for argument in &*entry.arguments {
            let part = term.word(argument.word as usize).resolved();
            match argument.wanted.look_up(part, mask) {
                Lookup::Holds => {}
                Lookup::Descend(inner) if is_recorded(inner, part) => has_stopped = true,
                _ => return Flow::Slow,
            }
        }
        match entry.table(mask) {
            Some(table) if has_stopped && !table.record(cpu, term, &[], false) => Flow::Slow,
            Some(_) => Flow::Next,
            None => {
                cpu.remember(term, entry.mark(mask));
                Flow::Next
            }
        }
    }

    fn slow(&self, machine: &mut Machine) -> Result<Flow> {
        self.0.slow(machine)
    }
}

/// Tests `==/2` if `WANTED`, and else `\==/2`.
#[derive(Clone, Copy)]
pub struct Identical<const WANTED: bool>(pub Reg, pub Reg);

impl<const WANTED: bool> Instruction for Identical<WANTED> {
    #[inline(always)]
    fn fast(&self, cpu: &mut Cpu) -> Flow {
        let (left, right) = (cpu.get(self.0).resolved(), cpu.get(self.1).resolved());
        if left == right {
            WANTED.into()
        } else if left.is_var() || !left.is_pointer() || left.tag() != right.tag() {
            (!WANTED).into()
        } else {
            Flow::Slow
        }
    }

    fn slow(&self, machine: &mut Machine) -> Result<Flow> {
        let (left, right) = (machine.memory.get(self.0), machine.memory.get(self.1));
        Ok((left.is_identical(right) == WANTED).into())
    }
}

/// Tests `\=/2`.
#[derive(Clone, Copy)]
pub struct Differs(pub Reg, pub Reg);

impl Instruction for Differs {
    #[inline(always)]
    fn fast(&self, cpu: &mut Cpu) -> Flow {
        let (left, right) = (cpu.get(self.0).resolved(), cpu.get(self.1).resolved());
        if left == right || left.is_var() || right.is_var() {
            Flow::Fail
        } else if left.is_pointer() && right.is_pointer() {
            Flow::Slow
        } else {
            Flow::Next
        }
    }

    fn slow(&self, machine: &mut Machine) -> Result<Flow> {
        Ok((!machine.can_unify(machine.memory.get(self.0), machine.memory.get(self.1))).into())
    }
}

/// Tests `@</2` or `@=</2`.
#[derive(Clone, Copy)]
pub struct Precedes<const OUTCOMES: u8>(pub Reg, pub Reg);

impl<const OUTCOMES: u8> Instruction for Precedes<OUTCOMES> {
    #[inline(always)]
    fn fast(&self, cpu: &mut Cpu) -> Flow {
        match cpu.small_pair(self.0, self.1) {
            Some((left, right)) => order::holds(OUTCOMES, left, right).into(),
            None => Flow::Slow,
        }
    }

    fn slow(&self, machine: &mut Machine) -> Result<Flow> {
        let ordering = machine.compare(machine.memory.get(self.0), machine.memory.get(self.1));
        Ok((order::of(ordering) & OUTCOMES != 0).into())
    }
}

/// Puts the result of `compare/3` in a register.
#[derive(Clone, Copy)]
pub struct Order {
    pub left: Reg,
    pub right: Reg,
    pub to: Reg,
}

impl Instruction for Order {
    #[inline(always)]
    fn fast(&self, cpu: &mut Cpu) -> Flow {
        let Some((left, right)) = cpu.small_pair(self.left, self.right) else { return Flow::Slow };
        cpu.set(self.to, Atom::of_ordering(left.cmp(&right)).cell());
        Flow::Next
    }

    fn slow(&self, machine: &mut Machine) -> Result<Flow> {
        let (left, right) = (machine.memory.get(self.left), machine.memory.get(self.right));
        let result = Atom::of_ordering(machine.compare(left, right));
        machine.memory.set(self.to, result.cell());
        Ok(Flow::Next)
    }
}

/// Puts the result of `arg/3` in a register.
#[derive(Clone, Copy)]
pub struct Argument {
    pub position: Reg,
    pub term: Reg,
    pub to: Reg,
}

impl Instruction for Argument {
    #[inline(always)]
    fn fast(&self, cpu: &mut Cpu) -> Flow {
        let (position, term) = (cpu.get(self.position).resolved(), cpu.get(self.term).resolved());
        if !position.is_small() || term.tag() != Tag::Struct || term.header().is_hidden_symbol() {
            return Flow::Slow;
        }
        let position = position.small_value() as usize;
        if position.wrapping_sub(1) >= term.header().arity() {
            return Flow::Slow;
        }
        cpu.set(self.to, term.word(position));
        Flow::Next
    }

    fn slow(&self, machine: &mut Machine) -> Result<Flow> {
        let (position, term) = (machine.memory.get(self.position), machine.memory.get(self.term));
        let (given, position) = (position, machine.expect_integer(position)?);
        let crate::runtime::engine::View::Compound(compound) = term.view() else {
            return Err(machine.mismatch("compound", term));
        };
        if position < 0 {
            return Err(machine.domain_error("not_less_than_zero", given));
        }
        if !(1..=compound.arity() as i64).contains(&position) {
            return Ok(Flow::Fail);
        }
        machine.memory.set(self.to, compound.arg(position as usize - 1));
        Ok(Flow::Next)
    }

    fn context(&self) -> (&'static str, usize) {
        ("arg", 3)
    }
}
