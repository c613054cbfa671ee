//! Calls to predicates: past their guards, into their clauses or their summaries, and back.

use super::checks::Subject;
use super::{Flow, Interpreter};
use crate::base::ir::{Callee, PredId, ViolationKind};
use crate::base::{ModuleId, Route, Span};
use crate::checker::analysis::state::{
    CallPattern, ExitPattern, Reach, Ref, Replay, Shape, Slot, State,
};
use crate::checker::analysis::{
    Claim, Contract, Effects, Enforcement, Outcome, Side, SiteFindings,
};
use crate::checker::types::TypeId;
use crate::front::resolve::Status;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Caller {
    /// A goal in code that is being analysed.
    Goal(Side),
    /// Code that cannot be seen, with arguments from outside.
    Unknown(Side),
    /// Nobody: the predicate is analysed only for what can be said of its own clauses.
    Imagined,
}

/// A call that has passed its guards.
struct Admitted {
    state: State,
    /// The assertion whose precondition is known to hold.
    assertion: Option<usize>,
}

#[derive(Clone, Copy, Default)]
struct Noted {
    promises: u64,
    assumed: u64,
}

impl Caller {
    fn side(self) -> Side {
        match self {
            Caller::Goal(side) | Caller::Unknown(side) => side,
            Caller::Imagined => Side::Inner,
        }
    }
}

impl Interpreter<'_, '_> {
    /// `from` is the module in which the callee's name was resolved.
    pub(super) fn call(
        &mut self,
        mut state: State,
        callee: Callee,
        args: &[Ref],
        from: ModuleId,
    ) -> Flow {
        let (span, before) = (self.frame.span, std::mem::take(&mut self.frame.effects));
        let flow = match callee {
            Callee::Builtin(key) => self.call_builtin(state, key, args),
            Callee::Defined(id) => {
                let side = if from == id.module { Side::Inner } else { Side::Outer };
                self.call_predicate(state, id, args, Caller::Goal(side))
            }
            _ if self.frame.in_hindsight => vec![state],
            Callee::Multifile(_) => {
                self.leave(&mut state, args, Route::Multifile);
                vec![state]
            }
            Callee::Late(_) => self.call_unknown(state, args, from),
        };
        self.frame.span = span;
        let effects = self.frame.effects;
        self.frame.effects = before | effects.without(Effects::ENTERS);
        if self.is_recording() {
            let may_be_meant =
                self.frame.in_condition || effects.has(Effects::GIVES_UP | Effects::ENTERS);
            let site = self.site(span, callee);
            site.is_tried = true;
            site.succeeds |= !flow.is_empty();
            site.may_be_meant_to_fail |= flow.is_empty() && may_be_meant;
        }
        flow
    }

    pub(super) fn site(&mut self, span: Span, callee: Callee) -> &mut SiteFindings {
        self.findings.sites.entry((span, callee)).or_default()
    }

    pub(super) fn call_predicate(
        &mut self,
        state: State,
        id: PredId,
        args: &[Ref],
        caller: Caller,
    ) -> Flow {
        if self.is_dynamic(id) {
            return self.call_dynamic(state, id, args);
        }
        let is_within_library =
            id.module != self.home && id.module.is_standard() && !self.is_recording();
        if self.frame.in_hindsight || is_within_library {
            return self.enter(state, id, args, Noted::default());
        }
        let contract = self.modules.contract(self.types, id);
        let mut flow = Flow::new();
        for Admitted { mut state, assertion } in
            self.pass_guards(state, id, &contract, args, caller)
        {
            if matches!(caller, Caller::Unknown(_)) && !self.assume_escaped(&mut state, args) {
                continue;
            }
            let noted = self.note_promises(&state, id, &contract, args, caller, assertion);
            let solutions = self.enter(state, id, args, noted);
            flow.extend(match id.module == self.home {
                true => solutions,
                false => self.assume_promises(solutions, id, &contract, args, noted),
            });
        }
        flow
    }

    fn enforcement(
        &self,
        id: PredId,
        standing: crate::checker::analysis::Standing,
        side: Side,
    ) -> Enforcement {
        match id.module.is_standard() {
            true => Enforcement::Ignored,
            false => standing.enforcement(side, &self.options),
        }
    }

    fn pass_guards(
        &mut self,
        state: State,
        id: PredId,
        contract: &Contract,
        args: &[Ref],
        caller: Caller,
    ) -> Vec<Admitted> {
        let (side, span) = (caller.side(), self.frame.span);
        let subject = Subject::Predicate(id, side);
        let mut admitted = vec![Admitted { state, assertion: None }];
        let mut at_site = Outcome { may_hold: true, ..Outcome::default() };
        for (index, guard) in contract.guards.iter().enumerate() {
            if !guard.standing.applies(side) {
                continue;
            }
            let enforcement = match caller {
                Caller::Imagined => Enforcement::Believed,
                _ => self.enforcement(id, guard.standing, side),
            };
            let runs = enforcement == Enforcement::Enforced;
            let mut outcome = Outcome::default();
            for call in std::mem::take(&mut admitted) {
                let judgement =
                    self.judge(&call.state, contract, subject, &guard.check(), args, runs);
                self.note_check(&judgement, runs);
                outcome.merge(&judgement.outcome);
                let is_refuted = judgement.passing.is_empty();
                if enforcement == Enforcement::Ignored || !runs && is_refuted {
                    admitted.push(call);
                    continue;
                }
                let tells_assertion =
                    guard.kind == ViolationKind::Calls && !guard.standing.outer_only;
                admitted.extend(judgement.passing.into_iter().map(|(alternative, state)| {
                    let assertion = tells_assertion.then(|| guard.alternatives[alternative].0);
                    Admitted { state, assertion }
                }));
            }
            if id.module == self.home && caller != Caller::Imagined {
                self.predicate_findings(id.key).conditions.guard_mut(side, index).merge(&outcome);
            }
            if outcome.is_false() {
                at_site = outcome;
            } else if !at_site.is_false() {
                at_site.merge(&outcome);
            }
        }
        if matches!(caller, Caller::Goal(_)) {
            self.site(span, Callee::Defined(id)).guards.merge(&at_site);
        }
        admitted
    }

    fn assume_escaped(&mut self, state: &mut State, args: &[Ref]) -> bool {
        args.iter().all(|&arg| {
            let ty = self.type_of(state, arg);
            let narrowed = self.as_escaped(ty);
            narrowed == ty || self.constrain(state, arg, narrowed)
        })
    }

    /// The promises that certainly cover the call. One that only may is followed on its own.
    fn note_promises(
        &mut self,
        state: &State,
        id: PredId,
        contract: &Contract,
        args: &[Ref],
        caller: Caller,
        admitted_by: Option<usize>,
    ) -> Noted {
        let side = caller.side();
        let mut certain = Noted::default();
        let mut possible = Vec::new();
        for (index, promise) in contract.promises.iter().enumerate() {
            if !promise.standing.applies(side) {
                continue;
            }
            let enforcement = self.enforcement(id, promise.standing, side);
            let runs = enforcement == Enforcement::Enforced;
            // A property that the guard has run is run again to select the promise.
            let may_differ = runs && contract.runs_code(&promise.when);
            let is_compat = matches!(promise.claim, Claim::AtExit(ViolationKind::Compat, _));
            let is_known = admitted_by == Some(promise.assertion)
                && (promise.is_implied || !is_compat && !may_differ);
            let Some(bit) = 1_u64.checked_shl(index as u32) else {
                self.give_up();
                break;
            };
            let assumed = if enforcement == Enforcement::Ignored { 0 } else { bit };
            if !is_known {
                let subject = Subject::Predicate(id, side);
                let judgement = self.judge(state, contract, subject, &promise.when, args, runs);
                if judgement.may_be_unmet {
                    self.note(if runs { Effects::INSPECTS } else { Effects::NONE });
                    possible.extend(judgement.passing.into_iter().map(|(_, s)| (bit, assumed, s)));
                    continue;
                }
            }
            certain =
                Noted { promises: certain.promises | bit, assumed: certain.assumed | assumed };
        }
        for (bit, assumed, state) in possible {
            let noted =
                Noted { promises: certain.promises | bit, assumed: certain.assumed | assumed };
            if id.module == self.home {
                self.enter(state, id, args, noted);
            }
        }
        certain
    }

    /// An import's postconditions are enforced or proved in its own module.
    fn assume_promises(
        &mut self,
        mut flow: Flow,
        id: PredId,
        contract: &Contract,
        args: &[Ref],
        noted: Noted,
    ) -> Flow {
        for (index, promise) in contract.promises.iter().enumerate().take(u64::BITS as usize) {
            if let Claim::AtExit(ViolationKind::Success, check) = &promise.claim
                && noted.assumed >> index & 1 == 1
            {
                let is_believed = promise.standing.status != Status::Check && self.believes();
                let subject = Subject::Predicate(id, Side::Inner);
                flow = self.each(flow, |this, state| {
                    let judgement = this.judge(&state, contract, subject, check, args, false);
                    this.assume(state, judgement, true, is_believed)
                });
            }
        }
        flow
    }

    fn enter(&mut self, mut state: State, id: PredId, args: &[Ref], noted: Noted) -> Flow {
        let Some(source) = self.modules.source(id) else {
            return self.call_import(state, id, args);
        };
        if source.traits.missing {
            // It raises an error here, but elsewhere it may be foreign code.
            if !self.frame.in_hindsight {
                self.leave(&mut state, args, Route::ImportCall);
            }
            return vec![state];
        }
        if id.module.is_standard()
            && id.key.parts() == ("phrase", 3)
            && self.is_nonterminal(&state, args[0])
        {
            self.note(Effects::THROWS);
            return self.call_term(state, args[0], &args[1..]);
        }
        let in_hindsight = self.frame.in_hindsight;
        let holes = self.private_holes(&state, args);
        let slots = match in_hindsight {
            true => args.iter().map(|&arg| Slot::of(self.type_of(&state, arg))).collect(),
            false => self.slots(&mut state, args),
        };
        let under_construction =
            self.escaping.is_some() && (self.frame.under_construction || !state.pending.is_empty());
        let Noted { promises: noted, assumed } = noted;
        let pattern = CallPattern { slots, noted, assumed, in_hindsight, under_construction };
        let (behaviour, used) = self.behaviour(id, pattern, source.clauses.len());
        if id.module == self.home && !in_hindsight {
            self.record_call(id, &used, behaviour.exit.as_ref());
        }
        for (&arg, slot) in args.iter().zip(&used.slots) {
            if slot.free != Some(Reach::Private) {
                state.expose_holes(arg);
            }
        }
        if behaviour.effects.has(Effects::OBSERVES) {
            self.observe(&mut state);
        }
        if behaviour.effects.has(Effects::BINDS) {
            let holes = holes.filter(|_| !behaviour.effects.has(Effects::OBSERVES));
            self.bind_among(&mut state, holes);
        }
        self.note(behaviour.effects.without(Effects::MANY | Effects::BINDS));
        state.has_choice |= behaviour.effects.has(Effects::MANY);
        if !behaviour.exit.is_some_and(|exit| self.take_exit(&mut state, args, &exit)) {
            return Flow::new();
        }
        let is_unfinished =
            |&arg: &Ref| state.subterms(arg).into_iter().any(|part| !self.is_bound(&state, part));
        if args.len() > 1 && args.iter().any(is_unfinished) {
            let types = args.iter().map(|&arg| self.type_of(&state, arg)).collect();
            state.replays.push(Replay { predicate: id, args: args.into(), types });
        }
        vec![state]
    }

    fn take_exit(&mut self, state: &mut State, args: &[Ref], exit: &ExitPattern) -> bool {
        for (&arg, slot) in args.iter().zip(&exit.slots) {
            if let (Shape::Free(reach), None) = (state.shape(arg), slot.free) {
                state.forget(arg);
                self.bind_reachable(state, reach);
            }
        }
        for ((&arg, slot), pending) in args.iter().zip(&exit.slots).zip(&exit.pending) {
            match (state.shape(arg), slot.free) {
                (Shape::Free(old), Some(new)) => state.set(arg, Shape::Free(old.max(new))),
                (Shape::Leaf(TypeId::ANY, _), Some(_)) => {
                    state.set(arg, Shape::Free(Reach::Aliased))
                }
                _ if !self.constrain(state, arg, slot.ty) => {
                    self.note(Effects::FAILS);
                    return false;
                }
                _ => {}
            }
            let cell = state.cell_mut(arg);
            cell.facts = cell.facts.with(slot.facts);
            cell.is_part |= slot.is_part;
            if let Some(exposure) = *pending {
                self.postpone(state, arg, exposure);
            }
        }
        true
    }

    /// These are for people to read, so nothing rests on them and nothing is absorbed.
    fn record_call(&mut self, id: PredId, call: &CallPattern, exit: Option<&ExitPattern>) {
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
