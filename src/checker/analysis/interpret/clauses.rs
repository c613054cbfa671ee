//! One call pattern through a predicate's clauses.

use smallvec::SmallVec;

use super::arithmetic::Comparison;
use super::checks::Subject;
use super::{Flow, Interpreter};
use crate::base::Route;
use crate::base::ir::{Callee, Clause, Goal, PredId};
use crate::checker::analysis::state::{
    CallPattern, ExitPattern, Exposure, Reach, Ref, Shape, Slot, State,
};
use crate::checker::analysis::{Claim, Contract, Effects, Outcome, Side};
use crate::checker::types::TypeId;
use crate::front::resolve::{Computation, Status};

/// More cases than this of what earlier clauses leave over are not worth following.
const MAX_LEFT_OVER: usize = 3;
const MAX_UNCOVERED: usize = 24;
/// More clauses than this are not compared in pairs.
const MAX_RIVALS: usize = 64;

impl Interpreter<'_, '_> {
    pub(super) fn run_clauses(&mut self, id: PredId, pattern: &CallPattern) -> Option<ExitPattern> {
        let source = self.modules.source(id)?;
        let contract = self.modules.contract(self.types, id);
        let mut entry = State::default();
        entry.heads = pattern.slots.iter().map(|&slot| add_slot(&mut entry, slot)).collect();
        let mut left_over = self.assume_comparisons(entry.clone(), &contract, pattern);
        let mut uncovered = self.tracks_failure.then(|| left_over.clone());
        let mut exit: Option<ExitPattern> = None;
        // Whether a clause has a solution, be it one that a postcondition then refuses.
        let mut succeeds = false;
        // The clauses that succeed and leave the later ones to be tried.
        let mut rivals: Vec<&Clause> = Vec::new();
        for (index, clause) in source.clauses.iter().enumerate() {
            self.move_to(clause.span);
            let goals = conjuncts(&clause.body);
            // Before the neck, failure only moves on to the next clause. An inner cut would stop that.
            let neck = goals.iter().position(has_cut).filter(|&at| goals[at] == Goal::Cut);
            let (guard, rest) = goals.split_at(neck.unwrap_or_else(|| leading_tests(goals)));
            let (matched, _) = self.as_condition(|this| {
                this.each(left_over.clone(), |this, state| this.match_head(state, clause))
            });
            self.record_entry(id, index, &entry, clause, !matched.is_empty());
            if matched.is_empty() {
                continue;
            }
            self.note(Effects::ENTERS);
            let (passed, _) = self.as_condition(|this| this.run_sequence(matched, guard));
            let solutions = self.run_sequence(passed, rest);
            if !solutions.is_empty() {
                succeeds = true;
                let is_rivalled = self.frame.effects.has(Effects::MANY)
                    || rivals.len() > MAX_RIVALS
                    || rivals.iter().any(|rival| !self.are_exclusive(pattern, rival, clause));
                if is_rivalled || solutions.iter().any(|state| state.has_choice) {
                    self.note(Effects::MANY);
                }
                if solutions.iter().any(|state| !state.has_cut) {
                    rivals.push(clause);
                }
            }
            self.move_to(clause.span);
            for solution in solutions {
                let Some(solution) = self.replay(solution) else { continue };
                for state in self.keep_promises(solution, id, index, &contract, pattern) {
                    let new = self.exit_pattern(state);
                    exit = Some(match &exit {
                        Some(old) => self.join_exits(old, &new, None),
                        None => new,
                    });
                }
            }
            if let Some(states) = &mut uncovered {
                self.exclude(states, clause, guard, MAX_UNCOVERED);
            }
            if neck.is_some() {
                self.exclude(&mut left_over, clause, guard, MAX_LEFT_OVER);
            }
        }
        if uncovered.is_none_or(|states| !states.is_empty()) {
            self.note(Effects::FAILS);
        }
        self.judge_computation(id, &contract, pattern, succeeds);
        exit
    }

    /// A pattern has only types, but the precondition that held may say more: `N > 0`, `Low =< High`.
    fn assume_comparisons(
        &mut self,
        mut state: State,
        contract: &Contract,
        pattern: &CallPattern,
    ) -> Flow {
        let promises = contract.promises.iter().zip(0..u64::BITS);
        let noted = promises.filter(|(_, index)| pattern.noted >> index & 1 == 1);
        let tests = noted.flat_map(|(promise, _)| promise.when.conjuncts());
        let comparisons = tests.map(|index| &contract.tests[index]).filter(|test| {
            !test.is_compat && test.builtin().is_some_and(|key| Comparison::of(key).is_some())
        });
        state.vars = state.heads.iter().copied().map(Some).collect();
        let mut flow = comparisons.fold(vec![state], |flow, test| {
            self.each(flow, |this, state| this.past_test(state, &test.literal.goal))
        });
        flow.iter_mut().for_each(|state| state.vars.clear());
        flow
    }

    pub(super) fn match_head(&mut self, mut state: State, clause: &Clause) -> Flow {
        let patterns = self.build_all(&mut state, &clause.args);
        let mut pairs: Vec<(Ref, Ref)> = state.heads.iter().copied().zip(patterns).rev().collect();
        // Inputs first, so that outputs are built of parts that have their types.
        pairs.sort_by_key(|&(arg, _)| self.is_bound(&state, arg));
        self.unify_all(state, pairs)
    }

    /// Drops the calls that certainly get past the clause's head and guard.
    fn exclude(&mut self, states: &mut Flow, clause: &Clause, guard: &[Goal], limit: usize) {
        let rest = self.each(states.clone(), |this, state| {
            this.refute(&state, &clause.args, guard).unwrap_or_else(|| vec![state])
        });
        if rest.len() <= limit {
            *states = rest;
        }
    }

    fn record_entry(
        &mut self,
        id: PredId,
        index: usize,
        call: &State,
        clause: &Clause,
        enters: bool,
    ) {
        if !self.is_recording() {
            return;
        }
        let is_settled = enters || self.predicate_findings(id.key).clauses[index].fits_a_call;
        let missed = if is_settled { None } else { self.missed_type(call, clause) };
        let findings = &mut self.predicate_findings(id.key).clauses[index];
        findings.fits_a_call |= missed.is_none();
        findings.misses = findings.misses.or(missed);
    }

    /// The type of an argument, if the head is outside every declared type that holds it.
    fn missed_type(&mut self, call: &State, clause: &Clause) -> Option<TypeId> {
        let mut scratch = State::default();
        let patterns = self.build_all(&mut scratch, &clause.args);
        call.heads.iter().zip(patterns).find_map(|(&arg, pattern)| {
            let (actual, pattern) = (self.type_of(call, arg), self.type_of(&scratch, pattern));
            if !self.types.is_declared(actual) {
                return None;
            }
            let mut wider = self.types.declared_above(actual).into_iter();
            let fits = wider.any(|wider| !self.types.is_disjoint(wider, pattern));
            (!fits).then_some(actual)
        })
    }

    /// Analyses finished calls again with what has since been learnt of their arguments. That is
    /// how the list in `walk(L, Xs, [K|Rest]), walk(R, Rest, [])` gets its type.
    fn replay(&mut self, mut state: State) -> Option<State> {
        while let Some(call) = state.replays.pop() {
            let types = call.args.iter().map(|&arg| self.type_of(&state, arg));
            let types: SmallVec<[TypeId; 8]> = types.collect();
            let has_variables = types.iter().any(|&ty| self.types.content(ty).variables);
            if types == call.types || !has_variables {
                continue;
            }
            let slots = types.into_iter().map(Slot::of).collect();
            let pattern = CallPattern { slots, in_hindsight: true, ..CallPattern::default() };
            let clause_count = self.modules.source(call.predicate)?.clauses.len();
            // The state loses nothing by a vaguer view of it, so nothing is absorbed.
            let outer = std::mem::replace(&mut self.frame.in_hindsight, true);
            let exit = self.behaviour(call.predicate, pattern, clause_count).0.exit;
            let fits = exit.is_some_and(|exit| {
                let mut slots = call.args.iter().zip(&exit.slots);
                slots.all(|(&arg, slot)| self.constrain(&mut state, arg, slot.ty))
            });
            self.frame.in_hindsight = outer;
            if !fits {
                self.note(Effects::FAILS);
                return None;
            }
        }
        Some(state)
    }

    fn keep_promises(
        &mut self,
        state: State,
        id: PredId,
        clause: usize,
        contract: &Contract,
        pattern: &CallPattern,
    ) -> Flow {
        let mut flow = vec![state];
        for (index, promise) in contract.promises.iter().enumerate().take(u64::BITS as usize) {
            let Claim::AtExit(_, check) = &promise.claim else { continue };
            if pattern.noted >> index & 1 == 0 {
                continue;
            }
            let is_assumed = pattern.assumed >> index & 1 == 1;
            let is_believed = promise.standing.status != Status::Check && self.believes();
            let subject = Subject::Predicate(id, Side::Inner);
            flow = self.each(flow, |this, state| {
                let args = state.heads.clone();
                let runs = is_assumed && !is_believed;
                let judgement = this.judge(&state, contract, subject, check, &args, runs);
                this.note_check(&judgement, runs);
                let findings = this.predicate_findings(id.key);
                findings.conditions.promises[index].merge(&judgement.outcome);
                findings.clauses[clause].promises[index].merge(&judgement.outcome);
                this.assume(state, judgement, is_assumed, is_believed)
            });
            flow = self.bounded(flow);
        }
        flow
    }

    fn judge_computation(
        &mut self,
        id: PredId,
        contract: &Contract,
        pattern: &CallPattern,
        succeeds: bool,
    ) {
        let lacks = |effects: Effects| !self.frame.effects.has(effects);
        let mut outcomes = Vec::new();
        for (index, promise) in contract.promises.iter().enumerate().take(u64::BITS as usize) {
            let Claim::Computation { property, .. } = &promise.claim else { continue };
            let is_proved = match property {
                Computation::Det => lacks(Effects::MANY | Effects::FAILS),
                Computation::Semidet => lacks(Effects::MANY),
                Computation::Multi => lacks(Effects::FAILS),
                Computation::NotFails => lacks(Effects::FAILS | Effects::THROWS),
                Computation::NoException(_) => lacks(Effects::THROWS),
                Computation::Fails => !succeeds,
                _ => false,
            };
            if pattern.noted >> index & 1 == 1 {
                outcomes
                    .push((index, Outcome { may_hold: true, may_fail: !is_proved, blame: None }));
            }
        }
        for (index, outcome) in outcomes {
            if outcome.may_fail {
                self.note(Effects::THROWS);
            }
            self.predicate_findings(id.key).conditions.promises[index].merge(&outcome);
        }
    }

    fn exit_pattern(&mut self, mut state: State) -> ExitPattern {
        let heads = state.heads.clone();
        let mut pending = SmallVec::from_elem(None, heads.len());
        for one in std::mem::take(&mut state.pending) {
            let is_same = |&index: &usize| state.find(heads[index]) == state.find(one.term);
            let mut holders: Vec<usize> = (0..heads.len()).filter(is_same).collect();
            if holders.is_empty() {
                holders.extend((0..heads.len()).filter(|&i| state.occurs(one.term, heads[i])));
                self.findings.parts_may_leak |= !holders.is_empty() && !one.exposure.is_part;
            }
            if holders.is_empty() {
                self.leak_pending(&mut state, one, Route::Alias);
            }
            for index in holders {
                let old: &mut Option<Exposure> = &mut pending[index];
                if old.is_none_or(|old| old.is_part) {
                    *old = Some(one.exposure);
                }
            }
        }
        let mut slots = self.slots(&mut state, &heads);
        for slot in &mut slots {
            let precise = slot.ty;
            slot.ty = self.types.limit(precise);
            self.absorb(precise, slot.ty);
        }
        ExitPattern { slots, pending }
    }

    /// Describes arguments to the other side of a call.
    pub(super) fn slots(&mut self, state: &mut State, args: &[Ref]) -> SmallVec<[Slot; 6]> {
        for (index, &arg) in args.iter().enumerate() {
            let is_repeated = || args[..index].iter().any(|&a| state.find(a) == state.find(arg));
            match state.shape(arg) {
                Shape::Struct(..) => {
                    state.expose_holes(arg);
                    self.lose_sight_of_parts(state, arg);
                }
                Shape::Free(_) if is_repeated() => {
                    state.set(arg, Shape::Free(Reach::Aliased));
                }
                _ => {}
            }
        }
        let slot = |&arg: &Ref| {
            let cell = *state.cell(arg);
            let free = match cell.shape {
                Shape::Free(reach) => Some(reach),
                _ => None,
            };
            let ty = self.type_of(state, arg);
            // Only a hole needs watching, and patterns that differ less are fewer.
            Slot { ty, free, facts: cell.facts, is_part: cell.is_part && self.is_hole(state, arg) }
        };
        args.iter().map(slot).collect()
    }
}

fn add_slot(state: &mut State, slot: Slot) -> Ref {
    let term = match slot.free {
        Some(reach) => state.add(Shape::Free(reach)),
        None => state.leaf(slot.ty),
    };
    let cell = state.cell_mut(term);
    (cell.facts, cell.is_part) = (slot.facts, slot.is_part);
    term
}

fn has_cut(goal: &Goal) -> bool {
    *goal == Goal::Cut || goal.children().into_iter().any(has_cut)
}

pub fn conjuncts(body: &Goal) -> &[Goal] {
    match body {
        Goal::And(goals) => goals,
        Goal::True => &[],
        goal => std::slice::from_ref(goal),
    }
}

/// How many goals at the start only test.
pub fn leading_tests(goals: &[Goal]) -> usize {
    let is_test = |goal: &&Goal| match goal {
        Goal::Call(call) => match call.callee {
            Callee::Builtin(key) => {
                crate::checker::types::builtin_type(key).is_some()
                    || Comparison::of(key).is_some()
                    || matches!(key.parts(), ("==" | "\\==" | "@<" | "@>" | "@=<" | "@>=", 2))
                    || key.parts() == ("var", 1)
            }
            _ => false,
        },
        _ => false,
    };
    goals.iter().take_while(is_test).count()
}
