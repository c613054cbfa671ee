//! Marks the live cells of a range of the heap, and slides them to its start.

use std::ops::Range;

use fixedbitset::{Block, FixedBitSet};
use smallvec::SmallVec;

use crate::runtime::engine::Cell;
use crate::runtime::engine::memory::WORD;
use crate::runtime::engine::terms::Tag;

/// The cells that one block of a `FixedBitSet` has bits for.
const BLOCK: usize = Block::BITS as usize;

/// The most cells that are kept only because a remembered check has them as a value.
const SMALL_TERM: usize = 24;

/// The range of the heap that one collection works on.
pub struct Space {
    start: *mut Cell,
    bytes: usize,
    /// The variables from here on are newer than every choice point, so backtracking discards them
    /// and never unbinds them.
    settled: *mut Cell,
    /// A bit for each cell, and one for the end, which can be relocated too.
    live: FixedBitSet,
    /// Each block of `live`, with how many live cells precede it. Empty until marking is over.
    ranks: Vec<(Block, usize)>,
    /// Every cell below this is live, and so stays where it is.
    unmoved: *mut Cell,
    /// Cells outside the space that point into it.
    roots: Vec<*mut Cell>,
    waiting: Vec<(*mut Cell, usize)>,
}

impl Space {
    /// # Safety
    ///
    /// The range must be the end of the heap, and hold whole terms. Nothing else may use the heap
    /// while the space exists.
    pub unsafe fn new(start: *mut Cell, end: *mut Cell, settled: *mut Cell) -> Space {
        let bytes = end as usize - start as usize;
        let (ranks, roots, waiting) = (Vec::new(), Vec::new(), Vec::new());
        Space {
            start,
            bytes,
            settled,
            live: FixedBitSet::with_capacity(bytes / WORD + 1),
            ranks,
            unmoved: start,
            roots,
            waiting,
        }
    }

    #[inline(always)]
    pub fn contains(&self, place: *mut Cell) -> bool {
        (place as usize).wrapping_sub(self.start as usize) < self.bytes
    }

    pub fn start(&self) -> *mut Cell {
        self.start
    }

    pub fn end(&self) -> *mut Cell {
        self.start.wrapping_byte_add(self.bytes)
    }

    /// Whether a cell points into the space.
    #[inline(always)]
    pub fn is_target(&self, cell: Cell) -> bool {
        cell.is_pointer() && self.contains(cell.bits() as *mut Cell)
    }

    #[inline(always)]
    fn index(&self, place: *mut Cell) -> usize {
        (place as usize - self.start as usize) / WORD
    }

    /// Sets the bit of a cell, and returns whether it was clear.
    ///
    /// # Safety
    ///
    /// `place` must lie in the space.
    #[inline(always)]
    unsafe fn set_live(&mut self, place: *mut Cell) -> bool {
        debug_assert!(self.contains(place));
        // SAFETY: there is a bit for each cell of the space.
        !unsafe { self.live.put_unchecked(self.index(place)) }
    }

    /// Marks all that a root refers to, and notes the root for [`Space::compact`] to update.
    ///
    /// # Safety
    ///
    /// `root` must lie outside the space, hold a term, and stay writable until the space is
    /// compacted. It may be added only once.
    #[inline]
    pub unsafe fn add_root(&mut self, root: *mut Cell) {
        // SAFETY: the root holds a term, and `follow` returns cells of terms in the space.
        unsafe {
            if self.is_target(*root) {
                self.roots.push(root);
                if let Some(run) = self.follow(root) {
                    self.mark(run);
                }
            }
        }
    }

    /// Marks a variable, and all that it refers to.
    ///
    /// # Safety
    ///
    /// `variable` must be a cell of the space that holds a term.
    pub unsafe fn keep(&mut self, variable: *mut Cell) {
        // SAFETY: the caller vouches for the one cell.
        unsafe { self.mark((variable, 1)) };
    }

    /// Marks a term if that keeps only a few more cells.
    ///
    /// # Safety
    ///
    /// The term must be whole, although nothing may refer to it.
    pub unsafe fn keep_if_small(&mut self, mut term: Cell) {
        let (mut waiting, mut cells) = (SmallVec::<[Cell; 16]>::from_slice(&[term]), 0);
        while let Some(part) = waiting.pop() {
            let words = match part.tag() {
                _ if self.has_term(part) => continue,
                Tag::Ref => 0..usize::from(part.word(0) != part),
                Tag::List => 0..2,
                Tag::Struct => 1..1 + part.header().arity(),
                _ => 1 + part.word(0).blob_words()..0,
            };
            cells += words.start.max(words.end).max(1);
            if cells > SMALL_TERM {
                return;
            }
            waiting.extend(words.map(|index| part.word(index)));
        }
        // SAFETY: the local holds a term, and `follow` returns cells of terms in the space.
        unsafe { self.follow(&raw mut term).into_iter().for_each(|run| self.mark(run)) };
    }

    /// Returns the cells that the term in `place` needs next. It shortens a chain of bound
    /// variables, where backtracking cannot undo that.
    ///
    /// # Safety
    ///
    /// `place` must be writable, and hold a term.
    #[inline(always)]
    unsafe fn follow(&mut self, place: *mut Cell) -> Option<(*mut Cell, usize)> {
        // SAFETY: the caller vouches for `place`.
        let mut cell = unsafe { *place };
        while cell.is_var() && cell.address() >= self.settled && cell.word(0) != cell {
            cell = cell.word(0);
            // SAFETY: `place` is writable, and the cell is the same term.
            unsafe { *place = cell };
        }
        if !self.is_target(cell) {
            return None;
        }
        let target = cell.address();
        match cell.tag() {
            Tag::List => Some((target, 2)),
            // SAFETY: the term starts in the space.
            Tag::Struct => unsafe { self.set_live(target) }.then(|| cell.arguments()),
            Tag::Ref => Some((target, 1)),
            // SAFETY: the boxed number starts in the space, which holds only whole terms.
            _ => unsafe {
                if self.set_live(target) {
                    for word in 0..cell.word(0).blob_words() {
                        self.set_live(target.add(1 + word));
                    }
                }
                None
            },
        }
    }

    /// Marks a run of cells, and all that they refer to.
    ///
    /// # Safety
    ///
    /// The cells must lie in the space, and hold terms.
    unsafe fn mark(&mut self, (mut next, mut count): (*mut Cell, usize)) {
        loop {
            if count == 0 {
                let Some(run) = self.waiting.pop() else { return };
                (next, count) = run;
            }
            let place = next;
            (next, count) = (next.wrapping_add(1), count - 1);
            // SAFETY: the cell is in the caller's run, or in one that `follow` returned.
            let needed = unsafe { if self.set_live(place) { self.follow(place) } else { None } };
            if let Some(run) = needed {
                if count > 0 {
                    self.waiting.push((next, count));
                }
                (next, count) = run;
            }
        }
    }

    /// Slides the live cells down and updates the roots. Returns the new end of the heap.
    pub fn compact(&mut self) -> *mut Cell {
        let mut total = 0;
        self.ranks = (self.live.as_slice().iter())
            .map(|&word| {
                let before = total;
                total += if word == 0 { 0 } else { word.count_ones() as usize };
                (word, before)
            })
            .collect();
        let full_words =
            self.live.as_slice().iter().take_while(|&&word| word == Block::MAX).count();
        self.unmoved = self.start.wrapping_add(BLOCK * full_words);
        let (mut end, mut raw_words) = (self.start, 0);
        for (index, &word) in self.live.as_slice().iter().enumerate() {
            let mut bits = word;
            while bits != 0 {
                // SAFETY: a live cell lies in the space, and `end` is not above it.
                let mut cell =
                    unsafe { *self.start.add(BLOCK * index + bits.trailing_zeros() as usize) };
                bits &= bits - 1;
                if raw_words > 0 {
                    raw_words -= 1;
                } else if cell.tag() == Tag::Blob {
                    raw_words = cell.blob_words();
                } else {
                    cell = self.relocated_cell(cell);
                }
                // SAFETY: `end` lies in the space, and the cell that was there has moved or is
                // dead.
                unsafe { *end = cell };
                end = end.wrapping_add(1);
            }
        }
        for &root in &self.roots {
            // SAFETY: roots lie outside the space, so none has moved.
            unsafe { *root = self.relocated_cell(*root) };
        }
        if cfg!(debug_assertions) {
            // SAFETY: this is the rest of the space. Reading it as a term trips an assertion.
            unsafe { end.write_bytes(0, self.bytes / WORD - total) };
        }
        end
    }

    #[inline(always)]
    fn relocated_cell(&self, cell: Cell) -> Cell {
        if !self.is_target(cell) {
            return cell;
        }
        // SAFETY: the term is live, and lies there once the space is compacted.
        unsafe { Cell::pointer(cell.tag(), self.relocated(cell.address())) }
    }

    pub fn survives(&self, place: *mut Cell) -> bool {
        !self.contains(place) || self.live.contains(self.index(place))
    }

    /// Whether the compound term that starts at a place survives. Of a list cell, the head alone
    /// may, if it is a variable.
    #[inline(always)]
    pub fn has_node(&self, place: *mut Cell) -> bool {
        self.survives(place) && self.survives(place.wrapping_add(1))
    }

    /// Whether a term survives whole. It does not read the heap.
    #[inline(always)]
    pub fn has_term(&self, term: Cell) -> bool {
        !self.is_target(term)
            || if term.is_var() {
                self.survives(term.address())
            } else {
                self.has_node(term.address())
            }
    }

    /// Whether a short range is certain to lie in the space and to hold no live cell.
    #[inline(always)]
    pub fn is_dead(&self, range: Range<*mut Cell>) -> bool {
        let block =
            |place| self.live.as_slice().get(self.index(place) / BLOCK).copied().unwrap_or(0);
        debug_assert!(range.end <= range.start.wrapping_add(BLOCK));
        range.start >= self.start && block(range.start) | block(range.end.wrapping_sub(1)) == 0
    }

    /// A term after the space is compacted. `None` if it did not survive.
    #[inline(always)]
    pub fn relocated_term(&self, term: Cell) -> Option<Cell> {
        self.has_term(term).then(|| self.relocated_cell(term))
    }

    /// Where a place on the heap went, or the next live cell if it did not survive.
    #[inline(always)]
    pub fn relocated(&self, place: *mut Cell) -> *mut Cell {
        if place < self.unmoved {
            return place;
        }
        let index = self.index(place);
        let (block, before) = self.ranks[index / BLOCK];
        let earlier = block & ((1 << (index % BLOCK)) - 1);
        self.start.wrapping_add(before + earlier.count_ones() as usize)
    }
}
