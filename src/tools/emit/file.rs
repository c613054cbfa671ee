//! A translated module as a file: its declaration, imports, directives and predicates.

use std::collections::{BTreeMap, BTreeSet};

use indexmap::IndexMap;

use super::ENTRIES;
use super::clauses::{TargetClause, TargetGoal, indicator, key_of};
use super::layout::Layout;
use super::target::{RUNTIME, Target};
use super::unit::Unit;
use crate::base::ir::{Callee, Entry, MetaArg, PredId, PredKey, Term};
use crate::base::object::Predicate;
use crate::base::{ModuleId, Name};

/// The first words of every emitted file. Only a file that has them may be replaced.
pub const HEADER_PREFIX: &str = "% Written by ciaobuild";

/// Predicates, by the target's name of their module.
type Predicates = BTreeMap<Name, BTreeSet<PredKey>>;

pub fn texts(units: &IndexMap<ModuleId, Unit<'_>>) -> Vec<(String, String)> {
    let units: Vec<(&Unit<'_>, Predicates)> = (units.values())
        .filter(|unit| !unit.id().is_standard() || !unit.entries.is_empty())
        .map(|unit| (unit, imports(unit)))
        .collect();
    let mut wanted = Predicates::new();
    for (module, keys) in units.iter().flat_map(|(_, imports)| imports) {
        wanted.entry(*module).or_default().extend(keys);
    }
    let loaded: BTreeSet<Name> = units
        .iter()
        .flat_map(|(unit, imports)| loaded_modules(unit, imports).into_keys())
        .collect();
    let texts = units.iter().map(|(unit, imports)| {
        let name = unit.name();
        let file =
            if loaded.contains(&name) { loaded_file(unit.system.target, name) } else { name };
        let wanted = wanted.remove(&name).unwrap_or_default();
        (format!("{file}.pl"), text(unit, imports, wanted))
    });
    texts.collect()
}

/// The file, without `.pl`, of a module that another one loads. SWI-Prolog cannot open a file whose
/// name the locale lacks, so there `año` is in `a-f1-o.pl`. No module's name has a hyphen.
fn loaded_file(target: Target, module: Name) -> Name {
    let spell = |c: char| match target {
        Target::Swi if !c.is_ascii() => format!("-{:x}-", u32::from(c)),
        _ => c.to_string(),
    };
    Name::new(&module.as_str().chars().map(spell).collect::<String>())
}

/// The modules that a module loads, with what it calls in each. Imports keep the order of the
/// source, which is the order of their initialization.
fn loaded_modules(unit: &Unit<'_>, imports: &Predicates) -> IndexMap<Name, BTreeSet<PredKey>> {
    let written = unit.object.linkage.imports.iter().filter(|import| !import.module.is_standard());
    let written = written.map(|import| unit.names.module(import.module));
    // The run-time module sets the encoding of streams, before any initialization goal uses them.
    let runtime = (unit.system.target == Target::Swi).then(|| Name::new(RUNTIME));
    let modules = runtime.into_iter().chain(written);
    modules.map(|module| (module, BTreeSet::new())).chain(imports.clone()).collect()
}

fn rules<'a>(unit: &'a Unit<'_>) -> impl Iterator<Item = &'a TargetClause> {
    let groups = unit.entries.values().chain(unit.types.values());
    groups.flatten().chain(unit.builtin_proxies.values()).chain(&unit.initialization)
}

/// The predicates that a module calls in each other module. A module that it only has to load has
/// an empty set.
fn imports(unit: &Unit<'_>) -> Predicates {
    let mut imports: Predicates = unit.referenced.iter().map(|&it| (it, BTreeSet::new())).collect();
    let mut note = |code: &TargetGoal| {
        if let TargetGoal::Call(module, goal) = code {
            imports.entry(*module).or_default().insert(key_of(goal));
        }
    };
    unit.possible_calls.iter().for_each(&mut note);
    for rule in rules(unit).chain(&unit.computed_goals) {
        rule.body.walk(&mut |code| {
            note(if let TargetGoal::MetaCall(callee, _) = code { callee } else { code })
        });
    }
    imports.remove(&unit.name());
    imports.remove(&unit.system.target.multifile_module());
    imports
}

fn text(unit: &Unit<'_>, imports: &Predicates, wanted: BTreeSet<PredKey>) -> String {
    let defined: BTreeSet<PredKey> =
        rules(unit).map(|rule| key_of(&rule.head)).chain(stored(unit)).collect();
    let reexports = exports(unit, |id| id.module != unit.id());
    let is_ambiguous = |module: Name, key: PredKey| {
        let mut others = imports.iter().chain(&reexports).filter(|(other, _)| **other != module);
        module != unit.name()
            && (defined.contains(&key) || others.any(|(_, keys)| keys.contains(&key)))
    };
    let layout = Layout { system: unit.system, needs_qualifier: &is_ambiguous };
    let mut file = FileWriter { unit, layout, out: String::new() };

    let mut own =
        exports(unit, |id| id.module == unit.id()).remove(&unit.name()).unwrap_or_default();
    own.extend(wanted);
    file.declaration(&own);
    for (module, mut keys) in loaded_modules(unit, imports) {
        // Ciao qualifies only what it has imported, and SWI-Prolog cannot import a name twice.
        keys.retain(|&key| unit.system.target == Target::Ciao || !is_ambiguous(module, key));
        file.import("use_module", module, &keys);
    }
    reexports.iter().for_each(|(module, keys)| file.import("reexport", *module, keys));
    file.predicates();
    if unit.system.target == Target::Swi {
        file.out.push_str("\n% Asserted rules find multifile predicates in `user`.\n");
        file.directive("set_module(base(user))");
    }
    file.out
}

/// The outer entries of those of the user's exports that `is_chosen` accepts.
fn exports(unit: &Unit<'_>, is_chosen: impl Fn(PredId) -> bool) -> Predicates {
    let mut exports = Predicates::new();
    for callee in unit.object.linkage.exports.iter().filter(|_| !unit.id().is_standard()) {
        if let Callee::Defined(id) = *callee
            && !id.module.is_standard()
            && is_chosen(id)
            && let Some((_, name)) = unit.names.entry(id, Entry::Outer)
        {
            exports
                .entry(unit.names.module(id.module))
                .or_default()
                .insert(PredKey { name, ..id.key });
        }
    }
    exports
}

/// The dynamic predicates, which exist even without clauses.
fn stored(unit: &Unit<'_>) -> impl Iterator<Item = PredKey> {
    let predicates = unit.object.predicates.iter().filter(|it| it.traits.dynamic);
    predicates.map(|predicate| target_key(unit, predicate, Entry::Body))
}

fn target_key(unit: &Unit<'_>, predicate: &Predicate, entry: Entry) -> PredKey {
    let entry = unit.names.entry(PredId { module: unit.id(), key: predicate.key }, entry);
    PredKey { name: entry.map_or(predicate.key.name, |(_, name)| name), ..predicate.key }
}

struct FileWriter<'a> {
    unit: &'a Unit<'a>,
    layout: Layout<'a>,
    out: String,
}

impl FileWriter<'_> {
    fn directive(&mut self, text: &str) {
        self.out.push_str(&format!(":- {text}.\n"));
    }

    fn atom(&self, name: Name) -> String {
        self.layout.constant(&Term::atom(name))
    }

    /// A list of predicate indicators: on one line if that is short, and otherwise one to a line.
    fn indicators(&self, keys: &BTreeSet<PredKey>) -> String {
        let items: Vec<String> =
            keys.iter().map(|&key| self.layout.constant(&indicator(key))).collect();
        match items.join(", ") {
            line if line.len() < 60 => format!("[{line}]"),
            _ => format!("[\n    {}\n]", items.join(",\n    ")),
        }
    }

    fn declaration(&mut self, exports: &BTreeSet<PredKey>) {
        // The first line is ASCII, since it is read before the encoding is known.
        let source = self.unit.id().path().as_str().escape_default();
        self.out
            .push_str(&format!("{HEADER_PREFIX} from {source}. Changes made here will be lost.\n"));
        let (name, exports) = (self.atom(self.unit.name()), self.indicators(exports));
        let directives: &[&str] = match self.unit.system.target {
            Target::Swi => &[
                "encoding(utf8)",
                &format!("module({name}, {exports})"),
                // Otherwise the file would be read with whatever operators are declared in `user`.
                "set_module(base(system))",
                "set_prolog_flag(double_quotes, codes)",
                "style_check([-singleton, -no_effect, -var_branches])",
            ],
            Target::Ciao => &[
                &format!("module({name}, {exports}, [hiord, (dynamic)])"),
                "set_prolog_flag(multi_arity_warnings, off)",
                "redefining(_)",
                "use_module(library(aggregates), [findall/3, findall/4])",
            ],
        };
        directives.iter().for_each(|directive| self.directive(directive));
        // By default SWI-Prolog raises an error for any result that is not finite, as of `inf + 1`.
        if self.unit.system.target == Target::Swi && self.unit.has_non_finite_floats {
            self.directive("set_prolog_flag(float_overflow, infinity)");
            self.directive("set_prolog_flag(float_zero_div, infinity)");
            self.directive("set_prolog_flag(float_undefined, nan)");
        }
    }

    fn import(&mut self, how: &str, module: Name, keys: &BTreeSet<PredKey>) {
        let file = self.atom(loaded_file(self.unit.system.target, module));
        self.directive(&format!("{how}({file}, {})", self.indicators(keys)));
    }

    fn global(&self, key: PredKey) -> String {
        let indicator = self.layout.constant(&indicator(key));
        match self.unit.system.target {
            Target::Swi => format!("user:({indicator})"),
            Target::Ciao => indicator,
        }
    }

    fn predicates(&mut self) {
        let unit = self.unit;
        for &key in &unit.multifile {
            let key = PredKey { name: unit.system.multifile_name(key), ..key };
            self.directive(&format!("multifile({})", self.global(key)));
        }
        // A plain file need not declare what it asserts, but Ciao's modules must.
        if unit.system.target == Target::Ciao && unit.object.linkage.is_plain_file {
            let scope = unit.scope();
            for &key in unit.stored_heads.iter().filter(|key| !scope.contains_key(key)) {
                self.directive(&format!("dynamic({})", self.layout.constant(&indicator(key))));
            }
        }
        for predicate in &unit.object.predicates {
            for entry in ENTRIES {
                if let Some(rules) = unit.entries.get(&(predicate.key, entry)) {
                    self.out.push('\n');
                    self.traits(predicate, entry);
                    rules.iter().for_each(|rule| self.layout.rule(rule, &mut self.out));
                }
            }
        }
        self.section(
            "Type tests. An argument `_` is one that needs no look.",
            unit.types.values().flatten(),
        );
        self.section("Built-ins that are passed as closures.", unit.builtin_proxies.values());
        self.section("The meaning of goals that are built at run time.", &unit.computed_goals);
        for rule in &unit.initialization {
            self.out.push('\n');
            self.layout.rule(rule, &mut self.out);
            let goal = self.layout.constant(&rule.head);
            self.directive(&format!("initialization(({goal} -> true ; true))"));
        }
    }

    fn traits(&mut self, predicate: &Predicate, entry: Entry) {
        let key = target_key(self.unit, predicate, entry);
        if predicate.traits.dynamic && entry == Entry::Body {
            let local = self.layout.constant(&indicator(key));
            let indicator = if predicate.traits.multifile { self.global(key) } else { local };
            self.directive(&format!("dynamic({indicator})"));
        }
        // The `meta_predicate` declaration lets code written by hand pass its own goals.
        if let Some(kinds) = &predicate.traits.meta
            && self.unit.system.target == Target::Swi
            && key.name == predicate.key.name
            && kinds.iter().any(|kind| matches!(kind, MetaArg::Goal(_)))
            && !(self.unit.id().is_standard()
                || predicate.traits.dynamic
                || predicate.traits.multifile)
        {
            let spec = |kind: &MetaArg| if matches!(kind, MetaArg::Goal(_)) { ":" } else { "?" };
            let specs = kinds.iter().map(spec).map(Term::atom).collect();
            let head = self.layout.constant(&Term::compound(key.name, specs));
            self.directive(&format!("meta_predicate({head})"));
        }
    }

    fn section<'r>(&mut self, title: &str, rules: impl IntoIterator<Item = &'r TargetClause>) {
        let mut previous = None;
        for rule in rules {
            let key = key_of(&rule.head);
            if previous.is_none() {
                self.out.push_str(&format!("\n% {title}\n"));
            }
            if previous.replace(key) != Some(key) {
                self.out.push('\n');
            }
            self.layout.rule(rule, &mut self.out);
        }
    }
}
