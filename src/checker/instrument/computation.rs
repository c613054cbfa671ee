//! Computation properties, as goals around a call.

use super::checks::unless;
use super::wrapper::Locals;
use crate::base::Span;
use crate::base::ir::{Goal, Term};
use crate::front::resolve::Computation;

/// The run-time check of one computation property, such as `det` or `no_exception`.
pub struct Monitor<'a> {
    pub property: &'a Computation,
    /// A goal that throws the violation, or succeeds if the assertion does not apply to the call.
    pub on_violation: Goal,
}

pub fn builtin<const N: usize>(name: &str, args: [Term; N]) -> Goal {
    Goal::builtin(name, args.into(), Span::default())
}

impl Monitor<'_> {
    /// Whether the monitor compares choice points. It then has to be the innermost, or it would
    /// count those of the other monitors.
    pub fn counts_choice_points(&self) -> bool {
        matches!(self.property, Computation::NoChoicePoints | Computation::LeavesChoicePoints)
    }

    /// The call, wrapped in the goals that check the property.
    pub fn around(&self, call: Goal, args: &[Term], locals: &mut Locals) -> Goal {
        let on_violation = || self.on_violation.clone();
        let violation_if = |test: Goal| Goal::if_then_else(test, on_violation(), Goal::True);
        match self.property {
            Computation::Semidet => self.at_most_once(call, locals),
            Computation::Multi => self.at_least_once(call),
            Computation::Det => self.at_most_once(self.at_least_once(call), locals),
            Computation::Fails => Goal::all([call, on_violation()]),
            Computation::NotFails => {
                self.at_least_once(on_exception(call, locals, |_| on_violation()))
            }
            Computation::NoException(pattern) => {
                on_exception(call, locals, |ball| violation_if(matches(ball, pattern)))
            }
            Computation::Exception(pattern) => {
                let call = on_exception(call, locals, |ball| {
                    unless(matches(ball, pattern), on_violation())
                });
                Goal::all([self.at_least_once(call), on_violation()])
            }
            Computation::NoChoicePoints | Computation::LeavesChoicePoints => {
                let [before, after] = [(); 2].map(|()| Term::Var(locals.fresh()));
                let comparison =
                    if *self.property == Computation::NoChoicePoints { "\\==" } else { "==" };
                Goal::all([
                    builtin("$choice_point", [before.clone()]),
                    call,
                    builtin("$choice_point", [after.clone()]),
                    violation_if(builtin(comparison, [before, after])),
                ])
            }
            Computation::Signal(pattern) => listening(call, pattern, locals, |counter| {
                violation_if(builtin("$heard_none", [counter]))
            }),
            Computation::NoSignal(pattern) => listening(call, pattern, locals, |counter| {
                violation_if(builtin("$heard_some", [counter]))
            }),
            Computation::Output(text) => {
                let [tap, counter, count] = [(); 3].map(|()| Term::Var(locals.fresh()));
                let wrote_other = builtin("$wrote_other", [tap.clone(), text.clone()]);
                let is_first = Goal::all([
                    builtin("$bump_counter", [counter.clone(), count.clone()]),
                    builtin("==", [count, Term::int(1)]),
                ]);
                let check = violation_if(Goal::all([is_first.clone(), wrote_other.clone()]));
                let ball = Term::Var(locals.fresh());
                let release = unless(Goal::all([is_first, wrote_other]), Goal::True);
                let recovery = Goal::all([release, builtin("throw", [ball.clone()])]);
                let call = Goal::Catch { goal: call.into(), ball, recovery: recovery.into() };
                let otherwise = Goal::all([check.clone(), Goal::Fail]);
                Goal::all([
                    builtin("$tap_output", [tap]),
                    builtin("$new_counter", [counter]),
                    Goal::SoftIf {
                        condition: call.into(),
                        then: check.into(),
                        otherwise: otherwise.into(),
                    },
                ])
            }
            Computation::NonDet => counting(
                call,
                locals,
                |_| Goal::True,
                |count| violation_if(builtin("=:=", [count, Term::int(1)])),
            ),
            Computation::Solutions(expected) => {
                let tuple = |args: &[Term]| Term::list(args.to_vec(), Term::nil());
                let is_expected = |count: Term| {
                    let cases = expected.iter().zip(1..).map(|(solution, number)| {
                        let is_turn = builtin("==", [count.clone(), Term::int(number)]);
                        Goal::all([is_turn, matches(&tuple(args), &Some(tuple(solution)))])
                    });
                    Goal::Or(cases.chain([Goal::Fail]).collect())
                };
                let total = Term::int(expected.len() as i64);
                let is_short = |count| violation_if(builtin("<", [count, total.clone()]));
                counting(call, locals, |count| unless(is_expected(count), on_violation()), is_short)
            }
            Computation::SolutionCount(expected) => {
                let compared = |name, count| {
                    let is_number = builtin("integer", [expected.clone()]);
                    violation_if(Goal::all([is_number, builtin(name, [count, expected.clone()])]))
                };
                counting(call, locals, |count| compared(">", count), |count| compared("<", count))
            }
        }
    }

    fn at_least_once(&self, call: Goal) -> Goal {
        let otherwise = Goal::all([self.on_violation.clone(), Goal::Fail]);
        Goal::SoftIf {
            condition: call.into(),
            then: Goal::True.into(),
            otherwise: otherwise.into(),
        }
    }

    fn at_most_once(&self, call: Goal, locals: &mut Locals) -> Goal {
        let [counter, count] = [(); 2].map(|()| Term::Var(locals.fresh()));
        Goal::all([
            builtin("$new_counter", [counter.clone()]),
            call,
            builtin("$bump_counter", [counter, count.clone()]),
            unless(builtin("==", [count, Term::int(1)]), self.on_violation.clone()),
        ])
    }
}

/// Wraps the call so that `at_solution` runs at each solution, and `at_end` when there are no more.
/// Each is given the number of solutions so far.
fn counting(
    call: Goal,
    locals: &mut Locals,
    at_solution: impl Fn(Term) -> Goal,
    at_end: impl Fn(Term) -> Goal,
) -> Goal {
    let [counter, count, beyond] = [(); 3].map(|()| Term::Var(locals.fresh()));
    let bump = |count: &Term| builtin("$bump_counter", [counter.clone(), count.clone()]);
    let total = Term::compound("-", vec![beyond.clone(), Term::int(1)]);
    let solutions = Goal::all([call, bump(&count), at_solution(count.clone())]);
    let end = Goal::all([bump(&beyond), at_end(total), Goal::Fail]);
    Goal::all([builtin("$new_counter", [counter.clone()]), Goal::Or(vec![solutions, end])])
}

/// Wraps the call so that the signals which leave it are counted, and `check` runs on the counter
/// at each solution and at the failure. It leaves a choice point only if the call does.
fn listening(
    call: Goal,
    pattern: &Option<Term>,
    locals: &mut Locals,
    check: impl Fn(Term) -> Goal,
) -> Goal {
    let [counter, any, before, after] = [(); 4].map(|()| Term::Var(locals.fresh()));
    let listener = Term::compound("-", vec![pattern.clone().unwrap_or(any), counter.clone()]);
    let solutions = Goal::all([
        builtin("$choice_point", [before.clone()]),
        Goal::Listen { goal: call.into(), listener },
        builtin("$choice_point", [after.clone()]),
        check(counter.clone()),
        Goal::if_then_else(builtin("==", [before, after]), Goal::Cut, Goal::True),
    ]);
    let both = Goal::Or(vec![solutions, Goal::all([check(counter.clone()), Goal::Fail])]);
    Goal::all([builtin("$new_counter", [counter]), Goal::Barrier(both.into())])
}

/// Wraps the call so that `inspect` runs on each exception before it is thrown on. A violation is
/// not inspected, so that the first violation is the one reported.
fn on_exception(call: Goal, locals: &mut Locals, inspect: impl Fn(&Term) -> Goal) -> Goal {
    let [ball, kind, predicate, literal, context] = [(); 5].map(|()| Term::Var(locals.fresh()));
    let formal = Term::compound("assertion_violation", vec![kind, predicate, literal]);
    let is_violation = matches(&ball, &Some(Term::compound("error", vec![formal, context])));
    let recovery =
        Goal::all([unless(is_violation, inspect(&ball)), builtin("throw", [ball.clone()])]);
    Goal::Catch { goal: call.into(), ball, recovery: recovery.into() }
}

fn matches(ball: &Term, pattern: &Option<Term>) -> Goal {
    match pattern {
        Some(pattern) => Goal::Not(builtin("\\=", [ball.clone(), pattern.clone()]).into()),
        None => Goal::True,
    }
}
