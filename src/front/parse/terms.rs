//! Taking source terms apart and building new ones.

use crate::base::ir::PredKey;
use crate::base::syntax::{Ast, AstKind, VarIndex};
use crate::base::{Name, Span};

/// The name and arguments of an atom or of a compound term other than a list.
pub fn callable(ast: &Ast) -> Option<(Name, &[Ast])> {
    match &ast.kind {
        AstKind::Atom(name) => Some((*name, &[])),
        AstKind::Compound(name, args) => Some((*name, args)),
        _ => None,
    }
}

/// The name and arguments of an atom or a compound term, with the name as a `&str` for `match`.
pub fn view(ast: &Ast) -> Option<(&'static str, &[Ast])> {
    callable(ast).map(|(name, args)| (name.as_str(), args))
}

pub fn key_of(ast: &Ast) -> Option<PredKey> {
    callable(ast).map(|(name, args)| PredKey::new(name, args.len()))
}

pub fn as_atom(ast: &Ast) -> Option<Name> {
    match ast.kind {
        AstKind::Atom(name) => Some(name),
        _ => None,
    }
}

pub fn as_var(ast: &Ast) -> Option<VarIndex> {
    match ast.kind {
        AstKind::Var(var) => Some(var),
        _ => None,
    }
}

pub fn as_natural(ast: &Ast) -> Option<u32> {
    match &ast.kind {
        AstKind::Int(number) => number.try_into().ok(),
        _ => None,
    }
}

pub fn is_atom(ast: &Ast, name: &str) -> bool {
    as_atom(ast).is_some_and(|atom| atom == name)
}

/// The most arguments that an indicator may name, so that a typing slip allocates nothing large.
const MAX_ARITY: u32 = 1 << 16;

/// Reads `Name/Arity`, or `Name//Arity` for a grammar rule.
pub fn as_indicator(ast: &Ast) -> Option<PredKey> {
    let (name, arity, more) = match view(ast)? {
        ("/", [name, arity]) => (name, arity, 0),
        ("//", [name, arity]) => (name, arity, 2),
        _ => return None,
    };
    let arity = as_natural(arity).filter(|&arity| arity < MAX_ARITY)?;
    Some(PredKey { name: as_atom(name)?, arity: arity + more })
}

/// The elements of a proper list.
pub fn as_list(ast: &Ast) -> Option<&[Ast]> {
    match &ast.kind {
        AstKind::List(items, tail) if is_atom(tail, "[]") => Some(items),
        _ => is_atom(ast, "[]").then_some(&[]),
    }
}

/// The operands of a chain of one binary operator, however it is bracketed.
pub fn operands<'a>(ast: &'a Ast, operator: &str) -> Vec<&'a Ast> {
    let (mut found, mut pending) = (Vec::new(), vec![ast]);
    while let Some(ast) = pending.pop() {
        match view(ast) {
            Some((name, [left, right])) if name == operator => pending.extend([right, left]),
            _ => found.push(ast),
        }
    }
    found
}

/// The parts of a list or of a sequence, or else the term alone.
pub fn items(ast: &Ast) -> Vec<&Ast> {
    let mut found = Vec::new();
    for part in operands(ast, ",") {
        match as_list(part) {
            Some(list) => found.extend(list.iter().flat_map(items)),
            None => found.push(part),
        }
    }
    found
}

pub fn children(ast: &Ast) -> impl Iterator<Item = &Ast> {
    let (many, last): (&[Ast], Option<&Ast>) = match &ast.kind {
        AstKind::Compound(_, args) => (args, None),
        AstKind::List(items, tail) => (items, Some(tail)),
        _ => (&[], None),
    };
    many.iter().chain(last)
}

/// A copy with `change` applied to each immediate subterm, from left to right.
pub fn map_children(ast: &Ast, mut change: impl FnMut(&Ast) -> Ast) -> Ast {
    let kind = match &ast.kind {
        AstKind::Compound(name, args) => {
            AstKind::Compound(*name, args.iter().map(change).collect())
        }
        AstKind::List(items, tail) => {
            let items = items.iter().map(&mut change).collect();
            AstKind::List(items, Box::new(change(tail)))
        }
        leaf => leaf.clone(),
    };
    Ast { kind, span: ast.span }
}

/// Visits each occurrence of a variable, from left to right.
pub fn for_each_var(ast: &Ast, visit: &mut impl FnMut(VarIndex, Span)) {
    match ast.kind {
        AstKind::Var(var) => visit(var, ast.span),
        _ => children(ast).for_each(|child| for_each_var(child, visit)),
    }
}

/// The distinct variables of a term, in the order of their first occurrence.
pub fn variables(ast: &Ast) -> indexmap::IndexSet<VarIndex, rustc_hash::FxBuildHasher> {
    let mut found = indexmap::IndexSet::default();
    for_each_var(ast, &mut |var, _| {
        found.insert(var);
    });
    found
}

pub fn is_ground(ast: &Ast) -> bool {
    as_var(ast).is_none() && children(ast).all(is_ground)
}

/// Builds a compound term, or an atom if there are no arguments.
pub fn build(name: impl Into<Name>, args: Vec<Ast>, span: Span) -> Ast {
    let kind = match args.is_empty() {
        true => AstKind::Atom(name.into()),
        false => AstKind::Compound(name.into(), args.into()),
    };
    Ast { kind, span }
}

pub fn list(items: Vec<Ast>, tail: Ast, span: Span) -> Ast {
    if items.is_empty() {
        tail
    } else {
        Ast { kind: AstKind::List(items.into(), tail.into()), span }
    }
}

/// A list as the goal or head of a predicate `'.'/2`, which a module is free to define.
pub fn list_as_goal(ast: &Ast) -> Option<Ast> {
    let AstKind::List(items, tail) = &ast.kind else { return None };
    let rest = list(items[1..].to_vec(), (**tail).clone(), ast.span);
    Some(build(".", vec![items[0].clone(), rest], ast.span))
}

pub fn variable(var: VarIndex, span: Span) -> Ast {
    Ast { kind: AstKind::Var(var), span }
}

/// A variable that the text does not have, added to its sentence's names.
pub fn fresh_variable(var_names: &mut Vec<Name>, span: Span) -> Ast {
    var_names.push(Name::new("_"));
    variable(VarIndex(var_names.len() as u32 - 1), span)
}

pub fn binary(operator: &str, left: Ast, right: Ast) -> Ast {
    let span = left.span.to(right.span);
    build(operator, vec![left, right], span)
}

/// The conjunction of the goals. A long one is split in halves and not chained, so that the term
/// stays shallow.
pub fn conjunction(mut goals: Vec<Ast>, span: Span) -> Ast {
    if goals.len() < 2 {
        return goals.pop().unwrap_or_else(|| build("true", Vec::new(), span));
    }
    let later = goals.split_off(if goals.len() > 256 { goals.len() / 2 } else { 1 });
    build(",", vec![conjunction(goals, span), conjunction(later, span)], span)
}

/// The goal that `call/N` would make. A term that is not callable yet is left to `call/N`.
pub fn with_arguments(goal: &Ast, extra: Vec<Ast>) -> Ast {
    match view(goal) {
        Some((":", [module, inner])) if callable(inner).is_some() => {
            build(":", vec![module.clone(), with_arguments(inner, extra)], goal.span)
        }
        Some((name, args)) if (name, args.len()) != (":", 2) => {
            build(name, args.iter().cloned().chain(extra).collect(), goal.span)
        }
        _ => build("call", std::iter::once(goal.clone()).chain(extra).collect(), goal.span),
    }
}

/// Whether `key` is a control construct whose arguments are goals of the clause itself, such as
/// `,/2`.
pub fn is_connective(key: PredKey) -> bool {
    matches!(key.parts(), ("," | ";" | "|" | "->" | "*->", 2) | ("\\+", 1) | ("if", 3))
}

/// Whether `key` is a control construct, which no module may define or hide.
pub fn is_control_construct(key: PredKey) -> bool {
    is_connective(key) || matches!(key.parts(), ("!" | "true" | "fail", 0))
}
