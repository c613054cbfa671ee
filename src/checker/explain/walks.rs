//! Why a deep check is walked each time, and what would have it remembered.

use crate::checker::instrument::WalkReason;
use crate::runtime::{Obstacle, Walk};

pub fn describe_walk(reason: &WalkReason) -> String {
    let WalkReason::Property(literal, Walk { obstacle, within }) = reason else {
        return "Nothing is remembered under `--no-memo`.".to_owned();
    };
    let cause = match obstacle {
        Obstacle::Impure(key) => format!("{within} calls {key}, which reads or changes some state"),
        Obstacle::Open(key) => {
            format!("{key} is dynamic, multifile or undefined, so its answers may change")
        }
        Obstacle::Imported(key) => format!(
            "{key} belongs to another module, which does not export it as a property that is \
             remembered. The check may be remembered all the same, if its clauses allow"
        ),
        Obstacle::Monitored(key) => {
            format!("a computation property of {key} is checked at each call")
        }
        Obstacle::ComputedGoal => format!("{within} calls a goal that is known only at run time"),
        Obstacle::AllAnswers => format!(
            "{within} asks for all the answers of a goal, as `findall/3` does. Recurse over the term instead"
        ),
        Obstacle::Hole => format!(
            "{within} uses a variable that is not bound yet, as a difference list does. Pass bounds \
             down or measures up instead"
        ),
        Obstacle::Builds => format!(
            "{within} builds a term that grows with its input. Pass bounds down or measures up instead"
        ),
        Obstacle::Negated => format!(
            "{within} runs among other goals inside a negation or `forall/2`. Recurse over the term instead"
        ),
        Obstacle::Accumulates => {
            format!("{within} passes a running count along the term. Pass the count up instead")
        }
        Obstacle::NoDescent => format!("the recursion of {within} does not descend into a term"),
        Obstacle::ReadsWhole(key) => format!("{within} calls {key}, which reads a whole term"),
        Obstacle::TooLarge => format!("{within} and what it calls are too large to plan"),
    };
    format!("`{literal}` is walked each time: {cause}.")
}
