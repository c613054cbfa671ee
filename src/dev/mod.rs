//! Code for testing ciaobuild that needs its internals. It may use every layer, and none uses it.

#[cfg(test)]
mod budget_tests;
#[cfg(feature = "internals")]
pub mod fuzzing;
#[cfg(test)]
mod model_tests;
pub mod slip_planter;
mod soak_protocol;
pub mod soak_worker;
pub mod term_transcript;
