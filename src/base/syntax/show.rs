//! Source terms and resolved terms as text, for messages.

use super::{Ast, AstKind, Operators, TermNode, TermView, WriteOptions, write_term};
use crate::base::Name;
use crate::base::ir::{Closure, Term};
use std::marker::PhantomData;

pub fn show_ast(term: &Ast, var_names: &[Name]) -> String {
    let view = NamedView(var_names, PhantomData::<&Ast>);
    text(&view, (term, 0), Operators::standard(), &WriteOptions::SOURCE)
}

pub fn show_term(term: &Term, var_names: &[Name]) -> String {
    write_ir(term, var_names, Operators::standard(), &WriteOptions::SOURCE)
}

/// Writes a resolved term. A closure is written as its goal, and a variable that has no name as `_`
/// and its number.
pub(super) fn write_ir(
    term: &Term,
    var_names: &[Name],
    operators: &Operators,
    options: &WriteOptions,
) -> String {
    text(&NamedView(var_names, PhantomData::<&Term>), (unsealed(term), 0), operators, options)
}

fn text<V: TermView>(
    view: &V,
    term: V::Term,
    operators: &Operators,
    options: &WriteOptions,
) -> String {
    let mut out = String::new();
    if write_term(&mut out, view, term, operators, options).is_err() {
        out.push_str("...");
    }
    out
}

/// A view of source or resolved terms, with the names of their variables. Lists are flat, so each
/// term is paired with the number of list items to skip.
struct NamedView<'a, T>(&'a [Name], PhantomData<T>);

impl<T> NamedView<'_, T> {
    fn variable(&self, index: u32) -> TermNode<'_> {
        TermNode::Var(match self.0.get(index as usize) {
            Some(name) => name.as_str().into(),
            None => format!("_{index}").into(),
        })
    }
}

fn public(name: &str, arity: usize) -> TermNode<'_> {
    TermNode::Symbol { name, arity, owner: None }
}

impl<'a> TermView for NamedView<'a, &'a Ast> {
    type Term = (&'a Ast, usize);

    fn node(&self, (term, _): Self::Term) -> TermNode<'_> {
        match &term.kind {
            AstKind::Var(index) => self.variable(index.0),
            AstKind::Int(value) => TermNode::Int(value.clone()),
            AstKind::Float(value) => TermNode::Float(value.get()),
            AstKind::Atom(name) => public(name.as_str(), 0),
            AstKind::Compound(name, args) => public(name.as_str(), args.len()),
            AstKind::List(..) => public(".", 2),
            AstKind::Codes(text) | AstKind::String(text) => TermNode::Codes(text),
        }
    }

    fn arg(&self, (term, skipped): Self::Term, index: usize) -> Self::Term {
        match &term.kind {
            AstKind::Compound(_, args) => (&args[index], 0),
            AstKind::List(items, _) if index == 0 => (&items[skipped], 0),
            AstKind::List(items, _) if skipped + 1 < items.len() => (term, skipped + 1),
            AstKind::List(_, tail) => (tail, 0),
            _ => unreachable!("only compound terms have arguments"),
        }
    }
}

impl<'a> TermView for NamedView<'a, &'a Term> {
    type Term = (&'a Term, usize);

    fn node(&self, (term, _): Self::Term) -> TermNode<'_> {
        match term {
            Term::Var(var) => self.variable(var.0),
            Term::Int(value) => TermNode::Int(value.clone()),
            Term::Float(value) => TermNode::Float(value.get()),
            Term::App(symbol, args) => TermNode::Symbol {
                name: symbol.name.as_str(),
                arity: args.len(),
                owner: symbol.owner.map(|module| module.name().as_str()),
            },
            Term::List(..) => public(".", 2),
            Term::Closure(closure) => match &**closure {
                Closure::Known { callee, args } => public(callee.key().name.as_str(), args.len()),
                Closure::Computed(goal) => self.node((goal, 0)),
            },
        }
    }

    fn arg(&self, (term, skipped): Self::Term, index: usize) -> Self::Term {
        let child = match term {
            Term::App(_, args) => &args[index],
            Term::List(items, _) if index == 0 => &items[skipped],
            Term::List(items, _) if skipped + 1 < items.len() => return (term, skipped + 1),
            Term::List(_, tail) => tail,
            _ => term.children().nth(index).expect("the writer keeps within the arity"),
        };
        (unsealed(child), 0)
    }
}

fn unsealed(mut term: &Term) -> &Term {
    while let Term::Closure(closure) = term
        && let Closure::Computed(goal) = &**closure
    {
        term = goal;
    }
    term
}
