//! Unification, and the narrowing of a term to a type that it is found to have.

use smallvec::SmallVec;

use super::{Flow, Interpreter};
use crate::base::ir::Kinds;
use crate::checker::analysis::Effects;
use crate::checker::analysis::state::{Range, Reach, Ref, Refs, Shape, State};
use crate::checker::types::{Cover, FunctorId, TypeId};

/// More ways than this to read a leaf as one functor are joined rather than followed apart.
const MAX_SPLIT: usize = 4;

type ArgumentTypes = SmallVec<[TypeId; 6]>;

impl Interpreter<'_, '_> {
    pub(super) fn unify(&mut self, state: State, left: Ref, right: Ref) -> Flow {
        self.unify_all(state, vec![(left, right)])
    }

    pub(super) fn unify_with_type(&mut self, mut state: State, term: Ref, ty: TypeId) -> Flow {
        if ty == TypeId::EMPTY {
            self.note(Effects::FAILS);
            return Flow::new();
        }
        let leaf = state.leaf(ty);
        self.unify(state, term, leaf)
    }

    /// Takes the pairs from the back.
    pub(super) fn unify_all(&mut self, state: State, pairs: Vec<(Ref, Ref)>) -> Flow {
        let mut done = Flow::new();
        let mut todo = vec![(state, pairs)];
        'branches: while let Some((mut state, mut pairs)) = todo.pop() {
            while let Some((left, right)) = pairs.pop() {
                self.types.steps += 1;
                let (left, right) = (state.find(left), state.find(right));
                let mut forks = Vec::new();
                let may_fork = done.len() + todo.len() < MAX_SPLIT;
                let step =
                    Step { state: &mut state, pairs: &mut pairs, forks: &mut forks, may_fork };
                let unifies = left == right || self.unify_step(step, left, right);
                todo.append(&mut forks);
                if !unifies || self.is_exhausted() {
                    self.note(Effects::FAILS);
                    continue 'branches;
                }
            }
            done.push(state);
        }
        done
    }

    fn unify_step(&mut self, step: Step, left: Ref, right: Ref) -> bool {
        self.compare_parts(step.state, left, right);
        match (step.state.shape(left), step.state.shape(right)) {
            (Shape::Free(a), Shape::Free(b)) => {
                step.state.link(left, right);
                step.state.set(right, Shape::Free(a.max(b)));
                if a.min(b) > Reach::Private {
                    self.note(Effects::INSPECTS);
                    if a.max(b) == Reach::Aliased {
                        self.bind_unseen(step.state);
                    }
                }
            }
            (Shape::Free(_), _) => self.bind(step.state, left, right),
            (_, Shape::Free(_)) => self.bind(step.state, right, left),
            (Shape::Leaf(..), Shape::Leaf(..)) => {
                return self.unify_leaves(step.state, left, right);
            }
            (Shape::Leaf(ty, _), _) => return self.take_apart(step, left, ty, right),
            (_, Shape::Leaf(ty, _)) => return self.take_apart(step, right, ty, left),
            (Shape::Struct(f, these), Shape::Struct(g, those)) if f == g => {
                let (these, those) = (step.state.children(these), step.state.children(those));
                step.pairs.extend(these.into_iter().zip(those).rev());
            }
            // One goal can be sealed in several ways, which the engine need not tell apart.
            (Shape::Struct(f, _), Shape::Struct(g, _))
                if self.types.functor(f).is_closure() && self.types.functor(g).is_closure() =>
            {
                self.entangle(step.state, &[left, right]);
            }
            _ => return false,
        }
        true
    }

    fn bind(&mut self, state: &mut State, variable: Ref, value: Ref) {
        if matches!(state.shape(value), Shape::Struct(..)) && state.occurs(variable, value) {
            return self.entangle(state, &[variable, value]);
        }
        let Shape::Free(reach) = state.shape(variable) else { unreachable!("it is unbound") };
        let is_part = state.cell(variable).is_part;
        state.link(variable, value);
        if reach > Reach::Private {
            self.bind_reachable(state, reach);
            self.expose(state, value, is_part);
        }
    }

    /// A variable of this reach was bound, and with it any other that may be the same.
    pub(super) fn bind_reachable(&mut self, state: &mut State, reach: Reach) {
        match reach {
            Reach::Private => {}
            Reach::Exposed => {
                self.note(Effects::INSPECTS);
                state.forget_freeness(Reach::Aliased);
            }
            Reach::Aliased => self.bind_unseen(state),
        }
    }

    /// Some variable inside a leaf may have been bound.
    pub(super) fn bind_unseen(&mut self, state: &mut State) {
        self.note(Effects::BINDS | Effects::INSPECTS);
        state.forget_freeness(Reach::Exposed);
    }

    /// All variables of the terms, if nobody else has any of them. Code that gets only these terms,
    /// and calls nobody, can bind no other.
    pub(super) fn private_holes(&self, state: &State, terms: &[Ref]) -> Option<Refs> {
        let mut holes = Refs::new();
        for part in terms.iter().flat_map(|&term| state.subterms(term)) {
            match state.shape(part) {
                Shape::Free(Reach::Private) => holes.push(part),
                Shape::Leaf(ty, _) if !self.types.content(ty).variables => {}
                Shape::Struct(..) => {}
                _ => return None,
            }
        }
        Some(holes)
    }

    /// Some of these variables may have been bound, or, if they are not known, any within reach.
    pub(super) fn bind_among(&mut self, state: &mut State, holes: Option<Refs>) {
        let Some(holes) = holes else { return self.bind_unseen(state) };
        for hole in holes {
            if !matches!(state.shape(hole), Shape::Free(Reach::Private)) {
                state.forget(hole);
            }
        }
    }

    /// The terms may have been bound to parts of one another, or to anything from outside.
    pub(super) fn entangle(&mut self, state: &mut State, terms: &[Ref]) {
        self.note(Effects::FAILS);
        if self.expose_all(state, terms) {
            self.bind_unseen(state);
        }
    }

    /// Returns whether they may have variables.
    pub(super) fn expose_all(&mut self, state: &mut State, terms: &[Ref]) -> bool {
        let mut has_variables = false;
        for &term in terms {
            self.lose_sight_of_parts(state, term);
            self.expose(state, term, false);
            has_variables |= !self.is_ground(state, term);
        }
        has_variables
    }

    fn unify_leaves(&mut self, state: &mut State, left: Ref, right: Ref) -> bool {
        let (Shape::Leaf(a, a_range), Shape::Leaf(b, b_range)) =
            (state.shape(left), state.shape(right))
        else {
            unreachable!("both are leaves")
        };
        let (of_a, of_b) = (self.types.content(a), self.types.content(b));
        if of_a.closures && of_b.closures {
            self.entangle(state, &[left, right]);
            return true;
        }
        let is_one_constant = a == b
            && !of_a.variables
            && (a_range.single().is_some() && a_range == b_range && self.is_integer(a));
        if !is_one_constant {
            self.note(Effects::FAILS);
        }
        let range = a_range.meet(b_range);
        let both = self.types.meet(a, b);
        // A meet that was too large to build must not forget the rules of either side.
        self.absorb(b, both);
        let both = self.narrow(both, range);
        if both == TypeId::EMPTY {
            return false;
        }
        let is_part = |holder: Ref| state.cell(holder).is_part;
        let exposures = [(of_a.variables && of_b.own, left), (of_b.variables && of_a.own, right)]
            .map(|(exposes, holder)| exposes.then(|| is_part(holder)));
        state.link(left, right);
        state.set(right, Shape::Leaf(both, range));
        if of_a.variables || of_b.variables {
            self.bind_unseen(state);
        }
        for is_part in exposures.into_iter().flatten() {
            self.expose(state, right, is_part);
        }
        true
    }

    pub(super) fn is_integer(&mut self, ty: TypeId) -> bool {
        self.types.is_subtype(ty, TypeId::INTEGER)
    }

    fn take_apart(&mut self, step: Step, leaf: Ref, ty: TypeId, structure: Ref) -> bool {
        let Step { state, pairs, forks, may_fork } = step;
        let Shape::Struct(functor, arguments) = state.shape(structure) else {
            unreachable!("it is a structure")
        };
        let is_closure = self.types.functor(functor).is_closure();
        if state.occurs(leaf, structure) || is_closure && self.types.content(ty).closures {
            self.entangle(state, &[leaf, structure]);
            return true;
        }
        let children = state.children(arguments);
        let is_part = state.cell(leaf).is_part;
        if self.types.may_be_unbound(ty) {
            // The structure is either built here or matched against a term that nothing describes.
            self.note(Effects::FAILS);
            state.link(leaf, structure);
            self.expose(state, structure, is_part);
            self.bind_unseen(state);
            return true;
        }
        let node = self.types.node(ty);
        if node.kinds != Kinds::NONE || node.rules_for(functor).len() < node.rules.len() {
            self.note(Effects::FAILS);
        }
        let mut readings = self.readings(state, ty, functor, &children);
        if readings.len() > MAX_SPLIT || readings.len() > 1 && !may_fork {
            readings = vec![self.join_readings(&readings)];
        }
        let Some(last) = readings.pop() else { return false };
        state.link(leaf, structure);
        let match_children = |state: &mut State, pairs: &mut Vec<_>, reading: ArgumentTypes| {
            for (&child, ty) in children.iter().zip(reading).rev() {
                let leaf = state.leaf(ty);
                state.cell_mut(leaf).is_part = state.cell(child).is_part;
                pairs.push((child, leaf));
            }
        };
        for reading in readings {
            let mut fork = (state.clone(), pairs.clone());
            match_children(&mut fork.0, &mut fork.1, reading);
            forks.push(fork);
        }
        match_children(state, pairs, last);
        true
    }

    /// The argument types that a bound term of the type may have, if it has this functor and
    /// these children.
    pub(super) fn readings(
        &mut self,
        state: &State,
        ty: TypeId,
        functor: FunctorId,
        children: &[Ref],
    ) -> Vec<ArgumentTypes> {
        let node = self.types.node(ty);
        let mut readings: Vec<_> = node.rules_for(functor).iter().map(|r| r.args.clone()).collect();
        let vague = match self.types.cover(node.kinds, functor) {
            Cover::None => None,
            Cover::Ground => Some(TypeId::GROUND),
            Cover::All => Some(TypeId::ANY),
        };
        if let Some(vague) = vague {
            let vague = ArgumentTypes::from_elem(vague, self.types.functor(functor).arity());
            readings.extend(self.escaped_readings(state, functor, vague));
        }
        if readings.len() > 1 {
            let known: ArgumentTypes = children.iter().map(|&c| self.type_of(state, c)).collect();
            let before = readings.len();
            readings.retain(|reading| {
                reading
                    .iter()
                    .zip(&known)
                    .all(|(&a, &b)| self.types.content(b).closures || !self.types.is_disjoint(a, b))
            });
            if readings.len() < before {
                self.note(Effects::FAILS);
            }
        }
        readings
    }

    fn join_readings(&mut self, readings: &[ArgumentTypes]) -> ArgumentTypes {
        let join_at = |position: usize| {
            readings.iter().fold(TypeId::EMPTY, |all, reading| self.join(all, reading[position]))
        };
        (0..readings[0].len()).map(join_at).collect()
    }

    /// Takes in that the term, as it is now, has the type. False if it cannot.
    pub(super) fn constrain(&mut self, state: &mut State, term: Ref, ty: TypeId) -> bool {
        self.types.steps += 1;
        match state.shape(term) {
            _ if ty == TypeId::ANY => true,
            Shape::Free(_) | Shape::Link(_) => false,
            // Two descriptions of one closure may differ.
            Shape::Struct(functor, _)
                if self.types.functor(functor).is_closure()
                    && self.types.content(ty).closures
                    && self.types.node(ty).rules_for(functor).is_empty() =>
            {
                self.absorb(ty, TypeId::ANY);
                true
            }
            Shape::Leaf(old, range) => {
                let both = self.types.meet(old, ty);
                self.absorb(ty, both);
                let both = self.narrow(both, range);
                state.set(term, Shape::Leaf(both, range));
                both != TypeId::EMPTY
            }
            Shape::Struct(functor, arguments) => {
                let children: Refs = state.children(arguments);
                let effects = self.frame.effects;
                // What is known of escaping terms says nothing of a term that was built here.
                let escaping = self.escaping.take();
                let wanted = self.wants_escaping;
                let readings = self.readings(state, ty, functor, &children);
                (self.escaping, self.wants_escaping, self.frame.effects) =
                    (escaping, wanted, effects);
                if readings.is_empty() {
                    return false;
                }
                let reading = self.join_readings(&readings);
                self.is_exhausted()
                    || children.into_iter().zip(reading).all(|(c, ty)| self.constrain(state, c, ty))
            }
        }
    }

    /// Narrows the range of a leaf that is an integer. False if nothing is left.
    pub(super) fn restrict(&mut self, state: &mut State, term: Ref, range: Range) -> bool {
        let Shape::Leaf(ty, old) = state.shape(term) else { return true };
        let range = old.meet(range);
        let ty = self.narrow(ty, range);
        state.set(term, Shape::Leaf(ty, range));
        ty != TypeId::EMPTY
    }
}

/// One branch of a unification in progress.
struct Step<'s> {
    state: &'s mut State,
    pairs: &'s mut Vec<(Ref, Ref)>,
    forks: &'s mut Vec<(State, Vec<(Ref, Ref)>)>,
    may_fork: bool,
}
