//! Lowers a clause's control constructs to steps.

mod outline;
mod scopes;

pub use outline::MAX_DEPTH;
use outline::{MAX_WIDTH, Outline};

use super::locate::Cursor;
use super::lower_checks::{VersionContext, test_action};
use super::step::{self, Action, Choice, Operand, Step, Test, Var};
use crate::base::Span;
use crate::base::ir::{self, Clause, Goal, GuardGoal};
use crate::runtime::engine::checks::violation;
use crate::runtime::engine::code::native::Function;
use crate::runtime::engine::locations::{GoalRole, Owner};
use crate::runtime::engine::profile::{Account, Event};
use crate::runtime::engine::program::ModuleIndex;
use crate::runtime::engine::stack::ScopeKind;
use crate::runtime::engine::trace::ports::PortStubs;
use crate::runtime::engine::{Cell, Machine, Result, guard};

pub struct Lowerer<'a> {
    pub machine: &'a mut Machine,
    pub module: ModuleIndex,
    /// The step variable of each variable of the clause. `None` until that variable has been met.
    pub renamed: Vec<Option<Var>>,
    pub steps: Vec<Step>,
    /// The level that a cut here goes back to.
    pub level: Var,
    /// Whether only the first answer of a disjunction here can matter.
    is_once: bool,
    next: u32,
    outline: Outline,
    pub version: Option<VersionContext>,
    /// In the wrapper of a loop, whether its violations are counted.
    pub waits: Option<bool>,
    /// How many calls have been lowered so far.
    pub calls: usize,
    pub cursor: Cursor,
    /// The code of the ports, if goals get them.
    pub ports: Option<PortStubs>,
}

pub fn clause(
    machine: &mut Machine,
    (owner, ports): (Option<Owner>, Option<PortStubs>),
    module: ModuleIndex,
    clause: &Clause,
) -> Vec<Step> {
    let mut lowerer = Lowerer::new(machine, module, clause.args.len());
    (lowerer.cursor.owner, lowerer.ports) = (owner, ports);
    lowerer.clause(clause)
}

impl Lowerer<'_> {
    pub fn new(machine: &mut Machine, module: ModuleIndex, arity: usize) -> Lowerer<'_> {
        let level = Var(arity as u32);
        let (renamed, steps) = (Vec::new(), Vec::new());
        let (next, outline) = (level.0 + 1, Outline::default());
        Lowerer {
            machine,
            module,
            renamed,
            steps,
            level,
            is_once: false,
            next,
            outline,
            version: None,
            waits: None,
            calls: 0,
            cursor: Cursor::default(),
            ports: None,
        }
    }

    pub fn clause(mut self, clause: &Clause) -> Vec<Step> {
        self.renamed = vec![None; clause.var_count as usize];
        self.outline = Outline::of(clause);
        // The interpreter of bodies runs each cut as a clause of its own, after the calls before it.
        self.calls = usize::from(clause.args.is_empty() && clause.body == Goal::Cut);
        self.sequence(|this| {
            this.locate(clause.span, GoalRole::Head);
            this.head(&clause.args);
            this.goal(&clause.body);
        })
    }

    pub fn fresh(&mut self) -> Var {
        self.next += 1;
        Var(self.next - 1)
    }

    pub fn var(&mut self, var: ir::Var) -> Var {
        let renamed = self.renamed[var.index()].unwrap_or_else(|| self.fresh());
        self.renamed[var.index()] = Some(renamed);
        renamed
    }

    pub fn push(&mut self, action: Action, operands: impl IntoIterator<Item = Operand>) {
        self.calls += usize::from(matches!(action, Action::Call { .. }));
        self.steps.push(Step { location: self.cursor.location, ..Step::new(action, operands) });
    }

    /// A step of the engine's own, which may bind its operands.
    pub fn primitive(
        &mut self,
        code: fn(&mut Machine, &[Cell]) -> Result<bool>,
        context: (&'static str, usize),
        operands: &[Operand],
    ) {
        let function = Function { code, context };
        self.push(Action::Native { function, binds: true }, operands.iter().copied());
    }

    /// The steps that `lower` pushes.
    pub fn sequence(&mut self, lower: impl FnOnce(&mut Self)) -> Vec<Step> {
        let outer = std::mem::take(&mut self.steps);
        lower(self);
        let mut steps = std::mem::replace(&mut self.steps, outer);
        sink_continuations(&mut steps);
        steps
    }

    pub fn choice(&mut self, level: Option<Var>, arms: Vec<Vec<Step>>) {
        self.push(Action::Choice(Box::new(Choice::new(level, None, arms))), []);
    }

    pub fn goal(&mut self, goal: &Goal) {
        self.part(std::slice::from_ref(goal), |this| this.construct(goal));
    }

    /// Lowers goals by `lower`: in line, or as a call to a block of their own if the outline says so.
    /// That block gets the variables that it shares with the rest of the clause, and the cut level.
    fn part(&mut self, goals: &[Goal], lower: impl FnOnce(&mut Self)) {
        let Some(shared) = self.outline.take(goals) else { return lower(self) };
        let mut args: Vec<Var> = shared.iter().map(|&var| self.var(var)).collect();
        for (index, var) in shared.iter().enumerate() {
            self.renamed[var.index()] = Some(Var(index as u32));
        }
        let outer = (self.level, self.next);
        (self.level, self.next) = (Var(args.len() as u32), args.len() as u32 + 1);
        let steps = self.sequence(lower);
        (self.level, self.next) = outer;
        for (var, &arg) in shared.iter().zip(&args) {
            self.renamed[var.index()] = Some(arg);
        }
        args.push(self.level);
        self.steps
            .push(Step::new(Action::CallBlock(steps.into()), args.into_iter().map(Operand::Var)));
    }

    fn construct(&mut self, goal: &Goal) {
        match goal {
            Goal::True => {}
            // A step that clause selection does not look past, and that no guard can hold.
            Goal::Point(_) => _ = self.marked(|_| {}),
            Goal::Unreachable(place) => self.unreachable(place),
            Goal::Fail => self.traced_fail(),
            Goal::Cut => self.cut(self.level, 0),
            Goal::And(goals) => goals.chunks(MAX_WIDTH).for_each(|chunk| {
                self.part(chunk, |this| chunk.iter().for_each(|goal| this.goal(goal)));
            }),
            Goal::Or(goals) if goals.len() > MAX_WIDTH => {
                self.disjunction(goals.chunks(MAX_WIDTH), |this, chunk| {
                    this.part(chunk, |this| this.disjunction(chunk.iter(), Self::goal));
                });
            }
            Goal::Or(goals) => self.disjunction(goals.iter(), Self::goal),
            Goal::If { condition, then, otherwise } if let Goal::Recall(call) = &**condition => {
                self.recall(call, then, otherwise);
            }
            Goal::If { condition, then, otherwise } => {
                self.conditional(condition, Some(then), otherwise)
            }
            Goal::Not(goal) => self.conditional(goal, None, &Goal::True),
            Goal::SoftIf { condition, then, otherwise } => self.soft_if(condition, then, otherwise),
            Goal::Barrier(goal) => self.opaque(goal),
            Goal::Catch { goal, ball, recovery } => self.catch(goal, ball, recovery),
            Goal::FindAll { template, goal, answers, tail, span } => {
                self.find_all(template, goal, [answers, tail], *span);
            }
            Goal::Call(call) => self.traced_call(call),
            Goal::Meta { goal, extra, span } => {
                self.locate(*span, GoalRole::MetaCall);
                let args = std::iter::once(goal).chain(extra).map(|term| self.term(term)).collect();
                self.meta_call(args, *span);
            }
            Goal::HasType { term, state, memoization } => {
                let term = self.term(term);
                let state = self.machine.type_of(self.module, *state, *memoization);
                self.push(Action::Test(Test::Type(state, *memoization)), [term]);
            }
            Goal::Holds(goal) => {
                let ports = self.ports.take();
                self.holds(goal);
                self.ports = ports;
            }
            Goal::Recall(call) => self.recall(call, &Goal::True, &Goal::Fail),
            Goal::Guard(goal) => self.guard(goal),
            Goal::Remember(call) => self.remember(call),
            Goal::Attempt(step, args) => self.attempt_step(*step, args),
            Goal::Loop { is_counted } => self.waits = Some(*is_counted),
            Goal::BeginCheck(place) => self.report(Event::BeginCheck, Account::Condition(*place)),
            Goal::EndCheck(place) => self.report(Event::EndCheck, Account::Condition(*place)),
            Goal::Listen { goal, listener } => {
                let scope = (ScopeKind::Listener, self.term(listener));
                self.scope(scope, |this| this.goal(goal), |this| this.push(Action::Fail, []));
            }
            Goal::CallSite(var) => {
                let var = self.var(*var);
                self.push(Action::CallSite, [var.into()]);
            }
            Goal::Rows { .. } => unreachable!("rows are kept as a table"),
            Goal::Violate(it) if it.is_reported => self.violation(it, violation::note),
            Goal::Violate(violation) => self.violation(violation, violation::throw),
            Goal::Disagree(violation) => self.violation(violation, violation::disagree),
        }
    }

    fn guard(&mut self, goal: &GuardGoal) {
        match goal {
            GuardGoal::IsIntact(module) => {
                let test = Test::Guard(self.machine.guards.is_intact(*module));
                self.push(Action::Test(test), []);
            }
            GuardGoal::Test { module, outputs, unbound, others } => {
                let index = Operand::Constant(self.machine.guards.operand(*module));
                let terms = [outputs, unbound, others].map(|term| self.term(term));
                self.push(test_action(guard::test), [index].into_iter().chain(terms));
            }
            GuardGoal::Vouch(module) => {
                let index = Operand::Constant(self.machine.guards.operand(*module));
                self.push(test_action(guard::vouch), [index]);
            }
        }
    }

    fn report(&mut self, event: Event, account: Account) {
        if let Some(report) = self.machine.profiler.as_mut().map(|it| it.report(event, account)) {
            self.push(Action::Report(report), []);
        }
    }

    pub fn meta_call(&mut self, args: Vec<Operand>, span: Span) {
        let entry = self.machine.meta_entry(self.module, args.len() - 1);
        let site = Some(self.machine.place_term("call", self.module, span));
        let call = Action::Call { entry, site, waits: None };
        self.traced_meta_call(&args, |this| this.push(call, args.iter().copied()));
    }

    fn disjunction<T>(&mut self, branches: impl Iterator<Item = T>, lower: impl Fn(&mut Self, T)) {
        let level = self.is_once.then(|| self.fresh());
        let mut arms = Vec::new();
        for branch in branches {
            arms.push(self.sequence(|this| {
                lower(this, branch);
                this.steps.extend(level.map(|level| Step::new(Action::Cut, [level.into()])));
            }));
        }
        if arms.is_empty() { self.push(Action::Fail, []) } else { self.choice(level, arms) }
    }

    /// Lowers an if-then-else, or without `then` a negation.
    fn conditional(&mut self, condition: &Goal, then: Option<&Goal>, otherwise: &Goal) {
        let (level, goals, mut span) = (self.fresh(), self.goals_so_far(), Span::default());
        let (was_once, calls_before) = (self.is_once, self.calls);
        let first = self.sequence(|this| {
            this.is_once = was_once
                || super::lower_builtins::is_plain_test(
                    this.machine.program.builtins,
                    condition,
                    true,
                );
            span = this.spanning(|this| this.opaque(condition));
            this.is_once = was_once;
            this.cut(level, calls_before);
            match then {
                Some(then) => this.goal(then),
                None => {
                    this.locate(span, GoalRole::Negation);
                    this.push(Action::Fail, []);
                }
            }
        });
        let second = self.sequence(|this| match otherwise {
            Goal::Fail => {
                this.locate_condition(span, goals);
                this.push(Action::Fail, []);
            }
            _ => this.goal(otherwise),
        });
        self.choice(Some(level), vec![first, second]);
    }

    /// Lowers a goal that is opaque to cuts.
    fn opaque(&mut self, goal: &Goal) {
        if cuts(goal) { _ = self.marked(|this| this.goal(goal)) } else { self.goal(goal) }
    }

    /// Lowers under a cut level of its own, and returns that level. Taking it forces a choice point
    /// that precedes it to be pushed.
    pub fn marked(&mut self, lower: impl FnOnce(&mut Self)) -> Var {
        let level = self.fresh();
        self.push(Action::GetLevel, [level.into()]);
        let outer = std::mem::replace(&mut self.level, level);
        lower(self);
        self.level = outer;
        level
    }
}

/// Whether the goal holds a cut that reaches outside it.
fn cuts(goal: &Goal) -> bool {
    match goal {
        Goal::Cut => true,
        Goal::Call(call) => call.callee.key().name == super::CONTINUE,
        Goal::And(goals) | Goal::Or(goals) => goals.iter().any(cuts),
        Goal::If { then, otherwise, .. } | Goal::SoftIf { then, otherwise, .. } => {
            cuts(then) || cuts(otherwise)
        }
        _ => false,
    }
}

/// Turns `(Test -> true ; Error), Rest` into `(Test -> Rest ; Error)`, which needs no jump.
fn sink_continuations(steps: &mut Vec<Step>) {
    const LONGEST: u32 = 64;
    let mut following = 0;
    for index in (0..steps.len()).rev() {
        if following > LONGEST || steps[index].is_cut() {
            return;
        }
        let size = steps[index].size();
        if let Action::Choice(choice) = &steps[index].action
            && let (None, [first, second]) = (choice.scope, &choice.arms[..])
            && following > 0
            && step::continues(first)
            && !step::continues(second)
        {
            let rest = steps.split_off(index + 1);
            let Action::Choice(choice) = &mut steps[index].action else { unreachable!() };
            let mut arms = std::mem::take(&mut choice.arms);
            arms[0].extend(rest);
            **choice = Choice::new(choice.level, None, arms);
        }
        following += size;
    }
}
