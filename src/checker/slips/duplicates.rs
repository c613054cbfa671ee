//! A clause that repeats an earlier one of its predicate.

use std::hash::{Hash, Hasher};
use std::mem::discriminant;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use super::Module;
use super::rules::DUPLICATE_CLAUSE;
use crate::base::Span;
use crate::base::diagnostics::{Diagnostic, Edit, Mend};
use crate::base::syntax::{Ast, AstKind};
use crate::front::parse::ClauseText;
use crate::front::parse::terms::children;

/// A predicate with more duplicates than this is a table of observations, in which they count.
const MAX_DUPLICATES: usize = 8;

pub fn find(module: &Module, slips: &mut Vec<Diagnostic>) {
    // A dynamic predicate is a bag of data, in which a fact may well count twice.
    for (key, predicate) in module.parsed.predicates.iter().filter(|(_, it)| !it.dynamic) {
        let mut copies: IndexMap<Variant, SmallVec<[Span; 2]>, FxBuildHasher> = IndexMap::default();
        for clause in predicate.clauses.iter().filter(|it| !is_repeater(it)) {
            let heads = copies.entry(Variant(clause)).or_default();
            // Functional notation makes several clauses of one text.
            if heads.last() != Some(&clause.head.span) {
                heads.push(clause.head.span);
            }
        }
        if copies.values().map(|heads| heads.len() - 1).sum::<usize>() > MAX_DUPLICATES {
            continue;
        }
        // Nobody writes a clause three times by accident.
        for [first, second] in copies.into_values().filter_map(|heads| heads.into_inner().ok()) {
            let message = format!("this clause of `{key}` repeats an earlier one");
            let mut slip = DUPLICATE_CLAUSE
                .at(second, message)
                .with_related(first, "the same clause")
                .with_help("delete it, or change it into the case that it was meant for");
            let deletion = module.text.whole_clause(second).map(|it| vec![Edit::replace(it, "")]);
            slip.mends.extend(deletion.map(|edits| Mend::suggested("Delete the clause", edits)));
            slips.push(slip);
        }
    }
}

/// Whether the clause is a fact such as `twice.`, which is repeated to succeed several times.
fn is_repeater(clause: &ClauseText) -> bool {
    clause.body.is_none() && matches!(clause.head.kind, AstKind::Atom(_))
}

/// A clause, compared without its spans and the names of its variables.
struct Variant<'a>(&'a ClauseText);

impl PartialEq for Variant<'_> {
    fn eq(&self, Variant(other): &Variant) -> bool {
        is_variant(&self.0.head, &other.head)
            && match (&self.0.body, &other.body) {
                (Some(one), Some(other)) => is_variant(one, other),
                (one, other) => one.is_none() && other.is_none(),
            }
    }
}

impl Eq for Variant<'_> {}

impl Hash for Variant<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        hash_term(&self.0.head, state);
        self.0.body.iter().for_each(|body| hash_term(body, state));
    }
}

/// Variables are numbered by first occurrence, so variants have the same numbers.
fn is_variant(one: &Ast, other: &Ast) -> bool {
    let is_alike = match (&one.kind, &other.kind) {
        (AstKind::Compound(f, xs), AstKind::Compound(g, ys)) => f == g && xs.len() == ys.len(),
        (AstKind::List(xs, _), AstKind::List(ys, _)) => xs.len() == ys.len(),
        (one, other) => return one == other,
    };
    is_alike && children(one).zip(children(other)).all(|(x, y)| is_variant(x, y))
}

fn hash_term(ast: &Ast, state: &mut impl Hasher) {
    discriminant(&ast.kind).hash(state);
    match &ast.kind {
        AstKind::Var(var) => var.hash(state),
        AstKind::Int(value) => value.hash(state),
        AstKind::Float(value) => value.hash(state),
        AstKind::Atom(name) | AstKind::Compound(name, _) => name.hash(state),
        AstKind::Codes(text) | AstKind::String(text) => text.hash(state),
        AstKind::List(items, _) => items.len().hash(state),
    }
    children(ast).for_each(|child| hash_term(child, state));
}
