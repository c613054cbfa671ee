//! The abstract substitution inside one clause: a graph of the terms that its variables stand for.
//!
//! Known structure and definitely unbound variables are represented exactly. Every other term is a
//! *leaf* with a type, and all variables inside leaves are taken to share with one another.

mod compaction;
mod interval;
mod order;
mod pattern;
mod variables;

pub use interval::Interval;
pub use order::Orders;
pub use pattern::{CallPattern, ExitConditionSet, Slot, SuccessPattern};
pub use variables::{Lifetimes, Variables};

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::PropertySet;
use crate::base::Span;
use crate::base::ir::PredId;
use crate::checker::types::{FunctorId, TypeId};

/// The index of a cell in one `AbstractState`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct CellId(u32);

pub type CellIds = SmallVec<[CellId; 8]>;

/// What is known of the term that a cell stands for.
#[derive(Clone, Copy, Debug)]
pub enum TermShape {
    /// A variable that is definitely unbound.
    Free(Sharing),
    /// Some term of the type. If the term is an integer, it lies in the interval.
    Leaf(TypeId, Interval),
    /// An atom or a compound term.
    Struct(FunctorId, Arguments),
    /// The same term as another cell.
    Link(CellId),
}

/// Where else an unbound variable may occur, from the most precise to the least.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Sharing {
    /// The variable occurs only where the graph shows it.
    Private,
    /// The variable may also occur inside leaves, and outside the module.
    Exposed,
    /// The variable is exposed, and may also be the same as any other variable that is not private.
    Aliased,
}

/// The arguments of a structure, as a slice of its state's list of arguments.
#[derive(Clone, Copy, Debug)]
pub struct Arguments {
    start: u32,
    count: u32,
}

#[derive(Clone, Copy, Debug)]
pub struct AbstractCell {
    pub shape: TermShape,
    pub properties: PropertySet,
    /// Whether the term stands where a hidden term of the home module holds a hidden subterm.
    pub is_subterm: bool,
    /// Whether the cell is an argument of some structure. If not, it occurs in no other term.
    is_argument: bool,
}

/// A term that holds hidden terms and that other code can reach, though no other code has run
/// since. It is leaked only when some does, so its type may improve until then.
///
/// In `insert(K, T0, tree(L,V,R)) :- ...`, the head binds the client's variable before `L` has a
/// type. The node is pending, and is leaked at the exit as a whole tree.
#[derive(Clone, Copy, Debug)]
pub struct Pending {
    pub term: CellId,
    pub exposure: Exposure,
}

/// Where and how a pending term came within reach of other code.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Exposure {
    pub span: Span,
    /// Whether the term only filled a hole in another hidden term.
    pub is_subterm: bool,
}

/// A finished call that left variables in its arguments. If later goals give those a type, the call
/// is analysed again at the clause's exit with the better types.
///
/// That is how `Xs` in `walk(L, Xs, [K|Rest]), walk(R, Rest, [])` is found to be a list.
#[derive(Clone, Debug)]
pub struct Replay {
    pub predicate: PredId,
    pub args: CellIds,
    /// The types of the arguments when the call returned.
    pub types: SmallVec<[TypeId; 8]>,
}

/// An abstract substitution for one path through a clause, with the path's pending terms and cuts.
#[derive(Clone, Debug, Default)]
pub struct AbstractState {
    cells: Vec<AbstractCell>,
    arguments: Vec<CellId>,
    /// What comparisons have shown about pairs of ground terms.
    orders: Vec<(CellId, CellId, Orders)>,
    /// What comparisons and `is/2` have shown about the values of pairs of integer expressions.
    value_orders: Vec<(CellId, CellId, Orders)>,
    /// How many cells were left when the state was last compacted.
    compacted_size: usize,
    pub vars: Variables,
    /// The arguments of the call that the clause answers.
    pub heads: CellIds,
    pub pending: Vec<Pending>,
    pub replays: Vec<Replay>,
    /// Whether a goal so far may give another solution.
    pub has_choice: bool,
    pub has_cut: bool,
}

impl AbstractState {
    pub fn add(&mut self, shape: TermShape) -> CellId {
        self.cells.push(AbstractCell {
            shape,
            properties: PropertySet::default(),
            is_subterm: false,
            is_argument: false,
        });
        CellId(self.cells.len() as u32 - 1)
    }

    pub fn leaf(&mut self, ty: TypeId) -> CellId {
        self.add(TermShape::Leaf(ty, Interval::ALL))
    }

    pub fn structure(&mut self, functor: FunctorId, args: &[CellId]) -> CellId {
        let arguments = Arguments { start: self.arguments.len() as u32, count: args.len() as u32 };
        self.arguments.extend(args);
        args.iter().for_each(|&arg| self.cell_mut(arg).is_argument = true);
        self.add(TermShape::Struct(functor, arguments))
    }

    /// The id that the next cell will get, which is greater than all so far.
    pub fn next_cell(&self) -> CellId {
        CellId(self.cells.len() as u32)
    }

    /// Turns an unbound variable into a leaf of type `any`, as it may have been bound.
    pub fn forget(&mut self, variable: CellId) {
        self.set(variable, TermShape::Leaf(TypeId::ANY, Interval::ALL));
    }

    pub fn size(&self) -> usize {
        self.cells.len()
    }

    /// The cell at the end of the term's chain of links.
    pub fn find(&self, mut term: CellId) -> CellId {
        while let TermShape::Link(next) = self.cells[term.0 as usize].shape {
            term = next;
        }
        term
    }

    pub fn cell(&self, term: CellId) -> &AbstractCell {
        &self.cells[self.find(term).0 as usize]
    }

    pub fn cell_mut(&mut self, term: CellId) -> &mut AbstractCell {
        let index = self.find(term).0 as usize;
        &mut self.cells[index]
    }

    /// The shape of the term after following links, so never `TermShape::Link`.
    pub fn shape(&self, term: CellId) -> TermShape {
        self.cell(term).shape
    }

    pub fn set(&mut self, term: CellId, shape: TermShape) {
        self.cell_mut(term).shape = shape;
    }

    pub fn children(&self, arguments: Arguments) -> CellIds {
        self.arguments[arguments.start as usize..][..arguments.count as usize].into()
    }

    /// Makes `from` a link to `to`, which inherits its properties and its subterm mark.
    pub fn link(&mut self, from: CellId, to: CellId) {
        let (from, to) = (self.find(from), self.find(to));
        if from != to {
            let old = *self.cell(from);
            self.set(from, TermShape::Link(to));
            let cell = self.cell_mut(to);
            cell.properties = cell.properties.with(old.properties);
            cell.is_subterm |= old.is_subterm;
            cell.is_argument |= old.is_argument;
        }
    }

    /// The term and every term in it, each once.
    pub fn subterms(&self, term: CellId) -> CellIds {
        let mut found: CellIds = SmallVec::from_elem(self.find(term), 1);
        // The first cells are searched for in `found`, and any further ones in `seen`.
        const MAX_SEARCHED: usize = 32;
        let mut seen = FxHashSet::default();
        let mut next = 0;
        while let Some(&current) = found.get(next) {
            next += 1;
            if let TermShape::Struct(_, arguments) = self.shape(current) {
                for child in self.children(arguments) {
                    let child = self.find(child);
                    let is_new = match found.get(MAX_SEARCHED..) {
                        None => !found.contains(&child),
                        Some(_) => !found[..MAX_SEARCHED].contains(&child) && seen.insert(child),
                    };
                    if is_new {
                        found.push(child);
                    }
                }
            }
        }
        found
    }

    pub fn occurs(&self, part: CellId, whole: CellId) -> bool {
        let part = self.find(part);
        part == self.find(whole)
            || self.cell(part).is_argument && self.subterms(whole).contains(&part)
    }

    /// Marks the term's private variables as exposed: they can now be reached through leaves.
    pub fn expose_variables(&mut self, term: CellId) {
        for part in self.subterms(term) {
            if let TermShape::Free(Sharing::Private) = self.shape(part) {
                self.set(part, TermShape::Free(Sharing::Exposed));
            }
        }
    }

    /// Turns every unbound variable whose sharing is `least` or more into a leaf of type `any`.
    pub fn forget_freeness(&mut self, least: Sharing) {
        for cell in &mut self.cells {
            if matches!(cell.shape, TermShape::Free(sharing) if sharing >= least) {
                cell.shape = TermShape::Leaf(TypeId::ANY, Interval::ALL);
            }
        }
    }
}
