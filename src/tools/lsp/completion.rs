//! Completion of the predicates that a module can name.

use lsp_types::{CompletionItem, CompletionItemKind, CompletionParams};

use super::replica::Replica;
use crate::base::Name;
use crate::base::ir::Callee;
use crate::base::syntax::quote_atom;

/// All the predicates that a module can name, the nearest first. The editor narrows the list as the
/// user types.
pub fn visible_predicates(
    replica: &mut Replica,
    file: Name,
    _: CompletionParams,
) -> Option<Vec<CompletionItem>> {
    let visible = replica.workspace.inspect(replica.module_of(file)).scope().visible();
    let callees = visible.iter().map(|binding| binding.callee);
    let words =
        callees.filter(|callee| callee.key().name.as_str().starts_with(char::is_alphabetic));
    let items = words.enumerate().map(|(rank, callee)| {
        let key = callee.key();
        CompletionItem {
            label: key.to_string(),
            kind: Some(CompletionItemKind::FUNCTION),
            detail: Some(match callee {
                Callee::Defined(id) => id.module.name().to_string(),
                Callee::Multifile(_) => "multifile".into(),
                Callee::Builtin(_) => "built-in".into(),
                Callee::Late(_) => "not found".into(),
            }),
            sort_text: Some(format!("{rank:06}")),
            filter_text: Some(key.name.to_string()),
            insert_text: Some(quote_atom(key.name.as_str()).into_owned()),
            ..CompletionItem::default()
        }
    });
    Some(items.collect())
}
