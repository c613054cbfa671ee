//! Finds the clauses of a table that may match a call, one after another.

use smallvec::SmallVec;

use super::Table;
use crate::runtime::engine::Cell;
use crate::runtime::engine::database::index::{Arguments, ClauseId, FEW, KeyPattern, NONE};
use crate::runtime::engine::database::probe::HeadComparison;
use crate::runtime::engine::database::tree::TreeSearch;
use crate::runtime::engine::terms::Tag;

/// How many nodes of an argument a deep key covers.
const DEEP: u32 = 32;
/// A search turns to the tree once it has compared about so many nodes on the way from one match to
/// the next.
const MOST_WASTED_NODES: usize = 96;
/// To look at a clause takes about as long as to compare so many nodes.
const NODES_PER_CLAUSE: usize = 4;
/// While clause after clause matches, only one head in so many is compared before it is unified.
const COMPARISON_SPACING: u8 = 16;

/// How a search finds its next clause.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Strategy {
    /// It follows the chains of an index, and compares the principal symbols of the arguments. This
    /// is for short chains, and for calls that bind no argument.
    Symbols,
    /// It follows the chains of an index, and compares whole heads.
    Heads,
    /// It asks the discrimination tree.
    Tree,
}

impl Strategy {
    /// The strategies, by their discriminants.
    pub const ALL: [Strategy; 3] = [Strategy::Symbols, Strategy::Heads, Strategy::Tree];
}

/// How far a call has come through the clauses.
#[derive(Clone, Copy)]
pub struct SearchCursor {
    pub generation: u64,
    pub strategy: Strategy,
    /// How many clauses in a row were taken to match, modulo 256. Only [`Strategy::Heads`] counts.
    pub streak: u8,
    pub index: usize,
    /// The next clause in the chain of the key, and in the open one. The earlier of the two may
    /// match. A search in the tree uses only `open`.
    pub keyed: ClauseId,
    pub open: ClauseId,
}

impl SearchCursor {
    pub fn is_done(&self) -> bool {
        self.keyed & self.open == NONE
    }

    /// Moves from `id` to `next`, in the chain that is at `id`.
    #[inline(always)]
    fn replace(&mut self, id: ClauseId, next: ClauseId) {
        (self.keyed, self.open) =
            if self.open == id { (self.keyed, next) } else { (next, self.open) };
    }
}

/// The clauses that an index leaves for a call: how many, and the first of each of its two chains.
struct Candidates {
    count: u32,
    index: usize,
    keyed: ClauseId,
    open: ClauseId,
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

    /// Whether a head has the same key, or a variable, at each bound argument.
    #[inline(always)]
    fn admits(&self, head: Arguments) -> bool {
        self.0.iter().all(|&(index, key)| head.key(index).is_none_or(|own| own == key))
    }

    /// Whether each key is a whole term, so that the filter finds every clash.
    #[inline(always)]
    fn is_exact(&self) -> bool {
        self.0.iter().all(|(_, key)| matches!(key.tag(), Tag::Atom | Tag::Int))
    }
}

/// How many nodes it takes to find that a head cannot match a call. `None` if it may match.
#[inline(never)]
fn nodes_before_clash(args: &[Cell], head: Arguments) -> Option<usize> {
    let mut comparison = HeadComparison::new(Arguments::on_heap(args), head);
    comparison.finds_clash().then_some(comparison.visited)
}

impl Table {
    /// A cursor at the first clause that may match.
    #[inline(always)]
    pub fn start(&mut self, args: &[Cell], filter: &KeyFilter) -> SearchCursor {
        let is_indexed = self.count() > FEW && !filter.0.is_empty();
        let Candidates { count, index, keyed, open } =
            if is_indexed { self.best_chains(args, filter) } else { self.all_clauses() };
        let strategy = if is_indexed && count > FEW { Strategy::Heads } else { Strategy::Symbols };
        let mut cursor =
            SearchCursor { generation: self.generation, strategy, streak: 0, index, keyed, open };
        if strategy == Strategy::Symbols {
            cursor.keyed = self.skip(&cursor, keyed, filter);
            cursor.open = self.skip(&cursor, open, filter);
        } else {
            self.skip_clashes(&mut cursor, args, filter);
        }
        cursor
    }

    /// Returns the clause at a cursor that is not done, and moves it on. The arguments must be as
    /// they were at the start.
    #[inline(always)]
    pub fn advance(
        &mut self,
        cursor: &mut SearchCursor,
        args: &[Cell],
        filter: &KeyFilter,
    ) -> ClauseId {
        let id = self.clause_at(cursor);
        match cursor.strategy {
            Strategy::Symbols => {
                let next = self.skip(cursor, self.next_in_chain(cursor, id), filter);
                cursor.replace(id, next);
            }
            Strategy::Heads => {
                cursor.replace(id, self.next_in_chain(cursor, id));
                self.skip_clashes(cursor, args, filter);
            }
            Strategy::Tree => self.search_tree(cursor, args, self[id].order + 1),
        }
        id
    }

    /// The earlier of the two clauses of a cursor that is not done.
    #[inline(always)]
    fn clause_at(&self, &SearchCursor { keyed, open, .. }: &SearchCursor) -> ClauseId {
        let is_open = keyed == NONE || (open != NONE && self[open].order < self[keyed].order);
        if is_open { open } else { keyed }
    }

    #[inline(always)]
    fn next_in_chain(&self, cursor: &SearchCursor, id: ClauseId) -> ClauseId {
        self.indexes[cursor.index].links[id as usize].next
    }

    /// The first clause from `id` on that the call can see, and whose keys do not rule it out.
    #[inline(always)]
    fn skip(&mut self, cursor: &SearchCursor, mut id: ClauseId, filter: &KeyFilter) -> ClauseId {
        while id != NONE {
            self.visits += 1;
            let clause = &self[id];
            if clause.is_visible(cursor.generation)
                && filter.admits(Arguments::stored(&clause.terms))
            {
                break;
            }
            id = self.next_in_chain(cursor, id);
        }
        id
    }

    /// Moves a cursor along its chains to a clause that may match, or turns to the tree if that takes
    /// too long.
    #[inline(always)]
    fn skip_clashes(&mut self, cursor: &mut SearchCursor, args: &[Cell], filter: &KeyFilter) {
        let mut wasted = 0;
        while !cursor.is_done() {
            self.visits += 1;
            let id = self.clause_at(cursor);
            let (clause, head) = (&self[id], Arguments::stored(&self[id].terms));
            let is_admitted = clause.is_visible(cursor.generation) && filter.admits(head);
            let is_likely = cursor.streak >= 2 && !cursor.streak.is_multiple_of(COMPARISON_SPACING);
            let clash = match is_admitted {
                true if is_likely || filter.is_exact() => None,
                true => nodes_before_clash(args, head),
                false => Some(0),
            };
            // A clause that the call cannot see may be freed, so the cursor must not rest on one,
            // even in the other chain.
            let other = if id == cursor.open { cursor.keyed } else { cursor.open };
            let passed = match clash {
                Some(_) => {
                    cursor.streak = 0;
                    id
                }
                None if other == NONE || self[other].is_visible(cursor.generation) => {
                    cursor.streak = cursor.streak.wrapping_add(1);
                    return;
                }
                None => other,
            };
            cursor.replace(passed, self.next_in_chain(cursor, passed));
            wasted += NODES_PER_CLAUSE + clash.unwrap_or(0);
            if wasted > MOST_WASTED_NODES && !cursor.is_done() {
                return self.search_tree(cursor, args, self[id].order);
            }
        }
    }

    /// Moves a cursor to the first clause that may match, among those of order `from` or later.
    #[inline(always)]
    fn search_tree(&mut self, cursor: &mut SearchCursor, args: &[Cell], from: i64) {
        let found = self.first_in_tree(args, cursor.generation, from);
        (cursor.strategy, cursor.keyed, cursor.open) = (Strategy::Tree, NONE, found);
    }

    /// The first clause from the order `from` on that may match a call. It takes no cursor, since a
    /// cursor whose address is passed on would not stay in the processor's registers.
    #[inline(never)]
    fn first_in_tree(&mut self, args: &[Cell], generation: u64, from: i64) -> ClauseId {
        let mut tree = self.tree.take().unwrap_or_else(|| self.build_tree());
        let mut search = TreeSearch {
            clauses: &self.clauses,
            call: Arguments::on_heap(args),
            generation,
            sees_erased: generation != self.generation,
            orders: from..generation as i64 + 1,
            found: NONE,
            visits: 0,
        };
        tree.search(&mut search);
        self.visits += search.visits;
        self.tree = Some(tree).filter(|tree| !tree.is_too_large());
        search.found
    }

    #[inline(always)]
    fn all_clauses(&self) -> Candidates {
        Candidates { count: self.count(), index: 0, keyed: NONE, open: self.indexes[0].open.first }
    }

    /// Picks an index for a call. It tries each bound argument alone, and then all together with
    /// their parts, until few clauses are left.
    fn best_chains(&mut self, args: &[Cell], filter: &KeyFilter) -> Candidates {
        let call = Arguments::on_heap(args);
        let bound = || filter.0.iter().map(|&(index, _)| index).filter(|&index| index < 32);
        let alone = bound().map(|index| KeyPattern { mask: 1 << index, depth: 1 });
        let mut best = self.all_clauses();
        for pattern in alone {
            if self.try_index(call, pattern, &mut best) {
                return best;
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
        best
    }

    /// Updates `best` if this index leaves fewer clauses. Returns whether few are left.
    #[inline(always)]
    fn try_index(&mut self, call: Arguments, pattern: KeyPattern, best: &mut Candidates) -> bool {
        if let (Some(position), Some(hash)) = (self.index_for(pattern), call.hash(pattern)) {
            let index = &self.indexes[position];
            let keyed = index.keyed(hash);
            let count = keyed.count + index.open.count;
            if count < best.count {
                *best = Candidates {
                    count,
                    index: position,
                    keyed: keyed.first,
                    open: index.open.first,
                };
            }
        }
        best.count <= FEW
    }
}
