//! The machine's memory: reserved address ranges, and the registers that point into them.

mod sizes;

use std::io;
use std::ops::{Deref, DerefMut};

use memmap2::{MmapMut, MmapOptions};

use self::sizes::RegionSizes;
use super::Machine;
use super::code::Pc;
use super::code::control::NotedCall;
use super::code::probes::FailureProbe;
use super::memo::{Table, TrailedSlot};
use super::stack::{ChoicePoint, Frame};
use super::terms::{Cell, Tag};
use crate::base::address_space;

pub(super) const WORD: usize = size_of::<Cell>();

/// How many bytes further into its first page each region starts than the one before.
const STAGGER: usize = 896;

/// The most registers, and the most constants, that code may name.
pub(super) const REGISTERS: usize = 1 << 24;

/// An address range that never moves. A page costs nothing until it is touched.
struct Region(MmapMut);

impl Region {
    fn reserve(bytes: usize) -> io::Result<Region> {
        MmapOptions::new().len(bytes).no_reserve_swap().map_anon().map(Region)
    }

    /// Asks for huge pages beyond the first 2 MiB. Small programs stay on small pages, and large
    /// ones are spared most page faults.
    fn with_huge_pages(self) -> Region {
        #[cfg(target_os = "linux")]
        {
            const SMALL: usize = 2 << 20;
            // It is only advice, so a refusal changes nothing.
            self.0.advise_range(memmap2::Advice::HugePage, SMALL, self.0.len() - SMALL).ok();
        }
        self
    }

    /// The first address to use. The `nth` region starts `nth` staggers into its first page: the
    /// busiest words of all regions would otherwise compete for the same sets of the processor's
    /// cache.
    fn start<T>(&mut self, nth: usize) -> *mut T {
        self.0.as_mut_ptr().wrapping_add(nth * STAGGER).cast()
    }
}

/// The state that instructions read. The argument and temporary registers follow it in memory,
/// and the constants of compiled code precede it, so one base address reaches every operand.
#[repr(C)]
pub struct Registers {
    /// The end of the heap. While instructions run, a processor register holds it instead.
    pub top: *mut Cell,
    /// Cells below this are older than the newest choice point or the last collection.
    pub boundary: *mut Cell,
    pub trail: *mut usize,
    /// The current frame. While instructions run, a processor register holds it instead.
    pub frame: Frame,
    pub choice: ChoicePoint,
    /// Where the running predicate returns to.
    pub continuation: Pc,
    /// Calls left until the next poll.
    pub fuel: usize,
    /// The heap is collected once it grows past this.
    pub collect_at: *mut Cell,
    /// The top of the trail when the running guard began. The top of the heap then is in
    /// `boundary`.
    pub guard_trail: *mut usize,
    /// How many registers are live when instructions stop for a poll.
    pub live: usize,
    pub machine: *mut Machine,
    pub heap_start: *mut Cell,
    /// The term `call(File, Line)` of the last call that entered a wrapper, for a violation to
    /// cite.
    pub site: Cell,
    /// A check is remembered only while the top of the trail is below this, if that takes an entry.
    marks_end: *mut usize,
    /// The tables of remembered checks, by their ids.
    pub tables: *const Table,
    /// The latest last call from the user's text into code that has no line there.
    pub noted: NotedCall,
    /// The probe whose slow half is about to run.
    pub probe: FailureProbe,
}

/// An operand: a register or a constant, by its distance in bytes from [`Registers`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Reg(i32);

impl Reg {
    pub const SITE: Reg = Reg(std::mem::offset_of!(Registers, site) as i32);
    const FIRST: usize = size_of::<Registers>();

    #[inline(always)]
    pub fn nth(index: usize) -> Reg {
        if index >= REGISTERS {
            exhausted();
        }
        Reg((Reg::FIRST + index * WORD) as i32)
    }

    pub fn constant(index: usize) -> Reg {
        if index >= REGISTERS {
            exhausted();
        }
        Reg(-(((index + 1) * WORD) as i32))
    }

    pub fn is_constant(self) -> bool {
        self.0 < 0
    }

    /// The number of the register. `None` for a constant and for the call site.
    pub fn index(self) -> Option<usize> {
        usize::try_from(self.0).ok()?.checked_sub(Reg::FIRST).map(|bytes| bytes / WORD)
    }

    #[inline(always)]
    pub fn place(self, registers: *mut Registers) -> *mut Cell {
        registers.wrapping_byte_offset(self.0 as isize).cast()
    }
}

/// The bits of a trail entry that hold a mark. An entry is the address of a variable, or the
/// address of a functor cell combined with the mark that was set in that cell, or a [`TrailedSlot`].
const TRAILED_MARK: usize = 0xff << 56;

pub(super) fn trailed_place(entry: usize) -> *mut Cell {
    (entry & !TRAILED_MARK) as *mut Cell
}

pub(super) fn is_binding(entry: usize) -> bool {
    entry & TRAILED_MARK == 0
}

impl Registers {
    /// Binds a cell that the caller has seen to be an unbound variable. Debug builds check that.
    #[inline(always)]
    pub fn bind(&mut self, variable: Cell, value: Cell) {
        debug_assert!(variable.is_var() && variable.word(0) == variable);
        let place = variable.bits() as *mut Cell;
        // SAFETY: a variable is a heap cell.
        unsafe { *place = value };
        if place < self.boundary {
            self.push_trail(place as usize);
        }
    }

    /// Sets a mark, unless it is zero, on a structure that has passed a type check.
    ///
    /// A node that is newer than the newest choice point needs no trail entry: backtracking cannot
    /// undo a binding below it without discarding the node too. One outside the heap is ground.
    /// If the trail is past the stack limit, a mark that needs an entry is left out, which only
    /// means that the node is checked again.
    #[inline(always)]
    pub fn remember(&mut self, node: Cell, mark: u8) {
        if mark == 0 || node.header().marks() & mark != 0 {
            return;
        }
        let place = node.untagged(Tag::Struct);
        if place < self.boundary
            && place >= self.heap_start
            && !self.trail_if_room(place as usize | Cell::mark_bits(mark) as usize)
        {
            return;
        }
        // SAFETY: this is the functor cell of a live term, and only its marks change.
        unsafe { *place.cast::<u64>() |= Cell::mark_bits(mark) };
    }

    /// Trails a mark or a slot of a table. Returns false if the trail is past the stack limit.
    #[inline(always)]
    pub fn trail_if_room(&mut self, entry: usize) -> bool {
        let has_room = self.trail < self.marks_end;
        if has_room {
            self.push_trail(entry);
        }
        has_room
    }

    #[inline(always)]
    fn push_trail(&mut self, entry: usize) {
        // SAFETY: past `marks_end` only bindings are trailed, and there is room for one of every
        // cell of the heap. See `RegionSizes::trail`.
        unsafe {
            *self.trail = entry;
            self.trail = self.trail.add(1);
        }
    }

    /// Undoes the bindings, marks and records that were trailed at `position` and after it.
    ///
    /// # Safety
    ///
    /// `position` must lie on the trail, at or below its top.
    #[inline(always)]
    pub unsafe fn undo(&mut self, position: *mut usize) {
        let mut next = self.trail;
        self.trail = position;
        while next > position {
            // SAFETY: entries below the top of the trail name cells and tables that still exist.
            unsafe {
                next = next.sub(1);
                let entry = *next;
                if (entry >> 56) == 0 {
                    *(entry as *mut usize) = entry;
                } else {
                    std::hint::cold_path();
                    match TrailedSlot::of(entry) {
                        Some(trailed) => (*self.tables.add(trailed.id())).forget(trailed.slot()),
                        None => *trailed_place(entry).cast::<usize>() &= !(entry >> 56 << 56),
                    }
                }
            }
        }
    }

    /// Discards every choice point that is newer than `choice`.
    #[inline(always)]
    pub fn cut(&mut self, choice: ChoicePoint) {
        debug_assert!(choice <= self.choice);
        self.choice = choice;
        self.boundary = choice.record().top;
    }

    #[inline(always)]
    pub fn pop_choice(&mut self) {
        self.cut(self.choice.record().previous);
    }
}

/// The owner of the heap, the stack, the trail and the registers.
pub struct Memory {
    pub registers: *mut Registers,
    /// The address up to which built-ins allocate. What lies beyond is for instructions, between
    /// two polls.
    pub heap_end: *mut Cell,
    pub stack_start: *mut Cell,
    pub trail_start: *mut usize,
    /// The bytes that the heap, the stack, the trail and unfinished `findall/3` calls may use.
    pub limit: usize,
    _regions: [Region; 4],
}

/// The panic payload that unwinds to the run loop when an allocation does not fit.
pub struct Exhausted;

impl Memory {
    /// Reserves the regions for `limit`, or for the highest lower limit that the system has the
    /// address space for.
    pub fn reserve(limit: usize) -> io::Result<Memory> {
        let available = address_space::available().unwrap_or(usize::MAX);
        let (mut needed, mut refusal) = (0, None);
        for sizes in RegionSizes::descending(limit) {
            needed = sizes.needed();
            if needed <= available {
                match Memory::with_sizes(sizes) {
                    Ok(memory) => return Ok(memory),
                    Err(error) => refusal = Some(error),
                }
            }
        }
        let (needed, available) = (needed >> 20, available >> 20);
        let shortage = format!("at least {needed} MiB are needed, and {available} MiB are left");
        Err(refusal.unwrap_or_else(|| io::Error::other(shortage)))
    }

    fn with_sizes(sizes: RegionSizes) -> io::Result<Memory> {
        let mut heap = Region::reserve(sizes.heap())?.with_huge_pages();
        let mut stack = Region::reserve(sizes.stack())?.with_huge_pages();
        let mut trail = Region::reserve(sizes.trail())?;
        let mut file = Region::reserve(RegionSizes::REGISTER_FILE)?;
        let registers = file.start::<Cell>(0).wrapping_add(REGISTERS).cast::<Registers>();
        let heap_start = heap.start::<Cell>(3);
        let mut memory = Memory {
            registers,
            heap_end: heap_start.wrapping_add(sizes.allocatable / WORD),
            stack_start: stack.start(1),
            trail_start: trail.start(2),
            limit: sizes.limit,
            _regions: [heap, stack, trail, file],
        };
        (memory.heap_start, memory.top, memory.boundary) = (heap_start, heap_start, heap_start);
        memory.trail = memory.trail_start;
        memory.marks_end = memory.trail_start.wrapping_add(sizes.allocatable / WORD);
        Ok(memory)
    }

    /// Takes `count` cells from the heap. The caller fills them at once.
    #[inline]
    pub fn allocate(&mut self, count: usize) -> *mut Cell {
        let start = self.top;
        if count > (self.heap_end as usize).saturating_sub(start as usize) / WORD {
            exhausted();
        }
        self.top = start.wrapping_add(count);
        start
    }

    #[inline(always)]
    pub fn get(&self, reg: Reg) -> Cell {
        // SAFETY: every `Reg` lies within the region of the registers.
        unsafe { *reg.place(self.registers) }
    }

    #[inline(always)]
    pub fn set(&mut self, reg: Reg, value: Cell) {
        // SAFETY: every `Reg` lies within the region of the registers.
        unsafe { *reg.place(self.registers) = value }
    }

    /// The first `count` registers.
    #[inline(always)]
    pub fn arguments(&self, count: usize) -> &[Cell] {
        assert!(count < REGISTERS);
        // SAFETY: so many registers lie in a region that this value owns.
        unsafe { std::slice::from_raw_parts(Reg::nth(0).place(self.registers), count) }
    }

    /// The first `count` registers, to set.
    #[inline(always)]
    pub fn arguments_mut(&mut self, count: usize) -> &mut [Cell] {
        assert!(count < REGISTERS);
        // SAFETY: so many registers lie in a region that this value owns.
        unsafe { std::slice::from_raw_parts_mut(Reg::nth(0).place(self.registers), count) }
    }

    pub fn heap_bytes(&self) -> usize {
        self.top as usize - self.heap_start as usize
    }

    pub fn stack_bytes(&self) -> usize {
        self.frame.free_above(self.choice) as usize - self.stack_start as usize
    }

    pub fn trail_bytes(&self) -> usize {
        self.trail as usize - self.trail_start as usize
    }

    /// The entries of the trail from `position` on.
    pub fn trail_since(&self, position: *mut usize) -> &[usize] {
        // SAFETY: the trail up to its top lies in a region that this value owns.
        let all =
            unsafe { std::slice::from_raw_parts(self.trail_start, self.trail_bytes() / WORD) };
        &all[(position as usize - self.trail_start as usize) / WORD..]
    }

    /// All the entries of the trail, to rewrite.
    pub fn trail_mut(&mut self) -> &mut [usize] {
        // SAFETY: the trail up to its top lies in a region that this value owns.
        unsafe { std::slice::from_raw_parts_mut(self.trail_start, self.trail_bytes() / WORD) }
    }
}

/// Abandons the running built-in or instruction. The run loop then throws `resource_error(memory)`.
#[cold]
pub(super) fn exhausted() -> ! {
    std::panic::resume_unwind(Box::new(Exhausted))
}

impl Deref for Memory {
    type Target = Registers;

    #[inline(always)]
    fn deref(&self) -> &Registers {
        // SAFETY: the registers lie in a region that this value owns, and zeros are valid in them.
        unsafe { &*self.registers }
    }
}

impl DerefMut for Memory {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut Registers {
        // SAFETY: this value owns the registers, and no instruction holds a reference to them while
        // the machine is borrowed.
        unsafe { &mut *self.registers }
    }
}

#[test]
fn a_mark_is_left_out_when_the_trail_has_no_room_for_it() {
    let mut memory = Memory::reserve(1 << 20).unwrap();
    let place = memory.allocate(2);
    // SAFETY: the two cells were just allocated, and are made into a structure.
    let node = unsafe {
        place.cast::<[Cell; 2]>().write([Cell::functor(super::Atom::ERROR, 1), Cell::small(0)]);
        Cell::pointer(Tag::Struct, place)
    };
    memory.boundary = memory.top;
    memory.marks_end = memory.trail.wrapping_add(1);
    memory.remember(node, 1);
    memory.remember(node, 2);
    assert_eq!((node.header().marks(), memory.trail_bytes()), (1, WORD));
}
