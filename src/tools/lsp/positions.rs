//! Between byte offsets and the protocol's positions, whose columns count UTF-16 units.

use std::ops::Range;

use lsp_types::Position;

use crate::base::Span;
use crate::front::parse::SourceText;

pub struct LineIndex {
    text: SourceText,
    starts: Vec<usize>,
}

impl LineIndex {
    pub fn new(text: SourceText) -> LineIndex {
        let later = text.as_str().match_indices('\n').map(|(newline, _)| newline + 1);
        LineIndex { starts: [0].into_iter().chain(later).collect(), text }
    }

    pub fn text(&self) -> &str {
        self.text.as_str()
    }

    pub fn position(&self, offset: usize) -> Position {
        let offset = self.text().floor_char_boundary(offset);
        let line = self.starts.partition_point(|&start| start <= offset) - 1;
        let column = self.text()[self.starts[line]..offset].encode_utf16().count();
        Position::new(line as u32, column as u32)
    }

    pub fn range(&self, bytes: Range<usize>) -> lsp_types::Range {
        lsp_types::Range::new(self.position(bytes.start), self.position(bytes.end))
    }

    /// The byte offset of a position. A position past the end of its line, or of the text, means
    /// that end.
    pub fn offset(&self, position: Position) -> usize {
        let Some(&start) = self.starts.get(position.line as usize) else {
            return self.text().len();
        };
        start + column_offset(&self.text()[start..], position.character)
    }

    pub fn end_of_line(&self, offset: usize) -> Position {
        self.position(self.offset(Position::new(self.position(offset).line, u32::MAX)))
    }
}

/// The byte offset of a position in an editor's text, whose lines end in `\n`, `\r\n` or `\r`. A
/// position past the end of its line, or of the text, means that end.
pub fn offset_in_buffer(text: &str, position: Position) -> usize {
    let ends = text.match_indices(['\n', '\r']).filter(|&(at, _)| !text[at..].starts_with("\r\n"));
    let start = [0].into_iter().chain(ends.map(|(at, _)| at + 1)).nth(position.line as usize);
    start.map_or(text.len(), |start| start + column_offset(&text[start..], position.character))
}

/// The byte offset of a column in the first line of `text`.
fn column_offset(text: &str, wanted: u32) -> usize {
    let mut column = 0;
    let is_reached = |character: char| {
        column += character.len_utf16();
        matches!(character, '\n' | '\r') || column > wanted as usize
    };
    text.find(is_reached).unwrap_or(text.len())
}

pub fn bytes(span: Span) -> Range<usize> {
    span.start as usize..span.end as usize
}

#[test]
fn columns_count_utf16_units() {
    let lines = LineIndex::new(SourceText::new("a.\r\né😀x\n"));
    assert_eq!(lines.position(9), Position::new(1, 3));
    assert_eq!(lines.offset(Position::new(1, 3)), 9);
    assert_eq!(lines.offset(Position::new(1, 2)), 5);
    assert_eq!(lines.offset(Position::new(0, 80)), 2);
    assert_eq!(lines.offset(Position::new(7, 0)), 11);
}
