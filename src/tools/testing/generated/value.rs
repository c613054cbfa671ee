//! Generated calls and their arguments. A hidden term is held as the calls that make it.

use std::rc::Rc;

use dashu_int::IBig;

use crate::base::Float;
use crate::base::ir::{Automaton, Kinds, StateId, Symbol, Term};

/// A generated call of one of the plan's targets.
#[derive(Debug, PartialEq, Eq, Hash)]
pub struct Trial {
    pub target: usize,
    pub args: Vec<Value>,
    /// A call that is made first, for what it leaves in the database.
    pub after: Option<Rc<Trial>>,
}

/// An argument of a generated call. The type also holds *snapshots*: copies of terms that calls
/// gave, with `Unbound` for each variable. Only a snapshot has hidden symbols, and it never has an
/// `Output`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Value {
    Unbound,
    Int(IBig),
    Float(Float),
    /// A compound term, a list cell or an atom.
    App(Symbol, Vec<Value>),
    Output(CallOutput),
}

/// An argument of a call after its first solution, or a part of that argument.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct CallOutput {
    pub trial: Rc<Trial>,
    pub output: usize,
    /// The way down to the part: each functor, and the index of one of its arguments.
    pub path: Vec<(Symbol, usize)>,
}

impl Trial {
    /// How many calls it takes to make this trial, counting those that it depends on.
    pub fn cost(&self) -> usize {
        1 + self.earlier().map(|trial| trial.cost()).sum::<usize>()
    }

    pub fn with_args(&self, args: Vec<Value>) -> Rc<Trial> {
        Rc::new(Trial { target: self.target, args, after: self.after.clone() })
    }

    /// The calls that this trial directly depends on, in their order.
    pub fn earlier(&self) -> impl Iterator<Item = &Rc<Trial>> {
        self.after.iter().chain(self.sources().into_iter().map(|call_output| &call_output.trial))
    }

    /// The outputs of earlier calls that this trial's arguments hold.
    pub fn sources(&self) -> Vec<&CallOutput> {
        let mut sources = Vec::new();
        for arg in &self.args {
            arg.walk(&mut |value| {
                if let Value::Output(call_output) = value {
                    sources.push(call_output);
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

    /// The value of a term of a module's text, if the term is a number or a public atom other than
    /// `[]`.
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

    /// Whether the value is a number or a public atom other than `[]`.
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

    /// Whether a snapshot has no variable.
    pub fn is_ground(&self) -> bool {
        *self != Value::Unbound && self.args().iter().all(Value::is_ground)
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

    /// Visits the value and all its parts, but not the calls that make them.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Value)) {
        visit(self);
        self.args().iter().for_each(|arg| arg.walk(visit));
    }

    pub fn size(&self) -> usize {
        1 + self.args().iter().map(Value::size).sum::<usize>()
    }

    /// The class of a snapshot, if its arguments are taken to be ground.
    pub fn kind(&self) -> Kinds {
        match self {
            Value::Int(value) if *value < IBig::ZERO => Kinds::NEGATIVE,
            Value::Int(_) => Kinds::NATURAL,
            Value::Float(_) => Kinds::FLOAT,
            Value::App(_, args) if args.is_empty() => Kinds::ATOM,
            Value::App(..) => Kinds::GROUND_COMPOUND,
            Value::Unbound | Value::Output(_) => Kinds::VARIABLE,
        }
    }

    /// Whether a snapshot belongs to the type `id`.
    pub fn is_in(&self, types: &Automaton, id: StateId) -> bool {
        let state = types.state(id);
        if state.kinds.intersects(self.kind())
            && (state.kinds.contains(Kinds::COMPOUND) || self.args().iter().all(Value::is_ground))
        {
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
