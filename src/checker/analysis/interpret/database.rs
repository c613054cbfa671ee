//! Dynamic predicates. While one holds only facts and no other module can reach it, the types of
//! its facts are inferred. Otherwise it is *shared*, and treated like another module: what is
//! stored leaks, and what is read is unknown.

use std::collections::BTreeSet;
use std::ops::ControlFlow::{self, Break, Continue};

use super::fixpoint::TaskId;
use super::{Interpreter, Paths};
use crate::base::ir::{Callee, Goal, Kinds, PredId, PredKey, Rows, Symbol, Term};
use crate::base::resolution::{GoalName, Resolution};
use crate::base::{ModuleId, Route};
use crate::checker::analysis::Effects;
use crate::checker::analysis::state::{AbstractState, CellId, CellIds, TermShape};
use crate::checker::types::{Functor, TypeId};

/// What is known of the facts of one dynamic predicate.
#[derive(Default)]
pub struct DynamicTable {
    is_shared: bool,
    /// The type of each argument over all facts. `None` while no fact has been stored.
    columns: Option<Vec<TypeId>>,
    /// How often `columns` has grown, for widening.
    round: u32,
    /// The tasks that have read the table, and must run again when it changes.
    dependents: BTreeSet<TaskId>,
}

impl Interpreter<'_, '_> {
    pub(super) fn is_dynamic(&mut self, id: PredId) -> bool {
        match self.modules.source(id) {
            Some(source) => source.traits.dynamic,
            None => (self.modules.contracts(id.module))
                .and_then(|module| module.exports.get(&id.key))
                .is_some_and(|export| export.dynamic),
        }
    }

    pub(super) fn call_dynamic(
        &mut self,
        mut state: AbstractState,
        id: PredId,
        args: &[CellId],
    ) -> Paths {
        if self.context.is_replay {
            return vec![state];
        }
        // A call to a dynamic predicate throws if the predicate has been abolished.
        self.add_effects(
            Effects::INSPECTS | Effects::FAILS | Effects::FAILS_EXPLICITLY | Effects::THROWS,
        );
        let table = (id.module == self.home).then(|| self.tables.entry(id.key).or_default());
        let Some(table) = table.filter(|table| !table.is_shared) else {
            self.call_external(&mut state, args, Route::Database);
            return vec![state];
        };
        table.dependents.extend(self.context.task);
        let Some(columns) = table.columns.clone() else { return Paths::new() };
        state.has_choice = true;
        let pairs =
            args.iter().zip(columns).rev().map(|(&arg, ty)| (arg, state.leaf(ty))).collect();
        self.unify_all(state, pairs)
    }

    /// Analyses a call to facts that are stored in bulk.
    pub(super) fn run_rows(
        &mut self,
        mut state: AbstractState,
        args: &[Term],
        rows: &Rows,
    ) -> Paths {
        self.add_effects(Effects::FAILS);
        state.has_choice = true;
        let args = self.build_all(&mut state, args);
        let fields = self.any_row(&mut state, rows, args.len());
        self.unify_all(state, args.into_iter().zip(fields).rev().collect())
    }

    fn any_row(&mut self, state: &mut AbstractState, rows: &Rows, arity: usize) -> CellIds {
        let types = self.modules.columns(self.types, rows, arity);
        types.iter().map(|&ty| state.leaf(ty)).collect()
    }

    /// Analyses a built-in that asserts, retracts or reads a fact. For any other call, or a clause
    /// that is not known to be a fact, it returns the state in `Continue`.
    pub(super) fn call_database(
        &mut self,
        mut state: AbstractState,
        key: PredKey,
        args: &[CellId],
    ) -> ControlFlow<Paths, AbstractState> {
        let adds = matches!(
            key.parts(),
            ("assert" | "asserta" | "assertz" | "asserta_fact" | "assertz_fact" | "set_fact", 1)
        );
        let reads =
            matches!(key.parts(), ("retract" | "retract_fact" | "current_fact", 1) | ("clause", 2));
        let clears = matches!(key.parts(), ("retractall" | "retractall_fact", 1));
        if clears {
            self.add_effects(Effects::INSPECTS | Effects::THROWS);
            return Break(vec![state]);
        }
        if !adds && !reads {
            return Continue(state);
        }
        let Some((module, callee, fields)) = self.fact_of_term(&state, args[0]) else {
            return Continue(state);
        };
        let is_as_given = match callee {
            // A plain file may declare the predicate a meta-predicate, and goals in the fact are
            // then sealed.
            None => !self.modules.reaches_plain_files() || !self.may_hold_goal(&state, &fields),
            Some(callee) => {
                let kinds = self.modules.declaration_in(module, callee).unwrap_or_default();
                self.are_stored_as_given(&state, &kinds, &fields)
            }
        };
        if !is_as_given {
            return Continue(state);
        }
        let target = match callee {
            Some(Callee::Defined(id)) => Some(id),
            _ => None,
        };
        self.add_effects(Effects::INSPECTS | Effects::THROWS);
        let own = target.filter(|id| id.module == self.home && self.is_dynamic(*id));
        Break(match own {
            Some(id) if adds => {
                self.store(&mut state, id.key, &fields);
                vec![state]
            }
            Some(id) => {
                let paths = self.call_dynamic(state, id, &fields);
                let body = args.get(1).copied();
                self.each(paths, |this, state| match body {
                    Some(body) => this.unify_with_type(state, body, TypeId::NONVAR),
                    None => vec![state],
                })
            }
            None => {
                let all: CellIds = fields.iter().chain(&args[1..]).copied().collect();
                self.call_external(&mut state, &all, Route::Database);
                vec![state]
            }
        })
    }

    fn may_hold_goal(&mut self, state: &AbstractState, fields: &[CellId]) -> bool {
        fields.iter().any(|&field| {
            let ty = self.type_of(state, field);
            self.types.root_kinds(ty).intersects(Kinds::CALLABLE)
        })
    }

    /// The module of a sealed fact, its predicate if that is defined yet, and its arguments. `None`
    /// if the term is not known to be a fact.
    fn fact_of_term(
        &mut self,
        state: &AbstractState,
        sealed: CellId,
    ) -> Option<(ModuleId, Option<Callee>, CellIds)> {
        let TermShape::Struct(seal, inner) = state.shape(sealed) else { return None };
        let inner = state.children(inner);
        let (module, known, symbol, fields) = match *self.types.functor(seal) {
            Functor::Closure { module, callee, .. } => {
                (module, Some(callee), Symbol::public(callee.key().name, inner.len()), inner)
            }
            Functor::Sealed(module) => {
                let TermShape::Struct(functor, fields) = state.shape(inner[0]) else { return None };
                let &Functor::Symbol(symbol) = self.types.functor(functor) else { return None };
                (module, None, symbol, state.children(fields))
            }
            _ => return None,
        };
        let name = GoalName { known, qualifier: None, symbol, added: 0 };
        if symbol.owner.is_some() || matches!(name.key().parts(), (":-" | ":", 2)) {
            return None;
        }
        match self.modules.resolve(module, name) {
            Resolution::Predicate(callee) => Some((module, Some(callee), fields)),
            Resolution::Unknown => Some((module, None, fields)),
            Resolution::Form(_) | Resolution::QualifiedParts(_) | Resolution::Hidden => None,
        }
    }

    /// Widens the table by a new fact, and enqueues its dependents if it grew.
    fn store(&mut self, state: &mut AbstractState, key: PredKey, fields: &[CellId]) {
        let table = self.tables.entry(key).or_default();
        let (old, round, is_shared) = (table.columns.clone(), table.round, table.is_shared);
        let mut new = Vec::new();
        for (position, &field) in fields.iter().enumerate() {
            let ty = self.detached_type(state, field);
            self.observe_copy(state, ty);
            if is_shared {
                self.leak(ty, Route::Database);
            }
            new.push(old.as_ref().map_or(ty, |old| self.widen(old[position], ty, round)));
        }
        let table = self.tables.entry(key).or_default();
        if old.as_ref() != Some(&new) {
            // Widening can leak a closure that names this predicate. That may have shared the table
            // meanwhile, but has not changed its columns.
            (table.columns, table.round) = (Some(new.clone()), round + 1);
            self.tasks.enqueue(table.dependents.iter().copied());
            if table.is_shared && !is_shared {
                new.into_iter().for_each(|ty| self.leak(ty, Route::Database));
            }
        }
    }

    /// Records that other code can read and change the predicate, and leaks its facts so far.
    pub(super) fn share_table(&mut self, key: PredKey) {
        let table = self.tables.entry(key).or_default();
        if !std::mem::replace(&mut table.is_shared, true) {
            self.tasks.enqueue(table.dependents.iter().copied());
            for ty in table.columns.clone().unwrap_or_default() {
                self.leak(ty, Route::Database);
            }
        }
    }

    /// Stores the clauses that a dynamic predicate has in the text.
    pub(super) fn fill_table(&mut self, key: PredKey) {
        let clauses = &self.program.definitions[&key].clauses;
        if clauses.iter().any(|clause| !matches!(clause.body, Goal::True | Goal::Rows { .. })) {
            self.share_table(key);
            self.run_unchecked(key, Route::Database);
        }
        let mut all: Option<Vec<TypeId>> = None;
        for clause in clauses {
            self.move_to(clause.span);
            let mut state = AbstractState::default();
            // `clause/2` shows the body's terms before any goal has run.
            if let Some(body) = &clause.stored_body {
                let body = self.build(&mut state, body);
                self.leak_term(&mut state, body, Route::Database);
            }
            let fields = match &clause.body {
                Goal::Rows { args, rows } => self.any_row(&mut state, rows, args.len()),
                _ => self.build_all(&mut state, &clause.args),
            };
            let types = fields.iter().enumerate().map(|(position, &field)| {
                let ty = self.detached_type(&mut state, field);
                all.as_ref().map_or(ty, |all| self.join(all[position], ty))
            });
            all = Some(types.collect());
        }
        if let Some(all) = all {
            let mut state = AbstractState::default();
            let fields: CellIds = all.into_iter().map(|ty| state.leaf(ty)).collect();
            self.store(&mut state, key, &fields);
        }
    }
}
