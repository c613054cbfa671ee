//! What the analysis of one module may read of the others.

use std::sync::Arc;

use super::Summary;
use crate::base::ModuleId;
use crate::checker::types::{Cancellation, Contracts};
use crate::front::resolve::{Program, Scope};

pub trait Imports {
    /// The types and assertions that a module exports. `None` if the module cannot be read.
    fn contracts(&self, module: ModuleId) -> Option<Arc<Contracts>>;

    /// What the analysis of a module found. `None` for a standard module, and for one in an import
    /// cycle with the module that asks.
    fn summary(&self, module: ModuleId) -> Option<Arc<Summary>>;

    /// The clauses of a standard module.
    fn standard(&self, module: ModuleId) -> Option<Arc<Program>>;

    /// The names of the module that asks, or of a standard module. Those of others are private.
    fn scope(&self, module: ModuleId) -> Option<Scope>;

    /// What stops the analysis, by unwinding, when its result is no longer wanted.
    fn cancellation(&self) -> Cancellation;
}
