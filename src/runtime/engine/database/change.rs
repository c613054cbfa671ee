//! The built-ins that add and erase clauses.

use super::index::ClauseId;
use super::table::cursor::KeyFilter;
use super::{HeadUse, MAX_PROCEDURE_ARITY, MODIFY, TableId, arguments};
use crate::runtime::engine::control::closures::Opened;
use crate::runtime::engine::control::shapes::{CompileWhen, is_body};
use crate::runtime::engine::{Atom, Cell, Machine, Result, View};

const REFERENCE: &str = "$ref";

/// `asserta/1,2`.
pub fn add_first(machine: &mut Machine, args: &[Cell]) -> Result<bool> {
    machine.assert(args, true)
}

/// `assertz/1,2`.
pub fn add_last(machine: &mut Machine, args: &[Cell]) -> Result<bool> {
    machine.assert(args, false)
}

/// `retractall/1`.
pub fn retract_all(machine: &mut Machine, args: &[Cell]) -> Result<bool> {
    let head = machine.open_argument(args[0])?;
    let table = machine.writable_table(head)?;
    machine.database[table].is_abolished = false;
    let given = &arguments(machine.stored_head(table, head, HeadUse::Pattern)?)[..];
    machine.erase_matching(table, given);
    Ok(true)
}

/// `set_fact/1`.
pub fn set_fact(machine: &mut Machine, args: &[Cell]) -> Result<bool> {
    let head = machine.open_argument(args[0])?;
    let table = machine.writable_table(head)?;
    machine.erase_matching(table, &[]);
    machine.assert(args, false)
}

/// `abolish/1`.
pub fn abolish(machine: &mut Machine, args: &[Cell]) -> Result<bool> {
    let indicator = machine.open_argument(args[0])?;
    let head = machine.head_of(indicator)?;
    if let Some(table) = machine.dynamic_table(head, MODIFY)? {
        machine.erase_matching(table, &[]);
        machine.database[table].is_abolished = true;
    }
    Ok(true)
}

/// `dynamic/1` as a goal: an indicator, or a list or a sequence of them.
pub fn declare(machine: &mut Machine, args: &[Cell]) -> Result<bool> {
    let whole = machine.open_argument(args[0])?;
    if whole.term.is_cyclic() {
        return Err(machine.type_error("predicate_indicator", whole.term));
    }
    let mut waiting = vec![whole];
    while let Some(next) = waiting.pop() {
        let next = machine.open_further(next)?;
        match next.term.as_compound(Atom::COMMA).or(next.term.as_compound(Atom::DOT)) {
            Some([first, rest]) => {
                waiting.extend([rest, first].map(|term| Opened { term, ..next }))
            }
            None if next.term == Cell::NIL => {}
            None => {
                let head = machine.head_of(next)?;
                let table = machine.writable_table(head)?;
                machine.database[table].is_abolished = false;
            }
        }
    }
    Ok(true)
}

/// `erase/1`. It fails if the clause is gone.
pub fn erase(machine: &mut Machine, args: &[Cell]) -> Result<bool> {
    let Some(parts) = args[0].as_compound::<3>(machine.system_atom(REFERENCE)) else {
        return Err(machine.mismatch("reference", args[0]));
    };
    let [table, clause, born] = parts.map(|part| part.small_value() as usize);
    let table = TableId(table);
    let found = machine.database[table].get(clause);
    let is_there = found.is_some_and(|found| found.born() == born as u64 && !found.is_erased());
    if is_there {
        machine.erase_clause(table, clause as ClauseId, None);
    }
    Ok(is_there)
}

impl Machine {
    fn assert(&mut self, args: &[Cell], at_front: bool) -> Result<bool> {
        let (head, body) = self.open_clause(args[0])?;
        let is_fact = body.term == Atom::TRUE.cell();
        if !is_fact && !head.term.is_var() && !is_body(body.term) {
            return Err(self.type_error("callable", body.term));
        }
        if let Some(&reference) = args.get(1).filter(|reference| !reference.is_var()) {
            return Err(self.error("uninstantiation_error", &[], &[reference]));
        }
        let table = self.writable_table(head)?;
        let given = &arguments(self.stored_head(table, head, HeadUse::New)?)[..];
        let (terms, rule) = if is_fact {
            (self.store_all(given), None)
        } else {
            let term = if body.term.is_var() { self.term("call", &[body.term]) } else { body.term };
            let rule = self.asserted_rule(given, (body.seal, term), CompileWhen::Hot)?;
            (self.store_all(&[given, &[term]].concat()), Some(rule))
        };
        let clause = self.database[table].add(terms, rule, at_front);
        Ok(args.get(1).is_none_or(|&wanted| {
            let reference = self.reference(table, clause);
            self.unify(wanted, reference)
        }))
    }

    /// The database reference of a clause. It is a hidden term, so that no module can forge one for
    /// another's clause.
    pub(super) fn reference(&mut self, table: TableId, clause: ClauseId) -> Cell {
        let parts = [table.0 as i64, clause.into(), self.database[table][clause].born() as i64];
        let name = self.system_atom(REFERENCE);
        self.compound(name, &parts.map(Cell::small))
    }

    /// Erases the clauses whose first arguments unify with these.
    fn erase_matching(&mut self, table: TableId, args: &[Cell]) {
        if !self.database[table].awaiting_free.is_empty() {
            self.sweep(table);
        }
        let mut filter = KeyFilter::default();
        filter.fill(args);
        let mut cursor = self.database[table].start(args, &filter);
        while !cursor.is_done() {
            let clause = self.database[table].advance(&mut cursor, args, &filter);
            let (block, top) = (&raw const self.database[table][clause].terms, self.memory.top);
            let mut matches = false;
            self.tentatively(|this| {
                // SAFETY: `args` lies outside the machine, and the clause is still in its table.
                matches = unsafe { this.unify_stored(args, block) }.is_some();
                false
            });
            self.memory.top = top;
            if matches {
                self.erase_clause(table, clause, None);
            }
        }
    }

    /// The most general head of the predicate that an indicator names.
    fn head_of(&mut self, indicator: Opened) -> Result<Opened> {
        let Some([name, arity]) = indicator.term.as_compound(Atom::SLASH) else {
            return Err(self.mismatch("predicate_indicator", indicator.term));
        };
        let head = self.open_further(Opened { term: name, ..indicator })?;
        if head.term.is_var() {
            return Err(self.instantiation_error());
        }
        let count = self.expect_integer(arity)?;
        if !matches!(head.term.view(), View::Atom(_) | View::Hidden) || head.term.is_compound() {
            return Err(self.type_error("atom", name));
        }
        if count < 0 {
            return Err(self.domain_error("not_less_than_zero", arity));
        }
        if count > MAX_PROCEDURE_ARITY.into() {
            return Err(self.representation_error("max_arity"));
        }
        // The name of a hidden atom gives a hidden term here, which goes no further than its key.
        Ok(Opened { term: self.skeleton(head.term.name(), count as usize), ..head })
    }
}
