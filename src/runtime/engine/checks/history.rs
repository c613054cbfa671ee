//! How a type check notices that it meets a node again.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use crate::runtime::engine::Cell;

/// What a walk knows of the nodes that it has entered.
pub trait History {
    /// Whether a node must stay on the path until all its arguments are checked.
    const NEEDS_EXITS: bool;

    fn enter(&mut self, node: NodeKey) -> Seen;

    fn succeed(&mut self, _: NodeKey) {}
}

pub enum Seen {
    Never,
    Before(bool),
    /// The node may have been entered before, and this history cannot tell with what result.
    Maybe,
}

/// A node, and the case or the shortcut entry that it is checked against.
pub type NodeKey = (Cell, *const ());

/// A cheap history. It watches for one node at a time, as Brent's cycle detection does, and gives
/// up when it meets that node again or has entered more nodes than exist.
pub struct CycleDetector {
    entered: usize,
    most: usize,
    watched: Option<NodeKey>,
}

impl CycleDetector {
    /// Makes a detector for a term of at most `most` nodes.
    pub fn new(most: usize) -> CycleDetector {
        CycleDetector { entered: 0, most, watched: None }
    }
}

impl History for CycleDetector {
    const NEEDS_EXITS: bool = false;

    #[inline(always)]
    fn enter(&mut self, key: NodeKey) -> Seen {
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

/// An exact history of every node. One that is still on the path counts as failed, since a
/// derivation is finite.
#[derive(Default)]
pub struct NodeTable {
    nodes: FxHashMap<NodeKey, NodeStatus>,
    /// Whether a node that was counted as failed turned out to hold, by another alternative. Other
    /// nodes may then have failed wrongly.
    assumed_wrongly: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum NodeStatus {
    Entered,
    AssumedFailed,
    Holds,
}

impl NodeTable {
    /// Whether a failure may be wrong, so that the check needs another round. Only the nodes that
    /// hold are kept for it.
    pub fn needs_another_round(&mut self) -> bool {
        self.nodes.retain(|_, standing| *standing == NodeStatus::Holds);
        std::mem::take(&mut self.assumed_wrongly)
    }
}

impl History for NodeTable {
    const NEEDS_EXITS: bool = true;

    fn enter(&mut self, key: NodeKey) -> Seen {
        match self.nodes.entry(key) {
            Entry::Occupied(known) if *known.get() == NodeStatus::Holds => Seen::Before(true),
            Entry::Occupied(mut known) => {
                known.insert(NodeStatus::AssumedFailed);
                Seen::Before(false)
            }
            Entry::Vacant(unknown) => {
                unknown.insert(NodeStatus::Entered);
                Seen::Never
            }
        }
    }

    fn succeed(&mut self, key: NodeKey) {
        let before = self.nodes.insert(key, NodeStatus::Holds);
        self.assumed_wrongly |= before == Some(NodeStatus::AssumedFailed);
    }
}
