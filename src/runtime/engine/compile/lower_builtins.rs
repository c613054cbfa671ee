//! Lowers calls: to predicates, and to the built-ins that run in line.

use super::lower::{Lowerer, MAX_DEPTH};
use super::step::{Action, Computation, Operand, Test, Var};
use crate::base::arithmetic::{self, Evaluable, Evaluator};
use crate::base::ir::{AttemptStep, Call, Callee, Entry, Goal, GuardGoal, Kinds, Term};
use crate::runtime::engine::code::arithmetic::order;
use crate::runtime::engine::code::native::Function;
use crate::runtime::engine::control::exceptions;
use crate::runtime::engine::locations::GoalRole;
use crate::runtime::engine::table::{
    BuiltinTable, Comparison, Implementation, Inline, Role, Solutions,
};
use crate::runtime::engine::{Atom, Cell};

/// The name of a built-in that no table lists. It calls a goal that is built at run time, with the
/// cuts of the clause that calls it.
pub const CONTINUE: &str = "$continue";

/// Whether the goal binds nothing, and no answer but its first can change what follows. `is_last`
/// says that nothing can fail into it, and so that errors in later disjuncts stay out of reach.
pub fn is_plain_test(table: &BuiltinTable, goal: &Goal, is_last: bool) -> bool {
    fn visit(
        table: &BuiltinTable,
        goal: &Goal,
        is_last: bool,
        may_raise: bool,
        depth: usize,
    ) -> bool {
        let inner = |goal, is_last, may_raise| visit(table, goal, is_last, may_raise, depth + 1);
        match goal {
            // Each of a nest of conditions asks, so looking all the way down would take quadratic time.
            _ if depth > MAX_DEPTH => false,
            Goal::True | Goal::Fail | Goal::HasType { .. } => true,
            Goal::Guard(goal) => matches!(**goal, GuardGoal::IsIntact(_)),
            Goal::Attempt(AttemptStep::HasType(..) | AttemptStep::IsRecorded(..), _) => true,
            Goal::Attempt(AttemptStep::Bound | AttemptStep::Comparable, _) => may_raise,
            Goal::And(goals) => (goals.iter().enumerate())
                .all(|(index, goal)| inner(goal, is_last && index + 1 == goals.len(), may_raise)),
            Goal::Or(goals) => goals.iter().all(|goal| inner(goal, is_last, may_raise && is_last)),
            Goal::Not(goal) => inner(goal, true, may_raise),
            Goal::If { condition, then, otherwise } => {
                inner(condition, true, may_raise)
                    && inner(then, is_last, may_raise)
                    && inner(otherwise, is_last, may_raise)
            }
            Goal::Call(call) => match table.row_of(call.callee).map(|row| row.code) {
                Some(Implementation::Inline(Inline::Compare(_))) => may_raise,
                Some(Implementation::Inline(inline)) => {
                    !matches!(inline, Inline::Unify | Inline::Is | Inline::Order | Inline::Argument)
                }
                _ => false,
            },
            _ => false,
        }
    }
    visit(table, goal, is_last, true, 0)
}

fn outcomes(comparison: Comparison) -> u8 {
    match comparison {
        Comparison::Less => order::LESS,
        Comparison::AtMost => order::AT_MOST,
        Comparison::Equal => order::EQUAL,
        Comparison::Unequal => order::UNEQUAL,
        Comparison::AtLeast => order::AT_LEAST,
        Comparison::Greater => order::GREATER,
    }
}

impl Lowerer<'_> {
    pub fn call(&mut self, call: &Call) {
        let args = &call.args;
        let row = self.machine.program.builtins.row_of(call.callee);
        match row.map(|row| (&row.signature, row.code)) {
            Some((_, Implementation::Inline(inline))) => {
                self.locate(call.span, GoalRole::InLine);
                return self.inline(inline, args);
            }
            Some((signature, Implementation::Once(code))) => {
                self.locate(call.span, GoalRole::InLine);
                let may_rethrow = signature.name == "throw" && args[0].as_var().is_some();
                let code = if may_rethrow { exceptions::rethrow } else { code };
                let function = Function { code, context: (signature.name, args.len()) };
                let binds = signature.args.iter().any(|arg| arg.role != Role::Read);
                let operands = self.terms(args);
                self.push(Action::Native { function, binds }, operands);
                if signature.solutions == Solutions::Never {
                    self.push(Action::Fail, []);
                }
                return;
            }
            _ => {}
        }
        let (callee, entry) = match call.callee {
            Callee::Builtin(key) if key.name == CONTINUE => {
                let body = self.term(&args[0]);
                return self.interpret(body);
            }
            Callee::Builtin(key) if key.name == "call" => {
                self.locate(call.span, GoalRole::MetaCall);
                let operands = self.terms(args);
                return self.meta_call(operands, call.span);
            }
            // A name that means something goes on meaning it.
            Callee::Late(key) => match self.machine.plain_callee(self.module, key) {
                Some(found) => found,
                None => {
                    self.locate(call.span, GoalRole::MetaCall);
                    let goal = self.term(&Term::compound(key.name, args.to_vec()));
                    return self.meta_call(vec![goal], call.span);
                }
            },
            callee => (callee, call.entry),
        };
        let procedure = self.machine.procedure(callee);
        self.locate(call.span, GoalRole::Call(self.machine.program[procedure].callee));
        let waits = self.waits.filter(|_| entry == Entry::Body);
        let (entry, is_checked) = match entry {
            Entry::Body => self.machine.past_wrapper(procedure, self.module),
            _ => self.machine.entry(procedure, entry),
        };
        let site = is_checked.then(|| self.machine.place_term("call", self.module, call.span));
        let operands = self.terms(args);
        self.push(Action::Call { entry, site, waits }, operands);
    }

    /// Calls the interpreter on a body, with the cuts of this clause.
    pub fn interpret(&mut self, body: Operand) {
        let entry = self.machine.continue_entry(self.module);
        self.push(Action::call(entry), [body, self.level.into()]);
    }

    pub fn terms<'t>(&mut self, terms: impl IntoIterator<Item = &'t Term>) -> Vec<Operand> {
        terms.into_iter().map(|term| self.term(term)).collect()
    }

    fn inline(&mut self, inline: Inline, args: &[Term]) {
        let test = match inline {
            Inline::True => return,
            Inline::Fail => return self.push(Action::Fail, []),
            Inline::Unify => return self.unify(&args[0], &args[1]),
            Inline::Is => return self.is(&args[0], &args[1]),
            Inline::Order => return self.order(args),
            Inline::Argument => {
                let inputs = [self.term(&args[0]), self.term(&args[1])];
                return self.compute_into(&args[2], Computation::Argument, inputs);
            }
            Inline::Compare(comparison) => {
                let operands = [self.expression(&args[0]), self.expression(&args[1])];
                return self.push(Action::Test(Test::Arithmetic(outcomes(comparison))), operands);
            }
            Inline::Precedes(Comparison::Equal) => Test::Identical(true),
            Inline::Precedes(Comparison::Unequal) => Test::Identical(false),
            Inline::Precedes(comparison) => Test::Standard(outcomes(comparison)),
            Inline::Differs => Test::Differs,
            Inline::Kind(Kinds::ANY) => return,
            Inline::Kind(kinds) => Test::Kind(kinds),
        };
        let operands = self.terms(args);
        self.push(Action::Test(test), operands);
    }

    fn compute_into(&mut self, term: &Term, computation: Computation, inputs: [Operand; 2]) {
        self.unify_result(term, |this, result| {
            this.push(Action::Compute(computation), [inputs[0], inputs[1], result.into()]);
        });
    }

    fn order(&mut self, args: &[Term]) {
        let needs_check = match &args[0] {
            Term::Var(var) => self.renamed[var.index()].is_some(),
            Term::App(symbol, _) => !["<", "=", ">"].iter().any(|name| symbol.is_public(name, 0)),
            _ => true,
        };
        if needs_check {
            let function = Function { code: check_order, context: ("compare", 3) };
            let given = self.term(&args[0]);
            self.push(Action::Native { function, binds: false }, [given]);
        }
        let inputs = [self.term(&args[1]), self.term(&args[2])];
        self.compute_into(&args[0], Computation::Order, inputs);
    }

    fn is(&mut self, result: &Term, expression: &Term) {
        if matches!(expression, Term::Int(_) | Term::Float(_)) {
            return self.unify(result, expression);
        }
        let (evaluable, inputs) = self.operation(expression).unwrap_or_else(|| {
            let identity = arithmetic::evaluable("+", 1).expect("+/1 is evaluable");
            (identity, [self.term(expression); 2])
        });
        self.compute_into(result, Computation::Arithmetic(evaluable), inputs);
    }

    /// An operand that has the expression's value, or that evaluates to it.
    fn expression(&mut self, term: &Term) -> Operand {
        let Some((evaluable, [left, right])) = self.operation(term) else { return self.term(term) };
        let result: Var = self.fresh();
        self.push(
            Action::Compute(Computation::Arithmetic(evaluable)),
            [left, right, result.into()],
        );
        result.into()
    }

    fn operation(&mut self, term: &Term) -> Option<(&'static Evaluable, [Operand; 2])> {
        let Term::App(symbol, args) = term else { return None };
        let evaluable = arithmetic::evaluable(symbol.name.as_str(), args.len())
            .filter(|_| symbol.owner.is_none())?;
        let inputs = match evaluable.code {
            Evaluator::Constant(_) => return None,
            Evaluator::Unary(_) => [self.expression(&args[0]); 2],
            Evaluator::Binary(_) => [self.expression(&args[0]), self.expression(&args[1])],
        };
        Some((evaluable, inputs))
    }
}

fn check_order(
    machine: &mut crate::runtime::engine::Machine,
    args: &[Cell],
) -> crate::runtime::engine::Result<bool> {
    let order = args[0];
    if order.is_var() || [Atom::LESS, Atom::EQUAL, Atom::GREATER].map(Atom::cell).contains(&order) {
        Ok(true)
    } else if order.kind() == Kinds::ATOM {
        Err(machine.domain_error("order", order))
    } else {
        Err(machine.type_error("atom", order))
    }
}
