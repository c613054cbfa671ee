//! The fourth layer: proves what it can of one module, and compiles the remaining checks.

pub mod analysis;
pub mod escaping;
pub mod explain;
pub mod instrument;
pub mod slips;
pub mod specialize;
pub mod types;

mod stages;

pub use stages::Stages;
