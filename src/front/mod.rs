//! The third layer: from the text of a module to clauses and assertions whose names are resolved.

pub mod interface;
pub mod parse;
pub mod resolve;
