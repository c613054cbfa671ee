//! Reachability in a graph.

use std::hash::Hash;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

/// A set of reachable nodes in breadth-first order, so the roots come first.
pub type Reached<T> = IndexSet<T, FxBuildHasher>;

pub fn reach<T: Copy + Eq + Hash, Next: IntoIterator<Item = T>>(
    roots: impl IntoIterator<Item = T>,
    successors: impl Fn(T) -> Next,
) -> Reached<T> {
    let (mut found, mut done) = (Reached::from_iter(roots), 0);
    while let Some(&node) = found.get_index(done) {
        found.extend(successors(node));
        done += 1;
    }
    found
}
