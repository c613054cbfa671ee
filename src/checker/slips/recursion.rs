//! A list that a recursive clause takes apart or extends with its comma or bar in the wrong place.

use super::call_graph::own_key;
use super::rules::LIST_FOR_ELEMENT;
use super::shapes::CallInClause;
use super::traversal::items_of;
use super::{Module, NamedClause};
use crate::base::diagnostics::{Diagnostic, Edit, Mend};
use crate::base::ir::{Goal, Term};
use crate::base::syntax::{Ast, AstKind};
use crate::front::parse::terms::children;

/// The most clauses of a predicate that are searched for one that takes any list.
const MAX_CLAUSES: usize = 64;

/// Finds `[H, T]` in a head whose clause recurses on `T`, where another has `[]` or `[_|_]`.
pub fn in_head(module: &Module, named: NamedClause) -> Option<Diagnostic> {
    let (key, clause) = (named.key?, named.clause);
    let recurs_on = |index: usize, term: &Term| {
        let mut is_found = false;
        clause.body.walk(&mut |goal| {
            is_found |= matches!(goal, Goal::Call(call)
                if own_key(module.program, call.callee) == Some(key) && call.args[index] == *term);
        });
        is_found
    };
    let takes_any_list = |arg: &Term| match arg {
        Term::List(_, tail) => tail.as_var().is_some(),
        _ => *arg == Term::nil(),
    };
    let index = clause.args.iter().enumerate().position(|(index, arg)| {
        split_record(arg).is_some_and(|(first, last)| {
            recurs_on(index, last)
                && !first.iter().any(|item| recurs_on(index, item))
                && module
                    .clauses_of(key)
                    .take(MAX_CLAUSES)
                    .any(|other| takes_any_list(&other.clause.args[index]))
        })
    })?;
    let head = module.text.term(clause.span, key.name, key.arity)?;
    comma_for_bar(module, children(head).nth(index)?)
}

/// Finds an accumulator that a recursive call passes on as `[X, Acc]` or `[Acc|X]`.
pub fn in_call(module: &Module, named: NamedClause, at: &CallInClause) -> Option<Diagnostic> {
    own_key(module.program, at.call.callee).filter(|&key| named.key == Some(key))?;
    let pairs = named.clause.args.iter().zip(&at.call.args).enumerate();
    pairs.filter(|(_, (old, _))| old.as_var().is_some()).find_map(|(index, (old, new))| {
        let written = || module.text.arguments(at.call)?.get(index);
        match new {
            _ if !at.around(old).is_list() => None,
            _ if split_record(new).is_some_and(|(_, last)| last == old) => {
                comma_for_bar(module, written()?)
            }
            Term::List(items, tail)
                if matches!(&**items, [only] if only == old)
                    && tail.as_var().is_some()
                    && !at.around(tail).is_list() =>
            {
                reversed_cell(module, written()?)
            }
            _ => None,
        }
    })
}

/// The first elements and the last of a list such as `[H, T]`, which ends in a variable. One such
/// as `[not, X]` is taken for a tagged record.
fn split_record(term: &Term) -> Option<(&[Term], &Term)> {
    let [first @ .., last @ Term::Var(_)] = items_of(term)? else { return None };
    let has_data = first.iter().any(|it| it.as_var().is_some() || it.children().next().is_some());
    has_data.then_some((first, last))
}

fn comma_for_bar(module: &Module, list: &Ast) -> Option<Diagnostic> {
    let AstKind::List(items, _) = &list.kind else { return None };
    let [.., before, last] = &**items else { return None };
    let comma = module.text.word_between(before.span, last.span, ",")?;
    let name = module.text.at(last.span);
    let message =
        format!("`{name}` is an element here, but the clause uses it as the rest of the list");
    let mend = Mend::suggested("Replace `,` with `|`", vec![Edit::replace(comma, "|")]);
    let help = "write `|` before the rest of a list";
    Some(LIST_FOR_ELEMENT.at(list.span, message).with_help(help).with_mend(mend))
}

fn reversed_cell(module: &Module, list: &Ast) -> Option<Diagnostic> {
    let AstKind::List(items, tail) = &list.kind else { return None };
    let (first, second) = (items.first()?.span, tail.span);
    let (rest, element) = (module.text.at(first), module.text.at(second));
    let message = format!("`{rest}` is the list so far, but here it is an element");
    let edits = vec![Edit::replace(first, element), Edit::replace(second, rest)];
    let slip = LIST_FOR_ELEMENT.at(list.span, message);
    let slip = slip.with_help(format!("the element comes first: `[{element}|{rest}]`"));
    Some(slip.with_mend(Mend::suggested("Swap the element and the list", edits)))
}
