//! Generates the instruction for a flat term: a functor over registers.

use rustc_hash::FxHashSet;

use super::generate::Generator;
use super::step::{Matching, Operand};
use crate::runtime::engine::Cell;
use crate::runtime::engine::code::unify::{FlatTerm, Get, MIXED, Put, Unpack, Wide};
use crate::runtime::engine::code::with_array;
use crate::runtime::engine::memory::Reg;

/// A flat term with its registers allocated.
struct Allocated {
    functor: Cell,
    term: Reg,
    args: Vec<Reg>,
    fresh: Vec<bool>,
    is_put: bool,
}

impl Generator<'_> {
    /// Whether a flat term with these arguments sets each of them, and so compares none.
    pub fn are_all_fresh(&self, args: &[Operand]) -> bool {
        args.iter().all(|&arg| self.is_new(arg)) && repeated(args).is_empty()
    }

    pub fn structure(&mut self, functor: Cell, matching: Matching, operands: &[Operand]) {
        let (term, args) = (operands[0], &operands[1..]);
        let is_known = matches!(matching, Matching::Known | Matching::Resolved);
        let is_needed = |arg: &Operand| arg.as_var().is_some_and(|var| self.is_live(var));
        if is_known && self.are_all_fresh(args) && !args.iter().any(is_needed) {
            return;
        }
        // A variable that occurs twice has to exist first.
        self.inputs(&repeated(operands));
        let is_put = self.is_new(term);
        let fresh: Vec<bool> = args.iter().map(|&arg| self.is_new(arg)).collect();
        let given = (!is_put).then(|| self.input(term));
        let read: Vec<Option<Reg>> = args
            .iter()
            .zip(&fresh)
            .map(|(&arg, &fresh)| (!fresh).then(|| self.input(arg)))
            .collect();
        self.retire(operands);
        let term = given.unwrap_or_else(|| self.output(term.as_var().expect("it is new")));
        let mut set = read;
        for (reg, arg) in set.iter_mut().zip(args).filter(|(reg, _)| reg.is_none()) {
            *reg = arg.as_var().filter(|&var| self.is_live(var)).map(|var| self.output(var));
        }
        let unused = self.scratch();
        let args = set.into_iter().map(|reg| reg.unwrap_or(unused)).collect();
        let flat = Allocated { functor, term, args, fresh, is_put };
        if matching == Matching::Resolved && !flat.fresh.contains(&false) {
            self.unpack(flat);
        } else {
            self.get_or_put(flat);
        }
    }

    fn unpack(&mut self, flat: Allocated) {
        let term = flat.term;
        if flat.functor == Cell::CONS {
            self.assembler.emit(Unpack::<true, 2> { term, args: [flat.args[0], flat.args[1]] });
            return;
        }
        with_array!(flat.args, [1 2 3 4 5 6 7 8], |args| {
            self.assembler.emit(Unpack::<false, _> { term, args });
        }, else self.get_or_put(flat));
    }

    fn get_or_put(&mut self, flat: Allocated) {
        let is_list = flat.functor == Cell::CONS;
        let bits = flat.fresh.iter().rev().fold(0, |bits, &fresh| bits << 1 | u32::from(fresh));
        macro_rules! specialized {
            ($($list:literal $arity:literal [$($fresh:literal)*])*) => {
                match (is_list, flat.args.len(), bits) {
                    $($(($list, $arity, $fresh) => self.flat::<$list, $arity, $fresh>(&flat, bits),)*)*
                    (_, 4, _) => self.flat::<false, 4, MIXED>(&flat, bits),
                    (_, 5, _) => self.flat::<false, 5, MIXED>(&flat, bits),
                    (_, 6, _) => self.flat::<false, 6, MIXED>(&flat, bits),
                    (_, 7, _) => self.flat::<false, 7, MIXED>(&flat, bits),
                    (_, 8, _) => self.flat::<false, 8, MIXED>(&flat, bits),
                    _ => self.wide(&flat),
                }
            };
        }
        specialized! {
            true 2 [0 1 2 3]
            false 1 [0 1]
            false 2 [0 1 2 3]
            false 3 [0 1 2 3 4 5 6 7]
            false 4 [0 15]
            false 5 [0 31]
            false 6 [0 63]
        }
    }

    fn flat<const LIST: bool, const N: usize, const FRESH: u32>(
        &mut self,
        flat: &Allocated,
        fresh: u32,
    ) {
        let args = std::array::from_fn(|index| flat.args[index]);
        let fixed =
            FlatTerm::<LIST, N, FRESH> { functor: flat.functor, term: flat.term, args, fresh };
        if flat.is_put { _ = self.assembler.emit(Put(fixed)) } else { self.test(Get(fixed)) }
    }

    fn wide(&mut self, flat: &Allocated) {
        let arena = &mut self.machine.code.arena;
        let (args, fresh) = (arena.slice(&flat.args), arena.slice(&flat.fresh));
        let Allocated { functor, term, is_put, .. } = *flat;
        self.test(Wide { functor, term, is_put, args, fresh });
    }
}

fn repeated(operands: &[Operand]) -> Vec<Operand> {
    let mut seen = FxHashSet::default();
    let again = |operand: &Operand| operand.as_var().is_some_and(|var| !seen.insert(var));
    operands.iter().copied().filter(again).collect()
}
