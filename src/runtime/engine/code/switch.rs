//! Instructions that choose among clauses. Their targets are compiled when first taken.

use super::{Arena, Cpu, Flow, Instruction, Link, Pc};
use crate::runtime::engine::Cell;
use crate::runtime::engine::memory::Reg;
use crate::runtime::engine::terms::Tag;

impl Cpu {
    /// Resolves a register in place, which [`super::unify::Unpack`] relies on.
    #[inline(always)]
    pub(super) fn resolve(&mut self, reg: Reg) -> Cell {
        let mut term = self.get(reg);
        if term.is_var() {
            term = term.resolved();
            self.set(reg, term);
        }
        term
    }
}

/// Sets a register to a word of a compound term.
#[derive(Clone, Copy)]
pub struct Field {
    pub term: Reg,
    pub word: u32,
    pub to: Reg,
}

impl Instruction for Field {
    #[inline(always)]
    fn fast(&self, cpu: &mut Cpu) -> Flow {
        cpu.set(self.to, cpu.get(self.term).resolved().word(self.word as usize));
        Flow::Next
    }
}

/// Chooses among a list cell, `[]`, a variable and any other term.
#[derive(Clone, Copy)]
pub struct SwitchList {
    pub term: Reg,
    pub cons: Pc,
    pub nil: Pc,
    pub unbound: Pc,
    pub other: Pc,
}

impl Instruction for SwitchList {
    #[inline(always)]
    fn fast(&self, cpu: &mut Cpu) -> Flow {
        if cpu.get(self.term).tag() == Tag::List {
            return Flow::Jump(self.cons);
        }
        Flow::Jump(match cpu.resolve(self.term) {
            term if term.tag() == Tag::List => self.cons,
            Cell::NIL => self.nil,
            term if term.is_var() => self.unbound,
            _ => self.other,
        })
    }
}

/// The key of a term that is not a variable. Boxed numbers are never keys.
#[inline(always)]
pub(super) fn key(term: Cell) -> Cell {
    if term.tag() == Tag::Struct {
        term.header().unmarked()
    } else if term.tag() == Tag::List {
        Cell::CONS
    } else {
        term
    }
}

/// Compares the key of a term with each of a few.
#[derive(Clone, Copy)]
pub struct SwitchFew<const N: usize> {
    pub term: Reg,
    pub cases: [(Cell, Pc); N],
    pub unbound: Pc,
    pub other: Pc,
}

impl<const N: usize> Instruction for SwitchFew<N> {
    #[inline(always)]
    fn fast(&self, cpu: &mut Cpu) -> Flow {
        let term = cpu.resolve(self.term);
        let key = key(term);
        for case in &self.cases {
            if case.0 == key {
                return Flow::Jump(case.1);
            }
        }
        Flow::Jump(if term.is_var() { self.unbound } else { self.other })
    }
}

/// Looks the key of a term up in a hash table with open addressing, whose size is a power of two.
#[derive(Clone, Copy)]
pub struct SwitchMany {
    pub term: Reg,
    table: *const (Cell, Pc),
    mask: usize,
    pub unbound: Pc,
    pub other: Pc,
}

impl SwitchMany {
    /// The key of an empty entry. No term has it, since boxed numbers are never keys.
    const VACANT: Cell = Cell::FLOAT_BLOB;

    /// A switch whose targets lead nowhere yet, and the link of each key's target.
    pub fn new(arena: &mut Arena, term: Reg, keys: &[Cell]) -> (SwitchMany, Vec<Link>) {
        let size = (keys.len() * 3).next_power_of_two();
        let mut entries = vec![(SwitchMany::VACANT, Pc::STOP); size];
        let mut places = Vec::new();
        for &key in keys {
            let mut probes = (SwitchMany::hash(key)..).map(|index| index & (size - 1));
            let place =
                probes.find(|&at| entries[at].0 == SwitchMany::VACANT).expect("there is room");
            entries[place].0 = key;
            places.push(place);
        }
        let table = arena.allocate(&entries).as_ptr();
        // SAFETY: each place is an index of the table.
        let links = places.into_iter().map(|place| Link(unsafe { &raw mut (*table.add(place)).1 }));
        (
            SwitchMany { term, table, mask: size - 1, unbound: Pc::STOP, other: Pc::STOP },
            links.collect(),
        )
    }

    #[inline(always)]
    fn hash(key: Cell) -> usize {
        (key.bits().wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 40) as usize
    }
}

impl Instruction for SwitchMany {
    #[inline(always)]
    fn fast(&self, cpu: &mut Cpu) -> Flow {
        let term = cpu.resolve(self.term);
        if term.is_var() {
            return Flow::Jump(self.unbound);
        }
        let key = key(term);
        let mut index = SwitchMany::hash(key);
        loop {
            // SAFETY: the table has `mask + 1` entries.
            let (found, target) = unsafe { *self.table.add(index & self.mask) };
            if found == key {
                return Flow::Jump(target);
            }
            if found == SwitchMany::VACANT {
                return Flow::Jump(self.other);
            }
            index += 1;
        }
    }
}

/// Chooses by the order of two small integers.
#[derive(Clone, Copy)]
pub struct SwitchOrder {
    pub left: Reg,
    pub right: Reg,
    pub less: Pc,
    pub equal: Pc,
    pub greater: Pc,
    pub other: Pc,
}

impl Instruction for SwitchOrder {
    #[inline(always)]
    fn fast(&self, cpu: &mut Cpu) -> Flow {
        let Some((left, right)) = cpu.small_pair(self.left, self.right) else {
            return Flow::Jump(self.other);
        };
        Flow::Jump(if left < right {
            self.less
        } else if left > right {
            self.greater
        } else {
            self.equal
        })
    }
}
