//! A module with its names resolved and its assertions in normal form.

use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

use crate::base::ir::{Clause, Goal, PredKey, Symbol, Term};
use crate::base::object::{Linkage, Traits};
use crate::base::{Name, Span};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Program {
    pub linkage: Linkage,
    pub hidden: Vec<Symbol>,
    /// In the order of the text.
    pub definitions: IndexMap<PredKey, Definition>,
    pub initialization: Vec<Clause>,
    /// By `PointIndex`.
    pub points: Vec<ProgramPoint>,
    /// Whether clauses may be missing or misread, after a syntax error or under a package that
    /// is not understood. Nothing is then called false or dead.
    pub incomplete: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Definition {
    pub traits: Traits,
    pub clauses: Vec<Clause>,
    /// For each clause, the names of its variables. Those that the compiler added may be missing.
    pub var_names: Vec<Vec<Name>>,
    pub property: Option<PropertyDeclaration>,
    /// In the order of the text.
    pub assertions: Vec<Assertion>,
    /// Its first clause's head, or else its declaration.
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PropertyDeclaration {
    /// `regtype`, or `prop` with `+ regtype`.
    pub is_regtype: bool,
    pub span: Span,
}

/// Modes and products are expanded. The variables from 0 on are the predicate's arguments.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Assertion {
    pub kind: AssertionKind,
    pub status: Status,
    pub compat: Formula,
    pub pre: Formula,
    pub post: Formula,
    pub comp: Vec<CompProperty>,
    /// One for each variable, the arguments first.
    pub var_names: Vec<Name>,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum AssertionKind {
    Pred,
    Calls,
    Success,
    Comp,
    Entry,
    Exit,
}

/// The status that the author wrote.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Status {
    Check,
    Trust,
    True,
    Checked,
    False,
}

/// An absent field is the empty conjunction.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Formula {
    Literal(Box<Literal>),
    And(Vec<Formula>),
    Or(Vec<Formula>),
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Literal {
    /// Resolved like a body goal: `list(int, X)` is a call whose first argument is a known closure.
    pub goal: Goal,
    /// As the user wrote it, with its last argument added, and without closures.
    pub written: Term,
    pub span: Span,
}

/// A property of the computation, such as `det` or `exception(E)`, without its goal argument.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct CompProperty {
    pub name: Name,
    pub args: Vec<Term>,
    pub span: Span,
}

/// A goal `check(F)`, `trust(F)`, `true(F)` or `false(F)`, over its clause's variables.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ProgramPoint {
    pub status: Status,
    pub formula: Formula,
    /// The predicate in whose text it stands.
    pub predicate: PredKey,
    pub span: Span,
}

impl Formula {
    pub const TRUE: Formula = Formula::And(Vec::new());

    /// From left to right.
    pub fn literals(&self) -> Vec<&Literal> {
        match self {
            Formula::Literal(literal) => vec![literal],
            Formula::And(parts) | Formula::Or(parts) => {
                parts.iter().flat_map(Formula::literals).collect()
            }
        }
    }
}
