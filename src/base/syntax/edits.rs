//! Edits to Prolog text that keep it well formed, and keep its comments.

use super::tokens::{SourceToken, TokenClass, sentence_around, sentences, tokens_in};
use super::{Operators, quote_atom};
use crate::base::Span;
use crate::base::diagnostics::Edit;
use crate::base::ir::PredKey;

/// `Name/Arity` as it must be written in a directive.
pub fn indicator_text(key: PredKey, operators: &Operators) -> String {
    let (name, arity) = (quote_atom(key.name.as_str()), key.arity);
    let is_symbolic = !name.starts_with(|c: char| c.is_alphabetic() || c == '\'');
    match is_symbolic || operators.has(key.name.as_str()) {
        true => format!("({name})/{arity}"),
        false => format!("{name}/{arity}"),
    }
}

/// Inserts a sentence before the clause or directive in which `within` starts, and above its comment.
/// It reads the text from the beginning, since a line of a string may look like a comment.
pub fn insert_sentence(text: &str, within: Span, sentence: &str) -> Option<Edit> {
    insert_among(text, &Vec::from_iter(sentences(text, within.source)), within, sentence)
}

/// [`insert_sentence`], for a caller that has the spans of the text's sentences.
pub fn insert_among(text: &str, spans: &[Span], within: Span, sentence: &str) -> Option<Edit> {
    let index = spans.partition_point(|it| it.end <= within.start);
    let (previous_end, next) =
        (spans[..index].last().map_or(0, |it| it.end as usize), *spans.get(index)?);
    let before = &text[..next.start as usize];
    let line_start = before.rfind('\n').map_or(0, |newline| newline + 1);
    if !before[line_start..].trim().is_empty() {
        return Some(Edit::replace(Span { end: next.start, ..next }, format!("{sentence} ")));
    }
    let (mut at, mut line) = (line_start, next.line);
    for above in before[..line_start].split_inclusive('\n').rev() {
        // The first line may be a `#!` line, which has to stay first.
        let must_stay = at == above.len() && above.starts_with("%!/") || above.contains("*/");
        if must_stay || at - above.len() < previous_end || !above.trim_start().starts_with('%') {
            break;
        }
        (at, line) = (at - above.len(), line - 1);
    }
    let span = Span { start: at as u32, end: at as u32, line, ..next };
    Some(Edit::replace(span, format!("{sentence}\n")))
}

/// Removes an item, and its comma, from a list or a sequence in a directive. If it is all that the
/// directive holds, the directive goes too.
pub fn remove_item(text: &str, item: Span) -> Option<Vec<Edit>> {
    let sentence = sentence_around(text, item);
    let tokens = tokens_in(text, sentence);
    let (before, rest): (Vec<_>, Vec<_>) = tokens.partition(|it| it.span.end <= item.start);
    let after: Vec<_> = rest.into_iter().filter(|it| it.span.start >= item.end).collect();
    let (previous, next) = (before.last()?, after.first()?);
    let is_bracket =
        |token: &SourceToken| matches!(token.class, TokenClass::Punct(mark) if mark != b',');
    let is_blank =
        |from: Span, to: Span| text[from.end as usize..to.start as usize].trim().is_empty();
    let removed = match (&previous.class, &next.class) {
        // What is left are `:-`, the directive's name and the full stop.
        _ if before.iter().chain(&after).filter(|it| !is_bracket(it)).count() == 3 => {
            vec![with_own_lines(text, sentence)]
        }
        (_, TokenClass::Punct(b',')) => match after.get(1)?.span {
            later if is_blank(item, next.span) && is_blank(next.span, later) => {
                vec![Span { end: later.start, ..item }]
            }
            _ => vec![item, next.span],
        },
        (TokenClass::Punct(b','), _) if is_blank(previous.span, item) => {
            vec![previous.span.to(item)]
        }
        (TokenClass::Punct(b','), _) => vec![previous.span, item],
        (TokenClass::Punct(b'['), TokenClass::Punct(b']')) => vec![item],
        _ => return None,
    };
    Some(removed.into_iter().map(|span| Edit::replace(span, "")).collect())
}

/// The span with the whole of its lines, if nothing else stands on them.
pub fn with_own_lines(text: &str, span: Span) -> Span {
    let before = text[..span.start as usize].trim_end_matches([' ', '\t']);
    let after = text[span.end as usize..].trim_start_matches([' ', '\t']);
    match after.strip_prefix('\n') {
        Some(rest) if before.is_empty() || before.ends_with('\n') => {
            Span { start: before.len() as u32, end: (text.len() - rest.len()) as u32, ..span }
        }
        _ => span,
    }
}

/// Replaces the first atom in the span that has the name `old`.
pub fn replace_atom(text: &str, within: Span, old: &str, new: &str) -> Option<Edit> {
    let token = tokens_in(text, within).find(|token| token.is_atom(old))?;
    Some(Edit::replace(token.span, quote_atom(new)))
}

#[test]
fn an_item_goes_with_its_comma_and_leaves_comments() {
    for (text, expected) in [
        ("x.\n:- hide a/1.\ny.", "x.\ny."),
        (":- hide([a/1]). % why\n", " % why\n"),
        (":- hide a/1, b/2.", ":- hide b/2."),
        (":- hide b/2, a/1.", ":- hide b/2."),
        (":- hide b/2, % b\n a/1.", ":- hide b/2 % b\n ."),
        (":- hide a/1, % a\n b/2.", ":- hide  % a\n b/2."),
        (":- module(m, [a/1]).", ":- module(m, [])."),
    ] {
        let start = text.find("a/1").unwrap() as u32;
        let item = Span { start, end: start + 3, line: 1, ..Span::default() };
        assert_eq!(
            crate::base::diagnostics::edited(text, &remove_item(text, item).unwrap()),
            expected
        );
    }
}

#[test]
fn a_sentence_goes_between_two_others_and_above_a_comment() {
    for (text, expected) in [
        ("x.\n% About p.\np(1).", "x.\nnew.\n% About p.\np(1)."),
        ("x(\"a\\\n% b\").\np(1).", "x(\"a\\\n% b\").\nnew.\np(1)."),
        ("x.\n(\np(1) :- x).", "x.\nnew.\n(\np(1) :- x)."),
        ("x. p(1).", "x. new. p(1)."),
    ] {
        let start = text.find("p(1)").unwrap() as u32;
        let head = Span { start, end: start + 4, ..Span::default() };
        let edit = insert_sentence(text, head, "new.").unwrap();
        assert_eq!(crate::base::diagnostics::edited(text, &[edit]), expected);
    }
}
