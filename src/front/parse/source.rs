//! From a file's bytes to its text, however an editor saved it.

use std::sync::Arc;

use super::encoding::{Encoding, windows_1252};
use super::rules;
use crate::base::diagnostics::Diagnostic;
use crate::base::{SourceIndex, Span};

/// A larger file is refused without being read.
pub const MAX_SOURCE_BYTES: u64 = 512 << 20;

/// UTF-8 text whose lines end in LF. Spans index it. Cheap to clone.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct SourceText {
    text: Arc<str>,
    defect: Option<TextDefect>,
}

/// What is wrong with a file's bytes. Offsets are into the decoded text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum TextDefect {
    TooLarge(u64),
    Binary,
    Perl,
    Broken { encoding: &'static str, offset: usize },
    Latin1 { offset: usize },
}

impl SourceText {
    /// Decodes a file. It never fails: what is wrong with the bytes is reported when the text is
    /// parsed.
    pub fn decode(bytes: Vec<u8>) -> SourceText {
        if bytes.len() as u64 > MAX_SOURCE_BYTES {
            return SourceText::too_large(bytes.len() as u64);
        }
        match Encoding::of(&bytes) {
            Encoding::Utf32Le => utf32(&bytes, u32::from_le_bytes),
            Encoding::Utf32Be => utf32(&bytes, u32::from_be_bytes),
            Encoding::Utf16Le => utf16(&bytes, u16::from_le_bytes),
            Encoding::Utf16Be => utf16(&bytes, u16::from_be_bytes),
            Encoding::Utf8 | Encoding::Windows1252 => {
                std::str::from_utf8(&bytes).map_or_else(|_| not_utf8(&bytes), SourceText::new)
            }
        }
    }

    /// Takes text that is already decoded, such as an editor's buffer, and normalizes its line
    /// ends.
    pub fn new(text: &str) -> SourceText {
        if text.len() as u64 > MAX_SOURCE_BYTES {
            return SourceText::too_large(text.len() as u64);
        }
        // DOS editors end a file with Ctrl-Z.
        let text = text.trim_start_matches('\u{FEFF}').trim_end_matches('\u{1A}');
        let text: Arc<str> = if text.contains('\r') {
            text.replace("\r\n", "\n").replace('\r', "\n").into()
        } else {
            text.into()
        };
        if text.bytes().take(4096).any(|byte| byte == 0) {
            return SourceText { text: "".into(), defect: Some(TextDefect::Binary) };
        }
        let defect = looks_like_perl(&text).then_some(TextDefect::Perl);
        if text.starts_with("#!") && defect.is_none() {
            // The `#!` line becomes a comment of the same length, so no offset changes.
            return SourceText { text: format!("%{}", &text[1..]).into(), defect };
        }
        SourceText { text, defect }
    }

    /// The placeholder for a file of more than [`MAX_SOURCE_BYTES`].
    pub fn too_large(bytes: u64) -> SourceText {
        SourceText { text: "".into(), defect: Some(TextDefect::TooLarge(bytes)) }
    }

    pub fn as_str(&self) -> &str {
        &self.text
    }

    /// Whether there is any point in reading clauses from it.
    pub(super) fn is_prolog(&self) -> bool {
        matches!(self.defect, None | Some(TextDefect::Latin1 { .. }))
    }

    pub(super) fn diagnostic(&self, source: SourceIndex) -> Option<Diagnostic> {
        let at = |offset: usize| {
            let width = self.text[offset..].chars().next().map_or(0, char::len_utf8);
            let line = self.text[..offset].matches('\n').count() as u32 + 1;
            Span { source, start: offset as u32, end: (offset + width) as u32, line }
        };
        let save = "save the file as UTF-8";
        Some(match self.defect? {
            TextDefect::TooLarge(bytes) => {
                let (size, limit) = (bytes.div_ceil(1 << 20), MAX_SOURCE_BYTES >> 20);
                rules::UNREADABLE_FILE
                    .at(at(0), format!("the file has {size} MiB, and the limit is {limit} MiB"))
                    .with_help("split it, or load the data at run time with `read/2`")
            }
            TextDefect::Binary => {
                rules::UNREADABLE_FILE.at(at(0), "the file holds NUL bytes, so it is not text")
            }
            TextDefect::Broken { encoding, offset } => rules::UNREADABLE_FILE
                .at(at(offset), format!("the file is {encoding}, but the bytes here are not"))
                .with_help(save),
            TextDefect::Perl => rules::PERL_FILE
                .at(at(0), "this is a Perl program, not Prolog, and is skipped")
                .with_help("list it under `exclude` in ciaobuild.toml"),
            TextDefect::Latin1 { offset } => {
                let span = at(offset);
                let character = &self.text[offset..span.end as usize];
                let message =
                    format!("the file is not UTF-8; read as Latin-1, this is `{character}`");
                rules::LEGACY_ENCODING.at(span, message).with_help(save)
            }
        })
    }

    /// The text `before` followed by `after`, with a defect at the point where they meet.
    fn with_defect(before: &str, after: &str, defect: impl Fn(usize) -> TextDefect) -> SourceText {
        let whole = SourceText::new(&format!("{before}{after}"));
        let offset = whole.text.floor_char_boundary(SourceText::new(before).text.len());
        SourceText { defect: whole.defect.or(Some(defect(offset))), ..whole }
    }
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> SourceText {
    let (units, rest) = bytes.as_chunks();
    let characters = char::decode_utf16(units.iter().copied().map(unit)).map(Result::ok);
    from_characters("UTF-16", characters.chain(rest.iter().map(|_| None)))
}

fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> SourceText {
    let (units, rest) = bytes.as_chunks();
    let characters = units.iter().map(|&bytes| char::from_u32(unit(bytes)));
    from_characters("UTF-32", characters.chain(rest.iter().map(|_| None)))
}

/// Collects decoded characters. A `None` among them stands for bytes that encode no character.
fn from_characters(
    encoding: &'static str,
    characters: impl Iterator<Item = Option<char>>,
) -> SourceText {
    let mut text = String::new();
    for character in characters {
        match character {
            Some(character) => text.push(character),
            None => return broken(encoding, &text),
        }
    }
    SourceText::new(&text)
}

fn broken(encoding: &'static str, before: &str) -> SourceText {
    SourceText::with_defect(before, "\u{FFFD}", |offset| TextDefect::Broken { encoding, offset })
}

fn not_utf8(bytes: &[u8]) -> SourceText {
    let before = bytes.utf8_chunks().next().map_or("", |chunk| chunk.valid());
    if !before.is_ascii() && !bytes.contains(&0) {
        // Part of it is UTF-8, so no one encoding reads the whole rightly.
        return broken("UTF-8", before);
    }
    let after: String = bytes[before.len()..].iter().map(|&byte| windows_1252(byte)).collect();
    SourceText::with_defect(before, &after, |offset| TextDefect::Latin1 { offset })
}

/// Whether the text is Perl, judging by the `#!` line, or else by the first line that is not a Perl
/// comment.
fn looks_like_perl(text: &str) -> bool {
    let mut lines = text.lines().take(200).map(str::trim);
    if text.starts_with("#!") {
        return lines.next().is_some_and(|line| line.contains("perl"));
    }
    let Some(line) = lines.find(|line| !line.is_empty() && !line.starts_with('#')) else {
        return false;
    };
    let statement = line.split(" #").next().unwrap_or(line).trim_end();
    let starts = ["use ", "package ", "require ", "my ", "our ", "print ", "sub ", "BEGIN "];
    let is_pod = line.starts_with("=pod") || line.starts_with("=head");
    let is_clause = line.contains(":-") || line.contains("-->");
    is_pod
        || !is_clause
            && starts.iter().any(|s| line.starts_with(s))
            && statement.ends_with([';', '{', '}'])
}
