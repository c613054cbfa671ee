//! Tables that settle the common cases of a type check in a few instructions.
//!
//! What they leave open goes to the full walk.

use super::types::{Case, Type, TypeId};
use crate::base::ir::Memory;
use crate::runtime::engine::Cell;
use crate::runtime::engine::code::{Arena, ArenaRef};
use crate::runtime::engine::terms::Tag;

/// A table grows to no more than so many slots for a key, in search of one without collisions.
const MOST_SLOTS_PER_KEY: usize = 16;

#[derive(Clone, Copy)]
pub struct Shortcut {
    /// By the hash of a key, without probing: of two keys that collide, one is left out.
    slots: *mut Slot,
    last_slot: u32,
    /// A bit for each tag whose terms are all in the type.
    tags: u32,
    pub id: TypeId,
}

#[derive(Clone, Copy)]
pub struct Slot {
    key: Cell,
    /// A term whose first cell has one of these bits is in the type: the mark, or all of them.
    settling: u64,
    /// What to check below the key, if that alone decides. Else none.
    pub arguments: ArenaRef<[Argument]>,
}

#[derive(Clone, Copy)]
pub struct Argument {
    pub word: u32,
    pub wanted: Shortcut,
}

/// The bits of a functor cell that a check may look at.
#[derive(Clone, Copy)]
pub struct Visible(u64);

impl From<Memory> for Visible {
    fn from(memory: Memory) -> Visible {
        Visible(!Cell::mark_bits(if memory == Memory::Remember { 0 } else { u8::MAX }))
    }
}

impl Visible {
    #[inline(always)]
    pub fn marks(self) -> u8 {
        Cell::marks_in(self.0)
    }
}

pub enum Glimpse<'a> {
    Holds,
    /// It holds just if the slot's arguments do. There is at least one.
    Inside(&'a Slot),
    Unknown,
}

/// The factor ends in a zero byte, which shifts the marks out.
#[inline(always)]
fn hash(key: Cell) -> u32 {
    (key.bits().wrapping_mul(0x3779_b97f_4a7c_1500) >> 40) as u32
}

impl Shortcut {
    /// Its slots are vacant until [`Shortcut::learn`] fills them.
    pub fn new(arena: &mut Arena, id: TypeId, wanted: &Type) -> Shortcut {
        let keys = wanted.cases.len();
        let collides = |size: usize| {
            let mut is_taken = vec![false; size];
            let mut places = wanted.cases.iter().map(|case| hash(case.key) as usize % size);
            places.any(|place| std::mem::replace(&mut is_taken[place], true))
        };
        let mut size = keys.next_power_of_two();
        while size * 2 <= keys * MOST_SLOTS_PER_KEY && collides(size) {
            size *= 2;
        }
        let vacant = Slot { key: Cell::FLOAT_BLOB, settling: 0, arguments: arena.slice(&[]) };
        Shortcut {
            slots: arena.allocate(&vec![vacant; size]).as_ptr(),
            last_slot: size as u32 - 1,
            tags: Tag::all_within(wanted.kinds).into(),
            id,
        }
    }

    pub fn learn(self, case: &Case, arguments: ArenaRef<[Argument]>) {
        let settling = if case.alternatives.is_empty() { u64::MAX } else { 0 };
        // SAFETY: the slot lies in the arena, and no check is running.
        unsafe { *self.place(case.key) = Slot { key: case.key, settling, arguments } };
    }

    /// Takes note of a mark that the case was just given.
    pub fn learn_mark(self, case: &Case) {
        // SAFETY: the slot lies in the arena, and no check is running.
        let slot = unsafe { &mut *self.place(case.key) };
        if slot.key == case.key {
            slot.settling |= Cell::mark_bits(case.mark);
        }
    }

    #[inline(always)]
    fn place(self, key: Cell) -> *mut Slot {
        self.slots.wrapping_add((hash(key) & self.last_slot) as usize)
    }

    /// At a resolved term.
    #[inline(always)]
    pub fn glimpse(&self, term: Cell, visible: Visible) -> Glimpse<'_> {
        let is_of_tag = || self.tags >> (term.bits() & 7) & 1 != 0;
        // SAFETY: a slot lies in the arena, and changes only while code is compiled.
        let slot_of = |first| unsafe { &*self.place(first) };
        if term.tag() == Tag::Struct {
            let slot = slot_of(term.header());
            if slot.key.same_functor(term.header()) {
                return slot.glimpse(term.header(), visible);
            }
            return if is_of_tag() { Glimpse::Holds } else { Glimpse::Unknown };
        }
        if is_of_tag() {
            return Glimpse::Holds;
        }
        let key = if term.tag() == Tag::List { Cell::CONS } else { term };
        let slot = slot_of(key);
        if slot.key == key { slot.glimpse(key, visible) } else { Glimpse::Unknown }
    }
}

impl Slot {
    /// At a term of this slot's key, by its first cell.
    #[inline(always)]
    fn glimpse(&self, first: Cell, visible: Visible) -> Glimpse<'_> {
        if first.bits() & visible.0 & self.settling != 0 {
            Glimpse::Holds
        } else if self.arguments.is_empty() {
            Glimpse::Unknown
        } else {
            Glimpse::Inside(self)
        }
    }

    /// The mark to set on a node whose arguments hold, or zero.
    #[inline(always)]
    pub fn mark(&self, visible: Visible) -> u8 {
        Cell::marks_in(self.settling & visible.0)
    }
}
