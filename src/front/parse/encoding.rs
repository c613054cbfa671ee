//! The encodings of source files, and edits to a file's bytes that keep its encoding.

use std::ops::Range;

use super::SourceText;

/// What Windows puts in place of Latin-1's control characters.
const WINDOWS_FROM_0X80: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8D}Ž\u{8F}\u{90}‘’“”•–—˜™š›œ\u{9D}žŸ";

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Encoding {
    Utf8,
    Utf16Le,
    Utf16Be,
    Utf32Le,
    Utf32Be,
    Windows1252,
}

impl Encoding {
    /// Without a byte-order mark, the zero bytes of a first ASCII character tell the encoding.
    pub fn of(bytes: &[u8]) -> Encoding {
        match bytes {
            [0xFF, 0xFE, 0, 0, ..] | [1..0x80, 0, 0, 0, ..] => Encoding::Utf32Le,
            [0, 0, 0xFE, 0xFF, ..] | [0, 0, 0, 1..0x80, ..] => Encoding::Utf32Be,
            [0xFF, 0xFE, ..] | [1..0x80, 0, ..] => Encoding::Utf16Le,
            [0xFE, 0xFF, ..] | [0, 1..0x80, ..] => Encoding::Utf16Be,
            _ if std::str::from_utf8(bytes).is_ok() => Encoding::Utf8,
            _ => Encoding::Windows1252,
        }
    }

    fn encode(self, text: &str) -> Option<Vec<u8>> {
        let code_points = text.chars().map(u32::from);
        Some(match self {
            Encoding::Utf8 => text.into(),
            Encoding::Utf16Le => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            Encoding::Utf16Be => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            Encoding::Utf32Le => code_points.flat_map(u32::to_le_bytes).collect(),
            Encoding::Utf32Be => code_points.flat_map(u32::to_be_bytes).collect(),
            Encoding::Windows1252 => {
                let byte = |c| u8::try_from(c).ok().filter(|&byte| windows_1252(byte) == c);
                let replaced = |c| (0x80..0xA0).find(|&byte| windows_1252(byte) == c);
                text.chars().map(|c| byte(c).or_else(|| replaced(c))).collect::<Option<_>>()?
            }
        })
    }
}

/// Latin-1, with the punctuation that Windows puts in place of its control characters.
pub(super) fn windows_1252(byte: u8) -> char {
    let replaced =
        (0x80..0xA0).contains(&byte).then(|| WINDOWS_FROM_0X80.chars().nth(byte as usize - 0x80));
    replaced.flatten().unwrap_or(char::from(byte))
}

/// Makes edits to a file's bytes. Their ranges index the decoded text, in order and without overlap.
/// All other bytes stay, and new text gets the file's encoding and the end of the line that it is
/// on. `None` if the result would not decode to the edited text.
pub fn edit_encoded(bytes: &[u8], edits: &[(Range<usize>, &str)]) -> Option<Vec<u8>> {
    let (source, encoding) = (SourceText::decode(bytes.to_vec()), Encoding::of(bytes));
    let text = source.as_str();
    let mut cursor = Cursor::new(bytes, encoding)?;
    let mut result = bytes[..bytes.len() - cursor.rest.len()].to_vec();
    let (mut expected, mut done) = (String::new(), 0);
    for (range, new) in edits {
        let kept = text.get(done..range.start)?;
        result.extend(cursor.take(kept)?);
        let line_end =
            if new.contains('\n') { cursor.line_end_ahead(&text[range.start..])? } else { "\n" };
        result.extend(encoding.encode(&new.replace('\n', line_end))?);
        cursor.take(text.get(range.clone())?)?;
        expected.extend([kept, new]);
        done = range.end;
    }
    result.extend(cursor.rest);
    expected += &text[done..];
    (SourceText::decode(result.clone()).as_str() == expected).then_some(result)
}

/// A place in a file's bytes, which follows a place in its decoded text.
#[derive(Clone, Copy)]
struct Cursor<'a> {
    rest: &'a [u8],
    encoding: Encoding,
    last_line_end: &'static str,
}

impl<'a> Cursor<'a> {
    /// A cursor after any byte-order mark.
    fn new(mut rest: &'a [u8], encoding: Encoding) -> Option<Cursor<'a>> {
        if let Some(mark) = encoding.encode("\u{FEFF}") {
            while rest.starts_with(&mark) {
                rest = rest.get(mark.len()..)?;
            }
        }
        Some(Cursor { rest, encoding, last_line_end: "\n" })
    }

    /// Goes past the bytes that were decoded to `text`, and returns them.
    fn take(&mut self, text: &str) -> Option<&'a [u8]> {
        let start = self.rest;
        for (index, line) in text.split('\n').enumerate() {
            if index > 0 {
                let after =
                    |end| Some((end, self.rest.strip_prefix(&*self.encoding.encode(end)?)?));
                (self.last_line_end, self.rest) =
                    ["\r\n", "\r", "\n"].into_iter().find_map(after)?;
            }
            self.rest = self.rest.get(self.encoding.encode(line)?.len()..)?;
        }
        Some(&start[..start.len() - self.rest.len()])
    }

    /// The end of the line that `ahead` starts in, or that of the line before if it has none.
    fn line_end_ahead(mut self, ahead: &str) -> Option<&'static str> {
        self.take(ahead.split_inclusive('\n').next().unwrap_or_default())?;
        Some(self.last_line_end)
    }
}

#[test]
fn an_edit_that_the_encoding_cannot_hold_is_refused() {
    assert_eq!(edit_encoded(b"\xE9 a", &[(3..4, "€")]).as_deref(), Some(&b"\xE9 \x80"[..]));
    assert_eq!(edit_encoded(b"\xE9 a", &[(3..4, "λ")]), None);
    // A `#!` line is a comment only as the first line.
    assert_eq!(edit_encoded(b"#!/bin/x\na.", &[(0..0, "b.\n")]), None);
}

#[test]
fn new_lines_end_as_the_line_that_they_are_put_in() {
    let edits = [(0..0, "x\n"), (2..2, "y\n"), (4..5, "z\n")];
    assert_eq!(edit_encoded(b"a\nb\r\nc", &edits).unwrap(), b"x\na\ny\r\nb\r\nz\r\n");
}
