//! What both kinds of test need: a module's program, predicates added to it, and a fresh machine.

use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::FxHashMap;

use super::TestSettings;
use super::watchdog::Watchdog;
use crate::base::ir::{Clause, Goal, PredId, PredKey, Term, Violation, ViolationKind};
use crate::base::object::{Object, Predicate, Traits};
use crate::base::{ModuleId, Span};
use crate::driver::pipeline::{Build, BuiltModule};
use crate::front::resolve::{Formula, Literal, Program, Status};
use crate::runtime::{self, Outcome, ProgramState, Session};

/// The program in which one module's tests run.
pub struct Harness<'a> {
    /// The module under test.
    pub module: ModuleId,
    /// The module's own object, then those of all that it imports.
    pub objects: Vec<Arc<Object>>,
    pub settings: &'a TestSettings,
    pub watchdog: &'a Watchdog,
    pub text: &'a Arc<dyn runtime::ProgramText>,
}

impl Harness<'_> {
    /// Starts a new session and runs its initialization goals. The error says why that failed.
    pub fn start(&self, state: ProgramState) -> Result<Session, String> {
        match self.initialize(state, None, usize::MAX)? {
            (session, Outcome::Success) => Ok(session),
            (_, outcome) => Err(describe_outcome("the initialization", &outcome)),
        }
    }

    /// Starts a new session under these limits, and tells how its initialization goals ended. The
    /// error says why there is no session at all.
    pub fn initialize(
        &self,
        state: ProgramState,
        call_limit: Option<u64>,
        most_memory: usize,
    ) -> Result<(Session, Outcome), String> {
        if let Some(failure) = &self.watchdog.start_failure {
            return Err(failure.clone());
        }
        let settings = runtime::SessionSettings {
            stack_limit: self.settings.stack_limit.min(most_memory),
            state,
            interrupt: self.watchdog.flag.clone(),
            call_limit,
            text: self.text.clone(),
            ..runtime::SessionSettings::default()
        };
        let mut session = Session::new(&self.objects, self.module, settings)
            .map_err(|error| error.to_string())?;
        self.watchdog.allow(self.settings.time_limit);
        let outcome = session.initialize();
        Ok((session, outcome))
    }

    /// Adds predicates to a loaded module, for the sessions that start later.
    pub fn add(&mut self, module: ModuleId, predicates: Vec<Predicate>) {
        let object = self.objects.iter_mut().find(|object| object.linkage.module == module);
        Arc::make_mut(object.expect("the module is loaded")).predicates.extend(predicates);
    }
}

/// Says how `what` ended, given any outcome but a success. Further lines give the details.
pub fn describe_outcome(what: &str, outcome: &Outcome) -> String {
    match outcome {
        Outcome::Success => unreachable!("an answer is no mishap"),
        Outcome::Failure => format!("{what} failed"),
        Outcome::Halt(code) => format!("{what} halted with status {code}"),
        Outcome::Interrupted => format!("{what} did not end within the time limit"),
        Outcome::Error(report) => format!("{what} ended with an {report}"),
        Outcome::Violation(report) | Outcome::Disagreement(report) => {
            format!("{what} met an {report}")
        }
    }
}

/// The modules of a build. One tree may hold many programs, with modules of the same name.
pub struct ModuleIndex<'a>(FxHashMap<ModuleId, &'a BuiltModule>);

impl<'a> ModuleIndex<'a> {
    pub fn of(build: &'a Build) -> ModuleIndex<'a> {
        ModuleIndex(build.modules.iter().map(|module| (module.id, module)).collect())
    }

    /// The objects of a module and of all that it imports, or `None` if one of them does not
    /// compile.
    pub fn program_of(&self, module: ModuleId) -> Option<Vec<Arc<Object>>> {
        let mut wanted = IndexSet::from([module]);
        let mut objects = Vec::new();
        while let Some(next) = wanted.get_index(objects.len()) {
            let built =
                self.0.get(next).filter(|built| built.result.fatal_diagnostics.is_empty())?;
            let object = built.object.clone()?;
            let imports = object.linkage.imports.iter().map(|import| import.module);
            wanted.extend(imports.filter(|import| self.0.contains_key(import)));
            objects.push(object);
        }
        Some(objects)
    }
}

/// Makes a predicate of one clause. Its name should hold a space, so that it is unlike any that a
/// user writes.
pub fn predicate(name: &str, args: Vec<Term>, body: Goal, var_count: usize) -> Predicate {
    let key = PredKey::new(name, args.len());
    let (args, var_count) = (args.into(), var_count as u32);
    let clause = Clause { args, body, stored_body: None, var_count, span: Span::default() };
    Predicate { key, traits: Traits::default(), clauses: vec![clause], wrappers: Vec::new() }
}

pub fn builtin<const N: usize>(name: &str, args: [Term; N]) -> Goal {
    Goal::builtin(name, args.into(), Span::default())
}

/// Turns a formula into a goal, in which `test` gives the goal for each literal. A disjunction
/// commits to its first part that holds.
pub fn formula_goal(formula: &Formula, test: &impl Fn(&Literal) -> Goal) -> Goal {
    match formula {
        Formula::Literal(literal) => test(literal),
        Formula::And(parts) => Goal::all(parts.iter().map(|part| formula_goal(part, test))),
        Formula::Or(parts) => parts.iter().rev().fold(Goal::Fail, |rest, part| {
            Goal::if_then_else(formula_goal(part, test), Goal::True, rest)
        }),
    }
}

pub fn holds(literal: &Literal) -> Goal {
    Goal::Holds(Box::new(literal.goal.clone()))
}

/// Expands the `check/1` assertions in a goal into run-time checks. It is for goals that the
/// instrumenter never sees.
pub fn expand_check_points(goal: &mut Goal, program: &Program) {
    if let Goal::Point(index) = goal {
        let point = &program.points[index.0 as usize];
        let is_checked = matches!(point.status, Status::Check | Status::Trust);
        *goal = match point.formula.literals().first().filter(|_| is_checked) {
            None => Goal::True,
            Some(first) => {
                let violation = Violation {
                    kind: ViolationKind::Check,
                    predicate: PredId { module: program.linkage.module, key: point.predicate },
                    literal: first.written.clone(),
                    assertion: point.span,
                    call_site: None,
                    is_reported: false,
                };
                let test = formula_goal(&point.formula, &holds);
                Goal::if_then_else(test, Goal::True, Goal::Violate(violation.into()))
            }
        };
    }
    goal.children_mut().into_iter().for_each(|child| expand_check_points(child, program));
}
