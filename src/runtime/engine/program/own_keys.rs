//! The predicates that a module has of its own, for `current_predicate/1` and its kin.

use std::cell::OnceCell;

use indexmap::IndexSet;
use rustc_hash::FxHashMap;

use super::{ModuleIndex, ProcedureId, Program};
use crate::base::ir::PredKey;

/// A predicate, with the module that has it.
type HomeAndKey = (ModuleIndex, PredKey);
type KeysByName = FxHashMap<&'static str, Vec<HomeAndKey>>;

/// The predicates of all modules. The names are texts, so that asking for one does not intern it.
#[derive(Default)]
pub struct PredicateDirectory {
    written_by_name: OnceCell<KeysByName>,
    asserted: Vec<HomeAndKey>,
    asserted_by_name: KeysByName,
}

impl Program {
    /// Makes a procedure without a definition into a dynamic predicate of `home`.
    pub fn make_dynamic(&mut self, id: ProcedureId, home: ModuleIndex) {
        if !std::mem::replace(&mut self[id].is_dynamic, true) {
            let (key, directory) = (self[id].callee.key(), &mut self.directory);
            directory.asserted.push((home, key));
            directory.asserted_by_name.entry(key.name.as_str()).or_default().push((home, key));
        }
    }

    /// The module's own predicates, or only those with this name: first those of its text, then
    /// those that it has asserted. Plain files share theirs.
    pub fn own_keys(&self, module: ModuleIndex, name: Option<&str>) -> Vec<PredKey> {
        let is_plain = |module| self.linkage(module).is_plain_file;
        let is_home = |&home: &ModuleIndex| home == module || (is_plain(home) && is_plain(module));
        let directory = &self.directory;
        let found: Vec<HomeAndKey> = match name {
            Some(name) => {
                let written = directory.written_by_name.get_or_init(|| self.written_by_name());
                let lists = [written, &directory.asserted_by_name].map(|keys| keys.get(name));
                lists.into_iter().flatten().flatten().copied().collect()
            }
            None => {
                let written = self.all().filter(is_home).flat_map(|home| self.written_keys(home));
                written.chain(directory.asserted.iter().copied()).collect()
            }
        };
        let keys = found.into_iter().filter(|(home, _)| is_home(home)).map(|(_, key)| key);
        keys.collect::<IndexSet<_>>().into_iter().collect()
    }

    fn written_keys(&self, home: ModuleIndex) -> impl Iterator<Item = HomeAndKey> {
        let predicates = self.object(home).predicates.iter();
        predicates.filter(|it| !it.traits.auxiliary).map(move |it| (home, it.key))
    }

    fn written_by_name(&self) -> KeysByName {
        let mut by_name = KeysByName::default();
        for (home, key) in self.all().flat_map(|home| self.written_keys(home)) {
            by_name.entry(key.name.as_str()).or_default().push((home, key));
        }
        by_name
    }
}
