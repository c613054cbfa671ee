//! Computation properties, as goals around a call.

use super::checks::unless;
use super::wrapper::Locals;
use crate::base::Span;
use crate::base::ir::{Goal, Term};
use crate::front::resolve::Computation;

pub struct Watch<'a> {
    pub property: &'a Computation,
    /// Throws the violation, or succeeds if the assertion does not cover the call.
    pub object: Goal,
}

pub fn builtin<const N: usize>(name: &str, args: [Term; N]) -> Goal {
    Goal::builtin(name, args.into(), Span::default())
}

impl Watch<'_> {
    /// Such a watch has to be innermost, or it would count those of the others.
    pub fn counts_choice_points(&self) -> bool {
        matches!(self.property, Computation::NoChoicePoints | Computation::LeavesChoicePoints)
    }

    pub fn around(&self, call: Goal, args: &[Term], locals: &mut Locals) -> Goal {
        let object = || self.object.clone();
        let object_if = |test: Goal| Goal::if_then_else(test, object(), Goal::True);
        match self.property {
            Computation::Semidet => self.at_most_once(call, locals),
            Computation::Multi => self.at_least_once(call),
            Computation::Det => self.at_most_once(self.at_least_once(call), locals),
            Computation::Fails => Goal::all([call, object()]),
            Computation::NotFails => self.at_least_once(on_exception(call, locals, |_| object())),
            Computation::NoException(pattern) => {
                on_exception(call, locals, |ball| object_if(matches(ball, pattern)))
            }
            Computation::Exception(pattern) => {
                let call =
                    on_exception(call, locals, |ball| unless(matches(ball, pattern), object()));
                Goal::all([self.at_least_once(call), object()])
            }
            Computation::NoChoicePoints | Computation::LeavesChoicePoints => {
                let [before, after] = [(); 2].map(|()| Term::Var(locals.fresh()));
                let offence =
                    if *self.property == Computation::NoChoicePoints { "\\==" } else { "==" };
                Goal::all([
                    builtin("$choice_point", [before.clone()]),
                    call,
                    builtin("$choice_point", [after.clone()]),
                    object_if(builtin(offence, [before, after])),
                ])
            }
            Computation::Signal(pattern) => listening(call, pattern, locals, |counter| {
                object_if(builtin("$heard_none", [counter]))
            }),
            Computation::NoSignal(pattern) => listening(call, pattern, locals, |counter| {
                object_if(builtin("$heard_some", [counter]))
            }),
            Computation::Output(text) => {
                let [tap, counter, count] = [(); 3].map(|()| Term::Var(locals.fresh()));
                let wrote_other = builtin("$wrote_other", [tap.clone(), text.clone()]);
                let is_first = Goal::all([
                    builtin("$bump_counter", [counter.clone(), count.clone()]),
                    builtin("==", [count, Term::int(1)]),
                ]);
                let check = object_if(Goal::all([is_first.clone(), wrote_other.clone()]));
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
                |count| object_if(builtin("=:=", [count, Term::int(1)])),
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
                let is_short = |count| object_if(builtin("<", [count, total.clone()]));
                counting(call, locals, |count| unless(is_expected(count), object()), is_short)
            }
            Computation::SolutionCount(expected) => {
                let compared = |name, count| {
                    let is_number = builtin("integer", [expected.clone()]);
                    object_if(Goal::all([is_number, builtin(name, [count, expected.clone()])]))
                };
                counting(call, locals, |count| compared(">", count), |count| compared("<", count))
            }
        }
    }

    fn at_least_once(&self, call: Goal) -> Goal {
        let otherwise = Goal::all([self.object.clone(), Goal::Fail]);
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
            unless(builtin("==", [count, Term::int(1)]), self.object.clone()),
        ])
    }
}

/// Runs a goal on the number of solutions at each of them, and another when there is no more.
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

/// Counts the signals that leave the call, and runs a goal on the counter at each solution and at
/// the failure. It leaves a choice point only if the call does.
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

/// Looks at an exception on its way out. A violation passes: the first one stands.
fn on_exception(call: Goal, locals: &mut Locals, look: impl Fn(&Term) -> Goal) -> Goal {
    let [ball, kind, predicate, literal, context] = [(); 5].map(|()| Term::Var(locals.fresh()));
    let formal = Term::compound("assertion_violation", vec![kind, predicate, literal]);
    let is_violation = matches(&ball, &Some(Term::compound("error", vec![formal, context])));
    let recovery = Goal::all([unless(is_violation, look(&ball)), builtin("throw", [ball.clone()])]);
    Goal::Catch { goal: call.into(), ball, recovery: recovery.into() }
}

fn matches(ball: &Term, pattern: &Option<Term>) -> Goal {
    match pattern {
        Some(pattern) => Goal::Not(builtin("\\=", [ball.clone(), pattern.clone()]).into()),
        None => Goal::True,
    }
}
