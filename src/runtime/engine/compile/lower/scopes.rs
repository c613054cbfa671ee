//! Lowers the constructs that keep a choice point around a goal: `if/3`, `catch/3` and `findall/3`.

use super::Lowerer;
use crate::base::Span;
use crate::base::ir::{Callee, Goal, Term};
use crate::runtime::engine::Cell;
use crate::runtime::engine::compile::step::{Action, Choice, Operand};
use crate::runtime::engine::control::{counters, exceptions, findall};
use crate::runtime::engine::locations::GoalRole;
use crate::runtime::engine::stack::ScopeKind;

impl Lowerer<'_> {
    pub(super) fn soft_if(&mut self, condition: &Goal, then: &Goal, otherwise: &Goal) {
        let (counter, count, flag) = (self.fresh().into(), self.fresh().into(), self.fresh());
        self.primitive(counters::new, ("if", 3), &[counter]);
        let first = self.sequence(|this| {
            let level = this.marked(|this| this.goal(condition));
            this.primitive(counters::bump, ("if", 3), &[counter, count]);
            this.push(Action::LeaveScope, [level.into(), flag.into()]);
            this.goal(then);
        });
        let second = self.sequence(|this| {
            let never_bumped = Operand::Constant(Cell::small(1));
            this.primitive(counters::bump, ("if", 3), &[counter, never_bumped]);
            this.goal(otherwise);
        });
        self.choice(None, vec![first, second]);
    }

    /// Lowers `inside` as the goal of a scope. `after` is the alternative of the scope's choice
    /// point.
    pub fn scope(
        &mut self,
        (scope, payload): (ScopeKind, Operand),
        inside: impl FnOnce(&mut Self),
        after: impl FnOnce(&mut Self),
    ) {
        let flag = self.fresh().into();
        self.push(Action::Create, [flag]);
        let first = self.sequence(|this| {
            let level = this.marked(inside);
            this.push(Action::LeaveScope, [level.into(), flag]);
        });
        let arms = vec![first, self.sequence(after)];
        self.push(Action::Choice(Box::new(Choice::new(None, Some(scope), arms))), [flag, payload]);
    }

    pub(super) fn catch(&mut self, goal: &Goal, ball: &Term, recovery: &Goal) {
        let take = if may_rethrow(ball, recovery) {
            exceptions::borrow_ball::<false>
        } else {
            exceptions::take_ball
        };
        let recover = |this: &mut Self| {
            let ball = this.term(ball);
            this.primitive(take, ("catch", 3), &[ball]);
            this.opaque(recovery);
        };
        self.scope(
            (ScopeKind::Catch, Operand::Constant(Cell::NIL)),
            |this| this.goal(goal),
            recover,
        );
    }

    pub(super) fn find_all(
        &mut self,
        template: &Term,
        goal: &Goal,
        [list, tail]: [&Term; 2],
        span: Span,
    ) {
        const CONTEXT: (&str, usize) = ("findall", 3);
        self.locate(span, GoalRole::InLine);
        let is_new = list.as_var().is_some_and(|var| self.renamed[var.index()].is_none());
        let checked = if is_new || *tail != Term::nil() { &Term::nil() } else { list };
        let checked = self.term(checked);
        self.primitive(findall::open, CONTEXT, &[checked]);
        let first = self.sequence(|this| {
            this.marked(|this| this.goal(goal));
            this.locate(span, GoalRole::InLine);
            let template = this.term(template);
            this.primitive(findall::add, CONTEXT, &[template]);
            this.push(Action::Fail, []);
        });
        let second = self.sequence(|this| {
            this.locate(span, GoalRole::InLine);
            let operands = [this.term(list), this.term(tail)];
            this.primitive(findall::close, CONTEXT, &operands);
        });
        self.choice(None, vec![first, second]);
    }
}

/// Whether the catcher is a variable that the recovery throws.
fn may_rethrow(ball: &Term, recovery: &Goal) -> bool {
    let mut is_thrown = false;
    recovery.walk(&mut |goal| {
        is_thrown |= matches!(goal, Goal::Call(call)
            if matches!(call.callee, Callee::Builtin(key) if key.name == "throw") && call.args[0] == *ball);
    });
    is_thrown && ball.as_var().is_some()
}
