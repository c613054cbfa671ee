//! Grammar rules, as the clauses that they stand for.

use super::rules::INVALID_CLAUSE;
use super::terms::{as_list, binary, build, callable, fresh_variable, list, view, with_arguments};
use crate::base::diagnostics::Diagnostic;
use crate::base::syntax::{Ast, AstKind};
use crate::base::{Name, Span};

/// The clause for `Head --> Body`.
pub fn rule(head: &Ast, body: &Ast, var_names: &mut Vec<Name>) -> Result<Ast, Diagnostic> {
    let (nonterminal, pushback) = match view(head) {
        Some((",", [nonterminal, pushback])) => (nonterminal, Some(pushback)),
        _ => (head, None),
    };
    if callable(nonterminal).is_none() {
        let message = "the head of a grammar rule must be an atom or a compound term";
        return Err(INVALID_CLAUSE.at(nonterminal.span, message));
    }
    let mut start = fresh_variable(var_names, head.span);
    let end = fresh_variable(var_names, head.span);
    let body_end = match pushback {
        Some(_) => fresh_variable(var_names, head.span),
        None => end.clone(),
    };
    // Terminals at the very start go into the head, where clauses are indexed on them.
    let (first, rest) = match view(body) {
        Some((",", [first, rest])) => (first, Some(rest)),
        _ => (body, None),
    };
    let mut goal = match (terminals(first).filter(|items| !items.is_empty()), rest) {
        (Some(items), Some(rest)) => {
            let goal = phrase(rest, &start, &body_end, var_names)?;
            start = list(items, start, first.span);
            Some(goal)
        }
        (Some(items), None) => {
            start = list(items, body_end.clone(), first.span);
            None
        }
        (None, _) => Some(phrase(body, &start, &body_end, var_names)?),
    };
    if let Some(pushback) = pushback {
        let items = terminals(pushback).ok_or_else(|| not_terminals(pushback))?;
        let restore = consume(items, &end, &body_end, pushback.span);
        goal = Some(goal.into_iter().rfold(restore, |later, first| binary(",", first, later)));
    }
    let head = with_arguments(nonterminal, vec![start, end]);
    Ok(goal.into_iter().fold(head, |head, goal| binary(":-", head, goal)))
}

/// The goal that holds when `body` takes the list `start` to the list `end`.
pub fn phrase(
    body: &Ast,
    start: &Ast,
    end: &Ast,
    var_names: &mut Vec<Name>,
) -> Result<Ast, Diagnostic> {
    let span = body.span;
    let in_place = |goal: Ast| build(",", vec![goal, consume(Vec::new(), start, end, span)], span);
    if let Some(items) = terminals(body) {
        return Ok(consume(items, start, end, span));
    }
    Ok(match view(body) {
        Some((operator @ ("," | "->" | "*->"), [first, second])) => {
            let middle = fresh_variable(var_names, span);
            let first = phrase(first, start, &middle, var_names)?;
            build(operator, vec![first, phrase(second, &middle, end, var_names)?], span)
        }
        Some((";" | "|", [left, right])) => {
            let left = phrase(left, start, end, var_names)?;
            build(";", vec![left, phrase(right, start, end, var_names)?], span)
        }
        Some(("if", [condition, then, otherwise])) => {
            let middle = fresh_variable(var_names, span);
            let condition = phrase(condition, start, &middle, var_names)?;
            let then = phrase(then, &middle, end, var_names)?;
            build("if", vec![condition, then, phrase(otherwise, start, end, var_names)?], span)
        }
        Some(("\\+", [inner])) => {
            let unused = fresh_variable(var_names, span);
            in_place(build("\\+", vec![phrase(inner, start, &unused, var_names)?], span))
        }
        Some(("{}", [goal])) => in_place(goal.clone()),
        Some(("{}", [])) => consume(Vec::new(), start, end, span),
        Some(("!", [])) => in_place(body.clone()),
        Some(_) => with_arguments(body, vec![start.clone(), end.clone()]),
        None => match body.kind {
            AstKind::Var(_) => {
                build("phrase", vec![body.clone(), start.clone(), end.clone()], span)
            }
            AstKind::List(..) => return Err(not_terminals(body)),
            _ => return Err(INVALID_CLAUSE.at(span, "a number cannot stand in a grammar rule")),
        },
    })
}

fn terminals(ast: &Ast) -> Option<Vec<Ast>> {
    let code = |c: char| Ast { kind: AstKind::Int(u32::from(c).into()), span: ast.span };
    match &ast.kind {
        AstKind::Codes(text) => Some(text.chars().map(code).collect()),
        _ => as_list(ast).map(<[Ast]>::to_vec),
    }
}

fn consume(items: Vec<Ast>, start: &Ast, end: &Ast, span: Span) -> Ast {
    build("=", vec![start.clone(), list(items, end.clone(), span)], span)
}

fn not_terminals(ast: &Ast) -> Diagnostic {
    INVALID_CLAUSE.at(ast.span, "the terminals of a grammar rule must be a proper list or a string")
}
