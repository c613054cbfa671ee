//! Decides whether a term is in a regular type.
//!
//! A plain depth-first walk does, unless it meets a node again. It then starts over with a table of
//! what it has seen, which ends cycles and keeps sharing and alternatives from multiplying its work.

use std::collections::hash_map::Entry;
use std::ops::Range;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::types::{Case, TypeId, Types};
use crate::engine::memory::{Registers, WORD};
use crate::engine::terms::Tag;
use crate::engine::{Cell, Machine};
use crate::ir::{Kinds, Memory};

/// A node whose arguments are being checked.
#[derive(Clone, Copy)]
struct Node<'a> {
    term: Cell,
    case: &'a Case,
    alternative: usize,
    /// What is left of that alternative.
    waiting: &'a [(u32, TypeId)],
}

enum Look<'a> {
    Settled(bool),
    Inside(Node<'a>),
}

/// What a walk knows of the nodes that it has entered.
trait History {
    /// Whether a node must stay on the path until all its arguments are checked.
    const NEEDS_EXITS: bool;

    fn enter(&mut self, node: &Node) -> Seen;

    fn succeed(&mut self, _: &Node) {}
}

enum Seen {
    Never,
    Before(bool),
    /// This history cannot tell what became of the node.
    Maybe,
}

type Key = (Cell, *const Case);

/// Watches for one node at a time, as Brent's method does, and gives up after more nodes than exist.
struct Glance {
    entered: usize,
    most: usize,
    watched: Option<Key>,
}

impl History for Glance {
    const NEEDS_EXITS: bool = false;

    #[inline(always)]
    fn enter(&mut self, node: &Node) -> Seen {
        const UNWATCHED: usize = 256;
        self.entered += 1;
        if self.entered < UNWATCHED {
            return Seen::Never;
        }
        let key = Some((node.term, &raw const *node.case));
        if key == self.watched || self.entered > self.most {
            return Seen::Maybe;
        }
        if self.entered & (self.entered - 1) == 0 {
            self.watched = key;
        }
        Seen::Never
    }
}

/// A node that is still on the path counts as failed, since a derivation is finite.
#[derive(Default)]
struct Table {
    nodes: FxHashMap<Key, Standing>,
    /// Whether a node has held by another alternative, after others had failed on its account.
    has_misjudged: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Standing {
    Entered,
    TakenForFailed,
    Holds,
}

impl History for &mut Table {
    const NEEDS_EXITS: bool = true;

    fn enter(&mut self, node: &Node) -> Seen {
        match self.nodes.entry((node.term, node.case)) {
            Entry::Occupied(known) if *known.get() == Standing::Holds => Seen::Before(true),
            Entry::Occupied(mut known) => {
                known.insert(Standing::TakenForFailed);
                Seen::Before(false)
            }
            Entry::Vacant(unknown) => {
                unknown.insert(Standing::Entered);
                Seen::Never
            }
        }
    }

    fn succeed(&mut self, node: &Node) {
        let before = self.nodes.insert((node.term, node.case), Standing::Holds);
        self.has_misjudged |= before == Some(Standing::TakenForFailed);
    }
}

struct Walk<'a> {
    types: &'a Types,
    registers: &'a mut Registers,
    /// The nodes whose marks have to be trailed.
    older: Range<*mut Cell>,
    /// All ones to remember, and zero to forget.
    marks: u8,
    steps: u64,
}

impl Machine {
    pub(in crate::engine) fn has_type(&mut self, term: Cell, id: TypeId, memory: Memory) -> bool {
        let most = self.memory.heap_bytes() / WORD + self.code.arena.words();
        let mut walk = Walk {
            types: &self.checks.types,
            older: self.memory.heap_start..self.memory.boundary,
            registers: &mut self.memory,
            marks: if memory == Memory::Remember { u8::MAX } else { 0 },
            steps: 0,
        };
        let verdict = (walk.run(term, id, Glance { entered: 0, most, watched: None }))
            .unwrap_or_else(|| walk.run_with_table(term, id));
        self.checks.steps += walk.steps;
        verdict
    }
}

impl<'a> Walk<'a> {
    #[inline(always)]
    fn look(&mut self, term: Cell, id: TypeId) -> Look<'a> {
        let (term, wanted) = (term.resolved(), &self.types[id]);
        self.steps += 1;
        if wanted.kinds != Kinds::NONE && self.is_of_kind(term, wanted.kinds) {
            return Look::Settled(true);
        }
        if term.tag() == Tag::Boxed {
            return Look::Settled(wanted.boxed.iter().any(|number| number.blob() == term.blob()));
        }
        let (key, cases) = (term.key(), &wanted.cases);
        let case = match cases.len() {
            0..8 => cases.iter().find(|case| case.key == key),
            _ => cases.binary_search_by_key(&key.0, |case| case.key.0).ok().map(|at| &cases[at]),
        };
        let Some(case) = case else { return Look::Settled(false) };
        let mark = case.mark & self.marks;
        match case.alternatives.first() {
            Some(waiting) if mark == 0 || term.header().marks() & mark == 0 => {
                Look::Inside(Node { term, case, alternative: 0, waiting })
            }
            _ => Look::Settled(true),
        }
    }

    #[inline(always)]
    fn is_of_kind(&mut self, term: Cell, kinds: Kinds) -> bool {
        kinds.contains(term.kind())
            || (term.is_compound()
                && kinds.contains(Kinds::GROUND_COMPOUND)
                && self.is_ground(term))
    }

    fn is_ground(&mut self, term: Cell) -> bool {
        !term.any_subterm(|part| {
            self.steps += 1;
            part.is_var()
        })
    }

    /// Each further round starts from more nodes that hold, so the rounds end.
    #[cold]
    fn run_with_table(&mut self, term: Cell, id: TypeId) -> bool {
        let mut table = Table::default();
        loop {
            let holds = self.run(term, id, &mut table).expect("a table settles every node");
            if holds || !std::mem::take(&mut table.has_misjudged) {
                return holds;
            }
            table.nodes.retain(|_, standing| *standing == Standing::Holds);
        }
    }

    /// `None` if the history gives up.
    #[inline(always)]
    fn run<H: History>(&mut self, term: Cell, id: TypeId, mut history: H) -> Option<bool> {
        let mut node = match self.look(term, id) {
            Look::Settled(verdict) => return Some(verdict),
            Look::Inside(node) => node,
        };
        history.enter(&node);
        let mut path = SmallVec::<[Node; 24]>::new();
        loop {
            let Some(&(word, id)) = node.waiting.split_off_first() else {
                self.remember(&node);
                history.succeed(&node);
                let Some(parent) = path.pop() else { return Some(true) };
                node = parent;
                continue;
            };
            let holds = match self.look(node.term.word(word as usize), id) {
                Look::Settled(verdict) => verdict,
                Look::Inside(inner) => match history.enter(&inner) {
                    Seen::Maybe => return None,
                    Seen::Before(verdict) => verdict,
                    Seen::Never => {
                        let is_last = node.waiting.is_empty()
                            && node.alternative + 1 == node.case.alternatives.len();
                        if H::NEEDS_EXITS || !is_last || node.case.mark & self.marks != 0 {
                            path.push(node);
                        }
                        node = inner;
                        continue;
                    }
                },
            };
            if !holds {
                while node.alternative + 1 == node.case.alternatives.len() {
                    let Some(parent) = path.pop() else { return Some(false) };
                    node = parent;
                }
                node.alternative += 1;
                node.waiting = &node.case.alternatives[node.alternative];
            }
        }
    }

    /// A node that is newer than the newest choice point needs no trail entry: backtracking cannot
    /// undo a binding below it without discarding the node too. One outside the heap is ground.
    #[inline(always)]
    fn remember(&mut self, node: &Node) {
        let mark = node.case.mark & self.marks;
        if mark == 0 || node.term.header().marks() & mark != 0 {
            return;
        }
        let (header, place) = (node.term.header(), node.term.address());
        // SAFETY: this is the functor cell of a live term, and only its marks change.
        unsafe { *place = header.with_marks(header.marks() | mark) };
        if self.older.contains(&place) {
            self.registers.push_trail(Cell::reference(place).with_marks(mark).0 as usize);
        }
    }
}
