//! The steps of `findall/3`. Answers grow as a stored list, which is loaded once at the end.

use crate::runtime::engine::memory::{WORD, exhausted};
use crate::runtime::engine::stack::ChoicePoint;
use crate::runtime::engine::terms::{Tag, offset};
use crate::runtime::engine::{Cell, Machine, Result};

/// A buffer that is no larger than this is kept for the next call.
const LARGEST_SPARE: usize = 1 << 16;

/// The answers of one running `findall/3`.
struct Bag {
    /// The newest choice point when the call began.
    level: ChoicePoint,
    block: Vec<Cell>,
    /// The cell of the block where the list goes on.
    tail: usize,
}

#[derive(Default)]
pub struct Bags {
    open: Vec<Bag>,
    spare: Vec<Cell>,
    cells: usize,
}

impl Bags {
    pub fn bytes(&self) -> usize {
        self.cells * WORD
    }

    pub fn blocks(&self) -> impl Iterator<Item = &[Cell]> {
        self.open.iter().map(|bag| &bag.block[..])
    }

    /// Drops the calls that began at this choice point or a newer one.
    pub fn discard_from(&mut self, level: ChoicePoint) {
        while let Some(bag) = self.open.pop_if(|bag| bag.level >= level) {
            self.cells -= bag.block.len();
        }
    }
}

/// Starts a `findall/3`. The argument is its result, which must be a list or a partial list.
pub fn open(machine: &mut Machine, args: &[Cell]) -> Result<bool> {
    machine.expect_partial_list(args[0])?;
    let bags = &mut machine.control.bags;
    let mut block = std::mem::take(&mut bags.spare);
    block.push(Cell::NIL);
    bags.cells += 1;
    bags.open.push(Bag { level: machine.memory.choice, block, tail: 0 });
    Ok(true)
}

/// Adds a copy of the argument to the answers of the innermost `findall/3`.
pub fn add(machine: &mut Machine, args: &[Cell]) -> Result<bool> {
    let bags = &mut machine.control.bags;
    let bag = bags.open.last_mut().expect("a bag is open");
    let head = bag.block.len();
    // SAFETY: it goes into the block.
    bag.block[bag.tail] = unsafe { offset(Tag::List, head) };
    bag.block.extend([args[0], Cell::NIL]);
    bag.tail = head + 1;
    if args[0].is_pointer() {
        machine.copier.copy(args, &mut bag.block, head, None);
    }
    bags.cells += bag.block.len() - head;
    if bags.bytes() > machine.memory.limit {
        exhausted();
    }
    Ok(true)
}

/// Ends the innermost `findall/3`. The arguments are the list of answers and its tail.
pub fn close(machine: &mut Machine, args: &[Cell]) -> Result<bool> {
    let Bag { mut block, tail, .. } = machine.control.bags.open.pop().expect("a bag is open");
    machine.control.bags.cells -= block.len();
    // SAFETY: `add` has laid out each list cell, and the copier each answer.
    let loaded = unsafe { machine.load_block(&block) };
    // SAFETY: the block was just copied there, and nothing refers to it yet.
    unsafe { *loaded.address().add(tail) = args[1] };
    if block.capacity() <= LARGEST_SPARE {
        block.clear();
        machine.control.bags.spare = block;
    }
    Ok(machine.unify(args[0], loaded.word(0)))
}
