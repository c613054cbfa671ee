//! Folds several states into one, when a clause has too many paths to follow each apart.

use rustc_hash::FxHashMap;

use super::{Flow, Interpreter};
use crate::base::Route;
use crate::checker::analysis::state::{Range, Reach, Ref, Refs, Shape, State};
use crate::checker::types::TypeId;

const MAX_PATHS: usize = 8;

struct Merge {
    sides: [State; 2],
    merged: State,
    pairs: FxHashMap<[Ref; 2], Ref>,
    /// The same, in the order of their making.
    order: Vec<([Ref; 2], Ref)>,
}

impl Interpreter<'_, '_> {
    pub(super) fn bounded(&mut self, mut flow: Flow) -> Flow {
        while flow.len() > MAX_PATHS {
            // Neighbours come from neighbouring branches, and have the most in common.
            let mut states = std::mem::take(&mut flow).into_iter();
            while let Some(first) = states.next() {
                flow.push(match states.next() {
                    Some(second) => self.merge(first, second),
                    None => first,
                });
            }
        }
        flow
    }

    fn merge(&mut self, first: State, second: State) -> State {
        self.findings.parts_may_leak = true;
        let mut merged = State::default();
        merged.has_choice = first.has_choice || second.has_choice;
        merged.has_cut = first.has_cut && second.has_cut;
        let var_count = first.vars.len().max(second.vars.len());
        let mut merge = Merge {
            sides: [first, second],
            merged,
            pairs: FxHashMap::default(),
            order: Vec::new(),
        };
        for index in 0..var_count {
            let known = [0, 1].map(|side| merge.sides[side].vars.get(index).copied().flatten());
            let var = known.iter().any(Option::is_some).then(|| {
                let pair =
                    [0, 1].map(|i| known[i].unwrap_or_else(|| self.fresh(&mut merge.sides[i])));
                self.merge_terms(&mut merge, pair)
            });
            merge.merged.vars.push(var);
        }
        for index in 0..merge.sides[0].heads.len() {
            let pair = [0, 1].map(|side| merge.sides[side].heads[index]);
            let head = self.merge_terms(&mut merge, pair);
            merge.merged.heads.push(head);
        }
        merge.settle_freeness();
        for side in 0..2 {
            for pending in std::mem::take(&mut merge.sides[side].pending) {
                let term = merge.sides[side].find(pending.term);
                match merge.order.iter().find(|(pair, _)| pair[side] == term) {
                    Some(&(_, term)) => self.postpone(&mut merge.merged, term, pending.exposure),
                    None => self.leak_pending(&mut merge.sides[side], pending, Route::Alias),
                }
            }
        }
        merge.merged
    }

    fn merge_terms(&mut self, merge: &mut Merge, pair: [Ref; 2]) -> Ref {
        let pair = [0, 1].map(|side| merge.sides[side].find(pair[side]));
        if let Some(&known) = merge.pairs.get(&pair) {
            return known;
        }
        self.types.steps += 1;
        let cells = [0, 1].map(|side| *merge.sides[side].cell(pair[side]));
        let term = match cells.map(|cell| cell.shape) {
            [Shape::Free(a), Shape::Free(b)] => merge.merged.add(Shape::Free(a.max(b))),
            [Shape::Struct(f, these), Shape::Struct(g, those)] if f == g => {
                let children = merge.sides[0].children(these).into_iter();
                let children = children.zip(merge.sides[1].children(those));
                let args: Refs = children.map(|(a, b)| self.merge_terms(merge, [a, b])).collect();
                merge.merged.structure(f, &args)
            }
            shapes => {
                let [a, b] =
                    [0, 1].map(|side| self.lasting_type(&mut merge.sides[side], pair[side]));
                let [a_range, b_range] = shapes.map(|shape| match shape {
                    Shape::Leaf(ty, range) => range.meet(self.range_of(ty)),
                    Shape::Struct(..) => Range::EMPTY,
                    Shape::Free(_) | Shape::Link(_) => Range::ALL,
                });
                let ty = self.join(a, b);
                merge.merged.add(Shape::Leaf(ty, a_range.join(b_range)))
            }
        };
        merge.merged.cell_mut(term).facts = cells[0].facts.common(cells[1].facts);
        merge.pairs.insert(pair, term);
        merge.order.push((pair, term));
        term
    }
}

impl Merge {
    /// A variable that went into a leaf is exposed, and one that went into two cells is lost.
    fn settle_freeness(&mut self) {
        for &(pair, term) in &self.order {
            let Shape::Free(mut reach) = self.merged.shape(term) else { continue };
            let mut is_split = false;
            for side in 0..2 {
                is_split |= self.order.iter().any(|(p, t)| *t != term && p[side] == pair[side]);
                reach = reach.max(match self.sides[side].shape(pair[side]) {
                    Shape::Free(reach) => reach,
                    _ => Reach::Private,
                });
            }
            let lost = Shape::Leaf(TypeId::ANY, Range::ALL);
            self.merged.set(term, if is_split { lost } else { Shape::Free(reach) });
        }
    }
}
