//! How a followed hidden term becomes pending, and how it is leaked.

use smallvec::SmallVec;

use super::Interpreter;
use crate::base::Route;
use crate::checker::analysis::state::{AbstractState, CellId, Exposure, Pending};
use crate::checker::analysis::{Effects, Leak, PropertySet};
use crate::checker::types::{Draft, DraftArg, FunctorId, TypeId};

impl Interpreter<'_, '_> {
    /// Records that the term can now be reached through variables that the analysis does not
    /// follow. It becomes pending if it holds a hidden term or closure of the home module.
    pub(super) fn expose(&mut self, state: &mut AbstractState, term: CellId, is_subterm: bool) {
        state.expose_variables(term);
        let ty = self.type_of(state, term);
        if self.types.content(ty).own {
            self.add_pending(state, term, Exposure { span: self.context.span, is_subterm });
        }
    }

    pub(super) fn add_pending(
        &mut self,
        state: &mut AbstractState,
        term: CellId,
        exposure: Exposure,
    ) {
        let is_known = state.pending.iter().any(|pending| {
            state.find(pending.term) == state.find(term)
                && pending.exposure.is_subterm == exposure.is_subterm
        });
        if !is_known && !self.context.is_replay {
            state.pending.push(Pending { term, exposure });
        }
    }

    /// Records that other code may now read or copy whatever it can reach, which leaks every
    /// pending term.
    pub(super) fn observe(&mut self, state: &mut AbstractState) {
        self.add_effects(Effects::OBSERVES | Effects::INSPECTS);
        self.leak_all_pending(state, Route::Alias);
    }

    /// Records that a term of this type is copied. If no rule describes some part of it, the copy
    /// may include a pending term, so those are leaked.
    pub(super) fn observe_copy(&mut self, state: &mut AbstractState, ty: TypeId) {
        if self.types.content(ty).open {
            self.observe(state);
        }
    }

    pub(super) fn leak_all_pending(&mut self, state: &mut AbstractState, route: Route) {
        for pending in std::mem::take(&mut state.pending) {
            self.leak_pending(state, pending, route);
        }
    }

    pub(super) fn leak_pending(
        &mut self,
        state: &mut AbstractState,
        pending: Pending,
        route: Route,
    ) {
        let Pending { term, exposure: Exposure { span: origin, is_subterm } } = pending;
        let (ty, properties) = (self.detached_type(state, term), state.cell(term).properties);
        self.record_leak(Leak {
            ty,
            route,
            span: self.context.span,
            origin,
            properties,
            is_subterm,
        });
    }

    /// Leaks the term with the type that it has now.
    pub(super) fn leak_term(&mut self, state: &mut AbstractState, term: CellId, route: Route) {
        let exposure = Exposure { span: self.context.span, is_subterm: false };
        self.leak_pending(state, Pending { term, exposure }, route);
    }

    /// Leaks every term of the type.
    pub(super) fn leak(&mut self, ty: TypeId, route: Route) {
        let (span, properties) = (self.context.span, PropertySet::default());
        self.record_leak(Leak { ty, route, span, origin: span, properties, is_subterm: false });
    }

    fn record_leak(&mut self, leak: Leak) {
        if !self.types.content(leak.ty).own
            || self.context.is_replay
            || self.overlooks(leak.route)
            || !self.findings.leaks.insert(leak)
        {
            return;
        }
        if self.types.content(leak.ty).closures {
            self.leak_closures(leak.ty);
        }
    }

    /// Whether leaks by this route are ignored on purpose, to show that the soak test notices.
    pub(super) fn overlooks(&self, route: Route) -> bool {
        self.options.overlooked_route == Some(route)
    }

    /// Analyses a call to code that cannot be seen. The arguments and all pending terms leak, any
    /// variable that is not private may be bound, and any effect is possible.
    pub(super) fn call_external(
        &mut self,
        state: &mut AbstractState,
        args: &[CellId],
        route: Route,
    ) {
        for &arg in args {
            self.leak_term(state, arg, route);
        }
        self.observe(state);
        self.bind_untracked(state);
        self.add_effects(Effects::ALL.without(Effects::MANY));
        state.has_choice = true;
    }

    /// Must be called when `coarse` replaces `precise` as the type of some terms. It leaks the
    /// hidden terms and closures that `precise` has a rule for and `coarse` covers only by a kind.
    pub(super) fn leak_absorbed(&mut self, precise: TypeId, coarse: TypeId) {
        if self.types.content(precise).own
            && !self.context.is_replay
            && self.absorptions.insert((precise, coarse))
        {
            for lost in self.types.absorbed(precise, coarse) {
                self.leak(lost, Route::Alias);
            }
        }
    }

    /// An upper bound of two types, of limited size. Leaks what it absorbs.
    pub(super) fn join(&mut self, a: TypeId, b: TypeId) -> TypeId {
        let both = self.types.union(a, b);
        let both = self.types.limit(both);
        self.leak_absorbed(a, both);
        self.leak_absorbed(b, both);
        both
    }

    /// The widening of `old` by `new`. Leaks what it absorbs.
    pub(super) fn widen(&mut self, old: TypeId, new: TypeId, round: u32) -> TypeId {
        let both = self.types.widen(old, new, round);
        self.leak_absorbed(old, both);
        self.leak_absorbed(new, both);
        both
    }

    /// The possible argument types of a bound term with this functor that no rule describes. They
    /// are `coarse`, unless the functor is a hidden one of the home module and nothing is pending:
    /// the term is then an escaping term, and has the assumed type of those.
    pub(super) fn escaped_argument_cases(
        &mut self,
        state: &AbstractState,
        functor: FunctorId,
        coarse: SmallVec<[TypeId; 6]>,
    ) -> Vec<SmallVec<[TypeId; 6]>> {
        let is_hidden = self.types.is_own(functor) && !self.types.functor(functor).is_closure();
        if !is_hidden || coarse.is_empty() || self.context.is_replay {
            return vec![coarse];
        }
        self.wants_escaping = true;
        match self.escaping {
            Some(escaping) if state.pending.is_empty() && !self.context.caller_has_pending => {
                let coarse = self.types.of_rule(functor, &coarse);
                let known = self.types.meet(escaping, coarse);
                self.types.node(known).rules_for(functor).iter().map(|r| r.args.clone()).collect()
            }
            _ => vec![coarse],
        }
    }

    /// Narrows the type of a term from outside, given that its hidden subterms are escaping terms.
    pub(super) fn as_escaped(&mut self, ty: TypeId) -> TypeId {
        let Some(escaping) = self.escaping else { return ty };
        if !self.types.content(ty).own {
            return ty;
        }
        let narrowed = self.types.build(ty, |types, &ty| {
            let node = types.node(ty);
            let mut draft = Draft::of_kinds(node.kinds);
            for rule in node.rules.iter() {
                if types.is_own(rule.functor) && !rule.args.is_empty() {
                    let alone = types.of_rule(rule.functor, &rule.args);
                    let known = types.meet(alone, escaping);
                    for rule in types.rules(known) {
                        let args = rule.args.iter().map(|&arg| DraftArg::Done(arg));
                        draft.rules.push((rule.functor, args.collect()));
                    }
                } else {
                    let args = rule.args.iter().map(|&arg| DraftArg::Todo(arg));
                    draft.rules.push((rule.functor, args.collect()));
                }
            }
            Some(draft)
        });
        narrowed.map_or(ty, |narrowed| self.types.meet(ty, narrowed))
    }
}
