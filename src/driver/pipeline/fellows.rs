//! Plain files that are loaded together share their predicates. A file is compiled without knowing
//! who loads it, so only the build can tell that a name which it lacks is defined after all.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::BuiltModule;
use crate::base::diagnostics::Diagnostic;
use crate::base::{Name, reach};
use crate::front::resolve::undefined_name;

/// `loaders` gives the plain files that load a plain file, and `offered` the indicators of all
/// that one defines or loads.
pub fn drop_false_warnings(
    modules: &mut [BuiltModule],
    loaders: &FxHashMap<Name, Vec<Name>>,
    offered: impl Fn(Name) -> FxHashSet<String>,
) {
    let mut known: FxHashMap<Name, FxHashSet<String>> = FxHashMap::default();
    for module in modules {
        let Some(direct) = loaders.get(&module.id.path()) else { continue };
        if !module.outcome.diagnostics.iter().any(|found| undefined_name(found).is_some()) {
            continue;
        }
        let loaders_of = |file| loaders.get(&file).into_iter().flatten().copied();
        let above = reach(direct.iter().copied(), loaders_of);
        for &loader in &above {
            known.entry(loader).or_insert_with(|| offered(loader));
        }
        let is_defined = |found: &Diagnostic| {
            undefined_name(found)
                .is_some_and(|name| above.iter().any(|it| known[it].contains(name)))
        };
        Arc::make_mut(&mut module.outcome).diagnostics.retain(|found| !is_defined(found));
    }
}
