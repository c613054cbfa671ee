//! A compact encoding of many facts. As clauses they would take dozens of times the size of their
//! text.

use std::vec::Drain;

use dashu_int::IBig;
use serde::{Deserialize, Serialize};

use super::{Clause, Goal, Symbol, Term, Var};
use crate::base::{Float, Name, SourceIndex, Span};

/// One node of a term in a row. Nodes are in postfix order, so `f(a, 1)` is `a`, `1`, `f/2`. All
/// symbols are public.
#[derive(Clone, Debug, PartialEq)]
pub enum Piece<'a> {
    /// A variable that occurs nowhere else.
    Anonymous,
    Int(IBig),
    Float(f64),
    /// An atom or a compound term, with its arity. Never a list cell.
    App(&'a str, usize),
    /// A list with this many items, at least one, and a tail.
    List(usize),
    /// Text that stands for its list of codes.
    Codes(&'a str),
}

/// A sequence of [`Piece`]s, encoded as words. A word has a tag in its low bits. The other bits
/// hold a number, or the length of the piece's part of `text`.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Pieces {
    words: Vec<u32>,
    text: String,
}

/// Consecutive facts of one predicate in one file. Each fact is a row.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Rows {
    source: SourceIndex,
    /// The arguments of each row, and then `END` with its span.
    pieces: Pieces,
}

/// The width of a word's tag. The remaining bits can hold the length of any part of a source file.
const TAG_BITS: u32 = 3;
const NATURAL: u32 = 0;
const DECIMAL: u32 = 1;
const FLOAT: u32 = 2;
const ATOM: u32 = 3;
const COMPOUND: u32 = 4;
const LIST: u32 = 5;
const CODES: u32 = 6;
const END: u32 = 7;
/// The whole word for an anonymous variable. It would mean a list of no items, which never occurs.
const ANONYMOUS: u32 = LIST;

impl Pieces {
    pub fn clear(&mut self) {
        self.words.clear();
        self.text.clear();
    }

    #[inline]
    pub fn push(&mut self, piece: Piece) {
        match piece {
            Piece::Anonymous => self.words.push(ANONYMOUS),
            Piece::Int(value) => match u32::try_from(&value) {
                Ok(small) if small.leading_zeros() >= TAG_BITS => {
                    self.word(NATURAL, small as usize)
                }
                _ => self.text(DECIMAL, &value.to_string()),
            },
            Piece::Float(value) => {
                self.words.extend([FLOAT, value.to_bits() as u32, (value.to_bits() >> 32) as u32])
            }
            Piece::App(name, 0) => self.text(ATOM, name),
            Piece::App(name, arity) => {
                self.text(COMPOUND, name);
                self.words.push(arity as u32);
            }
            Piece::List(length) => self.word(LIST, length),
            Piece::Codes(text) => self.text(CODES, text),
        }
    }

    /// The name and arity of the last piece, which the caller knows to be a compound term.
    pub fn last_functor(&self) -> (&str, usize) {
        let &[word, arity] = self.words.last_chunk().expect("a compound term has two words");
        (&self.text[self.text.len() - (word >> TAG_BITS) as usize..], arity as usize)
    }

    fn word(&mut self, tag: u32, number: usize) {
        assert!(number >> (u32::BITS - TAG_BITS) == 0, "no source file is that large");
        self.words.push((number as u32) << TAG_BITS | tag);
    }

    fn text(&mut self, tag: u32, text: &str) {
        self.word(tag, text.len());
        self.text.push_str(text);
    }
}

impl Rows {
    pub fn new(source: SourceIndex) -> Rows {
        Rows { source, pieces: Pieces::default() }
    }

    pub fn source(&self) -> SourceIndex {
        self.source
    }

    /// Adds a row with the arguments of `head`, which must be a compound term.
    pub fn push(&mut self, head: &Pieces, span: Span) {
        let Pieces { words, text } = &mut self.pieces;
        words.extend_from_slice(&head.words[..head.words.len() - 2]);
        words.extend([END, span.start, span.end, span.line]);
        text.push_str(&head.text[..head.text.len() - head.last_functor().0.len()]);
    }

    pub fn shrink_to_fit(&mut self) {
        self.pieces.words.shrink_to_fit();
        self.pieces.text.shrink_to_fit();
    }

    pub fn reader(&self) -> RowReader<'_> {
        let Pieces { words, text } = &self.pieces;
        RowReader { source: self.source, words: words.iter(), text }
    }

    /// The rows as facts, with the symbols that `symbol` gives for a name and an arity.
    pub fn facts(
        &self,
        mut symbol: impl FnMut(Name, usize) -> Symbol,
    ) -> impl Iterator<Item = Clause> {
        let mut reader = self.reader();
        std::iter::from_fn(move || {
            let (mut args, mut var_count) = (Vec::new(), 0);
            let span = reader.build(&mut args, |piece, mut parts| match piece {
                Piece::Anonymous => {
                    var_count += 1;
                    Term::Var(Var(var_count - 1))
                }
                Piece::Int(value) => Term::Int(value),
                Piece::Float(value) => Term::Float(Float::new(value)),
                Piece::App(name, arity) => Term::App(symbol(name.into(), arity), parts.collect()),
                Piece::List(_) => {
                    let tail = parts.next_back().expect("a list has a tail");
                    Term::list(parts.collect(), tail)
                }
                Piece::Codes(text) => Term::codes(text),
            })?;
            Some(Clause { args: args.into(), body: Goal::True, stored_body: None, var_count, span })
        })
    }
}

pub struct RowReader<'a> {
    source: SourceIndex,
    words: std::slice::Iter<'a, u32>,
    text: &'a str,
}

impl<'a> RowReader<'a> {
    /// Visits the pieces of the next row, if there is one, and returns its span.
    #[inline]
    pub fn visit(&mut self, mut visit: impl FnMut(Piece<'a>)) -> Option<Span> {
        loop {
            let word = self.word()?;
            let number = (word >> TAG_BITS) as usize;
            visit(match word & END {
                _ if word == ANONYMOUS => Piece::Anonymous,
                NATURAL => Piece::Int(number.into()),
                DECIMAL => Piece::Int(self.text(number)?.parse().ok()?),
                FLOAT => {
                    let (low, high) = (u64::from(self.word()?), u64::from(self.word()?));
                    Piece::Float(f64::from_bits(high << 32 | low))
                }
                ATOM => Piece::App(self.text(number)?, 0),
                COMPOUND => Piece::App(self.text(number)?, self.word()? as usize),
                LIST => Piece::List(number),
                CODES => Piece::Codes(self.text(number)?),
                _ => {
                    let (start, end, line) = (self.word()?, self.word()?, self.word()?);
                    return Some(Span { source: self.source, start, end, line });
                }
            });
        }
    }

    /// Appends the arguments of the next row to `args`, and returns its span. `make` builds each
    /// term from its piece and its finished subterms.
    #[inline]
    pub fn build<T>(
        &mut self,
        args: &mut Vec<T>,
        mut make: impl FnMut(Piece<'a>, Drain<T>) -> T,
    ) -> Option<Span> {
        self.visit(|piece| {
            let first = args.len() - piece.part_count();
            let term = make(piece, args.drain(first..));
            args.push(term);
        })
    }

    fn word(&mut self) -> Option<u32> {
        self.words.next().copied()
    }

    fn text(&mut self, length: usize) -> Option<&'a str> {
        let (text, rest) = self.text.split_at_checked(length)?;
        self.text = rest;
        Some(text)
    }
}

impl Piece<'_> {
    /// The number of immediate subterms, which come before this piece.
    pub fn part_count(&self) -> usize {
        match *self {
            Piece::App(_, arity) => arity,
            Piece::List(length) => length + 1,
            Piece::Anonymous | Piece::Int(_) | Piece::Float(_) | Piece::Codes(_) => 0,
        }
    }
}
