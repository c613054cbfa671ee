//! Frames and choice points. They share one stack, and each is known by the address of its end,
//! so that the higher of the two is where the free space begins.

use super::code::{ArenaRef, Pc};
use super::memory::{Memory, Reg, Registers};
use super::terms::{Cell, Tag};

/// A handle to an environment frame: the variables that a clause needs after a call. Each is
/// written once on the way forward. The handle is valid while the frame is on the stack.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd)]
#[repr(transparent)]
pub struct Frame(*mut Cell);

#[derive(Clone, Copy, PartialEq, Eq)]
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

    /// `FixedBitSet::ones`, for blocks that were copied into the arena.
    #[inline(always)]
    pub fn all_in(blocks: &[usize]) -> impl Iterator<Item = Slot> {
        blocks.iter().enumerate().flat_map(|(index, &block)| {
            let (first, mut bits) = (index * usize::BITS as usize, block);
            std::iter::from_fn(move || {
                let lowest = (bits != 0).then(|| first + bits.trailing_zeros() as usize);
                bits &= bits.wrapping_sub(1);
                lowest.map(Slot::nth)
            })
        })
    }
}

impl Frame {
    /// # Safety
    ///
    /// Whenever the frame's record or one of its slots is used, a frame must end at `end`.
    pub unsafe fn ending_at(end: *mut Cell) -> Frame {
        Frame(end)
    }

    /// Writes the record of a new frame.
    ///
    /// # Safety
    ///
    /// The frame must fit in the free part of the stack below `end`.
    #[inline(always)]
    pub unsafe fn create(end: *mut Cell, record: FrameRecord) -> Frame {
        // SAFETY: the caller vouches for the room.
        unsafe { *Frame(end).record_place() = record };
        Frame(end)
    }

    /// The size of a frame with so many slots.
    pub fn cells(slots: usize) -> usize {
        slots + size_of::<FrameRecord>() / size_of::<Cell>()
    }

    /// Where the free part of the stack starts, if this frame and this choice point are the current
    /// ones.
    #[inline(always)]
    pub fn free_above(self, choice: ChoicePoint) -> *mut Cell {
        self.0.max(choice.0)
    }

    /// How far the frame ends above a choice point. Zero if that protects it.
    #[inline(always)]
    pub fn bytes_above(self, choice: ChoicePoint) -> usize {
        (self.0 as usize).saturating_sub(choice.0 as usize)
    }

    /// Moves the frame, with all that lies between it and its caller's, to just above the frame that
    /// `record` names, and gives it that record.
    ///
    /// # Safety
    ///
    /// That frame must not lie above the caller's, and nothing may need what is overwritten, or refer
    /// to this frame at its old place.
    pub unsafe fn slide_down(self, record: FrameRecord) -> Frame {
        let (from, to) = (self.record().previous.0, record.previous.0);
        // SAFETY: both ranges lie on the stack, and the caller vouches for their contents.
        unsafe {
            let cells = self.0.offset_from_unsigned(from);
            to.copy_from(from, cells);
            Frame::create(to.add(cells), record)
        }
    }

    #[inline(always)]
    pub fn record_place(self) -> *mut FrameRecord {
        self.0.cast::<FrameRecord>().wrapping_sub(1)
    }

    #[inline(always)]
    pub fn record(self) -> FrameRecord {
        // SAFETY: a frame ends in its record.
        unsafe { *self.record_place() }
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
        // SAFETY: the compiler names only slots of the frame that it allocated.
        unsafe { *self.place(slot) = value }
    }
}

/// A handle to a choice point: saved registers, followed by a [`ChoiceRecord`]. A newer one
/// compares greater. The handle is valid until the choice point is popped or cut.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[repr(transparent)]
pub struct ChoicePoint(*mut Cell);

#[derive(Clone, Copy)]
#[repr(C)]
pub struct ChoiceRecord {
    /// The next older choice point. The oldest one names itself.
    pub previous: ChoicePoint,
    pub alternative: Pc,
    pub frame: Frame,
    pub continuation: Pc,
    /// The top of the heap to go back to. A collection raises it to the end of what survived, so it
    /// is never below the old space.
    pub top: *mut Cell,
    pub trail: *mut usize,
}

impl ChoicePoint {
    /// Writes the oldest choice point, which saves no cell, and whose alternative ends the goal.
    pub fn create_oldest(memory: &mut Memory, alternative: Pc) -> ChoicePoint {
        let choice = ChoicePoint(memory.stack_start.wrapping_byte_add(size_of::<ChoiceRecord>()));
        let (frame, continuation) = (Frame(memory.stack_start), Pc::STOP);
        let (top, trail) = (memory.heap_start, memory.trail_start);
        let record =
            ChoiceRecord { previous: choice, alternative, frame, continuation, top, trail };
        // SAFETY: this is the start of the stack, which `memory` owns.
        unsafe { *choice.record_place() = record };
        choice
    }

    #[inline(always)]
    pub fn record_place(self) -> *mut ChoiceRecord {
        self.0.cast::<ChoiceRecord>().wrapping_sub(1)
    }

    #[inline(always)]
    pub fn record(self) -> ChoiceRecord {
        // SAFETY: a choice point ends in its record.
        unsafe { *self.record_place() }
    }

    /// Where the last `count` saved cells start, if there are so many.
    #[inline(always)]
    pub fn last_saved(self, count: usize) -> *mut Cell {
        self.record_place().cast::<Cell>().wrapping_sub(count)
    }

    #[inline(always)]
    pub fn saved_count(self) -> usize {
        let record = self.record();
        let start = record.frame.free_above(record.previous);
        // The oldest choice point is its own predecessor, and so seems to start after its record.
        (self.record_place() as usize).saturating_sub(start as usize) / size_of::<Cell>()
    }

    /// The saved cell at `index`.
    pub fn saved(self, index: usize) -> Cell {
        let count = self.saved_count();
        assert!(index < count);
        // SAFETY: the choice point saved `count` cells.
        unsafe { *self.last_saved(count).add(index) }
    }

    /// Whether a compound term is still there after backtracking to this choice point. Nothing is
    /// after the oldest one, which ends the goal.
    #[inline(always)]
    pub fn protects(self, node: Cell) -> bool {
        node.address() < self.record().top && self.record().previous != self
    }

    /// This choice point and the older ones.
    pub fn chain(self) -> impl Iterator<Item = ChoicePoint> {
        std::iter::successors(Some(self), |&choice| {
            Some(choice.record().previous).filter(|&previous| previous != choice)
        })
    }

    /// The cut level of this choice point: its address, tagged as a small integer so that the
    /// collector leaves it alone.
    #[inline(always)]
    pub fn level(self) -> Cell {
        // SAFETY: the address is aligned, so the tag is that of an integer, which nothing follows.
        unsafe { Cell::from_bits(self.0 as u64 + Tag::Int as u64) }
    }

    /// # Safety
    ///
    /// `level` must be the [`ChoicePoint::level`] of a choice point that still exists.
    #[inline(always)]
    pub unsafe fn at_level(level: Cell) -> ChoicePoint {
        ChoicePoint(level.untagged(Tag::Int))
    }
}

impl Registers {
    /// Pushes a choice point, and returns where its saved cells start.
    ///
    /// # Safety
    ///
    /// `frame` and `top` must be the current ones, and the caller must fill the `saved` cells at
    /// once.
    #[inline(always)]
    pub unsafe fn push_choice(
        &mut self,
        frame: Frame,
        top: *mut Cell,
        alternative: Pc,
        saved: usize,
    ) -> *mut Cell {
        let start = frame.free_above(self.choice);
        let choice =
            ChoicePoint(start.wrapping_add(saved).wrapping_byte_add(size_of::<ChoiceRecord>()));
        let (previous, continuation, trail) = (self.choice, self.continuation, self.trail);
        let record = ChoiceRecord { previous, alternative, frame, continuation, top, trail };
        // SAFETY: the stack is free above `start`, and polls keep it far from the end of its
        // region.
        unsafe { *choice.record_place() = record };
        self.choice = choice;
        self.boundary = top;
        start
    }
}

impl Memory {
    /// Pushes a choice point that saves the first `count` registers, and then `more`.
    #[inline(always)]
    pub fn save_arguments(&mut self, alternative: Pc, count: usize, more: &[Cell]) {
        let (frame, top) = (self.frame, self.top);
        // SAFETY: the frame and the top are current, and the two copies fill the saved cells.
        unsafe {
            let saved = self.push_choice(frame, top, alternative, count + more.len());
            saved.copy_from_nonoverlapping(self.arguments(count).as_ptr(), count);
            saved.add(count).copy_from_nonoverlapping(more.as_ptr(), more.len());
        }
    }

    /// Undoes [`Memory::save_arguments`] for the newest choice point, without popping it: sets the
    /// registers again, and returns the `N` cells that were saved after them.
    #[inline(always)]
    pub fn restore_arguments<const N: usize>(&mut self) -> [Cell; N] {
        let first = Reg::nth(0).place(self.registers);
        let (arguments, more) = self.saved_mut().split_last_chunk().expect("so many were saved");
        // SAFETY: a choice point saves no more registers than there are, and they lie off the
        // stack.
        unsafe { first.copy_from_nonoverlapping(arguments.as_ptr(), arguments.len()) };
        *more
    }

    /// The saved cells of the newest choice point.
    #[inline(always)]
    pub fn saved_mut(&mut self) -> &mut [Cell] {
        let count = self.choice.saved_count();
        // SAFETY: so many cells were saved, on the stack that this value owns.
        unsafe { std::slice::from_raw_parts_mut(self.choice.last_saved(count), count) }
    }

    /// The last `N` saved cells of the newest choice point.
    #[inline(always)]
    pub fn last_saved_mut<const N: usize>(&mut self) -> &mut [Cell; N] {
        self.saved_mut().last_chunk_mut().expect("so many were saved")
    }
}

/// Describes a place that a call returns to, or that a choice point resumes. Its address is in the
/// word before that place.
#[derive(Clone, Copy)]
pub struct Resumption {
    /// The live slots, as the blocks of a `FixedBitSet`. `None` if the clause has no frame of its
    /// own.
    pub slots: Option<ArenaRef<[usize]>>,
    pub scope: Option<ScopeKind>,
    /// `Some` if the frame is a wrapper's, with only pure checks left to run.
    pub waiting: Option<Waiting>,
    /// Whether the clause expects the call to fail at times, as in a condition.
    pub is_tentative: bool,
}

/// What merging needs to know of a waiting frame. See `code/waiting.rs`.
#[derive(Clone, Copy)]
pub struct Waiting {
    /// The slot with the place of the call.
    pub site: Slot,
    /// Whether violations are counted, so that a frame has to know how many it stands for.
    pub is_counted: bool,
}

/// The kind of a choice point that marks the extent of a goal, as `catch/3` needs. Its first saved
/// cell is a variable that is bound while control is outside the goal. Its second depends on the
/// kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ScopeKind {
    /// The goal of `catch/3`.
    Catch,
    /// The goal of `intercept/3`. The second saved cell is `Pattern-Handler`.
    Intercept,
    /// A running signal handler. The second saved cell is the level of its `Intercept`.
    Handler,
    /// A goal whose signals are counted. The second saved cell is `Pattern-Counter`.
    Listener,
    /// A goal with a cleanup. It saves only its first cell, which is bound to the cleanup.
    Cleanup,
    /// The attempt of a remembered property. It saves no such cells, since it is cut when it ends.
    Attempt,
    /// A goal whose ports the tracer is told of. See `trace/ports.rs`.
    Traced,
}

impl ChoicePoint {
    /// The description of the alternative.
    pub fn resumption(self) -> Resumption {
        // SAFETY: this is the alternative of a choice point.
        *unsafe { self.record().alternative.description() }
    }

    /// The kind of scope that this choice point stands for, if control is inside it.
    pub fn open_scope(self) -> Option<ScopeKind> {
        let scope = self.resumption().scope?;
        (scope == ScopeKind::Attempt || self.saved(0).resolved().is_var()).then_some(scope)
    }
}

impl Resumption {
    pub const PLAIN: Resumption =
        Resumption { slots: None, scope: None, waiting: None, is_tentative: false };

    pub fn live_slots(&self) -> impl Iterator<Item = Slot> {
        Slot::all_in(self.slots.as_deref().unwrap_or_default())
    }
}
