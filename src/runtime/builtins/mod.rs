//! The one table of built-ins: each row holds the code and what the analysis may assume of it.

mod core;
mod row;
mod signature;
pub mod standard;

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

pub(crate) use row::builtins;
pub use row::{Builtin, Code, Comparison, Control, Cursor, Inline, Search};
pub use signature::{Arg, Effect, Role, Scope, Shape, Signature, Solutions};

use crate::base::ir::PredKey;

static BY_KEY: LazyLock<FxHashMap<PredKey, &'static Builtin>> =
    LazyLock::new(|| rows().map(|row| (row.key(), row)).collect());

fn rows() -> impl Iterator<Item = &'static Builtin> {
    core::TABLES.iter().chain(standard::TABLES).copied().flatten()
}

/// The table's row for a built-in, or `None` if no built-in has this name and arity.
pub fn row(key: PredKey) -> Option<&'static Builtin> {
    BY_KEY.get(&key).copied()
}

/// The signature of a built-in, or `None` if no built-in has this name and arity.
pub fn signature(key: PredKey) -> Option<&'static Signature> {
    row(key).map(|row| &row.signature)
}

pub fn signatures() -> impl Iterator<Item = &'static Signature> {
    rows().map(|row| &row.signature)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_two_rows_share_a_name_and_arity() {
        for listed in rows() {
            assert!(std::ptr::eq(row(listed.key()).unwrap(), listed), "{}", listed.key());
        }
    }
}
