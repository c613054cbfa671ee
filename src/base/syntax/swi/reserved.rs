//! How the terms that only SWI-Prolog has are held in an [`Ast`].
//!
//! A string is an [`AstKind::String`]. `'[|]'(H,T)` is an [`AstKind::List`], and `[]` is the atom
//! `[]`, as in Ciao's syntax. A block operator gives `[](Block, Operand...)` or
//! `{}(Block, Operand...)`. All else is a compound term with a [`Reserved`] functor, so a walk over
//! terms finds its variables, and two such terms unify when they do on SWI-Prolog.

use crate::base::syntax::{Ast, AstKind};
use crate::base::{Name, Span};

/// The name of the atom that is written `'[]'`, which is not the empty list.
pub const QUOTED_NIL: &str = "$$[]";

/// A functor that stands for a piece of SWI-Prolog's syntax. Text can also spell its name in
/// quotes, so code that takes such a term apart must not count on the shape of its arguments.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reserved {
    /// `Tag{b:2, a:1}` is `'$$dict'(Tag, [a-1, b-2])`. The keys are in the standard order.
    Dict,
    /// `Dict.key` and `'.'(Dict, key)` are `'$$dot'(Dict, key)`. In a clause this is a call of a
    /// function, and the reader does not expand it.
    Dot,
    /// `name()` is `'$$no_arguments'(name)`.
    NoArguments,
    /// `{|Syntax||Text|}` is `'$$quotation'(Syntax, "Text")`. It stands for whatever the syntax's
    /// parser makes of the text, which may use any variable of the sentence.
    Quotation,
    /// `2r6` is `'$$rational'(1, 3)`, in lowest terms. `4r2` is the integer 2.
    Rational,
}

impl Reserved {
    pub fn functor(self) -> (&'static str, usize) {
        match self {
            Reserved::Dict => ("$$dict", 2),
            Reserved::Dot => ("$$dot", 2),
            Reserved::NoArguments => ("$$no_arguments", 1),
            Reserved::Quotation => ("$$quotation", 2),
            Reserved::Rational => ("$$rational", 2),
        }
    }

    /// The reserved functor of a term, and its arguments.
    pub fn of(term: &Ast) -> Option<(Reserved, &[Ast])> {
        use Reserved::*;
        let AstKind::Compound(name, args) = &term.kind else { return None };
        let all = [Dict, Dot, NoArguments, Quotation, Rational];
        let found = all.into_iter().find(|it| it.functor() == (name.as_str(), args.len()))?;
        Some((found, args))
    }

    pub(super) fn build(self, args: Vec<Ast>, span: Span) -> Ast {
        Ast { kind: AstKind::Compound(Name::new(self.functor().0), args.into()), span }
    }
}

pub(super) fn atom(name: &str, span: Span) -> Ast {
    Ast { kind: AstKind::Atom(Name::new(name)), span }
}

/// The list of the items, which is the tail itself if there are none.
pub(super) fn list(items: Vec<Ast>, tail: Ast, span: Span) -> Ast {
    if items.is_empty() { tail } else { Ast::list(items.into_iter(), tail, span) }
}

/// The term that SWI-Prolog builds from a name and at least one argument.
pub(super) fn compound(name: &str, mut args: Vec<Ast>, span: Span) -> Ast {
    match (name, args.len()) {
        (".", 2) => Reserved::Dot.build(args, span),
        ("[|]", 2) if let Some(tail) = args.pop() => list(args, tail, span),
        _ => Ast { kind: AstKind::Compound(Name::new(name), args.into()), span },
    }
}
