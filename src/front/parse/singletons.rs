//! Variables that occur only once in their clause.

use super::rules::SINGLETON_VARIABLE;
use super::terms::for_each_var;
use crate::base::diagnostics::{Diagnostic, Edit, Mend};
use crate::base::syntax::Sentence;
use crate::base::{Name, Span};

/// In a clause with more variables, no singleton is compared with the others.
const MAX_COMPARED: usize = 200;

pub(super) fn singletons(sentence: &Sentence) -> Vec<Diagnostic> {
    let names = &sentence.var_names;
    let mut uses = vec![(0u32, Span::default()); names.len()];
    for_each_var(&sentence.term, &mut |var, span| {
        let (count, last) = &mut uses[var.0 as usize];
        (*count, *last) = (*count + 1, span);
    });
    let is_singleton =
        |(name, (count, _)): &(&Name, (u32, Span))| *count == 1 && !name.as_str().starts_with('_');
    let found = names.iter().zip(uses).filter(is_singleton);
    found.map(|(name, (_, span))| diagnostic(name.as_str(), span, names)).collect()
}

fn diagnostic(name: &str, span: Span, names: &[Name]) -> Diagnostic {
    let others = Some(names).filter(|names| names.len() <= MAX_COMPARED);
    let mut marked = format!("_{name}");
    // A name that the clause has already would make one variable of two.
    if others.is_none_or(|others| others.iter().any(|other| *other == marked.as_str())) {
        marked.truncate(1);
    }
    let meant = others.into_iter().flatten().find(|other| is_misspelling(name, other.as_str()));
    let replace =
        |new: &str| (format!("Replace `{name}` with `{new}`"), vec![Edit::replace(span, new)]);
    let mut diagnostic =
        SINGLETON_VARIABLE.at(span, format!("`{name}` occurs only once in this clause"));
    if let Some((title, edits)) = meant.map(|meant| replace(meant.as_str())) {
        diagnostic = diagnostic.with_mend(Mend::suggested(title, edits));
    }
    let (title, edits) = replace(&marked);
    diagnostic
        .with_help(format!("if that is meant, write `{marked}`"))
        .with_mend(Mend::safe(title, edits))
}

/// Whether two names look like one name, once mistyped. Pairs such as `Acc0` and `Acc1`, `Item` and
/// `Items`, or `MinX` and `MinY` are usually meant.
fn is_misspelling(name: &str, other: &str) -> bool {
    fn stem(name: &str) -> &str {
        name.trim_end_matches(|c: char| c.is_ascii_digit() || c.is_uppercase())
            .trim_end_matches('s')
    }
    let is_near = || name.len().max(other.len()) >= 4 && strsim::osa_distance(name, other) == 1;
    let is_comparable = name != other && !other.starts_with('_') && name.len() <= 100;
    is_comparable && (name.eq_ignore_ascii_case(other) || stem(name) != stem(other) && is_near())
}
