//! Reads source text into [`Ast`]s.

use std::vec::Drain;

use super::{
    Ast, AstKind, Dialect, Numeral, Parsed, Parser, Sentence, SyntaxError, TermBuilder, VarIndex,
};
use crate::base::{Float, Name, SourceIndex, Span};

/// The deepest nesting of a term in source text.
pub const MAX_DEPTH: u32 = 10_000;

pub struct Reader<'t>(Parser<'t, AstBuilder>);

impl<'t> Reader<'t> {
    pub fn new(text: &'t str, source: SourceIndex) -> Reader<'t> {
        Reader(Parser::new(text, source, AstBuilder))
    }

    /// Reads the next sentence, or returns `None` at the end of the text. After an error, reading
    /// goes on from the next full stop.
    pub fn next_sentence(&mut self, dialect: &Dialect) -> Option<Result<Sentence, SyntaxError>> {
        Some(self.0.next_term(dialect)?.map(sentence))
    }

    /// The span of the first token of the next sentence.
    pub fn position(&self) -> Span {
        self.0.position()
    }

    /// Goes to the position of a sentence, to read on from there.
    pub fn seek(&mut self, position: Span) {
        self.0.seek(position);
    }
}

/// Reads a text that holds one term, with or without a full stop.
pub fn read_one(text: &str, dialect: &Dialect) -> Result<Sentence, SyntaxError> {
    Parser::new(text, SourceIndex::default(), AstBuilder).only_term(dialect).map(sentence)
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
        let kind = match value {
            Numeral::Int(value) => AstKind::Int(value),
            Numeral::Float(value) => AstKind::Float(Float::new(value)),
        };
        Ast { kind, span }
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
        let kind = match tail.kind {
            AstKind::List(more, tail) => AstKind::List(items.chain(more).collect(), tail),
            _ => AstKind::List(items.collect(), Box::new(tail)),
        };
        Ast { kind, span }
    }
}
