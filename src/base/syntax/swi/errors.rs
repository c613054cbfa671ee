//! The wording of syntax errors.

use super::brackets::Bracket;
use super::parser::Parser;
use super::scanner::{Form, Kind};
use crate::base::Span;
use crate::base::syntax::parser::{PARENTHESES, error, shortened};
use crate::base::syntax::{SyntaxError, quote_atom};

pub(super) type Step<T = ()> = Result<T, Box<SyntaxError>>;

impl Parser<'_, '_> {
    /// The error "expected `wanted`, found ..." at the next token.
    pub(super) fn expected(&self, wanted: &str) -> Box<SyntaxError> {
        let Span { start, end, .. } = self.token.span;
        let (found, span) = match &self.token.kind {
            Kind::Invalid(problem) => return error(self.token.span, problem.to_string(), None),
            Kind::EndOfText => ("the end of the text".into(), self.previous),
            Kind::FullStop => ("a full stop".into(), self.token.span),
            _ => {
                let written = &self.scanner.lexer.text[start as usize..end as usize];
                let first_line = written.lines().next().unwrap_or_default();
                (format!("`{}`", shortened(first_line)), self.token.span)
            }
        };
        error(span, format!("expected {wanted}, found {found}"), None)
    }

    /// The error for a next token that neither continues the finished term nor closes it.
    pub(super) fn unexpected_after_term(&self) -> Box<SyntaxError> {
        let frame = self.frames.last();
        let mut error = self.expected(match frame.map(|frame| &frame.bracket) {
            Some(Bracket::Arguments(_)) => "an operator, `,` or `)`",
            Some(Bracket::List) => "an operator, `,`, `|` or `]`",
            Some(Bracket::Tail) => "an operator or `]`",
            Some(Bracket::Parentheses) => "an operator or `)`",
            Some(Bracket::Braces) => "an operator or `}`",
            Some(Bracket::Dict) => "an operator, `,` or `}`",
            Some(Bracket::Quotation) => "an operator or `||`",
            None => "an operator or a full stop",
        });
        error.help = match (&self.token.kind, frame) {
            (Kind::Invalid(_), _) => None,
            (Kind::FullStop | Kind::EndOfText | Kind::Punct(b')' | b']' | b'}'), Some(frame)) => {
                Some(format!("a bracket that opens on line {} is not closed", frame.start.line))
            }
            (Kind::Punct(b')' | b']' | b'}'), None) => Some("it closes no bracket".into()),
            (Kind::Name(name, Form::Escaped), _) if self.dialect.operators.has(name) => {
                Some("in quotes it is no operator".into())
            }
            _ if self.token.span.line > self.previous.line => {
                let line = self.previous.line;
                Some(format!("a comma or a full stop may be missing at the end of line {line}"))
            }
            _ => None,
        };
        error
    }
}

pub(super) fn priority_clash(name: &str, at: Span, found: u16, limit: u16) -> Box<SyntaxError> {
    let name = quote_atom(name);
    let message = format!("an operand of `{name}` has priority {found}, and at most {limit} fits");
    error(at, message, Some(PARENTHESES))
}
