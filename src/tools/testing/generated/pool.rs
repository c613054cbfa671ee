//! The terms that exports have given back, to be handed in again.

use std::rc::Rc;

use fastrand::Rng;
use rustc_hash::{FxHashMap, FxHashSet};

use super::value::{CallOutput, Trial, Value};
use crate::base::ModuleId;
use crate::base::ir::{Automaton, StateId};

const CAPACITY: usize = 20_000;
/// The most calls that may go into one term.
const MOST_CALLS: usize = 64;
/// How many of the last entries count as recent.
const RECENT: usize = 16;
/// Parts of a term are kept too, down to this depth.
const DEEPEST_PART: usize = 2;

#[derive(Default)]
pub struct Pool {
    entries: Vec<PoolEntry>,
    /// The calls that succeeded, oldest first.
    history: Vec<Rc<Trial>>,
    known: FxHashSet<(Rc<Value>, Visibility)>,
    /// For each type and visibility that was asked for, how many entries have been examined, and
    /// which of them fit.
    fitting: FxHashMap<(Option<StateId>, Visibility), (usize, Vec<usize>)>,
}

/// A term in the pool.
pub struct PoolEntry {
    /// How to pass the term to a call.
    pub value: Value,
    /// What the term looks like.
    pub snapshot: Rc<Value>,
    size: usize,
    visibility: Visibility,
}

/// Who can get at a term.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Visibility {
    Clients,
    /// The term lies under a functor that this module hides.
    Inside(ModuleId),
}

impl Pool {
    /// Adds a call that succeeded, with its outputs. Returns false, and adds nothing, if it depends
    /// on too many calls.
    pub fn add(&mut self, trial: &Rc<Trial>, outputs: &[(usize, Value)]) -> bool {
        if trial.cost() > MOST_CALLS {
            return false;
        }
        self.history.push(trial.clone());
        for (output, snapshot) in outputs {
            let call_output = CallOutput { trial: trial.clone(), output: *output, path: vec![] };
            self.keep(call_output, snapshot, Visibility::Clients);
        }
        true
    }

    /// Picks a recent call, so that sequences of calls grow.
    pub fn pick_call(&self, rng: &mut Rng) -> Option<Rc<Trial>> {
        let recent = &self.history[self.history.len().saturating_sub(RECENT)..];
        (0..2).filter_map(|_| rng.choice(recent)).max_by_key(|trial| trial.cost()).cloned()
    }

    fn keep(&mut self, call_output: CallOutput, snapshot: &Value, visibility: Visibility) {
        let holds_hidden = snapshot.holds_hidden();
        let Value::App(symbol, args) = snapshot else { return };
        let is_wanted = holds_hidden || (call_output.path.is_empty() && !args.is_empty());
        let shared = Rc::new(snapshot.clone());
        if !is_wanted
            || self.entries.len() >= CAPACITY
            || !self.known.insert((shared.clone(), visibility))
        {
            return;
        }
        let value =
            if holds_hidden { Value::Output(call_output.clone()) } else { snapshot.clone() };
        self.entries.push(PoolEntry { value, snapshot: shared, size: snapshot.size(), visibility });

        let inner = symbol.owner.map_or(visibility, Visibility::Inside);
        if call_output.path.len() < DEEPEST_PART
            && [Visibility::Clients, inner].contains(&visibility)
        {
            for (index, arg) in args.iter().enumerate() {
                let path = [&call_output.path[..], &[(*symbol, index)]].concat();
                self.keep(CallOutput { path, ..call_output.clone() }, arg, inner);
            }
        }
    }

    /// Picks a term of the type `wanted`, or of any type. Large and recent terms come more often,
    /// so that terms grow.
    pub fn pick(
        &mut self,
        wanted: Option<StateId>,
        visibility: Visibility,
        types: &Automaton,
        rng: &mut Rng,
    ) -> Option<&PoolEntry> {
        let (seen, fitting) = self.fitting.entry((wanted, visibility)).or_default();
        for (index, entry) in self.entries.iter().enumerate().skip(*seen) {
            if [Visibility::Clients, visibility].contains(&entry.visibility)
                && wanted.is_none_or(|state| entry.snapshot.is_in(types, state))
            {
                fitting.push(index);
            }
        }
        *seen = self.entries.len();
        let (candidates, draws) = match rng.u8(..8) {
            0 => (&fitting[..fitting.len().min(3)], 1),
            1..=3 => (&fitting[..], 1),
            _ => (&fitting[fitting.len().saturating_sub(RECENT)..], 6),
        };
        let drawn = (0..draws).filter_map(|_| rng.choice(candidates));
        drawn.map(|&index| &self.entries[index]).max_by_key(|entry| entry.size)
    }
}
