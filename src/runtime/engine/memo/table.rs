//! A table with a slot for every few cells of the heap, so that a node's entry is found without a
//! search, and the entries of neighbouring nodes are neighbours.

use std::ptr::NonNull;

use crate::runtime::engine::Cell;
use crate::runtime::engine::memory::{Registers, WORD};

/// The slots of a page. A page holds a state byte for each, and then the values of each.
pub const PAGE_SLOTS: usize = 1024;
/// The most cells that a slot stands for.
const WIDEST: usize = 8;

/// The bits of a state. Its lowest three are those of the number of the node's first cell.
const OCCUPIED: u8 = 0x80;
const HAS_ALTERNATIVES: u8 = 0x40;
/// The collector sets this bit for a moment, to find a slot that is on the trail twice.
pub const SEEN: u8 = 0x20;

/// A handle to a table. It is valid as long as its machine.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Table(NonNull<Contents>);

struct Contents {
    heap_start: usize,
    /// The cells that a slot stands for, and 2^64 divided by that and rounded up.
    slot_cells: usize,
    reciprocal: u64,
    id: u16,
    inputs: usize,
    outputs: usize,
    /// While this is positive, a second entry for a node is worth keeping. See `checks/attempts.rs`.
    credit: i32,
    /// The pages in the order of the heap. An absent one is null.
    pages: Vec<*mut u8>,
}

/// A handle to a slot of a page. It is valid until the next collection.
#[derive(Clone, Copy)]
pub struct TableSlot {
    state: *mut u8,
    values: *mut Cell,
}

/// An entry of the trail that names a slot: its highest 9 bits are set, 15 more are the table's id,
/// and the rest is the slot's number.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct TrailedSlot(pub usize);

impl TrailedSlot {
    const TAG: usize = 0x1ff << 55;
    const MOST_TABLES: usize = 1 << 15;
    /// An entry that undoes nothing.
    pub const NOTHING: TrailedSlot = TrailedSlot::new(0, (1 << 40) - 1);

    #[inline(always)]
    pub const fn new(id: u16, slot: usize) -> TrailedSlot {
        TrailedSlot(TrailedSlot::TAG | (id as usize) << 40 | slot)
    }

    /// No address of a variable or a mark has bit 55.
    #[inline(always)]
    pub fn of(entry: usize) -> Option<TrailedSlot> {
        (entry >> 55 & 1 != 0).then_some(TrailedSlot(entry))
    }

    #[inline(always)]
    pub fn id(self) -> usize {
        self.0 >> 40 & (TrailedSlot::MOST_TABLES - 1)
    }

    #[inline(always)]
    pub fn slot(self) -> usize {
        self.0 & ((1 << 40) - 1)
    }
}

impl TableSlot {
    #[inline(always)]
    pub fn state(self) -> u8 {
        // SAFETY: the handle's page is allocated.
        unsafe { *self.state }
    }

    #[inline(always)]
    pub fn set_state(self, state: u8) {
        // SAFETY: the handle's page is allocated.
        unsafe { *self.state = state }
    }

    #[inline(always)]
    pub fn has_alternatives(self) -> bool {
        self.state() & HAS_ALTERNATIVES != 0
    }

    /// An input or an output, by an index below the table's width.
    #[inline(always)]
    pub fn value(self, index: usize) -> Cell {
        // SAFETY: a slot has as many values as its table is wide.
        unsafe { *self.values.add(index) }
    }

    #[inline(always)]
    pub fn set_value(self, index: usize, value: Cell) {
        // SAFETY: a slot has as many values as its table is wide.
        unsafe { *self.values.add(index) = value }
    }
}

impl Table {
    pub(super) fn create(
        id: usize,
        heap_start: *mut Cell,
        node_cells: usize,
        (inputs, outputs): (usize, usize),
    ) -> Option<Table> {
        let slot_cells = node_cells.clamp(2, WIDEST);
        let reciprocal = u64::MAX / slot_cells as u64 + 1;
        let (heap_start, pages) = (heap_start as usize, Vec::new());
        (id < TrailedSlot::MOST_TABLES).then(|| {
            let id = id as u16;
            let contents = Contents {
                heap_start,
                slot_cells,
                reciprocal,
                id,
                inputs,
                outputs,
                credit: 4096,
                pages,
            };
            Table(NonNull::from(Box::leak(Box::new(contents))))
        })
    }

    /// # Safety
    ///
    /// No copy of the handle may be used afterwards.
    pub(super) unsafe fn destroy(self) {
        self.free_pages_from(0, |_| true);
        // SAFETY: `create` leaked this box, and the caller vouches that it is the last use.
        drop(unsafe { Box::from_raw(self.0.as_ptr()) });
    }

    #[inline(always)]
    fn contents(&self) -> &Contents {
        // SAFETY: the table lives as long as its machine, and `change` is not running.
        unsafe { self.0.as_ref() }
    }

    #[inline(always)]
    fn change<T>(mut self, change: impl FnOnce(&mut Contents) -> T) -> T {
        // SAFETY: no borrow from `contents` outlives a method of the table, and `change` uses no
        // other handle.
        change(unsafe { self.0.as_mut() })
    }

    pub fn id(self) -> u16 {
        self.contents().id
    }

    /// How many inputs an entry has besides its node.
    pub fn inputs(self) -> usize {
        self.contents().inputs
    }

    /// How many values an entry has: its inputs, and then its outputs.
    pub fn width(self) -> usize {
        self.contents().inputs + self.contents().outputs
    }

    #[inline(always)]
    pub fn has_credit(self) -> bool {
        self.contents().credit > 0
    }

    pub fn add_credit(self, amount: i32) {
        self.change(|it| it.credit = (it.credit + amount).clamp(0, 1 << 20));
    }

    /// The number of an address's slot, and the state of an entry for a node there. For an address
    /// outside the heap it is a slot without a page.
    #[inline(always)]
    pub(super) fn locate(self, address: *mut Cell) -> (usize, u8) {
        let Contents { heap_start, reciprocal, .. } = *self.contents();
        let cell = (address as usize).wrapping_sub(heap_start) / WORD;
        (((cell as u128 * u128::from(reciprocal)) >> 64) as usize, OCCUPIED | (cell as u8 & 7))
    }

    pub(super) fn slot_of(self, node: Cell) -> usize {
        self.locate(node.address()).0
    }

    /// The address of the node that a slot in this state has an entry for.
    #[inline(always)]
    pub(super) fn node_at(self, slot: usize, state: u8) -> *mut Cell {
        let first = slot * self.contents().slot_cells;
        self.start_of(slot).wrapping_add(usize::from(state).wrapping_sub(first) & 7)
    }

    /// The address of the first cell that a slot stands for.
    #[inline(always)]
    pub(super) fn start_of(self, slot: usize) -> *mut Cell {
        let Contents { heap_start, slot_cells, .. } = *self.contents();
        (heap_start + slot * slot_cells * WORD) as *mut Cell
    }

    /// The slot of this number, if its page is there. `width` is the table's, or else the values
    /// must not be used.
    #[inline(always)]
    pub(super) fn slot(self, slot: usize, width: usize) -> Option<TableSlot> {
        let page = *self.contents().pages.get(slot / PAGE_SLOTS)?;
        let index = slot % PAGE_SLOTS;
        let values = page.wrapping_add(PAGE_SLOTS).cast::<Cell>().wrapping_add(index * width);
        (!page.is_null()).then(|| TableSlot { state: page.wrapping_add(index), values })
    }

    /// The entry of a compound term. `width` is the table's, as a constant where it is known.
    #[inline(always)]
    pub fn find(self, node: Cell, width: usize) -> Option<TableSlot> {
        debug_assert_eq!(width, self.width());
        let (slot, state) = self.locate(node.address());
        self.slot(slot, width).filter(|slot| slot.state() & !HAS_ALTERNATIVES == state)
    }

    /// Makes an entry, in place of any other in its slot. Returns false if the slot has no page.
    #[inline(always)]
    pub fn record(
        self,
        registers: &mut Registers,
        node: Cell,
        values: &[Cell],
        has_alternatives: bool,
    ) -> bool {
        debug_assert_eq!(values.len(), self.width());
        let (number, state) = self.locate(node.address());
        let Some(slot) = self.slot(number, values.len()) else { return false };
        if registers.trail_if_room(TrailedSlot::new(self.id(), number).0) {
            slot.set_state(if has_alternatives { state | HAS_ALTERNATIVES } else { state });
            for (index, &value) in values.iter().enumerate() {
                slot.set_value(index, value);
            }
        }
        true
    }

    /// Drops the entry in a slot.
    #[inline(always)]
    pub fn forget(self, slot: usize) {
        if let Some(slot) = self.slot(slot, 0) {
            slot.set_state(0);
        }
    }

    /// Moves an entry to where its node has gone, which is not above where it was. Returns the bytes
    /// of a page that it had to add.
    pub(super) fn move_entry(self, from: TableSlot, address: *mut Cell) -> usize {
        let (width, (number, state)) = (self.width(), self.locate(address));
        let added = self.add_page(number);
        let to = self.slot(number, width).expect("its page was just added");
        let flags = from.state() & HAS_ALTERNATIVES;
        from.set_state(0);
        to.set_state(state | flags);
        (0..width).for_each(|index| to.set_value(index, from.value(index)));
        added
    }

    fn page_words(self) -> usize {
        PAGE_SLOTS / WORD + PAGE_SLOTS * self.width()
    }

    pub(super) fn page_count(self) -> usize {
        self.contents().pages.len()
    }

    /// Makes sure of a slot's page, and returns the bytes that it took.
    #[inline]
    pub(super) fn add_page(self, slot: usize) -> usize {
        if self.slot(slot, 0).is_some() {
            return 0;
        }
        let (index, words) = (slot / PAGE_SLOTS, self.page_words());
        self.change(|it| {
            it.pages.resize(it.pages.len().max(index + 1), std::ptr::null_mut());
            it.pages[index] = Box::into_raw(vec![0u64; words].into_boxed_slice()).cast();
        });
        words * WORD
    }

    /// The states of a page, eight to a word. Empty if the page is absent.
    pub(super) fn states(self, page: usize) -> impl Iterator<Item = u64> {
        let page = self.contents().pages[page].cast::<u64>();
        let words = if page.is_null() { 0 } else { PAGE_SLOTS / WORD };
        // SAFETY: the page starts with so many words, and is not freed while they are read.
        (0..words).map(move |index| u64::from_le(unsafe { *page.add(index) }))
    }

    /// Drops the entries of the eight slots from `first` on, which is a multiple of eight.
    pub(super) fn forget_eight(self, first: usize) {
        if let Some(slot) = self.slot(first, 0) {
            // SAFETY: the eight states lie in the page, in one aligned word.
            unsafe { *slot.state.cast::<u64>() = 0 };
        }
    }

    /// Frees the pages from `first` on that `is_unused` picks, and returns their bytes.
    pub(super) fn free_pages_from(self, first: usize, is_unused: impl Fn(usize) -> bool) -> usize {
        let (words, mut bytes) = (self.page_words(), 0);
        for index in (first..self.page_count()).filter(|&index| is_unused(index)) {
            let page =
                self.change(|it| std::mem::replace(&mut it.pages[index], std::ptr::null_mut()));
            if !page.is_null() {
                // SAFETY: `add_page` made this box of so many words, and nothing refers to it now.
                drop(unsafe {
                    Box::from_raw(std::ptr::slice_from_raw_parts_mut(page.cast::<u64>(), words))
                });
                bytes += words * WORD;
            }
        }
        bytes
    }

    pub(super) fn visit_values(self, visit: &mut impl FnMut(&[Cell])) {
        let first_slots = (0..self.page_count()).filter_map(|page| self.slot(page * PAGE_SLOTS, 0));
        for slot in first_slots {
            // SAFETY: a page has so many values, and any bits are a cell to look at.
            visit(unsafe { std::slice::from_raw_parts(slot.values, PAGE_SLOTS * self.width()) });
        }
    }
}
