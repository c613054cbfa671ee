//! How far a goal got before it failed, as text.

use super::callers::predicate_name;
use super::{Reporter, labelled};
use crate::runtime::builtins::standard::show;
use crate::runtime::engine::Machine;
use crate::runtime::engine::locations::{GoalRole, Location};

impl Reporter {
    /// The lines that follow "the goal failed", each after a newline. `conjuncts` are the texts of
    /// the goal's parts.
    pub(in crate::runtime::link) fn failure(
        &self,
        machine: &mut Machine,
        conjuncts: &[String],
    ) -> String {
        let failure = machine.failure();
        let mut report = String::new();
        let root = failure.furthest.goals().last();
        let part = root.and_then(|root| conjuncts.get(root.ordinal as usize - 1));
        if let (Some(part), [_, _, ..]) = (part, conjuncts) {
            report += &format!("\n  it got as far as its part `{part}`");
        }
        let furthest = failure.furthest.written();
        if let Some(goal) = furthest {
            report +=
                &format!("\n  the furthest goal that it got to is at {}", self.place_of(goal));
            report += &self.excerpt(furthest, Some(label(goal)));
            report += &self.callers(machine, &failure.furthest);
        }
        let unmatched = failure.unmatched.as_ref().map(|(callee, arguments)| {
            let goal = machine.term(callee.key().name.as_str(), arguments);
            let names = Vec::from_iter(goal.variables().into_iter().map(|it| (it, "_")));
            let goal = show(machine, goal, &names, Some(3));
            format!("no clause of {} fits `{goal}`", predicate_name(machine, *callee))
        });
        match failure.cause.as_ref().and_then(|cause| Some((cause, cause.written()?))) {
            Some((cause, goal)) if furthest.is_none_or(|it| it.span != goal.span) => {
                let what =
                    unmatched.unwrap_or_else(|| format!("the failure at {}", self.place_of(goal)));
                report += &format!("\n  the likely cause: {what}");
                report += &self.excerpt(Some(goal), Some(label(goal)));
                report += &self.callers(machine, cause);
            }
            _ => report.extend(unmatched.map(|text| labelled("cause", &text))),
        }
        report
    }

    fn place_of(&self, goal: &Location) -> String {
        self.text.place(goal).expect("the goal is written")
    }
}

fn label(goal: &Location) -> &'static str {
    match goal.role {
        GoalRole::Head => "the call does not match this head",
        GoalRole::NoClause => "the clauses start here",
        GoalRole::Fail => "a `fail` follows this",
        GoalRole::Negation => "the `\\+` or `forall/2` around this failed",
        GoalRole::InLine | GoalRole::Call(_) | GoalRole::MetaCall => "this failed",
    }
}
