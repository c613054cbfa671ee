//! The clauses of one predicate, under the logical update view, with indexes made on demand.

pub mod cursor;

use super::index::{ClauseId, Index, KeyPattern, NONE};
use super::rule::Rule;
use super::tree::{ClauseChange, DiscriminationTree};
use crate::base::ir::PredKey;
use crate::runtime::engine::Stored;
use crate::runtime::engine::stack::ChoicePoint;

const MOST_INDEXES: usize = 12;
const ALIVE: u64 = u64::MAX;

pub struct StoredClause {
    /// The arguments of the head, and then the body if it is a rule.
    pub terms: Stored,
    pub rule: Option<Box<Rule>>,
    /// The generation in which the clause was added, negated if it was added at the front.
    pub order: i64,
    /// The generation in which the clause was erased, or `ALIVE`.
    died: u64,
}

impl StoredClause {
    pub fn born(&self) -> u64 {
        self.order.unsigned_abs()
    }

    pub fn is_erased(&self) -> bool {
        self.died != ALIVE
    }

    /// Whether a call that began in this generation sees the clause.
    #[inline(always)]
    pub fn is_visible(&self, generation: u64) -> bool {
        (self.born()..self.died).contains(&generation)
    }
}

pub struct Table {
    pub key: PredKey,
    pub is_dynamic: bool,
    /// Whether some of its arguments are meta-arguments.
    pub stores_goals: bool,
    /// Whether the predicate was abolished, and has got no clause since.
    pub is_abolished: bool,
    clauses: Vec<StoredClause>,
    vacant: Vec<ClauseId>,
    /// The indexes. The first has no key, and so chains all the clauses.
    indexes: Vec<Index>,
    /// The index of last resort. It is made when a search has met too many clauses that do not match.
    tree: Option<DiscriminationTree>,
    /// How many clauses searches have looked at.
    pub visits: u64,
    generation: u64,
    /// Erased clauses that some call may still see.
    pub awaiting_free: Vec<ClauseId>,
    /// Choice points that were made for calls, with their generations. Some may be gone.
    pub readers: Vec<(ChoicePoint, u64)>,
    /// The readers are checked against the stack once more erased clauses than this wait to be
    /// freed.
    pub recheck_readers_at: usize,
}

impl std::ops::Index<ClauseId> for Table {
    type Output = StoredClause;

    #[inline(always)]
    fn index(&self, id: ClauseId) -> &StoredClause {
        &self.clauses[id as usize]
    }
}

impl std::ops::IndexMut<ClauseId> for Table {
    fn index_mut(&mut self, id: ClauseId) -> &mut StoredClause {
        &mut self.clauses[id as usize]
    }
}

impl Table {
    pub fn new(key: PredKey, is_dynamic: bool) -> Table {
        Table {
            key,
            is_dynamic,
            stores_goals: false,
            is_abolished: false,
            clauses: Vec::new(),
            vacant: Vec::new(),
            indexes: vec![Index::new(KeyPattern { mask: 0, depth: 0 })],
            tree: None,
            visits: 0,
            generation: 0,
            awaiting_free: Vec::new(),
            readers: Vec::new(),
            recheck_readers_at: 0,
        }
    }

    pub fn count(&self) -> u32 {
        self.indexes[0].open.count
    }

    /// All the clauses, in no order, and with the erased ones.
    pub fn clauses(&self) -> &[StoredClause] {
        &self.clauses
    }

    pub fn get(&self, id: usize) -> Option<&StoredClause> {
        self.clauses.get(id)
    }

    pub fn add(&mut self, terms: Stored, rule: Option<Box<Rule>>, at_front: bool) -> ClauseId {
        self.generation += 1;
        self.is_abolished = false;
        let id = self.vacant.pop().unwrap_or(self.clauses.len() as ClauseId);
        self.indexes.iter_mut().for_each(|index| index.insert(id, &terms, at_front));
        let order = if at_front { -(self.generation as i64) } else { self.generation as i64 };
        let clause = StoredClause { terms, rule, order, died: ALIVE };
        match self.clauses.get_mut(id as usize) {
            Some(vacant) => *vacant = clause,
            None => self.clauses.push(clause),
        }
        self.update_tree(id, ClauseChange::Added);
        id
    }

    /// Erases a clause, and frees it unless a running call can see it. `newest_reader` is the
    /// generation of the newest call that may come back for more clauses.
    pub fn erase(&mut self, id: ClauseId, newest_reader: u64) {
        self.generation += 1;
        self.clauses[id as usize].died = self.generation;
        let clauses = &self.clauses;
        let is_seen = clauses[id as usize].born() <= newest_reader;
        for index in &mut self.indexes {
            index.erase(
                id,
                &clauses[id as usize].terms,
                |id| clauses[id as usize].is_erased(),
                is_seen,
            );
        }
        if is_seen {
            self.update_tree(id, ClauseChange::Erased);
            self.awaiting_free.push(id);
        } else {
            self.free(id);
        }
    }

    /// Frees the erased clauses that no reader can see, the last erased first.
    pub fn sweep(&mut self, newest_reader: u64) {
        while let Some(id) =
            self.awaiting_free.pop_if(|id| self.clauses[*id as usize].born() > newest_reader)
        {
            self.indexes
                .iter_mut()
                .for_each(|index| index.unlink(id, &self.clauses[id as usize].terms));
            self.free(id);
        }
    }

    #[inline(always)]
    fn update_tree(&mut self, id: ClauseId, change: ClauseChange) {
        if let Some(tree) = &mut self.tree {
            tree.update(&self.clauses, id, change);
            self.tree.take_if(|tree| tree.is_too_large());
        }
    }

    fn free(&mut self, id: ClauseId) {
        self.update_tree(id, ClauseChange::Freed);
        let clause = &mut self.clauses[id as usize];
        (clause.terms, clause.rule) = (Stored::empty(), None);
        self.vacant.push(id);
    }

    #[inline]
    fn index_for(&mut self, pattern: KeyPattern) -> Option<usize> {
        let known = self.indexes.iter().position(|index| index.pattern == pattern);
        known.or_else(|| (self.indexes.len() < MOST_INDEXES).then(|| self.build_index(pattern)))
    }

    #[cold]
    fn build_index(&mut self, pattern: KeyPattern) -> usize {
        let mut index = Index::new(pattern);
        let mut id = self.indexes[0].open.first;
        while id != NONE {
            if !self[id].is_erased() {
                index.insert(id, &self[id].terms, false);
            }
            id = self.indexes[0].links[id as usize].next;
        }
        // No call that can see these will use this index, but they are unlinked from every one.
        for &id in &self.awaiting_free {
            index.insert(id, &self[id].terms, true);
            index.erase(id, &self[id].terms, |id| self[id].is_erased(), true);
        }
        self.indexes.push(index);
        self.indexes.len() - 1
    }

    #[cold]
    fn build_tree(&self) -> DiscriminationTree {
        let mut tree = DiscriminationTree::default();
        let live = (0..self.clauses.len() as ClauseId).filter(|&id| !self[id].is_erased());
        for id in live.chain(self.awaiting_free.iter().copied()) {
            tree.update(&self.clauses, id, ClauseChange::Added);
        }
        tree
    }
}
