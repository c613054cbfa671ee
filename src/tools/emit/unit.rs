//! One module's translation, which grows as more of its entries turn out to be needed.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use super::clauses::{TargetClause, TargetGoal, indicator, qualified, variables};
use super::names::{TargetNames, wrapper};
use super::target::{Target, TargetSystem};
use super::{MissingBuiltin, UserCall, VariableNames};
use crate::base::ir::{Callee, Clause, Entry, PredId, PredKey, StateId, Symbol, Term};
use crate::base::object::Object;
use crate::base::{ModuleId, Name, Span};

/// The entries that are still to be translated, and the missing built-ins met so far.
#[derive(Default)]
pub struct Worklist {
    pub entries: VecDeque<(PredId, Entry, Option<UserCall>)>,
    pub missing_builtins: Vec<MissingBuiltin>,
}

/// The translation of one module so far.
pub struct Unit<'a> {
    pub object: &'a Object,
    pub names: &'a TargetNames<'a>,
    pub system: &'a TargetSystem,
    variable_names: VariableNames<'a>,
    pub entries: BTreeMap<(PredKey, Entry), Vec<TargetClause>>,
    /// The tests for the states of the module's type automaton.
    pub types: BTreeMap<StateId, Vec<TargetClause>>,
    pub type_names: BTreeMap<StateId, Name>,
    /// Predicates that stand for built-ins in closures.
    pub builtin_proxies: BTreeMap<PredKey, TargetClause>,
    /// What a goal that is built at run time means here.
    pub computed_goals: Vec<TargetClause>,
    pub has_computed_goals: bool,
    /// Calls that the bodies of asserted rules may make, which the target looks up by itself.
    pub possible_calls: Vec<TargetGoal>,
    pub initialization: Vec<TargetClause>,
    /// The modules that this module's closures point into.
    pub referenced: BTreeSet<Name>,
    pub multifile: BTreeSet<PredKey>,
    /// The predicates of the clauses that the source writes out for the database: `p/1` for
    /// `assertz(p(X))`.
    pub stored_heads: BTreeSet<PredKey>,
    /// Whether the module's text has an infinity or a NaN.
    pub has_non_finite_floats: bool,
    /// The head of the clause that is being translated.
    pub clause_span: Span,
}

/// The translation of one clause.
pub struct ClauseTranslation<'u, 'a> {
    pub unit: &'u mut Unit<'a>,
    pub worklist: &'u mut Worklist,
    /// The user's call that is being translated or, in the standard library, the one that led here.
    pub origin: Option<UserCall>,
    pub variable_count: u32,
}

impl<'a> Unit<'a> {
    pub fn new(
        object: &'a Object,
        names: &'a TargetNames<'a>,
        system: &'a TargetSystem,
        variable_names: VariableNames<'a>,
    ) -> Unit<'a> {
        Unit {
            object,
            names,
            system,
            variable_names,
            entries: BTreeMap::new(),
            types: BTreeMap::new(),
            type_names: super::types::property_names(object),
            builtin_proxies: BTreeMap::new(),
            computed_goals: Vec::new(),
            has_computed_goals: false,
            possible_calls: Vec::new(),
            initialization: Vec::new(),
            referenced: BTreeSet::new(),
            multifile: BTreeSet::new(),
            stored_heads: BTreeSet::new(),
            has_non_finite_floats: false,
            clause_span: Span::default(),
        }
    }

    pub fn id(&self) -> ModuleId {
        self.object.linkage.module
    }

    pub fn name(&self) -> Name {
        self.names.module(self.id())
    }

    /// Starts the translation of a user's module. It queues every predicate's inner entry and every
    /// export's outer entry, and translates the initialization goals.
    pub fn translate_roots(&mut self, symbols: &BTreeSet<Symbol>, worklist: &mut Worklist) {
        let (module, object) = (self.id(), self.object);
        for predicate in &object.predicates {
            worklist.entries.push_back((PredId { module, key: predicate.key }, Entry::Inner, None));
        }
        for callee in &object.linkage.exports {
            if let Callee::Defined(id) = *callee
                && !id.module.is_standard()
            {
                worklist.entries.push_back((id, Entry::Outer, None));
            }
        }
        self.translate_operators(symbols);
        for (number, clause) in (1..).zip(&object.initialization) {
            let name = self.names.unused(module, &format!("initialize_{number}"), 0);
            let rule = self.rule(Term::atom(name), clause, None, worklist);
            self.initialization.push(rule);
        }
    }

    /// Declares the module's operators in an initialization goal. They are for `read/1` and
    /// `write/1` only, so they must not change how the emitted file is read. The target's table is
    /// global, so it gets only the operators that the program's terms use.
    fn translate_operators(&mut self, symbols: &BTreeSet<Symbol>) {
        let used: BTreeSet<Name> =
            symbols.iter().filter(|it| it.arity > 0).map(|it| it.name).collect();
        let declared = self.system.operators.declared();
        let operators = self.object.linkage.runtime_operators.iter();
        let goals: Vec<TargetGoal> = operators
            .filter(|&&(priority, kind, name)| {
                used.contains(&name)
                    && !declared.iter().any(|(known, op)| {
                        (name == *known) && op.priority == priority && kind == op.kind.as_str()
                    })
            })
            .map(|&(priority, kind, name)| {
                let args = vec![Term::int(priority.into()), Term::atom(kind), Term::atom(name)];
                TargetGoal::runtime("declare_operator", args)
            })
            .collect();
        if !goals.is_empty() {
            let name = self.names.unused(self.id(), "declare_operators", 0);
            self.initialization.push(TargetClause::new(Term::atom(name), TargetGoal::all(goals)));
        }
    }

    pub fn translate_entry(
        &mut self,
        key: PredKey,
        entry: Entry,
        origin: Option<UserCall>,
        worklist: &mut Worklist,
    ) {
        let id = PredId { module: self.id(), key };
        let Some((predicate, (entry, name))) =
            self.names.predicate(id).zip(self.names.entry(id, entry))
        else {
            return;
        };
        if self.entries.contains_key(&(key, entry)) {
            return;
        }
        let is_global = predicate.traits.multifile && entry == Entry::Body;
        if is_global {
            self.multifile.insert(key);
        }
        let target = self.system.target;
        let head = |args: Vec<Term>| match target {
            Target::Swi if is_global => qualified(target.multifile_module(), name, args),
            _ => Term::compound(name, args),
        };
        let rules = match wrapper(predicate, entry) {
            Some(clause) => vec![self.rule(head(variables(key.arity)), clause, origin, worklist)],
            None if predicate.traits.missing => {
                let body = TargetGoal::runtime("undefined", vec![indicator(key)]);
                vec![TargetClause::new(head(variables(key.arity)), body)]
            }
            None => {
                let mut names = (self.variable_names)(id).into_iter();
                let clauses = predicate.clauses.iter().flat_map(|clause| {
                    let mut names = names.next();
                    clause.unpacked().map(move |clause| (clause, names.take().unwrap_or_default()))
                });
                let rules = clauses.map(|(clause, variable_names)| {
                    let mut translation = self.translation(&clause, origin, worklist);
                    let head = head(translation.terms(&clause.args));
                    let body = translation.goal(&clause.body);
                    TargetClause { head, body, variable_names }
                });
                rules.collect()
            }
        };
        self.entries.insert((key, entry), rules);
    }

    fn rule(
        &mut self,
        head: Term,
        clause: &Clause,
        origin: Option<UserCall>,
        worklist: &mut Worklist,
    ) -> TargetClause {
        TargetClause::new(head, self.translation(clause, origin, worklist).goal(&clause.body))
    }

    fn translation<'u>(
        &'u mut self,
        clause: &Clause,
        origin: Option<UserCall>,
        worklist: &'u mut Worklist,
    ) -> ClauseTranslation<'u, 'a> {
        self.clause_span = clause.span;
        ClauseTranslation { unit: self, worklist, origin, variable_count: clause.var_count }
    }
}
