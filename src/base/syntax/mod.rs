//! Prolog text: tokens, operators, reading and writing. Knows nothing of modules or salsa.
//!
//! Neither the parser nor the writer recurses, and each is generic over how terms are held, so
//! the same code serves source files and the terms of a running program. SWI-Prolog's syntax, in
//! `swi`, is read only from source files.

mod ast;
mod chars;
mod conversion;
mod edits;
mod lexer;
mod numbers;
mod operators;
mod parser;
mod quoted;
mod reader;
mod show;
mod swi;
mod template;
#[cfg(test)]
mod tests;
mod tokens;
mod writer;

pub use ast::{Ast, AstKind, Sentence, VarIndex};
pub use chars::{CharClass, char_class, quote_atom};
pub use conversion::CharConversions;
pub use edits::{
    indicator_text, insert_among, insert_sentence, remove_item, replace_atom, with_own_lines,
};
pub use lexer::{SentenceEnd, SyntaxError, find_sentence_end};
pub use numbers::{Numeral, float_text, parse_number};
pub use operators::{Op, OpError, OpType, Operators};
pub use parser::{Dialect, DoubleQuotes, Parsed, Parser, Syntax, TermBuilder, Variable};
pub use reader::{MAX_DEPTH, Reader, read_one};
pub use show::{show_ast, show_term};
pub use swi::{QUOTED_NIL, Reserved, SwiFlags};
pub use template::{
    DirectiveCount, DirectiveOperand, TemplatePart, directive_operand, template_parts,
};
pub use tokens::{SourceToken, TokenClass, sentence_around, sentences, tokens_in};
pub use writer::{Notation, TermNode, TermView, TooLong, WriteOptions, write_term};
