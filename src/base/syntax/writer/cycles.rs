//! Notices a cycle at no cost to other terms, and then finds where all of them close.

use rustc_hash::FxHashMap;

use super::{Node, TermView};

/// The way down from the root. An endless way repeats itself, so it is enough to compare each
/// term with the ancestor at the last step that was a power of two.
#[derive(Clone, Copy)]
pub(super) struct Path {
    /// As `max_depth` counts it.
    pub depth: usize,
    steps: usize,
    landmark: usize,
}

impl Path {
    pub const ROOT: Path = Path { depth: 0, steps: 0, landmark: usize::MAX };

    pub fn repeats(self, address: usize) -> bool {
        self.landmark == address
    }

    pub fn through(self, address: Option<usize>) -> Path {
        let steps = self.steps + 1;
        let landmark = address.filter(|_| steps.is_power_of_two()).unwrap_or(self.landmark);
        Path { depth: self.depth + 1, steps, landmark }
    }

    pub fn at_depth(self, depth: usize) -> Path {
        Path { depth, ..self }
    }
}

/// A term on each cycle, by address, marked as not yet written.
pub(super) fn knots<V: TermView>(view: &V, root: V::Term) -> FxHashMap<usize, bool> {
    enum Visit<T> {
        Enter(T),
        Leave(usize),
    }
    let mut knots = FxHashMap::default();
    let mut is_open = FxHashMap::default();
    let mut visits = vec![Visit::Enter(root)];
    while let Some(visit) = visits.pop() {
        let term = match visit {
            Visit::Enter(term) => term,
            Visit::Leave(address) => {
                is_open.insert(address, false);
                continue;
            }
        };
        let Node::Symbol { arity: arity @ 1.., .. } = view.node(term) else { continue };
        if let Some(address) = view.address(term) {
            if let Some(&open) = is_open.get(&address) {
                if open {
                    knots.insert(address, false);
                }
                continue;
            }
            is_open.insert(address, true);
            visits.push(Visit::Leave(address));
        }
        visits.extend((0..arity).rev().map(|index| Visit::Enter(view.arg(term, index))));
    }
    knots
}
