//! Where each written term can go. Two places are in one class if a term may pass between them.
//!
//! This is type inference by unification. Unlike the regular types of the analysis, a class keeps
//! the terms that a slip has made unreachable beside those that they were meant to meet.

mod directions;
mod flow;
mod graph;

pub use graph::{Place, Uses};

use super::{Module, NamedClause};
use crate::base::Span;
use crate::base::ir::{Call, Callee, PredId, PredKey, Symbol, Term};
use graph::Graph;

#[derive(Default)]
pub struct Places<'a> {
    graph: Graph,
    /// Each functor and atom that is written as data, but for those of lists.
    pub occurrences: Vec<Occurrence<'a>>,
    pub expressions: Vec<Expression<'a>>,
    /// The calls of the project's other modules, with the places of their arguments.
    pub imported_calls: Vec<(PredId, Vec<Place>)>,
}

pub struct Occurrence<'a> {
    pub symbol: Symbol,
    pub place: Place,
    pub clause: NamedClause<'a>,
    /// The span of the goal or head that holds it.
    pub near: Span,
    pub site: Site,
    pub context: Context,
    pub role: Role,
    /// The form of the expression that it is a part of, if it is one of [`Places::expressions`].
    pub expression: Option<Form>,
}

/// The argument of a head or a goal that a term is written in, at any depth.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Site {
    Head(PredKey, u32),
    Call(Callee, u32),
    /// A place in a closure or a control construct.
    Other,
}

/// What a term is written directly in. A list's elements have the list's context.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Context {
    Predicate(PredKey, u32),
    Functor(Symbol, u32),
    /// The term is a goal that is resolved when it is called.
    Goal,
    Other,
}

/// What a written term does when its clause runs, as far as the module's calls show.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Built,
    Matched,
    Either,
}

/// A written term that `is/2` could evaluate where it stands.
pub struct Expression<'a> {
    pub term: &'a Term,
    pub form: Form,
    pub place: Place,
    /// The places of its variables.
    pub operands: Vec<Place>,
    pub clause: NamedClause<'a>,
    /// The goal that holds it. There is none for an argument of the head.
    pub call: Option<&'a Call>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Form {
    /// One side of `M = N - 1`, or of `N mod 2 == 0`.
    Unified,
    /// An argument of a head or a call, as in `p(N - 1)`.
    Argument,
}

impl<'a> Places<'a> {
    pub fn of(module: &Module<'a>) -> Places<'a> {
        flow::places(module)
    }

    pub fn class(&self, place: Place) -> Place {
        self.graph.class(place)
    }

    pub fn field(&self, place: Place, functor: Symbol, index: u32) -> Option<Place> {
        self.graph.known_field(place, functor, index)
    }

    pub fn uses(&self, place: Place) -> Uses {
        self.graph.uses(place)
    }
}
