//! Calls to predicates: checking the entry conditions, projecting the arguments to a call pattern,
//! and extending the caller's state with the success pattern.

use smallvec::SmallVec;

use super::checks::ConditionOwner;
use super::exit_conditions::Applicable;
use super::{Interpreter, Paths};
use crate::base::ir::{Callee, Clause, Entry, PredId, Term, ViolationKind};
use crate::base::{ModuleId, Route, Span};
use crate::checker::analysis::state::{
    AbstractState, CallPattern, CellId, Replay, Sharing, Slot, SuccessPattern, TermShape,
};
use crate::checker::analysis::{
    ConditionResult, Contract, Effects, Enforcement, EnforcementPolicy, Side, SiteFindings,
};
use crate::checker::types::{Functor, TypeId};

/// A predicate with more clauses is not analysed apart for each integer that selects one.
const MAX_SELECTED_CLAUSES: usize = 16;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Caller {
    /// A goal in code that is being analysed.
    Goal(Side),
    /// Code that the analysis cannot see, which may pass any arguments.
    Unknown(Side),
    /// No real caller. The predicate is analysed as if it were called as its assertions say, for
    /// findings about its own clauses.
    Hypothetical,
}

/// A call that has passed its entry conditions.
struct AdmittedCall {
    state: AbstractState,
    /// The assertion whose precondition is known to hold.
    assertion: Option<usize>,
}

impl Caller {
    pub(super) fn side(self) -> Side {
        match self {
            Caller::Goal(side) | Caller::Unknown(side) => side,
            Caller::Hypothetical => Side::Inner,
        }
    }
}

impl Interpreter<'_, '_> {
    /// Analyses a call and records the findings of its site. `from` is the module in which the
    /// callee's name was resolved.
    pub(super) fn call(
        &mut self,
        mut state: AbstractState,
        callee: Callee,
        args: &[CellId],
        from: ModuleId,
    ) -> Paths {
        let (span, before) = (self.context.span, std::mem::take(&mut self.context.effects));
        let paths = match callee {
            Callee::Builtin(key) => self.call_builtin(state, key, args),
            Callee::Defined(id) => {
                let is_inner = callee.entry_from(from) == Entry::Inner;
                let side = if is_inner { Side::Inner } else { Side::Outer };
                self.record_outputs(&state, id, args);
                self.call_predicate(state, id, args, Caller::Goal(side))
            }
            _ if self.context.is_replay => vec![state],
            Callee::Multifile(_) => {
                self.call_external(&mut state, args, Route::Multifile);
                vec![state]
            }
            Callee::Late(_) => self.call_unknown(state, args, from),
        };
        self.context.span = span;
        let effects = self.context.effects;
        self.context.effects = before | effects.without(Effects::MATCHES_HEAD);
        if self.is_recording() {
            let may_be_meant = self.context.in_condition
                || effects.has(Effects::FAILS_EXPLICITLY | Effects::MATCHES_HEAD);
            let site = self.site(span, callee);
            site.is_tried = true;
            site.succeeds |= !paths.is_empty();
            site.may_be_meant_to_fail |= paths.is_empty() && may_be_meant;
        }
        paths
    }

    pub(super) fn site(&mut self, span: Span, callee: Callee) -> &mut SiteFindings {
        self.findings.sites.entry((span, callee)).or_default()
    }

    pub(super) fn call_predicate(
        &mut self,
        state: AbstractState,
        id: PredId,
        args: &[CellId],
        caller: Caller,
    ) -> Paths {
        if self.is_dynamic(id) {
            return self.call_dynamic(state, id, args);
        }
        let is_within_library =
            id.module != self.home && id.module.is_standard() && !self.is_recording();
        if self.context.is_replay || is_within_library {
            return self.enter(state, id, args, Applicable::default());
        }
        let contract = self.modules.contract(self.types, id);
        if id.module == self.home && caller != Caller::Hypothetical {
            self.predicate_findings(id.key).conditions.note_call(caller.side());
        }
        let (mut paths, mut is_entered) = (Paths::new(), false);
        for AdmittedCall { mut state, assertion } in
            self.check_entry_conditions(state, id, &contract, args, caller)
        {
            if matches!(caller, Caller::Unknown(_)) && !self.assume_escaped(&mut state, args) {
                continue;
            }
            is_entered = true;
            let applicable =
                self.applicable_exit_conditions(&state, id, &contract, args, caller, assertion);
            let solutions = self.enter(state, id, args, applicable.clone());
            paths.extend(match id.module == self.home {
                true => solutions,
                false => self.assume_exit_conditions(solutions, id, &contract, args, &applicable),
            });
        }
        if !is_entered {
            let vacuous = ConditionResult::new(false, false, None);
            self.record_exit_conditions(id, 0..contract.exit_conditions.len(), &vacuous);
        }
        paths
    }

    /// How a condition of the predicate is treated. The standard library runs without checks, so
    /// its conditions are ignored.
    pub(super) fn enforcement(
        &self,
        id: PredId,
        policy: EnforcementPolicy,
        side: Side,
    ) -> Enforcement {
        match id.module.is_standard() || self.ignores(id) {
            true => Enforcement::Ignored,
            false => policy.enforcement(side, &self.options),
        }
    }

    /// Evaluates the callee's entry conditions in order, and returns the states in which the call
    /// goes ahead. An entry condition narrows the state only if it is enforced or believed.
    fn check_entry_conditions(
        &mut self,
        state: AbstractState,
        id: PredId,
        contract: &Contract,
        args: &[CellId],
        caller: Caller,
    ) -> Vec<AdmittedCall> {
        let (side, span) = (caller.side(), self.context.span);
        let owner = ConditionOwner::Predicate(id, side);
        let mut admitted = vec![AdmittedCall { state, assertion: None }];
        let mut at_site = ConditionResult::new(true, false, None);
        for (index, entry_condition) in contract.entry_conditions.iter().enumerate() {
            if !entry_condition.policy.applies(side) {
                continue;
            }
            let enforcement = match caller {
                Caller::Hypothetical if !self.ignores(id) => Enforcement::Believed,
                _ => self.enforcement(id, entry_condition.policy, side),
            };
            let runs = enforcement == Enforcement::Enforced;
            let mut outcome = ConditionResult::new(false, false, None);
            for call in std::mem::take(&mut admitted) {
                let result = self.evaluate_check(
                    &call.state,
                    contract,
                    owner,
                    &entry_condition.check(),
                    args,
                    runs,
                );
                self.add_check_effects(&result, runs);
                outcome.merge(&result.outcome);
                let is_refuted = result.passing.is_empty();
                if enforcement == Enforcement::Ignored || !runs && is_refuted {
                    admitted.push(call);
                    continue;
                }
                let tells_assertion = entry_condition.kind == ViolationKind::Calls
                    && !entry_condition.policy.outer_only;
                admitted.extend(result.passing.into_iter().map(|(alternative, state)| {
                    let assertion =
                        tells_assertion.then(|| entry_condition.alternatives[alternative].0);
                    AdmittedCall { state, assertion }
                }));
            }
            if id.module == self.home && caller != Caller::Hypothetical {
                self.predicate_findings(id.key)
                    .conditions
                    .entry_condition_mut(side, index)
                    .merge(&outcome);
            }
            if outcome.is_false() {
                at_site = outcome;
            } else if !at_site.is_false() {
                at_site.merge(&outcome);
            }
        }
        if matches!(caller, Caller::Goal(_)) {
            self.site(span, Callee::Defined(id)).entry_conditions.merge(&at_site);
        }
        admitted
    }

    /// Narrows arguments from outside, whose hidden terms must be escaping terms. Returns false if
    /// no such call is possible.
    fn assume_escaped(&mut self, state: &mut AbstractState, args: &[CellId]) -> bool {
        args.iter().all(|&arg| {
            let ty = self.type_of(state, arg);
            let narrowed = self.as_escaped(ty);
            narrowed == ty || self.constrain(state, arg, narrowed)
        })
    }

    /// Analyses a call that has passed its entry conditions: by the callee's clauses if they can be
    /// read, and else by its summary.
    pub(super) fn enter(
        &mut self,
        mut state: AbstractState,
        id: PredId,
        args: &[CellId],
        applicable: Applicable,
    ) -> Paths {
        let Some(source) = self.modules.source(id) else {
            return self.call_import(state, id, args);
        };
        if source.traits.missing {
            // A predicate with no clauses raises an error on our engine, but on another system it
            // may be foreign code.
            if !self.context.is_replay {
                self.call_external(&mut state, args, Route::ImportCall);
                self.check_exit_of_missing(&state, id, args, &applicable);
            }
            return vec![state];
        }
        if id.module.is_standard()
            && id.key.parts() == ("phrase", 3)
            && self.is_nonterminal(&state, args[0])
        {
            self.add_effects(Effects::THROWS);
            return self.call_term(state, args[0], &args[1..]);
        }
        let is_replay = self.context.is_replay;
        let holes = self.private_variables(&state, args);
        let mut slots: SmallVec<[Slot; 6]> = match is_replay {
            true => args.iter().map(|&arg| Slot::of(self.type_of(&state, arg))).collect(),
            false => self.slots(&mut state, args),
        };
        self.keep_selectors(&state, args, &source.clauses, &mut slots);
        let caller_has_pending = self.escaping.is_some()
            && (self.context.caller_has_pending || !state.pending.is_empty());
        let Applicable { exit_conditions: applicable, assumed } = applicable;
        let pattern = CallPattern { slots, applicable, assumed, is_replay, caller_has_pending };
        let (call_result, used) = self.call_result(id, pattern, source.clauses.len());
        if id.module == self.home && !is_replay {
            self.record_call(id, &used, call_result.exit.as_ref());
        }
        for (&arg, slot) in args.iter().zip(&used.slots) {
            if slot.free != Some(Sharing::Private) {
                state.expose_variables(arg);
            }
        }
        if call_result.effects.has(Effects::OBSERVES) {
            self.observe(&mut state);
        }
        if call_result.effects.has(Effects::BINDS) {
            let holes = holes.filter(|_| !call_result.effects.has(Effects::OBSERVES));
            self.bind_among(&mut state, holes);
        }
        self.add_effects(call_result.effects.without(Effects::MANY | Effects::BINDS));
        state.has_choice |= call_result.effects.has(Effects::MANY);
        if !call_result.exit.is_some_and(|exit| self.apply_success(&mut state, args, &exit)) {
            return Paths::new();
        }
        let is_unfinished = |&arg: &CellId| {
            state.subterms(arg).into_iter().any(|part| !self.is_bound(&state, part))
        };
        if args.len() > 1 && args.iter().any(is_unfinished) {
            let types = args.iter().map(|&arg| self.type_of(&state, arg)).collect();
            state.replays.push(Replay { predicate: id, args: args.into(), types });
        }
        vec![state]
    }

    /// Gives a known integer its exact type in the call pattern, if the callee selects its clauses
    /// by that argument, as `field(1, node(X, _), X)` does. Elsewhere a pattern keeps only its sign.
    fn keep_selectors(
        &mut self,
        state: &AbstractState,
        args: &[CellId],
        clauses: &[Clause],
        slots: &mut [Slot],
    ) {
        for (position, (&arg, slot)) in args.iter().zip(slots).enumerate() {
            if let TermShape::Leaf(ty, interval) = state.shape(arg)
                && let Some(value) = interval.single()
                && (2..=MAX_SELECTED_CLAUSES).contains(&clauses.len())
                && clauses.iter().all(|clause| matches!(clause.args[position], Term::Int(_)))
                && self.is_integer(ty)
            {
                let functor = self.types.intern_functor(Functor::Int(value.into()));
                slot.ty = self.types.of_rule(functor, &[]);
            }
        }
    }

    /// Extends the caller's state with the callee's success pattern. Returns false if the two are
    /// incompatible.
    fn apply_success(
        &mut self,
        state: &mut AbstractState,
        args: &[CellId],
        exit: &SuccessPattern,
    ) -> bool {
        for (&arg, slot) in args.iter().zip(&exit.slots) {
            if let (TermShape::Free(sharing), None) = (state.shape(arg), slot.free) {
                state.forget(arg);
                self.bind_aliases(state, sharing);
            }
        }
        for ((&arg, slot), pending) in args.iter().zip(&exit.slots).zip(&exit.pending) {
            match (state.shape(arg), slot.free) {
                (TermShape::Free(old), Some(new)) => state.set(arg, TermShape::Free(old.max(new))),
                (TermShape::Leaf(TypeId::ANY, _), Some(_)) => {
                    state.set(arg, TermShape::Free(Sharing::Aliased))
                }
                _ if !self.constrain(state, arg, slot.ty) => {
                    self.add_effects(Effects::FAILS);
                    return false;
                }
                _ => {}
            }
            let cell = state.cell_mut(arg);
            cell.properties = cell.properties.with(slot.properties);
            cell.is_subterm |= slot.is_subterm;
            if let Some(exposure) = *pending {
                self.add_pending(state, arg, exposure);
            }
        }
        true
    }

    /// Records a call pattern and its success pattern for `explain`. No proof rests on these, so no
    /// leak is recorded for them.
    fn record_call(&mut self, id: PredId, call: &CallPattern, exit: Option<&SuccessPattern>) {
        let findings = self.predicate_findings(id.key);
        let call: Vec<_> = call.slots.iter().map(|slot| (slot.ty, slot.free.is_some())).collect();
        if !findings.calls.contains(&call) {
            findings.calls.push(call);
        }
        if let Some(exit) = exit.map(|exit| Vec::from_iter(exit.slots.iter().map(|slot| slot.ty)))
            && !findings.successes.contains(&exit)
        {
            findings.successes.push(exit);
        }
    }
}
