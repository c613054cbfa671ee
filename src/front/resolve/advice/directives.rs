//! The mends for what a directive lists in vain, and for a name with two meanings.

use super::edits::insert_directive;
use super::spelling::closest;
use crate::base::diagnostics::{Diagnostic, Edit, Mend};
use crate::base::ir::PredKey;
use crate::base::syntax::{Ast, Operators, indicator_text, quote_atom, remove_item};
use crate::base::{Name, Span};
use crate::front::parse::terms::{children, key_of};
use crate::front::parse::{Indicator, ParsedModule};

/// Adds the mends for an item that names none of the `known` ones: to write the one that was likely
/// meant, and to remove it.
pub fn with_item_mends(
    mut diagnostic: Diagnostic,
    parsed: &ParsedModule,
    item: Indicator,
    known: impl Iterator<Item = PredKey>,
) -> Diagnostic {
    if let Some(meant) = closest(item.key, known) {
        let edit = Edit::replace(item.span, indicator_text(meant, Operators::standard()));
        diagnostic =
            diagnostic.with_suggestion(format!("Replace `{}` with `{meant}`", item.key), [edit]);
    }
    let removal = remove_item(parsed.text_around(item.span), item.span).unwrap_or_default();
    diagnostic.with_suggestion(format!("Remove `{}`", item.key), removal)
}

/// The functors in the arguments of the module's heads and goals, less the names of its predicates.
pub fn functors_in_terms(parsed: &ParsedModule) -> Vec<PredKey> {
    fn add(ast: &Ast, found: &mut Vec<PredKey>) {
        found.extend(key_of(ast));
        children(ast).for_each(|child| add(child, found));
    }
    let mut found = Vec::new();
    for clause in parsed.predicates.values().flat_map(|it| &it.clauses) {
        let parts = std::iter::once(&clause.head).chain(clause.body.as_deref());
        parts.flat_map(children).for_each(|ast| add(ast, &mut found));
    }
    found.retain(|key| {
        !parsed.predicates.contains_key(key) && parsed.hidden.iter().all(|it| it.key != *key)
    });
    found
}

/// Adds the mends for a goal that could also mean the predicate of the module `other`: to call that
/// one, or to declare that it is not meant.
pub fn with_clash_mends(
    diagnostic: Diagnostic,
    parsed: &ParsedModule,
    key: PredKey,
    other: Name,
) -> Diagnostic {
    let goal = diagnostic.span;
    // A qualifier would take only the left operand of an operator.
    if !parsed.text_around(goal)[goal.start as usize..].starts_with(&*quote_atom(key.name.as_str()))
    {
        return diagnostic;
    }
    let qualifier = format!("{}:", quote_atom(other.as_str()));
    let title = format!("Call `{qualifier}{key}`");
    let mut diagnostic = diagnostic
        .with_suggestion(title, [Edit::replace(Span { end: goal.start, ..goal }, qualifier)]);
    let directive = format!(":- redefining({}).", indicator_text(key, Operators::standard()));
    let declaration = insert_directive(parsed, &directive);
    diagnostic
        .mends
        .extend(declaration.map(|edit| Mend::safe(format!("Add `{directive}`"), vec![edit])));
    diagnostic
}
