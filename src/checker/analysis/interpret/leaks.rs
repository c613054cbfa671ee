//! How hidden terms get out of sight: exposure, observation and leaks.

use smallvec::SmallVec;

use super::Interpreter;
use crate::base::Route;
use crate::checker::analysis::state::{Exposure, Pending, Ref, State};
use crate::checker::analysis::{Effects, Facts, Leak};
use crate::checker::types::{Draft, FunctorId, Part, TypeId};

impl Interpreter<'_, '_> {
    /// The term can now be reached through variables that the analysis does not follow.
    pub(super) fn expose(&mut self, state: &mut State, term: Ref, is_part: bool) {
        state.expose_holes(term);
        let ty = self.type_of(state, term);
        if self.types.content(ty).own {
            self.postpone(state, term, Exposure { span: self.frame.span, is_part });
        }
    }

    pub(super) fn postpone(&mut self, state: &mut State, term: Ref, exposure: Exposure) {
        let is_known = state.pending.iter().any(|pending| {
            state.find(pending.term) == state.find(term)
                && pending.exposure.is_part == exposure.is_part
        });
        if !is_known && !self.frame.in_hindsight {
            state.pending.push(Pending { term, exposure });
        }
    }

    /// Other code may look at whatever is within its reach, or a copy of that is made.
    pub(super) fn observe(&mut self, state: &mut State) {
        self.note(Effects::OBSERVES | Effects::INSPECTS);
        self.flush(state, Route::Alias);
    }

    /// A copy is made of a term of this type.
    pub(super) fn observe_copy(&mut self, state: &mut State, ty: TypeId) {
        if self.types.content(ty).open {
            self.observe(state);
        }
    }

    pub(super) fn flush(&mut self, state: &mut State, route: Route) {
        for pending in std::mem::take(&mut state.pending) {
            self.leak_pending(state, pending, route);
        }
    }

    pub(super) fn leak_pending(&mut self, state: &mut State, pending: Pending, route: Route) {
        let Pending { term, exposure: Exposure { span: origin, is_part } } = pending;
        let (ty, facts) = (self.lasting_type(state, term), state.cell(term).facts);
        self.record_leak(Leak { ty, route, span: self.frame.span, origin, facts, is_part });
    }

    /// The term is handed to other code, as it is now.
    pub(super) fn leak_term(&mut self, state: &mut State, term: Ref, route: Route) {
        let exposure = Exposure { span: self.frame.span, is_part: false };
        self.leak_pending(state, Pending { term, exposure }, route);
    }

    pub(super) fn leak(&mut self, ty: TypeId, route: Route) {
        let (span, facts) = (self.frame.span, Facts::default());
        self.record_leak(Leak { ty, route, span, origin: span, facts, is_part: false });
    }

    fn record_leak(&mut self, leak: Leak) {
        if !self.types.content(leak.ty).own
            || self.frame.in_hindsight
            || self.overlooks(leak.route)
            || !self.findings.leaks.insert(leak)
        {
            return;
        }
        if self.types.content(leak.ty).closures {
            self.release_closures(leak.ty);
        }
    }

    pub(super) fn overlooks(&self, route: Route) -> bool {
        self.options.overlooked_route == Some(route)
    }

    /// Calls code that the analysis cannot see, which may do anything with the arguments.
    pub(super) fn leave(&mut self, state: &mut State, args: &[Ref], route: Route) {
        for &arg in args {
            self.leak_term(state, arg, route);
        }
        self.observe(state);
        self.bind_unseen(state);
        self.note(Effects::ALL.without(Effects::MANY));
        state.has_choice = true;
    }

    /// Terms of type `precise` will from now on be known as `vague`.
    pub(super) fn absorb(&mut self, precise: TypeId, vague: TypeId) {
        if self.types.content(precise).own
            && !self.frame.in_hindsight
            && self.absorptions.insert((precise, vague))
        {
            for lost in self.types.absorbed(precise, vague) {
                self.leak(lost, Route::Alias);
            }
        }
    }

    pub(super) fn join(&mut self, a: TypeId, b: TypeId) -> TypeId {
        let both = self.types.union(a, b);
        let both = self.types.limit(both);
        self.absorb(a, both);
        self.absorb(b, both);
        both
    }

    pub(super) fn widen(&mut self, old: TypeId, new: TypeId, round: u32) -> TypeId {
        let both = self.types.widen(old, new, round);
        self.absorb(old, both);
        self.absorb(new, both);
        both
    }

    /// The readings of a bound term that only a kind describes. If its functor is ours, and
    /// nothing is pending, it is one of the terms that escaped.
    pub(super) fn escaped_readings(
        &mut self,
        state: &State,
        functor: FunctorId,
        vague: SmallVec<[TypeId; 6]>,
    ) -> Vec<SmallVec<[TypeId; 6]>> {
        let is_hidden = self.types.is_own(functor) && !self.types.functor(functor).is_closure();
        if !is_hidden || vague.is_empty() || self.frame.in_hindsight {
            return vec![vague];
        }
        self.wants_escaping = true;
        match self.escaping {
            Some(escaping) if state.pending.is_empty() && !self.frame.under_construction => {
                let vague = self.types.of_rule(functor, &vague);
                let known = self.types.meet(escaping, vague);
                self.types.node(known).rules_for(functor).iter().map(|r| r.args.clone()).collect()
            }
            _ => vec![vague],
        }
    }

    /// The type of a term from outside, given that its hidden parts are terms that escaped.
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
                        let args = rule.args.iter().map(|&arg| Part::Done(arg));
                        draft.rules.push((rule.functor, args.collect()));
                    }
                } else {
                    let args = rule.args.iter().map(|&arg| Part::Todo(arg));
                    draft.rules.push((rule.functor, args.collect()));
                }
            }
            Some(draft)
        });
        narrowed.map_or(ty, |narrowed| self.types.meet(ty, narrowed))
    }
}
