//! Decides whether a term is in a regular type.
//!
//! A plain depth-first walk does, unless it meets a node again. It then starts over with a table of
//! what it has seen, which ends cycles and keeps sharing and alternatives from multiplying its work.
//! The plain walk has a quick form, which follows the shortcuts as far as they lead.

use smallvec::SmallVec;

use super::Checks;
use super::history::{Glance, History, Key, Seen, Table};
use super::shortcuts::{Glimpse, Shortcut, Slot, Visible};
use super::types::{Case, TypeId, Types};
use crate::base::ir::Kinds;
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
    /// What is left of that alternative.
    waiting: &'a [(u32, TypeId)],
}

impl Node<'_> {
    #[inline(always)]
    fn key(&self) -> Key {
        (self.term, std::ptr::from_ref(self.case).cast())
    }
}

enum Look<'a> {
    Settled(bool),
    Inside(Node<'a>),
}

struct Walk<'a> {
    types: &'a Types,
    registers: &'a mut Registers,
    visible: Visible,
    /// The nodes that the quick walk marks once all below them holds.
    unmarked: &'a mut Vec<(Cell, u8)>,
    steps: u64,
}

impl Machine {
    pub(in crate::runtime::engine) fn has_type(
        &mut self,
        term: Cell,
        wanted: &Shortcut,
        visible: Visible,
    ) -> bool {
        let most = self.memory.heap_bytes() / WORD + self.code.arena.words();
        let mut glance = Glance::new(most);
        let Checks { types, unmarked, .. } = &mut self.checks;
        unmarked.clear();
        let mut walk = Walk { types, registers: &mut self.memory, visible, unmarked, steps: 0 };
        let term = term.resolved();
        let verdict = match wanted.glimpse(term, visible) {
            Glimpse::Inside(slot) => {
                walk.steps += 1;
                walk.run_quickly(term, slot, &mut glance, DEEPEST_QUICK)
            }
            _ => walk.run(term, wanted.id, &mut glance),
        };
        let verdict = verdict.unwrap_or_else(|| walk.run_with_table(term, wanted.id));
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
            _ => cases
                .binary_search_by_key(&key.bits(), |case| case.key.bits())
                .ok()
                .map(|at| &cases[at]),
        };
        let Some(case) = case else { return Look::Settled(false) };
        let mark = case.mark & self.visible.marks();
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
            if holds || !table.starts_over() {
                return holds;
            }
        }
    }

    /// Checks the arguments of a node. `None` if the glance gives up. It goes down into the last
    /// unsettled one in a loop, as an update of a marked structure leaves just one on each level.
    fn run_quickly(
        &mut self,
        term: Cell,
        slot: &Slot,
        glance: &mut Glance,
        depth: u32,
    ) -> Option<bool> {
        let (visible, above) = (self.visible, self.unmarked.len());
        let mut next = Some((term, slot));
        while let Some((term, slot)) = next.take() {
            if let Seen::Maybe = glance.enter((term, std::ptr::from_ref(slot).cast())) {
                return None;
            }
            if slot.mark(visible) != 0 {
                self.unmarked.push((term, slot.mark(visible)));
            }
            self.steps += slot.arguments.len() as u64;
            for argument in &*slot.arguments {
                let part = term.word(argument.word as usize).resolved();
                let holds = match argument.wanted.glimpse(part, visible) {
                    Glimpse::Holds => continue,
                    Glimpse::Inside(inner) if next.is_none() || depth > 0 => {
                        let Some((term, slot)) = next.replace((part, inner)) else { continue };
                        self.run_quickly(term, slot, glance, depth - 1)?
                    }
                    _ => {
                        // The full walk counts this argument itself.
                        self.steps -= 1;
                        self.run(part, argument.wanted.id, glance)?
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

    /// `None` if the history gives up.
    #[inline(never)]
    fn run<H: History>(&mut self, term: Cell, id: TypeId, history: &mut H) -> Option<bool> {
        let mut node = match self.look(term, id) {
            Look::Settled(verdict) => return Some(verdict),
            Look::Inside(node) => node,
        };
        if let Seen::Maybe = history.enter(node.key()) {
            return None;
        }
        let mut path = SmallVec::<[Node; 24]>::new();
        loop {
            let Some(&(word, id)) = node.waiting.split_off_first() else {
                self.registers.remember(node.term, node.case.mark & self.visible.marks());
                history.succeed(node.key());
                let Some(parent) = path.pop() else { return Some(true) };
                node = parent;
                continue;
            };
            let holds = match self.look(node.term.word(word as usize), id) {
                Look::Settled(verdict) => verdict,
                Look::Inside(inner) => match history.enter(inner.key()) {
                    Seen::Maybe => return None,
                    Seen::Before(verdict) => verdict,
                    Seen::Never => {
                        let is_last = node.waiting.is_empty()
                            && node.alternative + 1 == node.case.alternatives.len();
                        if H::NEEDS_EXITS || !is_last || node.case.mark & self.visible.marks() != 0
                        {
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
