//! Runs a goal as the body of a clause, so that a report can tell its conjuncts apart.

use super::shapes::is_body;
use crate::base::ModuleId;
use crate::base::ir::Callee;
use crate::runtime::engine::locations::GoalRole;
use crate::runtime::engine::{Atom, Cell, Machine, StopReason};

/// The last of so many conjuncts holds all the rest.
const MOST_CONJUNCTS: usize = 64;

impl Machine {
    /// The parts of a goal that [`Machine::solve_in_parts`] numbers, from 1.
    pub fn conjuncts(&self, mut goal: Cell) -> Vec<Cell> {
        let (mut parts, is_body) = (Vec::new(), is_body(goal));
        while let Some([first, rest]) = goal.resolved().as_compound(Atom::COMMA)
            && is_body
            && parts.len() + 1 < MOST_CONJUNCTS
        {
            parts.push(first);
            goal = rest;
        }
        parts.push(goal);
        parts
    }

    /// Does what [`Machine::solve`] does, at the cost of compiling a clause. Each conjunct then has
    /// a location.
    pub fn solve_in_parts(&mut self, module: ModuleId, goal: Cell, keep: Cell) -> StopReason {
        let module = self.program.index(module);
        let (seal, mut parts) = (self.seal_of(module, None), self.conjuncts(goal));
        let roles: Vec<GoalRole> = parts.iter().map(|&part| self.role_of(seal, part)).collect();
        if parts.len() > 1 {
            parts.iter_mut().for_each(|part| *part = self.interpretable(seal, *part));
        }
        let code = self.compile_query(module, &roles);
        self.memory.arguments_mut(parts.len()).copy_from_slice(&parts);
        self.progress.renew_patience();
        self.start(code, keep)
    }

    fn role_of(&mut self, seal: Atom, goal: Cell) -> GoalRole {
        let target = self.open(seal, goal).and_then(|goal| self.target(goal, 0)).ok().flatten();
        match target.map(|target| self.program[target.procedure].callee) {
            None | Some(Callee::Builtin(_)) => GoalRole::MetaCall,
            Some(callee) => GoalRole::Call(callee),
        }
    }
}
