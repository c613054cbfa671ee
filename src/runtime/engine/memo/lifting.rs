//! Lets a check of an old term outlast the choice points that have nothing to do with that term.
//!
//! In `member(X, Xs), lookup(X, Table)`, each retry would undo what the check of `Table` has just
//! recorded, and the next check would walk it again. But if no binding since a choice point lies
//! within the term, going back there cannot make the entries wrong. They then move down the trail,
//! to before that choice point.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Memo, TrailedSlot};
use crate::runtime::engine::Cell;
use crate::runtime::engine::memory::{Memory, WORD, is_binding, trailed_place};
use crate::runtime::engine::stack::ChoicePoint;

/// A check that has made fewer entries than this is as cheap to repeat.
pub const FEWEST_LIFTED: usize = 8;
/// For each entry, the cells of the terms and the entries of the trail that may be read.
const BUDGET_PER_ENTRY: usize = 128;
/// The most choice points that are looked at.
const MOST_CHOICES: usize = 16;

impl Memo {
    /// Lifts the entries that a check of `terms` has trailed from `start` on. The first term is the
    /// one that it descended into. No choice point may be newer than the check.
    #[inline(never)]
    pub fn lift(&mut self, memory: &mut Memory, start: *mut usize, terms: &[Cell]) {
        let (node, made) = (terms[0].resolved(), memory.trail_since(start).len());
        if made < FEWEST_LIFTED || !node.is_compound() {
            return;
        }
        let (budget, first) =
            (made * BUDGET_PER_ENTRY, memory.trail_since(memory.trail_start).len() - made);
        let position = |choice: &ChoicePoint| {
            (choice.record().trail as usize - memory.trail_start as usize) / WORD
        };
        let is_worth_passing =
            |choice: &ChoicePoint| choice.protects(node) && first - position(choice) <= budget;
        let mut choices: Vec<ChoicePoint> =
            memory.choice.chain().take(MOST_CHOICES).take_while(is_worth_passing).collect();
        let Some(oldest) = choices.last().map(position) else { return };
        let trail = memory.trail_since(memory.trail_start);
        let bindings = (oldest..trail.len())
            .filter(|&at| is_binding(trail[at]))
            .map(|at| (trailed_place(trail[at]), at));
        // A value that the check built may hold a variable that the check bound.
        let values =
            (first..trail.len()).filter_map(|at| self.trailed(trail[at], at)).flat_map(|it| it.1);
        let may_stay =
            |value: &Cell| value.is_compound() && value.address() < choices[0].record().top;
        let terms = terms.iter().copied().chain(values.filter(may_stay));
        let Some(independent_from) = after_bindings_within(terms, &bindings.collect(), budget)
        else {
            return;
        };
        choices.retain(|choice| position(choice) >= independent_from);
        let Some((target, top)) = choices.last().map(|it| (position(it), it.record().top)) else {
            return;
        };

        let new = top..memory.top;
        let trail = memory.trail_mut();
        let is_old = |value: &Cell| !value.is_pointer() || !new.contains(&value.address());
        let outlives = |&at: &usize| {
            self.trailed(trail[at], at)
                .is_some_and(|(node, values)| !new.contains(&node) && values.iter().all(is_old))
        };
        let (lifted, others): (Vec<usize>, Vec<usize>) = (first..trail.len()).partition(outlives);
        let order = lifted.iter().copied().chain(target..first).chain(others);
        let moved = Vec::from_iter(
            (target..).zip(order).map(|(to, from)| self.moved(trail[from], from, to)),
        );
        trail[target..].copy_from_slice(&moved);
        for choice in choices {
            // SAFETY: the choice point exists, and its part of the trail has moved up by so much.
            unsafe { (*choice.record_place()).trail = choice.record().trail.add(lifted.len()) };
        }
        // A guard that is running began after the newest choice point.
        memory.guard_trail = memory.guard_trail.wrapping_add(lifted.len());
    }

    /// The node and the values of the mark or the record that the trail has at a position.
    fn trailed(&self, entry: usize, position: usize) -> Option<(*mut Cell, SmallVec<[Cell; 2]>)> {
        let Some(trailed) = TrailedSlot::of(entry) else {
            return (!is_binding(entry)).then(|| (trailed_place(entry), SmallVec::new()));
        };
        if trailed.id() == 0 {
            let entry = self
                .overflow
                .entries
                .get(trailed.slot())
                .filter(|it| it.position == Some(position))?;
            return Some((entry.node.address(), entry.values.clone()));
        }
        let table = self.tables[trailed.id()];
        let slot = table.slot(trailed.slot(), table.width()).filter(|slot| slot.state() != 0)?;
        Some((
            table.node_at(trailed.slot(), slot.state()),
            (0..table.width()).map(|it| slot.value(it)).collect(),
        ))
    }

    /// An entry of the trail as it has to stand at another position.
    fn moved(&mut self, entry: usize, from: usize, to: usize) -> usize {
        let Some(trailed) = TrailedSlot::of(entry).filter(|it| it.id() == 0) else { return entry };
        match self.overflow.entries.get_mut(trailed.slot()).filter(|it| it.position == Some(from)) {
            Some(overflow) => overflow.position = Some(to),
            None => return TrailedSlot::NOTHING.0,
        }
        entry
    }
}

/// The position on the trail just after the last of these bindings that lies within the terms, or
/// zero if none does. `None` if the terms have more cells than the budget.
fn after_bindings_within(
    terms: impl Iterator<Item = Cell>,
    bindings: &FxHashMap<*mut Cell, usize>,
    budget: usize,
) -> Option<usize> {
    if bindings.is_empty() {
        return Some(0);
    }
    let mut waiting = Vec::from_iter(terms.map(|term| term.resolved().arguments()));
    let (mut after, mut cells) = (0, 0);
    while let Some((first, count)) = waiting.pop() {
        cells += count;
        if cells > budget {
            return None;
        }
        for place in (0..count).map(|index| first.wrapping_add(index)) {
            after = bindings.get(&place).map_or(after, |at| after.max(at + 1));
            // SAFETY: this is an argument of a live term, or a variable that one refers to.
            let cell = unsafe { *place };
            match cell.is_var() {
                true if cell.address() != place => waiting.push((cell.address(), 1)),
                false if cell.is_compound() => waiting.push(cell.arguments()),
                _ => {}
            }
        }
    }
    Some(after)
}
