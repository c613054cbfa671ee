//! What the analysis knows, in the editor: hovers and inlay hints.

use std::ops::Range;

use lsp_types::{
    Hover, HoverContents, HoverParams, InlayHint, InlayHintLabel, InlayHintParams, MarkupContent,
    MarkupKind,
};
use serde_json::{Value, json};

use super::comments::comments_on;
use super::occurrences;
use super::replica::Replica;
use super::requests::Answer;
use crate::base::ir::{Callee, PredId};
use crate::base::syntax::{SentenceEnd, find_sentence_end};
use crate::base::{Name, Span};
use crate::checker::instrument::{Proof, RuntimeCost, Verdict};
use crate::driver::pipeline::{Inspection, ModuleResult};
use crate::tools::report::status_name;

pub fn hover(index: &mut Replica, file: Name, params: HoverParams) -> Answer {
    let lines = index.lines(file);
    let offset = lines.offset(params.text_document_position_params.position);
    let module = index.module_of(file);
    let Some(occurrence) = occurrences::at(&index.workspace, module, file, offset) else {
        return Answer::Ready(Value::Null);
    };
    let range = Some(lines.range(occurrence.bytes()));
    let hover = move |value| Hover {
        contents: HoverContents::Markup(MarkupContent { kind: MarkupKind::Markdown, value }),
        range,
    };
    let text = match occurrence.callee {
        Callee::Defined(id) if id.module.is_standard() => describe(index, id),
        Callee::Defined(id) => {
            return Answer::after_analysis(id.module.path(), move |it| hover(describe(it, id)));
        }
        Callee::Builtin(key) => code_block(&format!("{key}  % built-in")),
        Callee::Multifile(key) => code_block(&format!(":- multifile {key}.")),
        Callee::Late(key) => code_block(&format!("{key}  % looked up at run time")),
    };
    Answer::Ready(json!(hover(text)))
}

fn describe(replica: &mut Replica, PredId { module: id, key }: PredId) -> String {
    let build = (!id.is_standard()).then(|| replica.build(&[id.path()]));
    let built = build.as_ref().and_then(|build| build.module_at(id.path()));
    let module = replica.workspace.inspect(id.path());
    let comment = comments_on(module.parsed(), key).join("\n\n");
    let mut parts = Vec::from_iter((!comment.is_empty()).then(|| fenced("text", &comment)));
    parts.push(code_block(&format!("{}:{key}", id.name())));

    let written = module.parsed().assertions.iter().filter(|assertion| assertion.key == key);
    let written: Vec<&str> =
        written.map(|assertion| directive_text(&module, assertion.span)).collect();
    if !written.is_empty() {
        parts.push(code_block(&written.join("\n")));
    }
    if let Some(built) = built {
        let verdicts = built.result.verdicts.iter().filter(|verdict| verdict.predicate == key);
        let rows = verdicts.map(|verdict| {
            let (kind, line) = (verdict.kind.as_str(), verdict.span.line);
            format!(
                "- {kind}, line {line}: **{}**, {}\n",
                status_name(verdict.proof),
                meaning(verdict)
            )
        });
        parts.extend(Some(rows.collect::<String>()).filter(|rows| !rows.is_empty()));
        let inferred = module.inferred_assertion(key);
        parts.extend(inferred.map(|text| format!("Inferred:\n{}", code_block(&text))));
    }
    parts.join("\n")
}

fn meaning(verdict: &Verdict) -> &'static str {
    match (verdict.proof, verdict.runtime) {
        (Proof::Checked, RuntimeCost::None) => "proved, so nothing is left to run",
        (_, RuntimeCost::None) => "not checked at run time",
        (_, RuntimeCost::Shallow) => "a shallow check at run time",
        _ if verdict.is_remembered() => {
            "a deep check at run time, remembered: only what has changed is checked again"
        }
        (_, RuntimeCost::Deep) => {
            "a deep check at run time, walked each time; `ciaobuild explain` says why"
        }
    }
}

fn code_block(text: &str) -> String {
    fenced("prolog", text)
}

/// A Markdown block, with a fence that the text cannot close.
fn fenced(language: &str, text: &str) -> String {
    let longest_run = text.split(|character| character != '`').map(str::len).max().unwrap_or(0);
    let fence = "`".repeat(3.max(longest_run + 1));
    format!("{fence}{language}\n{}\n{fence}\n", text.trim_end())
}

fn directive_text<'a>(module: &'a Inspection<'_>, span: Span) -> &'a str {
    let text = module.parsed().sources[span.source.0 as usize].text.as_str();
    &text[directive(text, span)]
}

/// The bytes of the directive at `span`, from its `:-` to its full stop.
fn directive(text: &str, span: Span) -> Range<usize> {
    let before = text[..span.start as usize].trim_end().strip_suffix(":-");
    let start = before.map_or(span.start as usize, str::len);
    match find_sentence_end(text, start) {
        SentenceEnd::At(end) => start..end,
        SentenceEnd::Beyond(_) => start..span.end as usize,
    }
}

pub fn inlay_hints(
    replica: &mut Replica,
    module: Name,
    file: Name,
    params: InlayHintParams,
) -> Option<Vec<InlayHint>> {
    let build = replica.build(&[module]);
    let lines = replica.lines(file);
    let hints = verdicts_in(&build.module_at(module)?.result, file).map(|verdict| {
        let word = match (verdict.proof, verdict.runtime) {
            (Proof::Checked, _) => "proved",
            (Proof::False, _) => "false",
            (_, RuntimeCost::Shallow | RuntimeCost::Deep) => verdict.cost_name(),
            (Proof::Trust, RuntimeCost::None) => "trusted",
            (Proof::Check, RuntimeCost::None) => "not checked",
        };
        InlayHint {
            position: lines.end_of_line(verdict.span.end as usize),
            label: InlayHintLabel::String(format!("{}: {word}", verdict.kind.as_str())),
            kind: None,
            text_edits: None,
            tooltip: Some(meaning(verdict).to_owned().into()),
            padding_left: Some(true),
            padding_right: None,
            data: None,
        }
    });
    let asked = params.range.start.line..=params.range.end.line;
    Some(hints.filter(|hint| asked.contains(&hint.position.line)).collect())
}

fn verdicts_in(result: &ModuleResult, file: Name) -> impl Iterator<Item = &Verdict> {
    result.verdicts.iter().filter(move |it| result.sources[it.span.source.0 as usize] == file)
}
