//! The tokens of source text, for the tools that edit it or look beside its terms.

use std::borrow::Cow;

use super::Syntax;
use super::lexer::{Lexer, TokenKind};
use crate::base::{SourceIndex, Span};

pub struct SourceToken<'t> {
    pub class: TokenClass<'t>,
    pub span: Span,
}

#[derive(PartialEq, Eq)]
pub enum TokenClass<'t> {
    /// An atom's name, without any quotes.
    Atom(Cow<'t, str>),
    Variable(&'t str),
    /// One of `( ) [ ] { } , |`.
    Punct(u8),
    FullStop,
    /// A number, a string, a piece of a quasi-quotation, or text that is no token.
    Other,
}

impl SourceToken<'_> {
    pub fn is_atom(&self, name: &str) -> bool {
        matches!(&self.class, TokenClass::Atom(atom) if atom == name)
    }
}

/// [`Syntax::tokens_in`] in Ciao's syntax.
pub fn tokens_in(text: &str, span: Span) -> impl Iterator<Item = SourceToken<'_>> {
    Syntax::Ciao.tokens_in(text, span)
}

/// [`Syntax::sentences`] in Ciao's syntax.
pub fn sentences(text: &str, source: SourceIndex) -> impl Iterator<Item = Span> {
    Syntax::Ciao.sentences(text, source)
}

/// [`Syntax::sentence_around`] in Ciao's syntax.
pub fn sentence_around(text: &str, span: Span) -> Span {
    Syntax::Ciao.sentence_around(text, span)
}

impl Syntax {
    /// The tokens that start within a span, which must not start inside a token or a comment.
    pub fn tokens_in(self, text: &str, span: Span) -> impl Iterator<Item = SourceToken<'_>> {
        let mut lexer = Lexer::new(text, span.source);
        (lexer.at, lexer.line) = (text.floor_char_boundary(span.start as usize), span.line);
        std::iter::from_fn(move || {
            let token =
                Some(self.next_token(&mut lexer)).filter(|token| token.span.start < span.end)?;
            let class = match token.kind {
                TokenKind::EndOfText => return None,
                TokenKind::Atom(name) => TokenClass::Atom(name),
                TokenKind::Var(name) => TokenClass::Variable(name),
                TokenKind::Punct(mark) => TokenClass::Punct(mark),
                TokenKind::FullStop => TokenClass::FullStop,
                TokenKind::Number(_) | TokenKind::Text(_) | TokenKind::Invalid(_) => {
                    TokenClass::Other
                }
            };
            Some(SourceToken { class, span: token.span })
        })
    }

    /// The span of each sentence of a file, from its first token to its full stop.
    pub fn sentences(self, text: &str, source: SourceIndex) -> impl Iterator<Item = Span> {
        let mut tokens = self.tokens_in(text, Span { source, ..Span::WHOLE_FILE });
        std::iter::from_fn(move || {
            let mut token = tokens.next()?;
            let first = token.span;
            while token.class != TokenClass::FullStop
                && let Some(next) = tokens.next()
            {
                token = next;
            }
            Some(first.to(token.span))
        })
    }

    /// The sentence in which a span starts. It reads the text from the beginning.
    pub fn sentence_around(self, text: &str, span: Span) -> Span {
        self.sentences(text, span.source).find(|sentence| sentence.end > span.start).unwrap_or(span)
    }
}
