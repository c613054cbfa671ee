//! Calls to other modules' predicates, by their summaries.

use super::{Flow, Interpreter};
use crate::base::Route;
use crate::base::ir::PredId;
use crate::checker::analysis::Effects;
use crate::checker::analysis::state::{Ref, State};

impl Interpreter<'_, '_> {
    pub(super) fn call_import(&mut self, mut state: State, id: PredId, args: &[Ref]) -> Flow {
        if self.frame.in_hindsight {
            return vec![state];
        }
        let summary = self.modules.summary(id.module);
        let Some((summary, export)) =
            summary.as_ref().and_then(|s| Some((s, s.exports.get(&id.key)?)))
        else {
            self.leave(&mut state, args, Route::ImportCall);
            return vec![state];
        };
        let (had_choice, effects) = (state.has_choice, self.frame.effects);
        let mut noted = export.effects.without(Effects::MANY);
        if export.effects.has(Effects::OBSERVES) {
            self.leave(&mut state, args, Route::ImportCall);
        } else if export.effects.has(Effects::BINDS) {
            let holes = self.private_holes(&state, args);
            if holes.is_some() {
                noted = noted.without(Effects::BINDS);
            }
            if self.expose_all(&mut state, args) {
                self.bind_among(&mut state, holes);
            }
        }
        self.frame.effects = effects;
        let Some(success) = &export.success else {
            self.note(noted);
            return Flow::new();
        };
        self.note(noted.without(Effects::ENTERS | Effects::GIVES_UP));
        state.has_choice = had_choice || export.effects.has(Effects::MANY);
        let types = self.modules.success_types(self.types, id, summary, success);
        let fits = args.iter().zip(types).all(|(&arg, ty)| self.constrain(&mut state, arg, ty));
        if fits { vec![state] } else { Flow::new() }
    }
}
