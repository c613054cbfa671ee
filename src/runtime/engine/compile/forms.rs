//! Control constructs as predicates, for goals that are built at run time.

use super::generate;
use super::lower::{self, Lowerer};
use super::step::{Action, Matching, Operand, Var};
use crate::base::Span;
use crate::base::ir::{self, Clause, Goal, PredKey, Term};
use crate::runtime::engine::code::Pc;
use crate::runtime::engine::control::signals;
use crate::runtime::engine::locations::{GoalRole, Owner};
use crate::runtime::engine::program::ModuleIndex;
use crate::runtime::engine::stack::ScopeKind;
use crate::runtime::engine::{Atom, Cell, Machine};

impl Machine {
    /// The code of a goal form, or of a built-in that otherwise runs in line.
    pub(in crate::runtime::engine) fn compile_builtin(&mut self, key: PredKey) -> Pc {
        let args: Vec<Term> = (0..key.arity).map(|index| ir::Var(index).into()).collect();
        let span = Span::default();
        let call = |goal: Term, extra: &[Term]| Goal::Meta { goal, extra: extra.into(), span };
        let goal = |index: usize| Box::new(call(args[index].clone(), &[]));
        let body = match key.parts() {
            ("!", 0) => Goal::True,
            ("\\+", 1) => Goal::Not(goal(0)),
            ("once", 1) => Goal::And(vec![*goal(0), Goal::Cut]),
            ("," | ";" | "->", 2) | ("if", 3) => call(Term::compound(key.name, args.clone()), &[]),
            ("forall", 2) => Goal::Not(Goal::And(vec![*goal(0), Goal::Not(goal(1))]).into()),

            ("catch", 3) => Goal::Catch { goal: goal(0), ball: args[1].clone(), recovery: goal(2) },
            ("findall", _) => Goal::FindAll {
                template: args[0].clone(),
                goal: goal(1),
                answers: args[2].clone(),
                tail: args.get(3).cloned().unwrap_or_else(Term::nil),
                span,
            },
            _ => Goal::builtin(key.name.as_str(), args.clone(), span),
        };
        let clause =
            Clause { args: args.into(), body, stored_body: None, var_count: key.arity, span };
        self.compile_clauses(None, &[(ModuleIndex::SYSTEM, &clause)])
    }

    /// `intercept(Goal, Pattern, Handler)`.
    pub(in crate::runtime::engine) fn compile_intercept(&mut self) -> Pc {
        self.guards.may_have_handlers = true;
        self.compile_steps(3, |this| {
            let pair = this.fresh().into();
            let action = Action::Structure(Cell::functor(Atom::MINUS, 2), Matching::New);
            this.push(action, [pair, Var(1).into(), Var(2).into()]);
            this.call_in_scope((ScopeKind::Intercept, pair), Var(0).into());
        })
    }

    /// `send_signal(Signal)` and `send_signal(Signal, WasIntercepted)`.
    pub(in crate::runtime::engine) fn compile_send_signal(&mut self, arity: usize) -> Pc {
        self.compile_steps(arity, |this| {
            let context = ("send_signal", arity);
            let (signal, found, handler) =
                (Var(0).into(), this.fresh().into(), this.fresh().into());
            let report = |this: &mut Lowerer, answer: Atom| {
                if arity == 2 {
                    this.push(Action::Unify, [Var(1).into(), Operand::Constant(answer.cell())]);
                }
            };
            let intercepted = this.sequence(|this| {
                this.primitive(signals::find_handler, context, &[signal, found, handler]);
                this.push(Action::Cut, [this.level.into()]);
                report(this, Atom::TRUE);
                this.call_in_scope((ScopeKind::Handler, found), handler);
            });
            let ignored = this.sequence(|this| {
                if arity == 1 {
                    this.primitive(signals::unintercepted, context, &[signal]);
                }
                report(this, Atom::FALSE);
            });
            this.choice(None, vec![intercepted, ignored]);
        })
    }

    /// Compiles a clause without arguments that a run starts with. It makes no last call, so that it
    /// is in every backtrace.
    pub(in crate::runtime::engine) fn compile_root(
        &mut self,
        module: ModuleIndex,
        clause: &Clause,
        owner: Owner,
    ) -> Pc {
        let body = Goal::all([clause.body.clone(), Goal::Point(ir::PointIndex(0))]);
        let steps = lower::clause(
            self,
            (Some(owner), self.trace.stubs),
            module,
            &Clause { body, ..clause.clone() },
        );
        generate::block(self, 0, Some(Var(0)), vec![steps])
    }

    /// Compiles a conjunction whose goals are in the registers, and have these roles. Unless there is
    /// just one, they must be ready to interpret. It makes no last call either.
    pub(in crate::runtime::engine) fn compile_query(
        &mut self,
        module: ModuleIndex,
        roles: &[GoalRole],
    ) -> Pc {
        let mut lowerer = Lowerer::new(self, module, roles.len());
        (lowerer.cursor.owner, lowerer.ports) = (Some(Owner::Query), lowerer.machine.trace.stubs);
        let steps = lowerer.sequence(|this| {
            for (goal, &role) in (0..).map(|index| Operand::Var(Var(index))).zip(roles) {
                this.locate(Span::default(), role);
                match roles.len() {
                    1 => this.meta_call(vec![goal], Span::default()),
                    _ => this.interpret(goal),
                }
            }
            this.marked(|_| {});
        });
        generate::block(self, roles.len(), Some(Var(roles.len() as u32)), vec![steps])
    }

    pub(super) fn compile_steps(&mut self, arity: usize, lower: impl FnOnce(&mut Lowerer)) -> Pc {
        let mut lowerer = Lowerer::new(self, ModuleIndex::SYSTEM, arity);
        lowerer.ports = lowerer.machine.trace.stubs;
        let steps = lowerer.sequence(lower);
        generate::block(self, arity, Some(Var(arity as u32)), vec![steps])
    }
}

impl Lowerer<'_> {
    fn call_in_scope(&mut self, scope: (ScopeKind, Operand), goal: Operand) {
        let call = |this: &mut Self| this.meta_call(vec![goal], Span::default());
        self.scope(scope, call, |this| this.push(Action::Fail, []));
    }
}
