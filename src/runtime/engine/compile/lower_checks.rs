//! Lowers the goals that the instrumenter and the plans of properties write.

use std::rc::Rc;

use super::generate;
use super::lower::Lowerer;
use super::select::Selection;
use super::step::{Action, Choice, Operand, Test, Var};
use crate::base::Span;
use crate::base::ir::{self, AttemptStep, Call, Clause, Goal, Term, Violation};
use crate::runtime::engine::checks::attempts::{self, Body, LoadedPlan, Recording};
use crate::runtime::engine::checks::{properties, violation};
use crate::runtime::engine::code::native::{Function, MOST_ARGUMENTS};
use crate::runtime::engine::code::{Link, Pc};
use crate::runtime::engine::locations::GoalRole;
use crate::runtime::engine::memo::Table;
use crate::runtime::engine::program::ModuleIndex;
use crate::runtime::engine::stack::ScopeKind;
use crate::runtime::engine::{Cell, Machine, Result};

const CONTEXT: (&str, usize) = ("check", 1);

/// The most arguments of a check that is looked up before its attempt.
const MOST_LOOKED_UP: usize = 4;
const MOST_INLINED_TESTS: usize = 24;

/// The version whose clause is being lowered.
#[derive(Clone)]
pub struct VersionContext {
    plan: Rc<LoadedPlan>,
    /// The table and the code that records an answer, if this body does.
    record: Option<(Table, Link)>,
}

impl Machine {
    pub(super) fn compile_version(
        &mut self,
        plan: &Rc<LoadedPlan>,
        index: usize,
        body: Body,
    ) -> Pc {
        let (version, recording) = (&plan.plan.versions[index], plan.code[index].recording);
        let args = Vec::from_iter((0..version.arity as u32).map(|index| Operand::from(Var(index))));
        let around = |machine: &mut Machine, lower: &dyn Fn(&mut Lowerer)| {
            let steps = Lowerer::new(machine, ModuleIndex::SYSTEM, args.len()).sequence(lower);
            generate::block(machine, args.len(), Some(Var(args.len() as u32)), vec![steps])
        };
        if let (Body::Measured, Some(Recording { table, bodies, .. })) = (body, recording) {
            let record = self.measured_record(table);
            return around(self, &|this| {
                let (before, level) = (this.fresh().into(), this.level.into());
                this.primitive(attempts::count_calls, CONTEXT, &[before]);
                this.push(Action::call(bodies.unrecorded), args.clone());
                this.push(
                    Action::call(record),
                    [&args[..=table.width()], &[level, before]].concat(),
                );
            });
        }
        if body == Body::Lifting {
            return around(self, &|this| {
                this.push(Action::call(plan.code[index].entry), args.clone());
                this.push(Action::Cut, [this.level.into()]);
                this.test_by(attempts::lift, &args);
            });
        }
        let record = recording.filter(|_| body == Body::Recorded).map(|it| (it.table, it.record));
        let context = Some(VersionContext { plan: plan.clone(), record });
        let lower = |clause| {
            let mut lowerer = Lowerer::new(self, ModuleIndex::SYSTEM, version.arity);
            lowerer.version = context.clone();
            lowerer.clause(clause)
        };
        Selection::new(version.arity, version.clauses.iter().map(lower).collect(), None)
            .compile(self)
    }

    /// How a check can pass without a call, and the arguments of its root.
    pub(super) fn quick_recall<'a>(
        &mut self,
        module: ModuleIndex,
        call: &'a Call,
    ) -> Option<(QuickRecall, Vec<&'a Term>)> {
        // Counting takes the attempt, whose call is the step.
        let (loaded, args) = self.plan(module, call).filter(|_| !self.options.stats)?;
        let quick = match loaded.code[loaded.plan.root].recording {
            Some(recording) => {
                (args.len() <= MOST_LOOKED_UP).then_some(QuickRecall::LookUp(recording.table))
            }
            None => {
                as_tests(&loaded.plan.versions[loaded.plan.root].clauses).map(QuickRecall::Tests)
            }
        };
        Some((quick?, args))
    }
}

pub enum QuickRecall {
    LookUp(Table),
    /// The root's only clause, which fails where it would give up.
    Tests(Box<Clause>),
}

/// The clause of a version that only matches and tests, to run outside an attempt. An error that it
/// raises is the one that the plain check would.
fn as_tests(clauses: &[Clause]) -> Option<Box<Clause>> {
    let [clause] = clauses else { return None };
    let as_test = |goal: &Goal| match goal {
        Goal::Attempt(AttemptStep::Bound, args) => {
            Some(Goal::builtin("nonvar", args.to_vec(), Span::default()))
        }
        Goal::Call(_) => Some(goal.clone()),
        _ => None,
    };
    let tests = clause.body.conjuncts().iter().map(as_test).collect::<Option<Vec<Goal>>>()?;
    (tests.len() <= MOST_INLINED_TESTS)
        .then(|| Clause { body: Goal::all(tests), ..clause.clone() }.into())
}

/// A step of the engine's own that binds nothing.
pub fn test_action(code: fn(&mut Machine, &[Cell]) -> Result<bool>) -> Action {
    Action::Native { function: Function { code, context: CONTEXT }, binds: false }
}

impl Lowerer<'_> {
    fn test_by(&mut self, code: fn(&mut Machine, &[Cell]) -> Result<bool>, operands: &[Operand]) {
        self.push(test_action(code), operands.iter().copied());
    }

    pub fn holds(&mut self, goal: &Goal) {
        let builtins = self.machine.program.builtins;
        if !self.machine.options.stats
            && matches!(goal, Goal::Call(_))
            && super::lower_builtins::is_plain_test(builtins, goal, true)
        {
            return self.goal(goal);
        }
        let mut variables = Vec::new();
        goal.walk(&mut |goal| {
            goal.terms().iter().for_each(|term| term.for_each_var(&mut |var| variables.push(var)));
        });
        let variables: Vec<Operand> = variables.into_iter().map(|v| self.var(v).into()).collect();
        self.push(Action::Create, variables);
        let pruning = self.machine.pruning(self.module, goal).to_cell();
        let (level, calls_before) = (self.fresh(), self.calls);
        let first = self.sequence(|this| {
            this.marked(|this| {
                this.primitive(properties::begin, CONTEXT, &[Operand::Constant(pruning)]);
                this.goal(goal);
            });
            this.primitive(properties::accept, CONTEXT, &[]);
            this.cut(level, calls_before);
        });
        let second = self.sequence(|this| {
            this.primitive(properties::end, CONTEXT, &[]);
            this.push(Action::Fail, []);
        });
        self.choice(Some(level), vec![first, second]);
    }

    /// Lowers an if-then-else whose condition is a [`Goal::Recall`].
    pub fn recall(&mut self, call: &Call, then: &Goal, otherwise: &Goal) {
        let Some((loaded, args)) = self.machine.plan(self.module, call) else {
            return self.goal(otherwise);
        };
        let is_counted = self.machine.options.stats;
        let count = |this: &mut Self, code| _ = is_counted.then(|| this.test_by(code, &[]));
        let attempt = |this: &mut Self| {
            let level = this.fresh();
            count(this, attempts::start_counting);
            let first = this.sequence(|this| {
                let operands = this.terms(args.iter().copied());
                this.push(Action::call(loaded.start), operands);
                this.push(Action::Cut, [level.into()]);
                count(this, attempts::stop_counting);
                this.goal(then);
            });
            let second = this.sequence(|this| {
                count(this, attempts::stop_counting);
                this.goal(otherwise);
            });
            let choice = Choice::new(Some(level), Some(ScopeKind::Attempt), vec![first, second]);
            this.push(Action::Choice(choice.into()), []);
        };
        if *then != Goal::True || self.machine.quick_recall(self.module, call).is_none() {
            return attempt(self);
        }
        let level = self.fresh();
        let found = self.sequence(|this| {
            this.is_recorded(call);
            this.push(Action::Cut, [level.into()]);
        });
        let attempt = self.sequence(attempt);
        self.choice(Some(level), vec![found, attempt]);
    }

    fn is_recorded(&mut self, call: &Call) {
        match self.machine.quick_recall(self.module, call) {
            Some((QuickRecall::Tests(clause), args)) => {
                let mut renamed = vec![None; clause.var_count as usize];
                for (parameter, arg) in clause.args.iter().zip(self.terms(args)) {
                    let var = arg.as_var().unwrap_or_else(|| self.fresh());
                    self.push(
                        if arg == var.into() { Action::Create } else { Action::Unify },
                        [var.into(), arg],
                    );
                    renamed[parameter.as_var().expect("a parameter is a variable").index()] =
                        Some(var);
                }
                let outer = std::mem::replace(&mut self.renamed, renamed);
                self.goal(&clause.body);
                self.renamed = outer;
            }
            Some((QuickRecall::LookUp(table), args)) => {
                let operands = self.terms(args);
                self.push(Action::Test(Test::IsRecorded(table)), operands);
            }
            None => self.push(Action::Fail, []),
        }
    }

    pub fn remember(&mut self, call: &Call) {
        let Some((loaded, args)) = self.machine.plan(self.module, call) else { return };
        if let Some(recording) = loaded.code[loaded.plan.root].recording
            && args.len() < MOST_ARGUMENTS
            && self.machine.is_pure(self.module, &Goal::Call(call.clone()))
        {
            let table = Operand::Constant(Cell::small(recording.table.id().into()));
            let operands = [vec![table], self.terms(args)].concat();
            self.test_by(attempts::remember, &operands);
        }
    }

    pub fn attempt_step(&mut self, step: AttemptStep, args: &[Term]) {
        let version = || self.version.clone().expect("only a version has this step");
        let action = match step {
            AttemptStep::IsRecorded(callee, entry) => {
                let call = Call { callee, entry, args: args.into(), span: Span::default() };
                return self.is_recorded(&call);
            }
            AttemptStep::GiveUp => {
                self.test_by(attempts::give_up, &[]);
                return self.push(Action::Fail, []);
            }
            AttemptStep::Record => {
                let Some((table, record)) = version().record else { return };
                let values = self.terms(&args[..=table.width()]);
                return self
                    .push(Action::call(record), values.into_iter().chain([self.level.into()]));
            }
            AttemptStep::Ground => test_action(attempts::require_ground),
            // It binds only its result, which is a new variable.
            AttemptStep::Length => test_action(attempts::length),
            AttemptStep::Refute(..) => unreachable!("the translation replaces it"),
            AttemptStep::Bound => Action::Test(Test::RequireBound),
            AttemptStep::Comparable => Action::Test(Test::RequireComparable),
            AttemptStep::HasType(module, state, memoization) => {
                let module = self.machine.program.index(module);
                Action::Test(Test::Type(
                    self.machine.type_of(module, state, memoization),
                    memoization,
                ))
            }
            AttemptStep::Call(index) => Action::call(version().plan.code[index as usize].entry),
        };
        let operands = self.terms(args);
        self.push(action, operands);
    }

    /// The flow of control goes on past it, so that the code around it is compiled as without it.
    pub fn unreachable(&mut self, &ir::ClausePlace { predicate, span }: &ir::ClausePlace) {
        let place = self.machine.place_term("clause", self.module, span);
        let operands = [self.term(&indicator(predicate)), Operand::Constant(place)];
        self.test_by(violation::unreachable, &operands);
    }

    pub fn violation(
        &mut self,
        violation: &Violation,
        code: fn(&mut Machine, &[Cell]) -> Result<bool>,
    ) {
        // A wrapper's violation is shown at the call, and a program point's where it stands.
        let is_point = violation.kind == ir::ViolationKind::Check;
        self.locate(if is_point { violation.assertion } else { Span::default() }, GoalRole::InLine);
        let assertion = self.machine.place_term("assertion", self.module, violation.assertion);
        let mut operands = vec![
            self.term(&Term::atom(violation.kind.as_str())),
            self.term(&indicator(violation.predicate)),
            self.term(&violation.literal),
            Operand::Constant(assertion),
            self.term(&violation.call_site.map_or(Term::atom("unknown"), Term::Var)),
        ];
        if violation.is_reported {
            operands.push(Operand::Constant(self.machine.checks.reported.condition(violation)));
        }
        self.test_by(code, &operands);
        self.push(Action::Fail, []);
    }
}

/// The term `Module:Name/Arity`.
fn indicator(ir::PredId { module, key }: ir::PredId) -> Term {
    let indicator = Term::compound("/", vec![Term::atom(key.name), Term::int(key.arity.into())]);
    Term::compound(":", vec![Term::atom(module.name()), indicator])
}
