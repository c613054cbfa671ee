//! Comments of the form `% ciaobuild: allow(CODE)`, which silence a diagnostic on one clause.

use std::ops::Range;

use super::rules::{BAD_ALLOW_COMMENT, all_rules};
use crate::base::diagnostics::{Diagnostic, find_rule};
use crate::base::syntax::{SentenceEnd, find_sentence_end};
use crate::base::{SourceIndex, Span};
use crate::front::parse::ModuleSource;

const MARKER: &str = "ciaobuild:";

/// Removes what the comments silence, and adds a finding for each comment that is malformed.
pub fn apply(sources: &[ModuleSource], diagnostics: &mut Vec<Diagnostic>) {
    for (source, ModuleSource { text, .. }) in (0..).map(SourceIndex).zip(sources) {
        for Comment { request, span, clause } in comments(text.as_str(), source) {
            let codes = request.strip_prefix("allow(").and_then(|rest| rest.split_once(')'));
            let Some((codes, _reason)) = codes else {
                let message = format!("expected `allow(CODE)` after `{MARKER}`");
                diagnostics.push(BAD_ALLOW_COMMENT.at(span, message));
                continue;
            };
            for code in codes.split(',') {
                match find_rule(all_rules(), code.trim()) {
                    Ok(rule) => diagnostics.retain(|Diagnostic { code, span, .. }| {
                        let is_here =
                            span.source == source && clause.contains(&(span.start as usize));
                        !(is_here && *code == rule.code)
                    }),
                    Err(message) => diagnostics.push(BAD_ALLOW_COMMENT.at(span, message)),
                }
            }
        }
    }
}

struct Comment<'a> {
    /// The text after the marker, such as `allow(false-call)`.
    request: &'a str,
    span: Span,
    /// The bytes of the clause that the comment applies to.
    clause: Range<usize>,
}

fn comments(text: &str, source: SourceIndex) -> Vec<Comment<'_>> {
    let mut comments = Vec::new();
    // From the full stop before a clause to its own.
    let (mut previous, mut current) = (0..0, 0..0);
    let (mut line, mut counted_to) = (1, 0);
    for (marker, _) in text.match_indices(MARKER) {
        let before = text[..marker].trim_end_matches([' ', '\t']);
        if !before.ends_with('%') {
            continue;
        }
        let start = before.trim_end_matches('%').len();
        while current.end <= start {
            let end = match find_sentence_end(text, current.end) {
                SentenceEnd::At(end) => end,
                SentenceEnd::Beyond(_) => text.len(),
            };
            (previous, current) = (current.clone(), current.end..end);
        }
        let lead = &text[current.start..start];
        if !can_start_comment(lead) {
            continue;
        }
        let trails = !previous.is_empty() && lead.trim_matches([' ', '\t']).is_empty();
        let end = text[marker..].find('\n').map_or(text.len(), |length| marker + length);
        line += text[counted_to..start].matches('\n').count() as u32;
        counted_to = start;
        comments.push(Comment {
            request: text[marker + MARKER.len()..end].trim(),
            span: Span { source, start: start as u32, end: end as u32, line },
            clause: if trails { previous.clone() } else { current.clone() },
        });
    }
    comments
}

/// Whether the beginning of a clause leaves off outside any quotes and comments.
fn can_start_comment(lead: &str) -> bool {
    let ends_with = |rest: &str| {
        matches!(find_sentence_end(&format!("{lead}{rest} .\n"), 0), SentenceEnd::At(_))
    };
    ends_with("") && !ends_with("% '") && !ends_with("% \"")
}
