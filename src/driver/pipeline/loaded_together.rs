//! Plain files that are loaded together share their predicates. A file is compiled without knowing
//! who loads it, so only the build can tell that a name which it lacks is defined after all.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::BuiltModule;
use crate::base::diagnostics::{Diagnostic, Missing};
use crate::base::ir::PredKey;
use crate::base::{Name, reach};

/// Drops each warning of an undefined predicate that a loader of the file provides.
///
/// `loaders` gives the plain files that load a plain file. `offered` gives the predicates that a
/// plain file defines or loads.
pub fn drop_false_warnings(
    modules: &mut [BuiltModule],
    loaders: &FxHashMap<Name, Vec<Name>>,
    offered: impl Fn(Name) -> FxHashSet<PredKey>,
) {
    let mut known: FxHashMap<Name, FxHashSet<PredKey>> = FxHashMap::default();
    for module in modules {
        let Some(direct) = loaders.get(&module.id.path()) else { continue };
        if !module.result.diagnostics.iter().any(|found| missing_predicate(found).is_some()) {
            continue;
        }
        let loaders_of = |file| loaders.get(&file).into_iter().flatten().copied();
        let above = reach(direct.iter().copied(), loaders_of);
        for &loader in &above {
            known.entry(loader).or_insert_with(|| offered(loader));
        }
        let is_defined = |found: &Diagnostic| {
            missing_predicate(found)
                .is_some_and(|key| above.iter().any(|it| known[it].contains(&key)))
        };
        Arc::make_mut(&mut module.result).diagnostics.retain(|found| !is_defined(found));
    }
}

fn missing_predicate(diagnostic: &Diagnostic) -> Option<PredKey> {
    match diagnostic.missing? {
        Missing::Predicate(key) => Some(key),
        Missing::OwnFile | Missing::Dependency => None,
    }
}
