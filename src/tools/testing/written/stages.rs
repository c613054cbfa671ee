//! The parts of a test as predicates of its module.
//!
//! Each takes the test's *frame*, `frame(Head, Properties, Variables)`, which carries the bindings
//! from one stage to the next.

use crate::base::ir::{Closure, Goal, PredKey, Term, Var};
use crate::base::object::{Predicate, Traits};
use crate::front::resolve::{Formula, Literal, Program, TestCase};
use crate::tools::testing::harness::{
    builtin, expand_check_points, formula_goal, holds, predicate,
};

/// The facts of this predicate are the signals that the goal has sent.
pub const SIGNAL_LOG: &str = "test signal";

#[derive(Clone, Copy, Debug)]
pub enum TestStage {
    Precondition,
    Setup,
    /// The goal and its postcondition. This stage also takes `answer(Before, After, Violation)`.
    /// The first two are equal if the goal left no choice point. The last is unbound if the
    /// postcondition holds, and else `false(Property)` or `raised(Property, Ball)`.
    Goal,
    Cleanup,
}

impl TestStage {
    /// The name of this stage's predicate, for the test with this index.
    pub fn name(self, test: usize) -> String {
        format!("test {test} {self:?}")
    }
}

pub fn predicates(index: usize, test: &TestCase, program: &Program) -> Vec<Predicate> {
    let own = test.var_names.len();
    let var = |number: usize| Term::Var(Var(number as u32));
    let [frame, before, after, violation, caught] = std::array::from_fn(|nth| var(own + nth));
    let properties = test.comp.iter().map(|it| Term::compound(it.name, it.args.clone()));
    let lists = [properties.collect(), (0..own).map(var).collect()];
    let [properties, variables] = lists.map(|items| Term::list(items, Term::nil()));
    let contents = Term::compound("frame", vec![head(test), properties, variables]);
    let define = |name: &str, extra: Option<&Term>, goal: Goal| {
        let mut body = Goal::all([builtin("=", [frame.clone(), contents.clone()]), goal]);
        expand_check_points(&mut body, program);
        predicate(name, [&frame].into_iter().chain(extra).cloned().collect(), body, own + 5)
    };

    let answer = Term::compound("answer", vec![before.clone(), after.clone(), violation.clone()]);
    let call = Goal::all([
        builtin("$choice_point", [before]),
        test.goal.clone(),
        builtin("$choice_point", [after]),
        postcondition(&test.post, &violation, &caught),
    ]);
    let others = [
        (TestStage::Setup, &test.setup),
        (TestStage::Precondition, &test.pre),
        (TestStage::Cleanup, &test.cleanup),
    ];
    let mut all = Vec::from(others.map(|(it, goal)| define(&it.name(index), None, goal.clone())));
    let name = TestStage::Goal.name(index);
    if test.comp.iter().any(|property| matches!(property.name.as_str(), "signal" | "no_signal")) {
        let closure = |goal| Term::Closure(Box::new(Closure::Computed(goal)));
        let inner = format!("{name} alone");
        let goal = closure(Term::compound(&*inner, vec![frame.clone(), answer.clone()]));
        let note = Term::compound(SIGNAL_LOG, vec![caught.clone()]);
        let handler = closure(Term::compound("assertz", vec![note]));
        all.push(define(&name, Some(&answer), builtin("intercept", [goal, caught, handler])));
        all.push(define(&inner, Some(&answer), call));
    } else {
        all.push(define(&name, Some(&answer), call));
    }
    all
}

pub fn signal_log() -> Predicate {
    let traits = Traits { dynamic: true, ..Traits::default() };
    Predicate { key: PredKey::new(SIGNAL_LOG, 1), traits, clauses: vec![], wrappers: vec![] }
}

/// A goal that checks a postcondition, and binds `violation` for the first part that does not hold.
/// It always succeeds once.
fn postcondition(post: &Formula, violation: &Term, ball: &Term) -> Goal {
    let parts = match post {
        Formula::And(parts) => &parts[..],
        whole => std::slice::from_ref(whole),
    };
    let report = |name, args| builtin("=", [violation.clone(), Term::compound(name, args)]);
    Goal::all(parts.iter().map(|part| {
        let literals = part.literals();
        let Some(Literal { written, .. }) = literals.first() else { return Goal::True };
        let refute = report("false", vec![written.clone()]);
        let check = Goal::Catch {
            goal: Goal::if_then_else(formula_goal(part, &holds), Goal::True, refute).into(),
            ball: ball.clone(),
            recovery: report("raised", vec![written.clone(), ball.clone()]).into(),
        };
        Goal::if_then_else(builtin("var", [violation.clone()]), check, Goal::True)
    }))
}

/// The test's call as it is written, for messages.
fn head(test: &TestCase) -> Term {
    let (name, arity) = (test.predicate.name, test.predicate.arity as usize);
    let mut head = Term::atom(name);
    test.goal.walk(&mut |goal| match goal {
        Goal::Call(call) if call.callee.key().name == name && call.args.len() >= arity => {
            head = Term::compound(name, call.args.iter().map(as_written).collect());
        }
        _ => {}
    });
    head
}

/// The term that was written for an argument, before it was made a closure.
fn as_written(arg: &Term) -> Term {
    let Term::Closure(closure) = arg else { return arg.clone() };
    match &**closure {
        Closure::Computed(goal) => goal.clone(),
        Closure::Known { callee, args } => {
            Term::compound(callee.key().name, args.iter().map(as_written).collect())
        }
    }
}
