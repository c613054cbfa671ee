//! Goes through the clauses that match a call: to run them, to read them or to remove them.

use super::index::ClauseId;
use super::rule::{AssertedRule, Rule};
use super::table::cursor::{KeyFilter, SearchCursor, Strategy};
use super::{ACCESS, HeadUse, MODIFY, TableId};
use crate::runtime::engine::code::native::{Routine, Run};
use crate::runtime::engine::code::{Arena, Assembler, Pc};
use crate::runtime::engine::control::shapes::BodyCode;
use crate::runtime::engine::locations::GoalRole;
use crate::runtime::engine::program::ProcedureId;
use crate::runtime::engine::stack::{ChoicePoint, Resumption};
use crate::runtime::engine::table::Search;
use crate::runtime::engine::terms::Tag;
use crate::runtime::engine::{Atom, Cell, Machine, Result, Stored};

/// The cells of a cursor. The choice point of a search saves them after the registers.
const CURSOR_CELLS: usize = 4;

/// What a search does with each clause. The registers hold the arguments of the head. To read or
/// remove, the body and the reference follow them, with `[]` for a reference that is not wanted.
#[derive(Clone, Copy, PartialEq, Eq)]
enum SearchMode {
    Run,
    Read,
    Remove,
}

#[derive(Clone, Copy)]
struct CallTable(TableId);

impl Routine for CallTable {
    fn run(&self, machine: &mut Machine) -> Result<Option<Pc>> {
        let table = &machine.database[self.0];
        if table.is_abolished {
            return machine.unknown_procedure(None, table.key);
        }
        Ok(machine.search(self.0, SearchMode::Run, None))
    }
}

#[derive(Clone, Copy)]
struct Resume(SearchMode);

impl Routine for Resume {
    fn run(&self, machine: &mut Machine) -> Result<Option<Pc>> {
        let saved = machine.memory.restore_arguments::<CURSOR_CELLS>();
        let [keyed, open, table, generation] = saved.map(|cell| cell.small_value() as u64);
        let (index, streak) = ((keyed >> 32) as usize, (open >> 32) as u8);
        let strategy = Strategy::ALL[(open >> 40) as usize];
        let (keyed, open) = (keyed as ClauseId, open as ClauseId);
        let cursor = SearchCursor { generation, strategy, streak, index, keyed, open };
        Ok(machine.search(TableId(table as usize), self.0, Some(cursor)))
    }
}

#[inline(always)]
fn encode(table: TableId, cursor: &SearchCursor) -> [Cell; CURSOR_CELLS] {
    let keyed = u64::from(cursor.keyed) | (cursor.index as u64) << 32;
    let open =
        u64::from(cursor.open) | u64::from(cursor.streak) << 32 | (cursor.strategy as u64) << 40;
    [keyed, open, table.0 as u64, cursor.generation].map(|word| Cell::small(word as i64))
}

pub fn alternatives(arena: &mut Arena) -> [Pc; 3] {
    [SearchMode::Run, SearchMode::Read, SearchMode::Remove]
        .map(|mode| Assembler::resumable(arena, Resumption::PLAIN, Run(Resume(mode))))
}

impl Machine {
    pub(in crate::runtime::engine) fn table_code(&mut self, procedure: ProcedureId) -> Pc {
        let table = self.table(procedure);
        let head = self.head_location(self.program[procedure].callee, GoalRole::NoClause);
        let mut assembler = Assembler::new();
        let failure = assembler.label();
        assembler.branch(Run(CallTable(table)), failure);
        self.finish_failing(assembler, failure, head)
    }

    /// Runs a built-in that searches clauses, such as `clause/2` or `retract/1`. Its arguments are
    /// in the registers.
    pub(in crate::runtime::engine) fn search_clauses(
        &mut self,
        search: Search,
        arity: usize,
    ) -> Result<Option<Pc>> {
        let args = self.resolve_arguments(arity);
        let (first, second) = (args[0], args.get(1).copied());
        let reference = args.get(1 + usize::from(search == Search::Clause)).copied();
        let (head, body, mode) = match search {
            Search::Clause => {
                (self.open_argument(first)?, second.expect("it has a body"), SearchMode::Read)
            }
            Search::Fact => (self.open_argument(first)?, Atom::TRUE.cell(), SearchMode::Read),
            Search::Retract => {
                let (head, body) = self.open_clause(first)?;
                (head, body.term, SearchMode::Remove)
            }
        };
        let table =
            self.dynamic_table(head, if mode == SearchMode::Read { ACCESS } else { MODIFY })?;
        if search == Search::Clause && matches!(body.tag(), Tag::Int | Tag::Boxed) {
            return Err(self.type_error("callable", body));
        }
        let Some(table) = table.filter(|_| reference != Some(Cell::NIL)) else { return Ok(None) };
        let head = self.stored_head(table, head, HeadUse::Pattern)?;
        let (first_word, count) = (usize::from(head.tag() == Tag::Struct), head.arguments().1);
        let (registers, more) = self.memory.arguments_mut(count + 2).split_at_mut(count);
        registers.iter_mut().zip(first_word..).for_each(|(register, at)| *register = head.word(at));
        more.copy_from_slice(&[body, reference.unwrap_or(Cell::NIL)]);
        Ok(self.search(table, mode, None))
    }

    /// Tries one clause, and leaves a choice point if another may match. With a cursor, the newest
    /// choice point is that of this search.
    #[inline(always)]
    fn search(
        &mut self,
        id: TableId,
        mode: SearchMode,
        resumed: Option<SearchCursor>,
    ) -> Option<Pc> {
        if resumed.is_none() && !self.database[id].awaiting_free.is_empty() {
            self.sweep(id);
        }
        let table = &mut self.database[id];
        let arity = table.key.arity as usize;
        let count = arity + if mode == SearchMode::Run { 0 } else { 2 };
        let args = self.memory.arguments(arity);
        let mut filter = KeyFilter::default();
        filter.fill(args);
        let mut cursor = match resumed {
            Some(cursor) => cursor,
            None => table.start(args, &filter),
        };
        if cursor.is_done() {
            return None;
        }
        let clause = table.advance(&mut cursor, args, &filter);
        let level = if resumed.is_some() {
            self.memory.choice.record().previous
        } else {
            self.memory.choice
        };
        match (resumed, cursor.is_done()) {
            (None, true) => {}
            (Some(_), true) => self.memory.pop_choice(),
            (Some(_), false) => *self.memory.last_saved_mut() = encode(id, &cursor),
            (None, false) => self.push_search(id, mode, count, encode(id, &cursor)),
        }
        if mode == SearchMode::Run {
            return self.run_clause(id, clause, level);
        }
        self.read_clause(id, clause, arity).then_some(())?;
        if mode == SearchMode::Remove {
            // This search has passed the clause, and so does not keep it.
            self.erase_clause(id, clause, (!cursor.is_done()).then_some(self.memory.choice));
        }
        Some(self.memory.continuation)
    }

    /// Pushes the choice point of a search, which saves `count` registers and the cursor.
    fn push_search(
        &mut self,
        id: TableId,
        mode: SearchMode,
        count: usize,
        cursor: [Cell; CURSOR_CELLS],
    ) {
        let alternative = self.database.alternatives[mode as usize];
        self.memory.save_arguments(alternative, count, &cursor);
        let (table, choice) = (&mut self.database[id], self.memory.choice);
        if table.is_dynamic {
            while table.readers.pop_if(|(older, _)| *older >= choice).is_some() {}
            let [.., generation] = cursor;
            table.readers.push((choice, generation.small_value() as u64));
        }
    }

    #[inline(always)]
    fn run_clause(&mut self, id: TableId, clause: ClauseId, level: ChoicePoint) -> Option<Pc> {
        if let Some(Rule::Asserted(AssertedRule { code: BodyCode::Interpreted(_), .. })) =
            self.database[id][clause].rule.as_deref()
        {
            self.count_interpreted_call(id, clause);
        }
        let (table, arity) = (&self.database[id], self.database[id].key.arity as usize);
        let args = &raw const *self.memory.arguments(arity);
        let (code, count) = match table[clause].rule.as_deref() {
            None => {
                let block = &raw const table[clause].terms;
                // SAFETY: these are the registers, and a clause that is in its table.
                return unsafe { self.unify_stored(args, block) }.map(|_| self.memory.continuation);
            }
            Some(Rule::Written(code)) => (code.get(), arity),
            Some(Rule::Asserted(rule)) => {
                let (code, count) = (rule.code.entry(), rule.parameter_count);
                let block = &raw const rule.terms;
                // SAFETY: these are the registers, and a block of a clause that is in its table.
                // Neither unifying nor loading changes the database.
                let loaded = unsafe {
                    self.unify_stored(args, block)?.unwrap_or_else(|| self.load_all(&*block))
                };
                let registers = self.memory.arguments_mut(count).iter_mut();
                registers.zip(arity..).for_each(|(register, at)| *register = loaded.word(at));
                (code, count)
            }
        };
        self.memory.arguments_mut(count + 1)[count] = level.level();
        Some(code)
    }

    /// Unifies the registers with a clause's head, its body and its reference.
    fn read_clause(&mut self, id: TableId, clause: ClauseId, arity: usize) -> bool {
        let (found, registers) = (&self.database[id][clause], self.memory.arguments(arity + 2));
        let (block, is_rule) = (&raw const found.terms, found.rule.is_some());
        let (body, reference) = (registers[arity], registers[arity + 1]);
        let terms = &raw const registers[..arity + usize::from(is_rule)];
        // SAFETY: these are the registers, and a clause that is in its table.
        unsafe { self.unify_stored(terms, block) }.is_some()
            && (is_rule || self.unify(body, Atom::TRUE.cell()))
            && (reference == Cell::NIL || {
                let own = self.reference(id, clause);
                self.unify(reference, own)
            })
    }

    /// Unifies terms with the first cells of a clause's block. Returns where the block was loaded,
    /// if it had to be.
    ///
    /// # Safety
    ///
    /// Both pointers must be valid to read. They may lead into the registers or the database, which
    /// unification leaves alone, but not into the heap.
    #[inline(always)]
    pub(super) unsafe fn unify_stored(
        &mut self,
        terms: *const [Cell],
        block: *const Stored,
    ) -> Option<Option<Cell>> {
        // SAFETY: the caller vouches for both, and nothing below writes to either.
        let (terms, block) = unsafe { (&*terms, &*block) };
        let (cells, mut loaded) = (block.cells(), None);
        for (index, &term) in terms.iter().enumerate() {
            let mut own = cells[index];
            if own.is_pointer() {
                own = loaded.get_or_insert_with(|| self.load_all(block)).word(index);
            }
            self.unify(term, own).then_some(())?;
        }
        Some(loaded)
    }

    /// Erases a clause, unless it is erased already. `except` is a search that has passed it.
    pub(super) fn erase_clause(
        &mut self,
        id: TableId,
        clause: ClauseId,
        except: Option<ChoicePoint>,
    ) {
        if !self.database[id][clause].is_erased() {
            let newest = self.newest_reader(id, except);
            self.database[id].erase(clause, newest);
        }
    }

    /// Frees the erased clauses that no running search can see any more.
    pub(super) fn sweep(&mut self, id: TableId) {
        let table = &mut self.database[id];
        if table.awaiting_free.len() > table.recheck_readers_at {
            // A dead choice point can look alive, if nothing has overwritten it.
            let mut alive = self.memory.choice.chain().peekable();
            table.readers.reverse();
            table.readers.retain(|&(reader, _)| {
                while alive.next_if(|&choice| choice > reader).is_some() {}
                alive.peek() == Some(&reader)
            });
            table.readers.reverse();
            table.recheck_readers_at = 2 * table.awaiting_free.len() + 64;
        }
        let newest = self.newest_reader(id, None);
        self.database[id].sweep(newest);
    }

    /// The generation of the newest search that may still be resumed, or 0.
    fn newest_reader(&mut self, id: TableId, except: Option<ChoicePoint>) -> u64 {
        let (newest, alternatives) = (self.memory.choice, self.database.alternatives);
        let is_gone = |&mut (choice, generation): &mut (ChoicePoint, u64)| {
            // SAFETY: a reader that is gone still lies in the mapped stack, and any bits will do to
            // compare. The two cells are the table and the generation of a search's cursor.
            let saved = || unsafe { *choice.last_saved(2).cast::<[Cell; 2]>() };
            choice > newest
                || !alternatives.contains(&choice.record().alternative)
                || saved() != [Cell::small(id.0 as i64), Cell::small(generation as i64)]
        };
        let readers = &mut self.database[id].readers;
        while readers.pop_if(is_gone).is_some() {}
        let own = readers.pop_if(|(choice, _)| Some(*choice) == except);
        while readers.pop_if(is_gone).is_some() {}
        let generation = readers.last().map_or(0, |&(_, generation)| generation);
        readers.extend(own);
        generation
    }
}
