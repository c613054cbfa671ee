//! The terms that exports have given back, to be handed in again.

use std::rc::Rc;

use fastrand::Rng;
use rustc_hash::{FxHashMap, FxHashSet};

use super::value::{Made, Trial, Value};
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
    entries: Vec<Entry>,
    /// The calls themselves.
    history: Vec<Rc<Trial>>,
    known: FxHashSet<(Rc<Value>, Reach)>,
    /// For each question, how many entries have been looked at, and those that fit.
    fitting: FxHashMap<(Option<StateId>, Reach), (usize, Vec<usize>)>,
}

pub struct Entry {
    pub value: Value,
    pub image: Rc<Value>,
    size: usize,
    reach: Reach,
}

/// Who can get at a term.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Reach {
    Clients,
    /// It lies under a functor that this module hides.
    Inside(ModuleId),
}

impl Pool {
    /// Keeps a call that succeeded, and what it left in its arguments. Tells whether it did.
    pub fn add(&mut self, trial: &Rc<Trial>, outputs: &[(usize, Value)]) -> bool {
        if trial.cost() > MOST_CALLS {
            return false;
        }
        self.history.push(trial.clone());
        for (output, image) in outputs {
            let made = Made { trial: trial.clone(), output: *output, path: vec![] };
            self.keep(made, image, Reach::Clients);
        }
        true
    }

    /// A recent call, so that sequences grow.
    pub fn pick_call(&self, rng: &mut Rng) -> Option<Rc<Trial>> {
        let recent = &self.history[self.history.len().saturating_sub(RECENT)..];
        (0..2).filter_map(|_| rng.choice(recent)).max_by_key(|trial| trial.cost()).cloned()
    }

    fn keep(&mut self, made: Made, image: &Value, reach: Reach) {
        let holds_hidden = image.holds_hidden();
        let Value::App(symbol, args) = image else { return };
        let is_wanted = holds_hidden || (made.path.is_empty() && !args.is_empty());
        let shared = Rc::new(image.clone());
        if !is_wanted
            || self.entries.len() >= CAPACITY
            || !self.known.insert((shared.clone(), reach))
        {
            return;
        }
        let value = if holds_hidden { Value::Made(made.clone()) } else { image.clone() };
        self.entries.push(Entry { value, image: shared, size: image.size(), reach });

        let inner = symbol.owner.map_or(reach, Reach::Inside);
        if made.path.len() < DEEPEST_PART && [Reach::Clients, inner].contains(&reach) {
            for (index, arg) in args.iter().enumerate() {
                let path = [&made.path[..], &[(*symbol, index)]].concat();
                self.keep(Made { path, ..made.clone() }, arg, inner);
            }
        }
    }

    /// A term of the type, or of any. Large and recent ones come more often, so that terms grow.
    pub fn pick(
        &mut self,
        wanted: Option<StateId>,
        reach: Reach,
        types: &Automaton,
        rng: &mut Rng,
    ) -> Option<&Entry> {
        let (seen, fitting) = self.fitting.entry((wanted, reach)).or_default();
        for (index, entry) in self.entries.iter().enumerate().skip(*seen) {
            if [Reach::Clients, reach].contains(&entry.reach)
                && wanted.is_none_or(|state| entry.image.is_in(types, state))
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
