//! The part of the specialized types that the object's checks use.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::ir::{Automaton, Kinds, State, StateId};
use crate::base::{Reached, reach};

pub struct UsedTypes<'t> {
    all: &'t Automaton,
    used: Automaton,
    renamed: FxHashMap<StateId, StateId>,
    holes: FxHashMap<StateId, Option<Holes>>,
}

/// Two forms of a recursive type that admit variables, for a check of compatibility. The type's
/// clauses cannot be run on a variable at a recursive place: they may try ever larger terms for it.
#[derive(Clone, Copy)]
pub struct Holes {
    /// Variables stand at recursive places, and at others that need no test to fill them.
    pub fillable: StateId,
    /// Variables stand only where nothing below is recursive, so the clauses can decide.
    pub finite: StateId,
}

impl<'t> UsedTypes<'t> {
    pub fn of(all: &'t Automaton) -> UsedTypes<'t> {
        let (renamed, holes) = Default::default();
        UsedTypes { all, used: Automaton::default(), renamed, holes }
    }

    pub fn adopt(&mut self, old: StateId) -> StateId {
        if let Some(&new) = self.renamed.get(&old) {
            return new;
        }
        let index = self.used.states.len();
        self.renamed.insert(old, StateId(index as u32));
        self.used.states.push(State::default());
        let mut state = self.all.state(old).clone();
        for arg in state.transitions.iter_mut().flat_map(|transition| &mut transition.args) {
            *arg = self.adopt(*arg);
        }
        self.used.states[index] = state;
        StateId(index as u32)
    }

    /// `None` if no part of the type is recursive.
    pub fn with_holes(&mut self, root: StateId) -> Option<Holes> {
        if let Some(&known) = self.holes.get(&root) {
            return known;
        }
        let all = self.all;
        let states = reach([root], |id| parts(all, id));
        let finite = least(&states, |id, finite| parts(all, id).all(|it| finite.contains(&it)));
        let holes = (!finite.contains(&root)).then(|| {
            let is_recursive = |id: &StateId| {
                !finite.contains(id) && reach(parts(all, *id), |id| parts(all, id)).contains(id)
            };
            let recursive: FxHashSet<StateId> =
                states.iter().copied().filter(is_recursive).collect();
            let fillable = least(&states, |id, fillable| {
                let State { kinds, numbers, transitions } = all.state(id);
                recursive.contains(&id)
                    || *kinds == Kinds::ANY
                    || !numbers.is_empty()
                    || transitions.iter().any(|it| it.args.iter().all(|it| fillable.contains(it)))
            });
            Holes {
                fillable: self.opened(&states, &fillable),
                finite: self.opened(&states, &finite),
            }
        });
        self.holes.insert(root, holes);
        holes
    }

    /// Adds a copy of the states, in which those that are `open` admit a variable. Returns the first.
    fn opened(&mut self, states: &Reached<StateId>, open: &FxHashSet<StateId>) -> StateId {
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

/// The smallest set that holds every state which belongs to it, given the set so far.
fn least(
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
