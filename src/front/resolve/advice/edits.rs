//! The edit that adds a directive to a module.

use crate::base::Span;
use crate::base::diagnostics::Edit;
use crate::base::syntax::sentence_around;
use crate::front::parse::ParsedModule;

/// Puts a directive on a line of its own, right after the module's header. There it is outside any
/// conditional text, and any other import takes precedence over it.
pub fn insert_directive(parsed: &ParsedModule, directive: &str) -> Option<Edit> {
    let text = parsed.sources[0].text.as_str();
    let line_end = |from: usize| text[from..].find('\n').map_or(text.len(), |at| from + at);
    let at = match parsed.header {
        Some(header) => {
            let stop = sentence_around(text, header).end as usize;
            let rest = text[stop..line_end(stop)].trim_start();
            if rest.is_empty() || rest.starts_with('%') { line_end(stop) } else { stop }
        }
        // As the first directive, this one would become the header, and replace a plain file's syntax.
        None if directive.starts_with(":- use_package") => return None,
        // Decoding has made a comment of a `#!` line, which has to stay first.
        None if text.starts_with("%!/") || text.starts_with("%! /") => line_end(0),
        None => 0,
    };
    let line = text[..at].matches('\n').count() as u32 + 1;
    let span = Span { start: at as u32, end: at as u32, line, ..Span::default() };
    let inserted = if at == 0 { format!("{directive}\n") } else { format!("\n{directive}") };
    Some(Edit::replace(span, inserted))
}
