//! A module's exports, including those that it reexports.

use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashSet};
use serde::{Deserialize, Serialize};

use super::{Binding, Interface};
use crate::base::ir::PredKey;
use crate::base::{ModuleId, Name};
use crate::front::parse::FileKind;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Exports {
    pub module: ModuleId,
    pub kind: FileKind,
    /// The exported predicates, in an order that is the same in every run.
    pub bindings: IndexMap<PredKey, Binding, FxBuildHasher>,
    /// Whether text that was not understood, or a file that was not found, may export more.
    pub is_open: bool,
    /// The modules, among this one and those that it reexports, whose exports are not all known.
    pub open_modules: Vec<Name>,
}

/// Collects the exports of the module at `path`, following reexports, which may form cycles. The
/// module's own export wins over a reexport, a later reexport over an earlier one, and any
/// other predicate over an everyday one.
pub fn exports(path: Name, interface_of: &dyn Fn(Name) -> Arc<Interface>) -> Exports {
    let root = interface_of(path);
    let mut found = Exports {
        module: root.module,
        kind: root.kind,
        bindings: IndexMap::default(),
        is_open: false,
        open_modules: Vec::new(),
    };
    // Each step asks a module for one name, or for all.
    let mut pending: Vec<(Arc<Interface>, Option<PredKey>)> = vec![(root, None)];
    let mut seen = FxHashSet::default();
    let mut undefined = Vec::new();
    let mut presumed = Vec::new();
    while let Some((interface, wanted)) = pending.pop() {
        if !seen.insert((interface.module, wanted)) {
            continue;
        }
        let own = interface.exports.iter();
        for binding in own.filter(|binding| wanted.is_none_or(|key| key == binding.key())) {
            let chosen = found.bindings.entry(binding.key()).or_insert_with(|| binding.clone());
            if chosen.callee.is_everyday() && !binding.callee.is_everyday() {
                *chosen = binding.clone();
            }
        }
        let listed =
            interface.undefined.iter().filter(|&&key| wanted.is_none_or(|wanted| wanted == key));
        undefined.extend(listed.map(|&key| Binding::defined(interface.module, key)));
        if interface.is_open {
            // A reexport with a list passes on no names but those listed.
            found.is_open |= wanted.is_none();
            presumed.extend(wanted.map(Binding::late));
            if !found.open_modules.contains(&interface.module.name()) {
                found.open_modules.push(interface.module.name());
            }
        }
        for reexport in &interface.reexports {
            let next = interface_of(reexport.path);
            if reexport.needs_plain_file && next.kind == FileKind::Module {
                continue;
            }
            match &reexport.only {
                None => pending.push((next, wanted)),
                Some(keys) => {
                    let keys =
                        keys.iter().filter(|&&key| wanted.is_none_or(|wanted| wanted == key));
                    pending.extend(keys.map(|&key| (next.clone(), Some(key))));
                }
            }
        }
    }
    // Undefined exports get a placeholder. The module furthest along the reexports comes first, so
    // that one which lists a name and also reexports it passes on the other's placeholder.
    for binding in undefined.into_iter().rev().chain(presumed) {
        found.bindings.entry(binding.key()).or_insert(binding);
    }
    found
}
