//! How a type check notices that it meets a node again.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use crate::runtime::engine::Cell;

/// What a walk knows of the nodes that it has entered.
pub trait History {
    /// Whether a node must stay on the path until all its arguments are checked.
    const NEEDS_EXITS: bool;

    fn enter(&mut self, node: Key) -> Seen;

    fn succeed(&mut self, _: Key) {}
}

pub enum Seen {
    Never,
    Before(bool),
    /// This history cannot tell what became of the node.
    Maybe,
}

/// A node, and the case or the slot that it is checked against.
pub type Key = (Cell, *const ());

/// Watches for one node at a time, as Brent's method does, and gives up after more nodes than exist.
pub struct Glance {
    entered: usize,
    most: usize,
    watched: Option<Key>,
}

impl Glance {
    /// There are no more than `most` nodes.
    pub fn new(most: usize) -> Glance {
        Glance { entered: 0, most, watched: None }
    }
}

impl History for Glance {
    const NEEDS_EXITS: bool = false;

    #[inline(always)]
    fn enter(&mut self, key: Key) -> Seen {
        const UNWATCHED: usize = 256;
        self.entered += 1;
        if self.entered < UNWATCHED {
            return Seen::Never;
        }
        if Some(key) == self.watched || self.entered > self.most {
            return Seen::Maybe;
        }
        if self.entered & (self.entered - 1) == 0 {
            self.watched = Some(key);
        }
        Seen::Never
    }
}

/// A node that is still on the path counts as failed, since a derivation is finite.
#[derive(Default)]
pub struct Table {
    nodes: FxHashMap<Key, Standing>,
    /// Whether a node has held by another alternative, after others had failed on its account.
    has_misjudged: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Standing {
    Entered,
    TakenForFailed,
    Holds,
}

impl Table {
    /// Whether a failure may be wrong. If so, only the nodes that hold are kept for another round.
    pub fn starts_over(&mut self) -> bool {
        self.nodes.retain(|_, standing| *standing == Standing::Holds);
        std::mem::take(&mut self.has_misjudged)
    }
}

impl History for Table {
    const NEEDS_EXITS: bool = true;

    fn enter(&mut self, key: Key) -> Seen {
        match self.nodes.entry(key) {
            Entry::Occupied(known) if *known.get() == Standing::Holds => Seen::Before(true),
            Entry::Occupied(mut known) => {
                known.insert(Standing::TakenForFailed);
                Seen::Before(false)
            }
            Entry::Vacant(unknown) => {
                unknown.insert(Standing::Entered);
                Seen::Never
            }
        }
    }

    fn succeed(&mut self, key: Key) {
        let before = self.nodes.insert(key, Standing::Holds);
        self.has_misjudged |= before == Some(Standing::TakenForFailed);
    }
}
