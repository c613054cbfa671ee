//! The part of the specialized types that the object's checks use.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::ir::{Automaton, AutomatonState, Kinds, StateId};
use crate::base::{Reached, reach};

pub struct UsedTypes<'t> {
    all: &'t Automaton,
    used: Automaton,
    renamed: FxHashMap<StateId, StateId>,
    compat_states: FxHashMap<StateId, Option<CompatStates>>,
}

/// Two variants of a recursive type that admit variables, for a compatibility check. The type's own
/// clauses cannot be run on a variable at a recursive position, as they may try ever larger terms
/// for it.
#[derive(Clone, Copy)]
pub struct CompatStates {
    /// Admits a variable at recursive positions, and at others where the type is plainly not empty.
    /// A term that it accepts is compatible.
    pub fillable: StateId,
    /// Admits a variable only where nothing below is recursive. On a term that it accepts, the
    /// type's clauses terminate and can decide.
    pub finite: StateId,
}

impl<'t> UsedTypes<'t> {
    pub fn of(all: &'t Automaton) -> UsedTypes<'t> {
        let (renamed, compat_states) = Default::default();
        UsedTypes { all, used: Automaton::default(), renamed, compat_states }
    }

    /// Copies a state, and those below it, into the object's automaton. Returns its id there.
    pub fn copy_state(&mut self, old: StateId) -> StateId {
        if let Some(&new) = self.renamed.get(&old) {
            return new;
        }
        let index = self.used.states.len();
        self.renamed.insert(old, StateId(index as u32));
        self.used.states.push(AutomatonState::default());
        let mut state = self.all.state(old).clone();
        for arg in state.transitions.iter_mut().flat_map(|transition| &mut transition.args) {
            *arg = self.copy_state(*arg);
        }
        self.used.states[index] = state;
        StateId(index as u32)
    }

    /// The variants of a type that a compatibility check uses. `None` if no part of the type is
    /// recursive.
    pub fn compat_states(&mut self, root: StateId) -> Option<CompatStates> {
        if let Some(&known) = self.compat_states.get(&root) {
            return known;
        }
        let all = self.all;
        let states = reach([root], |id| parts(all, id));
        let finite =
            least_fixpoint(&states, |id, finite| parts(all, id).all(|it| finite.contains(&it)));
        let compat_states = (!finite.contains(&root)).then(|| {
            let is_recursive = |id: &StateId| {
                !finite.contains(id) && reach(parts(all, *id), |id| parts(all, id)).contains(id)
            };
            let recursive: FxHashSet<StateId> =
                states.iter().copied().filter(is_recursive).collect();
            let fillable = least_fixpoint(&states, |id, fillable| {
                let AutomatonState { kinds, numbers, transitions } = all.state(id);
                recursive.contains(&id)
                    || *kinds == Kinds::ANY
                    || !numbers.is_empty()
                    || transitions.iter().any(|it| it.args.iter().all(|it| fillable.contains(it)))
            });
            CompatStates {
                fillable: self.copy_admitting_variables(&states, &fillable),
                finite: self.copy_admitting_variables(&states, &finite),
            }
        });
        self.compat_states.insert(root, compat_states);
        compat_states
    }

    /// Adds a copy of the states, in which those in `open` admit a variable. Returns the copy of
    /// the first.
    fn copy_admitting_variables(
        &mut self,
        states: &Reached<StateId>,
        open: &FxHashSet<StateId>,
    ) -> StateId {
        let first = self.used.states.len();
        for id in states {
            let mut state = self.all.state(*id).clone();
            if open.contains(id) {
                state.kinds = state.kinds.with(Kinds::VARIABLE);
            }
            for arg in state.transitions.iter_mut().flat_map(|transition| &mut transition.args) {
                *arg = StateId((first + states.get_index_of(arg).expect("it is reachable")) as u32);
            }
            self.used.states.push(state);
        }
        StateId(first as u32)
    }

    pub fn finish(self) -> Automaton {
        self.used
    }
}

fn parts(types: &Automaton, id: StateId) -> impl Iterator<Item = StateId> {
    types.state(id).transitions.iter().flat_map(|transition| &transition.args).copied()
}

/// The least set that holds every state for which `belongs` is true, given that set.
fn least_fixpoint(
    states: &Reached<StateId>,
    belongs: impl Fn(StateId, &FxHashSet<StateId>) -> bool,
) -> FxHashSet<StateId> {
    let mut set = FxHashSet::default();
    loop {
        let before = set.len();
        for &id in states.iter().rev() {
            if belongs(id, &set) {
                set.insert(id);
            }
        }
        if set.len() == before {
            return set;
        }
    }
}
