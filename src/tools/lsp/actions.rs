//! Code actions: the mends of diagnostics, and those that `explain` gives.

use std::collections::HashMap;
use std::ops::{Range, RangeInclusive};

use lsp_types::{CodeAction, CodeActionKind, CodeActionParams, TextEdit, WorkspaceEdit};

use super::diagnostics;
use super::replica::Replica;
use crate::base::diagnostics::Mend;
use crate::base::{Name, Span};
use crate::checker::instrument::{RuntimeCost, Verdict};
use crate::driver::pipeline::ModuleResult;
use crate::tools::report::{
    Place, PlacedEdit, PlacedMend, Report, compatible_mends, counted, is_unproved,
};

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
        actions.extend(advised(replica, &build.module_at(module)?.result, file, first..=last));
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

/// The steps that `explain` advises. They are offered on the lines of a condition that they help, and
/// on those that they edit or insert before.
fn advised(
    replica: &mut Replica,
    result: &ModuleResult,
    file: Name,
    lines: RangeInclusive<u32>,
) -> Vec<CodeAction> {
    let module = result.sources[0];
    let could_be_better =
        |verdict: &Verdict| verdict.runtime == RuntimeCost::Deep || is_unproved(verdict);
    if !replica.advice.contains_key(&module) && result.verdicts.iter().any(could_be_better) {
        let folder = replica.root.is_tree.then(|| replica.root.path.clone());
        replica.advice.insert(module, replica.workspace.advice(module, folder));
    }
    let Some(advice) = replica.advice.get(&module) else { return Vec::new() };
    let place = |span: Span| {
        let file = result.sources[span.source.0 as usize];
        Place::new(file, replica.workspace.text(file), span)
    };
    let is_here = |span: Span| {
        let place = place(span);
        place.file == file && place.start.line <= *lines.end() && *lines.start() <= place.end.line
    };
    let is_helped = advice.helped.iter().copied().any(is_here);
    let whole = (advice.steps.len() > 1).then(|| advice.whole());
    let mends = whole.iter().chain(advice.steps.iter().map(|step| &step.mend));
    let offered =
        mends.filter(|mend: &&Mend| is_helped || mend.edits.iter().any(|edit| is_here(edit.span)));
    offered
        .filter_map(|mend| action(replica, &mend.title, &PlacedMend::new(mend, place).edits))
        .collect()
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
    mut edits: Vec<(Name, Range<usize>, String)>,
) -> Option<WorkspaceEdit> {
    edits.sort_by_key(|(file, bytes, _)| (*file, bytes.start, bytes.end));
    let in_file = |edits: &[(Name, Range<usize>, String)]| {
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
