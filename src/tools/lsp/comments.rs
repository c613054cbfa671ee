//! What a module's author wrote about a predicate.

use super::declarations::{declared_predicates, directive, indicators, own_sentences};
use crate::base::Span;
use crate::base::ir::PredKey;
use crate::base::syntax::{AstKind, Dialect, TokenClass, read_one};
use crate::front::parse::ParsedModule;

/// The comments above a predicate's first clause, its assertions and its own declarations, and the
/// texts of its assertions and `doc` directives, in the order of the text.
pub fn comments_on(parsed: &ParsedModule, key: PredKey) -> Vec<String> {
    let assertions = Vec::from_iter(parsed.assertions.iter().filter(|it| it.key == key));
    let first_clause =
        parsed.predicates.get(&key).and_then(|it| Some(it.clauses.first()?.head.span));
    let declared = declared_predicates(parsed);
    let mut comments = Vec::new();
    let mut previous = Span::default();
    for (text, sentence) in own_sentences(parsed) {
        let holds = |span: Span| {
            span.source == sentence.source && (sentence.start..sentence.end).contains(&span.start)
        };
        let gap_start = if previous.source == sentence.source { previous.end as usize } else { 0 };
        previous = sentence;
        let from = declared.partition_point(|it| {
            (it.span.source, it.span.start) < (sentence.source, sentence.start)
        });
        let declared = Vec::from_iter(
            declared[from..].iter().take_while(|it| holds(it.span)).map(|it| it.key),
        );
        let stated = Vec::from_iter(assertions.iter().filter(|it| holds(it.span)));
        if declared == [key] || !stated.is_empty() || first_clause.is_some_and(holds) {
            let gap = &text[gap_start..sentence.start as usize];
            comments.extend(comment_above(gap, gap_start > 0, key.name.as_str()));
        }
        comments.extend(stated.iter().filter_map(|it| Some(without_markup(it.comment.as_ref()?))));
        comments.extend(declared.contains(&key).then(|| doc_text(text, sentence)).flatten());
    }
    comments.retain(|comment| !comment.is_empty());
    comments.dedup();
    comments
}

/// The last comment in the layout before a sentence. After a blank line, it counts only if it names
/// the predicate or is marked as documentation, since it may be a heading.
fn comment_above(gap: &str, follows_sentence: bool, name: &str) -> Option<String> {
    let (mut block, mut newlines, mut rest) = (Vec::new(), usize::from(!follows_sentence), gap);
    let mut is_marked = false;
    loop {
        let start = rest.trim_start();
        newlines += rest[..rest.len() - start.len()].matches('\n').count();
        let (comment, after) = match start.strip_prefix("/*") {
            Some(inside) => inside.split_once("*/")?,
            None if start.starts_with('%') => {
                start.split_at(start.find('\n').unwrap_or(start.len()))
            }
            None => break,
        };
        if newlines > 1 {
            (block, is_marked) = (Vec::new(), false);
        }
        // What follows a clause on its line is about that clause.
        let is_trailing = newlines == 0 && block.is_empty();
        if !is_trailing && !comment.starts_with("%!/") && !comment.contains("ciaobuild: allow(") {
            is_marked |= comment.starts_with("%!") || start.starts_with("/**");
            block.extend(comment.lines().map(without_marks));
        }
        (rest, newlines) = (after, 0);
    }
    block.retain(|line| line.trim().is_empty() || line.contains(char::is_alphanumeric));
    let text = dedented(&block);
    let names_it = text.split(|c: char| !c.is_alphanumeric() && c != '_').any(|word| word == name);
    (newlines <= 1 || is_marked || names_it).then_some(text)
}

/// A comment's line without the `%`, `%!` or `*` that starts it.
fn without_marks(line: &str) -> String {
    let text = line.trim_start();
    match text.chars().next() {
        Some('%') if text.starts_with("%!") => text[2..].trim_start().to_owned(),
        Some(mark @ ('%' | '*')) => text.trim_start_matches(mark).to_owned(),
        _ => line.to_owned(),
    }
}

/// Joins lines, without the indentation that those with any have in common.
fn dedented(lines: &[String]) -> String {
    let indentation = |line: &str| line.len() - line.trim_start_matches([' ', '\t']).len();
    let widths = lines.iter().filter(|it| !it.trim().is_empty()).map(|it| indentation(it));
    let common = widths.filter(|&width| width > 0).min().unwrap_or(0);
    let lines = lines.iter().map(|line| line[indentation(line).min(common)..].trim_end());
    Vec::from_iter(lines).join("\n").trim().to_owned()
}

/// The text of a directive `doc(Predicates, Text)`.
fn doc_text(text: &str, sentence: Span) -> Option<String> {
    let (_, tokens) =
        directive(text, sentence).filter(|(name, _)| name == "doc" || name == "comment")?;
    let tokens = Vec::from_iter(tokens);
    let [subjects @ .., string, _, _] = &tokens[..] else { return None };
    let written = &text[string.span.start as usize..string.span.end as usize];
    if string.class != TokenClass::Other || indicators(text, subjects).is_empty() {
        return None;
    }
    match read_one(written, &Dialect::default()).ok()?.term.kind {
        AstKind::Codes(comment) => Some(without_markup(&comment)),
        _ => None,
    }
}

/// Ciao's documentation text, with `X` for each `@var{X}` and the like.
fn without_markup(comment: &str) -> String {
    let mut pieces = comment.split('@');
    let mut text = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let command =
            piece.split_once('{').filter(|(name, _)| name.chars().all(|c| c.is_ascii_alphabetic()));
        match command.and_then(|(_, rest)| rest.split_once('}')) {
            Some((argument, rest)) => text.extend([argument, rest]),
            None => text.extend(["@", piece]),
        }
    }
    dedented(&Vec::from_iter(text.lines().map(String::from)))
}
