//! Keeps the lines of `explain` within the width of a report.

use crate::base::Span;
use crate::base::columns::{MAX_LINE_WIDTH, prefix, shortened, width};
use crate::base::syntax::{TokenClass, quote_atom, tokens_in};

/// How much further a line is indented than the one that it continues.
const INDENT: &str = "    ";
/// The most characters of an atom on one line, where it is too long for one. Each may need an
/// escape of several.
const ATOM_PIECE: usize = 10;

/// Makes a Prolog comment, of several lines if need be. Control characters are escaped, so a name
/// cannot end it.
pub fn comment(text: &str) -> String {
    let escaped = text.chars().map(|c| match c.is_control() {
        true => c.escape_default().to_string(),
        false => c.to_string(),
    });
    let escaped: String = escaped.collect();
    let mut rest = escaped.trim_start();
    let margin = prefix(&escaped[..escaped.len() - rest.len()], MAX_LINE_WIDTH / 4);
    let mut lead = format!("% {margin}");
    let mut lines = String::new();
    loop {
        let room = MAX_LINE_WIDTH - lead.len();
        let fits = prefix(rest, room);
        let end = match rest[fits.len()..].is_empty() || rest[fits.len()..].starts_with(' ') {
            true => fits.len(),
            false => fits.rfind(' ').or_else(|| rest.find(' ')).unwrap_or(rest.len()),
        };
        lines += &format!("{lead}{}\n", shortened(rest[..end].trim_end(), room));
        rest = rest[end..].trim_start();
        if rest.is_empty() {
            return lines;
        }
        lead = format!("% {margin}{}", if margin.is_empty() { "" } else { "  " });
    }
}

/// Breaks the long lines of Prolog text and comments, so that it still reads as the same clauses.
pub fn wrapped(text: &str) -> String {
    let wrap = |line: &str| match width(line) <= MAX_LINE_WIDTH {
        true => format!("{line}\n"),
        false => wrapped_clause(line),
    };
    text.lines().map(wrap).collect()
}

/// A part of a clause within which no line ends.
struct Word<'t> {
    /// The layout before it.
    gap: &'t str,
    text: String,
    /// How many brackets are open before it.
    depth: usize,
}

/// Ends each line in its second half, at the place with the fewest open brackets.
fn wrapped_clause(line: &str) -> String {
    let (words, mut text, mut start) = (words(line), String::new(), 0);
    let last_width = |text: &str| width(text.rsplit('\n').next().unwrap_or_default());
    while start < words.len() {
        let mut column = last_width(&text) + last_width(&words[start].text);
        let (mut end, mut ends) = (start + 1, Vec::new());
        while let Some(word) = words.get(end) {
            ends.extend((column > MAX_LINE_WIDTH / 2).then_some(end));
            column += word.gap.len() + width(&word.text);
            if column > MAX_LINE_WIDTH {
                end = ends
                    .iter()
                    .rev()
                    .copied()
                    .min_by_key(|&it| (words[it].depth, words[it].gap.is_empty()))
                    .unwrap_or(end);
                break;
            }
            end += 1;
        }
        text += &words[start].text;
        text.extend(words[start + 1..end].iter().flat_map(|word| [word.gap, &word.text]));
        text += "\n";
        text += if end < words.len() { INDENT } else { "" };
        start = end;
    }
    text
}

fn words(line: &str) -> Vec<Word<'_>> {
    let mut words: Vec<Word> = Vec::new();
    let (mut end, mut depth, mut follows_name) = (0, 0_usize, false);
    for token in tokens_in(line, Span::WHOLE_FILE) {
        let gap = &line[end..token.span.start as usize];
        end = token.span.end as usize;
        let written = &line[token.span.start as usize..end];
        let text = match &token.class {
            TokenClass::Atom(name) if width(written) > MAX_LINE_WIDTH - 3 * INDENT.len() => {
                continued_atom(name)
            }
            _ => written.to_owned(),
        };
        // A name stays with its bracket, and a sign with its number.
        let is_attached = match token.class {
            TokenClass::Punct(b'(') | TokenClass::Other => follows_name,
            TokenClass::Punct(b',') | TokenClass::FullStop => true,
            _ => false,
        };
        match words.last_mut().filter(|_| is_attached && gap.is_empty()) {
            Some(word) => word.text += &text,
            None => words.push(Word { gap, text, depth }),
        }
        match token.class {
            TokenClass::Punct(b'(' | b'[' | b'{') => depth += 1,
            TokenClass::Punct(b')' | b']' | b'}') => depth = depth.saturating_sub(1),
            _ => {}
        }
        follows_name = matches!(token.class, TokenClass::Atom(_));
    }
    words
}

/// A quoted atom over several lines, each of which ends in a backslash.
fn continued_atom(name: &str) -> String {
    let characters: Vec<char> = name.chars().collect();
    let mut lines = vec![String::new()];
    for piece in characters.chunks(ATOM_PIECE) {
        // The space makes sure of quotes, and goes with them.
        let quoted = quote_atom(&format!(" {}", String::from_iter(piece))).into_owned();
        let piece = &quoted[2..quoted.len() - 1];
        match lines
            .last_mut()
            .filter(|line| width(line) + width(piece) <= MAX_LINE_WIDTH - 3 * INDENT.len())
        {
            Some(line) => *line += piece,
            None => lines.push(piece.to_owned()),
        }
    }
    format!("'{}'", lines.join("\\\n"))
}

#[test]
fn long_lines_are_broken_and_read_back_the_same() {
    use crate::base::syntax::{Dialect, read_one, show_ast};

    let read = |text: &str| {
        let sentence = read_one(text, &Dialect::default()).unwrap();
        show_ast(&sentence.term, &sentence.var_names)
    };
    let nested = format!("t({}-1{}).", "f(- 1,".repeat(200), ")".repeat(200));
    let atoms = ["a", "語", "\\n''"].map(|unit| format!("t('{0}'(x), '{0}').", unit.repeat(300)));
    for clause in atoms.iter().chain([&nested]) {
        let (text, remark) = (wrapped(clause), comment(&format!("    {clause} and {clause}")));
        assert!(
            text.lines().chain(remark.lines()).all(|line| width(line) <= MAX_LINE_WIDTH),
            "{text}"
        );
        assert_eq!(read(&text), read(clause));
    }
}
