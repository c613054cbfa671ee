//! What the analysis of a module tells the modules that import it.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::{Effects, GuardedOutputs};
use crate::base::ir::{Automaton, PredKey, StateId};
use crate::runtime::StandIn;

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Summary {
    pub types: Automaton,
    /// What each export does. One that is not listed may do anything.
    pub exports: BTreeMap<PredKey, ExportSummary>,
    /// A type that covers each of the module's hidden terms that another module can hold, and their
    /// hidden subterms. `None` if that is not known.
    pub escaping: Option<StateId>,
    pub guard: Option<GuardSummary>,
    /// Whether it is certain that no closure of the module gets out to which a goal could be added,
    /// as to the closure of `call` or `assertz`.
    pub keeps_meta_closures: bool,
    /// The exported properties that are pure, and whether their checks are remembered.
    pub properties: BTreeMap<PredKey, StandIn>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct ExportSummary {
    /// The types of the arguments at every solution. `None` if there is no solution.
    pub success: Option<Vec<StateId>>,
    pub effects: Effects,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct GuardSummary {
    pub outputs: GuardedOutputs,
    /// The type of the escaping terms until the guard trips. No proof may rest on it.
    pub escaping: StateId,
}
