//! Calls to other modules' predicates, by their summaries.

use super::{Interpreter, Paths};
use crate::base::Route;
use crate::base::ir::PredId;
use crate::checker::analysis::Effects;
use crate::checker::analysis::state::{AbstractState, CellId};
use crate::checker::types::TypeId;

impl Interpreter<'_, '_> {
    /// Analyses a call by the callee's summary. Without one, the callee may do anything.
    pub(super) fn call_import(
        &mut self,
        mut state: AbstractState,
        id: PredId,
        args: &[CellId],
    ) -> Paths {
        if self.context.is_replay {
            return vec![state];
        }
        let summary = self.modules.summary(id.module);
        let Some((summary, export)) =
            summary.as_ref().and_then(|s| Some((s, s.exports.get(&id.key)?)))
        else {
            self.call_external(&mut state, args, Route::ImportCall);
            return vec![state];
        };
        let (had_choice, effects) = (state.has_choice, self.context.effects);
        let mut remaining = export.effects.without(Effects::MANY);
        if export.effects.has(Effects::OBSERVES) {
            self.call_external(&mut state, args, Route::ImportCall);
        } else if export.effects.has(Effects::BINDS) {
            let holes = self.private_variables(&state, args);
            if holes.is_some() {
                remaining = remaining.without(Effects::BINDS);
            }
            if self.expose_all(&mut state, args) {
                self.bind_among(&mut state, holes);
            }
        }
        self.context.effects = effects;
        let Some(success) = &export.success else {
            self.add_effects(remaining);
            return Paths::new();
        };
        self.add_effects(remaining.without(Effects::MATCHES_HEAD | Effects::FAILS_EXPLICITLY));
        state.has_choice = had_choice || export.effects.has(Effects::MANY);
        let mut types = self.modules.success_types(self.types, id, summary, success);
        if self.ignores(id) {
            // The summary may owe these types to the postconditions.
            let contract = self.modules.contract(self.types, id);
            for test in contract.tests_at_exit() {
                contract.tests[test].literal.written.for_each_var(&mut |var| {
                    types.get_mut(var.index()).into_iter().for_each(|ty| *ty = TypeId::ANY);
                });
            }
        }
        let fits = args.iter().zip(types).all(|(&arg, ty)| self.constrain(&mut state, arg, ty));
        if fits { vec![state] } else { Paths::new() }
    }
}
