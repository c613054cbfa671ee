//! Predicates as the machine knows them. Each is made when code first names it.

use std::ops::{Index, IndexMut};

use super::{Definition, ModuleIndex, Program, SharedClause};
use crate::base::ir::{Callee, Clause, Entry, Goal, MetaArg, PredKey};

use crate::base::object::MOST_COMPILED_FACTS;
use crate::base::{ModuleId, Span};
use crate::runtime::engine::code::native::{Routine, Run};
use crate::runtime::engine::code::{Assembler, Link, Pc};
use crate::runtime::engine::compile::Job;
use crate::runtime::engine::database::TableId;
use crate::runtime::engine::locations::Owner;
use crate::runtime::engine::{Cell, Machine, Result};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ProcedureId(u32);

impl ProcedureId {
    pub fn to_cell(self) -> Cell {
        Cell::small(self.0.into())
    }

    pub fn from_cell(cell: Cell) -> Option<ProcedureId> {
        cell.as_small().map(|index| ProcedureId(index as u32))
    }
}

/// A predicate at run time, with its code or its table.
pub struct Procedure {
    pub callee: Callee,
    /// The definition in each module that has one: several, if the predicate is multifile.
    pub definitions: Vec<(ModuleIndex, Definition)>,
    /// The kind of each argument. `None` if no argument is a meta-argument.
    pub meta: Option<std::rc::Rc<[MetaArg]>>,
    pub is_dynamic: bool,
    pub table: Option<TableId>,
    body: Link,
    /// The code that runs before the body, by entry and by the module that it comes from.
    wrappers: Vec<((Entry, ModuleIndex), Link)>,
}

impl Procedure {
    /// Whether the predicate came to exist at run time.
    pub fn is_asserted(&self) -> bool {
        self.is_dynamic && self.definitions.is_empty()
    }

    /// Whether the predicate has meta-arguments that may be unbound at a call, for a clause to give
    /// a goal back.
    pub fn stores_goals(&self) -> bool {
        self.meta.is_some() && (self.is_dynamic || matches!(self.callee, Callee::Multifile(_)))
    }

    /// Whether the predicate has to be told the module that calls it.
    pub fn asks_caller(&self) -> bool {
        self.definitions.iter().any(|(_, predicate)| predicate.traits.asks_caller)
    }

    /// Whether a decision tree would be quadratic in the clauses. A switch repeats each clause that
    /// has a variable for the argument under every key of the other clauses.
    fn has_large_tree(&self) -> bool {
        const MOST_REPEATED: usize = 16;
        const MOST_COPIES: usize = 1 << 16;
        let total = self.clauses().count();
        let open_at = |position: usize| {
            self.clauses().filter(|(_, clause)| clause.args[position].as_var().is_some()).count()
        };
        // The first switch is on the leftmost argument that has keys.
        let open = (0..self.callee.key().arity as usize).map(open_at).find(|&open| open < total);
        open.is_some_and(|open| open > MOST_REPEATED && open * (total - open) > MOST_COPIES)
    }

    /// Whether a call passes the arguments just as they are.
    pub fn is_plain(&self) -> bool {
        self.meta.is_none() && !self.asks_caller()
    }

    pub fn clauses(&self) -> impl Iterator<Item = (ModuleIndex, &Clause)> {
        self.definitions
            .iter()
            .flat_map(|(module, it)| it.clauses.iter().map(|clause| (*module, clause)))
    }

    /// The clauses, in a form that does not borrow the machine.
    pub fn shared_clauses(&self) -> Vec<(ModuleIndex, SharedClause)> {
        let definitions = self.definitions.iter();
        definitions
            .flat_map(|(module, it)| it.shared_clauses().map(|clause| (*module, clause)))
            .collect()
    }

    /// The first wrapper of an entry among the definitions from index `first` on.
    fn wrapper_from(&self, first: usize, entry: Entry) -> Option<(ModuleIndex, SharedClause)> {
        self.definitions[first..]
            .iter()
            .find_map(|(module, it)| Some((*module, it.wrapper(entry)?)))
    }
}

impl Index<ProcedureId> for Program {
    type Output = Procedure;

    fn index(&self, id: ProcedureId) -> &Procedure {
        &self.procedures[id.0 as usize]
    }
}

impl IndexMut<ProcedureId> for Program {
    fn index_mut(&mut self, id: ProcedureId) -> &mut Procedure {
        &mut self.procedures[id.0 as usize]
    }
}

impl Program {
    pub fn procedures(&self) -> impl Iterator<Item = &Procedure> {
        self.procedures.iter()
    }

    /// The predicate whose code, or that of one of its wrappers, starts at `pc`.
    pub fn entered_at(&self, pc: Pc) -> Option<Callee> {
        let starts = |it: &&Procedure| {
            it.body.get() == pc || it.wrappers.iter().any(|(_, link)| link.get() == pc)
        };
        self.procedures().find(starts).map(|procedure| procedure.callee)
    }

    pub(super) fn definitions(&self, callee: Callee) -> Vec<(ModuleIndex, Definition)> {
        let definition = |module| Some((module, self.definition(module, callee.key())?));
        match callee {
            Callee::Defined(id) => {
                self.by_id.get(&id.module).copied().and_then(definition).into_iter().collect()
            }
            Callee::Multifile(_) => self
                .all()
                .filter_map(definition)
                .filter(|(_, found)| found.traits.multifile)
                .collect(),
            Callee::Builtin(_) | Callee::Late(_) => Vec::new(),
        }
    }
}

/// The code of a predicate that has no definition.
#[derive(Clone, Copy)]
struct Missing(PredKey);

impl Routine for Missing {
    fn run(&self, machine: &mut Machine) -> Result<Option<Pc>> {
        machine.unknown_procedure(None, self.0)
    }

    fn context(&self) -> (&'static str, usize) {
        (self.0.name.as_str(), self.0.arity as usize)
    }
}

impl Machine {
    pub(in crate::runtime::engine) fn procedure(&mut self, callee: Callee) -> ProcedureId {
        if let Some(&id) = self.program.by_callee.get(&callee) {
            return id;
        }
        let definitions = self.program.definitions(callee);
        let meta = match callee {
            Callee::Defined(id) if definitions.iter().any(|(_, found)| found.traits.multifile) => {
                return self.procedure(Callee::Multifile(id.key));
            }
            Callee::Builtin(key) => self.program.builtins.arguments(key),
            _ => definitions
                .iter()
                .find_map(|(_, found)| found.traits.meta.as_deref().map(Vec::from)),
        };
        let meta =
            meta.filter(|args| args.iter().any(|arg| *arg != MetaArg::Plain)).map(Into::into);
        let is_dynamic = definitions.iter().any(|(_, found)| found.traits.dynamic);
        let id = ProcedureId(self.program.procedures.len() as u32);
        let body = self.lazily(Job::Procedure(id));
        let wrappers = Vec::new();
        self.program.procedures.push(Procedure {
            callee,
            definitions,
            meta,
            is_dynamic,
            table: None,
            body,
            wrappers,
        });
        self.program.by_callee.insert(callee, id);
        id
    }

    /// The code of an entry, and whether it has checks.
    pub(in crate::runtime::engine) fn entry(
        &mut self,
        id: ProcedureId,
        entry: Entry,
    ) -> (Link, bool) {
        self.layer(id, entry, 0)
    }

    /// The code that a wrapper in `module` calls, and whether it has checks. Each definition of a
    /// multifile predicate can have a wrapper.
    pub(in crate::runtime::engine) fn past_wrapper(
        &mut self,
        id: ProcedureId,
        module: ModuleIndex,
    ) -> (Link, bool) {
        let procedure = &self.program[id];
        match procedure.definitions.iter().position(|&(definer, _)| definer == module) {
            Some(at) if matches!(procedure.callee, Callee::Multifile(_)) => {
                self.layer(id, Entry::Outer, at + 1)
            }
            _ => (procedure.body, false),
        }
    }

    /// The code of an entry, and whether it has checks. It runs the wrappers of the definitions
    /// from index `first` on, then the gate if there is one, then the body.
    fn layer(&mut self, id: ProcedureId, entry: Entry, first: usize) -> (Link, bool) {
        let procedure = &self.program[id];
        let (layer, job) = match procedure.wrapper_from(first, entry) {
            Some((module, clause)) => ((entry, module), Job::Wrapper(module, clause)),
            None if self.program.needs_gate(procedure) => {
                ((Entry::Outer, ModuleIndex::SYSTEM), Job::Gate(id))
            }
            None => return (procedure.body, false),
        };
        if let Some(&(_, link)) = procedure.wrappers.iter().find(|(known, _)| *known == layer) {
            return (link, true);
        }
        let link = self.lazily(job);
        self.program[id].wrappers.push((layer, link));
        (link, true)
    }

    /// What a name means in a module for good, if that is a predicate whose arguments need no sealing.
    pub(in crate::runtime::engine) fn plain_callee(
        &mut self,
        module: ModuleIndex,
        key: PredKey,
    ) -> Option<(Callee, Entry)> {
        let callee = self.program.look_up(module, key).filter(|callee| !callee.is_everyday())?;
        let entry = callee.entry_from(self.program.linkage(module).module);
        let id = self.procedure(callee);
        self.program[id].is_plain().then_some((callee, entry))
    }

    /// Whether a module exports a predicate, or is a plain file that defines it.
    pub fn offers(&self, module: ModuleId, key: PredKey) -> bool {
        self.program.offered(self.program.index(module), key).is_some()
    }

    pub(in crate::runtime::engine) fn compile_procedure(&mut self, id: ProcedureId) -> Pc {
        let procedure = &self.program[id];
        if let Callee::Builtin(key) = procedure.callee {
            return self.builtin_code(key);
        }
        let facts = procedure.clauses().filter(|(_, clause)| clause.body == Goal::True).count();
        let has_rows = procedure.clauses().any(|(_, it)| matches!(it.body, Goal::Rows { .. }));
        if procedure.is_dynamic
            || has_rows
            || facts > MOST_COMPILED_FACTS
            || procedure.has_large_tree()
        {
            return self.table_code(id);
        }
        let shared = procedure.shared_clauses();
        let clauses: Vec<_> = shared.iter().map(|(module, clause)| (*module, &**clause)).collect();
        if let Some((_, first)) = clauses.first() {
            // The test runner adds clauses without a line, and gives them names with a space.
            let is_added =
                first.span.line == 0 && procedure.callee.key().name.as_str().contains(' ');
            let owner = if is_added { Owner::Query } else { Owner::Predicate(procedure.callee) };
            self.compile_clauses(Some(owner), &clauses)
        } else if matches!(procedure.callee, Callee::Multifile(_)) {
            self.stubs.backtrack
        } else {
            Assembler::single(&mut self.code.arena, Run(Missing(procedure.callee.key())))
        }
    }

    /// Fails or raises an existence error, as the flag `unknown` says.
    pub(in crate::runtime::engine) fn unknown_procedure<T>(
        &mut self,
        qualifier: Option<Cell>,
        key: PredKey,
    ) -> Result<Option<T>> {
        if self.host.unknown_fails() {
            return Ok(None);
        }
        let mut indicator = self.key_term(key);
        if let Some(qualifier) = qualifier {
            indicator = self.term(":", &[qualifier, indicator]);
        }
        Err(self.existence_error("procedure", indicator))
    }

    pub(in crate::runtime::engine) fn key_term(&mut self, key: PredKey) -> Cell {
        let name = self.atom(key.name.as_str());
        self.indicator(name, key.arity as usize)
    }

    /// The constant `name(File, Line)`, or `unknown` for a span that is no place.
    pub(in crate::runtime::engine) fn place_term(
        &mut self,
        name: &str,
        module: ModuleIndex,
        span: Span,
    ) -> Cell {
        let file = self.program.linkage(module).sources.get(span.source.0 as usize).copied();
        let Some(file) = file.filter(|_| span.line > 0) else { return self.atom("unknown").cell() };
        let args = [self.atom(file.as_str()).cell(), Cell::small(span.line.into())];
        let functor = Cell::functor(self.atom(name), 2);
        self.static_term(functor, &args)
    }
}
