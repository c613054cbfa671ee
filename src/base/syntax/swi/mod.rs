//! SWI-Prolog's syntax, as its version 9 reads it.
//!
//! It has a scanner and a parser of its own, which share no decision with Ciao's. [`Reserved`]
//! describes how the terms that only this syntax has are held in an [`Ast`](super::Ast).

mod brackets;
mod errors;
mod flags;
mod numbers;
mod operand;
mod parser;
mod quoted;
mod reserved;
mod scanner;
#[cfg(test)]
mod tests;

pub use flags::SwiFlags;
pub(super) use parser::{next_sentence, only_sentence};
pub use reserved::{QUOTED_NIL, Reserved};
pub(super) use scanner::plain_token;
