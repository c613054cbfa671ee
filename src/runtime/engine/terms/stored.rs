//! Copies of terms outside the heap: for the database, `findall/3`, exceptions and `copy_term/2`.
//!
//! A stored term is a block of cells whose pointers are offsets from its start, so that loading it
//! is one linear pass. Marks of remembered checks are copied: a type holds of every variant.

use rustc_hash::FxHashMap;

use super::{Atom, Atoms, Cell, Revisits, Seal, Tag};
use crate::runtime::engine::Machine;
use crate::runtime::engine::memory::WORD;

/// A term that outlives the built-in that stored it. It belongs to its machine.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Stored(Box<[Cell]>);

impl Stored {
    /// A block without terms, which stands in for one that was freed.
    pub(in crate::runtime::engine) fn empty() -> Stored {
        Stored(Box::default())
    }

    /// The block. Its pointer cells are offsets, and must not be followed.
    #[inline(always)]
    pub(in crate::runtime::engine) fn cells(&self) -> &[Cell] {
        &self.0
    }
}

/// Buffers that are kept from one copy to the next.
#[derive(Default)]
pub(in crate::runtime::engine) struct Copier {
    /// The runs of cells that are still to copy: the first, the index of its copy, and how many
    /// there are.
    waiting: Vec<(*const Cell, usize, usize)>,
    /// Variables that point to their copies for the moment.
    forwarded: Vec<*mut Cell>,
    block: Vec<Cell>,
}

/// How a copy finds subterms that it has met before.
trait Sharing {
    /// Notes that `term` is about to become `copy`.
    fn meet(&mut self, term: Cell, copy: Cell) -> Occurrence;
}

enum Occurrence {
    New,
    Copied(Cell),
    /// The term was met before, but its copy is not known. The copy has to start again, with a
    /// table.
    StartAgain,
}

impl Sharing for Revisits<Cell> {
    #[inline(always)]
    fn meet(&mut self, term: Cell, _: Cell) -> Occurrence {
        if self.seen(term) { Occurrence::StartAgain } else { Occurrence::New }
    }
}

impl Sharing for FxHashMap<Cell, Cell> {
    fn meet(&mut self, term: Cell, copy: Cell) -> Occurrence {
        let known = *self.entry(term).or_insert(copy);
        if known == copy { Occurrence::New } else { Occurrence::Copied(known) }
    }
}

/// A cell that points to the word at `index` of its block.
///
/// # Safety
///
/// Nothing may follow the cell before [`Machine::load_block`] has made an address of it.
pub(in crate::runtime::engine) unsafe fn offset(tag: Tag, index: usize) -> Cell {
    // SAFETY: the caller does not follow it.
    unsafe { Cell::from_bits((index * WORD) as u64 | tag as u64) }
}

impl Copier {
    /// Copies `terms` into the cells of `block` from `first` on, appending their subterms.
    /// With `public`, hidden terms become `Module:Term`.
    pub fn copy(
        &mut self,
        terms: &[Cell],
        block: &mut Vec<Cell>,
        first: usize,
        public: Option<&Atoms>,
    ) {
        let length = block.len();
        if !self.attempt(terms, block, first, public, Revisits::new()) {
            block.truncate(length);
            self.attempt(terms, block, first, public, FxHashMap::default());
        }
    }

    /// Copies as [`Copier::copy`] does. Returns false if `sharing` asks to start again.
    #[inline(always)]
    fn attempt(
        &mut self,
        terms: &[Cell],
        block: &mut Vec<Cell>,
        first: usize,
        public: Option<&Atoms>,
        mut sharing: impl Sharing,
    ) -> bool {
        let (mut source, mut target, mut count) = (terms.as_ptr(), first, terms.len());
        let is_complete = loop {
            if count == 0 {
                let Some(run) = self.waiting.pop() else { break true };
                (source, target, count) = run;
            }
            // SAFETY: `source` is one of `count` remaining cells of a live term.
            let term = unsafe { *source }.resolved();
            let slot = target;
            (source, target, count) = (source.wrapping_add(1), target + 1, count - 1);
            block[slot] = match term.tag() {
                Tag::Ref => {
                    // SAFETY: an unbound variable is a heap cell. It is reset below.
                    unsafe { *term.address() = offset(Tag::Blob, slot) };
                    self.forwarded.push(term.address());
                    // SAFETY: it goes into the block.
                    unsafe { offset(Tag::Ref, slot) }
                }
                // SAFETY: this is the offset of a forwarded variable's copy, and goes into the
                // block.
                Tag::Blob => unsafe { Cell::from_bits(term.bits() & !7) },
                // SAFETY: the offset and the raw words go into the block.
                Tag::Boxed => unsafe {
                    let copy = offset(Tag::Boxed, block.len());
                    block.extend(term.blob().iter().map(|&word| Cell::from_bits(word)));
                    copy
                },
                Tag::Struct | Tag::List => {
                    // SAFETY: it goes into the block, and `sharing` only compares it.
                    let copy = unsafe { offset(term.tag(), block.len()) };
                    match sharing.meet(term, copy) {
                        Occurrence::StartAgain => break false,
                        Occurrence::Copied(known) => known,
                        Occurrence::New => {
                            if count > 0 {
                                self.waiting.push((source, target, count));
                            }
                            match public {
                                Some(atoms) if term.is_hidden() => {
                                    qualify(term.key(), atoms, block)
                                }
                                _ if term.tag() == Tag::Struct => block.push(term.header()),
                                _ => {}
                            }
                            let (arguments, arity) = term.arguments();
                            (source, target, count) = (arguments, block.len(), arity);
                            block.resize(target + arity, Cell::NIL);
                            copy
                        }
                    }
                }
                _ => match public {
                    Some(atoms) if term.is_hidden() => {
                        // SAFETY: it goes into the block.
                        let copy = unsafe { offset(Tag::Struct, block.len()) };
                        qualify(term, atoms, block);
                        copy
                    }
                    _ => term,
                },
            };
        };
        self.waiting.clear();
        for place in self.forwarded.drain(..) {
            // SAFETY: it was an unbound variable on the heap when it was forwarded.
            unsafe { *place = Cell::reference(place) };
        }
        is_complete
    }
}

/// Appends `Module:Name(`, up to where the arguments of a hidden symbol go.
#[cold]
fn qualify(symbol: Cell, atoms: &Atoms, block: &mut Vec<Cell>) {
    let (module, name) = atoms.qualified(symbol.name());
    block.extend([Cell::functor(Atom::COLON, 2), module.cell()]);
    match (atoms.seal(symbol.name()), symbol.arity()) {
        (Some(Seal::Closure { .. }), _) => {}
        (_, 0) => block.push(name.cell()),
        (_, arity) => {
            // SAFETY: it goes into the block.
            let term = unsafe { offset(Tag::Struct, block.len() + 1) };
            block.extend([term, Cell::functor(name, arity)])
        }
    }
}

impl Machine {
    pub fn store(&mut self, term: Cell) -> Stored {
        self.store_all(&[term])
    }

    /// Stores a term in the memory of `old`, if it has the same size.
    pub(in crate::runtime::engine) fn store_over(
        &mut self,
        term: Cell,
        old: Option<Stored>,
    ) -> Stored {
        self.with_copy(&[term], false, |_, block| match old {
            Some(mut old) if old.0.len() == block.len() => {
                old.0.copy_from_slice(block);
                old
            }
            _ => Stored(block.into()),
        })
    }

    /// Stores several terms that share their variables. They are the first cells of the block.
    pub(in crate::runtime::engine) fn store_all(&mut self, terms: &[Cell]) -> Stored {
        self.with_copy(terms, false, |_, block| Stored(block.into()))
    }

    /// A new instance of a stored term.
    pub fn load(&mut self, stored: &Stored) -> Cell {
        self.load_all(stored).word(0)
    }

    /// Puts a stored block on the heap, and returns a reference to its first cell.
    #[inline]
    pub(in crate::runtime::engine) fn load_all(&mut self, stored: &Stored) -> Cell {
        // SAFETY: the copier made the block.
        unsafe { self.load_block(&stored.0) }
    }

    /// A copy with new variables. Cycles stay cycles.
    pub fn copy(&mut self, term: Cell) -> Cell {
        match term.resolved() {
            term if term.is_var() => self.new_variable(),
            term if !term.is_compound() => term,
            term => self.copy_on_heap(term, false),
        }
    }

    /// A copy in which each hidden term and closure is the public term that it prints as.
    pub fn public_image(&mut self, term: Cell) -> Cell {
        self.copy_on_heap(term, true)
    }

    #[inline]
    fn copy_on_heap(&mut self, term: Cell, public: bool) -> Cell {
        // SAFETY: `with_copy` passes a block that the copier made.
        self.with_copy(&[term], public, |this, block| unsafe { this.load_block(block) }).word(0)
    }

    fn with_copy<T>(
        &mut self,
        terms: &[Cell],
        public: bool,
        consume: impl FnOnce(&mut Machine, &[Cell]) -> T,
    ) -> T {
        const LARGEST_KEPT: usize = 1 << 16;
        let mut block = std::mem::take(&mut self.copier.block);
        block.clear();
        block.resize(terms.len(), Cell::NIL);
        self.copier.copy(terms, &mut block, 0, public.then_some(&self.atoms));
        let result = consume(self, &block);
        if block.capacity() <= LARGEST_KEPT {
            self.copier.block = block;
        }
        result
    }

    /// Puts a block on the heap, and returns a reference to its first cell.
    ///
    /// # Safety
    ///
    /// The block must be laid out as [`Copier::copy`] does it: each offset leads to a whole term in
    /// it.
    #[inline]
    pub(in crate::runtime::engine) unsafe fn load_block(&mut self, block: &[Cell]) -> Cell {
        let start = self.memory.allocate(block.len());
        let mut raw_words = 0;
        for (index, &cell) in block.iter().enumerate() {
            let mut loaded = cell;
            if raw_words > 0 {
                raw_words -= 1;
            } else if cell.is_pointer() {
                // SAFETY: the offset leads to a term of the block, which goes to `start`.
                loaded = unsafe { Cell::from_bits(cell.bits() + start as u64) };
            } else if cell.tag() == Tag::Blob {
                raw_words = cell.blob_words();
            }
            // SAFETY: as many cells as the block has were just allocated.
            unsafe { *start.add(index) = loaded };
        }
        // SAFETY: the block now lies there, and starts with a term.
        unsafe { Cell::reference(start) }
    }
}
