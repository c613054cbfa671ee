//! The 8-byte tagged cell.
//!
//! | tag | the other bits |
//! |---|---|
//! | `Ref` | address of a cell; an unbound variable refers to itself, and always lives on the heap |
//! | `Struct` | address of a functor cell, which the arguments follow |
//! | `List` | address of the head, which the tail follows |
//! | `Boxed` | address of a blob cell |
//! | `Atom` | bit 3: hidden; bit 4: a closure's seal; bits 5 to 31: index in the atom table |
//! | `Functor` | as `Atom`; bits 32 to 55: arity; bits 56 to 63: remembered checks |
//! | `Blob` | bits 3 and 4: float, positive or negative integer; then how many raw words follow |
//! | `Int` | a 61-bit integer |

use super::Atom;
use crate::base::ir::Kinds;

/// A term. One that was handed to a built-in is valid until that built-in returns, and must not
/// be kept longer: see [`super::Stored`]. `==` is identity, not Prolog's `==/2`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(transparent)]
pub struct Cell(pub(in crate::runtime::engine) u64);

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

    /// A bit for each tag of which some term does.
    pub fn all_meeting(kinds: Kinds) -> u8 {
        Tag::bits(|class| kinds.meets(class))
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
            Tag::Atom => self.names_hidden(),
            Tag::Struct => self.header().names_hidden(),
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

    /// An integer that is known to be small: a code, a length, a count.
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
    pub(in crate::runtime::engine) fn pointer(tag: Tag, address: *const Cell) -> Cell {
        Cell(address as u64 + tag as u64)
    }

    #[inline(always)]
    pub(in crate::runtime::engine) fn reference(address: *const Cell) -> Cell {
        Cell(address as u64)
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

    /// A word of the term that this cell points to.
    #[inline(always)]
    pub(in crate::runtime::engine) fn word(self, index: usize) -> Cell {
        // SAFETY: only the engine makes pointer cells, and they point to whole, live terms.
        unsafe { *self.address().add(index) }
    }

    /// The functor cell of a structure.
    #[inline(always)]
    pub(in crate::runtime::engine) fn header(self) -> Cell {
        // SAFETY: as for `word`.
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

    /// What tells the principal symbols of resolved terms apart. Boxed numbers of one kind and
    /// size share a key, and a variable has none.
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

    #[inline(always)]
    pub(in crate::runtime::engine) fn names_hidden(self) -> bool {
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

    #[inline(always)]
    pub(in crate::runtime::engine) fn marks(self) -> u8 {
        (self.0 >> MARK_SHIFT) as u8
    }

    #[inline(always)]
    pub(in crate::runtime::engine) fn with_marks(self, marks: u8) -> Cell {
        Cell(self.unmarked().0 | u64::from(marks) << MARK_SHIFT)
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
    pub(in crate::runtime::engine) fn blob<'a>(self) -> &'a [u64] {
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
