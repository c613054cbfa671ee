//! The abstract state inside one clause: a graph of the terms that its variables stand for.
//!
//! Structure and definitely unbound variables are followed exactly. Everything else is a leaf
//! with a type, and all variables inside leaves are taken to share with one another.

mod order;
mod pattern;
mod range;

pub use order::Orders;
pub use pattern::{CallPattern, ExitPattern, Slot};
pub use range::Range;

use smallvec::SmallVec;

use super::Facts;
use crate::base::Span;
use crate::base::ir::PredId;
use crate::checker::types::{FunctorId, TypeId};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Ref(u32);

pub type Refs = SmallVec<[Ref; 8]>;

#[derive(Clone, Copy, Debug)]
pub enum Shape {
    Free(Reach),
    /// The range bounds it if it is an integer.
    Leaf(TypeId, Range),
    /// An atom or a compound term.
    Struct(FunctorId, Arguments),
    Link(Ref),
}

/// Who else may get at an unbound variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Reach {
    /// Nobody: it occurs only where the graph shows it.
    Private,
    /// It may occur inside leaves, and outside the module.
    Exposed,
    /// As well as that, it may be the same variable as any other that is not private.
    Aliased,
}

#[derive(Clone, Copy, Debug)]
pub struct Arguments {
    start: u32,
    count: u32,
}

#[derive(Clone, Copy, Debug)]
pub struct Cell {
    pub shape: Shape,
    pub facts: Facts,
    /// Whether it stands where a hidden term of the module keeps its hidden subterms.
    pub is_part: bool,
}

/// A term with hidden functors that has been put within reach of other code, which has not had a
/// chance to look at it yet. Until then its type may still improve.
#[derive(Clone, Copy, Debug)]
pub struct Pending {
    pub term: Ref,
    pub exposure: Exposure,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Exposure {
    pub span: Span,
    /// Whether it only filled a hole in another hidden term.
    pub is_part: bool,
}

/// A finished call whose arguments may get better types later in the clause.
#[derive(Clone, Debug)]
pub struct Replay {
    pub predicate: PredId,
    pub args: Refs,
    pub types: SmallVec<[TypeId; 8]>,
}

#[derive(Clone, Debug, Default)]
pub struct State {
    cells: Vec<Cell>,
    arguments: Vec<Ref>,
    orders: Vec<(Ref, Ref, Orders)>,
    /// By `Var`. `None` until its first occurrence.
    pub vars: Vec<Option<Ref>>,
    /// The arguments of the call that the clause answers.
    pub heads: Refs,
    pub pending: Vec<Pending>,
    pub replays: Vec<Replay>,
    /// Whether a goal so far may give another solution.
    pub has_choice: bool,
    pub has_cut: bool,
}

impl State {
    pub fn add(&mut self, shape: Shape) -> Ref {
        self.cells.push(Cell { shape, facts: Facts::default(), is_part: false });
        Ref(self.cells.len() as u32 - 1)
    }

    pub fn leaf(&mut self, ty: TypeId) -> Ref {
        self.add(Shape::Leaf(ty, Range::ALL))
    }

    pub fn structure(&mut self, functor: FunctorId, args: &[Ref]) -> Ref {
        let arguments = Arguments { start: self.arguments.len() as u32, count: args.len() as u32 };
        self.arguments.extend(args);
        self.add(Shape::Struct(functor, arguments))
    }

    /// Greater than every cell so far, and no greater than any to come.
    pub fn next_ref(&self) -> Ref {
        Ref(self.cells.len() as u32)
    }

    /// Stops following a variable.
    pub fn forget(&mut self, variable: Ref) {
        self.set(variable, Shape::Leaf(TypeId::ANY, Range::ALL));
    }

    pub fn size(&self) -> usize {
        self.cells.len()
    }

    pub fn find(&self, mut term: Ref) -> Ref {
        while let Shape::Link(next) = self.cells[term.0 as usize].shape {
            term = next;
        }
        term
    }

    pub fn cell(&self, term: Ref) -> &Cell {
        &self.cells[self.find(term).0 as usize]
    }

    pub fn cell_mut(&mut self, term: Ref) -> &mut Cell {
        let index = self.find(term).0 as usize;
        &mut self.cells[index]
    }

    /// Never a link.
    pub fn shape(&self, term: Ref) -> Shape {
        self.cell(term).shape
    }

    pub fn set(&mut self, term: Ref, shape: Shape) {
        self.cell_mut(term).shape = shape;
    }

    pub fn children(&self, arguments: Arguments) -> Refs {
        self.arguments[arguments.start as usize..][..arguments.count as usize].into()
    }

    /// Makes `from` another name for `to`, which inherits what is known of it.
    pub fn link(&mut self, from: Ref, to: Ref) {
        let (from, to) = (self.find(from), self.find(to));
        if from != to {
            let old = *self.cell(from);
            self.set(from, Shape::Link(to));
            let cell = self.cell_mut(to);
            cell.facts = cell.facts.with(old.facts);
            cell.is_part |= old.is_part;
        }
    }

    /// The term and every term in it, each once.
    pub fn subterms(&self, term: Ref) -> Refs {
        let mut found: Refs = SmallVec::from_elem(self.find(term), 1);
        let mut next = 0;
        while let Some(&current) = found.get(next) {
            next += 1;
            if let Shape::Struct(_, arguments) = self.shape(current) {
                for child in self.children(arguments) {
                    let child = self.find(child);
                    if !found.contains(&child) {
                        found.push(child);
                    }
                }
            }
        }
        found
    }

    pub fn occurs(&self, part: Ref, whole: Ref) -> bool {
        self.subterms(whole).contains(&self.find(part))
    }

    /// Notes that the term's unbound variables can now be reached through leaves.
    pub fn expose_holes(&mut self, term: Ref) {
        for part in self.subterms(term) {
            if let Shape::Free(Reach::Private) = self.shape(part) {
                self.set(part, Shape::Free(Reach::Exposed));
            }
        }
    }

    /// Stops taking variables for unbound that are at least so far within others' reach.
    pub fn forget_freeness(&mut self, least: Reach) {
        for cell in &mut self.cells {
            if matches!(cell.shape, Shape::Free(reach) if reach >= least) {
                cell.shape = Shape::Leaf(TypeId::ANY, Range::ALL);
            }
        }
    }
}
