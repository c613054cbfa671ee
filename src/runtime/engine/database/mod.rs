//! The database: dynamic predicates, and large tables of static facts.

pub mod change;
mod index;
pub mod inspect;
mod probe;
mod rule;
mod search;
mod table;
mod tree;

use smallvec::SmallVec;

use super::code::{Arena, Pc};
use super::compile::Job;
use super::control::closures::Opened;
use super::program::ProcedureId;
use super::{Atom, Cell, Machine, Result};
use crate::base::ir::{Callee, Goal, Piece, PredId, Rows};
use crate::base::resolution::Namespace;
use rule::Rule;
use table::Table;

/// The most arguments of a predicate that is made at run time.
const MAX_PROCEDURE_ARITY: u32 = 1024;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TableId(usize);

/// Whether a head is that of a new clause, or a pattern to match clauses with.
#[derive(Clone, Copy, PartialEq, Eq)]
enum HeadUse {
    New,
    Pattern,
}

pub struct Database {
    tables: Vec<Table>,
    /// The alternatives of the choice points of searches, by their mode.
    alternatives: [Pc; 3],
}

impl Database {
    pub fn new(arena: &mut Arena) -> Database {
        Database { tables: Vec::new(), alternatives: search::alternatives(arena) }
    }

    /// How many clauses searches have looked at.
    pub fn clause_visits(&self) -> u64 {
        self.tables.iter().map(|table| table.visits).sum()
    }

    /// Visits every cell of every clause.
    pub fn visit_cells(&self, visit: &mut impl FnMut(&[Cell])) {
        for clause in self.tables.iter().flat_map(Table::clauses) {
            visit(clause.terms.cells());
            if let Some(Rule::Asserted(rule)) = clause.rule.as_deref() {
                visit(rule.terms.cells());
            }
        }
    }
}

impl std::ops::Index<TableId> for Database {
    type Output = Table;

    #[inline(always)]
    fn index(&self, id: TableId) -> &Table {
        &self.tables[id.0]
    }
}

impl std::ops::IndexMut<TableId> for Database {
    #[inline(always)]
    fn index_mut(&mut self, id: TableId) -> &mut Table {
        &mut self.tables[id.0]
    }
}

impl Machine {
    #[inline(always)]
    fn table(&mut self, procedure: ProcedureId) -> TableId {
        self.program[procedure].table.unwrap_or_else(|| self.load_table(procedure))
    }

    #[cold]
    fn load_table(&mut self, id: ProcedureId) -> TableId {
        let procedure = &self.program[id];
        let mut table = Table::new(procedure.callee.key(), procedure.is_dynamic);
        table.stores_goals = procedure.stores_goals();
        let top = self.memory.top;
        for (module, clause) in procedure.shared_clauses() {
            if let Goal::Rows { rows, .. } = &clause.body {
                self.load_rows(rows, id, &mut table);
                continue;
            }
            let variables: Vec<Cell> = (0..clause.var_count).map(|_| self.new_variable()).collect();
            let mut terms: Vec<Cell> =
                clause.args.iter().map(|arg| self.instantiate(arg, module, &variables)).collect();
            if table.stores_goals {
                self.seal_written(id, &mut terms);
            }
            let body =
                clause.stored_body.as_ref().map(|body| self.instantiate(body, module, &variables));
            let body = body.unwrap_or(Atom::TRUE.cell());
            let rule = (clause.body != Goal::True || body != Atom::TRUE.cell()).then(|| {
                terms.push(body);
                Box::new(Rule::Written(self.lazily(Job::Rule(module, clause))))
            });
            table.add(self.store_all(&terms), rule, false);
            self.memory.top = top;
        }
        self.database.tables.push(table);
        *self.program[id].table.insert(TableId(self.database.tables.len() - 1))
    }

    /// Seals the meta-arguments of a clause from a module's text. They are bare only if that module
    /// lacks the `meta_predicate` declaration. A partial list of goals is left as it is.
    fn seal_written(&mut self, id: ProcedureId, args: &mut [Cell]) {
        let (seal, meta) = (self.public_seal(), self.program[id].meta.clone().unwrap_or_default());
        _ = self.seal_bound(seal, &meta, args);
        self.seal_aliased(id, args);
    }

    fn load_rows(&mut self, rows: &Rows, id: ProcedureId, table: &mut Table) {
        let (top, mut reader, mut args) = (self.memory.top, rows.reader(), Vec::new());
        while reader.build(&mut args, |piece, parts| self.piece(piece, parts.as_slice())).is_some()
        {
            if table.stores_goals {
                self.seal_written(id, &mut args);
            }
            table.add(self.store_all(&args), None, false);
            args.clear();
            self.memory.top = top;
        }
    }

    fn piece(&mut self, piece: Piece, parts: &[Cell]) -> Cell {
        match piece {
            Piece::Anonymous => self.new_variable(),
            Piece::Int(value) => self.big_integer(&value),
            Piece::Float(value) => self.float(value),
            Piece::App(name, _) => self.term(name, parts),
            Piece::List(length) => {
                self.list_with_tail(parts[..length].iter().copied(), parts[length])
            }
            Piece::Codes(text) => self.codes(text),
        }
    }

    /// The table of the predicate that a head names, if it names one. It is an error if that
    /// predicate is static, with `refusal` as the action and the type of the permission error.
    #[inline(always)]
    fn dynamic_table(&mut self, head: Opened, refusal: (&str, &str)) -> Result<Option<TableId>> {
        match self.target(head, 0)? {
            Some(target) if self.program[target.procedure].is_dynamic => {
                Ok(Some(self.table(target.procedure)))
            }
            target => {
                let is_static =
                    target.is_some_and(|it| !self.program[it.procedure].callee.is_everyday());
                self.no_dynamic_table(head, is_static, refusal)
            }
        }
    }

    #[cold]
    fn no_dynamic_table(
        &mut self,
        head: Opened,
        is_static: bool,
        refusal: (&str, &str),
    ) -> Result<Option<TableId>> {
        let (key, module) = (self.key_of(head, 0)?, self.module_of(head.seal));
        let indicator = self.key_term(key);
        if is_static || key.parts() == (":-", 2) {
            return Err(self.permission_error(refusal.0, refusal.1, indicator));
        }
        match head.qualifier.filter(|&name| !self.program.scope(module).has_name(self.text(name))) {
            Some(qualifier) => {
                let qualified = self.compound(Atom::COLON, &[qualifier.cell(), indicator]);
                Err(self.existence_error("procedure", qualified))
            }
            None => Ok(None),
        }
    }

    /// The table that a head's clauses go into. A name that means nothing yet, or only an everyday
    /// predicate, becomes a dynamic predicate of the module that uses it.
    #[inline(always)]
    fn writable_table(&mut self, head: Opened) -> Result<TableId> {
        if let Some(table) = self.dynamic_table(head, MODIFY)? {
            return Ok(table);
        }
        let key = self.key_of(head, 0)?;
        if key.arity > MAX_PROCEDURE_ARITY {
            return Err(self.representation_error("max_procedure_arity"));
        }
        let module = self.program.linkage(self.module_of(head.seal)).module;
        let procedure = self.procedure(Callee::Defined(PredId { module, key }));
        if !self.program[procedure].definitions.is_empty() {
            // An auxiliary predicate has this name.
            let indicator = self.key_term(key);
            return Err(self.permission_error(MODIFY.0, MODIFY.1, indicator));
        }
        self.program.make_dynamic(procedure, self.module_of(head.seal));
        self.forget_everyday_target(key);
        Ok(self.table(procedure))
    }

    /// A head of this table's predicate, with its meta-arguments sealed as the clauses hold them.
    #[inline(always)]
    fn stored_head(&mut self, table: TableId, head: Opened, usage: HeadUse) -> Result<Cell> {
        if self.database[table].stores_goals {
            self.sealed_head(head, usage)
        } else {
            Ok(head.term)
        }
    }

    #[cold]
    fn sealed_head(&mut self, head: Opened, usage: HeadUse) -> Result<Cell> {
        let target = self.target(head, 0)?.expect("it has a table");
        let procedure = &self.program[target.procedure];
        let declared = self.program.declaration_in(self.module_of(target.seal), procedure);
        let (meta, public) = (procedure.meta.clone(), self.public_seal());
        let mut args = arguments(head.term);
        self.seal_bound(target.seal, &declared.unwrap_or_default(), &mut args)?;
        // A module that lacks another's declaration does not mean to pass goals.
        self.seal_bound(public, &meta.unwrap_or_default(), &mut args)?;
        if usage == HeadUse::New {
            self.seal_aliased(target.procedure, &mut args);
        }
        Ok(self.compound(head.term.key().name(), &args))
    }

    /// The head of a clause, and its body.
    #[inline(always)]
    fn open_clause(&mut self, closure: Cell) -> Result<(Opened, Opened)> {
        let clause = self.open_argument(closure)?;
        match clause.term.as_compound(Atom::NECK) {
            Some([term, body]) => {
                Ok((self.open_further(Opened { term, ..clause })?, Opened { term: body, ..clause }))
            }
            None => Ok((clause, Opened { term: Atom::TRUE.cell(), ..clause })),
        }
    }
}

const MODIFY: (&str, &str) = ("modify", "static_procedure");
const ACCESS: (&str, &str) = ("access", "private_procedure");

/// The arguments of a resolved head. They are copied, since binding one would write under a slice.
#[inline(always)]
fn arguments(head: Cell) -> SmallVec<[Cell; 8]> {
    let (first, count) = head.arguments();
    // SAFETY: the term has so many arguments from there on, and none is bound during the copy.
    SmallVec::from_slice(unsafe { std::slice::from_raw_parts(first, count) })
}
