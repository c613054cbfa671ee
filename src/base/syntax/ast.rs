//! Terms as they were written, with a span on each.

use dashu_int::IBig;

use super::Numeral;
use crate::base::{Float, Name, Span};

/// One clause or directive, up to its full stop.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Sentence {
    pub term: Ast,
    /// The name of each variable, by [`VarIndex`]. Each `_` is a variable of its own.
    pub var_names: Vec<Name>,
}

/// A variable of a sentence, numbered from 0 in the order of first occurrence.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct VarIndex(pub u32);

/// A term as it was written. The reader bounds its depth, so later stages may recurse over it. A
/// list is flat, so its length is not bounded.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Ast {
    pub kind: AstKind,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum AstKind {
    Var(VarIndex),
    Int(IBig),
    Float(Float),
    /// An atom, including `[]` and `{}`.
    Atom(Name),
    /// A compound term other than `'.'/2`. It has at least one argument.
    Compound(Name, Box<[Ast]>),
    /// A list: at least one element, and the tail.
    List(Box<[Ast]>, Box<Ast>),
    /// Double-quoted text that stands for its list of codes.
    Codes(Box<str>),
    /// A string, which only SWI-Prolog's syntax has. [`Reserved`](super::Reserved) describes the
    /// other terms of that syntax.
    String(Box<str>),
}

impl Ast {
    /// A list of at least one item. A tail that is a list is merged into it.
    pub(super) fn list(items: impl Iterator<Item = Ast>, tail: Ast, span: Span) -> Ast {
        let kind = match tail.kind {
            AstKind::List(more, tail) => AstKind::List(items.chain(more).collect(), tail),
            _ => AstKind::List(items.collect(), Box::new(tail)),
        };
        Ast { kind, span }
    }
}

impl From<Numeral> for AstKind {
    fn from(number: Numeral) -> AstKind {
        match number {
            Numeral::Int(value) => AstKind::Int(value),
            Numeral::Float(value) => AstKind::Float(Float::new(value)),
        }
    }
}
