//! Code actions: the mends of diagnostics, and those that `explain` gives.

use std::collections::HashMap;

use lsp_types::{CodeAction, CodeActionKind, CodeActionParams, TextEdit, WorkspaceEdit};

use super::assertions::suggested_assertions;
use super::diagnostics;
use super::replica::Replica;
use crate::base::Name;
use crate::tools::report::{PlacedEdit, Report, compatible_mends, counted};

pub fn code_actions(
    replica: &mut Replica,
    module: Name,
    file: Name,
    params: CodeActionParams,
) -> Option<Vec<CodeAction>> {
    let build = replica.build(&[module]);
    let mut findings = Report::new(&replica.workspace, &build).findings;
    findings.retain(|finding| finding.place.file == file);
    // A kind stands for its refinements too, as `source` does for `source.fixAll`.
    let is_asked_for = |kind: &CodeActionKind| {
        let mut asked = params.context.only.iter().flatten();
        asked.any(|it| format!("{}.", kind.as_str()).starts_with(&format!("{}.", it.as_str())))
    };
    let mut actions = Vec::new();
    if params.context.only.is_none() || is_asked_for(&CodeActionKind::QUICKFIX) {
        let lines = replica.lines(file);
        let (first, last) = (params.range.start.line + 1, params.range.end.line.saturating_add(1));
        for finding in
            findings.iter().filter(|it| it.place.start.line <= last && first <= it.place.end.line)
        {
            for (rank, mend) in finding.mends.iter().enumerate() {
                actions.extend(action(replica, &mend.title, &mend.edits).map(|action| {
                    CodeAction {
                        diagnostics: Some(vec![diagnostics::convert(replica, &lines, finding)]),
                        is_preferred: Some(rank == 0 && finding.automatic_mend().is_some()),
                        ..action
                    }
                }));
            }
        }
        actions.extend(suggested_assertions(replica, module, file, &params)?);
    }
    let safe = compatible_mends(&findings);
    if is_asked_for(&CodeActionKind::SOURCE_FIX_ALL) && !safe.is_empty() {
        let title = format!("Make {}", counted(safe.len(), "safe mend"));
        let all = action(replica, &title, safe.iter().flat_map(|(_, mend)| &mend.edits));
        actions
            .extend(all.map(|it| CodeAction { kind: Some(CodeActionKind::SOURCE_FIX_ALL), ..it }));
    }
    Some(actions)
}

/// A quick fix, unless one of the edits is in a file that the editor cannot open.
fn action<'e>(
    replica: &Replica,
    title: &str,
    edits: impl IntoIterator<Item = &'e PlacedEdit>,
) -> Option<CodeAction> {
    let edits =
        edits.into_iter().map(|it| (it.place.file, it.place.bytes.clone(), it.text.clone()));
    Some(CodeAction {
        title: title.to_owned(),
        kind: Some(CodeActionKind::QUICKFIX),
        edit: Some(workspace_edit(replica, edits.collect())?),
        ..CodeAction::default()
    })
}

/// The protocol's form of edits, each of which is a file, a range of its bytes and the new text.
pub fn workspace_edit(
    replica: &Replica,
    mut edits: Vec<(Name, std::ops::Range<usize>, String)>,
) -> Option<WorkspaceEdit> {
    edits.sort_by_key(|(file, bytes, _)| (*file, bytes.start, bytes.end));
    let in_file = |edits: &[(Name, std::ops::Range<usize>, String)]| {
        let lines = replica.lines(edits[0].0);
        let converted = edits
            .iter()
            .map(|(_, bytes, text)| TextEdit::new(lines.range(bytes.clone()), text.clone()));
        Some((replica.uri(edits[0].0)?, converted.collect()))
    };
    edits
        .chunk_by(|a, b| a.0 == b.0)
        .map(in_file)
        .collect::<Option<HashMap<_, _>>>()
        .map(WorkspaceEdit::new)
}
