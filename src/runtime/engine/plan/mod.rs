//! Plans how to check a property on only what has changed since it last held.
//!
//! A plan holds a *version* of each predicate that the property calls, for each pattern of inputs
//! and outputs that it is called with. A version searches just as its predicate does, but *gives up*
//! before it would look at an unbound variable of its inputs, read any state or have an effect. So
//! if it answers, the predicate gives the same first answer on the same terms for ever after, and
//! that answer can be recorded. Whatever cannot be translated gives up too, so every property has a
//! plan. See `docs/remembered.md`.

mod branches;
mod builtins;
mod calls;
mod goals;
mod patterns;
mod purity;
mod refutation;
mod tables;
mod values;

use std::rc::Rc;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};

pub use goals::MOST_PARAMETERS;
pub use patterns::VersionKey;
pub use purity::is_pure;

use super::table::BuiltinTable;
use crate::base::ModuleId;
use crate::base::ir::{Callee, Clause, Entry, Goal, MetaArg, PredId, PredKey};
use crate::base::object::Traits;
use goals::Translator;
use tables::Draft;

/// The most versions in a plan.
const MOST_VERSIONS: usize = 200;
/// The most clauses of a predicate that is translated.
const MOST_CLAUSES: usize = 256;
/// The steps that a plan may take, over all its rounds.
const BUDGET: usize = 400_000;

/// Where a plan finds clauses: in the loaded program, or in what the checker sees of it.
pub trait Sources {
    /// The code that a call runs first: the entry's wrapper, or else the predicate's clauses.
    fn source(&mut self, callee: Callee, entry: Entry) -> Result<Rc<Source>, Obstacle>;
}

pub struct Source {
    pub callee: Callee,
    /// `Body`, unless the one clause is a wrapper.
    pub entry: Entry,
    pub module: ModuleId,
    pub meta: Option<Box<[MetaArg]>>,
    pub clauses: Vec<Clause>,
    pub stand_in: Option<StandIn>,
}

/// What the checker knows of a pure property of another module, in place of its clauses.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum StandIn {
    Remembered,
    Walked,
}

impl Source {
    /// The source of a predicate, or of its wrapper if the entry has one.
    pub fn of(
        id: PredId,
        traits: &Traits,
        clauses: &[Clause],
        wrapper: Option<(Entry, &Clause)>,
    ) -> Result<Source, Obstacle> {
        if traits.dynamic || traits.multifile || traits.asks_caller || clauses.is_empty() {
            return Err(Obstacle::Open(id.key));
        }
        if clauses.len() > MOST_CLAUSES
            || clauses.iter().any(|it| matches!(it.body, Goal::Rows { .. }))
        {
            return Err(Obstacle::TooLarge);
        }
        let (entry, clauses) = match wrapper {
            Some((entry, wrapper)) => (entry, vec![wrapper.clone()]),
            None => (Entry::Body, clauses.to_vec()),
        };
        let (callee, meta) = (Callee::Defined(id), traits.meta.clone());
        Ok(Source { callee, entry, module: id.module, meta, clauses, stand_in: None })
    }
}

/// What keeps a check from being remembered part by part.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Obstacle {
    /// A call of a built-in that reads or changes some state, or runs unknown code.
    Impure(PredKey),
    /// A call of a predicate that is dynamic, multifile or not defined.
    Open(PredKey),
    /// A call of a predicate whose clauses are not in sight.
    Imported(PredKey),
    /// A call of a predicate whose computation properties are checked.
    Monitored(PredKey),
    ComputedGoal,
    /// `findall/3` or its kin, or `if/3`.
    AllAnswers,
    /// A variable of the property's own is used while it is unbound, as in a difference list.
    Hole,
    /// The recursion makes a term that grows with its input.
    Builds,
    /// A negation around the recursion undoes what it records.
    Negated,
    /// The recursion passes a count along the term, which an update changes for all that follows.
    Accumulates,
    /// The recursion does not descend into a term.
    NoDescent,
    /// A call of a built-in that reads the whole of a term.
    ReadsWhole(PredKey),
    TooLarge,
}

/// An obstacle, and the predicate in whose clauses it stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Walk {
    pub obstacle: Obstacle,
    pub within: PredKey,
}

pub struct Plan {
    pub versions: Vec<Version>,
    /// The version that a check calls.
    pub root: usize,
    /// For each argument of the root, its position among the inputs of the check.
    pub root_args: Vec<usize>,
    /// Why some part of the term is walked again although it has not changed.
    pub walk: Option<Walk>,
}

pub struct Version {
    pub key: VersionKey,
    pub arity: usize,
    pub clauses: Vec<Clause>,
    /// `None` if the answers are not worth recording.
    pub layout: Option<Layout>,
}

/// What is recorded of a version. Its arguments are in this order: the *subject*, by whose address
/// an entry is found; the other inputs; the outputs that it binds; and those that it never does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Layout {
    /// Where the subject stands among the version's parameters as its key has them.
    pub subject: usize,
    pub inputs: usize,
    /// A bit for each of those parameters that is an output and is bound.
    pub outputs: u64,
    /// The cells of the smallest subject that is likely.
    pub node_cells: usize,
}

impl Layout {
    pub fn output_count(self) -> usize {
        self.outputs.count_ones() as usize
    }
}

/// The state that the translations of all versions share.
struct Planner<'a> {
    sources: &'a mut dyn Sources,
    builtins: &'static BuiltinTable,
    keys: IndexSet<VersionKey, FxBuildHasher>,
    /// The outputs that some clause was seen to bind. The others are taken to stay unbound, until
    /// a round finds no more.
    bound_outputs: FxHashSet<(VersionKey, usize)>,
    /// For the sources that were asked about, whether they may lead to a recursion.
    recursive: FxHashMap<(Callee, Entry), bool>,
    budget: usize,
}

impl Plan {
    pub fn of(
        root: VersionKey,
        sources: &mut dyn Sources,
        builtins: &'static BuiltinTable,
    ) -> Result<Plan, Walk> {
        let (keys, bound_outputs, recursive) = Default::default();
        let mut planner =
            Planner { sources, builtins, keys, bound_outputs, recursive, budget: BUDGET };
        let within = root.callee.key();
        loop {
            let known = planner.bound_outputs.len();
            planner.keys = IndexSet::from_iter([root.clone()]);
            let mut drafts = Vec::<Draft>::new();
            while let Some(key) = planner.keys.get_index(drafts.len()).cloned() {
                let draft = Translator::version(&mut planner, key);
                drafts.push(draft.map_err(|obstacle| Walk { obstacle, within })?);
            }
            if planner.budget == 0 {
                return Err(Walk { obstacle: Obstacle::TooLarge, within });
            }
            if planner.bound_outputs.len() == known {
                return Ok(tables::choose(drafts, &planner.bound_outputs));
            }
        }
    }
}
