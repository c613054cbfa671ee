//! The wrapper clause of each entry. It checks the guards, notes which promises apply, makes the
//! call, and checks its solutions.

use super::checks::{CheckRequest, CheckWriter, unless, uses_proofs};
use super::computation::{Monitor, builtin};
use super::{Runtime, Verdict};
use crate::base::Span;
use crate::base::ir::{Call, Callee, Clause, Entry, Goal, Term, Var, ViolationKind};
use crate::checker::analysis::{Claim, Enforcement, Promise, Side};
use crate::checker::specialize::Cost;

/// Hands out the wrapper's own variables.
pub struct Locals(u32);

impl Locals {
    pub fn fresh(&mut self) -> Var {
        self.0 += 1;
        Var(self.0 - 1)
    }
}

/// What is left of each condition at run time.
struct Costs {
    guards: Vec<Runtime>,
    promises: Vec<Runtime>,
}

/// The wrapper of each entry that has something to check. Adds a verdict for each condition to
/// `verdicts`.
pub fn wrappers(
    writer: &mut CheckWriter,
    sides: &[Side],
    verdicts: &mut Vec<Verdict>,
) -> Vec<(Entry, Clause)> {
    let (conditions, is_exported) = (writer.conditions, sides.contains(&Side::Outer));
    let contract = &conditions.contract;
    let mut costs = Costs {
        guards: vec![Runtime::None; contract.guards.len()],
        promises: vec![Runtime::None; contract.promises.len()],
    };
    let mut wrappers = Vec::new();
    for (entry, side, is_proved) in [
        (Entry::Outer, Side::Outer, false),
        (Entry::OuterProved, Side::Outer, true),
        (Entry::Inner, Side::Inner, false),
        (Entry::InnerProved, Side::Inner, true),
    ] {
        if sides.contains(&side) && (!is_proved || uses_proofs(writer.options)) {
            wrappers
                .extend(wrapper(writer, side, is_proved, &mut costs).map(|clause| (entry, clause)));
        }
    }
    let key = writer.predicate.key;
    for (index, runtime) in costs.guards.into_iter().enumerate() {
        verdicts.push(Verdict::of_guard(key, conditions, index, is_exported, runtime));
    }
    for (index, runtime) in costs.promises.into_iter().enumerate() {
        verdicts.push(Verdict::of_promise(key, conditions, index, is_exported, runtime));
    }
    wrappers
}

/// The wrapper clause of one entry, or `None` if it has nothing to check. `is_proved` tells that
/// the caller has proved the guards.
fn wrapper(
    writer: &mut CheckWriter,
    side: Side,
    is_proved: bool,
    costs: &mut Costs,
) -> Option<Clause> {
    let (conditions, options) = (writer.conditions, writer.options);
    let contract = &conditions.contract;
    let mut locals = Locals(contract.var_count as u32);
    let call_site = *writer.call_site.insert(locals.fresh());

    let mut before = Vec::new();
    for (index, guard) in contract.guards.iter().enumerate() {
        if guard.policy.enforcement(side, &options) == Enforcement::Enforced {
            let outcome = conditions.guard(side, index);
            let request = CheckRequest {
                kind: guard.kind,
                side,
                is_proved: is_proved || outcome.is_proved(),
            };
            before.push(writer.enforce(&guard.check(), request));
            // An entry that no call takes costs nothing.
            let cost = writer.take_cost();
            if outcome.may_hold || outcome.may_fail {
                costs.guards[index] = costs.guards[index].max(cost);
            }
        }
    }

    let (mut monitors, mut after) = (Vec::new(), Vec::new());
    for (index, promise) in contract.promises.iter().enumerate() {
        if promise.policy.enforcement(side, &options) != Enforcement::Enforced {
            continue;
        }
        let is_proved = conditions.promises[index].is_proved() && uses_proofs(options);
        if is_proved && !options.audit {
            if !promise.is_implied && writer.has_effects(&promise.when, side) {
                before.push(unless(writer.select(&promise.when, side), Goal::True));
            }
        } else {
            let flag = applicability_flag(writer, promise, side, &mut locals, &mut before);
            if is_proved {
                writer.take_cost();
            }
            match &promise.claim {
                Claim::AtExit(kind, check) => {
                    let request = CheckRequest { kind: *kind, side: Side::Inner, is_proved };
                    after.push(if_applicable(flag, writer.enforce(check, request)));
                }
                Claim::Computation { property, written, .. } => {
                    writer.add_cost(if is_proved { Cost::default() } else { Cost::BOUNDED });
                    let violation =
                        writer.violation_of(written.clone(), ViolationKind::Comp, promise.span);
                    let on_violation = if is_proved {
                        Goal::Disagree(violation)
                    } else {
                        Goal::Violate(violation)
                    };
                    monitors.push(Monitor {
                        property,
                        on_violation: if_applicable(flag, on_violation),
                    });
                }
            }
        }
        costs.promises[index] = costs.promises[index].max(writer.take_cost());
    }

    let (before, after) = (Goal::all(before), Goal::all(after));
    if before == Goal::True && after == Goal::True && monitors.is_empty() {
        return None;
    }
    let args: Box<[Term]> = (0..writer.predicate.key.arity).map(|i| Term::Var(Var(i))).collect();
    let (callee, span) = (Callee::Defined(writer.predicate), Span::default());
    let call = Goal::Call(Call { callee, entry: Entry::Body, args: args.clone(), span });
    monitors.sort_by_key(|monitor| !monitor.counts_choice_points());
    let call =
        monitors.into_iter().fold(call, |goal, monitor| monitor.around(goal, &args, &mut locals));
    let body = Goal::all([Goal::CallSite(call_site), before, call, after]);
    Some(Clause { args, body, stored_body: None, var_count: locals.0, span })
}

/// Adds to `before` a goal that records whether the promise applies to the call, and returns the
/// variable that it sets. `None` if the promise always applies.
fn applicability_flag(
    writer: &mut CheckWriter,
    promise: &Promise,
    side: Side,
    locals: &mut Locals,
    before: &mut Vec<Goal>,
) -> Option<Var> {
    let when = if promise.is_implied { Goal::True } else { writer.select(&promise.when, side) };
    (when != Goal::True).then(|| {
        let flag = locals.fresh();
        let set = |value: &str| builtin("=", [flag.into(), Term::atom(value)]);
        before.push(Goal::if_then_else(when, set("true"), set("false")));
        flag
    })
}

fn if_applicable(flag: Option<Var>, goal: Goal) -> Goal {
    match flag {
        Some(flag) if goal != Goal::True => {
            Goal::if_then_else(builtin("==", [flag.into(), Term::atom("true")]), goal, Goal::True)
        }
        _ => goal,
    }
}
