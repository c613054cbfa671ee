//! Generated calls and their arguments. A hidden term is held as the calls that make it.

use std::rc::Rc;

use dashu_int::IBig;

use crate::base::Float;
use crate::base::ir::{Automaton, Kinds, StateId, Symbol, Term};

/// A call of one of the plan's routines.
#[derive(Debug, PartialEq, Eq, Hash)]
pub struct Trial {
    pub routine: usize,
    pub args: Vec<Value>,
    /// A call that is made first, for what it leaves in the database.
    pub after: Option<Rc<Trial>>,
}

/// The *image* of a term that a call gave is a value too: it has hidden symbols, and no `Made`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Value {
    Unbound,
    Int(IBig),
    Float(Float),
    /// Atoms and list cells too.
    App(Symbol, Vec<Value>),
    Made(Made),
}

/// An argument of a call after its first solution, or a part of that argument.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Made {
    pub trial: Rc<Trial>,
    pub output: usize,
    /// The way down to the part: each functor, and the index of one of its arguments.
    pub path: Vec<(Symbol, usize)>,
}

impl Trial {
    /// How many calls it stands for.
    pub fn cost(&self) -> usize {
        1 + self.earlier().map(|trial| trial.cost()).sum::<usize>()
    }

    pub fn with_args(&self, args: Vec<Value>) -> Rc<Trial> {
        Rc::new(Trial { routine: self.routine, args, after: self.after.clone() })
    }

    /// The calls that come just before it, in their order.
    pub fn earlier(&self) -> impl Iterator<Item = &Rc<Trial>> {
        self.after.iter().chain(self.sources().into_iter().map(|made| &made.trial))
    }

    /// The made terms in its arguments.
    pub fn sources(&self) -> Vec<&Made> {
        let mut sources = Vec::new();
        for arg in &self.args {
            arg.walk(&mut |value| {
                if let Value::Made(made) = value {
                    sources.push(made);
                }
            });
        }
        sources
    }
}

impl Value {
    pub fn int(value: i64) -> Value {
        Value::Int(value.into())
    }

    pub fn atom(name: &str) -> Value {
        Value::App(Symbol::public(name, 0), Vec::new())
    }

    pub fn list(items: Vec<Value>) -> Value {
        let cons = |tail, head| Value::App(Symbol::cons(), vec![head, tail]);
        items.into_iter().rev().fold(Value::atom("[]"), cons)
    }

    /// The elements of a proper list.
    pub fn items(&self) -> Option<Vec<&Value>> {
        let (mut items, mut rest) = (Vec::new(), self);
        loop {
            match rest {
                Value::App(symbol, _) if *symbol == Symbol::nil() => return Some(items),
                Value::App(symbol, args) if *symbol == Symbol::cons() => {
                    items.push(&args[0]);
                    rest = &args[1];
                }
                _ => return None,
            }
        }
    }

    /// A number or a public atom of a module's text.
    pub fn constant(term: &Term) -> Option<Value> {
        match term {
            Term::Int(value) => Some(Value::Int(value.clone())),
            Term::Float(value) => Some(Value::Float(*value)),
            Term::App(symbol, _) => {
                Some(Value::App(*symbol, Vec::new())).filter(Value::is_constant)
            }
            _ => None,
        }
    }

    /// Whether it is a number or a public atom, other than `[]`.
    pub fn is_constant(&self) -> bool {
        match self {
            Value::App(symbol, _) => {
                symbol.arity == 0 && symbol.owner.is_none() && *symbol != Symbol::nil()
            }
            _ => matches!(self, Value::Int(_) | Value::Float(_)),
        }
    }

    pub fn is_hidden(&self) -> bool {
        matches!(self, Value::App(symbol, _) if symbol.owner.is_some())
    }

    pub fn holds_hidden(&self) -> bool {
        self.is_hidden() || self.args().iter().any(Value::holds_hidden)
    }

    pub fn args(&self) -> &[Value] {
        match self {
            Value::App(_, args) => args,
            _ => &[],
        }
    }

    /// Visits it and all its parts, but not the calls that make them.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Value)) {
        visit(self);
        self.args().iter().for_each(|arg| arg.walk(visit));
    }

    pub fn size(&self) -> usize {
        1 + self.args().iter().map(Value::size).sum::<usize>()
    }

    /// The class of a ground image.
    pub fn kind(&self) -> Kinds {
        match self {
            Value::Int(value) if *value < IBig::ZERO => Kinds::NEGATIVE,
            Value::Int(_) => Kinds::NATURAL,
            Value::Float(_) => Kinds::FLOAT,
            Value::App(_, args) if args.is_empty() => Kinds::ATOM,
            Value::App(..) => Kinds::GROUND_COMPOUND,
            Value::Unbound | Value::Made(_) => Kinds::VARIABLE,
        }
    }

    /// Whether a ground image has a type.
    pub fn is_in(&self, types: &Automaton, id: StateId) -> bool {
        let state = types.state(id);
        if state.kinds.meets(self.kind()) {
            return true;
        }
        let Value::App(symbol, args) = self else {
            return state.numbers.iter().any(|term| Value::constant(term).as_ref() == Some(self));
        };
        state.transitions.iter().any(|transition| {
            transition.symbol == *symbol
                && args.iter().zip(&transition.args).all(|(arg, &id)| arg.is_in(types, id))
        })
    }
}
