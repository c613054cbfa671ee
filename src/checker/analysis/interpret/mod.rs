//! The abstract interpreter. docs/hiding.md argues why it is sound.
//!
//! One invariant runs through all of it: a hidden term or closure of the module is either
//! described by a rule of some type or a cell of the state, or it is pending, or a leak covers it.
//! So every operation that may turn a rule into a mere kind has to report what it absorbed.

mod arithmetic;
mod builtins;
mod calls;
mod checks;
mod clauses;
mod closures;
mod database;
mod exclusion;
mod fixpoint;
mod goals;
mod imports;
mod leaks;
mod merge;
mod modes;
mod modules;
mod parts;
mod refute;
mod roots;
mod structure;
mod terms;
mod unify;

use std::collections::BTreeSet;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::state::State;
use super::{Effects, Findings};
use crate::base::ir::PredKey;
use crate::base::{CheckOptions, ModuleId, Span};
use crate::checker::types::{FunctorId, TypeId, Types};
use crate::front::resolve::Program;
use database::Table;
use fixpoint::{TaskId, Tasks};
pub use modules::Modules;
pub use parts::PartPositions;
use roots::Root;

/// The states that a goal may end in: each stands for some of its solutions.
type Flow = Vec<State>;

pub struct Interpreter<'a, 'm> {
    program: &'a Program,
    home: ModuleId,
    options: CheckOptions,
    modules: &'m mut Modules<'a>,
    types: &'m mut Types,
    /// The rules that every hidden term from outside is assumed to fit, when those are fed back.
    escaping: Option<TypeId>,
    /// The value of `types.steps` at which to give up.
    step_limit: u64,
    frame: Frame,
    tasks: Tasks,
    roots: IndexSet<Root, FxBuildHasher>,
    /// For each closure that got out, the widened types of its arguments and their round.
    closures: FxHashMap<FunctorId, (Vec<TypeId>, u32)>,
    tables: FxHashMap<PredKey, Table>,
    /// The pairs of types whose losses have been reported.
    absorptions: FxHashSet<(TypeId, TypeId)>,
    /// The integers that types tell apart. Others are known by their sign.
    landmarks: BTreeSet<i64>,
    /// Set if a precondition has a non-regular property that could be shallow.
    parts: Option<PartPositions>,
    /// Whether to work out which predicates never fail.
    tracks_failure: bool,
    pub findings: Findings,
    /// Whether a bound term from outside was taken apart with no type to go by.
    pub wants_escaping: bool,
}

/// The task being evaluated, and the place in it.
#[derive(Clone, Copy)]
struct Frame {
    task: Option<TaskId>,
    /// The module of the code: the home module or a standard one.
    module: ModuleId,
    /// The latest place in the home module's text.
    span: Span,
    effects: Effects,
    in_hindsight: bool,
    under_construction: bool,
    /// Whether failure here only picks another branch.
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
        let program = modules.program;
        let home = program.linkage.module;
        let points = modules.point_conditions(types);
        let landmarks = terms::landmarks(types);
        let parts = modules.has_opaque_precondition(types).then(|| PartPositions::of(types));
        let mut assertions = program.definitions.values().flat_map(|d| &d.assertions);
        Interpreter {
            program,
            home,
            options,
            escaping,
            step_limit: types.steps + budget,
            frame: Frame::new(None, home, Span::default()),
            tasks: Tasks::default(),
            roots: IndexSet::default(),
            closures: FxHashMap::default(),
            tables: FxHashMap::default(),
            absorptions: FxHashSet::default(),
            landmarks,
            parts,
            tracks_failure: assertions.any(|assertion| !assertion.comp.is_empty()),
            findings: Findings { points, ..Findings::default() },
            wants_escaping: false,
            modules,
            types,
        }
    }

    pub fn is_exhausted(&self) -> bool {
        self.types.steps > self.step_limit
    }

    fn give_up(&mut self) {
        self.step_limit = 0;
    }

    /// Whether what happens here is a finding about the home module's text.
    fn is_recording(&self) -> bool {
        self.frame.module == self.home && !self.frame.in_hindsight
    }

    fn move_to(&mut self, span: Span) {
        if self.frame.module == self.home && span != Span::default() {
            self.frame.span = span;
        }
    }

    fn note(&mut self, effects: Effects) {
        self.frame.effects |= effects;
    }

    /// Runs `body` as a test whose failure is not the predicate's. Returns its effects too.
    fn as_condition<T>(&mut self, body: impl FnOnce(&mut Self) -> T) -> (T, Effects) {
        let outer = self.frame;
        self.frame.effects = Effects::NONE;
        self.frame.in_condition = true;
        let result = body(self);
        let effects = self.frame.effects;
        self.frame.effects = outer.effects | effects.without(Effects::FAILS);
        self.frame.in_condition = outer.in_condition;
        (result, effects)
    }
}

impl Frame {
    fn new(task: Option<TaskId>, module: ModuleId, span: Span) -> Frame {
        Frame {
            task,
            module,
            span,
            effects: Effects::NONE,
            in_hindsight: false,
            under_construction: false,
            in_condition: false,
            goal_parts: 0,
        }
    }
}
