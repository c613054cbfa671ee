//! A discrimination tree over the clauses of a table, for calls that no hash index narrows down.
//!
//! The tree grows where calls waste time. A node whose clauses keep failing to match is split at the
//! place where one of them differed from the call, however deep that is. Clauses with a variable
//! there go to a child of their own, which can be split at another place.
//!
//! A search keeps no position in the tree: it asks for the first match from a given clause on. So the
//! tree may change, or be dropped, while searches are running.

use std::collections::BTreeMap;
use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::index::{Arguments, ClauseId, FEW};
use super::probe::{HeadComparison, Probe};
use super::table::StoredClause;

/// Nodes at this depth are not split, which bounds the recursion.
const DEEPEST: usize = 48;
/// A tree that lists each clause more often than this, on average, is dropped and grows again.
const MOST_ENTRIES_PER_CLAUSE: usize = 64;
/// So many clauses of a node may fail to match in one search without counting as waste.
const FREE_MISSES: usize = 4;

#[derive(Default)]
pub struct DiscriminationTree {
    root: Bucket,
    /// How many times a clause is listed in a bucket.
    entries: usize,
}

/// The clauses that have the same keys on the way from the root, with the erased ones that some call
/// may still see.
enum Bucket {
    /// A few clauses, in no order.
    Leaf(SmallVec<[ClauseId; 4]>),
    Node(Box<Node>),
}

impl Default for Bucket {
    fn default() -> Bucket {
        Bucket::Leaf(SmallVec::new())
    }
}

#[derive(Default)]
struct Node {
    /// The clauses that are not erased, by their order.
    live: BTreeMap<i64, ClauseId>,
    erased: BTreeMap<i64, ClauseId>,
    /// Each split divides all the clauses. A call takes the first for which it has a key.
    splits: Vec<Split>,
    /// How many clauses were tried in vain since the last split was made.
    waste: usize,
}

struct Split {
    probe: Probe,
    keyed: FxHashMap<u64, Bucket>,
    /// The clauses without a key.
    open: Bucket,
}

/// What has happened to a clause.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ClauseChange {
    Added,
    /// The clause was erased, but some call may still see it.
    Erased,
    Freed,
}

/// A search for the first clause in a range that may match a call.
pub struct TreeSearch<'a> {
    pub clauses: &'a [StoredClause],
    pub call: Arguments<'a>,
    pub generation: u64,
    /// Whether the table has changed since the call began, so that it may see erased clauses.
    pub sees_erased: bool,
    /// The orders that are still wanted. The end is that of `found`, once there is one.
    pub orders: std::ops::Range<i64>,
    pub found: ClauseId,
    /// How many clauses were looked at.
    pub visits: u64,
}

impl<'a> TreeSearch<'a> {
    /// Takes a clause as the best so far if it is wanted and may match. If it is wanted but cannot
    /// match, returns the comparison that shows why.
    #[inline(always)]
    fn try_clause(&mut self, id: ClauseId) -> Option<HeadComparison<'a>> {
        let clause = &self.clauses[id as usize];
        self.visits += 1;
        if !self.orders.contains(&clause.order) || !clause.is_visible(self.generation) {
            return None;
        }
        let mut comparison = HeadComparison::new(self.call, Arguments::stored(&clause.terms));
        if comparison.finds_clash() {
            return Some(comparison);
        }
        (self.found, self.orders.end) = (id, clause.order);
        None
    }
}

impl DiscriminationTree {
    pub fn update(&mut self, clauses: &[StoredClause], id: ClauseId, change: ClauseChange) {
        self.root.update(clauses, id, change, &mut self.entries);
    }

    pub fn search(&mut self, search: &mut TreeSearch) {
        self.root.search(search, 0, &mut self.entries);
    }

    pub fn is_too_large(&self) -> bool {
        self.entries > MOST_ENTRIES_PER_CLAUSE * self.root.count()
    }
}

impl Bucket {
    fn count(&self) -> usize {
        match self {
            Bucket::Leaf(ids) => ids.len(),
            Bucket::Node(node) => node.live.len() + node.erased.len(),
        }
    }

    fn update(
        &mut self,
        clauses: &[StoredClause],
        id: ClauseId,
        change: ClauseChange,
        entries: &mut usize,
    ) {
        match change {
            ClauseChange::Added => *entries += 1,
            ClauseChange::Erased => {}
            ClauseChange::Freed => *entries -= 1,
        }
        match (&mut *self, change) {
            (Bucket::Node(node), _) => {
                node.update(&clauses[id as usize], id, change);
                node.splits.iter_mut().for_each(|it| it.update(clauses, id, change, entries));
            }
            (Bucket::Leaf(ids), ClauseChange::Added) if ids.len() < FEW as usize => ids.push(id),
            (Bucket::Leaf(ids), ClauseChange::Added) => {
                let mut node = Box::<Node>::default();
                for &id in ids.iter().chain([&id]) {
                    node.update(&clauses[id as usize], id, change);
                }
                *self = Bucket::Node(node);
            }
            (Bucket::Leaf(_), ClauseChange::Erased) => {}
            (Bucket::Leaf(ids), ClauseChange::Freed) => ids.retain(|listed| *listed != id),
        }
    }

    fn search(&mut self, search: &mut TreeSearch, depth: usize, entries: &mut usize) {
        let node = match self {
            Bucket::Leaf(ids) => return ids.iter().for_each(|&id| _ = search.try_clause(id)),
            Bucket::Node(node) => node,
        };
        let call = search.call;
        let usable = node.splits.iter_mut().find_map(|it| Some((it.probe.key(call)?, it)));
        if let Some((key, split)) = usable {
            for child in split.keyed.get_mut(&key).into_iter().chain([&mut split.open]) {
                child.search(search, depth + 1, entries);
            }
        } else if let Some(probe) = node.scan(search, depth < DEEPEST) {
            let mut split = Split { probe, keyed: FxHashMap::default(), open: Bucket::default() };
            for &id in node.live.values().chain(node.erased.values()) {
                split.update(search.clauses, id, ClauseChange::Added, entries);
            }
            node.splits.push(split);
            node.waste = 0;
            self.search(search, depth, entries);
        }
    }
}

impl Node {
    fn update(&mut self, clause: &StoredClause, id: ClauseId, change: ClauseChange) {
        if change != ClauseChange::Added && self.live.remove(&clause.order).is_none() {
            self.erased.remove(&clause.order);
        }
        if change != ClauseChange::Freed {
            let list = if clause.is_erased() { &mut self.erased } else { &mut self.live };
            list.insert(clause.order, id);
        }
    }

    /// Tries the clauses in turn. It stops early, and returns a probe to split by, once about as
    /// much time has been wasted here as a split takes.
    fn scan(&mut self, search: &mut TreeSearch, may_split: bool) -> Option<Probe> {
        let (count, mut misses) = (self.live.len() + self.erased.len(), 0);
        for list in [&self.live, &self.erased].into_iter().take(1 + usize::from(search.sees_erased))
        {
            for (&order, &id) in list.range(search.orders.start..) {
                if order >= search.orders.end {
                    break;
                }
                let Some(comparison) = search.try_clause(id) else { continue };
                misses += 1;
                self.waste += usize::from(misses > FREE_MISSES);
                if may_split && self.waste > count / 2 {
                    return Some(comparison.probe());
                }
            }
        }
        None
    }
}

impl Split {
    fn update(
        &mut self,
        clauses: &[StoredClause],
        id: ClauseId,
        change: ClauseChange,
        entries: &mut usize,
    ) {
        let Some(key) = self.probe.key(Arguments::stored(&clauses[id as usize].terms)) else {
            return self.open.update(clauses, id, change, entries);
        };
        let mut entry = match self.keyed.entry(key) {
            Entry::Occupied(entry) => entry,
            vacant => vacant.insert_entry(Bucket::default()),
        };
        entry.get_mut().update(clauses, id, change, entries);
        if entry.get().count() == 0 {
            entry.remove();
        }
    }
}
