//! A module with its names resolved and its assertions in normal form.

use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

use crate::base::ir::{Clause, Goal, PredKey, Symbol, Term};
use crate::base::object::{Linkage, Traits};
use crate::base::{Name, Span};

/// A resolved module: the input of the analysis and the instrumenter.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Program {
    pub linkage: Linkage,
    pub hidden: Vec<Symbol>,
    /// The module's predicates in the order of the text, and then the auxiliary ones.
    pub definitions: IndexMap<PredKey, Definition>,
    pub initialization: Vec<Clause>,
    /// The program-point assertions, by `PointIndex`.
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
    /// The predicate's assertions, in the order of the text.
    pub assertions: Vec<Assertion>,
    /// The span of the first clause's head, or else of the declaration.
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PropertyDeclaration {
    /// Whether the property is declared with `regtype`, or with `prop` and `+ regtype`.
    pub is_regtype: bool,
    pub span: Span,
}

/// An assertion in normal form, with modes and products expanded. The variables from 0 on are the
/// predicate's arguments.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Assertion {
    pub kind: AssertionKind,
    pub status: Status,
    pub compat: Formula,
    pub pre: Formula,
    pub post: Formula,
    pub comp: Vec<CompProperty>,
    /// The name of each variable, the arguments first.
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

/// The properties in one field of an assertion. An absent field is the empty conjunction.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Formula {
    Literal(Box<Literal>),
    And(Vec<Formula>),
    Or(Vec<Formula>),
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Literal {
    /// The property, resolved like a body goal: `list(int, X)` is a call whose first argument is a
    /// known closure.
    pub goal: Goal,
    /// The property as the user wrote it, for messages. It has its last argument added, and no
    /// closures.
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

    /// The formula's literals, from left to right.
    pub fn literals(&self) -> Vec<&Literal> {
        match self {
            Formula::Literal(literal) => vec![literal],
            Formula::And(parts) | Formula::Or(parts) => {
                parts.iter().flat_map(Formula::literals).collect()
            }
        }
    }
}
