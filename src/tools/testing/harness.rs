//! What both kinds of test need: a module's program, predicates added to it, and a fresh machine.

use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::FxHashMap;

use super::Settings;
use super::watchdog::Watchdog;
use crate::base::ir::{Clause, Goal, PredId, PredKey, Term, Violation, ViolationKind};
use crate::base::object::{Object, Predicate, Traits};
use crate::base::{ModuleId, Span};
use crate::driver::pipeline::{Build, BuiltModule};
use crate::front::resolve::{Formula, Literal, Program, Status};
use crate::runtime::{self, Outcome, Session, State};

pub struct Harness<'a> {
    /// The module under test.
    pub module: ModuleId,
    /// Its own first, then all that it imports.
    pub objects: Vec<Arc<Object>>,
    pub settings: &'a Settings,
    pub watchdog: &'a Watchdog,
}

impl Harness<'_> {
    /// A new machine that has run the initialization goals. The error says why there is none.
    pub fn start(
        &self,
        state: State,
        call_limit: Option<u64>,
        most_memory: usize,
    ) -> Result<Session, String> {
        let settings = runtime::Settings {
            stack_limit: self.settings.stack_limit.min(most_memory),
            state,
            interrupt: self.watchdog.flag.clone(),
            call_limit,
            ..runtime::Settings::default()
        };
        let mut session = Session::new(&self.objects, self.module, settings)
            .map_err(|error| error.to_string())?;
        self.watchdog.allow(self.settings.time_limit);
        match session.initialize() {
            Outcome::Success => Ok(session),
            outcome => Err(mishap("the initialization", &outcome)),
        }
    }

    pub fn add(&mut self, module: ModuleId, predicates: Vec<Predicate>) {
        let object = self.objects.iter_mut().find(|object| object.linkage.module == module);
        Arc::make_mut(object.expect("the module is loaded")).predicates.extend(predicates);
    }
}

/// Says how `what` ended, which was not with an answer. Further lines give the details.
pub fn mishap(what: &str, outcome: &Outcome) -> String {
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
pub struct Index<'a>(FxHashMap<ModuleId, &'a BuiltModule>);

impl<'a> Index<'a> {
    pub fn of(build: &'a Build) -> Index<'a> {
        Index(build.modules.iter().map(|module| (module.id, module)).collect())
    }

    /// The objects of a module and all that it imports. `None` if one of them does not compile.
    pub fn program_of(&self, module: ModuleId) -> Option<Vec<Arc<Object>>> {
        let mut wanted = IndexSet::from([module]);
        let mut objects = Vec::new();
        while let Some(next) = wanted.get_index(objects.len()) {
            let built = self.0.get(next).filter(|built| built.outcome.obstacles.is_empty())?;
            let object = built.object.clone()?;
            let imports = object.linkage.imports.iter().map(|import| import.module);
            wanted.extend(imports.filter(|import| self.0.contains_key(import)));
            objects.push(object);
        }
        Some(objects)
    }
}

/// A predicate of one clause. Its name should hold a space, to be unlike any that a user writes.
pub fn predicate(name: &str, args: Vec<Term>, body: Goal, var_count: usize) -> Predicate {
    let key = PredKey::new(name, args.len());
    let (args, var_count) = (args.into(), var_count as u32);
    let clause = Clause { args, body, stored_body: None, var_count, span: Span::default() };
    Predicate { key, traits: Traits::default(), clauses: vec![clause], wrappers: Vec::new() }
}

pub fn builtin<const N: usize>(name: &str, args: [Term; N]) -> Goal {
    Goal::builtin(name, args.into(), Span::default())
}

/// Succeeds once if each literal passes `test`, or one on each side of a disjunction does.
pub fn satisfied(formula: &Formula, test: &impl Fn(&Literal) -> Goal) -> Goal {
    match formula {
        Formula::Literal(literal) => test(literal),
        Formula::And(parts) => Goal::all(parts.iter().map(|part| satisfied(part, test))),
        Formula::Or(parts) => parts.iter().rev().fold(Goal::Fail, |rest, part| {
            Goal::if_then_else(satisfied(part, test), Goal::True, rest)
        }),
    }
}

pub fn holds(literal: &Literal) -> Goal {
    Goal::Holds(Box::new(literal.goal.clone()))
}

/// Writes out the `check/1` goals in a goal that the instrumenter never sees.
pub fn check_points(goal: &mut Goal, program: &Program) {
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
                };
                let test = satisfied(&point.formula, &holds);
                Goal::if_then_else(test, Goal::True, Goal::Violate(violation.into()))
            }
        };
    }
    goal.children_mut().into_iter().for_each(|child| check_points(child, program));
}
