//! Splits text into SWI-Prolog's tokens. Numbers and quoted tokens have files of their own.

use std::borrow::Cow;

use dashu_int::IBig;

use super::{QUOTED_NIL, SwiFlags};
use crate::base::Span;
use crate::base::syntax::chars::{AtomSpelling, spelling};
use crate::base::syntax::lexer::{self, Lexer, TokenKind};
use crate::base::syntax::{CharClass, Numeral, char_class};

#[derive(Debug, PartialEq)]
pub(super) enum Kind<'t> {
    Name(Cow<'t, str>, Form),
    Var(&'t str),
    Number(Numeral),
    /// A numerator and a denominator above 1, in lowest terms.
    Rational(IBig, IBig),
    DoubleQuoted(Cow<'t, str>),
    BackQuoted(Cow<'t, str>),
    /// One of `( ) [ ] { } , |`.
    Punct(u8),
    /// `{|`.
    QuotationStart,
    /// `||Text|}`.
    QuotationText(&'t str),
    FullStop,
    EndOfText,
    /// Text that is no token, with the error message.
    Invalid(Cow<'static, str>),
}

/// What the way a name is written allows it to be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Form {
    Ordinary,
    /// `!`, `;` and the like, which are never the tag of a dict.
    Solo,
    /// A name in quotes that it does not need, which keep it from being an operator.
    Escaped,
}

pub(super) struct Token<'t> {
    pub kind: Kind<'t>,
    pub span: Span,
}

/// Reads with a [`Lexer`]'s position, by other rules.
pub(super) struct Scanner<'l, 't> {
    pub lexer: &'l mut Lexer<'t>,
    pub flags: SwiFlags,
}

/// The next token, as the nearest kind that Ciao's syntax has, for the tools that only tokenize.
pub(in crate::base::syntax) fn plain_token<'t>(
    lexer: &mut Lexer<'t>,
    flags: SwiFlags,
) -> lexer::Token<'t> {
    let Token { kind, span } = Scanner { lexer, flags }.next_token();
    let kind = match kind {
        Kind::Name(name, _) => TokenKind::Atom(name),
        Kind::Var(name) => TokenKind::Var(name),
        Kind::Number(number) => TokenKind::Number(number),
        Kind::DoubleQuoted(text) | Kind::BackQuoted(text) => TokenKind::Text(text),
        Kind::Rational(..) | Kind::QuotationStart | Kind::QuotationText(_) => {
            TokenKind::Text(lexer.text[span.start as usize..span.end as usize].into())
        }
        Kind::Punct(mark) => TokenKind::Punct(mark),
        Kind::FullStop => TokenKind::FullStop,
        Kind::EndOfText => TokenKind::EndOfText,
        Kind::Invalid(problem) => TokenKind::Invalid(problem),
    };
    lexer::Token { kind, span }
}

/// The class of a character. One of the class `Punctuation` that is no bracket, quote, comma or bar
/// is an atom by itself.
#[inline]
pub(super) fn class(c: char) -> CharClass {
    match c {
        '\0'..='\u{8}' | '\u{e}'..='\u{1f}' | '\u{7f}' => CharClass::Forbidden,
        '\u{85}' | '\u{e000}'..='\u{f8ff}' => CharClass::Forbidden,
        '`' | '\u{ad}' => CharClass::Punctuation,
        '\t'..='~' => char_class(c),
        '\u{b7}' => CharClass::Symbol,
        _ if c.is_numeric() && !unicode_ident::is_xid_continue(c) => CharClass::Punctuation,
        _ => char_class(c),
    }
}

impl<'t> Scanner<'_, 't> {
    pub fn next_token(&mut self) -> Token<'t> {
        self.skip_layout();
        let start = self.lexer.here();
        if self.rest().starts_with("/*") {
            (self.lexer.at, self.lexer.found_unclosed) = (self.lexer.text.len(), true);
            let problem = "this comment has no closing `*/`, and each `/*` inside it needs one too";
            let span = Span { end: start.start + 2, ..start };
            return Token { kind: Kind::Invalid(problem.into()), span };
        }
        let kind = self.kind();
        Token { kind, span: Span { end: self.lexer.at as u32, ..start } }
    }

    pub fn rest(&self) -> &'t str {
        &self.lexer.text[self.lexer.at..]
    }

    /// Passes so many bytes, and counts the lines in them.
    fn pass(&mut self, length: usize) -> &'t str {
        let passed = &self.rest()[..length];
        self.lexer.line += passed.bytes().filter(|&byte| byte == b'\n').count() as u32;
        self.lexer.at += length;
        passed
    }

    #[inline]
    pub fn run(&mut self, belongs: impl Fn(char) -> bool) -> &'t str {
        let start = self.lexer.at;
        while self.lexer.peek_char().is_some_and(&belongs) {
            self.lexer.next_char();
        }
        &self.lexer.text[start..self.lexer.at]
    }

    pub fn skip_blanks(&mut self) {
        self.run(|c| class(c) == CharClass::Layout);
    }

    /// Skips layout, comments and a `#!` line. It stops at a comment that is never closed.
    fn skip_layout(&mut self) {
        if self.lexer.at == 0 && self.rest().starts_with("#!") {
            self.run(|c| c != '\n');
        }
        loop {
            self.skip_blanks();
            let rest = self.rest();
            match rest.as_bytes() {
                [b'%', ..] => self.lexer.at += rest.find('\n').unwrap_or(rest.len()),
                [b'/', b'*', inside @ ..] if let Some(length) = comment_length(inside) => {
                    self.pass(length + 2);
                }
                _ => return,
            }
        }
    }

    fn kind(&mut self) -> Kind<'t> {
        let Some(first) = self.lexer.peek_char() else { return Kind::EndOfText };
        let has_back_quotes = self.flags.back_quotes.is_some();
        let is_symbol = |c| class(c) == CharClass::Symbol || c == '`' && !has_back_quotes;
        let continues_name = |c| class(c).continues_name();
        match (first, class(first)) {
            (_, CharClass::Small) => Kind::Name(self.run(continues_name).into(), Form::Ordinary),
            (_, CharClass::Capital) => Kind::Var(self.run(continues_name)),
            (_, CharClass::Digit) => self.number(),
            (_, CharClass::Continuation) if let Some(number) = self.number_in_script() => number,
            _ if is_symbol(first) => {
                let name = self.run(is_symbol);
                let ends = |c| c == '%' || class(c) == CharClass::Layout;
                match name == "." && self.lexer.peek_char().is_none_or(ends) {
                    true => Kind::FullStop,
                    false => Kind::Name(name.into(), Form::Ordinary),
                }
            }
            ('\'', _) => self.quoted(first, quoted_name),
            ('"', _) => self.quoted(first, Kind::DoubleQuoted),
            ('`', _) => self.quoted(first, Kind::BackQuoted),
            ('{', _) if self.lexer.byte(1) == b'|' => {
                self.pass(2);
                Kind::QuotationStart
            }
            ('|', _) if self.lexer.byte(1) == b'|' => self.quotation_text(),
            ('(' | ')' | '[' | ']' | '{' | '}' | ',' | '|', _) => {
                self.lexer.at += 1;
                Kind::Punct(first as u8)
            }
            (_, CharClass::Forbidden) => {
                self.pass(first.len_utf8());
                Kind::Invalid(lexer::invisible(first))
            }
            _ => Kind::Name(self.pass(first.len_utf8()).into(), Form::Solo),
        }
    }

    fn quotation_text(&mut self) -> Kind<'t> {
        let (inside, is_one_line) = (&self.rest()[2..], self.lexer.found_unclosed);
        let mut pairs = inside.as_bytes().windows(2);
        match pairs.position(|pair| pair == b"|}" || is_one_line && pair[0] == b'\n') {
            Some(length) if inside[length..].starts_with('|') => {
                self.pass(length + 4);
                Kind::QuotationText(&inside[..length])
            }
            _ => {
                self.lexer.found_unclosed = true;
                self.lexer.skip_unclosed();
                Kind::Invalid("`||` starts the text of a quasi-quotation, which has no `|}`".into())
            }
        }
    }
}

fn quoted_name(name: Cow<'_, str>) -> Kind<'_> {
    match spelling(&name) {
        _ if name == "[]" => Kind::Name(QUOTED_NIL.into(), Form::Ordinary),
        AtomSpelling::Quoted => Kind::Name(name, Form::Ordinary),
        _ => Kind::Name(name, Form::Escaped),
    }
}

/// The length of a comment after its `/*`. Comments nest, and in `/*/` or `*/*` inside one, the
/// middle character counts twice.
fn comment_length(inside: &[u8]) -> Option<usize> {
    let mut depth = 1_usize;
    let last = inside.windows(2).position(|pair| {
        depth = depth + usize::from(pair == b"/*") - usize::from(pair == b"*/");
        depth == 0
    })?;
    Some(last + 2)
}
