//! The definitions, types and contracts that the analysis reads, each fetched once.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::base::ir::{Callee, Goal, MetaArg, PredId, Rows, Term};
use crate::base::resolution::{GoalName, Namespace, Resolution, providers, resolve_goal};
use crate::base::{ModuleId, Name};
use crate::checker::analysis::{ConditionFindings, Contract, Imports, Summary, TestKind};
use crate::checker::types::{self, Contracts, TypeExpr, TypeId, Types};
use crate::front::resolve::{Assertion, AssertionKind, Definition, Formula, Program, Scope};
use crate::runtime;

/// A cache over the home module's program and its `Imports`, shared by all runs of the analysis.
pub struct Modules<'a> {
    pub program: &'a Program,
    imports: &'a dyn Imports,
    contracts: FxHashMap<ModuleId, Option<Arc<Contracts>>>,
    summaries: FxHashMap<ModuleId, Option<Arc<Summary>>>,
    standard: FxHashMap<ModuleId, Option<Arc<Program>>>,
    scopes: FxHashMap<ModuleId, Option<Scope>>,
    callees_by_name: FxHashMap<Name, Vec<Callee>>,
    may_get_meta_closures: Option<bool>,
    instances: FxHashMap<TypeExpr, Option<TypeId>>,
    conditions: FxHashMap<PredId, Arc<Contract>>,
    successes: FxHashMap<PredId, Vec<TypeId>>,
    /// The argument types of facts in bulk. The key is their address, which is stable while the
    /// program is borrowed.
    columns: FxHashMap<*const Rows, Vec<TypeId>>,
}

/// A predicate whose clauses can be analysed: the home module's, or a standard one's.
pub enum ClauseSource<'a> {
    Home(&'a Definition),
    Standard(Arc<Program>, usize),
}

impl std::ops::Deref for ClauseSource<'_> {
    type Target = Definition;
    fn deref(&self) -> &Definition {
        match self {
            ClauseSource::Home(definition) => definition,
            ClauseSource::Standard(program, index) => &program.definitions[*index],
        }
    }
}

impl<'a> Modules<'a> {
    pub fn new(program: &'a Program, imports: &'a dyn Imports) -> Modules<'a> {
        let own = (program.linkage.module, Some(Arc::new(types::contracts(program))));
        Modules {
            program,
            imports,
            contracts: FxHashMap::from_iter([own]),
            summaries: FxHashMap::default(),
            standard: FxHashMap::default(),
            scopes: FxHashMap::default(),
            callees_by_name: FxHashMap::default(),
            may_get_meta_closures: None,
            instances: FxHashMap::default(),
            conditions: FxHashMap::default(),
            successes: FxHashMap::default(),
            columns: FxHashMap::default(),
        }
    }

    fn home(&self) -> ModuleId {
        self.program.linkage.module
    }

    fn scope(&mut self, module: ModuleId) -> Option<&Scope> {
        self.scopes.entry(module).or_insert_with(|| self.imports.scope(module)).as_ref()
    }

    /// What a goal names in a module. Of an import's goals, only those are known that say so.
    pub fn resolve(&mut self, module: ModuleId, goal: GoalName) -> Resolution {
        match self.scope(module) {
            Some(scope) => resolve_goal(scope, goal),
            None => goal.known_predicate().map_or(Resolution::Unknown, Resolution::Predicate),
        }
    }

    /// Every predicate of this name, with any arity, that the home module can call.
    pub fn callees_named(&mut self, name: Name) -> Vec<Callee> {
        if self.callees_by_name.is_empty() {
            for callee in self.scope(self.home()).map(Scope::all).unwrap_or_default() {
                self.callees_by_name.entry(callee.key().name).or_default().push(callee);
            }
        }
        self.callees_by_name.get(&name).cloned().unwrap_or_default()
    }

    /// Whether a name that is unknown in the home module may be a predicate of some plain file.
    pub fn reaches_plain_files(&mut self) -> bool {
        self.scope(self.home()).is_none_or(Scope::reaches_plain_files)
    }

    /// Whether an import may hand out a closure to which goals can be added. Such goals are the
    /// home module's, and may name any of its predicates.
    pub fn may_get_meta_closures(&mut self) -> bool {
        if self.may_get_meta_closures.is_none() {
            let mut all = self.scope(self.home()).map(providers).unwrap_or_default().into_iter();
            let may = all.any(|it| self.summary(it).is_none_or(|it| !it.keeps_meta_closures));
            self.may_get_meta_closures = Some(may);
        }
        self.may_get_meta_closures == Some(true)
    }

    pub fn contracts(&mut self, module: ModuleId) -> Option<&Contracts> {
        self.contracts.entry(module).or_insert_with(|| self.imports.contracts(module)).as_deref()
    }

    pub fn summary(&mut self, module: ModuleId) -> Option<Arc<Summary>> {
        self.summaries.entry(module).or_insert_with(|| self.imports.summary(module)).clone()
    }

    pub fn source(&mut self, id: PredId) -> Option<ClauseSource<'a>> {
        if id.module == self.home() {
            return self.program.definitions.get(&id.key).map(ClauseSource::Home);
        }
        if !id.module.is_standard() {
            return None;
        }
        let entry = self.standard.entry(id.module);
        let program = entry.or_insert_with(|| self.imports.standard(id.module)).clone()?;
        let index = program.definitions.get_index_of(&id.key)?;
        Some(ClauseSource::Standard(program, index))
    }

    /// The `meta_predicate` declaration by which a module passes arguments to a predicate.
    pub fn declaration_in(&mut self, module: ModuleId, callee: Callee) -> Option<Vec<MetaArg>> {
        match callee {
            Callee::Defined(id) => match self.source(id) {
                Some(source) => source.traits.meta.as_deref().map(Vec::from),
                None => {
                    let export = self.contracts(id.module)?.exports.get(&id.key)?;
                    export.meta.as_deref().map(Vec::from)
                }
            },
            Callee::Builtin(key) => runtime::builtin_arguments(key),
            // What another module seals cannot name a predicate of this one.
            Callee::Multifile(_) if module != self.home() => None,
            Callee::Multifile(key) => {
                self.program.linkage.multifile.get(&key)?.as_deref().map(Vec::from)
            }
            Callee::Late(_) => None,
        }
    }

    /// The type that an expression denotes, if it is regular. The type is also declared, so that
    /// widening keeps within it.
    pub fn instantiate(&mut self, types: &mut Types, expr: &TypeExpr) -> Option<TypeId> {
        if let Some(&known) = self.instances.get(expr) {
            return known;
        }
        let instance = types.instantiate(expr, &mut |id| self.grammar(id));
        if let Some(ty) = instance {
            types.declare(ty, name_of(expr));
        }
        self.instances.insert(expr.clone(), instance);
        instance
    }

    pub fn is_type(&mut self, types: &mut Types, expr: &TypeExpr) -> bool {
        types.instantiate(expr, &mut |id| self.grammar(id)).is_some()
    }

    fn grammar(&mut self, id: PredId) -> Option<TypeExpr> {
        self.contracts(id.module)?.types.get(&id.key).cloned()
    }

    pub fn type_of_goal(&mut self, types: &mut Types, goal: &Goal) -> Option<(Term, TypeId)> {
        let (subject, expr) = types::type_of_goal(goal)?;
        Some((subject.clone(), self.instantiate(types, &expr)?))
    }

    /// The conditions of a predicate. A dynamic predicate has none, since its assertions are not
    /// checked.
    pub fn contract(&mut self, types: &mut Types, id: PredId) -> Arc<Contract> {
        if let Some(known) = self.conditions.get(&id) {
            return known.clone();
        }
        let mut assertions = match self.source(id) {
            Some(source) if source.traits.dynamic => Vec::new(),
            Some(source) => source.assertions.clone(),
            None => (self.contracts(id.module).and_then(|module| module.exports.get(&id.key)))
                .map_or_else(Vec::new, |export| export.assertions.clone()),
        };
        if id.module.is_standard() && id.module != self.home() {
            // A standard predicate's clauses are analysed, and say more than its postconditions do.
            for assertion in &mut assertions {
                (assertion.post, assertion.compat) = (Formula::TRUE, Formula::TRUE);
                assertion.comp.clear();
            }
        }
        let arity = id.key.arity as usize;
        let contract = Contract::of(arity, &assertions, &mut |goal| self.type_of_goal(types, goal));
        self.conditions.entry(id).insert_entry(Arc::new(contract)).get().clone()
    }

    /// Builds the home module's types and contracts, before any widening needs them.
    pub fn declare_types(&mut self, types: &mut Types) {
        let module = self.home();
        for (&key, definition) in &self.program.definitions {
            if definition.property.is_some() && key.arity == 1 {
                self.instantiate(types, &TypeExpr::Named(PredId { module, key }, Vec::new()));
            }
        }
        for (&key, definition) in &self.program.definitions {
            if !definition.assertions.is_empty() {
                self.contract(types, PredId { module, key });
            }
            for clause in &definition.clauses {
                clause.body.walk(&mut |goal| {
                    if let Goal::Call(call) = goal
                        && let Callee::Defined(id) = call.callee
                        && id.module != module
                        && !id.module.is_standard()
                    {
                        self.contract(types, id);
                    }
                });
            }
        }
    }

    /// Empty findings for each program-point assertion, by `PointIndex`.
    pub fn point_conditions(&mut self, types: &mut Types) -> Vec<ConditionFindings> {
        let points = self.program.points.iter().map(|point| {
            let definition = self.program.definitions.get(&point.predicate);
            let names = definition.and_then(|definition| {
                let before = |clause: &crate::base::ir::Clause| clause.span <= point.span;
                definition.var_names.get(definition.clauses.iter().rposition(before)?)
            });
            let assertion = Assertion {
                kind: AssertionKind::Calls,
                status: point.status,
                compat: Formula::TRUE,
                pre: point.formula.clone(),
                post: Formula::TRUE,
                comp: Vec::new(),
                var_names: names.cloned().unwrap_or_default(),
                span: point.span,
            };
            let contract = Contract::of_point(&assertion, &mut |g| self.type_of_goal(types, g));
            ConditionFindings::new(Arc::new(contract))
        });
        points.collect()
    }

    /// Whether the module hides a functor, and some condition of its predicates has a non-regular
    /// property.
    pub fn has_opaque_precondition(&mut self, types: &mut Types) -> bool {
        let module = self.home();
        !self.program.hidden.is_empty()
            && self.program.definitions.keys().any(|&key| {
                let contract = self.contract(types, PredId { module, key });
                contract.tests.iter().any(|test| matches!(test.kind, TestKind::Opaque))
            })
    }

    pub fn columns(&mut self, types: &mut Types, rows: &Rows, arity: usize) -> &[TypeId] {
        self.columns.entry(rows).or_insert_with(|| types.of_columns(rows, arity))
    }

    /// The types of an import's arguments at its solutions, by its module's summary.
    pub fn success_types(
        &mut self,
        types: &mut Types,
        id: PredId,
        summary: &Summary,
        states: &[crate::base::ir::StateId],
    ) -> Vec<TypeId> {
        let import = || states.iter().map(|&state| types.import(&summary.types, state)).collect();
        self.successes.entry(id).or_insert_with(import).clone()
    }
}

fn name_of(expr: &TypeExpr) -> Option<Term> {
    match expr {
        TypeExpr::Named(id, args) => {
            Some(Term::compound(id.key.name, args.iter().map(name_of).collect::<Option<_>>()?))
        }
        TypeExpr::Kinds(kinds) => types::kind_name(*kinds).map(Term::atom),
        _ => None,
    }
}
