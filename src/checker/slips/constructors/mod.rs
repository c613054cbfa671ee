//! A functor or atom that meets no other of its name and arity, beside a near one that is in use.

mod census;
mod evidence;
mod imported;
mod spelling;

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::Module;
use super::places::{Context, Occurrence, Places, Role, Site, Uses};
use super::rules::{CONSTRUCTOR_ARITY, MISSPELT_CONSTRUCTOR};
use crate::base::diagnostics::{Diagnostic, Edit, Mend};
use crate::base::ir::Symbol;
use crate::base::syntax::{Ast, quote_atom, replace_atom};
use crate::base::{Name, Span};
use crate::checker::analysis::Imports;
use crate::front::parse::terms::children;
use census::{Census, common_role};
use evidence::Suspicion;
use spelling::{NearNames, is_word};

/// The most near names, or arities of one name, that a symbol is compared with.
const MAX_NEIGHBOURS: usize = 16;
/// A class with more unmet symbols than this is a data set, in which no name is suspect.
const MAX_TABLE: u32 = 1000;

pub fn find(module: &Module, places: &Places, imports: &dyn Imports, slips: &mut Vec<Diagnostic>) {
    let census = Census::of(module, places, imports);
    let suspects: Vec<Symbol> =
        census.symbols.keys().copied().filter(|&it| is_suspect(&census, it)).collect();
    if suspects.is_empty() {
        return;
    }
    let mut by_name: FxHashMap<Name, IndexSet<Symbol, FxBuildHasher>> = FxHashMap::default();
    let mut names = NearNames::default();
    for &symbol in
        census.symbols.keys().chain(&census.imported.symbols).filter(|it| is_word(it.name))
    {
        let alike = by_name.entry(symbol.name).or_default();
        if alike.is_empty() {
            names.add(symbol.name);
        }
        alike.insert(symbol);
    }
    let mut guesses: IndexMap<Symbol, Symbol, FxBuildHasher> = IndexMap::default();
    for symbol in suspects {
        let near = names.near(symbol.name, MAX_NEIGHBOURS);
        let suspicion = |intended| Suspicion { census: &census, written: symbol, intended };
        let respelt = near.iter().filter_map(|&(name, difference)| {
            let intended =
                *by_name[&name].iter().take(MAX_NEIGHBOURS).find(|it| it.arity == symbol.arity)?;
            Some((suspicion(intended).of_misspelling(difference, near.len())?, intended))
        });
        let arities = by_name[&symbol.name].iter().filter(|&&it| it != symbol).take(MAX_NEIGHBOURS);
        let resized = arities.filter_map(|&it| Some((suspicion(it).of_wrong_arity()?, it)));
        guesses.extend(respelt.chain(resized).max().map(|(_, intended)| (symbol, intended)));
    }
    for (&symbol, &intended) in &guesses {
        let is_mutual = guesses.get(&intended) == Some(&symbol);
        for at in census.occurrences(symbol) {
            slips.extend(report(module, &census, at, intended, is_mutual));
        }
    }
}

/// Whether the symbol is a word that meets nothing, here or in an import, and names no goal.
fn is_suspect(census: &Census, symbol: Symbol) -> bool {
    let is_unexplained = |it: &&Occurrence| {
        let is_goal = match it.context {
            Context::Functor(parent, _) => matches!(parent.name.as_str(), ":" | ":-"),
            context => context == Context::Goal,
        };
        let may_be_called = !matches!(it.site, Site::Head(..)) && census.names_predicate(symbol);
        let is_in_data_set = census.places.uses(it.place).has_any(Uses::UNCOUNTED)
            || census.unmet_in_class(it.place) > MAX_TABLE;
        !(is_goal || may_be_called || is_in_data_set)
            && census.import_with(it.place, symbol).is_none()
    };
    is_word(symbol.name)
        && census.is_unmet(symbol)
        && !census.is_declared(symbol)
        && census.occurrences(symbol).iter().all(is_unexplained)
}

/// `is_mutual` says that the intended symbol is as likely to be the slip.
fn report(
    module: &Module,
    census: &Census,
    at: &Occurrence,
    intended: Symbol,
    is_mutual: bool,
) -> Option<Diagnostic> {
    let written = |it: &Occurrence| module.text.term(it.near, it.symbol.name, it.symbol.arity);
    let (symbol, term) = (at.symbol, written(at)?);
    let all = census.occurrences(symbol);
    let fate = match common_role(all) {
        Some(Role::Built) => "is built here, but nothing in this module matches it",
        Some(Role::Matched) => "is matched here, but nothing in this module builds it",
        _ if all.len() == 1 => "occurs nowhere else in this module",
        _ => "is written only in this argument, so it meets no term of this module",
    };
    let message = format!("`{}` {fate}", describe(symbol));
    let mut slip = match symbol.name == intended.name {
        true => CONSTRUCTOR_ARITY.at(term.span, message),
        false => MISSPELT_CONSTRUCTOR.at(term.span, message),
    };
    slip = slip.with_help(match census.import_with(at.place, intended) {
        Some(id) => format!("did you mean `{}`, which `{}` has there?", describe(intended), id.key),
        None if is_mutual => format!("either this or `{}` is a slip", describe(intended)),
        None => format!("did you mean `{}`?", describe(intended)),
    });
    let (others, class) = (census.occurrences(intended), census.places.class(at.place));
    let other = others.iter().find(|it| census.places.class(it.place) == class).or(others.first());
    if let Some(other) = other.and_then(|it| written(it)) {
        slip = slip.with_related(other.span, format!("`{}` is used here", describe(intended)));
    }
    slip.mends.extend(match intended.arity.checked_sub(symbol.arity) {
        Some(0) => renaming(module, term, symbol.name, intended.name),
        Some(missing) => padding(module, term, missing),
        None => trimming(module, term, intended.arity),
    });
    Some(slip)
}

fn describe(symbol: Symbol) -> String {
    match (quote_atom(symbol.name.as_str()), symbol.arity) {
        (name, 0) => name.into(),
        (name, arity) => format!("{name}/{arity}"),
    }
}

fn renaming(module: &Module, term: &Ast, old: Name, new: Name) -> Option<Mend> {
    let edit = replace_atom(module.text.file(term.span), term.span, old.as_str(), new.as_str())?;
    Some(Mend::suggested(format!("Replace `{old}` with `{new}`"), vec![edit]))
}

fn padding(module: &Module, term: &Ast, missing: u32) -> Option<Mend> {
    let last = module.text.plain_argument(children(term).last()?)?;
    let padded = format!("{}{}", module.text.at(last), ", _".repeat(missing as usize));
    Some(Mend::suggested("Add `_` as the last argument", vec![Edit::replace(last, padded)]))
}

fn trimming(module: &Module, term: &Ast, arity: u32) -> Option<Mend> {
    let kept = module.text.plain_argument(children(term).nth(arity.checked_sub(1)? as usize)?)?;
    let last = module.text.plain_argument(children(term).last()?)?;
    let extra = Span { end: last.end, ..module.text.between(kept, last) };
    Some(Mend::suggested(
        format!("Keep the first {arity} of its arguments"),
        vec![Edit::replace(extra, "")],
    ))
}
