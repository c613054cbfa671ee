//! Random libraries and hostile clients, run with plain deep checks and with every optimization.
//! Any difference between the runs is a fault in `ciaobuild`. See `docs/soak.md`.

mod campaign;
mod compare;
mod generate;
mod harmless;
mod program;
#[path = "../../../src/dev/soak_protocol.rs"]
mod protocol;
mod shrink;
mod worker;

pub use campaign::{Campaign, Fault, ROUTES, Tally};
pub use compare::FaultKind;
pub use generate::generate;
pub use harmless::ensure_harmless;
pub use program::Program;
