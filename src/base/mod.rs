//! The first layer: the values that every stage shares, and Prolog's syntax and arithmetic.

pub mod address_space;
pub mod arithmetic;
pub mod columns;
pub mod diagnostics;
pub mod ir;
pub mod library;
pub mod object;
pub mod resolution;
pub mod syntax;

mod components;
mod float;
mod graph;
mod module_id;
mod name;
mod options;
mod span;

pub use components::Graph;
pub use float::Float;
pub use graph::{Reached, reach};
pub use module_id::ModuleId;
pub use name::Name;
pub use options::{CheckOptions, Mode, Route};
pub use span::{SourceIndex, Span};
