//! Generates the instructions of one block, in one pass that also allocates registers.
//!
//! Instructions work on registers alone. A variable goes to the frame when a call is about to
//! outlive it, so a clause that fails early, or that makes only a last call, has no frame.

use std::ops::Range;

use indexmap::IndexSet;
use rustc_hash::FxHashMap;

use super::liveness::Uses;
use super::locate::BlockMap;
use super::places::{Place, Places};
use super::step::{Action, Choice, Computation, Operand, Step, Test, Var};
use crate::runtime::engine::Machine;
use crate::runtime::engine::code::arithmetic::{Compare, Compute, operation, order};
use crate::runtime::engine::code::control::{Cut, GetLevel, Jump, LeaveScope, Proceed, Reserve};
use crate::runtime::engine::code::moves::{Allocate, Load, NewVariable};
use crate::runtime::engine::code::native::Native;
use crate::runtime::engine::code::recall::{IsRecorded, RequireBound, RequireComparable};
use crate::runtime::engine::code::term_tests::{
    Argument, Differs, HasKind, Identical, Order, Precedes,
};
use crate::runtime::engine::code::unify::{Unify, UnifyAtomic};
use crate::runtime::engine::code::{Assembler, Instruction, Label, Pc, Position, with_array};
use crate::runtime::engine::memory::Reg;

/// The cells that code may take without asking. Polls leave room for that much at every call.
const UNRESERVED_CELLS: usize = 1024;

pub struct Generator<'a> {
    pub machine: &'a mut Machine,
    pub assembler: Assembler,
    pub uses: Uses<'a>,
    pub places: Places,
    /// The positions that are left of the current arm.
    pub rest: Range<u32>,
    /// The positions that follow each of the choices around the current arm.
    pub future: Vec<Range<u32>>,
    /// Where a step that fails goes.
    pub failure: Label,
    /// The variable of each slot.
    pub slots: IndexSet<Var>,
    /// The frames whose size is not known yet.
    pub allocations: Vec<Position<Allocate>>,
    /// The most slots that an arm has needed, among those that share a frame with this one.
    pub most_slots: usize,
    /// Where earlier arms have left variables that outlive their choice.
    pub joined: FxHashMap<Var, Reg>,
    /// The first register that is no argument of any call.
    pub first_scratch: usize,
    /// In a wrapper, the variable that holds the place of the call.
    pub site: Option<Var>,
    pub map: BlockMap,
    unreserved: usize,
}

/// The code of alternative clauses whose first `arity` variables are in the first registers.
pub fn block(machine: &mut Machine, arity: usize, level: Option<Var>, arms: Vec<Vec<Step>>) -> Pc {
    let steps = [Step::new(Action::Choice(Box::new(Choice::new(level, None, arms))), [])];
    let uses = Uses::of(&steps);
    let mut generator = Generator {
        machine,
        assembler: Assembler::new(),
        first_scratch: arity.max(uses.widest_call),
        uses,
        places: Places::default(),
        rest: 0..steps[0].size(),
        future: Vec::new(),
        failure: Label::BACKTRACK,
        slots: IndexSet::new(),
        allocations: Vec::new(),
        most_slots: 0,
        joined: FxHashMap::default(),
        site: None,
        map: BlockMap::default(),
        unreserved: 0,
    };
    for index in 0..arity {
        generator.places.set(Var(index as u32), Place::in_reg(Reg::nth(index)));
    }
    generator.steps(&steps, true);
    generator.map.finish(generator.assembler, generator.machine)
}

impl Generator<'_> {
    /// Generates steps, and returns whether control goes on after them. In tail position it never
    /// does.
    pub fn steps(&mut self, steps: &[Step], is_tail: bool) -> bool {
        for (index, step) in steps.iter().enumerate() {
            if !self.step(step, is_tail && index + 1 == steps.len()) {
                return false;
            }
        }
        if is_tail && self.places.has_frame {
            self.assembler.emit(Proceed::<true>);
        } else if is_tail {
            self.assembler.emit(Proceed::<false>);
        }
        !is_tail
    }

    pub fn step(&mut self, step: &Step, is_tail: bool) -> bool {
        let position = self.rest.start;
        self.rest.start += step.size();
        self.begin_step(step.location, position);
        let operands = &step.operands[..];
        self.reserve(operands.len() + 2);
        let var = |index: usize| operands[index].as_var().expect("this operand is a variable");
        match &step.action {
            Action::Choice(choice) => return self.choice(choice, operands, position, is_tail),
            Action::Call { entry, site, waits } => {
                self.call(*entry, (*site, *waits), operands, is_tail);
                return !is_tail;
            }
            Action::CallBlock(steps) => {
                let entry = self.machine.code.arena.link();
                entry.set(block(self.machine, operands.len(), None, vec![steps.to_vec()]));
                self.call(entry, (None, None), operands, is_tail);
                return !is_tail;
            }
            Action::Fail => {
                self.test(Jump);
                return false;
            }
            Action::Structure(functor, matching) => self.structure(*functor, *matching, operands),
            Action::Unify => self.unify(operands[0], operands[1]),
            Action::Compute(computation) => self.compute(*computation, operands, var(2)),
            Action::Test(Test::Guard(test)) => self.test(*test),
            Action::Test(test) => self.test_terms(*test, operands),
            Action::Native { function, .. } => {
                let (function, regs) = (*function, self.inputs(operands));
                with_array!(regs, [0 1 2 3], |args| self.test(Native { function, args }), else {
                    let args = self.machine.code.arena.slice(&regs);
                    self.test(Native { function, args });
                });
            }
            Action::Create => {
                for &operand in operands {
                    if self.is_new(operand) {
                        self.input(operand);
                    }
                }
            }
            Action::Report(report) => _ = self.assembler.emit(*report),
            Action::CallSite => {
                self.site = Some(var(0));
                self.places.set(var(0), Place::in_reg(Reg::SITE));
            }
            Action::GetLevel => self.places.set(var(0), Place::NEWEST_CHOICE),
            Action::Cut if self.places.get(var(0)) == Some(Place::NEWEST_CHOICE) => {}
            Action::Cut => {
                let level = self.input(operands[0]);
                self.assembler.emit(Cut(level));
            }
            Action::LeaveScope => {
                let regs = self.inputs(operands);
                self.assembler.emit(LeaveScope { level: regs[0], flag: regs[1] });
            }
        }
        self.retire(operands);
        true
    }

    /// Emits an instruction that may fail.
    pub fn test(&mut self, instruction: impl Instruction) {
        let failure = self.probed_failure();
        self.assembler.branch(instruction, failure);
    }

    /// Counts cells that the code will take, and emits a [`Reserve`] once they exceed what polls
    /// allow for.
    pub fn reserve(&mut self, cells: usize) {
        self.unreserved += cells;
        if self.unreserved > UNRESERVED_CELLS {
            self.assembler.emit(Reserve { cells: self.unreserved });
            self.unreserved = 0;
        }
    }

    /// Whether the variable is needed after the current step.
    pub fn is_live(&self, var: Var) -> bool {
        self.is_live_from(var, &self.rest)
    }

    pub fn is_live_from(&self, var: Var, steps: &Range<u32>) -> bool {
        std::iter::once(steps).chain(&self.future).any(|range| self.uses.occurs_in(var, range))
    }

    /// Whether the operand is a variable that does not exist yet.
    pub fn is_new(&self, operand: Operand) -> bool {
        match operand {
            Operand::Var(var) => self.places.get(var).is_none(),
            Operand::Constant(_) => false,
            Operand::Ignored => true,
        }
    }

    /// Forgets the operands that are not needed again.
    pub fn retire(&mut self, operands: &[Operand]) {
        for var in operands.iter().filter_map(|operand| operand.as_var()) {
            if !self.is_live(var) {
                self.places.remove(var);
            }
        }
    }

    /// A register that holds the operand.
    pub fn input(&mut self, operand: Operand) -> Reg {
        let var = match operand {
            Operand::Var(var) => var,
            Operand::Constant(value) => return self.machine.constant(value),
            Operand::Ignored => unreachable!("only a structure has ignored arguments"),
        };
        let place = self.places.get(var);
        if let Some(reg) = place.and_then(|place| place.reg) {
            return reg;
        }
        let reg = self.output(var);
        match place {
            None => _ = self.assembler.emit(NewVariable(reg)),
            Some(Place { slot: None, .. }) => _ = self.assembler.emit(GetLevel(reg)),
            Some(Place { slot: Some(slot), .. }) => {
                self.assembler.emit(Load([(slot, reg)]));
                self.places.set(var, Place { reg: Some(reg), slot: Some(slot) });
            }
        }
        reg
    }

    pub fn inputs(&mut self, operands: &[Operand]) -> Vec<Reg> {
        operands.iter().map(|&operand| self.input(operand)).collect()
    }

    /// Gives a variable a free register, if possible the one where it will be needed next.
    pub fn output(&mut self, var: Var) -> Reg {
        let argument = || self.uses.next_argument(var, self.rest.start).map(Reg::nth);
        let wanted = self.joined.get(&var).copied().or_else(argument);
        let reg = wanted.filter(|&reg| self.places.is_free(reg)).unwrap_or_else(|| self.scratch());
        self.places.set(var, Place::in_reg(reg));
        reg
    }

    pub fn scratch(&self) -> Reg {
        self.places.free(self.first_scratch).next().expect("registers are unbounded")
    }

    /// The value of an operand that is known to be an atom or a small integer.
    pub fn atomic_value(&self, operand: Operand) -> Option<crate::runtime::engine::Cell> {
        match operand {
            Operand::Constant(value) if !value.is_pointer() => Some(value),
            _ => None,
        }
    }

    fn unify(&mut self, left: Operand, right: Operand) {
        let (old, new) = if self.is_new(left) { (right, left) } else { (left, right) };
        if let Some(var) = new.as_var().filter(|_| self.is_new(new)) {
            let place = old.as_var().and_then(|old| self.places.get(old));
            let place = place.unwrap_or_else(|| Place::in_reg(self.input(old)));
            return self.places.set(var, place);
        }
        let left = self.input(left);
        match self.atomic_value(right) {
            Some(value) => self.test(UnifyAtomic(left, value)),
            None => {
                let right = self.input(right);
                self.test(Unify(left, right));
            }
        }
    }

    fn compute(&mut self, computation: Computation, operands: &[Operand], result: Var) {
        let (left, right) = (self.input(operands[0]), self.input(operands[1]));
        self.retire(operands);
        let to = self.output(result);
        let evaluable = match computation {
            Computation::Order => return self.test(Order { left, right, to }),
            Computation::Argument => {
                return self.test(Argument { position: left, term: right, to });
            }
            Computation::Arithmetic(evaluable) => evaluable,
        };
        let arity = if matches!(evaluable.code, crate::base::arithmetic::Evaluator::Binary(_)) {
            2
        } else {
            1
        };
        macro_rules! emit_one_of {
            ($($name:ident)*) => {
                match operation::of(evaluable.name, arity) {
                    $(operation::$name => {
                        self.assembler.emit(Compute::<{ operation::$name }> { left, right, to, evaluable });
                    })*
                    _ => unreachable!("every operation is listed"),
                }
            };
        }
        emit_one_of!(ADD SUBTRACT MULTIPLY DIVIDE QUOTIENT MODULO REMAINDER AND OR XOR
            SHIFT_LEFT SHIFT_RIGHT MIN MAX NEGATE ABS IDENTITY FLOORED_QUOTIENT COMPLEMENT SIGN OTHER);
    }

    fn test_terms(&mut self, test: Test, operands: &[Operand]) {
        let regs = self.inputs(operands);
        let (left, right) = (regs[0], regs[regs.len() - 1]);
        match test {
            Test::Kind(kinds) => self.test(HasKind::new(left, kinds)),
            Test::Type(state, memory) => {
                self.machine.emit_type_check(
                    &mut self.assembler,
                    left,
                    (state, memory),
                    self.failure,
                );
            }
            Test::IsRecorded(table) => {
                with_array!(regs, [1 2 3 4], |regs| self.test(IsRecorded(table, regs)), else self.test(Jump));
            }
            Test::Guard(_) => unreachable!("it tests no term"),
            Test::RequireBound => _ = self.assembler.emit(RequireBound(left)),
            Test::RequireComparable => _ = self.assembler.emit(RequireComparable(left, right)),
            Test::Identical(true) => self.test(Identical::<true>(left, right)),
            Test::Identical(false) => self.test(Identical::<false>(left, right)),
            Test::Differs => self.test(Differs(left, right)),
            Test::Standard(order::LESS) => self.test(Precedes::<{ order::LESS }>(left, right)),
            Test::Standard(order::GREATER) => self.test(Precedes::<{ order::LESS }>(right, left)),
            Test::Standard(order::AT_MOST) => {
                self.test(Precedes::<{ order::AT_MOST }>(left, right))
            }
            Test::Standard(_) => self.test(Precedes::<{ order::AT_MOST }>(right, left)),
            Test::Arithmetic(outcomes) => {
                macro_rules! emit_one_of {
                    ($($name:ident)*) => {
                        match outcomes {
                            $(order::$name => self.test(Compare::<{ order::$name }>(left, right)),)*
                            _ => unreachable!("every comparison is listed"),
                        }
                    };
                }
                emit_one_of!(LESS AT_MOST EQUAL UNEQUAL AT_LEAST GREATER);
            }
        }
    }
}
