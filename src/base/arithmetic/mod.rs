//! Numbers and the evaluable functors. Knows nothing of terms or the heap.
//!
//! The evaluables that Ciao has follow IEEE 754, as they do on Ciao: `1/0` is infinite, and
//! `sqrt(-1)` is NaN. Those that only ISO has raise ISO's evaluation errors.

mod floats;
mod integers;
mod number;
mod table;
#[cfg(test)]
mod tests;

pub use integers::MAX_BITS;
pub use number::{ArithError, Number, compare};
#[cfg(test)]
pub use table::EVALUABLES;
pub use table::{Evaluable, Evaluator, Yields, evaluable};

type ArithResult = Result<Number, ArithError>;
