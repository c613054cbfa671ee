//! Reads source text under `:- char_conversion(From, To)`.
//!
//! Each sentence is converted and read on its own, since the next directive may change the table.
//! A converted character may have another length, so the spans are then mapped back to the file.

use crate::base::Span;
use crate::base::syntax::{
    Ast, AstKind, CharConversions, Dialect, Reader, Sentence, SentenceEnd, SyntaxError,
    find_sentence_end,
};

/// The number of bytes that are converted in the first search for a full stop.
const FIRST_WINDOW: usize = 256;

/// Reads the sentence of `text` at which `reader` stands, and moves `reader` past it.
pub fn next_sentence(
    reader: &mut Reader,
    text: &str,
    conversions: &CharConversions,
    dialect: &Dialect,
) -> Option<Result<Sentence, SyntaxError>> {
    let start = reader.position();
    let rest = &text[start.start as usize..];
    let mut window = FIRST_WINDOW;
    let (converted, read) = loop {
        let is_whole = window >= rest.len();
        let mut converted = conversions.apply(rest[..rest.ceil_char_boundary(window)].to_owned());
        let end = match find_sentence_end(&converted, 0) {
            SentenceEnd::At(end) => end,
            SentenceEnd::Beyond(_) => converted.len(),
        };
        let after = converted.split_off(end);
        if is_whole || !after.is_empty() {
            let read = Reader::new(&converted, start.source).next_sentence(dialect);
            // An error on the window's last line may only mean that it ends inside quotes.
            if is_whole || after.contains('\n') || matches!(read, Some(Ok(_))) {
                break (converted, read);
            }
        }
        window *= 2;
    };
    let places = Places::new(&converted, rest, start);
    reader.seek(places.0[converted.len()]);
    let mut read = read?;
    match &mut read {
        Ok(sentence) => places.restore(&mut sentence.term),
        Err(error) => {
            let edits = error.mends.iter_mut().flat_map(|mend| &mut mend.edits);
            for span in edits.map(|edit| &mut edit.span).chain([&mut error.span]) {
                *span = places.original(*span);
            }
        }
    }
    Some(read)
}

/// For each byte of a converted text, and for its end, the empty span at that place in the file.
struct Places(Vec<Span>);

impl Places {
    /// `original` is the file's text from `start` on.
    fn new(converted: &str, original: &str, start: Span) -> Places {
        let mut at = Span { end: start.start, ..start };
        let mut places = Vec::with_capacity(converted.len() + 1);
        for (read, written) in converted.chars().zip(original.chars()) {
            places.extend(std::iter::repeat_n(at, read.len_utf8()));
            let next = at.start + written.len_utf8() as u32;
            at = Span { start: next, end: next, line: at.line + u32::from(written == '\n'), ..at };
        }
        places.push(at);
        Places(places)
    }

    fn original(&self, span: Span) -> Span {
        self.0[span.start as usize].to(self.0[span.end as usize])
    }

    fn restore(&self, term: &mut Ast) {
        term.span = self.original(term.span);
        match &mut term.kind {
            AstKind::Compound(_, args) => args.iter_mut().for_each(|arg| self.restore(arg)),
            AstKind::List(items, tail) => {
                items.iter_mut().chain([&mut **tail]).for_each(|item| self.restore(item));
            }
            _ => {}
        }
    }
}
