//! Arithmetic, one operation at a time. An operand may be any term, and a result is a number.

use std::cmp::Ordering;

use super::{Cpu, Flow, Instruction};
use crate::base::arithmetic::{self, Evaluable};
use crate::runtime::engine::memory::Reg;
use crate::runtime::engine::terms::Tag;
use crate::runtime::engine::{Cell, Machine, Result, large_integers};

impl Cpu {
    /// The contents of two registers, if both are small integers. They keep their tags, with which
    /// they order and add much as their values do.
    #[inline(always)]
    pub(super) fn small_pair(&self, left: Reg, right: Reg) -> Option<(i64, i64)> {
        let (mut left, mut right) = (self.get(left), self.get(right));
        if !Cell::are_small(left, right) {
            (left, right) = (left.resolved(), right.resolved());
            if !Cell::are_small(left, right) {
                return None;
            }
        }
        Some((left.bits() as i64, right.bits() as i64))
    }

    #[inline(always)]
    fn as_float(&self, reg: Reg) -> Option<f64> {
        let term = self.get(reg);
        if term.tag() == Tag::Boxed {
            return term.as_float();
        }
        let term = term.resolved();
        if term.is_small() { Some(term.small_value() as f64) } else { term.as_float() }
    }
}

/// The operations that have a fast half, as values of `OPERATION`.
pub mod operation {
    pub const ADD: u8 = 0;
    pub const SUBTRACT: u8 = 1;
    pub const MULTIPLY: u8 = 2;
    pub const DIVIDE: u8 = 3;
    pub const QUOTIENT: u8 = 4;
    pub const MODULO: u8 = 5;
    pub const REMAINDER: u8 = 6;
    pub const AND: u8 = 7;
    pub const OR: u8 = 8;
    pub const XOR: u8 = 9;
    pub const SHIFT_LEFT: u8 = 10;
    pub const SHIFT_RIGHT: u8 = 11;
    pub const MIN: u8 = 12;
    pub const MAX: u8 = 13;
    pub const NEGATE: u8 = 14;
    pub const ABS: u8 = 15;
    /// `X is Y`.
    pub const IDENTITY: u8 = 16;
    pub const FLOORED_QUOTIENT: u8 = 17;
    pub const COMPLEMENT: u8 = 18;
    pub const SIGN: u8 = 19;
    pub const OTHER: u8 = 20;

    pub fn of(name: &str, arity: usize) -> u8 {
        match (name, arity) {
            ("+", 2) => ADD,
            ("-", 2) => SUBTRACT,
            ("*", 2) => MULTIPLY,
            ("/", 2) => DIVIDE,
            ("//", 2) => QUOTIENT,
            ("mod", 2) => MODULO,
            ("rem", 2) => REMAINDER,
            ("/\\", 2) => AND,
            ("\\/", 2) => OR,
            ("#" | "xor", 2) => XOR,
            ("<<", 2) => SHIFT_LEFT,
            (">>", 2) => SHIFT_RIGHT,
            ("min", 2) => MIN,
            ("max", 2) => MAX,
            ("-", 1) => NEGATE,
            ("abs", 1) => ABS,
            ("+", 1) => IDENTITY,
            ("div", 2) => FLOORED_QUOTIENT,
            ("\\", 1) => COMPLEMENT,
            ("sign", 1) => SIGN,
            _ => OTHER,
        }
    }
}

use operation::*;

/// Applies an operation to small integers. `None` if the result is not one, or is an error.
///
/// # Safety
///
/// Both operands must be the bits of small integers, with their tags.
#[inline(always)]
unsafe fn on_small(operation: u8, left: i64, right: i64) -> Option<Cell> {
    const TAG: i64 = Tag::Int as i64;
    let (x, y) = (left >> 3, right >> 3);
    let tagged = match operation {
        ADD => left.checked_add(right - TAG)?,
        SUBTRACT => left.checked_sub(right - TAG)?,
        MULTIPLY => (left - TAG).checked_mul(y)? + TAG,
        QUOTIENT if y > 0 => (x / y) << 3 | TAG,
        MODULO if y > 0 => x.rem_euclid(y) << 3 | TAG,
        REMAINDER if y > 0 => (x % y) << 3 | TAG,
        AND => left & right,
        OR => left | right,
        XOR => (left ^ right) | TAG,
        SHIFT_LEFT if (0..60).contains(&y) => (left - TAG).checked_mul(1 << y)? + TAG,
        SHIFT_RIGHT if (0..64).contains(&y) => left >> y | TAG,
        MIN => left.min(right),
        MAX => left.max(right),
        ABS if x >= 0 => left,
        NEGATE | ABS => TAG.checked_sub(left - TAG)?,
        IDENTITY => left,
        FLOORED_QUOTIENT if y > 0 => x.div_euclid(y) << 3 | TAG,
        COMPLEMENT => !left | TAG,
        SIGN => x.signum() << 3 | TAG,
        _ => return None,
    };
    // SAFETY: both operands have an integer's tag, and each operation above keeps it.
    Some(unsafe { Cell::from_bits(tagged as u64) })
}

/// Applies one arithmetic operation. A unary one has its operand in both `left` and `right`.
#[derive(Clone, Copy)]
pub struct Compute<const OPERATION: u8> {
    pub left: Reg,
    pub right: Reg,
    pub to: Reg,
    pub evaluable: &'static Evaluable,
}

impl<const OPERATION: u8> Instruction for Compute<OPERATION> {
    const MAY_ASK_FOR_MUCH: bool = matches!(OPERATION, MULTIPLY | SHIFT_LEFT | OTHER);

    #[inline(always)]
    fn fast(&self, cpu: &mut Cpu) -> Flow {
        if OPERATION != DIVIDE
            && let Some((left, right)) = cpu.small_pair(self.left, self.right)
        {
            // SAFETY: `small_pair` has checked the tags.
            let Some(result) = (unsafe { on_small(OPERATION, left, right) }) else {
                return Flow::Slow;
            };
            cpu.set(self.to, result);
            return Flow::Next;
        }
        if OPERATION > DIVIDE {
            return Flow::Slow;
        }
        let (Some(left), Some(right)) = (cpu.as_float(self.left), cpu.as_float(self.right)) else {
            return Flow::Slow;
        };
        let result = match OPERATION {
            ADD => left + right,
            SUBTRACT => left - right,
            MULTIPLY => left * right,
            _ => left / right,
        };
        if result.is_nan() {
            return Flow::Slow;
        }
        // SAFETY: the two cells that are pushed make a boxed float, and the second is its raw word.
        unsafe {
            cpu.set(self.to, Cell::pointer(Tag::Boxed, cpu.top));
            cpu.push(Cell::FLOAT_BLOB);
            cpu.push(Cell::from_bits(result.to_bits()));
        }
        Flow::Next
    }

    fn slow(&self, machine: &mut Machine) -> Result<Flow> {
        let [left, right] = [self.left, self.right].map(|reg| machine.memory.get(reg).resolved());
        let quick = (OPERATION <= SHIFT_RIGHT).then(|| machine.on_large(OPERATION, left, right));
        let result = match quick.flatten() {
            Some(result) => result,
            None => machine.compute(self.evaluable, left, right)?,
        };
        machine.memory.set(self.to, result);
        Ok(Flow::Next)
    }

    fn context(&self) -> (&'static str, usize) {
        ("is", 2)
    }
}

/// Sets of outcomes of a comparison.
pub mod order {
    pub const LESS: u8 = 1;
    pub const EQUAL: u8 = 2;
    pub const GREATER: u8 = 4;
    pub const AT_MOST: u8 = LESS | EQUAL;
    pub const AT_LEAST: u8 = GREATER | EQUAL;
    pub const UNEQUAL: u8 = LESS | GREATER;
    pub const ANY: u8 = 7;

    #[inline(always)]
    pub fn of(ordering: super::Ordering) -> u8 {
        1 << (ordering as i8 + 1)
    }

    /// The same outcomes, with the operands swapped.
    pub fn mirrored(outcomes: u8) -> u8 {
        outcomes & EQUAL | outcomes >> 2 | (outcomes & LESS) << 2
    }

    #[inline(always)]
    pub fn holds<T: PartialOrd>(outcomes: u8, left: T, right: T) -> bool {
        match outcomes {
            LESS => left < right,
            EQUAL => left == right,
            GREATER => left > right,
            AT_MOST => left <= right,
            AT_LEAST => left >= right,
            _ => left != right,
        }
    }
}

/// An arithmetic comparison.
#[derive(Clone, Copy)]
pub struct Compare<const OUTCOMES: u8>(pub Reg, pub Reg);

impl<const OUTCOMES: u8> Instruction for Compare<OUTCOMES> {
    #[inline(always)]
    fn fast(&self, cpu: &mut Cpu) -> Flow {
        if let Some((left, right)) = cpu.small_pair(self.0, self.1) {
            return order::holds(OUTCOMES, left, right).into();
        }
        match (cpu.as_float(self.0), cpu.as_float(self.1)) {
            (Some(left), Some(right)) => order::holds(OUTCOMES, left, right).into(),
            _ => Flow::Slow,
        }
    }

    fn slow(&self, machine: &mut Machine) -> Result<Flow> {
        let [left, right] = [self.0, self.1].map(|reg| machine.memory.get(reg).resolved());
        let ordering = match large_integers::compare(left, right) {
            None => arithmetic::compare(&machine.evaluate(left)?, &machine.evaluate(right)?),
            ordering => ordering,
        };
        Ok(Flow::from(match ordering {
            Some(ordering) => order::of(ordering) & OUTCOMES != 0,
            None => OUTCOMES == order::UNEQUAL,
        }))
    }

    fn context(&self) -> (&'static str, usize) {
        (["<", "=:=", "=<", ">", "=\\=", ">="][usize::from(OUTCOMES) - 1], 2)
    }
}
