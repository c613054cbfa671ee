//! Terms as they were written, with a span on each.

use dashu_int::IBig;

use crate::base::{Float, Name, Span};

/// One clause or directive, up to its full stop.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Sentence {
    pub term: Ast,
    /// By [`VarIndex`]. Each `_` is a variable of its own.
    pub var_names: Vec<Name>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct VarIndex(pub u32);

/// The reader bounds the depth, so later stages may recurse over it. Lists are flat, and so
/// their length is not bounded.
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
    /// `[]` and `{}` too.
    Atom(Name),
    /// Never `'.'/2`, and never without arguments.
    Compound(Name, Box<[Ast]>),
    /// At least one element, and the tail.
    List(Box<[Ast]>, Box<Ast>),
    /// Double-quoted text that stands for its list of codes.
    Codes(Box<str>),
}
