//! The wording of syntax errors.

use super::{Awaits, Dialect, Parser, TermBuilder};
use crate::base::Span;
use crate::base::diagnostics::{Edit, Mend};
use crate::base::syntax::lexer::TokenKind;
use crate::base::syntax::{Op, SyntaxError, quote_atom};

pub const PARENTHESES: &str = "put parentheses around the inner term";

impl<B: TermBuilder> Parser<'_, B> {
    /// The error "expected `wanted`, found ..." at the next token.
    pub(super) fn expected(&self, wanted: &str) -> Box<SyntaxError> {
        let span = self.token.span;
        let found = match &self.token.kind {
            TokenKind::Invalid(problem) => return error(span, problem.to_string(), None),
            TokenKind::EndOfText => {
                let last = if self.previous.line == 0 { span } else { self.previous };
                return error(last, format!("expected {wanted}, found the end of the text"), None);
            }
            TokenKind::FullStop => "a full stop".into(),
            TokenKind::Text(_) => "a string".into(),
            TokenKind::Number(_) => "a number".into(),
            TokenKind::Punct(mark) => format!("`{}`", char::from(*mark)),
            TokenKind::Var(name) => format!("the variable `{}`", shortened(name)),
            TokenKind::Atom(name) => format!("`{}`", shortened(&quote_atom(name))),
        };
        error(span, format!("expected {wanted}, found {found}"), None)
    }

    /// The error for a next token that neither continues the finished term nor closes it.
    pub(super) fn unexpected_after_term(&self, dialect: &Dialect) -> Box<SyntaxError> {
        if let (TokenKind::Atom(name), Some(op)) = (&self.token.kind, self.operator_ahead(dialect))
        {
            return self.priority_clash(name, op, self.token.span);
        }
        let frame = self.frames.last();
        let mut error = self.expected(match frame.map(|frame| frame.awaits) {
            Some(Awaits::Argument) => "an operator, `,` or `)`",
            Some(Awaits::Item) => "an operator, `,`, `|` or `]`",
            Some(Awaits::Tail) => "an operator or `]`",
            Some(Awaits::Parenthesis) => "an operator or `)`",
            Some(Awaits::Brace) => "an operator or `}`",
            _ => "an operator or a full stop",
        });
        let before = &self.lexer.text[self.previous.start as usize..self.previous.end as usize];
        let follows_variable = self.variables.iter().any(|variable| variable.name == before);
        error.help = match (&self.token.kind, frame) {
            (TokenKind::Invalid(_), _) => None,
            (TokenKind::Punct(b'('), _) if self.opens_arguments() && follows_variable => {
                Some("a variable takes arguments only under the package `hiord`".into())
            }
            (
                TokenKind::FullStop | TokenKind::EndOfText | TokenKind::Punct(b')' | b']' | b'}'),
                Some(frame),
            ) => Some(format!("a bracket that opens on line {} is not closed", frame.start.line)),
            (TokenKind::Punct(b')' | b']' | b'}'), None) => Some("it closes no bracket".into()),
            _ if self.token.span.line > self.previous.line => {
                error.mends = self.missing_separators();
                let line = self.previous.line;
                Some(format!("a comma or a full stop may be missing at the end of line {line}"))
            }
            (TokenKind::Punct(b'('), _) if !self.opens_arguments() => {
                let gap =
                    self.after_previous().to(Span { end: self.token.span.start, ..self.previous });
                let is_blank =
                    self.lexer.text[gap.start as usize..gap.end as usize].trim().is_empty();
                let mend = Mend::suggested("Remove the space", vec![Edit::replace(gap, "")]);
                error.mends = is_blank.then_some(mend).into_iter().collect();
                Some("no space may stand between a name and its arguments".into())
            }
            _ => None,
        };
        error
    }

    /// The mends for a term that ends its line with nothing after it. The next line is more likely
    /// to start a clause if it is not indented.
    fn missing_separators(&self) -> Box<[Mend]> {
        let add = |what: &str, text: &str| {
            let title = format!("Add {what} at the end of line {}", self.previous.line);
            Mend::suggested(title, vec![Edit::replace(self.after_previous(), text)])
        };
        let (comma, full_stop) = (add("a comma", ","), add("a full stop", "."));
        let is_in_brackets = self.frames.iter().any(|frame| frame.awaits != Awaits::Operand);
        match self.lexer.text[..self.token.span.start as usize].ends_with('\n') {
            _ if is_in_brackets => [comma].into(),
            true => [full_stop, comma].into(),
            false => [comma, full_stop].into(),
        }
    }

    /// The empty span just after the last token that was taken.
    fn after_previous(&self) -> Span {
        let Span { start, end, line, .. } = self.previous;
        let newlines = self.lexer.text[start as usize..end as usize].matches('\n').count();
        Span { start: end, line: line + newlines as u32, ..self.previous }
    }

    pub(super) fn priority_clash(&self, name: &str, op: Op, span: Span) -> Box<SyntaxError> {
        let (name, priority, limit) = (quote_atom(name), op.priority, self.limit());
        let message = if priority > limit {
            format!("the operator `{name}` has priority {priority}, and at most {limit} fits here")
        } else {
            let left = op.left();
            format!("the term to the left of the operator `{name}` has a priority above {left}")
        };
        error(span, message, Some(PARENTHESES))
    }
}

pub fn too_deep(span: Span, limit: u32) -> Box<SyntaxError> {
    let message = format!("this term is nested more than {limit} levels deep");
    error(span, message, Some("split it up, or use a list, which may have any length"))
}

pub fn error(span: Span, message: String, help: Option<&str>) -> Box<SyntaxError> {
    Box::new(SyntaxError { message, span, help: help.map(String::from), mends: Box::default() })
}

pub fn shortened(text: &str) -> String {
    match text.char_indices().nth(40) {
        Some((end, _)) => format!("{}...", &text[..end]),
        None => text.into(),
    }
}
