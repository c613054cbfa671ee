//! Looking at a term.

use dashu_int::{IBig, Sign};

use super::{Atom, Cell, Seal, Tag};
use crate::base::ir::Kinds;
use crate::runtime::engine::Machine;

/// The outermost part of a term.
#[derive(Clone, Copy, Debug)]
pub enum View {
    Var,
    /// An integer that fits in 64 bits.
    Int(i64),
    Big(BigInteger),
    Float(f64),
    /// A public atom.
    Atom(Atom),
    /// A public compound term. A list cell is `'.'/2`.
    Compound(Compound),
    /// A hidden atom, a hidden compound term or a closure.
    Hidden,
}

/// An integer that does not fit 64 bits.
#[derive(Clone, Copy, Debug)]
pub struct BigInteger(Cell);

impl BigInteger {
    pub fn is_negative(self) -> bool {
        self.0.word(0).blob_is_negative()
    }

    pub fn value(self) -> IBig {
        let sign = if self.is_negative() { Sign::Negative } else { Sign::Positive };
        IBig::from_sign_words(sign, &self.0.blob()[1..])
    }
}

/// The name and the arguments of a compound term. It is valid as long as the [`Cell`] that it came
/// from.
#[derive(Clone, Copy, Debug)]
pub struct Compound {
    pub name: Atom,
    arity: usize,
    first: *const Cell,
}

impl Compound {
    #[inline]
    pub(in crate::runtime::engine) fn of(name: Atom, term: Cell) -> Compound {
        let (first, arity) = term.arguments();
        Compound { name, arity, first }
    }

    #[inline]
    pub fn arity(self) -> usize {
        self.arity
    }

    /// The resolved argument at `index`, counted from 0.
    #[inline]
    pub fn arg(self, index: usize) -> Cell {
        assert!(index < self.arity);
        // SAFETY: the term has `arity` arguments from `first` on.
        unsafe { *self.first.add(index) }.resolved()
    }

    #[inline]
    pub fn args(self) -> impl DoubleEndedIterator<Item = Cell> + ExactSizeIterator {
        (0..self.arity).map(move |index| self.arg(index))
    }
}

/// A hidden term as it prints. Only the system may look at it: no program may get at its parts.
#[derive(Clone, Copy, Debug)]
pub enum HiddenParts {
    /// A hidden term, which prints as `module:term`. For a hidden atom, `term` has no arguments.
    Term { module: Atom, term: Compound },
    /// A closure, which prints as `module:goal`.
    Closure { module: Atom, goal: Cell },
}

/// What follows the last cell of a list.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ListEnd {
    Nil,
    Var(Cell),
    /// Some other term, or no end at all.
    Improper,
}

impl Cell {
    #[inline(always)]
    pub fn view(self) -> View {
        let cell = self.resolved();
        match cell.tag() {
            Tag::Ref => View::Var,
            Tag::Int => View::Int(cell.small_value()),
            Tag::List => View::Compound(Compound::of(Atom::DOT, cell)),
            Tag::Boxed => cell.boxed_view(),
            _ if cell.is_hidden() => View::Hidden,
            Tag::Struct => View::Compound(Compound::of(cell.header().name(), cell)),
            _ => View::Atom(cell.name()),
        }
    }

    #[inline(always)]
    fn boxed_view(self) -> View {
        if let Some(float) = self.as_float() {
            return View::Float(float);
        }
        let value = match *self.blob() {
            [_, size] if BigInteger(self).is_negative() => 0_i64.checked_sub_unsigned(size),
            [_, size] => size.try_into().ok(),
            _ => None,
        };
        value.map_or(View::Big(BigInteger(self)), View::Int)
    }

    /// The class of a resolved cell, hidden or not. Every compound term counts as `COMPOUND`.
    #[inline]
    pub fn kind(self) -> Kinds {
        match self.tag() {
            Tag::Ref => Kinds::VARIABLE,
            Tag::Int if self.small_value() < 0 => Kinds::NEGATIVE,
            Tag::Int => Kinds::NATURAL,
            Tag::Boxed if self.word(0) == Cell::FLOAT_BLOB => Kinds::FLOAT,
            Tag::Boxed if self.word(0).blob_is_negative() => Kinds::NEGATIVE,
            Tag::Boxed => Kinds::NATURAL,
            Tag::Struct | Tag::List => Kinds::COMPOUND,
            _ => Kinds::ATOM,
        }
    }

    /// The resolved head and tail, if a resolved cell is a list cell.
    #[inline]
    pub fn as_cons(self) -> Option<(Cell, Cell)> {
        (self.tag() == Tag::List).then(|| (self.word(0).resolved(), self.word(1).resolved()))
    }

    /// The arguments, if a resolved cell is a compound term with this public name and arity.
    #[inline]
    pub fn as_compound<const ARITY: usize>(self, name: Atom) -> Option<[Cell; ARITY]> {
        (self.is_compound() && self.key() == Cell::functor(name, ARITY)).then(|| {
            let term = Compound::of(name, self);
            std::array::from_fn(|index| term.arg(index))
        })
    }

    /// Visits the resolved elements of a list. On a cyclic one it stops within a few rounds.
    #[inline]
    pub fn walk_list(self, mut visit: impl FnMut(Cell)) -> ListEnd {
        let mut rest = self.resolved();
        // Brent's method: a cycle comes back to the cell that was noted at the last power of two.
        let (mut noted, mut count) = (rest, 0_usize);
        while let Some((head, tail)) = rest.as_cons() {
            visit(head);
            rest = tail;
            if rest == noted {
                return ListEnd::Improper;
            }
            count += 1;
            if count & (count - 1) == 0 {
                noted = rest;
            }
        }
        match rest {
            Cell::NIL => ListEnd::Nil,
            _ if rest.is_var() => ListEnd::Var(rest),
            _ => ListEnd::Improper,
        }
    }
}

impl Machine {
    /// The parts of a hidden term or a closure. `None` for any other term.
    pub fn hidden_parts(&self, term: Cell) -> Option<HiddenParts> {
        let term = term.resolved();
        let hidden = term.is_hidden().then(|| term.key().name())?;
        let (module, name) = self.atoms.qualified(hidden);
        Some(match self.atoms.seal(hidden)? {
            Seal::Hidden { .. } => HiddenParts::Term { module, term: Compound::of(name, term) },
            Seal::Closure { .. } => HiddenParts::Closure { module, goal: term.word(1).resolved() },
        })
    }

    /// A number that tells a variable or a compound term from others of its kind, until the next
    /// collection.
    pub fn variable_number(&self, variable: Cell) -> usize {
        (variable.resolved().address() as usize).wrapping_sub(self.memory.heap_start as usize) / 8
    }
}
