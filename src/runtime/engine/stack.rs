//! Frames and choice points. They share one stack, and each is known by the address of its end,
//! so that the higher of the two is where the free space begins.

use super::code::Pc;
use super::memory::Registers;
use super::terms::{Cell, Tag};

/// The variables that a clause needs after a call. Each is written once on the way forward.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(transparent)]
pub struct Frame(*mut Cell);

#[repr(C)]
pub struct FrameRecord {
    pub previous: Frame,
    pub continuation: Pc,
}

/// A variable's place in its frame, by its distance in cells from the end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Slot(i32);

impl Slot {
    pub fn nth(index: usize) -> Slot {
        Slot(-1 - Frame::cells(index) as i32)
    }

    pub fn index(self) -> usize {
        (Slot::nth(0).0 - self.0) as usize
    }
}

impl Frame {
    pub fn ending_at(end: *mut Cell) -> Frame {
        Frame(end)
    }

    /// The size of a frame with so many slots.
    pub fn cells(slots: usize) -> usize {
        slots + size_of::<FrameRecord>() / size_of::<Cell>()
    }

    #[inline(always)]
    pub fn free_above(self, choice: Choice) -> *mut Cell {
        self.0.max(choice.0)
    }

    #[inline(always)]
    pub fn record<'a>(self) -> &'a mut FrameRecord {
        // SAFETY: a frame ends in its record, and no caller keeps the reference.
        unsafe { &mut *self.0.cast::<FrameRecord>().sub(1) }
    }

    #[inline(always)]
    pub fn place(self, slot: Slot) -> *mut Cell {
        self.0.wrapping_offset(slot.0 as isize)
    }

    #[inline(always)]
    pub fn get(self, slot: Slot) -> Cell {
        // SAFETY: the compiler names only slots of the frame that it allocated.
        unsafe { *self.place(slot) }
    }

    #[inline(always)]
    pub fn set(self, slot: Slot, value: Cell) {
        // SAFETY: as for `get`.
        unsafe { *self.place(slot) = value }
    }
}

/// Saved registers, and then a record. Newer ones order later.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[repr(transparent)]
pub struct Choice(*mut Cell);

#[repr(C)]
pub struct ChoiceRecord {
    /// The oldest choice point names itself.
    pub previous: Choice,
    pub alternative: Pc,
    pub frame: Frame,
    pub continuation: Pc,
    /// A collection raises it to the end of what survived, so it is never below the old space.
    pub top: *mut Cell,
    pub trail: *mut usize,
}

impl Choice {
    pub fn ending_at(end: *mut Cell) -> Choice {
        Choice(end)
    }

    #[inline(always)]
    pub fn record<'a>(self) -> &'a mut ChoiceRecord {
        // SAFETY: a choice point ends in its record, and no caller keeps the reference.
        unsafe { &mut *self.0.cast::<ChoiceRecord>().sub(1) }
    }

    /// The last `count` saved cells.
    #[inline(always)]
    pub fn last_saved<'a>(self, count: usize) -> &'a mut [Cell] {
        let end = self.0.cast::<ChoiceRecord>().wrapping_sub(1).cast::<Cell>();
        // SAFETY: callers ask for no more than was saved, and keep no reference past a pop.
        unsafe { std::slice::from_raw_parts_mut(end.sub(count), count) }
    }

    pub fn saved<'a>(self) -> &'a mut [Cell] {
        let record = self.record();
        if record.previous == self {
            return &mut [];
        }
        let start = record.frame.free_above(record.previous);
        self.last_saved((&raw const *record as usize - start as usize) / size_of::<Cell>())
    }

    /// This choice point and the older ones.
    pub fn chain(self) -> impl Iterator<Item = Choice> {
        std::iter::successors(Some(self), |&choice| {
            Some(choice.record().previous).filter(|&previous| previous != choice)
        })
    }

    /// As a small integer, which the collector leaves alone.
    #[inline(always)]
    pub fn level(self) -> Cell {
        Cell::pointer(Tag::Int, self.0)
    }

    #[inline(always)]
    pub fn at_level(level: Cell) -> Choice {
        Choice(level.untagged(Tag::Int))
    }
}

impl Registers {
    /// Pushes a choice point, and returns its saved cells for the caller to fill.
    #[inline(always)]
    pub fn push_choice<'a>(
        &mut self,
        frame: Frame,
        top: *mut Cell,
        alternative: Pc,
        saved: usize,
    ) -> &'a mut [Cell] {
        let end = frame.free_above(self.choice).wrapping_add(saved);
        let choice = Choice(end.wrapping_byte_add(size_of::<ChoiceRecord>()));
        *choice.record() = ChoiceRecord {
            previous: self.choice,
            alternative,
            frame,
            continuation: self.continuation,
            top,
            trail: self.trail,
        };
        self.choice = choice;
        self.boundary = top;
        choice.last_saved(saved)
    }
}

/// Describes a place that a call returns to, or that a choice point resumes. Its address is in the
/// word before that place.
#[derive(Clone, Copy)]
pub struct Resumption {
    /// A bit for each live slot, if the current frame is the clause's own.
    pub slots: Option<&'static [u64]>,
    pub scope: Option<Scope>,
}

/// A choice point that stands for a goal's extent. Its first saved cell is a variable that is bound
/// while control is outside the goal, and its second is given here.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scope {
    Catch,
    /// `Pattern-Handler`.
    Intercept,
    /// The level of the `Intercept` whose handler runs.
    Handler,
    /// `Pattern-Counter`.
    Listener,
}

impl Choice {
    /// The kind of scope that this stands for, if control is inside it.
    pub fn open_scope(self) -> Option<Scope> {
        let scope = self.record().alternative.resumption().scope?;
        self.saved()[0].resolved().is_var().then_some(scope)
    }
}

impl Resumption {
    pub const PLAIN: Resumption = Resumption { slots: None, scope: None };
}
