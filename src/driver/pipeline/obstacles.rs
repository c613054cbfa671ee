//! Which findings keep a module from running.

use std::cell::LazyCell;

use crate::base::Span;
use crate::base::diagnostics::{Diagnostic, Severity};
use crate::base::ir::{Callee, Goal};
use crate::front::parse::{FileKind, ParsedModule};
use crate::front::resolve::Program;

/// `diagnostics` are those of parsing and name resolution.
///
/// Errors are obstacles. An import, include or package that is not found or not understood is only
/// a warning, so that `check` can go on without it. It is an obstacle too, unless it belongs to a
/// library and the module seems to do without it.
pub fn obstacles(
    parsed: &ParsedModule,
    program: &Program,
    diagnostics: &[Diagnostic],
) -> Vec<Diagnostic> {
    let lacks_something = LazyCell::new(|| {
        parsed.gaps.is_opaque && parsed.gaps.has_lost_text || calls_unknown(program)
    });
    let is_own_file = |span: Span| {
        let import = parsed.imports.iter().find(|import| import.span == span);
        let text = parsed.sources[span.source.0 as usize].text.as_str();
        let before = text[..span.start as usize].trim_end_matches(['(', ' ']);
        import.map_or(before.ends_with("include"), |import| import.spec.alias.is_none())
    };
    let is_obstacle = |diagnostic: &&Diagnostic| match diagnostic.code.as_str() {
        "unresolved-import" => is_own_file(diagnostic.span) || *lacks_something,
        "unsupported-package" => *lacks_something,
        _ => diagnostic.severity == Severity::Error || parsed.kind == FileKind::Unreadable,
    };
    let as_error = |found: &Diagnostic| Diagnostic { severity: Severity::Error, ..found.clone() };
    diagnostics.iter().filter(is_obstacle).map(as_error).collect()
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
