//! The start of a term: a leaf, an opening bracket, a functor or a prefix operator.

use std::borrow::Cow;

use super::{
    ARGUMENT_PRIORITY, Awaits, Dialect, DoubleQuotes, MAX_PRIORITY, Operand, ParseFrame, ParseStep,
    Parser, TermBuilder, Variable, too_deep,
};
use crate::base::Span;
use crate::base::syntax::lexer::{Token, TokenKind};
use crate::base::syntax::{Numeral, Op, Operators};

impl<'t, B: TermBuilder> Parser<'t, B> {
    pub(super) fn operand(&mut self, dialect: &Dialect) -> ParseStep {
        if !starts_term(&self.token.kind) {
            return Err(self.expected("a term"));
        } else if self.frames.len() > B::MAX_DEPTH as usize {
            return Err(too_deep(self.token.span, B::MAX_DEPTH));
        }
        let Token { kind, span } = self.take();
        match kind {
            TokenKind::Number(value) => self.leaf(span, |builder| builder.number(value, span)),
            TokenKind::Atom(name) => self.atom(name, span, dialect),
            TokenKind::Text(text) => self.text(&text, span, dialect.double_quotes),
            TokenKind::Var(name) if dialect.hiord && self.opens_arguments() => {
                self.take();
                self.open(Awaits::Argument, if name == "_" { "" } else { "call" }, span);
                if name != "_" {
                    self.variable(name, span)?;
                }
                Ok(None)
            }
            TokenKind::Var(name) => self.variable(name, span),
            TokenKind::Punct(b'[') => self.bracket(Awaits::Item, "[]", span, dialect),
            TokenKind::Punct(b'{') => self.bracket(Awaits::Brace, "{}", span, dialect),
            _ => {
                self.open(Awaits::Parenthesis, "", span);
                Ok(None)
            }
        }
    }

    fn leaf(&mut self, span: Span, build: impl FnOnce(&mut B) -> B::Term) -> ParseStep {
        self.terms.push(build(&mut self.builder));
        Ok(Some(Operand { priority: 0, depth: 0, span }))
    }

    fn open(
        &mut self,
        awaits: Awaits,
        name: impl Into<Cow<'t, str>>,
        start: Span,
    ) -> &mut ParseFrame<'t> {
        let limit = match awaits {
            Awaits::Parenthesis | Awaits::Brace => MAX_PRIORITY,
            Awaits::TextTail => 0,
            _ => ARGUMENT_PRIORITY,
        };
        let (name, base) = (name.into(), self.terms.len());
        self.frames.push_mut(ParseFrame { awaits, name, limit, priority: 0, start, base, depth: 0 })
    }

    /// Whether a parenthesis follows the last token with no layout between them.
    pub(super) fn opens_arguments(&self) -> bool {
        self.token.kind == TokenKind::Punct(b'(') && self.token.span.start == self.previous.end
    }

    fn bracket(
        &mut self,
        awaits: Awaits,
        pair: &'static str,
        span: Span,
        dialect: &Dialect,
    ) -> ParseStep {
        if self.token.kind == TokenKind::Punct(pair.as_bytes()[1]) {
            let closing = self.take().span;
            return self.atom(pair.into(), span.to(closing), dialect);
        }
        self.open(awaits, pair, span);
        Ok(None)
    }

    fn variable(&mut self, name: &'t str, span: Span) -> ParseStep {
        let fresh = self.variables.len();
        let index = match name {
            "_" => fresh,
            _ => *self.variable_indices.entry(name).or_insert(fresh),
        };
        match self.variables.get_mut(index) {
            Some(seen) => seen.is_singleton = false,
            None => self.variables.push(Variable { name, is_singleton: true }),
        }
        self.leaf(span, |builder| builder.variable(index, span))
    }

    fn atom(&mut self, name: Cow<'t, str>, span: Span, dialect: &Dialect) -> ParseStep {
        if self.opens_arguments() {
            self.take();
            self.open(Awaits::Argument, name, span);
            return Ok(None);
        }
        if name == "-"
            && let TokenKind::Number(value) = &self.token.kind
        {
            let value = value.clone().negated();
            let span = span.to(self.take().span);
            return self.leaf(span, |builder| builder.number(value, span));
        }
        if starts_term(&self.token.kind)
            && let Some(op) = dialect.operators.prefix(&name)
            && !self.is_left_operand(op, dialect)
        {
            if op.priority > self.limit() {
                return Err(self.priority_clash(&name, op, span));
            }
            let frame = self.open(Awaits::Operand, name, span);
            (frame.limit, frame.priority) = (op.right(), op.priority);
            return Ok(None);
        }
        self.leaf(span, |builder| builder.atom(&name, span))
    }

    /// Whether the prefix operator just taken is a plain atom, the left operand of the next
    /// operator. That is so in `- = X`, but not in `- - X`, `- =(X,Y)` or `dynamic mod/2`.
    fn is_left_operand(&self, prefix: Op, dialect: &Dialect) -> bool {
        let (TokenKind::Atom(name), Some(_)) = (&self.token.kind, self.operator_ahead(dialect))
        else {
            return false;
        };
        if prefix.priority > self.limit() {
            return true;
        }
        let mut lexer = self.lexer.clone();
        let (second, third) = (lexer.next_token(), lexer.next_token());
        let operators = &dialect.operators;
        let starts_operand = is_functor(&self.token, &second)
            || name == "-" && matches!(second.kind, TokenKind::Number(_))
            || operators.prefix(name).is_some_and(|op| op.priority <= prefix.right());
        starts_term(&second.kind) && !starts_operand && !is_infix(&second, &third, operators)
    }

    /// Whether a term follows the next token, which is both an infix and a postfix operator.
    pub(super) fn has_right_operand(&self, dialect: &Dialect) -> bool {
        let mut lexer = self.lexer.clone();
        let (second, third) = (lexer.next_token(), lexer.next_token());
        starts_term(&second.kind) && !is_infix(&second, &third, &dialect.operators)
    }

    fn text(&mut self, text: &str, span: Span, meaning: DoubleQuotes) -> ParseStep {
        let is_joined = self.token.kind == TokenKind::Punct(b'|') && self.lexer.byte(0) == b'|';
        match meaning {
            DoubleQuotes::Atom => return self.leaf(span, |builder| builder.atom(text, span)),
            _ if is_joined => {
                self.take();
                self.take();
                self.open(Awaits::TextTail, "", span);
            }
            DoubleQuotes::Codes | DoubleQuotes::String => {
                return self.leaf(span, |builder| builder.codes(text, span));
            }
            DoubleQuotes::Chars => _ = self.open(Awaits::TextTail, "", span),
        }
        for c in text.chars() {
            self.terms.push(match meaning {
                DoubleQuotes::Chars => self.builder.atom(c.encode_utf8(&mut [0; 4]), span),
                _ => self.builder.number(Numeral::Int(u32::from(c).into()), span),
            });
        }
        if is_joined { Ok(None) } else { self.leaf(span, |builder| builder.atom("[]", span)) }
    }
}

fn starts_term(kind: &TokenKind) -> bool {
    match kind {
        TokenKind::Atom(_) | TokenKind::Var(_) | TokenKind::Number(_) | TokenKind::Text(_) => true,
        TokenKind::Punct(bracket) => matches!(bracket, b'(' | b'[' | b'{'),
        TokenKind::FullStop | TokenKind::EndOfText | TokenKind::Invalid(_) => false,
    }
}

fn is_functor(name: &Token, next: &Token) -> bool {
    next.kind == TokenKind::Punct(b'(') && next.span.start == name.span.end
}

/// Whether the token can only be an infix operator, with `next` as the start of its operand.
fn is_infix(token: &Token, next: &Token, operators: &Operators) -> bool {
    matches!(&token.kind, TokenKind::Atom(name)
        if operators.infix(name).is_some() && operators.prefix(name).is_none())
        && starts_term(&next.kind)
        && !is_functor(token, next)
}
