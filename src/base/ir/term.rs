//! Terms in resolved clauses.

use dashu_int::IBig;
use serde::{Deserialize, Serialize};

use super::Callee;
use crate::base::{Float, ModuleId, Name};

/// A variable of a clause, numbered from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Var(pub u32);

impl Var {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A functor, or an atom when its arity is 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Symbol {
    pub arity: u32,
    pub name: Name,
    /// The module that hides the symbol, or `None` if it is public.
    pub owner: Option<ModuleId>,
}

impl Symbol {
    pub fn public(name: impl Into<Name>, arity: usize) -> Symbol {
        Symbol { name: name.into(), arity: arity as u32, owner: None }
    }

    pub fn nil() -> Symbol {
        Symbol::public("[]", 0)
    }

    pub fn cons() -> Symbol {
        Symbol::public(".", 2)
    }

    pub fn is_public(self, name: &str, arity: u32) -> bool {
        self.arity == arity && self.owner.is_none() && self.name == name
    }
}

/// A term in a resolved clause. It is no deeper than the reader allows, so code may recurse over
/// it.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Term {
    Var(Var),
    Int(IBig),
    Float(Float),
    /// An atom or a compound term, but never a list cell.
    App(Symbol, Box<[Term]>),
    /// A list: at least one element, and the tail.
    List(Box<[Term]>, Box<Term>),
    Closure(Box<Closure>),
}

/// A meta-argument, sealed with the module in whose text it stands. Like a hidden term, it
/// cannot be forged or taken apart, so it opens no predicate but those that it names.
///
/// If the callee takes an argument that `call/N` adds as a meta-argument, that argument is sealed
/// with the closure's module too. Were it sealed with the calling module, a client could pass the
/// closure `call` and so reach the private predicates of any module that calls it.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Closure {
    /// A resolved predicate with its first arguments, whose meta-arguments are already sealed. If
    /// the closure is called with more or fewer arguments than it lacks, its name is looked up
    /// again.
    Known { callee: Callee, args: Box<[Term]> },
    /// A goal that is resolved when it is used. If the term is already a closure, it stays that
    /// closure.
    Computed(Term),
}

impl Term {
    pub fn atom(name: impl Into<Name>) -> Term {
        Term::App(Symbol::public(name, 0), Box::default())
    }

    /// A public compound term, other than a list cell.
    pub fn compound(name: impl Into<Name>, args: Vec<Term>) -> Term {
        Term::App(Symbol::public(name, args.len()), args.into())
    }

    pub fn int(value: i64) -> Term {
        Term::Int(value.into())
    }

    pub fn nil() -> Term {
        Term::atom("[]")
    }

    pub fn list(items: Vec<Term>, tail: Term) -> Term {
        if items.is_empty() { tail } else { Term::List(items.into(), Box::new(tail)) }
    }

    pub fn codes(text: &str) -> Term {
        let codes = text.chars().map(|character| Term::int(u32::from(character).into()));
        Term::list(codes.collect(), Term::nil())
    }

    pub fn as_var(&self) -> Option<Var> {
        match self {
            Term::Var(var) => Some(*var),
            _ => None,
        }
    }

    /// The immediate subterms, from left to right.
    pub fn children(&self) -> impl Iterator<Item = &Term> {
        let (many, last): (&[Term], Option<&Term>) = match self {
            Term::Var(_) | Term::Int(_) | Term::Float(_) => (&[], None),
            Term::App(_, args) => (args, None),
            Term::List(items, tail) => (items, Some(tail)),
            Term::Closure(closure) => match &**closure {
                Closure::Known { args, .. } => (args, None),
                Closure::Computed(goal) => (&[], Some(goal)),
            },
        };
        many.iter().chain(last)
    }

    /// Visits each occurrence of a variable, from left to right.
    pub fn for_each_var(&self, visit: &mut impl FnMut(Var)) {
        match self {
            Term::Var(var) => visit(*var),
            _ => self.children().for_each(|child| child.for_each_var(visit)),
        }
    }
}

impl From<Var> for Term {
    fn from(var: Var) -> Term {
        Term::Var(var)
    }
}
