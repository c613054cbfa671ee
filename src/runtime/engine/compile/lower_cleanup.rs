//! The code of cleanup points, and of the cuts that may remove them.

use super::lower::Lowerer;
use super::step::{Action, Choice, Test, Var};
use crate::base::Span;
use crate::base::ir::Kinds;
use crate::runtime::engine::Machine;
use crate::runtime::engine::code::Pc;
use crate::runtime::engine::control::{cleanup, exceptions};
use crate::runtime::engine::stack::ScopeKind;

const CONTEXT: (&str, usize) = ("call_cleanup", 2);

impl Machine {
    /// `'$cleanup_point'(Point)`. Its alternative runs the cleanup for an exception, and throws again.
    pub(in crate::runtime::engine) fn compile_cleanup_point(&mut self) -> Pc {
        self.compile_steps(1, |this| {
            let (handler, ball) = (this.fresh().into(), this.fresh().into());
            let entered = this.sequence(|this| _ = this.marked(|_| {}));
            let unwound = this.sequence(|this| {
                this.primitive(cleanup::take_unwound, CONTEXT, &[handler]);
                this.primitive(exceptions::borrow_ball::<true>, CONTEXT, &[ball]);
                this.meta_call(vec![handler], Span::default());
                this.primitive(exceptions::rethrow, CONTEXT, &[ball]);
            });
            let choice = Choice::new(None, Some(ScopeKind::Cleanup), vec![entered, unwound]);
            this.push(Action::Choice(Box::new(choice)), [Var(0).into()]);
        })
    }
}

impl Lowerer<'_> {
    /// Cuts back to `level`. `calls_before` is how many calls had been lowered when that level was
    /// taken: only a later one can have left a cleanup point.
    pub fn cut(&mut self, level: Var, calls_before: usize) {
        // Plans and the wrappers of loops run only pure checks.
        let is_pure = self.version.is_some() || self.waits.is_some();
        if !self.machine.control.cleanups.are_possible || self.calls == calls_before || is_pure {
            return self.push(Action::Cut, [level.into()]);
        }
        let (due, own_level) = (self.fresh().into(), self.fresh());
        self.primitive(cleanup::due_at_cut, CONTEXT, &[level.into(), due]);
        self.push(Action::Cut, [level.into()]);
        let none = self.sequence(|this| {
            this.push(Action::Test(Test::Kind(Kinds::ATOM)), [due]);
            this.push(Action::Cut, [own_level.into()]);
        });
        let some = self.sequence(|this| this.meta_call(vec![due], Span::default()));
        self.choice(Some(own_level), vec![none, some]);
    }
}
