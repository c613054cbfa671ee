//! Small values that every stage shares. Depends on no other stage.

mod float;
mod graph;
mod module_id;
mod name;
mod options;
mod span;

pub use float::Float;
pub use graph::{Reached, reach};
pub use module_id::ModuleId;
pub use name::Name;
pub use options::{CheckOptions, Mode, Route};
pub use span::{SourceIndex, Span};
