//! Terms in brackets: their separators, and what is built when they close.

use std::borrow::Cow;

use dashu_int::IBig;

use super::Reserved;
use super::errors::Step;
use super::parser::{Operand, Parser, Waiting};
use super::reserved::{atom, compound, list};
use super::scanner::{Kind, Token};
use crate::base::Span;
use crate::base::syntax::parser::error;
use crate::base::syntax::{Ast, AstKind, Numeral, Op};

pub(super) enum Bracket<'t> {
    Parentheses,
    Braces,
    Arguments(Cow<'t, str>),
    List,
    /// A list, after its bar.
    Tail,
    /// Its parts are the tag, and then keys and values in turn.
    Dict,
    Quotation,
}

/// An open bracket.
pub(super) struct Frame<'t> {
    pub bracket: Bracket<'t>,
    pub start: Span,
    /// Where its parts start in `operands`.
    base: usize,
    /// Where its operators start in `waiting`.
    pub waiting_base: usize,
    /// The operator that the whole bracket stands as, if it is a block.
    pub operator: Option<Op>,
}

/// The bits of an integer that can be the key of a dict, without its sign.
const KEY_BITS: u32 = 56;

impl Bracket<'_> {
    pub fn ends_part(&self, token: &Kind) -> bool {
        let marks: &[u8] = match self {
            Bracket::Parentheses => b")",
            Bracket::Braces => b"}",
            Bracket::Arguments(_) => b",)",
            Bracket::List | Bracket::Tail => b",|]",
            Bracket::Dict => b",}",
            Bracket::Quotation => {
                return matches!(token, Kind::QuotationText(_) | Kind::Punct(b'|'));
            }
        };
        matches!(token, Kind::Punct(mark) if marks.contains(mark))
    }

    /// The atom that the brackets make when they are empty.
    fn pair(&self) -> Option<&'static str> {
        match self {
            Bracket::List | Bracket::Tail => Some("[]"),
            Bracket::Braces => Some("{}"),
            _ => None,
        }
    }
}

impl<'t> Parser<'_, 't> {
    /// Takes the bracket that closes `[` or `{` at once, and returns the name of the pair.
    pub(super) fn empty_pair(&mut self, opened: &Bracket) -> Option<&'static str> {
        let pair =
            opened.pair().filter(|pair| self.token.kind == Kind::Punct(pair.as_bytes()[1]))?;
        self.take();
        Some(pair)
    }

    pub(super) fn open(&mut self, bracket: Bracket<'t>, start: Span) -> &mut Frame<'t> {
        self.has_operand = false;
        let (base, waiting_base) = (self.operands.len(), self.waiting.len());
        self.frames.push_mut(Frame { bracket, start, base, waiting_base, operator: None })
    }

    /// Takes the separator or the closing bracket after a finished part.
    pub(super) fn after_part(&mut self) -> Step {
        let frame = self.frames.last_mut().expect("the caller saw a frame");
        match (&frame.bracket, &self.token.kind) {
            (Bracket::Tail | Bracket::Quotation, Kind::Punct(b',' | b'|')) => {
                return Err(self.unexpected_after_term());
            }
            (Bracket::Dict, Kind::Punct(b',')) => {
                self.take();
                return self.dict_key();
            }
            (_, Kind::Punct(b',')) => {}
            (_, Kind::Punct(b'|')) => frame.bracket = Bracket::Tail,
            _ => return self.close(),
        }
        self.take();
        self.has_operand = false;
        Ok(())
    }

    /// Reads a key and its colon.
    pub(super) fn dict_key(&mut self) -> Step {
        const KEY: &str = "a key, which is an atom or a small integer";
        if !matches!(self.token.kind, Kind::Name(..) | Kind::Number(_) | Kind::Punct(b'[' | b'{')) {
            return Err(self.expected(KEY));
        }
        let Token { kind, span } = self.take_signed();
        let key = match kind {
            Kind::Name(name, _) => atom(&name, span),
            Kind::Number(Numeral::Int(key))
                if i64::try_from(&key).is_ok_and(|key| matches!(key >> KEY_BITS, -1 | 0)) =>
            {
                Ast { kind: AstKind::Int(key), span }
            }
            Kind::Punct(mark)
                if let Some(pair) = self.empty_pair(if mark == b'[' {
                    &Bracket::List
                } else {
                    &Bracket::Braces
                }) =>
            {
                atom(pair, span.to(self.previous))
            }
            _ => return Err(error(span, format!("expected {KEY}"), None)),
        };
        if !matches!(&self.token.kind, Kind::Name(name, _) if name == ":") {
            return Err(self.expected("`:` after the key of a dict"));
        }
        self.take();
        self.push(key, 0)?;
        self.has_operand = false;
        Ok(())
    }

    /// Takes the closing bracket of the innermost frame, and builds its term.
    pub(super) fn close(&mut self) -> Step {
        let closing = self.take();
        let Frame { bracket, start, base, operator, .. } =
            self.frames.pop().expect("the caller saw a frame");
        let (span, pair) = (start.to(closing.span), bracket.pair());
        let mut depth = 1 + self.operands[base..].iter().map(|it| it.depth).max().unwrap_or(0);
        let term = match bracket {
            Bracket::Parentheses => {
                let inner = self.pop();
                return self.push_operand(Operand { priority: 0, span, ..inner });
            }
            Bracket::Braces => compound("{}", self.parts(base), span),
            Bracket::Arguments(name) => compound(&name, self.parts(base), span),
            Bracket::List => list(self.parts(base), atom("[]", closing.span), span),
            Bracket::Tail => {
                let tail = self.pop().term;
                list(self.parts(base), tail, span)
            }
            Bracket::Dict => {
                depth += 2;
                self.dict(base, span)?
            }
            Bracket::Quotation => quotation(self.pop().term, closing, span)?,
        };
        let operand = Operand { term, priority: 0, depth, span };
        let Some((op, name)) = operator.zip(pair) else { return self.push_operand(operand) };
        self.wait(Waiting { name: name.into(), op, span, block: Some(operand) })
    }

    fn parts(&mut self, base: usize) -> Vec<Ast> {
        self.operands.drain(base..).map(|part| part.term).collect()
    }

    fn dict(&mut self, base: usize, span: Span) -> Step<Ast> {
        let mut entries = Vec::new();
        while self.operands.len() > base + 1 {
            let value = self.pop();
            entries.push((self.pop().term, value));
        }
        entries.reverse();
        entries.sort_by(|(one, _), (other, _)| key_order(one).cmp(&key_order(other)));
        if let Some(same) = entries.windows(2).find(|pair| pair[0].0.kind == pair[1].0.kind) {
            return Err(error(same[1].0.span, "the dict has this key already".into(), None));
        }
        let pairs = entries.into_iter().map(|(key, value)| {
            let span = key.span.to(value.span);
            compound("-", vec![key, value.term], span)
        });
        let tag = self.pop().term;
        let braces = Span { start: tag.span.end, ..span };
        let pairs = list(pairs.collect(), atom("[]", self.previous), braces);
        Ok(Reserved::Dict.build(vec![tag, pairs], span))
    }
}

/// Integers come before atoms.
fn key_order(key: &Ast) -> (Option<&'static str>, Option<&IBig>) {
    match &key.kind {
        AstKind::Atom(name) => (Some(name.as_str()), None),
        AstKind::Int(value) => (None, Some(value)),
        _ => (None, None),
    }
}

fn quotation(syntax: Ast, closing: Token, span: Span) -> Step<Ast> {
    let (Kind::QuotationText(text), AstKind::Atom(_) | AstKind::Compound(..) | AstKind::List(..)) =
        (closing.kind, &syntax.kind)
    else {
        let message = "the syntax of a quasi-quotation is an atom or a compound term";
        return Err(error(syntax.span, message.into(), None));
    };
    let inside = Span { start: closing.span.start + 2, end: closing.span.end - 2, ..closing.span };
    let text = Ast { kind: AstKind::String(text.into()), span: inside };
    Ok(Reserved::Quotation.build(vec![syntax, text], span))
}
