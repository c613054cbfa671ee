//! Types as Prolog: by a declared name where one fits, and else as new `regtype` definitions.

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

/// How deep a description in a message goes.
const DESCRIPTION_DEPTH: usize = 3;
const DESCRIPTION_WIDTH: usize = 6;

pub struct TypePrinter<'a> {
    pub types: &'a mut Types,
    prefix: String,
    /// The types that this printer has given a name.
    named: Vec<(TypeId, Name)>,
    /// How many of `named` have had their definition printed.
    defined: usize,
}

impl<'a> TypePrinter<'a> {
    /// A printer that names each new type by `prefix` and a number.
    pub fn new(types: &'a mut Types, prefix: &str) -> TypePrinter<'a> {
        TypePrinter { types, prefix: prefix.to_owned(), named: Vec::new(), defined: 0 }
    }

    /// Names the type, so that the next call of `definitions` prints its clauses.
    pub fn define_as(&mut self, id: TypeId, name: &str) {
        self.named.push((id, Name::new(name)));
    }

    /// The literal that says that `subject` has the type. It may admit more terms, since no
    /// property stands for just the negative integers or the closures.
    pub fn literal(&mut self, id: TypeId, subject: Term) -> Term {
        match self.name(id) {
            Term::App(symbol, args) => {
                Term::compound(symbol.name, args.into_iter().chain([subject]).collect())
            }
            other => Term::compound("call", vec![other, subject]),
        }
    }

    fn name(&mut self, id: TypeId) -> Term {
        if let Some(name) = self.known_name(id) {
            return name;
        }
        if let Some(element) = self.list_element(id) {
            return Term::compound("list", vec![self.name(element)]);
        }
        let name = Name::new(&format!("{}{}", self.prefix, self.named.len() + 1));
        self.named.push((id, name));
        Term::atom(name)
    }

    fn known_name(&mut self, id: TypeId) -> Option<Term> {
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

    fn list_element(&mut self, id: TypeId) -> Option<TypeId> {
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
            let has_closure = node.rules.iter().any(|r| self.types.functor(r.functor).is_closure());
            let closures = if has_closure { Kinds::CLOSURE } else { Kinds::NONE };
            for kind in kind_names(node.kinds | closures) {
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

    /// The term with this functor and arguments, or `None` for a closure. The home module's hidden
    /// functors are written unqualified, as in its text.
    fn term(&self, functor: FunctorId, mut args: Vec<Term>) -> Option<Term> {
        Some(match *self.types.functor(functor) {
            _ if functor == FunctorId::CONS => {
                let tail = args.pop()?;
                Term::list(args, tail)
            }
            Functor::Symbol(symbol) if self.types.is_own(functor) => {
                Term::App(Symbol { owner: None, ..symbol }, args.into())
            }
            Functor::Symbol(symbol) => Term::App(symbol, args.into()),
            Functor::Int(ref value) => Term::Int(value.clone()),
            Functor::Float(value) => Term::Float(value),
            Functor::Closure { .. } | Functor::Sealed(_) => return None,
        })
    }

    /// The type in one line for a message, such as `empty | tree(int_tree,term,int_tree)`.
    pub fn describe(&mut self, id: TypeId) -> String {
        self.describe_to(id, DESCRIPTION_DEPTH)
    }

    fn describe_to(&mut self, id: TypeId, depth: usize) -> String {
        match id {
            TypeId::UNBOUND => return "var".to_owned(),
            TypeId::EMPTY => return "nothing".to_owned(),
            _ => {}
        }
        if let Some(name) = self.known_name(id) {
            return show_term(&name, &[]);
        }
        if depth == 0 && self.types.content(id).depth > 0 {
            return "...".to_owned();
        }
        let depth = depth.saturating_sub(1);
        if let Some(element) = self.list_element(id) {
            return format!("list({})", self.describe_to(element, depth));
        }
        let node = self.types.node(id);
        let mut parts: Vec<String> = kind_names(node.kinds).into_iter().map(String::from).collect();
        for rule in node.rules.iter().take(DESCRIPTION_WIDTH) {
            parts.push(self.describe_rule(rule, depth));
        }
        if node.rules.len() > DESCRIPTION_WIDTH {
            parts.push("...".to_owned());
        }
        parts.join(" | ")
    }

    fn describe_rule(&mut self, rule: &TypeRule, depth: usize) -> String {
        if rule.functor == FunctorId::CONS {
            let head = self.describe_to(rule.args[0], depth);
            let is_endless = self.types.content(rule.args[1]).recursion;
            let tail = self.describe_to(rule.args[1], depth + usize::from(!is_endless));
            return match tail.strip_prefix('[') {
                Some("]") => format!("[{head}]"),
                Some(rest) if self.types.rules(rule.args[1]).len() == 1 => {
                    format!("[{head},{rest}")
                }
                _ => format!("[{head}|{tail}]"),
            };
        }
        let Some(functor) = self.term(rule.functor, Vec::new()) else {
            return "closure".to_owned();
        };
        let name = match functor {
            Term::App(symbol, _) => Term::App(Symbol { arity: 0, ..symbol }, Box::default()),
            number => number,
        };
        let name = show_term(&name, &[]);
        let args: Vec<String> = rule.args.iter().map(|&arg| self.describe_to(arg, depth)).collect();
        if args.is_empty() { name } else { format!("{name}({})", args.join(",")) }
    }
}

/// The names of built-in types whose union includes the kinds.
fn kind_names(mut kinds: Kinds) -> Vec<&'static str> {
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
