//! Reads source text into [`Ast`]s.

use std::vec::Drain;

use super::lexer::Lexer;
use super::{
    Ast, AstKind, Dialect, Numeral, Parsed, Parser, Sentence, SwiFlags, Syntax, SyntaxError,
    TermBuilder, VarIndex, swi,
};
use crate::base::{Name, SourceIndex, Span};

/// The deepest nesting of a term in source text.
pub const MAX_DEPTH: u32 = 10_000;

pub struct Reader<'t>(State<'t>);

enum State<'t> {
    Ciao(Parser<'t, AstBuilder>),
    /// The lexer stands just after the last sentence, whose flags these are.
    Swi(Lexer<'t>, SwiFlags),
}

impl<'t> Reader<'t> {
    /// A reader that starts in Ciao's syntax.
    pub fn new(text: &'t str, source: SourceIndex) -> Reader<'t> {
        Reader::in_syntax(text, source, Syntax::Ciao)
    }

    /// The syntax finds the start of the first sentence, since it decides where comments end.
    pub fn in_syntax(text: &'t str, source: SourceIndex, syntax: Syntax) -> Reader<'t> {
        Reader(match syntax {
            Syntax::Ciao => State::Ciao(Parser::new(text, source, AstBuilder)),
            Syntax::Swi(flags) => State::Swi(Lexer::new(text, source), flags),
        })
    }

    /// Reads the next sentence, or returns `None` at the end of the text. After an error, reading
    /// goes on from the next full stop.
    pub fn next_sentence(&mut self, dialect: &Dialect) -> Option<Result<Sentence, SyntaxError>> {
        let text = match (&mut self.0, dialect.syntax) {
            (State::Ciao(parser), Syntax::Ciao) => {
                return Some(parser.next_term(dialect)?.map(sentence));
            }
            (State::Swi(lexer, last_flags), Syntax::Swi(flags)) => {
                *last_flags = flags;
                return swi::next_sentence(lexer, flags, dialect);
            }
            (State::Ciao(parser), _) => parser.whole_text(),
            (State::Swi(lexer, _), _) => lexer.text,
        };
        let position = self.position();
        *self = Reader::in_syntax(text, position.source, dialect.syntax);
        self.seek(position);
        self.next_sentence(dialect)
    }

    /// The span of the first token of the next sentence.
    pub fn position(&self) -> Span {
        match &self.0 {
            State::Ciao(parser) => parser.position(),
            State::Swi(lexer, flags) => swi::plain_token(&mut lexer.clone(), *flags).span,
        }
    }

    /// Goes to the position of a sentence, to read on from there.
    pub fn seek(&mut self, position: Span) {
        match &mut self.0 {
            State::Ciao(parser) => parser.seek(position),
            State::Swi(lexer, _) => {
                (lexer.at, lexer.line) = (position.start as usize, position.line)
            }
        }
    }
}

/// Reads a text that holds one term, with or without a full stop.
pub fn read_one(text: &str, dialect: &Dialect) -> Result<Sentence, SyntaxError> {
    let source = SourceIndex::default();
    match dialect.syntax {
        Syntax::Ciao => Parser::new(text, source, AstBuilder).only_term(dialect).map(sentence),
        Syntax::Swi(flags) => swi::only_sentence(&mut Lexer::new(text, source), flags, dialect),
    }
}

fn sentence(parsed: Parsed<Ast>) -> Sentence {
    let var_names = parsed.variables.iter().map(|variable| Name::new(variable.name)).collect();
    Sentence { term: parsed.term, var_names }
}

struct AstBuilder;

impl TermBuilder for AstBuilder {
    type Term = Ast;
    const MAX_DEPTH: u32 = MAX_DEPTH;

    fn variable(&mut self, index: usize, span: Span) -> Ast {
        Ast { kind: AstKind::Var(VarIndex(index as u32)), span }
    }

    fn number(&mut self, value: Numeral, span: Span) -> Ast {
        Ast { kind: value.into(), span }
    }

    fn atom(&mut self, name: &str, span: Span) -> Ast {
        Ast { kind: AstKind::Atom(Name::new(name)), span }
    }

    fn codes(&mut self, text: &str, span: Span) -> Ast {
        Ast { kind: AstKind::Codes(text.into()), span }
    }

    fn compound(&mut self, name: &str, args: Drain<Ast>, span: Span) -> Ast {
        Ast { kind: AstKind::Compound(Name::new(name), args.collect()), span }
    }

    fn list(&mut self, items: Drain<Ast>, tail: Ast, span: Span) -> Ast {
        Ast::list(items, tail, span)
    }
}
