//! The choices that decide which checks an object holds.

use serde::{Deserialize, Serialize};

#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize, clap::ValueEnum,
)]
#[serde(rename_all = "kebab-case")]
pub enum Mode {
    /// Check nothing
    Unsafe,
    /// Check exported predicates, on calls from other modules
    ClientSafe,
    /// Check every assertion on every call
    SafeRt,
    /// As safe-rt, less what the analysis proved
    #[default]
    SafeCtRt,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct CheckOptions {
    pub mode: Mode,
    /// Whether checks may be shallow. `--no-shallow` turns it off.
    pub shallow: bool,
    /// Whether checks are remembered. `--no-memo` turns it off.
    pub memo: bool,
    /// Whether to run the plain deep check beside every shallow, remembered or proved one.
    pub audit: bool,
    /// Whether a violation is counted and the run goes on. Nothing may then rest on an assertion.
    #[serde(default)]
    pub reports_violations: bool,
    /// Whether checks tell a profile when they begin and end.
    #[serde(default)]
    pub profile: bool,
    /// Whether to leave out the analysis, because the command reports no findings. A project keeps
    /// this only where the objects need no analysis either: in the mode `unsafe`.
    #[serde(default)]
    pub skips_analysis: bool,
    /// A route that the analysis ignores. This makes it unsound on purpose, to show that the soak
    /// test notices. Only builds with debug assertions or the `internals` feature can set it.
    pub overlooked_route: Option<Route>,
}

impl Default for CheckOptions {
    fn default() -> Self {
        CheckOptions {
            mode: Mode::default(),
            shallow: true,
            memo: true,
            audit: false,
            reports_violations: false,
            profile: false,
            skips_analysis: false,
            overlooked_route: None,
        }
    }
}

/// A way for a term to leave its module.
#[derive(
    Clone,
    Copy,
    Debug,
    PartialEq,
    Eq,
    Hash,
    PartialOrd,
    Ord,
    Serialize,
    Deserialize,
    clap::ValueEnum,
)]
pub enum Route {
    /// An argument of an export, at its exit
    ExportExit,
    /// An argument of a call to an import
    ImportCall,
    /// An argument of a call to another module's closure
    ClosureCall,
    /// The ball of `throw/1`
    Throw,
    /// A clause of a predicate that other modules can read
    Database,
    /// A multifile predicate, called or extended
    Multifile,
    /// A private predicate, handed out as a closure
    OwnClosure,
    /// A private predicate, reached by a goal that is computed at run time
    ComputedGoal,
    /// A term bound to a variable that another module holds, or copied or stored unseen
    Alias,
}
