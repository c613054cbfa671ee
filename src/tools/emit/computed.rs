//! Goals that are built at run time.
//!
//! The target would resolve them by its own names, and so reach the wrong entry or miss a library
//! predicate. A module that runs such goals gets a table instead, with a row for each predicate in
//! its scope whose name occurs among the program's data.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use super::clauses::{TargetClause, TargetGoal, qualified, variables};
use super::goals::head_key;
use super::target::{Provider, RUNTIME, Target};
use super::unit::{ClauseTranslation, Unit, Worklist};
use crate::base::Name;
use crate::base::ir::{Callee, Clause, Closure, Goal, MetaArg, PredId, PredKey, Symbol, Term, Var};
use crate::base::object::{Object, Traits};
use crate::runtime;

/// The multifile predicate that holds the rows: a module, a goal, and the goal's closure. A row for
/// `'$stored'(Fact)` gives the fact as the database holds it, in the module that owns it.
const TABLE: &str = "$ciaobuild_goal";

/// The atoms and functors in the users' terms.
pub fn data_symbols(objects: &[Arc<Object>]) -> BTreeSet<Symbol> {
    fn note(term: &Term, symbols: &mut BTreeSet<Symbol>) {
        if let Term::App(symbol, _) = term {
            symbols.insert(*symbol);
        }
        term.children().for_each(|child| note(child, symbols));
    }
    let mut symbols = BTreeSet::new();
    for object in objects.iter().filter(|object| !object.linkage.module.is_standard()) {
        let clauses = object.predicates.iter().flat_map(|predicate| &predicate.clauses);
        for clause in clauses.chain(&object.initialization).flat_map(Clause::unpacked) {
            clause.args.iter().for_each(|arg| note(arg, &mut symbols));
            clause
                .body
                .walk(&mut |goal| goal.terms().into_iter().for_each(|it| note(it, &mut symbols)));
        }
    }
    symbols
}

/// The predicates whose clauses the users' texts write out for the database.
pub fn asserted_keys(objects: &[Arc<Object>]) -> BTreeSet<PredKey> {
    let mut keys = BTreeSet::new();
    let mut note = |goal: &Goal| {
        if let Goal::Call(call) = goal
            && let Callee::Builtin(key) = call.callee
            && runtime::builtin_arguments(key)
                .is_some_and(|it| it.first() == Some(&MetaArg::Clause))
            && let Term::Closure(closure) = &call.args[0]
            && let Closure::Computed(written) = &**closure
        {
            keys.extend(head_key(written));
        }
    };
    for object in objects.iter().filter(|object| !object.linkage.module.is_standard()) {
        let clauses = object.predicates.iter().flat_map(|predicate| &predicate.clauses);
        clauses.chain(&object.initialization).for_each(|clause| clause.body.walk(&mut note));
    }
    keys
}

/// A kind of meta-argument, as the run-time module's `sealed/4` takes it.
fn kind_term(kind: &MetaArg) -> Term {
    match kind {
        MetaArg::Plain => Term::atom("plain"),
        MetaArg::List(element) => Term::compound("list", vec![kind_term(element)]),
        _ => Term::atom("goal"),
    }
}

impl ClauseTranslation<'_, '_> {
    /// Prepares a rule that the source writes out for the database, as in `assertz((p(G) :- q))`.
    /// Each meta-argument of its head is replaced by a new variable, and a goal is added to `steps`
    /// that seals the argument: it wraps it as a closure of this module, which is how the database
    /// holds it. `steps` must run before the rule is used.
    pub fn with_sealed_head(&mut self, mut clause: Term, steps: &mut Vec<TargetGoal>) -> Term {
        if let Term::App(neck, parts) = &mut clause
            && neck.is_public(":-", 2)
            && let Term::App(symbol, args) = &mut parts[0]
            && let Some(callee) =
                self.unit.look_up(PredKey { name: symbol.name, arity: symbol.arity })
        {
            let kinds = self.unit.meta_arguments(callee);
            for (arg, kind) in args.iter_mut().zip(&kinds).filter(|it| *it.1 != MetaArg::Plain) {
                let (module, written) = (Term::atom(self.unit.name()), arg.clone());
                *arg = self.fresh();
                let args = vec![kind_term(kind), module, written, arg.clone()];
                steps.push(TargetGoal::runtime("sealed_if_bound", args));
            }
        }
        clause
    }
}

impl Unit<'_> {
    pub fn translate_computed_goals(
        &mut self,
        symbols: &BTreeSet<Symbol>,
        worklist: &mut Worklist,
    ) {
        if !self.has_computed_goals {
            return;
        }
        let mut fewest_args = BTreeMap::new();
        for symbol in symbols.iter().filter(|it| it.owner.is_none_or(|owner| owner == self.id())) {
            fewest_args
                .entry(symbol.name)
                .or_insert_with(BTreeMap::new)
                .entry(symbol.owner)
                .or_insert(symbol.arity);
        }
        for (key, callee) in self.scope() {
            for (&owner, &arity) in fewest_args.get(&key.name).into_iter().flatten() {
                if arity <= key.arity {
                    self.add_row(
                        Symbol { name: key.name, arity: key.arity, owner },
                        callee,
                        worklist,
                    );
                }
            }
        }
    }

    fn add_row(&mut self, symbol: Symbol, callee: Callee, worklist: &mut Worklist) {
        let (args, kinds) = (variables(symbol.arity), self.meta_arguments(callee));
        let goal = Term::App(self.names.symbol(symbol), args.clone().into());
        let (module, is_stored) = (Term::atom(self.name()), self.stores_goals(callee));
        let mut translation =
            ClauseTranslation { unit: self, worklist, origin: None, variable_count: 0 };
        let mut steps = Vec::new();
        let sealed =
            args.into_iter().zip(0..).map(|(arg, index)| match kinds.get(index as usize) {
                None | Some(MetaArg::Plain) => arg,
                Some(kind) if is_stored || matches!(kind, MetaArg::List(_)) => {
                    let sealed = Term::from(Var(symbol.arity + index));
                    let name = if is_stored { "sealed_if_bound" } else { "sealed" };
                    let args = vec![kind_term(kind), module.clone(), arg, sealed.clone()];
                    steps.push((name, args));
                    sealed
                }
                Some(_) => translation.computed_closure(arg),
            });
        let sealed: Vec<Term> = sealed.collect();
        let sealing = || {
            TargetGoal::all(
                steps.iter().map(|(name, args)| TargetGoal::runtime(name, args.clone())),
            )
        };
        let row = vec![module.clone(), goal.clone(), translation.closure(callee, sealed)];
        let key = callee.key();
        let provider = match (callee, &row[2]) {
            (Callee::Defined(_), Term::App(entry, _)) => {
                entry.owner.map(|it| (it.name(), entry.name))
            }
            (Callee::Builtin(_), _) => match self.system.provider(key) {
                Some(Provider::Runtime(name)) => Some((Name::new(RUNTIME), name)),
                _ => None,
            },
            _ => None,
        };
        if let Some((module, name)) = provider.filter(|&(_, name)| name == key.name) {
            self.possible_calls
                .push(TargetGoal::Call(module, Term::compound(name, variables(key.arity))));
        }
        if self.traits(callee).is_some_and(|it| it.dynamic) {
            let fact = Term::compound("$stored", vec![goal]);
            self.push_row(vec![module, fact, row[2].clone()], sealing());
        }
        self.push_row(row, sealing());
    }

    fn push_row(&mut self, row: Vec<Term>, body: TargetGoal) {
        self.multifile.insert(PredKey::new(TABLE, 3));
        let head = match self.system.target {
            Target::Swi => qualified(Target::Swi.multifile_module(), Name::new(TABLE), row),
            Target::Ciao => Term::compound(TABLE, row),
        };
        self.computed_goals.push(TargetClause::new(head, body));
    }

    /// Whether the callee's clauses may hold goals, as those of a dynamic or multifile predicate
    /// do. An unbound meta-argument is then left unbound, so that the call can return a goal in it.
    fn stores_goals(&self, callee: Callee) -> bool {
        matches!(callee, Callee::Multifile(_)) || self.traits(callee).is_some_and(|it| it.dynamic)
    }

    fn traits(&self, callee: Callee) -> Option<&Traits> {
        let id = match callee {
            Callee::Defined(id) => id,
            Callee::Multifile(key) => PredId { module: self.id(), key },
            Callee::Builtin(_) | Callee::Late(_) => return None,
        };
        Some(&self.names.predicate(id)?.traits)
    }

    pub fn meta_arguments(&self, callee: Callee) -> Vec<MetaArg> {
        match callee {
            Callee::Builtin(key) => runtime::builtin_arguments(key).unwrap_or_default(),
            Callee::Multifile(key) if let Some(kinds) = self.object.linkage.multifile.get(&key) => {
                kinds.as_deref().unwrap_or_default().to_vec()
            }
            _ => self.traits(callee).and_then(|it| it.meta.as_deref()).unwrap_or_default().to_vec(),
        }
    }
}
