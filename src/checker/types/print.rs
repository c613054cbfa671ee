//! Types as Prolog: by a declared name where one fits, and else as new `regtype` definitions.

use dashu_int::ops::BitTest;

use super::naming::name_after_constructors;
use super::{Functor, FunctorId, TypeId, TypeRule, Types};
use crate::base::Name;
use crate::base::ir::{Kinds, Symbol, Term, Var};
use crate::base::syntax::{quote_atom, show_term};

/// The built-in type of each set of kinds. The widest come first, so that the fewest names are
/// needed.
const KIND_NAMES: [(Kinds, &str); 11] = [
    (Kinds::ANY, "term"),
    (Kinds::NONVAR, "nonvar"),
    (Kinds::GROUND, "gnd"),
    (Kinds::CALLABLE, "callable"),
    (Kinds::COMPOUND, "struct"),
    (Kinds::ATOMIC, "constant"),
    (Kinds::NUMBER, "num"),
    (Kinds::INTEGER, "int"),
    (Kinds::NATURAL, "nnegint"),
    (Kinds::FLOAT, "flt"),
    (Kinds::ATOM, "atm"),
];

/// An integer of more bits is printed as `int`, since its digits might not fit on a line.
const MAX_INTEGER_BITS: usize = 256;

pub struct TypePrinter<'a> {
    pub types: &'a mut Types,
    is_taken: &'a dyn Fn(Name) -> bool,
    /// The types that this printer has given a name.
    named: Vec<(TypeId, Name)>,
    /// How many of `named` have had their definition printed.
    defined: usize,
}

impl<'a> TypePrinter<'a> {
    pub fn new(types: &'a mut Types) -> TypePrinter<'a> {
        TypePrinter { types, is_taken: &|_| false, named: Vec::new(), defined: 0 }
    }

    /// Keeps the printer from giving a new type a name for which `is_taken` holds.
    pub fn avoiding(self, is_taken: &'a dyn Fn(Name) -> bool) -> TypePrinter<'a> {
        TypePrinter { is_taken, ..self }
    }

    /// Names the type, so that the next call of `definitions` prints its clauses.
    pub fn define_as(&mut self, id: TypeId, name: &str) {
        self.named.push((id, Name::new(name)));
    }

    /// The literal that says that `subject` has the type. It may admit more terms, since no
    /// property stands for just the negative integers or the closures.
    pub fn literal(&mut self, id: TypeId, subject: Term) -> Term {
        applied(self.name(id), subject)
    }

    /// The literal for a type that can be written without a new definition.
    pub fn named_literal(&mut self, id: TypeId, subject: Term) -> Option<Term> {
        let name = self.known_name(id).or_else(|| {
            let element = self.list_element(id)?;
            Some(Term::compound("list", vec![self.known_name(element)?]))
        });
        Some(applied(name?, subject))
    }

    fn name(&mut self, id: TypeId) -> Term {
        if let Some(name) = self.known_name(id) {
            return name;
        }
        if let Some(element) = self.list_element(id) {
            return Term::compound("list", vec![self.name(element)]);
        }
        let stem = name_after_constructors(self.types, id);
        let numbered = (2..).map(|number| Name::new(&format!("{stem}_{number}")));
        let is_free =
            |name: &Name| !(self.is_taken)(*name) && self.named.iter().all(|it| it.1 != *name);
        let name = [Name::new(&stem)]
            .into_iter()
            .chain(numbered)
            .find(is_free)
            .expect("there is no last number");
        self.named.push((id, name));
        Term::atom(name)
    }

    pub(super) fn known_name(&mut self, id: TypeId) -> Option<Term> {
        if self.types.rules(id).is_empty()
            && let [name] = kind_names(self.types.kinds(id))[..]
        {
            return Some(Term::atom(name));
        }
        let declared = self.types.declared().filter_map(|(id, name)| Some((id, name?.clone())));
        let own = self.named.iter().map(|&(id, name)| (id, Term::atom(name)));
        let candidates: Vec<(TypeId, Term)> = declared.chain(own).collect();
        candidates.into_iter().find(|(other, _)| self.same(id, *other)).map(|(_, name)| name)
    }

    fn same(&mut self, a: TypeId, b: TypeId) -> bool {
        self.types.is_subtype(a, b) && self.types.is_subtype(b, a)
    }

    pub(super) fn list_element(&mut self, id: TypeId) -> Option<TypeId> {
        let element = self.types.node(id).rules_for(FunctorId::CONS).first()?.args[0];
        let list = self.types.list_of(element);
        let is_nested_in_itself = self.types.are_mutually_recursive(element, id);
        (!is_nested_in_itself && self.same(id, list)).then_some(element)
    }

    /// The clauses of the types named since the last call, and of those that they need.
    pub fn definitions(&mut self) -> String {
        let mut text = String::new();
        while let Some(&(id, name)) = self.named.get(self.defined) {
            self.defined += 1;
            let name = quote_atom(name.as_str());
            text += &format!(":- regtype {name}/1.\n");
            let node = self.types.node(id);
            let functors = node.rules.iter().map(|rule| self.types.functor(rule.functor));
            let unwritten = functors.filter(|functor| !is_written(functor)).map(Functor::kinds);
            for kind in kind_names(unwritten.fold(node.kinds, Kinds::with)) {
                text += &format!("{name}(A) :- {kind}(A).\n");
            }
            for rule in node.rules.iter() {
                text.extend(self.clause(&name, rule));
            }
            if id == TypeId::EMPTY {
                text += &format!("{name}(_) :- fail.\n");
            }
        }
        text
    }

    fn clause(&mut self, name: &str, rule: &TypeRule) -> Option<String> {
        let mut names = Vec::new();
        let mut body = Vec::new();
        let mut args = Vec::new();
        for &arg in &rule.args {
            let var = Term::Var(Var(names.len() as u32));
            let constant = match self.types.rules(arg) {
                [only] if only.args.is_empty() && self.types.kinds(arg) == Kinds::NONE => {
                    self.term(only.functor, Vec::new())
                }
                _ => None,
            };
            if constant.is_some() || arg == TypeId::ANY {
                names.push(Name::new("_"));
            } else {
                names.push(variable_name(body.len()));
                body.push(self.literal(arg, var.clone()));
            }
            args.push(constant.unwrap_or(var));
        }
        let head = Term::compound("x", vec![self.term(rule.functor, args)?]);
        let mut text = format!("{name}{}", &show_term(&head, &names)[1..]);
        for (index, literal) in body.iter().enumerate() {
            text += if index == 0 { " :- " } else { ", " };
            text += &show_term(literal, &names);
        }
        Some(text + ".\n")
    }

    /// The term with this functor and arguments, or `None` if it cannot be written. The home module's hidden
    /// functors are written unqualified, as in its text.
    pub(super) fn term(&self, functor: FunctorId, mut args: Vec<Term>) -> Option<Term> {
        Some(match *self.types.functor(functor) {
            _ if functor == FunctorId::CONS => {
                let tail = args.pop()?;
                Term::list(args, tail)
            }
            Functor::Symbol(symbol) if self.types.is_own(functor) => {
                Term::App(Symbol { owner: None, ..symbol }, args.into())
            }
            Functor::Symbol(symbol) => Term::App(symbol, args.into()),
            ref functor if !is_written(functor) => return None,
            Functor::Int(ref value) => Term::Int(value.clone()),
            Functor::Float(value) => Term::Float(value),
            Functor::Closure { .. } | Functor::Sealed(_) => return None,
        })
    }
}

/// Whether a type's clauses can spell out the functor.
fn is_written(functor: &Functor) -> bool {
    !functor.is_closure()
        && !matches!(functor, Functor::Int(value) if value.bit_len() > MAX_INTEGER_BITS)
}

/// The literal that applies a type to a term.
fn applied(name: Term, subject: Term) -> Term {
    match name {
        Term::App(symbol, args) => {
            Term::compound(symbol.name, args.into_iter().chain([subject]).collect())
        }
        other => Term::compound("call", vec![other, subject]),
    }
}

/// The names of built-in types whose union includes the kinds.
pub(super) fn kind_names(mut kinds: Kinds) -> Vec<&'static str> {
    if kinds.intersects(Kinds::NEGATIVE) {
        kinds = kinds | Kinds::INTEGER;
    }
    if kinds.intersects(Kinds::COMPOUND) && kinds != Kinds::GROUND {
        kinds = kinds | Kinds::COMPOUND;
    }
    let mut names = Vec::new();
    for (named, name) in KIND_NAMES {
        if kinds.contains(named) {
            kinds = kinds.without(named);
            names.push(name);
        }
    }
    names
}

/// The name of the variable with this index: `A` to `Z`, then `A1` and so on.
pub fn variable_name(index: usize) -> Name {
    let letter = char::from(b'A' + (index % 26) as u8);
    Name::new(&if index < 26 { letter.to_string() } else { format!("{letter}{}", index / 26) })
}

/// The built-in property that accepts exactly these kinds.
pub fn kind_name(kinds: Kinds) -> Option<&'static str> {
    KIND_NAMES.iter().find(|(named, _)| *named == kinds).map(|(_, name)| *name)
}
