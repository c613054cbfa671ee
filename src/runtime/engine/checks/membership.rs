//! Decides whether a term is in a regular type.
//!
//! A plain depth-first walk does, unless it meets a node again. It then starts over with a table of
//! what it has seen, which ends cycles and keeps sharing and alternatives from multiplying its
//! work. The plain walk has a quick form, which follows the shortcuts as far as they lead.

use smallvec::SmallVec;

use super::Checks;
use super::history::{CycleDetector, History, NodeKey, NodeTable, Seen};
use super::shortcuts::{Lookup, MarkMask, Shortcut, ShortcutEntry};
use super::types::{Case, TypeId, Types};
use crate::base::ir::Kinds;
use crate::runtime::engine::memo::{DENSE_RUN, FEWEST_LIFTED, Memo, Table, is_recorded_at};
use crate::runtime::engine::memory::{Registers, WORD};
use crate::runtime::engine::terms::Tag;
use crate::runtime::engine::{Cell, Machine};

/// The quick walk recurses, and so leaves deeper terms to the full one.
const DEEPEST_QUICK: u32 = 128;

/// A node whose arguments are being checked.
#[derive(Clone, Copy)]
struct Node<'a> {
    term: Cell,
    case: &'a Case,
    alternative: usize,
    /// The arguments of the current alternative that are still to check.
    waiting: &'a [(u32, TypeId)],
}

impl Node<'_> {
    #[inline(always)]
    fn key(&self) -> NodeKey {
        (self.term, std::ptr::from_ref(self.case).cast())
    }
}

enum NodeCheck<'a> {
    Decided(bool),
    Descend(Node<'a>),
}

struct Walk<'a> {
    types: &'a Types,
    registers: &'a mut Registers,
    mask: MarkMask,
    /// The nodes that the quick walk marks once all below them holds.
    unmarked: &'a mut Vec<(Cell, u8)>,
    memo: &'a mut Memo,
    /// The nodes that go into their tables if the whole term passes.
    unrecorded: &'a mut Vec<(Cell, Table)>,
    /// Whether the walk has stopped at a node that is in a table.
    has_stopped: bool,
    steps: u64,
}

impl Machine {
    pub(in crate::runtime::engine) fn has_type(
        &mut self,
        term: Cell,
        wanted: &Shortcut,
        mask: MarkMask,
    ) -> bool {
        let most = self.memory.heap_bytes() / WORD + self.code.arena.words();
        let mut detector = CycleDetector::new(most);
        let Checks { types, unmarked, memo, unrecorded, .. } = &mut self.checks;
        unmarked.clear();
        unrecorded.clear();
        let (start, registers) = (self.memory.trail, &mut self.memory);
        let mut walk = Walk {
            types,
            registers,
            mask,
            unmarked,
            memo,
            unrecorded,
            has_stopped: false,
            steps: 0,
        };
        let term = term.resolved();
        let verdict = match wanted.look_up(term, mask) {
            Lookup::Descend(entry) => {
                walk.steps += 1;
                walk.run_quickly(term, entry, &mut detector, DEEPEST_QUICK)
            }
            _ => walk.run(term, wanted.id, &mut detector),
        };
        let verdict = verdict.unwrap_or_else(|| walk.run_with_table(term, wanted.id));
        if verdict && !walk.unrecorded.is_empty() {
            walk.memo.record_walk(walk.registers, walk.unrecorded, walk.has_stopped);
        }
        self.checks.steps += walk.steps;
        if self.memory.trail >= start.wrapping_add(FEWEST_LIFTED)
            && term.address() < self.memory.boundary
        {
            self.checks.memo.lift(&mut self.memory, start, &[term]);
        }
        verdict
    }
}

impl<'a> Walk<'a> {
    #[inline(always)]
    fn check_node(&mut self, term: Cell, id: TypeId) -> NodeCheck<'a> {
        let (term, wanted) = (term.resolved(), &self.types[id]);
        self.steps += 1;
        if wanted.kinds != Kinds::NONE && self.is_of_kind(term, wanted.kinds) {
            return NodeCheck::Decided(true);
        }
        if term.tag() == Tag::Boxed {
            return NodeCheck::Decided(
                wanted.boxed.iter().any(|number| number.blob() == term.blob()),
            );
        }
        let (key, cases) = (term.key(), &wanted.cases);
        let case = match cases.len() {
            0..8 => cases.iter().find(|case| case.key == key),
            _ => cases
                .binary_search_by_key(&key.bits(), |case| case.key.bits())
                .ok()
                .map(|at| &cases[at]),
        };
        let Some(case) = case else { return NodeCheck::Decided(false) };
        let mark = case.mark & self.mask.marks();
        match case.alternatives.first() {
            Some(_) if self.table(case).is_some_and(|table| self.stops_at(table, term)) => {
                NodeCheck::Decided(true)
            }
            Some(waiting) if mark == 0 || term.header().marks() & mark == 0 => {
                NodeCheck::Descend(Node { term, case, alternative: 0, waiting })
            }
            _ => NodeCheck::Decided(true),
        }
    }

    #[inline(always)]
    fn is_of_kind(&mut self, term: Cell, kinds: Kinds) -> bool {
        kinds.contains(term.kind())
            || (term.is_compound()
                && kinds.contains(Kinds::GROUND_COMPOUND)
                && self.is_ground(term))
    }

    #[inline(always)]
    fn table(&self, case: &Case) -> Option<Table> {
        case.table.filter(|_| self.mask.remembers())
    }

    /// Whether a node is in a table.
    #[inline(always)]
    fn stops_at(&mut self, table: Table, node: Cell) -> bool {
        let is_recorded = self.memo.contains(self.registers, table, node);
        self.has_stopped |= is_recorded;
        is_recorded
    }

    fn is_ground(&mut self, term: Cell) -> bool {
        if self.mask.remembers() {
            return self.memo.is_ground(self.registers, term, &mut self.steps);
        }
        !term.any_subterm(|part| {
            self.steps += 1;
            part.is_var()
        })
    }

    /// Checks with an exact history, in as many rounds as that needs. Each starts from more nodes
    /// that hold, so the rounds end.
    #[cold]
    fn run_with_table(&mut self, term: Cell, id: TypeId) -> bool {
        // The quick walk notes a node before it knows that the node holds.
        self.unrecorded.clear();
        let mut table = NodeTable::default();
        loop {
            let holds = self.run(term, id, &mut table).expect("a table settles every node");
            if holds || !table.needs_another_round() {
                return holds;
            }
        }
    }

    /// Checks the arguments of a node by the shortcuts. `None` if the cycle detector gives up. It
    /// goes down into the last undecided argument in a loop, since an update of a marked structure
    /// leaves just one on each level.
    fn run_quickly(
        &mut self,
        term: Cell,
        entry: &ShortcutEntry,
        detector: &mut CycleDetector,
        depth: u32,
    ) -> Option<bool> {
        let (mask, above) = (self.mask, self.unmarked.len());
        let (mut next, mut run) = (Some((term, entry)), 0);
        while let Some((term, entry)) = next.take() {
            if let Some(table) = entry.table(mask) {
                if self.stops_at(table, term) {
                    break;
                }
                run += 1;
                if is_recorded_at(run) {
                    self.unrecorded.push((term, table));
                }
            }
            if let Seen::Maybe = detector.enter((term, std::ptr::from_ref(entry).cast())) {
                return None;
            }
            if entry.mark(mask) != 0 {
                self.unmarked.push((term, entry.mark(mask)));
            }
            self.steps += entry.arguments.len() as u64;
            for argument in &*entry.arguments {
                let part = term.word(argument.word as usize).resolved();
                let holds = match argument.wanted.look_up(part, mask) {
                    Lookup::Holds => continue,
                    Lookup::Descend(inner) if next.is_none() || depth > 0 => {
                        let Some((term, entry)) = next.replace((part, inner)) else { continue };
                        self.run_quickly(term, entry, detector, depth - 1)?
                    }
                    _ => {
                        // The full walk counts this argument itself.
                        self.steps -= 1;
                        self.run(part, argument.wanted.id, detector)?
                    }
                };
                if !holds {
                    return Some(false);
                }
            }
        }
        for &(term, mark) in &self.unmarked[above..] {
            self.registers.remember(term, mark);
        }
        self.unmarked.truncate(above);
        Some(true)
    }

    /// The full walk: whether a term is in a type. `None` if the history gives up.
    #[inline(never)]
    fn run<H: History>(&mut self, term: Cell, id: TypeId, history: &mut H) -> Option<bool> {
        let mut node = match self.check_node(term, id) {
            NodeCheck::Decided(verdict) => return Some(verdict),
            NodeCheck::Descend(node) => node,
        };
        if let Seen::Maybe = history.enter(node.key()) {
            return None;
        }
        let (mut path, mut entered) = (SmallVec::<[Node; 24]>::new(), 0);
        loop {
            let Some(&(word, id)) = node.waiting.split_off_first() else {
                self.registers.remember(node.term, node.case.mark & self.mask.marks());
                self.unrecorded.extend(self.table(node.case).map(|table| (node.term, table)));
                history.succeed(node.key());
                let Some(parent) = path.pop() else { return Some(true) };
                node = parent;
                continue;
            };
            let holds = match self.check_node(node.term.word(word as usize), id) {
                NodeCheck::Decided(verdict) => verdict,
                NodeCheck::Descend(inner) => match history.enter(inner.key()) {
                    Seen::Maybe => return None,
                    Seen::Before(verdict) => verdict,
                    Seen::Never => {
                        entered += 1;
                        let is_last = node.waiting.is_empty()
                            && node.alternative + 1 == node.case.alternatives.len();
                        let is_remembered = node.case.mark & self.mask.marks() != 0
                            || self.table(node.case).is_some()
                                && (path.len() < DENSE_RUN || is_recorded_at(entered));
                        if H::NEEDS_EXITS || !is_last || is_remembered {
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
}
