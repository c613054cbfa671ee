//! Reads a predicate's clauses as a regular type, if they are one.

use serde::{Deserialize, Serialize};

use crate::base::ir::{Callee, Clause, Closure, Goal, Kinds, PredId, PredKey, Symbol, Term, Var};
use crate::base::{ModuleId, Span};
use crate::front::resolve::{Computation, Definition};

/// The longest list in a type's clause. A longer one would nest too deeply.
const MAX_PATTERN_LENGTH: usize = 256;

/// A regular type as the text states it, with other types still referred to by name.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub enum TypeExpr {
    Kinds(Kinds),
    Int(dashu_int::IBig),
    Float(crate::base::Float),
    App(Symbol, Vec<TypeExpr>),
    /// A predicate, with its type parameters. Whether it is a regular type is known only once it is
    /// instantiated.
    Named(PredId, Vec<TypeExpr>),
    Parameter(usize),
    Union(Vec<TypeExpr>),
    Meet(Vec<TypeExpr>),
}

/// Why a predicate's clauses are not a regular type.
#[derive(Clone, Copy, Debug)]
pub struct Irregularity {
    pub reason: &'static str,
    pub span: Span,
}

/// The kinds that a built-in type test accepts.
pub fn builtin_type(key: PredKey) -> Option<Kinds> {
    Some(match key.parts() {
        ("term", 1) => Kinds::ANY,
        ("nonvar", 1) => Kinds::NONVAR,
        ("int" | "integer", 1) => Kinds::INTEGER,
        ("nnegint", 1) => Kinds::NATURAL,
        ("flt" | "float", 1) => Kinds::FLOAT,
        ("num" | "number", 1) => Kinds::NUMBER,
        ("atm" | "atom", 1) => Kinds::ATOM,
        ("constant" | "atomic", 1) => Kinds::ATOMIC,
        ("struct" | "compound", 1) => Kinds::COMPOUND,
        ("callable", 1) => Kinds::CALLABLE,
        ("gnd" | "ground", 1) => Kinds::GROUND,
        _ => return None,
    })
}

/// The term that a goal tests and the type that it tests for, if the goal has the form of a type
/// test, such as `list(int, Xs)`.
pub fn type_of_goal(goal: &Goal) -> Option<(&Term, TypeExpr)> {
    applied_type(goal, &[])
}

fn applied_type<'a>(goal: &'a Goal, parameters: &[Var]) -> Option<(&'a Term, TypeExpr)> {
    match goal {
        Goal::Call(call) => {
            let (subject, given) = call.args.split_last()?;
            Some((subject, named_type(call.callee, given, parameters)?))
        }
        Goal::Meta { goal, extra, .. } if extra.len() == 1 => {
            Some((&extra[0], closure_type(goal, parameters)?))
        }
        Goal::Barrier(inner) => applied_type(inner, parameters),
        _ => None,
    }
}

fn named_type(callee: Callee, given: &[Term], parameters: &[Var]) -> Option<TypeExpr> {
    match callee {
        _ if callee.key().arity as usize != given.len() + 1 => None,
        Callee::Builtin(key) => builtin_type(key).map(TypeExpr::Kinds),
        Callee::Defined(id) => {
            let args = given.iter().map(|arg| closure_type(arg, parameters));
            Some(TypeExpr::Named(id, args.collect::<Option<_>>()?))
        }
        Callee::Multifile(_) | Callee::Late(_) => None,
    }
}

fn closure_type(term: &Term, parameters: &[Var]) -> Option<TypeExpr> {
    match term {
        Term::Var(var) => parameters.iter().position(|p| p == var).map(TypeExpr::Parameter),
        Term::Closure(closure) => match &**closure {
            Closure::Known { callee, args } => named_type(*callee, args, parameters),
            Closure::Computed(inner) => closure_type(inner, parameters),
        },
        _ => None,
    }
}

/// The type of exactly those terms that satisfy the predicate as its last argument. Its other
/// arguments are type parameters.
pub fn grammar_of(module: ModuleId, definition: &Definition) -> Result<TypeExpr, Irregularity> {
    let traits = &definition.traits;
    let irregular = |reason| Err(Irregularity { reason, span: definition.span });
    if traits.dynamic || traits.multifile || traits.missing {
        return irregular("its clauses are not all in this module's text");
    }
    let has_checks = definition.assertions.iter().any(|assertion| {
        let fields = [&assertion.compat, &assertion.pre, &assertion.post];
        fields.iter().any(|field| !field.literals().is_empty())
            || assertion.comp.iter().any(|written| Computation::of(written).is_some())
    });
    if has_checks && !module.is_standard() {
        return irregular("it has assertions of its own to check");
    }
    let mut alternatives = Vec::new();
    for clause in &definition.clauses {
        for goals in branches(&clause.body) {
            let irregularity = |reason| Irregularity { reason, span: clause.span };
            alternatives.push(clause_type(clause, &goals).map_err(irregularity)?);
        }
    }
    Ok(TypeExpr::Union(alternatives))
}

/// The body as a disjunction of conjunctions. Only a disjunction that is the last goal is expanded.
fn branches(body: &Goal) -> Vec<Vec<&Goal>> {
    match body {
        Goal::True => vec![Vec::new()],
        Goal::Fail => Vec::new(),
        Goal::Or(goals) => goals.iter().flat_map(branches).collect(),
        Goal::And(goals) => {
            let Some((last, first)) = goals.split_last() else { return vec![Vec::new()] };
            let prefix = first.iter().filter(|goal| **goal != Goal::True);
            branches(last).into_iter().map(|rest| prefix.clone().chain(rest).collect()).collect()
        }
        goal => vec![vec![goal]],
    }
}

fn clause_type(clause: &Clause, goals: &[&Goal]) -> Result<TypeExpr, &'static str> {
    let (subject, parameters) = clause.args.split_last().ok_or("it has no argument")?;
    let mut reader = ClauseReader { constraints: Vec::new(), seen: Vec::new() };
    for parameter in parameters {
        let var = parameter.as_var().ok_or("an argument before the last is not a variable")?;
        reader.see(var)?;
    }
    let parameters = reader.seen.clone();
    for &goal in goals {
        let constraint = match goal {
            Goal::Call(call) if call.callee == Callee::Builtin(PredKey::new("=", 2)) => {
                match &*call.args {
                    [Term::Var(var), pattern] | [pattern, Term::Var(var)] => {
                        (*var, Constraint::Pattern(pattern))
                    }
                    _ => return Err("it unifies two terms of which neither is a variable"),
                }
            }
            Goal::Cut => return Err("it has a cut"),
            _ => match applied_type(goal, &parameters) {
                Some((Term::Var(var), expr)) => (*var, Constraint::Type(expr)),
                Some(_) => return Err("it applies a type to a term that is not a variable"),
                None => return Err("it has a goal that is not a type"),
            },
        };
        reader.constraints.push(Some(constraint));
    }
    let expr = reader.pattern(subject, 0)?;
    match reader.constraints.iter().flatten().next() {
        Some(_) => Err("it tests a variable before its head gives that a value"),
        None => Ok(expr),
    }
}

enum Constraint<'a> {
    Type(TypeExpr),
    Pattern(&'a Term),
}

struct ClauseReader<'a> {
    /// The body's goals in order, each taken out when it is used.
    constraints: Vec<Option<(Var, Constraint<'a>)>>,
    seen: Vec<Var>,
}

impl ClauseReader<'_> {
    fn see(&mut self, var: Var) -> Result<(), &'static str> {
        if self.seen.contains(&var) {
            return Err("a variable stands in it twice");
        }
        self.seen.push(var);
        Ok(())
    }

    /// The type of the terms that match `term` and pass the goals on its variables. Only the goals
    /// from index `after` on count, since before those the variables are unbound.
    fn pattern(&mut self, term: &Term, after: usize) -> Result<TypeExpr, &'static str> {
        Ok(match term {
            Term::Var(var) => {
                self.see(*var)?;
                let mut parts = Vec::new();
                for index in after..self.constraints.len() {
                    match self.constraints[index].take_if(|(subject, _)| subject == var) {
                        Some((_, Constraint::Type(expr))) => parts.push(expr),
                        Some((_, Constraint::Pattern(inner))) => {
                            parts.push(self.pattern(inner, index + 1)?);
                        }
                        None => {}
                    }
                }
                match parts.len() {
                    0 => TypeExpr::Kinds(Kinds::ANY),
                    1 => parts.remove(0),
                    _ => TypeExpr::Meet(parts),
                }
            }
            Term::Int(value) => TypeExpr::Int(value.clone()),
            Term::Float(value) => TypeExpr::Float(*value),
            Term::App(symbol, args) => {
                let args = args.iter().map(|arg| self.pattern(arg, after));
                TypeExpr::App(*symbol, args.collect::<Result<_, _>>()?)
            }
            Term::List(items, _) if items.len() > MAX_PATTERN_LENGTH => {
                return Err("a list in it is too long");
            }
            Term::List(items, tail) => {
                let mut list = self.pattern(tail, after)?;
                for item in items.iter().rev() {
                    list = TypeExpr::App(Symbol::cons(), vec![self.pattern(item, after)?, list]);
                }
                list
            }
            Term::Closure(_) => return Err("it holds a closure"),
        })
    }
}

impl TypeExpr {
    pub fn children(&self) -> &[TypeExpr] {
        match self {
            TypeExpr::App(_, parts)
            | TypeExpr::Named(_, parts)
            | TypeExpr::Union(parts)
            | TypeExpr::Meet(parts) => parts,
            _ => &[],
        }
    }

    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a TypeExpr)) {
        visit(self);
        self.children().iter().for_each(|child| child.walk(visit));
    }

    pub(super) fn substitute(&self, parameters: &[TypeExpr]) -> TypeExpr {
        let all = |parts: &[TypeExpr]| parts.iter().map(|p| p.substitute(parameters)).collect();
        match self {
            TypeExpr::Parameter(index) => parameters[*index].clone(),
            TypeExpr::App(symbol, args) => TypeExpr::App(*symbol, all(args)),
            TypeExpr::Named(id, args) => TypeExpr::Named(*id, all(args)),
            TypeExpr::Union(parts) => TypeExpr::Union(all(parts)),
            TypeExpr::Meet(parts) => TypeExpr::Meet(all(parts)),
            leaf => leaf.clone(),
        }
    }
}
