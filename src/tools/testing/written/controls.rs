//! The properties that say how to run a test, rather than what to expect of it.

use std::time::Duration;

use crate::base::ir::Term;
use crate::front::resolve::TestCase;

/// How many solutions a test asks for by default: just enough to tell whether the goal has more
/// than one.
const USUAL_SOLUTIONS: usize = 2;

pub struct Controls {
    /// How many solutions of the `:` field to call the goal on, from `generate_from_calls_n/1`.
    pub calls: usize,
    /// How many solutions of the goal to ask for, from `try_sols/1`.
    solutions: Option<usize>,
    pub time_limit: Option<Duration>,
}

impl Controls {
    /// Reads a test's controls. The error names a control that is ill-formed.
    pub fn of(test: &TestCase, usual_limit: Option<Duration>) -> Result<Controls, String> {
        let number = |name: &str, least: usize| {
            let Some(control) = test.comp.iter().find(|property| property.name == name) else {
                return Ok(None);
            };
            let value = match &control.args[..] {
                [Term::Int(value)] => usize::try_from(value).ok().filter(|&value| value >= least),
                _ => None,
            };
            value.map(Some).ok_or_else(|| format!("`{name}` takes one integer, {least} or more"))
        };
        Ok(Controls {
            calls: number("generate_from_calls_n", 1)?.unwrap_or(1),
            solutions: number("try_sols", 1)?,
            time_limit: match number("timeout", 0)? {
                None => usual_limit,
                Some(0) => None,
                Some(milliseconds) => Some(Duration::from_millis(milliseconds as u64)),
            },
        })
    }

    /// How many solutions to ask for, when the test expects exactly `expected` of them.
    pub fn solutions(&self, expected: Option<usize>) -> usize {
        let enough = expected.map_or(0, |count| count.saturating_add(1));
        self.solutions.unwrap_or(enough.max(USUAL_SOLUTIONS))
    }
}
