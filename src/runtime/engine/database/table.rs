//! The clauses of one predicate, under the logical update view, with indexes made on demand.

use smallvec::SmallVec;

use super::index::{Arguments, ClauseId, Index, KeyPattern, NONE};
use crate::base::ir::PredKey;
use crate::runtime::engine::code::Link;
use crate::runtime::engine::stack::ChoicePoint;
use crate::runtime::engine::{Cell, Stored};

/// Up to this many clauses are tried in turn, without an index.
const FEW: u32 = 8;
const MOST_INDEXES: usize = 12;
/// How many nodes of an argument a deep key covers.
const DEEP: u32 = 32;
const ALIVE: u64 = u64::MAX;

pub struct StoredClause {
    /// The arguments of the head, and then the body if it is a rule.
    pub terms: Stored,
    pub rule: Option<Box<Rule>>,
    /// The generation in which the clause was added, negated if it was added at the front.
    order: i64,
    /// The generation in which the clause was erased, or `ALIVE`.
    died: u64,
}

pub struct Rule {
    /// The code of the body. Its last argument is the level for its cuts.
    pub code: Link,
    /// For a rule that was asserted: a block of the head's arguments followed by the code's, and
    /// how many the code takes. With `None`, the code takes the arguments of the call and matches
    /// the head itself.
    pub parameters: Option<(Stored, usize)>,
}

impl StoredClause {
    pub fn born(&self) -> u64 {
        self.order.unsigned_abs()
    }

    pub fn is_erased(&self) -> bool {
        self.died != ALIVE
    }
}

/// How far a call has come through the clauses.
#[derive(Clone, Copy)]
pub struct SearchCursor {
    pub generation: u64,
    pub index: usize,
    /// The next clause that may match, in the chain of the key and in the open one.
    pub keyed: ClauseId,
    pub open: ClauseId,
}

impl SearchCursor {
    pub fn is_done(&self) -> bool {
        self.keyed & self.open == NONE
    }
}

/// The keys of the bound arguments of a call.
#[derive(Default)]
pub struct KeyFilter(SmallVec<[(usize, Cell); 4]>);

impl KeyFilter {
    /// Adds the keys of these arguments. It works in place, since to move a filter takes longer
    /// than to use it.
    #[inline(always)]
    pub fn fill(&mut self, args: &[Cell]) {
        for index in 0..args.len() {
            if let Some(key) = Arguments::on_heap(args).key(index) {
                self.0.push((index, key));
            }
        }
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
        if is_seen { self.awaiting_free.push(id) } else { self.free(id) }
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

    fn free(&mut self, id: ClauseId) {
        let clause = &mut self.clauses[id as usize];
        (clause.terms, clause.rule) = (Stored::empty(), None);
        self.vacant.push(id);
    }

    /// A cursor at the first clauses that may match.
    #[inline(always)]
    pub fn start(&mut self, args: &[Cell], filter: &KeyFilter) -> SearchCursor {
        let (index, [keyed, open]) = if self.count() > FEW && !filter.0.is_empty() {
            self.best_chains(args, filter)
        } else {
            (0, [NONE, self.indexes[0].open.first])
        };
        let mut cursor = SearchCursor { generation: self.generation, index, keyed, open };
        cursor.keyed = self.skip(&cursor, keyed, filter);
        cursor.open = self.skip(&cursor, open, filter);
        cursor
    }

    /// Returns the clause at a cursor that is not done, and moves it on.
    #[inline(always)]
    pub fn advance(&self, cursor: &mut SearchCursor, filter: &KeyFilter) -> ClauseId {
        let SearchCursor { keyed, open, .. } = *cursor;
        let is_open = keyed == NONE || (open != NONE && self[open].order < self[keyed].order);
        let id = if is_open { open } else { keyed };
        let next = self.skip(cursor, self.indexes[cursor.index].links[id as usize].next, filter);
        (cursor.keyed, cursor.open) = if is_open { (keyed, next) } else { (next, open) };
        id
    }

    /// The first clause from `id` on that the call can see, and whose keys do not rule it out.
    #[inline(always)]
    fn skip(&self, cursor: &SearchCursor, mut id: ClauseId, filter: &KeyFilter) -> ClauseId {
        while id != NONE {
            let clause = &self[id];
            let head = Arguments::stored(&clause.terms);
            if (clause.born()..clause.died).contains(&cursor.generation)
                && filter.0.iter().all(|&(index, key)| head.key(index).is_none_or(|own| own == key))
            {
                break;
            }
            id = self.indexes[cursor.index].links[id as usize].next;
        }
        id
    }

    /// Picks an index for a call, and returns it with the heads of its two chains. It tries each
    /// bound argument alone, and then all together with their parts, until few clauses are left.
    fn best_chains(&mut self, args: &[Cell], filter: &KeyFilter) -> (usize, [ClauseId; 2]) {
        let call = Arguments::on_heap(args);
        let bound = || filter.0.iter().map(|&(index, _)| index).filter(|&index| index < 32);
        let alone = bound().map(|index| KeyPattern { mask: 1 << index, depth: 1 });
        let mut best = (self.count(), 0, [NONE, self.indexes[0].open.first]);
        for pattern in alone {
            if self.try_index(call, pattern, &mut best) {
                return (best.1, best.2);
            }
        }
        let together = [DEEP, 2].into_iter().filter_map(|depth| {
            let usable =
                bound().filter(|index| call.hash(KeyPattern { mask: 1 << index, depth }).is_some());
            let is_deep = usable.clone().any(|index| args[index].resolved().is_compound());
            let mask = usable.fold(0_u32, |mask, index| mask | 1 << index);
            let is_new = is_deep || (mask.count_ones() > 1 && depth == DEEP);
            is_new.then_some(KeyPattern { mask, depth })
        });
        together.into_iter().any(|pattern| self.try_index(call, pattern, &mut best));
        (best.1, best.2)
    }

    /// Updates `best` if this index leaves fewer clauses. `best` is a number of clauses, an index
    /// and its chains. Returns whether few are left.
    #[inline(always)]
    fn try_index(
        &mut self,
        call: Arguments,
        pattern: KeyPattern,
        best: &mut (u32, usize, [ClauseId; 2]),
    ) -> bool {
        if let (Some(position), Some(hash)) = (self.index_for(pattern), call.hash(pattern)) {
            let index = &self.indexes[position];
            let keyed = index.keyed(hash);
            if keyed.count + index.open.count < best.0 {
                *best = (keyed.count + index.open.count, position, [keyed.first, index.open.first]);
            }
        }
        best.0 <= FEW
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
}
