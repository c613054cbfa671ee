//! Puts the ports of the tracer around goals.

use super::lower::Lowerer;
use super::step::{Action, Operand, Step};
use crate::base::ir::{Call, Callee, PredKey, Term};
use crate::runtime::engine::code::Assembler;
use crate::runtime::engine::code::native::Run;
use crate::runtime::engine::locations::{GoalRole, LocationId};
use crate::runtime::engine::trace::ports::{Enter, PortStubs, Traced};

impl Lowerer<'_> {
    /// Lowers a call, between ports if code gets them and the user wrote the call.
    pub fn traced_call(&mut self, call: &Call) {
        let Some((stubs, callee)) = self.users_ports().zip(self.shown_callee(call)) else {
            return self.call(call);
        };
        self.locate(call.span, GoalRole::InLine);
        let goal = self.term(&Term::compound(callee.key().name, call.args.to_vec()));
        let (traced, location) =
            (Traced::Known(self.machine.procedure(callee)), self.cursor.location);
        self.boxed(Enter { stubs, traced, location }, &[goal], |this| this.call(call));
    }

    /// Lowers a `fail`, which has no line to show.
    pub fn traced_fail(&mut self) {
        self.locate_fail();
        let fail = |this: &mut Self| this.push(Action::Fail, []);
        let Some(stubs) = self.users_ports() else { return fail(self) };
        let procedure = self.machine.procedure(Callee::Builtin(PredKey::new("fail", 0)));
        let goal = self.term(&Term::atom("fail"));
        self.boxed(
            Enter { stubs, traced: Traced::Known(procedure), location: None },
            &[goal],
            fail,
        );
    }

    /// Lowers `call/N` by `lower`, between ports if code gets them. The library's gets them too, since
    /// it calls the user's closures.
    pub fn traced_meta_call(&mut self, args: &[Operand], lower: impl FnOnce(&mut Self)) {
        let Some(stubs) = self.ports else { return lower(self) };
        let seal = self.machine.seal_of(self.module, None);
        let traced = Traced::Computed { seal, extra: args.len() - 1 };
        let is_shown = |&id: &LocationId| self.machine.locations[id].is_users();
        let location = self.cursor.location.filter(is_shown);
        self.boxed(Enter { stubs, traced, location }, args, lower);
    }

    fn users_ports(&self) -> Option<PortStubs> {
        let is_users = |id| self.machine.locations[id].is_users();
        self.ports.filter(|_| self.cursor.location.is_some_and(is_users))
    }

    /// The predicate of a call, unless it goes through `call/N` or is one that the compiler added.
    fn shown_callee(&mut self, call: &Call) -> Option<Callee> {
        self.ports?;
        let callee = match call.callee {
            Callee::Late(key) => self.machine.plain_callee(self.module, key)?.0,
            Callee::Builtin(key) if key.name == "call" => return None,
            callee => callee,
        };
        let is_internal = callee.is_standard() && callee.key().name.as_str().starts_with('$');
        (call.span.line > 0 && !is_internal && !self.machine.is_auxiliary(callee)).then_some(callee)
    }

    /// The calls of the ports have no location, so that no backtrace shows them.
    fn boxed(&mut self, enter: Enter, args: &[Operand], lower: impl FnOnce(&mut Self)) {
        let arena = &mut self.machine.code.arena;
        let entry = arena.link();
        entry.set(Assembler::single(arena, Run(enter)));
        self.steps.push(Step::new(Action::call(entry), args.iter().copied()));
        let level = self.marked(|_| {});
        lower(self);
        self.steps.push(Step::new(Action::call(enter.stubs.leave), [level.into()]));
    }
}
