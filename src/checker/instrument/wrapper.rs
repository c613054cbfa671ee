//! The wrapper clause of each entry. It checks the entry conditions, notes which exit conditions
//! apply, makes the call, and checks its solutions.

use super::Verdict;
use super::checks::{CheckRequest, CheckWriter, Evidence, unless, uses_proofs};
use super::computation::{Monitor, builtin};
use super::verdict::Remainder;
use crate::base::Span;
use crate::base::ir::{Call, Callee, Clause, Entry, Goal, Term, Var, ViolationKind};
use crate::checker::analysis::{Claim, Enforcement, ExitCondition, Side};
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
    entry_conditions: Vec<Remainder>,
    exit_conditions: Vec<Remainder>,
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
        entry_conditions: vec![Remainder::default(); contract.entry_conditions.len()],
        exit_conditions: vec![Remainder::default(); contract.exit_conditions.len()],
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
    for (index, runtime) in costs.entry_conditions.into_iter().enumerate() {
        verdicts.push(Verdict::of_entry_condition(key, conditions, index, is_exported, runtime));
    }
    for (index, runtime) in costs.exit_conditions.into_iter().enumerate() {
        verdicts.push(Verdict::of_exit_condition(key, conditions, index, is_exported, runtime));
    }
    wrappers
}

/// The wrapper clause of one entry, or `None` if it has nothing to check. `is_proved` tells that
/// the caller has proved the entry conditions.
fn wrapper(
    writer: &mut CheckWriter,
    side: Side,
    is_proved: bool,
    costs: &mut Costs,
) -> Option<Clause> {
    let (conditions, options) = (writer.conditions, writer.options);
    let contract = &conditions.contract;
    let mut locals = Locals(contract.var_count as u32);
    writer.caller = side;
    let call_site = *writer.call_site.insert(locals.fresh());

    // It is bound once an entry condition is broken and the call goes on.
    let broken = options.reports_violations.then(|| locals.fresh());
    let mut before = Vec::new();
    for (index, entry_condition) in contract.entry_conditions.iter().enumerate() {
        if entry_condition.policy.enforcement(side, &options) == Enforcement::Enforced {
            let outcome = conditions.entry_condition(side, index);
            let request = CheckRequest {
                kind: entry_condition.kind,
                side,
                evidence: if is_proved {
                    Evidence::Proved
                } else {
                    Evidence::of(conditions, side, outcome)
                },
            };
            let check = writer.enforce(&entry_condition.check(), request);
            let check = match broken {
                Some(broken) => unless(check, builtin("=", [broken.into(), Term::atom("true")])),
                None => check,
            };
            before.push(writer.profiled(check, entry_condition.kind, entry_condition.span));
            // An entry that no call takes costs nothing.
            let cost = writer.take_cost();
            if outcome.may_hold || outcome.may_fail {
                costs.entry_conditions[index].add(cost);
            }
        }
    }

    let (mut monitors, mut after) = (Vec::new(), Vec::new());
    for (index, exit_condition) in contract.exit_conditions.iter().enumerate() {
        if exit_condition.policy.enforcement(side, &options) != Enforcement::Enforced {
            continue;
        }
        let result = &conditions.exit_conditions[index];
        let evidence = match Evidence::of(conditions, side, result) {
            _ if !uses_proofs(options) => Evidence::Open,
            // No trap follows an export's last call, so this would notice a solution after all.
            Evidence::Proved if side == Side::Outer && !result.may_hold => Evidence::Unreached,
            evidence => evidence,
        };
        let is_proved = evidence == Evidence::Proved;
        if is_proved && !options.audit {
            if !exit_condition.is_implied && writer.has_effects(&exit_condition.when, side) {
                before.push(unless(writer.select(&exit_condition.when, side), Goal::True));
            }
        } else {
            let flag = applicability_flag(
                writer,
                exit_condition,
                (side, broken),
                &mut locals,
                &mut before,
            );
            if is_proved {
                writer.take_cost();
            }
            match &exit_condition.claim {
                Claim::AtExit(kind, check) => {
                    let request = CheckRequest { kind: *kind, side: Side::Inner, evidence };
                    let check = writer.enforce(check, request);
                    after.push(if_applicable(
                        flag,
                        writer.condition(check, *kind, exit_condition.span),
                    ));
                }
                Claim::Computation { property, written, .. } => {
                    writer.add_cost(if is_proved { Cost::default() } else { Cost::BOUNDED });
                    let violation = writer.violation_of(
                        written.clone(),
                        ViolationKind::Comp,
                        exit_condition.span,
                    );
                    let on_violation = if is_proved {
                        Goal::Disagree(violation)
                    } else {
                        writer.going_on(Goal::Violate(violation))
                    };
                    monitors.push(Monitor {
                        property,
                        on_violation: if_applicable(flag, on_violation),
                    });
                }
            }
        }
        let cost = writer.take_cost();
        if evidence != Evidence::Unreached {
            costs.exit_conditions[index].add(cost);
        }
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

/// Adds to `before` a goal that records whether the exit condition applies to the call, and returns
/// the variable that it sets. `None` if the exit condition always applies.
fn applicability_flag(
    writer: &mut CheckWriter,
    exit_condition: &ExitCondition,
    (side, broken): (Side, Option<Var>),
    locals: &mut Locals,
    before: &mut Vec<Goal>,
) -> Option<Var> {
    let when = match (exit_condition.is_implied, broken) {
        (true, None) => Goal::True,
        // A call that goes on past a violated precondition need not meet this one.
        (true, Some(broken)) => match writer.select(&exit_condition.when, side) {
            Goal::True => Goal::True,
            when => unless(builtin("var", [broken.into()]), when),
        },
        (false, _) => writer.select(&exit_condition.when, side),
    };
    (when != Goal::True).then(|| {
        let flag = locals.fresh();
        let set = |value: &str| builtin("=", [flag.into(), Term::atom(value)]);
        let kind = match exit_condition.claim {
            Claim::AtExit(kind, _) => kind,
            Claim::Computation { .. } => ViolationKind::Comp,
        };
        let selection = Goal::if_then_else(when, set("true"), set("false"));
        before.push(writer.profiled(selection, kind, exit_condition.span));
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
