//! Abstract unification, and the narrowing of a term to a type that it is found to have.

use smallvec::SmallVec;

use super::{Interpreter, Paths};
use crate::base::ir::Kinds;
use crate::checker::analysis::Effects;
use crate::checker::analysis::state::{
    AbstractState, CellId, CellIds, Interval, Sharing, TermShape,
};
use crate::checker::types::{Coverage, FunctorId, TypeId};

/// The most paths into which a unification forks when a leaf has several rules for one functor.
/// Past it, the rules are joined.
const MAX_SPLIT: usize = 4;

type ArgumentTypes = SmallVec<[TypeId; 6]>;

impl Interpreter<'_, '_> {
    pub(super) fn unify(&mut self, state: AbstractState, left: CellId, right: CellId) -> Paths {
        self.unify_all(state, vec![(left, right)])
    }

    /// Unifies the term with an unknown term of the type.
    pub(super) fn unify_with_type(
        &mut self,
        mut state: AbstractState,
        term: CellId,
        ty: TypeId,
    ) -> Paths {
        if ty == TypeId::EMPTY {
            self.add_effects(Effects::FAILS);
            return Paths::new();
        }
        let leaf = state.leaf(ty);
        self.unify(state, term, leaf)
    }

    /// Unifies each pair, starting with the last.
    pub(super) fn unify_all(
        &mut self,
        state: AbstractState,
        pairs: Vec<(CellId, CellId)>,
    ) -> Paths {
        let mut done = Paths::new();
        let mut todo = vec![(state, pairs)];
        'branches: while let Some((mut state, mut pairs)) = todo.pop() {
            while let Some((left, right)) = pairs.pop() {
                self.types.charge(1);
                let (left, right) = (state.find(left), state.find(right));
                let mut forks = Vec::new();
                let may_fork = done.len() + todo.len() < MAX_SPLIT;
                let step = UnifyBranch {
                    state: &mut state,
                    pairs: &mut pairs,
                    forks: &mut forks,
                    may_fork,
                };
                let unifies = left == right || self.unify_step(step, left, right);
                todo.append(&mut forks);
                if !unifies || self.is_exhausted() {
                    self.add_effects(Effects::FAILS);
                    continue 'branches;
                }
            }
            done.push(state);
        }
        done
    }

    /// Unifies two cells, and queues the pairs of their arguments. Returns false if they cannot
    /// unify.
    fn unify_step(&mut self, step: UnifyBranch, left: CellId, right: CellId) -> bool {
        self.propagate_subterm_marks(step.state, left, right);
        match (step.state.shape(left), step.state.shape(right)) {
            (TermShape::Free(a), TermShape::Free(b)) => {
                step.state.link(left, right);
                step.state.set(right, TermShape::Free(a.max(b)));
                if a.min(b) > Sharing::Private {
                    self.add_effects(Effects::INSPECTS);
                    if a.max(b) == Sharing::Aliased {
                        self.bind_untracked(step.state);
                    }
                }
            }
            (TermShape::Free(_), _) => self.bind(step.state, left, right),
            (_, TermShape::Free(_)) => self.bind(step.state, right, left),
            (TermShape::Leaf(..), TermShape::Leaf(..)) => {
                return self.unify_leaves(step.state, left, right);
            }
            (TermShape::Leaf(ty, _), _) => {
                return self.unify_leaf_with_structure(step, left, ty, right);
            }
            (_, TermShape::Leaf(ty, _)) => {
                return self.unify_leaf_with_structure(step, right, ty, left);
            }
            (TermShape::Struct(f, these), TermShape::Struct(g, those)) if f == g => {
                let (these, those) = (step.state.children(these), step.state.children(those));
                step.pairs.extend(these.into_iter().zip(those).rev());
            }
            // One goal has several abstract forms as a closure, so different functors may still
            // unify.
            (TermShape::Struct(f, _), TermShape::Struct(g, _))
                if self.types.functor(f).is_closure() && self.types.functor(g).is_closure() =>
            {
                self.alias_arbitrarily(step.state, &[left, right]);
            }
            _ => return false,
        }
        true
    }

    fn bind(&mut self, state: &mut AbstractState, variable: CellId, value: CellId) {
        if matches!(state.shape(value), TermShape::Struct(..)) && state.occurs(variable, value) {
            return self.alias_arbitrarily(state, &[variable, value]);
        }
        let TermShape::Free(sharing) = state.shape(variable) else { unreachable!("it is unbound") };
        let is_subterm = state.cell(variable).is_subterm;
        state.link(variable, value);
        if sharing > Sharing::Private {
            self.bind_aliases(state, sharing);
            self.expose(state, value, is_subterm);
        }
    }

    /// Accounts for the binding of a variable with this sharing: any that may be the same variable
    /// is no longer known to be unbound.
    pub(super) fn bind_aliases(&mut self, state: &mut AbstractState, sharing: Sharing) {
        match sharing {
            Sharing::Private => {}
            Sharing::Exposed => {
                self.add_effects(Effects::INSPECTS);
                state.forget_freeness(Sharing::Aliased);
            }
            Sharing::Aliased => self.bind_untracked(state),
        }
    }

    /// Accounts for the binding of unknown variables inside leaves: only private variables are
    /// still known to be unbound.
    pub(super) fn bind_untracked(&mut self, state: &mut AbstractState) {
        self.add_effects(Effects::BINDS | Effects::INSPECTS);
        state.forget_freeness(Sharing::Exposed);
    }

    /// All variables of the terms, if they are all private. Code that gets only these terms, and
    /// calls no other code, can bind no other variable.
    pub(super) fn private_variables(
        &self,
        state: &AbstractState,
        terms: &[CellId],
    ) -> Option<CellIds> {
        let mut holes = CellIds::new();
        for part in terms.iter().flat_map(|&term| state.subterms(term)) {
            match state.shape(part) {
                TermShape::Free(Sharing::Private) => holes.push(part),
                TermShape::Leaf(ty, _) if !self.types.content(ty).variables => {}
                TermShape::Struct(..) => {}
                _ => return None,
            }
        }
        Some(holes)
    }

    /// Accounts for a call that may have bound the variables in `holes`, except those still
    /// private. With `None`, it may have bound any variable that is not private.
    pub(super) fn bind_among(&mut self, state: &mut AbstractState, holes: Option<CellIds>) {
        let Some(holes) = holes else { return self.bind_untracked(state) };
        for hole in holes {
            if !matches!(state.shape(hole), TermShape::Free(Sharing::Private)) {
                state.forget(hole);
            }
        }
    }

    /// The worst case of unification: the terms may have been bound to subterms of one another or
    /// to any term from outside, or the unification may have failed.
    pub(super) fn alias_arbitrarily(&mut self, state: &mut AbstractState, terms: &[CellId]) {
        self.add_effects(Effects::FAILS);
        if self.expose_all(state, terms) {
            self.bind_untracked(state);
        }
    }

    /// Exposes each of the terms. Returns whether any may have a variable.
    pub(super) fn expose_all(&mut self, state: &mut AbstractState, terms: &[CellId]) -> bool {
        let mut has_variables = false;
        for &term in terms {
            self.untrack_subterms(state, term);
            self.expose(state, term, false);
            has_variables |= !self.is_ground(state, term);
        }
        has_variables
    }

    fn unify_leaves(&mut self, state: &mut AbstractState, left: CellId, right: CellId) -> bool {
        let (TermShape::Leaf(a, a_interval), TermShape::Leaf(b, b_interval)) =
            (state.shape(left), state.shape(right))
        else {
            unreachable!("both are leaves")
        };
        let (of_a, of_b) = (self.types.content(a), self.types.content(b));
        if of_a.closures && of_b.closures {
            self.alias_arbitrarily(state, &[left, right]);
            return true;
        }
        let is_one_constant = a == b
            && !of_a.variables
            && (a_interval.single().is_some() && a_interval == b_interval && self.is_integer(a));
        if !is_one_constant {
            self.add_effects(Effects::FAILS);
        }
        let interval = a_interval.meet(b_interval);
        let both = self.types.meet(a, b);
        // A meet that is too large to build is `a` itself, which may lack rules of `b`.
        self.leak_absorbed(b, both);
        let both = self.narrow(both, interval);
        if both == TypeId::EMPTY {
            return false;
        }
        let is_subterm = |holder: CellId| state.cell(holder).is_subterm;
        let exposures = [(of_a.variables && of_b.own, left), (of_b.variables && of_a.own, right)]
            .map(|(exposes, holder)| exposes.then(|| is_subterm(holder)));
        state.link(left, right);
        state.set(right, TermShape::Leaf(both, interval));
        if of_a.variables || of_b.variables {
            self.bind_untracked(state);
        }
        for is_subterm in exposures.into_iter().flatten() {
            self.expose(state, right, is_subterm);
        }
        true
    }

    pub(super) fn is_integer(&mut self, ty: TypeId) -> bool {
        self.types.is_subtype(ty, TypeId::INTEGER)
    }

    fn unify_leaf_with_structure(
        &mut self,
        step: UnifyBranch,
        leaf: CellId,
        ty: TypeId,
        structure: CellId,
    ) -> bool {
        let UnifyBranch { state, pairs, forks, may_fork } = step;
        let TermShape::Struct(functor, arguments) = state.shape(structure) else {
            unreachable!("it is a structure")
        };
        let is_closure = self.types.functor(functor).is_closure();
        if state.occurs(leaf, structure) || is_closure && self.types.content(ty).closures {
            self.alias_arbitrarily(state, &[leaf, structure]);
            return true;
        }
        let children = state.children(arguments);
        let is_subterm = state.cell(leaf).is_subterm;
        if self.types.may_be_unbound(ty) {
            // Either the leaf is unbound and gets the structure as its value, or it is a term of
            // which nothing is known.
            self.add_effects(Effects::FAILS);
            state.link(leaf, structure);
            self.expose(state, structure, is_subterm);
            self.bind_untracked(state);
            return true;
        }
        let node = self.types.node(ty);
        if node.kinds != Kinds::NONE || node.rules_for(functor).len() < node.rules.len() {
            self.add_effects(Effects::FAILS);
        }
        let mut argument_cases = self.argument_cases(state, ty, functor, &children);
        if argument_cases.len() > MAX_SPLIT || argument_cases.len() > 1 && !may_fork {
            argument_cases = vec![self.join_argument_cases(&argument_cases)];
        }
        let Some(last) = argument_cases.pop() else { return false };
        state.link(leaf, structure);
        let match_children =
            |state: &mut AbstractState, pairs: &mut Vec<_>, case: ArgumentTypes| {
                for (&child, ty) in children.iter().zip(case).rev() {
                    let leaf = state.leaf(ty);
                    state.cell_mut(leaf).is_subterm = state.cell(child).is_subterm;
                    pairs.push((child, leaf));
                }
            };
        for case in argument_cases {
            let mut fork = (state.clone(), pairs.clone());
            match_children(&mut fork.0, &mut fork.1, case);
            forks.push(fork);
        }
        match_children(state, pairs, last);
        true
    }

    /// The argument types that a bound term of type `ty` may have if its functor is `functor`, one
    /// list for each case. Where there are several, those that `children` cannot match are dropped.
    pub(super) fn argument_cases(
        &mut self,
        state: &AbstractState,
        ty: TypeId,
        functor: FunctorId,
        children: &[CellId],
    ) -> Vec<ArgumentTypes> {
        let node = self.types.node(ty);
        let mut argument_cases: Vec<_> =
            node.rules_for(functor).iter().map(|r| r.args.clone()).collect();
        let coarse = match self.types.cover(node.kinds, functor) {
            Coverage::None => None,
            Coverage::Ground => Some(TypeId::GROUND),
            Coverage::All => Some(TypeId::ANY),
        };
        if let Some(coarse) = coarse {
            let coarse = ArgumentTypes::from_elem(coarse, self.types.functor(functor).arity());
            argument_cases.extend(self.escaped_argument_cases(state, functor, coarse));
        }
        if argument_cases.len() > 1 {
            let known: ArgumentTypes = children.iter().map(|&c| self.type_of(state, c)).collect();
            let before = argument_cases.len();
            argument_cases.retain(|case| {
                case.iter()
                    .zip(&known)
                    .all(|(&a, &b)| self.types.content(b).closures || !self.types.is_disjoint(a, b))
            });
            if argument_cases.len() < before {
                self.add_effects(Effects::FAILS);
            }
        }
        argument_cases
    }

    fn join_argument_cases(&mut self, argument_cases: &[ArgumentTypes]) -> ArgumentTypes {
        let join_at = |position: usize| {
            argument_cases.iter().fold(TypeId::EMPTY, |all, case| self.join(all, case[position]))
        };
        (0..argument_cases[0].len()).map(join_at).collect()
    }

    /// Narrows the state by the knowledge that the term already has the type. Unlike unification,
    /// it binds nothing. Returns false if the term cannot have the type.
    pub(super) fn constrain(
        &mut self,
        state: &mut AbstractState,
        term: CellId,
        ty: TypeId,
    ) -> bool {
        self.types.charge(1);
        match state.shape(term) {
            _ if ty == TypeId::ANY => true,
            TermShape::Free(_) | TermShape::Link(_) => false,
            // One closure has several abstract forms, so the lack of a rule for this one proves
            // nothing.
            TermShape::Struct(functor, _)
                if self.types.functor(functor).is_closure()
                    && self.types.content(ty).closures
                    && self.types.node(ty).rules_for(functor).is_empty() =>
            {
                self.leak_absorbed(ty, TypeId::ANY);
                true
            }
            TermShape::Leaf(old, interval) => {
                let both = self.types.meet(old, ty);
                self.leak_absorbed(ty, both);
                let both = self.narrow(both, interval);
                state.set(term, TermShape::Leaf(both, interval));
                both != TypeId::EMPTY
            }
            TermShape::Struct(functor, arguments) => {
                let children: CellIds = state.children(arguments);
                let effects = self.context.effects;
                // The structure may have been built here, so the type of the escaping terms must
                // not narrow it.
                let escaping = self.escaping.take();
                let wanted = self.wants_escaping;
                let argument_cases = self.argument_cases(state, ty, functor, &children);
                (self.escaping, self.wants_escaping, self.context.effects) =
                    (escaping, wanted, effects);
                if argument_cases.is_empty() {
                    return false;
                }
                let case = self.join_argument_cases(&argument_cases);
                self.is_exhausted()
                    || children.into_iter().zip(case).all(|(c, ty)| self.constrain(state, c, ty))
            }
        }
    }

    /// Narrows the interval of a leaf that is an integer. Returns false if no value is left.
    pub(super) fn restrict(
        &mut self,
        state: &mut AbstractState,
        term: CellId,
        interval: Interval,
    ) -> bool {
        let TermShape::Leaf(ty, old) = state.shape(term) else { return true };
        let interval = old.meet(interval);
        let ty = self.narrow(ty, interval);
        state.set(term, TermShape::Leaf(ty, interval));
        ty != TypeId::EMPTY
    }
}

/// One branch of a unification in progress.
struct UnifyBranch<'s> {
    state: &'s mut AbstractState,
    pairs: &'s mut Vec<(CellId, CellId)>,
    forks: &'s mut Vec<(AbstractState, Vec<(CellId, CellId)>)>,
    may_fork: bool,
}
