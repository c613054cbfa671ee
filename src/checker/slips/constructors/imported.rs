//! The symbols that imported predicates build and match, by the classes that their arguments have here.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::ir::{PredId, Symbol};
use crate::checker::analysis::Imports;
use crate::checker::slips::places::{Place, Places};

/// The most symbols that are collected for one module.
const MAX_SYMBOLS: usize = 100_000;

/// For each class, the symbols in the inferred successes of the imports that its terms go to.
#[derive(Default)]
pub struct ImportedSymbols {
    /// Each symbol, with the first import that has it.
    by_class: FxHashMap<(Place, Symbol), PredId>,
    /// The symbols, in an order that depends only on the text.
    pub symbols: Vec<Symbol>,
}

impl ImportedSymbols {
    pub fn of(places: &Places, imports: &dyn Imports) -> ImportedSymbols {
        let mut found = ImportedSymbols::default();
        let mut seen = FxHashSet::default();
        for (id, arguments) in &places.imported_calls {
            let Some(summary) = imports.summary(id.module) else { continue };
            let states = summary.exports.get(&id.key).and_then(|it| it.success.as_ref());
            let mut pending: Vec<_> =
                arguments.iter().copied().zip(states.into_iter().flatten()).collect();
            while let Some((place, state)) = pending.pop() {
                let class = places.class(place);
                if found.symbols.len() > MAX_SYMBOLS || !seen.insert((class, id.module, *state)) {
                    continue;
                }
                for transition in &summary.types.state(*state).transitions {
                    let symbol = transition.symbol;
                    if symbol.owner.is_none() {
                        found.by_class.entry((class, symbol)).or_insert(*id);
                        found.symbols.push(symbol);
                    }
                    let fields = (0..).zip(&transition.args);
                    pending.extend(fields.filter_map(|(index, state)| {
                        Some((places.field(class, symbol, index)?, state))
                    }));
                }
            }
        }
        found
    }

    /// An import that has the symbol in this class.
    pub fn source(&self, class: Place, symbol: Symbol) -> Option<PredId> {
        self.by_class.get(&(class, symbol)).copied()
    }
}
