//! Analyses a plain file from its entry points, as a module is analysed from its exports.
//!
//! Any predicate of a plain file can be called from another file or with `run -g`, so no proof may
//! rest on this analysis, and what it finds is only a warning.

use rustc_hash::FxHashSet;

use super::Module;
use super::call_graph::own_key;
use super::rules::FAILING_CALL;
use crate::base::CheckOptions;
use crate::base::diagnostics::{Diagnostic, Severity};
use crate::checker::analysis::{Imports, analyse};

/// The findings that show only from the entry points, and so are not among those `known`.
pub fn findings(
    module: &Module,
    imports: &dyn Imports,
    options: CheckOptions,
    known: &[Diagnostic],
) -> Vec<Diagnostic> {
    let whole = module.program;
    if !whole.linkage.is_plain_file {
        return Vec::new();
    }
    // Other files may add clauses to a dynamic predicate.
    let is_inner =
        |key| !module.calls.entry_points.contains(&key) && !whole.definitions[&key].traits.dynamic;
    let mut exports = whole.linkage.exports.clone();
    exports.retain(|&callee| !own_key(whole, callee).is_some_and(is_inner));
    if exports.len() == whole.linkage.exports.len() {
        return Vec::new();
    }
    let mut program = whole.clone();
    program.linkage.exports = exports;

    let known: FxHashSet<_> = known.iter().map(|it| it.span).collect();
    let found = analyse(&program, imports, options).diagnostics.into_iter();
    let new = found.filter(|it| it.severity != Severity::Note && !known.contains(&it.span));
    new.map(|finding| {
        let message = format!("from this file's entry points, {}", finding.message);
        let Diagnostic { code, severity, .. } = FAILING_CALL.at(finding.span, "");
        Diagnostic { code, severity, message, ..finding }
    })
    .collect()
}
