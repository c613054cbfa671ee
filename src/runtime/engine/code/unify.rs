//! Unification: of two registers, and of a register with a flat term.

use super::{ArenaRef, Cpu, Flow, Instruction};
use crate::runtime::engine::memory::Reg;
use crate::runtime::engine::terms::Tag;
use crate::runtime::engine::{Cell, Machine, Result};

impl Cpu {
    /// Unifies, but leaves two compound terms, and two boxed numbers, to the slow half.
    #[inline(always)]
    fn unify(&mut self, left: Cell, right: Cell) -> Flow {
        let (left, right) = (left.resolved(), right.resolved());
        if left == right {
            return Flow::Next;
        }
        if left.is_var() {
            if right.is_var() && right.bits() > left.bits() {
                self.bind(right, left);
            } else {
                self.bind(left, right);
            }
        } else if right.is_var() {
            self.bind(right, left);
        } else if left.is_pointer() && right.is_pointer() {
            return Flow::Slow;
        } else {
            return Flow::Fail;
        }
        Flow::Next
    }
}

#[derive(Clone, Copy)]
pub struct Unify(pub Reg, pub Reg);

impl Instruction for Unify {
    #[inline(always)]
    fn fast(&self, cpu: &mut Cpu) -> Flow {
        cpu.unify(cpu.get(self.0), cpu.get(self.1))
    }

    fn slow(&self, machine: &mut Machine) -> Result<Flow> {
        Ok(machine.unify(machine.memory.get(self.0), machine.memory.get(self.1)).into())
    }
}

/// Unifies with an atom or a small integer.
#[derive(Clone, Copy)]
pub struct UnifyAtomic(pub Reg, pub Cell);

impl Instruction for UnifyAtomic {
    #[inline(always)]
    fn fast(&self, cpu: &mut Cpu) -> Flow {
        let term = cpu.get(self.0).resolved();
        if term.is_var() {
            cpu.bind(term, self.1);
            return Flow::Next;
        }
        (term == self.1).into()
    }
}

/// The value of `FRESH` which says that the field `fresh` tells the fresh arguments, at run time.
pub const MIXED: u32 = u32::MAX;

/// A functor with a register for each argument. A fresh argument is a register to set, and any
/// other is one to read. The registers that are set may be those that are read, so every read comes
/// first.
#[derive(Clone, Copy)]
pub struct FlatTerm<const LIST: bool, const N: usize, const FRESH: u32> {
    pub functor: Cell,
    pub term: Reg,
    pub args: [Reg; N],
    /// A bit for each fresh argument.
    pub fresh: u32,
}

impl<const LIST: bool, const N: usize, const FRESH: u32> FlatTerm<LIST, N, FRESH> {
    const TAG: Tag = if LIST { Tag::List } else { Tag::Struct };

    #[inline(always)]
    fn is_fresh(&self, index: usize) -> bool {
        (if FRESH == MIXED { self.fresh } else { FRESH }) >> index & 1 != 0
    }

    #[inline(always)]
    fn argument(term: Cell, index: usize) -> Cell {
        // SAFETY: the term has this functor, and so `N` arguments.
        unsafe { *term.untagged(Self::TAG).add(usize::from(!LIST) + index) }
    }

    #[inline(always)]
    fn unpack(&self, cpu: &mut Cpu, term: Cell) {
        for index in 0..N {
            if self.is_fresh(index) {
                cpu.set(self.args[index], Self::argument(term, index));
            }
        }
    }

    #[inline(always)]
    fn build(&self, cpu: &mut Cpu) -> Cell {
        // SAFETY: the whole term is pushed there before anything follows the cell.
        let term = unsafe { Cell::pointer(Self::TAG, cpu.top) };
        if !LIST {
            cpu.push(self.functor);
        }
        let first = cpu.top;
        for index in 0..N {
            if self.is_fresh(index) {
                cpu.new_variable();
            } else {
                cpu.push(cpu.get(self.args[index]));
            }
        }
        for index in 0..N {
            if self.is_fresh(index) {
                // SAFETY: this argument was just pushed.
                cpu.set(self.args[index], unsafe { Cell::reference(first.wrapping_add(index)) });
            }
        }
        term
    }
}

/// Unifies a register with a flat term.
#[derive(Clone, Copy)]
pub struct Get<const LIST: bool, const N: usize, const FRESH: u32>(pub FlatTerm<LIST, N, FRESH>);

impl<const LIST: bool, const N: usize, const FRESH: u32> Instruction for Get<LIST, N, FRESH> {
    #[inline(always)]
    fn fast(&self, cpu: &mut Cpu) -> Flow {
        let flat = &self.0;
        let term = cpu.get(flat.term).resolved();
        if term.is_var() {
            let built = flat.build(cpu);
            cpu.bind(term, built);
            return Flow::Next;
        }
        if term.tag() != FlatTerm::<LIST, N, FRESH>::TAG
            || !(LIST || term.header().same_functor(flat.functor))
        {
            return Flow::Fail;
        }
        for index in 0..N {
            if !flat.is_fresh(index) {
                let argument = FlatTerm::<LIST, N, FRESH>::argument(term, index);
                let flow = cpu.unify(argument, cpu.get(flat.args[index]));
                if !matches!(flow, Flow::Next) {
                    return flow;
                }
            }
        }
        flat.unpack(cpu, term);
        Flow::Next
    }

    fn slow(&self, machine: &mut Machine) -> Result<Flow> {
        let term = machine.memory.get(self.0.term).resolved();
        Ok(machine.unify_arguments(term, &self.0.args, |index| self.0.is_fresh(index)).into())
    }
}

/// Builds a flat term in a register.
#[derive(Clone, Copy)]
pub struct Put<const LIST: bool, const N: usize, const FRESH: u32>(pub FlatTerm<LIST, N, FRESH>);

impl<const LIST: bool, const N: usize, const FRESH: u32> Instruction for Put<LIST, N, FRESH> {
    #[inline(always)]
    fn fast(&self, cpu: &mut Cpu) -> Flow {
        let term = self.0.build(cpu);
        cpu.set(self.0.term, term);
        Flow::Next
    }
}

/// Sets registers to the arguments of a term whose functor a switch has seen.
#[derive(Clone, Copy)]
pub struct Unpack<const LIST: bool, const N: usize> {
    pub term: Reg,
    pub args: [Reg; N],
}

impl<const LIST: bool, const N: usize> Instruction for Unpack<LIST, N> {
    #[inline(always)]
    fn fast(&self, cpu: &mut Cpu) -> Flow {
        let term = cpu.get(self.term);
        for index in 0..N {
            cpu.set(self.args[index], FlatTerm::<LIST, N, 0>::argument(term, index));
        }
        Flow::Next
    }
}

/// [`Get`] or [`Put`] for a structure with many arguments.
#[derive(Clone, Copy)]
pub struct Wide {
    pub functor: Cell,
    pub term: Reg,
    pub is_put: bool,
    pub args: ArenaRef<[Reg]>,
    pub fresh: ArenaRef<[bool]>,
}

impl Instruction for Wide {
    #[inline(always)]
    fn fast(&self, _: &mut Cpu) -> Flow {
        Flow::Slow
    }

    fn slow(&self, machine: &mut Machine) -> Result<Flow> {
        let given = (!self.is_put).then(|| machine.memory.get(self.term).resolved());
        if let Some(term) = given.filter(|term| !term.is_var()) {
            let is_fresh = |index: usize| self.fresh[index];
            let unifies =
                term.key() == self.functor && machine.unify_arguments(term, &self.args, is_fresh);
            return Ok(unifies.into());
        }
        let built = machine.skeleton(self.functor.name(), self.args.len());
        for (index, &reg) in self.args.iter().enumerate().filter(|(index, _)| !self.fresh[*index]) {
            let value = machine.memory.get(reg);
            machine.memory.bind(built.word(1 + index), value);
        }
        for (index, &reg) in self.args.iter().enumerate().filter(|(index, _)| self.fresh[*index]) {
            machine.memory.set(reg, built.word(1 + index));
        }
        match given {
            Some(variable) => machine.memory.bind(variable, built),
            None => machine.memory.set(self.term, built),
        }
        Ok(Flow::Next)
    }
}

impl Machine {
    /// Unifies the arguments of a term that has the right functor.
    #[inline]
    fn unify_arguments(
        &mut self,
        term: Cell,
        args: &[Reg],
        is_fresh: impl Fn(usize) -> bool,
    ) -> bool {
        let first = usize::from(term.tag() == Tag::Struct);
        for (index, &reg) in args.iter().enumerate() {
            if !is_fresh(index) && !self.unify(term.word(first + index), self.memory.get(reg)) {
                return false;
            }
        }
        for (index, &reg) in args.iter().enumerate() {
            if is_fresh(index) {
                self.memory.set(reg, term.word(first + index));
            }
        }
        true
    }
}
