//! The form of the table of built-ins. The engine fills in no row: each machine is handed a table.

mod row;
mod signature;

use rustc_hash::FxHashMap;

pub use row::{Builtin, Comparison, Control, Implementation, Inline, RetryState, Search};
pub use signature::{Arg, BuiltinScope, Effect, Role, Shape, Signature, Solutions};

use crate::base::ModuleId;
use crate::base::ir::{Callee, MetaArg, PredKey};
use crate::base::resolution::Form;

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

    pub fn keys(&self) -> impl Iterator<Item = PredKey> {
        self.0.keys().copied()
    }

    /// Whether a module sees a built-in or a form of this name.
    pub fn is_in_scope(&self, key: PredKey, module: ModuleId) -> bool {
        match self.signature(key) {
            Some(signature) => signature.scope == BuiltinScope::Everywhere || module.is_standard(),
            None => Form::of(key).is_some(),
        }
    }

    /// The kind of each argument of a built-in or a form.
    pub fn arguments(&self, key: PredKey) -> Option<Vec<MetaArg>> {
        let Some(signature) = self.signature(key) else {
            return Form::of(key).map(|form| form.arguments(key.arity));
        };
        let kinds = signature.args.iter().map(|arg| match &arg.role {
            Role::Meta(kind) => kind.clone(),
            _ => MetaArg::Plain,
        });
        Some(kinds.collect())
    }

    pub fn signature(&self, key: PredKey) -> Option<&'static Signature> {
        self.row(key).map(|row| &row.signature)
    }
}
