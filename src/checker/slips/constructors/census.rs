//! How often, where and in which roles the module writes each functor and atom.

use std::cell::OnceCell;
use std::sync::LazyLock;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::imported::ImportedSymbols;
use crate::base::Name;
use crate::base::ir::{Callee, Goal, PredId, PredKey, Symbol};
use crate::base::syntax::Ast;
use crate::checker::analysis::Imports;
use crate::checker::slips::Module;
use crate::checker::slips::places::{Context, Occurrence, Place, Places, Role, Site};
use crate::front::parse::ParsedModule;
use crate::front::parse::terms::{children, key_of};
use crate::front::resolve::Scope;

pub struct Census<'p, 'a> {
    pub places: &'p Places<'a>,
    pub imported: ImportedSymbols,
    scope: Option<Scope>,
    /// The occurrences of each symbol, in an order that depends only on the text.
    pub symbols: IndexMap<Symbol, Vec<&'p Occurrence<'a>>, FxBuildHasher>,
    /// The symbols of which no occurrence can meet another.
    unmet: FxHashSet<Symbol>,
    in_class: FxHashMap<(Place, Symbol), u32>,
    in_context: FxHashSet<(Context, Symbol)>,
    /// The symbols that are written in a `regtype` or a `prop`.
    in_types: FxHashSet<Symbol>,
    unmet_in_class: FxHashMap<Place, u32>,
    /// The names and arities that the module hides, or mentions in an assertion.
    declared: FxHashSet<PredKey>,
    predicates: FxHashSet<PredKey>,
    /// The names of the module's predicates, variables and symbols.
    names: FxHashSet<Name>,
    /// How many of those names have each word. Most modules have no near names, and never ask.
    words: OnceCell<FxHashMap<String, u32>>,
}

impl<'p, 'a> Census<'p, 'a> {
    pub fn of(module: &Module, places: &'p Places<'a>, imports: &dyn Imports) -> Self {
        let mut symbols: IndexMap<Symbol, Vec<&Occurrence>, _> = IndexMap::default();
        let (mut in_class, mut in_context) = (FxHashMap::default(), FxHashSet::default());
        for it in &places.occurrences {
            let written = symbols.entry(it.symbol).or_default();
            written.push(it);
            *in_class.entry((places.class(it.place), it.symbol)).or_default() += 1;
            in_context.insert((it.context, it.symbol));
        }
        let unmet: FxHashSet<Symbol> =
            symbols.iter().filter(|(_, all)| is_unmet(all)).map(|(&symbol, _)| symbol).collect();
        let mut unmet_in_class: FxHashMap<Place, u32> = FxHashMap::default();
        for (class, _) in in_class.keys().filter(|(_, symbol)| unmet.contains(symbol)) {
            *unmet_in_class.entry(*class).or_default() += 1;
        }
        let is_property = |key: PredKey| module.program.definitions[&key].property.is_some();
        let in_types =
            places.occurrences.iter().filter(|it| it.clause.key.is_some_and(is_property));
        let in_types = in_types.map(|it| it.symbol).collect();
        let (declared, predicates) = (declared(module.parsed), predicates(module));
        let mut names: FxHashSet<Name> = symbols.keys().map(|symbol| symbol.name).collect();
        names.extend(declared.iter().chain(&predicates).map(|key| key.name));
        names.extend(module.clauses().flat_map(|clause| clause.var_names));
        let imported = ImportedSymbols::of(places, imports);
        Census {
            places,
            imported,
            scope: imports.scope(module.program.linkage.module),
            symbols,
            unmet,
            in_class,
            in_context,
            in_types,
            unmet_in_class,
            declared,
            predicates,
            names,
            words: OnceCell::new(),
        }
    }

    pub fn occurrences(&self, symbol: Symbol) -> &[&'p Occurrence<'a>] {
        self.symbols.get(&symbol).map_or(&[], Vec::as_slice)
    }

    /// An imported predicate that has the symbol in the class of a place.
    pub fn import_with(&self, place: Place, symbol: Symbol) -> Option<PredId> {
        self.imported.source(self.places.class(place), symbol)
    }

    pub fn is_unmet(&self, symbol: Symbol) -> bool {
        self.unmet.contains(&symbol)
    }

    pub fn is_in_type(&self, symbol: Symbol) -> bool {
        self.in_types.contains(&symbol)
    }

    pub fn names_predicate(&self, symbol: Symbol) -> bool {
        let key = PredKey { name: symbol.name, arity: symbol.arity };
        self.predicates.contains(&key)
            || self.scope.as_ref().is_some_and(|it| it.lookup(key).is_some())
    }

    pub fn is_declared(&self, symbol: Symbol) -> bool {
        self.declared.contains(&PredKey { name: symbol.name, arity: symbol.arity })
    }

    /// Whether the name is a common word, or a word of another name in the module, and so is
    /// likely to be spelt as it was meant.
    pub fn is_known_word(&self, name: Name) -> bool {
        static COMMON: LazyLock<FxHashSet<&str>> =
            LazyLock::new(|| include_str!("common_words.txt").split_whitespace().collect());
        let words = self.words.get_or_init(|| {
            let mut counts: FxHashMap<String, u32> = FxHashMap::default();
            for word in self.names.iter().copied().flat_map(words_of) {
                *counts.entry(word).or_default() += 1;
            }
            counts
        });
        COMMON.contains(name.as_str())
            || words.get(&name.as_str().to_lowercase()).is_some_and(|&names| names > 1)
    }

    /// How often the symbol is written in the class of a place.
    pub fn count_in_class(&self, place: Place, symbol: Symbol) -> u32 {
        self.in_class.get(&(self.places.class(place), symbol)).copied().unwrap_or(0)
    }

    pub fn is_in_context(&self, context: Context, symbol: Symbol) -> bool {
        context != Context::Other && self.in_context.contains(&(context, symbol))
    }

    /// The number of unmet symbols in the class of a place.
    pub fn unmet_in_class(&self, place: Place) -> u32 {
        self.unmet_in_class.get(&self.places.class(place)).copied().unwrap_or(0)
    }

    pub fn unmet_count(&self) -> usize {
        self.unmet.len()
    }
}

/// The role that all the occurrences have, if it is one of building or of matching.
pub fn common_role(occurrences: &[&Occurrence]) -> Option<Role> {
    let role = occurrences.first()?.role;
    (role != Role::Either && occurrences.iter().all(|it| it.role == role)).then_some(role)
}

fn is_unmet(occurrences: &[&Occurrence]) -> bool {
    let site = occurrences[0].site;
    let is_one_sided = matches!(site, Site::Head(..) | Site::Call(Callee::Defined(_), _));
    occurrences.len() == 1
        || common_role(occurrences).is_some()
        || is_one_sided && occurrences.iter().all(|it| it.site == site)
}

/// The predicates that the module defines or calls.
fn predicates(module: &Module) -> FxHashSet<PredKey> {
    let mut keys: FxHashSet<PredKey> = module.program.definitions.keys().copied().collect();
    for named in module.clauses() {
        named.clause.body.walk(&mut |goal| {
            if let Goal::Call(call) = goal {
                keys.insert(call.callee.key());
            }
        });
    }
    keys
}

fn declared(parsed: &ParsedModule) -> FxHashSet<PredKey> {
    let mut declared: FxHashSet<PredKey> = parsed.hidden.iter().map(|item| item.key).collect();
    let mut pending: Vec<&Ast> = Vec::new();
    for it in parsed.assertions.iter().chain(&parsed.tests) {
        pending.extend(it.args.iter().flatten());
        pending.extend([&it.compat, &it.pre, &it.post, &it.comp].into_iter().flatten());
    }
    while let Some(ast) = pending.pop() {
        declared.extend(key_of(ast));
        pending.extend(children(ast));
    }
    declared
}

/// The words of `left_child` or `LeftChild1`, in small letters, and the whole name.
fn words_of(name: Name) -> FxHashSet<String> {
    let mut spaced = String::new();
    for c in name.as_str().chars() {
        spaced.extend(c.is_uppercase().then_some(' '));
        spaced.extend(if c.is_alphabetic() { c } else { ' ' }.to_lowercase());
    }
    spaced.split_whitespace().map(String::from).chain([name.as_str().to_lowercase()]).collect()
}
