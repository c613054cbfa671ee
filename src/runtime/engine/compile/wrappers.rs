//! Rewrites a wrapper for speed, with what only the linked program tells.

use crate::base::ir::{AttemptStep, Clause, Entry, Goal};
use crate::runtime::engine::Machine;
use crate::runtime::engine::code::Pc;
use crate::runtime::engine::program::{ModuleIndex, SharedClause};

impl Machine {
    pub(super) fn compile_wrapper(&mut self, module: ModuleIndex, wrapper: &SharedClause) -> Pc {
        let mut goals = wrapper.body.conjuncts().to_vec();
        let call =
            goals.iter().position(|it| matches!(it, Goal::Call(it) if it.entry == Entry::Body));
        // Running an impure check once in place of twice would show.
        let is_loop = |goal: &Goal| matches!(goal, Goal::Loop { .. });
        if goals.iter().any(is_loop)
            && call.is_none_or(|at| !self.is_pure(module, &Goal::all(goals[at + 1..].to_vec())))
        {
            goals.retain(|goal| !is_loop(goal));
        }
        let body = self.with_short_way(module, goals);
        // The tracer shows no check.
        let ports = self.trace.stubs.take();
        let code = self.compile_clauses(
            wrapper.owner(),
            &[(module, &Clause { body, ..Clause::clone(wrapper) })],
        );
        self.trace.stubs = ports;
        code
    }

    /// An attempt is a call, so a wrapper that may make one needs a frame. This gives it a first
    /// branch without one, for when its leading checks are all on record. The branch also spares a
    /// guarded shallow check the jump over its deep one.
    fn with_short_way(&mut self, module: ModuleIndex, mut goals: Vec<Goal>) -> Goal {
        let is_no_check = |goal: &&Goal| matches!(goal, Goal::CallSite(_) | Goal::Guard(_));
        let mut checks = goals.split_off(goals.iter().take_while(is_no_check).count());
        let tests: Vec<Goal> = checks.iter().map_while(|it| self.quick_test(module, it)).collect();
        if tests.iter().any(|test| matches!(test, Goal::Attempt(..)) || is_guarded(test)) {
            let rest = Goal::all(checks[tests.len()..].to_vec());
            checks = vec![Goal::if_then_else(Goal::all(tests), rest, Goal::all(checks))];
        }
        Goal::all(goals.into_iter().chain(checks))
    }

    /// A test that makes no call and has no effect, and succeeds only if a check would pass.
    fn quick_test(&mut self, module: ModuleIndex, check: &Goal) -> Option<Goal> {
        let Goal::If { condition, then, .. } = check else { return None };
        match &**condition {
            _ if **then != Goal::True => None,
            Goal::If { condition, then, .. } if **then == Goal::True && is_guarded(condition) => {
                Some((**condition).clone())
            }
            Goal::Recall(call) => self.quick_recall(module, call).map(|_| {
                Goal::Attempt(AttemptStep::IsRecorded(call.callee, call.entry), call.args.clone())
            }),
            test if super::lower_builtins::is_plain_test(self.program.builtins, test, true) => {
                Some(test.clone())
            }
            Goal::Holds(test)
                if super::lower_builtins::is_plain_test(self.program.builtins, test, true) =>
            {
                Some((**condition).clone())
            }
            _ => None,
        }
    }
}

/// Whether a test is a shallow check that first asks if a guard is intact.
fn is_guarded(test: &Goal) -> bool {
    matches!(test.conjuncts(), [Goal::Guard(_), Goal::HasType { .. }])
}
