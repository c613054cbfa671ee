//! Where the variables of a block occur, by the positions of its steps.

use std::ops::Range;

use super::step::{Action, Step, Var};

#[derive(Default)]
pub struct Uses<'a> {
    /// Ascending, for each variable.
    occurrences: Vec<Vec<u32>>,
    calls: Vec<(u32, &'a Step)>,
    /// The most arguments that any call has.
    pub widest_call: usize,
}

impl<'a> Uses<'a> {
    pub fn of(steps: &'a [Step]) -> Uses<'a> {
        let mut uses = Uses::default();
        uses.note(steps, &mut 0);
        uses
    }

    fn note(&mut self, steps: &'a [Step], position: &mut u32) {
        for step in steps {
            for Var(var) in step.operands.iter().filter_map(|operand| operand.as_var()) {
                if self.occurrences.len() <= var as usize {
                    self.occurrences.resize(var as usize + 1, Vec::new());
                }
                self.occurrences[var as usize].push(*position);
            }
            *position += 1;
            match &step.action {
                Action::Call { .. } | Action::CallBlock(_) => {
                    self.calls.push((*position - 1, step));
                    self.widest_call = self.widest_call.max(step.operands.len());
                }
                Action::Choice(choice) => {
                    choice.arms.iter().for_each(|arm| self.note(arm, position))
                }
                _ => {}
            }
        }
    }

    pub fn occurs_in(&self, var: Var, range: &Range<u32>) -> bool {
        self.occurrences.get(var.0 as usize).is_some_and(|positions| {
            let next = positions.partition_point(|&position| position < range.start);
            positions.get(next).is_some_and(|&position| position < range.end)
        })
    }

    /// Which argument the variable is of the first call from `position` on.
    pub fn next_argument(&self, var: Var, position: u32) -> Option<usize> {
        let next = self.calls.partition_point(|&(at, _)| at < position);
        let (_, call) = self.calls.get(next)?;
        call.operands.iter().position(|&operand| operand == var.into())
    }
}
