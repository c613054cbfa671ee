//! The stages as salsa queries on one module each, and the builds that drive them.
//!
//! ```text
//! parsed -> header -> interface -> exports -> resolved -> contracts
//!                                            resolved -> checked -> compiled -> summary
//! ```
//!
//! A module reads only `exports`, `contracts` and `summary` of the others. Those hold no spans, so
//! an edit that leaves them equal stops there. `header`, `contracts` and `compiled` look in the
//! disk cache first, and on a hit the stages before them never run.
//!
//! No query recurses along imports. A build finds the import graph with a worklist, then asks for
//! `compiled` from the leaves up, so what a module reads of others is already known.

mod allow_comments;
mod back;
mod build;
mod bundles;
mod db;
mod fatal_diagnostics;
mod files;
mod front;
mod inspection;
mod launch;
mod links;
mod loaded_together;
mod lookup;
mod packed;
mod reads;
mod record;
mod rules;
mod sandbox;
#[cfg(test)]
mod tests;
mod threads;
mod transient;
mod workspace;

pub use back::ModuleResult;
pub use build::{Build, BuiltModule, Want};
pub use inspection::Inspection;
pub use launch::{Captured, Start, launch, link, run_linked};
pub use links::{follow_links, real_path};
pub use rules::{
    BASELINE_REGRESSION, BROKEN_LIBRARY, NESTED_CONFIGURATION, UNPROVED_CONDITION, UNREADABLE_PATH,
    all_rules,
};
pub use threads::{Abort, Interrupt, Interrupted, attempt, on_large_stack, panic_message};
pub use workspace::{StageHook, Workspace};
