//! Marks the live cells of a range of the heap, and slides them to its start.

use crate::runtime::engine::Cell;
use crate::runtime::engine::memory::WORD;
use crate::runtime::engine::terms::Tag;

/// The indices of the bits that are set, in ascending order.
#[inline(always)]
pub fn set_bits(words: &[u64]) -> impl Iterator<Item = usize> {
    words.iter().enumerate().flat_map(|(index, &word)| {
        let mut bits = word;
        std::iter::from_fn(move || {
            let lowest = (bits != 0).then(|| 64 * index + bits.trailing_zeros() as usize);
            bits &= bits.wrapping_sub(1);
            lowest
        })
    })
}

pub struct Bits(Vec<u64>);

impl Bits {
    /// For the indices up to and including `last`.
    pub fn new(last: usize) -> Bits {
        Bits(vec![0; last / 64 + 1])
    }

    /// Returns whether it was absent.
    #[inline(always)]
    pub fn insert(&mut self, index: usize) -> bool {
        let (word, bit) = (&mut self.0[index / 64], 1 << (index % 64));
        let was_absent = *word & bit == 0;
        *word |= bit;
        was_absent
    }

    pub fn contains(&self, index: usize) -> bool {
        self.0[index / 64] >> (index % 64) & 1 != 0
    }
}

pub struct Space {
    start: *mut Cell,
    bytes: usize,
    /// No backtracking undoes the binding of a variable from here on and leaves the variable.
    settled: *mut Cell,
    live: Bits,
    /// For each word of `live`, how many live cells precede it.
    before: Vec<usize>,
    /// Every cell below this is live, and so stays where it is.
    unmoved: *mut Cell,
    /// Cells outside the space that point into it.
    roots: Vec<*mut Cell>,
    waiting: Vec<(*mut Cell, usize)>,
}

impl Space {
    pub fn new(start: *mut Cell, end: *mut Cell, settled: *mut Cell) -> Space {
        let bytes = end as usize - start as usize;
        let (before, roots, waiting) = (Vec::new(), Vec::new(), Vec::new());
        Space {
            start,
            bytes,
            settled,
            live: Bits::new(bytes / WORD),
            before,
            unmoved: start,
            roots,
            waiting,
        }
    }

    #[inline(always)]
    pub fn contains(&self, place: *mut Cell) -> bool {
        (place as usize).wrapping_sub(self.start as usize) < self.bytes
    }

    #[inline(always)]
    pub fn is_target(&self, cell: Cell) -> bool {
        cell.is_pointer() && self.contains(cell.0 as *mut Cell)
    }

    #[inline(always)]
    fn index(&self, place: *mut Cell) -> usize {
        (place as usize - self.start as usize) / WORD
    }

    /// Each root is added at most once.
    #[inline]
    pub fn add_root(&mut self, root: *mut Cell) {
        // SAFETY: a root is a register, a stack cell or an old heap cell, and holds a term.
        if self.is_target(unsafe { *root }) {
            self.roots.push(root);
            if let Some(run) = self.follow(root) {
                self.mark(run);
            }
        }
    }

    pub fn keep(&mut self, variable: *mut Cell) {
        self.mark((variable, 1));
    }

    /// Returns the cells that the term in `place` needs next. It skips settled variables for good.
    #[inline(always)]
    fn follow(&mut self, place: *mut Cell) -> Option<(*mut Cell, usize)> {
        // SAFETY: `place` is a root or a live cell, and holds a term.
        let mut cell = unsafe { *place };
        while cell.is_var() && cell.address() >= self.settled && cell.word(0) != cell {
            cell = cell.word(0);
            // SAFETY: as above.
            unsafe { *place = cell };
        }
        if !self.is_target(cell) {
            return None;
        }
        let target = cell.address();
        match cell.tag() {
            Tag::List => Some((target, 2)),
            Tag::Struct => self.live.insert(self.index(target)).then(|| cell.arguments()),
            Tag::Ref => Some((target, 1)),
            _ => {
                let first = self.index(target);
                if self.live.insert(first) {
                    (1..cell.blob().len()).for_each(|word| _ = self.live.insert(first + word));
                }
                None
            }
        }
    }

    fn mark(&mut self, (mut next, mut count): (*mut Cell, usize)) {
        loop {
            if count == 0 {
                let Some(run) = self.waiting.pop() else { return };
                (next, count) = run;
            }
            let place = next;
            (next, count) = (next.wrapping_add(1), count - 1);
            if self.live.insert(self.index(place))
                && let Some(run) = self.follow(place)
            {
                if count > 0 {
                    self.waiting.push((next, count));
                }
                (next, count) = run;
            }
        }
    }

    /// Moves the live cells and mends the roots. Returns the new end.
    pub fn compact(&mut self) -> *mut Cell {
        let mut total = 0;
        self.before = (self.live.0.iter())
            .map(|&word| {
                let before = total;
                total += if word == 0 { 0 } else { word.count_ones() as usize };
                before
            })
            .collect();
        let full_words = self.live.0.iter().take_while(|&&word| word == u64::MAX).count();
        self.unmoved = self.start.wrapping_add(64 * full_words);
        let (mut end, mut raw_words) = (self.start, 0);
        for (index, &word) in self.live.0.iter().enumerate() {
            let mut bits = word;
            while bits != 0 {
                // SAFETY: a live cell lies in the space, and `end` is not above it.
                let mut cell =
                    unsafe { *self.start.add(64 * index + bits.trailing_zeros() as usize) };
                bits &= bits - 1;
                if raw_words > 0 {
                    raw_words -= 1;
                } else if cell.tag() == Tag::Blob {
                    raw_words = cell.blob_words();
                } else {
                    cell = self.mended(cell);
                }
                // SAFETY: as above.
                unsafe { *end = cell };
                end = end.wrapping_add(1);
            }
        }
        for &root in &self.roots {
            // SAFETY: roots lie outside the space, so none has moved.
            unsafe { *root = self.mended(*root) };
        }
        if cfg!(debug_assertions) {
            // SAFETY: this is the rest of the space. Reading it as a term trips an assertion.
            unsafe { end.write_bytes(0, self.bytes / WORD - total) };
        }
        end
    }

    #[inline(always)]
    fn mended(&self, cell: Cell) -> Cell {
        if !self.is_target(cell) {
            return cell;
        }
        Cell::pointer(cell.tag(), self.relocated(cell.address()))
    }

    pub fn survives(&self, place: *mut Cell) -> bool {
        !self.contains(place) || self.live.contains(self.index(place))
    }

    /// Where a place on the heap went, or the next live cell if it did not survive.
    #[inline(always)]
    pub fn relocated(&self, place: *mut Cell) -> *mut Cell {
        if place < self.unmoved {
            return place;
        }
        let index = self.index(place);
        let earlier = self.live.0[index / 64] & ((1 << (index % 64)) - 1);
        self.start.wrapping_add(self.before[index / 64] + earlier.count_ones() as usize)
    }
}
