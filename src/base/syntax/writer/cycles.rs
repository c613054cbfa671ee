//! Detects cyclic terms at almost no cost to other terms, and then finds where each cycle closes.

use rustc_hash::FxHashMap;

use super::{TermNode, TermView};

/// The path from the root to a subterm, as much of it as Brent's cycle detection needs. An infinite
/// path repeats itself, so it is enough to compare each term with one ancestor, the checkpoint. The
/// checkpoint moves whenever the number of steps is a power of two.
#[derive(Clone, Copy)]
pub(super) struct TermPath {
    /// The depth of the subterm, as the option `max_depth` counts it.
    pub depth: usize,
    steps: usize,
    checkpoint: usize,
}

impl TermPath {
    pub const ROOT: TermPath = TermPath { depth: 0, steps: 0, checkpoint: usize::MAX };

    pub fn repeats(self, address: usize) -> bool {
        self.checkpoint == address
    }

    pub fn through(self, address: Option<usize>) -> TermPath {
        let steps = self.steps + 1;
        let checkpoint = address.filter(|_| steps.is_power_of_two()).unwrap_or(self.checkpoint);
        TermPath { depth: self.depth + 1, steps, checkpoint }
    }

    pub fn at_depth(self, depth: usize) -> TermPath {
        TermPath { depth, ..self }
    }
}

/// The address of a term on each cycle, mapped to `false` for "not yet written".
pub(super) fn cycle_entries<V: TermView>(view: &V, root: V::Term) -> FxHashMap<usize, bool> {
    enum SearchStep<T> {
        Enter(T),
        Leave(usize),
    }
    let mut cycle_entries = FxHashMap::default();
    let mut is_open = FxHashMap::default();
    let mut visits = vec![SearchStep::Enter(root)];
    while let Some(visit) = visits.pop() {
        let term = match visit {
            SearchStep::Enter(term) => term,
            SearchStep::Leave(address) => {
                is_open.insert(address, false);
                continue;
            }
        };
        let TermNode::Symbol { arity: arity @ 1.., .. } = view.node(term) else { continue };
        if let Some(address) = view.address(term) {
            if let Some(&open) = is_open.get(&address) {
                if open {
                    cycle_entries.insert(address, false);
                }
                continue;
            }
            is_open.insert(address, true);
            visits.push(SearchStep::Leave(address));
        }
        visits.extend((0..arity).rev().map(|index| SearchStep::Enter(view.arg(term, index))));
    }
    cycle_entries
}
