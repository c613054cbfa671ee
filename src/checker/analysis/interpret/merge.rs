//! The join of abstract states, for a clause with too many paths to keep apart.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::{Interpreter, Paths};
use crate::base::Route;
use crate::base::ir::Var;
use crate::checker::analysis::state::{
    AbstractState, CellId, CellIds, Interval, Sharing, TermShape,
};
use crate::checker::types::TypeId;

/// The most paths on which a goal is analysed.
const MAX_PATHS: usize = 8;
/// The most paths that a control construct takes from one inside it. Each level of a nest goes
/// through those of the level below.
const MAX_NESTED_PATHS: usize = 64;

/// The join of two abstract states, while it is being built.
struct StateJoin {
    sides: [AbstractState; 2],
    merged: AbstractState,
    /// For each pair of cells, one from each side, their cell in `merged`.
    pairs: FxHashMap<[CellId; 2], CellId>,
    /// The entries of `pairs`, in the order in which they were made.
    order: Vec<([CellId; 2], CellId)>,
}

impl Interpreter<'_, '_> {
    /// Joins paths in pairs until at most `MAX_PATHS` are left.
    pub(super) fn limit_paths(&mut self, paths: Paths) -> Paths {
        self.merge_down_to(paths, MAX_PATHS)
    }

    /// Joins the paths out of a goal that stands inside a control construct, if they are very many.
    pub(super) fn limit_nested_paths(&mut self, paths: Paths) -> Paths {
        self.merge_down_to(paths, MAX_NESTED_PATHS)
    }

    fn merge_down_to(&mut self, mut paths: Paths, limit: usize) -> Paths {
        while paths.len() > limit {
            if self.is_exhausted() {
                return Paths::new();
            }
            // Neighbours come from neighbouring branches, and have the most in common.
            let mut states = std::mem::take(&mut paths).into_iter();
            while let Some(first) = states.next() {
                paths.push(match states.next() {
                    Some(second) => self.merge(first, second),
                    None => first,
                });
            }
        }
        paths
    }

    fn merge(&mut self, first: AbstractState, second: AbstractState) -> AbstractState {
        self.findings.subterms_may_leak = true;
        let mut merged = AbstractState::default();
        merged.has_choice = first.has_choice || second.has_choice;
        merged.has_cut = first.has_cut && second.has_cut;
        merged.vars = first.vars.emptied();
        let vars: BTreeSet<Var> = first.vars.keys().chain(second.vars.keys()).collect();
        let mut merge = StateJoin {
            sides: [first, second],
            merged,
            pairs: FxHashMap::default(),
            order: Vec::new(),
        };
        for var in vars {
            let pair = merge.sides.each_mut();
            let pair = pair.map(|side| side.vars.get(var).unwrap_or_else(|| self.fresh(side)));
            let term = self.merge_terms(&mut merge, pair);
            merge.merged.vars.insert(var, term);
        }
        for index in 0..merge.sides[0].heads.len() {
            let pair = [0, 1].map(|side| merge.sides[side].heads[index]);
            let head = self.merge_terms(&mut merge, pair);
            merge.merged.heads.push(head);
        }
        merge.correct_freeness();
        for side in 0..2 {
            for pending in std::mem::take(&mut merge.sides[side].pending) {
                let term = merge.sides[side].find(pending.term);
                match merge.order.iter().find(|(pair, _)| pair[side] == term) {
                    Some(&(_, term)) => self.add_pending(&mut merge.merged, term, pending.exposure),
                    None => self.leak_pending(&mut merge.sides[side], pending, Route::Alias),
                }
            }
        }
        merge.merged
    }

    fn merge_terms(&mut self, merge: &mut StateJoin, pair: [CellId; 2]) -> CellId {
        let pair = [0, 1].map(|side| merge.sides[side].find(pair[side]));
        if let Some(&known) = merge.pairs.get(&pair) {
            return known;
        }
        self.types.charge(1);
        let cells = [0, 1].map(|side| *merge.sides[side].cell(pair[side]));
        let term = match cells.map(|cell| cell.shape) {
            [TermShape::Free(a), TermShape::Free(b)] => merge.merged.add(TermShape::Free(a.max(b))),
            [TermShape::Struct(f, these), TermShape::Struct(g, those)] if f == g => {
                let children = merge.sides[0].children(these).into_iter();
                let children = children.zip(merge.sides[1].children(those));
                let args: CellIds =
                    children.map(|(a, b)| self.merge_terms(merge, [a, b])).collect();
                merge.merged.structure(f, &args)
            }
            shapes => {
                let [a, b] =
                    [0, 1].map(|side| self.detached_type(&mut merge.sides[side], pair[side]));
                let [a_interval, b_interval] = shapes.map(|shape| match shape {
                    TermShape::Leaf(ty, interval) => interval.meet(self.interval_of(ty)),
                    TermShape::Struct(..) => Interval::EMPTY,
                    TermShape::Free(_) | TermShape::Link(_) => Interval::ALL,
                });
                let ty = self.join(a, b);
                merge.merged.add(TermShape::Leaf(ty, a_interval.join(b_interval)))
            }
        };
        merge.merged.cell_mut(term).properties = cells[0].properties.common(cells[1].properties);
        merge.pairs.insert(pair, term);
        merge.order.push((pair, term));
        term
    }
}

impl StateJoin {
    /// Weakens what the join says of unbound variables. One that also went into a leaf is exposed.
    /// One that went into two cells is no longer known to be unbound, as binding either may bind
    /// the other.
    fn correct_freeness(&mut self) {
        let mut uses: FxHashMap<(usize, CellId), u32> = FxHashMap::default();
        for (pair, _) in &self.order {
            (0..2).for_each(|side| *uses.entry((side, pair[side])).or_default() += 1);
        }
        for &(pair, term) in &self.order {
            let TermShape::Free(mut sharing) = self.merged.shape(term) else { continue };
            let mut is_split = false;
            for side in 0..2 {
                is_split |= uses[&(side, pair[side])] > 1;
                sharing = sharing.max(match self.sides[side].shape(pair[side]) {
                    TermShape::Free(sharing) => sharing,
                    _ => Sharing::Private,
                });
            }
            let lost = TermShape::Leaf(TypeId::ANY, Interval::ALL);
            self.merged.set(term, if is_split { lost } else { TermShape::Free(sharing) });
        }
    }
}
