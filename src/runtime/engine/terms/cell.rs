//! The 8-byte tagged cell.
//!
//! | tag | the other bits |
//! |---|---|
//! | `Ref` | address of a cell; an unbound variable refers to itself, and always lives on the heap
//! | | `Struct` | address of a functor cell, which the arguments follow | | `List` | address of the
//! head, which the tail follows | | `Boxed` | address of a blob cell | | `Atom` | bit 3: hidden;
//! bit 4: a closure's seal; bits 5 to 31: index in the atom table | | `Functor` | as `Atom`; bits
//! 32 to 55: arity; bits 56 to 63: remembered checks | | `Blob` | bits 3 and 4: float, positive or
//! negative integer; then how many raw words follow | | `Int` | a 61-bit integer |

use super::Atom;
use crate::base::ir::Kinds;

/// A term. `==` is identity, not Prolog's `==/2`.
///
/// # Validity
///
/// A cell may point into its machine's heap, and no lifetime says so. It is valid until that
/// machine next collects garbage, backtracks, is reset or is dropped, and only with that machine.
/// None of these happens during a built-in, so a built-in may use its cells freely until it
/// returns. To use a cell that is no longer valid is undefined behaviour: keep a [`super::Stored`]
/// instead.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(transparent)]
pub struct Cell(u64);

const _: () = assert!(size_of::<Cell>() == 8 && size_of::<usize>() == 8);

pub const MAX_ARITY: usize = (1 << 24) - 1;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub(in crate::runtime::engine) enum Tag {
    Ref,
    Struct,
    List,
    Boxed,
    Atom,
    Functor,
    Blob,
    Int,
}

impl Tag {
    /// A bit for each tag whose terms all lie in these classes.
    pub fn all_within(kinds: Kinds) -> u8 {
        Tag::bits(|class| kinds.contains(class))
    }

    /// A bit for each tag that has some term in these classes.
    pub fn all_meeting(kinds: Kinds) -> u8 {
        Tag::bits(|class| kinds.intersects(class))
    }

    fn bits(is_wanted: impl Fn(Kinds) -> bool) -> u8 {
        let classes = [
            (Tag::Ref, Kinds::VARIABLE),
            (Tag::Struct, Kinds::COMPOUND),
            (Tag::List, Kinds::COMPOUND),
            (Tag::Boxed, Kinds::NUMBER),
            (Tag::Atom, Kinds::ATOM),
            (Tag::Int, Kinds::INTEGER),
        ];
        classes.iter().map(|&(tag, class)| u8::from(is_wanted(class)) << tag as u8).sum()
    }
}

pub(super) const HIDDEN: u64 = 8;
pub(super) const CLOSURE: u64 = 16;
const MARK_SHIFT: u32 = 56;

impl Cell {
    pub const NIL: Cell = Atom::NIL.cell();

    /// Follows bindings, to a term or an unbound variable.
    #[inline(always)]
    pub fn resolved(self) -> Cell {
        let mut cell = self;
        while cell.is_var() {
            // SAFETY: a reference points to a live heap cell.
            let next = unsafe { *cell.untagged(Tag::Ref) };
            if next == cell {
                break;
            }
            cell = next;
        }
        cell
    }

    /// Whether a resolved cell is unbound.
    #[inline(always)]
    pub fn is_var(self) -> bool {
        self.0 & 7 == 0
    }

    /// Whether a resolved cell is a hidden atom, a hidden compound term or a closure.
    #[inline]
    pub fn is_hidden(self) -> bool {
        match self.tag() {
            Tag::Atom => self.is_hidden_symbol(),
            Tag::Struct => self.header().is_hidden_symbol(),
            _ => false,
        }
    }

    #[inline(always)]
    pub(in crate::runtime::engine) fn is_closure(self) -> bool {
        self.tag() == Tag::Struct && self.header().0 & CLOSURE != 0
    }

    /// Whether a resolved cell is a compound term, hidden or not.
    #[inline(always)]
    pub fn is_compound(self) -> bool {
        matches!(self.tag(), Tag::Struct | Tag::List)
    }

    /// The value of a resolved cell, if it is an integer of up to 61 bits.
    #[inline(always)]
    pub fn as_small(self) -> Option<i64> {
        self.is_small().then(|| self.small_value())
    }

    /// Makes an integer that is known to fit in 61 bits, such as a code, a length or a count.
    #[inline(always)]
    pub const fn small(value: i64) -> Cell {
        debug_assert!(Cell::fits(value));
        Cell((value << 3) as u64 | Tag::Int as u64)
    }

    #[inline(always)]
    pub(in crate::runtime::engine) const fn fits(value: i64) -> bool {
        (value << 3) >> 3 == value
    }

    #[inline(always)]
    pub(in crate::runtime::engine) fn is_small(self) -> bool {
        self.0 & 7 == 7
    }

    #[inline(always)]
    pub(in crate::runtime::engine) fn are_small(left: Cell, right: Cell) -> bool {
        Cell(left.0 & right.0).is_small()
    }

    #[inline(always)]
    pub(in crate::runtime::engine) fn small_value(self) -> i64 {
        debug_assert!(self.is_small());
        self.0 as i64 >> 3
    }

    #[inline(always)]
    pub(in crate::runtime::engine) fn tag(self) -> Tag {
        // SAFETY: `Tag` has a variant for each value of three bits.
        unsafe { std::mem::transmute((self.0 & 7) as u8) }
    }

    #[inline(always)]
    pub(in crate::runtime::engine) fn is_pointer(self) -> bool {
        self.0 & 4 == 0
    }

    #[inline(always)]
    pub(in crate::runtime::engine) const fn bits(self) -> u64 {
        self.0
    }

    /// # Safety
    ///
    /// If the bits have a pointer's tag, then either they point to a valid term of that kind, or
    /// nothing follows the cell: it is an offset in a stored block, or a raw word of a number.
    #[inline(always)]
    pub(in crate::runtime::engine) const unsafe fn from_bits(bits: u64) -> Cell {
        Cell(bits)
    }

    /// # Safety
    ///
    /// Whenever the cell is followed, `address` must hold a whole term of the kind that `tag` says,
    /// on the heap or in the arena.
    #[inline(always)]
    pub(in crate::runtime::engine) unsafe fn pointer(tag: Tag, address: *const Cell) -> Cell {
        Cell(address as u64 + tag as u64)
    }

    /// # Safety
    ///
    /// Whenever the cell is followed, `address` must be a heap cell that holds a term.
    #[inline(always)]
    pub(in crate::runtime::engine) unsafe fn reference(address: *const Cell) -> Cell {
        Cell(address as u64)
    }

    /// The atom of an entry in the atom table.
    #[inline(always)]
    pub(super) const fn atom(atom: Atom) -> Cell {
        Cell(atom.0 as u64 | Tag::Atom as u64)
    }

    /// The bits that these marks take in a functor cell.
    #[inline(always)]
    pub(in crate::runtime::engine) const fn mark_bits(marks: u8) -> u64 {
        (marks as u64) << MARK_SHIFT
    }

    /// The marks among the bits of a functor cell.
    #[inline(always)]
    pub(in crate::runtime::engine) const fn marks_in(bits: u64) -> u8 {
        (bits >> MARK_SHIFT) as u8
    }

    #[inline(always)]
    pub(in crate::runtime::engine) fn address(self) -> *mut Cell {
        debug_assert!(self.is_pointer() && self.0 > 7, "{self:?} is no pointer");
        (self.0 & !7) as *mut Cell
    }

    /// The address of a cell whose tag is known, which folds into the access that follows.
    #[inline(always)]
    pub(in crate::runtime::engine) fn untagged(self, tag: Tag) -> *mut Cell {
        debug_assert_eq!(self.tag(), tag);
        self.0.wrapping_sub(tag as u64) as *mut Cell
    }

    /// The word at `index` of the term that this cell points to. The caller has seen the tag and
    /// the functor, and so knows that there is such a word. Only the tag is checked, in debug
    /// builds.
    #[inline(always)]
    pub(in crate::runtime::engine) fn word(self, index: usize) -> Cell {
        // SAFETY: a valid cell points to a whole term, and the engine asks only for its words.
        unsafe { *self.address().add(index) }
    }

    /// The functor cell of a term whose tag the caller has seen to be `Struct`.
    #[inline(always)]
    pub(in crate::runtime::engine) fn header(self) -> Cell {
        // SAFETY: a valid cell with this tag points to a functor cell.
        let header = unsafe { *self.untagged(Tag::Struct) };
        debug_assert_eq!(header.tag(), Tag::Functor);
        header
    }

    /// The arguments of a compound term, or none: where they start, and how many there are.
    #[inline(always)]
    pub(in crate::runtime::engine) fn arguments(self) -> (*mut Cell, usize) {
        match self.tag() {
            Tag::List => (self.untagged(Tag::List), 2),
            Tag::Struct => (self.untagged(Tag::Struct).wrapping_add(1), self.header().arity()),
            _ => (std::ptr::dangling_mut(), 0),
        }
    }

    /// The key of a resolved term, which tells principal symbols apart: its atom, its small integer
    /// or its functor cell without marks. Boxed numbers of one kind and size share a key. The key
    /// of a variable matches no other term's.
    #[inline(always)]
    pub(in crate::runtime::engine) fn key(self) -> Cell {
        match self.tag() {
            Tag::Struct => self.header().unmarked(),
            Tag::List => Cell::CONS,
            Tag::Boxed => self.word(0),
            _ => self,
        }
    }

    pub(in crate::runtime::engine) const CONS: Cell = Cell::functor(Atom::DOT, 2);

    #[inline(always)]
    pub(in crate::runtime::engine) const fn functor(name: Atom, arity: usize) -> Cell {
        debug_assert!(arity <= MAX_ARITY);
        Cell(name.cell().0 + 1 + ((arity as u64) << 32))
    }

    /// The name in an atom or a functor cell.
    #[inline(always)]
    pub(in crate::runtime::engine) fn name(self) -> Atom {
        debug_assert!(matches!(self.tag(), Tag::Atom | Tag::Functor));
        Atom(self.0 as u32 & !7)
    }

    /// Whether an atom or a functor cell is that of a hidden symbol.
    #[inline(always)]
    pub(in crate::runtime::engine) fn is_hidden_symbol(self) -> bool {
        self.0 & HIDDEN != 0
    }

    /// The arity in an atom or a functor cell.
    #[inline(always)]
    pub(in crate::runtime::engine) fn arity(self) -> usize {
        debug_assert!(matches!(self.tag(), Tag::Atom | Tag::Functor));
        (self.0 >> 32) as usize & MAX_ARITY
    }

    #[inline(always)]
    pub(in crate::runtime::engine) fn same_functor(self, other: Cell) -> bool {
        (self.0 ^ other.0) << (64 - MARK_SHIFT) == 0
    }

    #[inline(always)]
    pub(in crate::runtime::engine) fn unmarked(self) -> Cell {
        Cell(self.0 & ((1 << MARK_SHIFT) - 1))
    }

    /// The marks of a functor cell: a bit for each type that its term is known to be in.
    #[inline(always)]
    pub(in crate::runtime::engine) fn marks(self) -> u8 {
        Cell::marks_in(self.0)
    }

    pub(in crate::runtime::engine) const FLOAT_BLOB: Cell = Cell(1 << 5 | Tag::Blob as u64);

    pub(in crate::runtime::engine) fn integer_blob(negative: bool, words: usize) -> Cell {
        Cell((words as u64) << 5 | (1 + u64::from(negative)) << 3 | Tag::Blob as u64)
    }

    pub(in crate::runtime::engine) fn blob_is_negative(self) -> bool {
        self.0 & 16 != 0
    }

    #[inline(always)]
    pub(in crate::runtime::engine) fn blob_words(self) -> usize {
        debug_assert_eq!(self.tag(), Tag::Blob);
        (self.0 >> 5) as usize
    }

    /// The blob cell and the raw words of a boxed number.
    #[inline]
    pub(in crate::runtime::engine) fn blob(&self) -> &[u64] {
        assert!(self.tag() == Tag::Boxed);
        // SAFETY: a blob cell is followed by as many words as it says, and they never change.
        unsafe { std::slice::from_raw_parts(self.address().cast(), 1 + self.word(0).blob_words()) }
    }

    /// Whether two boxed numbers are the same.
    #[inline(never)]
    pub(in crate::runtime::engine) fn has_same_blob(self, other: Cell) -> bool {
        self.blob() == other.blob()
    }

    /// The value of a resolved cell, if it is a float.
    #[inline(always)]
    pub fn as_float(self) -> Option<f64> {
        (self.tag() == Tag::Boxed && self.word(0) == Cell::FLOAT_BLOB)
            .then(|| f64::from_bits(self.word(1).0))
    }
}
