//! Classes of characters, and which atoms need quotes.

use std::borrow::Cow;
use std::fmt::Write;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CharClass {
    Layout,
    /// A letter that starts an atom: a lowercase one, or one that has no case.
    Small,
    /// A character that starts a variable: an uppercase letter or `_`.
    Capital,
    Digit,
    Symbol,
    /// Brackets, quotes, and `! ; , | %`.
    Punctuation,
    /// A combining mark, or a digit of another script. It may continue a name, and alone it is an
    /// atom.
    Continuation,
    /// An invisible character, which is allowed only in quotes and comments.
    Forbidden,
}

impl CharClass {
    pub(super) fn continues_name(self) -> bool {
        use CharClass::*;
        matches!(self, Small | Capital | Digit | Continuation)
    }
}

const ASCII_CLASSES: [CharClass; 128] = {
    let mut classes = [CharClass::Layout; 128];
    let mut code = 0;
    while code < 128 {
        classes[code] = match code as u8 {
            0 => CharClass::Forbidden,
            1..=b' ' | 127 => CharClass::Layout,
            b'a'..=b'z' => CharClass::Small,
            b'A'..=b'Z' | b'_' => CharClass::Capital,
            b'0'..=b'9' => CharClass::Digit,
            b'(' | b')' | b'[' | b']' | b'{' | b'}' => CharClass::Punctuation,
            b'!' | b';' | b',' | b'|' | b'%' | b'"' | b'\'' => CharClass::Punctuation,
            _ => CharClass::Symbol,
        };
        code += 1;
    }
    classes
};

#[inline]
pub fn char_class(c: char) -> CharClass {
    ASCII_CLASSES.get(c as usize).copied().unwrap_or_else(|| non_ascii_class(c))
}

fn non_ascii_class(c: char) -> CharClass {
    let invisible = matches!(c,
        '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}'
            | '\u{2060}'..='\u{206f}' | '\u{feff}');
    if c.is_whitespace() {
        CharClass::Layout
    } else if invisible || c.is_control() {
        CharClass::Forbidden
    } else if unicode_ident::is_xid_start(c) {
        if c.is_uppercase() { CharClass::Capital } else { CharClass::Small }
    } else if unicode_ident::is_xid_continue(c) || c.is_numeric() {
        CharClass::Continuation
    } else {
        CharClass::Symbol
    }
}

/// How an atom is spelled, which decides its quotes and the spaces around it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum AtomSpelling {
    Letters,
    Symbols,
    /// `!`, `;`, `[]` and `{}`, which never merge with a neighbouring token.
    Solo,
    Quoted,
}

pub(super) fn spelling(name: &str) -> AtomSpelling {
    let mut classes = name.chars().map(char_class);
    match classes.next() {
        Some(CharClass::Small) if classes.all(CharClass::continues_name) => AtomSpelling::Letters,
        Some(CharClass::Symbol)
            if name != "."
                && !name.starts_with("/*")
                && classes.all(|class| class == CharClass::Symbol) =>
        {
            AtomSpelling::Symbols
        }
        _ if matches!(name, "!" | ";" | "[]" | "{}") => AtomSpelling::Solo,
        _ => AtomSpelling::Quoted,
    }
}

/// The atom as `writeq/1` prints it.
pub fn quote_atom(name: &str) -> Cow<'_, str> {
    if spelling(name) != AtomSpelling::Quoted {
        return name.into();
    }
    let mut text = String::with_capacity(name.len() + 2);
    push_quoted(&mut text, name, '\'');
    text.into()
}

pub(super) fn push_quoted(out: &mut String, text: &str, quote: char) {
    out.push(quote);
    for c in text.chars() {
        match c {
            '\u{7}'..='\r' => out.extend(['\\', b"abtnvfr"[c as usize - 7] as char]),
            '\\' => out.push_str("\\\\"),
            ' ' => out.push(c),
            _ if c == quote => out.extend([c, c]),
            _ if matches!(char_class(c), CharClass::Layout | CharClass::Forbidden) => {
                _ = write!(out, "\\{:03o}\\", c as u32);
            }
            _ => out.push(c),
        }
    }
    out.push(quote);
}
