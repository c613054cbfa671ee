//! An index over the clauses of a table: a chain of them, in order, for each key.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::runtime::engine::terms::Tag;
use crate::runtime::engine::{Cell, Stored};

/// A clause's place in its table.
pub type ClauseId = u32;
pub const NONE: ClauseId = u32::MAX;

/// Up to this many clauses are tried in turn, without an index.
pub const FEW: u32 = 8;

/// A doubly linked list of clauses, in order. Erased ones stay linked while some call can still see
/// them.
#[derive(Clone, Copy)]
pub struct Chain {
    /// The first clause that is not erased. Erased ones may be linked before it.
    pub first: ClauseId,
    last: ClauseId,
    /// How many clauses are not erased.
    pub count: u32,
}

impl Chain {
    pub const EMPTY: Chain = Chain { first: NONE, last: NONE, count: 0 };
}

#[derive(Clone, Copy)]
pub struct Neighbours {
    previous: ClauseId,
    pub next: ClauseId,
}

/// What a key is made of: the first `depth` nodes of each of the arguments in `mask`.
/// A depth of 1 goes with a single argument.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct KeyPattern {
    pub mask: u32,
    pub depth: u32,
}

/// Arguments, on the heap or in a stored block.
#[derive(Clone, Copy)]
pub struct Arguments<'a> {
    cells: &'a [Cell],
    is_stored: bool,
}

impl<'a> Arguments<'a> {
    pub fn on_heap(cells: &'a [Cell]) -> Self {
        Arguments { cells, is_stored: false }
    }

    pub fn stored(block: &'a Stored) -> Self {
        Arguments { cells: block.cells(), is_stored: true }
    }

    /// The term that a cell stands for, with a real address if it has one. `None` for a variable.
    #[inline(always)]
    pub fn follow(self, cell: Cell) -> Option<Cell> {
        let cell = match self.is_stored {
            // SAFETY: the offset leads to a term in the borrowed block. Only that term's own words
            // are read through the cell, and each of those comes back here before it is followed.
            true if cell.is_pointer() => unsafe {
                Cell::from_bits(cell.bits() + self.cells.as_ptr() as u64)
            },
            true => cell,
            false => cell.resolved(),
        };
        (!cell.is_var()).then_some(cell)
    }

    /// How many arguments there are, if they are on the heap.
    #[inline(always)]
    pub fn count(self) -> usize {
        self.cells.len()
    }

    /// The argument at `index`. `None` for a variable.
    #[inline(always)]
    pub fn get(self, index: usize) -> Option<Cell> {
        self.follow(self.cells[index])
    }

    #[inline(always)]
    pub fn key(self, index: usize) -> Option<Cell> {
        self.get(index).map(Cell::key)
    }

    /// The hash of the nodes that a pattern covers. `None` if one of them is a variable.
    #[inline(always)]
    pub fn hash(self, pattern: KeyPattern) -> Option<u64> {
        if pattern.depth == 1 {
            let term = self.follow(self.cells[pattern.mask.trailing_zeros() as usize])?;
            let word = if term.tag() == Tag::Boxed { number_hash(term) } else { term.key().bits() };
            // The map would crowd together keys that differ only in their highest bits.
            return Some(word ^ word >> 32);
        }
        self.deep_hash(pattern)
    }

    fn deep_hash(self, pattern: KeyPattern) -> Option<u64> {
        let mut hash = 0_u64;
        let mut mix =
            |word: u64| hash = (hash.rotate_left(23) ^ word).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let mut mask = pattern.mask;
        while mask != 0 {
            let mut term = self.follow(self.cells[mask.trailing_zeros() as usize])?;
            mask &= mask - 1;
            let mut waiting = SmallVec::<[Cell; 16]>::new();
            for left in (0..pattern.depth as usize).rev() {
                mix(term.key().bits());
                if term.tag() == Tag::Boxed {
                    mix(number_hash(term));
                }
                let first = usize::from(term.tag() == Tag::Struct);
                waiting.extend(
                    (0..term.arguments().1.min(left)).rev().map(|at| term.word(first + at)),
                );
                match waiting.pop().filter(|_| left > 0) {
                    Some(next) => term = self.follow(next)?,
                    None => break,
                }
            }
        }
        Some(hash)
    }
}

/// A hash of the lowest and the highest word of a boxed number, which takes constant time.
#[inline(always)]
fn number_hash(number: Cell) -> u64 {
    let highest = number.word(number.word(0).blob_words());
    number.word(1).bits().wrapping_add(highest.bits().wrapping_mul(0x9e37_79b9_7f4a_7c16))
}

pub struct Index {
    pub pattern: KeyPattern,
    keyed: FxHashMap<u64, Chain>,
    /// The clauses without a key, which any call may match.
    pub open: Chain,
    pub links: Vec<Neighbours>,
}

impl Index {
    pub fn new(pattern: KeyPattern) -> Index {
        Index { pattern, keyed: FxHashMap::default(), open: Chain::EMPTY, links: Vec::new() }
    }

    #[inline]
    pub fn keyed(&self, hash: u64) -> Chain {
        self.keyed.get(&hash).copied().unwrap_or(Chain::EMPTY)
    }

    #[inline(always)]
    fn key_of(&self, block: &Stored) -> Option<u64> {
        (self.pattern.mask != 0).then(|| Arguments::stored(block).hash(self.pattern))?
    }

    #[inline]
    fn chain(&mut self, key: Option<u64>) -> (&mut Chain, &mut Vec<Neighbours>) {
        let chain = key.map_or(&mut self.open, |key| self.keyed.entry(key).or_insert(Chain::EMPTY));
        (chain, &mut self.links)
    }

    pub fn insert(&mut self, id: ClauseId, block: &Stored, at_front: bool) {
        let (chain, links) = self.chain(self.key_of(block));
        if links.len() <= id as usize {
            links.resize(id as usize + 1, Neighbours { previous: NONE, next: NONE });
        }
        let next = if at_front { chain.first } else { NONE };
        let before_next =
            links.get_mut(next as usize).map_or(&mut chain.last, |link| &mut link.previous);
        let previous = std::mem::replace(before_next, id);
        links[id as usize] = Neighbours { previous, next };
        if previous != NONE {
            links[previous as usize].next = id;
        }
        if chain.first == next {
            chain.first = id;
        }
        chain.count += 1;
    }

    /// Notes that a clause was erased, and unlinks it too unless some call can still see it.
    pub fn erase(
        &mut self,
        id: ClauseId,
        block: &Stored,
        is_erased: impl Fn(ClauseId) -> bool,
        is_seen: bool,
    ) {
        let key = self.key_of(block);
        let (chain, links) = self.chain(key);
        chain.count -= 1;
        while chain.first != NONE && is_erased(chain.first) {
            chain.first = links[chain.first as usize].next;
        }
        if !is_seen {
            self.unlink_at(id, key);
        }
    }

    /// Takes an erased clause out of its chain.
    pub fn unlink(&mut self, id: ClauseId, block: &Stored) {
        self.unlink_at(id, self.key_of(block));
    }

    #[inline]
    fn unlink_at(&mut self, id: ClauseId, key: Option<u64>) {
        let Neighbours { previous, next } = self.links[id as usize];
        if previous != NONE {
            self.links[previous as usize].next = next;
        }
        match key {
            _ if next != NONE => self.links[next as usize].previous = previous,
            Some(key) if previous == NONE => _ = self.keyed.remove(&key),
            _ => self.chain(key).0.last = previous,
        }
    }
}
