//! The abstract interpreter: a top-down, multivariant analysis over regular types and freeness.
//! docs/hiding.md argues why it is sound.
//!
//! One invariant runs through all of it. Each hidden term or closure of the home module is
//! *followed* (a rule of some type, or a cell of the abstract state, names its functor), or
//! *pending* (see `state::Pending`), or *leaked* (a recorded `Leak` covers it). So a join or
//! widening that may replace a rule by a kind, such as `any`, must call `leak_absorbed`.

mod arithmetic;
mod builtins;
mod calls;
mod checks;
mod clauses;
mod closures;
mod database;
mod exclusion;
mod exit_conditions;
mod failure;
mod fixpoint;
mod goals;
mod imports;
mod leaks;
mod merge;
mod meta_calls;
mod modes;
mod modules;
mod opaque;
mod outputs;
mod relations;
mod roots;
mod structure;
mod subterms;
mod terms;
mod unify;

use std::collections::BTreeSet;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::assumptions::Assumption;
use super::state::AbstractState;
use super::{Effects, Findings, GuardedOutputs};
use crate::base::ir::{PredId, PredKey};
use crate::base::{CheckOptions, ModuleId, Span};
use crate::checker::types::{FunctorId, TypeId, Types};
use crate::front::resolve::Program;
pub use builtins::opened_arguments;
use database::DynamicTable;
use fixpoint::{TaskId, Tasks};
pub use modules::Modules;
use roots::Root;
pub use subterms::SubtermPositions;

/// A disjunction of abstract states, one for each path through the clause so far. Together they
/// cover every solution. No path at all means that there is none.
type Paths = Vec<AbstractState>;

/// One run of the analysis of a module, from its roots to a fixpoint.
pub struct Interpreter<'a, 'm> {
    program: &'a Program,
    /// The module being analysed.
    home: ModuleId,
    options: CheckOptions,
    modules: &'m mut Modules<'a>,
    types: &'m mut Types,
    /// The type that every hidden term from outside is assumed to have. `None` on the first run,
    /// which assumes nothing.
    escaping: Option<TypeId>,
    context: TaskContext,
    tasks: Tasks,
    roots: IndexSet<Root, FxBuildHasher>,
    /// For each leaked closure, the widened types of its arguments and the round of that widening.
    closures: FxHashMap<FunctorId, (Vec<TypeId>, u32)>,
    tables: FxHashMap<PredKey, DynamicTable>,
    /// The pairs of types that `leak_absorbed` has already handled.
    absorptions: FxHashSet<(TypeId, TypeId)>,
    /// The integers that may have a rule of their own in an inferred type. Of any other integer, a
    /// type keeps only the sign.
    thresholds: BTreeSet<i64>,
    /// Where hidden terms hold hidden subterms. It is set only if the module hides a functor and an
    /// assertion has a non-regular property, since only those properties depend on it.
    subterm_positions: Option<SubtermPositions>,
    /// Whether to work out which predicates never fail.
    tracks_failure: bool,
    /// The assertions to assume nothing from, when looking for the one that a finding rests on.
    pub ignored: FxHashSet<Assumption>,
    /// The outputs whose run-time test every call from outside is taken to pass.
    pub guarded: GuardedOutputs,
    findings: Findings,
    /// Whether a bound term that no rule describes was matched with a hidden functor. A run that
    /// assumes a type for the escaping terms may then be more precise.
    pub wants_escaping: bool,
}

/// The task being evaluated, the place in it, and its effects so far.
#[derive(Clone, Copy)]
struct TaskContext {
    task: Option<TaskId>,
    /// The module of the code: the home module or a standard one.
    module: ModuleId,
    /// The latest place in the home module's text.
    span: Span,
    effects: Effects,
    /// Whether this is a replay of a finished call (see `state::Replay`). A replay only refines
    /// types: it records no leak and no finding.
    is_replay: bool,
    /// Whether some caller has pending terms (see `CallPattern::caller_has_pending`).
    caller_has_pending: bool,
    /// Whether a failure here only picks another branch or clause.
    in_condition: bool,
    /// How many parts of the present computed goal have been followed.
    goal_parts: u32,
}

impl<'a, 'm> Interpreter<'a, 'm> {
    pub fn new(
        modules: &'m mut Modules<'a>,
        types: &'m mut Types,
        options: CheckOptions,
        escaping: Option<TypeId>,
        budget: u64,
    ) -> Self {
        types.set_budget(budget);
        let program = modules.program;
        let home = program.linkage.module;
        let points = modules.point_conditions(types);
        let thresholds = terms::thresholds(types);
        let subterm_positions =
            modules.has_opaque_precondition(types).then(|| SubtermPositions::of(types));
        let mut assertions = program.definitions.values().flat_map(|d| &d.assertions);
        Interpreter {
            program,
            home,
            options,
            escaping,
            context: TaskContext::new(None, home, Span::default()),
            tasks: Tasks::default(),
            roots: IndexSet::default(),
            closures: FxHashMap::default(),
            tables: FxHashMap::default(),
            absorptions: FxHashSet::default(),
            thresholds,
            subterm_positions,
            tracks_failure: assertions.any(|assertion| !assertion.comp.is_empty()),
            findings: Findings { points, ..Findings::default() },
            ignored: FxHashSet::default(),
            guarded: GuardedOutputs::new(),
            wants_escaping: false,
            modules,
            types,
        }
    }

    /// Analyses the module. `None` if the budget runs out.
    pub fn run_to_findings(&mut self) -> Option<Findings> {
        self.run_module();
        if self.is_exhausted() {
            return None;
        }
        // Of a guarded run only the leaks are used, and code that nothing calls has none.
        if !self.guarded.is_empty() {
            return Some(std::mem::take(&mut self.findings));
        }
        let (mut findings, wants_escaping) = (self.findings.clone(), self.wants_escaping);
        self.run_unreached();
        if !self.is_exhausted() {
            findings.add_unreached(std::mem::take(&mut self.findings));
        }
        self.wants_escaping = wants_escaping;
        Some(findings)
    }

    fn ignores(&self, id: PredId) -> bool {
        self.ignored.contains(&Assumption::Predicate(id))
    }

    /// Whether the budget has run out. The findings are then incomplete and must not be used.
    pub fn is_exhausted(&self) -> bool {
        self.types.is_exhausted()
    }

    /// Ends the run as if the budget had run out.
    fn give_up(&mut self) {
        self.types.exhaust();
    }

    /// Whether what happens here is a finding about the home module's text.
    fn is_recording(&self) -> bool {
        self.context.module == self.home && !self.context.is_replay
    }

    /// Sets the place that findings are reported at. In a standard module's code, it stays at the
    /// home module's call.
    fn move_to(&mut self, span: Span) {
        if self.context.module == self.home && span != Span::default() {
            self.context.span = span;
        }
    }

    fn add_effects(&mut self, effects: Effects) {
        self.context.effects |= effects;
    }

    /// Runs `body` as a test, whose failure does not count as a failure of the predicate. Returns
    /// the result of `body` and all its effects, `FAILS` included.
    fn as_condition<T>(&mut self, body: impl FnOnce(&mut Self) -> T) -> (T, Effects) {
        let outer = self.context;
        self.context.effects = Effects::NONE;
        self.context.in_condition = true;
        let result = body(self);
        let effects = self.context.effects;
        self.context.effects = outer.effects | effects.without(Effects::FAILS);
        self.context.in_condition = outer.in_condition;
        (result, effects)
    }
}

impl TaskContext {
    fn new(task: Option<TaskId>, module: ModuleId, span: Span) -> TaskContext {
        TaskContext {
            task,
            module,
            span,
            effects: Effects::NONE,
            is_replay: false,
            caller_has_pending: false,
            in_condition: false,
            goal_parts: 0,
        }
    }
}
