//! A coarse type: the kinds of a term, of its elements if it is a list, and of theirs.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use crate::base::arithmetic::evaluable;
use crate::base::ir::{self, Automaton, StateId, Symbol};
use crate::base::reach;

/// A set of kinds of term. Each functor is hashed to one of the bits that the others leave, so two
/// functors may look alike, but one never looks like two.
type Kinds = u64;

const NUMBER: Kinds = 1;
const ATOM: Kinds = 2;
const LIST: Kinds = 4;
const FIRST_FUNCTOR_BIT: u64 = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shape([Kinds; 3]);

impl Shape {
    pub const ANY: Shape = Shape([!0; 3]);
    pub const NONE: Shape = Shape([0; 3]);
    pub const NUMBER: Shape = Shape([NUMBER, 0, 0]);
    pub const ATOM: Shape = Shape([ATOM, 0, 0]);

    pub fn list_of(Shape([first, second, _]): Shape) -> Shape {
        Shape([LIST, first, second])
    }

    /// The shape of the terms with this symbol. One that can be evaluated may pass for a number.
    pub fn of_symbol(symbol: Symbol) -> Shape {
        let (name, arity) = (symbol.name.as_str(), symbol.arity);
        let hash = FxBuildHasher.hash_one((name, arity));
        let kind = match arity {
            _ if symbol.is_public("[]", 0) || symbol.is_public(".", 2) => LIST,
            0 => ATOM,
            _ => 1 << (FIRST_FUNCTOR_BIT + hash % (64 - FIRST_FUNCTOR_BIT)),
        };
        let number = evaluable(name, arity as usize).map_or(0, |_| NUMBER);
        Shape([kind | number, 0, 0])
    }

    /// The shape of the terms of a regular type.
    pub fn of_state(types: &Automaton, state: StateId) -> Shape {
        let cells = |state| {
            let transitions = types.state(state).transitions.iter();
            transitions.filter(|it| it.symbol == Symbol::cons()).map(|it| &*it.args)
        };
        let (mut shape, mut level) = (Shape::ANY, vec![state]);
        for depth in 0..shape.0.len() {
            shape.0[depth] = level.iter().fold(0, |all, &it| all | kinds_of(types, it));
            let lists = reach(level, |list| cells(list).map(|args| args[1]));
            if lists.iter().any(|&it| types.state(it).kinds.intersects(ir::Kinds::COMPOUND)) {
                break;
            }
            level = lists.into_iter().flat_map(cells).map(|args| args[0]).collect();
        }
        shape
    }

    /// The shape of the elements of the lists that have this shape.
    pub fn element(self) -> Shape {
        let Shape([_, first, second]) = self;
        Shape([first, second, if second & LIST == 0 { 0 } else { !0 }])
    }

    pub fn union(self, other: Shape) -> Shape {
        Shape([0, 1, 2].map(|level| self.0[level] | other.0[level]))
    }

    pub fn intersection(self, other: Shape) -> Shape {
        Shape([0, 1, 2].map(|level| self.0[level] & other.0[level]))
    }

    /// Whether the shape says anything of a term.
    pub fn is_known(self) -> bool {
        !matches!(self.0[0], 0 | Kinds::MAX)
    }

    pub fn is_list(self) -> bool {
        self.0[0] == LIST
    }

    /// The two shapes at the first level where both are known and have no kind in common.
    pub fn conflict(self, other: Shape) -> Option<(Shape, Shape)> {
        match self.0[0] & other.0[0] {
            _ if !self.is_known() || !other.is_known() => None,
            0 => Some((self, other)),
            _ if self.is_list() && other.is_list() => self.element().conflict(other.element()),
            _ => None,
        }
    }

    pub fn fits(self, other: Shape) -> bool {
        self.conflict(other).is_none()
    }

    /// Whether both shapes are known, and have a kind in common.
    pub fn agrees(self, other: Shape) -> bool {
        self.is_known() && other.is_known() && self.fits(other)
    }

    /// The shape in words, as "a list of numbers".
    pub fn describe(self) -> String {
        let name = |shape: Shape| match shape.0[0] {
            NUMBER => Some(("a number", "numbers")),
            ATOM => Some(("an atom", "atoms")),
            LIST => Some(("a list", "lists")),
            kinds if kinds != 0 && kinds & (LIST | NUMBER) == 0 => {
                Some(("a structure", "structures"))
            }
            _ => None,
        };
        match (name(self), name(self.element())) {
            (_, Some((_, elements))) if self.is_list() => format!("a list of {elements}"),
            (Some((one, _)), _) => one.into(),
            (None, _) => "a term of another kind".into(),
        }
    }
}

fn kinds_of(types: &Automaton, state: StateId) -> Kinds {
    let state = types.state(state);
    let classes = [
        (ir::Kinds::NUMBER, NUMBER),
        (ir::Kinds::ATOM, ATOM | LIST),
        (ir::Kinds::COMPOUND | ir::Kinds::VARIABLE, Kinds::MAX),
    ];
    let whole = classes.into_iter().filter(|it| state.kinds.intersects(it.0)).map(|it| it.1);
    let symbols = state.transitions.iter().map(|it| Shape::of_symbol(it.symbol).0[0]);
    let numbers = state.numbers.first().map(|_| NUMBER);
    whole.chain(symbols).chain(numbers).fold(0, |all, kinds| all | kinds)
}
