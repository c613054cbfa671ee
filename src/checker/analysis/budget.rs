//! How many steps the analysis of a module may take. Steps are counted and not timed, so that a
//! verdict never depends on the machine.

use crate::checker::types::{Cancellation, Types};
use crate::front::resolve::Program;

const BASE_STEPS: u64 = 2_000_000;
const STEPS_PER_CLAUSE: u64 = 20_000;
const STEPS_PER_GOAL: u64 = 500;
const MAX_STEPS: u64 = 60_000_000;

/// What bounds each pass of the analysis of one module, and each later stage.
#[derive(Clone, Debug)]
pub struct Budget {
    pub steps: u64,
    cancellation: Cancellation,
}

impl Budget {
    pub fn of(program: &Program, cancellation: Cancellation) -> Budget {
        let mut steps = BASE_STEPS;
        for clause in program.definitions.values().flat_map(|definition| &definition.clauses) {
            steps += STEPS_PER_CLAUSE;
            clause.body.walk(&mut |_| steps += STEPS_PER_GOAL);
        }
        Budget { steps: steps.min(MAX_STEPS), cancellation }
    }

    /// Gives the operations on these types the whole budget, from now on.
    pub fn grant(&self, types: &mut Types) {
        types.set_budget(self.steps);
        types.set_cancellation(self.cancellation.clone());
    }
}
