//! Runs a body that has no code of its own, one control construct at a time.
//!
//! A body is interpreted until its shape is hot, and a program must not be able to tell when that
//! is. So each construct runs as the compiler's code for it, and [`Machine::interpretable`] first
//! fixes all that compiling the body would have fixed.

use super::closures::Opened;
use super::shapes::{ARROW, COMMA, CUT, IF, LARGEST, NOT, SEMICOLON, is_simple_goal};
use crate::base::Span;
use crate::base::ir::{self, Callee, Clause, Goal};
use crate::runtime::engine::code::Pc;
use crate::runtime::engine::compile::CONTINUE;
use crate::runtime::engine::terms::{Revisits, Tag};
use crate::runtime::engine::{Atom, Cell, Machine};

/// What the interpreter does with a goal.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Construct {
    And,
    Or,
    IfThen,
    IfThenElse,
    SoftIf,
    Cut,
    /// `call/N` with so many added arguments, whose errors name it as they do in compiled code. Any
    /// other goal goes to `call/1`.
    Call(u32),
}

impl Construct {
    /// The construct over the variables from 0 on, each of which is a body to interpret.
    fn goal(self) -> Goal {
        let span = Span::default();
        let part = |index| Goal::builtin(CONTINUE, vec![ir::Var(index).into()], span);
        match self {
            Construct::And => Goal::all([part(0), part(1)]),
            Construct::Or => Goal::Or(vec![part(0), part(1)]),
            Construct::IfThen => Goal::if_then_else(part(0), part(1), Goal::Fail),
            Construct::IfThenElse => Goal::if_then_else(part(0), part(1), part(2)),
            Construct::SoftIf => Goal::SoftIf {
                condition: part(0).into(),
                then: part(1).into(),
                otherwise: part(2).into(),
            },
            Construct::Cut => Goal::Cut,
            Construct::Call(added) => {
                let extra = (1..=added).map(|index| ir::Var(index).into()).collect();
                Goal::Meta { goal: ir::Var(0).into(), extra, span }
            }
        }
    }
}

/// What is left to do in the walk of [`Machine::interpretable`].
enum Task {
    Visit(Cell),
    /// Builds this construct again from the last results, if they differ from its parts.
    Rebuild(Cell),
}

impl Machine {
    /// Takes one step of a body that [`Machine::interpretable`] gave. Its cuts go back to `level`.
    pub(super) fn interpret(&mut self, seal: Atom, goal: Cell, level: Cell) -> Pc {
        let goal = goal.resolved();
        let part = |word| goal.word(word);
        let arguments: Vec<Cell>;
        let (construct, parts): (_, &[Cell]) = match goal.key() {
            COMMA => (Construct::And, &[part(1), part(2)]),
            SEMICOLON => match part(1).resolved().as_compound(Atom::ARROW) {
                Some([condition, then]) => (Construct::IfThenElse, &[condition, then, part(2)]),
                None => (Construct::Or, &[part(1), part(2)]),
            },
            ARROW => (Construct::IfThen, &[part(1), part(2)]),
            IF => (Construct::SoftIf, &[part(1), part(2), part(3)]),
            CUT => (Construct::Cut, &[]),
            key if self.is_call(seal, goal) => {
                arguments = (1..=key.arity()).map(part).collect();
                (Construct::Call(key.arity() as u32 - 1), &arguments)
            }
            _ => (Construct::Call(0), &[goal]),
        };
        let registers = self.memory.arguments_mut(parts.len() + 1);
        registers.iter_mut().zip(parts.iter().chain([&level])).for_each(|(to, from)| *to = *from);
        match self.control.constructs.get(&(seal, construct)) {
            Some(&code) => code,
            None => self.compile_construct(seal, construct, parts.len() as u32),
        }
    }

    /// Whether a goal is the built-in `call/N`, and small enough for a body that is compiled.
    fn is_call(&mut self, seal: Atom, goal: Cell) -> bool {
        goal.tag() == Tag::Struct
            && !goal.is_hidden()
            && goal.key().arity() <= LARGEST
            && self.text(goal.key().name()) == "call"
            && (self.target(Opened { seal, qualifier: None, term: goal }, 0).ok().flatten())
                .is_some_and(|it| matches!(self.program[it.procedure].callee, Callee::Builtin(_)))
    }

    #[cold]
    fn compile_construct(&mut self, seal: Atom, construct: Construct, parts: u32) -> Pc {
        let code = self.compile_transparent(
            None,
            self.module_of(seal),
            &clause_over(parts, construct.goal()),
        );
        self.control.constructs.insert((seal, construct), code);
        code
    }

    /// A body that means the same whenever its parts are looked at. A goal that is a variable becomes
    /// a closure, so that it stays opaque if it is bound to a cut. Arithmetic is split into single
    /// operations, so that it raises the errors that compiled code does.
    pub(super) fn interpretable(&mut self, seal: Atom, body: Cell) -> Cell {
        let (mut tasks, mut results) = (vec![Task::Visit(body)], Vec::new());
        let mut revisits = Revisits::new();
        let parts = |goal: Cell| (1..=goal.key().arity()).map(move |at| goal.word(at).resolved());
        while let Some(task) = tasks.pop() {
            let result = match task {
                Task::Visit(goal) => match (goal.resolved(), goal.resolved().key()) {
                    (goal, _) if goal.is_var() => self.sealed_with(seal, goal),
                    (goal, NOT) if !is_simple_goal(goal.word(1)) => goal,
                    (goal, COMMA | SEMICOLON | ARROW | IF | NOT) if !revisits.seen(goal) => {
                        tasks.push(Task::Rebuild(goal));
                        tasks.extend(parts(goal).rev().map(Task::Visit));
                        continue;
                    }
                    (goal, _) => self.with_single_operations(seal, goal),
                },
                Task::Rebuild(goal) => {
                    let first = results.len() - goal.key().arity();
                    let is_same = parts(goal).eq(results[first..].iter().copied());
                    let name = goal.key().name();
                    let new = if is_same { goal } else { self.compound(name, &results[first..]) };
                    results.truncate(first);
                    new
                }
            };
            results.push(result);
        }
        results[0]
    }

    /// Turns `X * Y + 1 < Z` into `A is X * Y, B is A + 1, B < Z`. Any other goal stays as it is.
    fn with_single_operations(&mut self, seal: Atom, goal: Cell) -> Cell {
        if goal.tag() != Tag::Struct || goal.is_closure() || goal.key().arity() != 2 {
            return goal;
        }
        let target = self.target(Opened { seal, qualifier: None, term: goal }, 0).ok().flatten();
        let callee = target.map(|target| self.program[target.procedure].callee);
        let (mut steps, mut budget) = (Vec::new(), LARGEST);
        let args = match callee.map(|callee| self.first_evaluated(callee)) {
            Some(0) => [1, 2].map(|at| self.operand(goal.word(at), &mut steps, &mut budget)),
            Some(1) => [goal.word(1), self.operation(goal.word(2), &mut steps, &mut budget)],
            _ => return goal,
        };
        if steps.is_empty() {
            return goal;
        }
        let last = self.compound(goal.key().name(), &args);
        steps.into_iter().rev().fold(last, |rest, step| self.compound(Atom::COMMA, &[step, rest]))
    }

    /// An expression without inner operations, for which it adds steps. `budget` is how many more
    /// operations may be split off, and so bounds the recursion.
    fn operation(&mut self, term: Cell, steps: &mut Vec<Cell>, budget: &mut usize) -> Cell {
        let term = term.resolved();
        if *budget == 0 || !self.is_operation(term) {
            return term;
        }
        *budget -= 1;
        let operands =
            (1..=term.key().arity()).map(|at| self.operand(term.word(at), steps, budget));
        let operands: Vec<Cell> = operands.collect();
        self.compound(term.key().name(), &operands)
    }

    /// A variable for the value of an operation, for which it adds steps. Any other term stays.
    fn operand(&mut self, term: Cell, steps: &mut Vec<Cell>, budget: &mut usize) -> Cell {
        if !self.is_operation(term.resolved()) {
            return term;
        }
        let (operation, value) = (self.operation(term, steps, budget), self.new_variable());
        // The module may have an `is/2` of its own.
        let (step, seal) = (self.term("is", &[value, operation]), self.public_seal());
        steps.push(self.sealed_with(seal, step));
        value
    }
}

/// A clause whose arguments are its variables.
pub(super) fn clause_over(var_count: u32, body: Goal) -> Clause {
    let args = (0..var_count).map(|index| ir::Var(index).into()).collect();
    Clause { args, body, stored_body: None, var_count, span: Span::default() }
}
