//! The analysis of a predicate's clauses for one call pattern.

use smallvec::SmallVec;

use super::arithmetic::Comparison;
use super::checks::ConditionOwner;
use super::{Interpreter, Paths};
use crate::base::Route;
use crate::base::ir::{Callee, Clause, Goal, PredId};
use crate::checker::analysis::state::{
    AbstractState, CallPattern, CellId, Exposure, Lifetimes, Sharing, Slot, SuccessPattern,
    TermShape, Variables,
};
use crate::checker::analysis::{Claim, ConditionResult, Contract, Effects, Side};
use crate::checker::types::TypeId;
use crate::front::resolve::{Computation, Status};

/// The most states that describe the calls which earlier clauses have not committed to.
const MAX_REMAINING: usize = 3;
/// The most states that describe the calls which match no clause so far.
const MAX_UNCOVERED: usize = 24;
/// The most clauses that are compared in pairs for mutual exclusion.
const MAX_COMPARED_CLAUSES: usize = 64;

impl Interpreter<'_, '_> {
    /// The join of the success patterns of all clauses, or `None` if none has a solution. The
    /// effects are added to the task's.
    pub(super) fn run_clauses(
        &mut self,
        id: PredId,
        pattern: &CallPattern,
    ) -> Option<SuccessPattern> {
        let source = self.modules.source(id)?;
        let contract = self.modules.contract(self.types, id);
        let mut entry = AbstractState::default();
        entry.heads = pattern.slots.iter().map(|&slot| add_slot(&mut entry, slot)).collect();
        let mut remaining = self.assume_comparisons(entry.clone(), &contract, pattern);
        let mut uncovered = self.tracks_failure.then(|| remaining.clone());
        let mut exit: Option<SuccessPattern> = None;
        // Whether some clause has a solution, even one that then violates a postcondition.
        let mut succeeds = false;
        // The earlier clauses that may succeed without a cut.
        let mut uncommitted: Vec<&Clause> = Vec::new();
        for (index, clause) in source.clauses.iter().enumerate() {
            self.move_to(clause.span);
            let goals = clause.body.conjuncts();
            // The neck is the first cut, if it is at the top level of the body. A failure before it
            // only moves on to the next clause. After a cut inside a branch, that would not hold.
            let neck = goals.iter().position(has_cut).filter(|&at| goals[at] == Goal::Cut);
            let (tests, rest) = goals.split_at(neck.unwrap_or_else(|| leading_tests(goals)));
            let (matched, _) = self.as_condition(|this| {
                this.each(remaining.clone(), |this, state| this.match_head(state, clause))
            });
            self.record_head_match(id, index, &entry, clause, !matched.is_empty());
            if matched.is_empty() {
                continue;
            }
            self.add_effects(Effects::MATCHES_HEAD);
            self.note_reached(&clause.body);
            let (passed, _) = self.as_condition(|this| this.run_sequence(matched, tests));
            let solutions = self.run_sequence(passed, rest);
            if !solutions.is_empty() {
                succeeds = true;
                let overlaps = self.context.effects.has(Effects::MANY)
                    || uncommitted.len() > MAX_COMPARED_CLAUSES
                    || uncommitted
                        .iter()
                        .any(|earlier| !self.are_exclusive(pattern, earlier, clause));
                if overlaps || solutions.iter().any(|state| state.has_choice) {
                    self.add_effects(Effects::MANY);
                }
                if solutions.iter().any(|state| !state.has_cut) {
                    uncommitted.push(clause);
                }
            }
            self.move_to(clause.span);
            for solution in solutions {
                let Some(solution) = self.replay(solution) else { continue };
                for state in self.check_postconditions(solution, id, index, &contract, pattern) {
                    let new = self.success_pattern(state);
                    exit = Some(match &exit {
                        Some(old) => self.join_successes(old, &new, None),
                        None => new,
                    });
                }
            }
            if let Some(states) = &mut uncovered {
                self.exclude(states, clause, tests, MAX_UNCOVERED);
            }
            if neck.is_some() {
                self.exclude(&mut remaining, clause, tests, MAX_REMAINING);
            }
        }
        if uncovered.is_none_or(|states| !states.is_empty()) {
            self.add_effects(Effects::FAILS);
        }
        // A postcondition holds vacuously if no clause has a solution.
        self.record_exit_conditions(
            id,
            pattern.applicable.iter(),
            &ConditionResult::new(false, false, None),
        );
        self.check_computation_properties(id, &contract, pattern, succeeds);
        exit
    }

    /// Narrows the entry state by the comparisons in the applicable preconditions, such as `N > 0`
    /// or `Low =< High`. A call pattern has only types, and cannot express them.
    fn assume_comparisons(
        &mut self,
        mut state: AbstractState,
        contract: &Contract,
        pattern: &CallPattern,
    ) -> Paths {
        let exit_conditions = contract.exit_conditions.iter().enumerate();
        let applicable = exit_conditions.filter(|&(index, _)| pattern.applicable.contains(index));
        let tests = applicable.flat_map(|(_, exit_condition)| exit_condition.when.conjuncts());
        let comparisons = tests.map(|index| &contract.tests[index]).filter(|test| {
            !test.is_compat && test.builtin().is_some_and(|key| Comparison::of(key).is_some())
        });
        state.vars = Variables::of_arguments(&state.heads);
        let mut paths = comparisons.fold(vec![state], |paths, test| {
            self.each(paths, |this, state| this.assume_test(state, &test.literal.goal))
        });
        paths.iter_mut().for_each(|state| state.vars.clear());
        paths
    }

    /// The paths that enter a clause's body. The body may compact them, so the caller must keep no
    /// `CellId` of the state.
    pub(super) fn match_head(&mut self, mut state: AbstractState, clause: &Clause) -> Paths {
        let patterns = self.build_all(&mut state, &clause.args);
        let mut pairs: Vec<(CellId, CellId)> =
            state.heads.iter().copied().zip(patterns).rev().collect();
        // Bound arguments are unified first (`unify_all` starts at the back), so that outputs are
        // built from subterms that already have their types.
        pairs.sort_by_key(|&(arg, _)| self.is_bound(&state, arg));
        let mut paths = self.unify_all(state, pairs);
        if !paths.is_empty() {
            let points =
                if self.context.module == self.home { &self.program.points[..] } else { &[] };
            let lifetimes = Lifetimes::of(clause, points);
            paths.iter_mut().for_each(|state| state.vars.lifetimes.clone_from(&lifetimes));
        }
        paths
    }

    /// Removes from `states` the calls that certainly pass the clause's head and `tests`, unless
    /// that takes more than `limit` states.
    fn exclude(&mut self, states: &mut Paths, clause: &Clause, tests: &[Goal], limit: usize) {
        let rest = self.each(states.clone(), |this, state| {
            this.failure_paths(&state, &clause.args, tests).unwrap_or_else(|| vec![state])
        });
        if rest.len() <= limit {
            *states = rest;
            states.iter_mut().for_each(AbstractState::compact);
        }
    }

    /// Records whether a clause's head can match the call, for the warning `never-succeeds`.
    fn record_head_match(
        &mut self,
        id: PredId,
        index: usize,
        call: &AbstractState,
        clause: &Clause,
        enters: bool,
    ) {
        if !self.is_recording() {
            return;
        }
        let is_decided = enters || self.predicate_findings(id.key).clauses[index].fits_a_call;
        let missed = if is_decided { None } else { self.missed_type(call, clause) };
        let findings = &mut self.predicate_findings(id.key).clauses[index];
        findings.fits_a_call |= missed.is_none();
        findings.misses = findings.misses.or(missed);
    }

    /// The declared type of an argument of the call, if the clause's head is disjoint from that
    /// type and from each of its declared supertypes.
    fn missed_type(&mut self, call: &AbstractState, clause: &Clause) -> Option<TypeId> {
        let mut scratch = AbstractState::default();
        let patterns = self.build_all(&mut scratch, &clause.args);
        call.heads.iter().zip(patterns).find_map(|(&arg, pattern)| {
            let (actual, pattern) = (self.type_of(call, arg), self.type_of(&scratch, pattern));
            if !self.types.is_declared(actual) {
                return None;
            }
            let mut wider = self.types.declared_supertypes(actual).into_iter();
            let fits = wider.any(|wider| !self.types.is_disjoint(wider, pattern));
            (!fits).then_some(actual)
        })
    }

    /// Replays the clause's finished calls whose arguments have since got better types (see
    /// `Replay`). `None` if one of them then has no solution.
    fn replay(&mut self, mut state: AbstractState) -> Option<AbstractState> {
        while let Some(call) = state.replays.pop() {
            let types = call.args.iter().map(|&arg| self.type_of(&state, arg));
            let types: SmallVec<[TypeId; 8]> = types.collect();
            let has_variables = types.iter().any(|&ty| self.types.content(ty).variables);
            if types == call.types || !has_variables {
                continue;
            }
            let slots = types.into_iter().map(Slot::of).collect();
            let pattern = CallPattern { slots, is_replay: true, ..CallPattern::default() };
            let clause_count = self.modules.source(call.predicate)?.clauses.len();
            // The state keeps its own cells, so a coarser pattern in the replay leaks nothing.
            let outer = std::mem::replace(&mut self.context.is_replay, true);
            let exit = self.call_result(call.predicate, pattern, clause_count).0.exit;
            let fits = exit.is_some_and(|exit| {
                let mut slots = call.args.iter().zip(&exit.slots);
                slots.all(|(&arg, slot)| self.constrain(&mut state, arg, slot.ty))
            });
            self.context.is_replay = outer;
            if !fits {
                self.add_effects(Effects::FAILS);
                return None;
            }
        }
        Some(state)
    }

    /// Evaluates the applicable postconditions at a clause's exit, and narrows the state by those
    /// that may be assumed.
    fn check_postconditions(
        &mut self,
        state: AbstractState,
        id: PredId,
        clause: usize,
        contract: &Contract,
        pattern: &CallPattern,
    ) -> Paths {
        let mut paths = vec![state];
        for (index, exit_condition) in contract.exit_conditions.iter().enumerate() {
            let Claim::AtExit(_, check) = &exit_condition.claim else { continue };
            if !pattern.applicable.contains(index) {
                continue;
            }
            let is_assumed = pattern.assumed.contains(index);
            let is_believed = exit_condition.policy.status != Status::Check && self.believes();
            let owner = ConditionOwner::Predicate(id, Side::Inner);
            paths = self.each(paths, |this, state| {
                let args = state.heads.clone();
                let runs = is_assumed && !is_believed;
                let result = this.evaluate_check(&state, contract, owner, check, &args, runs);
                this.add_check_effects(&result, runs);
                let findings = this.predicate_findings(id.key);
                findings.conditions.exit_conditions[index].merge(&result.outcome);
                findings.clauses[clause].exit_conditions[index].merge(&result.outcome);
                this.assume(state, result, is_assumed, is_believed)
            });
            paths = self.limit_paths(paths);
        }
        paths
    }

    /// Records whether the effects of all clauses prove each applicable property such as `det` or
    /// `not_fails`.
    fn check_computation_properties(
        &mut self,
        id: PredId,
        contract: &Contract,
        pattern: &CallPattern,
        succeeds: bool,
    ) {
        let lacks = |effects: Effects| !self.context.effects.has(effects);
        let mut outcomes = Vec::new();
        for (index, exit_condition) in contract.exit_conditions.iter().enumerate() {
            let Claim::Computation { property, .. } = &exit_condition.claim else { continue };
            let is_proved = match property {
                Computation::Det => lacks(Effects::MANY | Effects::FAILS),
                Computation::Semidet => lacks(Effects::MANY),
                Computation::Multi => lacks(Effects::FAILS),
                Computation::NotFails => lacks(Effects::FAILS | Effects::THROWS),
                Computation::NoException(_) => lacks(Effects::THROWS),
                Computation::Fails => !succeeds,
                _ => false,
            };
            if pattern.applicable.contains(index) {
                outcomes.push((index, ConditionResult::new(true, !is_proved, None)));
            }
        }
        for (index, outcome) in outcomes {
            if outcome.may_fail {
                self.add_effects(Effects::THROWS);
            }
            self.predicate_findings(id.key).conditions.exit_conditions[index].merge(&outcome);
        }
    }

    /// Projects the state at a clause's exit onto the head's arguments. A pending term that is or
    /// occurs in an argument passes to the caller, and any other is leaked.
    fn success_pattern(&mut self, mut state: AbstractState) -> SuccessPattern {
        let heads = state.heads.clone();
        let mut pending = SmallVec::from_elem(None, heads.len());
        for one in std::mem::take(&mut state.pending) {
            let is_same = |&index: &usize| state.find(heads[index]) == state.find(one.term);
            let mut holders: Vec<usize> = (0..heads.len()).filter(is_same).collect();
            if holders.is_empty() {
                holders.extend((0..heads.len()).filter(|&i| state.occurs(one.term, heads[i])));
                self.findings.subterms_may_leak |= !holders.is_empty() && !one.exposure.is_subterm;
            }
            if holders.is_empty() {
                self.leak_pending(&mut state, one, Route::Alias);
            }
            for index in holders {
                let old: &mut Option<Exposure> = &mut pending[index];
                if old.is_none_or(|old| old.is_subterm) {
                    *old = Some(one.exposure);
                }
            }
        }
        let mut slots = self.slots(&mut state, &heads);
        for slot in &mut slots {
            let precise = slot.ty;
            slot.ty = self.types.limit(precise);
            self.leak_absorbed(precise, slot.ty);
        }
        SuccessPattern { slots, pending }
    }

    /// Projects the state onto the arguments of a call or an exit. A slot cannot express sharing,
    /// so the variables inside structures become exposed, and one that is passed twice becomes
    /// aliased.
    pub(super) fn slots(
        &mut self,
        state: &mut AbstractState,
        args: &[CellId],
    ) -> SmallVec<[Slot; 6]> {
        for (index, &arg) in args.iter().enumerate() {
            let is_repeated = || args[..index].iter().any(|&a| state.find(a) == state.find(arg));
            match state.shape(arg) {
                TermShape::Struct(..) => {
                    state.expose_variables(arg);
                    self.untrack_subterms(state, arg);
                }
                TermShape::Free(_) if is_repeated() => {
                    state.set(arg, TermShape::Free(Sharing::Aliased));
                }
                _ => {}
            }
        }
        let slot = |&arg: &CellId| {
            let cell = *state.cell(arg);
            let free = match cell.shape {
                TermShape::Free(sharing) => Some(sharing),
                _ => None,
            };
            let ty = self.type_of(state, arg);
            // The mark matters only on a hole. Dropping it elsewhere makes for fewer distinct
            // patterns.
            Slot {
                ty,
                free,
                properties: cell.properties,
                is_subterm: cell.is_subterm && self.is_hole(state, arg),
            }
        };
        args.iter().map(slot).collect()
    }
}

fn add_slot(state: &mut AbstractState, slot: Slot) -> CellId {
    let term = match slot.free {
        Some(sharing) => state.add(TermShape::Free(sharing)),
        None => state.leaf(slot.ty),
    };
    let cell = state.cell_mut(term);
    (cell.properties, cell.is_subterm) = (slot.properties, slot.is_subterm);
    term
}

fn has_cut(goal: &Goal) -> bool {
    *goal == Goal::Cut || goal.children().into_iter().any(has_cut)
}

/// The number of goals at the start of a body that are type tests or comparisons.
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
