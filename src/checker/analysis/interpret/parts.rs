//! Watches the hidden subterms of hidden terms.
//!
//! A regular type says what the subterms are like; a property such as "the root is black" does
//! not. It can be shallow only if every term that a client holds on its own has it, so the holes
//! in which subterms are built must never be within the client's reach. Whatever might put one
//! there sets `parts_may_leak`, and all non-regular properties stay deep.

use rustc_hash::FxHashMap;

use super::Interpreter;
use crate::checker::analysis::state::{Reach, Ref, Shape, State};
use crate::checker::types::{FunctorId, TypeId, Types};

/// The arguments of the module's hidden functors that, by the declared types, hold hidden terms.
pub struct PartPositions(FxHashMap<(FunctorId, usize), TypeId>);

impl PartPositions {
    pub fn of(types: &mut Types) -> PartPositions {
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
        PartPositions(positions)
    }

    /// The union of the types that are declared there.
    pub fn get(&self, functor: FunctorId, position: usize) -> Option<TypeId> {
        self.0.get(&(functor, position)).copied()
    }
}

impl Interpreter<'_, '_> {
    fn watches_parts(&self) -> bool {
        self.parts.is_some() && !self.frame.in_hindsight
    }

    /// Whether the term may be or become a hidden one that no rule describes.
    pub(super) fn is_hole(&self, state: &State, term: Ref) -> bool {
        match state.shape(term) {
            Shape::Leaf(ty, _) => {
                let content = self.types.content(ty);
                self.types.kinds(ty).meets(crate::base::ir::Kinds::COMPOUND)
                    || content.open && !content.own
            }
            Shape::Free(_) => true,
            Shape::Struct(..) | Shape::Link(_) => false,
        }
    }

    pub(super) fn mark_parts(&mut self, state: &mut State, functor: FunctorId, args: &[Ref]) {
        for (position, &arg) in args.iter().enumerate() {
            if self.parts.as_ref().is_some_and(|parts| parts.get(functor, position).is_some()) {
                self.mark_part(state, arg);
            }
        }
    }

    fn mark_part(&mut self, state: &mut State, term: Ref) {
        if !self.watches_parts() || state.cell(term).is_part {
            return;
        }
        state.cell_mut(term).is_part = true;
        match state.shape(term) {
            Shape::Free(Reach::Private) => {}
            Shape::Struct(functor, arguments) if !self.types.is_own(functor) => {
                state.children(arguments).into_iter().for_each(|arg| self.mark_part(state, arg));
            }
            _ => self.findings.parts_may_leak |= self.is_hole(state, term),
        }
    }

    /// Before two terms are unified: a hole for a part must not meet a hole that others hold.
    pub(super) fn compare_parts(&mut self, state: &mut State, left: Ref, right: Ref) {
        if !self.watches_parts() {
            return;
        }
        for (part, other) in [(left, right), (right, left)] {
            if state.cell(part).is_part && self.is_hole(state, part) {
                self.mark_part(state, other);
            }
        }
    }

    /// The term's holes will no longer be followed one by one.
    pub(super) fn lose_sight_of_parts(&mut self, state: &State, term: Ref) {
        if self.watches_parts() {
            let is_lost = |part: Ref| state.cell(part).is_part && self.is_hole(state, part);
            self.findings.parts_may_leak |= state.subterms(term).into_iter().any(is_lost);
        }
    }
}
