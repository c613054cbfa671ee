//! The one table of built-ins: each row holds the code and what the analysis may assume of it.

mod core;
mod declare;
pub mod standard;

use std::sync::LazyLock;

use declare::builtins;

use crate::base::ModuleId;
use crate::base::ir::{Goal, MetaArg, PredKey};
use crate::runtime::engine::plan::{self, Plan, Sources, VersionKey, Walk};
use crate::runtime::engine::table::{Builtin, BuiltinTable, Signature};

pub static TABLE: LazyLock<BuiltinTable> = LazyLock::new(|| BuiltinTable::new(rows()));

fn rows() -> impl Iterator<Item = &'static Builtin> {
    core::TABLES.iter().chain(standard::TABLES).copied().flatten()
}

/// The signature of a built-in, or `None` if no built-in has this name and arity.
pub fn signature(key: PredKey) -> Option<&'static Signature> {
    TABLE.signature(key)
}

/// Whether a module sees a built-in or a form of this name.
pub fn is_builtin_in(key: PredKey, module: ModuleId) -> bool {
    TABLE.is_in_scope(key, module)
}

/// The kind of each argument of a built-in or a form.
pub fn builtin_arguments(key: PredKey) -> Option<Vec<MetaArg>> {
    TABLE.arguments(key)
}

/// Why the check of a property walks parts of its term that have not changed.
pub fn walk_in(root: VersionKey, sources: &mut dyn Sources) -> Option<Walk> {
    Plan::of(root, sources, &TABLE).map_or_else(Some, |plan| plan.walk)
}

/// Whether a goal in the text of `module` reads no state and has no effect.
pub fn is_pure(goal: &Goal, module: ModuleId, sources: &mut dyn Sources) -> bool {
    plan::is_pure(goal, module, sources, &TABLE)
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
            assert!(std::ptr::eq(TABLE.row(listed.key()).unwrap(), listed), "{}", listed.key());
        }
    }
}
