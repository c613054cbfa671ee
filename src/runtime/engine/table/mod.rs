//! The form of the table of built-ins. The engine fills in no row: each machine is handed a table.

mod row;
mod signature;

use rustc_hash::FxHashMap;

pub use row::{Builtin, Comparison, Control, Implementation, Inline, RetryState, Search};
pub use signature::{Arg, BuiltinScope, Effect, Role, Shape, Signature, Solutions};

use crate::base::ir::{Callee, PredKey};

pub struct BuiltinTable(FxHashMap<PredKey, &'static Builtin>);

impl BuiltinTable {
    pub fn new(rows: impl Iterator<Item = &'static Builtin>) -> BuiltinTable {
        BuiltinTable(rows.map(|row| (row.key(), row)).collect())
    }

    pub fn row(&self, key: PredKey) -> Option<&'static Builtin> {
        self.0.get(&key).copied()
    }

    /// The row of a callee, if it is a built-in that has one.
    pub fn row_of(&self, callee: Callee) -> Option<&'static Builtin> {
        match callee {
            Callee::Builtin(key) => self.row(key),
            _ => None,
        }
    }

    pub fn signature(&self, key: PredKey) -> Option<&'static Signature> {
        self.row(key).map(|row| &row.signature)
    }
}
