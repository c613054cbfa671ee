//! The start of an operand: a leaf, an opening bracket, a functor or the tag of a dict.

use std::borrow::Cow;

use super::Reserved;
use super::brackets::Bracket;
use super::errors::Step;
use super::parser::Parser;
use super::reserved::{atom, list};
use super::scanner::{Form, Kind, Token};
use crate::base::syntax::{Ast, AstKind, DoubleQuotes, Numeral, VarIndex};
use crate::base::{Name, Span};

impl<'t> Parser<'_, 't> {
    pub(super) fn operand(&mut self) -> Step {
        use Kind::{EndOfText, FullStop, Invalid, Punct, QuotationText};
        if let FullStop | EndOfText | Invalid(_) | QuotationText(_) = self.token.kind {
            return Err(self.expected("a term"));
        } else if let Punct(b')' | b']' | b'}' | b',' | b'|') = self.token.kind {
            return Err(self.expected("a term"));
        }
        let Token { kind, span } = self.take_signed();
        match kind {
            Kind::Number(value) => self.push(Ast { kind: value.into(), span }, 0),
            Kind::Rational(numerator, denominator) => {
                let parts = [numerator, denominator].map(|it| Ast { kind: AstKind::Int(it), span });
                self.push(Reserved::Rational.build(parts.into(), span), 1)
            }
            Kind::Name(name, form) => self.name(name, form, span),
            Kind::Var(name) => self.variable(name, span),
            Kind::DoubleQuoted(text) => self.text(&text, self.dialect.double_quotes, span),
            Kind::BackQuoted(text) => {
                self.text(&text, self.scanner.flags.back_quotes.unwrap_or_default(), span)
            }
            Punct(b'[') => self.bracket(Bracket::List, span),
            Punct(b'{') => self.bracket(Bracket::Braces, span),
            Kind::QuotationStart => self.bracket(Bracket::Quotation, span),
            _ => self.bracket(Bracket::Parentheses, span),
        }
    }

    /// Whether the next token is a minus that belongs to a number, if an operand is due.
    pub(super) fn is_sign(&self) -> bool {
        matches!(&self.token.kind, Kind::Name(name, Form::Ordinary) if name == "-")
            && self.scanner.lexer.byte(0).is_ascii_digit()
    }

    /// Takes a token, or a sign and its number as one.
    pub(super) fn take_signed(&mut self) -> Token<'t> {
        let is_sign = self.is_sign();
        let first = self.take();
        if !is_sign || matches!(self.token.kind, Kind::Invalid(_)) {
            return first;
        }
        let kind = match self.take().kind {
            Kind::Number(value) => Kind::Number(Numeral::negated(value)),
            Kind::Rational(numerator, denominator) => Kind::Rational(-numerator, denominator),
            other => other,
        };
        Token { kind, span: first.span.to(self.previous) }
    }

    /// Whether this byte, right after a name, opens its arguments or its dict.
    pub(super) fn opens(&self, form: Form, byte: u8) -> bool {
        byte == b'(' || byte == b'{' && form != Form::Solo
    }

    /// Whether the next token, an opening bracket, starts the functor of `[](...)` or `{}(...)`.
    pub(super) fn is_pair_with_arguments(&self) -> bool {
        matches!(self.scanner.rest().trim_start().as_bytes(), [b']' | b'}', b'(', ..])
    }

    /// Takes an opening bracket that follows the last token with no layout between them.
    fn take_attached(&mut self, bracket: u8) -> bool {
        let is_attached =
            self.token.kind == Kind::Punct(bracket) && self.token.span.start == self.previous.end;
        is_attached.then(|| self.take()).is_some()
    }

    fn bracket(&mut self, bracket: Bracket<'t>, span: Span) -> Step {
        match self.empty_pair(&bracket) {
            Some(pair) => return self.name(pair.into(), Form::Solo, span.to(self.previous)),
            None => _ = self.open(bracket, span),
        }
        Ok(())
    }

    fn name(&mut self, name: Cow<'t, str>, form: Form, span: Span) -> Step {
        if !self.take_attached(b'(') {
            return self.leaf_or_tag(atom(&name, span), form);
        }
        if self.token.kind == Kind::Punct(b')') {
            let whole = span.to(self.take().span);
            return self.push(Reserved::NoArguments.build(vec![atom(&name, span)], whole), 1);
        }
        self.open(Bracket::Arguments(name), span);
        Ok(())
    }

    fn variable(&mut self, name: &'t str, span: Span) -> Step {
        let fresh = VarIndex(self.var_names.len() as u32);
        let index =
            if name == "_" { fresh } else { *self.var_indices.entry(name).or_insert(fresh) };
        if index == fresh {
            self.var_names.push(Name::new(name));
        }
        let term = Ast { kind: AstKind::Var(index), span };
        if !(self.dialect.hiord && self.take_attached(b'(')) {
            return self.leaf_or_tag(term, Form::Ordinary);
        }
        self.open(Bracket::Arguments("call".into()), span);
        self.push(term, 0)?;
        self.has_operand = false;
        Ok(())
    }

    fn leaf_or_tag(&mut self, term: Ast, form: Form) -> Step {
        if !(self.opens(form, b'{') && self.take_attached(b'{')) {
            return self.push(term, 0);
        }
        self.open(Bracket::Dict, term.span);
        self.push(term, 0)?;
        match self.token.kind {
            Kind::Punct(b'}') => self.close(),
            _ => self.dict_key(),
        }
    }

    fn text(&mut self, text: &str, meaning: DoubleQuotes, span: Span) -> Step {
        let term = match meaning {
            DoubleQuotes::String => Ast { kind: AstKind::String(text.into()), span },
            DoubleQuotes::Codes => Ast { kind: AstKind::Codes(text.into()), span },
            DoubleQuotes::Atom => atom(if text == "[]" { super::QUOTED_NIL } else { text }, span),
            DoubleQuotes::Chars => {
                let chars = text.chars().map(|c| atom(c.encode_utf8(&mut [0; 4]), span));
                list(chars.collect(), atom("[]", span), span)
            }
        };
        self.push(term, u32::from(meaning == DoubleQuotes::Chars))
    }
}
