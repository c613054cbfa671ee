//! Splits text into tokens. Numbers and quoted tokens have files of their own.

use std::borrow::Cow;
use std::fmt;

use super::{CharClass, Numeral, Syntax, char_class, swi};
use crate::base::diagnostics::Mend;
use crate::base::{SourceIndex, Span};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SyntaxError {
    pub message: String,
    pub span: Span,
    pub help: Option<String>,
    pub mends: Box<[Mend]>,
}

impl fmt::Display for SyntaxError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

#[derive(Debug, PartialEq)]
pub(super) enum TokenKind<'t> {
    Atom(Cow<'t, str>),
    Var(&'t str),
    Number(Numeral),
    /// Text in double quotes.
    Text(Cow<'t, str>),
    /// One of `( ) [ ] { } , |`.
    Punct(u8),
    FullStop,
    EndOfText,
    /// Text that is no token, with the error message.
    Invalid(Cow<'static, str>),
}

#[derive(Debug)]
pub(super) struct Token<'t> {
    pub kind: TokenKind<'t>,
    pub span: Span,
}

#[derive(Clone)]
pub(super) struct Lexer<'t> {
    pub text: &'t str,
    /// The byte offset of the next character.
    pub at: usize,
    pub line: u32,
    /// Whether a quote or a comment was still open at the end of the text. From then on a string
    /// must end on its own line, so that the rest of the text is not searched again for each quote.
    pub found_unclosed: bool,
    source: SourceIndex,
}

/// The result of [`find_sentence_end`].
#[derive(Debug, PartialEq, Eq)]
pub enum SentenceEnd {
    /// The offset just after the full stop.
    At(usize),
    /// More text is needed, and the search can go on from this offset.
    Beyond(usize),
}

/// [`Syntax::find_sentence_end`] in Ciao's syntax.
pub fn find_sentence_end(text: &str, from: usize) -> SentenceEnd {
    Syntax::Ciao.find_sentence_end(text, from)
}

impl Syntax {
    /// Looks for the next full stop from the offset `from`. It serves readers that get their input
    /// line by line, and `text` must consist of whole lines.
    pub fn find_sentence_end(self, text: &str, from: usize) -> SentenceEnd {
        let mut lexer = Lexer { at: from, ..Lexer::new(text, SourceIndex::default()) };
        loop {
            let token = self.next_token(&mut lexer);
            match token.kind {
                _ if lexer.found_unclosed => return SentenceEnd::Beyond(token.span.start as usize),
                TokenKind::FullStop => return SentenceEnd::At(lexer.at),
                TokenKind::EndOfText => return SentenceEnd::Beyond(text.len()),
                _ => {}
            }
        }
    }

    #[inline]
    pub(super) fn next_token<'t>(self, lexer: &mut Lexer<'t>) -> Token<'t> {
        match self {
            Syntax::Ciao => lexer.next_token(),
            Syntax::Swi(flags) => swi::plain_token(lexer, flags),
        }
    }
}

/// The error message for a character that is allowed only in quotes and comments.
pub(super) fn invisible(c: char) -> Cow<'static, str> {
    format!("the invisible character U+{:04X} is not allowed here", c as u32).into()
}

impl<'t> Lexer<'t> {
    pub fn new(text: &'t str, source: SourceIndex) -> Lexer<'t> {
        Lexer { text, at: 0, line: 1, found_unclosed: false, source }
    }

    /// The empty span at the next character.
    pub fn here(&self) -> Span {
        Span { source: self.source, start: self.at as u32, end: self.at as u32, line: self.line }
    }

    pub fn next_token(&mut self) -> Token<'t> {
        self.skip_layout();
        let (start, line) = (self.at, self.line);
        let span =
            |end: usize| Span { source: self.source, start: start as u32, end: end as u32, line };
        if self.byte(0) == b'/' && self.byte(1) == b'*' {
            let span = span(start + 2);
            (self.at, self.found_unclosed) = (self.text.len(), true);
            return Token {
                kind: TokenKind::Invalid("this comment has no closing `*/`".into()),
                span,
            };
        }
        let empty = span(start);
        let kind = self.kind();
        Token { kind, span: Span { end: self.at as u32, ..empty } }
    }

    fn kind(&mut self) -> TokenKind<'t> {
        let Some(first) = self.peek_char() else { return TokenKind::EndOfText };
        let start = self.at;
        match char_class(first) {
            CharClass::Small => TokenKind::Atom(self.run(CharClass::continues_name).into()),
            CharClass::Capital => TokenKind::Var(self.run(CharClass::continues_name)),
            CharClass::Digit => self.number(),
            CharClass::Symbol => {
                let name = self.run(|class| class == CharClass::Symbol);
                let ends = |c| c == '%' || char_class(c) == CharClass::Layout;
                if name == "." && self.peek_char().is_none_or(ends) {
                    TokenKind::FullStop
                } else {
                    TokenKind::Atom(name.into())
                }
            }
            _ if matches!(first, '\'' | '"') => self.quoted(first),
            class => {
                self.at += first.len_utf8();
                match class {
                    CharClass::Punctuation if !matches!(first, '!' | ';') => {
                        TokenKind::Punct(first as u8)
                    }
                    CharClass::Forbidden => TokenKind::Invalid(invisible(first)),
                    _ => TokenKind::Atom(self.text[start..self.at].into()),
                }
            }
        }
    }

    /// Skips layout and comments. It stops at the start of a comment that is never closed.
    pub fn skip_layout(&mut self) {
        while let Some(c) = self.peek_char() {
            if char_class(c) == CharClass::Layout {
                self.line += u32::from(c == '\n');
                self.at += c.len_utf8();
            } else if c == '%' {
                let rest = &self.text[self.at..];
                self.at += rest.find('\n').unwrap_or(rest.len());
            } else if c == '/' && self.byte(1) == b'*' {
                let rest = &self.text[self.at + 2..];
                let Some(length) = rest.find("*/") else { return };
                self.line += rest[..length].bytes().filter(|&byte| byte == b'\n').count() as u32;
                self.at += length + 4;
            } else {
                return;
            }
        }
    }

    #[inline]
    fn run(&mut self, belongs: impl Fn(CharClass) -> bool) -> &'t str {
        let start = self.at;
        while let Some(c) = self.peek_char()
            && belongs(char_class(c))
        {
            self.at += c.len_utf8();
        }
        &self.text[start..self.at]
    }

    /// The byte `ahead` places after the current one, or 0 past the end.
    #[inline]
    pub fn byte(&self, ahead: usize) -> u8 {
        self.text.as_bytes().get(self.at + ahead).copied().unwrap_or(0)
    }

    #[inline]
    pub fn peek_char(&self) -> Option<char> {
        match *self.text.as_bytes().get(self.at)? {
            byte @ ..128 => Some(byte.into()),
            _ => self.text[self.at..].chars().next(),
        }
    }

    #[inline]
    pub fn next_char(&mut self) -> Option<char> {
        let c = self.peek_char()?;
        self.at += c.len_utf8();
        self.line += u32::from(c == '\n');
        Some(c)
    }
}
