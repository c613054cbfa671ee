//! Both sides of a guard's test: the calls that pass it, and the calls that need none.

use super::Interpreter;
use crate::base::ir::{Callee, PredId};
use crate::checker::analysis::state::{AbstractState, CellId, Interval, Sharing, TermShape};
use crate::checker::analysis::{CallOutputs, GuardedOutput};
use crate::checker::types::TypeId;

impl Interpreter<'_, '_> {
    /// The states of the calls from outside that pass the test of these outputs, each with the
    /// outputs that are unbound in it. No other code can reach those before the exit.
    pub(super) fn passing_calls(
        state: AbstractState,
        args: &[CellId],
        outputs: &[GuardedOutput],
    ) -> Vec<(AbstractState, Vec<CellId>)> {
        let mut calls = vec![(state, Vec::new())];
        for output in outputs {
            let arg = args[output.position];
            for (mut state, mut unbound) in std::mem::take(&mut calls) {
                if output.may_be_bound {
                    state.set(arg, TermShape::Leaf(TypeId::NONVAR, Interval::ALL));
                    calls.push((state.clone(), unbound.clone()));
                }
                state.set(arg, TermShape::Free(Sharing::Private));
                unbound.push(arg);
                calls.push((state, unbound));
            }
        }
        calls
    }

    /// Records whether a call to an import certainly passes that module's guard.
    pub(super) fn record_outputs(&mut self, state: &AbstractState, id: PredId, args: &[CellId]) {
        if id.module == self.home || id.module.is_standard() || !self.is_recording() {
            return;
        }
        let Some(summary) = self.modules.summary(id.module) else { return };
        let Some(outputs) = summary.guard.as_ref().and_then(|guard| guard.outputs.get(&id.key))
        else {
            return;
        };
        let is_new = |output: &GuardedOutput| {
            let arg = args[output.position];
            matches!(state.shape(arg), TermShape::Free(Sharing::Private))
                && args.iter().filter(|&&other| state.occurs(arg, other)).count() == 1
        };
        let are_new = outputs.iter().all(is_new);
        let site = self.site(self.context.span, Callee::Defined(id));
        site.outputs = match are_new && site.outputs != CallOutputs::MayBeShared {
            true => CallOutputs::New,
            false => CallOutputs::MayBeShared,
        };
    }
}
