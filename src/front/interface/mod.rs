//! What a module shows to its importers.
//!
//! An [`Interface`] comes from the module's own text alone and holds no span, so most edits leave
//! it equal, and import cycles make no cycle among interfaces. [`Exports`] follows reexports.

mod binding;
mod exports;

use serde::{Deserialize, Serialize};

pub use binding::{Binding, builtin_binding, is_inline_form, own_binding};
pub use exports::{Exports, exports};

use crate::base::ir::PredKey;
use crate::base::{ModuleId, Name};
use crate::front::parse::{FileKind, ImportKind, ParsedModule};

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Interface {
    pub module: ModuleId,
    pub kind: FileKind,
    /// The exports that are known without reading another module, sorted by name and arity.
    pub exports: Vec<Binding>,
    /// The exports that it does not define, sorted. A reexport may still provide them.
    pub undefined: Vec<PredKey>,
    /// The reexports, in the order of the text.
    pub reexports: Vec<Reexport>,
    /// Whether text that was not understood, or a file that was not found, may export more.
    pub is_open: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Reexport {
    pub path: Name,
    pub only: Option<Vec<PredKey>>,
    /// Whether the reexport counts only if `path` is not a module. A plain file passes on the
    /// predicates of the plain files that it loads, but not those of a module.
    pub needs_plain_file: bool,
}

pub fn interface(parsed: &ParsedModule) -> Interface {
    let mut exports = Vec::new();
    let mut reexports = Vec::new();
    // A package or an include can add to an export list, with `:- export`.
    let mut is_open =
        parsed.gaps.is_opaque || parsed.exports.is_none() && parsed.gaps.has_lost_text;
    for import in &parsed.imports {
        let needs_plain_file = import.kind == ImportKind::Load && parsed.kind == FileKind::Plain;
        if import.kind != ImportKind::Reexport && !needs_plain_file {
            continue;
        }
        let only = import.only.as_ref().map(|list| list.iter().map(|item| item.key).collect());
        match (import.path, only) {
            (Some(path), only) => reexports.push(Reexport { path, only, needs_plain_file }),
            (None, None) => is_open = true,
            (None, Some(keys)) => exports.extend(Vec::into_iter(keys).map(Binding::late)),
        }
    }
    let mut undefined = exported_keys(parsed);
    let own: Vec<Binding> =
        undefined.iter().filter_map(|&key| exported_binding(parsed, key)).collect();
    exports.splice(..0, own);
    exports.sort_by_key(Binding::key);
    exports.dedup_by_key(|export| export.key());
    undefined.retain(|key| exports.binary_search_by_key(key, Binding::key).is_err());
    undefined.sort();
    undefined.dedup();
    Interface { module: parsed.id, kind: parsed.kind, exports, undefined, reexports, is_open }
}

fn exported_keys(parsed: &ParsedModule) -> Vec<PredKey> {
    let mut keys: Vec<PredKey> = match &parsed.exports {
        Some(listed) => listed.iter().map(|item| item.key).collect(),
        None => {
            let own = parsed.predicates.iter().filter(|(_, predicate)| !predicate.multifile);
            own.map(|(&key, _)| key).collect()
        }
    };
    // Callers add the extra arguments themselves, and so call the extended predicate directly.
    let extended = keys.iter().filter_map(|&key| own_binding(parsed, key)?.extended);
    keys.extend(extended.collect::<Vec<_>>());
    keys
}

fn exported_binding(parsed: &ParsedModule, key: PredKey) -> Option<Binding> {
    let builtin = || builtin_binding(key, parsed.id).filter(|_| parsed.id.is_standard());
    own_binding(parsed, key).or_else(builtin)
}
