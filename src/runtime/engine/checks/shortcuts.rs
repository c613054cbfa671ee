//! Tables that settle the common cases of a type check in a few instructions.
//!
//! What they leave open goes to the full walk.

use super::types::{Case, Type, TypeId};
use crate::base::ir::Memoization;
use crate::runtime::engine::Cell;
use crate::runtime::engine::code::{Arena, ArenaRef};
use crate::runtime::engine::memo::Table;
use crate::runtime::engine::terms::Tag;

/// A table grows to at most this many entries for each key, in search of a size without collisions.
const MOST_ENTRIES_PER_KEY: usize = 16;

/// A handle to the table of one type, in the arena.
#[derive(Clone, Copy)]
pub struct Shortcut {
    /// The entries, by the hash of their key. There is no probing: of two keys that collide, one is
    /// left out.
    entries: *mut ShortcutEntry,
    last_entry: u32,
    /// A bit for each tag whose terms are all in the type.
    tags: u32,
    pub id: TypeId,
}

/// What a type says of the terms that have one key.
#[derive(Clone, Copy)]
pub struct ShortcutEntry {
    key: Cell,
    /// A term is in the type if its first cell has one of these bits. They are the type's mark, or
    /// all bits if the key alone decides.
    accepting: u64,
    /// The arguments to check, if they alone decide. Otherwise empty.
    pub arguments: ArenaRef<[ArgumentCheck]>,
    table: Option<Table>,
}

#[derive(Clone, Copy)]
pub struct ArgumentCheck {
    pub word: u32,
    pub wanted: Shortcut,
}

/// The bits of a functor cell that a check may look at: all, or all but the marks if checks are not
/// remembered.
#[derive(Clone, Copy)]
pub struct MarkMask(u64);

impl From<Memoization> for MarkMask {
    fn from(memory: Memoization) -> MarkMask {
        MarkMask(!Cell::mark_bits(if memory == Memoization::On { 0 } else { u8::MAX }))
    }
}

impl MarkMask {
    #[inline(always)]
    pub fn marks(self) -> u8 {
        Cell::marks_in(self.0)
    }

    #[inline(always)]
    pub fn remembers(self) -> bool {
        self.marks() != 0
    }
}

pub enum Lookup<'a> {
    Holds,
    /// The term is in the type exactly if the arguments that the entry lists are in theirs. There
    /// is at least one.
    Descend(&'a ShortcutEntry),
    Unknown,
}

/// Hashes a key. The factor ends in a zero byte, which shifts the marks out.
#[inline(always)]
fn hash(key: Cell) -> u32 {
    (key.bits().wrapping_mul(0x3779_b97f_4a7c_1500) >> 40) as u32
}

impl Shortcut {
    /// Makes the table of a type. Its entries are vacant until [`Shortcut::fill`] fills them.
    pub fn new(arena: &mut Arena, id: TypeId, wanted: &Type) -> Shortcut {
        let keys = wanted.cases.len();
        let collides = |size: usize| {
            let mut is_taken = vec![false; size];
            let mut places = wanted.cases.iter().map(|case| hash(case.key) as usize % size);
            places.any(|place| std::mem::replace(&mut is_taken[place], true))
        };
        let mut size = keys.next_power_of_two();
        while size * 2 <= keys * MOST_ENTRIES_PER_KEY && collides(size) {
            size *= 2;
        }
        let vacant = ShortcutEntry {
            key: Cell::FLOAT_BLOB,
            accepting: 0,
            arguments: arena.slice(&[]),
            table: None,
        };
        Shortcut {
            entries: arena.allocate(&vec![vacant; size]).as_ptr(),
            last_entry: size as u32 - 1,
            tags: Tag::all_within(wanted.kinds).into(),
            id,
        }
    }

    /// Fills the entry of a case.
    pub fn fill(self, case: &Case, arguments: ArenaRef<[ArgumentCheck]>) {
        let accepting = if case.alternatives.is_empty() { u64::MAX } else { 0 };
        // SAFETY: the entry lies in the arena, and no check is running.
        unsafe {
            *self.place(case.key) =
                ShortcutEntry { key: case.key, accepting, arguments, table: None }
        };
    }

    /// Takes note of a mark or a table that the case was just given.
    pub fn add_mark(self, case: &Case) {
        // SAFETY: the entry lies in the arena, and no check is running.
        let entry = unsafe { &mut *self.place(case.key) };
        if entry.key == case.key {
            entry.accepting |= Cell::mark_bits(case.mark);
            entry.table = case.table;
        }
    }

    #[inline(always)]
    fn place(self, key: Cell) -> *mut ShortcutEntry {
        self.entries.wrapping_add((hash(key) & self.last_entry) as usize)
    }

    /// What the table says of a resolved term.
    #[inline(always)]
    pub fn look_up(&self, term: Cell, mask: MarkMask) -> Lookup<'_> {
        let is_of_tag = || self.tags >> (term.bits() & 7) & 1 != 0;
        // SAFETY: an entry lies in the arena, and changes only while code is compiled.
        let entry_of = |first| unsafe { &*self.place(first) };
        if term.tag() == Tag::Struct {
            let entry = entry_of(term.header());
            if entry.key.same_functor(term.header()) {
                return entry.look_up(term.header(), mask);
            }
            return if is_of_tag() { Lookup::Holds } else { Lookup::Unknown };
        }
        if is_of_tag() {
            return Lookup::Holds;
        }
        let key = if term.tag() == Tag::List { Cell::CONS } else { term };
        let entry = entry_of(key);
        if entry.key == key { entry.look_up(key, mask) } else { Lookup::Unknown }
    }
}

impl ShortcutEntry {
    /// What the entry says of a term that has its key, given the term's first cell.
    #[inline(always)]
    fn look_up(&self, first: Cell, mask: MarkMask) -> Lookup<'_> {
        if first.bits() & mask.0 & self.accepting != 0 {
            Lookup::Holds
        } else if self.arguments.is_empty() {
            Lookup::Unknown
        } else {
            Lookup::Descend(self)
        }
    }

    /// The table of the nodes that are known to be in the type.
    #[inline(always)]
    pub fn table(&self, mask: MarkMask) -> Option<Table> {
        self.table.filter(|_| mask.remembers())
    }

    /// The mark to set on a node whose arguments hold, or zero.
    #[inline(always)]
    pub fn mark(&self, mask: MarkMask) -> u8 {
        Cell::marks_in(self.accepting & mask.0)
    }
}
