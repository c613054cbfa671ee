//! Which findings keep a module from running.

use std::cell::LazyCell;

use crate::base::diagnostics::{Diagnostic, Missing, Severity};
use crate::base::ir::{Callee, Goal};
use crate::front::parse::{FileKind, ParsedModule};
use crate::front::resolve::Program;

/// Picks from the findings of parsing and name resolution those that keep the module from running.
///
/// Every error does. A file that is not found, or a package that is not supported, is only a
/// warning, so that `check` can go on. It is fatal too, unless it is a dependency that the module
/// seems to do without.
pub fn fatal_diagnostics(
    parsed: &ParsedModule,
    program: &Program,
    diagnostics: &[Diagnostic],
) -> Vec<Diagnostic> {
    let lacks_something = LazyCell::new(|| {
        parsed.gaps.is_opaque && parsed.gaps.has_lost_text || calls_unknown(program)
    });
    let is_fatal = |diagnostic: &&Diagnostic| match diagnostic.missing {
        Some(Missing::OwnFile) => true,
        Some(Missing::Dependency) => *lacks_something,
        Some(Missing::Predicate(_)) | None => {
            diagnostic.severity == Severity::Error || parsed.kind == FileKind::Unreadable
        }
    };
    let as_error = |found: &Diagnostic| Diagnostic { severity: Severity::Error, ..found.clone() };
    diagnostics.iter().filter(is_fatal).map(as_error).collect()
}

fn calls_unknown(program: &Program) -> bool {
    let clauses = program.definitions.values().flat_map(|definition| &definition.clauses);
    let mut found = false;
    for clause in clauses.chain(&program.initialization) {
        clause.body.walk(&mut |goal| {
            found |= matches!(goal, Goal::Call(call) if matches!(call.callee, Callee::Late(_)));
        });
    }
    found
}
