//! An operator-precedence parser that keeps its unfinished terms on a stack of its own.
//!
//! It alternates between reading an operand and extending it with infix and postfix operators.
//! As on Ciao, an operator that stands as an operand is a plain atom, of priority 0.

mod errors;
mod operand;

use std::borrow::Cow;
use std::vec::Drain;

use rustc_hash::FxHashMap;

use super::lexer::{Lexer, Token, TokenKind};
use super::{Numeral, Op, Operators, SwiFlags, SyntaxError};
use crate::base::{SourceIndex, Span};
pub(super) use errors::{PARENTHESES, error, shortened, too_deep};

/// What directives can change about how text is read.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Dialect {
    /// Only a [`Reader`](super::Reader) heeds this. A [`Parser`] always reads Ciao's syntax.
    pub syntax: Syntax,
    pub operators: Operators,
    /// Whether `P(X)` is `call(P,X)` and `_(X)` is `''(X)`.
    pub hiord: bool,
    pub double_quotes: DoubleQuotes,
}

/// Whose rules split text into tokens and build terms from them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Syntax {
    #[default]
    Ciao,
    Swi(SwiFlags),
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum DoubleQuotes {
    #[default]
    Codes,
    Chars,
    Atom,
    /// Ciao's syntax has no strings, and takes this for `Codes`.
    String,
}

/// Builds the terms that the parser reads, from the leaves up.
pub trait TermBuilder {
    type Term;
    /// The deepest nesting that the parser accepts. A list counts as one level.
    const MAX_DEPTH: u32;

    /// Builds a variable. Indices count from 0, in the order of first occurrence.
    fn variable(&mut self, index: usize, span: Span) -> Self::Term;
    fn number(&mut self, value: Numeral, span: Span) -> Self::Term;
    fn atom(&mut self, name: &str, span: Span) -> Self::Term;
    fn codes(&mut self, text: &str, span: Span) -> Self::Term;
    /// Builds a compound term. It is never `'.'/2`, and has at least one argument.
    fn compound(&mut self, name: &str, args: Drain<Self::Term>, span: Span) -> Self::Term;
    /// Builds a list of at least one item.
    fn list(&mut self, items: Drain<Self::Term>, tail: Self::Term, span: Span) -> Self::Term;
}

pub struct Parsed<'t, T> {
    pub term: T,
    /// The term's variables, by the index given to [`TermBuilder::variable`]. Each `_` is a
    /// variable of its own.
    pub variables: Vec<Variable<'t>>,
}

pub struct Variable<'t> {
    pub name: &'t str,
    pub is_singleton: bool,
}

pub struct Parser<'t, B: TermBuilder> {
    pub builder: B,
    /// The lexer, positioned just after `token`.
    lexer: Lexer<'t>,
    /// The next token to be taken.
    token: Token<'t>,
    /// The span of the last token that was taken.
    previous: Span,
    frames: Vec<ParseFrame<'t>>,
    /// The finished parts of every frame.
    terms: Vec<B::Term>,
    variables: Vec<Variable<'t>>,
    variable_indices: FxHashMap<&'t str, usize>,
}

/// A term that waits for its next part.
struct ParseFrame<'t> {
    awaits: Awaits,
    name: Cow<'t, str>,
    /// The highest priority that the next part may have.
    limit: u16,
    /// The priority of the finished term.
    priority: u16,
    start: Span,
    /// Where its parts start in `terms`.
    base: usize,
    /// The depth of its deepest part so far.
    depth: u32,
}

/// The part that a frame needs next.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Awaits {
    /// The right operand of a prefix or infix operator.
    Operand,
    Argument,
    Item,
    Tail,
    /// What follows `"text"||`.
    TextTail,
    Parenthesis,
    Brace,
}

/// What is known of the finished term on top of `terms`.
#[derive(Clone, Copy)]
struct Operand {
    priority: u16,
    depth: u32,
    /// The span of the term, including any parentheses around it.
    span: Span,
}

/// The result of one step: a finished operand, or `None` if the innermost frame now waits for one.
type ParseStep = Result<Option<Operand>, Box<SyntaxError>>;

const ARGUMENT_PRIORITY: u16 = 999;
const MAX_PRIORITY: u16 = 1200;

impl<'t, B: TermBuilder> Parser<'t, B> {
    pub fn new(text: &'t str, source: SourceIndex, builder: B) -> Self {
        let mut lexer = Lexer::new(text, source);
        Parser {
            builder,
            token: lexer.next_token(),
            lexer,
            previous: Span::default(),
            frames: Vec::new(),
            terms: Vec::new(),
            variables: Vec::new(),
            variable_indices: FxHashMap::default(),
        }
    }

    /// Reads the next term, up to its full stop. After an error, reading goes on from the next full
    /// stop.
    pub fn next_term(
        &mut self,
        dialect: &Dialect,
    ) -> Option<Result<Parsed<'t, B::Term>, SyntaxError>> {
        if matches!(self.token.kind, TokenKind::EndOfText) {
            return None;
        }
        let parsed = self.term(dialect, |kind| matches!(kind, TokenKind::FullStop));
        while !matches!(self.take().kind, TokenKind::FullStop | TokenKind::EndOfText) {}
        Some(parsed)
    }

    /// The span of the first token of the next term.
    pub fn position(&self) -> Span {
        self.token.span
    }

    pub(super) fn whole_text(&self) -> &'t str {
        self.lexer.text
    }

    /// Goes to a [`Parser::position`] in the same text.
    pub fn seek(&mut self, position: Span) {
        (self.lexer.at, self.lexer.line) = (position.start as usize, position.line);
        self.token = self.lexer.next_token();
    }

    /// The one term that the text holds, whose full stop may be left out.
    pub fn only_term(&mut self, dialect: &Dialect) -> Result<Parsed<'t, B::Term>, SyntaxError> {
        let parsed =
            self.term(dialect, |kind| matches!(kind, TokenKind::FullStop | TokenKind::EndOfText))?;
        self.take();
        match self.token.kind {
            TokenKind::EndOfText => Ok(parsed),
            _ => Err(*self.expected("nothing after the full stop")),
        }
    }

    fn term(
        &mut self,
        dialect: &Dialect,
        ends: fn(&TokenKind) -> bool,
    ) -> Result<Parsed<'t, B::Term>, SyntaxError> {
        self.frames.clear();
        self.terms.clear();
        self.variables.clear();
        if !self.variable_indices.is_empty() {
            self.variable_indices = FxHashMap::default();
        }
        let mut operand = None;
        loop {
            let step = match operand {
                None => self.operand(dialect),
                Some(Operand { depth, span, .. }) if depth > B::MAX_DEPTH => {
                    Err(too_deep(span, B::MAX_DEPTH))
                }
                Some(left) if let Some(op) = self.operator_after(left, dialect) => {
                    Ok(self.extend(left, op))
                }
                Some(part) if !self.frames.is_empty() => self.add_part(part, dialect),
                Some(_) if ends(&self.token.kind) => break,
                Some(_) => Err(self.unexpected_after_term(dialect)),
            };
            operand = step.map_err(|error| *error)?;
        }
        let term = self.terms.pop().expect("a finished operand is on the stack");
        Ok(Parsed { term, variables: std::mem::take(&mut self.variables) })
    }

    /// The next token, as an infix or postfix operator.
    fn operator_ahead(&self, dialect: &Dialect) -> Option<Op> {
        let roles = dialect.operators.roles(match &self.token.kind {
            TokenKind::Atom(name) if name != "," => name,
            TokenKind::Punct(b',') => ",",
            TokenKind::Punct(b'|') => "|",
            _ => return None,
        });
        match (roles.infix(), roles.postfix()) {
            (Some(_), Some(postfix)) if !self.has_right_operand(dialect) => Some(postfix),
            (infix, postfix) => infix.or(postfix),
        }
    }

    fn operator_after(&self, left: Operand, dialect: &Dialect) -> Option<Op> {
        if matches!(self.token.kind, TokenKind::Punct(_)) && self.limit() <= ARGUMENT_PRIORITY {
            return None;
        }
        let op = self.operator_ahead(dialect)?;
        (op.priority <= self.limit() && left.priority <= op.left()).then_some(op)
    }

    fn extend(&mut self, left: Operand, op: Op) -> Option<Operand> {
        let name = match self.take().kind {
            TokenKind::Atom(name) => name,
            TokenKind::Punct(b',') => ",".into(),
            _ => "|".into(),
        };
        let frame = ParseFrame {
            awaits: Awaits::Operand,
            name,
            limit: op.right(),
            priority: op.priority,
            start: left.span,
            base: self.terms.len() - 1,
            depth: left.depth,
        };
        self.frames.push(frame);
        op.is_postfix().then(|| self.finish())
    }

    /// Hands a finished operand to the innermost frame.
    fn add_part(&mut self, part: Operand, dialect: &Dialect) -> ParseStep {
        let frame = self.frames.last_mut().expect("the caller saw a frame");
        frame.depth = frame.depth.max(part.depth);
        match (frame.awaits, &self.token.kind) {
            (Awaits::Operand | Awaits::TextTail, _) => return Ok(Some(self.finish())),
            (Awaits::Argument | Awaits::Item, TokenKind::Punct(b',')) => {}
            (Awaits::Item, TokenKind::Punct(b'|')) => frame.awaits = Awaits::Tail,
            (Awaits::Argument | Awaits::Parenthesis, TokenKind::Punct(b')'))
            | (Awaits::Item | Awaits::Tail, TokenKind::Punct(b']'))
            | (Awaits::Brace, TokenKind::Punct(b'}')) => {
                self.take();
                return Ok(Some(self.finish()));
            }
            _ => return Err(self.unexpected_after_term(dialect)),
        }
        self.take();
        Ok(None)
    }

    /// Builds the term of the innermost frame, which ends at the last token taken.
    fn finish(&mut self) -> Operand {
        let ParseFrame { awaits, name, priority, start, base, depth, .. } =
            self.frames.pop().expect("the caller saw a frame");
        let span = start.to(self.previous);
        let is_list_cell = name == "." && self.terms.len() == base + 2;
        let tail = match awaits {
            Awaits::Parenthesis => return Operand { priority, depth, span },
            Awaits::Item => Some(self.builder.atom("[]", self.previous)),
            Awaits::Tail | Awaits::TextTail if self.terms.len() == base + 1 => {
                return Operand { priority, depth, span };
            }
            Awaits::Tail | Awaits::TextTail => self.terms.pop(),
            _ if is_list_cell => self.terms.pop(),
            _ => None,
        };
        let parts = self.terms.drain(base..);
        let term = match tail {
            Some(tail) => self.builder.list(parts, tail, span),
            None => self.builder.compound(&name, parts, span),
        };
        self.terms.push(term);
        Operand { priority, depth: depth + 1, span }
    }

    /// The highest priority that the operand being read may have.
    fn limit(&self) -> u16 {
        self.frames.last().map_or(MAX_PRIORITY, |frame| frame.limit)
    }

    fn take(&mut self) -> Token<'t> {
        self.previous = self.token.span;
        std::mem::replace(&mut self.token, self.lexer.next_token())
    }
}
