//! Making terms. None of this fails: running out of memory abandons the built-in, and raises a
//! resource error in its place.

use dashu_int::{IBig, Sign};

use super::{Atom, Cell, MAX_ARITY, Tag};
use crate::runtime::engine::Machine;
use crate::runtime::engine::memory::exhausted;

impl Machine {
    pub fn new_variable(&mut self) -> Cell {
        let place = self.memory.allocate(1);
        // SAFETY: one cell was just allocated.
        unsafe {
            *place = Cell::reference(place);
            *place
        }
    }

    #[inline]
    pub fn integer(&mut self, value: i64) -> Cell {
        if Cell::fits(value) {
            return Cell::small(value);
        }
        self.boxed(Cell::integer_blob(value < 0, 1), &[value.unsigned_abs()])
    }

    /// An integer of any size.
    pub fn big_integer(&mut self, value: &IBig) -> Cell {
        if let Ok(value) = i64::try_from(value) {
            return self.integer(value);
        }
        let (sign, words) = value.as_sign_words();
        self.boxed(Cell::integer_blob(sign == Sign::Negative, words.len()), words)
    }

    /// Builds the integer whose magnitude `fill` writes into `count` words, the least significant
    /// first.
    #[inline(always)]
    pub(in crate::runtime::engine) fn integer_of_words(
        &mut self,
        is_negative: bool,
        count: usize,
        fill: impl FnOnce(&mut [u64]),
    ) -> Cell {
        let place = self.memory.allocate(1 + count);
        // SAFETY: so many cells were just allocated, and any bits are a valid `u64`.
        let words = unsafe { std::slice::from_raw_parts_mut(place.add(1).cast::<u64>(), count) };
        fill(words);
        let count = words.iter().rposition(|&word| word != 0).map_or(0, |last| last + 1);
        if let (0..=1, Ok(size)) = (count, i64::try_from(words[0])) {
            self.memory.top = place;
            return self.integer(if is_negative { -size } else { size });
        }
        self.memory.top = place.wrapping_add(1 + count);
        // SAFETY: this is the first of the new cells, and `count` words follow it.
        unsafe {
            *place = Cell::integer_blob(is_negative, count);
            Cell::pointer(Tag::Boxed, place)
        }
    }

    #[inline]
    pub fn float(&mut self, value: f64) -> Cell {
        self.boxed(Cell::FLOAT_BLOB, &[value.to_bits()])
    }

    #[inline]
    fn boxed(&mut self, blob: Cell, words: &[u64]) -> Cell {
        let place = self.memory.allocate(1 + words.len());
        // SAFETY: so many cells were just allocated.
        unsafe {
            *place = blob;
            place.add(1).cast::<u64>().copy_from_nonoverlapping(words.as_ptr(), words.len());
            Cell::pointer(Tag::Boxed, place)
        }
    }

    /// The term `name(args...)`: the atom itself without arguments, and a list cell for `'.'/2`.
    #[inline]
    pub fn compound(&mut self, name: Atom, args: &[Cell]) -> Cell {
        self.fill_compound(name, args.len(), |index, _| args[index])
    }

    /// Builds the term `name(args...)` from the text of its name.
    pub fn term(&mut self, name: &str, args: &[Cell]) -> Cell {
        let name = self.atom(name);
        self.compound(name, args)
    }

    /// A term whose arguments are new variables.
    pub fn skeleton(&mut self, name: Atom, arity: usize) -> Cell {
        // SAFETY: `place` is the heap cell that the result goes into.
        self.fill_compound(name, arity, |_, place| unsafe { Cell::reference(place) })
    }

    #[inline(always)]
    fn fill_compound(
        &mut self,
        name: Atom,
        arity: usize,
        argument: impl Fn(usize, *const Cell) -> Cell,
    ) -> Cell {
        if arity == 0 {
            return name.cell();
        }
        if arity > MAX_ARITY {
            exhausted();
        }
        let functor = Cell::functor(name, arity);
        let header = usize::from(functor != Cell::CONS);
        let place = self.memory.allocate(header + arity);
        // SAFETY: so many cells were just allocated. A list's head overwrites the functor.
        unsafe {
            *place = functor;
            for index in 0..arity {
                let slot = place.add(header + index);
                *slot = argument(index, slot);
            }
            Cell::pointer(if header == 0 { Tag::List } else { Tag::Struct }, place)
        }
    }

    pub fn list(&mut self, items: &[Cell]) -> Cell {
        self.list_with_tail(items.iter().copied(), Cell::NIL)
    }

    pub fn list_with_tail(&mut self, items: impl IntoIterator<Item = Cell>, tail: Cell) -> Cell {
        let first = self.memory.top;
        for item in items {
            let place = self.memory.allocate(2);
            // SAFETY: two cells were just allocated, and the next pair will follow them.
            unsafe {
                *place = item;
                *place.add(1) = Cell::pointer(Tag::List, place.add(2));
            }
        }
        if self.memory.top == first {
            return tail;
        }
        // SAFETY: pairs lie from `first` to the top, and the last one's tail completes the list.
        unsafe {
            *self.memory.top.sub(1) = tail;
            Cell::pointer(Tag::List, first)
        }
    }

    /// A list of new variables.
    pub fn variable_list(&mut self, length: usize) -> Cell {
        let first = self.memory.top;
        self.ensure_room(length.saturating_mul(16));
        // SAFETY: each refers to the heap cell that it goes into, the head of its pair.
        let variable = |index: usize| unsafe { Cell::reference(first.wrapping_add(2 * index)) };
        self.list_with_tail((0..length).map(variable), Cell::NIL)
    }

    pub fn codes(&mut self, text: &str) -> Cell {
        self.list_with_tail(text.chars().map(|c| Cell::small(c as i64)), Cell::NIL)
    }

    /// Raises a resource error if `bytes` exceeds the memory limit. A built-in calls this before it
    /// allocates outside the heap an amount that the program chose.
    pub fn ensure_room(&self, bytes: usize) {
        if bytes > self.memory.limit {
            exhausted();
        }
    }
}
