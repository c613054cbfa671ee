//! The names that modules, entries and hidden functors have on the target.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::ENTRIES;
use super::target::{Target, TargetSystem, underscored};
use crate::base::ir::{Callee, Clause, Entry, PredId, PredKey, Symbol};
use crate::base::object::{Object, Predicate};
use crate::base::{ModuleId, Name};

pub struct TargetNames<'a> {
    target: Target,
    pub objects: FxHashMap<ModuleId, &'a Object>,
    pub plain_files: Vec<&'a Object>,
    /// The names that the program asserts, and so does not mean an everyday predicate by.
    pub asserted: std::collections::BTreeSet<PredKey>,
    predicates: FxHashMap<PredId, &'a Predicate>,
    exports: FxHashMap<(ModuleId, PredKey), Callee>,
    modules: FxHashMap<ModuleId, Name>,
    /// For each multifile predicate, the modules that check its calls.
    checking_modules: FxHashMap<PredKey, Vec<ModuleId>>,
    /// For each entry, the entry that is emitted for it, and that one's name. Entries with equal
    /// wrappers share one predicate.
    entries: FxHashMap<(PredId, Entry), (Entry, Name)>,
    taken: FxHashSet<(ModuleId, PredKey)>,
}

impl<'a> TargetNames<'a> {
    pub fn new(objects: &'a [Arc<Object>], system: &TargetSystem) -> TargetNames<'a> {
        let mut names = TargetNames {
            target: system.target,
            objects: objects.iter().map(|object| (object.linkage.module, &**object)).collect(),
            plain_files: objects
                .iter()
                .map(|it| &**it)
                .filter(|it| it.linkage.is_plain_file)
                .collect(),
            asserted: super::computed::asserted_keys(objects),
            predicates: FxHashMap::default(),
            exports: FxHashMap::default(),
            modules: module_names(objects, system),
            checking_modules: FxHashMap::default(),
            entries: FxHashMap::default(),
            taken: FxHashSet::default(),
        };
        for object in objects {
            let module = object.linkage.module;
            let exports: FxHashSet<&Callee> = object.linkage.exports.iter().collect();
            names.exports.extend(exports.iter().map(|&&callee| ((module, callee.key()), callee)));
            names.taken.extend(object.predicates.iter().map(|it| (module, it.key)));
            for predicate in &object.predicates {
                let id = PredId { module, key: predicate.key };
                names.predicates.insert(id, predicate);
                if predicate.traits.multifile && wrapper(predicate, Entry::Outer).is_some() {
                    names.checking_modules.entry(id.key).or_default().push(module);
                }
                names.name_entries(id, predicate, exports.contains(&Callee::Defined(id)), system);
            }
        }
        names
    }

    /// Names each entry of a predicate. The predicate's own name goes to the entry that code
    /// written by hand should call, and the others get a suffix, as in `insert__body`.
    fn name_entries(
        &mut self,
        id: PredId,
        predicate: &Predicate,
        is_exported: bool,
        system: &TargetSystem,
    ) {
        let main_entry = match is_exported {
            _ if predicate.traits.dynamic || predicate.traits.multifile => Entry::Body,
            true => Entry::Outer,
            false => Entry::Inner,
        };
        for entry in [main_entry, Entry::Body, Entry::Inner].into_iter().chain(ENTRIES) {
            let is_alike = |other: &Entry| wrapper(predicate, *other) == wrapper(predicate, entry);
            let named =
                ENTRIES.into_iter().filter(is_alike).find_map(|it| self.entries.get(&(id, it)));
            let chosen = match named {
                Some(&named) => named,
                None => {
                    let name = match system.definable(id.key) {
                        _ if entry == main_entry && predicate.traits.multifile => {
                            system.multifile_name(id.key)
                        }
                        name if entry == main_entry && name == id.key.name => name,
                        name if entry == main_entry => {
                            self.unused(id.module, name.as_str(), id.key.arity)
                        }
                        _ => self.unused(id.module, &suffixed(id.key.name, entry), id.key.arity),
                    };
                    self.taken.insert((id.module, PredKey { name, ..id.key }));
                    (if wrapper(predicate, entry).is_some() { entry } else { Entry::Body }, name)
                }
            };
            self.entries.insert((id, entry), chosen);
        }
    }

    /// `wanted`, with as many underscores as it takes to name no predicate of the module.
    pub fn unused(&self, module: ModuleId, wanted: &str, arity: u32) -> Name {
        let mut candidates =
            (0..).map(|count| Name::new(&format!("{wanted}{}", "_".repeat(count))));
        let is_free = |&name: &Name| !self.taken.contains(&(module, PredKey { name, arity }));
        candidates.find(is_free).expect("a module has finitely many names")
    }

    pub fn predicate(&self, id: PredId) -> Option<&'a Predicate> {
        self.predicates.get(&id).copied()
    }

    pub fn export(&self, module: ModuleId, key: PredKey) -> Option<Callee> {
        self.exports.get(&(module, key)).copied()
    }

    pub fn entry(&self, id: PredId, entry: Entry) -> Option<(Entry, Name)> {
        self.entries.get(&(id, entry)).copied()
    }

    /// Where a call really goes. A call of a multifile predicate passes through the wrapper of each
    /// module that has one, in turn, and then reaches the clauses. Any other call stays as it is.
    pub fn next_wrapper(&self, callee: Callee, entry: Entry) -> (Callee, Entry) {
        let key = callee.key();
        let mut checking_modules = self.checking_modules.get(&key).into_iter().flatten();
        match (callee, entry) {
            (Callee::Multifile(_), Entry::Outer) => {}
            (Callee::Defined(id), Entry::Body) if checking_modules.any(|&it| it == id.module) => {}
            _ => return (callee, entry),
        }
        match checking_modules.next() {
            Some(&module) => (Callee::Defined(PredId { module, key }), Entry::Outer),
            None => (Callee::Multifile(key), Entry::Body),
        }
    }

    pub fn module(&self, id: ModuleId) -> Name {
        self.modules.get(&id).copied().unwrap_or(id.name())
    }

    /// The target's symbol for one of ours. A hidden functor becomes `'module:name'`, which
    /// `write/1` prints as our engine does. A functor that the target lacks gets an underscore.
    pub fn symbol(&self, symbol: Symbol) -> Symbol {
        let name = match symbol.owner {
            Some(owner) => Name::new(&format!("{}:{}", self.module(owner), symbol.name)),
            None if self.target.can_represent(symbol) => symbol.name,
            None => underscored(symbol.name),
        };
        Symbol { name, owner: None, ..symbol }
    }
}

pub fn wrapper(predicate: &Predicate, entry: Entry) -> Option<&Clause> {
    predicate.wrappers.iter().find(|(listed, _)| *listed == entry).map(|(_, clause)| clause)
}

fn suffixed(name: Name, entry: Entry) -> String {
    let suffix = match entry {
        Entry::Outer => "outer",
        Entry::OuterProved => "outer_proved",
        Entry::Inner => "inner",
        Entry::InnerProved => "inner_proved",
        Entry::Body => "body",
    };
    format!("{name}__{suffix}")
}

/// The name of each module on the target. Module names are global on both targets, and are also the
/// names of the files. A user's module keeps its name, unless another has it too: then it is named
/// after its path.
fn module_names(objects: &[Arc<Object>], system: &TargetSystem) -> FxHashMap<ModuleId, Name> {
    let own_name = |object: &Object| {
        let id = object.linkage.module;
        let file = id.path().as_str().rsplit('/').next().unwrap_or_default();
        match file.strip_suffix(".pl") {
            _ if id.is_standard() => format!("ciaobuild_{}", id.name()),
            stem if object.linkage.is_plain_file => stem.unwrap_or(file).to_owned(),
            _ => id.name().to_string(),
        }
    };
    let mut uses = FxHashMap::<String, usize>::default();
    objects.iter().for_each(|object| *uses.entry(own_name(object)).or_default() += 1);
    let mut sorted: Vec<&Arc<Object>> = objects.iter().collect();
    sorted.sort_by_key(|object| object.linkage.module.path());

    let mut taken = FxHashSet::default();
    let named = sorted.into_iter().map(|object| {
        let (id, own) = (object.linkage.module, own_name(object));
        let path = id.path().as_str().trim_start_matches(['.', '/']).trim_end_matches(".pl");
        let wanted = if uses[&own] > 1 && !id.is_standard() { path } else { &own };
        let mut name = wanted.replace(|c: char| !c.is_alphanumeric(), "_");
        // Asked for the file `a`, Ciao loads `a_opt.pl` if there is one.
        let hides_another = system.target == Target::Ciao
            && name.strip_suffix("_opt").is_some_and(|other| uses.contains_key(other));
        if hides_another || name.is_empty() {
            name.push('_');
        }
        // Some file systems ignore case.
        while system.has_module(Name::new(&name)) || !taken.insert(name.to_lowercase()) {
            name.push('_');
        }
        (id, Name::new(&name))
    });
    named.collect()
}
