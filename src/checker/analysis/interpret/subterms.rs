//! Tracks whether a client can get hold of a hidden subterm of a hidden term on its own.
//!
//! A regular type describes subterms too, but a property such as "the root is black" does not. Such
//! a property can be shallow only if every term that a client holds on its own has it. So a *hole*,
//! a variable in which a subterm is yet to be built, must never be within a client's reach.
//! Whatever might put one there sets `subterms_may_leak`, and all non-regular properties stay deep.

use rustc_hash::FxHashMap;

use super::Interpreter;
use crate::checker::analysis::state::{AbstractState, CellId, Sharing, TermShape};
use crate::checker::types::{FunctorId, TypeId, Types};

/// The arguments of the module's hidden functors that, by the declared types, hold hidden terms.
pub struct SubtermPositions(FxHashMap<(FunctorId, usize), TypeId>);

impl SubtermPositions {
    pub fn of(types: &mut Types) -> SubtermPositions {
        let declared: Vec<TypeId> = types.declared().map(|(id, _)| id).collect();
        let mut positions = FxHashMap::default();
        for id in declared {
            for rule in types.node(id).rules.iter() {
                for (position, &arg) in rule.args.iter().enumerate() {
                    if types.is_own(rule.functor) && types.content(arg).own {
                        let all = positions.entry((rule.functor, position)).or_insert(arg);
                        *all = types.union(*all, arg);
                    }
                }
            }
        }
        SubtermPositions(positions)
    }

    /// The union of the types declared for this argument of the functor, if it can hold a hidden
    /// term.
    pub fn get(&self, functor: FunctorId, position: usize) -> Option<TypeId> {
        self.0.get(&(functor, position)).copied()
    }
}

impl Interpreter<'_, '_> {
    fn tracks_subterms(&self) -> bool {
        self.subterm_positions.is_some() && !self.context.is_replay
    }

    /// Whether the term may be, or become, a hidden term that no rule describes. A leaf that admits
    /// such a term deeper inside counts too, unless it has rules for hidden functors.
    pub(super) fn is_hole(&self, state: &AbstractState, term: CellId) -> bool {
        match state.shape(term) {
            TermShape::Leaf(ty, _) => {
                let content = self.types.content(ty);
                self.types.kinds(ty).intersects(crate::base::ir::Kinds::COMPOUND)
                    || content.open && !content.own
            }
            TermShape::Free(_) => true,
            TermShape::Struct(..) | TermShape::Link(_) => false,
        }
    }

    /// Marks those arguments of a new structure that stand where hidden subterms do.
    pub(super) fn mark_subterms(
        &mut self,
        state: &mut AbstractState,
        functor: FunctorId,
        args: &[CellId],
    ) {
        for (position, &arg) in args.iter().enumerate() {
            if self
                .subterm_positions
                .as_ref()
                .is_some_and(|parts| parts.get(functor, position).is_some())
            {
                self.mark_subterm(state, arg);
            }
        }
    }

    fn mark_subterm(&mut self, state: &mut AbstractState, term: CellId) {
        if !self.tracks_subterms() || state.cell(term).is_subterm {
            return;
        }
        state.cell_mut(term).is_subterm = true;
        match state.shape(term) {
            TermShape::Free(Sharing::Private) => {}
            TermShape::Struct(functor, arguments) if !self.types.is_own(functor) => {
                state.children(arguments).into_iter().for_each(|arg| self.mark_subterm(state, arg));
            }
            _ => self.findings.subterms_may_leak |= self.is_hole(state, term),
        }
    }

    /// Call before unifying two terms. If one is a hole for a hidden subterm, the other is marked
    /// too, which sets `subterms_may_leak` if it is a hole that others may hold.
    pub(super) fn propagate_subterm_marks(
        &mut self,
        state: &mut AbstractState,
        left: CellId,
        right: CellId,
    ) {
        if !self.tracks_subterms() {
            return;
        }
        for (part, other) in [(left, right), (right, left)] {
            if state.cell(part).is_subterm && self.is_hole(state, part) {
                self.mark_subterm(state, other);
            }
        }
    }

    /// Records that the term's cells will no longer be followed one by one. A hole for a hidden
    /// subterm among them may then leak.
    pub(super) fn untrack_subterms(&mut self, state: &AbstractState, term: CellId) {
        if self.tracks_subterms() {
            let is_lost = |part: CellId| state.cell(part).is_subterm && self.is_hole(state, part);
            self.findings.subterms_may_leak |= state.subterms(term).into_iter().any(is_lost);
        }
    }
}
